//! The `[ejecta]` section, and the problem that a star's ejecta go on as once its neutron star is cut out.

use super::bomb::require_grams;
use super::error::{Fault, require};
use super::{GasBoundary, Particles, Problem, defaults, write};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

/// What an explosion throws off.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
pub struct Ejecta {
    /// The width of the boxcar that mixes the composition, g. It stands for Rayleigh-Taylor mixing; 0 is off.
    #[schemars(extend("default" = "0.4 * Msun", "minimum" = 0))]
    pub mixing_width: f64,
    /// So long after a star's explosion by neutrinos, s, cut its neutron star out and follow the rest of the star with photons.
    /// Left out, it is 10 if nothing but a `time.end` of over an hour ends the run; otherwise there is no cut.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub cut_after: Option<f64>,
    /// The time between snapshots after that cut, s. Until then each comes at twice the time of the last.
    #[schemars(extend("default" = "5 * day", "exclusiveMinimum" = 0))]
    pub snapshot_every: f64,
}

/// The keys of a sphere of ejecta that shines, whether a bomb or neutrinos have thrown it off.
pub(super) fn usual_keys() -> [(&'static str, Value); 9] {
    [
        ("radiation.particles", "photons".into()),
        ("eos.kind", "ionising".into()),
        ("grid.motion", "lagrangian".into()),
        ("initial.radiation", "equilibrium".into()),
        ("initial.angular_velocity", "none".into()),
        ("boundaries.x1_max.gas", "free".into()),
        ("radiation.steady_rays", true.into()),
        ("solver.tolerance", 1e-4.into()),
        ("output.history_every", 5.into()),
    ]
}

/// Those of its steps. Sound would let the recombination front cross several zones in one.
pub(super) fn usual_steps() -> [(&'static str, Value); 2] {
    [("time.first_step", 1e-5.into()), ("time.max_step", "day / 8".into())]
}

impl Problem {
    /// The problem that this one goes on as after `ejecta.cut_after`, for a star of this `radius`. Its initial state is not used.
    #[doc(hidden)]
    pub fn after_cut(&self, radius: f64) -> Self {
        let Self { title, grid: super::Grid { axes: [x1, x2], .. }, time, ejecta, .. } = self;
        let mut tree = json!({
            "title": title,
            "grid": {
                "geometry": "spherical",
                "x1": { "min": 0.1 * radius, "max": radius, "zones": x1.zones },
                "x2": { "min": x2.min, "max": x2.max, "zones": 1 },
            },
            "initial": { "density": 1e-9, "temperature": 1e-6 },
            "hydro": { "nickel_decay": true },
            "gravity": { "kind": "monopole" },
            "boundaries": { "x1_min": { "gas": "outflow" }, "x1_max": { "radiation": "free-streaming" } },
            "time": { "max_steps": 0 },
        });
        for (key, value) in usual_keys().into_iter().chain(usual_steps()) {
            defaults::default(&mut tree, key, value);
        }
        let mut later = Self::parse(&write::document(&tree), &[]).expect("these keys agree");
        (later.time.end, later.time.max_steps) = (time.end, time.max_steps);
        (later.time.after_bounce, later.time.after_explosion) = (time.after_bounce, time.after_explosion);
        (later.output.snapshot_every, later.output.luminosity_radius) =
            (Some(ejecta.snapshot_every), f64::INFINITY);
        later
    }
}

pub(super) fn check(problem: &Problem) -> Result<(), Fault> {
    let Problem { grid, initial, hydro, ejecta, radiation, boundaries, time, .. } = problem;
    require_grams("ejecta.mixing_width", ejecta.mixing_width)?;
    if ejecta.cut_after.is_none() {
        return Ok(());
    }
    let formulas = [&initial.density, &initial.ye, &initial.v2].iter().any(|formula| formula.is_some());
    let needs = [
        (
            initial.profile.is_some() || initial.star.is_some(),
            "needs a star: `initial.profile` or `initial.star`",
        ),
        (radiation.as_ref().is_some_and(|it| it.particles == Particles::Neutrinos), "needs neutrinos"),
        (grid.axes[1].zones == 1 && grid.axes[0].min == 0.0, "needs a grid in 1-D that starts at the centre"),
        (grid.axes[0].zones >= 20, "needs 20 zones or more"),
        (
            problem.gravity.is_own() && boundaries[0][1].gas == GasBoundary::Envelope,
            "needs the gas's own gravity, and an `envelope` boundary",
        ),
        (hydro.burning, "needs `hydro.burning`, which makes the nickel"),
        (
            !formulas && initial.heat.is_none() && initial.fractions.is_empty(),
            "takes the outer star as it is, so `[initial]` cannot change its gas",
        ),
    ];
    needs.into_iter().try_for_each(|(holds, rule)| require(holds, "ejecta.cut_after", rule))?;
    let is_few = time.end / ejecta.snapshot_every < super::rules::MAX_SNAPSHOTS || time.end.is_infinite();
    require(is_few, "ejecta.snapshot_every", "is in seconds, and asks for too many snapshots")
}
