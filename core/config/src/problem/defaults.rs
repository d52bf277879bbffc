//! The defaults that depend on other keys: what an expert would choose for this problem.
//!
//! They are filled into the tree before the schema's own. Values of the wrong type are left for the schema.

use super::Problem;
use super::grid::EDGES;
use super::schema::{SCHEMA, branches, kind, usual_word};
use crate::formula::{Formula, Scope};
use serde_json::{Value, json};
use std::f64::consts::PI;

/// The width of the zones in a collapsing core, cm.
const CORE_WIDTH: f64 = 0.6e5;

pub(super) fn fill(tree: &mut Value, parameters: &[(String, Formula)]) {
    let mut draft = Draft { tree, parameters };
    draft.fill_bomb();
    draft.fill_microphysics();
    draft.fill_grid();
    draft.fill_gravity();
    draft.fill_gas();
    draft.fill_neutrinos();
    draft.fill_boundaries();
    if let Some(Value::Object(checks)) = tree.pointer_mut("/exact/checks") {
        for (name, check) in checks.iter_mut().filter(|(_, check)| check.get("history").is_none()) {
            default(check, "field", name.as_str().into());
        }
    }
}

/// The keys whose defaults depend on whether this problem has one dimension or two.
pub(super) fn differing_in_2d(problem: &Problem) -> impl Iterator<Item = &'static str> + use<> {
    let of_stars = problem.gravity.is_own().then_some(["gravity.kind", "output.history_every"]);
    ["hydro.time_dilation", "hydro.angular_coarsening"].into_iter().chain(of_stars.into_iter().flatten())
}

/// Sets a dotted key that has no value, and makes its tables if need be.
pub(super) fn default(tree: &mut Value, key: &str, value: Value) {
    let Some(table) = tree.as_object_mut() else { return };
    match key.split_once('.') {
        Some((name, rest)) => default(table.entry(name).or_insert(json!({})), rest, value),
        None => _ = table.entry(key).or_insert(value),
    }
}

/// The value of a dotted key, or null.
pub(super) fn at<'a>(tree: &'a Value, key: &str) -> &'a Value {
    key.split('.').fold(tree, |table, name| &table[name])
}

/// A problem whose defaults are being filled in.
struct Draft<'a> {
    tree: &'a mut Value,
    parameters: &'a [(String, Formula)],
}

