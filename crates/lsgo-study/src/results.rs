//! What a folder holds, and what it lacks.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;

use crate::stats::Summary;
use crate::store::{Manifest, Stored};
use crate::{AlgorithmInfo, Curve, Damage, Error, Folder, GroupingSummary, ProblemInfo, Record};

/// The runs of a study's folder, without their bulky parts: see [`Folder::record`] for those.
///
/// Each revision of an algorithm counts as an algorithm of its own. The highest in the folder has
/// the plain label, and the others have labels such as `auto (revision 1)`.
#[derive(Debug, Default)]
pub struct Results {
    pub(crate) manifest: Option<Manifest>,
    /// Those of the manifest, under the labels that are shown.
    algorithms: Vec<AlgorithmInfo>,
    /// For each shown label of a superseded revision, the label that it was run under.
    pub(crate) superseded: HashMap<String, String>,
    /// By algorithm, and then by problem.
    cells: HashMap<String, HashMap<String, Cell>>,
    damaged: Vec<Damage>,
    pub(crate) versions: BTreeSet<String>,
}

/// Cells by the label and the revision of their algorithm, and then by their problem.
type ByRevision = HashMap<(String, u32), HashMap<String, Cell>>;

/// The runs of one algorithm on one problem.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Cell {
    /// Those that ended well, in order.
    pub runs: Vec<Run>,
    /// The numbers of those that failed, each with its reason.
    pub failed: Vec<(usize, String)>,
    /// How many the study asks for.
    pub planned: usize,
}

/// The figures of one run: see [`Record`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// Its number, from 0.
    pub number: usize,
    /// The seed that repeats it alone.
    pub seed: u64,
    /// The lowest value.
    pub best_value: f64,
    /// Its distance above the problem's minimum, if that is known.
    pub error: Option<f64>,
    /// The score at each of the problem's milestones. The last is the run's result.
    pub scores: Vec<f64>,
    /// The calls charged to the budget.
    pub evaluations: u64,
    /// All calls.
    pub objective_calls: u64,
    /// The wall-clock time.
    pub seconds: f64,
    /// The course of the run.
    pub history: Curve,
    /// The last groups, if the algorithm has any.
    pub grouping: Option<GroupingSummary>,
}

impl Run {
    fn new(record: Record) -> Self {
        let scores = record.problem.milestones.iter().map(|&at| record.score_at(at)).collect();
        let Record {
            run,
            seed,
            best_value,
            error,
            evaluations,
            objective_calls,
            seconds,
            history,
            grouping,
            ..
        } = record;
        Self {
            number: run,
            seed,
            best_value,
            error,
            scores,
            evaluations,
            objective_calls,
            seconds,
            history,
            grouping,
        }
    }

    /// The error where the minimum is known, and otherwise the value.
    pub fn score(&self) -> f64 {
        self.scores.last().copied().unwrap_or(f64::INFINITY)
    }
}

impl Cell {
    /// The result of each run that ended well.
    pub fn scores(&self) -> Vec<f64> {
        self.runs.iter().map(Run::score).collect()
    }

    /// The numbers of the planned runs that have neither ended well nor failed.
    pub fn missing(&self) -> Vec<usize> {
        let has_ended = |number: &usize| {
            self.runs.binary_search_by_key(number, |run| run.number).is_ok()
                || self.failed.binary_search_by_key(number, |failed| failed.0).is_ok()
        };
        (0..self.planned).filter(|number| !has_ended(number)).collect()
    }
}

