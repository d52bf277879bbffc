//! Lattimer & Swesty's (1991) compressible liquid drop: one kind of nucleus in a vapour of nucleons and
//! light nuclei. Units are MeV and fm.

use std::array::from_fn;
use std::f64::consts::PI;

use super::clusters::{Census, Clusters, LIGHT, NUCLEON_VOLUME, as_targets};
use super::dual::{Dual, newton_step};
use super::ensemble::handicap;
use super::force::{ALPHA_VOLUME, CHARGE_SQUARED, Isotherm};
use super::vapour::Baryons;
use crate::math::{cbrt, cube, ln, max, min, square};

/// The mass number that the translational free energy assumes.
const MOVING_MASS: f64 = 60.0;
/// The proton fraction below which a drop's translation is faded out. This is our addition: such drops have
/// next to no surface tension, so their entropy alone would fill uniform neutron matter with phantom drops.
const FAINT_DROP: f64 = 0.12;

/// Logarithms of the neutron and proton densities inside nuclei, the log-odds of a point's being inside
/// one, and logarithms of the neutron and proton densities outside.
pub(super) type Unknowns = [f64; 5];
type Number = Dual<5>;

/// Matter with nuclei, at one temperature and electron fraction.
pub(super) struct LiquidDrop<'a> {
    pub isotherm: Isotherm<'a>,
    ye: f64,
    /// The temperature over that at which the surface vanishes, times x(1 − x).
    warmth: f64,
    /// q, which sets how the surface tension falls with asymmetry.
    asymmetry: f64,
    /// Surface and Coulomb energy density is this times (n x σ)^(2/3) and a function of volume fraction.
    coulomb: f64,
    /// ln(n_Q A^(5/2)).
    ln_moving_states: f64,
}

/// What finite size adds to the free energy density: surface, Coulomb and translation. Here u is the volume
/// fraction of nuclei, n their density and x their proton fraction.
struct FiniteSize {
    /// f/u.
    energy: Number,
    /// ∂f/∂u.
    by_volume: Number,
    /// (∂f/∂ ln n)/u.
    by_ln_density: Number,
    /// (∂f/∂x)/u.
    by_protons: Number,
    radius: f64,
}

/// The conditions of equilibrium at a trial state.
struct Trial {
    residuals: [Number; 5],
    /// Logarithms of the densities of neutrons, protons and alpha particles in the vapour.
    ln_vapour: [Number; 3],
    /// Whether the drop is clearly denser than the vapour.
    distinct: bool,
    baryons: Baryons,
}

/// g and dg/du, where surface and Coulomb energy go as u(1 − u) g: nuclei at small u, bubbles at large.
fn shape(u: Number, rest: Number) -> (Number, Number) {
    // (1 − 3/2 u^(1/3) + u/2)^(1/3), the lattice's screening, and its slope; factored against cancellation.
    let screening = |u: Number, rest: Number| {
        let root = u.cbrt();
        let gap = rest / (root * (root + 1.0) + 1.0);
        let value = (gap.square() * (root * 0.5 + 1.0)).cbrt();
        (value, -value * (root + 1.0) / (root.square() * gap * (root * 3.0 + 6.0)))
    };
    let ((nuclei, nuclei_slope), (bubbles, bubbles_slope)) = (screening(u, rest), screening(rest, u));
    let both = u * rest;
    let norm = both * (both * 0.6 - 2.0) + 1.0;
    let norm_slope = (both * 1.2 - 2.0) * (rest - u);
    let value = (rest * nuclei + u * bubbles) / norm;
    (value, (rest * nuclei_slope - nuclei + bubbles - u * bubbles_slope - value * norm_slope) / norm)
}

impl<'a> LiquidDrop<'a> {
    pub fn new(isotherm: Isotherm<'a>, ye: f64) -> Self {
        let force = isotherm.force;
        let radius = cbrt(3.0 / (4.0 * PI * force.saturation_density));
        Self {
            isotherm,
            ye,
            warmth: isotherm.heat.temperature / force.critical_scale,
            asymmetry: 384.0 * PI * square(radius) * force.surface_tension / force.surface_symmetry - 16.0,
            coulomb: 9.0 * cbrt(PI * CHARGE_SQUARED / 15.0),
            ln_moving_states: isotherm.heat.ln_quantum_density + 2.5 * ln(MOVING_MASS),
        }
    }

