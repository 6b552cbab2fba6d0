//! `tdtsp evaluate`.

use std::io::{self, Write};
use std::path::PathBuf;

use super::files::{Checked, Files};
use super::input::{Input, list_or_file};
use super::limits::{DriveLimits, Running};
use super::{Exit, both, print, text, warn};
use crate::{Assignment, Instance, Method, Plan, Result, Violation};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The order: indices or names between commas, or a file with such a list, a TSPLIB tour, a JSON result or a
    /// solver's solution of an exported model. For a fleet, the routes: "Van 1: A,B; Van 2: C", a saved .json, .csv or
    /// .xlsx, or a VRPLIB solution
    #[arg(long, value_name = "LIST|FILE")]
    tour: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: DriveLimits,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit> {
    let (json, running) = (arguments.json, arguments.limits.clone().start());
    evaluate(arguments, &running).or_else(|error| running.unanswered(error, json.then_some(Method::Auto)))
}

fn evaluate(arguments: Arguments, running: &Running) -> Result<Exit> {
    let instance = arguments.input.read(running.reader())?;
    let files = arguments.files.check(&instance, &[arguments.input.files(), vec![&arguments.tour]].concat())?;
    if instance.model().is_fleet() {
        let routes = running.read_routes(&instance, list_or_file(&arguments.tour, "--tour"))?;
        return evaluate_plan(&instance, &routes, &files, arguments.json, running);
    }
    let order = running.read_tour(&instance, list_or_file(&arguments.tour, "--tour"))?;
    let outcome = instance.evaluate_within(&order, running.time_left(), running.memory(), &running.cancel)?;
    warn(&outcome.as_ref().map_or_else(|_| instance.warnings().to_vec(), |schedule| schedule.warnings()));
    let printed = print(|out| match (&outcome, arguments.json) {
        (Ok(schedule), true) => writeln!(out, "{}", schedule.to_json()),
        (Ok(schedule), false) => text::schedule(out, schedule, &[]),
        (Err(violation), json) => broken(out, violation, json),
    });
    let Ok(schedule) = &outcome else {
        files.skip();
        return printed.map(|()| Exit::Infeasible);
    };
    both(printed, files.save(Some(schedule), |path, output| schedule.save(path, output))).map(|()| Exit::Done)
}

fn evaluate_plan(
    instance: &Instance,
    routes: &[Assignment],
    files: &Checked,
    json: bool,
    running: &Running,
) -> Result<Exit> {
    let outcome = instance.evaluate_plan_within(routes, running.time_left(), running.memory(), &running.cancel)?;
    warn(&outcome.as_ref().map_or_else(|_| instance.warnings().to_vec(), Plan::warnings));
    let printed = print(|out| match (&outcome, json) {
        (Ok(plan), true) => writeln!(out, "{}", plan.to_json()),
        (Ok(plan), false) => text::plan(out, plan, &[]),
        (Err(violation), json) => broken(out, violation, json),
    });
    let Ok(plan) = &outcome else {
        files.skip();
        return printed.map(|()| Exit::Infeasible);
    };
    both(printed, files.save_plan(Some(plan), |path, output| plan.save(path, output))).map(|()| Exit::Done)
}

fn broken(out: &mut dyn Write, violation: &Violation, json: bool) -> io::Result<()> {
    if json { writeln!(out, "{}", violation.to_json()) } else { text::violations(out, violation) }
}
