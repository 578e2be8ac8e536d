//! A new scheduler: draw groups in proportion to their latest gains.
#![expect(clippy::print_stdout, reason = "an example reports its result")]

use lsgo_cc::{Bounds, Cooperative, Cycle, FnProblem, Options, RunError, Scheduler, solve};
use lsgo_core::{Configurable, Stop};
use lsgo_grouping::Fixed;
use lsgo_optim::Sansde;

#[derive(Debug, Clone)]
struct Roulette;

impl Configurable for Roulette {}

impl Scheduler for Roulette {
    fn cycle(&mut self, cycle: &mut Cycle<'_, '_>) -> Result<(), Stop> {
        let mut gains: Vec<f64> =
            (0..cycle.groups()).map(|group| cycle.optimize(group)).collect::<Result<_, _>>()?;
        for _ in 0..3 * cycle.groups() {
            let group = cycle.rng().weighted(&gains);
            gains[group] = cycle.optimize(group)?;
        }
        Ok(())
    }
}

fn main() -> Result<(), RunError> {
    let sphere = |x: &[f64]| x.iter().map(|x| x * x).sum::<f64>();
    let objective = |x: &[f64]| 1e9 * sphere(&x[..10]) + sphere(&x[10..]);
    let problem = FnProblem::new(Bounds::uniform(40, -5.0, 5.0)?, objective);
    let algorithm = Cooperative::new(Fixed::default().with_size(10)?, Roulette, Sansde::default())
        .with_phase(10)?;
    let outcome = solve(&problem, &algorithm, &Options::new(20_000).seed(1))?;

    let phases: Vec<u64> = outcome.findings.efforts.iter().map(|effort| effort.phases).collect();
    println!("phases of each group: {phases:?}");
    assert!(phases[1..].iter().all(|&light| phases[0] > light));
    Ok(())
}
