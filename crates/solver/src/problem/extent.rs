//! How late, how dear and how cheap a tour can be at all.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Time};

use super::structure::Waits;
use super::{Interval, Problem, range_of_visit};

/// Limits that hold for every tour made of [`Problem::ways`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Extent {
    /// No tour has a greater value.
    pub dearest: Cost,
    /// No part of a tour spends less. It is 0 unless costs are negative.
    pub refund: Cost,
    /// The mean, over the stops, of the quickest leg there plus the service.
    pub short_leg: Time,
    /// No tour is later than this, plus its travel times and services.
    last_wait: Time,
    travel: Time,
    service: Time,
    /// No tour is later than this.
    last: Time,
}

impl Extent {
    /// Looks at every leg.
    pub fn of(problem: &Problem) -> Self {
        let (instance, stops) = (problem.instance, problem.stops());
        let (mut travel, mut service, mut quickest) = (Time::ZERO, Time::ZERO, Time::ZERO);
        let (mut dearest_legs, mut refund) = (Cost::ZERO, Cost::ZERO);
        let (mut last_open, mut deadline) = (problem.starts.last, Time::MIN);
        for to in problem.free.iter().copied().chain(problem.end) {
            let range = |legs: &tdtsp_model::Legs| {
                let each = (0..stops).filter(|&from| from != to).filter_map(|from| legs.extremes(stops, from, to));
                each.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).map_or([0; 2], <[i64; 2]>::from)
            };
            let (stop, [shortest, longest]) = (&instance.stops[to], range(&instance.travel_time).map(Time));
            let longest_service = Time(stop.service.values.iter().copied().max().unwrap_or(0));
            (travel, service) = (travel + longest, service + longest_service);
            quickest += shortest + Time(stop.service.values.iter().copied().min().unwrap_or(0));
            if let Some(summed) = problem.costs.summed_legs() {
                let [least, most] = range(summed).map(Cost);
                (dearest_legs, refund) = (dearest_legs + most, refund + least.min(Cost::ZERO));
            }
            last_open = stop.windows.iter().fold(last_open, |last, window| last.max(window.open));
            deadline = deadline.max(stop.deadline().saturating_add(longest_service));
        }
        for rest in problem.breaks {
            (last_open, service) = (last_open.max(rest.open), service + rest.length);
        }
        let deadline = problem.end.map_or(deadline, |end| instance.stops[end].deadline());
        let last_wait = if problem.structure.waits == Waits::Never { last_open } else { instance.horizon() };
        let deadline = deadline.min(problem.latest_finish);
        let last = (last_wait + travel + service).min(instance.horizon()).min(deadline).max(problem.starts.last);
        let dearest = dearest_legs + problem.costs.for_delay(0, last - problem.starts.first);
        let short_leg = quickest / instance.leg_count() as i64;
        let extent = Self { dearest, refund, short_leg, last_wait, travel, service, last };
        if instance.has_rules() { extent.with_prices(problem) } else { extent }
    }

    /// Takes the values from the prices of a tour with rules.
    fn with_prices(mut self, problem: &Problem) -> Self {
        let (instance, prices) = (problem.instance, problem.instance.prices());
        let penalties: Cost = instance.requests().all().iter().filter_map(|request| request.penalty).sum();
        self.dearest = prices.money * penalties + Cost(prices.duration * (self.last - problem.starts.first).ticks());
        let visits = problem.free.iter().copied().chain(problem.end);
        for (least, most) in visits.filter_map(|to| range_of_visit(instance, to, problem.starts, self.last)) {
            (self.refund, self.dearest) = (self.refund + least.min(Cost::ZERO), self.dearest + most.max(Cost::ZERO));
        }
        self
    }

    /// How long a tour with rules can last if it is worth at most `cutoff`.
    pub fn longest(&self, problem: &Problem, cutoff: Cost) -> Time {
        Time(cutoff.saturating_sub(self.refund).ticks().checked_div(problem.time_price()).unwrap_or(i64::MAX))
    }

    /// The times that a tour worth at most `cutoff` can be ready at, if it starts by `last_start`.
    pub fn times(&self, problem: &Problem, cutoff: Cost, last_start: Time) -> Interval {
        let longest = problem.costs.time_worth(cutoff);
        let last = if problem.instance.has_rules() {
            last_start.saturating_add(self.longest(problem, cutoff))
        } else if problem.costs.counts_return() {
            last_start + longest + self.open_end(problem)
        } else if problem.costs.sums_travel() {
            self.last_wait + self.travel.min(longest) + self.service
        } else {
            self.last
        };
        Interval { first: problem.starts.first, last: last.min(self.last).max(last_start) }
    }

    /// How long a tour may go on after the last time that counts.
    fn open_end(&self, problem: &Problem) -> Time {
        if problem.costs.is_by_position() && problem.end.is_none() { self.service } else { Time::ZERO }
    }
}
