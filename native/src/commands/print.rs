//! The commands that only print.

use crate::cli::{Cli, ProblemArguments};
use crate::failure::{Failure, Result};
use crate::source::Source;
use crate::terminal::{complain, say, table};
use clap::CommandFactory;
use nurad_core::problem::{self, Problem, link};
use std::io::{ErrorKind, Write};

/// Prints what the user may be sending to a file, where a failed write matters.
fn emit(text: &[u8]) -> Result<()> {
    let mut out = std::io::stdout();
    match out.write_all(text.trim_ascii_end()).and_then(|()| out.write_all(b"\n")) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::failed(format!("cannot print: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn list(only_names: bool) -> Result<()> {
    if only_names {
        nurad_problems::all().iter().for_each(|built_in| say!("{}", built_in.name));
        return Ok(());
    }
    let width = nurad_problems::all().iter().map(|built_in| built_in.name.len()).max().unwrap_or(0);
    let mut categories: Vec<(String, Vec<Vec<String>>)> = Vec::new();
    for built_in in nurad_problems::all() {
        let Problem { category, title, .. } = Source::find(built_in.name, &[])?.parse()?;
        let row = vec![format!("  {:width$}", built_in.name), title];
        match categories.iter_mut().find(|known| known.0 == category) {
            Some((_, rows)) => rows.push(row),
            None => categories.push((category, vec![row])),
        }
    }
    for (category, rows) in categories {
        say!("{category}");
        table(&rows);
        say!();
    }
    say!("Run one with `nurad run NAME`, or copy it with `nurad show NAME > mine.toml`.");
    Ok(())
}

pub fn show(problem: &ProblemArguments, full: bool) -> Result<()> {
    let source = Source::find(&problem.name, &problem.settings)?;
    emit(if full { source.parse()?.to_toml() } else { source.edited()? }.as_bytes())
}

pub fn url(problem: &ProblemArguments, base: Option<&str>) -> Result<()> {
    let text = Source::find(&problem.name, &problem.settings)?.edited()?;
    let base = base.filter(|base| !base.is_empty()).unwrap_or_else(|| {
        let advice = "To share it, set NURAD_URL_BASE, or --base, to where the page is hosted.";
        complain("note", &format!("this link opens only on this machine, while `make web` runs. {advice}"));
        "http://localhost:8080/"
    });
    emit(format!("{}#{}", base.trim_end_matches('#'), link::encode(&text)).as_bytes())
}

pub fn schema() -> Result<()> {
    emit(problem::json_schema().as_bytes())
}

pub fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "nurad", &mut script);
    emit(&script)
}
