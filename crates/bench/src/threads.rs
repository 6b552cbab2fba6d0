//! `tdtsp-bench threads`: the time to a proof on one thread, and then on several.

use anyhow::{Result, ensure};

use crate::solve::{Limits, Timed, mean_ratio};
use crate::suite::{Selection, label_width};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    limits: Limits,
    /// The mean takes the instances on which one thread needs more seconds than this
    #[arg(long, value_name = "SECONDS", default_value_t = 5.0)]
    over: f64,
}

/// Whether all answers agree, with each other and with the known values.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (limits, cases) = (&arguments.limits, arguments.selection.cases()?);
    let (threads, width) = (limits.threads(), label_width(&cases));
    ensure!(threads > 1, "there is only one thread to compare with one; give --threads");
    let headings = [Timed::headings("1 thread"), Timed::headings(&format!("{threads} threads"))];
    println!("{:width$}  {}  {:>7}", "instance", headings.join("  "), "ratio");
    let (mut ratios, mut passed) = (Vec::new(), true);
    for case in &cases {
        let one = limits.solve(&case.path, &case.flags, 1)?;
        let many = limits.solve(&case.path, &case.flags, threads)?;
        let answers = [&one.answer, &many.answer];
        let ratio = answers.iter().all(|answer| answer.is_proved()).then(|| one.seconds / many.seconds);
        let shown = ratio.map_or("-".into(), |ratio| format!("{ratio:.2}"));
        println!("{:width$}  {}  {}  {shown:>7}", case.label(), one.cells(), many.cells());
        let against_known = answers.iter().find_map(|answer| answer.contradiction(case.known));
        if let Some(fault) = against_known.or(one.answer.disagreement(&many.answer)) {
            println!("WRONG: {}: {fault}", case.label());
            passed = false;
        }
        passed &= answers.iter().all(|answer| answer.status != "error");
        ratios.extend(ratio.filter(|_| one.seconds > arguments.over));
    }
    println!("speed-up where both prove and one thread takes over {} s: {}", arguments.over, mean_ratio(&ratios));
    Ok(passed)
}
