//! A user's program as the objective. The programs are shell scripts, and `lsgo eval`.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

const BOX: &str = "run --dimension 4 --lower -5 --upper 5 --seed 1 --json";
const EVAL: &str = "exec \"$LSGO\" eval cec2010:f19 --dimension 4 --points -";

pub(crate) struct Place(TempDir);

impl Place {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// Without a `script`, there is no program.
    fn spawn(&self, arguments: &str, script: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lsgo"));
        command
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .env("LSGO", env!("CARGO_BIN_EXE_lsgo"));
        command.args(["--", "sh", "-c", script].iter().filter(|_| !script.is_empty()));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// The exit status, the JSON and standard error. Since every process that the program starts
    /// shares the latter, this returns only when all of them have ended.
    pub(crate) fn run(&self, arguments: &str, script: &str) -> (i32, Value, String) {
        ending(self.spawn(arguments, script))
    }

    fn wait_for_lines(&self, name: &str, lines: usize) {
        while self.read(name).lines().count() < lines {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

fn ending(child: Child) -> (i32, Value, String) {
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    (
        status.code().unwrap_or(-1),
        serde_json::from_slice(&stdout).unwrap_or_default(),
        String::from_utf8(stderr).unwrap(),
    )
}

/// Answers 3, 2 and 1, and then does `this`.
fn after_three(this: &str) -> String {
    format!("for value in 3 2 1; do read x; echo $value; done; read x; {this}")
}

#[test]
fn a_program_gives_the_run_of_the_same_function_built_in_on_any_workers() {
    let (place, flags) = (Place::new(), "--dimension 4 --budget 600 --seed 1 --json");
    let expected = place.run(&format!("run cec2010:f19 {flags}"), "").1;
    for workers in [1, 5] {
        let (status, run, _) = place.run(
            &format!("run {flags} --lower -100 --upper 100 --workers {workers}"),
            &format!("echo >> starts{workers}; {EVAL}"),
        );
        assert_eq!(
            (status, &run["best_point"], &run["error"]),
            (0, &expected["best_point"], &Value::Null)
        );
        assert!(place.read(&format!("starts{workers}")).len() <= workers);
    }
    let groups = place.run("group --dimension 4 --lower -100 --upper 100 --json", EVAL).1;
    assert_eq!((&groups["groups"], &groups["accuracy"]), (&json!([[0, 1, 2, 3]]), &Value::Null));
}

#[test]
fn a_fault_is_reported_with_its_call_and_keeps_the_best_point() {
    for (fault, message) in [
        ("exit 3", "exited without an answer (exit status: 3)"),
        ("sleep 1000 & exit 3", "exited without an answer"),
        ("exec sleep 1000 >&-", "closed its output"),
        ("echo mesh failed; sleep 1000", "printed 'mesh failed', which is not a number"),
        ("printf 0.1; exit 3", "in the middle of its answer, '0.1'"),
        ("echo 1 2", "which is 2 numbers and not 1"),
        ("sleep 1000 & sleep 1000", "no answer within 2 s"),
    ] {
        let (status, run, errors) =
            Place::new().run(&format!("{BOX} --timeout 2"), &after_three(fault));
        assert!(errors.contains("at call 4") && errors.contains(message), "{errors}");
        assert_eq!(
            (status, &run["best_value"], &run["stop_reason"]),
            (1, &json!(1.0), &json!("failed"))
        );
    }
    let (status, _, errors) = Place::new().run(&format!("{BOX} -- ./missing"), "");
    assert!(status == 2 && errors.contains("cannot start the program ./missing"), "{errors}");
    let (status, _, errors) = Place::new().run(BOX, "while read x; do printf '1\\n2\\n'; done");
    assert!(status == 1 && errors.contains("one line for each point"), "{errors}");
    let one_behind = "echo 7; while read x; do sleep 0.1; echo 1; done";
    let (status, _, errors) = Place::new().run(&format!("{BOX} --budget 4"), one_behind);
    assert!(status == 1 && errors.contains("without being asked"), "{errors}");
}

#[test]
fn crashes_and_time_outs_can_count_as_failed_points() {
    for fault in ["kill -9 $$", "timeout 1000 sleep 1000 || sleep 1000"] {
        let (status, run, _) = Place::new()
            .run(&format!("{BOX} --budget 7 --timeout 2 --on-failure skip"), &after_three(fault));
        assert_eq!((status, &run["evaluations"]), (0, &json!(7)));
        assert!(run["notes"].to_string().contains("NaN in 1 of"));
    }
    let (status, _, errors) = Place::new().run(&format!("{BOX} --on-failure skip"), "exit 1");
    assert!(status == 1 && errors.contains("200 points in a row"), "{errors}");
}

#[test]
fn a_program_that_does_not_flush_gets_a_hint_and_sigterm_ends_it() {
    let place = Place::new();
    let mut child = place.spawn(BOX, "sleep 1000");
    let mut hint = String::new();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut hint).unwrap();
    assert!(hint.contains("flush"), "{hint}");
    assert!(
        Command::new("kill").args(["-TERM", &child.id().to_string()]).status().unwrap().success()
    );
    let (status, run, _) = ending(child);
    assert_eq!((status, &run["stop_reason"]), (130, &json!("interrupted")));
}

#[test]
fn a_second_ctrl_c_ends_a_command_that_cannot_finish() {
    // Nobody reads the result, which is longer than a pipe.
    let place = Place::new();
    let arguments = "run --dimension 20000 --lower -5 --upper 5 --json";
    let mut child = place.spawn(arguments, "read x; echo 1; read x; echo >> asked; sleep 1000");
    place.wait_for_lines("asked", 1);
    let ctrl_c = |id: u32| Command::new("kill").args(["-INT", &id.to_string()]).status().unwrap();
    ctrl_c(child.id());
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    ctrl_c(child.id());
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn after_two_kills_a_run_ends_with_the_same_bits_and_repeats_only_what_was_in_flight() {
    let place = Place::new();
    let unbroken = place.run(&format!("{BOX} --budget 1500"), EVAL).1;
    // It hangs once the log has reached the length in the file `limit`.
    let script = format!(
        "while read x; do echo >> log; [ $(wc -l < log) -lt $(cat limit) ] || sleep 1000; echo \"$x\"; done | ({EVAL})"
    );
    let resume =
        "run --dimension 4 --lower -5 --upper 5 --json --budget 1500 --workers 3 --journal j";
    for (limit, seed) in [(200, " --seed 1"), (700, "")] {
        place.write("limit", &limit.to_string());
        let mut child = place.spawn(&format!("{resume}{seed}"), &script);
        place.wait_for_lines("log", limit);
        let shown = place.run("journal j --json", "").1;
        assert!(
            shown["running"] == true && shown["best_point"].as_array().unwrap().len() == 4,
            "{shown}"
        );
        let (status, _, errors) = place.run(resume, &script);
        assert!(status == 2 && errors.contains("in use"), "{errors}");
        child.kill().unwrap();
        ending(child);
    }
    place.write("limit", "9999");
    let resumed = place.run(resume, &script).1;
    assert_eq!(
        (&resumed["best_point"], &resumed["history"]),
        (&unbroken["best_point"], &unbroken["history"])
    );
    assert!((1500..=1506).contains(&place.read("log").lines().count()));
    assert_eq!(place.run("journal j --json", "").1["best_value"], unbroken["best_value"]);
}

#[test]
fn names_and_a_start_come_from_the_table_and_a_saved_point_starts_the_next_run() {
    let place = Place::new();
    place.write(
        "b.csv",
        "Start;Name;Upper;Lower\r\n0,5;=a;1;0\r\n;b, c;2;2\r\n3;d;4;0\r\n1;e;4;0\r\n",
    );
    let first = place.run("run --bounds b.csv --budget 1 --json --save x.csv", EVAL).1;
    assert_eq!(
        (&first["names"], &first["best_point"]),
        (&json!(["=a", "b, c", "d", "e"]), &json!([0.5, 2.0, 3.0, 1.0]))
    );
    assert_eq!(place.read("x.csv"), "name,value\n'=a,0.5\n\"b, c\",2.0\nd,3.0\ne,1.0\n");
    let best = place.run("run --bounds b.csv --budget 300 --maximize --json --save x.json", EVAL).1;
    assert!(best["best_value"].as_f64() > first["best_value"].as_f64());
    place.write("sorted.csv", "value;name\n1;e\n2;b, c\n3;d\n0,5;'=a\n");
    for (file, expected) in [("x.json", &best), ("x.csv", &first), ("sorted.csv", &first)] {
        let next =
            place.run(&format!("run --bounds b.csv --budget 1 --json --start {file}"), EVAL).1;
        assert_eq!(next["best_point"], expected["best_point"], "{file}");
    }
    assert_eq!(place.run("run --bounds b.csv --save b.csv", EVAL).0, 2);
}

#[test]
fn constraints_follow_the_value_and_an_infeasible_result_says_so() {
    let (place, flags) =
        (Place::new(), format!("{BOX} --budget 30 --inequalities 1 --equalities 1"));
    let script = "read x; echo 1 2 0; read x; echo 1.0D+03 -1 1e-3; while read x; do printf 'inf nan 0\\r\\n'; done";
    let strict = place.run(&flags, script).1;
    assert_eq!((&strict["feasible"], &strict["violation"]), (&json!(false), &json!(1e-3)));
    assert!(strict["notes"].to_string().contains("no feasible point was found"));
    let lenient = place.run(&format!("{flags} --tolerance 0.01"), script).1;
    assert_eq!((&lenient["feasible"], &lenient["best_value"]), (&json!(true), &json!(1e3)));
}

#[test]
fn sizes_past_the_limits_and_half_a_problem_are_refused() {
    for (flags, message) in [
        ("run --dimension 1e12 --lower 0 --upper 1", "1 to 1000000 variables"),
        ("run --dimension 2 --lower 0 --upper 1 --workers 1e6", "1 to 1024"),
        ("run --dimension 2 --lower 0 --upper 1 --equalities 1e9", "at most 1000000"),
        ("run --lower 0", "needs --dimension N, or else --bounds FILE"),
        ("run cec2013:f1", "cannot be used with"),
    ] {
        let (status, _, errors) = Place::new().run(flags, "cat");
        assert!(status == 2 && errors.contains(message), "{errors}");
    }
}

#[test]
fn bounds_may_be_left_out_for_auto_alone() {
    let place = Place::new();
    place.write("open.csv", "name,lower,upper\na,-1e3,1e3\nb,,\nc,-Inf,∞\nd,none,1e3\n");
    for bounds in ["--dimension 4", "--dimension 4 --upper 200", "--bounds open.csv"] {
        let (status, run, errors) =
            place.run(&format!("run {bounds} --seed 1 --target 1e-6 --json"), EVAL);
        assert_eq!((status, &run["stop_reason"]), (0, &json!("target")), "{bounds}: {errors}");
    }
    for command in ["run --algorithm de", "group --method dg"] {
        let (status, _, errors) = place.run(&format!("{command} --bounds open.csv"), "cat");
        assert!(status == 2 && errors.contains("'b': ") && errors.contains("use auto"), "{errors}");
    }
}
