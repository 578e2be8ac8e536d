//! Plain Rust, which the compiler vectorizes as far as the target allows.

use std::array::from_fn;

use super::{LANES, Line, Simd};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Portable;

macro_rules! lanewise {
    ($($name:ident($($x:ident),+) = $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($x: Line),+) -> Line {
            from_fn(|lane| {
                $(let $x = $x[lane];)+
                $lane
            })
        }
    )*};
}

impl Simd for Portable {
    type Raw = Line;

    const REGISTERS: usize = 4;

    #[inline(always)]
    fn load(line: Line) -> Line {
        line
    }

    #[inline(always)]
    fn store(a: Line) -> Line {
        a
    }

    #[inline(always)]
    fn splat(self, x: f64) -> Line {
        [x; LANES]
    }

    lanewise! {
        add(a, b) = a + b;
        sub(a, b) = a - b;
        mul(a, b) = a * b;
        div(a, b) = a / b;
        min(a, b) = if a < b { a } else { b };
        max(a, b) = if a > b { a } else { b };
        sqrt(a) = a.sqrt();
        round(a) = a.round_ties_even();
        mul_add(a, b, c) = a.mul_add(b, c);
        if_positive(a, b, c) = if a > 0.0 { b } else { c };
        and(a, b) = f64::from_bits(a.to_bits() & b.to_bits());
        xor(a, b) = f64::from_bits(a.to_bits() ^ b.to_bits());
        add_bits(a, b) = f64::from_bits(a.to_bits().wrapping_add(b.to_bits()));
        shift_left(a, bits) = f64::from_bits(a.to_bits() << bits.to_bits());
        shift_right(a, bits) = f64::from_bits(a.to_bits() >> bits.to_bits());
    }

    #[inline(always)]
    fn slide(self, a: Line, b: Line, start: usize) -> Line {
        from_fn(|lane| [a, b].as_flattened()[start + lane])
    }
}
