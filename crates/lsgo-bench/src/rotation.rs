//! The matrices that make the variables of a block interact.

use std::sync::Arc;

use lsgo_core::{InputError, Rng};
use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

/// A square matrix R that turns a block's vector z into R·z. Clones share the matrix, and blocks
/// that share one are evaluated together.
#[derive(Debug, Clone)]
pub struct Rotation(Arc<Array2<f64>>);

impl Rotation {
    /// The most rows that a rotation may have.
    pub const MAX_SIZE: usize = 2000;

    /// Any finite square matrix; it need not be orthogonal.
    pub fn new(matrix: Array2<f64>) -> Result<Self, InputError> {
        check_size(matrix.nrows())?;
        InputError::require_length("each row of the rotation", matrix.nrows(), matrix.ncols())?;
        match matrix.indexed_iter().find(|(_, entry)| !entry.is_finite()) {
            Some((at, entry)) => {
                Err(InputError::setting(&format!("entry {at:?}"), "finite", entry))
            }
            None => Ok(Self(Arc::new(matrix))),
        }
    }

    /// A uniformly random orthogonal matrix.
    pub fn random(size: usize, rng: &mut Rng) -> Result<Self, InputError> {
        check_size(size)?;
        let mut matrix = rng.normal_matrix(size, size);
        // A second pass removes what rounding left of the first.
        orthonormalize(&mut matrix);
        orthonormalize(&mut matrix);
        Self::new(matrix)
    }

    /// The matrix.
    pub fn matrix(&self) -> ArrayView2<'_, f64> {
        self.0.view()
    }

    /// The same for all clones, and different for all other live rotations.
    pub(crate) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

fn check_size(size: usize) -> Result<(), InputError> {
    let range = format_args!("1 to {}", Rotation::MAX_SIZE);
    InputError::require((1..=Rotation::MAX_SIZE).contains(&size), "a rotation's size", range, size)
}

/// Gram-Schmidt on the rows. It runs backward, sums included, as CEC'2010's generator does.
pub(crate) fn orthonormalize(matrix: &mut Array2<f64>) {
    let dot = |a: ArrayView1<'_, f64>, b: ArrayView1<'_, f64>| {
        a.iter().rev().zip(b.iter().rev()).fold(0.0, |sum, (a, b)| sum + a * b)
    };
    for index in (0..matrix.nrows()).rev() {
        let (mut open, finished) = matrix.view_mut().split_at(Axis(0), index + 1);
        let mut row = open.row_mut(index);
        for other in finished.outer_iter().rev() {
            let overlap = dot(row.view(), other);
            row.scaled_add(-overlap, &other);
        }
        row *= 1.0 / dot(row.view(), row.view()).sqrt();
    }
}
