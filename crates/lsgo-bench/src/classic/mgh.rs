//! The sums of squares of Moré, Garbow and Hillstrom (1981). Formulas count from 1, as theirs do.

use lsgo_core::{Bounds, Rng};

use super::{Built, Posed, groups, repeated, require_at_most, square, sum_of_squares};

/// How far the box extends from the start. The solutions lie within 4 of it.
const REACH: f64 = 10.0;

/// The weight of the small terms in both penalty functions.
const PENALTY_WEIGHT: f64 = 1e-5;

/// Penalty II has terms of the size exp(n / 5), which overflow soon after.
const PENALTY_2_MAX_DIMENSION: usize = 3000;

/// The linear functions have so many residuals for each variable.
const RESIDUALS_PER_VARIABLE: usize = 2;

/// A system of equations that has a solution, as the sum of its squared residuals.
fn solvable(start: Vec<f64>, objective: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Built {
    Ok(Posed::around(start, REACH, objective)?.with_minimum(0.0))
}

/// Each j with xⱼ.
fn numbered(x: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    x.iter().enumerate().map(|(index, &x)| ((index + 1) as f64, x))
}

/// The neighbors of the variable at `index`, which are 0 beyond the ends.
fn neighbors(x: &[f64], index: usize) -> (f64, f64) {
    let before = index.checked_sub(1).map_or(0.0, |before| x[before]);
    let after = x.get(index + 1).copied().unwrap_or(0.0);
    (before, after)
}

/// The `n` inner points of an even mesh on [0, 1].
fn mesh(n: usize) -> Vec<f64> {
    (1..=n).map(|j| j as f64 / (n + 1) as f64).collect()
}

fn rosenbrock(a: f64, b: f64) -> f64 {
    100.0 * square(b - a * a) + square(1.0 - a)
}

/// Problem 21: Rosenbrock's valley in each pair.
pub(super) fn extended_rosenbrock(n: usize, _: &mut Rng) -> Built {
    solvable(repeated(&[-1.2, 1.0], n), |x| {
        groups(x, [1.0; 2]).map(|[a, b]| rosenbrock(a, b)).sum()
    })
}

/// Problem 1, between each variable and the next.
pub(super) fn chained_rosenbrock(n: usize, _: &mut Rng) -> Built {
    solvable(repeated(&[-1.2, 1.0], n), |x| match x {
        [only] => rosenbrock(*only, 1.0),
        _ => x.windows(2).map(|pair| rosenbrock(pair[0], pair[1])).sum(),
    })
}

/// Problem 22, whose Hessian is singular at the solution.
pub(super) fn extended_powell(n: usize, _: &mut Rng) -> Built {
    let powell = |[a, b, c, d]: [f64; 4]| {
        let quadratic = square(a + 10.0 * b) + 5.0 * square(c - d);
        quadratic + square(square(b - 2.0 * c)) + 10.0 * square(square(a - d))
    };
    solvable(repeated(&[3.0, -1.0, 0.0, 1.0], n), move |x| groups(x, [0.0; 4]).map(powell).sum())
}

/// Problem 14 in each four variables. A saddle lies on the way.
pub(super) fn extended_wood(n: usize, _: &mut Rng) -> Built {
    let wood = |[a, b, c, d]: [f64; 4]| {
        let valleys = rosenbrock(a, b) + 90.0 * square(d - c * c) + square(1.0 - c);
        valleys + 10.0 * square(b + d - 2.0) + 0.1 * square(b - d)
    };
    solvable(repeated(&[-3.0, -1.0], n), move |x| groups(x, [1.0; 4]).map(wood).sum())
}

/// Problem 23: 1e-5·Σ (xⱼ − 1)² + (Σ xⱼ² − ¼)², from xⱼ = j.
pub(super) fn penalty_1(n: usize, _: &mut Rng) -> Built {
    let objective = |x: &[f64]| {
        let pull = PENALTY_WEIGHT * sum_of_squares(x.iter().map(|x| x - 1.0));
        pull + square(sum_of_squares(x.iter().copied()) - 0.25)
    };
    let minimum = objective(&vec![penalty_1_solution(n as f64); n]);
    let start = (1..=n).map(|j| j as f64).collect();
    Ok(Posed::around(start, REACH * n as f64, objective)?.with_minimum(minimum))
}

/// At the minimum all variables equal the root in (0, 1) of a cubic, which bisection finds.
fn penalty_1_solution(n: f64) -> f64 {
    let slope = |x: f64| PENALTY_WEIGHT * (x - 1.0) + 2.0 * x * (n * x * x - 0.25);
    let mut lower = 0.0;
    let mut upper = 1.0;
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = f64::midpoint(lower, upper);
        if slope(middle) < 0.0 {
            lower = middle;
        } else {
            upper = middle;
        }
    }
    lower
}

