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
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    arguments.output.iter().try_for_each(|output| check_target(output, &arguments.input.files()))?;
    let instance = arguments.input.read(Reader::new())?;
    warn(instance.warnings());
    deliver(&instance, arguments.output.as_deref())
}
