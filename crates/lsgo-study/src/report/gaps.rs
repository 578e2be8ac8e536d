//! What a reader must know is not in a report.

use std::fmt::Write;

use crate::Results;
use crate::text::counted;

impl Results {
    /// Sentences on the runs that are missing or failed, and on the files that were left out. There
    /// are none for a study that is complete.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        if self.manifest.is_none() {
            gaps.push(
                "This folder holds no study: study.json and all runs are missing.".to_owned(),
            );
        } else if self.manifest.as_ref().is_some_and(|manifest| manifest.plans.is_empty()) {
            gaps.push("Without study.json it is unknown which runs are missing.".to_owned());
        }
        let (mut failed, mut missing, mut missing_runs, mut planned) =
            (Vec::new(), Vec::new(), 0, 0);
        for (problem, algorithm) in self
            .problems()
            .iter()
            .flat_map(|p| self.algorithms().iter().map(move |a| (&p.label, &a.label)))
        {
            let Some(cell) = self.cell(problem, algorithm) else { continue };
            let describe = |(run, reason): &(usize, String)| {
                format!("Run {run} of {algorithm} on {problem} failed: {reason}")
            };
            failed.extend(cell.failed.iter().map(describe));
            let numbers = cell.missing();
            (missing_runs, planned) = (missing_runs + numbers.len(), planned + cell.planned);
            if !numbers.is_empty() {
                let noun = if numbers.len() == 1 { "run" } else { "runs" };
                missing.push(format!(
                    "Missing: {noun} {} of {algorithm} on {problem}.",
                    ranges(&numbers)
                ));
            }
        }
        if missing_runs > 0 {
            let verb = if missing_runs == 1 { "is" } else { "are" };
            gaps.push(format!(
                "{} of {planned} {verb} missing. The same lsgo study command does them.",
                counted(missing_runs, "run")
            ));
        }
        if !failed.is_empty() {
            gaps.push(format!(
                "{} failed. The statistics leave failed runs out.",
                counted(failed.len(), "run")
            ));
        }
        if self.versions.len() > 1 {
            let versions: Vec<_> = self.versions.iter().map(String::as_str).collect();
            gaps.push(format!(
                "The runs come from several versions of lsgo: {}.",
                versions.join(", ")
            ));
        }
        let left_out = self
            .damaged()
            .iter()
            .map(|file| format!("{} was left out: {}.", file.path.display(), file.reason));
        gaps.into_iter().chain(left_out).chain(failed).chain(missing).collect()
    }
}

/// `0–3, 7`, for increasing `numbers`.
fn ranges(numbers: &[usize]) -> String {
    let mut out = String::new();
    for run in numbers.chunk_by(|a, b| a + 1 == *b) {
        let separator = if out.is_empty() { "" } else { ", " };
        let _ = match run {
            [first, .., last] => write!(out, "{separator}{first}–{last}"),
            _ => write!(out, "{separator}{}", run[0]),
        };
    }
    out
}

#[test]
fn neighbors_become_a_range() {
    assert_eq!(ranges(&[0, 1, 2, 3, 7, 9, 10]), "0–3, 7, 9–10");
}
