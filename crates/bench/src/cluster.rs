//! `tdtsp-bench cluster`: the work of a split proof, and an estimate of its time on many workers.

use std::time::Instant;

use anyhow::{Result, ensure};
use tdtsp_model::Cost;
use tdtsp_solver::{ClusterParams, Continuation, Method, Outcome, Settings, go_on_for_value};

use crate::simulation::Simulation;
use crate::solve::mean_ratio;
use crate::suite::{Selection, label_width};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The sizes of the clusters, between commas
    #[arg(long, value_delimiter = ',', default_value = "16", value_parser = clap::value_parser!(u16).range(1..))]
    workers: Vec<u16>,
    /// The seeds, between commas. Each figure is the mean over them
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u64>,
    /// How fast the coordinator sends and receives. It does one at a time
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = clap::value_parser!(u32).range(1..))]
    megabytes_per_second: u32,
    /// Gigabytes for each worker, and for the coordinator
    #[arg(long, value_name = "N", default_value_t = 8)]
    memory_gb: usize,
}

fn proved_value(outcome: Outcome<Cost>) -> Result<Option<Cost>> {
    ensure!(outcome.halt.is_none(), "there is no proof: {:?}", outcome.halt);
    Ok(outcome.best)
}

/// Whether every split proof has the value of the whole one.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (cases, seeds) = (arguments.selection.cases()?, &arguments.seeds);
    let settings = |seed: u64| Settings { memory: arguments.memory_gb << 30, seed, ..Settings::default() };
    let (width, bytes_per_second) = (label_width(&cases), f64::from(arguments.megabytes_per_second) * 1e6);
    println!("Times are seconds on one thread. Those from \"root\" on are estimates.");
    println!(
        "{:width$} workers    whole     work  ratio slices       MB     root     time speed-up after root",
        "instance"
    );
    let (mut ratios, mut passed) = (vec![Vec::new(); arguments.workers.len()], true);
    for case in &cases {
        let (instance, began, mut optimum) = (case.read()?, Instant::now(), None);
        for &seed in seeds {
            let outcome = go_on_for_value(&instance, Method::Auto, settings(seed), None, Continuation::default())?;
            optimum = proved_value(outcome)?;
        }
        let whole = began.elapsed().as_secs_f64() / seeds.len() as f64;
        for (&workers, ratios) in arguments.workers.iter().zip(&mut ratios) {
            let mut sums = [0.0; 5];
            for &seed in seeds {
                let simulation = Simulation::new(&instance, settings(seed), bytes_per_second);
                let value = proved_value(simulation.prove(Method::Auto, workers.into(), ClusterParams::default())?)?;
                if value != optimum {
                    println!("WRONG: {}: {value:?} when split, and {optimum:?} whole", case.label());
                    passed = false;
                }
                let run = simulation.timeline();
                let [time, work, root] = [run.now, run.work, run.root.unwrap_or(run.now)].map(|it| it.as_secs_f64());
                let figures = [time, work, root, run.slices as f64, run.bytes as f64 / 1e6];
                sums.iter_mut().zip(figures).for_each(|(sum, figure)| *sum += figure);
            }
            let [time, work, root, slices, megabytes] = sums.map(|sum| sum / seeds.len() as f64);
            let after_root = if time > root { format!("{:.1}", (whole - root) / (time - root)) } else { "-".into() };
            println!(
                "{:width$} {workers:7} {whole:8.1} {work:8.1} {:6.2} {slices:6.0} {megabytes:8.0} {root:8.1} {time:8.1} {:8.1} {after_root:>10}",
                case.label(),
                work / whole,
                whole / time,
            );
            ratios.push(work / whole);
        }
    }
    for (workers, ratios) in arguments.workers.iter().zip(&ratios) {
        println!("work for {workers} workers over that of one thread: {}", mean_ratio(ratios));
    }
    Ok(passed)
}
