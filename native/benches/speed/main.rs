//! `make bench`: the cost of a step on the peers' problems and on a star, and how it scales.
//!
//! Arguments choose among the parts `peers`, `star`, `transport`, `cooling`, `light` and `scaling`.

mod machine;
mod runs;

use runs::{Cores, Cost, ONE, Run, file};

/// Enough steps for any of the problems to reach its end.
const ALL: u64 = 1_000_000;
/// A solve of the radiation in every step, so that a step's cost is a solve's.
const ALWAYS: &str = "time.gas_steps=1";

struct Table {
    /// S, in seconds.
    unit: f64,
    bandwidth: f64,
    /// The memory of a run with next to no zones.
    idle_bytes: f64,
}

impl Table {
    fn heading(&self, title: &str) {
        println!("\n{title:<44}      ns       S  target  Newton  Krylov      MB  bandwidth");
    }

    /// The share of the bandwidth is the least that a step can need: its fields, read once and written once.
    fn row(&self, name: &str, cost: Cost, target: Option<u32>) {
        let (time, target) =
            (cost.step / cost.unknowns, target.map_or(String::new(), |target| target.to_string()));
        println!(
            "{name:<44}{:>8.1}{:>8.0}{target:>8}{:>8.2}{:>8.2}{:>8.0}{:>10.0}%",
            1e9 * time,
            time / self.unit,
            cost.newton,
            cost.krylov,
            cost.bytes / 1e6,
            200.0 * (cost.bytes - self.idle_bytes) / cost.step / self.bandwidth,
        );
    }
}

/// One of the peers' problems on a square grid, after some steps.
fn square(name: &str, side: usize, steps: u64) -> Run {
    let settings =
        [format!("grid.x1.zones={side}"), format!("grid.x2.zones={side}"), format!("time.max_steps={steps}")];
    Run::new(file(name), &settings.each_ref().map(String::as_str))
}

/// The machine's speed wanders, so the trials on each number of cores take turns.
fn compare_cores(name: &str, start: &Run, steps: u64, cores: &[Cores]) {
    let possible = cores.iter().filter(|cores| cfg!(feature = "mpi") || matches!(cores, Cores::Threads(_)));
    let mut fastest: Vec<_> =
        [&ONE].into_iter().chain(possible).map(|&cores| (cores, f64::INFINITY)).collect();
    for _ in 0..4 {
        for (cores, step) in &mut fastest {
            *step = step.min(start.measure(steps, 1, *cores).step);
        }
    }
    for (cores, step) in &fastest[1..] {
        let kind = if matches!(cores, Cores::Ranks(_)) { "ranks" } else { "threads" };
        println!("{name}: two {kind} are {:.2} times as fast as one", fastest[0].1 / step);
    }
}

fn peers(table: &Table) {
    table.heading("For each zone and step");
    // Name, zones along a side, steps before and during the timing, and target.
    let cases = [
        ("blast", 256, 0, 300, 65),
        ("blast", 512, 0, 150, 67),
        ("hot-spot", 256, 30, 100, 380),
        ("radiating-shock", 256, 0, ALL, 550),
    ];
    for (name, side, before, steps, target) in cases {
        let cost = square(name, side, before).measure(steps, if steps == ALL { 2 } else { 3 }, ONE);
        table.row(&format!("{name} {side}²"), cost, Some(target));
    }
    for (name, side, before, steps) in
        [("blast", 512, 0, 100), ("hot-spot", 256, 30, 60), ("radiating-shock", 256, 30, 40)]
    {
        compare_cores(name, &square(name, side, before), steps, &[Cores::Threads(2)]);
    }
}

