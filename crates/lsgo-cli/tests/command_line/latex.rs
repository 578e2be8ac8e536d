//! `tables.tex` under a real pdfLaTeX, which reports any box that leaves the page.

use std::process::Command;

use crate::studies::{Desk, LABEL};

/// Compiles the tables of a study of so many `problems`, whose algorithms have these `labels`.
fn compile(problems: &str, labels: &[String]) {
    let desk = Desk::new(1);
    let custom = |label: &String| {
        format!("[[custom]]\nlabel = {}\nalgorithm = 'random'\n", serde_json::json!(label))
    };
    let algorithms: String = labels.iter().map(custom).collect();
    desk.write("study.toml", format!("{problems}\nruns = 5\nbudget = 50\n{algorithms}"));
    desk.lsgo("study study.toml --out out");
    desk.lsgo("report out");
    for size in ["10pt", "11pt", "12pt"] {
        let body = r"\begin{document}\input{out/tables}\end{document}";
        desk.write("paper.tex", format!(r"\documentclass[{size}]{{article}}{body}"));
        let mut pdflatex = Command::new("pdflatex");
        pdflatex.args(["-interaction=batchmode", "paper"]).current_dir(&desk.0);
        let status = pdflatex.output().expect("pdflatex is installed").status;
        let log = std::fs::read(desk.0.path().join("paper.log")).unwrap();
        let log = String::from_utf8_lossy(&log);
        let is_fault = |line: &&str| {
            ["!", "Overfull", "Missing character"].iter().any(|start| line.starts_with(start))
        };
        let faults: Vec<_> = log.lines().filter(is_fault).take(10).collect();
        assert!(status.success() && faults.is_empty(), "{size}: {faults:#?}");
    }
}

#[test]
fn any_label_compiles_and_fits() {
    let usual = [LABEL, "(μ,λ)-ES", "Ångström ąę", "差分进化", "ДЭ 🚀", r"[1]*\par{~^`", "a--b,,c"];
    let long = ["W".repeat(200), "中".repeat(200), "long words ".repeat(18)];
    let labels: Vec<_> = usual.map(str::to_owned).into_iter().chain(long).collect();
    compile("problems = 'cec2010:f4'\ndimensions = 4", &labels);
}

#[test]
fn every_letter_and_sign_compiles_and_fits() {
    let blocks = [' '..='\u{45f}', '\u{1e00}'..='\u{22ff}', '\u{fb00}'..='\u{fb06}'];
    let characters: Vec<_> = blocks.into_iter().flatten().filter(|c| !c.is_control()).collect();
    let labels: Vec<_> = characters.chunks(40).map(String::from_iter).collect();
    compile("problems = 'cec2010:f4'\ndimensions = 4", &labels);
}

#[test]
fn any_number_of_algorithms_and_problems_fits() {
    let labels = |count| (0..count).map(|number| format!("cbcc-{number}")).collect::<Vec<_>>();
    compile("problems = 'cec2010:f4'\ndimensions = 4", &labels(50));
    compile("problems = 'cec2010'\ndimensions = [40, 60, 80]", &labels(5));
}
