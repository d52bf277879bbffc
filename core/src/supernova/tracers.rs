//! Tracers: parcels of a star, whose histories a reaction network reads.
//!
//! In 1-D each is an enclosed mass, so its radius is interpolated and never integrated. In 2-D it moves with the mass that each step
//! carries through the faces, which in a round star comes to the same. Its place along each axis is a zone's number, plus the share of
//! that zone's volume below it; or −1, once it has left the grid.

use super::Records;
use super::progenitor::CORE_DENSITY;
use super::remnant::{baryons_inside, central_mass};
use crate::constants::{LIGHT_SPEED, SOLAR_MASS};
use crate::error::SetupError;
use crate::gravity::shell_masses;
use crate::math::{acos, cbrt, cos, cube, exp, interpolate, ln, max, square};
use crate::matter::nuclei::Fractions;
use crate::mesh::{Field, Mesh, Span};
use crate::model::Tracer;
use crate::problem::{Particles, Problem};
use crate::settings::Motion;
use crate::star::Profile;
use crate::state::State;
use std::array::from_fn;
use std::f64::consts::PI;

/// Steps of this share of the solid angle cover it evenly.
const GOLDEN: f64 = 0.618_033_988_749_894_9;
const COUNT: usize = 11;

impl Tracer {
    /// The names and units of its state. A luminosity is 4πr²cE, from the energy density E of one species where the tracer is.
    /// All are NaN once it has left the grid.
    pub const COLUMNS: [[&str; 2]; COUNT] = [
        ["radius", "cm"],
        ["angle", "rad"],
        ["density", "g/cm**3"],
        ["temperature", "MeV"],
        ["ye", "dimensionless"],
        ["luminosity_nue", "erg/s"],
        ["luminosity_anue", "erg/s"],
        ["luminosity_nux", "erg/s"],
        ["mean_energy_nue", "MeV"],
        ["mean_energy_anue", "MeV"],
        ["mean_energy_nux", "MeV"],
    ];
}

/// Those of a problem that has been fitted to its `star`.
pub(crate) fn place_tracers(problem: &Problem, star: Option<&Profile>) -> Result<Vec<Tracer>, SetupError> {
    let ([radii, angles], count) = (problem.grid.axes, problem.output.tracers);
    let Some(star) = star.filter(|_| count > 0) else { return Ok(Vec::new()) };
    let (masses, cubes) =
        (star.enclosed_masses(), star.faces().iter().map(|&face| cube(face)).collect::<Vec<_>>());
    let [least, most] = [radii.min, radii.max].map(|radius| interpolate(&cubes, &masses, cube(radius)));
    let core = masses[star
        .onto(star.faces())
        .density
        .iter()
        .rposition(|&density| density > CORE_DENSITY)
        .map_or(0, |n| n + 1)];
    let [inner, outer] =
        problem.output.tracer_masses.unwrap_or([if core < most { max(core, least) } else { least }, most]);
    if inner < least * (1.0 - 1e-9) || outer > most * (1.0 + 1e-9) {
        let [least, most] = [least, most].map(|mass| mass / SOLAR_MASS);
        let message =
            format!("must lie on the grid, which holds the star from {least:.3} to {most:.3} solar masses");
        return Err(SetupError::new("output.tracer_masses", message));
    }
    let mass = (outer - inner) / count as f64;
    let faces: Vec<f64> =
        (0..=count).map(|n| cbrt(interpolate(&masses, &cubes, inner + n as f64 * mass))).collect();
    let tracer = |(n, nuclei): (usize, Fractions)| {
        let share = (0.5 + n as f64 * GOLDEN).fract();
        let angle = acos(cos(angles.min) + share * (cos(angles.max) - cos(angles.min)));
        Tracer { mass, enclosed_mass: inner + (n as f64 + 0.5) * mass, nuclei, angle }
    };
    Ok(star.onto(&faces).nuclei.into_iter().enumerate().map(tracer).collect())
}

/// The cubes of the radii of the grid's faces, and minus the cosines of their angles: measures of volume that rise.
fn volumes(state: &State) -> [Vec<f64>; 2] {
    [
        state.faces(0).iter().map(|&radius| cube(radius)).collect(),
        state.faces(1).iter().map(|&angle| -cos(angle)).collect(),
    ]
}

fn numbers(count: usize) -> Vec<f64> {
    (0..count).map(|n| n as f64).collect()
}

/// The places of their enclosed masses, above the mass `inside` the grid. Collective.
fn by_mass(tracers: &[Tracer], state: &State, inside: f64) -> Vec<[f64; 2]> {
    let mut masses = vec![inside];
    shell_masses(&state.tile, &state.fluid.gas)
        .into_iter()
        .enumerate()
        .for_each(|(n, mass)| masses.push(masses[n] + mass));
    let [_, heights] = volumes(state);
    let [columns, rows] = [masses.len(), heights.len()].map(numbers);
    let place = |&Tracer { enclosed_mass, angle, .. }: &Tracer| {
        let column =
            if enclosed_mass < inside { -1.0 } else { interpolate(&masses, &columns, enclosed_mass) };
        [column, interpolate(&heights, &rows, -cos(angle))]
    };
    tracers.iter().map(place).collect()
}

