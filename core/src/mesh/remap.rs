//! A 1-D state moved onto other zones, with its mass, leptons and radiation conserved.

use crate::math::{cube, interpolate, max, min, square};

/// The part of an old zone that lies in a new one, with its middle and its extent in volume.
struct Piece {
    old: usize,
    new: usize,
    middle: f64,
    volume: f64,
}

/// Values are linear in volume within each old zone, with slopes that make no new extremum.
pub(crate) struct Remap {
    /// The old faces and the new.
    faces: [Vec<f64>; 2],
    pieces: Vec<Piece>,
    /// Each old zone's ends, in volume.
    ends: Vec<f64>,
}

impl Remap {
    /// The `new` faces must lie within the `old`.
    pub fn new(spherical: bool, old: &[f64], new: &[f64]) -> Self {
        let inside =
            |faces: &[f64]| faces.iter().map(|&x| if spherical { cube(x) } else { x }).collect::<Vec<_>>();
        let (ends, mut pieces) = (inside(old), Vec::new());
        for (new, zone) in inside(new).windows(2).enumerate() {
            let first = ends.partition_point(|&end| end <= zone[0]).saturating_sub(1);
            for old in (first..ends.len() - 1).take_while(|&old| ends[old] < zone[1]) {
                let (low, high) = (max(ends[old], zone[0]), min(ends[old + 1], zone[1]));
                pieces.push(Piece { old, new, middle: 0.5 * (low + high), volume: high - low });
            }
        }
        Self { faces: [old.to_vec(), new.to_vec()], pieces, ends }
    }

    pub fn old_zones(&self) -> usize {
        self.ends.len() - 1
    }

    fn middle(&self, zone: usize) -> f64 {
        0.5 * (self.ends[zone] + self.ends[zone + 1])
    }

    /// The slope in each old zone of `values` that stand at these `places`.
    fn slopes(&self, values: &[f64], places: &[f64]) -> Vec<f64> {
        let slope = |n: usize| {
            let (below, above) = (n.saturating_sub(1), (n + 1).min(values.len() - 1));
            let lower = (values[n] - values[below]) / (places[n] - self.ends[n]);
            let upper = (values[above] - values[n]) / (self.ends[n + 1] - places[n]);
            let central = (values[above] - values[below]) / (places[above] - places[below]);
            if lower * upper > 0.0 {
                central.signum() * min(central.abs(), min(lower.abs(), upper.abs()))
            } else {
                0.0
            }
        };
        (0..values.len()).map(slope).collect()
    }

    /// The mean in each new zone of `values`, weighted by a `density` if there is one.
    pub fn means(&self, values: &[f64], density: Option<&[f64]>) -> Vec<f64> {
        let (middles, ones): (Vec<_>, Vec<_>) = (0..values.len()).map(|n| (self.middle(n), 1.0)).unzip();
        let density = density.unwrap_or(&ones);
        let rise = self.slopes(density, &middles);
        // The mass of a part of an old zone, and where its centre lies.
        let weigh = |old: usize, middle: f64, volume: f64| {
            let mean = density[old] + rise[old] * (middle - middles[old]);
            (mean * volume, middle + rise[old] * square(volume) / (12.0 * mean))
        };
        let centres: Vec<f64> =
            (0..values.len()).map(|n| weigh(n, middles[n], self.ends[n + 1] - self.ends[n]).1).collect();
        let (slopes, mut sums) = (self.slopes(values, &centres), vec![[0.0; 2]; self.faces[1].len() - 1]);
        for &Piece { old, new, middle, volume } in &self.pieces {
            let (mass, centre) = weigh(old, middle, volume);
            sums[new][0] += mass * (values[old] + slopes[old] * (centre - centres[old]));
            sums[new][1] += mass;
        }
        sums.iter().map(|[amount, mass]| amount / mass).collect()
    }

    /// The `values` on the old faces, at the new.
    pub fn on_faces(&self, values: &[f64]) -> Vec<f64> {
        self.faces[1].iter().map(|&face| interpolate(&self.faces[0], values, face)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::exp;

    #[test]
    fn amounts_are_kept_and_a_jump_makes_no_new_extremum() {
        let faces = |zones: i32, power: f64| -> Vec<f64> {
            (0..=zones).map(|n| crate::math::pow(f64::from(n) / f64::from(zones), power)).collect()
        };
        let total = |faces: &[f64], density: &[f64], each_gram: &[f64]| -> f64 {
            (0..density.len())
                .map(|n| (cube(faces[n + 1]) - cube(faces[n])) * density[n] * each_gram[n])
                .sum()
        };
        let old = faces(40, 1.5);
        let density: Vec<f64> = old[1..].iter().map(|radius| exp(-12.0 * radius)).collect();
        let ye: Vec<f64> =
            old[1..].iter().map(|&radius| if radius < 0.3 { 0.1 + 0.2 * radius } else { 0.5 }).collect();
        for new in [faces(13, 1.0), faces(171, 2.0)] {
            let remap = Remap::new(true, &old, &new);
            let (new_density, new_ye) = (remap.means(&density, None), remap.means(&ye, Some(&density)));
            assert!((total(&new, &new_density, &new_ye) / total(&old, &density, &ye) - 1.0).abs() < 1e-13);
            assert!(new_ye.iter().all(|ye| (0.1..0.5 + 1e-14).contains(ye)), "{new_ye:?}");
            assert!(new_density.windows(2).all(|pair| pair[1] <= pair[0] * (1.0 + 1e-14) && pair[1] > 0.0));
        }
    }
}
