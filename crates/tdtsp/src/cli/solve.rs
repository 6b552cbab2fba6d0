//! `tdtsp solve`.

use std::path::{Path, PathBuf};

use super::files::{Files, shown};
use super::input::{Input, list_or_file};
use super::limits::{Limits, Running};
use super::{Exit, both, log, one_of, print, progress, tell, text, warn};
use crate::{Error, Method, Output, Result, Solver, Status, Stopped, lagrangian};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// How to solve
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// restricted-dp: how many partial tours to keep at each step [default: 1000]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    /// Begin with this order or these routes, and return none that is worse: a list or a file, as for evaluate --tour
    #[arg(long, value_name = "LIST|FILE")]
    initial_tour: Option<PathBuf>,
    /// Save the proof so far in this file, now and then and at the end, and go on from it if it is there
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Also plan on the matrix of the start time, and say what ignoring the clock would cost
    #[arg(long)]
    compare_static: bool,
    /// Spend no time on what the stops that are left out would displace, or on mends where there is no tour
    #[arg(long)]
    no_explain: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no live progress
    #[arg(long, short)]
    quiet: bool,
    /// Log each round of the proof: its bound, tour, arcs, labels and seconds
    #[arg(long, short)]
    verbose: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    switches: super::lagrangian::Switches,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit> {
    let options = arguments.switches.options(arguments.method)?;
    if arguments.width.is_some() && arguments.method != Method::RestrictedDp {
        let method = arguments.method.name();
        return Err(Error::input(format!("--width does nothing for {method}; add --method restricted-dp")));
    }
    let (running, answer) = (arguments.limits.clone().start(), arguments.json.then_some(arguments.method));
    solve(arguments, options, &running).or_else(|error| running.unanswered(error, answer))
}

fn solve(arguments: Arguments, options: lagrangian::Options, running: &Running) -> Result<Exit> {
    let instance = arguments.input.read(running.reader())?;
    // A saved tour may be improved in place, but a list would be replaced by a schedule, which is no tour to start from.
    let list = arguments
        .initial_tour
        .as_deref()
        .filter(|path| !matches!(Output::of_path(path), Ok(Output::Json | Output::Tour)));
    let files = arguments.files.check(
        &instance,
        &[arguments.input.files(), list.into_iter().chain(arguments.checkpoint.as_deref()).collect()].concat(),
    )?;
    warn(instance.warnings());
    let solver = arguments.checkpoint.iter().fold(running.solver().method(arguments.method), Solver::checkpoint);
    let solver = match arguments.initial_tour.map(|tour| list_or_file(&tour, "--initial-tour")) {
        Some(routes) if instance.model().is_fleet() => solver.initial_plan(running.read_routes(&instance, routes)?),
        Some(tour) => solver.initial_tour(running.read_tour(&instance, tour)?),
        None => solver,
    };
    let solver =
        arguments.width.into_iter().fold(solver, Solver::width).lagrangian(options).explain(!arguments.no_explain);
    if arguments.verbose {
        log::start(&instance);
    }
    let is_quiet = arguments.quiet || arguments.verbose;
    let solution = progress::solve(&solver.compare_static(arguments.compare_static), &instance, is_quiet)?;
    warn(&solution.warnings()[instance.warnings().len()..]);
    let printed = print(|out| {
        if arguments.json {
            return writeln!(out, "{}", solution.to_json());
        }
        text::solution(out, &solution)?;
        solution.lagrangian().map_or(Ok(()), |report| super::lagrangian::report(out, report))
    });
    let save = |path: &Path, output| solution.save(path, output);
    let saved =
        solution.plan().map_or_else(|| files.save(solution.schedule(), save), |it| files.save_plan(Some(it), save));
    both(both(printed, saved), solution.checkpoint_error().cloned().map_or(Ok(()), Err))?;
    if let Some(path) = arguments.checkpoint.filter(|_| solution.stopped() != Stopped::Proof && !arguments.quiet) {
        let more = if solution.stopped() == Stopped::MemoryLimit { " with a higher --memory-limit" } else { "" };
        tell("note", &format!("{} has the work so far; run the same command{more} to go on", shown(&path)));
    }
    Ok(match solution.status() {
        Status::Optimal | Status::Feasible => Exit::Done,
        Status::Infeasible => Exit::Infeasible,
        Status::Unknown => Exit::Unknown,
    })
}
