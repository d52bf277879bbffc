//! Whether a star's file will do for a problem.

use super::{Profile, StarError};
use crate::formula::Variable;
use crate::matter::Domain;
use crate::problem::{Eos, Problem};

impl Profile {
    /// Why a run may not be of the star that the file describes, each with what to do.
    pub fn warnings(&self, given_velocity: bool, given_rotation: bool) -> Vec<String> {
        let at_rest = (self.omissions.lacks_velocity && !given_velocity).then(|| {
            "The star's file has no velocity, so the star starts at rest and may collapse late or not at all. \
             Add a column named `velocity`, or set `initial.v1`."
                .to_owned()
        });
        let rotating = self.spin().filter(|_| !given_rotation).map(|rotation| {
            format!(
                "The star's rotation, {}, gives way to `initial.angular_velocity`, which leaves the core at rest. \
                 Set that key to \"profile\" to keep it, or to \"none\" if that is meant.",
                rotation.describe()
            )
        });
        at_rest.into_iter().chain(rotating).collect()
    }

    fn lacks_temperature(&self) -> bool {
        self.temperature.iter().all(|&temperature| temperature == 0.0)
    }

    fn lacks_ye(&self) -> bool {
        self.ye.iter().all(|&ye| ye == 0.0)
    }

    /// Refuses a star that has no column, or only zeros, for a temperature or a Ye that the problem's matter needs.
    pub fn check_suits(&self, problem: &Problem, domain: Domain) -> Result<(), StarError> {
        let (initial, is_nuclear) = (&problem.initial, problem.eos.is_nuclear());
        let formulas_use_ye = matches!(&problem.eos, Eos::Formula { pressure, internal_energy, .. }
            if pressure.uses(Variable::Ye) || internal_energy.uses(Variable::Ye));
        let needs_temperature = initial.heat.is_none() && !matches!(problem.eos, Eos::Hybrid { .. });
        let needs_ye = initial.ye.is_none() && (is_nuclear || formulas_use_ye || domain.ye[0] > 0.0);
        let needs =
            [(needs_temperature, "temperature"), (needs_ye, "ye")].into_iter().zip(&self.omissions.absences);
        for ((_, key), absence) in needs.filter(|need| need.0.0) {
            if let Some(StarError { line, message }) = absence {
                return Err(StarError { line: *line, message: format!("{message}, or set `initial.{key}`") });
            }
        }
        let (missing, keys) =
            match (needs_temperature && self.lacks_temperature(), needs_ye && self.lacks_ye()) {
                (true, true) => ("temperature and Ye are", "`initial.temperature` and `initial.ye`"),
                (true, false) => ("temperature is", "`initial.temperature`"),
                (false, true) => ("Ye is", "`initial.ye`"),
                (false, false) => return Ok(()),
            };
        Err(StarError::new(format!(
            "the star's {missing} zero in every row, but this equation of state needs real values. \
             Such a file is meant for `eos.kind = \"hybrid\"`; use that, or set {keys}"
        )))
    }
}
