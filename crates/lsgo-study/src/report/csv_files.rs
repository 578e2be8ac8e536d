//! The CSV files of a report. Numbers have the digits to read back exactly.

use std::io::{self, Write};
use std::path::Path;

use super::analysis::{Analysis, Entrant, ProblemAnalysis};
use super::tables::{at_milestones, statistics};
use crate::text::spreadsheet;
use crate::{Error, Run, write_atomically};

struct Sheet<'a>(csv::Writer<&'a mut dyn Write>);

impl Sheet<'_> {
    fn row(&mut self, fields: impl IntoIterator<Item = impl AsRef<[u8]>>) -> io::Result<()> {
        Ok(self.0.write_record(fields)?)
    }

    /// Calls `rows` for each algorithm on each problem, with their two labels.
    fn each_cell(
        &mut self,
        analysis: &Analysis<'_>,
        rows: impl Fn(&mut Self, [String; 2], &ProblemAnalysis<'_>, &Entrant<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        for problem in &analysis.problems {
            for entrant in &problem.entrants {
                rows(
                    self,
                    [&problem.info.label, &entrant.info.label].map(|label| spreadsheet(label)),
                    problem,
                    entrant,
                )?;
            }
        }
        Ok(())
    }
}

/// A number that does not exist is an empty field.
fn number(value: f64) -> String {
    if value.is_nan() { String::new() } else { format!("{value:?}") }
}

type Rows = fn(&mut Sheet<'_>, &Analysis<'_>) -> io::Result<()>;

pub(super) fn write_all(analysis: &Analysis<'_>, directory: &Path) -> Result<(), Error> {
    let files: [(&str, &str, Rows); 6] = [
        (
            "summary",
            "problem,algorithm,runs,best,median,worst,mean,std,failed,missing,published_mean",
            summary,
        ),
        ("runs", "problem,algorithm,run,seed,best_value,error,evaluations,objective_calls", runs),
        ("comparisons", "problem,first,second,p_value,p_holm,result", comparisons),
        ("milestones", "problem,algorithm,evaluations,runs,best,median,worst,mean,std", milestones),
        ("ranking", "algorithm,mean_rank,wins,ties,losses,among_best", ranking),
        // IOHanalyzer's upload form expects the columns in this order.
        ("curves", "evaluations,value,problem,algorithm,dimension,run", curves),
    ];
    files.into_iter().try_for_each(|(name, titles, rows)| {
        write_atomically(&directory.join(format!("{name}.csv")), |out| {
            let mut sheet = Sheet(csv::Writer::from_writer(out));
            sheet.row(titles.split(','))?;
            rows(&mut sheet, analysis)?;
            sheet.0.flush()
        })
    })
}

fn summary(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    sheet.each_cell(analysis, |sheet, labels, _, Entrant { summary, cell, published, .. }| {
        let gaps = [cell.failed.len(), cell.missing().len()].map(|count| count.to_string());
        let published = number(published.map_or(f64::NAN, |figure| figure.value));
        let figures =
            [summary.count.to_string()].into_iter().chain(statistics(summary).map(number));
        sheet.row(labels.into_iter().chain(figures).chain(gaps).chain([published]))
    })
}

fn runs(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    sheet.each_cell(analysis, |sheet, labels, _, entrant| {
        entrant.cell.runs.iter().try_for_each(|run| {
            let values = [run.best_value, run.error.unwrap_or(f64::NAN)].map(number);
            let [identity, counts] =
                [[run.number as u64, run.seed], [run.evaluations, run.objective_calls]]
                    .map(|pair| pair.map(|n| n.to_string()));
            sheet.row([&labels, &identity, &values, &counts].into_iter().flatten())
        })
    })
}

fn comparisons(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    for problem in &analysis.problems {
        for pair in &problem.comparisons {
            let [first, second] =
                [pair.first, pair.second].map(|at| spreadsheet(&problem.entrants[at].info.label));
            let result = ["win", "tie", "loss"][pair.result()].to_owned();
            sheet.row([
                spreadsheet(&problem.info.label),
                first,
                second,
                number(pair.test.p_value),
                number(pair.corrected),
                result,
            ])?;
        }
    }
    Ok(())
}

fn milestones(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    sheet.each_cell(analysis, |sheet, labels, problem, entrant| {
        at_milestones(problem, entrant).into_iter().try_for_each(|(milestone, summary)| {
            let counts = [milestone.to_string(), summary.count.to_string()];
            sheet.row(labels.iter().chain(&counts).chain(&statistics(&summary).map(number)))
        })
    })
}

fn ranking(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    analysis.ranking.iter().try_for_each(|standing| {
        let counts =
            standing.record.into_iter().chain([standing.best_on]).map(|count| count.to_string());
        sheet.row(
            [spreadsheet(&standing.info.label), number(standing.mean_rank)]
                .into_iter()
                .chain(counts),
        )
    })
}

/// All runs of a cell have their rows at the same evaluations. IOHanalyzer makes a column of each
/// run, and takes a run to have ended at the first gap in it.
fn curves(sheet: &mut Sheet<'_>, analysis: &Analysis<'_>) -> io::Result<()> {
    sheet.each_cell(analysis, |sheet, labels, problem, entrant| {
        let runs = &entrant.cell.runs;
        let grid = common_grid(runs);
        for (index, run) in runs.iter().enumerate() {
            let rest = [problem.info.dimension, run.number].map(|n| n.to_string());
            for (evaluations, scores) in &grid {
                let figures = [evaluations.to_string(), number(scores[index])];
                sheet.row([&figures, &labels, &rest].into_iter().flatten())?;
            }
        }
        Ok(())
    })
}

/// The score of each run at the end, and wherever that of some run has changed. Histories are noted
/// at the same evaluations in all runs, so the longest has them all; one that has ended keeps its last.
fn common_grid(runs: &[Run]) -> Vec<(u64, Vec<f64>)> {
    let places = runs.iter().map(|run| &run.history.evaluations).max_by_key(|places| places.last());
    let places = places.map_or(&[][..], Vec::as_slice);
    let mut before = vec![f64::INFINITY; runs.len()];
    let mut grid = Vec::new();
    for &evaluations in places {
        let score = |Run { history, .. }: &Run| {
            history.position_at(evaluations).map_or(f64::INFINITY, |at| history.scores[at])
        };
        let scores: Vec<_> = runs.iter().map(score).collect();
        if scores != before || places.last() == Some(&evaluations) {
            before.clone_from(&scores);
            grid.push((evaluations, scores));
        }
    }
    grid
}
