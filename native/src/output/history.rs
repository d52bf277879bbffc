//! `history.csv` and `spectra.csv`: one header, then rows of numbers in order of time.

use super::folder::{Folder, HISTORY};
use crate::failure::{AboutFile, Result};
use crate::terminal::complain;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

/// Names and values, with the time first.
pub type Row = [(String, f64)];

/// Columns that an older history may lack, and that count from zero when its run resumes.
const COUNTED_FROM_ZERO: [&str; 2] = ["potential_work", "redshift_energy"];

/// The shortest text that reads back as the same number.
fn exact(value: f64) -> String {
    match value {
        _ if value.is_nan() => "nan".into(),
        _ if value.fract() == 0.0 && value.abs() < 1e15 => format!("{value}"),
        _ => format!("{value:e}"),
    }
}

fn line(values: impl Iterator<Item = f64>) -> String {
    values.map(exact).collect::<Vec<_>>().join(",") + "\n"
}

/// A history as read back.
#[derive(Default)]
pub struct History {
    columns: Vec<String>,
    rows: Vec<Vec<f64>>,
    /// The first line that is no row of numbers, and what is wrong with it.
    fault: Option<String>,
    /// Whether the last line has no end.
    is_unfinished: bool,
}

impl History {
    /// Reads a folder's history, less a last row that a kill cut short. A missing file has no rows.
    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_file(folder.join(HISTORY))
    }

    fn read_file(path: PathBuf) -> Result<Self> {
        if !path.exists() {
            return Ok(Self::default());
        }
        let text = nurad_core::text::decode(&std::fs::read(&path).reading(&path)?);
        let mut reader =
            csv::ReaderBuilder::new().flexible(true).trim(csv::Trim::All).from_reader(text.as_bytes());
        let columns = reader.headers().reading(&path)?.iter().map(String::from).collect();
        let (mut history, mut records) = (
            Self { columns, is_unfinished: !text.ends_with('\n'), ..Self::default() },
            reader.records().peekable(),
        );
        while let Some(record) = records.next().transpose().reading(&path)? {
            let line = record.position().map_or(0, csv::Position::line);
            match history.numbers(&record) {
                _ if record.iter().all(str::is_empty) => {}
                Ok(row) => history.rows.push(row),
                Err(_) if history.is_unfinished && records.peek().is_none() => {}
                Err(cause) => _ = history.fault.get_or_insert(format!("line {line} {cause}")),
            }
        }
        Ok(history)
    }

    /// An empty cell is NaN, as pandas and spreadsheets save one.
    fn numbers(&self, record: &csv::StringRecord) -> Result<Vec<f64>, String> {
        if record.len() != self.columns.len() {
            return Err(format!("has {} values for {} columns", record.len(), self.columns.len()));
        }
        let number = |cell: &str| match cell {
            "" => Ok(f64::NAN),
            _ => cell
                .parse()
                .map_err(|_| format!("has `{}`, which is no number", nurad_core::text::excerpt(cell))),
        };
        record.iter().map(number).collect()
    }

    /// The same for a file of this `name`, if a resumed run can carry on all of it.
    pub fn read_whole(folder: &Path, name: &str) -> Result<Self> {
        let history = Self::read_file(folder.join(name))?;
        let lacks_times = !history.columns.is_empty() && history.column("time").is_none();
        let fault = lacks_times
            .then(|| "line 1 names no column `time`, between commas".to_owned())
            .or_else(|| history.fault.clone());
        match fault {
            Some(fault) => Err(format!("{fault}. Mend that line, or move the file away to go on without it"))
                .reading(&folder.join(name)),
            None => Ok(history),
        }
    }

    /// That of the columns of luminosity: an observer's, unless some rows have only the gas's.
    pub fn signal_prefix(&self) -> &'static str {
        let rows = |prefix: &str| {
            let column = self.columns.iter().position(|name| name.starts_with(prefix));
            column.map_or(0, |index| self.rows.iter().filter(|row| !row[index].is_nan()).count())
        };
        if rows("observed_luminosity_") >= rows("luminosity_") { "observed_" } else { "" }
    }

    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(|row| row[index]).collect())
    }

    /// The rows after one time, and up to another.
    pub fn between(&self, start: f64, end: f64) -> Self {
        let rows = self
            .rows
            .iter()
            .zip(self.column("time").unwrap_or_default())
            .filter(|row| start < row.1 && row.1 <= end);
        Self {
            columns: self.columns.clone(),
            rows: rows.map(|row| row.0.clone()).collect(),
            ..Self::default()
        }
    }

    /// What follows `prefix` in the name of each column that has it.
    pub fn suffixes<'a>(&'a self, prefix: &'a str) -> impl Iterator<Item = &'a str> {
        self.columns.iter().filter_map(move |column| column.strip_prefix(prefix))
    }

    /// Its rows in the columns of `row`, with NaN for what was not recorded. Without times there are none.
    fn rows_like(&self, row: &Row) -> Vec<Vec<f64>> {
        let place = |name: &String| self.columns.iter().position(|column| column == name);
        let places: Vec<_> = row.iter().map(|(name, _)| place(name)).collect();
        let carry = |old: &Vec<f64>| {
            let cell = |((name, _), place): (&(String, f64), &Option<usize>)| match place {
                Some(place) => old[*place],
                None if COUNTED_FROM_ZERO.contains(&name.as_str()) => 0.0,
                None => f64::NAN,
            };
            row.iter().zip(&places).map(cell).collect()
        };
        self.rows.iter().filter(|_| places[0].is_some()).map(carry).collect()
    }

    fn has_columns_beyond(&self, row: &Row) -> bool {
        self.columns.iter().any(|column| row.iter().all(|(name, _)| name != column))
    }
}

