//! Differential grouping's order of tests, which other pair tests share.

use lsgo_core::{Evaluator, Partition, Stop};

use crate::grouping::with_fixed_variables;

/// What the probes say about two variables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Interacting,
    Independent,
    /// A value was not finite.
    Unknown,
}

impl Verdict {
    /// From a second difference, which vanishes where two variables add up independently.
    pub(crate) fn of(difference: f64, threshold: f64) -> Self {
        match difference.abs() {
            size if !size.is_finite() => Self::Unknown,
            size if size > threshold => Self::Interacting,
            _ => Self::Independent,
        }
    }
}

/// Takes the first unassigned variable, has `test` judge it against each of the others, removes it
/// with its partners, and repeats. There is no transitive closure.
///
/// A variable is undecided if the run stops before its pass ends, or if none of its tests was
/// conclusive.
pub(crate) fn group_in_passes(
    evaluator: &mut Evaluator<'_>,
    mut test: impl FnMut(&mut Evaluator<'_>, usize, &[usize]) -> Result<Vec<Verdict>, Stop>,
) -> Result<Partition, Stop> {
    let mut unassigned = evaluator.bounds().free_variables();
    let mut was_judged = vec![unassigned.len() == 1; evaluator.bounds().dimension()];
    let mut groups = Vec::new();
    while let Some((&first, others)) = unassigned.split_first() {
        let Ok(verdicts) = test(evaluator, first, others) else { break };
        let mut group = vec![first];
        let mut rest = Vec::with_capacity(others.len());
        for (&other, verdict) in others.iter().zip(verdicts) {
            if verdict == Verdict::Interacting { &mut group } else { &mut rest }.push(other);
            if verdict != Verdict::Unknown {
                (was_judged[first], was_judged[other]) = (true, true);
            }
        }
        groups.extend(was_judged[first].then_some(group));
        unassigned = rest;
    }
    with_fixed_variables(evaluator, groups)
}
