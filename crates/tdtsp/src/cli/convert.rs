//! `tdtsp convert`.

use std::path::PathBuf;

use tdtsp_formats::Budget;

use super::files::check_target;
use super::input::Input;
use super::replan::{SoFar, rest_of};
use super::{Exit, deliver, tell, warn};
use crate::{Reader, Result, machine};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Where to save it [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the equivalent instance in which every leg takes 1, and costs go by position
    #[arg(long)]
    to_positions: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    so_far: SoFar,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    let inputs = [arguments.input.files(), arguments.so_far.files()].concat();
    arguments.output.iter().try_for_each(|output| check_target(output, &inputs))?;
    let instance = arguments.input.read(arguments.so_far.configure(Reader::new()))?;
    let budget = Budget { memory: Some(machine::default_memory()), ..Budget::default() };
    let instance = rest_of(instance, &arguments.so_far, &budget)?;
    warn(instance.warnings());
    if instance.notes.routing.as_ref().is_some_and(|routing| !routing.metres.is_empty() && !routing.is_priced) {
        let cause = "some paths differ by the hour, and the file has the distances of the start time; give --per-km \
                     here, and not later, for a price that follows the path";
        tell("warning", cause);
    }
    let instance = if arguments.to_positions { instance.to_positions()? } else { instance };
    deliver(&instance, arguments.output.as_deref())
}
