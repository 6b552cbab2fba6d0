//! When a vehicle may be out.

use tdtsp_model::{Break, Instance, Time};

use crate::problem::Interval;

/// The times that hold every route of one type of vehicle that is worth driving.
#[derive(Clone, Copy, Debug)]
pub struct Shift<'a> {
    /// The start times worth trying.
    pub starts: Interval,
    /// No route may finish later. It is `Time::MAX` if any may.
    pub finish_by: Time,
    /// The most that a route may last, where `finish_by` does not see to that.
    pub max_duration: Option<Time>,
    /// The breaks that count.
    pub breaks: &'a [Break],
}

impl<'a> Shift<'a> {
    /// `route` is the instance of one route. With `is_monotone`, being ready earlier is never worse.
    pub fn of(route: &'a Instance, is_monotone: bool) -> Self {
        let (prices, vehicle, breaks) = (route.prices(), &route.rules.vehicle, route.breaks());
        let (first, last) = route.start_time;
        let counts_from_start = prices.duration > 0 || prices.latency > 0 || vehicle.max_duration.is_some();
        let last = if is_monotone && !counts_from_start { first } else { last };
        // A route that starts after a break's window has closed can neither take it nor finish before it.
        let starts = Interval { first, last: breaks.first().map_or(last, |rest| last.min(rest.close)) };
        let by_length = vehicle.max_duration.map_or(Time::MAX, |longest| starts.last.saturating_add(longest));
        let finish_by = by_length.min(vehicle.finish_by.unwrap_or(Time::MAX));
        Self { starts, finish_by, max_duration: vehicle.max_duration.filter(|_| starts.ticks() > 1), breaks }
    }

    /// The latest time at which a route that has taken so many breaks can be ready at a stop, or finish.
    #[inline]
    pub fn ready_by(&self, breaks_taken: usize) -> Time {
        self.breaks.get(breaks_taken).map_or(self.finish_by, |next| next.close.min(self.finish_by))
    }
}
