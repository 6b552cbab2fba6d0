//! `tdtsp-bench resume`: a proof in one run, and the same in many short ones that share a checkpoint.

use anyhow::{Result, ensure};

use crate::solve::{Limits, mean_ratio};
use crate::suite::{Selection, label_width};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    limits: Limits,
    /// How often a proof is stopped, each time after an equal share of the time that it takes in one run
    #[arg(long, value_name = "N", default_value_t = 10)]
    stops: usize,
}

/// Whether every proof ends, and with the same value.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (limits, cases) = (&arguments.limits, arguments.selection.cases()?);
    let (threads, width) = (limits.threads(), label_width(&cases));
    println!("Times are CPU seconds, with reading and saving.");
    println!("{:width$}    whole  resumed  ratio  stops  largest file, MB", "instance");
    let (mut ratios, mut passed) = (Vec::new(), true);
    for case in &cases {
        let whole = limits.solve(&case.path, &case.flags, threads)?;
        ensure!(whole.answer.is_proved(), "{} has no proof within the limits", case.label());
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("checkpoint");
        let flags = [&case.flags[..], &[format!("--checkpoint={}", file.display())]].concat();
        let seconds = whole.seconds / (arguments.stops as f64 + 1.0);
        let (mut work, mut stops, mut largest) = (0.0, 0, 0);
        let answer = loop {
            let seconds = if stops < arguments.stops { seconds } else { limits.time_limit.into() };
            let run = limits.solve_for(seconds, &case.path, &flags, threads)?;
            (work, largest) = (work + run.cpu_seconds, largest.max(file.metadata()?.len() / 1_000_000));
            if run.answer.is_proved() || stops == arguments.stops {
                break run.answer;
            }
            stops += 1;
        };
        let (label, ratio) = (case.label(), work / whole.cpu_seconds);
        println!("{label:width$} {:8.1} {work:8.1} {ratio:6.2} {stops:6} {largest:17}", whole.cpu_seconds);
        ratios.push(ratio);
        if let Some(fault) = whole.answer.disagreement(&answer).or((!answer.is_proved()).then_some("no proof")) {
            println!("WRONG: {label}: {fault}");
            passed = false;
        }
    }
    println!("work when resumed over that of one run: {}", mean_ratio(&ratios));
    Ok(passed)
}
