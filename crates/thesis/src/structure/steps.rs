//! The steps that paths take, and how far they can get.

use tdtsp_model::{Instance, Time, Waiting};

use crate::problem::{Problem, Reached};
use crate::scope;

/// The most legs that are driven to decide one property.
pub const MOST_LEGS: usize = 20_000_000;

/// A time by which every tour without needless waits has ended.
pub fn latest_finish(instance: &Instance) -> Time {
    if instance.waiting == Waiting::Anywhere || instance.routes().any(|(route, _)| !route.breaks().is_empty()) {
        return instance.horizon();
    }
    let opens = instance.stops.iter().flat_map(|stop| &stop.windows).map(|window| window.open);
    let service = |stop: usize| Time(instance.stops[stop].service.values.iter().copied().max().unwrap_or(0));
    let legs = instance.routes().map(|(route, _)| route.leg_count()).max().unwrap_or(0);
    let driving = legs as i64 * Time(instance.travel_time.magnitude(instance.stop_count()));
    opens.fold(instance.start_time.1, Time::max) + driving + instance.free_stops().map(service).sum::<Time>()
}

/// Why the theory does not speak of this instance, if it has rules.
pub(super) fn beyond_the_theory(instance: &Instance) -> Option<String> {
    scope::any_rules(instance).map(|rules| format!("the thesis's theory does not cover {rules}"))
}

/// Why an order does not decide its own times, if it does not.
pub(super) fn choice_of_times(instance: &Instance) -> Option<&'static str> {
    if instance.start_time.0 != instance.start_time.1 {
        Some("the start time is a range, so an order has no fixed times")
    } else {
        (instance.waiting != Waiting::Windows).then_some("waiting is free, so an order has no fixed times")
    }
}

/// The cities that step number `steps`, from 1, may lead to.
pub(super) fn heads(problem: &Problem<'_>, steps: usize) -> std::ops::Range<usize> {
    if steps > problem.cities() { problem.cities()..problem.cities() + 1 } else { 0..problem.cities() }
}

/// One step to a city or, for the depot, to the end.
pub(super) fn step(problem: &Problem<'_>, from: Reached, city: usize) -> Option<Reached> {
    match city {
        _ if city == problem.cities() => problem.finish(from),
        _ if city == from.city => None,
        _ => problem.extend(from, city),
    }
}
