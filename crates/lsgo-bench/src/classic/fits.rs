//! Models that are fitted to random data.

use lsgo_core::{Bounds, Rng};

use super::{Built, Posed, between, groups, repeated, square, sum_of_squares};

const SAMPLES_PER_VARIABLE: usize = 4;
const FEATURES_PER_SAMPLE: usize = 8;

/// A sparse row of a regression: the numbers of some features, and their values.
struct Sample([(usize, f64); FEATURES_PER_SAMPLE]);

impl Sample {
    /// Its features share a common part, and so are correlated.
    fn draw(scales: &[f64], rng: &mut Rng) -> Self {
        let common = rng.normal(0.0, 1.0);
        Self(std::array::from_fn(|_| {
            let feature = rng.below(scales.len());
            (feature, scales[feature] * rng.normal(common, 1.0))
        }))
    }

    fn predict(&self, weights: &[f64]) -> f64 {
        self.0.iter().map(|&(feature, value)| weights[feature] * value).sum()
    }
}

/// Samples with the responses that `observe` makes of a true linear model's predictions.
fn regression_data(
    scales: &[f64],
    rng: &mut Rng,
    observe: impl Fn(f64, &mut Rng) -> f64,
) -> Vec<(Sample, f64)> {
    let truth: Vec<f64> = scales.iter().map(|scale| rng.normal(0.0, 0.5 / scale)).collect();
    let draw = |_| {
        let sample = Sample::draw(scales, rng);
        let response = observe(sample.predict(&truth), rng);
        (sample, response)
    };
    (0..SAMPLES_PER_VARIABLE * scales.len()).map(draw).collect()
}

/// The logistic loss with a ridge penalty. The features' units span two powers of ten.
pub(super) fn logistic_regression(n: usize, rng: &mut Rng) -> Built {
    const RIDGE: f64 = 0.05;
    const REACH: f64 = 100.0;
    let scales: Vec<f64> = (0..n).map(|_| libm::exp10(between(-1.0, 1.0, rng))).collect();
    let data = regression_data(&scales, rng, |log_odds, rng| {
        if rng.chance(1.0 / (1.0 + libm::exp(-log_odds))) { 1.0 } else { -1.0 }
    });
    // ln(1 + eᶻ), in a form that cannot overflow.
    let softplus = |z: f64| z.max(0.0) + libm::log1p(libm::exp(-z.abs()));
    Posed::around(vec![0.0; n], REACH, move |weights| {
        let losses = data.iter().map(|(sample, label)| softplus(-label * sample.predict(weights)));
        losses.sum::<f64>() + RIDGE * sum_of_squares(weights.iter().copied())
    })
}

/// The sum of absolute residuals, for noise with heavy tails. The minimum lies on n kinks.
pub(super) fn absolute_deviations(n: usize, rng: &mut Rng) -> Built {
    const NOISE: f64 = 0.1;
    const REACH: f64 = 10.0;
    let data = regression_data(&vec![1.0; n], rng, |response, rng| rng.cauchy(response, NOISE));
    Posed::around(vec![0.0; n], REACH, move |weights| {
        data.iter().map(|(sample, response)| (sample.predict(weights) - response).abs()).sum()
    })
}

/// Least squares for a spectrum of Lorentzian peaks, about one to each unit of its axis. A peak is
/// its height, its offset from its nominal place, and its half width.
pub(super) fn peaks(n: usize, rng: &mut Rng) -> Built {
    const CHANNELS_PER_PEAK: usize = 10;
    const NOISE: f64 = 0.05;
    const GUESS: [f64; 3] = [3.0, 0.0, 0.3];
    const TRUE_RANGES: [(f64, f64); 3] = [(1.0, 10.0), (-0.3, 0.3), (0.15, 0.6)];
    const BOUNDS: [(f64, f64); 3] = [(0.0, 100.0), (-2.0, 2.0), (0.01, 5.0)];
    let channels = CHANNELS_PER_PEAK * n.div_ceil(3);
    let axis: Vec<f64> = (0..channels).map(|at| at as f64 / CHANNELS_PER_PEAK as f64).collect();
    let spectrum = move |parameters: &[f64]| {
        let mut intensities = vec![0.0; channels];
        for (peak, [height, offset, width]) in groups(parameters, GUESS).enumerate() {
            let center = peak as f64 + 0.5 + offset;
            for (intensity, place) in intensities.iter_mut().zip(&axis) {
                *intensity += height * square(width) / (square(width) + square(place - center));
            }
        }
        intensities
    };
    let true_ranges = TRUE_RANGES.into_iter().cycle().take(n);
    let truth: Vec<f64> = true_ranges.map(|(lower, upper)| between(lower, upper, rng)).collect();
    let measured: Vec<f64> = spectrum(&truth).iter().map(|&mean| rng.normal(mean, NOISE)).collect();
    let (lower, upper): (Vec<f64>, Vec<f64>) = BOUNDS.into_iter().cycle().take(n).unzip();
    Ok(Posed::within(Bounds::new(lower, upper)?, repeated(&GUESS, n), move |parameters| {
        sum_of_squares(spectrum(parameters).iter().zip(&measured).map(|(fit, data)| fit - data))
    }))
}

