//! Plain loops on the best instruction set.

use pulp::{Arch, Simd, WithSimd};

/// Runs `work` compiled for the widest vectors that the processor has. Rust neither reorders nor
/// fuses arithmetic, so the result has the same bits everywhere.
///
/// Only what is inlined into `work` gains: mark the closure and its hot functions
/// `#[inline(always)]`, and index slices of equal length rather than zip them.
#[inline]
pub fn vectorize<T>(work: impl FnOnce() -> T) -> T {
    Arch::new().dispatch(Work(work))
}

struct Work<F>(F);

impl<T, F: FnOnce() -> T> WithSimd for Work<F> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> T {
        self.0()
    }
}
