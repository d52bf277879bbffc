//! Feeds libFuzzer's inputs to the parser that `NURAD_FUZZ` names. Any error is a right answer; a panic, a hang or
//! runaway memory is a find. Files are written in the working folder.
#![no_main]

mod edits;
mod files;
mod texts;

use std::sync::LazyLock;

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("NURAD_FUZZ").as_deref() {
    Ok("formulas") => texts::formula,
    Ok("links") => texts::link,
    Ok("stars") => texts::star,
    Ok("tables") => {
        files::export_tables();
        files::table
    }
    Ok("snapshots") => {
        files::run_stars();
        files::snapshot
    }
    _ => panic!("NURAD_FUZZ must be formulas, links, stars, tables or snapshots"),
});

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&TARGET); }, |input: &[u8]| TARGET(input));
