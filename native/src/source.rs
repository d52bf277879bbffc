//! Finding a problem by its name, file or link, and pointing at the place of a mistake in it.

use crate::failure::{AboutFile, Failure, Result};
use crate::output::folder;
use crate::terminal::{complain, printable};
use nurad_core::problem::{self, MAX_FILE_BYTES, Place, Problem, ProblemError, link};
use nurad_core::{SetupError, text};
use std::io::Read;
use std::path::{Path, PathBuf};

/// Reads a file of at most `limit` bytes.
pub fn read_at_most(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)).reading(path)?;
    if bytes.len() as u64 > limit {
        return Err(format!("it is larger than the limit of {} MiB", limit >> 20)).reading(path);
    }
    Ok(bytes)
}

/// A problem's text, where it came from, and the `--set` changes to it.
pub struct Source {
    /// What messages call it.
    label: String,
    /// A name for its output folder.
    pub stem: String,
    /// The file that it was read from.
    pub file: Option<PathBuf>,
    text: String,
    settings: Vec<String>,
    /// What had to change in a link's text for it to open.
    migrations: Vec<String>,
}

impl Source {
    pub fn new(label: impl Into<String>, text: String, settings: &[String]) -> Self {
        let label = label.into();
        Self {
            stem: label.clone(),
            label,
            file: None,
            text,
            settings: settings.to_vec(),
            migrations: Vec::new(),
        }
    }

    /// Built-in names come before files, so that `sod` means the same in every folder.
    pub fn find(name: &str, settings: &[String]) -> Result<Self> {
        let path = Path::new(name);
        if let Some(built_in) = nurad_problems::find(name) {
            Ok(Self::new(built_in.name, built_in.text.to_string(), settings))
        } else if path.is_dir() || path.extension().is_some_and(|suffix| suffix == "h5") {
            Err(Failure::bad_input(format!(
                "{name} is not a problem file. To continue a run, use `nurad resume`"
            )))
        } else if path.exists() {
            let text = text::decode(&read_at_most(path, 2 * MAX_FILE_BYTES as u64)?);
            let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            Ok(Self { stem, file: Some(path.to_owned()), ..Self::new(name, text, settings) })
        } else if link::is_link(name) {
            let (text, migrations) =
                problem::drop_inactive_keys(&link::decode(name).map_err(Failure::bad_input)?);
            Ok(Self { migrations, ..Self::new("link", text, settings) })
        } else {
            let hint = match text::nearest(name, nurad_problems::all().iter().map(|built_in| built_in.name)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => "`nurad list` shows the built-in ones".to_string(),
            };
            Err(Failure::bad_input(format!(
                "`{}` is neither a file nor a built-in problem; {hint}",
                printable(name)
            )))
        }
    }

    pub fn parse(&self) -> Result<Problem> {
        Problem::parse(&self.text, &self.settings).map_err(|error| self.explain(&error))
    }

    /// Says what had to change for this source's `problem` to open, if an earlier version stored it.
    pub fn tell_migrations(&self, problem: &Problem) {
        self.migrations.iter().chain(problem.migrations()).for_each(|line| complain("note", line));
    }

    /// The text with the changes made in it, and its comments kept.
    pub fn edited(&self) -> Result<String> {
        self.parse()?;
        problem::edit(&self.text, &self.settings).map_err(|error| self.explain(&error))
    }

    /// Whether `--set` gives this key, or a table that holds it.
    pub fn is_set(&self, key: &str) -> bool {
        let keys =
            self.settings.iter().filter_map(|setting| Some(setting.split_once('=')?.0.trim().to_lowercase()));
        keys.into_iter().any(|set| key == set || key.starts_with(&format!("{set}.")))
    }

    /// The file that `key` names: beside the problem's file if it is written there and exists, and otherwise
    /// from the working folder.
    pub fn locate(&self, key: &str, name: &str) -> PathBuf {
        // A shell does not expand the ~ in KEY=~/FILE.
        if let (Some(rest), Some(home)) = (name.strip_prefix("~/"), std::env::home_dir()) {
            return home.join(rest);
        }
        let beside =
            self.file.as_ref().filter(|_| !self.is_set(key)).map(|file| folder::holding(file).join(name));
        beside.filter(|path| path.exists()).unwrap_or_else(|| name.into())
    }

    /// A fault that was found in a parsed problem, with the place of its key.
    pub fn blame(&self, error: &SetupError) -> Failure {
        let SetupError { key, message, .. } = error;
        let overrides_it = |setting: &String| setting.split('=').next().is_some_and(|set| set.trim() == key);
        if message.contains(key) || self.settings.iter().any(overrides_it) {
            self.at_key(key, message)
        } else {
            self.at_key(key, &format!("in `{key}`: {message}"))
        }
    }

    pub fn at_key(&self, key: &str, message: &str) -> Failure {
        self.parse().map_or_else(|failure| failure, |problem| self.explain(&problem.error_at(key, message)))
    }

    /// The message, and under it the line that it is about.
    pub fn explain(&self, error: &ProblemError) -> Failure {
        let mut message = error.describe(&self.label);
        if let Place::Text { span, line, column } = &error.place
            && let Some(text) = self.text.lines().nth(line - 1).filter(|text| text.len() < 200)
        {
            let faulty = self.text.get(span.clone()).and_then(|text| text.lines().next()).unwrap_or_default();
            let marks = "^".repeat(faulty.chars().count().max(1));
            message += &format!("\n    {}\n    {}{marks}", printable(text), " ".repeat(column - 1));
        }
        Failure::bad_input(message)
    }
}
