//! Checking a table, and repairing the defects that real ones are known to have.

use std::ops::RangeInclusive;

use super::{TableArray, TableError, Tabulated};

/// Each axis's dataset, that of its length, the values that make sense, and what they mean.
const AXES: [(&str, &str, RangeInclusive<f64>, &str); 3] = [
    ("logrho", "pointsrho", -30.0..=20.0, "log10 of density in g/cm³"),
    ("logtemp", "pointstemp", -12.0..=4.0, "log10 of temperature in MeV"),
    ("ye", "pointsye", 0.0..=1.0, "electrons per baryon"),
];
/// No pressure or energy in cgs has a logarithm outside this.
const LOGARITHMS: RangeInclusive<f64> = -30.0..=70.0;
/// The least rise of `logenergy` from one temperature to the next: some hundred times its rounding error.
const LEAST_RISE: f64 = 1e-12;

type Read<'a> = &'a mut dyn FnMut(&str) -> Result<Option<TableArray>, String>;
type Checked<T> = Result<T, String>;

struct Loader<'a> {
    read: Read<'a>,
    axes: [Vec<f64>; 3],
    warnings: Vec<String>,
}

impl Tabulated {
    /// Checks and loads a table. `read` gives the dataset of a name, `None` if there is none, or
    /// an error that names it.
    ///
    /// Energies that do not rise with temperature and gaps in minor fields are repaired, and reported in
    /// [`warnings`](crate::matter::EquationOfState::warnings). So are sound faster than light and pressure that falls with density,
    /// which are left as they are.
    pub fn new(mut read: impl FnMut(&str) -> Result<Option<TableArray>, String>) -> Result<Self, TableError> {
        Loader { read: &mut read, axes: Default::default(), warnings: Vec::new() }.load().map_err(TableError)
    }
}

