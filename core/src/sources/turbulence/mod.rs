//! Convection in one dimension: the STIR model of Couch, Warren & O'Connor (2020).
//!
//! ```text
//! ∂(ρu²)/∂t + ∇·(ρu²v − ρD∇u²) = −ρu² ∂v/∂r + ρuω²Λ − ρu³/Λ
//! ω² = (g − v ∂v/∂r) (∂ρ/∂r − c_s⁻² ∂P/∂r)/ρ,    Λ = min(α P/ρg, r),    D = uΛ/6
//! ```
//! ρu² is the eddies' energy. The first term on the right is the work of [their stress](crate::hydro::ReynoldsStress), and the gas
//! gets the last as heat.
//! Nothing pays for buoyancy's, so that has its own column in the budget. D also mixes all that the gas carries.
//! Inside a [neutron star](neutron_star) there are no such eddies, and another model mixes.

mod neutron_star;

use crate::budget::{Amounts, StepBudget, Term};
use crate::constants::ATOMIC_MASS;
use crate::hydro::{Edges, Gas, GasEos};
use crate::math::{ln, max, min, square};
use crate::mesh::{Field, Span};
use crate::parallel::Tile;
use crate::rows::{add_scaled, largest, multiply};
use crate::simd::{trim, vectorised};
use crate::solvers::Tridiagonal;

/// A zone is part of a shock if the velocity drops across it by this share of the speed of sound.
const SHOCK: f64 = 0.1;

/// The model, on a tile of one row whose gas has its ghost zones.
#[derive(Clone, Copy)]
pub(crate) struct Turbulence<'a> {
    /// α.
    pub mixing_length: f64,
    /// That of u² among the advected fields.
    pub place: usize,
    pub tile: &'a Tile,
    /// The equation of state, if it is that of a neutron star.
    pub nuclear: Option<&'a GasEos>,
    pub edges: &'a Edges,
    pub gas: &'a Gas,
    /// The acceleration on each face.
    pub gravity: &'a Field,
}

/// The values on the two sides of each of a row's faces.
fn sides(field: &Field, row: Span) -> impl Fn(usize) -> [f64; 2] + '_ {
    let values = field.row(row.widened(1, 1));
    move |face| [values[face], values[face + 1]]
}

fn differences(values: &[f64]) -> Vec<f64> {
    values[1..].iter().zip(values).map(|(high, low)| high - low).collect()
}

vectorised! {
    /// Each zone's net inflow down the `rises` across its faces.
    fn diffuse(conductances: &[f64], weights: &[f64], rises: &[f64], out: &mut [f64]) {
        let (below, above, low, high) = (conductances, &conductances[1..], rises, &rises[1..]);
        trim!(out.len(), below, above, weights, low, high);
        (0..out.len()).for_each(|n| out[n] = weights[n] * (above[n] * high[n] - below[n] * low[n]));
    }
}

