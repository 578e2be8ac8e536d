//! The restarts of a run: hops, lanes, sweeps, and rounds on the value.

use lsgo_core::{Reason, Rng, Stop};
use lsgo_optim::vector::{Sample, Step};

use super::course::Course;
use super::lanes::{self, Lanes};
use super::report::Standing;
use super::schedule::{Arm, Verdict};
use super::{Run, starts};
use crate::auto::opening;

/// The first weight of hops and sweeps, and those of the strategy: beside a descent that has converged,
/// and where that is stuck or slow, or the groups are independent.
const HOP_WEIGHT: f64 = 2.0;
const STRATEGY_WEIGHTS: [f64; 2] = [0.3, 3.0];

/// A hop ends after so many times the iterations of the first descent, but not before so many.
const HOP_LENGTH: usize = 3;
const SHORTEST_HOP: usize = 50;

/// The strategy's first turn is taken to cost so many evaluations per variable, of at least so many.
const STRATEGY_COST: u64 = 40;
const STRATEGY_VARIABLES: usize = 20;

/// A turn of the lanes lasts so many evaluations, or one for every so many of the run if that is more.
const LANE_TURN: u64 = 200;
const SPENT_PER_LANE_TURN: u64 = 8;

/// A sweep gives each color so many evaluations, if there are so many variables for each.
const COLOR_TURN: u64 = 200;
const VARIABLES_PER_COLOR: usize = 5;

impl Run<'_, '_> {
    /// After the head start, which has come to this `end`.
    pub(super) fn open_restarts(&mut self, end: Step) -> Result<(), Stop> {
        self.lay_out_lanes()?;
        let n = self.model.space.dimension();
        let is_connected = !self.has_many_groups();
        if is_connected {
            self.schedule.set_weight(Arm::Hop, HOP_WEIGHT);
        }
        let is_slow = self.leader.as_ref().is_some_and(|course| !course.is_creeping());
        let is_needed = end == Step::Stuck
            || self.evaluator.violation() > 0.0
            || is_slow
            || self.lanes.is_some();
        self.schedule.set_weight(Arm::Strategy, STRATEGY_WEIGHTS[usize::from(is_needed)]);
        if self.lanes.is_none() {
            self.schedule.charge(Arm::Strategy, STRATEGY_COST * n.max(STRATEGY_VARIABLES) as u64);
        }
        let has_few_colors = (1..=n / VARIABLES_PER_COLOR).contains(&self.model.colors().len());
        if is_connected && has_few_colors && self.model.space.constraints.count() == 0 {
            self.schedule.set_weight(Arm::Sweep, HOP_WEIGHT);
        }
        Ok(())
    }

    fn best_sample(&mut self) -> Result<Option<Sample>, Stop> {
        let Some(x) = self.evaluator.best().map(|(point, _)| self.model.space.restrict(point))
        else {
            return Ok(None);
        };
        starts::at(x, &mut self.model, self.evaluator)
    }

    /// Gives each independent group a lane, unless they have one. Constraints tie all groups together.
    fn lay_out_lanes(&mut self) -> Result<(), Stop> {
        let pattern = self.model.pattern().filter(|pattern| pattern.constraints.is_empty());
        let groups =
            pattern.map_or(Vec::new(), |pattern| lanes::groups(&pattern, &self.model.space.free));
        if self.lanes.as_ref().is_some_and(|lanes| lanes.groups == groups) {
            return Ok(());
        }
        let best = if groups.len() > 1 { self.best_sample()? } else { None };
        let best = best.filter(|best| best.value.is_finite());
        self.lanes = best.map(|best| Lanes::new(groups, &best, &self.model, &self.auto.methods));
        Ok(())
    }

    pub(super) fn hop(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        let verdict = self.traced("hop", Reason::Restart, |run| run.hop_untraced(rng))?;
        self.schedule.judge(Arm::Hop, verdict);
        Ok(())
    }

    /// A descent from elsewhere, until it leads or cannot catch up.
    fn hop_untraced(&mut self, rng: &mut Rng) -> Result<Verdict, Stop> {
        let best = Standing::of(self.evaluator);
        let anchor = opening::anchor(self.evaluator);
        let from = self.evaluator.best().map_or(&anchor[..], |(point, _)| point);
        let x = starts::hop_from(from, &self.model, rng);
        let Some(start) = starts::at(x, &mut self.model, self.evaluator)? else {
            return Ok(Verdict::Failure);
        };
        let mut course = Course::new(&self.model, start);
        loop {
            let step = course.iterate(&mut self.model, self.evaluator, rng)?;
            if Standing::of(self.evaluator).beats(best) {
                self.lead(course);
                return Ok(Verdict::Success);
            }
            let gap = course.sample().value - best.value;
            let is_hopeless = match best.violation {
                0.0 => course.outlook() < gap.max(best.tie()) || course.is_stranded(),
                _ => course.is_creeping(),
            };
            let is_overdue =
                course.iterations >= SHORTEST_HOP.max(HOP_LENGTH * self.first_iterations);
            if is_hopeless || is_overdue || !matches!(step, Step::Gained(_)) {
                let is_elsewhere = best.violation == 0.0 && gap.abs() > best.tie();
                return Ok(if is_elsewhere { Verdict::Elsewhere } else { Verdict::Failure });
            }
        }
    }

    /// Gives an `arm` that needs no derivatives its `turn`, and descends from what that finds.
    pub(super) fn explore(
        &mut self,
        arm: Arm,
        turn: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut before = Standing::of(self.evaluator);
        let start = self.evaluator.evaluations();
        turn(self)?;
        // A success must beat what the leader would have gained meanwhile.
        let leader = self.leader.as_ref().filter(|course| course.descent.penalty() == 0.0);
        let rate = leader.filter(|_| !self.has_many_groups()).map_or(0.0, Course::rate);
        before.value -= rate * (self.evaluator.evaluations() - start) as f64;
        let is_success = Standing::of(self.evaluator).beats(before);
        self.schedule.judge(arm, if is_success { Verdict::Success } else { Verdict::Failure });
        if is_success && let Some(best) = self.best_sample()? {
            self.lead_from(best);
        }
        Ok(())
    }

    pub(super) fn play_strategy(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        self.lay_out_lanes()?;
        let Some(mut lanes) = self.lanes.take() else {
            self.lagrangian.follow_best(self.evaluator);
            return self.lagrangian.play_round(self.evaluator, rng);
        };
        let length = LANE_TURN.max(self.evaluator.evaluations() / SPENT_PER_LANE_TURN);
        self.traced("lanes", Reason::Restart, |run| {
            lanes.run(length, &run.auto.methods, &mut run.model, run.evaluator, rng)
        })?;
        self.lanes = Some(lanes);
        Ok(())
    }

    pub(super) fn sweep(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        for groups in lanes::groups_by_color(&self.model) {
            let Some(best) = self.best_sample()? else { break };
            let mut lanes = Lanes::new(groups, &best, &self.model, &self.auto.methods);
            lanes.run(COLOR_TURN, &self.auto.methods, &mut self.model, self.evaluator, rng)?;
        }
        Ok(())
    }
}
