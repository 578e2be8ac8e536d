//! `auto` where an answer is more than a value.
//!
//! A descent that models each number of the answer comes first. Then hops look for better basins,
//! beside searches that need no derivatives: on each independent group at once, or else on the value
//! with a penalty.

mod course;
mod lane;
mod lanes;
mod report;
mod schedule;
mod starts;

use lsgo_core::{Evaluator, Reason, Rng, Stop, Turn};
use lsgo_optim::vector::{Model, Sample, Step};

use self::course::Course;
use self::lanes::{Group, Lanes};
use self::report::Standing;
use self::schedule::{Arm, Schedule, Verdict};
use super::Auto;
use crate::lagrangian::Lagrangian;

/// The first descent is alone for so many iterations unless it creeps, and in any case for so many
/// evaluations per variable, and so many more.
const HEAD_START: usize = 60;
const HEAD_START_EVALUATIONS: [u64; 2] = [2, 300];

/// The weight of a descent that leads the way, and of one that creeps or has many groups.
const DESCENT_WEIGHTS: [f64; 2] = [8.0, 1.0];

/// The first weight of hops and sweeps, and those of the strategy: beside a descent that has converged, and where
/// that is stuck or slow, or the groups are independent.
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

pub(super) fn run(auto: &Auto, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
    let mut run = Run {
        model: Model::new(evaluator, &super::opening::anchor(evaluator)),
        lagrangian: Lagrangian::new(auto, evaluator),
        auto,
        evaluator,
        schedule: Schedule::default(),
        leader: None,
        lanes: None,
        first_iterations: 0,
    };
    let result = run.play(rng);
    report::conclude(&run.model, run.evaluator);
    result
}

struct Run<'a, 'p> {
    auto: &'a Auto,
    evaluator: &'a mut Evaluator<'p>,
    model: Model,
    schedule: Schedule,
    /// The descent from the best point, until it stops.
    leader: Option<Course>,
    lanes: Option<Lanes>,
    lagrangian: Lagrangian<'a>,
    first_iterations: usize,
}

impl Run<'_, '_> {
    fn play(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        let mut end = Step::Stuck;
        if let Some(start) = starts::first(&mut self.model, self.evaluator, rng)? {
            self.traced("noise", Reason::Measurement, |run| {
                run.model.measure_noise(&start, run.evaluator, rng)?;
                report::note_noise(&start, &run.model, run.evaluator);
                run.model.check_gradient(&start, run.evaluator, rng)
            })?;
            self.lead_from(start);
            while self.has_head_start() {
                let Some(step) = self.descend(rng)? else { return Ok(()) };
                end = step;
                self.first_iterations += 1;
            }
        }
        self.open_restarts(end)?;
        while let Some(arm) = self.schedule.next() {
            let before = self.evaluator.evaluations();
            match arm {
                Arm::Descent if self.descend(rng)?.is_none() => break,
                Arm::Descent => {}
                Arm::Hop => self.hop(rng)?,
                Arm::Strategy => self.explore(arm, |run| run.play_strategy(rng))?,
                Arm::Sweep => self.explore(arm, |run| {
                    run.traced("sweep", Reason::Restart, |run| run.sweep(rng))
                })?,
            }
            self.schedule.charge(arm, self.evaluator.evaluations() - before);
        }
        Ok(())
    }

    fn has_head_start(&self) -> bool {
        let Some(course) = &self.leader else { return false };
        let [per_variable, besides] = HEAD_START_EVALUATIONS;
        let evaluations = per_variable * self.model.space.dimension() as u64 + besides;
        self.evaluator.evaluations() < evaluations
            || (course.iterations < HEAD_START && !course.is_creeping())
    }

    /// Whether no group holds most of the variables. One step or one hop on all is then right for few of them.
    fn has_many_groups(&self) -> bool {
        let is_minor = |group: &Group| 2 * group.variables.len() <= self.model.space.dimension();
        self.lanes.as_ref().is_some_and(|lanes| lanes.groups.iter().all(is_minor))
    }

    /// Enters some `work` in the run's trace, also if the run ends in it.
    fn traced<T>(
        &mut self,
        method: &'static str,
        reason: Reason,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let before = Standing::of(self.evaluator);
        let turn = Turn::new(method, reason, &self.model.space.free, self.evaluator.evaluations());
        let result = work(self);
        report::enter(turn, before, self.evaluator);
        result
    }

    fn lead_from(&mut self, start: Sample) {
        self.lead(Course::new(&self.model, start));
    }

    /// A leader that is on its way to a lower value stays, although it may not yet be feasible.
    fn lead(&mut self, course: Course) {
        let is_ahead = |leader: &Course| {
            !leader.is_creeping() && leader.sample().value < course.sample().value
        };
        if self.leader.as_ref().is_some_and(is_ahead) {
            return;
        }
        self.leader = Some(course);
        self.schedule.set_weight(Arm::Descent, DESCENT_WEIGHTS[0]);
    }

    /// One iteration of the leader. None if no point can be better.
    fn descend(&mut self, rng: &mut Rng) -> Result<Option<Step>, Stop> {
        let Some(mut course) = self.leader.take() else { return Ok(Some(Step::Stuck)) };
        let (step, goes_on) = self.traced(course.descent.name(), Reason::Best, |run| {
            let step = course.iterate(&mut run.model, run.evaluator, rng)?;
            let has_gained = matches!(step, Step::Gained(_));
            let is_over = has_gained || run.model.is_solved(course.sample());
            Ok((
                step,
                has_gained
                    || (!is_over && course.take_more_care(&mut run.model, run.evaluator, rng)?),
            ))
        })?;
        if self.model.is_solved(course.sample()) {
            return Ok(None);
        }
        let weight = DESCENT_WEIGHTS[usize::from(course.is_creeping() || self.has_many_groups())];
        self.schedule.set_weight(Arm::Descent, if goes_on { weight } else { 0.0 });
        self.lagrangian.take_multipliers(course.descent.multipliers());
        if let Some(lanes) = &mut self.lanes {
            lanes.offer(course.sample(), self.model.space.form);
        }
        if !goes_on && step == Step::Converged {
            self.evaluator.findings().has_converged |=
                self.model.space.violation(course.sample()) == 0.0;
            report::remark_on_conflict(course.sample(), &self.model, self.evaluator);
        }
        self.leader = goes_on.then_some(course);
        Ok(Some(step))
    }

    /// After the head start, which has come to this `end`.
    fn open_restarts(&mut self, end: Step) -> Result<(), Stop> {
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

    fn hop(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        let verdict = self.traced("hop", Reason::Restart, |run| run.hop_untraced(rng))?;
        self.schedule.judge(Arm::Hop, verdict);
        Ok(())
    }

    /// A descent from elsewhere, until it leads or cannot catch up.
    fn hop_untraced(&mut self, rng: &mut Rng) -> Result<Verdict, Stop> {
        let best = Standing::of(self.evaluator);
        let anchor = super::opening::anchor(self.evaluator);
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
    fn explore(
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

    fn play_strategy(&mut self, rng: &mut Rng) -> Result<(), Stop> {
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

    fn sweep(&mut self, rng: &mut Rng) -> Result<(), Stop> {
        for groups in lanes::groups_by_color(&self.model) {
            let Some(best) = self.best_sample()? else { break };
            let mut lanes = Lanes::new(groups, &best, &self.model, &self.auto.methods);
            lanes.run(COLOR_TURN, &self.auto.methods, &mut self.model, self.evaluator, rng)?;
        }
        Ok(())
    }
}
