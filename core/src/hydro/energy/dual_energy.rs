//! What makes the total energy balance, and the dual-energy switch for cold, smooth flow.
//!
//! Advection smears out kinetic energy; gravity's work on the mass that crosses a face is not quite the
//! kinetic energy that it gives; and curved grids add the like. These are errors of truncation. Given to the
//! gas as heat they make the scheme conservative, which shocks need.
//!
//! They are of the size of the squared difference in velocity across a zone, whatever the speed of the flow as
//! a whole. Where that rivals the thermal energy and the flow is smooth, they would swamp the temperature, so
//! they are left out, as with Bryan et al.'s (1995) dual energy. What is left out has its own column in the budget.

use crate::hydro::{Edges, Gas};
use crate::math::{choose, max, square};
use crate::mesh::{Direction, Field, Layout, Mesh, Span};
use crate::parallel::ExactSum;
use crate::simd::{trim, vectorised};

/// Gas is cold where its squared sound speed is below this many times the errors' scale.
const COLD: f64 = 1.5;
/// Flow is smooth where the squares of the velocity's second differences are below this share of that scale.
const SMOOTH: f64 = 0.1;
/// The ideal gas is also left uncorrected if it is up to this many times warmer and as many times smoother. In gas warmer
/// still the errors are a few percent of the work of compression. Other matter is mostly that of stars, whose fate
/// turns on the balance of energy, and hardly on the temperature of what falls in.
const LEEWAY: f64 = 12.0;
/// On a curved grid the errors grow with the speed itself. So there the leeway has no limit, and errors fall steadily
/// with the zones' width, if the kinetic energy is this many times the squared sound speed.
const FAST: f64 = 5.0;
/// Gravity's error is g Δx times the density's second difference, so it counts for this much of g Δx.
const FALL: f64 = 0.05;
/// In place of an allowance: this zone keeps its internal energy as it is.
const UNCORRECTED: f64 = -1.0;

pub(crate) struct DualEnergy {
    /// If not, no zone is corrected: the paper's form.
    conserving: bool,
    /// A correction may take at most `share` of a gram's energy plus the zone's `allowance`, erg/g. Only the
    /// ideal gas's energy is all heat; other matter's heat is measured by its sound speed.
    share: f64,
    allowance: Field,
    /// Energy that each zone is to be given at the end of the step, erg/cm³, if there can be any.
    deferred: Option<Field>,
    /// The energy that has been kept from cold gas in this step, erg.
    pub discrepancy: ExactSum,
    /// A row of the errors' scale, and one of roughness, cm²/s².
    scale: Vec<f64>,
    roughness: Vec<f64>,
}

/// Twice the velocity along an axis at the centre of each zone.
#[inline(always)]
fn doubled_velocity(gas: &Gas, axis: usize, span: Span) -> impl Fn(usize) -> f64 + '_ {
    let (low, high) = (gas.velocity[axis].row(span), gas.velocity[axis].row(span.above(axis)));
    #[inline(always)]
    move |n| low[n] + high[n]
}

