//! AVX-512: a line is one register.

use std::arch::x86_64::{__m512d, _CMP_GT_OQ, _MM_FROUND_NO_EXC};

use pulp::cast;
use pulp::x86::V4;

use super::{Line, Simd};

macro_rules! instructions {
    ($($name:ident($($x:ident),+) = $set:ident.$instruction:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($x: __m512d),+) -> __m512d {
            cast(self.$set.$instruction($(cast($x)),+))
        }
    )*};
}

impl Simd for V4 {
    type Raw = __m512d;

    const REGISTERS: usize = 32;

    #[inline(always)]
    fn load(line: Line) -> __m512d {
        cast(line)
    }

    #[inline(always)]
    fn store(a: __m512d) -> Line {
        cast(a)
    }

    #[inline(always)]
    fn splat(self, x: f64) -> __m512d {
        self.avx512f._mm512_set1_pd(x)
    }

    instructions! {
        add(a, b) = avx512f._mm512_add_pd;
        sub(a, b) = avx512f._mm512_sub_pd;
        mul(a, b) = avx512f._mm512_mul_pd;
        div(a, b) = avx512f._mm512_div_pd;
        min(a, b) = avx512f._mm512_min_pd;
        max(a, b) = avx512f._mm512_max_pd;
        sqrt(a) = avx512f._mm512_sqrt_pd;
        mul_add(a, b, c) = avx512f._mm512_fmadd_pd;
        and(a, b) = avx512f._mm512_and_si512;
        xor(a, b) = avx512f._mm512_xor_si512;
        add_bits(a, b) = avx512f._mm512_add_epi64;
        shift_left(a, bits) = avx512f._mm512_sllv_epi64;
        shift_right(a, bits) = avx512f._mm512_srlv_epi64;
    }

    #[inline(always)]
    fn round(self, a: __m512d) -> __m512d {
        self.avx512f._mm512_roundscale_pd::<_MM_FROUND_NO_EXC>(a)
    }

    #[inline(always)]
    fn if_positive(self, a: __m512d, b: __m512d, c: __m512d) -> __m512d {
        let positive = self.avx512f._mm512_cmp_pd_mask::<_CMP_GT_OQ>(a, self.splat(0.0));
        self.avx512f._mm512_mask_blend_pd(positive, c, b)
    }

    #[inline(always)]
    fn slide(self, a: __m512d, b: __m512d, start: usize) -> __m512d {
        let lanes = cast([0, 1, 2, 3, 4, 5, 6, 7u64]);
        let lanes = self.avx512f._mm512_add_epi64(lanes, cast([start; 8]));
        self.avx512f._mm512_permutex2var_pd(a, lanes, b)
    }
}
