//! The parts that a function is a sum of.

use std::fmt;

use lsgo_core::InputError;

use crate::Rotation;

/// A function of a block's n transformed coordinates y. Below, tᵢ = i / (n − 1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Base {
    /// Σ yᵢ².
    Sphere,
    /// Σ 10^(6·tᵢ)·yᵢ².
    Elliptic,
    /// Σ (i + 1)·yᵢ².
    Ellipsoid,
    /// Σ (yᵢ² − 10·cos 2πyᵢ + 10).
    Rastrigin,
    /// 20 − 20·exp(−0.2·√(Σ yᵢ² / n)) − exp(Σ cos 2πyᵢ / n) + e, which is exactly 0 at y = 0.
    Ackley,
    /// Ackley's function added up in CEC'2013's order, which leaves 4.4e-16 at y = 0.
    Ackley2013,
    /// Schwefel's problem 1.2: Σ (y₀ + … + yᵢ)².
    Schwefel12,
    /// Schwefel's problem 2.21: max |yᵢ|.
    Schwefel221,
    /// Σ (100·(yᵢ² − yᵢ₊₁)² + (yᵢ − 1)²), which is 0 at y = 1.
    Rosenbrock,
    /// Rosenbrock's function of y + 1, which is 0 at y = 0.
    CenteredRosenbrock,
    /// Σ yᵢ² / 4000 − Π cos(yᵢ / √(i + 1)) + 1.
    Griewank,
}

impl Base {
    /// Whether each coordinate can be minimized alone. Ackley's function is, though not additively.
    pub(crate) fn is_separable(self) -> bool {
        use Base::*;
        matches!(self, Sphere | Elliptic | Ellipsoid | Rastrigin | Ackley | Ackley2013)
    }

    pub(crate) fn has_cosines(self) -> bool {
        matches!(self, Self::Rastrigin | Self::Ackley | Self::Ackley2013 | Self::Griewank)
    }

    /// Whether each summand reads the next coordinate too.
    pub(crate) fn is_chain(self) -> bool {
        matches!(self, Self::Rosenbrock | Self::CenteredRosenbrock)
    }
}

impl fmt::Display for Base {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sphere => "sphere",
            Self::Elliptic => "elliptic",
            Self::Ellipsoid => "ellipsoid",
            Self::Rastrigin => "Rastrigin",
            Self::Ackley | Self::Ackley2013 => "Ackley",
            Self::Schwefel12 => "Schwefel 1.2",
            Self::Schwefel221 => "Schwefel 2.21",
            Self::Rosenbrock | Self::CenteredRosenbrock => "Rosenbrock",
            Self::Griewank => "Griewank",
        })
    }
}

/// CEC'2013's distortions of each coordinate. Each includes the ones before it, and keeps 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Transform {
    /// The coordinates stay as they are.
    #[default]
    None,
    /// T_osz: smooth ripples at every scale.
    Oscillating,
    /// Then T_asy with β = 0.2: positive coordinates grow faster than negative ones.
    Asymmetric,
    /// Then Λ with α = 10: coordinate i is stretched by 10^(tᵢ / 2).
    IllConditioned,
}

/// One summand of a [`Function`](crate::Function):
/// weight · base(transform(rotation · (x\[variables\] − shift))).
#[derive(Debug, Clone)]
#[must_use]
pub struct Block {
    pub(crate) base: Base,
    pub(crate) variables: Vec<usize>,
    pub(crate) shift: Vec<f64>,
    pub(crate) rotation: Option<Rotation>,
    pub(crate) transform: Transform,
    pub(crate) weight: f64,
}

impl Block {
    /// `base` of `variables`, in that order, with weight 1 and nothing else.
    pub fn new(base: Base, variables: impl IntoIterator<Item = usize>) -> Self {
        let variables: Vec<usize> = variables.into_iter().collect();
        let shift = vec![0.0; variables.len()];
        Self { base, variables, shift, rotation: None, transform: Transform::None, weight: 1.0 }
    }

    /// Subtracts `shift`, which has one entry for each of the block's variables.
    pub fn shifted(self, shift: impl IntoIterator<Item = f64>) -> Self {
        Self { shift: shift.into_iter().collect(), ..self }
    }

    /// Applies `rotation` after the shift.
    pub fn rotated(self, rotation: &Rotation) -> Self {
        Self { rotation: Some(rotation.clone()), ..self }
    }

    /// Applies `transform` after the rotation.
    pub fn transformed(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Multiplies the value by a positive `weight`.
    pub fn weighted(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The base function.
    pub fn base(&self) -> Base {
        self.base
    }

    /// The variables, in the order in which the block reads them.
    pub fn variables(&self) -> &[usize] {
        &self.variables
    }

    /// What is subtracted from each of the variables.
    pub fn shift(&self) -> &[f64] {
        &self.shift
    }

    /// The rotation, if there is one.
    pub fn rotation(&self) -> Option<&Rotation> {
        self.rotation.as_ref()
    }

    /// The transform.
    pub fn transform(&self) -> Transform {
        self.transform
    }

    /// The weight.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// Whether each of the block's variables can be minimized alone.
    pub fn is_separable(&self) -> bool {
        self.base.is_separable() && self.rotation.is_none()
    }

    pub(crate) fn check(&self, dimension: usize) -> Result<(), InputError> {
        let (size, least) = (self.variables.len(), 1 + usize::from(self.base.is_chain()));
        let enough = format_args!("at least {least} for {}", self.base);
        InputError::require(size >= least, "the number of variables", enough, size)?;
        InputError::require_variables("it", &self.variables, dimension)?;
        InputError::require_length("the shift", size, self.shift.len())?;
        if let Some(rotation) = &self.rotation {
            InputError::require_length(
                "each row of the rotation",
                size,
                rotation.matrix().ncols(),
            )?;
        }
        for &entry in &self.shift {
            InputError::require(entry.is_finite(), "the shift", "finite", entry)?;
        }
        let weight = self.weight;
        InputError::require(weight > 0.0 && weight.is_finite(), "the weight", "positive", weight)
    }
}
