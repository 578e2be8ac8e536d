//! What a reader must know of the revisions in a report.

use lsgo_cc::catalog::revision_of;

use crate::{AlgorithmInfo, Results};

impl Results {
    /// A sentence for each algorithm whose runs are of another revision than those under its plain
    /// label, or than the one in this version's catalog.
    pub fn revision_notes(&self) -> Vec<String> {
        let note = |AlgorithmInfo { label, name, revision, .. }: &AlgorithmInfo| {
            if let Some(plain) = self.superseded.get(label) {
                return Some(format!(
                    "The runs of revision {revision} of {plain} stand apart as {label}, because \
                     the algorithm has changed since."
                ));
            }
            let present = revision_of(name).filter(|present| present != revision)?;
            Some(format!(
                "The runs of {label} are of revision {revision}. This version of lsgo has revision \
                 {present}, which gives other results."
            ))
        };
        self.algorithms().iter().filter_map(note).collect()
    }
}
