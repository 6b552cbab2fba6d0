//! `tdtsp evaluate`.

use std::path::PathBuf;

use super::files::Files;
use super::input::{Input, list_or_file};
use super::{Exit, print, text, warn};
use crate::{Reader, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The order: indices or names between commas, or a file with such a list, a TSPLIB tour, a JSON result or a
    /// solver's solution of an exported model
    #[arg(long, value_name = "LIST|FILE")]
    tour: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit> {
    let instance = arguments.input.read(Reader::new())?;
    let files = arguments.files.check(&instance, &[arguments.input.files(), vec![&arguments.tour]].concat())?;
    let outcome = instance.evaluate(&instance.read_tour(list_or_file(&arguments.tour, "--tour"))?);
    warn(&outcome.as_ref().map_or_else(|_| instance.warnings().to_vec(), |schedule| schedule.warnings()));
    print(|out| match (&outcome, arguments.json) {
        (Ok(schedule), true) => writeln!(out, "{}", schedule.to_json()),
        (Ok(schedule), false) => text::schedule(out, schedule),
        (Err(violation), true) => writeln!(out, "{}", violation.to_json()),
        (Err(violation), false) => writeln!(out, "infeasible: {violation}"),
    })?;
    match &outcome {
        Ok(schedule) => files.save(true, |path, output| schedule.save(path, output))?,
        Err(_) => files.skip(),
    }
    Ok(if outcome.is_ok() { Exit::Done } else { Exit::Infeasible })
}
