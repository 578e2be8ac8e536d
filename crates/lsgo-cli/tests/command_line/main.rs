//! The `lsgo` command, as a user or a script sees it.

#[cfg(feature = "browser-tests")]
mod browser;
#[cfg(feature = "latex-tests")]
mod latex;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(unix)]
mod outputs;
#[cfg(unix)]
mod programs;
#[cfg(unix)]
mod releases;
mod rough;
mod routing;
mod studies;
#[cfg(unix)]
mod vector_answers;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Output, Stdio};

use lsgo_core::Problem;
use serde_json::{Value, json};

fn spawn(arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lsgo"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped());
    command.stderr(Stdio::piped()).spawn().unwrap()
}

fn lsgo(arguments: &str, input: &str) -> Output {
    let mut child = spawn(arguments);
    // A command that refuses its arguments reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child.wait_with_output().unwrap()
}

#[track_caller]
fn text(arguments: &str, input: &str) -> String {
    let output = lsgo(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn object(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --json"), input)).unwrap()
}

#[test]
fn run_reports_the_promised_keys() {
    let run = object("run CEC2010:F4 --algorithm DECC-I --budget 1.3e5 --seed 5", "");
    for (key, expected) in [
        ("algorithm", json!("decc-i")),
        ("seed", json!(5)),
        ("evaluations", json!(130_000)),
        ("objective_calls", json!(130_000)),
        ("stop_reason", json!("budget")),
        ("official", json!(true)),
        ("error", run["best_value"].clone()),
    ] {
        assert_eq!(run[key], expected, "{key}");
    }
    assert!(run["seconds"].is_f64());
    assert_eq!([0, 1].map(|at| &run["milestones"][at]["evaluations"]), [120_000, 130_000]);
    let point: Vec<f64> = serde_json::from_value(run["best_point"].clone()).unwrap();
    assert_eq!(
        run["best_value"],
        lsgo_bench::problem("cec2010:f4").unwrap().evaluate(&point).unwrap()
    );
}

#[test]
fn run_prints_milestones_groups_seed_and_time() {
    let report = text("run cec2010:f14 --dimension 40 --seed 5", "");
    assert!(report.starts_with("auto on cec2010:f14 (40 variables, not official)"), "{report}");
    for part in ["4,800", "24,000", "120,000", "20 groups of 2 variables", "seed      5", "time"] {
        assert!(report.contains(part), "{part} in {report}");
    }
}

#[test]
fn flags_that_only_change_the_speed_change_no_bit() {
    let point = |flags| {
        object(&format!("run cec2013:f7 --budget 9000 --seed 2 --algorithm decc-i{flags}"), "")["best_point"].take()
    };
    let expected = point("");
    for flags in [" --full-evaluation", " --threads 2", " --instruction-set portable"] {
        assert_eq!(point(flags), expected, "{flags}");
    }
}

#[test]
fn a_short_budget_gives_a_point_and_a_note() {
    let report = text("run cec2013:f8 --budget 7 --algorithm decc-dg", "");
    assert!(
        report.contains("the grouping was cut short") && report.contains("1,000 undecided"),
        "{report}"
    );
    assert!(
        text("run cec2013:f8 --algorithm de --budget 7", "")
            .contains("initial population was cut short")
    );
    assert!(
        text("group cec2013:f8 --budget 7", "").contains("the grouping was cut short (budget)")
    );
}

#[test]
fn group_reports_the_promised_keys_and_run_reads_them() {
    let found = object("group cec2010:f9 --dimension 60", "");
    assert_eq!(
        (found["groups"].as_array().unwrap().len(), found["separable"].as_array().unwrap().len()),
        (10, 30)
    );
    assert!(found["accuracy"] == 1.0 && found["evaluations"].is_u64());
    let run = object("run cec2010:f9 --dimension 60 --groups - --budget 99", &found.to_string());
    assert_eq!((&run["grouping"]["groups"], &run["algorithm"]), (&found["groups"], &json!("auto")));
}

#[test]
fn groups_can_be_lines_or_json() {
    for input in ["my groups\r\n0;3\r\n1\r\n2;4;\r\n", "0 3\n1\n2, 4", "[[0, 3], [1], [2, 4]]"] {
        let run = object("run cec2008:f1 --dimension 5 --groups - --budget 9", input);
        assert_eq!(run["grouping"]["groups"], json!([[0, 3], [2, 4]]), "{input}");
    }
}

#[test]
fn eval_prints_digits_that_round_trip() {
    let points = [vec![0.1; 905], vec![-77.7; 905]];
    let input = points.each_ref().map(|point| format!("{point:?}\n")).concat();
    let values: Vec<f64> =
        text("eval cec2013:f13 --points -", &input).lines().map(|v| v.parse().unwrap()).collect();
    let function = lsgo_bench::problem("cec2013:f13").unwrap();
    assert_eq!(values, points.map(|point| function.evaluate(&point).unwrap()));
}

#[test]
fn a_shift_can_be_a_row_or_a_column() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shift");
    for shift in ["-1.5 -2 -3", "shift\n-1,5\n-2\n-3\n"] {
        std::fs::write(&path, shift).unwrap();
        let arguments =
            format!("eval cec2008:f2 --dimension 2 --points - --shift {}", path.display());
        assert_eq!(text(&arguments, "1 0"), "-447.5\n");
    }
}

#[test]
fn a_start_is_read_by_its_names() {
    let run = object("run cec2008:f1 --dimension 2 --budget 1 --start -", "x1,x0\n1,2");
    assert_eq!(run["best_point"], json!([2.0, 1.0]));
}

#[test]
fn list_names_every_problem_and_algorithm() {
    let (listing, lists) = (text("list", ""), object("list", ""));
    assert_eq!(
        lists["algorithms"].as_array().unwrap().len(),
        lsgo_cc::catalog::ALGORITHMS.entries().len()
    );
    for entry in lists.as_object().unwrap().values().flat_map(|list| list.as_array().unwrap()) {
        assert!(listing.contains(&format!("  {} ", entry["name"].as_str().unwrap())), "{entry}");
    }
    assert!(text("list decc-dg", "").contains("epsilon=0.001"));
}

#[test]
fn bad_input_gets_status_2_and_its_cause() {
    let small = "run cec2008:f1 --dimension 3";
    for (arguments, input, message) in [
        ("run cec2013:f16", "", "unknown problem 'cec2013:f16'; did you mean 'cec2013:f15'?"),
        ("run cec2013:f1 --algorithm decdg", "", "did you mean 'decc-dg'?"),
        ("group cec2013:f1 --method idael", "", "did you mean 'ideal'?"),
        ("run cec2013:f1 --accounting publish", "", "did you mean 'published'?"),
        ("run cec2013:f1 --budget 0", "", "the budget must be at least 1"),
        ("run cec2013:f1 --budget -5", "", "must be a whole number"),
        ("run cec2013:f1 --threads 1e9", "", "threads or workers must be 1 to 1024"),
        ("run cec2013:f1 --time-limit -1", "", "seconds above 0"),
        ("run cec2013:f1 --dimension 1e12", "", "1 to 1000000 variables"),
        ("run cec2013:f1 --algorithm decc-dg --set phase=0", "", "phase must be at least 1"),
        ("run cec2013:f1 --algorithm de --grouping dg", "", "cannot be used with"),
        ("run cec2008:f2", "", "--shift FILE"),
        ("eval cec2013:f1 --points no-such-file", "", "cannot open no-such-file"),
        ("eval cec2013:f1 --dimension 2 --points -", "1 2\n\n3", "line 3: the point has 1 value"),
        (
            &format!("{small} --groups -"),
            "0 1\n\n2 1",
            "line 3: variable 1 is repeated; it is already on line 1",
        ),
        (&format!("{small} --groups -"), "0;1\n2 3", "line 1 separates by semicolons"),
        (&format!("{small} --groups -"), "{\"type\": \"Feature\"}", "it looks like GeoJSON"),
        (&format!("{small} --groups -"), "[[0, 1], [2", "is the file truncated?"),
        ("study - --out nowhere", "problems:\n- cec2013", "what is read is a study in TOML"),
        (&format!("{small} --groups -"), "0 2", "variable 1 is in no group"),
        (&format!("{small} --groups -"), "1 2 3", "line 1: 3 is no variable"),
        (&format!("{small} --groups -"), "{\"groups\": [[0, -1]]}", "at line 1 column"),
    ] {
        let output = lsgo(arguments, input);
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && said.contains(message), "{arguments}: {said}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = spawn("eval cec2008:f1 --dimension 1 --points -");
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    input.write_all(b"1.0\n").unwrap();
    assert!(output.read_line(&mut String::new()).unwrap() > 0);
    drop(output);
    input.write_all(b"2.0\n").unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_the_result_so_far() {
    let child = spawn("run cec2013:f8 --algorithm decc-i --budget 1e12 --time-limit 60 --json");
    // The handler has a thread of its own.
    while std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count() < 2 {
        std::thread::yield_now();
    }
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    let output = child.wait_with_output().unwrap();
    let run: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &run["stop_reason"]), (Some(130), &json!("interrupted")));
    assert_eq!(run["best_point"].as_array().unwrap().len(), 1000);
}

#[test]
fn details_show_the_phases_and_both_parts_of_the_value() {
    let arguments = "run cec2010:f4 --dimension 100 --algorithm cbcc1-i --budget 3e4 --seed 1";
    let (report, run) = (text(&format!("{arguments} --details"), ""), object(arguments, ""));
    let last = run["history"].as_array().unwrap().last().unwrap();
    let [separable, nonseparable] =
        ["separable", "nonseparable"].map(|key| last[key].as_f64().unwrap());
    assert!(((separable + nonseparable) / last["error"].as_f64().unwrap() - 1.0).abs() < 1e-12);
    let phases = run["efforts"][0]["phases"].to_string();
    let is_first_group = |line: &str| line.split_whitespace().take(3).eq(["0", "5", &phases]);
    assert!(report.contains("non-separable") && report.lines().any(is_first_group), "{report}");
}

#[test]
fn islands_take_any_groupings_and_any_optimizer() {
    let run =
        object("run miccc:f2 --island fixed:size=5 --island DG --optimizer jade --budget 5e4", "");
    assert_eq!(run["algorithm"], "islands(fixed:size=5;dg)+cbcc2+jade");
    assert_eq!(run["evaluations"], 50_000);
}

#[test]
fn a_combination_that_cannot_work_is_bad_input() {
    let output = lsgo("run miccc:f1 --grouping delta --optimizer pso", "");
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains("a grouping that changes needs"),
        "{message}"
    );
}

#[test]
fn a_distorted_run_reports_the_true_error_from_the_usual_start() {
    let run = object("run classic:f15 --dimension 4 --budget 1 --distort digits=2", "");
    assert_eq!(run["best_point"], json!([-3.0, -1.0, -3.0, -1.0]));
    assert_eq!([&run["best_value"], &run["error"]], [19_000.0, 19_192.0]);
    assert_eq!(run["distortion"], "digits=2");
}
