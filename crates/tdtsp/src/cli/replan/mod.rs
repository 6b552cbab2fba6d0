//! `tdtsp replan`.

mod cautions;
mod changes;
mod fleet;
mod json;
mod notes;
mod progress;
mod rest;
mod so_far;
mod text;

use std::io::{self, Write};
use std::path::Path;

use tdtsp_formats::Budget;
use tdtsp_model::check_routes;

use super::files::{Checked, Files};
use super::input::Input;
use super::limits::{Limits, Running};
use super::{Exit, both, one_of, print, warn};
use crate::{Assignment, Instance, Method, Output, Result, Solution, Solver, Status};
use changes::Changes;
use fleet::RestOfFleet;
use rest::RestOfDay;

pub(super) use so_far::SoFar;

#[derive(clap::Args)]
#[command(mut_arg("plan", |plan| plan.required(true)))]
pub(super) struct Arguments {
    /// How to solve
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Show no live progress
    #[arg(long, short)]
    quiet: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    so_far: SoFar,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit> {
    let (running, answer) = (arguments.limits.clone().start(), arguments.json.then_some(arguments.method));
    replan(arguments, &running).or_else(|error| running.unanswered(error, answer))
}

/// The rest of `day` if a plan is given, and else the day itself.
pub(super) fn rest_of(day: Instance, so_far: &SoFar, budget: &Budget) -> Result<Instance> {
    match so_far.now() {
        Some(now) if day.is_fleet() => Ok(RestOfFleet::new(so_far, now, &day, budget)?.instance),
        Some(now) => Ok(RestOfDay::new(so_far, now, &day, budget)?.instance),
        None => Ok(day),
    }
}

fn replan(arguments: Arguments, running: &Running) -> Result<Exit> {
    let Arguments { method, json, quiet, files, so_far, input, .. } = arguments;
    let (day, now) = (input.read(so_far.configure(running.reader()))?, so_far.now().expect("--plan is required"));
    let check = |rest: &Instance| {
        let files = files.check(rest, &[input.files(), so_far.files()].concat())?;
        warn(rest.warnings());
        Ok::<_, crate::Error>(files)
    };
    let solve = |solver: Solver, rest: &Instance| {
        let solution = super::progress::solve(&solver.method(method), rest, quiet)?;
        warn(&solution.warnings()[rest.warnings().len()..]);
        Ok::<_, crate::Error>(solution)
    };
    // The search begins with the old plan, so that nothing moves unless that gains something.
    let (share, memory, cancel) = (|| running.time_left() / 4, running.memory(), &running.cancel);
    if day.is_fleet() {
        let left = RestOfFleet::new(&so_far, now, &day, &running.budget())?;
        let (rest, old, files) = (&left.instance, &left.old_routes, check(&left.instance)?);
        let is_whole = check_routes(rest.model(), &Assignment::routes(old)).is_empty();
        let driven = is_whole.then(|| rest.evaluate_plan_within(old, share(), memory, cancel).ok()).flatten();
        let solution = solve(running.solver().initial_plan(old.clone()), rest)?;
        let (answer, text) = fleet::results(&solution, &left, driven);
        return deliver(&solution, &files, answer, (!json).then_some(text));
    }
    let left = RestOfDay::new(&so_far, now, &day, &running.budget())?;
    let (rest, old, files) = (&left.instance, left.old_order(), check(&left.instance)?);
    let driven = old.as_ref().and_then(|order| rest.evaluate_within(order, share(), memory, cancel).ok());
    let solution = solve(old.into_iter().fold(running.solver(), Solver::initial_tour), rest)?;
    let changes = Changes::new(&left, solution.schedule(), driven);
    let text = |out: &mut dyn Write| text::result(out, &solution, &left, &changes);
    deliver(&solution, &files, json::result(&solution, &left, &changes), (!json).then_some(text))
}

/// Prints the `text`, or else the JSON, and saves the files.
fn deliver(
    solution: &Solution,
    files: &Checked,
    json: String,
    text: Option<impl FnOnce(&mut dyn Write) -> io::Result<()>>,
) -> Result<Exit> {
    let printed = print(|out| match text {
        Some(text) => text(out),
        None => writeln!(out, "{json}"),
    });
    let save = |path: &Path, output| match output {
        Output::Json => Ok(tdtsp_formats::save(path, |out| writeln!(out, "{json}"))?),
        _ => solution.save(path, output),
    };
    let saved = match solution.plan() {
        Some(plan) => files.save_plan(Some(plan), save),
        None => files.save(solution.schedule(), save),
    };
    both(printed, saved)?;
    Ok(match solution.status() {
        Status::Optimal | Status::Feasible => Exit::Done,
        Status::Infeasible => Exit::Infeasible,
        Status::Unknown => Exit::Unknown,
    })
}
