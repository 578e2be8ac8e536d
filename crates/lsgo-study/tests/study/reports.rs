//! What a report's files hold.

use std::sync::atomic::{AtomicU64, Ordering};

use lsgo_bench::Instance;
use lsgo_cc::Algorithm;
use lsgo_core::{Bounds, Configurable, Evaluator, FnProblem, Partition, Rng, Stop};
use lsgo_study::plot::interaction_matrix;
use lsgo_study::stats::{RankSum, Summary};
use lsgo_study::{RunOptions, Study};

use crate::{Scratch, small};

fn rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

#[test]
fn the_csv_files_follow_from_the_runs() {
    let scratch = Scratch::with(&small(6));
    for (file, titles) in [
        ("summary.csv", "problem,algorithm,runs,best,median,worst,mean,std"),
        ("runs.csv", "problem,algorithm,run,seed,best_value,error,evaluations"),
        ("comparisons.csv", "problem,first,second,p_value"),
        ("curves.csv", "evaluations,value,problem,algorithm,dimension,run"),
    ] {
        assert!(scratch.report(file).starts_with(titles), "{file}");
    }
    let number = |field: &String| field.parse::<f64>().unwrap();
    let runs = rows(&scratch.report("runs.csv"));
    let errors = |problem: &str, algorithm: &str| -> Vec<f64> {
        runs.iter()
            .filter(|row| row[..2] == [problem, algorithm])
            .map(|row| number(&row[5]))
            .collect()
    };
    assert!(
        runs[12..].iter().all(|row| (number(&row[4]) + 450.0 - number(&row[5])).abs() < 1e-9),
        "errors have no bias"
    );
    let (summaries, milestones) =
        (rows(&scratch.report("summary.csv")), rows(&scratch.report("milestones.csv")));
    assert_eq!((summaries.len(), milestones.len()), (4, 12));
    for (row, milestones) in summaries.iter().zip(milestones.chunks(3)) {
        let Summary { best, median, worst, mean, deviation, .. } =
            Summary::of(&errors(&row[0], &row[1])).unwrap();
        assert_eq!(
            row[2..8].iter().map(number).collect::<Vec<_>>(),
            [6.0, best, median, worst, mean, deviation]
        );
        assert!(milestones[2][3..] == row[2..8] && number(&milestones[0][7]) > mean);
    }
    for row in rows(&scratch.report("comparisons.csv")) {
        assert_eq!(
            number(&row[3]),
            RankSum::new(&errors(&row[0], &row[1]), &errors(&row[0], &row[2])).p_value
        );
    }
    let curves = rows(&scratch.report("curves.csv"));
    let ends: Vec<_> = curves.iter().filter(|row| row[0] == "2000").map(|row| &row[1]).collect();
    assert_eq!(ends, runs.iter().map(|row| &row[5]).collect::<Vec<_>>());
}

/// Run after run, it ends earlier, and has no value for longer.
#[derive(Debug, Default)]
struct Uneven(AtomicU64);

impl Configurable for Uneven {}

