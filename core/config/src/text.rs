//! Text as people save and type it: encodings, line ends, Fortran's numbers and misspelt names.

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark, with its lines ending in `\n`. Other bytes become
/// U+FFFD.
pub fn decode(bytes: &[u8]) -> String {
    let (text, ..) = encoding_rs::UTF_8.decode(bytes);
    text.trim_end_matches('\u{1a}').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Reads a finite number as C or Fortran writes it: `1e10`, `1.`, `.5`, `1.0D+10` or `1.0-100`.
pub fn number(word: &str) -> Option<f64> {
    let spelt = match bare_exponent(word) {
        Some(at) => format!("{}e{}", &word[..at], &word[at..]),
        None => word.replace(['d', 'D'], "e"),
    };
    spelt.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Where the exponent of a number like `1.0-100` starts. Fortran drops the letter to fit three digits.
pub(crate) fn bare_exponent(word: &str) -> Option<usize> {
    let at = word.rfind(['+', '-']).filter(|at| at + 4 == word.len())?;
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = word[..at].trim_start_matches(['+', '-']).split_once('.')?;
    (digits(whole) && digits(fraction) && digits(&word[at + 1..])).then_some(at)
}

/// The one of `names` that is most like `word`, if any is like it at all.
pub fn nearest<'a>(word: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).flat_map(char::to_lowercase).collect();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let contained = word.len().min(name.len()) >= 3 && (name.contains(&word) || word.contains(&name));
        strsim::normalized_damerau_levenshtein(&word, &name) + if contained { 0.4 } else { 0.0 }
    };
    let scored = names.into_iter().map(|name| (likeness(name), name)).filter(|(score, _)| *score >= 0.5);
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, name)| name)
}

/// The end of a message about an unknown word: the nearest of `names`, or else all of them.
pub fn suggestion(word: &str, names: &[&str]) -> String {
    match nearest(word, names.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected one of `{}`", names.join("`, `")),
    }
}

/// A user's text, made short and printable enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        short.push('…');
    }
    short
}

/// A number as a person would write it, to five significant digits at most: `0.61`, `250` or `3e15`.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "# Müller\nzones = 4\n";
        for end in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', end);
            let marked = format!("\u{feff}{text}");
            assert_eq!([decode(text.as_bytes()), decode(marked.as_bytes())], [clean; 2]);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(decode(&marked.encode_utf16().flat_map(order).collect::<Vec<_>>()), clean);
            }
        }
    }

    #[test]
    fn fortran_numbers_are_read_and_lookalikes_are_not() {
        let read = ["1.0D+10", "-2.5-100", "1.0+100", "1.", ".5", "1.e-100"].map(number);
        assert_eq!(read, [1e10, -2.5e-100, 1e100, 1.0, 0.5, 1e-100].map(Some));
        assert_eq!(["1-100", "1.0-10", "nan", "inf", "1e999", "1,5", ""].map(number), [None; 7]);
    }
}
