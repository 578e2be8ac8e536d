//! A value for each variable.

use lsgo_input::{Lines, read_point};
use proptest::prelude::*;

fn read(text: &str, dimension: usize, names: &[&str]) -> Result<Vec<f64>, String> {
    let names: Vec<_> = names.iter().map(|&name| name.to_owned()).collect();
    let point = read_point(Lines::new("file", text.as_bytes()), dimension, &names);
    point.map(|noted| noted.value).map_err(|error| error.to_string())
}

#[test]
fn names_count_in_every_layout() {
    for text in [
        "tip,root\n1.5,2\n",
        "TIP;Root\r\n1,5;2\r\n",
        "tip root\n1.5 2",
        "['tip', 'root']\n[1.5, 2]",
        "# tip root\n1.5 2\n# end",
        "# tip,root\n1.5 2",
        "Start of the wing\n\n\"tip (m)\"\t\"root (m)\"\nm\tm\n1,5\t2\n\t\n",
        ",tip,root\n0,1.5,2",
        "\ttip\troot\nbest\t1.5\t2",
        "name,tip,root\nvalue,1.5,2",
        "tip,root\n1.5\n2",
        "name,value\ntip,1.5\nroot,2",
        "name;lower;upper;start\nTip;0;9;1,5\nRoot;0;9;2",
        "tip,1.5\nroot,2",
        "variable\tfirst guess\ntip\t1,5\nroot\t2\n",
        ",0\ntip,1.5\nroot,2",
        "tip 1,5\nroot 2",
        "x1,x0\n1.5,2",
        r#"{"names": ["tip", "root"], "best_point": [1.5, 2]}"#,
        r#"{"tip": 1.5, "root": 2}"#,
    ] {
        assert_eq!(read(text, 2, &["root", "tip"]), Ok(vec![2.0, 1.5]), "{text:?}");
    }
}

#[test]
fn names_may_be_numbers_or_several_words_or_look_like_formulas() {
    for (text, names) in [
        ("20,10\n1,2", ["10", "20"]),
        ("wing tip\twing root\n1\t2", ["wing root", "wing tip"]),
        ("\"tip, left\",root\n1,2", ["root", "tip, left"]),
        ("'-b,O\u{308}l\n1,2", ["Öl", "-b"]),
        ("wing tip wing root\n1 2", ["wing root", "wing tip"]),
        ("a,A\n1,2", ["A", "a"]),
        ("x1,x2\n1,2", ["x2", "x1"]),
    ] {
        assert_eq!(read(text, 2, &names), Ok(vec![2.0, 1.0]), "{text:?}");
    }
}

#[test]
fn without_names_the_position_counts() {
    for text in [
        "1,2",
        "[1, 2]",
        "1\n2\n",
        "My start\n1,2",
        "x1,x2\n1,2",
        "From root to tip\n1 2",
        "start\n1,0\n2,0",
    ] {
        for names in [&["root", "tip"][..], &[]] {
            assert_eq!(read(text, 2, names), Ok(vec![1.0, 2.0]), "{text:?}");
        }
    }
    assert_eq!(read("# a good start\n1 2 3", 3, &["a", "b", "c"]), Ok(vec![1.0, 2.0, 3.0]));
    assert_eq!(read("tip,root\n1,2", 2, &[]), Ok(vec![1.0, 2.0]));
    assert_eq!(read("name,value\nx1,1\nx0,2", 2, &[]), Ok(vec![2.0, 1.0]));
}

#[test]
fn names_that_do_not_fit_are_refused() {
    for (text, message) in [
        ("tip,rot\n1,2", "no value for the variable 'root', and no variable is called 'rot'"),
        ("tip rot\n1 2", "no value for the variable 'root'"),
        ("span,chord\n1,2", "no variable is called 'span'"),
        ("tip,TIP\n1,2", "the variable 'tip' has two values"),
        ("tip,root,cost\n1,2,3", "no variable is called 'cost'"),
        ("tip,root\n1,2,3", "line 1: this line has 2 names between commas, but 3 values"),
        (",tip,root\n0,1,", "2 names between commas, but 1 value"),
        ("First tip, then root\n1,2", "no variable is called"),
        ("order: tip and root\n1 2", "line 1: this line has 4 names"),
        ("tip,root\n1,2\n3,4", "one row or one column"),
        ("1,2\ntip,root\n3,4", "line 1: this looks like a row"),
        (r#"{"names": ["tip"], "best_point": [1, 2]}"#, "differ in length"),
        (r#"{"tip": 1, "root": 2, "tip": 3}"#, "has two values"),
        ("1,2,3", "the point has 3 values, but the problem has 2 variables"),
    ] {
        let error = read(text, 2, &["root", "tip"]).expect_err(text);
        assert!(error.contains(message), "{text:?}: {error}");
    }
    let error = read("name,value\np1,1\np10,2\np2,3", 3, &[]).unwrap_err();
    assert!(error.contains("'p10' stands before 'p2'"), "{error}");
}

/// A search through all names for each of them would not end in reasonable time.
#[test]
fn many_names_in_another_letter_case_are_matched() {
    const COUNT: usize = 100_000;
    let names: Vec<_> = (0..COUNT).map(|index| format!("width{index}")).collect();
    let rows: String = (0..COUNT).rev().map(|index| format!("WIDTH{index},{index}\n")).collect();
    let point = read_point(Lines::new("file", rows.as_bytes()), COUNT, &names).unwrap().value;
    assert!(point.into_iter().eq((0..COUNT).map(|index| index as f64)));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_order_gives_the_same_point(
        order in Just(vec![0, 1, 2, 3]).prop_shuffle(),
        separator in "[,;\t ]",
        is_across: bool,
    ) {
        let names = ["a", "Höhe", "x0", "w_2"];
        let pairs = order.iter().map(|&index| (names[index].to_uppercase(), format!("{index}.5")));
        let text = if is_across {
            let (names, values): (Vec<_>, Vec<_>) = pairs.unzip();
            format!("{}\n{}", names.join(&separator), values.join(&separator))
        } else {
            pairs.map(|(name, value)| format!("{name}{separator}{value}\n")).collect()
        };
        prop_assert_eq!(read(&text, 4, &names), Ok(vec![0.5, 1.5, 2.5, 3.5]));
    }

    #[test]
    fn any_text_gives_a_whole_point_or_names_the_file(text in "[ab12,; \t\"#(é{\n]{0,16}") {
        match read(&text, 2, &["a", "b"]) {
            Ok(point) => prop_assert_eq!(point.len(), 2),
            Err(message) => prop_assert!(message.starts_with("file"), "{message}"),
        }
    }
}