impl Draft<'_> {
    fn default(&mut self, key: &str, value: impl Into<Value>) {
        default(self.tree, key, value.into());
    }

    fn has(&self, key: &str) -> bool {
        !at(self.tree, key).is_null()
    }

    fn is(&self, key: &str, words: &[&str]) -> bool {
        let value = at(self.tree, key);
        words.contains(&&*value.as_bool().map_or_else(|| usual_word(value), |flag| flag.to_string()))
    }

    fn number(&self, key: &str) -> Option<f64> {
        let (value, scope) =
            (at(self.tree, key), Scope { parameters: self.parameters, variables: &[], hideable: &[] });
        value.as_f64().or_else(|| scope.compile(value.as_str()?).ok()?.as_constant())
    }

    /// Whether every key that a section has is one of the kind `nuclear`.
    fn may_be_nuclear(&self, section: &str) -> bool {
        let form =
            branches(&SCHEMA["properties"][section]).into_iter().find(|form| kind(form) == Some("nuclear"));
        let mut names = self.tree[section].as_object().into_iter().flat_map(|table| table.keys());
        form.is_some_and(|form| names.all(|name| form["properties"].get(name).is_some()))
    }

    fn has_progenitor(&self) -> bool {
        self.has("initial.star") || self.has("initial.profile")
    }

    fn is_star(&self) -> bool {
        self.has_progenitor() && self.is("grid.geometry", &["spherical"])
    }

    fn has_neutrinos(&self) -> bool {
        self.is("radiation.particles", &["neutrinos"])
    }

    fn has_nuclear_matter(&self) -> bool {
        self.is("eos.kind", &["nuclear", "table"])
    }

    fn has_own_gravity(&self) -> bool {
        self.is("gravity.kind", &["monopole", "multipole"])
    }

    fn is_relativistic(&self) -> bool {
        self.has_own_gravity() && self.is("gravity.relativistic", &["true"])
    }

    fn is_two_dimensional(&self) -> bool {
        self.number("grid.x2.zones").is_some_and(|zones| zones > 1.5)
    }

    fn inner_radius(&self) -> f64 {
        self.number("grid.x1.min").unwrap_or(0.0)
    }

    fn fill_bomb(&mut self) {
        self.default("hydro.nickel_decay", self.has("bomb"));
        if !self.has("bomb") {
            return;
        }
        super::ejecta::usual_keys().into_iter().for_each(|(key, value)| self.default(key, value));
        self.default("grid.x1.zones", 200);
        if !self.has("time.step") {
            super::ejecta::usual_steps().into_iter().for_each(|(key, value)| self.default(key, value));
        }
        if !self.has("time.max_steps") {
            self.default("time.end", "150 * day");
        }
    }

    fn fill_microphysics(&mut self) {
        if self.is("opacity.kind", &["stellar"]) {
            self.default("eos.kind", "ionising");
        }
        let has_photons = self.has("radiation")
            && (self.is("radiation.particles", &["photons"]) || !self.has("radiation.particles"));
        if has_photons
            && self.is("eos.kind", &["ionising"])
            && self.tree["opacity"].as_object().is_none_or(|keys| keys.is_empty())
        {
            self.default("opacity.kind", "stellar");
        }
        if self.has_neutrinos() && self.may_be_nuclear("opacity") {
            self.default("opacity.kind", "nuclear");
        }
        if self.is("opacity.kind", &["nuclear"]) && self.is("opacity.electron_scattering", &["false"]) {
            self.default("opacity.nucleon_recoil", false);
        }
        // Nuclear matter has photons of its own, which a run with photons would count twice.
        let suits_star = self.has_progenitor() && (self.has_neutrinos() || !self.has("radiation"));
        if (suits_star || self.is("opacity.kind", &["nuclear"])) && self.may_be_nuclear("eos") {
            self.default("eos.kind", "nuclear");
        }
        let is_skyrme = ["incompressibility", "effective_mass", "symmetry_energy", "symmetry_slope"]
            .iter()
            .any(|key| self.has(&format!("eos.{key}")))
            || self.is("eos.original_alphas", &["true"]);
        if self.is("eos.kind", &["nuclear"]) {
            self.default(
                "eos.interaction",
                if self.has_progenitor() && !is_skyrme { "sfho" } else { "skyrme" },
            );
        }
    }

    fn fill_grid(&mut self) {
        if self.has_progenitor() {
            self.default("grid.geometry", "spherical");
        }
        if self.is_star() {
            self.default("grid.x1.zones", 300);
            self.stretch_zones();
        }
        if self.has("grid") {
            let end = if self.is("grid.geometry", &["spherical"]) { json!("pi") } else { json!(1) };
            self.default("grid.x2", json!({ "min": 0, "max": end, "zones": 1 }));
            self.default("grid.x2.max", end);
        }
    }

    /// A core that can collapse needs narrow zones at its centre. Above a mass cut they grow about as the radius does.
    fn stretch_zones(&mut self) {
        let (inner, collapses) = (self.inner_radius(), self.is("eos.kind", &["nuclear", "table", "hybrid"]));
        let (width, extent) =
            (CORE_WIDTH.max(0.01 * inner), self.number("grid.x1.max").map(|max| max - inner));
        let is_narrower = extent.zip(self.number("grid.x1.zones")).is_none_or(|(extent, zones)| {
            // Widths grow by a factor of four at the most.
            zones * width < extent && extent < width * crate::math::pow(3.0, 0.8 * zones - 1.0)
        });
        if collapses && is_narrower && !self.has("grid.x1.ratio") {
            self.default("grid.x1.first_width", width);
            if inner == 0.0
                && !self.has("grid.x1.uniform_zones")
                && self.number("grid.x1.first_width") == Some(width)
            {
                self.default("grid.x1.uniform_share", 0.14);
            }
        }
    }

    fn fill_gravity(&mut self) {
        if self.is_star() {
            let polar = ["grid.x2.min", "grid.x2.max"].map(|key| self.number(key).unwrap_or(0.0));
            let has_multipoles =
                self.is_two_dimensional() && covers_sphere(polar) || self.has("gravity.multipoles");
            self.default("gravity.kind", if has_multipoles { "multipole" } else { "monopole" });
        }
        let makes_neutron_star = self.has_nuclear_matter()
            && (self.is_star() || self.has_neutrinos())
            && self.inner_radius() == 0.0;
        self.default("gravity.relativistic", self.has_own_gravity() && makes_neutron_star);
    }

    fn fill_gas(&mut self) {
        self.default(
            "hydro.shear_viscosity",
            u8::from(self.is("grid.geometry", &["spherical", "cylindrical"])),
        );
        self.default("hydro.angular_coarsening", self.is_star() && self.is_two_dimensional());
        self.default("hydro.burning", self.has_progenitor() && self.has_nuclear_matter());
        self.default("hydro.time_dilation", self.is_relativistic() && self.is_two_dimensional());
        if self.has("initial") {
            self.default(
                "initial.radiation",
                if self.has_progenitor() { json!(0) } else { json!("equilibrium") },
            );
        }
    }

    fn fill_neutrinos(&mut self) {
        let has_rates = self.has_neutrinos() && self.is("opacity.kind", &["nuclear", "table"]);
        if has_rates && !self.has("radiation.groups.edges") {
            // A neutron star passes 70 MeV on its way to a black hole.
            self.default("radiation.groups.min", 2);
            self.default("radiation.groups.max", 1000);
            self.default("radiation.groups.count", 14);
        }
        let is_supernova = has_rates && self.has_own_gravity();
        if self.has("radiation") {
            self.default("radiation.redshift", self.is_relativistic());
            let has_rays = self.is("grid.geometry", &["spherical"])
                || !self.is("grid.geometry", &["cylindrical"]) && !self.is_two_dimensional();
            let diffuses =
                !has_rays || self.has("radiation.limiter") || self.is("radiation.causal", &["true"]);
            self.default("radiation.transport", if diffuses { "diffusion" } else { "two-moment" });
            self.default(
                "radiation.steady_rays",
                is_supernova && self.number("initial.radiation") == Some(0.0),
            );
            self.default("radiation.limiter", "levermore-pomraning");
            // A star's steps are short beside the time that light takes to cross its core.
            self.default("radiation.causal", !is_supernova);
        }
        let is_moving = !self.is("hydro.enabled", &["false"]);
        if is_supernova
            && is_moving
            && !["time.end", "time.max_steps", "time.after_bounce"].iter().any(|key| self.has(key))
        {
            self.default("time.end", 4);
            self.default("time.after_explosion", 0.5);
            self.default("time.stalled_after", 0.9);
        }
        let cools = is_supernova && is_moving && self.inner_radius() == 0.0;
        self.default("hydro.implicit_sound", cools);
        if self.has("grid") {
            self.default("grid.motion", if cools && self.is_star() { "adaptive" } else { "fixed" });
        }
        let is_endless = self.number("time.end").is_some_and(|end| end > 3600.0)
            && !["time.max_steps", "time.after_bounce", "time.after_explosion"]
                .iter()
                .any(|key| self.has(key));
        if cools
            && !self.is_two_dimensional()
            && is_endless
            && self.is_star()
            && self.is("grid.motion", &["adaptive"])
        {
            self.default("ejecta.cut_after", 10);
        }
        if is_supernova && is_moving && !self.has("output") {
            self.default(
                "output.snapshot_every",
                if self.has("ejecta.cut_after") { "250 * ms" } else { "20 * ms" },
            );
        }
        self.default("solver.tolerance", if is_supernova { 1e-4 } else { 1e-6 });
        // In 2-D the rows must resolve the gravitational wave, which passes 1 kHz.
        self.default(
            "output.history_every",
            if is_supernova && !self.is_two_dimensional() { 50 } else { 10 },
        );
        if self.has("time") {
            let cfl = if self.is_two_dimensional() { 0.6 } else { 0.7 };
            self.default("time.cfl", if is_supernova { cfl } else { 0.5 });
            self.default("time.gas_steps", if is_supernova { json!("auto") } else { json!(1) });
            self.default("time.max_change", if is_moving { 0.3 } else { 0.02 });
        }
    }

    fn fill_boundaries(&mut self) {
        let is_periodic = |part| self.is(&format!("boundaries.x1_max.{part}"), &["periodic"]);
        if self.is_star() && !is_periodic("gas") && !is_periodic("radiation") {
            self.default(
                "boundaries.x1_max.gas",
                if self.has_own_gravity() { "envelope" } else { "outflow" },
            );
            self.default("boundaries.x1_max.radiation", "free-streaming");
        }
        let (is_radiating, is_moving) = (self.has("radiation"), !self.is("hydro.enabled", &["false"]));
        for edge in EDGES.as_flattened() {
            for (one, other, in_use) in [("gas", "radiation", is_radiating), ("radiation", "gas", is_moving)]
            {
                let [one, other] = [one, other].map(|name| format!("boundaries.{edge}.{name}"));
                let is_unused = !in_use && self.is(&other, &["zero-flux", "reflecting"]);
                if self.is(&one, &["periodic"]) && (is_unused || !self.has(&other)) {
                    *other.split('.').fold(&mut *self.tree, |table, name| &mut table[name]) =
                        "periodic".into();
                }
            }
        }
    }
}

/// Whether a range of θ runs from a pole to the other, or to the equator.
pub(super) fn covers_sphere([min, max]: [f64; 2]) -> bool {
    let is_at = |angle: f64, places: [f64; 2]| places.iter().any(|place| (angle - place).abs() < 1e-4);
    is_at(min, [0.0, 0.5 * PI]) && is_at(max, [0.5 * PI, PI])
}
