//! Runs under a limit on memory.

use std::process::{Command, Output};

/// Runs the command after `ulimit` with these flags.
fn limited(limit: &str, arguments: &str) -> Output {
    let script = format!(r#"ulimit {limit} && exec "$0" "$@""#);
    let mut command = Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_lsgo")]).args(arguments.split(' '));
    command.output().unwrap()
}

#[track_caller]
fn complaint(output: &Output, status: i32) -> String {
    let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(status), "{complaint}");
    complaint
}

#[test]
fn a_run_that_cannot_fit_is_refused_with_its_need_and_the_limit() {
    for flag in ["-v", "-d"] {
        let run = "run cec2013:f1 --dimension 1e6 --algorithm miccc-5 --budget 1e4";
        let complaint = complaint(&limited(&format!("{flag} 3000000"), run), 2);
        // Five islands and their first members have 100 points of 8 MB each.
        let need = complaint.split_whitespace().find_map(|word| word.parse::<f64>().ok());
        assert!((4.8..7.0).contains(&need.unwrap()), "{complaint}");
        assert!(complaint.contains(&format!("(ulimit {flag}) is 3.07 GB")), "{complaint}");
    }
}

#[test]
fn a_run_that_outgrows_the_limit_ends_with_its_best_point() {
    let run = "run cec2013:f1 --dimension 2000 --grouping rdg2 --optimizer de:population=1e4 \
               --set phase=1 --budget 1e7 --seed 1 --json";
    let output = limited("-d 80000", run);
    assert!(complaint(&output, 1).contains("(ulimit -d)"));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["best_point"].as_array().unwrap().len(), 2000);
}

#[test]
fn a_study_that_cannot_fit_is_refused_before_any_run() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("study.toml");
    let out = folder.path().join("out");
    let study = "problems = ['cec2013:f1']\nalgorithms = ['random', 'de:population=1e5']\nruns = 1";
    std::fs::write(&file, study).unwrap();
    let arguments = format!("study {} --out {}", file.display(), out.display());
    let complaint = complaint(&limited("-v 1000000", &arguments), 2);
    assert!(complaint.contains("de:population=1e5 on cec2013:f1"), "{complaint}");
    assert!(!out.join("runs").exists());
}