/// Problem 24.
pub(super) fn penalty_2(n: usize, _: &mut Rng) -> Built {
    require_at_most(PENALTY_2_MAX_DIMENSION, "the dimension of penalty II", n)?;
    let growth = |x: f64| libm::exp(x / 10.0);
    let targets: Vec<f64> = (2..=n).map(|i| growth(i as f64) + growth((i - 1) as f64)).collect();
    let floor = growth(-1.0);
    Posed::around(vec![0.5; n], REACH, move |x| {
        let mut small_terms = 0.0;
        let mut previous = growth(x[0]);
        for (&x, target) in x[1..].iter().zip(&targets) {
            let present = growth(x);
            small_terms += square(present + previous - target) + square(present - floor);
            previous = present;
        }
        let norm: f64 = numbered(x).map(|(j, x)| (n as f64 - j + 1.0) * x * x).sum();
        square(x[0] - 0.2) + PENALTY_WEIGHT * small_terms + square(norm - 1.0)
    })
}

/// Problem 25: Σ (xⱼ − 1)² + s² + s⁴, with s = Σ j·(xⱼ − 1).
pub(super) fn variably_dimensioned(n: usize, _: &mut Rng) -> Built {
    solvable((1..=n).map(|j| 1.0 - j as f64 / n as f64).collect(), |x| {
        let s: f64 = numbered(x).map(|(j, x)| j * (x - 1.0)).sum();
        sum_of_squares(x.iter().map(|x| x - 1.0)) + square(s) + square(square(s))
    })
}

/// Problem 26, which has local minima just above 0.
pub(super) fn trigonometric(n: usize, _: &mut Rng) -> Built {
    solvable(vec![1.0 / n as f64; n], move |x| {
        let shared = n as f64 - x.iter().map(|&x| libm::cos(x)).sum::<f64>();
        sum_of_squares(numbered(x).map(|(i, x)| {
            let (sine, cosine) = libm::sincos(x);
            shared + i * (1.0 - cosine) - sine
        }))
    })
}

/// Problem 27: linear equations, and one for the product of all variables.
pub(super) fn brown_almost_linear(n: usize, _: &mut Rng) -> Built {
    solvable(vec![0.5; n], move |x| {
        let shared = x.iter().sum::<f64>() - (n + 1) as f64;
        let linear = sum_of_squares(x[..n - 1].iter().map(|x| x + shared));
        linear + square(x.iter().product::<f64>() - 1.0)
    })
}

fn parabola(mesh: &[f64]) -> Vec<f64> {
    mesh.iter().map(|t| t * (t - 1.0)).collect()
}

/// The right side of u″ = ½·(u + t + 1)³, which problems 28 and 29 solve with u(0) = u(1) = 0.
fn forcing(u: f64, t: f64) -> f64 {
    let base = u + t + 1.0;
    0.5 * base * base * base
}

/// Problem 28: the equation by differences.
pub(super) fn boundary_value(n: usize, _: &mut Rng) -> Built {
    let t = mesh(n);
    let step = t[0];
    solvable(parabola(&t), move |x| {
        sum_of_squares((0..n).map(|i| {
            let (before, after) = neighbors(x, i);
            2.0 * x[i] - before - after + step * step * forcing(x[i], t[i])
        }))
    })
}

