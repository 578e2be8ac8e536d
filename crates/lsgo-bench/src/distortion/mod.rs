//! Making a clean problem behave as real objectives do.

mod distorted;
mod rounding;
mod step;

use std::fmt;
use std::str::FromStr;

use lsgo_core::{InputError, Rng};

pub use self::distorted::Distorted;
use self::step::Step;

/// More steps than anyone combines, and few enough for a study's label.
const MAX_STEPS: usize = 8;

/// The name of the distortion that changes nothing.
const NONE: &str = "none";

/// What is done to a problem: one step such as `noise=1e-6`, or several with commas between them,
/// which change the value in that order. It parses from that text, and displays as it, with every
/// number written out. The default is `none`.
///
/// | Step, with its default | What the algorithm gets |
/// |---|---|
/// | `offset=1e6` | the value plus this number |
/// | `square-root`, `logarithm` | that function of the value |
/// | `float32` | the value in single precision |
/// | `digits=6` | the value with so many significant digits |
/// | `input-digits=6` | the value at the point with so many significant digits |
/// | `noise=1e-3` | the value times a normal number with mean 1 and this deviation |
/// | `additive-noise=1e-3` | the value plus a normal number with mean 0 and this deviation |
/// | `failures=0.03`, `nan=0.03` | 1e30, or NaN, in this share of the calls |
/// | `uneven-box=2` | a box whose sides are each widened by a random factor up to this one |
///
/// ```
/// let distortion: lsgo_bench::Distortion = "Noise=0.000001, digits".parse()?;
/// assert_eq!(distortion.to_string(), "noise=1e-6,digits=6");
/// # Ok::<(), lsgo_core::InputError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Distortion {
    steps: Vec<Step>,
}

impl Distortion {
    /// Whether it changes nothing.
    pub fn is_none(&self) -> bool {
        self.steps.is_empty()
    }

    /// What becomes of `value`. The `seed` fixes the random draws.
    fn apply(&self, value: f64, seed: u64) -> f64 {
        let mut rng = Rng::new(seed);
        self.steps.iter().fold(value, |value, step| step.apply(value, &mut rng))
    }

    /// The significant digits that are left of each coordinate, if they are rounded.
    fn input_digits(&self) -> Option<i32> {
        self.steps.iter().filter_map(|step| step.input_digits()).min()
    }

    /// Refuses a root or a logarithm that would be NaN around the problem's `minimum`.
    fn check_minimum(&self, minimum: f64) -> Result<(), InputError> {
        let mut value = minimum;
        for step in self.steps.iter().filter(|step| !step.is_random()) {
            let name = format!("the lowest value under {step}");
            let expected = "at least 0 (put an offset before it)";
            let distorted = step.apply(value, &mut Rng::new(0));
            InputError::require(!distorted.is_nan(), &name, expected, value)?;
            value = distorted;
        }
        Ok(())
    }
}

impl FromStr for Distortion {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        if text.trim().eq_ignore_ascii_case(NONE) {
            return Ok(Self::default());
        }
        let count = text.split(',').count();
        let expected = format_args!("at most {MAX_STEPS}");
        InputError::require(count <= MAX_STEPS, "the number of distortions", expected, count)?;
        // In "noise=0,001" the second piece would pass for a misspelled name.
        let has_decimal_comma =
            text.split(',').skip(1).any(|piece| piece.starts_with(|c: char| c.is_ascii_digit()));
        let expected = "written with decimal points";
        let found = format_args!("'{}'", text.escape_debug());
        InputError::require(!has_decimal_comma, "a distortion", expected, found)?;
        Ok(Self { steps: text.split(',').map(str::parse).collect::<Result<_, _>>()? })
    }
}

impl fmt::Display for Distortion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<String> = self.steps.iter().map(Step::to_string).collect();
        if self.is_none() { f.pad(NONE) } else { f.pad(&steps.join(",")) }
    }
}
