//! Results for people to read.

use std::io::{Result, Write};

use tdtsp_formats::printable;
use tdtsp_model::{self as model, Window};
use unicode_width::UnicodeWidthStr;

use crate::{Instance, Number, Objective, Schedule, Solution, Status, Stopped};

/// A gap. One that is not zero never prints as zero.
pub(super) fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 0.0001 { "<0.01%".into() } else { format!("{:.2}%", 100.0 * gap) }
}

/// A length of time: `h:mm:ss` on a clock, and else a plain number.
fn span(instance: &model::Instance, ticks: i64) -> String {
    if instance.clock.is_none() {
        return instance.in_units(ticks).to_string();
    }
    let seconds = instance.in_units(ticks).to_f64().round() as i64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A value of the objective, with its unit where that is known.
pub(super) fn amount(instance: &Instance, value: Number) -> String {
    let is_seconds = instance.model().clock.is_some() && instance.objective() != Objective::Cost;
    match value.0.ticks(instance.decimals()).filter(|&ticks| is_seconds && ticks >= 0) {
        Some(ticks) => format!("{value} s ({})", span(instance.model(), ticks)),
        None => value.to_string(),
    }
}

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
        Stopped::Stalled => format!("the method got no further after {seconds}"),
    };
    if let Some(best) = solution.schedule() {
        schedule(out, best)?;
    }
    if let Some(bound) = solution.lower_bound().filter(|_| solution.status() != Status::Optimal) {
        let gap = solution.gap().map(|gap| format!(", a gap of {}", percent(gap))).unwrap_or_default();
        fact(out, "lower bound", &format!("{}{gap}", amount(instance, bound)))?;
    }
    let meaning = match solution.status() {
        Status::Optimal => "",
        Status::Feasible => " (a tour, not proved best)",
        Status::Infeasible => " (no tour keeps every rule)",
        Status::Unknown => " (no tour was found, and none is ruled out)",
    };
    fact(out, "status", &format!("{}{meaning}, {ending}", solution.status().name()))
}

/// One line of the summary.
pub(super) fn fact(out: &mut dyn Write, label: &str, text: &str) -> Result<()> {
    writeln!(out, "{label:12} {text}")
}

/// A line per visit, and the tour's value.
pub(super) fn schedule(out: &mut dyn Write, schedule: &Schedule) -> Result<()> {
    let (instance, visits) = (schedule.instance.model(), &schedule.model().visits);
    let lasting = |ticks: i64| if ticks == 0 { String::new() } else { span(instance, ticks) };
    let mut rows =
        vec![["stop", "drive", "arrive", "wait", "service", "stay", "leave", "cost", "window"].map(Into::into)];
    for (position, visit) in visits.iter().enumerate() {
        let (stop, before) = (&instance.stops[visit.stop], position.checked_sub(1).map(|before| visits[before]));
        let after_start = |text: String| if before.is_some() { text } else { String::new() };
        let has_left = position + 1 < visits.len() || visit.departure > visit.begin;
        let window = stop.windows.iter().find(|window| visit.begin <= window.close);
        rows.push([
            stop.name.as_deref().map_or_else(|| visit.stop.to_string(), printable),
            before.map(|before| span(instance, visit.arrival - before.departure)).unwrap_or_default(),
            after_start(instance.show_time(visit.arrival)),
            lasting(visit.begin - visit.arrival),
            lasting(visit.ready - visit.begin),
            lasting(visit.departure - visit.ready),
            if has_left { instance.show_time(visit.departure) } else { String::new() },
            after_start(instance.cost.as_ref().map(|_| instance.in_units(visit.cost).to_string()).unwrap_or_default()),
            after_start(window.map(|&window| show_window(instance, window)).unwrap_or_default()),
        ]);
    }
    table(out, &rows)?;
    writeln!(out)?;
    let (earliest, latest) = instance.start_time;
    if earliest < latest {
        let [best, earliest, latest] = [visits[0].arrival, earliest, latest].map(|time| instance.show_time(time));
        fact(out, "start time", &format!("{best}, chosen in {earliest} to {latest}"))?;
    }
    let estimate = if schedule.instance.is_estimate { ", an estimate from straight lines" } else { "" };
    fact(out, instance.objective.name(), &format!("{}{estimate}", amount(&schedule.instance, schedule.value())))
}

fn show_window(instance: &model::Instance, window: Window) -> String {
    match (window.open, window.close) {
        (i64::MIN, i64::MAX) => String::new(),
        (i64::MIN, close) => format!("until {}", instance.show_time(close)),
        (open, i64::MAX) => format!("from {}", instance.show_time(open)),
        (open, close) => format!("{} to {}", instance.show_time(open), instance.show_time(close)),
    }
}

/// Leaves out the columns that are empty below their heading. The first and the last are set left, the rest right.
fn table<const N: usize>(out: &mut dyn Write, rows: &[[String; N]]) -> Result<()> {
    let used = (0..N).filter(|&column| rows[1..].iter().any(|row| !row[column].is_empty()));
    let widths: Vec<(usize, usize)> =
        used.map(|column| (column, rows.iter().map(|row| row[column].width()).max().unwrap_or(0))).collect();
    for row in rows {
        let cell = |&(column, width): &(usize, usize)| {
            let (text, padding) = (&row[column], " ".repeat(width - row[column].width()));
            if column == 0 || column == N - 1 { format!("{text}{padding}") } else { format!("{padding}{text}") }
        };
        writeln!(out, "{}", widths.iter().map(cell).collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
