//! The noise of an objective, from difference tables along a line (Moré and Wild, 2011).
//!
//! Rounding repeats exactly, so repeats cannot show it. Along a line that is short enough, third
//! differences hold nothing of the function itself, and all of its noise.

use lsgo_core::memory::Need;
use lsgo_core::ndarray::ArrayView2;
use lsgo_core::precision::round_off;
use lsgo_core::{Population, Rng, Stop};

use super::level::{AGREEMENT, ROUND_OFF_UNITS};
use super::line::lay_line;
use super::{Landscape, NoiseLevel};

/// The points of a table. The one in the middle is the incumbent.
const POINTS: usize = 9;

/// Third differences of independent errors have so many times their variance.
const THIRD_DIFFERENCE_VARIANCE: f64 = 20.0;

/// The spacing of a table, relative to each coordinate: a few units in the last place at least. It is
/// changed by one factor until the values just differ, and grows no further from the second number.
const SPACINGS: [f64; 2] = [1e-15, 0.03];
const SPACING_FACTOR: f64 = 30.0;

/// A function that is flat below this spacing is rounded.
const ROUNDED_SPACING: f64 = 1e-12;

/// A table may miss rounding by chance, so the level falls at most so many times below the forecast.
const LARGEST_FALL: f64 = 16.0;

/// Measuring takes about one evaluation in so many at first, and half as many after each of the
/// first confirmations in a row.
const PAUSE: u64 = 30;
const MAX_CONFIRMATIONS: u32 = 7;

/// It waits only for one part in `HASTE` of that if the value has changed its magnitude so many times, for each
/// confirmation and one more.
const MAGNITUDE: f64 = 10.0;
const HASTE: u64 = 8;

/// Keeps a [`NoiseLevel`] up to date.
#[derive(Debug, Clone)]
pub struct NoiseMeter {
    spacing: f64,
    /// The evaluations of the run after the last measurement, and what that cost.
    last: Option<(u64, u64)>,
    confirmations: u32,
    points: Population,
    values: Vec<f64>,
}

impl Default for NoiseMeter {
    fn default() -> Self {
        Self {
            spacing: SPACINGS[0],
            last: None,
            confirmations: 0,
            points: Population::new(0),
            values: Vec::new(),
        }
    }
}

/// What one table shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Table {
    /// Many neighbors are equal, so the line is shorter than the objective's last digit.
    Flat,
    Uneven {
        deviation: f64,
        rise: f64,
    },
}

impl Table {
    /// Nothing, if a call has failed.
    pub(crate) fn of(values: &[f64]) -> Option<Self> {
        let rises = || values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        if !rises().all(f64::is_finite) {
            return None;
        }
        if 3 * rises().filter(|&rise| rise == 0.0).count() >= values.len() {
            return Some(Self::Flat);
        }
        let thirds = values.windows(4).map(|v| (v[3] - v[0]) - 3.0 * (v[2] - v[1]));
        let count = thirds.len() as f64;
        let deviation = thirds.fold(0.0, f64::hypot) / (THIRD_DIFFERENCE_VARIANCE * count).sqrt();
        Some(Self::Uneven { deviation, rise: rises().sum::<f64>() / (values.len() - 1) as f64 })
    }
}

impl NoiseMeter {
    /// What it holds for so many `variables`.
    pub(crate) fn memory_need(variables: usize) -> Need {
        Need::matrix(POINTS, variables)
    }

    /// Whether to measure again, after so many `evaluations` of the run.
    pub fn is_due(&self, landscape: &Landscape, evaluations: u64) -> bool {
        let Some((then, cost)) = self.last else { return true };
        let since = evaluations.saturating_sub(then);
        let dimension = landscape.incumbent.point().len() as u64;
        let magnitude = landscape.incumbent.value().abs().max(landscape.noise.deviation);
        let orders = (magnitude / landscape.noise.magnitude).log(MAGNITUDE).abs();
        let has_changed = orders > f64::from(self.confirmations + 1);
        let pause = (PAUSE * cost).max(dimension);
        since >= if has_changed { pause / HASTE } else { pause << self.confirmations }
    }

    /// Forgets the forecast, because values or steps have a new meaning.
    pub fn reset(&mut self, level: &mut NoiseLevel) {
        level.forget();
        *self = Self::default();
    }

