//! The table of errors, printed a case at a time.

use super::Verdict;
use crate::terminal::{printable, say};
use nurad_core::verify::Outcome;

pub const HEADINGS: [&str; 7] = ["case", "check", "error", "bound", "paper", "order (theory)", "result"];

/// An outcome under each heading after the first.
pub fn cells(outcome: &Outcome) -> [String; 6] {
    let number = |value: f64| if value == 0.0 { "0".into() } else { format!("{value:.2e}") };
    let order = outcome.order.zip(outcome.expected_order);
    let result = match outcome.passed() {
        true => "ok",
        false if outcome.error <= outcome.bound => "FAILED: order",
        false => "FAILED",
    };
    [
        printable(&outcome.check),
        number(outcome.error),
        number(outcome.bound),
        outcome.paper.map(number).unwrap_or_default(),
        order.map(|(measured, theory)| format!("{measured:.2} ({theory:.2})")).unwrap_or_default(),
        result.into(),
    ]
}

pub struct Table {
    name_width: usize,
}

impl Table {
    /// Prints the headings.
    pub fn start<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let table = Self {
            name_width: names.chain([HEADINGS[0]]).map(|name| name.chars().count()).max().unwrap_or(0),
        };
        let [name, cells @ ..] = HEADINGS;
        table.row(name, cells.map(String::from), "seconds");
        table
    }

    pub fn add(&self, verdict: &Verdict) {
        let (name, seconds) = (printable(&verdict.trial.case.name), format!("{:7.1}", verdict.seconds));
        match &verdict.outcomes {
            Ok(outcomes) => {
                for (index, outcome) in outcomes.iter().enumerate() {
                    self.row(&name, cells(outcome), if index == 0 { &seconds } else { "" });
                }
            }
            Err(error) => say!("{name:0$}  FAILED: {1}", self.name_width, printable(&error.to_string())),
        }
    }

    fn row(&self, name: &str, [check, error, bound, paper, order, result]: [String; 6], seconds: &str) {
        let width = self.name_width;
        let row = format!(
            "{name:width$}  {check:16}  {error:8}  {bound:8}  {paper:8}  {order:14}  {result:6}  {seconds}"
        );
        say!("{}", row.trim_end());
    }
}
