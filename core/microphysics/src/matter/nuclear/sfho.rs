//! Cold matter in the relativistic mean-field model SFHo (Steiner, Hempel & Fischer 2013), with CompOSE's couplings.
//!
//! With ħ = c = 1, lengths in fm, and r the ρ meson's field, the energy density is stationary in σ, ω and r:
//!
//! ```text
//! ε = Σ ε_Fermi(m − gσσ) + gωω n + gρ r (n_p − n_n)/2 + mσ²σ²/2 + bM(gσσ)³/3 + c(gσσ)⁴/4
//!     − mω²ω²/2 − ζ(gωω)⁴/24 − mρ²r²/2 − ξ(gρr)⁴/24 − gρ²r² (Σ aᵢσⁱ + Σ bⱼω²ʲ)
//! ```

use std::array::from_fn;
use std::f64::consts::PI;

use super::dual::{Dual, newton_step};
use crate::constants::{HBAR_C, NEUTRON_MASS};
use crate::math::{cbrt, square};

/// 1/fm³.
pub(super) const SATURATION_DENSITY: f64 = 0.1583;

/// One inverse fm, in MeV.
const UNIT: f64 = HBAR_C * 1e13;
/// Of σ, ω and ρ; and each one's coupling over its mass.
const MASSES: [f64; 3] = [2.368_952_891_4, 3.965_504_702_0, 3.866_678_876_6];
const STRENGTHS: [f64; 3] = [3.179_160_637_4, 2.275_218_852_9, 2.406_237_462_9];
/// bM, c, ζ and ξ.
const SELF: [f64; 4] =
    [7.353_646_662_6e-3 * 939.0 / UNIT, -3.820_282_195_6e-3, -1.615_589_606_2e-3, 4.128_624_287_7e-3];
const A: [f64; 6] = [
    -0.193_086_026_47,
    0.561_503_181_21,
    0.286_176_037_74,
    2.771_772_977_6,
    1.230_728_692_4,
    0.614_800_607_34,
];
const B: [f64; 3] = [5.511_846_111_5, -1.800_728_368_1, 426.104_797_08];

type Number = Dual<3>;

/// Cold matter, in MeV and fm.
pub(super) struct Cold {
    /// The energy density, less rest mass.
    pub energy: f64,
    /// m − m*.
    pub scalar: f64,
    /// Un − Up.
    pub isovector: f64,
}

/// Σ cᵢxⁱ from i = 1, and its slope.
fn series(coefficients: &[f64], x: Number) -> [Number; 2] {
    let next = |[value, slope]: [Number; 2], coefficient: &f64| {
        [(value + *coefficient) * x, slope * x + value + *coefficient]
    };
    coefficients.iter().rev().fold([Number::constant(0.0); 2], next)
}

/// The scalar density and the energy density of one kind, with this Fermi momentum and mass.
fn fermi_sea(momentum: f64, mass: Number) -> [Number; 2] {
    let energy = (mass.square() + square(momentum)).sqrt();
    let rapidity = mass.square() * ((energy + momentum) / mass).ln();
    let scalar = mass * (energy * momentum - rapidity) * (0.5 / (PI * PI));
    let whole = energy * momentum * (mass.square() + 2.0 * square(momentum)) - mass.square() * rapidity;
    [scalar, whole * (0.125 / (PI * PI))]
}

/// Matter of these `densities` of neutrons and protons. The `fields` come in as a guess, and go out as the solution.
pub(super) fn solve(densities: [f64; 2], fields: &mut [f64; 3]) -> Cold {
    let (couplings, [b, c, zeta, xi]): ([f64; 3], _) = (from_fn(|n| MASSES[n] * STRENGTHS[n]), SELF);
    let (total, isospin, rest) =
        (densities[0] + densities[1], 0.5 * (densities[1] - densities[0]), NEUTRON_MASS / UNIT);
    let mut energy = 0.0;
    for _ in 0..8 {
        let plain = Dual::unknowns(*fields);
        let [s, w, r]: [Number; 3] = from_fn(|n| plain[n] * couplings[n]);
        let seas = densities.map(|density| fermi_sea(cbrt(3.0 * PI * PI * density), -s + rest));
        let ([by_sigma, sigma_slope], [by_omega, omega_slope]) =
            (series(&A, plain[0]), series(&B, plain[1].square()));
        let mixing = by_sigma + by_omega;
        let sources = [
            (seas[0][0] + seas[1][0] - s.square() * (s * c + b)) * couplings[0] + r.square() * sigma_slope,
            (w.square() * w * (-zeta / 6.0) + total) * couplings[1]
                - r.square() * omega_slope * plain[1] * 2.0,
            (r.square() * r * (-xi / 6.0) - r * mixing * 2.0 + isospin) * couplings[2],
        ];
        let [sigma, omega, rho]: [Number; 3] = from_fn(|n| (plain[n] * MASSES[n]).square() * 0.5);
        let own = s.square() * s * (s * (c / 4.0) + b / 3.0)
            - w.square().square() * (zeta / 24.0)
            - r.square() * (r.square() * (xi / 24.0) + mixing);
        energy = (seas[0][1] + seas[1][1] + w * total + r * isospin + sigma - omega - rho + own).value;
        let step = newton_step(from_fn(|n| plain[n] * square(MASSES[n]) - sources[n]));
        *fields = from_fn(|n| fields[n] + step[n]);
    }
    Cold {
        energy: UNIT * (energy - rest * total),
        scalar: UNIT * couplings[0] * fields[0],
        isovector: -UNIT * couplings[2] * fields[2],
    }
}
