//! The revisions of compositions, which follow from those of their parts.

use lsgo_core::Configurable;

use super::{ALGORITHMS, Catalog, GROUPINGS, OPTIMIZERS, SCHEDULERS};

/// The revisions of the code that joins the parts: the cooperative loop, and that of islands.
const COOPERATIVE: u32 = 1;
const ISLANDS: u32 = 1;

/// The present revision of an algorithm, by its name in the catalog or by the name that
/// [`Composition::build`](super::Composition::build) gave it.
pub fn revision_of(name: &str) -> Option<u32> {
    let parts = split_before(name, &SCHEDULERS)
        .and_then(|(grouping, rest)| Some((grouping, split_before(rest, &OPTIMIZERS)?)));
    match parts {
        Some((grouping, (scheduler, optimizer))) => {
            Some(of_composition(grouping, scheduler, optimizer))
        }
        None => ALGORITHMS.revision(name),
    }
}

/// Splits at the first `+` that a name in the `catalog` follows. Settings may hold others.
fn split_before<'a, T: ?Sized + Configurable>(
    text: &'a str,
    catalog: &Catalog<T>,
) -> Option<(&'a str, &'a str)> {
    let is_named = |rest: &str| rest.split('+').next().and_then(|name| catalog.revision(name));
    let mut splits = text.match_indices('+').map(|(at, _)| (&text[..at], &text[at + 1..]));
    splits.find(|(_, rest)| is_named(rest).is_some())
}

/// 1, plus every rise of a part. Revisions never fall, so no sum comes twice for the same parts.
pub(super) fn of_composition(grouping: &str, scheduler: &str, optimizer: &str) -> u32 {
    let islands = grouping.strip_prefix("islands(").and_then(|list| list.strip_suffix(')'));
    let groupings = islands.unwrap_or(grouping).split(';').map(|name| GROUPINGS.revision(name));
    let others = [
        SCHEDULERS.revision(scheduler),
        OPTIMIZERS.revision(optimizer),
        Some(COOPERATIVE),
        islands.map(|_| ISLANDS),
    ];
    groupings.chain(others).flatten().fold(1, |sum, revision| sum + revision - 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalog::Composition;
    use crate::{Algorithm, Auto};

    #[test]
    fn an_algorithm_has_the_revision_of_its_entry() {
        for entry in ALGORITHMS.entries() {
            assert_eq!(ALGORITHMS.get(entry.name()).unwrap().revision(), entry.revision());
            assert_eq!(revision_of(entry.name()), Some(entry.revision()));
        }
        assert_eq!(revision_of("lbfgs:memory=1e+1"), revision_of("lbfgs"));
        assert_eq!(revision_of("auto"), Some(Auto::default().revision()));
        assert_eq!([revision_of(""), revision_of("gone")], [None; 2]);
    }

    #[test]
    fn the_name_of_a_composition_tells_its_revision() {
        let own = |revision: u32| revision - 1;
        for optimizer in OPTIMIZERS.entries() {
            let composition = Composition::default().island("dg:epsilon=1e+1").unwrap();
            let composition = composition.island("AUTO").unwrap().optimizer(optimizer.name());
            let (name, algorithm) = composition.unwrap().build().unwrap();
            let parts = [
                GROUPINGS.revision("dg"),
                GROUPINGS.revision("auto"),
                SCHEDULERS.revision("cbcc2"),
            ];
            let rises = parts.map(Option::unwrap).map(own).iter().sum::<u32>()
                + own(optimizer.revision())
                + own(ISLANDS);
            assert_eq!(algorithm.revision(), COOPERATIVE + rises);
            assert_eq!(revision_of(&name), Some(algorithm.revision()), "{name}");
        }
    }
}
