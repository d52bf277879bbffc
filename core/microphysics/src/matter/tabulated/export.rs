//! Writing any equation of state as a table.

use std::f64::consts::LN_10;

use super::{TableArray, TableError, Tabulated};
use crate::constants::{ATOMIC_MASS, MEV};
use crate::math::{exp, log10, square};
use crate::matter::nuclear::NEUTRON_EXCESS;
use crate::matter::{Composition, EquationOfState, Thermo, Zones};

/// The most points in a field. The table then takes 8 GB.
const MOST_POINTS: usize = 50_000_000;
const FIELDS: usize = 19;

/// Every field's name and its value at one node; for `logenergy`, still the energy itself.
fn fields(
    density: f64,
    temperature: f64,
    ye: f64,
    state: &Thermo,
    parts: &Composition,
) -> [(&'static str, f64); FIELDS] {
    let by_energy = state.pressure_by_temperature / state.energy_by_temperature;
    let by_density = state.pressure_by_density - by_energy * state.energy_by_density;
    let sound_speed_squared = by_density + by_energy * state.pressure / square(density);
    // Gibbs's free energy for each baryon is μn + Ye μν.
    let gibbs = (state.energy + state.pressure / density) * ATOMIC_MASS / MEV - temperature * state.entropy;
    let neutron_potential = gibbs - ye * state.potential - NEUTRON_EXCESS;
    [
        ("logenergy", state.energy),
        ("logpress", log10(state.pressure)),
        ("entropy", state.entropy),
        ("cs2", sound_speed_squared),
        ("gamma", sound_speed_squared * density / state.pressure),
        ("dedt", state.energy_by_temperature),
        ("dpdrhoe", by_density),
        ("dpderho", by_energy),
        ("mu_e", parts.electron_potential),
        ("mu_n", neutron_potential),
        ("mu_p", neutron_potential - (parts.electron_potential - state.potential)),
        ("muhat", parts.electron_potential - state.potential),
        ("munu", state.potential),
        ("Xn", parts.neutrons),
        ("Xp", parts.protons),
        ("Xa", parts.alphas),
        ("Xh", parts.nuclei),
        ("Abar", parts.mass_number),
        ("Zbar", parts.charge),
    ]
}

impl Tabulated {
    /// The datasets of a table of `eos` over its whole domain, with `points` along density, temperature and
    /// Ye. Those whose names start with `points` or `have` are integers in a file.
    ///
    /// `mu_n` and `mu_p` are measured from the neutron's rest energy, if `eos` measures energy from m_u c².
    pub fn export(
        eos: &dyn EquationOfState,
        points: [usize; 3],
    ) -> Result<Vec<(&'static str, TableArray)>, TableError> {
        let domain = eos.domain();
        let ranges = [domain.density.map(log10), domain.temperature.map(log10), domain.ye];
        if !ranges.as_flattened().iter().all(|end| end.abs() < 30.0) {
            return Err(TableError("this equation of state has no bounded range to tabulate".into()));
        }
        let size = points.iter().fold(1usize, |size, &count| size.saturating_mul(count));
        if points.iter().any(|&count| count < 2) || size > MOST_POINTS {
            let limits = format!("at least 2 points on each axis and at most {MOST_POINTS} in all");
            return Err(TableError(format!("a table needs {limits}, not {points:?}")));
        }
        let [log_densities, log_temperatures, yes] = [0, 1, 2].map(|axis| {
            let share = |node: usize| node as f64 / (points[axis] - 1) as f64;
            let [low, high] = ranges[axis];
            (0..points[axis]).map(|node| low * (1.0 - share(node)) + high * share(node)).collect::<Vec<_>>()
        });
        let within = |[low, high]: [f64; 2], logarithm: f64| exp(LN_10 * logarithm).clamp(low, high);
        let density: Vec<f64> = log_densities.iter().map(|&value| within(domain.density, value)).collect();

        let mut columns = fields(1.0, 1.0, 0.0, &Thermo::default(), &Composition::default())
            .map(|(name, _)| (name, Vec::with_capacity(size)));
        let mut states = vec![Thermo::default(); points[0]];
        let mut compositions = vec![Composition::default(); points[0]];
        for (&ye, &log_temperature) in yes.iter().flat_map(|ye| log_temperatures.iter().map(move |t| (ye, t)))
        {
            let temperature = within(domain.temperature, log_temperature);
            let zones = Zones {
                density: &density,
                temperature: &vec![temperature; points[0]],
                ye: &vec![ye; points[0]],
            };
            eos.states(zones, &mut states);
            eos.compositions(zones, &mut compositions);
            for node in 0..points[0] {
                let values = fields(density[node], temperature, ye, &states[node], &compositions[node]);
                columns.iter_mut().zip(values).for_each(|(column, (_, value))| column.1.push(value));
            }
        }
        // The least energy ends up a tenth of an MeV for each baryon above zero.
        let energies = &mut columns[0].1;
        let energy_shift =
            energies.iter().fold(0.0, |shift: f64, energy| shift.max(0.1 * MEV / ATOMIC_MASS - energy));
        energies.iter_mut().for_each(|energy| *energy = log10(*energy + energy_shift));

        let numbers = [
            ("pointsrho", points[0] as f64),
            ("pointstemp", points[1] as f64),
            ("pointsye", points[2] as f64),
            ("energy_shift", energy_shift),
            ("have_rel_cs2", 0.0),
        ];
        let axes = [("logrho", log_densities), ("logtemp", log_temperatures), ("ye", yes)];
        let shape = [points[2], points[1], points[0]];
        Ok((numbers.into_iter().map(|(name, value)| (name, TableArray::new(&[1], [value]))))
            .chain(axes.into_iter().map(|(name, values)| (name, TableArray::new(&[values.len()], values))))
            .chain(columns.into_iter().map(|(name, values)| (name, TableArray::new(&shape, values))))
            .collect())
    }
}
