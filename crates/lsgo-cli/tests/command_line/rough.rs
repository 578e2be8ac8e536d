//! What a run reports of noise and failures, and runs without a budget.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::{object, text};

const CLEAN: &str = "run cec2010:f19 --dimension 4 --seed 1";
const ROUGH: &str =
    "run cec2010:f19 --dimension 4 --seed 1 --budget 600 --distort additive-noise=1,nan=0.03";

#[test]
fn the_estimate_is_near_the_true_value_of_the_saved_point() {
    let folder = TempDir::new().unwrap();
    let [saved, page, journal] = ["best.json", "run.html", "journal"]
        .map(|name| folder.path().join(name).display().to_string());
    let command = format!("{ROUGH} --save {saved} --report {page} --journal {journal}");
    let run = object(&command, "");
    let number = |key: &str| run[key].as_f64().unwrap();
    assert!((number("estimate") - number("error")).abs() < 4.0 * number("standard_error"));
    assert!((0.4..2.5).contains(&number("noise")), "{}", run["noise"]);
    assert!((5.0..40.0).contains(&number("failures")), "{}", run["failures"]);

    let saved: Value = serde_json::from_str(&fs::read_to_string(saved).unwrap()).unwrap();
    assert_eq!(saved["best_point"], run["best_point"]);
    assert!(fs::read_to_string(page).unwrap().contains("with a standard error of"));
    let replay = object(&command, "");
    assert_eq!(replay["replayed"], 600);
    assert_eq!(
        [&replay["best_point"], &replay["estimate"]],
        [&run["best_point"], &run["estimate"]]
    );
}

#[test]
fn a_clean_run_has_no_estimate_and_its_json_no_trace() {
    let run = object(&format!("{CLEAN} --budget 300"), "");
    assert_eq!(["estimate", "standard_error"].map(|key| run.get(key)), [Some(&Value::Null); 2]);
    assert_eq!(run["failures"], 0);
    assert_eq!(run.get("turns"), None);
}

#[test]
fn details_show_the_turns() {
    let run = object(&format!("{ROUGH} --details"), "");
    let turns = run["turns"].as_array().unwrap();
    let spent: u64 = turns.iter().map(|turn| turn["evaluations"].as_u64().unwrap()).sum();
    assert!((500..=600).contains(&spent), "{spent}");
    let report = text(&format!("{ROUGH} --details"), "");
    for part in ["reason", "measurement", "estimate", "failures"] {
        assert!(report.contains(part), "{part} in {report}");
    }
}

#[test]
fn the_budget_may_be_infinite() {
    let run = object(&format!("{CLEAN} --budget Inf --target 1e-6"), "");
    assert_eq!(run["stop_reason"], "target");
    assert_eq!(run.get("budget"), Some(&Value::Null));
}

#[test]
fn a_note_tells_when_the_default_budget_comes_before_the_time_limit() {
    let has_note = |flags| text(&format!("{CLEAN} {flags}"), "").contains("the default budget");
    assert!(has_note("--time-limit 1e4"));
    assert!(!has_note("--time-limit 1e4 --budget 300"));
    assert!(!has_note("--time-limit 1e4 --target 1"));
}
