//! `tdtsp solve`.

use std::path::PathBuf;

use super::files::Files;
use super::input::{Input, list_or_file};
use super::limits::Limits;
use super::{Exit, one_of, print, progress, tell, text, warn};
use crate::json::{self, Answer};
use crate::{ErrorKind, Method, Output, Result, Solver, Status};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// How to solve
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Begin with this order, and return none that is worse: a list or a file, as for evaluate --tour
    #[arg(long, value_name = "LIST|FILE")]
    initial_tour: Option<PathBuf>,
    /// Also plan on the matrix of the start time, and say what ignoring the clock would cost
    #[arg(long)]
    compare_static: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no live progress
    #[arg(long, short)]
    quiet: bool,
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
    let running = arguments.limits.start();
    let instance = match arguments.input.read(running.reader()) {
        Ok(instance) => instance,
        Err(error) => {
            let ErrorKind::Stopped(stopped) = error.kind() else { return Err(error) };
            tell("stopped", &error.to_string());
            if arguments.json {
                let answer = Answer::unread(arguments.method, stopped, running.began.elapsed());
                print(|out| writeln!(out, "{}", json::text(&answer)))?;
            }
            return Ok(Exit::Unknown);
        }
    };
    // A saved tour may be improved in place, but a list would be replaced by a schedule, which is no tour to start from.
    let list = arguments
        .initial_tour
        .as_deref()
        .filter(|path| !matches!(Output::of_path(path), Ok(Output::Json | Output::Tour)));
    let files = arguments.files.check(&instance, &[arguments.input.files(), Vec::from_iter(list)].concat())?;
    warn(instance.warnings());
    let initial = arguments.initial_tour.map(|tour| instance.read_tour(list_or_file(&tour, "--initial-tour")));
    let solver = initial.transpose()?.into_iter().fold(running.solver().method(arguments.method), Solver::initial_tour);
    let solver = solver.lagrangian(options);
    let solution = progress::solve(&solver.compare_static(arguments.compare_static), &instance, arguments.quiet)?;
    warn(&solution.warnings()[instance.warnings().len()..]);
    print(|out| if arguments.json { writeln!(out, "{}", solution.to_json()) } else { text::solution(out, &solution) })?;
    files.save(solution.schedule().is_some(), |path, output| solution.save(path, output))?;
    Ok(match solution.status() {
        Status::Optimal | Status::Feasible => Exit::Done,
        Status::Infeasible => Exit::Infeasible,
        Status::Unknown => Exit::Unknown,
    })
}
