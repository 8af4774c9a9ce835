//! The lanes in AVX2.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::{Kernel, Lanes, Row, derived_operators};

/// Private to this file, so code on it runs only inside [`run`].
#[derive(Clone, Copy)]
struct Avx2(__m256d);

#[target_feature(enable = "avx2")]
pub fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

macro_rules! intrinsics {
    ($call:expr) => {
        // SAFETY: methods of `Avx2` are reached only through `run`, whose caller has detected AVX2. Each
        // pointer comes from a reference to an array of the length that is read or written, unaligned.
        unsafe { $call }
    };
}

macro_rules! operators {
    ($($operator:ident $method:ident $intrinsic:ident),*) => {$(
        impl std::ops::$operator for Avx2 {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self { Self(intrinsics!($intrinsic(self.0, other.0))) }
        }
    )*};
}

operators!(Add add _mm256_add_pd, Sub sub _mm256_sub_pd, Mul mul _mm256_mul_pd, Div div _mm256_div_pd);
derived_operators!(Avx2: Add add, Sub sub, Mul mul);

impl Lanes for Avx2 {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(intrinsics!(_mm256_set1_pd(value)))
    }

    #[inline(always)]
    fn load(row: &Row) -> Self {
        Self(intrinsics!(_mm256_loadu_pd(row.as_ptr())))
    }

    #[inline(always)]
    fn join(low: &[f64; 2], high: &[f64; 2]) -> Self {
        Self(intrinsics!(_mm256_loadu2_m128d(high.as_ptr(), low.as_ptr())))
    }

    #[inline(always)]
    fn row(self) -> Row {
        let mut row = [0.0; 4];
        intrinsics!(_mm256_storeu_pd(row.as_mut_ptr(), self.0));
        row
    }

    #[inline(always)]
    fn add_half<const HIGH: bool>(self, to: &mut [f64; 2]) {
        let half = intrinsics!(if HIGH { _mm256_extractf128_pd::<1>(self.0) } else { _mm256_castpd256_pd128(self.0) });
        let sum = intrinsics!(_mm_add_pd(_mm_loadu_pd(to.as_ptr()), half));
        intrinsics!(_mm_storeu_pd(to.as_mut_ptr(), sum));
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_max_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(intrinsics!(_mm256_sqrt_pd(self.0)))
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_cmp_pd::<_CMP_LT_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_and_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        Self(intrinsics!(_mm256_xor_pd(self.0, other.0)))
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        Self(intrinsics!(_mm256_blendv_pd(no.0, yes.0, self.0)))
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        intrinsics!(_mm256_movemask_pd(self.0)) as u32
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        intrinsics!([Self(_mm256_unpacklo_pd(self.0, other.0)), Self(_mm256_unpackhi_pd(self.0, other.0))])
    }

    #[inline(always)]
    fn zip_halves(self, Self(b): Self) -> [Self; 2] {
        intrinsics!([Self(_mm256_permute2f128_pd::<0x20>(self.0, b)), Self(_mm256_permute2f128_pd::<0x31>(self.0, b))])
    }
}