vectorised! {
    /// The squared differences of both velocities across each zone, in both directions.
    fn find_scale(gas: &Gas, span: Span, scale: &mut [f64]) {
        let differences = crate::simd::inlined(#[inline(always)] |axis: usize| {
            let (low, high) = (gas.velocity[axis].row(span), gas.velocity[axis].row(span.above(axis)));
            let (before, after) = (doubled_velocity(gas, axis, span.below(1 - axis)), doubled_velocity(gas, axis, span.above(1 - axis)));
            #[inline(always)]
            move |n: usize| square(high[n] - low[n]) + square(0.25 * (after(n) - before(n)))
        });
        let (first, second) = (differences(0), differences(1));
        (0..span.len).for_each(|n| scale[n] = first(n) + second(n));
    }

    /// Adds the squared second differences of the velocity along one axis.
    fn add_roughness(gas: &Gas, axis: usize, span: Span, roughness: &mut [f64]) {
        let [a, b, c, d] = [-1, 0, 1, 2].map(|steps| gas.velocity[axis].row(span.shift(axis, steps)));
        let (before, after) = (doubled_velocity(gas, axis, span.below(1 - axis)), doubled_velocity(gas, axis, span.above(1 - axis)));
        for n in 0..span.len {
            let along = square((a[n] + c[n]) - 2.0 * b[n]) + square((b[n] + d[n]) - 2.0 * c[n]);
            roughness[n] += along + square(0.5 * (before(n) + after(n)) - (b[n] + c[n]));
        }
    }

    /// Sets the allowances of warm gas, and says whether any is cold.
    fn allow(by_sound: f64, threshold: f64, sound_squared: &[f64], scale: &[f64], allowance: &mut [f64]) -> bool {
        let mut cold = false;
        for n in 0..sound_squared.len() {
            allowance[n] = by_sound * sound_squared[n];
            cold |= sound_squared[n] < threshold * scale[n];
        }
        cold
    }

    /// Marks the zones that are cold and smooth, with some `leeway`, or with any if they are fast on a `turning` grid.
    fn spare(gas: &Gas, row: Span, leeway: f64, turning: bool, measures: [&[f64]; 2], allowance: &mut [f64]) {
        let ([scale, roughness], sound_squared, kinetic) = (measures, gas.sound_speed_squared.row(row), gas.kinetic(row));
        trim!(row.len, scale, roughness);
        trim!(mut row.len, allowance);
        for n in 0..row.len {
            let within = |leeway: f64| (sound_squared[n] < leeway * COLD * scale[n]) & (leeway * roughness[n] < SMOOTH * scale[n]);
            let is_fast = turning & (kinetic(n) > FAST * sound_squared[n]);
            let uncorrected = within(1.0) | within(leeway) | is_fast & within(max(sound_squared[n] / scale[n], 1.0));
            allowance[n] = choose(uncorrected, UNCORRECTED, allowance[n]);
        }
    }

    /// Gives each gram the part of `heat` that it can take, leaves the rest there, and says whether there is any.
    fn admit(share: f64, allowance: &[f64], heat: &mut [f64], energy: &mut [f64]) -> bool {
        let (heat, mut refused) = (&mut heat[..energy.len()], false);
        trim!(energy.len(), allowance);
        for n in 0..energy.len() {
            let taken = max(heat[n], -max(share * energy[n] + allowance[n], 0.0));
            let taken = if allowance[n] == UNCORRECTED { 0.0 } else { taken };
            (energy[n], heat[n]) = (energy[n] + taken, heat[n] - taken);
            refused |= heat[n] != 0.0;
        }
        refused
    }
}

impl DualEnergy {
    /// `deferring` says whether there is gravity or curvature, whose corrections wait for the end of the step.
    pub fn new(layout: Layout, conserving: bool, ideal: bool, deferring: bool) -> Self {
        Self {
            conserving,
            share: if ideal { 0.5 } else { 0.0 },
            allowance: Field::new(layout, 1),
            deferred: (conserving && deferring).then(|| Field::new(layout, 1)),
            discrepancy: ExactSum::default(),
            scale: vec![0.0; layout.zones[0]],
            roughness: vec![0.0; layout.zones[0]],
        }
    }

    /// Gives a row of gas the correction, erg/g, that `find` writes.
    pub fn correct(&mut self, mesh: &Mesh, row: Span, gas: &mut Gas, find: impl FnOnce(&mut [f64])) {
        if !self.conserving {
            return;
        }
        let heat = &mut self.scale;
        find(heat);
        if admit(self.share, self.allowance.row(row), heat, gas.energy.at_mut(row)) {
            let (density, volume) = (gas.density.row(row), mesh.volume.row(row));
            (0..row.len)
                .filter(|&n| heat[n] != 0.0)
                .for_each(|n| self.discrepancy.add(heat[n] * density[n] * volume.at(n)));
        }
    }

    pub fn is_deferring(&self) -> bool {
        self.deferred.is_some()
    }

    pub fn deferred_in(&mut self, row: Span) -> Option<&mut [f64]> {
        self.deferred.as_mut().map(|deferred| deferred.at_mut(row))
    }

    /// Starts a step with nothing deferred, and no discrepancy.
    pub fn begin(&mut self) {
        self.discrepancy = ExactSum::default();
        self.deferred.iter_mut().for_each(|deferred| deferred.all_mut().fill(0.0));
    }

    /// Decides which zones of a row go uncorrected in this step. Velocities need their ghost zones.
    pub fn choose(&mut self, mesh: &Mesh, gravity: Option<&[Field; 2]>, gas: &Gas, row: Span) {
        if !self.conserving {
            return;
        }
        find_scale(gas, row, &mut self.scale);
        for along in mesh.directions().iter().filter(|_| self.deferred.is_some()) {
            add_sources(along, gravity, gas, row, &mut self.scale);
        }
        let (sound_squared, allowance) = (gas.sound_speed_squared.row(row), self.allowance.at_mut(row));
        let (by_sound, leeway) = if self.share > 0.0 { (0.0, LEEWAY) } else { (0.1, 1.0) };
        let (cold, kinetic) =
            (allow(by_sound, leeway * COLD, sound_squared, &self.scale, allowance), gas.kinetic(row));
        let turning = self.share > 0.0 && mesh.is_curved();
        let is_fast = |n: usize| turning && kinetic(n) > FAST * sound_squared[n];
        if !(cold || turning && (0..row.len).any(is_fast)) {
            return;
        }
        self.roughness.fill(0.0);
        (0..2).for_each(|axis| add_roughness(gas, axis, row, &mut self.roughness));
        spare(gas, row, leeway, turning, [&self.scale, &self.roughness], allowance);
    }

