//! Active covariance matrix adaptation (Hansen and Ostermeier, 2001; Jastrebski and Arnold, 2006).
//!
//! The matrix C holds correlations, and the scales hold the rest. Samples are √C·z. What they teach
//! is added up in the coordinates of z, and enters C only at the next eigendecomposition:
//! C ← √C·(I + Z)·√C.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use lsgo_core::Population;
use lsgo_core::memory::Need;

use super::selection::{Rates, Selection};
use super::shape::Generation;
use crate::sums::dot;

/// A decomposition is due when the learning rates add up to this, over the square root of n.
const STALENESS: f64 = 0.15;

/// No variance falls by more than this share at once, so C stays positive definite.
const LARGEST_FALL: f64 = 0.75;

#[derive(Debug, Clone)]
pub(super) struct Covariance {
    rates: Rates,
    root: Mat<f64>,
    inverse_root: Mat<f64>,
    axis_ratio: f64,
    path: Vec<f64>,
    lessons: Mat<f64>,
    learned: f64,
    /// The normals and the path as columns, plain and weighted.
    columns: [Mat<f64>; 2],
}

fn columns(population: &Population) -> MatRef<'_, f64> {
    let entries = population.members().to_slice().expect("rows are contiguous");
    MatRef::from_column_major_slice(entries, population.dimension(), population.size())
}

fn product(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    matmul(&mut product, Accum::Replace, a, b, 1.0, Par::Seq);
    product
}

/// Whether a decomposition is due once the learning rates add up to `learned`.
fn is_stale(learned: f64, n: usize) -> bool {
    learned * (n as f64).sqrt() >= STALENESS
}

impl Covariance {
    pub(super) fn new(n: usize, selection: &Selection) -> Self {
        Self {
            rates: Self::rates(n, selection),
            root: Mat::identity(n, n),
            inverse_root: Mat::identity(n, n),
            axis_ratio: 1.0,
            path: vec![0.0; n],
            lessons: Mat::zeros(n, n),
            learned: 0.0,
            columns: [(); 2].map(|()| Mat::zeros(n, selection.weights.len() + 1)),
        }
    }

    /// What it holds after so many `generations`.
    pub(super) fn memory_need(
        n: usize,
        samples: usize,
        generations: u64,
        learning_limit: f64,
    ) -> Need {
        /// The root, its inverse and the lessons.
        const KEPT: usize = 3;
        /// The matrices of a decomposition, with the solver's own.
        const DECOMPOSITION: usize = 7;
        /// More samples only bring the first decomposition nearer.
        const ENOUGH_SAMPLES: usize = 1000;
        let selection = Selection::new(samples.min(ENOUGH_SAMPLES), learning_limit);
        let rates = Self::rates(n, &selection);
        let learned = generations as f64 * (rates.rank_one + rates.rank_mu);
        let decomposition = Need::matrix(DECOMPOSITION * n, n).for_a_moment();
        let kept = Need::matrix(KEPT * n + 2 * samples, n);
        kept + decomposition.times(u64::from(is_stale(learned, n)))
    }

    fn rates(n: usize, selection: &Selection) -> Rates {
        selection.rates(n as f64, (n as f64 + 1.0) / 2.0)
    }

    /// The longest axis of the distribution over the shortest.
    pub(super) fn axis_ratio(&self) -> f64 {
        self.axis_ratio
    }

    pub(super) fn correlate(&self, normals: &Population, steps: &mut Population) {
        let entries = steps.members_mut().into_slice().expect("rows are contiguous");
        let steps =
            MatMut::from_column_major_slice_mut(entries, normals.dimension(), normals.size());
        matmul(steps, Accum::Replace, &self.root, columns(normals), 1.0, Par::Seq);
    }

    pub(super) fn learn(&mut self, generation: &Generation<'_>, scales: &mut [f64]) {
        let (Generation { selection, ranking, normals, .. }, n) = (*generation, scales.len());
        if generation.is_steady {
            selection.extend_path(&mut self.path, self.rates.path, generation.mean_step);
        }
        let ([plain, weighted], mut on_model) = (&mut self.columns, self.rates.rank_one);
        for j in 0..n {
            plain[(j, 0)] = dot(self.inverse_root.col_as_slice(j), &self.path);
            weighted[(j, 0)] = self.rates.rank_one * plain[(j, 0)];
        }
        for (rank, (&weight, &sample)) in selection.weights.iter().zip(ranking).enumerate() {
            let normal = normals.member(sample);
            let weights = self.rates.weigh(weight, n as f64 / dot(normal, normal));
            plain.col_as_slice_mut(rank + 1).copy_from_slice(normal);
            weighted
                .col_as_slice_mut(rank + 1)
                .iter_mut()
                .zip(normal)
                .for_each(|(entry, z)| *entry = weights.0 * z);
            on_model += weights.1;
        }
        matmul(&mut self.lessons, Accum::Add, &*weighted, plain.transpose(), 1.0, Par::Seq);
        (0..n).for_each(|j| self.lessons[(j, j)] -= on_model);
        self.learned += self.rates.rank_one + self.rates.rank_mu;
        if is_stale(self.learned, n) && self.decompose(scales).is_none() {
            self.axis_ratio = f64::INFINITY;
        }
    }

    fn decompose(&mut self, scales: &mut [f64]) -> Option<()> {
        let n = scales.len();
        // The norm bounds the eigenvalues, and mostly saves finding them.
        let fall = if self.lessons.norm_l2() < LARGEST_FALL {
            0.0
        } else {
            -*self.lessons.self_adjoint_eigenvalues(Side::Lower).ok()?.first()?
        };
        let trust = LARGEST_FALL / fall.max(LARGEST_FALL);
        let change = Mat::from_fn(n, n, |i, j| trust * self.lessons[(i, j)] + f64::from(i == j));
        let matrix =
            product(product(self.root.as_ref(), change.as_ref()).as_ref(), self.root.as_ref());
        let deviations: Vec<f64> = (0..n).map(|j| matrix[(j, j)].sqrt()).collect();
        let correlations =
            Mat::from_fn(n, n, |i, j| matrix[(i, j)] / (deviations[i] * deviations[j]));
        let eigen =
            correlations.self_adjoint_eigen(Side::Lower).ok().filter(|eigen| eigen.S()[0] > 0.0)?;
        let axes: Vec<f64> = (0..n).map(|j| eigen.S()[j].sqrt()).collect();
        let power = |scale: fn(f64) -> f64| {
            product(
                Mat::from_fn(n, n, |i, j| eigen.U()[(i, j)] * scale(axes[j])).as_ref(),
                eigen.U().transpose(),
            )
        };
        (self.root, self.inverse_root, self.axis_ratio) =
            (power(|axis| axis), power(f64::recip), axes[n - 1] / axes[0]);
        for j in 0..n {
            scales[j] *= deviations[j];
            self.path[j] /= deviations[j];
        }
        self.lessons.fill(0.0);
        self.learned = 0.0;
        Some(())
    }
}
