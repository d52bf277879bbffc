//! The choice of vector width at run time.
//!
//! Kernels are plain loops, compiled once for each width. No loop's order of operations depends on the
//! width, and none fuses a multiplication with an addition, so every width gives the same bits.

pub use crate::{by_zone, trim, vectorised};
use std::sync::atomic::{AtomicU32, Ordering};

/// Bits in a vector, or zero before the first call.
static WIDTH: AtomicU32 = AtomicU32::new(0);

fn widest() -> u32 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::is_x86_feature_detected as has;
        if has!("avx512f") && has!("avx512vl") && has!("avx512dq") {
            return 512;
        } else if has!("avx2") {
            return 256;
        }
    }
    128
}

/// The vector width that kernels use, in bits: 128, 256 or 512.
#[inline]
pub fn width() -> u32 {
    match WIDTH.load(Ordering::Relaxed) {
        0 => limit_width(u32::MAX),
        bits => bits,
    }
}

/// Makes the whole process use vectors of at most `bits` (but at least 128), and returns the width chosen.
pub fn limit_width(bits: u32) -> u32 {
    let chosen = [512, 256].into_iter().find(|&width| width <= bits.min(widest())).unwrap_or(128);
    WIDTH.store(chosen, Ordering::Relaxed);
    chosen
}

/// Compiles free functions for each vector width, and calls the version that [`width`] names.
///
/// Only code inlined into a body is widened, so mark its helpers `#[inline(always)]`. The `multiversion`
/// crate cannot be told to use a narrower width, which the same-bits tests need, and `pulp` passes slices
/// through a closure, which hides from the vectoriser that they do not overlap.
///
/// So would a struct. A kernel with several outputs ends its arguments with `; Name { a, b }`: callers give that
/// struct of `&mut [f64]`, and each version gets its fields as arguments.
#[macro_export]
macro_rules! vectorised {
    ($($(#[$attribute:meta])* $visibility:vis fn $name:ident(
        $($argument:ident: $type:ty),* $(,)? $(; $outputs:ident { $($out:ident),* })?
    ) $(-> $output:ty)? $body:block)*) => {$(
        $(#[$attribute])*
        #[allow(unsafe_code, clippy::too_many_arguments)]
        $visibility fn $name($($argument: $type,)* $($outputs { $($out),* }: $outputs<&mut [f64]>)?) $(-> $output)? {
            #[inline(never)]
            fn baseline($($argument: $type,)* $($($out: &mut [f64]),*)?) $(-> $output)? $body
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx2")]
                fn avx2($($argument: $type,)* $($($out: &mut [f64]),*)?) $(-> $output)? $body
                #[target_feature(enable = "avx512f,avx512vl,avx512dq")]
                fn avx512($($argument: $type,)* $($($out: &mut [f64]),*)?) $(-> $output)? $body
                // SAFETY: `width` never exceeds what the processor was found to support.
                match $crate::simd::width() {
                    512 => return unsafe { avx512($($argument,)* $($($out),*)?) },
                    256 => return unsafe { avx2($($argument,)* $($($out),*)?) },
                    _ => {}
                }
            }
            baseline($($argument,)* $($($out),*)?)
        }
    )*};
}

/// A loop over `zones` zones with `depth` values each. In its body the named slices are the zone's parts.
///
/// It is compiled twice. Where there is one value in each zone, as for grey radiation, inner loops vanish
/// and the loop over zones is the one that is vectorised.
#[macro_export]
macro_rules! by_zone {
    ($depth:ident, $zones:expr, |$n:ident| [$($read:ident),*] mut [$($write:ident),*] $body:block) => {{
        let zones: usize = $zones;
        if $depth == 1 {
            #[allow(unused_variables)]
            let $depth = 1usize;
            $(let $read = &$read[..zones];)*
            $(let $write = &mut $write[..zones];)*
            for $n in 0..zones {
                $(let $read = std::slice::from_ref(&$read[$n]);)*
                $(let $write = std::slice::from_mut(&mut $write[$n]);)*
                $body
            }
        } else {
            for $n in 0..zones {
                $(let $read = &$read[$n * $depth..][..$depth];)*
                $(let $write = &mut $write[$n * $depth..][..$depth];)*
                $body
            }
        }
    }};
}

/// The sum of products, added in an order that is the same at every vector width.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let b = &b[..a.len()];
    if a.len() == 1 {
        return a[0] * b[0];
    }
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..8 {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    (((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]))) + rest
}

/// Lets a closure that is given a name carry an attribute.
#[inline(always)]
pub fn inlined<F>(closure: F) -> F {
    closure
}

/// Cuts slices to one length, so that a loop over them needs no bounds checks.
#[macro_export]
macro_rules! trim {
    (mut $length:expr, $($slice:ident),*) => {
        $(let $slice = &mut $slice[..$length];)*
    };
    ($length:expr, $($slice:ident),*) => {
        $(let $slice = &$slice[..$length];)*
    };
}

/// Asks for `values` to be brought into the cache, for a later kernel. It changes no result.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T: ?Sized>(values: &T) {
    #[cfg(target_arch = "x86_64")]
    for line in (0..size_of_val(values)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(values).cast::<i8>().wrapping_add(line)) }
    }
}
