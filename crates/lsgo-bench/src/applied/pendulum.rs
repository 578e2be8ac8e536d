//! Optimal control of a pendulum.

use lsgo_core::{Bounds, FnProblem, Rng};

use super::Built;

const DURATION: f64 = 20.0;
const FRICTION: f64 = 0.05;
const EFFORT: f64 = 0.05;
const LANDING: f64 = 5.0;

/// Each variable is the torque in one step of time, for θ″ = −sin θ − 0.05·θ′ + power·torque from
/// rest near the bottom. The motor is too weak to lift the pendulum in one swing. The cost is the
/// time spent low and the squared torque, and at the end the distance from standing still on top.
pub(super) fn swing_up(bounds: Bounds, rng: &mut Rng) -> Built {
    let (start, power) = (0.6 * rng.uniform() - 0.3, 0.25 + 0.1 * rng.uniform());
    let tick = DURATION / bounds.dimension() as f64;
    Ok(Box::new(FnProblem::new(bounds, move |torques| {
        let (mut angle, mut speed, mut cost) = (start, 0.0, 0.0);
        for torque in torques {
            let (sine, cosine) = libm::sincos(angle);
            cost += tick * (1.0 + cosine + EFFORT * torque * torque);
            speed += tick * (power * torque - sine - FRICTION * speed);
            angle += tick * speed;
        }
        cost + LANDING * (1.0 + libm::cos(angle) + speed * speed)
    })))
}
