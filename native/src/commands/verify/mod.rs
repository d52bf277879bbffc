//! `nurad verify`: runs problems that have an exact solution, a case to a thread, and judges them.

mod report;
mod table;

use crate::cli::VerifyArguments;
use crate::failure::{AboutFile, Failure, Result};
use crate::source::Source;
use crate::terminal::{counted, duration, printable, say, warn};
use crate::{memory, setup};
use nurad_core::{Decomposition, Inputs};
use nurad_verify::{self as verify, Case, Outcome, Standing, VerifyError};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Instant;

/// A case, ready to run.
struct Trial {
    source: Arc<Source>,
    case: Case,
    inputs: Inputs,
}

/// How a case went.
struct Judged<'a> {
    trial: &'a Trial,
    outcomes: Result<Vec<Outcome>, VerifyError>,
    seconds: f64,
}

impl Judged<'_> {
    fn failed(&self) -> bool {
        !(self.outcomes.as_ref())
            .is_ok_and(|outcomes| outcomes.iter().all(|one| one.standing().is_expected()))
    }

    fn known_misses(&self) -> usize {
        self.outcomes.iter().flatten().filter(|outcome| outcome.standing() == Standing::KnownMiss).count()
    }
}

pub fn verify(arguments: &VerifyArguments) -> Result<()> {
    let trials = select(arguments)?;
    if let Some(folder) = &arguments.report {
        std::fs::create_dir_all(folder).writing(folder)?;
    }
    let threads = arguments.threads.map_or_else(crate::parallel::cores, usize::from);
    let start = Instant::now();
    let table = table::Table::start(trials.iter().map(|trial| trial.case.name.as_str()));
    let results = judge_all(&trials, threads, |result| table.add(result));
    if let Some(folder) = &arguments.report {
        say!("\nReport  {}", report::write(folder, &results)?.display());
    }

    let failed: Vec<_> = results.iter().filter(|result| result.failed()).collect();
    if let Some((source, error)) = failed.iter().find_map(|result| match &result.outcomes {
        Err(VerifyError::Problem(error)) => Some((&result.trial.source, error)),
        _ => None,
    }) {
        return Err(source.explain(error));
    }
    let cases = counted(results.len(), "case");
    let misses = match results.iter().map(Judged::known_misses).sum() {
        0 => String::new(),
        1 => ", apart from 1 known miss".into(),
        many => format!(", apart from {many} known misses"),
    };
    if failed.is_empty() {
        say!("\n{cases} passed in {}{misses}.", duration(start.elapsed().as_secs_f64()));
        return Ok(());
    }
    let names: Vec<_> = failed.iter().map(|result| printable(&result.trial.case.name)).collect();
    Err(Failure::failed(format!("{} of {cases} failed{misses}: {}", failed.len(), names.join(", "))))
}

/// The cases that `names` ask for, or all the built-in ones. Bad input is found here, before anything runs.
fn select(VerifyArguments { names, settings, sliders, .. }: &VerifyArguments) -> Result<Vec<Trial>> {
    let trials_of = |source, variant| trials_of(source, variant, *sliders);
    let mut trials = Vec::new();
    for built_in in nurad_problems::all().iter().filter(|_| names.is_empty()) {
        if Source::find(built_in.name, &[])?.parse()?.exact.is_some() {
            trials.extend(trials_of(Source::find(built_in.name, settings)?, None)?);
        }
    }
    for name in names {
        let is_problem = |name: &str| nurad_problems::find(name).is_some() || Path::new(name).is_file();
        trials.extend(match name.rsplit_once('/').filter(|(problem, _)| is_problem(problem)) {
            Some((problem, variant)) if !is_problem(name) => {
                trials_of(Source::find(problem, settings)?, Some(variant))?
            }
            _ => trials_of(Source::find(name, settings)?, None)?,
        });
    }
    Ok(trials)
}

/// A problem and all its variants, or one `variant`. An empty one is the problem as written. With `sliders`, it is the
/// ends of the sliders of the problem, or of that variant.
fn trials_of(source: Source, variant: Option<&str>, sliders: bool) -> Result<Vec<Trial>> {
    let name = printable(&source.stem);
    let mut cases = verify::cases(&name, &source.parse()?).map_err(|error| source.explain(&error))?;
    if cases.is_empty() {
        return Err(Failure::bad_input(format!(
            "`{name}` has no [exact] section, so there is nothing to compare it with"
        )));
    }
    if let Some(variant) = variant {
        let variants: Vec<_> =
            cases.iter().map(|case| case.name[name.len()..].trim_start_matches('/')).collect();
        let Some(found) = variants.iter().position(|known| *known == variant) else {
            let hint = match variants[1..].join("`, `") {
                none if none.is_empty() => "it has none".into(),
                all => format!("it has `{}`", printable(&all)),
            };
            return Err(Failure::bad_input(format!(
                "`{name}` has no variant `{}`; {hint}",
                printable(variant)
            )));
        };
        cases = vec![cases.swap_remove(found)];
    }
    if sliders {
        let ends = verify::slider_cases(&cases[0].name, &cases[0].problem);
        cases = ends.map_err(|error| source.explain(&error))?;
    }
    let source = Arc::new(source);
    let trial = |case: Case| {
        let whole = Decomposition::new(&case.problem, [1, 1]).map_err(|error| source.blame(&error))?;
        memory::require(memory::of_process(whole.memory_bytes(&case.problem), 1))?;
        let (inputs, _) = setup::inputs(&source, &case.problem, None, false)?;
        inputs.equation_of_state.iter().for_each(|eos| warn(eos.warnings()));
        Ok(Trial { source: source.clone(), case, inputs })
    };
    cases.into_iter().map(trial).collect()
}

/// Runs every trial, and shows each result as soon as those before it are in.
fn judge_all(trials: &[Trial], threads: usize, show: impl Fn(&Judged)) -> Vec<Judged<'_>> {
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for sender in vec![sender; threads.min(trials.len())] {
            let next = &next;
            scope.spawn(move || {
                let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for (place, trial) in places.map_while(|place| Some((place, trials.get(place)?))) {
                    let start = Instant::now();
                    let outcomes = verify::run(&trial.case.problem, &trial.inputs);
                    let result = Judged { trial, outcomes, seconds: start.elapsed().as_secs_f64() };
                    sender.send((place, result)).expect("the receiver outlives the threads");
                }
            });
        }
        let (mut results, mut early) = (Vec::new(), BTreeMap::new());
        for (place, result) in receiver {
            early.insert(place, result);
            while let Some(result) = early.remove(&results.len()) {
                show(&result);
                results.push(result);
            }
        }
        results
    })
}
