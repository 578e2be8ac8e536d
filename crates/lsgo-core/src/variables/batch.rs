//! The shapes in which points are proposed.

use ndarray::ArrayView2;

use crate::Probes;

/// Points to evaluate. Matrices are stored row after row.
#[derive(Clone, Copy)]
pub(crate) enum Batch<'a> {
    /// Full points.
    Points { rows: &'a [f64], columns: usize },
    /// The base point, with the same variables replaced by each row.
    Block { base: &'a [f64], variables: &'a [usize], rows: &'a [f64], columns: usize },
    /// The base point, with other variables replaced in each probe.
    Probes { base: &'a [f64], probes: &'a Probes },
}

impl<'a> Batch<'a> {
    #[inline]
    pub(crate) fn one(point: &'a [f64]) -> Self {
        Self::Points { rows: point, columns: point.len() }
    }

    /// The number of variables in a full point.
    #[inline]
    pub(crate) fn dimension(&self) -> usize {
        match *self {
            Self::Points { columns, .. } => columns,
            Self::Block { base, .. } | Self::Probes { base, .. } => base.len(),
        }
    }

    /// Appends all coordinates of the point in `row`.
    pub(crate) fn append_point(&self, row: usize, out: &mut Vec<f64>) {
        match *self {
            Self::Points { rows, columns } => {
                out.extend_from_slice(&rows[row * columns..][..columns]);
            }
            Self::Block { base, variables, rows, columns } => {
                append_changed(base, variables, &rows[row * columns..], out);
            }
            Self::Probes { base, probes } => {
                let (variables, values) = probes.get(row);
                append_changed(base, variables, values, out);
            }
        }
    }

    /// Overwrites `point` with the one in `row`.
    pub(crate) fn copy_point(&self, row: usize, point: &mut Vec<f64>) {
        point.clear();
        self.append_point(row, point);
    }
}

#[inline]
fn append_changed(base: &[f64], variables: &[usize], values: &[f64], out: &mut Vec<f64>) {
    let start = out.len();
    out.extend_from_slice(base);
    let point = &mut out[start..];
    for (&variable, &value) in variables.iter().zip(values) {
        point[variable] = value;
    }
}

/// The first `entries` as a matrix, row after row.
#[inline]
pub(crate) fn matrix(entries: &[f64], rows: usize, columns: usize) -> ArrayView2<'_, f64> {
    ArrayView2::from_shape((rows, columns), &entries[..rows * columns]).expect("the shape fits")
}
