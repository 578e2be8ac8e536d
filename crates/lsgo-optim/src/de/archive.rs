//! Parents that lost to their trials, kept as ends of differences.

use lsgo_core::Rng;

/// A bounded store of points. What overflows in a generation is dropped at random.
#[derive(Debug, Clone, Default)]
pub(super) struct Archive {
    entries: Vec<f64>,
    dimension: usize,
    capacity: usize,
    /// The points that have competed for a place in this generation.
    candidates: usize,
}

impl Archive {
    pub(super) fn reset(&mut self, capacity: usize, dimension: usize) {
        self.entries.clear();
        (self.capacity, self.dimension, self.candidates) = (capacity, dimension, 0);
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.entries.len().checked_div(self.dimension).unwrap_or(0)
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> &[f64] {
        &self.entries[index * self.dimension..][..self.dimension]
    }

    pub(super) fn begin_generation(&mut self) {
        self.candidates = self.len();
    }

    /// Reservoir sampling: old and new points of a generation have the same chance to stay.
    pub(super) fn offer(&mut self, point: &[f64], rng: &mut Rng) {
        self.candidates += 1;
        if self.candidates <= self.capacity {
            self.make_room();
            return self.entries.extend_from_slice(point);
        }
        let place = rng.below(self.candidates);
        if place < self.capacity {
            self.entries[place * self.dimension..][..self.dimension].copy_from_slice(point);
        }
    }

    /// Doubles a full store, but not past its capacity.
    fn make_room(&mut self) {
        if self.entries.capacity() - self.entries.len() < self.dimension {
            let points = self.len().max(1).min(self.capacity - self.len());
            self.entries.reserve_exact(points * self.dimension);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn old_and_new_points_are_dropped_alike() {
        let (mut rng, mut archive, mut kept) = (Rng::new(1), Archive::default(), [0u32; 5]);
        for _ in 0..10_000 {
            archive.reset(3, 1);
            for generation in [&[0.0, 1.0][..], &[2.0, 3.0, 4.0]] {
                archive.begin_generation();
                generation.iter().for_each(|&x| archive.offer(&[x], &mut rng));
            }
            (0..archive.len()).for_each(|index| kept[archive.get(index)[0] as usize] += 1);
        }
        assert!(kept.iter().all(|count| count.abs_diff(6000) < 200), "{kept:?}");
    }
}
