//! A new optimizer: a (1 + 1) evolution strategy with the one-fifth success rule.
#![expect(clippy::print_stdout, reason = "an example reports its result")]

use lsgo_cc::{Bounds, Cbcc1, Cooperative, FnProblem, Options, RunError, solve};
use lsgo_core::{Configurable, Optimizer, Rng, Stop, Subspace};
use lsgo_grouping::Differential;

#[derive(Debug, Clone)]
struct OnePlusOne {
    /// The deviation of a step, as a share of the box. Each group learns its own.
    step: f64,
}

impl Configurable for OnePlusOne {}

impl Optimizer for OnePlusOne {
    /// The parent is the context, which is always up to date.
    fn begin_phase(&mut self, _: &mut Subspace<'_>, _: &mut Rng) -> Result<(), Stop> {
        Ok(())
    }

    fn step(&mut self, space: &mut Subspace<'_>, rng: &mut Rng) -> Result<(), Stop> {
        let limits = space.bounds().lower().iter().zip(space.bounds().upper());
        let mutate = |(x, (&low, &high))| rng.normal(x, self.step * (high - low)).clamp(low, high);
        let child: Vec<f64> = space.incumbent().zip(limits).map(mutate).collect();
        let parent_value = space.context().value();
        // A better child enters the context by itself.
        let succeeded = space.evaluate_one(&child)? < parent_value;
        self.step *= if succeeded { 1.5 } else { 1.5f64.powf(-0.25) };
        Ok(())
    }
}

fn main() -> Result<(), RunError> {
    let objective =
        |x: &[f64]| x.chunks(2).map(|p| (p[0] - p[1]).powi(2) + (p[0] - 1.0).powi(2)).sum();
    let problem = FnProblem::new(Bounds::uniform(40, -5.0, 5.0)?, objective);
    let algorithm =
        Cooperative::new(Differential::default(), Cbcc1::default(), OnePlusOne { step: 0.2 });
    let outcome = solve(&problem, &algorithm, &Options::new(20_000).seed(1))?;

    println!("best value {:e}", outcome.best_value);
    assert!(outcome.best_value < 1e-9);
    Ok(())
}
