//! The entries of a run's trace, in the objective's own units.

use lsgo_core::{Reason, Turn};

use super::Objective;

impl Objective<'_, '_> {
    /// For a turn that begins now on some `variables`, or on all.
    pub(in crate::auto) fn begin_entry(
        &self,
        method: &'static str,
        reason: Reason,
        variables: Option<&[usize]>,
    ) -> Turn {
        Turn::new(method, reason, variables.unwrap_or(&self.all), self.evaluations())
    }

    /// Adds the `entry` to the trace, when its turn has ended with this `gain` through the lens.
    pub(in crate::auto) fn end_entry(&mut self, mut entry: Turn, gain: f64) -> Turn {
        let lens = &self.calls.lens;
        entry.gain = match lens.is_straight() {
            true => lens.undo(gain),
            false => lsgo_core::gain(lens.undo(self.value() + gain), lens.undo(self.value())),
        };
        entry.evaluations = self.evaluations() - entry.start;
        entry.noise = self.raw_noise();
        if entry.evaluations > 0 {
            self.findings().add_turn(entry);
        }
        entry
    }
}
