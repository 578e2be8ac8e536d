//! Study files.

use lsgo_study::{Error, Study};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{SMALL, Scratch};

#[test]
fn a_fault_is_named_with_its_line() {
    let base = "problems = ['miccc']\nalgorithms = ['de']\n";
    for (text, message) in [
        (
            "problems = [\n'cec2010',\n'cec2031',\n]",
            "line 3: unknown problem 'cec2031'; did you mean 'cec2013'?",
        ),
        (
            "problems = ['cec2010:f21']",
            "line 1: unknown problem 'cec2010:f21'; did you mean 'cec2010:f20'?",
        ),
        (
            "\nalgorithms = ['de',\n 'ccvill']",
            "line 3: unknown algorithm 'ccvill'; did you mean 'ccvil'?",
        ),
        ("algorithms = ['de', 'DE']", "line 1: the study has 'de' twice"),
        (
            "algorithms = ['de']",
            "line 1: the study has no problems; list them like problems = [\"cec2013\"]",
        ),
        (
            "problems = [4]",
            "line 1: problems must be text in quotes, but here is a value of type integer",
        ),
        ("+buget = 1", "line 3: unknown key 'buget'; did you mean 'budget'?"),
        ("+runs = 0", "line 3: runs must be at least 1, not 0"),
        ("+runs = 1e9", "line 3: runs must be at most 100000, not 1000000000"),
        ("+runs = 2\nRuns = 3", "line 4: runs is given twice"),
        ("+budget = 2.5", "line 3: budget must be a whole number"),
        ("+budget = 10\nmilestones = [5, 11]", "line 4: milestones must be at most 10, not 11"),
        ("+accounting = 'strikt'", "line 3: unknown accounting 'strikt'; did you mean 'strict'?"),
        ("+seed = ", "line 3: "),
        (
            "+accounting = “strict”",
            "line 3: string values must be quoted, expected literal string (this line has a no-break space or a curly quote)",
        ),
        ("+[[custom]]\noptimizer = 'de'", "line 3: a custom algorithm needs a label"),
        (
            "+[[custom]]\nlabel = 'a'\noptimizer = 'jaed'",
            "line 5: unknown optimizer 'jaed'; did you mean 'jade'?",
        ),
        (
            "+[[custom]]\nlabel = 'a'\nalgorithm = 'de'\nruns = 3",
            "line 6: this key of the study must stand before",
        ),
        (
            "+[[custom]]\nlabel = 'a'\nalgorithm = 'de'\nsettings.scal = 1",
            "line 6: unknown setting 'scal'; did you mean 'scale'?",
        ),
        (
            "+[[custom]]\nlabel = 'a'\ngrouping = 'delta'\noptimizer = 'pso'",
            "line 3: a grouping that changes needs",
        ),
        ("+[[custom]]\nlabel = \"a\\nb\"\nalgorithm = 'de'", "line 3: a label must be one line"),
    ] {
        let error = Study::from_toml(&text.replacen('+', base, 1)).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn suites_dimensions_instances_and_custom_algorithms_are_expanded() {
    let text = "Problems = ['MICCC:F2', 'miccc']\ndimensions = [3, 100]\ninstances = [0, 2]\nalgorithms = ['b', 'DE']\n\
                runs = 1\nbudget = 3e2\nmilestones = [100]\naccounting = 'published'\n\
                [[custom]]\nlabel = 'a'\nislands = ['fixed:size=2', 'dg']\n\
                [[custom]]\nlabel = 'b'\nalgorithm = 'mlcc'\nsettings = { size = [2, 3], review = false }";
    let results = Scratch::with(&Study::from_toml(text).unwrap()).results();
    let problems: Vec<_> =
        results.problems().iter().map(|problem| problem.label.as_str()).collect();
    assert_eq!(
        (problems.len(), &problems[..4]),
        (32, &["miccc:f2:d3", "miccc:f2:d3:i2", "miccc:f2", "miccc:f2:i2"][..])
    );
    assert_eq!(results.problems()[0].milestones, [100, 300]);
    let algorithms: Vec<_> =
        results.algorithms().iter().map(|info| (info.label.as_str(), info.name.as_str())).collect();
    assert_eq!(
        algorithms,
        [("b", "mlcc"), ("de", "de"), ("a", "islands(fixed:size=2;dg)+cbcc2+sansde")]
    );
    assert_eq!(results.algorithms()[0].settings["size"], "2/3");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_edit_is_read_or_refused_at_a_line_of_the_file(at: prop::sample::Index, cut in 0..6usize, insert in "[\\[\\]'\"=,.{}\n a-f0-9é-]{0,3}") {
        let mut text = format!("{SMALL}[[custom]]\nlabel = 'x'\noptimizer = 'de'\nsettings = {{ phase = 2 }}\n");
        let at = at.index(text.len() - cut);
        text.replace_range(at..at + cut, &insert);
        if let Err(error) = Study::from_toml(&text) {
            prop_assert!(matches!(error, Error::File { line, .. } if line <= text.lines().count() + 1), "{}", error);
        }
    }
}

#[test]
fn distorted_runs_stand_beside_the_clean_ones() {
    let clean = "problems = 'classic:f1'\nalgorithms = 'random'\nruns = 1\nbudget = 1\n";
    let scratch = Scratch::with(&Study::from_toml(clean).unwrap());
    let text = format!("{clean}distortions = ['none', 'Offset', 'offset=1000000', 'digits=1']");
    scratch.run(&Study::from_toml(&text).unwrap());
    let results = scratch.results();
    let expected = [
        ("classic:f1", 1210.0),
        ("classic:f1:offset=1e6", 1_001_210.0),
        ("classic:f1:digits=1", 1e3),
    ];
    assert_eq!(results.problems().len(), expected.len());
    // The one evaluation is at the usual start.
    for (label, value) in expected {
        let run = &results.cell(label, "random").unwrap().runs[0];
        assert_eq!([run.best_value, run.score()].map(f64::round), [value, 1210.0], "{label}");
    }
    let error = Study::from_toml(&format!("{clean}distortions = 'noize'")).unwrap_err();
    assert_eq!(error.to_string(), "line 5: unknown distortion 'noize'; did you mean 'noise'?");
}

#[test]
fn the_suite_with_constraints_is_refused() {
    let study = Study::from_toml("problems = 'constrained'\nalgorithms = 'random'").unwrap();
    let scratch = Scratch::new();
    let error = study.run(&scratch.folder(), &lsgo_study::RunOptions::default()).unwrap_err();
    assert!(error.to_string().contains("infeasible"), "{error}");
}
