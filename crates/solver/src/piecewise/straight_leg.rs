//! A leg in parts, over each of which its travel time, its cost, the window and the service are one rounded line.

use tdtsp_model::{Span, Time};

use super::line::{FixedPoint, Line, ONE, fixed_point, last_where};
use crate::extension::Traversal;
use crate::problem::{Interval, Problem};

/// A search for a departure interpolates so often before it bisects, which bounds its time.
const INTERPOLATIONS: u32 = 6;

/// Some departures along a leg.
#[derive(Clone, Copy, Debug)]
pub enum LegPart {
    Straight(StraightLeg),
    /// Nothing is known of them, since they span too many periods or lie on the edge of rounding.
    Loose(Interval),
}

/// The departures from one traversal to another. The time of being ready is monotone over them.
#[derive(Clone, Copy, Debug)]
pub struct StraightLeg {
    pub first: Traversal,
    pub last: Traversal,
}

/// Which straight parts of the head a departure meets. Along a straight span, those that meet the same ones lie together.
#[derive(Clone, Copy, Default, PartialEq)]
struct Regime {
    window: usize,
    is_early: bool,
    service: usize,
}

impl Problem<'_> {
    /// Covers the `departures` at which a leg can be driven with parts, in order. A span that is not straight is halved
    /// up to so many times.
    pub fn leg_parts<E>(
        &self,
        (from, to): (usize, usize),
        departures: Interval,
        halvings: u32,
        each: &mut dyn FnMut(LegPart) -> Result<(), E>,
    ) -> Result<(), E> {
        let (instance, stops) = (self.instance, self.stops());
        let mut ending = Ok(());
        let mut at_cost = |cost: Span| {
            instance.travel_time.spans(stops, from, to, cost.from, cost.to, |travel| {
                let times = Interval { first: travel.from, last: travel.to };
                if ending.is_err() {
                    return;
                }
                ending = if (cost.straight && travel.straight) || times.ticks() == 1 {
                    self.straight_parts((from, to), times, each)
                } else if halvings > 0 {
                    (0..2).try_for_each(|half| self.leg_parts((from, to), times.part(half, 2), halvings - 1, each))
                } else {
                    each(LegPart::Loose(times))
                };
            });
        };
        match &instance.cost {
            Some(cost) => cost.spans(stops, from, to, departures.first, departures.last, at_cost),
            None => at_cost(Span::straight(departures.first, departures.last, 0, 0)),
        }
        ending
    }

    /// A level line under all `departures`, given the `lowest` that is still to come after being ready at some times.
    pub fn loose_line(
        &self,
        (from, to): (usize, usize),
        departures: Interval,
        lowest: impl Fn(Interval) -> Option<FixedPoint>,
    ) -> Option<Line> {
        let mut least = None;
        self.reaches_leaving(from, to, departures, Time::MAX, &mut |reach| {
            least = least.into_iter().chain(lowest(reach.ready).map(|onward| fixed_point(reach.added) + onward)).min();
        });
        least.map(|least| Line::flat(departures, least))
    }

    fn straight_parts<E>(
        &self,
        (from, to): (usize, usize),
        mut times: Interval,
        each: &mut dyn FnMut(LegPart) -> Result<(), E>,
    ) -> Result<(), E> {
        while !times.is_empty() {
            let regime = self.regime(from, to, times.first);
            let last = last_where(times, |leave| self.regime(from, to, leave) == regime);
            if let Some((first, last)) = self.traverse(from, to, times.first).zip(self.traverse(from, to, last)) {
                each(LegPart::Straight(StraightLeg { first, last }))?;
            }
            times.first = last + Time::TICK;
        }
        Ok(())
    }

    fn regime(&self, from: usize, to: usize, leave: Time) -> Regime {
        let stop = &self.instance.stops[to];
        let Some(travel) = self.instance.travel_time.at(self.stops(), from, to, leave) else {
            return Regime::default();
        };
        let arrival = leave + Time(travel);
        let window = stop.windows.partition_point(|window| window.close < arrival);
        let Some(begin) = stop.begin(arrival) else { return Regime { window, ..Regime::default() } };
        let service = stop.service.times.partition_point(|&breakpoint| breakpoint <= begin);
        Regime { window, is_early: arrival < begin, service }
    }
}

impl LegPart {
    #[inline]
    pub fn departures(&self) -> Interval {
        match self {
            Self::Straight(straight) => straight.departures(),
            Self::Loose(departures) => *departures,
        }
    }
}

impl StraightLeg {
    #[inline]
    pub fn departures(&self) -> Interval {
        Interval { first: self.first.leave, last: self.last.leave }
    }

    /// Whether each tick of leaving later is ready a tick later.
    #[inline]
    pub fn is_shift(&self) -> bool {
        let Self { first, last } = self;
        !self.travel_varies() && !self.service_varies() && last.begin - first.begin == last.leave - first.leave
    }

