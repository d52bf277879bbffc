//! Convection in one dimension: the STIR model of Couch, Warren & O'Connor (2020).
//!
//! ```text
//! ∂(ρu²)/∂t + ∇·(ρu²v − ρD∇u²) = −ρu² ∂v/∂r + ρuω²Λ − ρu³/Λ
//! ω² = (g − v ∂v/∂r) (∂ρ/∂r − c_s⁻² ∂P/∂r)/ρ,    Λ = min(α P/ρg, r),    D = uΛ/6
//! ```
//! ρu² is the eddies' energy. The first term on the right is the work of [their stress](crate::hydro::ReynoldsStress), and the gas
//! gets the last as heat.
//! Nothing pays for buoyancy's, so that has its own column in the budget. D also mixes all that the gas carries.

use crate::budget::{Amounts, StepBudget, Term};
use crate::constants::ATOMIC_MASS;
use crate::hydro::{Edges, Gas};
use crate::math::{ln, max, min, square};
use crate::mesh::{Field, Mesh, Span};
use crate::simd::{trim, vectorised};

/// A zone is part of a shock if the velocity drops across it by this share of the speed of sound.
const SHOCK: f64 = 0.1;

/// The model, on a tile of one row whose gas has its ghost zones.
#[derive(Clone, Copy)]
pub(crate) struct Turbulence<'a> {
    /// α.
    pub mixing_length: f64,
    /// That of u² among the advected fields.
    pub place: usize,
    pub mesh: &'a Mesh,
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

vectorised! {
    /// Adds the net flow of some values, which have a ghost at each end, `to` each zone.
    fn diffuse(conductances: &[f64], weights: &[f64], scale: f64, from: &[f64], to: &mut [f64]) {
        let (below, above, low, own, high) = (conductances, &conductances[1..], from, &from[1..], &from[2..]);
        trim!(to.len(), below, above, weights, low, own, high);
        for n in 0..to.len() {
            to[n] += scale * weights[n] * (above[n] * (high[n] - own[n]) - below[n] * (own[n] - low[n]));
        }
    }
}

impl Turbulence<'_> {
    fn row(&self) -> Span {
        self.mesh.layout.span(self.mesh.layout.inner(0), 0)
    }

    /// Λ, cm.
    fn length(&self, pressure: f64, density: f64, gravity: f64, position: f64) -> f64 {
        let faces = self.mesh.grid[0].inner_faces();
        let room = if self.mesh.spherical { position } else { faces[faces.len() - 1] - faces[0] };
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
        let (gravity, positions) = (self.gravity.row(row.faces(0)), &self.mesh.faces[0][row.i..]);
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

    /// ρD times each face's area over the distance between its zones, g/s.
    fn conductances(&self, shocked: &[bool]) -> Vec<f64> {
        let (row, along, mut values) = (self.row(), &self.mesh.along[0], self.diffusivities(shocked));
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

    /// The highest rate of mixing, or at which the eddies' stress crosses a zone, 1/s.
    pub fn fastest_rate(&self) -> f64 {
        let (row, along, conductances) =
            (self.row(), &self.mesh.along[0], self.conductances(&self.shocked()));
        let (density, energy) = (self.gas.density.row(row), self.gas.advected[self.place].row(row));
        let (inverse_volume, inverse_width) = (along.inverse_volume.row(row), along.inverse_width.row(row));
        let rate = |n: usize| {
            let mixing = (conductances[n] + conductances[n + 1]) * inverse_volume.at(n) / density[n];
            max(mixing, (2.0 * max(energy[n], 0.0)).sqrt() * inverse_width.at(n))
        };
        (0..row.len).map(rate).fold(0.0, max)
    }

    /// Takes every term but advection and the stress for a time `dt`, and adds the changes to the gas as it is `now`.
    ///
    /// `trapped` radiation, in each cm³, is mixed by way of the gas, with which it is in equilibrium.
    pub fn advance(&self, dt: f64, trapped: Option<&Amounts<Field>>, now: &mut Gas, budget: &mut StepBudget) {
        let (row, shocked) = (self.row(), self.shocked());
        let (conductances, inverse_volume) =
            (self.conductances(&shocked), self.mesh.along[0].inverse_volume.row(row));
        let weights: Vec<f64> = self
            .gas
            .density
            .row(row)
            .iter()
            .enumerate()
            .map(|(n, density)| dt * inverse_volume.at(n) / density)
            .collect();
        let mix = |from: &Field, to: &mut Field| {
            diffuse(&conductances, &weights, 1.0, from.row(row.widened(1, 1)), to.at_mut(row))
        };
        mix(&self.gas.energy, &mut now.energy);
        mix(&self.gas.ye, &mut now.ye);
        // Rotation comes after the eddies' own energy, and is not mixed.
        self.gas.advected[..=self.place].iter().zip(&mut now.advected).for_each(|(from, to)| mix(from, to));
        if let Some(Amounts { energy, leptons }) = trapped {
            let (wide, density) = (row.widened(1, 1), self.gas.density.row(row.widened(1, 1)));
            for (held, scale, to) in [(energy, 1.0, &mut now.energy), (leptons, ATOMIC_MASS, &mut now.ye)] {
                let each_gram: Vec<f64> =
                    held.row(wide).iter().zip(density).map(|(held, density)| held / density).collect();
                diffuse(&conductances, &weights, scale, &each_gram, to.at_mut(row));
            }
        }
        self.drive(dt, &shocked[1..], now, budget);
    }

    /// (∂ρ/∂r − c_s⁻² ∂P/∂r)/ρ on each face, 1/cm. It is exact for a polytrope.
    fn stratification(&self) -> Vec<f64> {
        let (row, gas) = (self.row(), self.gas);
        let [density, pressure, sound_squared] =
            [&gas.density, &gas.pressure, &gas.sound_speed_squared].map(|field| sides(field, row));
        let inverse_gap = self.mesh.along[0].inverse_gap.row(row.faces(0));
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
            (gas.density.row(row), gas.pressure.row(row), self.mesh.volume.row(row));
        let (inverse_width, centres) =
            (self.mesh.along[0].inverse_width.row(row), &self.mesh.centres[0][row.i..]);
        let (eddies, heat) = (now.advected[self.place].at_mut(row), now.energy.at_mut(row));
        for n in 0..row.len {
            let (weight, shear) =
                (-0.5 * (gravity[n] + gravity[n + 1]), (velocity[n + 1] - velocity[n]) * inverse_width.at(n));
            // In fast ejecta v ∂v/∂r outweighs gravity. It would call stable layers unstable, and make energy without end.
            let inertia =
                (0.5 * (velocity[n] + velocity[n + 1]) * shear).min(weight.abs()).max(-weight.abs());
            let buoyancy = (weight - inertia) * 0.5 * (stratification[n] + stratification[n + 1]);
            if eddies[n] == 0.0 && (shocked[n] || buoyancy <= 0.0) {
                continue;
            }
            let length = self.length(pressure[n], density[n], weight, centres[n]);
            let decayed = |speed: f64| speed * length / (length + 0.25 * dt * speed + 1e-290);
            let before = if shocked[n] { 0.0 } else { decayed(max(eddies[n], 0.0).sqrt()) };
            let after = if shocked[n] { 0.0 } else { max(before + 0.5 * dt * buoyancy * length, 0.0) };
            let (made, left) = (square(after) - square(before), square(decayed(after)));
            (heat[n], eddies[n]) = (heat[n] + (eddies[n] + made - left), left);
            budget[Term::BuoyantWork].add(made * density[n] * volume.at(n));
        }
    }
}
