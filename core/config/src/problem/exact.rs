//! The `[exact]` section: the right answer, and how far from it a run may be.

use super::error::{Fault, require};
use super::overrides;
use crate::formula::Formula;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// The right answer, which `nurad verify` and the page compare a run with.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Exact {
    /// A named solution, for checks that have no `value`.
    pub solution: Option<Solution>,
    /// The named solution's coordinate, cm. Its velocity is along this.
    #[schemars(extend("default" = "x1", "x-variables" = "x1 x2"))]
    pub distance: Formula,
    /// The factors that make the second run from which an order is measured.
    #[schemars(extend("default" = {}))]
    pub refine: Refinement,
    /// The comparisons, by name.
    #[serde(deserialize_with = "super::in_order")]
    #[schemars(with = "BTreeMap<String, Check>")]
    pub checks: Vec<(String, Check)>,
    /// Further runs to check, by name. Each is a table of dotted keys to override.
    #[serde(default, deserialize_with = "variants")]
    #[schemars(with = "Option<BTreeMap<String, Map<String, Value>>>", skip_serializing)]
    pub variants: Vec<(String, Vec<String>)>,
}

fn variants<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Vec<(String, Vec<String>)>, D::Error> {
    Ok(super::in_order(input)?
        .into_iter()
        .map(|(name, table)| (name, overrides::flatten("", &table)))
        .collect())
}

/// A solution that no formula can state.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Solution {
    /// A planar shock tube, for the problem's equation of state, convex or not.
    Riemann {
        /// The gas at negative distances.
        left: GasState,
        /// The gas at positive distances.
        right: GasState,
    },
    /// A point blast in cold ideal gas.
    Sedov {
        /// The blast's energy: erg in three dimensions, erg/cm in two, and erg/cm² for each side in one.
        #[schemars(extend("exclusiveMinimum" = 0))]
        energy: f64,
        /// The density ahead of it, g/cm³.
        #[schemars(extend("exclusiveMinimum" = 0))]
        density: f64,
        /// 1 for a plane, 2 for a cylinder, 3 for a sphere.
        #[schemars(range(min = 1, max = 3))]
        dimensions: u8,
    },
    /// Gas in a bath of radiation, whose internal energy e obeys de/dt = rate (1 − e⁴/end⁴).
    Relaxation {
        /// The first e, erg/cm³.
        #[schemars(range(min = 0))]
        start: f64,
        /// The last e, erg/cm³.
        #[schemars(extend("exclusiveMinimum" = 0))]
        end: f64,
        /// cκE, erg/cm³/s.
        #[schemars(extend("exclusiveMinimum" = 0))]
        rate: f64,
    },
    /// Su and Olson's Marshak wave, in matter whose internal energy is aT⁴/ε.
    Marshak {
        /// The absorption, 1/cm.
        #[schemars(extend("exclusiveMinimum" = 0))]
        opacity: f64,
        /// The incoming flux, erg/cm²/s.
        flux: f64,
        /// ε.
        #[schemars(extend("exclusiveMinimum" = 0))]
        epsilon: f64,
    },
    /// Su and Olson's picket fence: two groups that share the energy aT⁴, which is also the matter's.
    PicketFence {
        /// The absorption in each group, 1/cm.
        opacities: [f64; 2],
        /// The source of both groups together, erg/cm³/s.
        source: f64,
        /// The distance out to which it shines, cm.
        #[schemars(extend("exclusiveMinimum" = 0))]
        half_width: f64,
        /// The time for which it shines, s.
        #[schemars(extend("exclusiveMinimum" = 0))]
        duration: f64,
    },
    /// Lowrie and Edwards' steady shock in ideal gas. It is placed so as to hold the run's mass.
    RadiativeShock {
        /// The gas that flows in, towards positive distances.
        upstream: GasState,
        /// The absorption, 1/cm.
        #[schemars(extend("exclusiveMinimum" = 0))]
        absorption: f64,
        /// Absorption and scattering together, 1/cm.
        #[schemars(extend("exclusiveMinimum" = 0))]
        opacity: f64,
    },
}

/// Uniform gas.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub struct GasState {
    /// g/cm³.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub density: f64,
    /// erg/cm³.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub pressure: f64,
    /// cm/s.
    #[schemars(extend("default" = 0))]
    pub velocity: f64,
}

/// Factors on the counts of a run. Those below 1 make the second run the coarser.
#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
pub struct Refinement {
    /// On the zones along x1, if there are several.
    #[schemars(range(min = 0.01, max = 100), extend("default" = 2))]
    pub x1: f64,
    /// On the zones along x2, if there are several.
    #[schemars(range(min = 0.01, max = 100), extend("default" = 2))]
    pub x2: f64,
    /// On the number of groups.
    #[schemars(range(min = 0.01, max = 100), extend("default" = 1))]
    pub groups: f64,
    /// On the number of steps, where `time.step` or `time.max_step` sets it.
    #[schemars(range(min = 0.01, max = 100), extend("default" = 2))]
    pub steps: f64,
}

