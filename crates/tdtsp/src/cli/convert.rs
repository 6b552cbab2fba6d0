//! `tdtsp convert`.

use std::path::PathBuf;

use super::files::check_target;
use super::input::Input;
use super::{Exit, deliver, warn};
use crate::{Reader, Result};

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
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    arguments.output.iter().try_for_each(|output| check_target(output, &arguments.input.files()))?;
    let instance = arguments.input.read(Reader::new())?;
    warn(instance.warnings());
    let instance = if arguments.to_positions { instance.to_positions()? } else { instance };
    deliver(&instance, arguments.output.as_deref())
}
