//! The code paths of the kernels.

use crate::simd::Level;

lsgo_core::choices! {
    /// A code path of the kernels. All give the same bits.
    pub enum InstructionSet("instruction set") {
        /// What every processor of the target has: NEON on 64-bit ARM, SSE2 on x86-64. The latter
        /// calls a function for each fused multiply-add, which is slow.
        Portable = "portable",
        /// AVX2 with FMA.
        Avx2 = "avx2",
        /// AVX-512.
        Avx512 = "avx512",
    }
}

impl InstructionSet {
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// Those that this processor supports, slowest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|set| set.level().is_some()).collect()
    }

    /// The fastest that this processor supports.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    pub(crate) fn level(self) -> Option<Level> {
        match self {
            Self::Portable => Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::try_new().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::try_new().map(Level::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => None,
        }
    }
}
