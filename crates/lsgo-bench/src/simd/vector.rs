//! Lines in registers, with arithmetic operators.

use std::ops::{Add, BitAnd, BitXor, Div, Mul, Shl, Shr, Sub};

use super::{LANES, Line, Simd};

/// `N` lines that are worked on in step. A polynomial is a chain of dependent operations, and it
/// takes several such chains side by side to keep a processor busy.
#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd, const N: usize = 1> {
    simd: S,
    raw: [S::Raw; N],
}

/// A vector, or a number that stands for all of its lanes.
pub(crate) trait Operand<S: Simd, const N: usize>: Copy {
    fn line(self, simd: S, index: usize) -> S::Raw;
}

impl<S: Simd, const N: usize> Operand<S, N> for Vector<S, N> {
    #[inline(always)]
    fn line(self, _: S, index: usize) -> S::Raw {
        self.raw[index]
    }
}

impl<S: Simd, const N: usize> Operand<S, N> for f64 {
    #[inline(always)]
    fn line(self, simd: S, _: usize) -> S::Raw {
        simd.splat(self)
    }
}

/// An integer stands for the number with its bits.
impl<S: Simd, const N: usize> Operand<S, N> for u64 {
    #[inline(always)]
    fn line(self, simd: S, _: usize) -> S::Raw {
        simd.splat(f64::from_bits(self))
    }
}

// A closure might not be inlined, and would then lose the instruction set.
macro_rules! each_line {
    ($vector:ident.$operation:ident($($operand:ident),*)) => {{
        let Vector { simd, mut raw } = $vector;
        for index in 0..N {
            raw[index] = simd.$operation(raw[index], $($operand.line(simd, index)),*);
        }
        Vector { simd, raw }
    }};
}

macro_rules! methods {
    ($($name:ident($($operand:ident),*))*) => {$(
        #[inline(always)]
        pub(crate) fn $name(self, $($operand: impl Operand<S, N>),*) -> Self {
            each_line!(self.$name($($operand),*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident::$method:ident = $operation:ident;)*) => {$(
        impl<S: Simd, const N: usize, B: Operand<S, N>> $operator<B> for Vector<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: B) -> Self {
                each_line!(self.$operation(other))
            }
        }
    )*};
}

operators! {
    Add::add = add;
    Sub::sub = sub;
    Mul::mul = mul;
    Div::div = div;
    BitAnd::bitand = and;
    BitXor::bitxor = xor;
    Shl::shl = shift_left;
    Shr::shr = shift_right;
}

impl<S: Simd, const N: usize> Vector<S, N> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, x: f64) -> Self {
        Self { simd, raw: [simd.splat(x); N] }
    }

    #[inline(always)]
    pub(crate) fn load_lines(simd: S, lines: &[Line; N]) -> Self {
        let mut vector = Self::splat(simd, 0.0);
        for (index, line) in lines.iter().enumerate() {
            vector.raw[index] = S::load(*line);
        }
        vector
    }

    #[inline(always)]
    pub(crate) fn store_lines(self, lines: &mut [Line; N]) {
        for (index, line) in lines.iter_mut().enumerate() {
            *line = S::store(self.raw[index]);
        }
    }

    /// The next `N` lines of `table`, which repeats without end. `next` is the place in it.
    #[inline(always)]
    pub(crate) fn load_cyclic(simd: S, table: &[Line], next: &mut usize) -> Self {
        let mut vector = Self::splat(simd, 0.0);
        for raw in &mut vector.raw {
            *raw = S::load(table[*next]);
            *next = if *next + 1 == table.len() { 0 } else { *next + 1 };
        }
        vector
    }

    #[inline(always)]
    pub(crate) fn simd(self) -> S {
        self.simd
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        self & (u64::MAX >> 1)
    }

    methods!(min(b) max(b) sqrt() round() mul_add(b, c) if_positive(b, c) add_bits(b));
}

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub(crate) fn load(simd: S, line: &Line) -> Self {
        Self { simd, raw: [S::load(*line)] }
    }

    #[inline(always)]
    pub(crate) fn to_line(self) -> Line {
        S::store(self.raw[0])
    }

    /// Lanes `start..start + 8` of this line followed by `next`.
    #[inline(always)]
    pub(crate) fn slide(self, next: Self, start: usize) -> Self {
        Self { raw: [self.simd.slide(self.raw[0], next.raw[0], start)], ..self }
    }

    /// Folds the lanes by halves, in a fixed order.
    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.to_line();
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }

    /// Zero in all but the first `count` lanes.
    #[inline(always)]
    pub(crate) fn keep_first(self, count: usize) -> Self {
        static MASKS: [Line; 2] = [[f64::from_bits(u64::MAX); LANES], [0.0; LANES]];
        let mask = MASKS.as_flattened()[LANES - count.min(LANES)..].first_chunk();
        self & Self::load(self.simd, mask.expect("a whole line is left"))
    }
}
