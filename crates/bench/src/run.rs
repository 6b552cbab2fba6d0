//! `tdtsp-bench run`: solve every instance, and check each answer.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use serde::Serialize;

use crate::child::{self, Finished};
use crate::suite::{Case, Known, Selection, label_width};
use crate::verdict::Answer;

/// How long after its time limit a run must have ended.
const GRACE_SECONDS: f64 = 1.0;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Seconds per run
    #[arg(long, default_value_t = 10.0)]
    time_limit: f64,
    /// Threads per run [default: all cores]
    #[arg(long)]
    threads: Option<usize>,
    /// The memory limit per run
    #[arg(long, default_value = "4GB")]
    memory_limit: String,
    /// The method
    #[arg(long, default_value = "auto")]
    method: String,
    /// The seeds, between commas; each instance is run with each
    #[arg(long, value_delimiter = ',', default_value = "0")]
    seeds: Vec<u64>,
    /// Fail where there is no proof
    #[arg(long)]
    require_proof: bool,
    /// Print only the failures and the summary
    #[arg(long)]
    quiet: bool,
    /// Also save the rows here, each as soon as it is known
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Add the proved tours of instances that have no published value to this CSV file
    #[arg(long, value_name = "FILE")]
    tours: Option<PathBuf>,
    /// The tdtsp binary [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// More flags for `tdtsp solve`, after --
    #[arg(last = true)]
    extra: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    file: String,
    flags: String,
    seed: u64,
    status: String,
    value: Option<f64>,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    known: Option<f64>,
    seconds: f64,
    cpu_seconds: f64,
    peak_mb: f64,
    failure: Option<String>,
}

/// Whether every check passed.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (binary, cases) = (child::tdtsp(arguments.binary.as_ref())?, arguments.selection.cases()?);
    let mut csv = arguments.csv.as_ref().map(csv::Writer::from_path).transpose()?;
    let width = label_width(&cases);
    print_line(width, ["instance", "seed", "status", "value", "gap", "time s", "cpu s", "MB", ""].map(String::from));
    let (mut runs, mut proved, mut failed, mut seconds, mut peak) = (0, 0, 0, 0.0, 0.0_f64);
    let mut excesses = Vec::new();
    for case in &cases {
        let mut above = Vec::new();
        for &seed in &arguments.seeds {
            let finished = solve(&binary, case, seed, arguments)?;
            let answer = serde_json::from_str(&finished.stdout);
            let answer = answer.unwrap_or_else(|_| Answer { status: "error".into(), ..Answer::default() });
            let row = row(case, seed, &answer, &finished, arguments);
            if !arguments.quiet || row.failure.is_some() {
                print_line(width, cells(case, &row, &answer));
            }
            if let Some(csv) = &mut csv {
                csv.serialize(&row)?;
                csv.flush()?;
            }
            if let Some(path) = &arguments.tours
                && !case.is_published
                && answer.contradiction(case.known).is_none()
            {
                crate::tours::record(path, case, &arguments.extra, &answer)?;
            }
            above.extend(answer.percent_above(case.known));
            runs += 1;
            proved += usize::from(answer.is_proved());
            failed += usize::from(row.failure.is_some());
            seconds += row.seconds;
            peak = peak.max(row.peak_mb);
        }
        excesses.extend(mean(&above));
    }
    if let Some(mean) = mean(&excesses) {
        let worst = excesses.iter().copied().fold(f64::MIN, f64::max);
        let met = excesses.iter().filter(|&&excess| excess <= 0.0).count();
        println!(
            "on the known values: {mean:+.3}% in the mean, {worst:+.3}% at worst; {met} of {} met",
            excesses.len()
        );
    }
    println!("{runs} runs, {proved} proved, {failed} failed; {seconds:.1} s in all, at most {peak:.0} MB");
    Ok(failed == 0)
}

fn mean(numbers: &[f64]) -> Option<f64> {
    (!numbers.is_empty()).then(|| numbers.iter().sum::<f64>() / numbers.len() as f64)
}

fn solve(binary: &Path, case: &Case, seed: u64, arguments: &Arguments) -> Result<Finished> {
    let mut command = Command::new(binary);
    command.arg("solve").arg(&case.path).arg("--json").args(&case.flags).args(&arguments.extra);
    command.args(["--method", &arguments.method, "--memory-limit", &arguments.memory_limit]);
    command.args([format!("--time-limit={}", arguments.time_limit), format!("--seed={seed}")]);
    command.args(arguments.threads.map(|threads| format!("--threads={threads}")));
    child::measure(&mut command, Duration::try_from_secs_f64(arguments.time_limit + 30.0).unwrap_or(Duration::MAX))
}

fn row(case: &Case, seed: u64, answer: &Answer, finished: &Finished, arguments: &Arguments) -> Row {
    let rounded = |number: f64| (number * 1000.0).round() / 1000.0;
    Row {
        file: case.name.clone(),
        flags: case.flags.join(" "),
        seed,
        status: answer.status.clone(),
        value: answer.value,
        lower_bound: answer.lower_bound,
        gap: answer.gap,
        known: if let Known::Value { value, .. } = case.known { Some(value) } else { None },
        seconds: rounded(finished.wall_seconds),
        cpu_seconds: rounded(finished.cpu_seconds),
        peak_mb: rounded(finished.peak_megabytes),
        failure: failure(case, answer, finished, arguments),
    }
}

fn failure(case: &Case, answer: &Answer, finished: &Finished, arguments: &Arguments) -> Option<String> {
    let exit_code = match answer.status.as_str() {
        "optimal" | "feasible" => Some(0),
        "infeasible" => Some(3),
        "unknown" => Some(4),
        _ => None,
    };
    if exit_code.is_none() || exit_code != finished.exit_code {
        let ending = finished.exit_code.map_or("killed".into(), |code| format!("exit {code}"));
        Some(format!("ERROR: {ending}: {}", finished.stderr.trim().replace('\n', " ")))
    } else if let Some(contradiction) = answer.contradiction(case.known) {
        Some(format!("WRONG: {contradiction}"))
    } else if finished.wall_seconds > arguments.time_limit + GRACE_SECONDS {
        Some("LATE".into())
    } else if answer.status == "unknown" && matches!(case.known, Known::Value { .. }) {
        Some("NO TOUR".into())
    } else {
        (arguments.require_proof && !answer.is_proved()).then(|| "NO PROOF".into())
    }
}

fn cells(case: &Case, row: &Row, answer: &Answer) -> [String; 9] {
    [
        case.label(),
        row.seed.to_string(),
        row.status.clone(),
        row.value.map_or("-".into(), |value| value.to_string()),
        row.gap.map_or("-".into(), |gap| format!("{:.2}%", 100.0 * gap)),
        format!("{:.2}", row.seconds),
        format!("{:.2}", row.cpu_seconds),
        format!("{:.0}", row.peak_mb),
        format!("{} {}", row.failure.as_deref().unwrap_or_default(), answer.remark(case.known)).trim().into(),
    ]
}

fn print_line(width: usize, [label, seed, status, value, gap, wall, cpu, peak, note]: [String; 9]) {
    let line =
        format!("{label:width$} {seed:>4}  {status:10} {value:>12} {gap:>7} {wall:>7} {cpu:>7} {peak:>5}  {note}");
    println!("{}", line.trim_end());
}
