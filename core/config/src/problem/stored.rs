//! Problems that earlier versions stored, in snapshots and output folders.
//!
//! They wrote every key that they had, even those that could not act. Keys that came later must take the values
//! that such a run had in effect, and not today's defaults.

use super::defaults::{at, default};
use super::inactive::remove;
use super::schema::usual_word;
use serde_json::{Value, json};

/// Whether an earlier version filled in the tree. Today's never has the keys of two kinds of gravity.
pub(super) fn is_from_earlier_version(tree: &Value) -> bool {
    ["gravity.g1", "gravity.multipoles", "solver.max_retries"].iter().all(|key| !at(tree, key).is_null())
}

/// Fills in the keys that such a tree may lack.
pub(super) fn complete(tree: &mut Value) {
    let is_nuclear = |section: &str| usual_word(&tree[section]["kind"]) == "nuclear";
    let keys: [(bool, &str, Value); 6] = [
        (true, "hydro.angular_coarsening hydro.burning hydro.time_dilation", false.into()),
        (true, "time.gas_steps", 1.into()),
        (tree["radiation"].is_object(), "radiation.redshift", false.into()),
        (is_nuclear("opacity"), "opacity.shell_model_captures opacity.many_body", false.into()),
        (is_nuclear("eos"), "eos.interaction", "skyrme".into()),
        (tree["initial"]["profile"].is_string(), "initial.angular_velocity", "none".into()),
    ];
    for (_, keys, value) in keys.into_iter().filter(|entry| entry.0) {
        keys.split(' ').for_each(|key| default(tree, key, value.clone()));
    }
}

/// Gives a tree that was filled in before the mesh could move the physics that it had. Today's has those keys, if they can act.
pub(super) fn keep_fixed_mesh(tree: &mut Value) {
    if ["solver.max_retries", "hydro.radial_zones", "hydro.energy"].iter().any(|key| at(tree, key).is_null())
    {
        return;
    }
    if *at(tree, "hydro.enabled") == true {
        default(tree, "grid.motion", "fixed".into());
        default(tree, "hydro.implicit_sound", false.into());
    }
    if usual_word(at(tree, "opacity.kind")) == "nuclear" {
        default(tree, "opacity.nucleon_recoil", false.into());
    }
}

/// Takes out `grid.sharp_shells`. Returns a sentence on that, if it was on.
pub(super) fn migrate_sharp_shells(tree: &mut Value) -> Vec<String> {
    const KEY: &str = "grid.sharp_shells";
    let was_on = *at(tree, KEY) == true || usual_word(at(tree, KEY)) == "true";
    remove(tree, KEY);
    let note = format!(
        "`{KEY}` is left out: it no longer exists. An adaptive `grid.motion` keeps a star's shells sharp."
    );
    was_on.then_some(note).into_iter().collect()
}

/// Replaces the limiter `midway` and `radiation.geometric_cap`, which stood in for two-moment transport. Returns a
/// sentence on each change.
pub(super) fn migrate_transport(tree: &mut Value) -> Vec<String> {
    const CAP: &str = "radiation.geometric_cap";
    let [geometry, limiter] = ["grid.geometry", "radiation.limiter"].map(|key| usual_word(at(tree, key)));
    let is_star = ["initial.star", "initial.profile"].iter().any(|key| !at(tree, key).is_null());
    let is_spherical = geometry == "spherical" || at(tree, "grid.geometry").is_null() && is_star;
    let was_capped =
        (*at(tree, CAP) == true || usual_word(at(tree, CAP)) == "true") && is_spherical && limiter != "none";
    let mut notes = Vec::new();
    if limiter == "midway" || was_capped {
        ["radiation.limiter", "radiation.causal"].iter().for_each(|key| remove(tree, key));
        let gone = if limiter == "midway" { "The limiter `midway`" } else { "`radiation.geometric_cap`" };
        notes.push(format!(
            "{gone} no longer exists. The run has two-moment transport in its place, if its grid allows that, and \
             otherwise the Levermore-Pomraning limiter."
        ));
    } else if !at(tree, CAP).is_null() {
        notes.push(format!("`{CAP}` is left out: it no longer exists, and did not act."));
    }
    remove(tree, CAP);
    let variants = tree.pointer_mut("/exact/variants").and_then(Value::as_object_mut);
    variants.into_iter().flatten().for_each(|(_, overrides)| remove(overrides, CAP));
    remove(tree, &format!("browser.{CAP}"));
    notes
}

/// Whether a key has the value that those versions gave it when it was left out. Nobody misses such a key.
pub(super) fn is_earlier_default(key: &str, value: &Value) -> bool {
    let numbers = [
        ("eos.incompressibility", 220.0),
        ("hydro.viscosity", 2.0),
        ("hydro.linear_viscosity", 0.25),
        ("gravity.multipoles", 8.0),
        ("radiation.flavors", 3.0),
        ("time.bounce_density", 2e14),
        ("time.gas_steps", 1.0),
        ("time.accuracy", 0.005),
        ("time.max_change", 0.3),
        ("time.max_change", 0.02),
    ];
    match key {
        "opacity" => *value == json!({ "kind": "formula", "absorption": 0, "scattering": 0 }),
        "initial.radiation" => value == "equilibrium",
        "output.luminosity_radius" => value == "500 * km",
        "radiation.causal" => true,
        _ if key.starts_with("solver.") => true,
        _ => numbers.iter().any(|&(name, number)| name == key && value.as_f64() == Some(number)),
    }
}
