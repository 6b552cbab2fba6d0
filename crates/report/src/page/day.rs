//! What other times would have given: for each leg, and for the whole tour.

use std::cmp::Reverse;
use std::sync::Arc;

use maud::{Markup, html};
use tdtsp_model::{BreakPlace, Clock, Cost, Instance, Legs, Parts, Plan, Schedule, Time, Visit, Waiting, drive};

use super::axis::{Axis, Kind, padded};
use super::chart::{Chart, Sample};
use super::{card, legend};
use crate::{Itinerary, show};

/// The most legs that get a chart.
const MOST_LEGS: usize = 48;
/// A line is sampled at this many even steps, and at its breakpoints if they are no more.
const STEPS: i64 = 192;

/// A chart per leg, of its travel time, and of its cost where that is minimised.
pub(super) fn legs(tour: &Itinerary) -> Markup {
    let instance = tour.instance();
    let cost = instance.cost.as_deref().filter(|_| instance.prices().cost != 0);
    html! {
        @if let Some(cost) = cost { (leg_charts(tour, cost, Kind::Cost)) }
        (leg_charts(tour, &instance.travel_time, Kind::Length))
    }
}

fn leg_charts(tour: &Itinerary, legs: &Legs, kind: Kind) -> Markup {
    let (instance, schedule, leg) = (tour.instance(), tour.schedule(), tour.words().leg);
    let (count, day) = (instance.stop_count(), day(instance, schedule));
    let varies = |leg: &&[Visit]| !legs.is_constant(count, leg[0].stop, leg[1].stop);
    if !schedule.visits.windows(2).any(|leg| varies(&leg)) {
        return html! {};
    }
    let swing = |leg: &[Visit]| legs.extremes(count, leg[0].stop, leg[1].stop).map_or(0, |(least, most)| most - least);
    let mut shown: Vec<(usize, &[Visit])> = schedule.visits.windows(2).enumerate().collect();
    shown.sort_by_key(|&(_, leg)| Reverse(swing(leg)));
    shown.truncate(MOST_LEGS);
    shown.sort_by_key(|&(position, _)| position);

    let (id, what, title) = match (kind, tour.notes().changeovers) {
        (Kind::Cost, _) => ("costs", "cost", "Costs over time"),
        (_, true) => ("legs", "length", "Changeovers over time"),
        (_, false) => ("legs", "travel time", "Travel times over time"),
    };
    let mut note = format!(
        "Each {leg}'s {what} by the time of leaving. The dot is the planned departure, and in red stretches the {leg} is closed."
    );
    let driven = schedule.visits.len() - 1;
    if shown.len() < driven {
        note += &format!(" These are the {MOST_LEGS} of the {driven} {leg}s that vary most.");
    }
    let charts = html! { .multiples { @for (_, leg) in shown { (leg_chart(instance, legs, kind, day, leg)) } } };
    card(id, title, &note, charts)
}

fn leg_chart(instance: &Instance, legs: &Legs, kind: Kind, (first, last): (Time, Time), leg: &[Visit]) -> Markup {
    let (count, from, to, leave) = (instance.stop_count(), leg[0].stop, leg[1].stop, leg[0].departure);
    let mut edges = Vec::new();
    legs.spans(count, from, to, first, last, |span| edges.extend([span.from, span.to]));
    edges.truncate(if edges.len() as i64 > 4 * STEPS { 0 } else { edges.len() });
    let at = |time: Time| (time.ticks(), instance.leg(from, to, time).and_then(|_| legs.at(count, from, to, time)));
    let samples: Vec<Sample> = times(first, last, edges.into_iter().chain([leave])).into_iter().map(at).collect();

    let (cost, travel) = (leg[1].cost, leg[1].arrival - leave);
    let (value, amount) = match kind {
        Kind::Cost => (cost.ticks(), instance.cost_in_units(cost).to_string()),
        _ => (travel.ticks(), show::span(instance, travel)),
    };
    let (low, high) = padded(samples.iter().filter_map(|sample| sample.1).chain([0]));
    let (x, y) = (Axis::of_moments(instance, first, last, 5), Axis::new(instance, kind, low, high, 4));
    let (chart, name) = (Chart { x, y }, format!("{} → {}", show::stop(instance, from), show::stop(instance, to)));
    let shapes = html! { (chart.gaps(&samples)) (chart.area("drive", &samples)) (chart.line("drive", &samples)) };
    html! {
        figure {
            figcaption { b title=(name) { (name) } span { (amount) ", leaving at " (instance.show_time(leave)) } }
            (chart.draw(&name, shapes, Some((leave.ticks(), value))))
        }
    }
}

