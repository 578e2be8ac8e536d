//! A convex problem with as many sparse, nonlinear inequalities as variables, built around a chosen
//! solution at which half of them are active.

use lsgo_core::Rng;

/// `own` x₀² + `shared` (x₁ + x₂)² may be at most `limit`.
struct Inequality {
    variables: [usize; 3],
    own: f64,
    shared: f64,
    limit: f64,
}

impl Inequality {
    fn value(&self, x: &[f64]) -> f64 {
        let [first, second, third] = self.variables.map(|at| x[at]);
        self.own * first.powi(2) + self.shared * (second + third).powi(2) - self.limit
    }

    fn derivatives(&self, x: &[f64]) -> [f64; 3] {
        let [first, second, third] = self.variables.map(|at| x[at]);
        let shared = 2.0 * self.shared * (second + third);
        [2.0 * self.own * first, shared, shared]
    }
}

/// The variables lie on a grid, in a random order. Each has a constraint with two neighbors, a
/// spring to one of them, and a spring to its own anchor.
pub(super) struct Planted {
    inequalities: Vec<Inequality>,
    stiffnesses: Vec<f64>,
    anchors: Vec<f64>,
    pub(super) minimum: f64,
}

/// The point that meets the conditions of Karush, Kuhn and Tucker.
struct Solution {
    point: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Solution {
    fn draw(n: usize, rng: &mut Rng) -> Self {
        Self {
            point: (0..n).map(|_| near_one(rng)).collect(),
            multipliers: (0..n)
                .map(|_| if rng.chance(0.5) { near_one(rng) } else { 0.0 })
                .collect(),
        }
    }
}

fn near_one(rng: &mut Rng) -> f64 {
    0.5 + rng.uniform()
}

impl Planted {
    pub(super) fn new(n: usize, rng: &mut Rng) -> Self {
        Self::around(&Solution::draw(n, rng), rng)
    }

    fn around(Solution { point, multipliers }: &Solution, rng: &mut Rng) -> Self {
        let n = point.len();
        let mut order: Vec<usize> = (0..n).collect();
        rng.shuffle(&mut order);
        // The gradient of the Lagrangian without the anchors, which are then placed to cancel it.
        let mut gradient = vec![0.0; n];
        let mut inequalities = Vec::new();
        for (at, &multiplier) in multipliers.iter().enumerate() {
            let variables = [0, 1, n.isqrt()].map(|offset| order[(at + offset) % n]);
            let mut inequality = Inequality {
                variables,
                own: near_one(rng),
                shared: near_one(rng) / 4.0,
                limit: 0.0,
            };
            let slack = if multiplier > 0.0 { 0.0 } else { near_one(rng) };
            inequality.limit = inequality.value(point) + slack;
            for (variable, derivative) in variables.into_iter().zip(inequality.derivatives(point)) {
                gradient[variable] += multiplier * derivative;
            }
            let stretch = point[variables[0]] - point[variables[1]];
            gradient[variables[0]] += stretch;
            gradient[variables[1]] -= stretch;
            inequalities.push(inequality);
        }
        let stiffnesses: Vec<f64> = (0..n).map(|_| 10f64.powf(rng.uniform())).collect();
        let anchors = (0..n).map(|at| point[at] + gradient[at] / stiffnesses[at]).collect();
        let planted = Self { inequalities, stiffnesses, anchors, minimum: f64::NAN };
        Self { minimum: planted.evaluate(point, &mut vec![0.0; n]), ..planted }
    }

    /// Returns the value, and writes the `constraints`.
    pub(super) fn evaluate(&self, x: &[f64], constraints: &mut [f64]) -> f64 {
        let mut energy = 0.0;
        for (inequality, constraint) in self.inequalities.iter().zip(constraints) {
            let [own, next, _] = inequality.variables;
            *constraint = inequality.value(x);
            energy += self.stiffnesses[own] * (x[own] - self.anchors[own]).powi(2);
            energy += (x[own] - x[next]).powi(2);
        }
        energy / 2.0
    }
}

#[test]
fn the_chosen_solution_is_feasible_and_stationary() {
    const SIZE: usize = 30;
    const STEP: f64 = 1e-4;
    let rng = &mut Rng::new(1);
    let solution = Solution::draw(SIZE, rng);
    let planted = Planted::around(&solution, rng);
    let mut constraints = [0.0; SIZE];
    planted.evaluate(&solution.point, &mut constraints);
    for (&value, multiplier) in constraints.iter().zip(&solution.multipliers) {
        assert!(value <= 0.0 && value * multiplier == 0.0);
    }
    for variable in 0..SIZE {
        let [below, above] = [-STEP, STEP].map(|step| {
            let mut x = solution.point.clone();
            x[variable] += step;
            let value = planted.evaluate(&x, &mut constraints);
            value + constraints.iter().zip(&solution.multipliers).map(|(g, m)| g * m).sum::<f64>()
        });
        assert!((above - below).abs() < 1e-7 * STEP, "{variable}: {below}, {above}");
    }
}