fn star(table: &Table) {
    table.heading("For each zone, group, species and solve");
    let start = Run::new("collapse", &["time.max_steps=0", ALWAYS]);
    let bounce = start.then(ALL, &["time.after_bounce=0"], ONE);
    table.row("collapse, to bounce", bounce.cost_since(&start), Some(200));
    let later = bounce.then(ALL, &["time.after_bounce=0.1"], ONE);
    table.row("collapse, from bounce to 100 ms", later.cost_since(&bounce), Some(200));
    compare_cores("collapse", &later.then(0, &["time.after_bounce=1"], ONE), 1000, &[Cores::Threads(2)]);

    // The 2-D star gets to each time in 1-D, and then has some steps to settle.
    let mut in_1d =
        Run::new("collapse-2d", &["grid.x2.zones=1", "time.max_steps=0", "perturbation.after_bounce="]);
    for (name, until) in [
        ("200 ms of collapse", ["time.end=0.2"; 2]),
        ("20 ms after bounce", ["time.end=1", "time.after_bounce=0.02"]),
    ] {
        in_1d = in_1d.then(ALL, &until, ONE);
        let star = in_1d.then(30, &["grid.x2.zones=32", "time.end=1", "time.after_bounce=1", ALWAYS], ONE);
        table.row(&format!("collapse-2d, at {name}"), star.measure(40, 2, ONE), Some(200));
    }
    let star = in_1d.then(150, &["grid.x2.zones=32", "time.after_bounce=1"], ONE);
    compare_cores("collapse-2d", &star, 200, &[Cores::Threads(2), Cores::Ranks(2)]);
}

/// Whole runs with each method, back to back.
fn transport(_: &Table) {
    for (problem, end) in [("collapse", "time.after_bounce=0.05"), ("collapse-2d", "time.after_bounce=0.01")]
    {
        let [moments, diffusion] = ["two-moment", "diffusion"]
            .map(|method| Run::new(problem, &[end, &format!("radiation.transport={method}")]).totals());
        println!(
            "{problem}: two moments take {:.0} s, which is {:.2} times the time of diffusion, in {:.2} times its memory",
            moments[0],
            moments[0] / diffusion[0],
            moments[1] / diffusion[1]
        );
    }
}

fn cooling(_: &Table) {
    let settings =
        ["time.after_explosion=", "time.after_bounce=10", "time.end=12", "output.snapshot_every=1"];
    let [seconds, bytes] = Run::new("supernova", &settings).totals();
    println!("supernova, to 10 s after bounce: {seconds:.0} s and {:.0} MB", bytes / 1e6);
}

fn light(_: &Table) {
    let [seconds, bytes] = Run::new("light-curve", &[]).totals();
    println!("light-curve, to day 150: {seconds:.1} s and {:.0} MB", bytes / 1e6);
}

fn type_ii(_: &Table) {
    let [seconds, bytes] = Run::new("type-ii", &[]).totals();
    println!("type-ii, to day 150: {seconds:.0} s and {:.0} MB", bytes / 1e6);
}

fn scaling(table: &Table) {
    table.heading("With the number of zones");
    for side in [128, 405, 512] {
        table.row(&format!("hot-spot {side}²"), square("hot-spot", side, 30).measure(30, 2, ONE), None);
    }
    table.heading("With the number of groups");
    for (kernels, switch) in [("without", false), ("with", true)] {
        for groups in [10, 20, 40, 80] {
            let switches = ["electron_scattering", "pairs", "bremsstrahlung"]
                .map(|rate| format!("opacity.{rate}={switch}"));
            let count = format!("radiation.groups.count={groups}");
            let settings: Vec<&str> = switches
                .iter()
                .chain([&count])
                .map(String::as_str)
                .chain(["time.max_steps=300", ALWAYS])
                .collect();
            table.row(
                &format!("collapse, {groups} groups, {kernels} kernels"),
                Run::new("collapse", &settings).measure(500, 2, ONE),
                None,
            );
        }
    }
    let start = std::time::Instant::now();
    Run::new("sod", &["time.max_steps=1"]);
    println!("\nA whole run of one step of sod takes {} ms", start.elapsed().as_millis());
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let idle_bytes = Run::new("sod", &["time.max_steps=0"]).measure(1, 1, ONE).bytes;
    let table = Table { unit: machine::unit(), bandwidth: machine::bandwidth(), idle_bytes };
    println!(
        "S is {:.3} ns, and one core's memory bandwidth {:.1} GB/s",
        1e9 * table.unit,
        table.bandwidth / 1e9
    );
    for (name, part) in [
        ("peers", peers as fn(&Table)),
        ("star", star),
        ("transport", transport),
        ("cooling", cooling),
        ("light", light),
        ("type-ii", type_ii),
        ("scaling", scaling),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            part(&table);
        }
    }
}