impl Loader<'_> {
    fn load(mut self) -> Checked<Tabulated> {
        for (axis, (name, count, range, meaning)) in AXES.into_iter().enumerate() {
            self.axes[axis] = self.axis(name, count, &range, meaning)?;
        }
        let energy_shift = self.number("energy_shift")?;
        if energy_shift != 0.0 && energy_shift.abs() < 1e12 {
            self.warnings.push(format!(
                "`energy_shift` is {energy_shift} erg/g, where about 1e18 is usual; if it is corrupt, all \
                 energies are off by a constant, which only relativistic gravity feels"
            ));
        }
        let log_pressure = self.logarithm("logpress")?;
        let mut log_energy = self.logarithm("logenergy")?;
        self.make_rising(&mut log_energy)?;
        let mut table = Tabulated {
            energy_shift,
            log_pressure,
            log_energy,
            entropy: self.minor("entropy", Some(0.0))?,
            electron_potential: self.minor("mu_e", None)?,
            nucleon_potential_difference: self.minor("muhat", None)?,
            fractions: [
                self.fraction("Xn")?,
                self.fraction("Xp")?,
                self.fraction("Xa")?,
                self.fraction("Xh")?,
            ],
            mass_number: self.minor("Abar", Some(1.0))?,
            charge: self.minor("Zbar", Some(0.0))?,
            axes: self.axes,
            warnings: self.warnings,
        };
        table.warnings.extend(table.unphysical_states());
        Ok(table)
    }

    fn array(&mut self, name: &str) -> Checked<TableArray> {
        let array = (self.read)(name)?;
        let array = array.ok_or_else(|| {
            format!("there is no dataset `{name}`, which every stellarcollapse.org equation of state has")
        })?;
        let (shape, count) = (array.shape(), array.values().len());
        if shape.iter().try_fold(1usize, |size, &length| size.checked_mul(length)) != Some(count) {
            return Err(format!("`{name}` has shape {shape:?} but {count} values"));
        }
        Ok(array)
    }

    fn number(&mut self, name: &str) -> Checked<f64> {
        match self.array(name)?.values().collect::<Vec<_>>()[..] {
            [value] if value.is_finite() => Ok(value),
            [value] => Err(format!("`{name}` is {value}")),
            ref values => Err(format!("`{name}` should be one number, but has {}", values.len())),
        }
    }

    fn axis(
        &mut self,
        name: &str,
        count: &str,
        range: &RangeInclusive<f64>,
        meaning: &str,
    ) -> Checked<Vec<f64>> {
        let values: Vec<f64> = self.array(name)?.values().collect();
        let (claimed, length) = (self.number(count)?, values.len());
        if claimed != length as f64 {
            Err(format!(
                "`{count}` says {claimed} points, but `{name}` has {length}; the table is cut or damaged"
            ))
        } else if length < 2 {
            Err(format!("`{name}` needs at least 2 points to interpolate between, but has {length}"))
        } else if let Some(value) = values.iter().find(|value| !range.contains(value)) {
            Err(format!("`{name}` holds {value}, which cannot be {meaning}"))
        } else if let Some(pair) = values.windows(2).find(|pair| pair[0] >= pair[1]) {
            Err(format!("`{name}` must rise, but goes from {} to {}", pair[0], pair[1]))
        } else {
            Ok(values)
        }
    }

    fn field(&mut self, name: &str) -> Checked<TableArray> {
        let array = self.array(name)?;
        let expected = [2, 1, 0].map(|axis| self.axes[axis].len());
        if array.shape() != expected {
            let shape = array.shape();
            return Err(format!(
                "`{name}` has shape {shape:?}, but the axes (ye, logtemp, logrho) have {expected:?}"
            ));
        }
        Ok(array)
    }

    /// The state at an index of a field, in words.
    fn place(&self, index: usize) -> String {
        super::physical::place(&self.axes, index)
    }

    fn logarithm(&mut self, name: &str) -> Checked<TableArray> {
        let array = self.field(name)?;
        if let Some((index, value)) =
            array.values().enumerate().find(|(_, value)| !LOGARITHMS.contains(value))
        {
            let place = self.place(index);
            return Err(format!(
                "`{name}` is {value:e} at {place}; it should be log10 of a value in cgs units"
            ));
        }
        Ok(array)
    }

    fn fraction(&mut self, name: &str) -> Checked<TableArray> {
        let array = self.minor(name, Some(0.0))?;
        let strays = || array.values().enumerate().filter(|(_, value)| !(-0.01..=1.01).contains(value));
        if let Some((index, value)) = strays().next() {
            let (count, place) = (strays().count(), self.place(index));
            let fault = format!("`{name}` is outside 0 to 1 at {count} points, such as {value:e} at {place}");
            if 10 * count > array.values().len() {
                return Err(format!("{fault}; it should be a mass fraction"));
            }
            self.warnings.push(format!("{fault}; it is clipped"));
        }
        Ok(array)
    }

    /// Lets `repair` change each column of a field along temperature. Returns how many values changed, and
    /// where the first is.
    fn repair_columns(
        &self,
        array: &mut TableArray,
        mut repair: impl FnMut(&mut [f64]) -> Checked<()>,
    ) -> Checked<Option<(usize, String)>> {
        let [densities, temperatures, yes] = [0, 1, 2].map(|axis| self.axes[axis].len());
        let mut column = vec![0.0; temperatures];
        let (mut count, mut first) = (0, None);
        for start in (0..yes * densities).map(|n| n / densities * temperatures * densities + n % densities) {
            let indices = (start..).step_by(densities);
            let numbers = array.numbers();
            column.iter_mut().zip(indices.clone()).for_each(|(value, index)| *value = numbers.get(index));
            repair(&mut column).map_err(|fault| format!("{fault}, from {} upward", self.place(start)))?;
            for (&value, index) in column.iter().zip(indices) {
                if value != array.numbers().get(index) {
                    array.set(index, value);
                    count += 1;
                    first.get_or_insert(index);
                }
            }
        }
        Ok(first.map(|index| (count, self.place(index))))
    }

    /// A field whose gaps are filled from the nearest temperature, or failing that with `fallback`.
    fn minor(&mut self, name: &str, fallback: Option<f64>) -> Checked<TableArray> {
        let mut array = self.field(name)?;
        if array.values().all(f64::is_finite) {
            return Ok(array);
        } else if !array.values().any(f64::is_finite) && name.starts_with('X') {
            return Err(format!("`{name}` holds no number anywhere"));
        }
        let filled = self.repair_columns(&mut array, |column| {
            let known: Vec<usize> = (0..column.len()).filter(|&k| column[k].is_finite()).collect();
            for gap in (0..column.len()).filter(|k| known.binary_search(k).is_err()) {
                let nearest = known.iter().min_by_key(|k| k.abs_diff(gap)).map(|&k| column[k]);
                column[gap] =
                    nearest.or(fallback).ok_or(format!("`{name}` is not a number at any temperature"))?;
            }
            Ok(())
        })?;
        self.warnings.extend(filled.map(|(count, place)| {
            format!("`{name}` is not a number at {count} points, such as {place}; the nearest temperature's is used")
        }));
        Ok(array)
    }

    fn make_rising(&mut self, log_energy: &mut TableArray) -> Checked<()> {
        let repaired = self.repair_columns(log_energy, |column| {
            bridge_falls(column)
                .ok_or("`logenergy` is lower at the highest temperature than at the lowest".into())
        })?;
        self.warnings.extend(repaired.map(|(count, place)| {
            format!(
                "the energy does not rise with temperature at {count} points, such as {place}; \
                 they are bridged from their neighbours, so that each energy has one temperature"
            )
        }));
        Ok(())
    }
}

/// Replaces each stretch that does not rise by a straight line between the nearest values that enclose it.
/// Fails if the column as a whole falls.
fn bridge_falls(column: &mut [f64]) -> Option<()> {
    let last = column.len() - 1;
    if column[last] < column[0] {
        return None;
    }
    for fall in 0..last {
        if column[fall + 1] - column[fall] >= 0.5 * LEAST_RISE {
            continue;
        }
        // Widen on the side that needs fewer points, so that a lone spike or dip is all that changes.
        let rises =
            |&(low, high): &(usize, usize)| column[high] - column[low] >= (high - low) as f64 * LEAST_RISE;
        let spans = |width: usize| {
            ((fall + 1).saturating_sub(width)..=fall.min(last - width)).map(move |low| (low, low + width))
        };
        let (low, high) = (2..=last).flat_map(spans).find(rises).unwrap_or((0, last));
        let slope = ((column[high] - column[low]) / (high - low) as f64).max(LEAST_RISE);
        for k in low + 1..=high {
            if k < high || slope == LEAST_RISE {
                column[k] = column[low] + (k - low) as f64 * slope;
            }
        }
    }
    Some(())
}
