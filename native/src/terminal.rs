//! Printing, and numbers as people read them. Nothing is printed under a [host](crate::host).

use std::io::Write;

/// Prints a line. A closed pipe or a full log does not end a run, as it would with `println!`.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write;
        if $crate::host::current().is_none() {
            let _ = writeln!(std::io::stdout(), $($argument)*);
        }
    }};
}
pub(crate) use say;

/// Prints a line to standard error in one piece, so that a launcher does not split it.
pub fn complain(kind: &str, message: &str) {
    let message = message.split('\n').map(printable).collect::<Vec<_>>().join("\n");
    match crate::host::current() {
        Some(host) => host.warn(&message),
        None => _ = std::io::stderr().write_all(format!("{kind}: {message}\n").as_bytes()),
    }
}

/// Prints each of a run's warnings.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| complain("warning", warning));
}

/// Users' text without the control characters that would drive a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }).collect()
}

/// A number to `digits` significant figures, with an exponent only where that is shorter.
pub fn rounded(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits - 1);
    let plain = scientific.parse::<f64>().unwrap_or(value);
    if plain == 0.0 || (1e-3..1e5).contains(&plain.abs()) { plain.to_string() } else { format!("{plain:e}") }
}

/// A simulated time.
pub fn simulated(seconds: f64) -> String {
    if (1e-4..1.0).contains(&seconds.abs()) {
        format!("{} ms", rounded(seconds * 1e3, 5))
    } else if (1e5..1e9).contains(&seconds) {
        format!("{} days", rounded(seconds / nurad_core::constants::DAY, 5))
    } else {
        format!("{} s", rounded(seconds, 5))
    }
}

/// A time on the wall clock.
pub fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole {
        0..10 => format!("{} s", rounded(seconds, 2)),
        10..120 => format!("{whole} s"),
        120..3600 => format!("{} min {} s", whole / 60, whole % 60),
        _ => format!("{} h {} min", whole / 3600, whole / 60 % 60),
    }
}

/// An amount of memory.
pub fn bytes(count: f64) -> String {
    indicatif::DecimalBytes(count as u64).to_string()
}

/// A count with its noun: "1 rank", "2 ranks".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Prints rows in columns as wide as their longest entry.
pub fn table(rows: &[Vec<String>]) {
    let mut columns = tabwriter::TabWriter::new(Vec::new()).minwidth(0).padding(2);
    rows.iter().for_each(|row| _ = writeln!(columns, "{}", row.join("\t")));
    String::from_utf8_lossy(&columns.into_inner().unwrap_or_default())
        .lines()
        .for_each(|line| say!("{}", line.trim_end()));
}

/// Prints named lines, indented under a title.
pub fn facts(rows: Vec<(&str, String)>) {
    table(&rows.into_iter().map(|(name, value)| vec![format!("  {name}"), value]).collect::<Vec<_>>());
}

/// A path as one word of a shell command.
pub fn quoted(path: &std::path::Path) -> String {
    shell_escape::unix::escape(path.to_string_lossy()).into_owned()
}
