//! The kinds of distortion: their names, their numbers, and what they do to a value.

use std::fmt;
use std::str::FromStr;

use lsgo_core::{InputError, Rng, find_by_name};

use super::rounding::{MAX_DIGITS, round_to_digits};

/// What many simulators print when they have failed.
const FAILED: f64 = 1e30;

/// Added before a logarithm is taken, so that a value of 0 gets a finite one.
const LOGARITHM_FLOOR: f64 = 1e-300;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    UnevenBox,
    Offset,
    SquareRoot,
    Logarithm,
    Failures,
    Nan,
    Float32,
    Digits,
    InputDigits,
    Noise,
    AdditiveNoise,
}

/// Each kind with its name, and with its default number if it takes one.
const KINDS: [(Kind, &str, Option<f64>); 11] = [
    (Kind::UnevenBox, "uneven-box", Some(2.0)),
    (Kind::Offset, "offset", Some(1e6)),
    (Kind::SquareRoot, "square-root", None),
    (Kind::Logarithm, "logarithm", None),
    (Kind::Failures, "failures", Some(0.03)),
    (Kind::Nan, "nan", Some(0.03)),
    (Kind::Float32, "float32", None),
    (Kind::Digits, "digits", Some(6.0)),
    (Kind::InputDigits, "input-digits", Some(6.0)),
    (Kind::Noise, "noise", Some(1e-3)),
    (Kind::AdditiveNoise, "additive-noise", Some(1e-3)),
];

impl Kind {
    /// Whether it can take the finite `number`, and which numbers it takes.
    fn judge(self, number: f64) -> (bool, String) {
        match self {
            Self::UnevenBox => (number >= 1.0, "a factor of at least 1".to_owned()),
            Self::Failures | Self::Nan => {
                ((0.0..=1.0).contains(&number), "a share from 0 to 1".to_owned())
            }
            Self::Digits | Self::InputDigits => (
                number.fract() == 0.0 && (1.0..=f64::from(MAX_DIGITS)).contains(&number),
                format!("a whole number from 1 to {MAX_DIGITS}"),
            ),
            Self::Noise | Self::AdditiveNoise => {
                (number >= 0.0, "a deviation of at least 0".to_owned())
            }
            _ => (true, "a finite number".to_owned()),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Step {
    kind: Kind,
    name: &'static str,
    number: Option<f64>,
}

impl Step {
    #[inline]
    pub(super) fn apply(&self, value: f64, rng: &mut Rng) -> f64 {
        let number = self.number.unwrap_or_default();
        match self.kind {
            Kind::Offset => value + number,
            Kind::SquareRoot => value.sqrt(),
            Kind::Logarithm => libm::log(value + LOGARITHM_FLOOR),
            Kind::Failures if rng.chance(number) => FAILED,
            Kind::Nan if rng.chance(number) => f64::NAN,
            Kind::Float32 => f64::from(value as f32),
            Kind::Digits => round_to_digits(value, number as i32),
            Kind::Noise => value * rng.normal(1.0, number),
            Kind::AdditiveNoise => rng.normal(value, number),
            Kind::Failures | Kind::Nan | Kind::UnevenBox | Kind::InputDigits => value,
        }
    }

    pub(super) fn is_random(&self) -> bool {
        matches!(self.kind, Kind::Failures | Kind::Nan | Kind::Noise | Kind::AdditiveNoise)
    }

    pub(super) fn input_digits(&self) -> Option<i32> {
        self.number.filter(|_| self.kind == Kind::InputDigits).map(|digits| digits as i32)
    }

    /// The largest factor by which it widens a side of the box, if it does.
    pub(super) fn widening(&self) -> Option<f64> {
        self.number.filter(|_| self.kind == Kind::UnevenBox)
    }
}

impl FromStr for Step {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let (name, given) = match text.split_once('=') {
            Some((name, given)) => (name, Some(given.trim())),
            None => (text, None),
        };
        let (kind, name, number) = find_by_name("distortion", name, KINDS.map(|row| (row.1, row)))?;
        let Some(given) = given else { return Ok(Self { kind, name, number }) };
        let found = format!("'{}'", given.escape_debug());
        InputError::require(number.is_some(), name, "given without a number", &found)?;
        // Adding 0 turns −0 into 0, so that one distortion has one name.
        let number = given.parse().unwrap_or(f64::NAN) + 0.0;
        let (is_valid, expected) = kind.judge(number);
        InputError::require(is_valid && number.is_finite(), name, expected, &found)?;
        Ok(Self { kind, name, number: Some(number) })
    }
}

/// Journals and study folders are known by this text, so it must stay as it is.
impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(number) = self.number else { return f.write_str(self.name) };
        let plain = number.to_string();
        let scientific = format!("{number:e}");
        let shorter = if scientific.len() < plain.len() { scientific } else { plain };
        write!(f, "{}={shorter}", self.name)
    }
}
