//! Numbers, times and names as people read them, on a terminal or on a page.

use tdtsp_formats::{Notes, printable};
use tdtsp_model::{Decimal, DistanceUnit, Instance, Quantity, Time, Window};

use crate::Words;

/// A gap. One that is not zero never prints as zero.
pub fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 0.0001 { "<0.01%".into() } else { format!("{:.2}%", 100.0 * gap) }
}

/// A length of time: `h:mm:ss` on a clock, and else a plain number.
pub fn span(instance: &Instance, ticks: Time) -> String {
    if instance.clock.is_none() {
        return instance.in_units(ticks).to_string();
    }
    let seconds = instance.in_units(ticks).to_f64().round() as i64;
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// As [`span`], but never rounded up.
pub fn span_within(instance: &Instance, ticks: Time) -> String {
    let second = Time(instance.clock.map_or(1, |_| 10_i64.pow(instance.decimals)));
    span(instance, ticks - ticks.rem_euclid(second))
}

/// Whether the value is one named measure, to which no rule adds.
pub fn is_one_measure(instance: &Instance) -> bool {
    let is_ever_late = instance.rules.stops.iter().any(|stop| stop.due.is_some());
    instance.rules.weights.is_none() && instance.prices().money == 0 && !is_ever_late
}

/// Whether the values of the objective are seconds.
pub fn counts_seconds(instance: &Instance) -> bool {
    instance.clock.is_some() && instance.terms().quantity() == Quantity::Time && is_one_measure(instance)
}

/// A value of the objective, with its unit where that is known.
pub fn amount(instance: &Instance, value: Decimal) -> String {
    let value = printed(value, instance.prices().places(), false);
    if instance.terms().quantity() == Quantity::Distance && is_one_measure(instance) {
        return distance(instance, value);
    }
    match value.ticks(instance.decimals).filter(|&ticks| counts_seconds(instance) && ticks >= 0) {
        Some(ticks) => format!("{value} s ({})", span(instance, Time(ticks))),
        None => value.to_string(),
    }
}

/// A lower bound that is short of a proof. It is never rounded up.
pub fn bound(instance: &Instance, bound: Decimal) -> String {
    amount(instance, printed(bound, instance.prices().places(), true))
}

/// An amount on board, with its kinds between slashes.
pub fn load(amount: &[i64]) -> String {
    amount.iter().map(i64::to_string).collect::<Vec<_>>().join(" / ")
}

/// Such as ` of kind 1`, or nothing where there is one kind of load.
pub fn of_kind(instance: &Instance, kind: usize) -> String {
    let has_several = instance.rules.vehicles().any(|vehicle| vehicle.capacity.len() > 1);
    if has_several { format!(" of kind {kind}") } else { String::new() }
}

/// Stops in a sentence, each as [`quoted_stop`] names it.
pub fn stops(instance: &Instance, stops: &[usize]) -> String {
    list(stops.iter().map(|&stop| quoted_stop(instance, stop)).collect())
}

/// As [`stops`], but of more than 8 only the first are named.
pub fn few_stops(instance: &Instance, stops: &[usize]) -> String {
    let mut phrases: Vec<String> = stops.iter().map(|&stop| quoted_stop(instance, stop)).collect();
    if phrases.len() > 8 {
        let more = phrases.split_off(7).len();
        phrases.push(format!("{more} more"));
    }
    list(phrases)
}

/// Phrases between commas, and an "and" before the last.
pub fn list(mut phrases: Vec<String>) -> String {
    let last = phrases.pop().unwrap_or_default();
    if phrases.is_empty() { last } else { format!("{} and {last}", phrases.join(", ")) }
}

/// A window. One without limits is empty.
pub fn window(instance: &Instance, window: Window) -> String {
    match (window.open, window.close) {
        (Time::MIN, Time::MAX) => String::new(),
        (Time::MIN, close) => format!("until {}", instance.show_time(close)),
        (open, Time::MAX) => format!("from {}", instance.show_time(open)),
        (open, close) => format!("{} to {}", instance.show_time(open), instance.show_time(close)),
    }
}

/// A stop's name, or else its index.
pub fn stop(instance: &Instance, stop: usize) -> String {
    instance.stops[stop].name.as_deref().map_or_else(|| format!("stop {stop}"), printable)
}

/// As [`stop`], with a name in quotes to set it off in a sentence.
pub fn quoted_stop(instance: &Instance, index: usize) -> String {
    let shown = stop(instance, index);
    if instance.stops[index].name.is_some() { format!("\"{shown}\"") } else { shown }
}

/// A user's text with its line breaks, and with nothing else that would steer a terminal or spoil XML.
pub fn lines(text: &str) -> String {
    let line = |line: &str| printable(&line.replace('\t', " ")).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// The same on one line.
pub fn line(text: &str) -> String {
    lines(text).replace('\n', ", ")
}

/// How many stops a page says that there are. The depots of a fleet do not count, as they do not for its routes.
pub(crate) fn stop_count(instance: &Instance) -> usize {
    if instance.is_fleet() { instance.free_stops().count() } else { instance.given_stops() }
}

/// What a tour is called that leaves out so many stops.
pub(crate) fn title(instance: &Instance, notes: &Notes, skipped: usize) -> String {
    let (words, count) = (Words::of_whole(instance, notes), stop_count(instance) - skipped);
    instance.name.as_deref().map_or_else(
        || format!("A {} of {count} {}", words.tour, if count == 1 { words.stop } else { words.stops }),
        line,
    )
}

/// A sum of money for a driver: from 1 on, one that has a fraction has two places.
pub(crate) fn round_money(sum: Decimal) -> String {
    if sum.places() > 0 && (1.0..1e12).contains(&sum.to_f64().abs()) {
        format!("{:.2}", Decimal::from_ticks(sum.ticks(2).unwrap_or(0), 2).to_f64())
    } else {
        sum.to_string()
    }
}

/// A distance for a driver: metres are rounded, and become kilometres from 1,000 on.
pub(crate) fn round_distance(instance: &Instance, length: Decimal) -> String {
    match (instance.distance.as_ref().and_then(|distance| distance.unit), length.to_f64()) {
        (Some(DistanceUnit::Metres), metres @ 995.0..) => format!("{:.1} km", metres / 1000.0),
        (Some(DistanceUnit::Metres), metres) if metres >= 100.0 => format!("{} m", (metres / 10.0).round() * 10.0),
        (Some(unit), number) if number >= 1.0 && length.places() > 1 => format!("{number:.1} {}", unit.name()),
        _ => distance(instance, length),
    }
}

/// A distance, with its unit where that is known.
pub fn distance(instance: &Instance, length: Decimal) -> String {
    let length = printed(length, instance.decimals, false);
    match instance.distance.as_ref().and_then(|distance| distance.unit) {
        Some(unit) => format!("{length} {}", unit.name()),
        None => length.to_string(),
    }
}

/// A number as results print it: to six places or the instance's `decimals`, whichever are more. Only distances have
/// more still. It goes to the nearest, halves up, unless it is to be `rounded_down`.
pub fn printed(number: Decimal, decimals: u32, rounded_down: bool) -> Decimal {
    let excess = number.places().saturating_sub(decimals.max(6));
    if excess == 0 {
        return number;
    }
    let (mantissa, exponent) = number.parts();
    let unit = 10_i64.pow(excess);
    let half = if rounded_down { 0 } else { unit / 2 };
    Decimal::new((mantissa + half).div_euclid(unit), exponent + excess as i32)
}
