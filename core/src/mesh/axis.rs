//! Positions along one axis of the whole grid.

use super::GHOSTS;
use crate::math::pow;
use crate::problem::Axis;

/// Faces, centres and widths along an axis, with [`GHOSTS`] more zones at each end.
#[derive(Clone, Debug)]
pub(crate) struct Coordinates {
    pub faces: Vec<f64>,
    pub centres: Vec<f64>,
    /// Not differences of faces: those of a uniform grid would differ in their last bits.
    pub widths: Vec<f64>,
    pub periodic: bool,
}

/// A zone's width over the first zone's.
fn growth(axis: &Axis, ratio: f64, zone: usize) -> f64 {
    pow(ratio, zone.saturating_sub(axis.equal_zones() - 1) as f64)
}

/// The ratio of neighbouring widths: as given, or the least at which zones from `first_width` fill the axis.
fn ratio(axis: &Axis) -> f64 {
    let Some(first) = axis.first_width.filter(|_| axis.ratio == 1.0) else { return axis.ratio };
    let fills = |ratio: f64| {
        first * (0..axis.zones).map(|zone| growth(axis, ratio, zone)).sum::<f64>() >= axis.max - axis.min
    };
    let bisect = |[low, high]: [f64; 2], _| {
        if fills(0.5 * (low + high)) { [low, 0.5 * (low + high)] } else { [0.5 * (low + high), high] }
    };
    if fills(1.0) { 1.0 } else { (0..52).fold([1.0, 4.0], bisect)[1] }
}

/// The one of so many `zones` that a zone or a ghost mirrors, or repeats if the axis is `periodic`.
fn source(padded: usize, zones: usize, periodic: bool) -> usize {
    let folded = (padded + 2 * GHOSTS * zones - GHOSTS) % (2 * zones);
    if periodic { folded % zones } else { folded.min(2 * zones - 1 - folded) }
}

impl Coordinates {
    /// Ghost zones mirror the zones inside, or repeat those of the other end if `periodic`.
    pub fn new(axis: &Axis, periodic: bool) -> Self {
        let zones = axis.zones;
        let ratio = ratio(axis);
        let growth = |zone: usize| growth(axis, ratio, zone);
        let first = (axis.max - axis.min) / (0..zones).map(growth).sum::<f64>();
        let widths: Vec<f64> =
            (0..zones + 2 * GHOSTS).map(|padded| first * growth(source(padded, zones, periodic))).collect();

        let mut faces = vec![axis.min; widths.len() + 1];
        let mut covered = 0.0;
        for zone in 0..zones {
            covered += growth(zone);
            faces[GHOSTS + zone + 1] = axis.min + first * covered;
        }
        faces[GHOSTS + zones] = axis.max;
        for ghost in 0..GHOSTS {
            let (low, high) = (GHOSTS - 1 - ghost, GHOSTS + zones + ghost);
            faces[low] = faces[low + 1] - widths[low];
            faces[high + 1] = faces[high] + widths[high];
        }
        let centres = faces.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        Self { faces, centres, widths, periodic }
    }

    /// Zones between the given faces. Ghost zones repeat the first and the last width.
    pub fn between(inner: &[f64]) -> Self {
        let last = inner.len() - 1;
        let below = (1..=GHOSTS).rev().map(|n| inner[0] - n as f64 * (inner[1] - inner[0]));
        let above = (1..=GHOSTS).map(|n| inner[last] + n as f64 * (inner[last] - inner[last - 1]));
        let faces: Vec<f64> = below.chain(inner.iter().copied()).chain(above).collect();
        let centres = faces.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect();
        Self {
            widths: faces.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            faces,
            centres,
            periodic: false,
        }
    }

    /// Zones between the given faces, with ghost zones as from [`new`](Self::new).
    pub fn through(inner: &[f64], periodic: bool) -> Self {
        let faces = Self::extended(inner, periodic);
        let each = |of: fn(&[f64]) -> f64| faces.windows(2).map(of).collect();
        let mut grid = Self {
            centres: each(|ends| 0.5 * (ends[0] + ends[1])),
            widths: each(|ends| ends[1] - ends[0]),
            faces,
            periodic,
        };
        (0..grid.widths.len()).for_each(|zone| grid.widths[zone] = grid.widths[grid.image(zone)]);
        grid
    }

    /// The positions or velocities of the `inner` faces, with those of the ghost zones.
    pub fn extended(inner: &[f64], periodic: bool) -> Vec<f64> {
        let zones = inner.len() - 1;
        let rise = |padded: usize| {
            inner[source(padded, zones, periodic) + 1] - inner[source(padded, zones, periodic)]
        };
        let mut values = [&[0.0; GHOSTS], inner, &[0.0; GHOSTS]].concat();
        for (low, high) in (0..GHOSTS).map(|ghost| (GHOSTS - 1 - ghost, GHOSTS + zones + ghost)) {
            (values[low], values[high + 1]) = (values[low + 1] - rise(low), values[high] + rise(high));
        }
        values
    }

    /// The zone that a ghost zone of a periodic axis stands for; otherwise the zone itself.
    pub fn image(&self, zone: usize) -> usize {
        let zones = self.inner_centres().len();
        if self.periodic { GHOSTS + (zone + GHOSTS * zones - GHOSTS) % zones } else { zone }
    }

    pub fn inner_faces(&self) -> &[f64] {
        &self.faces[GHOSTS..self.faces.len() - GHOSTS]
    }

    pub fn inner_centres(&self) -> &[f64] {
        &self.centres[GHOSTS..self.centres.len() - GHOSTS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Problem;

    #[test]
    fn a_share_of_the_zones_is_uniform_or_else_a_number_of_them() {
        for (more, expected) in [
            ("zones = 50, uniform_share = 0.4", 20),
            ("zones = 100, uniform_share = 0.4", 40),
            ("zones = 50, uniform_zones = 7", 7),
        ] {
            let text = format!(
                "grid.x1 = {{ max = 1000, first_width = 1, {more} }}
                initial = {{ density = 1, pressure = 1 }}
                time.end = 1"
            );
            let axis = Coordinates::new(&Problem::parse(&text, &[]).unwrap().grid.axes[0], false);
            let equal = axis.widths[GHOSTS..].iter().take_while(|width| (**width - 1.0).abs() < 1e-9);
            assert_eq!(equal.count(), expected, "{more}");
        }
    }
}