/// The value of the same order from other start times.
pub(super) fn start_times(tour: &Itinerary) -> Markup {
    let (instance, schedule) = (tour.instance(), tour.driven());
    let (start, (earliest, latest)) = (schedule.start_time(), instance.start_time);
    let has_windows = instance.free_stops().any(|stop| instance.stops[stop].windows[0] != tdtsp_model::Window::ALWAYS);
    // With windows, a start that is far off only waits or fails.
    let reach = (schedule.finish() - start).max(Time::TICK);
    let (first, last) = match (earliest < latest, has_windows) {
        (true, _) => (earliest, latest),
        (false, true) => (start - reach / 2 - Time::TICK, start + reach / 2 + Time::TICK),
        (false, false) => day(instance, schedule),
    };
    // From an earlier start, a break that is over by now would be owed again.
    let ignored = &instance.rules.vehicle.breaks[..instance.first_break()];
    let first = ignored.last().map_or(first, |rest| first.max(rest.close + Time::TICK));
    // Derived penalties are the same from every start, and would dwarf the rest.
    let unshown = if tour.notes().derived_penalties { tour.breakdown().penalties } else { Cost::ZERO };
    let Some(free) = starting_within(instance, (first, last)) else { return html! {} };
    let at = |time: Time| (time.ticks(), value_from(&free, schedule, time).map(|value| (value - unshown).ticks()));
    let samples: Vec<Sample> = times(first, last, [start]).into_iter().map(at).collect();

    let (low, high) = padded(samples.iter().filter_map(|sample| sample.1));
    let x = Axis::of_moments(instance, first, last, 6);
    let chart = Chart { x, y: Axis::new(instance, Kind::of_objective(instance), low, high, 6) };
    let shapes = html! { (chart.gaps(&samples)) (chart.area("drive", &samples)) (chart.line("drive", &samples)) };
    let what = match show::is_one_measure(instance) {
        true => instance.objective.name().replace('-', " "),
        false if tour.notes().derived_penalties => "value without penalties".into(),
        false => "value".into(),
    };
    let title = format!("The {}'s {what} by start time", tour.words().tour);
    let note = match instance.waiting {
        Waiting::Anywhere => {
            "The same order, with its planned waits or with none. Another plan may suit another start."
        }
        _ => "The same order from other start times. Another order may suit them better.",
    };
    let failure = if instance.has_rules() { "breaks a rule" } else { "misses a window or meets a closed leg" };
    let fails = samples.iter().any(|sample| sample.1.is_none()).then_some(("gap", failure));
    let content = html! {
        (chart.draw(&title, shapes, Some((start.ticks(), (schedule.value - unshown).ticks()))))
        (legend([("chosen", "this plan")].into_iter().chain(fails)))
    };
    card("start-times", &title, note, content)
}

/// The same instance with other start times.
fn starting_within(instance: &Instance, start_time: (Time, Time)) -> Option<Arc<Instance>> {
    let mut parts = Parts { start_time, ..Parts::clone(instance) };
    let Some(vehicle) = parts.rules.driven_by.take() else { return Instance::new(parts).ok().map(Arc::new) };
    let mut types = parts.rules.fleet.to_vec();
    types[vehicle].start_time = start_time;
    parts.set_fleet(types);
    Some(Instance::new(parts).ok()?.of_route(vehicle).clone())
}

