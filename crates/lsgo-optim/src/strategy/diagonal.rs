//! Learning a scale for each variable, which takes only about n evaluations: diagonal decoding
//! (Akimoto and Hansen, 2020).

use super::selection::{Rates, Selection};
use super::shape::Generation;
use crate::sums::dot;

#[derive(Debug, Clone)]
pub(super) struct Diagonal {
    rates: Rates,
    path: Vec<f64>,
    changes: Vec<f64>,
}

impl Diagonal {
    pub(super) fn new(n: usize, selection: &Selection) -> Self {
        Self { rates: selection.rates(n as f64, 1.0), path: vec![0.0; n], changes: vec![0.0; n] }
    }

    /// Strong correlations need `damping`, because rescaling would undo them.
    pub(super) fn learn(&mut self, generation: &Generation<'_>, damping: f64, scales: &mut [f64]) {
        let Generation { selection, ranking, normals, .. } = *generation;
        if generation.is_steady {
            selection.extend_path(&mut self.path, self.rates.path, generation.mean_normal);
        }
        self.changes
            .iter_mut()
            .zip(&self.path)
            .for_each(|(change, path)| *change = self.rates.rank_one * (path * path - 1.0));
        for (&weight, normal) in
            selection.weights.iter().zip(ranking.iter().map(|&sample| normals.member(sample)))
        {
            let (on_sample, on_model) =
                self.rates.weigh(weight, normal.len() as f64 / dot(normal, normal));
            self.changes
                .iter_mut()
                .zip(normal)
                .for_each(|(change, z)| *change += on_sample * z * z - on_model);
        }
        scales.iter_mut().zip(&self.changes).for_each(|(scale, change)| {
            *scale *= (change / (2.0 * damping)).clamp(-1.0, 1.0).exp()
        });
    }
}
