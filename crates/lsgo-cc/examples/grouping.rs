//! A new grouping: test only neighbors, and cut the variables wherever two do not interact.
#![expect(clippy::print_stdout, reason = "an example reports its result")]

use lsgo_cc::{Bounds, Cooperative, FnProblem, Options, RoundRobin, RunError, solve};
use lsgo_core::{Evaluator, Partition, Probes, Rng, Stop};
use lsgo_grouping::Grouping;
use lsgo_optim::Jade;

#[derive(Debug, Clone)]
struct Neighbors {
    epsilon: f64,
}

lsgo_core::settings!(Neighbors {
    /// The second difference above which neighbors interact.
    with_epsilon(epsilon: f64) in 0.0..;
});

impl Grouping for Neighbors {
    fn partition(&mut self, evaluator: &mut Evaluator<'_>, _: &mut Rng) -> Result<Partition, Stop> {
        let (bounds, n) = (evaluator.bounds(), evaluator.bounds().dimension());
        let (mut probes, mut values) = (Probes::new(), Vec::new());
        for i in 1..n {
            let [left, right] = [i - 1, i].map(|variable| (variable, bounds.upper()[variable]));
            [&[][..], &[left], &[right], &[left, right]]
                .iter()
                .for_each(|changes| probes.push(changes.iter().copied()));
        }
        evaluator.evaluate_probes(bounds.lower(), &probes, &mut values)?;
        let interact = |f: &[f64]| (f[3] - f[2] - f[1] + f[0]).abs() > self.epsilon;
        let links =
            (1..n).zip(values.chunks(4)).filter(|(_, f)| interact(f)).map(|(i, _)| (i - 1, i));
        Partition::from_links(n, links).map_err(|error| evaluator.refuse(error))
    }
}

fn main() -> Result<(), RunError> {
    let objective = |x: &[f64]| x.chunks(4).map(|block| block.iter().sum::<f64>().powi(2)).sum();
    let problem = FnProblem::new(Bounds::uniform(40, -5.0, 5.0)?, objective);
    let grouping = Neighbors { epsilon: 0.0 }.with_epsilon(1e-6)?;
    let algorithm = Cooperative::new(grouping, RoundRobin, Jade::default());
    let outcome = solve(&problem, &algorithm, &Options::new(100_000).seed(1))?;

    let groups = outcome.findings.efforts.len();
    println!("{groups} groups, best value {:e}", outcome.best_value);
    assert!(groups == 10 && outcome.best_value < 1e-6);
    Ok(())
}
