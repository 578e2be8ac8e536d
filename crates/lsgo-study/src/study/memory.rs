//! What the runs of a study need of memory, before any of them starts.

use std::collections::{BTreeMap, BTreeSet};

use lsgo_cc::memory_need;
use lsgo_core::memory::{require_memory, runs_that_fit};
use lsgo_core::{InputError, Options};

use super::{Shard, Study};
use crate::{Error, Folder};

impl Study {
    /// Refuses a run of `shard` that breaks a limit on sizes, on whatever machine it is done.
    pub(super) fn check_sizes(&self, folder: &Folder, shard: Shard) -> Result<(), Error> {
        self.greatest_need(folder, shard, |_| Ok(())).map(drop)
    }

    /// How many runs of `shard` fit in this process at once. One that does not fit alone is refused.
    pub(super) fn runs_at_once(&self, folder: &Folder, shard: Shard) -> Result<usize, Error> {
        self.greatest_need(folder, shard, require_memory).map(runs_that_fit)
    }

    /// The most bytes that a run needs, if `admit` takes them all. Those in the `folder` need none.
    fn greatest_need(
        &self,
        folder: &Folder,
        shard: Shard,
        admit: impl Fn(u64) -> Result<(), InputError>,
    ) -> Result<u64, Error> {
        let manifest = self.manifest()?;
        let mut open = BTreeMap::<usize, BTreeSet<usize>>::new();
        for job in self.jobs(&manifest, shard) {
            let is_known = open.get(&job.problem).is_some_and(|set| set.contains(&job.algorithm));
            if !is_known && !job.path(folder).exists() {
                open.entry(job.problem).or_default().insert(job.algorithm);
            }
        }
        let mut greatest = 0;
        for (problem, algorithms) in open {
            let options = Options::new(manifest.problems[problem].budget);
            let (label, source) = &self.problems[problem];
            self.with_problem(source, |problem| {
                for (info, algorithm) in algorithms.iter().map(|&index| &self.algorithms[index]) {
                    let refused = |cause| Error::TooLarge {
                        problem: label.clone(),
                        algorithm: info.label.clone(),
                        cause: Box::new(cause),
                    };
                    let bytes = memory_need(problem, &**algorithm, &options).map_err(refused)?;
                    admit(bytes).map_err(refused)?;
                    greatest = greatest.max(bytes);
                }
                Ok::<(), Error>(())
            })??;
        }
        Ok(greatest)
    }
}
