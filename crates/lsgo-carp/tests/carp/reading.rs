//! The dialects, and what is wrong with a file.

use lsgo_carp::lsgo_input::{ErrorKind, Lines};
use lsgo_carp::{Coordinates, Fault, Network, ReadError, Reader, read};
use proptest::prelude::*;

use crate::{essence, seeded};

/// It has two parallel streets, a loop, and one street that is no task.
const VALENCIA: &str = "NOMBRE : tiny\nCOMENTARIO : 9 (cota superior)\nVERTICES : 3\nARISTAS_REQ : 3\nARISTAS_NOREQ : 1\n\
    VEHICULOS : 1\nCAPACIDAD : 10\nLISTA_ARISTAS_REQ :\n( 1, 2)  coste 5  demanda 4\n ( 2 , 1 ) coste 6 demanda 4\n\
    ( 3, 3)  coste 2  demanda 7\nLISTA_ARISTAS_NOREQ :\n( 2, 3)  coste 8\nDEPOSITO :   1\n";
const TABLE: &str = "NAME: tiny\nVERTICES:  3\nDEPOT: 0\nREQUIRED EDGES: 3\nNON-REQUIRED EDGES: 1\nCAPACITY: 10\n\
    NODES\tCOST\tDEMAND\n0\t1\t5\t4\n1\t2\t8\t0\n1\t0\t6\t4\n2\t2\t2\t7\nEND";
const COURSE: &str = "VERTICES : 3\nDEPOT : 1\nREQUIRED EDGES : 3\nNON-REQUIRED EDGES : 1\nCAPACITY : 10\n1 2 5 4\n2 1 6 4\n3 3 2 7\n2 3 8 0\nEND";
const PORTUGUESE: &str = "VÉRTICES: 3\nDEPÓSITO: 0\nARESTAS REQUERIDAS: 3\nARESTAS NÃO REQUERIDAS: 1\nCAPACIDADE: 10\n\
    NODOS CUSTO PROCURA\n0 1 5 4\n1 0 6 4\n2 2 2 7\n1 2 8 0\nEND";
const NUMERIC: &str = "3\n4\n0 1 5 4\n1 0 6 4\n2 2 2 7\n1 2 8 0\n2\n10\n0\n99\n";
const ADJACENCY: &str =
    "3\n4\n10\n1\n1 2 2 5 4 2 6 4\n2 3 1 6 4 3 8 0 1 5 4\n3 3 3 2 7 2 8 0 3 2 7\n";
const DIALECTS: [&str; 6] = [VALENCIA, TABLE, COURSE, PORTUGUESE, NUMERIC, ADJACENCY];

fn network(text: &str) -> Result<Network, String> {
    read(text).and_then(|draft| draft.build()).map_err(|error| error.to_string())
}

#[test]
fn every_dialect_gives_the_same_problem_however_it_was_saved() {
    let expected = r#"0 10 ["0 1 5 4 true", "0 1 6 4 true", "1 2 8 0 false", "2 2 2 7 true"]"#;
    for text in DIALECTS {
        for saved in [
            text.to_owned(),
            format!("\u{feff}{}", text.replace('\n', "\r\n\r\n")),
            format!("Winter 2026\n{}", text.to_lowercase().replace('\n', "\r")),
            text.replace([' ', '\t'], ";"),
        ] {
            assert_eq!(network(&saved).as_ref().map(essence).as_deref(), Ok(expected), "{saved}");
        }
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, old, new, message) in [
        (
            VALENCIA,
            "demanda 7",
            "demanda 11",
            "line 11: the street from 3 to 3 has a demand of 11, which is above the capacity of 10",
        ),
        (
            VALENCIA,
            "coste 8",
            "coste -8",
            "line 13: the cost of the street from 2 to 3 must be a number from 0",
        ),
        (VALENCIA, "coste 8", "coste 1e19", "line 13: the cost"),
        (
            VALENCIA,
            "( 2, 3)",
            "( 2, 4)",
            "line 13: there is no vertex 4: they are numbered from 1 to 3",
        ),
        (VALENCIA, "( 2, 3)", "( 2, 2)", "line 11: the street from 3 to 3 cannot be reached"),
        (
            VALENCIA,
            "ARISTAS_REQ : 3",
            "ARISTAS_REQ : 4",
            "line 4: this announces 4 required edges, but there are 3",
        ),
        (
            VALENCIA,
            "VERTICES : 3",
            "VERTICES : 99999999999999999999",
            "line 3: a network may have at most 1000000 vertices",
        ),
        (VALENCIA, "DEPOSITO :   1", "DEPOSITO : 7", "line 14: there is no vertex 7"),
        (VALENCIA, "( 1, 2)", "( 0, 2)", "line 9: there is no vertex 0"),
        (VALENCIA, "coste 5  demanda 4", "demanda 4  coste 5", "line 9: expected a street"),
        (VALENCIA, "CAPACIDAD : 10", "CAPACIDAD : -5", "line 7: the capacity must be"),
        (VALENCIA, "VERTICES : 3", "", "the number of vertices is missing"),
        (VALENCIA, "coste 6", "coste 6,5", "line 10: expected a street"),
        (VALENCIA, "CAPACIDAD : 10", "", "the capacity is missing"),
        (
            TABLE,
            "\n1\t2\t8",
            "\n1\t3\t8",
            "line 9: there is no vertex 3: they are numbered from 0 to 2",
        ),
        (TABLE, "\nEND", "", "line 11: the file ends before END"),
        (TABLE, "6\t4", "6\tnan", "line 10: the demand"),
        (NUMERIC, "3\n4\n", "3\n5\n", "line 2: this announces 5 edges, but there are 4"),
        (NUMERIC, "3\n4\n", "3\n4e9\n", "line 2: a network may have at most 2000000 streets"),
        (ADJACENCY, "3 8 0 1", "3 9 0 1", "line 6: the street from 2 to 3 is not listed alike"),
        (ADJACENCY, "\n1 2 2", "\n1 3 2", "line 5: this announces 3 edges, but there are 2"),
        ("Dear all,\nhello", "", "", "no arc routing instance in a known dialect"),
    ] {
        let error = network(&text.replacen(old, new, 1)).unwrap_err();
        assert!(error.contains(message), "{message}: {error}");
    }
}

