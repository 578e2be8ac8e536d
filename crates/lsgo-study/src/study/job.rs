//! One run of a study.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

use lsgo_cc::solve;
use lsgo_core::{Options, Rng, RunError};

use super::Study;
use crate::store::{Manifest, Stored};
use crate::{Error, Folder, Record};

/// Seeds have at most 15 digits, which spreadsheets keep.
const SEED_BITS: u32 = 48;

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) study: &'a Study,
    pub(super) manifest: &'a Manifest,
    pub(super) problem: usize,
    pub(super) algorithm: usize,
    pub(super) run: usize,
}

impl Job<'_> {
    fn labels(&self) -> (&str, &str) {
        (
            &self.manifest.problems[self.problem].label,
            &self.manifest.algorithms[self.algorithm].label,
        )
    }

    pub(super) fn budget(&self) -> u64 {
        self.manifest.problems[self.problem].budget
    }

    pub(super) fn path(&self, folder: &Folder) -> PathBuf {
        let problem = &self.manifest.problems[self.problem].label;
        folder.record_path(problem, &self.manifest.algorithms[self.algorithm], self.run)
    }

    /// Whether a run of another revision serves for this one. Such a job must never be performed.
    pub(super) fn is_of_other_revision(&self) -> bool {
        let (present, _) = &self.study.algorithms[self.algorithm];
        self.manifest.algorithms[self.algorithm].revision != present.revision
    }

    /// What the folder has of this run. A record from other settings is an error.
    pub(super) fn look_up(&self, folder: &Folder) -> Result<Stored<Record>, Error> {
        let (path, stored) = (self.path(folder), folder.read_record(&self.path(folder))?);
        if let Stored::Whole(record) = &stored {
            let agreement = Manifest::of_run(record).agrees_with(self.manifest);
            agreement.map_err(|difference| Error::Conflict { path, difference })?;
        }
        Ok(stored)
    }

    fn seed(&self) -> u64 {
        let (problem, algorithm) = self.labels();
        Rng::derive_seed(self.study.seed, &format!("{problem}\n{algorithm}\n{}", self.run))
            >> (64 - SEED_BITS)
    }

    /// Does the run, with the options that `watch` adds. A failure is part of the record.
    pub(super) fn perform(&self, watch: impl FnOnce(Options) -> Options) -> Result<Record, Error> {
        let (study, info) = (self.study, &self.manifest.problems[self.problem]);
        let (_, algorithm) = &study.algorithms[self.algorithm];
        let options = Options::new(info.budget).seed(self.seed()).accounting(study.accounting);
        let source = &study.problems[self.problem].1;
        let options = source.start()?.into_iter().fold(options, Options::start);
        let options = watch(options.milestones(info.milestones.iter().copied()));
        let blank = Record::new(
            self.manifest.setup.clone(),
            info.clone(),
            self.manifest.algorithms[self.algorithm].clone(),
            self.run,
            self.seed(),
        );
        study.with_problem(source, |problem| {
            match catch_unwind(AssertUnwindSafe(|| solve(problem, &**algorithm, &options))) {
                Ok(Ok(outcome)) => blank.with_outcome(outcome, problem.structure()),
                Ok(Err(RunError::Failed { cause, so_far, .. })) => Record {
                    failure: Some(cause.to_string()),
                    ..blank.with_outcome(*so_far, problem.structure())
                },
                Ok(Err(error)) => Record { failure: Some(error.to_string()), ..blank },
                Err(_) => Record { failure: Some("the algorithm panicked".to_owned()), ..blank },
            }
        })
    }
}
