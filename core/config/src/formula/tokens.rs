//! Splits a formula's text into numbers, names and symbols.

/// Symbols of two characters.
const PAIRS: [&str; 7] = ["**", "<=", ">=", "==", "!=", "&&", "||"];

/// The token at the start of `text`, which does not start with a space. It is empty at the end.
pub(super) fn first_token(text: &str) -> &str {
    let run = |from: usize, belongs: fn(char) -> bool| {
        text[from..].find(|c| !belongs(c)).map_or(text.len(), |length| from + length)
    };
    let length = if is_number(text) {
        let mantissa = run(0, |c| c.is_ascii_digit() || c == '.');
        match text.as_bytes()[mantissa..] {
            [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..]
            | [b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..] => run(mantissa + 2, |c| c.is_ascii_digit()),
            _ => mantissa,
        }
    } else if is_name(text) {
        run(0, |c| c.is_alphanumeric() || c == '_')
    } else if PAIRS.iter().any(|pair| text.starts_with(pair)) {
        2
    } else {
        text.chars().next().map_or(0, char::len_utf8)
    };
    &text[..length]
}

pub(super) fn is_number(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_digit() || c == '.')
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_')
}

/// The names that a formula's text mentions, other than those of the functions that it calls.
pub(crate) fn names_in(text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let token = first_token(rest);
        rest = rest[token.len()..].trim_start();
        if is_name(token) && !rest.starts_with('(') {
            names.push(token);
        }
    }
    names
}
