//! An opaque zone whose temperature is held fixed shines from a skin that the grid does not resolve.
//!
//! The momentum equation has the flux diffuse across the whole half zone, which would dim the zone by its optical depth.
//! That is right where the gas's own surface can cool. For a fixed bath, a face instead takes the resistance ΔP/F that
//! the rays meet there, which is exact if the matter only absorbs. Scattering thickens the skin to the thermalisation
//! length, as in the two-stream approximation. Where the emission has a gradient, the flux diffuses down it as before.

use super::rays::{Moments, Shells};
use crate::math::{exp, ln, max, min, square};
use crate::radiation::FAINTEST;

/// The resistance of half a zone of this optical `depth`, if the share `absorbed` of that is absorption. It goes from
/// half the depth to 2/3 for an opaque absorber, and to 1/√(3 × that share) where scattering dominates.
fn two_stream(depth: f64, absorbed: f64) -> f64 {
    let ratio = 0.5 * depth / (1.0 / (3.0 * absorbed) + 1.0 / 9.0).sqrt();
    0.5 * depth * if ratio < 1e-4 { 1.0 } else { (1.0 - 2.0 / (exp(2.0 * ratio) + 1.0)) / ratio }
}

/// For each face and channel: the opacity of its half zones in series, and the share of that which acts.
///
/// `absorption` and `emission` are those of each zone, without scattering.
pub(super) fn find(shells: Shells, moments: &Moments, absorption: &[f64], emission: &[f64]) -> Vec<[f64; 2]> {
    let (faces, zones, [energy, flux, pressure]) = (shells.faces, shells.faces.len() - 1, &moments.faces);
    let (channels, is_spherical) = (energy.len() / faces.len(), shells.radii.is_some());
    let area = |face: usize| if is_spherical { square(faces[face]) } else { 1.0 };
    let on_face = |face: usize, k: usize| {
        let (at, eddington) =
            (|place: usize| place * channels + k, |k: usize| pressure[k] / (energy[k] + FAINTEST));
        let thermal = |zone: usize| emission[at(zone)] / (absorption[at(zone)] + FAINTEST);
        let (mut sides, mut gradient) = ([[energy[at(face)], pressure[at(face)]]; 2], 0.0);
        let [mut gap, mut plain, mut absorber, mut skin, mut least] = [0.0; 5];
        for (side, zone) in [face.wrapping_sub(1), face].into_iter().enumerate().filter(|it| it.1 < zones) {
            let (width, [low, high]) = (faces[zone + 1] - faces[zone], [at(zone), at(zone + 1)]);
            let section =
                if is_spherical { square(faces[zone] + 0.5 * width) + square(width) / 12.0 } else { 1.0 };
            let (depth, absorbed) =
                (shells.opacity[low] * width, min(absorption[low] / shells.opacity[low], 1.0));
            let mean = match depth > 0.01 {
                true => {
                    shells.source[low]
                        - (area(zone + 1) * flux[high] - area(zone) * flux[low]) / (section * depth)
                }
                false => 0.5 * (area(zone) * energy[low] + area(zone + 1) * energy[high]) / section,
            };
            let sphericity = exp((3.0 - 1.0 / eddington(at(face))) * 0.5 * ln(section / area(face)));
            sides[side] = [mean, mean * 0.5 * (eddington(low) + eddington(high)) * sphericity];
            let behind = (zone + 2 * side).clamp(1, zones) - 1;
            gradient += min(10.0 * depth, 1.0) * (thermal(zone) - thermal(behind)).abs();
            // Rays that are far from steady may say anything, so they move the result no further than a skin could.
            let own = two_stream(depth, absorbed);
            least += own * (1.0 - absorbed * min(3.0 - 6.0 * own / depth, 0.5));
            (gap, plain, absorber, skin) =
                (gap + 0.5 * width, plain + 0.5 * depth, absorber + two_stream(depth, 1.0), skin + own);
        }
        let [energy_drop, pressure_drop] = [0, 1].map(|moment| sides[0][moment] - sides[1][moment]);
        let resistance =
            pressure_drop / flux[at(face)] * (skin / absorber) / (1.0 - gradient / energy_drop.abs());
        let is_skin = gradient < energy_drop.abs() && resistance < plain;
        [plain / gap, if is_skin { max(resistance, least) / plain } else { 1.0 }]
    };
    (0..energy.len()).map(|k| on_face(k / channels, k % channels)).collect()
}
