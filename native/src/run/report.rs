//! The end of a run: `summary.json`, the plots and the closing words.

use super::recorder::Recorder;
use super::timing::Costs;
use super::{Ending, Job};
use crate::failure::{Failure, Result, Status};
use crate::output::{ejecta, folder, replace, signal, strain, tracers};
use crate::parallel::Layout;
use crate::plot;
use crate::program::VERSION;
use crate::terminal::{bytes, complain, counted, duration, quoted, rounded, say, simulated, table, warn};
use nurad_core::Summary;
use serde::Serialize;

#[derive(Serialize)]
struct SummaryFile<'a> {
    version: &'a str,
    status: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    physics: &'a Summary,
    #[serde(flatten)]
    costs: &'a Costs,
    tiles: [usize; 2],
    threads: usize,
    vector_bits: u32,
}

/// Adds the way forward to a failure to write.
pub fn interrupted(mut failure: Failure, recorder: &Recorder<'_>) -> Failure {
    if let Some(message) = &mut failure.message {
        *message += &format!(
            ". The snapshots so far are whole; go on with `nurad resume {}`",
            quoted(&recorder.path)
        );
    }
    failure
}

/// Writes the last files and says what happened. The first tile alone calls this.
pub fn close(
    job: &Job,
    recorder: &Recorder<'_>,
    layout: Layout,
    ending: Ending,
    summary: &Summary,
    costs: &Costs,
) -> Result<()> {
    let (status, reason) = match &ending {
        Ending::Finished => ("finished", None),
        Ending::Stopped(reason) => ("stopped", Some(reason.to_string())),
        Ending::Failed(error) => ("failed", Some(error.to_string())),
    };
    let (tiles, threads, vector_bits) = (layout.tiles, layout.threads(), nurad_core::simd::width());
    let file = SummaryFile {
        version: VERSION,
        status,
        reason,
        physics: summary,
        costs,
        tiles,
        threads,
        vector_bits,
    };
    let json = serde_json::to_string_pretty(&file).map_err(Failure::failed)?;
    replace(&recorder.path.join(folder::SUMMARY), json + "\n")?;
    let bounce = summary.bounce.as_ref().map(|bounce| bounce.time);
    signal::write(&recorder.path, &job.setup.model, summary)?;
    strain::write(&recorder.path, bounce)?;
    if let all @ [_, ..] = job.setup.model.tracers() {
        tracers::finish(&recorder.path, all)?;
    }
    if summary.light_curve.is_some() {
        ejecta::write(&recorder.path, &recorder.last_snapshot())?;
    }

    say_costs(costs, layout);
    let reached =
        format!("t = {} after {}", simulated(summary.time), counted(summary.steps as usize, "step"));
    let elapsed = duration(job.watch.started.elapsed().as_secs_f64());
    let warnings = counted(summary.warnings.len(), "warning");
    match &ending {
        Ending::Finished if !summary.warnings.is_empty() => {
            say!("Finished with {warnings} at {reached}, in {elapsed}.")
        }
        Ending::Finished => say!("Finished at {reached}, in {elapsed}."),
        Ending::Stopped(reason) => say!("Stopped by {reason} at {reached}, in {elapsed}."),
        Ending::Failed(_) => say!("Failed at {reached}, in {elapsed}."),
    }
    say_physics(summary);
    say!("Digest  {}", summary.digest);
    say!("Output  {}", recorder.path.display());
    // A job that was told to stop has little time left.
    if job.plots && !matches!(ending, Ending::Stopped(_)) {
        match plot::draw(&recorder.path, None) {
            Ok(plots) => plot::list(&plots),
            Err(failure) => {
                complain("warning", &format!("no plots: {}", failure.message.unwrap_or_default()))
            }
        }
    }
    if !summary.warnings.is_empty() {
        say!();
        warn(&summary.warnings);
        say!("This run HAS WARNINGS: see the {warnings} above, or in {}.", folder::SUMMARY);
    }
    match ending {
        Ending::Finished => Ok(()),
        Ending::Stopped(_) => {
            say!("Go on with `nurad resume {}`", quoted(&recorder.path));
            Err(Failure::silent(Status::Stopped))
        }
        Ending::Failed(error) => Err(Failure::failed(format!(
            "{error}. The last good state is {}",
            recorder.last_snapshot().display()
        ))),
    }
}

fn say_costs(costs: &Costs, layout: Layout) {
    let mut phases: Vec<_> =
        costs.seconds.iter().map(|(name, spent)| (name, spent.as_f64().unwrap_or(0.0))).collect();
    phases.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total: f64 = phases.iter().map(|phase| phase.1).sum();
    let row = |name: &str, seconds: f64| {
        vec![format!("  {name}"), format!("{seconds:9.3} s"), format!("{:5.1}%", 100.0 * seconds / total)]
    };
    let mut rows: Vec<_> = phases.into_iter().map(|(name, seconds)| row(name, seconds)).collect();
    if layout.tile_count() > 1 {
        rows.push(row("(of all this, waiting for other tiles)", costs.waiting_seconds));
    }
    say!("\nWhere the time went:");
    table(&rows);
    if let Some(peak) = costs.peak_memory_bytes {
        let whose = if layout.processes() == [1, 1] { "" } else { " in one rank" };
        say!("  Peak memory{whose}: {}", bytes(peak as f64));
    }
    say!();
}

fn say_physics(summary: &Summary) {
    if let Some(bounce) = &summary.bounce {
        say!(
            "The core bounced at {}, at {} g/cm³ and a lepton fraction of {:.3}.",
            simulated(bounce.time),
            rounded(bounce.central_density, 3),
            bounce.central_lepton_fraction
        );
        let reach = summary.max_shock_radius.unwrap_or(0.0) / 1e5;
        say!("The shock formed at {:.2} solar masses and has reached {reach:.0} km.", bounce.shock_mass);
        if let Some(ratio) = bounce.rotation_ratio.filter(|&ratio| ratio > 0.0) {
            say!("At bounce the energy of rotation was {} of that of gravity.", rounded(ratio, 3));
        }
    }
    if let Some(peak) = summary.peak_nue_luminosity.filter(|&peak| peak > 0.0) {
        say!("The luminosity of electron neutrinos peaked at {} erg/s.", rounded(peak, 3));
    }
    summary.neutrino_energy.inspect(|&energy| say!("Neutrinos have carried off {} erg.", rounded(energy, 3)));
    let [mass, leptons, energy, drift] =
        [summary.mass_error, summary.lepton_error, summary.energy_error, summary.energy_drift]
            .map(|error| rounded(error.abs(), 2));
    say!("Mass balances to {mass}, lepton number to {leptons}, and energy to {energy} ({drift} erg).");
    if let Some(work) = summary.buoyant_work {
        say!(
            "That counts {} erg of buoyant work, which the model of convection takes from nowhere.",
            rounded(work, 2)
        );
    }
    if summary.retries + summary.floors > 0 {
        say!("Steps retried: {}. Zones held at a floor: {}.", summary.retries, summary.floors);
    }
    summary.verdict.iter().for_each(|verdict| say!("\n{verdict}\n"));
}