    fn finite_size(&self, u: Number, rest: Number, density: Number, x: Number) -> FiniteSize {
        let (by_x, by_y) = (x.recip(), (-x + 1.0).recip());
        let heat = (by_x * by_y * self.warmth).square();
        if heat.value >= 1.0 {
            let zero = Number::constant(0.0);
            let [energy, by_volume, by_ln_density, by_protons] = [zero; 4];
            return FiniteSize { energy, by_volume, by_ln_density, by_protons, radius: 0.0 };
        }
        // h = (1 − T²/Tc²)² takes the surface away at the critical temperature.
        let cool = -heat + 1.0;
        let h = cool.square();
        let ln_h_slope = heat * (by_x - by_y) * 4.0 / cool;
        let (by_x3, by_y3) = (by_x.square() * by_x, by_y.square() * by_y);
        let skin = (by_x3 + by_y3 + self.asymmetry).recip();
        let tension = h * skin * (self.isotherm.force.surface_tension * (16.0 + self.asymmetry));
        let ln_tension_slope = ln_h_slope + (by_x3 * by_x - by_y3 * by_y) * skin * 3.0;

        let beta = (density * x * tension).cbrt().square() * self.coulomb;
        let (g, g_slope) = shape(u, rest);
        let surface = beta * rest * g;

        let faint = (by_x * FAINT_DROP).square().square();
        let identity = (faint + 1.0).recip();
        let ln_moving_slope = ln_h_slope + faint * identity * by_x * 4.0;
        let moving = density * h * identity * (self.isotherm.heat.temperature / MOVING_MASS);
        let eta = (u * rest * density).ln() - self.ln_moving_states;
        let translation = moving * rest * (eta - 1.0);
        FiniteSize {
            energy: surface + translation,
            by_volume: (rest - u) * (beta * g + moving * eta) + beta * u * rest * g_slope,
            by_ln_density: surface * (2.0 / 3.0) + moving * rest * eta,
            by_protons: surface * (by_x + ln_tension_slope) * (2.0 / 3.0) + translation * ln_moving_slope,
            radius: 4.5 * tension.value / (beta.value * g.value),
        }
    }

    fn trial(&self, density: f64, clusters: Option<&Clusters>, unknowns: Unknowns) -> Trial {
        let [inner_neutrons, inner_protons, log_odds, neutrons, protons] = Dual::unknowns(unknowns);
        let (u, rest) = log_odds.shares();
        let inside = self.isotherm.nucleons([inner_neutrons, inner_protons]);
        let outside = self.isotherm.nucleons([neutrons, protons]);
        let ln_alphas = self.isotherm.ln_alphas(&outside);
        let alphas = ln_alphas.exp();
        let light = clusters.map(|clusters| clusters.ln_densities(&outside).map(Dual::exp));
        let light = light.unwrap_or([Number::constant(0.0); LIGHT]);
        let Census { number, bound } = Census::new(&light);
        let room = -alphas * ALPHA_VOLUME - (bound[0] + bound[1]) * NUCLEON_VOLUME + 1.0;
        let outer_pressure = outside.pressure + (alphas + number) * self.isotherm.heat.temperature;

        let inner_density = inside.densities[0] + inside.densities[1];
        let volume = inner_density.recip();
        let x = inside.densities[1] * volume;
        let size = self.finite_size(u, rest, inner_density, x);
        let neutron_shift = (size.by_ln_density - x * size.by_protons) * volume;
        let shifts = [neutron_shift, neutron_shift + size.by_protons * volume];

        let mut gaps: [Number; 2] = from_fn(|kind| inside.potentials[kind] - outside.potentials[kind]);
        if clusters.is_some() {
            gaps[1] = gaps[1] + handicap(density);
        }
        let inner_grand = gaps[0] * inside.densities[0] + gaps[1] * inside.densities[1] - inside.pressure;
        let shares = [1.0 - self.ye, self.ye];
        let free = [rest * room * outside.densities[0], rest * room * outside.densities[1]];
        let [neutron_count, proton_count] = from_fn(|kind| {
            let count = u * inside.densities[kind] + free[kind] + rest * alphas * 2.0 + rest * bound[kind];
            (count * (1.0 / (shares[kind] * density))).ln()
        });
        let work = (inner_grand + size.by_volume + outer_pressure) * volume;

        // In this form the free energy is stationary in every unknown, so its error is the residuals' squared.
        let grand = u.value * (inner_grand.value + size.energy.value) - rest.value * outer_pressure.value;
        let gibbs = shares[0] * outside.potentials[0].value + shares[1] * outside.potentials[1].value;
        let mut masses =
            [free[0].value, free[1].value, 4.0 * rest.value * alphas.value, u.value / volume.value];
        masses.iter_mut().zip(as_targets(&light)).for_each(|(mass, light)| *mass += rest.value * light);
        Trial {
            residuals: [gaps[0] + shifts[0], gaps[1] + shifts[1], work, neutron_count, proton_count],
            ln_vapour: [neutrons, protons, ln_alphas],
            distinct: inner_density.value > 1.05 * density,
            baryons: Baryons {
                free_energy: gibbs + grand / density,
                fractions: masses.map(|mass| mass / density),
                mass_number: 4.0 / 3.0 * PI * cube(size.radius) * inner_density.value,
                proton_share: x.value,
            },
        }
    }

