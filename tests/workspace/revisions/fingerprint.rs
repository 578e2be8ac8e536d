//! A hash of all values in some seeded runs, and what of a machine can change it.
//!
//! Our own vector code gives the same bits everywhere. Two things do not: the system's `exp`, `ln`
//! and `powf`, and the matrix kernels that `faer` chooses by the processor.

use std::hint::black_box;

use lsgo_cc::{Algorithm, solve};
use lsgo_core::{Options, Rng};

use crate::support::{Watched, cube};

/// Variables and budgets. The larger problem is split even by methods with groups of 100.
const RUNS: [(usize, u64); 2] = [(24, 30_000), (108, 24_000)];

/// The steps to a unit on the coarse grid. Round-off is some 1e-11 of one step.
const GRID: f64 = 65_536.0;

/// What the objective does to a point first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rounding {
    /// Nothing, so the last bit of any point counts.
    None,
    /// It moves the point to a grid. Another machine's round-off then changes no value, and so
    /// cannot grow into another course of the run.
    Coarse,
}

/// Separable ripples, valleys in pairs, an ill-conditioned block and a chain. It takes only
/// operations that round alike everywhere.
fn objective(x: &[f64]) -> f64 {
    let square = |x: f64| x * x;
    let (rippled, rest) = x.split_at(x.len() / 6);
    let (paired, rest) = rest.split_at(rippled.len());
    let (block, chain) = rest.split_at(rippled.len());
    let ripple = |x: &f64| square(x - 1.3) + 12.0 * square(x - 0.3 - (x - 0.3).round());
    let valley =
        |pair: &[f64]| 30.0 * square(pair[1] - square(pair[0] - 0.4)) + square(pair[0] - 1.1);
    let (mut partial_sum, mut coupled) = (0.0, 0.0);
    for (index, x) in block.iter().enumerate() {
        partial_sum += x + 0.7;
        coupled += square((index + 1) as f64 * partial_sum);
    }
    let valleys = paired.chunks(2).chain(chain.windows(2)).map(valley);
    rippled.iter().map(ripple).chain(valleys).sum::<f64>() + coupled
}

fn hash(numbers: impl IntoIterator<Item = f64>) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, number: f64| (hash ^ number.to_bits()).wrapping_mul(ODD).rotate_left(29);
    numbers.into_iter().fold(0, mix)
}

pub(super) fn fingerprint(algorithm: &dyn Algorithm, rounding: Rounding) -> String {
    let rounded = |x: &[f64]| match rounding {
        Rounding::None => objective(x),
        Rounding::Coarse => {
            objective(&x.iter().map(|x| (x * GRID).round() / GRID).collect::<Vec<_>>())
        }
    };
    let values = RUNS.into_iter().flat_map(|(variables, budget)| {
        let problem = Watched::new(cube(variables), rounded);
        solve(&problem, algorithm, &Options::new(budget).seed(1)).unwrap();
        problem.take_values()
    });
    format!("{:016x}", hash(values))
}

/// What the last bits of a run depend on, besides our code.
#[derive(Clone, PartialEq)]
pub(super) struct Machine {
    /// A hash of many values of the system's mathematical functions.
    pub(super) libm: String,
    /// The instructions that `faer` can choose from.
    pub(super) kernels: String,
}

impl Machine {
    pub(super) fn this() -> Self {
        let mut rng = Rng::new(1);
        let values = (0..100_000).flat_map(|_| {
            let x = black_box(rng.uniform());
            [(9.0 * x - 5.0).exp(), x.ln(), (-x).ln_1p(), 0.03f64.powf(x), x.sin(), x.cos()]
        });
        Self { libm: format!("{:016x}", hash(values)), kernels: kernels().to_owned() }
    }
}

fn kernels() -> &'static str {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512f") {
        return "avx512";
    } else if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        return "avx2";
    }
    std::env::consts::ARCH
}
