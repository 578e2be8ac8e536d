//! Equal turns.

use lsgo_core::{Configurable, Stop};

use crate::{Cycle, Scheduler};

/// One phase for each group, in order.
#[derive(Debug, Clone, Copy, Default)]
pub struct RoundRobin;

impl Configurable for RoundRobin {}

impl Scheduler for RoundRobin {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        (0..cycle.groups()).try_for_each(|group| cycle.optimize(group).map(drop))
    }
}
