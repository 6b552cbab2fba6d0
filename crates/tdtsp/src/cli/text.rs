//! Results for people to read.

use std::io::{Result, Write};

use tdtsp_model::Excess;
use tdtsp_report::show::{self, percent};
use tdtsp_report::{Entry, Itinerary, Words};
use unicode_width::UnicodeWidthStr;

use crate::{Instance, LeftOut, Number, Plan, Schedule, Solution, Status, Stopped, Violation};

/// The schedule, and then what is known of it.
pub(super) fn solution(out: &mut dyn Write, solution: &Solution) -> Result<()> {
    let instance = solution.instance();
    let seconds = format!("{:.2} s", solution.elapsed().as_secs_f64());
    let ending = match solution.stopped() {
        Stopped::Proof => format!("proved in {seconds}"),
        Stopped::TimeLimit => format!("stopped at the time limit after {seconds}; --time-limit allows more"),
        Stopped::MemoryLimit => format!("stopped at the memory limit after {seconds}; --memory-limit allows more"),
        Stopped::Cancelled => format!("interrupted after {seconds}"),
        Stopped::IterationLimit => format!("stopped at the iteration limit after {seconds}"),
        Stopped::WorkerFailure => format!("a worker failed within {seconds}"),
        Stopped::Stalled => format!("the method got no further after {seconds}"),
    };
    if let Some(best) = solution.schedule() {
        schedule(out, best, solution.left_out())?;
    }
    if let Some(best) = solution.plan() {
        plan(out, best, solution.left_out())?;
    }
    if let Some(bound) = solution.lower_bound().filter(|_| solution.status() != Status::Optimal) {
        let gap = solution.gap().map(|gap| format!(", a gap of {}", percent(gap))).unwrap_or_default();
        fact(out, "lower bound", &format!("{}{gap}", show::bound(instance.model(), bound.0)))?;
    }
    let tour = Words::of_whole(instance.model(), &instance.notes).tour;
    let meaning = match solution.status() {
        Status::Optimal => String::new(),
        Status::Feasible => format!(" (a {tour}, not proved best)"),
        Status::Infeasible => format!(" (no {tour} keeps every rule)"),
        Status::Unknown => format!(" (no {tour} was found, and none is ruled out)"),
    };
    fact(out, "status", &format!("{}{meaning}, {ending}", solution.status().name()))?;
    if solution.status() == Status::Unknown && instance.model().is_fleet() {
        fact(out, "hint", "the day may be too full; let visits be left out, as --drop-visits does, to see what fits")?;
    }
    if let Some(reason) = solution.reason() {
        fact(out, "reason", &reason.to_string())?;
        for (line, mend) in reason.mends().iter().enumerate() {
            fact(out, if line == 0 { "to mend it" } else { "or" }, &mend.message)?;
        }
    }
    solution.comparison().map_or(Ok(()), |comparison| fact(out, "static plan", &comparison.to_string()))
}

/// One line of the summary.
pub(super) fn fact(out: &mut dyn Write, label: &str, text: &str) -> Result<()> {
    writeln!(out, "{label:12} {text}")
}

/// Lines of the summary under one label.
fn facts(out: &mut dyn Write, label: &str, texts: impl Iterator<Item = String>) -> Result<()> {
    texts.enumerate().try_for_each(|(line, text)| fact(out, if line == 0 { label } else { "" }, &text))
}

/// A line per visit, the tour's value, and the stops that it leaves out.
pub(super) fn schedule(out: &mut dyn Write, schedule: &Schedule, left_out: &[LeftOut]) -> Result<()> {
    let instance = schedule.itinerary.instance();
    visits(out, &schedule.itinerary)?;
    let (earliest, latest) = instance.start_time;
    if earliest < latest {
        let times = [schedule.model().start_time(), earliest, latest];
        let [best, earliest, latest] = times.map(|time| instance.show_time(time));
        fact(out, "start time", &format!("{best}, chosen in {earliest} to {latest}"))?;
    }
    account(out, &schedule.instance, schedule.distance(), tdtsp_report::account(&schedule.itinerary))?;
    absent(out, &schedule.instance, &schedule.skipped(), left_out)
}

