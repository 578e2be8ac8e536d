//! The share of a fortune in each asset, from a start with equal shares. Returns are yearly, in
//! percent.

use super::Data;
use super::model::{dot, pose};
use crate::classic::{Built, sum_of_squares};

const RISK_FACTORS: usize = 5;

/// No asset may have more than so many times an equal share.
const MAX_OVERWEIGHT: f64 = 10.0;

/// Each list has a number for each asset.
struct Market {
    means: Vec<f64>,
    own_deviations: Vec<f64>,
    exposures: [Vec<f64>; RISK_FACTORS],
}

impl Market {
    fn new(n: usize, data: &mut Data<'_>) -> Self {
        Self {
            means: (0..n).map(|_| data.rng.normal(6.0, 3.0)).collect(),
            own_deviations: (0..n).map(|_| data.between(15.0, 45.0)).collect(),
            // All assets move with the first factor.
            exposures: std::array::from_fn(|factor| {
                let mean = if factor == 0 { 15.0 } else { 0.0 };
                (0..n).map(|_| data.rng.normal(mean, 5.0)).collect()
            }),
        }
    }

    fn variance(&self, shares: &[f64]) -> f64 {
        let own = shares.iter().zip(&self.own_deviations).map(|(share, own)| share * own);
        sum_of_squares(own.chain(self.exposures.iter().map(|factor| dot(factor, shares))))
    }

    /// The returns of one random year.
    fn scenario(&self, data: &mut Data<'_>) -> Vec<f64> {
        let shocks = [(); RISK_FACTORS].map(|()| data.rng.normal(0.0, 1.0));
        let asset = |at: usize| {
            let shared = dot(&shocks, &self.exposures.each_ref().map(|factor| factor[at]));
            shared + data.rng.normal(self.means[at], self.own_deviations[at])
        };
        (0..self.means.len()).map(asset).collect()
    }
}

/// A floor under the return, and limits on each sector and on concentration. The rule against
/// borrowing repeats the equality that all is invested.
pub(super) fn least_variance(n: usize, data: &mut Data<'_>) -> Built {
    const SECTORS: usize = 5;
    const SECTOR_OVERWEIGHT: f64 = 1.25;
    const MAX_CONCENTRATION: f64 = 3.0;
    const EXTRA_RETURN: f64 = 1.0;
    let market = Market::new(n, data);
    let equal = 1.0 / n as f64;
    let min_return = equal * market.means.iter().sum::<f64>() + EXTRA_RETURN;
    let ranges = vec![[0.0, MAX_OVERWEIGHT * equal]; n];
    pose(&ranges, Some(vec![equal; n]), move |shares, conditions| {
        let invested = shares.iter().sum();
        conditions.equal(invested, 1.0);
        conditions.at_most(invested, 1.0);
        conditions.at_least(dot(&market.means, shares), min_return);
        conditions.at_most(dot(shares, shares), MAX_CONCENTRATION * equal);
        for sector in shares.chunks(n.div_ceil(SECTORS)) {
            let limit = SECTOR_OVERWEIGHT * equal * sector.len() as f64;
            conditions.at_most(sector.iter().sum(), limit);
        }
        market.variance(shares)
    })
}

/// The mean loss in the worst twentieth of the `scenarios`.
fn expected_shortfall(scenarios: &[Vec<f64>], shares: &[f64]) -> f64 {
    let tail = scenarios.len() / 20;
    let mut returns: Vec<f64> = scenarios.iter().map(|scenario| dot(scenario, shares)).collect();
    returns.sort_unstable_by(f64::total_cmp);
    -returns[..tail].iter().sum::<f64>() / tail as f64
}

/// The highest return, negated, with a fifth less tail loss than at the start and a limit on the
/// sum of all trades. Neither constraint is smooth. The rest of the fortune is cash.
pub(super) fn tail_loss(n: usize, data: &mut Data<'_>) -> Built {
    const SCENARIOS: usize = 100;
    const KEPT_RISK: f64 = 0.8;
    const MAX_TURNOVER: f64 = 0.6;
    let market = Market::new(n, data);
    let scenarios: Vec<_> = (0..SCENARIOS).map(|_| market.scenario(data)).collect();
    let equal = 1.0 / n as f64;
    let start = vec![equal; n];
    let max_shortfall = KEPT_RISK * expected_shortfall(&scenarios, &start);
    pose(&vec![[0.0, MAX_OVERWEIGHT * equal]; n], Some(start), move |shares, conditions| {
        conditions.at_most(shares.iter().sum(), 1.0);
        conditions.at_most(expected_shortfall(&scenarios, shares), max_shortfall);
        conditions.at_most(shares.iter().map(|share| (share - equal).abs()).sum(), MAX_TURNOVER);
        -dot(&market.means, shares)
    })
}
