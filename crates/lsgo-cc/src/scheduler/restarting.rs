//! The optimization stage of CCVIL (Chen, Weise, Yang and Tang, 2010).

use lsgo_core::Stop;

use crate::{Cycle, Scheduler};

/// One phase for each group that still gains, and restarts with larger populations.
///
/// When all groups have stalled, the populations restart. When a whole cycle changes the value too
/// little, the context restarts too. A single group gets one phase to the end of the run.
#[derive(Debug, Clone)]
pub struct Restarting {
    failures: usize,
    least_change: f64,
    growth: usize,
    /// The phases in a row in which each group has gained nothing.
    streaks: Vec<usize>,
    previous_value: Option<f64>,
}

impl Default for Restarting {
    /// The settings of the authors' program: 6 failures, a change of 1 %, and threefold growth.
    fn default() -> Self {
        Self {
            failures: 6,
            least_change: 0.01,
            growth: 3,
            streaks: Vec::new(),
            previous_value: None,
        }
    }
}

lsgo_core::settings!(Restarting {
    /// The phases in a row without a gain after which a group is skipped.
    with_failures(failures: usize) in 1..;
    /// The relative change of the value from cycle to cycle below which everything restarts.
    with_least_change(least_change: f64) in 0.0..;
    /// The factor by which a restart enlarges the populations.
    with_growth(growth: usize) in 1..;
});

impl Scheduler for Restarting {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        if cycle.groups() == 1 {
            return cycle.optimize_for(0, usize::MAX).map(drop);
        }
        self.streaks.resize(cycle.groups(), 0);
        if self.streaks.iter().all(|&streak| streak >= self.failures) {
            self.streaks.fill(0);
            cycle.restart(self.growth)?;
        }
        for (group, streak) in self.streaks.iter_mut().enumerate() {
            if *streak < self.failures {
                *streak = if cycle.optimize(group)? > 0.0 { 0 } else { *streak + 1 };
            }
        }
        let value = cycle.value();
        let change = self.previous_value.replace(value).map(|previous| (previous - value).abs());
        if change.is_some_and(|change| change < self.least_change * value.abs()) {
            self.streaks.fill(0);
            cycle.restart(self.growth)?;
            cycle.scatter_context();
        }
        Ok(())
    }
}
