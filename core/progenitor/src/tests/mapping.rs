use super::*;
use proptest::prelude::*;

#[test]
fn a_grid_far_finer_than_the_star_sees_no_steps() {
    let faces: Vec<f64> = (0..=1800).map(|face| 5e4 * f64::from(face)).collect();
    let errors = [200, 1600].map(|count| {
        let mapped = shells(count).onto(&faces);
        assert!(
            mapped.density.windows(2).all(|pair| pair[1] < pair[0]),
            "the density falls from every zone to the next"
        );
        assert!(difference(&mapped.density[..1], &mapped.density[1..2]) < 1e-5, "it is flat at the centre");
        assert!(difference(&[mapped.velocity[20]], &[20.0 * mapped.velocity[1]]) < 1e-12);
        let exact = |field: usize| -> Vec<f64> {
            faces.windows(2).map(|ends| smooth(0.5 * (ends[0] + ends[1]))[field]).collect()
        };
        let fields = [&mapped.density, &mapped.temperature, &mapped.ye];
        (0..3).map(|field| difference(fields[field], &exact(field))).fold(0.0, f64::max)
    });
    // The first shell is half as thick in the second star, and the error is of at least second order.
    assert!(errors[0] < 3e-3 && errors[1] < errors[0] / 4.0, "{errors:?}");
}

#[test]
fn zones_beyond_the_centre_and_the_surface_are_harmless() {
    let star = shells(30);
    let mapped = star.onto(&[-2e6, -1e6, 0.0, 1e6, 2e6, 2e8, 3e8]);
    assert_eq!((mapped.density[0], mapped.velocity[0]), (mapped.density[3], -mapped.velocity[4]));
    assert!(difference(&[mapped.density[5], mapped.ye[5]], &[star.density[29], star.ye[29]]) < 1e-14);
    assert!(star.onto(&[]).density.is_empty());
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_star_keeps_its_mass_and_electrons_on_any_grid(
        rows in prop::collection::vec([0.0..8.0, -5.0..12.0, 0.1..0.9], 2..20),
        mut cuts in prop::collection::vec(1e-6..1.0, 1..30),
    ) {
        let mut faces = vec![0.0];
        for row in &rows {
            faces.push(faces[faces.len() - 1] + crate::math::pow(10.0, row[0]));
        }
        let density: Vec<f64> = rows.iter().map(|row| crate::math::pow(10.0, row[1])).collect();
        let ye: Vec<f64> = rows.iter().map(|row| row[2]).collect();
        let star = Profile { nuclei: Vec::new(), origin: String::new(), faces, temperature: density.clone(), density, ye, velocity: vec![[0.0; 2]], omissions: Default::default() };
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        let grid: Vec<f64> = cuts.iter().map(|cut| cut * star.outer_radius()).collect();
        let mapped = star.onto(&grid);
        let totals = |faces: &[f64], density: &[f64], ye: &[f64]| {
            let masses = faces.windows(2).zip(density).map(|(ends, density)| density * volume(ends[0], ends[1]));
            [masses.clone().sum(), masses.zip(ye).map(|(mass, ye)| mass * ye).sum()]
        };
        let (found, expected) = (totals(&grid, &mapped.density, &mapped.ye), totals(&star.faces, &star.density, &star.ye));
        prop_assert!(difference(&found, &expected) < 1e-8);
        prop_assert!(mapped.density.iter().chain(&mapped.temperature).all(|value| *value > 0.0));
        prop_assert_eq!(star.onto(&grid[1..]).density, &mapped.density[1..]);
    }
}
