//! The paper's parallel-integrity tests, at its sizes, with threads for its processes.

use crate::support::Desk;

/// Every dataset of a folder's last snapshot, as bits.
fn contents(desk: &Desk, folder: &str) -> Vec<(String, Vec<u64>)> {
    let file = desk.open(desk.snapshots(folder).last().unwrap());
    let groups = ["grid", "gas", "radiation", "flux"].map(|name| file.group(name)).into_iter().flatten();
    let bits = |dataset: hdf5::Dataset| {
        (dataset.name(), dataset.read_raw::<f64>().unwrap().into_iter().map(f64::to_bits).collect())
    };
    let all: Vec<_> = groups.flat_map(|group| group.datasets().unwrap()).map(bits).collect();
    assert!(all.len() >= 9, "{folder} holds too little");
    all
}

/// Runs `command` on each of `topologies`, and compares each last snapshot with that in `expected`.
#[track_caller]
fn assert_same_file(desk: &Desk, command: &str, topologies: &[&str], expected: &str) {
    let (digest, datasets) = (desk.summary(expected)["digest"].clone(), contents(desk, expected));
    for tiles in topologies {
        assert_eq!(
            desk.digest(&format!("{command} --ranks {tiles} --overwrite"), "tiled"),
            digest,
            "{tiles}"
        );
        assert!(contents(desk, "tiled") == datasets, "the snapshot differs on {tiles}");
    }
}

const SQUARES: [&str; 4] = ["2x2", "4x4", "8x8", "16x16"];

#[test]
fn a_file_read_and_written_on_any_tiles_is_unchanged() {
    let desk = Desk::new();
    let problem = "every-term --set grid.x1.zones=32 --set grid.x2.zones=32 --set time.max_steps=1";
    desk.digest(&format!("nurad run {problem} --threads 1"), "serial");
    assert_same_file(&desk, "nurad resume serial", &SQUARES, "serial");
}

/// The digest is taken from memory, so the file holds what memory did if reading it gives the digest back.
/// The values are known besides: each is its own index.
#[test]
fn a_file_holds_what_the_tiles_had_in_memory() {
    let desk = Desk::new();
    desk.write(
        "arrays.toml",
        r#"
        grid = { x1 = { max = 132, zones = 132 }, x2 = { max = 132, zones = 132 } }
        initial = { density = 1, temperature = 1, radiation = "(floor(x2) * 132 + floor(x1)) * 40 + floor(energy) + (lepton < 0) / 2" }
        radiation = { particles = "neutrinos", distinct_species = true, groups = { min = 0, max = 40, count = 40, spacing = "linear" } }
        opacity.kind = "formula"
        time.max_steps = 0
        "#,
    );
    for tiles in ["1x1", "2x2", "16x16"] {
        let written = desk.digest(&format!("nurad run arrays.toml --ranks {tiles} --overwrite"), "written");
        let species: Vec<_> = contents(&desk, "written")
            .into_iter()
            .filter(|(name, _)| name.starts_with("/radiation"))
            .collect();
        assert_eq!(species.len(), 6);
        for (name, values) in species {
            let mark = if name == "/radiation/anue" { 0.5 } else { 0.0 };
            assert!(
                values.into_iter().eq((0..132 * 132 * 40).map(|index| (f64::from(index) + mark).to_bits())),
                "{name} on {tiles}"
            );
        }
        assert_eq!(
            desk.digest(&format!("nurad resume written --ranks {tiles} --overwrite"), "read"),
            written
        );
    }
}

#[test]
fn a_step_of_neutrino_radiation_hydrodynamics_is_the_same_on_any_tiles() {
    let desk = Desk::new();
    let sizes = "--set grid.x1.zones=256 --set grid.x1.ratio=1.006 --set grid.x2.zones=32 \
        --set radiation.groups.count=20 --set radiation.steady_rays=true";
    desk.digest(
        &format!("nurad run every-term {sizes} --set radiation.distinct_species=true --set time.max_step=1e-8 --set time.max_steps=1"),
        "checkpoint",
    );
    let step = "nurad resume checkpoint --set time.max_steps=2";
    assert_ne!(desk.digest(&format!("{step} --threads 1"), "serial"), desk.summary("checkpoint")["digest"]);
    assert_same_file(&desk, step, &["2x2", "4x4", "16x4", "32x8"], "serial");
}

#[test]
fn the_shock_tube_and_the_spheres_gravity_are_the_same_on_any_tiles() {
    let tube = "sod --set grid.geometry=spherical --set grid.x1.min=0 --set grid.x1.max=4 --set grid.x2.zones=32 \
        --set parameters.along=x1-2 --set hydro.radial_zones=20 --set time.max_steps=10";
    for problem in [tube, "uniform-sphere"] {
        let desk = Desk::new();
        desk.digest(&format!("nurad run {problem} --threads 1"), "serial");
        assert_same_file(&desk, &format!("nurad run {problem}"), &SQUARES, "serial");
    }
}
