//! `auto` where an answer is more than a value.
//!
//! A descent that models each number of the answer comes first. Then hops look for better basins,
//! beside searches that need no derivatives: on each independent group at once, or else on the value
//! with a penalty.

mod course;
mod lane;
mod lanes;
mod report;
mod restarts;
mod schedule;
mod starts;

use lsgo_core::{Evaluator, Reason, Rng, Stop, Turn};
use lsgo_optim::vector::{Model, Sample, Step};

use self::course::Course;
use self::lanes::{Group, Lanes};
use self::report::Standing;
use self::schedule::{Arm, Schedule};
use super::Auto;
use crate::lagrangian::Lagrangian;

/// The first descent is alone for so many iterations unless it creeps, and in any case for so many
/// evaluations per variable, and so many more.
const HEAD_START: usize = 60;
const HEAD_START_EVALUATIONS: [u64; 2] = [2, 300];

/// The weight of a descent that leads the way, and of one that creeps or has many groups.
const DESCENT_WEIGHTS: [f64; 2] = [8.0, 1.0];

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
            let goes_on = match step {
                Step::Gained(_) => true,
                _ if run.model.is_solved(course.sample()) => false,
                _ => course.take_more_care(&mut run.model, run.evaluator, rng)?,
            };
            Ok((step, goes_on))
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
}
