//! The runs behind the pages.

use std::path::PathBuf;

use anyhow::Result;
use lsgo_bench::{Instance, ProblemId};
use lsgo_core::Accounting;
use lsgo_study::{Folder, Record, Results, Run, Study};

use crate::studies;

/// What `--quick` scales problems and budgets to.
const QUICK_DIMENSION: usize = 60;
const QUICK_BUDGET: u64 = 12_000;

pub struct Lab {
    root: PathBuf,
    runs: usize,
    is_quick: bool,
}

/// The conditions that the runs of one folder share.
#[derive(Clone, Copy)]
pub enum Conditions {
    Published,
    Strict,
    /// Published accounting, with so many times the suite's budget.
    BudgetTimes(u64),
}

/// The runs of one folder, by the papers' names for the problems.
pub struct Data<'a> {
    lab: &'a Lab,
    folder: Folder,
    results: Results,
}

/// The functions of `suite` with these `numbers`.
pub fn functions(suite: &str, numbers: impl IntoIterator<Item = u32>) -> Result<Vec<ProblemId>> {
    Ok(numbers
        .into_iter()
        .map(|number| format!("{suite}:f{number}").parse())
        .collect::<Result<_, _>>()?)
}

impl Lab {
    pub fn new(root: PathBuf, runs: usize, is_quick: bool) -> Self {
        Self { root, runs, is_quick }
    }

    pub fn description(&self) -> String {
        let runs = self.runs;
        match self.is_quick {
            true => format!(
                "A quick check with {runs} short runs on small problems: these figures mean nothing."
            ),
            false => format!(
                "Our figures are from {runs} full-budget runs for each cell, and the published ones from 25."
            ),
        }
    }

    pub fn instance(&self, id: ProblemId) -> Instance {
        Instance::new(id).with_dimension(if self.is_quick {
            QUICK_DIMENSION
        } else {
            id.dimension()
        })
    }

    /// Does the runs that are missing, and loads all that were ever done under these `conditions`.
    pub fn run(
        &self,
        conditions: Conditions,
        problems: &[ProblemId],
        algorithms: &[&str],
    ) -> Result<Data<'_>> {
        let (name, accounting, factor) = match conditions {
            Conditions::Published => ("published".to_owned(), Accounting::Published, 1),
            Conditions::Strict => ("strict".to_owned(), Accounting::Strict, 1),
            Conditions::BudgetTimes(factor) => {
                (format!("budget-times-{factor}"), Accounting::Published, factor)
            }
        };
        let budget = if self.is_quick { QUICK_BUDGET } else { Instance::new(problems[0]).budget() };
        let study = Study::default().runs(self.runs).accounting(accounting);
        let study = if self.is_quick || factor > 1 { study.budget(factor * budget) } else { study };
        let study = problems.iter().map(|&id| self.instance(id)).fold(study, Study::instance);
        let study = algorithms.iter().copied().try_fold(study, Study::algorithm)?;

        let folder = Folder::new(self.root.join(&name));
        let results = studies::run(&study, &folder, &format!("{name}: {}", algorithms.join(", ")))?;
        Ok(Data { lab: self, results, folder })
    }
}

impl Data<'_> {
    pub fn lab(&self) -> &Lab {
        self.lab
    }

    fn label(&self, id: ProblemId) -> String {
        if self.lab.is_quick { format!("{id}:d{QUICK_DIMENSION}") } else { id.to_string() }
    }

    /// As many runs as were asked for, even if the folder has more.
    pub fn runs(&self, id: ProblemId, algorithm: &str) -> &[Run] {
        let runs = self.results.cell(&self.label(id), algorithm).map_or(&[][..], |cell| &cell.runs);
        &runs[..runs.partition_point(|run| run.number < self.lab.runs)]
    }

    pub fn records(&self, id: ProblemId, algorithm: &str) -> Vec<Record> {
        let record =
            |run: &Run| self.folder.record(&self.label(id), algorithm, run.number).ok().flatten();
        self.runs(id, algorithm).iter().filter_map(record).collect()
    }
}
