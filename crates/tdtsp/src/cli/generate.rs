//! `tdtsp generate`.

use std::path::PathBuf;

use super::{Exit, deliver, one_of};
use crate::{Family, Generator, Result};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A delivery round in a city, or one of the families of Müller's thesis
    #[arg(value_parser = one_of(Family::ALL, Family::name))]
    family: Family,
    /// The number of stops besides the depot
    #[arg(long, short = 'n', value_name = "N", default_value_t = 20, alias = "stops")]
    size: usize,
    /// The same seed gives the same instance
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// city: give most stops a time window
    #[arg(long)]
    windows: bool,
    /// city: minimise a price per kilometre plus a rush-hour toll
    #[arg(long)]
    toll: bool,
    /// The thesis's families: the side of the square [default: 100]
    #[arg(long, value_name = "R")]
    side: Option<u32>,
    /// Where to save it [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit> {
    let generator = Generator::new(arguments.family, arguments.size).seed(arguments.seed);
    let generator = arguments.side.into_iter().fold(generator, Generator::side);
    deliver(&generator.windows(arguments.windows).toll(arguments.toll).generate()?, arguments.output.as_deref())
}
