//! `tdtsp-bench thesis`: the tables and figures of chapter 5 of Müller's thesis, measured again.

pub mod claims;
mod figures;
mod plot;
mod published;
mod runs;
mod tables;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use runs::Runs;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for tables.md, the figures, and every run's figures in runs.jsonl
    #[arg(long, short, value_name = "FOLDER")]
    output: PathBuf,
    /// Instances per size, with seeds from 1
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// Leave out the larger sizes
    #[arg(long, value_name = "N", default_value_t = 26, value_parser = clap::value_parser!(u8).range(8..))]
    max_size: u8,
    /// Nodes of the tree per run. d2, whose nodes are cheap, gets six times as many
    #[arg(long, default_value_t = 5000)]
    node_limit: u32,
    /// Do not repeat the runs that runs.jsonl already holds
    #[arg(long)]
    resume: bool,
    /// The tdtsp binary [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

/// Whether every run agreed with `--method auto`.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let folder = &arguments.output;
    fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let mut runs = Runs::new(arguments)?;
    let mut text = tables::by_size(&mut runs)? + &tables::constructions(&mut runs)? + &tables::variants(&mut runs)?;
    text += &figures::draw(&mut runs, folder)?;
    let (summary, agreed) = runs.comparison();
    text += &summary;
    fs::write(folder.join("tables.md"), &text)?;
    print!("{text}");
    Ok(agreed)
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
