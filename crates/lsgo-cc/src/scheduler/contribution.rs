//! Contribution-based cooperative coevolution (Omidvar, Li and Yao, 2011).

use lsgo_core::{Configurable, Stop};

use crate::{Cycle, Scheduler};

/// CBCC1: one phase for each group, then one more for the group that has gained most so far.
#[derive(Debug, Clone, Default)]
pub struct Cbcc1(Contributions);

/// CBCC2: one phase for each group, then phases for the group that has gained most so far, until
/// one of them gains nothing.
#[derive(Debug, Clone, Default)]
pub struct Cbcc2(Contributions);

impl Configurable for Cbcc1 {}
impl Configurable for Cbcc2 {}

impl Scheduler for Cbcc1 {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        self.0.test_all(cycle)?;
        self.0.optimize_leader(cycle).map(drop)
    }
}

impl Scheduler for Cbcc2 {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        self.0.test_all(cycle)?;
        while self.0.optimize_leader(cycle)? > 0.0 {}
        Ok(())
    }
}

/// ΔF: the total gain of each group, which is never reset.
#[derive(Debug, Clone, Default)]
struct Contributions(Vec<f64>);

impl Contributions {
    fn test_all(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        self.0.resize(cycle.groups(), 0.0);
        for (group, total) in self.0.iter_mut().enumerate() {
            *total += cycle.optimize(group)?;
        }
        Ok(())
    }

    fn optimize_leader(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<f64, Stop> {
        let ahead = |leader: usize, group: usize| {
            if self.0[group] > self.0[leader] { group } else { leader }
        };
        let leader = (0..self.0.len()).fold(0, ahead);
        let gain = cycle.optimize(leader)?;
        self.0[leader] += gain;
        Ok(gain)
    }
}
