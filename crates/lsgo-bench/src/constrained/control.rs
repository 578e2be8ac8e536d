//! Optimal control with the states as variables, so that the dynamics are equalities.

use std::f64::consts::PI;

use super::Data;
use super::model::{Conditions, columns_for, dot, pose};
use crate::classic::{Built, repeated, square, sum_of_squares};

/// One step of the implicit midpoint rule, as equalities. It returns the state in the middle.
pub(super) fn midpoint_step<const STATES: usize>(
    [before, after]: [[f64; STATES]; 2],
    duration: f64,
    rates: impl Fn([f64; STATES]) -> [f64; STATES],
    conditions: &mut Conditions,
) -> [f64; STATES] {
    let middle = std::array::from_fn(|at| (before[at] + after[at]) / 2.0);
    for (at, rate) in rates(middle).into_iter().enumerate() {
        conditions.equal(after[at], before[at] + duration * rate);
    }
    middle
}

/// The variables are the state after each step, and then the controls. If those are fewer than the
/// steps, some last for two.
#[derive(Clone, Copy)]
struct Trajectory<const STATES: usize> {
    initial: [f64; STATES],
    steps: usize,
    controls: usize,
    step_length: f64,
}

impl<const STATES: usize> Trajectory<STATES> {
    fn new(n: usize, initial: [f64; STATES], duration: f64) -> Self {
        let steps = n.div_ceil(STATES + 1);
        Self { initial, steps, controls: n - STATES * steps, step_length: duration / steps as f64 }
    }

    fn ranges(self, states: [[f64; 2]; STATES], control: [f64; 2]) -> Vec<[f64; 2]> {
        [repeated(&states, STATES * self.steps), vec![control; self.controls]].concat()
    }

    /// The point with a constant `control`, and the `state` at each share of the duration.
    fn guess(self, state: impl Fn(f64) -> [f64; STATES], control: f64) -> Vec<f64> {
        let states = (1..=self.steps).flat_map(|step| state(step as f64 / self.steps as f64));
        states.chain(vec![control; self.controls]).collect()
    }

    fn state(self, x: &[f64], step: usize) -> [f64; STATES] {
        if step == 0 { self.initial } else { std::array::from_fn(|at| x[STATES * (step - 1) + at]) }
    }

    /// Requires that the states follow their `rates`, and returns the integral of `cost`.
    fn follow(
        self,
        x: &[f64],
        conditions: &mut Conditions,
        rates: impl Fn([f64; STATES], f64) -> [f64; STATES],
        cost: impl Fn([f64; STATES], f64) -> f64,
    ) -> f64 {
        let mut integral = 0.0;
        for step in 0..self.steps {
            let control = x[STATES * self.steps + step * self.controls / self.steps];
            let ends = [self.state(x, step), self.state(x, step + 1)];
            let middle = midpoint_step(ends, self.step_length, |at| rates(at, control), conditions);
            integral += self.step_length * cost(middle, control);
        }
        integral
    }
}

/// The squares of the speed, the position and the force, with a floor under the speed. The start
/// stays at the initial state.
pub(super) fn oscillator(n: usize, data: &mut Data<'_>) -> Built {
    const DURATION: f64 = 5.0;
    let initial = [0.0, data.varied(1.0)];
    let min_speed = data.varied(-0.4);
    let path = Trajectory::new(n, initial, DURATION);
    let ranges = path.ranges([[-3.0, 3.0]; 2], [-0.3, 1.0]);
    pose(&ranges, Some(path.guess(|_| initial, 0.0)), move |x, conditions| {
        for step in 1..=path.steps {
            conditions.at_least(path.state(x, step)[0], min_speed);
        }
        path.follow(
            x,
            conditions,
            |[speed, place], force| [(1.0 - square(place)) * speed - place + force, speed],
            |[speed, place], force| sum_of_squares([speed, place, force]),
        )
    })
}

