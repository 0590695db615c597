//! What the search asks of the processor. Each has a portable path with the same results.
#![allow(unsafe_code)]

/// A cache line of slots.
pub type Line = [u64; 8];

/// Proof that code is running under [`dispatch`], with or without vector instructions.
pub trait Vectors: Copy {
    /// A bit for each slot of the line that equals `value`. Slots have 32 bits if `NARROW`.
    fn matches<const NARROW: bool>(self, line: &Line, value: u64) -> u32;
}

/// Work to compile once for each instruction set. `run` must be inlined.
pub trait Kernel {
    type Output;
    fn run(self, vectors: impl Vectors) -> Self::Output;
}

#[inline]
pub fn dispatch<K: Kernel>(allowed: bool, kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if allowed && x86::available() {
        // SAFETY: the processor has the features that the function is compiled for.
        return unsafe { x86::run(kernel) };
    }
    let _ = allowed;
    kernel.run(Portable)
}

#[inline(always)]
pub fn prefetch<T>(place: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(place).cast());
    }
    let _ = place;
}

#[derive(Clone, Copy)]
struct Portable;

impl Vectors for Portable {
    #[inline(always)]
    fn matches<const NARROW: bool>(self, line: &Line, value: u64) -> u32 {
        let push = |bits: u32, equal: bool| bits << 1 | u32::from(equal);
        if NARROW {
            let slots: &[u32; 16] = bytemuck::cast_ref(line);
            slots.iter().rev().map(|&slot| slot == value as u32).fold(0, push)
        } else {
            line.iter().rev().map(|&slot| slot == value).fold(0, push)
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Kernel, Line, Vectors};
    use std::arch::x86_64::*;

    /// Made only by [`run`].
    #[derive(Clone, Copy)]
    struct Avx2;

    pub fn available() -> bool {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
    }

    #[target_feature(enable = "avx2,bmi1,bmi2")]
    pub fn run<K: Kernel>(kernel: K) -> K::Output {
        kernel.run(Avx2)
    }

    impl Vectors for Avx2 {
        #[inline(always)]
        fn matches<const NARROW: bool>(self, line: &Line, value: u64) -> u32 {
            let [low, high]: [__m256i; 2] = bytemuck::cast(*line);
            // SAFETY: an `Avx2` exists only on a processor that has AVX2.
            unsafe {
                if NARROW {
                    let value = _mm256_set1_epi32(value as i32);
                    let low = _mm256_castsi256_ps(_mm256_cmpeq_epi32(low, value));
                    let high = _mm256_castsi256_ps(_mm256_cmpeq_epi32(high, value));
                    (_mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8) as u32
                } else {
                    let value = _mm256_set1_epi64x(value as i64);
                    let low = _mm256_castsi256_pd(_mm256_cmpeq_epi64(low, value));
                    let high = _mm256_castsi256_pd(_mm256_cmpeq_epi64(high, value));
                    (_mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4) as u32
                }
            }
        }
    }
}