    /// Lets corrections take back half of what the gas has gained since `start`, as at the foot of a shock.
    pub fn allow_for_heating(&mut self, layout: Layout, start: &Gas, gas: &Gas) {
        for row in layout.rows().filter(|_| self.conserving && self.share == 0.0) {
            let (before, now) = (start.energy.row(row), gas.energy.row(row));
            for (n, allowance) in self.allowance.at_mut(row).iter_mut().enumerate() {
                *allowance +=
                    if *allowance == UNCORRECTED { 0.0 } else { 0.5 * max(now[n] - before[n], 0.0) };
            }
        }
    }

    /// Defers to each zone half the work that gravity does on the mass that crossed its faces. With the field before
    /// advection and then with the field after, that matches the change in potential energy.
    pub fn add_fall(&mut self, mesh: &Mesh, edges: &Edges, mass_fluxes: [&Field; 2], gravity: [&Field; 2]) {
        let Some(deferred) = &mut self.deferred else { return };
        for along in mesh.directions() {
            let (mass, gravity) = (mass_fluxes[along.axis], gravity[along.axis]);
            let mut add = |zones: Span, faces: Span, share: f64| {
                let (mass, gravity, section) =
                    (mass.row(faces), gravity.row(faces), along.section.row(zones));
                let deferred = deferred.at_mut(zones);
                (0..zones.len).for_each(|n| deferred[n] += share * mass[n] * gravity[n] / section.at(n));
            };
            for row in mesh.layout.rows() {
                [row, row.above(along.axis)].into_iter().for_each(|faces| add(row, faces, 0.25));
            }
            // What crosses an edge is counted with the potential of the zone inside.
            edges.along(along.axis).for_each(|edge| add(edge.inside, edge.faces, -0.25));
        }
    }

    /// Defers gravity's `work` on the gas that the mesh has carried, which had one of these `densities` before it was `diluted`,
    /// and has the other now.
    pub fn add_carried(
        &mut self,
        layout: Layout,
        work: &[[f64; 2]],
        densities: [&Field; 2],
        diluted: &[f64],
    ) {
        let Some(deferred) = &mut self.deferred else { return };
        for row in layout.rows() {
            let ([before, now], deferred) = (densities.map(|density| density.row(row)), deferred.at_mut(row));
            for (n, work) in work.iter().enumerate() {
                deferred[n] += work[0] * before[n] * diluted[row.i + n] + work[1] * now[n];
            }
        }
    }

    /// Spreads what has been deferred through zones that have changed their volume.
    pub fn dilute(&mut self, layout: Layout, factors: &[f64]) {
        self.deferred
            .iter_mut()
            .for_each(|deferred| layout.rows().for_each(|row| deferred.scale_columns(row, factors)));
    }

    /// Gives the gas its deferred corrections.
    pub fn apply_deferred(&mut self, mesh: &Mesh, gas: &mut Gas) {
        let Some(mut deferred) = self.deferred.take() else { return };
        for row in mesh.layout.rows() {
            let each_gram = deferred.at_mut(row);
            let zones = each_gram.iter_mut().zip(gas.density.row(row));
            zones.for_each(|(deferred, density)| *deferred /= density);
            self.correct(mesh, row, gas, |heat| heat.copy_from_slice(each_gram));
        }
        self.deferred = Some(deferred);
    }
}

/// Adds to the errors' scale what gravity and curvature make of it along one direction.
fn add_sources(along: &Direction, gravity: Option<&[Field; 2]>, gas: &Gas, row: Span, scale: &mut [f64]) {
    let (axis, above, width) = (along.axis, row.above(along.axis), along.width.row(row));
    if let Some(gravity) = gravity {
        let (low, high) = (gravity[axis].row(row), gravity[axis].row(above));
        (0..row.len).for_each(|n| scale[n] += FALL * 0.5 * (low[n] + high[n]).abs() * width.at(n));
    }
    if along.curved {
        let (low, high, velocity) =
            (along.area.row(row), along.area.row(above), doubled_velocity(gas, axis, row));
        for n in 0..row.len {
            scale[n] += square(0.5 * velocity(n) * (high.at(n) - low.at(n)) / (high.at(n) + low.at(n)));
        }
    }
}
