//! Meeting a demand for electric power at the least cost.

use super::Data;
use super::model::pose;
use crate::classic::{Built, repeated, square, sum_of_squares};

struct Line {
    ends: [usize; 2],
    conductance: f64,
    susceptance: f64,
}

impl Line {
    fn new(ends: [usize; 2], data: &mut Data<'_>) -> Self {
        let reactance = data.between(0.05, 0.12);
        let resistance = reactance * data.between(0.1, 0.3);
        let norm = sum_of_squares([resistance, reactance]);
        Self { ends, conductance: resistance / norm, susceptance: reactance / norm }
    }

    /// The real and the reactive power that enter it at a bus with the first voltage and angle.
    fn intake(&self, [near, near_angle]: [f64; 2], [far, far_angle]: [f64; 2]) -> [f64; 2] {
        let (sine, cosine) = libm::sincos(near_angle - far_angle);
        let in_phase = near * (near - far * cosine);
        let across = near * far * sine;
        [
            self.conductance * in_phase + self.susceptance * across,
            self.susceptance * in_phase - self.conductance * across,
        ]
    }
}

/// A ring of buses with a shortcut from each generator, in per-unit quantities and from a flat
/// start. The variables are the voltage and the angle of each bus, the real and the reactive power
/// of each generator, and, if one is left, the reactive power of a capacitor.
pub(super) fn flow(n: usize, data: &mut Data<'_>) -> Built {
    const VARIABLES_PER_GENERATOR: usize = 10;
    const MAX_APPARENT_POWER: f64 = 1.0;
    let generators = n.div_ceil(VARIABLES_PER_GENERATOR);
    let buses = n / 2 - generators;
    let sites: Vec<usize> = (0..generators).map(|at| at * buses / generators).collect();
    let ring = (0..buses).map(|bus| [bus, (bus + 1) % buses]);
    let shortcuts = sites.iter().map(|&bus| [bus, (bus + 2 + buses / 6) % buses]);
    let lines: Vec<Line> = ring.chain(shortcuts).map(|ends| Line::new(ends, data)).collect();
    let demand = |_| {
        let real = data.between(0.2, 0.6);
        [real, real * data.between(0.2, 0.4)]
    };
    let demands: Vec<[f64; 2]> = (0..buses).map(demand).collect();
    let price = |_| [data.between(1000.0, 4000.0), data.between(100.0, 500.0)];
    let prices: Vec<[f64; 2]> = (0..generators).map(price).collect();
    let ranges = [
        repeated(&[[0.94, 1.06], [-1.0, 1.0]], 2 * buses),
        repeated(&[[0.0, 3.0], [-1.0, 1.5]], 2 * generators),
        vec![[0.0, 0.5]; n % 2],
    ];
    let start = [repeated(&[1.0, 0.0], 2 * buses), vec![0.0; n - 2 * buses]].concat();
    pose(&ranges.concat(), Some(start), move |x, conditions| {
        let (pairs, capacitor) = x.as_chunks::<2>();
        let (voltages, outputs) = pairs.split_at(buses);
        let mut deficits = demands.clone();
        let mut withdraw = |bus: usize, [real, reactive]: [f64; 2]| {
            deficits[bus][0] += real;
            deficits[bus][1] += reactive;
        };
        for line in &lines {
            let [first, second] = line.ends;
            for (near, far) in [(first, second), (second, first)] {
                let intake = line.intake(voltages[near], voltages[far]);
                conditions.at_most(sum_of_squares(intake), square(MAX_APPARENT_POWER));
                withdraw(near, intake);
            }
        }
        for (&site, output) in sites.iter().zip(outputs) {
            withdraw(site, output.map(|power| -power));
        }
        withdraw(buses - 1, [0.0, -capacitor.iter().sum::<f64>()]);
        for &deficit in deficits.as_flattened() {
            conditions.equal(deficit, 0.0);
        }
        conditions.equal(voltages[0][1], 0.0);
        let cost = |([real, _], [linear, quadratic]): (&[f64; 2], &[f64; 2])| {
            real * (linear + quadratic * real)
        };
        outputs.iter().zip(&prices).map(cost).sum()
    })
}

/// A steam turbine, whose cost has a kink wherever another valve opens. Powers are in MW.
struct Unit {
    range: [f64; 2],
    linear: f64,
    quadratic: f64,
    ripple: f64,
    frequency: f64,
}

impl Unit {
    fn new(data: &mut Data<'_>) -> Self {
        let least = data.between(40.0, 120.0);
        Self {
            range: [least, least + data.between(100.0, 400.0)],
            linear: data.between(6.0, 12.0),
            quadratic: data.between(5e-4, 8e-3),
            ripple: data.between(100.0, 300.0),
            frequency: data.between(0.035, 0.085),
        }
    }

    fn cost(&self, power: f64) -> f64 {
        let valves = self.ripple * libm::sin(self.frequency * (power - self.range[0])).abs();
        power * (self.linear + self.quadratic * power) + valves
    }
}

/// The output of each unit. Together they meet the demand and the losses, and each plant of five
/// keeps a reserve.
pub(super) fn dispatch(n: usize, data: &mut Data<'_>) -> Built {
    const UNITS_PER_PLANT: usize = 5;
    const DEMAND_SHARE: f64 = 0.65;
    const USABLE_SHARE: f64 = 0.8;
    const LOSS_FACTOR: f64 = 2e-5;
    let units: Vec<Unit> = (0..n).map(|_| Unit::new(data)).collect();
    let capacity = |units: &[Unit]| units.iter().map(|unit| unit.range[1]).sum::<f64>();
    let demand = DEMAND_SHARE * capacity(&units);
    let ranges: Vec<_> = units.iter().map(|unit| unit.range).collect();
    pose(&ranges, None, move |powers, conditions| {
        let mut delivered = 0.0;
        for (powers, plant) in powers.chunks(UNITS_PER_PLANT).zip(units.chunks(UNITS_PER_PLANT)) {
            let output: f64 = powers.iter().sum();
            conditions.at_most(output, USABLE_SHARE * capacity(plant));
            delivered += output - LOSS_FACTOR * square(output);
        }
        conditions.equal(delivered, demand);
        units.iter().zip(powers).map(|(unit, &power)| unit.cost(power)).sum()
    })
}
