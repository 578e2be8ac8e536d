//! AVX2 with FMA: a line is two registers.

use std::arch::x86_64::{__m256d, _CMP_GT_OQ, _MM_FROUND_NO_EXC};

use pulp::cast;
use pulp::x86::V3;

use super::{Line, Simd};

type Halves = [__m256d; 2];

macro_rules! instructions {
    ($($name:ident($($x:ident),+) = $set:ident.$instruction:ident $(::<$mode:ident>)?;)*) => {$(
        #[inline(always)]
        fn $name(self, $($x: Halves),+) -> Halves {
            [
                cast(self.$set.$instruction$(::<$mode>)?($(cast($x[0])),+)),
                cast(self.$set.$instruction$(::<$mode>)?($(cast($x[1])),+)),
            ]
        }
    )*};
}

impl Simd for V3 {
    type Raw = Halves;

    const REGISTERS: usize = 8;

    #[inline(always)]
    fn load(line: Line) -> Halves {
        cast(line)
    }

    #[inline(always)]
    fn store(a: Halves) -> Line {
        cast(a)
    }

    #[inline(always)]
    fn splat(self, x: f64) -> Halves {
        [self.avx._mm256_set1_pd(x); 2]
    }

    instructions! {
        add(a, b) = avx._mm256_add_pd;
        sub(a, b) = avx._mm256_sub_pd;
        mul(a, b) = avx._mm256_mul_pd;
        div(a, b) = avx._mm256_div_pd;
        min(a, b) = avx._mm256_min_pd;
        max(a, b) = avx._mm256_max_pd;
        sqrt(a) = avx._mm256_sqrt_pd;
        round(a) = avx._mm256_round_pd::<_MM_FROUND_NO_EXC>;
        mul_add(a, b, c) = fma._mm256_fmadd_pd;
        and(a, b) = avx._mm256_and_pd;
        xor(a, b) = avx._mm256_xor_pd;
        add_bits(a, b) = avx2._mm256_add_epi64;
        shift_left(a, bits) = avx2._mm256_sllv_epi64;
        shift_right(a, bits) = avx2._mm256_srlv_epi64;
    }

    #[inline(always)]
    fn if_positive(self, a: Halves, b: Halves, c: Halves) -> Halves {
        let zero = self.avx._mm256_setzero_pd();
        let low = self.avx._mm256_cmp_pd::<_CMP_GT_OQ>(a[0], zero);
        let high = self.avx._mm256_cmp_pd::<_CMP_GT_OQ>(a[1], zero);
        [self.avx._mm256_blendv_pd(c[0], b[0], low), self.avx._mm256_blendv_pd(c[1], b[1], high)]
    }

    #[inline(always)]
    fn slide(self, a: Halves, b: Halves, start: usize) -> Halves {
        let [x, y, z] = if start < 4 { [a[0], a[1], b[0]] } else { [a[1], b[0], b[1]] };
        [slide_half(self, x, y, start % 4), slide_half(self, y, z, start % 4)]
    }
}

#[inline(always)]
fn slide_half(simd: V3, a: __m256d, b: __m256d, start: usize) -> __m256d {
    let middle = simd.avx._mm256_permute2f128_pd::<0x21>(a, b);
    match start {
        0 => a,
        1 => simd.avx._mm256_shuffle_pd::<0b0101>(a, middle),
        2 => middle,
        _ => simd.avx._mm256_shuffle_pd::<0b0101>(middle, b),
    }
}
