//! What a folder holds, and what it lacks.

use std::collections::{BTreeSet, HashMap};

use rayon::prelude::*;

use crate::stats::Summary;
use crate::store::{Manifest, Stored};
use crate::{AlgorithmInfo, Curve, Damage, Error, Folder, GroupingSummary, ProblemInfo, Record};

/// The runs of a study's folder, without their bulky parts: see [`Folder::record`] for those.
#[derive(Debug, Default)]
pub struct Results {
    pub(crate) manifest: Option<Manifest>,
    cells: HashMap<String, HashMap<String, Cell>>,
    damaged: Vec<Damage>,
    pub(crate) versions: BTreeSet<String>,
}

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
        match folder.read_manifest()? {
            Stored::Whole(manifest) => results.plan(manifest),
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
                    Stored::Whole(record) => results.add(record).err(),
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
        for cell in results.cells.values_mut().flat_map(HashMap::values_mut) {
            cell.runs.sort_by_key(|run| run.number);
            cell.failed.sort();
        }
        Ok(results)
    }

    fn cell_mut(&mut self, problem: &str, algorithm: &str) -> &mut Cell {
        self.cells.entry(problem.to_owned()).or_default().entry(algorithm.to_owned()).or_default()
    }

    fn plan(&mut self, manifest: Manifest) {
        for plan in &manifest.plans {
            for (problem, algorithm) in
                plan.problems.iter().flat_map(|p| plan.algorithms.iter().map(move |a| (p, a)))
            {
                let cell = self.cell_mut(problem, algorithm);
                cell.planned = cell.planned.max(plan.runs);
            }
        }
        self.manifest = Some(manifest);
    }

    fn add(&mut self, record: Record) -> Result<(), String> {
        let of_run = Manifest::of_run(&record);
        let merged = self.manifest.get_or_insert_with(|| of_run.clone()).merge(&of_run);
        merged
            .map_err(|difference| format!("it has other settings than the study: {difference}"))?;
        self.versions.insert(record.version.clone());
        let cell = self.cell_mut(&record.problem.label, &record.algorithm.label);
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
        self.manifest.as_ref().map_or(&[], |manifest| &manifest.algorithms)
    }

    /// The runs of an algorithm on a problem, if the folder has or plans any.
    pub fn cell(&self, problem: &str, algorithm: &str) -> Option<&Cell> {
        self.cells.get(problem)?.get(algorithm)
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
