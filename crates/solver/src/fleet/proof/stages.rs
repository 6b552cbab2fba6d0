//! The legs and the visits of an instance, as stages whose lines are nowhere above the truth.

use tdtsp_model::{Curve, Instance, LatenessAt, Legs, Span, Time, Waiting};

use super::front::{Passage, Stage};
use crate::problem::Interval;

pub struct StageBuilder<'a> {
    pub instance: &'a Instance,
    /// What a tick of value is counted as.
    pub scale: i64,
    /// The times of all routes.
    pub times: Interval,
}

impl StageBuilder<'_> {
    pub fn leg(&self, from: usize, to: usize) -> Stage {
        let (instance, stops, prices) = (self.instance, self.instance.stop_count(), self.instance.prices());
        if from == to {
            return Stage::default();
        }
        let times = self
            .departures(from)
            .meet(Interval { last: instance.stops[to].deadline().min(self.times.last), ..self.times });
        let distance = prices.distance * instance.distance(from, to).unwrap_or(0);
        let mut lines = Vec::new();
        let below = |legs: &Legs, span: Span, times: Interval| {
            line_below(span, times, matches!(legs, Legs::Speeds(_)), |time| {
                legs.at(stops, from, to, time).unwrap_or(span.least)
            })
        };
        let mut at_cost = |cost: Option<(&Legs, Span)>, times: Interval| {
            spans_of(&instance.travel_time, (stops, from, to), times, |span| {
                let times = Interval { first: span.from, last: span.to };
                let travel = below(&instance.travel_time, span, times);
                let cost = cost.map_or([0; 2], |(legs, span)| below(legs, span, times));
                lines.push([0, 1].map(|end| {
                    let enters = [times.first, times.last][end].ticks();
                    let adds = prices.travel * travel[end] + prices.cost * cost[end] + distance;
                    Passage { enters, leaves: enters + travel[end], adds: self.scale * adds }
                }));
            });
        };
        match instance.cost.as_deref() {
            Some(costs) => spans_of(costs, (stops, from, to), times, |span| {
                at_cost(Some((costs, span)), Interval { first: span.from, last: span.to })
            }),
            None => at_cost(None, times),
        }
        let deadline = instance.stops[to].deadline().ticks();
        Stage::new(lines.into_iter().filter(|[first, last]| first.leaves.min(last.leaves) <= deadline))
    }

    /// The times at which a leg from `stop` can be begun.
    fn departures(&self, stop: usize) -> Interval {
        let (instance, own) = (self.instance, &self.instance.stops[stop]);
        let longest = own.service.values.iter().copied().fold(0, i64::max);
        let ready = match instance.requests().of(stop) {
            Some(_) => Interval { first: own.windows[0].open, last: own.deadline().saturating_add(Time(longest)) },
            None => Interval { first: instance.start_time.0, last: instance.start_time.1 },
        };
        let may_linger = instance.waiting == Waiting::Anywhere
            || instance.rules.vehicles().any(|vehicle| !vehicle.breaks.is_empty());
        Interval { last: if may_linger { Time::MAX } else { ready.last }, ..ready }
    }

    /// From the begin to the end of the service. What it adds for latency is counted from time 0.
    pub fn visit(&self, stop: usize) -> Stage {
        let (instance, prices, rules) = (self.instance, self.instance.prices(), self.instance.rules.of(stop));
        let none = Curve::constant(0);
        let service = if instance.requests().of(stop).is_some() { &instance.stops[stop].service } else { &none };
        let begin_cost = rules.begin_cost.as_ref().unwrap_or(&none);
        let latency = latency_price(instance, stop);
        let mut lines = Vec::new();
        let mut add = |times: Interval, served: Span, charged: Span| {
            let lasts = line_below(served, times, false, |time| service.at(time));
            let charge = line_below(charged, times, false, |time| begin_cost.at(time));
            let begins = [times.first.ticks(), times.last.ticks()];
            let counted = [0, 1]
                .map(|end| begins[end] + if instance.rules.lateness_at == LatenessAt::Finish { lasts[end] } else { 0 });
            // A line stays below the lateness if it is level, or if it is the time less the due time throughout.
            let late = rules.due.map_or([0; 2], |due| counted.map(|moment| moment - due.time.ticks()));
            let late = if late[0] + late[1] > 0 { late } else { [0; 2] };
            lines.push([0, 1].map(|end| {
                let adds = latency * begins[end] + prices.money * charge[end] + prices.lateness(stop) * late[end];
                Passage { enters: begins[end], leaves: begins[end] + lasts[end], adds: self.scale * adds }
            }));
        };
        for window in &instance.stops[stop].windows {
            let open = self.times.meet(Interval { first: window.open, last: window.close });
            service.spans(open.first, open.last, |served| {
                begin_cost.spans(served.from, served.to, |charged| {
                    let times = Interval { first: charged.from, last: charged.to };
                    let is_late =
                        |begin: Time| instance.lateness(stop, begin, begin + Time(service.at(begin))) > Time::ZERO;
                    let last = crate::piecewise::last_where(times, |begin| is_late(begin) == is_late(times.first));
                    let parts = [Interval { last, ..times }, Interval { first: last + Time::TICK, ..times }];
                    parts.into_iter().filter(|part| !part.is_empty()).for_each(|part| add(part, served, charged));
                });
            });
        }
        Stage::new(lines)
    }
}

/// The spans of a leg. Those of a few periods are given one by one, and not merged.
fn spans_of(legs: &Legs, (stops, from, to): (usize, usize, usize), times: Interval, mut each: impl FnMut(Span)) {
    const PERIODS: i64 = 8;
    let mut first = times.first;
    if let Some(period) = legs.period().filter(|_| !times.is_empty()) {
        for _ in 0..PERIODS.min(times.length().div_euclid(period)) {
            legs.spans(stops, from, to, first, first + period - Time::TICK, &mut each);
            first += period;
        }
    }
    if first <= times.last {
        legs.spans(stops, from, to, first, times.last, each);
    }
}

/// The ends of a line that is nowhere above a function, over some `times` within one of its spans.
fn line_below(span: Span, times: Interval, is_from_floats: bool, at: impl Fn(Time) -> i64) -> [i64; 2] {
    if !span.straight {
        return [span.least; 2];
    }
    let (ends, run) = ([times.first, times.last].map(at), times.ticks() - 1);
    // A rounded line is less than a tick from the line through its ends, and on it if that has a whole slope. Floating
    // point may add a trace.
    let slack = match ends[1] - ends[0] {
        _ if run <= 1 || span.least == span.most => 0,
        _ if is_from_floats => 2,
        rise => i64::from(rise % run != 0),
    };
    ends.map(|end| end - slack)
}

/// The price of latency at a stop. At a terminal it depends on the vehicle, and this is the lesser.
pub fn latency_price(instance: &Instance, stop: usize) -> i64 {
    let is_return =
        instance.rules.fleet.iter().any(|of_type| of_type.start == stop && of_type.last_stop() == Some(stop));
    if is_return { instance.prices().latency_of_return } else { instance.prices().latency }
}
