//! Memory for vectors.

use super::{LANES, Line};

/// Lines that start on a cache line.
#[derive(Debug, Default)]
pub(crate) struct Lines {
    storage: Vec<f64>,
    offset: usize,
    count: usize,
}

impl Lines {
    /// `values`, padded with zeros to whole lines.
    pub(crate) fn from_values(values: impl ExactSizeIterator<Item = f64>) -> Self {
        let mut lines = Self::default();
        let slots = lines.resize(values.len().div_ceil(LANES)).as_flattened_mut();
        slots.iter_mut().zip(values).for_each(|(slot, value)| *slot = value);
        lines
    }

    /// Makes room for `count` lines, whose contents are unspecified.
    #[inline]
    pub(crate) fn resize(&mut self, count: usize) -> &mut [Line] {
        if self.storage.len() < (count + 1) * LANES {
            self.storage = vec![0.0; (count + 1) * LANES];
            self.offset = self.storage.as_ptr().align_offset(size_of::<Line>()) % LANES;
        }
        self.count = count;
        self.get_mut()
    }

    #[inline]
    pub(crate) fn get(&self) -> &[Line] {
        self.storage[self.offset..][..self.count * LANES].as_chunks().0
    }

    #[inline]
    pub(crate) fn get_mut(&mut self) -> &mut [Line] {
        self.storage[self.offset..][..self.count * LANES].as_chunks_mut().0
    }
}
