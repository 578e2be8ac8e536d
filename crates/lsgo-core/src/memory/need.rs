//! Adding up what the parts of a run will hold.

use std::ops::{Add, AddAssign};

use crate::InputError;

/// The memory that a part of a run needs at least. All arithmetic saturates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct Need {
    /// The bytes that it keeps.
    held: u64,
    /// The bytes that it takes for a moment, which parts that work in turn do not add up.
    passing: u64,
    /// The points in its largest batch.
    batch: u64,
    /// The most evaluations in a generation.
    generation: u64,
}

impl Need {
    /// Nothing, or nothing known.
    pub const NONE: Self = Self { held: 0, passing: 0, batch: 0, generation: 0 };

    /// So many items of `size` bytes.
    pub fn items(count: usize, size: usize) -> Self {
        Self { held: (count as u64).saturating_mul(size as u64), ..Self::NONE }
    }

    /// A matrix of numbers or indices.
    pub fn matrix(rows: usize, columns: usize) -> Self {
        Self::items(columns, size_of::<f64>()).times(rows as u64)
    }

    /// Points with their values, which are evaluated as one batch in each generation.
    pub fn points(count: usize, variables: usize) -> Self {
        let matrix = Self::matrix(count, variables.saturating_add(1));
        Self { batch: count as u64, generation: count as u64, ..matrix }
    }

    /// Like [`points`](Self::points), within the limit on a population.
    pub fn population(members: usize, variables: usize) -> Result<Self, InputError> {
        InputError::require_population(members, variables)?;
        Ok(Self::points(members, variables))
    }

    /// A population, and as many trials if the `evaluations` get past the first members.
    pub fn population_and_trials(
        members: usize,
        variables: usize,
        evaluations: u64,
    ) -> Result<Self, InputError> {
        let has_trials = evaluations >= members as u64;
        Ok(Self::population(members, variables)?.times(1 + u64::from(has_trials)))
    }

    /// That of `count` such parts, which work in turn.
    pub fn times(self, count: u64) -> Self {
        if count == 0 { Self::NONE } else { Self { held: self.held.saturating_mul(count), ..self } }
    }

    /// The same bytes, taken only for a moment.
    pub fn for_a_moment(self) -> Self {
        Self { held: 0, passing: self.bytes(), ..self }
    }

    /// Without what is `there` already.
    pub fn beyond(self, there: Self) -> Self {
        Self { held: self.held.saturating_sub(there.held), ..self }
    }

    /// For a method whose generations cost at most so many `evaluations`.
    pub fn with_generation(self, evaluations: u64) -> Self {
        Self { generation: evaluations, ..self }
    }

    /// The bytes at the peak.
    pub fn bytes(self) -> u64 {
        self.held.saturating_add(self.passing)
    }

    /// The points in the largest batch.
    pub fn batch(self) -> u64 {
        self.batch
    }

    /// The most evaluations in a phase of so many `generations`, its start included.
    pub fn phase_cost(self, generations: usize) -> u64 {
        self.generation.saturating_mul(generations as u64).saturating_add(self.batch)
    }
}

impl Add for Need {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            held: self.held.saturating_add(other.held),
            passing: self.passing.max(other.passing),
            batch: self.batch.max(other.batch),
            generation: self.generation.max(other.generation),
        }
    }
}

impl AddAssign for Need {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}
