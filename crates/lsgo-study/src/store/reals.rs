//! Numbers in JSON that may not be finite. Those are stored as the text `inf`, `-inf` or `NaN`.

use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(super) struct Real(f64);

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() {
            serializer.serialize_f64(self.0)
        } else {
            serializer.collect_str(&self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Real(0.0))
    }
}

impl Visitor<'_> for Real {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a real number")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self, E> {
        Ok(Self(number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        text.parse().map(Self).map_err(E::custom)
    }
}

/// A field that holds reals.
pub(super) trait Reals {
    type Stored: Serialize + de::DeserializeOwned;

    fn store(&self) -> Self::Stored;
    fn restore(stored: Self::Stored) -> Self;
}

impl Reals for f64 {
    type Stored = Real;

    fn store(&self) -> Real {
        Real(*self)
    }

    fn restore(stored: Real) -> Self {
        stored.0
    }
}

impl Reals for Option<f64> {
    type Stored = Option<Real>;

    fn store(&self) -> Option<Real> {
        self.map(Real)
    }

    fn restore(stored: Option<Real>) -> Self {
        stored.map(f64::restore)
    }
}

impl Reals for Vec<f64> {
    type Stored = Vec<Real>;

    fn store(&self) -> Vec<Real> {
        self.iter().map(f64::store).collect()
    }

    fn restore(stored: Vec<Real>) -> Self {
        stored.into_iter().map(f64::restore).collect()
    }
}

pub(super) fn serialize<S: Serializer>(
    field: &impl Reals,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    field.store().serialize(serializer)
}

pub(super) fn deserialize<'de, D: Deserializer<'de>, T: Reals>(
    deserializer: D,
) -> Result<T, D::Error> {
    T::Stored::deserialize(deserializer).map(T::restore)
}
