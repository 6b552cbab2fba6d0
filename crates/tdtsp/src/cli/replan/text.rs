//! The result of `replan` for people to read: what carries over, the new schedule, and what moved.

use std::io::{Result, Write};

use tdtsp_formats::printable;
use tdtsp_model::{self as model, Time};
use tdtsp_report::show;

use super::changes::{Change, Changes, Kind};
use super::rest::RestOfDay;
use crate::cli::text::{self, fact, table};
use crate::{Instance, Solution, Violation};

pub(super) fn result(out: &mut dyn Write, solution: &Solution, left: &RestOfDay, changes: &Changes) -> Result<()> {
    so_far(out, left)?;
    writeln!(out)?;
    text::solution(out, solution)?;
    if let Some(Err(violation)) = &changes.old_order {
        old_order(out, &left.instance, violation)?;
    }
    let Some(schedule) = solution.schedule() else { return Ok(()) };
    let day = left.day.model();
    let mut rows = vec![["what moved", "was", "now", "change"].map(String::from)];
    let changed = changes.visits.iter().filter(|change| change.kind != Kind::Kept || change.was != change.begin);
    rows.extend(changed.map(|change| row(day, show::stop(day, change.stop), change)));
    rows.extend(left.plan.gone.iter().map(|name| [printable(name), String::new(), String::new(), "removed".into()]));
    let (was, finish) = (Some(left.plan.finish), Some(schedule.model().finish()));
    if was != finish {
        rows.push(row(day, "(finish)".into(), &Change { stop: day.start, kind: Kind::Kept, was, begin: finish }));
    }
    writeln!(out)?;
    if rows.len() == 1 { writeln!(out, "Nothing moved.") } else { table(out, &rows, 0) }
}

/// Says which rule of the `rest` the saved plan would break.
pub(super) fn old_order(out: &mut dyn Write, rest: &Instance, violation: &Violation) -> Result<()> {
    // Its index there is not the one that the user knows.
    let stop = violation.stop();
    let (in_rest, in_day) = (rest.model().describe(stop), show::quoted_stop(rest.model(), stop));
    fact(out, "old order", &format!("no longer works: {}", violation.to_string().replace(&in_rest, &in_day)))
}

fn so_far(out: &mut dyn Write, left: &RestOfDay) -> Result<()> {
    let (day, rest, now) = (left.day.model(), &left.rest, left.situation.now);
    let Some(underway) = &left.situation.underway else {
        return fact(out, "now", &format!("{}, and the day has not begun", day.show_time(now)));
    };
    fact(out, "now", &format!("{}, at {}", day.show_time(now), show::stop(day, underway.at)))?;
    let done: Vec<String> = underway.done.iter().map(|&stop| show::stop(day, stop)).collect();
    fact(out, "done", &if done.is_empty() { "nothing".into() } else { done.join(", ") })?;
    let limit =
        rest.instance.rules.vehicle.finish_by.map(|time| format!("; the day must end by {}", day.show_time(time)));
    let (worked, started) = (show::span(day, now - underway.started), day.show_time(underway.started));
    fact(out, "worked", &format!("{worked} since {started}{}", limit.unwrap_or_default()))?;
    if !day.breaks().is_empty() {
        fact(out, "breaks", &format!("{} of {} taken", underway.breaks_taken, day.breaks().len()))?;
    }
    let amount = |amount: &[i64]| amount.iter().any(|&number| number > 0).then(|| show::load(amount));
    let staying = amount(&rest.staying).map(|staying| format!(", with {staying} to stay there until the end"));
    amount(&rest.on_board).map_or(Ok(()), |all| fact(out, "on board", &(all + &staying.unwrap_or_default())))
}

pub(super) fn row(day: &model::Instance, name: String, change: &Change) -> [String; 4] {
    let shift = change.begin.zip(change.was).map(|(begin, was)| begin - was).filter(|&shift| shift != Time::ZERO);
    let shift = shift.map(|shift| {
        format!("{} {}", show::span(day, shift.abs()), if shift < Time::ZERO { "earlier" } else { "later" })
    });
    let kind = (change.kind != Kind::Kept).then(|| change.kind.name().to_owned());
    let [was, begin] = [change.was, change.begin].map(|time| time.map(|time| day.show_time(time)).unwrap_or_default());
    [name, was, begin, kind.into_iter().chain(shift).collect::<Vec<_>>().join(", ")]
}
