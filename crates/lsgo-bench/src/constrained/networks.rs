//! Amounts under balances, some of which follow from the others.

use super::Data;
use super::model::{columns_for, dot, pose};
use crate::classic::{Built, square};

/// What each source sends, what each destination gets, and the total.
fn margins(flows: &[f64]) -> Vec<f64> {
    let columns = columns_for(flows.len());
    let sent = flows.chunks(columns).map(|row| row.iter().sum());
    let received = (0..columns).map(|column| flows[column..].iter().step_by(columns).sum());
    sent.chain(received).chain([flows.iter().sum()]).collect()
}

/// The flow from each source to each destination, from a start without any. A route's time grows
/// with the fourth power of its flow. Two of the balances are redundant.
pub(super) fn transport(n: usize, data: &mut Data<'_>) -> Built {
    const CONGESTION: f64 = 0.15;
    let feasible_flows: Vec<f64> = (0..n).map(|_| data.between(1.0, 10.0)).collect();
    let targets = margins(&feasible_flows);
    let route = |_| [data.between(1.0, 10.0), data.between(4.0, 15.0)];
    let routes: Vec<[f64; 2]> = (0..n).map(route).collect();
    pose(&vec![[0.0, 50.0]; n], Some(vec![0.0; n]), move |flows, conditions| {
        for (margin, &target) in margins(flows).into_iter().zip(&targets) {
            conditions.equal(margin, target);
        }
        let cost = |(flow, [free_time, capacity]): (&f64, &[f64; 2])| {
            flow * free_time * (1.0 + CONGESTION * square(square(flow / capacity)))
        };
        flows.iter().zip(&routes).map(cost).sum()
    })
}

struct Species {
    /// The element of each atom.
    atoms: Vec<usize>,
    potential: f64,
}

/// The moles of each species of an ideal gas that have the least Gibbs energy. The amounts of the
/// elements span three powers of ten, and the balance of mass follows from theirs.
pub(super) fn equilibrium(n: usize, data: &mut Data<'_>) -> Built {
    const SPECIES_PER_ELEMENT: usize = 5;
    const MAX_ATOMS: usize = 4;
    let elements = n / SPECIES_PER_ELEMENT;
    let amount = |element: usize| libm::exp10(1.0 - 3.0 * element as f64 / (elements - 1) as f64);
    let amounts: Vec<f64> = (0..elements).map(amount).collect();
    let masses: Vec<f64> = (0..elements).map(|_| data.between(1.0, 40.0)).collect();
    let draw = |at: usize| {
        // Each element also occurs alone, so that any amounts can be met.
        let others = if at < elements { 0 } else { 1 + data.rng.below(MAX_ATOMS - 1) };
        let mut atoms = vec![at % elements];
        atoms.extend((0..others).map(|_| data.rng.below(elements)));
        Species { atoms, potential: -data.between(0.0, 4.0) * others as f64 }
    };
    let mixture: Vec<Species> = (0..n).map(draw).collect();
    pose(&vec![[1e-10, 20.0]; n], Some(vec![0.1; n]), move |moles, conditions| {
        let total: f64 = moles.iter().sum();
        let mut bound = vec![0.0; elements];
        let mut energy = 0.0;
        for (species, amount) in mixture.iter().zip(moles) {
            for &element in &species.atoms {
                bound[element] += amount;
            }
            energy += amount * (species.potential + libm::log(amount / total));
        }
        for (&bound, &amount) in bound.iter().zip(&amounts) {
            conditions.equal(bound, amount);
        }
        conditions.equal(dot(&bound, &masses), dot(&amounts, &masses));
        energy
    })
}
