//! The choice of vector width at run time.
//!
//! Kernels are plain loops, compiled once for each width. No loop's order of operations depends on the
//! width, and none fuses a multiplication with an addition, so every width gives the same bits.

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

/// Compiles a free function for each vector width, and calls the version that [`width`] names.
///
/// Only code inlined into the body is widened, so mark its helpers `#[inline(always)]`. The `multiversion`
/// crate cannot be told to use a narrower width, which the same-bits tests need, and `pulp` passes slices
/// through a closure, which hides from the vectoriser that they do not overlap.
macro_rules! vectorised {
    ($(#[$attribute:meta])* $visibility:vis fn $name:ident($($argument:ident: $type:ty),* $(,)?)
        $(-> $output:ty)? $body:block) => {
        $(#[$attribute])*
        #[allow(unsafe_code)]
        $visibility fn $name($($argument: $type),*) $(-> $output)? {
            #[inline(never)]
            fn baseline($($argument: $type),*) $(-> $output)? $body
            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx2")]
                fn avx2($($argument: $type),*) $(-> $output)? $body
                #[target_feature(enable = "avx512f,avx512vl,avx512dq")]
                fn avx512($($argument: $type),*) $(-> $output)? $body
                // SAFETY: `width` never exceeds what the processor was found to support.
                match $crate::simd::width() {
                    512 => return unsafe { avx512($($argument),*) },
                    256 => return unsafe { avx2($($argument),*) },
                    _ => {}
                }
            }
            baseline($($argument),*)
        }
    };
}
pub(crate) use vectorised;
