//! `tdtsp-bench exact-peers`: the time to a proof, for another exact solver and for `auto` with all threads and with one.

mod cabs;
mod cabs_rules;
mod circuits;
mod fontaine;
mod rows;
mod soulignac;

use std::io::{BufWriter, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, End, Instance, Plan, Time, drive};

pub use rows::Row;

use crate::child::{self, Finished};
use crate::solve::{Limits, Timed};
use crate::suite::{Selection, label_width};
use crate::verdict::Answer;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    peer: Peer,
    #[command(flatten)]
    limits: Limits,
    /// Also save the rows here, each as soon as it is known
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// More flags for the solver of Fontaine et al., after --
    #[arg(last = true, conflicts_with_all = ["cabs", "soulignac", "highs", "cp_sat"])]
    extra: Vec<String>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Peer {
    /// The tdtsptw binary of Fontaine, Dibangoye and Solnon, for the speed model. Both run at --decimals 0
    #[arg(long, value_name = "FILE")]
    fontaine: Option<PathBuf>,
    /// A Python interpreter that has didppy, for duration or cost without windows, or for due times, optional stops
    /// within a shift, or an order
    #[arg(long, value_name = "PYTHON")]
    cabs: Option<PathBuf>,
    /// The folder of Soulignac's binaries, tsptw63 to tsptw511, for duration on fixed legs with windows
    #[arg(long, value_name = "FOLDER")]
    soulignac: Option<PathBuf>,
    /// A Python interpreter that has highspy, for fixed legs without windows, with or without an order
    #[arg(long, value_name = "PYTHON")]
    highs: Option<PathBuf>,
    /// A Python interpreter that has ortools, for the same instances
    #[arg(long, value_name = "PYTHON")]
    cp_sat: Option<PathBuf>,
}

/// What a peer says.
struct Claim {
    /// A tour, and its value in ticks.
    tour: Option<(Vec<usize>, Cost)>,
    is_proved: bool,
    finished: Finished,
}

/// Whether every run gave an answer, and the two solvers never contradict each other.
pub fn run(arguments: &Arguments) -> Result<bool> {
    let (limits, mut cases) = (&arguments.limits, arguments.selection.cases()?);
    type Solve<'a> = Box<dyn Fn(&Instance) -> Result<Claim> + 'a>;
    let (peer, solve): (&str, Solve<'_>) = match &arguments.peer {
        Peer { fontaine: Some(binary), .. } => {
            cases = cases.iter().map(|case| case.with_decimals(0)).collect();
            ("Fontaine et al.", Box::new(|instance| fontaine::solve(binary, instance, limits, &arguments.extra)))
        }
        Peer { cabs: Some(python), .. } => {
            let model_for = |instance: &Instance| if instance.has_rules() { cabs_rules::solve } else { cabs::solve };
            ("CABS", Box::new(move |instance| model_for(instance)(python, instance, limits)))
        }
        Peer { highs: Some(python), .. } => {
            ("HiGHS", Box::new(|instance| circuits::solve(python, circuits::HIGHS, instance, limits)))
        }
        Peer { cp_sat: Some(python), .. } => {
            ("CP-SAT", Box::new(|instance| circuits::solve(python, circuits::CP_SAT, instance, limits)))
        }
        Peer { soulignac, .. } => {
            let folder = soulignac.as_ref().context("no peer")?;
            ("Soulignac", Box::new(|instance| soulignac::solve(folder, instance, limits)))
        }
    };
    let mut csv = arguments.csv.as_ref().map(csv::Writer::from_path).transpose()?;
    let (mut rows, width) = (Vec::new(), label_width(&cases));
    let [ours, alone, theirs] = ["tdtsp", "one thread", "peer"].map(Timed::headings);
    println!("{:width$}  {ours}  {alone}  {theirs} {:>9}", "instance", "ratio");
    for case in &cases {
        let instance = case.read().with_context(|| case.label())?;
        let (theirs, fault) = verify(&instance, solve(&instance).with_context(|| case.label())?);
        // A peer does not say what the stops that it leaves out would displace.
        let flags = [&case.flags[..], &["--no-explain".into()]].concat();
        let ours = limits.solve(&case.path, &flags, limits.threads())?;
        let alone = limits.solve(&case.path, &flags, 1)?;
        let contradiction =
            |run: &Timed| run.answer.disagreement(&theirs.answer).or(run.answer.contradiction(case.known));
        let contradiction = contradiction(&ours).or(contradiction(&alone)).or(ours.answer.disagreement(&alone.answer));
        let fault = fault.or(contradiction.map(|cause| format!("WRONG: {cause}")));
        let has_failed = [&ours, &alone].iter().any(|run| run.answer.status == "error");
        let fault = fault.or(has_failed.then(|| "ERROR: tdtsp gave no answer".into()));
        let row = Row::new(case.label(), peer, limits.time_limit, [&ours, &alone, &theirs], fault);
        let cells = [&ours, &alone, &theirs].map(Timed::cells).join("  ");
        println!("{:width$}  {cells} {:>9.2}", row.instance, row.ratio());
        row.fault.iter().for_each(|fault| println!("!!! {}: {fault}", row.instance));
        if let Some(csv) = &mut csv {
            csv.serialize(&row)?;
            csv.flush()?;
        }
        rows.push(row);
    }
    print!("\n{}", rows::summary(&rows));
    Ok(rows.iter().all(|row| row.fault.is_none()))
}

