//! The source that `opacity.source` prescribes, in erg/cm³/s/MeV. It is taken at the middle of the step.

use super::{Sampler, Substep};
use crate::mesh::Field;
use crate::rows::{add_scaled, first_unusable};

/// Adds a step's worth of it to `energy`, and counts that in the budget.
pub(crate) fn add_source(step: &mut Substep, energy: &mut Field) {
    let (Some(formula), mesh, channels) = (&step.physics.source, &step.tile.mesh, &step.physics.channels)
    else {
        return;
    };
    let mut source = vec![0.0; mesh.layout.zones[0] * channels.count()];
    for row in mesh.layout.rows() {
        let at = Sampler::new(channels, mesh, &step.fluid.gas, row, step.time + 0.5 * step.dt);
        at.evaluate_spectrum(formula, &mut source);
        add_scaled(step.dt, &source, energy.at_mut(row));
        if let Some(k) = first_unusable(energy.at(row)) {
            let cause = || "opacity.source is not a number, or takes more than there is".to_owned();
            step.tile.report(row.zone(k / channels.count()), cause);
        }
        for (n, source) in source.chunks(channels.count()).enumerate() {
            step.budget.lose(channels.totals(source), -step.dt * mesh.volume.row(row).at(n));
        }
    }
}
