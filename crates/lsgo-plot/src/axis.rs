//! From numbers to places along an axis, and its ticks.

/// The share of a logarithmic axis that is set apart for exact zeros.
const ZERO_STRIP: f64 = 0.08;

/// How an axis is divided.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Equal steps.
    Linear,
    /// Powers of ten. Exact zeros get a place of their own below a break, and negative numbers make
    /// the axis linear.
    Logarithmic,
}

pub(crate) struct Axis {
    is_logarithmic: bool,
    has_zero: bool,
    /// The ends and the distance between ticks: numbers, or their logarithms.
    low: f64,
    high: f64,
    step: f64,
}

/// The first of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|factor| factor * power)
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

fn extent(numbers: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    numbers.filter(|x| x.is_finite()).map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Axis {
    /// An axis that holds the finite ones of `numbers`.
    pub(crate) fn new(scale: Scale, numbers: impl Iterator<Item = f64> + Clone) -> Self {
        let (least, most) = extent(numbers.clone()).unwrap_or((0.0, 1.0));
        if scale == Scale::Logarithmic
            && least >= 0.0
            && let Some((low, high)) = extent(numbers.map(f64::log10))
            && (high - low >= 0.5 || least == 0.0)
        {
            let step = round_step(((high - low) / 7.0).max(1.0));
            let low = low.floor();
            return Self {
                is_logarithmic: true,
                has_zero: least == 0.0,
                low,
                high: high.ceil().max(low + 1.0),
                step,
            };
        }
        let (least, most) = (least.clamp(-1e307, 1e307), most.clamp(-1e307, 1e307));
        let span = if most > least { most - least } else { most.abs().max(1.0) };
        let step = round_step(span.max(1e-9 * most.abs()).max(1e-300) / 7.0);
        let low = (least / step).floor() * step;
        Self {
            is_logarithmic: false,
            has_zero: false,
            low,
            high: ((most / step).ceil() * step).max(low + step),
            step,
        }
    }

    /// The place of `number`, from 0 to 1.
    pub(crate) fn place(&self, number: f64) -> f64 {
        let along = if self.is_logarithmic { number.log10() } else { number };
        let share = ((along - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        match (self.has_zero, number) {
            (false, _) => share,
            (true, 0.0) => 0.015,
            (true, _) => ZERO_STRIP + share * (1.0 - ZERO_STRIP),
        }
    }

    /// The place of the break above the zeros, if there is one.
    pub(crate) fn gap(&self) -> Option<f64> {
        self.has_zero.then_some(ZERO_STRIP * 0.6)
    }

    /// The place and the label of each tick.
    pub(crate) fn ticks(&self) -> Vec<(f64, String)> {
        let (first, last) =
            ((self.low / self.step - 1e-6).ceil(), (self.high / self.step + 1e-6).floor());
        let tick = |index: i32| {
            let at = (first + f64::from(index)) * self.step + 0.0;
            let start = if self.has_zero { ZERO_STRIP } else { 0.0 };
            let place = start + (1.0 - start) * (at - self.low) / (self.high - self.low);
            (place, if self.is_logarithmic { format!("1e{at}") } else { self.label(at) })
        };
        let zero = self.has_zero.then(|| (self.place(0.0), "0".to_owned()));
        zero.into_iter().chain((0..=(last - first) as i32).map(tick)).collect()
    }

    /// With just the digits that tell the ticks apart.
    fn label(&self, number: f64) -> String {
        let digits =
            (number.abs().log10().floor() - self.step.log10().floor()).clamp(0.0, 15.0) as usize;
        let rounded: f64 = format!("{number:.digits$e}").parse().unwrap_or(number);
        let is_short = (1e-3..1e5).contains(&self.high.abs().max(self.low.abs()));
        if is_short || rounded == 0.0 { rounded.to_string() } else { format!("{rounded:e}") }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn labels(scale: Scale, numbers: &[f64]) -> String {
        let ticks = Axis::new(scale, numbers.iter().copied()).ticks();
        ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(Scale::Linear, &[1.0, 3e6]), "0 5e5 1e6 1.5e6 2e6 2.5e6 3e6");
        assert_eq!(labels(Scale::Linear, &[0.0, 0.62]), "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7");
        assert_eq!(labels(Scale::Logarithmic, &[0.0, 3e-9, 4e11]), "0 1e-5 1e0 1e5 1e10");
        assert_eq!(labels(Scale::Logarithmic, &[-12.0, 9.0]), "-15 -10 -5 0 5 10");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn any_numbers_get_places_in_order(numbers in prop::collection::vec(prop::num::f64::ANY, 0..4), is_positive: bool) {
            let numbers: Vec<_> = numbers.iter().map(|x| if is_positive { x.abs() } else { *x }).collect();
            let axis = Axis::new(Scale::Logarithmic, numbers.iter().copied());
            prop_assert!((1..=12).contains(&axis.ticks().len()));
            prop_assert!(axis.ticks().iter().all(|tick| (-0.001..=1.001).contains(&tick.0)));
            let finite = || numbers.iter().filter(|x| x.is_finite());
            prop_assert!(finite().all(|&a| finite().all(|&b| a > b || axis.place(a) <= axis.place(b))));
        }
    }
}