/// One comparison.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct Check {
    /// What is compared. Left out, it is the check's name.
    pub field: Option<Field>,
    /// A column of the history to compare instead.
    pub history: Option<String>,
    /// Its right value. Left out, it is the named solution's.
    #[schemars(extend("x-variables" = "x1 x2 t energy energy_min energy_max energy_width lepton density temperature ye"))]
    pub value: Option<Reference>,
    /// The check is left out if this is 0, as where a slider has made its right value wrong.
    pub when: Option<f64>,
    /// Only points at which this is not 0 count.
    #[serde(rename = "where")]
    #[schemars(extend("x-variables" = "x1 x2 t energy energy_min energy_max energy_width lepton"))]
    pub region: Option<Formula>,
    /// How the error is taken.
    #[schemars(extend("default" = "end"))]
    pub measure: Measure,
    /// The level that an arrival passes.
    pub level: Option<f64>,
    /// How the errors of the points are combined.
    #[schemars(extend("default" = "l1"))]
    pub norm: Norm,
    /// What the error is divided by. Left out, it is the same norm of the right values.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub scale: Option<f64>,
    /// The error allowed.
    #[schemars(range(min = 0))]
    pub bound: f64,
    /// The error that Swesty and Myra report, to show beside it.
    pub paper: Option<f64>,
    /// The order of convergence in theory. The measured order must reach nine tenths of it. With 0, the error
    /// must only not grow under refinement.
    #[schemars(range(min = 0))]
    pub order: Option<f64>,
    /// Why the check is known to miss its bound or order. It then fails if it starts to pass, or gets worse.
    pub miss: Option<String>,
    /// The error of a known miss. One over 5% larger fails.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub missed_error: Option<f64>,
    /// The measured order of a known miss. One lower by over 5%, and by over 0.05, fails.
    pub missed_order: Option<f64>,
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Reference {
    /// As the run began.
    Initial,
    #[serde(untagged)]
    Formula(Formula),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    /// g/cm³.
    Density,
    /// erg/cm³.
    Pressure,
    /// MeV.
    Temperature,
    /// erg/cm³.
    InternalEnergy,
    /// Per baryon.
    Entropy,
    /// Electrons per baryon.
    Ye,
    /// cm/s.
    V1,
    /// cm/s.
    V2,
    /// rad/s.
    AngularVelocity,
    /// Each species and group, in the units of `initial.radiation`.
    Radiation,
    /// The fraction of states filled, in each species and group.
    Occupancy,
    /// Each species' energy in all groups, erg/cm³.
    RadiationEnergy,
    /// Each species' particles in all groups, 1/cm³.
    Number,
    /// Electron neutrinos less their antiparticles, 1/cm³.
    LeptonNumber,
    /// Each species' flux along x1 in all groups, erg/cm²/s.
    Flux,
    /// That flux in each group, over cE in the brighter zone beside it.
    FluxFactor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    /// The error at the end.
    End,
    /// The largest error after any step.
    Worst,
    /// The most by which any point exceeds `value` after any step.
    Excess,
    /// The error in the largest value ever reached.
    Peak,
    /// The error in the time at which any point first passes `level`.
    Arrival,
    /// The error in the length of a wave about zero along x1, at the end.
    Wavelength,
    /// The error in the rate, 1/cm, at which that wave's amplitude decays along x1.
    Damping,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Norm {
    /// The mean size, weighted by the zones' widths.
    L1,
    /// The root mean square, weighted likewise.
    L2,
    /// The largest size.
    Max,
}

impl Exact {
    pub(super) fn check(&self) -> Result<(), Fault> {
        require(!self.checks.is_empty(), "exact.checks", "needs at least one check")?;
        for (name, check) in &self.checks {
            let key = format!("exact.checks.{name}");
            let holds = check.field.is_none() || check.history.is_none();
            require(holds, &key, "takes `field` or `history`, not both")?;
            let holds = check.value.is_some() || self.solution.is_some();
            require(holds, &key, "needs `value`, or `exact.solution`")?;
            let holds = check.level.is_some() == (check.measure == Measure::Arrival);
            require(holds, &key, "takes `level` with an arrival, and only then")?;
            let single =
                matches!(&check.value, Some(Reference::Formula(value)) if value.as_constant().is_some());
            let profile = matches!(check.measure, Measure::End | Measure::Worst | Measure::Excess);
            require(single || profile, &key, "needs a `value` that is a single number for this measure")?;
            check.check_miss(&key)?;
        }
        Ok(())
    }
}

impl Check {
    fn check_miss(&self, key: &str) -> Result<(), Fault> {
        let explained = self.miss.as_ref().is_none_or(|reason| !reason.trim().is_empty());
        require(explained, &format!("{key}.miss"), "must give the reason for the miss")?;
        for (name, figure) in [("missed_error", self.missed_error), ("missed_order", self.missed_order)] {
            let complaint = "needs `miss`, the reason; or remove it too";
            require(figure.is_none() || self.miss.is_some(), &format!("{key}.{name}"), complaint)?;
        }
        let measured = self.missed_order.is_none() || self.order.is_some();
        require(measured, &format!("{key}.missed_order"), "needs `order`, the order in theory")
    }
}
