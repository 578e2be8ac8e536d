//! Programs that answer with residuals, terms or a gradient, and tables of linear constraints.

use serde_json::{Value, json};

use crate::programs::Place;

const BOX: &str = "run --dimension 2 --lower -5 --upper 5 --seed 1 --json";

/// Its answer is the point itself.
const ECHO: &str = "exec cat";

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

#[test]
fn each_form_is_read_before_the_constraints_and_is_reported_by_the_run_and_its_journal() {
    let script = "while read x; do echo 3 4 12 -1 0; done";
    for (flag, key, vector, value) in [
        ("--residuals 3", "residuals", json!([3.0, 4.0, 12.0]), 84.5),
        ("--terms 3 --maximize", "terms", json!([3.0, 4.0, 12.0]), 19.0),
        ("--gradient", "gradient", json!([4.0, 12.0]), 3.0),
    ] {
        let place = Place::new();
        let flags = "--inequalities 1 --equalities 1 --budget 5 --journal j --save best.json";
        let run = place.run(&format!("{BOX} {flag} {flags}"), script).1;
        for result in [run, place.run("journal j --json", "").1] {
            assert_eq!((&result[key], &result["best_value"]), (&vector, &json!(value)));
            assert_eq!(result["constraints"], json!([-1.0, 0.0]));
        }
        let (status, _, errors) = place.run(&format!("{BOX} {flags}"), script);
        assert!(status == 2 && errors.contains("not a value"), "{errors}");
        let again = format!("{BOX} --budget 1 --start best.json --terms 2");
        assert_eq!(place.run(&again, ECHO).0, 0);
    }
}

#[test]
fn lines_that_are_longer_than_a_pipe_holds_pass_on_any_workers() {
    let flags = "run --dimension 20000 --lower -5 --upper 5 --residuals 20000 --seed 1 --json";
    let with = |workers| {
        let flags = format!("{flags} --algorithm random --budget 20 --workers {workers}");
        Place::new().run(&flags, ECHO).1
    };
    let run = with(1);
    assert_eq!(numbers(&run["residuals"]).len(), 20_000);
    assert_eq!(run["residuals"], run["best_point"]);
    assert_eq!(run["residuals"], with(3)["residuals"]);
}

#[test]
fn a_wrong_line_gets_a_short_message_and_keeps_the_best_point() {
    for (fault, message) in [
        ("seq -s ' ' 5000", "5,000 numbers and not 5,001: --residuals 5000, then --inequalities 1"),
        (
            "echo $(seq 5000) True",
            "'True' after 5,000 numbers, which is not a number; a constraint",
        ),
        ("echo $(seq 700) '***' 0", "'***' after 700 numbers"),
    ] {
        let script = format!("read x; echo $(seq 5000) 0; read x; {fault}");
        let flags = format!("{BOX} --residuals 5000 --inequalities 1");
        let (status, run, errors) = Place::new().run(&flags, &script);
        assert!(errors.contains(message) && errors.len() < 300, "{errors}");
        assert_eq!((status, numbers(&run["residuals"]).len()), (1, 5000));
    }
}

#[test]
fn one_inf_stands_for_an_objective_that_was_not_computed() {
    let script = "read x; echo inf 2; while read x; do echo 1 2 3 -1; done";
    let flags = format!("{BOX} --terms 3 --inequalities 1 --budget 3 --algorithm random");
    let (status, run, _) = Place::new().run(&flags, script);
    assert_eq!((status, &run["best_value"], &run["notes"]), (0, &json!(6.0), &json!([])));
}

#[test]
fn flags_that_exclude_each_other_are_refused() {
    for (flags, script, message) in [
        (&*format!("{BOX} --residuals 2 --terms 2"), ECHO, "cannot be used with"),
        (&format!("{BOX} --gradient --distort float32"), ECHO, "cannot be used with"),
        (&format!("{BOX} --residuals 2 --maximize"), ECHO, "minimized, not maximized"),
        (&format!("{BOX} --terms 1e7"), ECHO, "1 to 1000000"),
        (&format!("{BOX} --keep-feasible"), ECHO, "--linear"),
        (&format!("{BOX} --linear t.csv --save t.csv"), ECHO, "also an input"),
        ("run cec2010:f1 --gradient", "", "a built-in problem takes none"),
    ] {
        let (status, _, errors) = Place::new().run(flags, script);
        assert!(status == 2 && errors.contains(message), "{flags}: {errors}");
    }
}

#[test]
fn a_table_of_linear_constraints_protects_a_program() {
    let place = Place::new();
    place.write("bounds.csv", "name,lower,upper\nwidth,-5,5\nheight,-5,5\n");
    place.write("linear.csv", "height,width,lower,upper\n2,1,5,\n");
    let flags = "run --bounds bounds.csv --linear linear.csv --keep-feasible --residuals 2 --seed 1 \
                 --tolerance 1e-3 --json";
    let script = "while read x; do echo $x >> points; echo $x; done";
    let (status, run, errors) = place.run(flags, script);
    assert_eq!(status, 0, "{errors}");
    // The point of that half plane which is nearest to 0 is (1, 2).
    assert!((2.5..2.6).contains(&run["best_value"].as_f64().unwrap()), "{}", run["best_value"]);
    for line in place.read("points").lines() {
        let x: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        assert!(x[0] + 2.0 * x[1] >= 5.0, "{line}");
    }
}

#[test]
fn a_built_in_problem_takes_linear_constraints_by_index() {
    let place = Place::new();
    place.write("linear.csv", "x0,x3,lower,upper\n1,-1,150,\n");
    let run = place
        .run("run cec2010:f1 --dimension 4 --budget 2000 --linear linear.csv --seed 1 --json", "")
        .1;
    let x = numbers(&run["best_point"]);
    assert!(x[0] - x[3] >= 150.0, "{x:?}");
}

#[test]
fn group_uses_the_value_of_any_form_and_run_draws_its_groups() {
    let place = Place::new();
    let found = place.run("group --dimension 3 --lower -5 --upper 5 --residuals 3 --json", ECHO).1;
    assert_eq!(found["separable"], json!([0, 1, 2]));
    let flags = "run cec2010:f14 --dimension 40 --budget 5000 --plot p.svg --algorithm";
    let (status, _, errors) = place.run(&format!("{flags} de"), "");
    assert!(status == 0 && errors.contains("neither a pattern nor groups"), "{errors}");
    place.run(&format!("{flags} decc-dg"), "");
    assert!(place.read("p.svg").contains("interacting"));
}