/// The best of driving on at once, with the breaks where they are planned or as they fall due, and of leaving no stop
/// sooner than planned where waiting is free.
fn value_from(instance: &Instance, schedule: &Schedule, start_time: Time) -> Option<Cost> {
    let value = |departures| drive(instance, &Plan { start_time, departures, ..schedule.plan() }).ok();
    let patient = || {
        let rested = |position: usize, on_arriving: bool, free: Time| {
            let taken = schedule.breaks.iter().filter(|taken| taken.place == BreakPlace { position, on_arriving });
            let mut breaks = taken.map(|taken| instance.rules.vehicle.breaks[taken.index]);
            breaks.try_fold(free, |free, rest| Some(rest.begin(free)? + rest.length))
        };
        let mut ready = start_time;
        let leave = |(position, leg): (usize, &[Visit])| {
            let (leave, to) = (rested(position, false, ready)?.max(leg[0].departure), leg[1].stop);
            let free = rested(position + 1, true, leave + instance.leg(leg[0].stop, to, leave)?.0)?;
            ready = instance.ready(to, instance.stops[to].begin(free)?);
            Some(leave)
        };
        value(schedule.visits.windows(2).enumerate().map(leave).collect::<Option<_>>()?)
    };
    let patient = if instance.waiting == Waiting::Anywhere { patient() } else { None };
    let prompt = (!instance.breaks().is_empty()).then(|| Plan::prompt_from(instance, schedule.order(), start_time));
    [value(Vec::new()), patient, prompt.and_then(|plan| drive(instance, &plan).ok())]
        .into_iter()
        .flatten()
        .map(|driven| driven.value)
        .min()
}

/// The times worth showing: the tour's, and as much of the data around them as leaves the tour in sight.
fn day(instance: &Instance, schedule: &Schedule) -> (Time, Time) {
    let (start, finish) = (schedule.start_time(), schedule.finish());
    let reach = instance
        .clock
        .map_or(4 * (finish - start).min(Time(1 << 56)), |_| Time(Clock::DAY * 10_i64.pow(instance.decimals)));
    let tables = [Some(&*instance.travel_time), instance.cost.as_deref()].into_iter().flatten();
    let services = instance.stops.iter().map(|stop| &stop.service.times).filter(|times| times.len() > 1);
    let (first, last) = tables
        .filter_map(|legs| extent(legs, start))
        .chain(services.map(|times| (times[0], times[times.len() - 1])))
        .fold((start, finish), |(first, last), (from, to)| (first.min(from), last.max(to)));
    (first.max(start - reach), last.min(finish + reach).max(start + Time::TICK))
}

/// From the first breakpoint to the last, or the period in which `time` lies.
fn extent(legs: &Legs, time: Time) -> Option<(Time, Time)> {
    let first = match legs {
        Legs::Matrices { timeline, .. } | Legs::Profile { timeline, .. } => timeline.times[0],
        Legs::Speeds(speeds) => speeds.times[0],
        Legs::Curves(curves) => (0..curves.len())
            .map(|leg| curves.get(leg).1)
            .filter(|times| times.len() > 1)
            .map(|times| times[0])
            .min()?,
        Legs::Static(_) | Legs::Points { .. } => return None,
    };
    Some(match legs.period() {
        Some(period) => (time - (time - first).rem_euclid(period), time - (time - first).rem_euclid(period) + period),
        None => (first, legs.last_change()?),
    })
}

/// Even steps from `first` to `last`, and `more`, in order.
fn times(first: Time, last: Time, more: impl IntoIterator<Item = Time>) -> Vec<Time> {
    let step = |step: i64| first + Time((i128::from(last - first) * i128::from(step) / i128::from(STEPS)) as i64);
    let mut times: Vec<Time> = (0..=STEPS).map(step).chain(more).collect();
    times.sort_unstable();
    times.dedup();
    times
}
