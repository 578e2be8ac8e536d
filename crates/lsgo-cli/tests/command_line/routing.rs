//! `lsgo carp`.

use serde_json::{Value, json};

use crate::{lsgo, object, text};

const TRIANGLE: &str = "Gritting;;;;\r\nName;DEMAND;From;To;Cost\r\nHigh St;1,5;Yard;<b>;3\r\n;2;<b>;Öl, Süd;4,5\r\n\r\n;;O\u{308}l, Süd;Yard;5\r\n";
const FLAGS: &str = "carp - --depot yard --capacity 3.5 --iterations 50 --seed 1";

#[test]
fn a_table_of_streets_gives_a_readable_plan_and_the_promised_keys() {
    let plan = text(FLAGS, TRIANGLE);
    for part in [
        "route 0: 2 tasks, load 3.5 of 3.5, cost 12.5",
        "serve  Yard → <b>  (High St)",
        "drive  Öl, Süd → Yard",
    ] {
        assert!(plan.contains(part), "{part} in {plan}");
    }
    let plan = object(FLAGS, TRIANGLE);
    assert_eq!(
        (&plan["cost"], &plan["seed"], &plan["routes"][0][1]),
        (&json!(12.5), &json!(1), &json!({"task": 1, "from": "<b>", "to": "Öl, Süd"}))
    );
    assert!(plan["seconds"].is_f64());
    let empty = object("carp - --depot 7 --capacity 1", "from,to,cost,demand\n7,8,1,0");
    assert_eq!(
        (&empty["cost"], &empty["routes"], &empty["depot"]),
        (&json!(0), &json!([]), &json!(7))
    );
}

#[test]
fn parallel_streets_are_told_apart_and_doubtful_input_gets_a_note() {
    let roads = "Winter\nfrom,to,cost (m),demand,name,oneway\nyard,b,5,1\nyard,b,3,0,Ring\nb,c,1,1\nc,b,1,1";
    let output = lsgo(FLAGS, roads);
    let [plan, notes] = [&output.stdout, &output.stderr].map(|out| String::from_utf8_lossy(out));
    assert!(
        plan.contains("(street 0, cost 5)") && plan.contains("(Ring, street 1, cost 3)"),
        "{plan}"
    );
    for note in ["a title, up to line 1", "skipped 'oneway'", "from 'b' to 'c' is listed in both"] {
        assert!(notes.contains(note), "{notes}");
    }
    let mut streets: Vec<usize> =
        serde_json::from_value(object(FLAGS, roads)["streets"][0].take()).unwrap();
    streets.sort_unstable();
    assert_eq!(streets, [0, 1, 2, 3]);
    let late = lsgo(&format!("{FLAGS} --time-limit 1e-9"), roads);
    assert!(String::from_utf8_lossy(&late.stderr).contains("a greedy plan"));
    let misnamed = lsgo(FLAGS, "Roads\nsource;target;cost;demand\n1;2;1;1");
    let error = String::from_utf8_lossy(&misnamed.stderr);
    assert!(error.contains("line 2") && error.contains("lacks from, to\n"), "{error}");
}

#[test]
fn the_check_accepts_a_plan_of_the_example_and_refuses_a_changed_one() {
    let town = "carp ../../examples/town.csv --depot depot --capacity 600";
    let mut plan = object(&format!("{town} --iterations 2000"), "");
    assert_eq!(
        object(&format!("{town} --check -"), &plan.to_string()),
        json!({"valid": true, "cost": plan["cost"], "faults": []})
    );
    let mut refuses = |change: fn(&mut Value), message| {
        change(&mut plan);
        let output = lsgo(&format!("{town} --check -"), &plan.to_string());
        assert!(
            output.status.code() == Some(1)
                && String::from_utf8_lossy(&output.stdout).contains(message),
            "{output:?}"
        );
    };
    refuses(|plan| plan["cost"] = json!(plan["cost"].as_u64().unwrap() - 1), "states a cost of");
    refuses(|plan| plan["loads"][1] = json!(1), "route 1 in loads");
    refuses(|plan| plan["costs"] = json!([]), "costs does not have one entry");
    refuses(|plan| plan["paths"][2] = json!(["depot"]), "route 2 in paths");
    refuses(|plan| plan["streets"][3][1] = json!(1_000_000), "route 3 in streets");
    refuses(|plan| plan["routes"][0][0]["to"] = json!("nowhere"), "other vertices");
    refuses(|plan| plan["routes"][0] = json!([]), "is not served");
}

#[test]
fn bad_streets_are_named_with_their_line() {
    for (flags, rows, message) in [
        (
            " --depot a --capacity 2",
            "a,b,1,1\nc,d,1,1",
            "line 3: the street from c to d cannot be reached",
        ),
        (" --depot a --capacity 2", "a,b,1,3", "line 2: the street from a to b has a demand of 3"),
        (" --depot a --capacity 2", "a,b,-1,1", "line 2: the cost of the street"),
        (" --depot a --capacity 2", "a,b,1,1\nb,c,1", "line 3: this row ends before its demand"),
        (" --depot a --capacity 2", "a,b,1,1\nB,c,1,1", "line 3: 'b' and 'B' are nearly the same"),
        (" --depot 1 --capacity 2", "1,2,1,1\n2.0,1,1,1", "line 3: '2' and '2.0' are nearly"),
        (" --depot a --capacity 2", "a,b,1,1\n#1,b,1,", "line 3: this could be a comment or a row"),
        (" --depot z --capacity 2", "a,b,1,1", "the depot 'z' is on no street"),
        (" --depot a", "a,b,1,1", "the capacity is missing; give it with --capacity"),
        (" --algorithm rdg-meens", "", "did you mean 'rdg-maens'"),
    ] {
        let output = lsgo(&format!("carp -{flags}"), &format!("from,to,cost,demand\n{rows}"));
        assert!(
            output.status.code() == Some(2)
                && String::from_utf8_lossy(&output.stderr).contains(message),
            "{output:?}"
        );
    }
}