impl Turbulence<'_> {
    fn row(&self) -> Span {
        self.tile.mesh.layout.first_row()
    }

    /// Λ, cm.
    fn length(&self, pressure: f64, density: f64, gravity: f64, position: f64) -> f64 {
        let faces = self.tile.mesh.grid[0].inner_faces();
        let room = if self.tile.mesh.spherical { position } else { faces[faces.len() - 1] - faces[0] };
        min(self.mixing_length * max(pressure, 0.0) / (density * gravity.abs()), room)
    }

    /// Whether each zone, and one more at each end, lies in a shock or beside one. Entropy falls outward
    /// through a shock, but no eddy rises through it.
    fn shocked(&self) -> Vec<bool> {
        let wide = self.row().widened(2, 2);
        let (velocity, sound_squared) =
            (self.gas.velocity[0].row(wide.faces(0)), self.gas.sound_speed_squared.row(wide));
        let is_steep =
            |n: usize| square(max(velocity[n] - velocity[n + 1], 0.0)) > square(SHOCK) * sound_squared[n];
        let steep: Vec<bool> = (0..wide.len).map(is_steep).collect();
        steep.windows(3).map(|near| near[0] | near[1] | near[2]).collect()
    }

    /// D on each face, cm²/s.
    fn diffusivities(&self, shocked: &[bool]) -> Vec<f64> {
        let (row, gas) = (self.row(), self.gas);
        let (gravity, positions) = (self.gravity.row(row.faces(0)), &self.tile.mesh.faces[0][row.i..]);
        let [energy, pressure, density] =
            [&gas.advected[self.place], &gas.pressure, &gas.density].map(|it| sides(it, row));
        let on_face = |face: usize| {
            if shocked[face] || shocked[face + 1] || energy(face) == [0.0; 2] {
                return 0.0;
            }
            let ([low, high], sum) = (energy(face), |[low, high]: [f64; 2]| low + high);
            let speed = 0.5 * (max(low, 0.0).sqrt() + max(high, 0.0).sqrt());
            speed
                * self.length(sum(pressure(face)), sum(density(face)), gravity[face], positions[face])
                * (1.0 / 6.0)
        };
        let mut diffusivities: Vec<f64> = (0..=row.len).map(on_face).collect();
        self.edges.along(0).for_each(|edge| diffusivities[edge.faces.i - row.i] = 0.0);
        diffusivities
    }

    /// Turns D into ρD times each face's area over the distance between its zones, g/s.
    fn conductances(&self, mut values: Vec<f64>) -> Vec<f64> {
        let (row, along) = (self.row(), &self.tile.mesh.along[0]);
        let (area, inverse_gap, density) = (
            along.area.row(row.faces(0)),
            along.inverse_gap.row(row.faces(0)),
            sides(&self.gas.density, row),
        );
        for (face, value) in values.iter_mut().enumerate() {
            let [low, high] = density(face);
            *value *= 2.0 * low * high / (low + high) * area.at(face) * inverse_gap.at(face);
        }
        values
    }

    /// The highest rate at which the eddies' stress crosses a zone, 1/s.
    pub fn fastest_rate(&self) -> f64 {
        let (energy, inverse_width) = (
            self.gas.advected[self.place].row(self.row()),
            self.tile.mesh.along[0].inverse_width.row(self.row()),
        );
        (0..energy.len()).map(|n| (2.0 * max(energy[n], 0.0)).sqrt() * inverse_width.at(n)).fold(0.0, max)
    }

    /// Takes every term but advection and the stress for a time `dt`, and adds the changes to the gas as it is `now`. Collective.
    ///
    /// `trapped` radiation, in each cm³, is mixed by way of the gas, with which it is in equilibrium.
    pub fn advance(&self, dt: f64, trapped: Option<&Amounts<Field>>, now: &mut Gas, budget: &mut StepBudget) {
        let (row, gas, shocked) = (self.row(), self.gas, self.shocked());
        let (wide, mut diffusivities) = (row.widened(1, 1), self.diffusivities(&shocked));
        // Rotation comes after the eddies' own energy, and is not mixed.
        let mixed = [&gas.energy, &gas.ye].into_iter().chain(&gas.advected[..=self.place]);
        let mut rises: Vec<Vec<f64>> = mixed.map(|field| differences(field.row(wide))).collect();
        for ((held, scale), rises) in
            trapped.iter().flat_map(|it| [(&it.energy, 1.0), (&it.leptons, ATOMIC_MASS)]).zip(&mut rises)
        {
            let each_gram: Vec<f64> = held
                .row(wide)
                .iter()
                .zip(gas.density.row(wide))
                .map(|(held, density)| held / density)
                .collect();
            add_scaled(scale, &differences(&each_gram), rises);
        }
        let mut stiffened = diffusivities.clone();
        for face in self.nuclear.iter().flat_map(|eos| neutron_star::faces(self, eos, trapped)) {
            let (n, share) =
                (face.place, face.share * f64::from(!(shocked[face.place] || shocked[face.place + 1])));
            let [stirred, own] = [(1.0 - face.share) * diffusivities[n], share * face.diffusivity];
            rises[0][n] += (face.heat - rises[0][n]) * own / (stirred + own + 1e-290);
            (diffusivities[n], stiffened[n]) = (stirred + own, stirred + neutron_star::STIFFENING * own);
        }
        let changes = self.mix(dt, [diffusivities, stiffened].map(|it| self.conductances(it)), &rises);
        for (field, changes) in
            [&mut now.energy, &mut now.ye].into_iter().chain(&mut now.advected).zip(&changes)
        {
            add_scaled(1.0, &changes[self.tile.mesh.offset[0]..][..row.len], field.at_mut(row));
        }
        self.drive(dt, &shocked[1..], now, budget);
    }

    /// The whole grid's changes in some amounts per gram, which have these `rises` across the tile's faces. It is by backward Euler,
    /// with one set of `conductances` for the rises and one for their change. Collective.
    fn mix(&self, dt: f64, [conductances, stiffened]: [Vec<f64>; 2], rises: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let (density, inverse_volume) =
            (self.gas.density.row(self.row()), self.tile.mesh.along[0].inverse_volume.row(self.row()));
        let weights: Vec<f64> = (0..density.len()).map(|n| dt * inverse_volume.at(n) / density[n]).collect();
        let mut lines = self.tile.shell_sums(rises.len() + 2, |quantity, row, out| match quantity {
            0 | 1 => multiply(&weights, &stiffened[quantity..][..row.len], out),
            _ => diffuse(&conductances, &weights, &rises[quantity - 2], out),
        });
        let equations = Tridiagonal::new(lines.remove(0), lines.remove(0));
        lines.iter_mut().filter(|line| largest(line) > 0.0).for_each(|line| equations.solve(line));
        lines
    }

    /// (∂ρ/∂r − c_s⁻² ∂P/∂r)/ρ on each face, 1/cm. It is exact for a polytrope.
    fn stratification(&self) -> Vec<f64> {
        let (row, gas) = (self.row(), self.gas);
        let [density, pressure, sound_squared] =
            [&gas.density, &gas.pressure, &gas.sound_speed_squared].map(|field| sides(field, row));
        let inverse_gap = self.tile.mesh.along[0].inverse_gap.row(row.faces(0));
        let on_face = |face: usize| {
            let (density, pressure, sound_squared) = (density(face), pressure(face), sound_squared(face));
            let stiffness = 0.5
                * (density[0] * sound_squared[0] / pressure[0] + density[1] * sound_squared[1] / pressure[1]);
            let excess = ln(density[1] / density[0]) - ln(pressure[1] / pressure[0]) / stiffness;
            if excess.is_finite() { excess * inverse_gap.at(face) } else { 0.0 }
        };
        let mut values: Vec<f64> = (0..=row.len).map(on_face).collect();
        for edge in self.edges.along(0) {
            values[edge.faces.i - row.i] = values[edge.inner_faces.i - row.i];
        }
        values
    }

    /// Buoyancy and dissipation. For u they are du/dt = (ω²Λ − u²/Λ)/2, which needs no seed.
    fn drive(&self, dt: f64, shocked: &[bool], now: &mut Gas, budget: &mut StepBudget) {
        let (row, gas, stratification) = (self.row(), self.gas, self.stratification());
        let (velocity, gravity) = (gas.velocity[0].row(row.faces(0)), self.gravity.row(row.faces(0)));
        let (density, pressure, volume) =
            (gas.density.row(row), gas.pressure.row(row), self.tile.mesh.volume.row(row));
        let (inverse_width, centres) =
            (self.tile.mesh.along[0].inverse_width.row(row), &self.tile.mesh.centres[0][row.i..]);
        let (eddies, heat) = (now.advected[self.place].at_mut(row), now.energy.at_mut(row));
        for n in 0..row.len {
            let (weight, shear) =
                (-0.5 * (gravity[n] + gravity[n + 1]), (velocity[n + 1] - velocity[n]) * inverse_width.at(n));
            // In fast ejecta v ∂v/∂r outweighs gravity. It would call stable layers unstable, and make energy without end.
            let inertia =
                (0.5 * (velocity[n] + velocity[n + 1]) * shear).min(weight.abs()).max(-weight.abs());
            let outside = 1.0 - self.nuclear.map_or(0.0, |_| neutron_star::share(density[n]));
            let buoyancy = outside * (weight - inertia) * 0.5 * (stratification[n] + stratification[n + 1]);
            if eddies[n] == 0.0 && (shocked[n] || buoyancy <= 0.0) {
                continue;
            }
            let length = self.length(pressure[n], density[n], weight, centres[n]);
            // Mixing the energy feeds back on buoyancy about as fast as sound crosses the zone. Where a step is longer, u follows more slowly.
            // The shock answers strongly to that, so it must vanish fast for shorter steps.
            let feedback = square(dt * length * weight * inverse_width.at(n)) * density[n]
                / (3.0 * pressure[n].abs() + 1e-290);
            let dt = dt / (1.0 + square(feedback)).sqrt();
            let decayed = |speed: f64| speed * length / (length + 0.25 * dt * speed + 1e-290);
            let before = if shocked[n] { 0.0 } else { decayed(max(eddies[n], 0.0).sqrt()) };
            let after = if shocked[n] { 0.0 } else { max(before + 0.5 * dt * buoyancy * length, 0.0) };
            let (made, left) = (square(after) - square(before), square(decayed(after)));
            (heat[n], eddies[n]) = (heat[n] + (eddies[n] + made - left), left);
            budget[Term::BuoyantWork].add(made * density[n] * volume.at(n));
        }
    }
}
