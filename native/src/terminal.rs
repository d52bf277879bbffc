//! Printing, and numbers as people read them. Nothing is printed under a [host](crate::host).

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
    use std::io::Write;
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
    let units = [(1e12, "TB"), (1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    let (size, unit) = units.into_iter().find(|&(size, _)| count >= size).unwrap_or((1.0, "bytes"));
    format!("{} {unit}", rounded(count / size, 3))
}

/// A count with its noun: "1 rank", "2 ranks".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Prints rows in columns as wide as their longest entry.
pub fn table(rows: &[Vec<String>]) {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    for row in rows {
        let cells: Vec<_> =
            row.iter().enumerate().map(|(column, cell)| format!("{cell:0$}", width(column))).collect();
        say!("{}", cells.join("  ").trim_end());
    }
}

/// Prints named lines, indented under a title.
pub fn facts(rows: Vec<(&str, String)>) {
    table(&rows.into_iter().map(|(name, value)| vec![format!("  {name}"), value]).collect::<Vec<_>>());
}

/// A path as one word of a shell command.
pub fn quoted(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    let plain = text.chars().all(|letter| letter.is_alphanumeric() || "/._-+,:@".contains(letter));
    if plain { text.into_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