/// Problem 29: the equation by its Green's function.
pub(super) fn integral_equation(n: usize, _: &mut Rng) -> Built {
    let t = mesh(n);
    let step = t[0];
    solvable(parabola(&t), move |x| {
        let mut left = 0.0;
        let mut right: f64 = (0..n).map(|j| (1.0 - t[j]) * forcing(x[j], t[j])).sum();
        sum_of_squares((0..n).map(|i| {
            let force = forcing(x[i], t[i]);
            left += t[i] * force;
            right -= (1.0 - t[i]) * force;
            x[i] + step * ((1.0 - t[i]) * left + t[i] * right)
        }))
    })
}

/// Problem 30.
pub(super) fn broyden_tridiagonal(n: usize, _: &mut Rng) -> Built {
    solvable(vec![-1.0; n], move |x| {
        sum_of_squares((0..n).map(|i| {
            let (before, after) = neighbors(x, i);
            (3.0 - 2.0 * x[i]) * x[i] - before - 2.0 * after + 1.0
        }))
    })
}

/// Problem 31: each equation also reads the five variables before its own, and the one after.
pub(super) fn broyden_banded(n: usize, _: &mut Rng) -> Built {
    solvable(vec![-1.0; n], move |x| {
        sum_of_squares((0..n).map(|i| {
            let others = x[i.saturating_sub(5)..i].iter().chain(x.get(i + 1));
            let band: f64 = others.map(|x| x * (1.0 + x)).sum();
            x[i] * (2.0 + 5.0 * x[i] * x[i]) + 1.0 - band
        }))
    })
}

/// Problem 32, with m residuals.
pub(super) fn linear_full_rank(n: usize, _: &mut Rng) -> Built {
    let m = (RESIDUALS_PER_VARIABLE * n) as f64;
    let surplus = m - n as f64;
    let posed = Posed::around(vec![1.0; n], REACH, move |x| {
        let shared = 2.0 / m * x.iter().sum::<f64>() + 1.0;
        sum_of_squares(x.iter().map(|x| x - shared)) + surplus * square(shared)
    });
    Ok(posed?.with_minimum(surplus))
}

/// Problem 33, with the m residuals i·Σ j·xⱼ − 1.
pub(super) fn linear_rank_1(n: usize, _: &mut Rng) -> Built {
    let residuals = RESIDUALS_PER_VARIABLE * n;
    let posed = Posed::around(vec![1.0; n], REACH, move |x| {
        let shared: f64 = numbered(x).map(|(j, x)| j * x).sum();
        sum_of_squares((1..=residuals).map(|i| i as f64 * shared - 1.0))
    });
    let m = residuals as f64;
    Ok(posed?.with_minimum(m * (m - 1.0) / (2.0 * (2.0 * m + 1.0))))
}

/// Problem 35: nodes in [0, 1] whose plain mean integrates the first n Chebyshev polynomials.
pub(super) fn chebyquad(n: usize, _: &mut Rng) -> Built {
    Ok(Posed::within(Bounds::uniform(n, 0.0, 1.0)?, mesh(n), move |x| {
        let nodes: Vec<f64> = x.iter().map(|x| 2.0 * x - 1.0).collect();
        let mut previous = vec![1.0; n];
        let mut present = nodes.clone();
        sum_of_squares((1..=n).map(|degree| {
            let mean = present.iter().sum::<f64>() / n as f64;
            for ((previous, present), node) in previous.iter_mut().zip(&present).zip(&nodes) {
                *previous = 2.0 * node * present - *previous;
            }
            std::mem::swap(&mut previous, &mut present);
            let integral = if degree % 2 == 0 { 1.0 / (1.0 - square(degree as f64)) } else { 0.0 };
            mean - integral
        }))
    }))
}
