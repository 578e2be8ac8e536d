//! SHADE with iterative local search (Molina, LaTorre and Herrera, 2018).

use lsgo_core::memory::{Need, Workload};
use lsgo_core::{Context, Evaluator, InputError, Optimizer, Rng, Stage, Stop, Subspace, gain};
use lsgo_optim::{Jade, Lbfgs, MtsLs1, run_evaluations};

use crate::Algorithm;
use crate::identity::identity;

/// The iterations in a row with too little gain after which the search restarts.
const MAX_FAILURES: usize = 3;

/// How far a restart moves a member, as a share of the box.
const SHAKE: f64 = 0.01;

/// SHADE-ILS: SHADE on all variables takes turns with a local search from the best point: MTS-LS1
/// or L-BFGS, whichever gained more, relative to the value, when it last ran.
///
/// An iteration that gains too little resets the local searches, and three in a row restart it all.
///
/// It deviates from its authors' program, so its results are not theirs. Above all, there is no
/// local search before SHADE's first turn, and an iteration has one local search, not two. And
/// [`Lbfgs`] does not end its turn once it has converged, but jumps to a random point.
/// `docs/algorithms.md` has the whole list.
#[derive(Debug, Clone)]
pub struct ShadeIls {
    turn: usize,
    least_gain: f64,
    shade: Jade,
}

impl Default for ShadeIls {
    /// Turns of 25,000 evaluations, and a least gain of 5 %.
    fn default() -> Self {
        Self { turn: 25_000, least_gain: 0.05, shade: Jade::shade() }
    }
}

lsgo_core::settings!(ShadeIls {
    /// The evaluations in a turn of SHADE, and of a local search.
    with_turn(turn: usize) in 1..;
    /// The share of the value that an iteration must gain.
    with_least_gain(least_gain: f64) in 0.0..;
} parts { shade });

fn local_searches() -> Result<[Box<dyn Optimizer>; 2], InputError> {
    Ok([MtsLs1::default().into(), Lbfgs::default().with_memory(10)?.into()])
}

fn relative_gain(before: f64, space: &Subspace<'_>) -> f64 {
    gain(before, space.context().value()) / before.abs().max(f64::MIN_POSITIVE)
}

impl ShadeIls {
    /// Searches until a restart is due, and returns a random member.
    fn search(&self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<Vec<f64>, Stop> {
        let (mut shade, turn) = (self.shade.clone(), self.turn as u64);
        let mut searches = local_searches().map_err(|error| space.refuse(error))?;
        let (mut gains, mut failures) = ([f64::INFINITY; 2], 0);
        while failures < MAX_FAILURES {
            let at_start = space.context().value();
            shade.begin_phase(space, rng)?;
            space.enter(Stage::Optimizing);
            shade.receive(&space.incumbent().collect::<Vec<_>>(), space.context().value(), rng);
            run_evaluations(&mut shade, turn, |_| false, space, rng)?;

            let (choice, before) = (usize::from(gains[1] > gains[0]), space.context().value());
            searches[choice].begin_phase(space, rng)?;
            run_evaluations(&mut *searches[choice], turn, |_| false, space, rng)?;
            gains[choice] = relative_gain(before, space);
            failures =
                if relative_gain(at_start, space) < self.least_gain { failures + 1 } else { 0 };
            if failures > 0 {
                (searches, gains[1 - choice]) =
                    (local_searches().map_err(|error| space.refuse(error))?, f64::INFINITY);
            }
        }
        Ok(shade
            .population()
            .map(|members| members.member(rng.below(members.size())).to_vec())
            .unwrap_or_default())
    }
}

impl Algorithm for ShadeIls {
    fn name(&self) -> String {
        identity("shade-ils", &[], self.clone())
    }

    fn run(&self, evaluator: &mut Evaluator<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let (variables, mut context) = (
            evaluator.bounds().free_variables(),
            Context::new(evaluator.bounds().center(), f64::INFINITY),
        );
        evaluator.enter(Stage::Initializing);
        let mut space = evaluator.subspace(&variables, &mut context)?;
        let mut point: Vec<f64> = space.incumbent().collect();
        loop {
            let value = space.evaluate_one(&point)?;
            space.adopt(point, value);
            point = self.search(&mut space, rng)?;
            for (x, (&lower, &upper)) in
                point.iter_mut().zip(space.bounds().lower().iter().zip(space.bounds().upper()))
            {
                *x = (*x + SHAKE * (2.0 * rng.uniform() - 1.0) * (upper - lower))
                    .clamp(lower, upper);
            }
        }
    }

    fn memory_need(&self, workload: &Workload<'_>) -> Result<Need, InputError> {
        self.shade.memory_need(workload.free_variables, workload.evaluations.saturating_sub(1))
    }
}
