//! Words for a state that lies outside an equation of state.

use super::{Balance, Domain, Outcome, Substance};
use crate::text::figure;

/// The values of one quantity that an equation of state covers.
#[derive(Clone, Copy, Debug)]
pub struct Range {
    quantity: &'static str,
    /// With a space before it, if there is one.
    unit: &'static str,
    lowest: f64,
    /// `f64::MAX` or more if there is no limit.
    highest: f64,
}

impl Range {
    pub fn of_density(Domain { density: [lowest, highest], .. }: Domain) -> Self {
        Self { quantity: "density", unit: " g/cm³", lowest, highest }
    }

    pub fn of_temperature(Domain { temperature: [lowest, highest], .. }: Domain) -> Self {
        Self { quantity: "temperature", unit: " MeV", lowest, highest }
    }

    pub fn of_ye(Domain { ye: [lowest, highest], .. }: Domain) -> Self {
        Self { quantity: "electron fraction", unit: "", lowest, highest }
    }

    /// That of the pressure or the energy in each cm³, whichever `balance` weighs, in one `zone`.
    pub fn of_balance(matter: Substance, zone: usize, balance: Balance, density: f64, ye: f64) -> Self {
        let [lowest, highest] = matter.domain().temperature.map(|temperature| {
            if temperature == f64::MAX {
                return f64::MAX;
            }
            let state = matter.state(zone, density, temperature, ye);
            balance.energy_weight * state.energy + balance.pressure_weight * state.pressure
        });
        let quantity = if balance.pressure_weight == 0.0 { "internal energy" } else { "pressure" };
        Self { quantity, unit: " erg/cm³", lowest, highest }
    }

    pub fn contains(self, value: f64) -> bool {
        (self.lowest..=self.highest).contains(&value)
    }

    /// Says that `value` lies outside it.
    pub fn refuse(self, value: f64) -> String {
        let Self { quantity, unit, lowest, highest } = self;
        // Rounding must not make the value look like an end of the range.
        let looks_inside = [lowest, highest].iter().any(|&end| figure(end) == figure(value));
        let written = |number: f64| if looks_inside { format!("{number:?}") } else { figure(number) };
        let range = match highest {
            f64::MAX.. => format!("{}{unit} and above", written(lowest)),
            _ => format!("{} to {}{unit}", written(lowest), written(highest)),
        };
        format!(
            "the {quantity} is {}{unit}, outside the equation of state's range of {range}",
            written(value)
        )
    }
}

/// Why a zone has no temperature, for an error message.
pub fn explain(domain: Domain, outcome: Outcome, density: f64, ye: f64) -> String {
    let outside = |range: Range, value: f64| (!range.contains(value)).then(|| range.refuse(value));
    let [coldest, hottest] = domain.temperature.map(figure);
    match outcome {
        Outcome::TooHot => {
            format!("the gas is hotter than the equation of state's highest temperature, {hottest} MeV")
        }
        Outcome::TooCold => {
            format!("the gas is colder than the equation of state's lowest temperature, {coldest} MeV")
        }
        _ if density.is_nan() || density <= 0.0 => {
            format!("the density is {}, not a positive number", figure(density))
        }
        _ => outside(Range::of_density(domain), density)
            .or_else(|| outside(Range::of_ye(domain), ye))
            .unwrap_or_else(|| "the equation of state gives no temperature for the gas's energy".to_owned()),
    }
}
