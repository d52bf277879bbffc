//! The table of errors, printed a case at a time.

use super::Judged;
use crate::terminal::{printable, say};
use nurad_verify::{Outcome, Standing};

pub const HEADINGS: [&str; 7] = ["case", "check", "error", "bound", "paper", "order (theory)", "result"];

/// An outcome under each heading after the first.
pub fn cells(outcome: &Outcome) -> [String; 6] {
    let number = |value: f64| if value == 0.0 { "0".into() } else { format!("{value:.2e}") };
    let order = outcome.order.zip(outcome.expected_order);
    let result = match outcome.standing() {
        Standing::Passed => "ok",
        Standing::KnownMiss => "known miss",
        Standing::NoLongerMisses => "FAILED: no longer misses",
        Standing::Worse => "FAILED: worse",
        _ if outcome.order.is_some_and(|order| order < 0.0) => "FAILED: error grows",
        _ if outcome.error <= outcome.bound => "FAILED: order",
        _ => "FAILED",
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

/// Sentences on a check that is marked as a miss: why it is, and what its file should say.
pub fn remarks(outcome: &Outcome) -> Vec<String> {
    let Some(miss) = &outcome.miss else { return Vec::new() };
    let mut remarks = vec![format!("Known miss: {}", printable(&miss.reason))];
    let record = [
        miss.error.map(|error| format!("an error of {error:.2e}")),
        miss.order.map(|order| format!("an order of {order:.2}")),
    ];
    let record = record.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    if outcome.passed() {
        remarks.push("It passes now: remove `miss`, and any `missed_error` and `missed_order`.".into());
    } else if !record.is_empty() {
        remarks.push(format!("On record: {record}."));
    }
    let lacking = outcome.figures_to_record().join("` and `");
    if !lacking.is_empty() {
        remarks.push(format!("To hold it where it is, add `{lacking}` to the check."));
    }
    remarks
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

    pub fn add(&self, result: &Judged) {
        let (name, seconds) = (printable(&result.trial.case.name), format!("{:7.1}", result.seconds));
        match &result.outcomes {
            Ok(outcomes) => {
                for (index, outcome) in outcomes.iter().enumerate() {
                    self.row(&name, cells(outcome), if index == 0 { &seconds } else { "" });
                    remarks(outcome).iter().for_each(|remark| say!("{:1$}    {remark}", "", self.name_width));
                }
            }
            Err(error) => say!("{name:0$}  FAILED: {1}", self.name_width, printable(&error.to_string())),
        }
    }

    fn row(&self, name: &str, [check, error, bound, paper, order, result]: [String; 6], seconds: &str) {
        let width = self.name_width;
        let row = format!(
            "{name:width$}  {check:16}  {error:8}  {bound:8}  {paper:8}  {order:14}  {result:10}  {seconds}"
        );
        say!("{}", row.trim_end());
    }
}