    /// Calls `each` with the departures that are ready within each of `pieces`, in order of leaving. The `times` of the
    /// pieces are in order.
    #[inline]
    pub fn split_by<P>(
        mut self,
        (problem, leg): (&Problem, (usize, usize)),
        pieces: &[P],
        times: impl Fn(&P) -> Interval,
        mut each: impl FnMut(Self, &P),
    ) {
        loop {
            let ready = self.first.ready;
            let index = pieces.partition_point(|piece| times(piece).last < ready);
            let piece = pieces.get(index).filter(|piece| times(piece).first <= ready);
            let gap = || Interval {
                first: index.checked_sub(1).map_or(Time::MIN, |before| times(&pieces[before]).last + Time::TICK),
                last: pieces.get(index).map_or(Time::MAX, |after| times(after).first - Time::TICK),
            };
            let (part, rest) = self.ready_within(problem, leg, piece.map_or_else(gap, &times));
            piece.into_iter().for_each(|piece| each(part, piece));
            let Some(rest) = rest else { return };
            self = rest;
        }
    }

    /// What the leg adds plus `next`, which holds its times of being ready: the line through the true ends, less what
    /// rounding can take off. With it comes that amount.
    #[inline]
    pub fn followed_by(&self, next: &Line) -> (Line, FixedPoint) {
        let (Self { first, last }, times) = (self, self.departures());
        let onward = [next.at(first.ready), next.at(last.ready)];

        // A rounded line is less than a tick from the line through its ends. The next bound's slope prices that tick.
        // Speeds are rounded from floating point, which may add a trace.
        let change = (onward[1] - onward[0]).abs() + 1;
        let per_tick = |ticks: Time| if ticks == Time::ZERO { 0 } else { change / FixedPoint::from(ticks.abs()) + 1 };
        let mut error = if first.added == last.added { 0 } else { ONE };
        if self.travel_varies() {
            error += per_tick(last.begin - first.begin);
        }
        if self.service_varies() {
            error += per_tick(last.ready - first.ready);
        }
        let error = if times.ticks() > 2 { error + error / 256 } else { 0 };
        let value = |end: &Traversal, onward: FixedPoint| fixed_point(end.added) + onward - error;
        (Line { times, first: value(first, onward[0]), last: value(last, onward[1]) }, error)
    }

    /// As [`followed_by`](Self::followed_by), but level at first where that would begin below the least that they add.
    /// Many orders may share one level, after a wait, and each would otherwise leave a notch of its own in it.
    #[inline]
    pub fn followed_closely_by(&self, next: &Line, mut each: impl FnMut(Line)) {
        let (Self { first, last }, (line, error)) = (self, self.followed_by(next));
        if error == 0 || first.added > last.added || first.ready > last.ready || next.first > next.last {
            return each(line);
        }
        let (least, times) = (line.first + error, line.times);
        let share = error as f64 / (line.last - line.first).max(error) as f64;
        let last = times.last.min(times.first + Time((share * times.length().to_f64()) as i64));
        each(Line::flat(Interval { last, ..times }, least));
        if last < times.last {
            each(line.over(Interval { first: last + Time::TICK, ..times }));
        }
    }

    /// The first departures, for as long as they are ready within `times` as the very first is, and the others.
    #[inline]
    fn ready_within(self, problem: &Problem, leg: (usize, usize), times: Interval) -> (Self, Option<Self>) {
        if times.contains(self.last.ready) {
            return (self, None);
        }
        let edge = if self.first.ready < self.last.ready { (times.last, 0.5) } else { (times.first, -0.5) };
        let (mut within, mut beyond, mut trials) = (self.first, self.last, 0);
        while beyond.leave - within.leave > Time::TICK {
            let run = beyond.leave - within.leave;
            let share = ((edge.0 - within.ready).to_f64() + edge.1) / (beyond.ready - within.ready).to_f64();
            let step = if trials < INTERPOLATIONS { Time((share * run.to_f64()) as i64) } else { run / 2 };
            let trial = self.at(problem, leg, within.leave + step.clamp(Time::TICK, run - Time::TICK));
            *if times.contains(trial.ready) { &mut within } else { &mut beyond } = trial;
            trials += 1;
        }
        (Self { last: within, ..self }, Some(Self { first: beyond, ..self }))
    }

    #[inline]
    fn at(&self, problem: &Problem, (from, to): (usize, usize), leave: Time) -> Traversal {
        let Self { first, last } = *self;
        if self.is_shift() && (first.cost, first.added) == (last.cost, last.added) {
            let delay = leave - first.leave;
            return Traversal { leave, begin: first.begin + delay, ready: first.ready + delay, ..first };
        }
        problem.traverse(from, to, leave).expect("a straight leg is open throughout")
    }

    #[inline]
    fn travel_varies(&self) -> bool {
        self.first.travel != self.last.travel
    }

    #[inline]
    fn service_varies(&self) -> bool {
        self.first.ready - self.first.begin != self.last.ready - self.last.begin
    }
}
