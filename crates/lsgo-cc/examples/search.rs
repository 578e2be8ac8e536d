//! A search from outside the library that competes within `auto`: it tries whole numbers near the
//! incumbent, which pays where an objective has narrow wells there.
#![expect(clippy::print_stdout, reason = "an example reports its result")]

use lsgo_cc::{Auto, Bounds, FnProblem, Method, Options, RunError, solve};
use lsgo_core::Rng;
use lsgo_optim::{Batch, Search, Site, Status};

#[derive(Debug)]
struct Rounding;

impl Search for Rounding {
    fn ask(&mut self, site: &Site<'_>, batch: &mut Batch, _: &mut Rng) {
        batch.push_point((0..site.dimension()).map(|j| {
            let (lower, upper) = site.bounds(j);
            site.coordinate(j).round().clamp(lower, upper)
        }));
    }

    /// A point that is better has become the incumbent already.
    fn tell(&mut self, _: &mut Site<'_>, _: &[f64], _: &mut Rng) -> Status {
        Status::Converged
    }
}

fn main() -> Result<(), RunError> {
    let with_wells = |x: &[f64]| {
        let term = |x: &f64| (x - 2.2).powi(2) - f64::from(x.fract() == 0.0 && *x > 0.0);
        x.iter().map(term).sum()
    };
    let problem = FnProblem::new(Bounds::uniform(20, -4.5, 4.5)?, with_wells);
    let rounding = Method::restart("rounding", |_, _, _| Some(Box::new(Rounding)));
    let options = Options::new(20_000).seed(1);

    let plain = solve(&problem, &Auto::default(), &options)?;
    let extended = solve(&problem, &Auto::default().with_method(rounding), &options)?;
    println!("auto: {:.2}, and with rounding: {:.2}", plain.best_value, extended.best_value);
    assert!(extended.best_value < -19.0);
    Ok(())
}
