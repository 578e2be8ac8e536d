//! Several revisions of one algorithm in a folder: which of them a study goes on with, and what
//! each is called.

use std::cmp::Reverse;

use super::{AlgorithmInfo, Folder, Manifest, Record, Stored};
use crate::Error;

impl Manifest {
    /// Every revision of the algorithm with this `label`.
    pub(crate) fn revisions(&self, label: &str) -> impl Iterator<Item = &AlgorithmInfo> {
        self.algorithms.iter().filter(move |known| known.label == label)
    }

    /// Whether there is a higher revision under the same label. Plans then apply to that one.
    pub(crate) fn is_superseded(&self, algorithm: &AlgorithmInfo) -> bool {
        self.revisions(&algorithm.label).any(|other| other.revision > algorithm.revision)
    }

    /// Its label in results and reports, where the highest revision keeps the plain one.
    pub(crate) fn shown_label(&self, algorithm: &AlgorithmInfo) -> String {
        if !self.is_superseded(algorithm) {
            return algorithm.label.clone();
        }
        let mut label = format!("{} (revision {})", algorithm.label, algorithm.revision);
        // The user may have given another algorithm just this label.
        while self.revisions(&label).next().is_some() {
            label.push('*');
        }
        label
    }
}

impl Folder {
    /// Decides for each algorithm in `wanted` which runs it stands for in a folder that has the
    /// manifest `stored`. Those of another revision serve if they are complete. Otherwise the
    /// wanted revision gets all its runs, in a place of its own.
    pub(super) fn choose_revisions(
        &self,
        stored: &Manifest,
        wanted: &mut Manifest,
    ) -> Result<(), Error> {
        let choose = |algorithm: &AlgorithmInfo| {
            let mut known: Vec<_> = stored.revisions(&algorithm.label).collect();
            if let Some(same) = known.iter().find(|known| known.revision == algorithm.revision) {
                return Ok(AlgorithmInfo { is_added: same.is_added, ..algorithm.clone() });
            }
            known.sort_by_key(|other| Reverse(other.revision));
            for &other in &known {
                let is_alike =
                    other.name == algorithm.name && other.has_settings_of(algorithm).is_ok();
                if is_alike && self.has_all_runs(other, wanted)? {
                    return Ok(other.clone());
                }
            }
            Ok(AlgorithmInfo { is_added: !known.is_empty(), ..algorithm.clone() })
        };
        wanted.algorithms = wanted.algorithms.iter().map(choose).collect::<Result<_, Error>>()?;
        Ok(())
    }

    /// It looks at the whole study, so that all shards decide alike.
    fn has_all_runs(&self, algorithm: &AlgorithmInfo, wanted: &Manifest) -> Result<bool, Error> {
        let runs = wanted.plans.iter().map(|plan| plan.runs).max().unwrap_or(0);
        for problem in &wanted.problems {
            for run in 0..runs {
                let path = self.record_path(&problem.label, algorithm, run);
                match self.read_record(&path)? {
                    Stored::Whole(Record { failure: None, algorithm: found, .. })
                        if found.revision == algorithm.revision => {}
                    _ => return Ok(false),
                }
            }
        }
        Ok(true)
    }
}
