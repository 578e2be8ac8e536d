//! Decisions: a control and a portfolio.

use lsgo_core::{Bounds, Rng};

use super::{Built, Posed, between, square, sum_of_squares};

/// Each variable is the curvature of one stretch of a car's path, which starts straight. The cost
/// is the squared curvature, the depth in round obstacles, and the miss of a goal and its heading.
pub(super) fn steering(n: usize, rng: &mut Rng) -> Built {
    const PATH_LENGTH: f64 = 10.0;
    const MAX_CURVATURE: f64 = 1.0;
    const OBSTACLES: [f64; 3] = [2.5, 4.5, 6.5];
    const RADIUS: f64 = 0.8;
    const COLLISION_WEIGHT: f64 = 100.0;
    const GOAL_WEIGHT: f64 = 10.0;
    let goal = [8.0, between(1.0, 3.0, rng)];
    let obstacles = OBSTACLES.map(|x| [x, goal[1] * x / goal[0] + between(-1.0, 1.0, rng)]);
    let stretch = PATH_LENGTH / n as f64;
    let bounds = Bounds::uniform(n, -MAX_CURVATURE, MAX_CURVATURE)?;
    Ok(Posed::within(bounds, vec![0.0; n], move |curvatures| {
        let [mut x, mut y] = [0.0, 0.0];
        let mut heading = 0.0;
        let mut cost = 0.0;
        for &curvature in curvatures {
            let (sine, cosine) = libm::sincos(heading + 0.5 * stretch * curvature);
            x += stretch * cosine;
            y += stretch * sine;
            heading += stretch * curvature;
            let depth =
                |[a, b]: [f64; 2]| (RADIUS - sum_of_squares([x - a, y - b]).sqrt()).max(0.0);
            let collisions = COLLISION_WEIGHT * sum_of_squares(obstacles.map(depth));
            cost += stretch * (square(curvature) + collisions);
        }
        cost + GOAL_WEIGHT * sum_of_squares([x - goal[0], y - goal[1], heading])
    }))
}

const RISK_FACTORS: usize = 5;

/// Returns are yearly, in percent.
struct Asset {
    mean_return: f64,
    own_deviation: f64,
    exposures: [f64; RISK_FACTORS],
}

/// Risk less return, plus the cost of trading away from equal holdings, which grows with the power
/// 1.5 of a trade. A holding is 0 to 5 times the first one, and the balance is cash.
pub(super) fn portfolio(n: usize, rng: &mut Rng) -> Built {
    const MARKET_DEVIATION: f64 = 15.0;
    const RISK_AVERSION: f64 = 0.02;
    const TRADING_COST: f64 = 1.0;
    const MAX_HOLDING: f64 = 5.0;
    let draw = |_| Asset {
        mean_return: rng.normal(6.0, 3.0),
        own_deviation: between(15.0, 45.0, rng),
        // The first factor is the market, with which all assets move.
        exposures: std::array::from_fn(|factor| {
            rng.normal(if factor == 0 { MARKET_DEVIATION } else { 0.0 }, 5.0)
        }),
    };
    let assets: Vec<Asset> = (0..n).map(draw).collect();
    let unit = 1.0 / n as f64;
    Ok(Posed::within(Bounds::uniform(n, 0.0, MAX_HOLDING)?, vec![1.0; n], move |holdings| {
        let mut exposures = [0.0; RISK_FACTORS];
        let mut own_variance = 0.0;
        let mut net_return = 0.0;
        for (holding, asset) in holdings.iter().zip(&assets) {
            let weight = unit * holding;
            let trade = (holding - 1.0).abs();
            for (total, exposure) in exposures.iter_mut().zip(asset.exposures) {
                *total += weight * exposure;
            }
            own_variance += square(weight * asset.own_deviation);
            net_return += weight * asset.mean_return - TRADING_COST * unit * trade * trade.sqrt();
        }
        RISK_AVERSION * (own_variance + sum_of_squares(exposures)) - net_return
    }))
}