/// The claim with the value that tdtsp's evaluator gives its tour, and what is wrong with it.
fn verify(instance: &Instance, Claim { tour, is_proved, finished }: Claim) -> (Timed, Option<String>) {
    let last_words = finished.stderr.trim().lines().last().unwrap_or_default();
    let mut fault =
        finished.exit_code.filter(|&code| code != 0).map(|code| format!("ERROR: the peer's exit {code}: {last_words}"));
    let value = tour.as_ref().and_then(|(order, claimed)| {
        let driven = drive(instance, &Plan::prompt(instance, order.clone())).map(|schedule| schedule.value);
        match &driven {
            Ok(value) if value == claimed => {}
            Ok(value) => fault = Some(format!("WRONG: the peer's tour takes {value} ticks, and it says {claimed}")),
            Err(violation) => fault = Some(format!("WRONG: the peer's tour: {}", violation.describe(instance))),
        }
        driven.ok().map(|value| instance.value_in_units(value).to_f64())
    });
    let status = match (is_proved, value) {
        _ if fault.is_some() => "error",
        (true, Some(_)) => "optimal",
        (true, None) => "infeasible",
        // By a signal: it was out of memory, or far past its time.
        _ if finished.exit_code.is_none() => "killed",
        (false, Some(_)) => "feasible",
        (false, None) => "unknown",
    };
    let answer = Answer { status: status.into(), value, lower_bound: value.filter(|_| is_proved), ..Answer::default() };
    (Timed::new(answer, &finished), fault)
}

/// Runs a Python `script` on a file that holds `input`, and charges it only the seconds that it reports.
fn run_script(python: &Path, script: &str, input: &impl Serialize, limits: &Limits) -> Result<Claim> {
    #[derive(Deserialize)]
    struct Output {
        tour: Option<(Vec<usize>, Cost)>,
        is_proved: bool,
        seconds: f64,
    }
    let file = tempfile::NamedTempFile::new()?;
    let mut out = BufWriter::new(file.as_file());
    serde_json::to_writer(&mut out, input)?;
    out.flush()?;
    let mut command = confined(python, limits);
    command.args(["-c", script]).arg(file.path()).args([limits.time_limit.to_string(), limits.threads().to_string()]);
    let mut finished = child::measure(&mut command, 2 * limits.patience())?;
    if finished.exit_code != Some(0) {
        return Ok(Claim { tour: None, is_proved: false, finished });
    }
    let Output { tour, is_proved, seconds } = serde_json::from_str(&finished.stdout).context("the peer's output")?;
    finished.wall_seconds = seconds;
    Ok(Claim { tour, is_proved, finished })
}

/// A command for a peer, whose address space ends at the memory limit.
fn confined(program: &Path, limits: &Limits) -> Command {
    let bytes = u64::from(limits.memory_gb) << 30;
    let limit = libc::rlimit { rlim_cur: bytes, rlim_max: bytes };
    let mut command = Command::new(program);
    // SAFETY: between fork and exec there is only one system call, with a pointer to a live value.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(libc::RLIMIT_AS, &limit) {
            0 => Ok(()),
            _ => Err(std::io::Error::last_os_error()),
        })
    };
    command
}

/// Whether the tour leaves stop 0 at time 0, waits only for windows, and has no service times.
fn is_plain(instance: &Instance) -> bool {
    let has_no_service = instance.stops.iter().all(|stop| stop.service.as_constant() == Some(0));
    instance.start == 0
        && instance.start_time == (Time::ZERO, Time::ZERO)
        && instance.waiting == tdtsp_model::Waiting::Windows
        && has_no_service
}

/// When the tour ends that always takes the quickest leg, windows apart.
fn greedy_finish(instance: &Instance) -> Option<Time> {
    let End::At(end) = instance.end else { return None };
    let (mut left, mut here, mut now) = (instance.free_stops().collect::<Vec<_>>(), instance.start, Time::ZERO);
    while !left.is_empty() {
        let (travel, next) = left.iter().filter_map(|&to| Some((instance.leg(here, to, now)?.0, to))).min()?;
        left.retain(|&stop| stop != next);
        (here, now) = (next, now + travel);
    }
    Some(now + instance.leg(here, end, now)?.0)
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Legs, Parts};

    use super::*;

    #[test]
    fn a_claim_stands_only_if_its_tour_drives_to_its_value() {
        let instance = Instance::new(Parts::new(2, Legs::Static(vec![0, 3, 4, 0]))).unwrap();
        let status = |order: &[usize], value| {
            let finished = child::measure(&mut Command::new("true"), std::time::Duration::MAX).unwrap();
            verify(&instance, Claim { tour: Some((order.into(), Cost(value))), is_proved: true, finished })
                .0
                .answer
                .status
        };
        assert_eq!([status(&[0, 1, 0], 7), status(&[0, 1, 0], 6), status(&[0, 0], 0)], ["optimal", "error", "error"]);
    }
}
