//! `tdtsp-bench resume`: a proof in one run, and the same in many short ones that share a checkpoint.

use anyhow::{Result, ensure};

use crate::solve::{Limits, Timed, mean_ratio};
use crate::suite::{Case, Selection, label_width};
use crate::verdict::Answer;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    limits: Limits,
    /// How often a proof is stopped, each time after an equal share of the time that it takes in one run
    #[arg(long, value_name = "N", default_value_t = 10)]
    stops: usize,
    /// The seeds, between commas. Each time is the mean over them
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u64>,
}

/// Whether every proof ends, and with the same value.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (limits, cases) = (&arguments.limits, arguments.selection.cases()?);
    let (width, seeds) = (label_width(&cases), arguments.seeds.len() as f64);
    println!("Times are CPU seconds, with reading and saving.");
    println!("{:width$}    whole  resumed  ratio  stops  largest file, MB", "instance");
    let (mut ratios, mut passed) = (Vec::new(), true);
    for case in &cases {
        let (label, mut sums, mut largest) = (case.label(), [0.0; 3], 0);
        for seed in &arguments.seeds {
            let flags = [&case.flags[..], &[format!("--seed={seed}")]].concat();
            let whole = limits.solve(&case.path, &flags, limits.threads())?;
            ensure!(whole.answer.is_proved(), "{label} has no proof within the limits");
            let Resumed { answer, work, stops, megabytes } = stop_and_go(arguments, case, &flags, &whole)?;
            sums.iter_mut().zip([whole.cpu_seconds, work, stops as f64]).for_each(|(sum, figure)| *sum += figure);
            largest = largest.max(megabytes);
            if let Some(fault) = whole.answer.disagreement(&answer).or((!answer.is_proved()).then_some("no proof")) {
                println!("WRONG: {label}: {fault}");
                passed = false;
            }
        }
        let [whole, work, stops] = sums.map(|sum| sum / seeds);
        println!("{label:width$} {whole:8.1} {work:8.1} {:6.2} {stops:6.1} {largest:17}", work / whole);
        ratios.push(work / whole);
    }
    println!("work when resumed over that of one run: {}", mean_ratio(&ratios));
    Ok(passed)
}

/// What the runs that share one checkpoint have come to.
struct Resumed {
    answer: Answer,
    /// In CPU seconds.
    work: f64,
    stops: usize,
    /// Of the largest file.
    megabytes: u64,
}

fn stop_and_go(arguments: &Arguments, case: &Case, flags: &[String], whole: &Timed) -> Result<Resumed> {
    let (limits, folder) = (&arguments.limits, tempfile::tempdir()?);
    let file = folder.path().join("checkpoint");
    let flags = [flags, &[format!("--checkpoint={}", file.display())]].concat();
    let share = whole.seconds / (arguments.stops as f64 + 1.0);
    let (mut work, mut stops, mut megabytes) = (0.0, 0, 0);
    loop {
        let seconds = if stops < arguments.stops { share } else { limits.time_limit.into() };
        let run = limits.solve_for(seconds, &case.path, &flags, limits.threads())?;
        (work, megabytes) = (work + run.cpu_seconds, megabytes.max(file.metadata()?.len() / 1_000_000));
        if run.answer.is_proved() || stops == arguments.stops {
            return Ok(Resumed { answer: run.answer, work, stops, megabytes });
        }
        stops += 1;
    }
}