/// The `value(zone)`, interpolated between the centres round one of the tile's own zones, to this radius and angle.
fn at(mesh: &Mesh, zone: Span, point: [f64; 2], value: impl Fn(Span) -> f64) -> f64 {
    let [(i, across), (j, along)] = [(0, zone.i), (1, zone.j)].map(|(axis, own)| {
        let centres = &mesh.centres[axis];
        if mesh.layout.ghosts[axis] == 0 {
            return (own, 0.0);
        }
        let low = own - usize::from(point[axis] < centres[own]);
        (low, (point[axis] - centres[low]) / (centres[low + 1] - centres[low]))
    });
    let row = |j: usize| {
        let [low, high] = [i, i + 1].map(|i| value(mesh.layout.span(i..i + 1, j)));
        low + across * (high - low)
    };
    if along == 0.0 { row(j) } else { row(j) + along * (row(j + 1) - row(j)) }
}

/// What `find` makes of each of the `places` and its zone, on the tile that has that; or NaN, beyond the grid. Collective.
fn gather<const N: usize>(
    state: &State,
    places: &[[f64; 2]],
    find: impl Fn(Span, [f64; 2]) -> [f64; N],
) -> Vec<[f64; N]> {
    let mesh = &state.tile.mesh;
    let zone = |place: &[f64; 2], axis: usize| {
        let whole = (place[axis] >= 0.0).then_some(place[axis] as usize)?;
        let own = whole.checked_sub(mesh.offset[axis]).filter(|&own| own < mesh.layout.zones[axis])?;
        Some(own + mesh.layout.ghosts[axis])
    };
    // Adding zero makes −0 into +0, whose bits are not the least number.
    let bits = |place: &[f64; 2]| match (zone(place, 0), zone(place, 1)) {
        (Some(i), Some(j)) => {
            find(mesh.layout.span(i..i + 1, j), *place).map(|value| (value + 0.0).to_bits() as i64)
        }
        _ => [i64::MIN; N],
    };
    let mut all: Vec<[i64; N]> = places.iter().map(bits).collect();
    state.tile.communicator.max(all.as_flattened_mut());
    all.iter()
        .map(|own| own.map(|bits| if bits == i64::MIN { f64::NAN } else { f64::from_bits(bits as u64) }))
        .collect()
}

/// Moves the `places` of a 2-D run by the `mass_fluxes` of the step that it has just taken. After its first they are found from the
/// masses. Collective.
pub(crate) fn move_tracers(
    tracers: &[Tracer],
    state: &State,
    mass_fluxes: [&Field; 2],
    places: &mut Vec<[f64; 2]>,
) {
    if tracers.is_empty() || state.centres(1).len() == 1 || state.model.settings.motion == Motion::Static {
        return;
    } else if places.is_empty() {
        return *places = by_mass(tracers, state, central_mass(state));
    }
    let (mesh, rows) = (&state.tile.mesh, state.centres(1).len() as f64);
    let mass = |zone: Span| state.fluid.gas.density.row(zone)[0] * mesh.volume.row(zone).at(0).abs();
    let moved = gather(state, places, |zone, place| {
        [0, 1].map(|axis| {
            let [low, high] = [zone, zone.above(axis)]
                .map(|face| mass_fluxes[axis].row(face)[0] * mesh.along[axis].breadth.row(face).at(0));
            let (number, share) = (place[axis].floor(), place[axis].fract());
            let share = share + (low + share * (high - low)) / mass(zone);
            let within = share.clamp(0.0, 1.0);
            let next = if share < 0.0 { zone.below(axis) } else { zone.above(axis) };
            number + within + (share - within) * mass(zone) / mass(next)
        })
    });
    let kept = |[column, row]: [f64; 2]| {
        if column.is_nan() { [-1.0; 2] } else { [column, row.clamp(0.0, rows.next_down())] }
    };
    *places = moved.into_iter().map(kept).collect();
}

/// Collective.
pub(crate) fn sample_tracers(
    tracers: &[Tracer],
    state: &State,
    records: &Records,
    places: &[[f64; 2]],
) -> Vec<[f64; COUNT]> {
    if tracers.is_empty() {
        return Vec::new();
    }
    let places =
        if places.is_empty() { &by_mass(tracers, state, baryons_inside(state, records)) } else { places };
    let (mesh, gas) = (&state.tile.mesh, &state.fluid.gas);
    let neutrinos =
        state.model.radiation.as_ref().filter(|physics| physics.particles == Particles::Neutrinos);
    let spectrum = neutrinos.map(|physics| &physics.channels.spectrum).filter(|spectrum| !spectrum.is_grey());
    let volumes = volumes(state);
    let numbers = volumes.each_ref().map(|it| numbers(it.len()));
    gather(state, places, |zone, place| {
        let [volume, height] = [0, 1].map(|axis| interpolate(&numbers[axis], &volumes[axis], place[axis]));
        let point @ [radius, angle] = [cbrt(volume), acos(-height)];
        let [density, temperature] = [&gas.density, &gas.temperature]
            .map(|field| exp(at(mesh, zone, point, |it| ln(max(field.row(it)[0], 1e-290)))));
        // The radiation's ghost zones are not kept between solves, so it is that of the zone itself.
        let seen: [[f64; 2]; 3] = from_fn(|species| {
            let Some(spectrum) = spectrum.filter(|it| species < it.species().len()) else { return [0.0; 2] };
            let groups =
                state.fluid.radiation.at(zone)[species * spectrum.groups()..].iter().zip(spectrum.energies());
            let [energy, number] =
                groups.fold([0.0; 2], |sum, (held, each)| [sum[0] + held, sum[1] + held / each]);
            [4.0 * PI * square(mesh.centres[0][zone.i]) * LIGHT_SPEED * energy, energy / (number + 1e-290)]
        });
        let own = [radius, angle, density, temperature, at(mesh, zone, point, |it| gas.ye.row(it)[0])];
        from_fn(|column| own.get(column).copied().unwrap_or_else(|| seen[(column - 5) % 3][(column - 5) / 3]))
    })
}
