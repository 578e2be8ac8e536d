//! One round: a whole run of the algorithm on the objective plus a fixed penalty.

use std::sync::{Mutex, PoisonError};

use lsgo_core::ndarray::{ArrayView2, Axis, aview1};
use lsgo_core::{
    Bounds, Evaluator, Failure, Findings, ObjectiveError, Options, Partition, Problem, Rng,
    RunError, Stop,
};

use super::penalty::Penalty;
use crate::Algorithm;
use crate::auto::NOT_YET;

pub(crate) const LUCKY: &str = "the answers are noisy, so the result is the luckiest draw";

/// A point and its constraint values.
type Found = (Vec<f64>, Vec<f64>);

pub(super) struct Round<'a> {
    pub(super) algorithm: &'a dyn Algorithm,
    pub(super) bounds: &'a Bounds,
    pub(super) penalty: &'a Penalty,
    pub(super) start: Option<&'a [f64]>,
    pub(super) length: u64,
    /// The evaluations without progress that end it, if any do.
    pub(super) patience: Option<u64>,
}

impl Round<'_> {
    /// The point with the lowest penalized value, if any is finite.
    pub(super) fn play(
        &self,
        evaluator: &mut Evaluator<'_>,
        rng: &mut Rng,
    ) -> Result<Option<Found>, Stop> {
        let spent_before = evaluator.evaluations();
        let problem = Penalized {
            bounds: self.bounds,
            structure: evaluator.true_structure(),
            penalty: self.penalty,
            outer: Mutex::new(Outer {
                evaluator,
                stop: None,
                best: None,
                best_value: f64::INFINITY,
            }),
        };
        let options =
            self.start.into_iter().fold(Options::new(self.length).seed(0), Options::start);
        let options = self.patience.into_iter().fold(options, ending_without_progress);
        let result = Evaluator::run(&problem, &options, |inner, _| self.algorithm.run(inner, rng));
        let Outer { evaluator, stop, best, .. } =
            problem.outer.into_inner().unwrap_or_else(PoisonError::into_inner);
        let mut outcome = match result {
            Ok(outcome) => outcome,
            Err(
                RunError::Input(error) | RunError::Failed { cause: Failure::Refused(error), .. },
            ) => {
                return Err(evaluator.refuse(error));
            }
            Err(RunError::Failed { so_far, .. }) if stop.is_some() => *so_far,
            // The round has caught a panic of the user's callback, which is not ours to keep.
            Err(error) => std::panic::resume_unwind(Box::new(error.to_string())),
        };
        if outcome.estimate.is_some() {
            outcome.findings.remarks.push(LUCKY.to_owned());
        }
        add(evaluator.findings(), outcome.findings, spent_before);
        if outcome.evaluations == 0 {
            // An algorithm that does nothing would otherwise get rounds for ever.
            evaluator.evaluate(&evaluator.bounds().center())?;
        }
        stop.map_or(Ok(best), Err)
    }
}

/// Ends a round after so many evaluations in which it has not added a share to its gain, but not before
/// half of it has passed so. A population needs its time to overtake the start.
fn ending_without_progress(options: Options, patience: u64) -> Options {
    const PROGRESS: f64 = 1e-3;
    // The first value, and the value and the evaluations at the last progress.
    let marks = Mutex::new(None);
    options.stop_when(move |run| {
        let mut marks = marks.lock().unwrap_or_else(PoisonError::into_inner);
        let (first, value, then) =
            marks.get_or_insert((run.best_value, run.best_value, run.evaluations));
        if *value - run.best_value > PROGRESS * (*first - run.best_value) {
            *value = run.best_value;
            *then = run.evaluations;
        }
        *value < *first && run.evaluations - *then > patience.max(*then)
    })
}

/// The work of all rounds adds up. The groups are those of the latest round that found any.
fn add(total: &mut Findings, round: Findings, spent_before: u64) {
    total.grouping_evaluations += round.grouping_evaluations;
    total.failures += round.failures;
    total.noise = round.noise.or(total.noise);
    for mut turn in round.turns {
        turn.start += spent_before;
        total.add_turn(turn);
    }
    if round.partition.is_some() {
        (total.partition, total.efforts) = (round.partition, round.efforts);
    }
    for work in round.activities {
        total.add_work(&work.method, &work.purpose, work.evaluations, work.gain);
    }
    for remark in round.remarks {
        if !total.remarks.contains(&remark) {
            total.remarks.push(remark);
        }
    }
    if total.partition.is_some() {
        total.remarks.retain(|remark| remark != NOT_YET);
    }
}

/// The problem that the algorithm sees. It passes each batch on to the run's evaluator.
struct Penalized<'a, 'p> {
    bounds: &'a Bounds,
    structure: Option<&'p Partition>,
    penalty: &'a Penalty,
    outer: Mutex<Outer<'a, 'p>>,
}

struct Outer<'a, 'p> {
    evaluator: &'a mut Evaluator<'p>,
    stop: Option<Stop>,
    best: Option<Found>,
    best_value: f64,
}

impl Problem for Penalized<'_, '_> {
    fn bounds(&self) -> &Bounds {
        self.bounds
    }

    fn evaluate(&self, point: &[f64]) -> Result<f64, ObjectiveError> {
        let mut value = [0.0];
        self.evaluate_batch(aview1(point).insert_axis(Axis(0)), &mut value).map(|()| value[0])
    }

    fn evaluate_batch(
        &self,
        points: ArrayView2<'_, f64>,
        values: &mut [f64],
    ) -> Result<(), ObjectiveError> {
        let outer = &mut *self.outer.lock().unwrap_or_else(PoisonError::into_inner);
        let mut plain = Vec::new();
        let mut constraints = Vec::new();
        if let Err(stop) =
            outer.evaluator.evaluate_constrained(points, &mut plain, &mut constraints)
        {
            outer.stop = Some(stop);
            return Err(ObjectiveError::new(stop));
        }
        let count = outer.evaluator.constraints().count();
        for (row, value) in values.iter_mut().enumerate() {
            let constraints = &constraints[row * count..][..count];
            // −∞ at an infeasible point is no reason to stop.
            *value = Some(plain[row] + self.penalty.at(constraints))
                .filter(|value| value.is_finite())
                .unwrap_or(f64::INFINITY);
            if *value < outer.best_value {
                (outer.best, outer.best_value) =
                    (Some((points.row(row).to_vec(), constraints.to_vec())), *value);
            }
        }
        Ok(())
    }

    fn batch_size(&self) -> usize {
        usize::MAX
    }

    fn structure(&self) -> Option<&Partition> {
        self.structure
    }
}
