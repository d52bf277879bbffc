//! The problem files that are built into nurad. They are text: `nurad_core` reads and runs them.

/// A built-in problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltIn {
    /// Its file's name, without `.toml`.
    pub name: &'static str,
    /// Its TOML.
    pub text: &'static str,
}

/// Every built-in problem, in order of name.
pub fn all() -> &'static [BuiltIn] {
    include!(concat!(env!("OUT_DIR"), "/list.rs"))
}

/// The problem called `name`, in any letter case.
pub fn find(name: &str) -> Option<&'static BuiltIn> {
    all().iter().find(|problem| problem.name.eq_ignore_ascii_case(name))
}
