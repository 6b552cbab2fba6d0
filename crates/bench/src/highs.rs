//! `tdtsp-bench highs`: HiGHS on the exported models, as a peer.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Deserialize;

use crate::child::{self, Finished};
use crate::suite::{Case, Selection};
use crate::verdict::Answer;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// A Python that has the package highspy
    #[arg(long, value_name = "FILE", default_value = "python3")]
    python: PathBuf,
    /// The formulations, between commas
    #[arg(long, value_delimiter = ',', default_value = "hvpq,time-expanded")]
    formulations: Vec<String>,
    /// Solve the linear relaxations
    #[arg(long)]
    relax: bool,
    /// Seconds per run
    #[arg(long, default_value_t = 60)]
    time_limit: u32,
    /// The tdtsp binary [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// More flags for `tdtsp export`, after --
    #[arg(last = true)]
    extra: Vec<String>,
}

#[derive(Deserialize)]
struct Solved {
    #[serde(flatten)]
    answer: Answer,
    rows: u64,
    columns: u64,
    nonzeros: u64,
}

/// Prints a Markdown table. Returns whether every answer agrees with its tour and with the known values.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (binary, mut passed) = (child::tdtsp(arguments.binary.as_ref())?, true);
    println!(
        "| Instance | Solver | Rows | Columns | Nonzeros | Status | Value | Bound | CPU s | MB |\n|{}",
        "---|".repeat(10)
    );
    for case in arguments.selection.cases()? {
        let limit = format!("--time-limit={}", arguments.time_limit);
        let own = measure(tdtsp(&binary, "solve", &case).args(["--json", "--threads=1", &limit]), arguments)?;
        let answer: Answer = serde_json::from_str(&own.stdout).with_context(|| own.stderr.clone())?;
        println!("| {} | tdtsp | | | | {} |", case.label(), cells(&answer, &own));
        for formulation in &arguments.formulations {
            let (text, agrees) = peer(&binary, &case, formulation, arguments)?;
            println!("| {} | HiGHS, `{formulation}` | {text} |", case.label());
            passed &= agrees;
        }
    }
    Ok(passed)
}

fn peer(binary: &Path, case: &Case, formulation: &str, arguments: &Arguments) -> Result<(String, bool)> {
    let folder = tempfile::tempdir()?;
    let (model, solution) = (folder.path().join("model.mps"), folder.path().join("model.sol"));
    let mut export = tdtsp(binary, "export", case);
    export.args(["--formulation", formulation, "--output"]).arg(&model).args(&arguments.extra);
    let exported = export.args(arguments.relax.then_some("--relax")).output()?;
    if !exported.status.success() {
        let cause = String::from_utf8_lossy(&exported.stderr).trim().replace('\n', " ");
        return Ok((format!("| | | {cause} | | | |"), exported.status.code() == Some(2)));
    }
    let mut highs = Command::new(&arguments.python);
    highs.args(["-c", include_str!("highs.py")]).args([&model, &solution]).arg(arguments.time_limit.to_string());
    let finished = measure(&mut highs, arguments)?;
    if finished.exit_code.is_none() {
        return Ok((
            format!("| | | {} |", cells(&Answer { status: "killed".into(), ..Answer::default() }, &finished)),
            true,
        ));
    }
    let Solved { mut answer, rows, columns, nonzeros } =
        serde_json::from_str(&finished.stdout).with_context(|| finished.stderr.clone())?;
    let rounded = |number: f64| (number * 1e4).round() / 1e4 + 0.0;
    (answer.value, answer.lower_bound) = (answer.value.map(rounded), answer.lower_bound.map(rounded));
    let mut fault = None;
    if arguments.relax {
        let status = if answer.status == "optimal" { "relaxed".into() } else { answer.status };
        answer = Answer { status, value: None, ..answer };
    } else if let Some(claimed) = answer.value {
        let driven = tdtsp(binary, "evaluate", case).args(["--json", "--tour"]).arg(&solution).output()?;
        let driven = serde_json::from_slice::<Answer>(&driven.stdout).ok().and_then(|answer| answer.value);
        fault = driven.is_none_or(|driven| driven > claimed + 1e-3).then_some("the tour does not have that value");
    }
    let fault = fault.or(answer.contradiction(case.known));
    answer.status += &fault.map(|fault| format!(", WRONG: {fault}")).unwrap_or_default();
    Ok((format!("{rows} | {columns} | {nonzeros} | {}", cells(&answer, &finished)), fault.is_none()))
}

fn tdtsp(binary: &Path, subcommand: &str, case: &Case) -> Command {
    let mut command = Command::new(binary);
    command.arg(subcommand).arg(&case.path).args(&case.flags);
    command
}

fn measure(command: &mut Command, arguments: &Arguments) -> Result<Finished> {
    child::measure(command, Duration::from_secs(u64::from(arguments.time_limit) + 30))
}

fn cells(answer: &Answer, finished: &Finished) -> String {
    let [value, bound] =
        [answer.value, answer.lower_bound].map(|number| number.map(|number| number.to_string()).unwrap_or_default());
    format!("{} | {value} | {bound} | {:.2} | {:.0}", answer.status, finished.cpu_seconds, finished.peak_megabytes)
}