impl Algorithm for Uneven {
    fn run(&self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<(), Stop> {
        let run = self.0.fetch_add(1, Ordering::Relaxed);
        for left in (0..1000 - 333 * run).rev() {
            let is_void = evaluator.evaluations() < 5 * run;
            evaluator.evaluate(&[if is_void { -1.0 } else { (left / 100) as f64 }])?;
        }
        Ok(())
    }
}

#[test]
fn all_curves_of_a_cell_have_their_rows_at_the_same_evaluations() {
    let line = FnProblem::new(Bounds::uniform(1, -1.0, 10.0).unwrap(), |x| x[0].sqrt());
    let study = Study::default().own_problem("root", line).own_algorithm("a", Uneven::default());
    let (scratch, options) = (Scratch::new(), RunOptions::default().threads(1));
    study.runs(3).budget(1000).run(&scratch.folder(), &options).unwrap();
    let curves = rows(&scratch.report("curves.csv"));
    let column = |run: &str, at: usize| -> Vec<&str> {
        curves.iter().filter(|row| row[5] == run).map(|row| row[at].as_str()).collect()
    };
    for (run, first) in [("0", "3.0"), ("1", "inf"), ("2", "inf")] {
        assert_eq!(column(run, 0), column("0", 0));
        assert_eq!((column(run, 1)[0], column(run, 1).pop()), (first, Some("0.0")));
    }
    assert_eq!(column("0", 0).pop(), Some("1000"));
    assert!(column("0", 0).len() < 25, "rows stand only where some run has improved");
}

fn on_a_line(runs: usize) -> Study {
    let problem = FnProblem::new(Bounds::uniform(3, -1.0, 1.0).unwrap(), |x| {
        x.iter().map(|x| (x.abs() - 1e-4).max(0.0)).sum()
    });
    let study = Study::default().own_problem("flat bottom", problem).budget(6000).runs(runs);
    ["random", "de", "sansde"].into_iter().try_fold(study, Study::algorithm).unwrap()
}

#[test]
fn only_the_significantly_best_are_bold() {
    let scratch = Scratch::with(&on_a_line(6));
    assert!(scratch.report("tables.md").contains(" | **0 ± 0** | **0 ± 0** |\n"));
    assert!(
        scratch.report("tables.tex").contains(r" & \textbf{0 $\pm$ 0} & \textbf{0 $\pm$ 0} \\")
    );
    assert_eq!(
        rows(&scratch.report("ranking.csv")),
        [
            ["de", "1.5", "1", "1", "0", "1"],
            ["sansde", "1.5", "1", "1", "0", "1"],
            ["random", "3.0", "0", "0", "2", "0"]
        ]
    );
    let few = Scratch::with(&on_a_line(2)).report("tables.md");
    assert!(!few.contains("**") && few.contains("With so few runs"));
}

#[test]
fn exact_zeros_are_drawn_on_a_logarithmic_axis() {
    let page = Scratch::with(&on_a_line(3)).report("report.html");
    assert!(
        page.contains("\"end\">0</text>") && page.contains(">1e-3</text>") && !page.contains("NaN")
    );
}

#[test]
fn an_empty_or_partial_folder_says_what_is_missing() {
    let scratch = Scratch::new();
    assert!(scratch.report("report.html").contains("This folder holds no study"));
    small(4).prepare(&scratch.folder(), &RunOptions::default()).unwrap();
    assert!(
        scratch.report("report.html").contains("Missing: runs 0–3 of random on cec2008:f1:d8.")
    );
    assert_eq!(scratch.report("summary.csv").lines().count(), 1);
    scratch.run(&small(1));
    assert!(scratch.report("tables.md").contains("12 runs of 16 are missing"));
}

#[test]
fn a_published_mean_stands_only_beside_comparable_runs() {
    let published = |budget, algorithm| {
        let study = Study::default()
            .instance(Instance::new("miccc:f2".parse().unwrap()))
            .runs(1)
            .budget(budget);
        rows(&Scratch::with(&study.algorithm(algorithm).unwrap()).report("summary.csv"))[0][10]
            .clone()
    };
    assert_eq!(published(1_500_000, "cc-4x25"), "1.08e-12");
    assert_eq!(published(1000, "cc-4x25") + &published(1_500_000, "cc-4x25:phase=9"), "");
}

#[test]
fn the_matrix_shows_missed_and_wrong_pairs() {
    let [found, truth] =
        [[(0, 1), (3, 4)], [(0, 1), (1, 2)]].map(|links| Partition::from_links(5, links).unwrap());
    let drawing = interaction_matrix("", &found, Some(&truth)).unwrap().to_string();
    let first_path = |color: &str| {
        drawing.lines().find(|line| line.contains(color)).unwrap().split(" d=").nth(1).unwrap()
    };
    assert_eq!(first_path("#0072B2"), "\"M0 0h2v1h-2zM0 1h2v1h-2z\"/>");
    assert_eq!(first_path("#F0E442"), "\"M2 0h1v1h-1zM2 1h1v1h-1zM0 2h3v1h-3z\"/>");
    assert_eq!(first_path("#D55E00"), "\"M3 3h2v1h-2zM3 4h2v1h-2z\"/>");
}

#[test]
fn the_page_of_a_run_draws_its_pattern() {
    use lsgo_core::{Bounds, Evaluator, FnProblem, Options, Pattern};

    let problem = FnProblem::new(Bounds::uniform(5, 0.0, 1.0).unwrap(), |x| x[0]);
    let mut outcome = Evaluator::run(&problem, &Options::new(1), |evaluator, _| {
        evaluator.evaluate(&[0.0; 5]).map(drop)
    })
    .unwrap();
    assert!(!lsgo_study::run_page("", &outcome).contains("as given"));
    outcome.findings.pattern = Some(Pattern::new(vec![vec![0]], vec![vec![1], vec![1, 2]], 2));
    let page = lsgo_study::run_page("", &outcome);
    for part in ["5 variables", "1 objective row<", "2 constraints<"] {
        assert!(page.contains(part), "{part}");
    }
}
