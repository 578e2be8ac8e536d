//! The shapes in which points are proposed.

use crate::Probes;

/// Points to evaluate. Matrices are stored row after row.
#[derive(Clone, Copy)]
pub(super) enum Batch<'a> {
    /// Full points.
    Points { rows: &'a [f64], dimension: usize },
    /// The base point, with the same variables replaced by each row.
    Block { base: &'a [f64], variables: &'a [usize], rows: &'a [f64] },
    /// The base point, with other variables replaced in each probe.
    Probes { base: &'a [f64], probes: &'a Probes },
}

impl Batch<'_> {
    /// Appends all coordinates of one point.
    pub(super) fn append_point(self, index: usize, out: &mut Vec<f64>) {
        let (base, (variables, values)) = match self {
            Self::Points { rows, dimension } => {
                return out.extend_from_slice(&rows[index * dimension..][..dimension]);
            }
            Self::Block { base, variables, rows } => {
                (base, (variables, &rows[index * variables.len()..]))
            }
            Self::Probes { base, probes } => (base, probes.get(index)),
        };
        let start = out.len();
        out.extend_from_slice(base);
        let point = &mut out[start..];
        for (&variable, &value) in variables.iter().zip(values) {
            point[variable] = value;
        }
    }
}
