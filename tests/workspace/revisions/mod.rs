//! Seeded results change only together with a revision. `docs/architecture.md` says how to renew
//! the pins.

mod fingerprint;
mod pins;

use std::fs;

use lsgo_cc::Algorithm;
use lsgo_cc::catalog::{ALGORITHMS, Composition, GROUPINGS, OPTIMIZERS, SCHEDULERS};
use lsgo_core::InputError;

use self::fingerprint::{Machine, Rounding, fingerprint};
use self::pins::{Pin, Pins};

const PINS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/workspace/revisions/pins.txt");
const RENEW: &str = "LSGO_RENEW_PINS";

/// An algorithm, after its name in the pins.
type Subject = (String, Box<dyn Algorithm>);

/// Each algorithm, each part among fixed partners, and the code that joins the parts.
fn subjects() -> Result<Vec<Subject>, InputError> {
    let partners = || Composition::default().grouping("ideal")?.scheduler("round-robin");
    let mut subjects = Vec::new();
    for name in ALGORITHMS.entries().iter().map(|entry| entry.name()) {
        subjects.push((format!("algorithm:{name}"), ALGORITHMS.get(name)?));
    }
    let mut parts = Vec::new();
    for name in GROUPINGS.entries().iter().map(|entry| entry.name()) {
        parts.push((format!("grouping:{name}"), partners()?.grouping(name)?));
    }
    for name in SCHEDULERS.entries().iter().map(|entry| entry.name()) {
        parts.push((format!("scheduler:{name}"), partners()?.scheduler(name)?));
    }
    for name in OPTIMIZERS.entries().iter().map(|entry| entry.name()) {
        parts.push((format!("optimizer:{name}"), partners()?.optimizer(name)?));
    }
    for (subject, composition) in parts {
        let (_, mut algorithm) = composition.build()?;
        // Short phases let a short run go through many cycles.
        algorithm.set("phase", "3")?;
        subjects.push((subject, algorithm));
    }
    let islands = Composition::default().island("ideal")?.island("fixed")?;
    subjects.push(("loop:cooperative".to_owned(), partners()?.build()?.1));
    subjects.push(("loop:islands".to_owned(), islands.build()?.1));
    Ok(subjects)
}

#[test]
fn seeded_results_change_only_with_a_revision() {
    let pin = |(subject, algorithm): Subject| Pin {
        subject,
        revision: algorithm.revision(),
        coarse: fingerprint(&*algorithm, Rounding::Coarse),
        exact: fingerprint(&*algorithm, Rounding::None),
    };
    let found =
        Pins { machine: Machine::this(), pins: subjects().unwrap().into_iter().map(pin).collect() };
    let pinned = Pins::parse(&fs::read_to_string(PINS).unwrap());
    let unannounced = pinned.unannounced_changes(&found);
    assert!(
        unannounced.is_empty(),
        "The seeded results of these have changed: {unannounced:?}. If that is meant, raise their \
         revisions in crates/lsgo-cc/src/catalog, and then run this test with {RENEW}=1."
    );
    if std::env::var_os(RENEW).is_some() {
        fs::write(PINS, found.to_string()).unwrap();
    } else {
        assert!(
            pinned.revisions() == found.revisions(),
            "The catalog has other entries or revisions than the pins. Run this test with {RENEW}=1."
        );
    }
}
