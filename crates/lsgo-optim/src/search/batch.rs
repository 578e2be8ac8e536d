//! What a search wants evaluated next.

use lsgo_core::Probes;
use lsgo_core::ndarray::ArrayView2;

use super::Site;

/// Whole points of a [`Site`](super::Site), and *probes* that each change a few variables of a base
/// point. Variables are numbered within the site.
///
/// The values come back in the order of pushing, those of whole points before those of probes.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    coordinates: Vec<f64>,
    points: usize,
    base: Vec<f64>,
    changes: Vec<(usize, f64)>,
    /// Where each probe's changes end.
    ends: Vec<usize>,
}

impl Batch {
    /// Adds a whole point, with one coordinate for each variable of the site.
    pub fn push_point(&mut self, point: impl IntoIterator<Item = f64>) {
        self.coordinates.extend(point);
        self.points += 1;
    }

    /// Adds so many whole points of this `dimension`, which are to be filled in row after row.
    pub(crate) fn push_points(&mut self, count: usize, dimension: usize) -> &mut [f64] {
        let start = self.coordinates.len();
        self.coordinates.resize(start + count * dimension, 0.0);
        self.points += count;
        &mut self.coordinates[start..]
    }

    /// Adds the base point with each `(variable, coordinate)` of `changes` applied.
    pub fn push_probe(&mut self, changes: impl IntoIterator<Item = (usize, f64)>) {
        self.changes.extend(changes);
        self.ends.push(self.changes.len());
    }

    /// Makes `point` the base of all probes, in place of the incumbent.
    pub fn set_base(&mut self, point: &[f64]) {
        point.clone_into(&mut self.base);
    }
}

/// For those who evaluate a batch.
#[doc(hidden)]
impl Batch {
    pub fn clear(&mut self) {
        self.coordinates.clear();
        self.points = 0;
        self.base.clear();
        self.changes.clear();
        self.ends.clear();
    }

    /// The whole points. Coordinates that make no equal rows come as one, which no site accepts.
    pub fn points(&self) -> ArrayView2<'_, f64> {
        let total = self.coordinates.len();
        let shape = match total.checked_rem(self.points) {
            Some(0) => (self.points, total / self.points),
            Some(_) => (1, total),
            None => (0, 0),
        };
        ArrayView2::from_shape(shape, &self.coordinates).expect("the shape has as many entries")
    }

    pub fn base(&self) -> Option<&[f64]> {
        (!self.base.is_empty()).then_some(&self.base)
    }

    pub fn probes(&self) -> impl ExactSizeIterator<Item = &[(usize, f64)]> {
        (0..self.ends.len()).map(|probe| self.probe(probe))
    }

    fn probe(&self, probe: usize) -> &[(usize, f64)] {
        let start = probe.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.changes[start..self.ends[probe]]
    }

    /// The whole point of the entry at an `index`. A probe without a base changes the `incumbent`.
    pub fn point(&self, index: usize, incumbent: &[f64]) -> Vec<f64> {
        let Some(probe) = index.checked_sub(self.points) else {
            return self.points().row(index).to_vec();
        };
        let mut point = self.base().unwrap_or(incumbent).to_vec();
        self.probe(probe).iter().for_each(|&(j, x)| point[j] = x);
        point
    }

    /// Rounds every coordinate as the objective will.
    pub fn round(&mut self, site: &Site<'_>) {
        let n = site.dimension();
        for point in self.coordinates.chunks_mut(n).chain(self.base.chunks_mut(n)) {
            point.iter_mut().enumerate().for_each(|(j, x)| *x = site.round(j, *x));
        }
        for (j, x) in self.changes.iter_mut().filter(|(j, _)| *j < n) {
            *x = site.round(*j, *x);
        }
    }

    pub fn len(&self) -> usize {
        self.points + self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The batch of the entries at some `positions`, which are in increasing order.
    #[must_use]
    pub fn select(&self, positions: &[usize]) -> Self {
        let mut part = Self { base: self.base.clone(), ..Self::default() };
        for &position in positions {
            match position.checked_sub(self.points) {
                None => part.push_point(self.points().row(position).iter().copied()),
                Some(probe) => part.push_probe(self.probe(probe).iter().copied()),
            }
        }
        part
    }

    /// Replaces `probes` by those of this batch, for a site of these `variables`. A variable that
    /// the site does not have becomes one that no problem has.
    pub fn write_probes(&self, variables: &[usize], probes: &mut Probes) {
        let renumber =
            |&(j, x): &(usize, f64)| (variables.get(j).copied().unwrap_or(usize::MAX), x);
        probes.clear();
        for changes in self.probes() {
            probes.push(changes.iter().map(renumber));
        }
    }
}