/// A history being written.
pub struct HistoryFile {
    path: PathBuf,
    file: File,
    last_time: f64,
}

impl HistoryFile {
    /// Starts a folder's file of this `name` at `first`. The rows of that in `parent` that led up to it come before.
    pub fn start(folder: &Folder, name: &str, parent: Option<&Path>, first: &Row) -> Result<Self> {
        let (path, time) = (folder.path.join(name), first[0].1);
        let earlier = parent.map(|parent| History::read_whole(parent, name)).transpose()?.unwrap_or_default();
        let in_place = parent == Some(&folder.path);
        if in_place && earlier.has_columns_beyond(first) {
            let aside = folder.set_aside(name, "earlier")?;
            let loss = "the history had columns that this run does not write";
            complain("warning", &format!("{loss}; it is kept as {}", aside.display()));
        }
        let mut rows = earlier.rows_like(first);
        // Every snapshot has a row, so a history without this one's belongs to another run.
        let is_ours = in_place || rows.iter().any(|row| row[0] == time);
        // A kill may have cut the last number short, so that row is written afresh.
        rows.pop_if(|row| earlier.is_unfinished && row[0] == time);
        rows.retain(|row| is_ours && row[0] <= time);

        let mut text = first.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(",") + "\n";
        text.extend(rows.iter().map(|row| line(row.iter().copied())));
        // Earlier rows may have no other copy, so they reach the disk before the old file goes.
        super::atomically(&path, |partial| {
            let mut file = File::create(partial)?;
            file.write_all(text.as_bytes())?;
            if rows.is_empty() { Ok(()) } else { file.sync_all() }
        })?;
        let file = File::options().append(true).open(&path).writing(&path)?;
        let last_time = rows.last().map_or(f64::NEG_INFINITY, |row| row[0]);
        let mut history = Self { path, file, last_time };
        history.append(first)?;
        Ok(history)
    }

    /// Adds a row, unless its time has one already.
    pub fn append(&mut self, row: &Row) -> Result<()> {
        if row[0].1 <= self.last_time {
            return Ok(());
        }
        self.last_time = row[0].1;
        let length = self.file.metadata().writing(&self.path)?.len();
        let written = self.file.write_all(line(row.iter().map(|(_, value)| *value)).as_bytes());
        if written.is_err() {
            let _ = self.file.set_len(length);
        }
        written.writing(&self.path)
    }
}
