//! A star's gravitational wave, and its spectrum.

use super::graph::{COLOURS, Curve, Graph};
use super::{Subject, figure};
use crate::failure::Result;
use crate::output::strain::{RATE, Wave};
use nurad_core::math::{cos, pow, sin, square};
use std::f64::consts::{PI, TAU};
use std::path::Path;

/// What is shown starts so long before bounce, s.
const LEAD: f64 = 0.01;
/// A wave lower than this, cm, is rounding's.
pub const FAINTEST: f64 = 1e-6;
/// The spectrum's frequencies, which are even in the logarithm, and their range in Hz.
const FREQUENCIES: i32 = 400;
const BAND: [f64; 2] = [30.0, 4000.0];

/// 2f |∫h exp(−2πift) dt| at one `frequency`. Each end is tapered, over half of the lead.
fn characteristic(samples: &[(f64, f64)], frequency: f64) -> f64 {
    let (start, end) = (samples[0].0, samples[samples.len() - 1].0);
    let [real, imaginary] = samples.iter().fold([0.0; 2], |[real, imaginary], &(time, value)| {
        let from_end = f64::min(time - start, end - time) / LEAD;
        let (value, phase) = (value * square(sin(PI * from_end.min(0.5))), TAU * frequency * time);
        [real + value * cos(phase), imaginary + value * sin(phase)]
    });
    2.0 * frequency * (square(real) + square(imaginary)).sqrt() / RATE
}

pub fn draw(path: &Path, subject: &Subject, wave: &Wave) -> Result<()> {
    let samples: Vec<_> = wave.times().zip(wave.values.iter().copied()).filter(|it| it.0 >= -LEAD).collect();
    let ([low, high], points) = (BAND, samples.iter().map(|&(time, value)| (1e3 * time, value)));
    let frequencies =
        (0..=FREQUENCIES).map(|step| low * pow(high / low, f64::from(step) / f64::from(FREQUENCIES)));
    let resolved = frequencies.filter(|&frequency| frequency < wave.bandwidth() && !samples.is_empty());
    let spectrum = resolved.map(|frequency| (frequency, characteristic(&samples, frequency)));
    let time = if subject.bounce.is_some() { "time after bounce (ms)" } else { "time (ms)" };
    let graphs = [
        Graph::new(time, "distance × h₊ (cm)", vec![Curve::new("", COLOURS[0], points)])
            .log(false, Some(false)),
        Graph::new("frequency (Hz)", "distance × 2f |h(f)| (cm)", vec![Curve::new("", COLOURS[0], spectrum)])
            .log(true, Some(true)),
    ];
    let graphs = graphs.map(|graph| Graph { size: [700, 440], depth: 1e-3, ..graph });
    figure::save(path, &subject.title("the gravitational wave, seen over the equator"), &graphs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gaussian_burst_has_its_known_spectrum() {
        let (width, tone) = (2e-3, 700.0);
        let burst =
            |time: f64| (time, nurad_core::math::exp(-0.5 * square(time / width)) * cos(TAU * tone * time));
        let samples: Vec<_> = (-400..400).map(|number| burst(f64::from(number) / RATE)).collect();
        assert!((characteristic(&samples, tone) / (tone * width * TAU.sqrt()) - 1.0).abs() < 1e-6);
        assert!(characteristic(&samples, 2.0 * tone) < 1e-6);
    }
}
