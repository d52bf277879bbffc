//! How long each step is, what happens when one fails, and when the run ends.

use super::{Model, Simulation};
use crate::error::{Fault, KEY_END, RunError};
use crate::hydro::{self, Outflow};
use crate::math::{max, min};
use crate::mesh::Span;

/// The most by which a step may be longer than the last.
const GROWTH: f64 = 1.25;
/// Times that differ by less than this fraction of a step, or of the time between snapshots, are the same.
const SLACK: f64 = 1e-6;
/// A failed step shorter than this fraction of the time is not tried again. Steps would otherwise creep up on a
/// lasting fault, such as an opacity that turns negative, for ever.
const SHORTEST_RETRY: f64 = 1e-12;

/// Declares the [`Controller`] together with the names under which snapshots store its numbers.
macro_rules! controller {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
        /// The part of the state that is not a field. Counts are whole numbers.
        #[derive(Clone, Debug, Default)]
        pub(super) struct Controller {
            $($(#[$doc])* pub $name: f64),*
        }

        impl Controller {
            pub fn named(&mut self) -> Vec<(&'static str, &mut f64)> {
                vec![$((stringify!($name), &mut self.$name)),*]
            }
        }
    };
}

controller! {
    time,
    steps,
    last_step,
    /// The longest that the next step may be, whatever the gas would allow.
    next_step,
    /// What the grid held at the start, and what has left it since.
    first_mass, first_leptons, first_energy,
    lost_mass, lost_leptons, lost_energy,
    newton_iterations,
    jacobian_products,
    retries,
    floors,
    /// One once the core has bounced. The `peak_` values are those when the core was densest until then.
    bounced,
    /// When the central density passed `time.bounce_density`.
    nuclear_time,
    peak_time, peak_density, peak_ye, peak_lepton_fraction, peak_entropy, peak_shock_mass,
    peak_nue_luminosity,
    max_shock_radius,
    /// Energy that the relativistic potential gave, and that no potential energy accounts for.
    potential_work,
    /// The mass that has fallen through the inner edge of a star's grid, as if that covered the sphere.
    accreted_mass,
    /// The highest mean density of the core before bounce.
    peak_core_density,
    /// Errors of truncation that were not given to cold gas as heat.
    spared_energy,
    /// The worst that the [warnings](super::warnings) have seen. The energy's excess is over what is allowed.
    worst_mass_error, worst_lepton_error, worst_energy_excess, worst_energy_drift, worst_energy_error,
    worst_floor_deficit, fewest_core_zones, core_radius, sphere_coarseness, sphere_radius,
    /// One once a shock has run into the outer edge.
    shock_left,
    /// One if the gas is still only because the problem had no `[hydro]` section.
    frozen_unasked,
}

/// The numbers that older snapshots lack. They then start from zero.
pub(super) const OPTIONAL: &[&str] = &[
    "potential_work",
    "accreted_mass",
    "peak_core_density",
    "spared_energy",
    "worst_mass_error",
    "worst_lepton_error",
    "worst_energy_excess",
    "worst_energy_drift",
    "worst_energy_error",
    "worst_floor_deficit",
    "fewest_core_zones",
    "core_radius",
    "sphere_coarseness",
    "sphere_radius",
    "shock_left",
    "frozen_unasked",
];

impl Controller {
    pub fn new(model: &Model) -> Self {
        let time = &model.problem().time;
        // Radiation has no stability limit to go by, so its steps start short and grow while little changes.
        let first_zone = (model.faces(0)[1] - model.faces(0)[0]) / crate::constants::LIGHT_SPEED;
        let cautious = if time.end.is_finite() { 1e-6 * time.end } else { first_zone };
        let next_step = time.first_step.unwrap_or(if model.radiation.is_some() { cautious } else { 1e100 });
        Self { next_step, ..Self::default() }
    }
}

impl Simulation {
    /// The time reached, s.
    pub fn time(&self) -> f64 {
        self.controller.time
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.controller.steps as u64
    }

    /// The length of the last step, s.
    pub fn last_step(&self) -> f64 {
        self.controller.last_step
    }

    /// The time at which the run ends, as far as is known: `time.after_bounce` brings it forward at bounce.
    pub fn end_time(&self) -> f64 {
        let time = &self.model.problem().time;
        let after_bounce = time.after_bounce.filter(|_| self.controller.bounced > 0.0);
        after_bounce
            .map_or(time.end, |after| min(max(self.controller.peak_time + after, self.time()), time.end))
    }

    /// Whether the run has reached its end time or its last step.
    pub fn finished(&self) -> bool {
        self.time() >= self.end_time()
            || self.model.problem().time.max_steps.is_some_and(|most| self.steps() >= most)
    }

    /// Whether the time is a multiple of `output.snapshot_every`.
    pub fn snapshot_due(&self) -> bool {
        let due = |every: f64| {
            (self.time() - (self.time() / every).round() * every).abs()
                <= SLACK * min(every, self.last_step())
        };
        self.model.problem().output.snapshot_every.is_some_and(due)
    }

    /// Newton iterations and Krylov iterations so far, those of failed steps included.
    pub fn solver_effort(&self) -> [u64; 2] {
        [self.controller.newton_iterations as u64, (self.controller.jacobian_products as u64).div_ceil(2)]
    }

    pub(super) fn find_fastest_rate(&self) -> f64 {
        if !self.model.problem().hydro.enabled {
            return 0.0;
        }
        let gravity = self.gravity.as_ref().map(|gravity| &gravity.acceleration);
        let pushing = self
            .transport
            .as_ref()
            .filter(|_| super::books::radiation_force(&self.model, self.transport.as_ref()).is_some());
        let trapped = pushing.map(|transport| &transport.faces.trapped);
        self.tile.max([hydro::fastest_rate(
            &self.tile.mesh,
            &self.state.gas,
            &self.viscosity,
            gravity,
            trapped,
            self.edges.radial_zones,
        )])[0]
    }

    /// The next time that a step must land on.
    fn next_stop(&self) -> f64 {
        let end = if self.time() < self.end_time() { self.end_time() } else { f64::INFINITY };
        let Some(every) = self.model.problem().output.snapshot_every else { return end };
        let passed =
            if self.snapshot_due() { (self.time() / every).round() } else { (self.time() / every).floor() };
        let snapshot = (passed + 1.0) * every;
        if snapshot < end - 1e-12 * every { snapshot } else { end }
    }

    /// Takes one step. Collective.
    ///
    /// A step that fails is undone and tried again at half the length, up to `solver.max_retries` times.
    pub fn step(&mut self) -> Result<(), RunError> {
        let (model, time, stop) = (self.model.clone(), self.time(), self.next_stop());
        let rules = &model.problem().time;
        let mut allowed = rules.step.unwrap_or(min(rules.cfl / self.fastest_rate, self.controller.next_step));
        allowed = min(allowed, rules.max_step.unwrap_or(f64::INFINITY));
        self.enter("saving and books");
        // The ideal gas's temperature and pressure follow from the rest.
        let (ideal, ye_varies) = (model.matter.ideal.is_some(), self.advection.ye_varies);
        self.start.copy_from(&self.state, ye_varies, !ideal);
        let envelope = self.envelope.clone();
        for retry in 0.. {
            let lands = time + allowed * (1.0 + SLACK) >= stop;
            let dt = if lands { stop - time } else { allowed };
            let (end, mut outflow) = (if lands { stop } else { time + dt }, Outflow::default());
            let stalled =
                || Fault { zone: [0; 2], cause: "the time step is too short to advance the time".to_owned() };
            let result =
                if end > time { self.advance([time, end], dt, &mut outflow) } else { Err(stalled()) };
            self.enter("saving and books");
            self.count_effort();
            let Err(fault) = result else {
                let change = self.transport.as_ref().map_or(0.0, |transport| transport.change);
                let steady = max(dt * rules.max_change / change, 0.5 * dt);
                let controller = &mut self.controller;
                (controller.time, controller.steps, controller.last_step) = (end, controller.steps + 1.0, dt);
                controller.next_step = min(steady, min(GROWTH * allowed, 1e100));
                controller.retries += retry as f64;
                self.close_books(outflow);
                self.keep_watch();
                break;
            };
            self.state.copy_from(&self.start, ye_varies, !ideal);
            self.envelope.clone_from(&envelope);
            if ideal {
                model.matter.settle(&self.tile, &mut self.state.gas);
            }
            self.transport.iter_mut().for_each(|transport| transport.implicit.trend.forget());
            self.gravity.iter_mut().for_each(|gravity| gravity.accreted = self.controller.accreted_mass);
            self.prepare(time).map_err(|fault| self.failure(fault, dt))?;
            self.tile.take_floors();
            self.gravity.iter_mut().for_each(|gravity| _ = gravity.take_energy_made());
            if retry >= model.problem().solver.max_retries || dt < SHORTEST_RETRY * time {
                return Err(self.failure(fault, dt));
            }
            allowed = 0.5 * dt;
        }
        Ok(())
    }

    fn count_effort(&mut self) {
        let effort =
            self.transport.as_mut().map(|transport| transport.implicit.take_effort()).unwrap_or_default();
        self.controller.newton_iterations += effort.newton as f64;
        self.controller.jacobian_products += effort.products as f64;
    }

    fn failure(&self, fault: Fault, dt: f64) -> RunError {
        let (mesh, gas) = (&self.tile.mesh, &self.state.gas);
        let zone = mesh.layout.rows().flat_map(Span::zones).find(|&zone| mesh.place(zone) == fault.zone);
        let state = self.tile.share(zone.map(|zone| {
            let [density, temperature, ye, v1] =
                [&gas.density, &gas.temperature, &gas.ye, &gas.velocity[0]].map(|field| field.row(zone)[0]);
            format!(
                "density {density:.4e} g/cm³, temperature {temperature:.4e} MeV, Ye {ye:.4}, v1 {v1:.3e} cm/s"
            )
        }));
        let cause = fault.cause.replace(KEY_END, ": ");
        let cause = format!("{cause}, {} (before the step: {state})", self.model.describe_place(fault.zone));
        RunError { step: self.steps() + 1, time: self.time(), dt, cause }
    }
}

impl super::State {
    /// Copies what evolves; and if asked, Ye, and the temperature with what follows from it.
    fn copy_from(&mut self, other: &Self, ye: bool, thermal: bool) {
        let wanted = [true, true, ye, true, true, thermal, thermal, thermal];
        let fields = self.gas.fields_mut().into_iter().zip(other.gas.fields()).zip(wanted);
        fields.filter(|(_, wanted)| *wanted).for_each(|((own, other), _)| own.copy_from(other));
        self.radiation.copy_from(&other.radiation);
    }
}
