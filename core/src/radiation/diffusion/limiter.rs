//! Flux limiters: D = cλ(R)/κ (eq. 11), in place of c/3κ (eq. 9).

use crate::problem::Limiter;
use crate::simd::{trim, vectorised};

/// Levermore and Pomraning's λ(R) = (2 + R)/(6 + 3R + R²), over κ (eq. 12).
#[inline(always)]
fn levermore_pomraning(opacity: f64, slope: f64) -> f64 {
    (2.0 * opacity + slope) / (6.0 * opacity * opacity + slope * (3.0 * opacity + slope))
}

/// Minerbo's λ(R) = 2/(3 + √(9 + 12R²)) up to R = 3/2 and 1/(1 + R + √(1 + 2R)) beyond, over κ.
#[inline(always)]
fn minerbo(opacity: f64, slope: f64) -> f64 {
    let (linear, under_root) = match slope <= 1.5 * opacity {
        true => (1.5 * opacity, 2.25 * opacity * opacity + 3.0 * slope * slope),
        false => (opacity + slope, opacity * (opacity + 2.0 * slope)),
    };
    1.0 / (linear + under_root.sqrt())
}

vectorised! {
    /// The diffusion length λ/κ = D/c (eqs. 9 and 11), cm, where λ is 1/3 when opaque and 1/R when streaming.
    ///
    /// `slope` is |∇E|/E, so that the Knudsen number is R = slope/κ (eq. 13). Written in these two, a
    /// limiter stays finite however small either is.
    pub(super) fn diffusion_lengths(limiter: Limiter, opacity: &[f64], slope: &[f64], out: &mut [f64]) {
        trim!(out.len(), opacity, slope);
        let all = 0..out.len();
        match limiter {
            Limiter::None => all.for_each(|k| out[k] = 1.0 / (3.0 * opacity[k])),
            Limiter::LevermorePomraning => all.for_each(|k| out[k] = levermore_pomraning(opacity[k], slope[k])),
            Limiter::Minerbo => all.for_each(|k| out[k] = minerbo(opacity[k], slope[k])),
            Limiter::Larsen => all.for_each(|k| out[k] = 1.0 / (9.0 * opacity[k] * opacity[k] + slope[k] * slope[k]).sqrt()),
            Limiter::Bruenn => all.for_each(|k| out[k] = 1.0 / (3.0 * opacity[k] + slope[k])),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limiters_diffuse_when_opaque_and_stream_at_light_speed_when_thin() {
        let slopes: Vec<f64> = (-80..=120).map(|n| crate::math::pow(10.0, f64::from(n) / 10.0)).collect();
        for limiter in [Limiter::LevermorePomraning, Limiter::Minerbo, Limiter::Larsen, Limiter::Bruenn] {
            let mut lengths = vec![0.0; slopes.len()];
            diffusion_lengths(limiter, &vec![1.0; slopes.len()], &slopes, &mut lengths);
            let fluxes: Vec<f64> =
                lengths.iter().zip(&slopes).map(|(length, slope)| length * slope).collect();
            assert!((lengths[0] - 1.0 / 3.0).abs() < 1e-8, "{limiter:?}");
            assert!((fluxes[fluxes.len() - 1] - 1.0).abs() < 1e-5, "{limiter:?}");
            assert!(
                fluxes.windows(2).all(|pair| pair[0] <= pair[1] + 1e-15 && pair[1] <= 1.0 + 1e-15),
                "{limiter:?}"
            );
        }
    }
}
