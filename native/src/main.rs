//! The `nurad` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    nurad::main(std::env::args_os()).into()
}