impl Results {
    /// Reads `folder`, and changes nothing in it. It may be empty, partial or still being filled.
    pub fn load(folder: &Folder) -> Result<Self, Error> {
        if !folder.path().is_dir() {
            let reason = if folder.path().exists() {
                "is a file, not a study's folder"
            } else {
                "does not exist"
            };
            return Err(Error::Foreign {
                path: folder.path().to_owned(),
                reason: reason.to_owned(),
            });
        }
        let mut results = Self::default();
        let mut found = ByRevision::new();
        match folder.read_manifest()? {
            Stored::Whole(manifest) => results.manifest = Some(manifest),
            Stored::Damaged(reason) => {
                results.damaged.push(Damage { path: folder.manifest_path(), reason })
            }
            Stored::Missing => {}
        }
        // Whole records are large, so only a few are held at a time.
        for paths in folder.record_paths()?.chunks(64) {
            let records: Vec<_> =
                paths.par_iter().map(|path| folder.read_record(path)).collect::<Result<_, _>>()?;
            for (path, stored) in paths.iter().zip(records) {
                let fault = match stored {
                    Stored::Whole(record) => results.add(record, &mut found).err(),
                    Stored::Damaged(reason) => Some(reason),
                    Stored::Missing => None,
                };
                results.damaged.extend(fault.map(|reason| Damage { path: path.clone(), reason }));
            }
        }
        for damage in &mut results.damaged {
            damage.path =
                damage.path.strip_prefix(folder.path()).unwrap_or(&damage.path).to_owned();
        }
        results.label(found);
        for cell in results.cells.values_mut().flat_map(HashMap::values_mut) {
            cell.runs.sort_by_key(|run| run.number);
            cell.failed.sort();
        }
        Ok(results)
    }

    /// Puts the cells that were `found` under their shown labels, and adds what is planned.
    fn label(&mut self, mut found: ByRevision) {
        let Some(manifest) = &self.manifest else { return };
        for info in &manifest.algorithms {
            let cells = found.remove(&(info.label.clone(), info.revision));
            let label = manifest.shown_label(info);
            if manifest.is_superseded(info) {
                if cells.is_none() {
                    continue;
                }
                self.superseded.insert(label.clone(), info.label.clone());
            }
            self.cells.insert(label.clone(), cells.unwrap_or_default());
            self.algorithms.push(AlgorithmInfo { label, ..info.clone() });
        }
        for plan in &manifest.plans {
            for algorithm in &plan.algorithms {
                let cells = self.cells.entry(algorithm.clone()).or_default();
                for problem in &plan.problems {
                    let cell = cells.entry(problem.clone()).or_default();
                    cell.planned = cell.planned.max(plan.runs);
                }
            }
        }
    }

    fn add(&mut self, record: Record, found: &mut ByRevision) -> Result<(), String> {
        let of_run = Manifest::of_run(&record);
        let merged = self.manifest.get_or_insert_with(|| of_run.clone()).merge(&of_run);
        merged
            .map_err(|difference| format!("it has other settings than the study: {difference}"))?;
        self.versions.insert(record.version.clone());
        let cells = found.entry((record.algorithm.label.clone(), record.algorithm.revision));
        let cell = cells.or_default().entry(record.problem.label.clone()).or_default();
        match record.failure {
            Some(failure) => cell.failed.push((record.run, failure)),
            None => cell.runs.push(Run::new(record)),
        }
        Ok(())
    }

    /// The problems, in the order in which they were first named.
    pub fn problems(&self) -> &[ProblemInfo] {
        self.manifest.as_ref().map_or(&[], |manifest| &manifest.problems)
    }

    /// The algorithms, in the order in which they were first named.
    pub fn algorithms(&self) -> &[AlgorithmInfo] {
        &self.algorithms
    }

    /// The runs of an algorithm on a problem, if the folder has or plans any.
    pub fn cell(&self, problem: &str, algorithm: &str) -> Option<&Cell> {
        self.cells.get(algorithm)?.get(problem)
    }

    /// The summary of those that ended well, if there are any.
    pub fn summary(&self, problem: &str, algorithm: &str) -> Option<Summary> {
        Summary::of(&self.cell(problem, algorithm)?.scores())
    }

    /// The files that were left out, by their paths within the folder.
    pub fn damaged(&self) -> &[Damage] {
        &self.damaged
    }
}
