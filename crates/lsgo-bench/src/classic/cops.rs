//! The problems of the COPS collection (Dolan, Moré and Munson, 2004) that need no constraints but
//! bounds, as they stand or in other variables.

use std::f64::consts::{PI, TAU};

use lsgo_core::{Bounds, Rng, SumOfTerms};

use super::{Built, Posed, between, groups, square, sum_of_squares};

/// The upper bound of a pressure or a height, which have none. The solutions stay below 2.
const CEILING: f64 = 10.0;

/// A node's column and row. The edge of a grid has the numbers 0, and one more than the inner nodes.
type Node = [usize; 2];

/// A rectangle whose inner nodes are the variables, row by row. Each cell is two triangles.
#[derive(Clone, Copy)]
struct Grid {
    inner: [usize; 2],
    spacing: [f64; 2],
}

/// A linear finite element.
struct Triangle {
    /// The first coordinate of each corner.
    abscissas: [f64; 3],
    heights: [f64; 3],
    squared_slope: f64,
}

impl Grid {
    /// The squarest grid with `n` inner nodes, on a rectangle with these `sides`.
    fn new(n: usize, sides: [f64; 2]) -> Self {
        let rows = (1..=n.isqrt()).rev().find(|&rows| n.is_multiple_of(rows)).unwrap_or(1);
        let inner = [n / rows, rows];
        Self { inner, spacing: [0, 1].map(|axis| sides[axis] / (inner[axis] + 1) as f64) }
    }

    fn place(self, node: Node) -> [f64; 2] {
        [0, 1].map(|axis| node[axis] as f64 * self.spacing[axis])
    }

    fn variable(self, [column, row]: Node) -> Option<usize> {
        let [columns, rows] = self.inner;
        let is_inner = (1..=columns).contains(&column) && (1..=rows).contains(&row);
        is_inner.then(|| (row - 1) * columns + column - 1)
    }

    /// A number for each variable.
    fn tabulate(self, number: impl Fn(Node) -> f64) -> Vec<f64> {
        let [columns, rows] = self.inner;
        (0..columns * rows).map(|at| number([at % columns + 1, at / columns + 1])).collect()
    }

    /// The integral of a `density` that is constant on each triangle, with a term for each cell.
    /// `edge` gives the heights that are no variables.
    fn integral(
        self,
        bounds: Bounds,
        start: Vec<f64>,
        edge: impl Fn(Node) -> f64,
        density: fn(&Triangle) -> f64,
    ) -> Built {
        let mut sum = SumOfTerms::new(bounds);
        let [columns, rows] = self.inner;
        let [width, depth] = self.spacing;
        for (i, j) in (0..=rows).flat_map(|j| (0..=columns).map(move |i| (i, j))) {
            let corners = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]];
            let abscissas = corners.map(|node| self.place(node)[0]);
            let fixed = corners.map(|node| self.variable(node).is_none().then(|| edge(node)));
            sum.add(corners.into_iter().filter_map(|node| self.variable(node)), move |x| {
                let mut free = x.iter().copied();
                let heights = fixed.map(|fixed| fixed.or_else(|| free.next()).unwrap_or_default());
                let triangle = |corners @ [right_angle, beside, across]: [usize; 3]| Triangle {
                    abscissas: corners.map(|corner| abscissas[corner]),
                    heights: corners.map(|corner| heights[corner]),
                    squared_slope: square((heights[beside] - heights[right_angle]) / width)
                        + square((heights[across] - heights[right_angle]) / depth),
                };
                let densities = density(&triangle([0, 1, 2])) + density(&triangle([3, 2, 1]));
                0.5 * width * depth * densities
            })?;
        }
        Ok(Posed::new(start, sum))
    }
}

fn mean([a, b, c]: [f64; 3]) -> f64 {
    (a + b + c) / 3.0
}

/// ∫ ½·|∇v|² − 5·v on the unit square, where |v| is at most the distance to the edge.
pub(super) fn torsion(n: usize, _: &mut Rng) -> Built {
    const TWIST: f64 = 5.0;
    let grid = Grid::new(n, [1.0, 1.0]);
    let distances = grid.tabulate(|node| {
        let [x, y] = grid.place(node);
        x.min(1.0 - x).min(y).min(1.0 - y)
    });
    let lower: Vec<f64> = distances.iter().map(|distance| -distance).collect();
    let density =
        |triangle: &Triangle| 0.5 * triangle.squared_slope - TWIST * mean(triangle.heights);
    grid.integral(Bounds::new(lower, &distances[..])?, distances, |_| 0.0, density)
}

