//! Problems of least squares, without bounds and with shuffled variables. MGH is the collection of
//! Moré, Garbow and Hillstrom (1981).

use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use lsgo_core::{Bounds, Form, Problem, Rng, VectorProblem};

const DIMENSIONS: RangeInclusive<usize> = 6..=100_000;

pub(super) struct Definition {
    pub(super) description: &'static str,
    /// The usual number of variables.
    pub(super) dimension: usize,
    pub(super) is_sparse: bool,
    model: Builder,
}

pub(super) struct Fit {
    pub(super) problem: Box<dyn Problem>,
    pub(super) start: Vec<f64>,
}

type Builder = fn(usize, &mut Rng) -> Model;
type Residuals = Box<dyn Fn(&[f64]) -> Vec<f64> + Sync>;

/// A fit with its variables in their natural order.
struct Model {
    start: Vec<f64>,
    residuals: Residuals,
}

fn model(start: Vec<f64>, residuals: impl Fn(&[f64]) -> Vec<f64> + Sync + 'static) -> Model {
    Model { start, residuals: Box::new(residuals) }
}

const fn sparse(description: &'static str, dimension: usize, model: Builder) -> Definition {
    Definition { description, dimension, is_sparse: true, model }
}

const fn dense(description: &'static str, dimension: usize, model: Builder) -> Definition {
    Definition { description, dimension, is_sparse: false, model }
}

pub(super) const FITS: [Definition; 10] = [
    sparse("Broyden tridiagonal", 2000, broyden_tridiagonal),
    sparse("Broyden banded", 1000, broyden_banded),
    sparse("Bratu's equation on a grid", 1600, bratu),
    sparse("a survey network", 1000, survey),
    sparse("decays with two shared rates", 1002, decays),
    dense("trigonometric", 50, trigonometric),
    dense("Brown almost-linear", 30, brown),
    dense("discrete integral equation", 100, integral_equation),
    dense("Chebyquad", 20, chebyquad),
    dense("overlapping peaks", 30, peaks),
];

impl Definition {
    /// Each `instance` has its own data and its own order of the variables.
    pub(super) fn build(&self, dimension: usize, instance: u64) -> Result<Fit> {
        ensure!(
            DIMENSIONS.contains(&dimension),
            "a fit has {DIMENSIONS:?} variables, not {dimension}"
        );
        let rng = &mut Rng::new(Rng::derive_seed(instance, self.description));
        let Model { start: natural_start, residuals } = (self.model)(dimension, rng);
        let form = Form::Residuals(residuals(&natural_start).len());
        let mut places: Vec<usize> = (0..dimension).collect();
        rng.shuffle(&mut places);
        let mut start = vec![0.0; dimension];
        for (&place, x) in places.iter().zip(natural_start) {
            start[place] = x;
        }
        let problem = VectorProblem::new(Bounds::unbounded(dimension)?, form, move |x, answer| {
            let natural: Vec<f64> = places.iter().map(|&place| x[place]).collect();
            answer.copy_from_slice(&residuals(&natural));
            Ok(())
        });
        Ok(Fit { problem: Box::new(problem), start })
    }
}

/// The variable at `index`, or 0 beyond the ends.
fn padded(x: &[f64], index: Option<usize>) -> f64 {
    index.and_then(|index| x.get(index)).copied().unwrap_or(0.0)
}

/// MGH 30.
fn broyden_tridiagonal(n: usize, _: &mut Rng) -> Model {
    model(vec![-1.0; n], move |x| {
        let neighbors = |i: usize| padded(x, i.checked_sub(1)) + 2.0 * padded(x, Some(i + 1));
        (0..n).map(|i| (3.0 - 2.0 * x[i]) * x[i] - neighbors(i) + 1.0).collect()
    })
}

/// MGH 31.
fn broyden_banded(n: usize, _: &mut Rng) -> Model {
    model(vec![-1.0; n], move |x| {
        let residual = |i: usize| {
            let band = (i.saturating_sub(5)..n.min(i + 2)).filter(|&j| j != i);
            let others: f64 = band.map(|j| x[j] * (1.0 + x[j])).sum();
            x[i] * (2.0 + 5.0 * x[i] * x[i]) + 1.0 - others
        };
        (0..n).map(residual).collect()
    })
}

