//! CBCC3 (Omidvar, Kazimipour, Li and Yao, 2016).

use lsgo_core::{Stop, index_of_min};

use crate::{Cycle, Scheduler};

/// CBCC3: a group's contribution is its latest gain above 0. The leader gets phases for as long as it
/// leads and gains. The first cycle, and later ones by chance, begin with a phase for every group.
#[derive(Debug, Clone)]
pub struct Cbcc3 {
    exploration: f64,
    /// Negated, so that the leader has the lowest.
    contributions: Vec<f64>,
}

impl Default for Cbcc3 {
    /// Exploring with probability 0.05.
    fn default() -> Self {
        Self { exploration: 0.05, contributions: Vec::new() }
    }
}

lsgo_core::settings!(Cbcc3 {
    /// The probability that a cycle begins with a phase for every group.
    with_exploration(exploration: f64) in 0.0..=1.0;
});

impl Cbcc3 {
    /// Tells whether the phase gained.
    fn optimize(&mut self, group: usize, cycle: &mut Cycle<'_, '_>) -> Result<bool, Stop> {
        let gain = cycle.optimize(group)?;
        if gain > 0.0 {
            self.contributions[group] = -gain;
        }
        Ok(gain > 0.0)
    }
}

impl Scheduler for Cbcc3 {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        if self.contributions.len() != cycle.groups() || cycle.rng().chance(self.exploration) {
            self.contributions.resize(cycle.groups(), 0.0);
            (0..cycle.groups()).try_for_each(|group| self.optimize(group, cycle).map(drop))?;
        }
        let leader = index_of_min(&self.contributions);
        while self.optimize(leader, cycle)? && index_of_min(&self.contributions) == leader {}
        Ok(())
    }
}