#[test]
fn a_truncated_file_is_refused_unless_nothing_is_lost() {
    for text in DIALECTS {
        for end in (0..text.len()).filter(|&end| text.is_char_boundary(end)) {
            assert!(
                network(&text[..end]).is_err() || network(&text[..end]) == network(text),
                "{}",
                &text[..end]
            );
        }
    }
}

fn from_file(text: &str) -> Result<Network, ReadError> {
    let reader = Reader::default().depot("a").capacity(20.0);
    reader.read(Lines::new("file", text.as_bytes())).map(|noted| noted.value)
}

#[test]
fn a_whole_file_of_another_format_is_not_called_truncated() {
    let with_arcs = VALENCIA.replace("DEPOSITO", "LISTA_ARCOS_REQ :\n(1, 3) coste 1\nDEPOSITO");
    for text in [
        "NAME : a\nNODES : 2\nEDGES_REQ : 1\nCAPACITY : 9\nEDGE_REQ_LIST :\n( 1, 2) cost 3 demand 4\nDEPOT : 1\n",
        "NAME : a\nTYPE : CVRP\nCAPACITY : 9\nNODE_COORD_SECTION\n1 0 0\nDEPOT_SECTION\n1\n-1\nEOF\n",
        "VERTICES : 2\nARISTAS_REQ : 1\nLISTA_ARISTAS_REQ :\n( 1, 2) coste 3\n",
        &with_arcs,
        "depot: yard\ncapacity: 9\n",
        "{\n\"type\": \"FeatureCollection\",\n\"capacity\": 9\n}",
        "u,v,length,oneway\n1,2,3.5,False\n",
        "3\n2\n0 1 5\n1 2 6\n",
        "3\n0 1\n1 2\n",
        "1\n2\n3\n4\n5\n6\n7\n8\n",
    ] {
        assert_eq!(read(text).unwrap_err().fault, Fault::UnknownDialect, "{text}");
        let Err(ReadError::File(error)) = from_file(text) else { panic!("{text}") };
        assert_eq!(error.kind(), ErrorKind::UnknownFormat, "{text}");
        assert!(error.to_string().contains("from, to, cost and demand, and these dialects"));
    }
}

#[test]
fn a_file_that_is_cut_between_lines_is_called_truncated() {
    for text in DIALECTS {
        let lines: Vec<_> = text.lines().collect();
        for kept in 3..lines.len() {
            let fault = read(&lines[..kept].join("\n")).unwrap_err().fault;
            assert!(matches!(fault, Fault::Truncated(_)), "{fault}: {kept} lines of {text}");
        }
    }
}

#[test]
fn a_heading_of_two_words_shifts_no_column() {
    let rows = "\na\tb\t7\t100\t5\nb\ta\t7\t200\t6";
    let network = from_file(&format!("from\tto\troad class\tcost\tdemand{rows}")).unwrap();
    let amounts: Vec<_> =
        network.streets().iter().map(|street| (street.cost, street.demand)).collect();
    assert_eq!(amounts, [(100.0, 5.0), (200.0, 6.0)]);
    let error = from_file(&format!("from\tto\ttravel cost\tdemand\tlanes{rows}")).unwrap_err();
    assert!(error.to_string().ends_with("lacks cost"), "{error}");

    let places = |text: &str| Coordinates::read(Lines::new("file", text.as_bytes()), &network);
    let rows = "\nB\t9\t1\t2\na\t9\t3\t4";
    let coordinates = places(&format!("vertex\tmap sheet\tx\ty{rows}")).unwrap().value;
    assert_eq!(
        [0, 1].map(|vertex| coordinates.point(vertex)),
        [Some([3.0, 4.0]), Some([1.0, 2.0])]
    );
    let error = places(&format!("vertex\tutm x\ty\theight{rows}")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MissingColumn);
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn an_edited_file_is_refused_or_can_be_solved(text in prop::sample::select(&DIALECTS[..]), place: prop::sample::Index, cut in 0..4_usize, insert in "[-0-9 .e:\n]{0,3}") {
        let mut characters: Vec<_> = text.chars().collect();
        let start = place.index(characters.len());
        characters.splice(start..(start + cut).min(characters.len()), insert.chars());
        if let Ok(network) = network(&String::from_iter(characters)) {
            crate::solving::solved(&network, "auto", 20);
        }
    }
}