    /// The equilibrium near `guess`, if Newton's method finds one.
    pub fn solve(&self, density: f64, guess: Unknowns) -> Option<(Unknowns, Baryons)> {
        let tolerance = 1e-5 * min(1.0, self.isotherm.heat.temperature);
        let trace = ln(1e-3 * density);
        let (mut unknowns, clusters) = (guess, Clusters::new(self.isotherm, density, self.ye));
        for _ in 0..40 {
            let trial = self.trial(density, clusters.as_ref(), unknowns);
            if trial.residuals.iter().all(|residual| residual.value.abs() < tolerance) {
                let denser = unknowns[1] > unknowns[4] + 0.05;
                return (denser || trial.distinct).then_some((unknowns, trial.baryons));
            }
            let step = newton_step(trial.residuals);
            if !step.iter().all(|change| change.is_finite()) {
                return None;
            }
            // A trace of vapour may change by any factor, but may become more than a trace only gradually.
            let mut excess = max(step[0].abs(), step[1].abs()) / 0.2;
            excess = max(excess, step[2].abs() / max(1.0, 0.5 * unknowns[2].abs()));
            for species in trial.ln_vapour {
                let change: f64 = (0..5).map(|i| species.slopes[i] * step[i]).sum();
                let allowed = if change > 0.0 { max(1.0, trace - species.value) } else { 2.0 };
                if change > 0.0 || species.value > trace {
                    excess = max(excess, change.abs() / allowed);
                }
            }
            unknowns = from_fn(|i| unknowns[i] + step[i] / max(1.0, excess));
        }
        None
    }

    /// The equilibrium at a density within two decades of saturation, found without a neighbour to start from.
    ///
    /// The first guess has nuclei whose proton fraction is the matter's, but at least `least_protons`.
    pub fn seed(&self, density: f64, least_protons: f64) -> Option<(Unknowns, Baryons)> {
        // No nucleus outlives the surface of symmetric matter.
        if self.warmth > 0.25 {
            return None;
        }
        self.guess_and_solve(density, least_protons).or_else(|| {
            // Guesses are poor near the critical temperature, so approach it from below.
            let goal = self.isotherm.heat.temperature;
            let start = if goal > 3.0 { 0.7 * goal } else { return None };
            let at = |temperature| LiquidDrop::new(self.isotherm.force.at(temperature), self.ye);
            let (mut unknowns, _) = at(start).guess_and_solve(density, least_protons)?;
            for share in [0.3, 0.6, 0.8, 0.9] {
                unknowns = at(start + share * (goal - start)).solve(density, unknowns)?.0;
            }
            self.solve(density, unknowns)
        })
    }

    fn guess_and_solve(&self, density: f64, least_protons: f64) -> Option<(Unknowns, Baryons)> {
        let x = self.ye.clamp(least_protons, 0.55);
        let inner = self.isotherm.force.saturation_density
            * (1.0 - 1.5 * square(0.5 - x) - 8.0 * square(self.warmth));
        self.solve_from_drop(density, inner, x)
    }

    /// The equilibrium near drops of density `inner` and proton fraction `x` that hold nearly all they can.
    pub fn solve_from_drop(&self, density: f64, inner: f64, x: f64) -> Option<(Unknowns, Baryons)> {
        let (ye, temperature) = (self.ye, self.isotherm.heat.temperature);
        let evaporated = 0.01 + 10.0 * square(self.warmth);
        let bound = min(ye / x, (1.0 - ye) / (1.0 - x)) * (1.0 - evaporated) * density;
        let u = bound / inner;
        let outer = |all: f64, inside: f64| ln((all * density - inside * bound) / (1.0 - u));
        let mut outside = [outer(1.0 - ye, 1.0 - x), outer(ye, x)];
        // The scarcer kind is bound by several MeV, which in the cold leaves next to none outside.
        let scarcer = usize::from(ye < 0.5);
        outside[scarcer] = min(outside[scarcer], self.isotherm.heat.ln_quantum_density - 15.0 / temperature);
        let log_odds = ln(u / (1.0 - u));
        self.solve(density, [ln((1.0 - x) * inner), ln(x * inner), log_odds, outside[0], outside[1]])
    }
}
