//! Whether a paper's main claim holds in our runs.

use lsgo_bench::ProblemId;
use lsgo_study::Table;
use lsgo_study::stats::RankSum;

use super::lab::Data;
use super::measure::sample;
use super::page::{Page, function_name};

/// Errors below this mean solved, and rank nothing.
const SOLVED: f64 = 1e-8;

/// That one algorithm ends lower than its rivals.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub champion: &'a str,
    pub rivals: &'a [&'a str],
    /// The part of the value that is compared; empty for the whole.
    pub part: &'a str,
    /// The two-sided level of the rank-sum test.
    pub level: f64,
}

impl<'a> Claim<'a> {
    pub fn new(champion: &'a str, rivals: &'a [&'a str]) -> Self {
        Self { champion, rivals, part: "", level: 0.05 }
    }

    /// Wins, ties and losses over all pairs of a problem and a rival. The rivals' runs may come from
    /// other `data`, the second.
    pub fn record(&self, data: [&Data<'_>; 2], problems: &[ProblemId]) -> [usize; 3] {
        let of = |data, problem, algorithm| -> Vec<f64> {
            sample(data, problem, algorithm, self.part)
                .into_iter()
                .map(|value| value.max(SOLVED))
                .collect()
        };
        let mut record = [0; 3];
        for (&problem, rival) in problems
            .iter()
            .flat_map(|problem| self.rivals.iter().map(move |rival| (problem, rival)))
        {
            let test =
                RankSum::new(&of(data[0], problem, self.champion), &of(data[1], problem, rival));
            record[(1 - test.outcome(self.level)) as usize] += 1;
        }
        record
    }
}

/// A table of claims under different conditions.
pub struct Verdicts(Table);

impl Verdicts {
    pub fn new() -> Self {
        Self(Table::new(
            &["comparison", "conditions", "functions"],
            ["wins", "ties", "losses", "verdict"],
        ))
    }

    pub fn add(
        &mut self,
        claim: Claim<'_>,
        conditions: &str,
        data: [&Data<'_>; 2],
        problems: &[ProblemId],
    ) {
        let record = claim.record(data, problems);
        let verdict = match record[0].cmp(&record[2]) {
            std::cmp::Ordering::Greater => "ahead",
            std::cmp::Ordering::Equal => "level",
            std::cmp::Ordering::Less => "behind",
        };
        let names = |run: &[ProblemId]| match run {
            [first, .., last] => format!("{}–{}", function_name(*first), function_name(*last)),
            _ => function_name(run[0]),
        };
        let functions: Vec<_> =
            problems.chunk_by(|a, b| a.number() + 1 == b.number()).map(names).collect();
        let comparison =
            format!("{} against {} {}", claim.champion, claim.rivals.join(", "), claim.part);
        let labels = [
            comparison.trim().replace(" nonseparable", ", non-separable part"),
            conditions.to_owned(),
            functions.join(", "),
        ];
        self.0.push(
            labels
                .into_iter()
                .chain(record.map(|count| count.to_string()))
                .chain([verdict.to_owned()]),
        );
    }

    /// The claim on `all` problems, and on a `subset` of them under both accountings.
    pub fn add_both(
        &mut self,
        claim: Claim<'_>,
        [published, strict]: [&Data<'_>; 2],
        all: &[ProblemId],
        subset: &[ProblemId],
    ) {
        self.add(claim, "published", [published; 2], all);
        if subset != all {
            self.add(claim, "published", [published; 2], subset);
        }
        self.add(claim, "strict", [strict; 2], subset);
    }

    pub fn write(&self, page: &mut Page, claim: &str) {
        let method = "Each pair of a function and a rival gets a rank-sum test, with errors below 1e-8 counted as equal.";
        page.section("The main claim", &format!("{claim} {method}"));
        page.table(&self.0);
    }
}