/// −Δu = 6 exp(u) in the unit square, with u = 0 on its edge.
fn bratu(n: usize, _: &mut Rng) -> Model {
    let columns = (n - 1).isqrt() + 1;
    let source = 6.0 / ((columns + 1) as f64).powi(2);
    model(vec![0.0; n], move |u| {
        let residual = |i: usize| {
            let left = (!i.is_multiple_of(columns)).then(|| i - 1);
            let right = (i % columns + 1 < columns).then_some(i + 1);
            let neighbors = [left, right, i.checked_sub(columns), Some(i + columns)];
            let around: f64 = neighbors.into_iter().map(|at| padded(u, at)).sum();
            4.0 * u[i] - around - source * u[i].exp()
        };
        (0..n).map(residual).collect()
    })
}

/// The places of stations, about 1 apart, from noisy distances to their nearest neighbors. Every
/// so many coordinates are measured too, and the start is a rough map.
fn survey(n: usize, rng: &mut Rng) -> Model {
    const NEIGHBORS: usize = 7;
    const MEASURED_EVERY: usize = 25;
    const NOISE: f64 = 0.01;
    const MAP_ERROR: f64 = 0.15;
    fn distance(x: &[f64], [from, to]: [usize; 2]) -> f64 {
        let offset = |axis| padded(x, Some(2 * from + axis)) - padded(x, Some(2 * to + axis));
        (offset(0).powi(2) + offset(1).powi(2)).sqrt()
    }
    let stations = n.div_ceil(2);
    let columns = stations.isqrt();
    let cells = (0..stations).flat_map(|at| [at % columns, at / columns]).take(n);
    let truth: Vec<f64> = cells.map(|cell| cell as f64 + 0.6 * rng.uniform()).collect();
    let mut links = Vec::new();
    for from in 0..stations {
        let mut others: Vec<_> =
            (0..stations).map(|to| (distance(&truth, [from, to]), to)).collect();
        others.sort_by(|first, second| first.0.total_cmp(&second.0));
        let nearest = others.iter().skip(1).take(NEIGHBORS);
        links.extend(nearest.map(|&(_, to)| [from.min(to), from.max(to)]));
    }
    links.sort_unstable();
    links.dedup();
    let measure = move |x: &[f64]| -> Vec<f64> {
        let distances = links.iter().map(|&link| distance(x, link));
        distances.chain(x.iter().copied().step_by(MEASURED_EVERY)).collect()
    };
    let start = truth.iter().map(|&x| rng.normal(x, MAP_ERROR)).collect();
    fit_to_noisy(measure, &truth, NOISE, start, rng)
}

/// Curves that each mix the same two decays. The variables are the two rates, and then two
/// amplitudes for each curve.
fn decays(n: usize, rng: &mut Rng) -> Model {
    const TIMES: [f64; 6] = [0.0, 0.3, 0.7, 1.5, 3.0, 6.0];
    const NOISE: f64 = 0.02;
    let measure = |x: &[f64]| -> Vec<f64> {
        let left = TIMES.map(|time| [x[0], x[1]].map(|rate| (-rate * time).exp()));
        let curve = |amplitudes: &[f64]| {
            left.map(|shares| {
                amplitudes.iter().zip(shares).map(|(a, share)| a * share).sum::<f64>()
            })
        };
        x[2..].chunks(2).flat_map(curve).collect()
    };
    let amplitudes = (2..n).map(|_| 0.5 + 2.0 * rng.uniform());
    let truth: Vec<f64> = [0.3, 2.0].into_iter().chain(amplitudes).collect();
    let start = [vec![0.1, 1.0], vec![1.0; n - 2]].concat();
    fit_to_noisy(measure, &truth, NOISE, start, rng)
}

/// The height, the place and the width of Lorentzian peaks, whose tails reach every sample.
fn peaks(n: usize, rng: &mut Rng) -> Model {
    const SAMPLES_PER_PEAK: usize = 20;
    const NOISE: f64 = 0.02;
    let count = n.div_ceil(3);
    let guess = |peak: usize| [1.0, peak as f64 + 0.5, 0.3];
    let measure = move |x: &[f64]| -> Vec<f64> {
        let peak = |peak: usize, at: f64| {
            let [height, place, width] =
                [0, 1, 2].map(|part| *x.get(3 * peak + part).unwrap_or(&guess(peak)[part]));
            height / (1.0 + ((at - place) / width).powi(2))
        };
        let places = (0..SAMPLES_PER_PEAK * count).map(|at| at as f64 / SAMPLES_PER_PEAK as f64);
        places.map(|at| (0..count).map(|number| peak(number, at)).sum()).collect()
    };
    let start: Vec<f64> = (0..count).flat_map(guess).take(n).collect();
    let reaches = [0.6, 0.25, 0.12].into_iter().cycle();
    let moved = |(x, reach): (&f64, f64)| x + reach * (2.0 * rng.uniform() - 1.0);
    let truth: Vec<f64> = start.iter().zip(reaches).map(moved).collect();
    fit_to_noisy(measure, &truth, NOISE, start, rng)
}