/// The visits of each vehicle, a line for each route, the plan's value, and the stops that it leaves out.
pub(super) fn plan(out: &mut dyn Write, plan: &Plan, left_out: &[LeftOut]) -> Result<()> {
    for route in plan.itinerary.routes() {
        writeln!(out, "{}", route.vehicle_line())?;
        visits(out, route)?;
    }
    if !plan.routes().is_empty() {
        table(out, &plan.itinerary.rows(), 0)?;
        writeln!(out)?;
    }
    fact(out, "vehicles", &plan.itinerary.vehicles_used())?;
    account(out, &plan.instance, plan.distance(), tdtsp_report::fleet_account(&plan.itinerary))?;
    absent(out, &plan.instance, &plan.skipped(), left_out)
}

fn visits(out: &mut dyn Write, tour: &Itinerary) -> Result<()> {
    table(out, &tdtsp_report::rows(tour), 1)?;
    writeln!(out)?;
    let notes: String = tdtsp_report::note_lines(tour).map(|line| line + "\n").collect();
    if notes.is_empty() { Ok(()) } else { writeln!(out, "{notes}") }
}

fn account(out: &mut dyn Write, instance: &Instance, distance: Option<Number>, entries: Vec<Entry>) -> Result<()> {
    if let Some(length) = distance.filter(|_| instance.model().prices().distance == 0) {
        fact(out, "distance", &show::distance(instance.model(), length.0))?;
    }
    for (line, entry) in entries.into_iter().enumerate() {
        let is_estimate = line == 0 && entry.label != "charges" && instance.notes.is_estimate;
        let note = if is_estimate { "an estimate from straight lines" } else { &entry.note };
        let (indent, comma) = (if entry.is_part { "  " } else { "" }, if note.is_empty() { "" } else { ", " });
        fact(out, &format!("{indent}{}", entry.label), &format!("{}{comma}{note}", entry.amount))?;
    }
    Ok(())
}

fn absent(out: &mut dyn Write, instance: &Instance, skipped: &[usize], left_out: &[LeftOut]) -> Result<()> {
    let why = |stop: &LeftOut| format!("{}: {stop}", show::stop(instance.model(), stop.stop()));
    match skipped {
        [_, ..] if left_out.is_empty() => fact(out, "left out", &show::stops(instance.model(), skipped)),
        _ => facts(out, "left out", left_out.iter().map(why)),
    }
}

/// Every rule that an order breaks, a line each.
pub(super) fn violations(out: &mut dyn Write, first: &Violation) -> Result<()> {
    for (line, violation) in first.all().iter().enumerate() {
        // Scripts read the first line of a plain instance, which stays as it was released.
        let excess = violation.excess().filter(|_| line > 0 || first.instance.model().has_rules());
        let by = excess.map(|excess| match excess {
            Excess::Time(time) => format!(" (by {})", first.instance.model().show_length(time)),
            Excess::Load(load) => format!(" (by {load})"),
        });
        writeln!(out, "{:11} {violation}{}", if line == 0 { "infeasible:" } else { "" }, by.unwrap_or_default())?;
    }
    Ok(())
}

/// Leaves out the columns that are empty below their heading. That of the `names` and the last are set left, and the
/// rest right.
pub(super) fn table<const N: usize>(out: &mut dyn Write, rows: &[[String; N]], names: usize) -> Result<()> {
    let used = (0..N).filter(|&column| rows[1..].iter().any(|row| !row[column].is_empty()));
    let widths: Vec<(usize, usize)> =
        used.map(|column| (column, rows.iter().map(|row| row[column].width()).max().unwrap_or(0))).collect();
    for row in rows {
        let cell = |&(column, width): &(usize, usize)| {
            let (text, padding) = (&row[column], " ".repeat(width - row[column].width()));
            if column == names || column == N - 1 { format!("{text}{padding}") } else { format!("{padding}{text}") }
        };
        writeln!(out, "{}", widths.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