/// ∫ ½·(1 + ε·cos x)³·|∇v|² − ε·sin x·v on (0, 2π) × (0, 20), for pressures v ≥ 0.
pub(super) fn bearing(n: usize, _: &mut Rng) -> Built {
    const ECCENTRICITY: f64 = 0.1;
    const LENGTH: f64 = 20.0;
    let grid = Grid::new(n, [TAU, LENGTH]);
    let start = grid.tabulate(|node| libm::sin(grid.place(node)[0]).max(0.0));
    let density = |triangle: &Triangle| {
        let angles = triangle.abscissas.map(libm::sincos);
        let gaps = angles.map(|(_, cosine)| 1.0 + ECCENTRICITY * cosine);
        let loads = [0, 1, 2].map(|at| ECCENTRICITY * angles[at].0 * triangle.heights[at]);
        0.5 * mean(gaps.map(|gap| gap * gap * gap)) * triangle.squared_slope - mean(loads)
    };
    grid.integral(Bounds::uniform(n, 0.0, CEILING)?, start, |_| 0.0, density)
}

/// The area of a surface over the unit square that hangs between two parabolic arches, and stays
/// above a plate of height 1 that covers the middle half of each side.
pub(super) fn minimal_surface(n: usize, _: &mut Rng) -> Built {
    let grid = Grid::new(n, [1.0, 1.0]);
    let arch = |node: Node| 1.0 - square(2.0 * grid.place(node)[0] - 1.0);
    let obstacle = |node: Node| {
        let is_covered = |axis: usize| {
            let cells = grid.inner[axis] + 1;
            (cells / 4..=(3 * cells).div_ceil(4)).contains(&node[axis])
        };
        if is_covered(0) && is_covered(1) { 1.0 } else { 0.0 }
    };
    let bounds = Bounds::new(grid.tabulate(obstacle), vec![CEILING; n])?;
    let start = grid.tabulate(|node| arch(node).max(obstacle(node)));
    grid.integral(bounds, start, arch, |triangle| (1.0 + triangle.squared_slope).sqrt())
}

/// Σ 1/r over the pairs of electrons, from random places. Each is a longitude and a polar angle,
/// which keeps it on the sphere.
pub(super) fn electrons(n: usize, rng: &mut Rng) -> Built {
    let start = (0..n).map(|at| between(0.0, [TAU, PI][at % 2], rng)).collect();
    Posed::around(start, TAU, |angles| {
        let place = |[longitude, polar]: [f64; 2]| {
            let (radius, z) = libm::sincos(polar);
            let (sine, cosine) = libm::sincos(longitude);
            [radius * cosine, radius * sine, z]
        };
        let places: Vec<[f64; 3]> = groups(angles, [PI / 2.0; 2]).map(place).collect();
        let mut energy = 0.0;
        for (index, here) in places.iter().enumerate() {
            for there in &places[..index] {
                let squared = sum_of_squares((0..3).map(|axis| here[axis] - there[axis]));
                energy += squared.sqrt().recip();
            }
        }
        energy
    })
}

/// Minus the yield of a reactor with a′ = u·(10b − a) and b′ = −a′ − (1 − u)·b. Each variable is the
/// share u of the first catalyst along one stretch, over which the trapezoidal rule takes one step.
pub(super) fn catalyst_mixing(n: usize, _: &mut Rng) -> Built {
    const REVERSE_RATE: f64 = 10.0;
    let half_step = 0.5 / n as f64;
    Ok(Posed::within(Bounds::uniform(n, 0.0, 1.0)?, vec![0.0; n], move |shares| {
        let mut a = 1.0;
        let mut b = 0.0;
        for share in shares {
            let forward = half_step * share;
            let reverse = REVERSE_RATE * forward;
            let loss_of_b = reverse + half_step * (1.0 - share);
            let halfway_a = a - forward * a + reverse * b;
            let halfway_b = b + forward * a - loss_of_b * b;
            let determinant = (1.0 + forward) * (1.0 + loss_of_b) - forward * reverse;
            a = ((1.0 + loss_of_b) * halfway_a + reverse * halfway_b) / determinant;
            b = (forward * halfway_a + (1.0 + forward) * halfway_b) / determinant;
        }
        a + b - 1.0
    }))
}
