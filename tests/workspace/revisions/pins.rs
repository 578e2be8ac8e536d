//! The file of pins, and what counts as a change.

use std::fmt;

use super::fingerprint::Machine;

/// The subjects that compute with `faer`.
const WITH_MATRICES: [&str; 8] = [
    "algorithm:auto",
    "algorithm:cc-rdg3",
    "algorithm:cma-es",
    "algorithm:lbfgs",
    "algorithm:shade-ils",
    "grouping:auto",
    "optimizer:cma-es",
    "optimizer:lbfgs",
];

const HEADING: &str =
    "# Written by the test beside it: subject, revision, coarse and exact fingerprint.";

pub(super) struct Pin {
    pub(super) subject: String,
    pub(super) revision: u32,
    /// It holds on every machine.
    pub(super) coarse: String,
    /// It holds on machines that round like the one that made it.
    pub(super) exact: String,
}

pub(super) struct Pins {
    pub(super) machine: Machine,
    pub(super) pins: Vec<Pin>,
}

impl Pins {
    pub(super) fn parse(text: &str) -> Self {
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let mut rows = lines.map(|line| line.split_whitespace().map(str::to_owned).collect());
        let [_, libm, kernels] = Vec::try_into(rows.next().unwrap()).unwrap();
        let pin = |row: Vec<String>| {
            let [subject, revision, coarse, exact] = row.try_into().unwrap();
            Pin { subject, revision: revision.parse().unwrap(), coarse, exact }
        };
        Self { machine: Machine { libm, kernels }, pins: rows.map(pin).collect() }
    }

    pub(super) fn revisions(&self) -> Vec<(&str, u32)> {
        self.pins.iter().map(|pin| (pin.subject.as_str(), pin.revision)).collect()
    }

    /// The subjects in `found` whose results differ without a higher revision, or whose revision fell.
    pub(super) fn unannounced_changes<'a>(&self, found: &'a Self) -> Vec<&'a str> {
        let rounds_alike = |subject: &str| match WITH_MATRICES.contains(&subject) {
            true => self.machine == found.machine,
            false => self.machine.libm == found.machine.libm,
        };
        let is_unannounced = |new: &&Pin| {
            self.pins.iter().filter(|old| old.subject == new.subject).any(|old| {
                let differs = old.coarse != new.coarse
                    || (old.exact != new.exact && rounds_alike(&new.subject));
                new.revision < old.revision || (new.revision == old.revision && differs)
            })
        };
        found.pins.iter().filter(is_unannounced).map(|pin| pin.subject.as_str()).collect()
    }
}

impl fmt::Display for Pins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}\nmachine {} {}", self.machine.libm, self.machine.kernels)?;
        for Pin { subject, revision, coarse, exact } in &self.pins {
            writeln!(f, "{subject:24} {revision} {coarse} {exact}")?;
        }
        Ok(())
    }
}

#[test]
fn a_change_needs_a_higher_revision_wherever_it_can_be_told_from_round_off() {
    let pins = |machine: &str, pin: &str| {
        Pins::parse(&format!("machine {machine}\nalgorithm:auto {pin}\nalgorithm:de {pin}"))
    };
    for (machine, pin, changes) in [
        ("glibc avx2", "2 a b", 0),
        ("glibc avx2", "3 x y", 0),
        ("glibc avx2", "1 a b", 2),
        ("glibc avx2", "2 a y", 2),
        ("glibc avx512", "2 a y", 1),
        ("musl avx2", "2 a y", 0),
        ("musl aarch64", "2 x y", 2),
    ] {
        let found = pins(machine, pin);
        let pinned = pins("glibc avx2", "2 a b");
        assert_eq!(pinned.unannounced_changes(&found).len(), changes, "{machine}: {pin}");
    }
}
