//! The arguments that say what the instance is. Every subcommand that reads one shares them.

use std::path::{Path, PathBuf};

use super::one_of;
use crate::{Instance, Objective, Reader, Result, Source};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Input {
    /// The instance: tdtsp/1, TSPLIB, TSPTW text or speed-model JSON; - is standard input
    file: PathBuf,
    /// What to minimise [default: as the file says]
    #[arg(long, value_name = "NAME", value_parser = one_of(Objective::ALL, Objective::name))]
    objective: Option<Objective>,
    /// The decimal places that times and costs are worked to
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(0..=9))]
    decimals: Option<u32>,
    /// Drop every time window
    #[arg(long)]
    ignore_windows: bool,
}

impl Input {
    /// The files that are read.
    pub(super) fn files(&self) -> Vec<&Path> {
        vec![&self.file]
    }

    /// Reads the instance under the limits of `reader`.
    pub(super) fn read(&self, mut reader: Reader) -> Result<Instance> {
        if let Some(objective) = self.objective {
            reader = reader.objective(objective);
        }
        if let Some(decimals) = self.decimals {
            reader = reader.decimals(decimals);
        }
        reader.ignore_windows(self.ignore_windows).read(source(&self.file))
    }
}

/// The value of `flag`, which is a list of stops or names a file.
pub(super) fn list_or_file(value: &Path, flag: &str) -> Source {
    match value.to_str() {
        Some(list) if list.contains([',', ';', ' ', '\n']) && !value.exists() => Source::bytes(list).named(flag),
        _ => source(value),
    }
}

/// A file, or standard input for `-`.
pub(super) fn source(path: &Path) -> Source {
    if path == Path::new("-") { Source::stream(std::io::stdin()).named("standard input") } else { Source::file(path) }
}
