//! The parts besides the methods that can be switched off, to measure what each is worth.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mechanism {
    Noise,
    Grid,
    Retries,
    Duels,
    Lens,
    Structure,
    Tiles,
}

const NAMES: [(Mechanism, &str); 7] = [
    (Mechanism::Noise, "noise"),
    (Mechanism::Grid, "grid"),
    (Mechanism::Retries, "retries"),
    (Mechanism::Duels, "duels"),
    (Mechanism::Lens, "lens"),
    (Mechanism::Structure, "structure"),
    (Mechanism::Tiles, "tiles"),
];

/// Those that are in use: by default all.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mechanisms {
    is_off: [bool; NAMES.len()],
}

impl Mechanisms {
    pub(super) fn has(self, mechanism: Mechanism) -> bool {
        !self.is_off[mechanism as usize]
    }

    pub(super) fn names(self) -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().filter(move |&(mechanism, _)| self.has(mechanism)).map(|(_, name)| name)
    }

    pub(super) fn switch_off(&mut self, name: &str) {
        for (mechanism, _) in NAMES.into_iter().filter(|&(_, known)| known == name) {
            self.is_off[mechanism as usize] = true;
        }
    }
}
