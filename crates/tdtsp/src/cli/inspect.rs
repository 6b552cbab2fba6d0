//! `tdtsp inspect`.

use super::input::Input;
use super::{Exit, print, warn};
use crate::{Reader, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Also decide whether it is partitioned, has the continuation property, and is λ-stable
    #[arg(long)]
    theory: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    let instance = arguments.input.read(Reader::new())?;
    warn(instance.warnings());
    let inspection = if arguments.theory { instance.inspect().with_theory() } else { instance.inspect() };
    print(|out| if arguments.json { writeln!(out, "{}", inspection.to_json()) } else { write!(out, "{inspection}") })?;
    Ok(Exit::Done)
}