/// The rocket of the COPS collection with a fixed time of flight. Its states are the distance from
/// the Earth's center, the speed and the mass. The value is the height gained, negated, in
/// hundredths of the Earth's radius.
pub(super) fn rocket(n: usize, data: &mut Data<'_>) -> Built {
    const DURATION: f64 = 0.2;
    const EXHAUST_SPEED: f64 = 0.5;
    const THINNING: f64 = 500.0;
    const DRY_MASS: f64 = 0.6;
    let drag_factor = data.varied(310.0);
    let max_thrust = data.varied(3.5);
    let path = Trajectory::new(n, [1.0, 0.0, 1.0], DURATION);
    let ranges = path.ranges([[1.0, 1.03], [-0.1, 0.3], [DRY_MASS, 1.0]], [0.0, max_thrust]);
    let guess = |time: f64| [1.0, time * (1.0 - time), DRY_MASS + (1.0 - DRY_MASS) * (1.0 - time)];
    let rates = move |[radius, speed, mass]: [f64; 3], thrust: f64| {
        let drag = drag_factor * speed * speed.abs() * libm::exp(THINNING * (1.0 - radius));
        [speed, (thrust - drag) / mass - 1.0 / square(radius), -thrust / EXHAUST_SPEED]
    };
    pose(&ranges, Some(path.guess(guess, max_thrust / 2.0)), move |x, conditions| {
        path.follow(x, conditions, rates, |_, _| 0.0);
        100.0 * (1.0 - path.state(x, path.steps)[0])
    })
}

/// The least squared torque that brings a pendulum to rest upside down. The motor is too weak to
/// lift it, so each number of swings is a basin. The start turns it evenly.
pub(super) fn pendulum(n: usize, data: &mut Data<'_>) -> Built {
    const DURATION: f64 = 15.0;
    let friction = data.varied(0.05);
    let max_torque = data.varied(0.5);
    let path = Trajectory::new(n, [0.0, 0.0], DURATION);
    let ranges = path.ranges([[-2.0 * PI, 2.0 * PI], [-4.0, 4.0]], [-max_torque, max_torque]);
    let start = path.guess(|time| [PI * time, PI / DURATION], 0.0);
    pose(&ranges, Some(start), move |x, conditions| {
        let effort = path.follow(
            x,
            conditions,
            |[angle, speed], torque| [speed, torque - libm::sin(angle) - friction * speed],
            |_, torque| square(torque),
        );
        let [angle, speed] = path.state(x, path.steps);
        conditions.equal(angle, PI);
        conditions.equal(speed, 0.0);
        effort
    })
}

/// Four heaters are to bring a plate with cold edges to the temperature 1, and nowhere much above.
/// The variables are the temperatures on a grid, each with its heat balance, and then the powers.
pub(super) fn plate(n: usize, data: &mut Data<'_>) -> Built {
    const HEATERS: [[f64; 2]; 4] = [[0.25, 0.25], [0.75, 0.25], [0.25, 0.75], [0.75, 0.75]];
    const HEATER_RADIUS: f64 = 0.2;
    const EMISSIVITY: f64 = 5.0;
    const MAX_TEMPERATURE: f64 = 1.1;
    const POWER_COST: f64 = 1e-6;
    let nodes = n - HEATERS.len();
    let columns = columns_for(nodes);
    let spacing = 1.0 / (columns + 1) as f64;
    let heaters = HEATERS.map(|place| place.map(|x| x + data.between(-0.1, 0.1)));
    let shares = |node: usize| {
        let [x, y] = [node % columns, node / columns].map(|at| (at + 1) as f64 * spacing);
        heaters.map(|[a, b]| libm::exp(-sum_of_squares([x - a, y - b]) / square(HEATER_RADIUS)))
    };
    let shares: Vec<_> = (0..nodes).map(shares).collect();
    let ranges = [vec![[0.0, 3.0]; nodes], vec![[0.0, 300.0]; HEATERS.len()]].concat();
    let start = [vec![1.0; nodes], vec![0.0; HEATERS.len()]].concat();
    pose(&ranges, Some(start), move |x, conditions| {
        let (temperatures, powers) = x.split_at(nodes);
        for (node, &temperature) in temperatures.iter().enumerate() {
            let left = (node % columns > 0).then(|| node - 1);
            let right = (node % columns + 1 < columns).then_some(node + 1);
            let neighbors = [left, right, node.checked_sub(columns), Some(node + columns)];
            let around: f64 = neighbors.into_iter().filter_map(|at| temperatures.get(at?)).sum();
            let conducted = (4.0 * temperature - around) / square(spacing);
            let radiated = EMISSIVITY * square(square(temperature));
            conditions.equal(conducted + radiated, dot(&shares[node], powers));
            conditions.at_most(temperature, MAX_TEMPERATURE);
        }
        let misses = sum_of_squares(temperatures.iter().map(|temperature| temperature - 1.0));
        misses / nodes as f64 + POWER_COST * dot(powers, powers)
    })
}
