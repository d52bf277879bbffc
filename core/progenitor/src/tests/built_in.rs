use super::*;
use crate::constants::{GRAVITATION, SOLAR_MASS};
use crate::matter::{EquationOfState, Nuclear, Thermo, Zones};
use crate::problem::IronCore;

#[test]
fn the_built_in_star_is_a_stable_iron_core_in_hydrostatic_balance() {
    let eos = Nuclear::new(220.0);
    let star = Profile::iron_core(&IronCore::default(), &eos).unwrap();
    let mut states = vec![Thermo::default(); star.density.len()];
    eos.states(Zones { density: &star.density, temperature: &star.temperature, ye: &star.ye }, &mut states);
    assert!(star.outer_radius() > 2e9);
    let (mut mass, mut iron) = (0.0, 0.0);
    for face in 1..states.len() {
        let (radius, [inner, outer]) = (star.faces[face], [states[face - 1], states[face]]);
        mass += star.density[face - 1] * volume(star.faces[face - 1], radius);
        iron = if star.ye[face] < 0.499 { mass } else { iron };
        let column = 0.5
            * (star.density[face - 1] * (radius - star.faces[face - 1])
                + star.density[face] * (star.faces[face + 1] - radius));
        let support = (inner.pressure - outer.pressure) / (GRAVITATION * mass * column / (radius * radius));
        assert!(
            face < 5 || (support - 1.0).abs() < 0.01,
            "pressure bears {support} of the weight at {radius:e} cm"
        );
        assert!(
            outer.entropy > inner.entropy - 1e-6 && star.ye[face] >= star.ye[face - 1],
            "convective at {radius:e} cm"
        );
    }
    // Chandrasekhar's mass is 5.83 Ye², and somewhat more when warm.
    assert!((1.15..1.5).contains(&(iron / SOLAR_MASS)), "{}", iron / SOLAR_MASS);

    let error = Profile::iron_core(&IronCore { central_ye: 0.9, ..IronCore::default() }, &eos).unwrap_err();
    assert!(error.to_string().contains("central_ye"), "{error}");
}
