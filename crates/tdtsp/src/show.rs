//! Numbers, times and names as people read them, on a terminal or on a page.

use tdtsp_formats::printable;
use tdtsp_model::{self as model, Window};

use crate::{Instance, Number, Objective};

/// A gap. One that is not zero never prints as zero.
pub(crate) fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 0.0001 { "<0.01%".into() } else { format!("{:.2}%", 100.0 * gap) }
}

/// A length of time: `h:mm:ss` on a clock, and else a plain number.
pub(crate) fn span(instance: &model::Instance, ticks: i64) -> String {
    if instance.clock.is_none() {
        return instance.in_units(ticks).to_string();
    }
    let seconds = instance.in_units(ticks).to_f64().round() as i64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// Whether the values of the objective are seconds.
pub(crate) fn counts_seconds(instance: &model::Instance) -> bool {
    instance.clock.is_some() && instance.objective != Objective::Cost
}

/// A value of the objective, with its unit where that is known.
pub(crate) fn amount(instance: &Instance, value: Number) -> String {
    match value.0.ticks(instance.decimals()).filter(|&ticks| counts_seconds(instance.model()) && ticks >= 0) {
        Some(ticks) => format!("{value} s ({})", span(instance.model(), ticks)),
        None => value.to_string(),
    }
}

/// A window. One without limits is empty.
pub(crate) fn window(instance: &model::Instance, window: Window) -> String {
    match (window.open, window.close) {
        (i64::MIN, i64::MAX) => String::new(),
        (i64::MIN, close) => format!("until {}", instance.show_time(close)),
        (open, i64::MAX) => format!("from {}", instance.show_time(open)),
        (open, close) => format!("{} to {}", instance.show_time(open), instance.show_time(close)),
    }
}

/// A stop's name, or else its index.
pub(crate) fn stop(instance: &model::Instance, stop: usize) -> String {
    instance.stops[stop].name.as_deref().map_or_else(|| format!("stop {stop}"), printable)
}

/// As [`stop`], with a name in quotes to set it off in a sentence.
pub(crate) fn quoted_stop(instance: &model::Instance, index: usize) -> String {
    let shown = stop(instance, index);
    if instance.stops[index].name.is_some() { format!("\"{shown}\"") } else { shown }
}

/// The headings of a schedule, and a row per visit.
pub(crate) fn schedule(instance: &model::Instance, schedule: &model::Schedule) -> Vec<[String; 9]> {
    let visits = &schedule.visits;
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
            after_start(window.map(|&window| self::window(instance, window)).unwrap_or_default()),
        ]);
    }
    rows
}