/// The misses of what `measure` gives at the `truth`, with normal `noise` added.
fn fit_to_noisy(
    measure: impl Fn(&[f64]) -> Vec<f64> + Sync + 'static,
    truth: &[f64],
    noise: f64,
    start: Vec<f64>,
    rng: &mut Rng,
) -> Model {
    let data: Vec<f64> = measure(truth).into_iter().map(|exact| rng.normal(exact, noise)).collect();
    model(start, move |x| measure(x).iter().zip(&data).map(|(ours, seen)| ours - seen).collect())
}

/// MGH 26.
fn trigonometric(n: usize, _: &mut Rng) -> Model {
    model(vec![1.0 / n as f64; n], move |x| {
        let shared = n as f64 - x.iter().map(|x| x.cos()).sum::<f64>();
        (1..).zip(x).map(|(i, x)| shared + f64::from(i) * (1.0 - x.cos()) - x.sin()).collect()
    })
}

/// MGH 27.
fn brown(n: usize, _: &mut Rng) -> Model {
    model(vec![0.5; n], move |x| {
        let excess = x.iter().sum::<f64>() - (n + 1) as f64;
        x[..n - 1].iter().map(|x| x + excess).chain([x.iter().product::<f64>() - 1.0]).collect()
    })
}

/// MGH 29.
fn integral_equation(n: usize, _: &mut Rng) -> Model {
    let spacing = 1.0 / (n + 1) as f64;
    let nodes: Vec<f64> = (1..=n).map(|i| i as f64 * spacing).collect();
    model(nodes.iter().map(|t| t * (t - 1.0)).collect(), move |x| {
        let residual = |(own, &t): (&f64, &f64)| {
            let term = |(x, &s): (&f64, &f64)| s.min(t) * (1.0 - s.max(t)) * (x + s + 1.0).powi(3);
            own + spacing / 2.0 * x.iter().zip(&nodes).map(term).sum::<f64>()
        };
        x.iter().zip(&nodes).map(residual).collect()
    })
}

/// MGH 35.
fn chebyquad(n: usize, _: &mut Rng) -> Model {
    model((1..=n).map(|j| j as f64 / (n + 1) as f64).collect(), move |x| {
        let integral = |i: usize| if i % 2 == 1 { 0.0 } else { 1.0 / (1.0 - (i * i) as f64) };
        let mut residuals: Vec<f64> = (1..=n).map(|degree| -integral(degree)).collect();
        for y in x.iter().map(|x| 2.0 * x - 1.0) {
            let mut polynomials = [1.0, y];
            for residual in &mut residuals {
                *residual += polynomials[1] / n as f64;
                polynomials = [polynomials[1], 2.0 * y * polynomials[1] - polynomials[0]];
            }
        }
        residuals
    })
}

#[test]
fn the_fits_of_mgh_start_at_half_the_values_of_the_classic_suite() {
    for (fit, classic) in [(1, 10), (2, 11), (6, 6), (7, 7), (8, 9), (9, 14)] {
        let ours = FITS[fit - 1].build(13, 0).unwrap();
        let id = format!("classic:f{classic}").parse().unwrap();
        let theirs = lsgo_bench::Instance::new(id).with_dimension(13);
        let sum = theirs.problem().unwrap().evaluate(&theirs.start().unwrap().unwrap()).unwrap();
        let cost = ours.problem.evaluate(&ours.start).unwrap();
        assert!((2.0 * cost / sum - 1.0).abs() < 1e-9, "f{fit}: {cost}, {sum}");
    }
}

#[test]
fn every_size_has_a_finite_cost_at_its_start() {
    for definition in &FITS {
        for dimension in [6, 7, 8, definition.dimension] {
            let fit = definition.build(dimension, 1).unwrap();
            assert!(fit.problem.evaluate(&fit.start).unwrap().is_finite());
        }
        assert!(definition.build(5, 0).is_err());
    }
}
