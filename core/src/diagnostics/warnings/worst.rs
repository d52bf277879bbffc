//! The worst that a run has seen, so that a fault that has passed is still told, and a resumed run tells the same.

crate::state::numbers! {
    struct Worst {
        worst_mass_error: f64, worst_lepton_error: f64, worst_floor_deficit: f64,
        /// The energy's excess is over what is allowed.
        worst_energy_excess: f64, worst_energy_drift: f64, worst_energy_error: f64,
        /// The shares of the thermal spectrum that lay outside the groups.
        missed_below: f64, missed_above: f64,
    }
}
