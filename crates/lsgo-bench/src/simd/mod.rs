//! The unit of vector work: eight numbers, on every instruction set.
//!
//! Narrower instruction sets use several registers for one line, so all paths do the same
//! operations in the same order and give the same bits.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod lines;
mod portable;
mod vector;

pub(crate) use self::lines::Lines;
pub(crate) use self::portable::Portable;
pub(crate) use self::vector::Vector;

pub(crate) const LANES: usize = 8;

/// The numbers of one vector, in memory.
pub(crate) type Line = [f64; LANES];

/// Proof that the processor has an instruction set, and that set's operations on eight lanes.
pub(crate) trait Simd: Copy {
    /// A line in registers.
    type Raw: Copy;

    /// How many lines the registers hold.
    const REGISTERS: usize;

    fn load(line: Line) -> Self::Raw;
    fn store(a: Self::Raw) -> Line;
    fn splat(self, x: f64) -> Self::Raw;

    fn add(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn sub(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn mul(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn div(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    /// `b` if either is NaN.
    fn min(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    /// `b` if either is NaN.
    fn max(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn sqrt(self, a: Self::Raw) -> Self::Raw;
    /// To the nearest integer, ties to even.
    fn round(self, a: Self::Raw) -> Self::Raw;
    /// a·b + c, rounded once.
    fn mul_add(self, a: Self::Raw, b: Self::Raw, c: Self::Raw) -> Self::Raw;
    /// `b` where `a` > 0, and `c` elsewhere.
    fn if_positive(self, a: Self::Raw, b: Self::Raw, c: Self::Raw) -> Self::Raw;

    // The rest treat each lane as a 64-bit integer.
    fn and(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn xor(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn add_bits(self, a: Self::Raw, b: Self::Raw) -> Self::Raw;
    fn shift_left(self, a: Self::Raw, bits: Self::Raw) -> Self::Raw;
    fn shift_right(self, a: Self::Raw, bits: Self::Raw) -> Self::Raw;

    /// Lanes `start..start + 8` of `a` followed by `b`, for a constant `start` below 8.
    fn slide(self, a: Self::Raw, b: Self::Raw, start: usize) -> Self::Raw;
}

/// An instruction set that the processor has.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

/// Compiles `work` once for each instruction set, and runs the one of `level`. Only what is
/// inlined into `work` gets the instruction set.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {
        match $level {
            $crate::simd::Level::Portable => {
                let $simd = $crate::simd::Portable;
                $work
            }
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2($simd) => $simd.vectorize($crate::simd::once(
                #[inline(always)]
                || $work,
            )),
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx512($simd) => $simd.vectorize($crate::simd::once(
                #[inline(always)]
                || $work,
            )),
        }
    };
}
pub(crate) use dispatch;

/// Makes a closure `FnOnce` alone. Any other is called through a shim that may not be inlined.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(work: F) -> F {
    work
}