    /// Measures at the incumbent with `evaluate`, after so many `evaluations` of the run. Returns a
    /// fresh value of the incumbent.
    pub fn measure(
        &mut self,
        variables: &[usize],
        landscape: &mut Landscape,
        evaluations: u64,
        mut evaluate: impl FnMut(ArrayView2<'_, f64>, &mut Vec<f64>) -> Result<(), Stop>,
        rng: &mut Rng,
    ) -> Result<f64, Stop> {
        let mut cost = 0;
        let mut found = None;
        let mut was_flat = false;
        // Kinks and bends fade as the line shrinks, and noise does not. So the shortest line that
        // is not flat decides.
        let mut spacing = self.spacing;
        let fresh = loop {
            self.points.reshape(POINTS, variables.len());
            let has_room = lay_line(&mut self.points, variables, spacing, landscape, rng);
            evaluate(self.points.members(), &mut self.values)?;
            cost += POINTS as u64;
            let fresh = self.values[POINTS / 2];
            match Table::of(&self.values) {
                Some(Table::Flat) if has_room && found.is_none() && spacing < SPACINGS[1] => {
                    was_flat = true;
                    spacing *= SPACING_FACTOR;
                }
                Some(Table::Uneven { deviation, rise }) => {
                    // Where a shorter line was flat, the last digit is about as large as its rises.
                    let digit = if was_flat { rise / SPACING_FACTOR / AGREEMENT } else { 0.0 };
                    found = Some(deviation.max(digit));
                    self.spacing = spacing;
                    let is_round_off = deviation <= ROUND_OFF_UNITS * round_off(fresh);
                    if was_flat || is_round_off || spacing < 2.0 * SPACINGS[0] {
                        break fresh;
                    }
                    spacing /= SPACING_FACTOR;
                }
                Some(Table::Flat) | None => break fresh,
            }
        };
        if let Some(deviation) = found.filter(|_| fresh.is_finite()) {
            self.record(deviation, fresh, &mut landscape.noise);
            landscape.noise.is_rounded =
                self.spacing > ROUNDED_SPACING || landscape.scales.grid.is_some();
        }
        self.last = Some((evaluations + cost, cost));
        Ok(fresh)
    }

    fn record(&mut self, deviation: f64, value: f64, level: &mut NoiseLevel) {
        let forecast = level.at(value);
        let deviation = deviation.max(round_off(value));
        let agrees = deviation <= AGREEMENT * forecast && forecast <= AGREEMENT * deviation;
        self.confirmations =
            if agrees { (self.confirmations + 1).min(MAX_CONFIRMATIONS) } else { 0 };
        let smoothed = if agrees { deviation.midpoint(forecast) } else { deviation };
        level.update(smoothed.max(forecast / LARGEST_FALL), value);
    }
}

#[cfg(test)]
mod tests {
    use lsgo_core::{Bounds, Context};

    use super::*;
    use crate::search::Scales;

    /// The median of what a new meter finds with 21 seeds.
    fn measured(mut objective: impl FnMut(&[f64]) -> f64) -> f64 {
        let mut measure = |seed| {
            let point = [1.2345678, -2.3456789, 3.4567891];
            let value = objective(&point);
            let mut landscape = Landscape {
                incumbent: Context::new(point, value),
                scales: Scales::of_box(&Bounds::uniform(3, -5.0, 5.0).unwrap()),
                noise: NoiseLevel::default(),
            };
            let evaluate = |points: ArrayView2<'_, f64>, values: &mut Vec<f64>| {
                *values = points.rows().into_iter().map(|x| objective(&x.to_vec())).collect();
                Ok(())
            };
            let mut meter = NoiseMeter::default();
            meter.measure(&[0, 1, 2], &mut landscape, 0, evaluate, &mut Rng::new(seed)).unwrap();
            landscape.noise.at(value)
        };
        let mut levels: Vec<f64> = (0..21).map(&mut measure).collect();
        levels.sort_by(f64::total_cmp);
        levels[10]
    }

    fn bowl(x: &[f64]) -> f64 {
        x.iter().map(|x| x * x).sum()
    }

    fn assert_near(measured: f64, truth: f64) {
        assert!((0.5..2.0).contains(&(measured / truth)), "{measured:e} for {truth:e}");
    }

    #[test]
    fn random_noise_is_its_deviation() {
        let mut rng = Rng::new(1);
        assert_near(measured(|x| rng.normal(bowl(x), 1e-3)), 1e-3);
    }

    #[test]
    fn rounding_is_a_uniform_error_in_the_last_digit() {
        assert_near(measured(|x| (1e4 * bowl(x)).round() / 1e4), 1e-4 / 12f64.sqrt());
        // The value lies between 16 and 32, where single precision has steps of 2⁻¹⁹.
        assert_near(measured(|x| f64::from(bowl(x) as f32)), 0.5f64.powi(19) / 12f64.sqrt());
    }

    #[test]
    fn rounded_inputs_count_by_the_length_of_the_gradient() {
        let rounded = |x: &[f64]| x.iter().map(|x| (1e5 * x).round() / 1e5).collect::<Vec<_>>();
        let gradient = 2.0 * bowl(&[1.2345678, -2.3456789, 3.4567891]).sqrt();
        assert_near(measured(|x| bowl(&rounded(x))), gradient * 1e-5 / 12f64.sqrt());
    }

    #[test]
    fn a_kink_is_no_noise() {
        assert!(measured(|x| 1.0 + (x[0] - 1.2345678).abs()) < 1e-14);
    }
}
