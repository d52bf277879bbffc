//! Stars with nuclei, turbulence and fractions, on any tiles and across stops.

use crate::support::Desk;

/// A coarse core that is already falling fast, with a dye in it.
const SMALL: &str = "--set 'grid.x1={ max = 6e8, zones = 60, first_width = 2.5e5 }' --set radiation.flavors=1 \
    --set radiation.groups.count=5 --set initial.star.infall=8 --set 'initial.fractions.dye=x1 < 1e8' \
    --set output.snapshot_every= --set time.after_bounce=0.006";

fn field(desk: &Desk, folder: &str, path: &str) -> Vec<f64> {
    let last = desk.snapshots(folder).pop().unwrap();
    desk.open(&last).dataset(path).unwrap().read_raw().unwrap()
}

#[test]
fn a_supernova_has_one_digest_on_any_tiles_and_across_stops() {
    let desk = Desk::new();
    let plane = "supernova-2d --set grid.x2.zones=6 --set perturbation.after_bounce=0.005";
    for (name, problem, cut) in [("line", "supernova", "7x1"), ("plane", plane, "2x2")] {
        let expected = desk.digest(&format!("nurad run {problem} {SMALL} --threads 1"), name);
        let summary = desk.summary(name);
        assert_eq!(summary["outcome"], "undecided");
        let stop = summary["steps"].as_u64().unwrap() - 9;
        desk.digest(
            &format!("nurad run {problem} {SMALL} --set time.max_steps={stop} --ranks {cut}"),
            &format!("{name}-a"),
        );
        desk.digest(
            &format!("nurad resume {name}-a --set time.max_steps={} --threads 1", stop + 1),
            &format!("{name}-b"),
        );
        let resume = format!("nurad resume {name}-b --set time.max_steps= --ranks 2x1");
        assert_eq!(desk.digest(&resume, &format!("{name}-c")), expected, "{name}");
        assert_eq!(desk.summary(&format!("{name}-c"))["verdict"], summary["verdict"]);
        for kind in ["nse", "si28", "o16", "dye"] {
            assert!(
                field(&desk, name, &format!("gas/fractions/{kind}")).iter().any(|&fraction| fraction > 0.5),
                "{kind}"
            );
        }
    }
    assert!(field(&desk, "line", "gas/turbulent_energy").iter().any(|&energy| energy > 1e14));
    assert!(desk.read("line/series.xdmf").contains("fraction_dye"));

    // Turbulence may stop and start again, and nuclei may not. Its energy becomes heat, which deepens the relativistic
    // potential. That costs the budget about GM/Rc² of it.
    let eddies = desk.last("line", "turbulent_energy");
    desk.digest("nurad resume line --set time.after_bounce=0.00602", "steady");
    let unbroken = desk.summary("steady")["energy_drift"].as_f64().unwrap();
    desk.digest("nurad resume line --set turbulence.mixing_length=0 --set time.after_bounce=0.00601", "calm");
    desk.digest(
        "nurad resume calm --set turbulence.mixing_length=1 --set time.after_bounce=0.00602",
        "stirred",
    );
    assert!((desk.summary("stirred")["energy_drift"].as_f64().unwrap() - unbroken).abs() < eddies / 9.0);
    desk.shell("nurad resume line --set hydro.burning=false --out cold")
        .exits(2)
        .complains(&["hydro.burning"]);
    desk.shell("nurad resume line --set time.after_bounce=0.003 --out past")
        .exits(2)
        .complains(&["`time.after_bounce` is 3 ms", "is at 6 ms"]);
}
