//! The parts that can be switched off, to measure what each is worth.

/// Those that are no [methods](super::Method).
pub(super) const MECHANISMS: [&str; 7] =
    ["noise", "grid", "retries", "duels", "lens", "structure", "tiles"];

/// The mechanisms that are in use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Parts {
    is_off: [bool; MECHANISMS.len()],
}

impl Parts {
    pub(super) fn has(self, name: &str) -> bool {
        !MECHANISMS.iter().zip(self.is_off).any(|(&known, is_off)| is_off && known == name)
    }

    pub(super) fn switch_off(&mut self, name: &str) {
        MECHANISMS
            .iter()
            .zip(&mut self.is_off)
            .for_each(|(&known, is_off)| *is_off |= known == name);
    }
}
