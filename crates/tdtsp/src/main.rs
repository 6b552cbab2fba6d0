//! The `tdtsp` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    tdtsp::cli::run(std::env::args_os()).into()
}