/// The Poisson deviance of a blurred row of sources, which cannot be negative. Most are dark, so
/// many variables end on their bound.
pub(super) fn deblurring(n: usize, rng: &mut Rng) -> Built {
    const BLUR: [f64; 7] = [0.03, 0.11, 0.22, 0.28, 0.22, 0.11, 0.03];
    const BACKGROUND: f64 = 20.0;
    const SHARE_OF_BRIGHT: f64 = 0.3;
    const BRIGHTEST: f64 = 1000.0;
    let expected_counts = move |sources: &[f64]| {
        let mut counts = vec![BACKGROUND; n + BLUR.len() - 1];
        for (first, source) in sources.iter().enumerate() {
            for (count, share) in counts[first..].iter_mut().zip(BLUR) {
                *count += share * source;
            }
        }
        counts
    };
    let source = |_| if rng.chance(SHARE_OF_BRIGHT) { BRIGHTEST * rng.uniform() } else { 0.0 };
    let truth: Vec<f64> = (0..n).map(source).collect();
    // At these means a normal distribution stands in well for Poisson's.
    let observe = |mean: f64| rng.normal(mean, mean.sqrt()).round().max(1.0);
    let counts: Vec<f64> = expected_counts(&truth).into_iter().map(observe).collect();
    let flat = vec![SHARE_OF_BRIGHT * BRIGHTEST / 2.0; n];
    Ok(Posed::within(Bounds::uniform(n, 0.0, 10.0 * BRIGHTEST)?, flat, move |sources| {
        let deviance = |(mean, count): (&f64, &f64)| mean - count + count * libm::log(count / mean);
        2.0 * expected_counts(sources).iter().zip(&counts).map(deviance).sum::<f64>()
    }))
}

/// Least squares for some noisy entries of a matrix of rank 4, from small random factors. The
/// variables are the factors of a row, then of a column, and so on.
pub(super) fn matrix_completion(n: usize, rng: &mut Rng) -> Built {
    const RANK: usize = 4;
    /// The deviation of each true factor.
    const STRENGTHS: [f64; RANK] = [2.0, 1.4, 1.0, 0.7];
    const ENTRIES_PER_ROW: usize = 16;
    const NOISE: f64 = 0.1;
    const RIDGE: f64 = 0.01;
    const FIRST_SIZE: f64 = 0.1;
    const REACH: f64 = 20.0;
    let rows = n.div_ceil(2 * RANK);
    let factors = move |x: &[f64]| {
        let mut factors: Vec<[f64; RANK]> = groups(x, [1.0; RANK]).collect();
        factors.resize(2 * rows, [1.0; RANK]);
        factors
    };
    let entry = |factors: &[[f64; RANK]], row: usize, column: usize| -> f64 {
        factors[2 * row].iter().zip(factors[2 * column + 1]).map(|(a, b)| a * b).sum()
    };
    let truth: Vec<f64> = (0..n).map(|at| rng.normal(0.0, STRENGTHS[at % RANK])).collect();
    let truth = factors(&truth);
    let mut columns: Vec<usize> = (0..rows).collect();
    let mut known = Vec::new();
    for row in 0..rows {
        rng.shuffle(&mut columns);
        for &column in columns.iter().take(ENTRIES_PER_ROW) {
            known.push((row, column, rng.normal(entry(&truth, row, column), NOISE)));
        }
    }
    let start = (0..n).map(|_| rng.normal(0.0, FIRST_SIZE)).collect();
    Posed::around(start, REACH, move |x| {
        let factors = factors(x);
        let errors = known.iter().map(|&(row, column, value)| entry(&factors, row, column) - value);
        sum_of_squares(errors) + RIDGE * sum_of_squares(x.iter().copied())
    })
}
