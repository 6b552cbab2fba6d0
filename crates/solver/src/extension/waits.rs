//! Which departures are worth waiting for.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;

use smallvec::SmallVec;
use tdtsp_model::{Cost, Time};

use super::{Leg, Way};
use crate::problem::{Interval, Problem, Waits};
use crate::{Halt, Run};

/// What a search holds for each way to drive a leg, at most.
const BYTES_PER_WAY: usize = 128;

/// `(ready, added)` of the ways found so far to drive one leg, none better than another in both.
#[derive(Default)]
pub struct ParetoFront(SmallVec<[(Time, Cost); 8]>);

impl ParetoFront {
    fn covers(&self, ready: Time, added: Cost) -> bool {
        let earlier = self.0.partition_point(|known| known.0 <= ready);
        earlier > 0 && self.0[earlier - 1].1 <= added
    }

    fn insert(&mut self, ready: Time, added: Cost) -> bool {
        if self.covers(ready, added) {
            return false;
        }
        let place = self.0.partition_point(|known| known.0 < ready);
        let beaten = self.0[place..].partition_point(|known| known.1 >= added);
        self.0.drain(place..place + beaten);
        self.0.insert(place, (ready, added));
        true
    }
}

impl Problem<'_> {
    /// A departure from `ready` on that arrives soonest. Costs are not looked at.
    #[inline]
    pub fn soonest_departure(&self, from: usize, to: usize, ready: Time) -> Option<Time> {
        let (travel, stops) = (&self.instance.travel_time, self.stops());
        let prompt = travel.at(stops, from, to, ready).map(|travel| (ready + Time(travel), ready));
        let mut best = prompt.unwrap_or((Time::MAX, ready));
        let last = (best.0 - Time::TICK).min(self.instance.last_useful_departure(ready));
        // One period holds every travel time that there is; this also keeps the spans straight.
        let last = travel.period().map_or(last, |period| last.min(ready + period));
        travel.spans(stops, from, to, ready + Time::TICK, last, |span| {
            if span.earliest < best.0 {
                let arrives =
                    |leave: Time| travel.at(stops, from, to, leave).map(|travel| (leave + Time(travel), leave));
                if span.straight {
                    best = [span.from, span.to].into_iter().filter_map(arrives).fold(best, Ord::min);
                } else {
                    // Only speeds have spans that are not straight here, and they are FIFO to within a tick or so.
                    let near = span.from.through(span.to.min(best.0.saturating_sub(Time(span.least))));
                    best = near.filter_map(arrives).fold(best, Ord::min);
                }
            }
        });
        (best.0 != Time::MAX).then_some(best.1)
    }

    /// The departures for `to` that may be of use to a tour that is ready at one of `ready`.
    pub fn departures_after(&self, to: usize, ready: Interval) -> Interval {
        if self.structure.waits == Waits::Never {
            return ready;
        }
        let last = self.instance.last_useful_departure(ready.last).min(self.instance.stops[to].deadline());
        Interval { last: last.max(ready.last), ..ready }
    }

    /// [`ways_until`](Self::ways_until) under free waiting, where each tick may be a way of its own.
    pub(super) fn useful_ways(
        &self,
        leg: impl Leg,
        times: Interval,
        run: &Run,
        each: &mut dyn FnMut(Way),
    ) -> Result<(), Halt> {
        // Each thread of a search may hold the ways to every stop.
        let most =
            (run.memory() / BYTES_PER_WAY / self.stops() / run.settings.threads).max(self.wait_params.least_ways);
        let ways = Cell::new(0);
        let mut count = |way| {
            ways.set(ways.get() + 1);
            each(way);
        };
        let mut go_on = |_| if ways.get() > most { Err(Halt::Memory) } else { run.check().map(|()| false) };
        let departures = self.departures_after(leg.ends().1, Interval::at(times.first));
        let departures = Interval { last: departures.last.min(times.last).max(times.first), ..departures };
        self.sift(leg, departures, Cost::ZERO, &mut ParetoFront::default(), &mut count, &mut go_on)
    }

    /// Covers the departures from `ready` on with intervals, except those that some covered departure matches or
    /// beats in both the time and the sum. The intervals have at most `grain` ticks, unless that takes very many.
    pub(super) fn useful_departures(
        &self,
        leg: impl Leg,
        ready: Time,
        mut grain: Time,
        each: &mut dyn FnMut(Interval),
    ) {
        let (each, mut intervals) = (RefCell::new(each), 0);
        let mut cover = |departures: Interval| {
            intervals += 1;
            if intervals % self.wait_params.intervals_per_grain == 0 {
                grain = grain.saturating_mul(self.wait_params.coarsening);
            }
            let is_fine = grain > Time::TICK && departures.length() <= grain;
            if is_fine {
                each.borrow_mut()(departures);
            }
            Ok::<_, Infallible>(is_fine)
        };
        let mut single = |way: Way| each.borrow_mut()(Interval::at(way.leave));
        let departures = self.departures_after(leg.ends().1, Interval::at(ready));
        let Ok(()) = self.sift(leg, departures, Cost::ZERO, &mut ParetoFront::default(), &mut single, &mut cover);
    }

    /// Finds those of `departures` that are better than `front` for a tour with this `sum`, and adds them to it.
    /// `settle` sees each interval that may hold more of them, and returns true if it need not be looked into.
    pub fn sift<E>(
        &self,
        leg: impl Leg,
        departures: Interval,
        sum: Cost,
        front: &mut ParetoFront,
        found: &mut impl FnMut(Way),
        settle: &mut impl FnMut(Interval) -> Result<bool, E>,
    ) -> Result<(), E> {
        let mut pending: SmallVec<[Interval; 16]> = SmallVec::from_slice(&[departures]);
        while let Some(Interval { first, last }) = pending.pop() {
            for &leave in &[first, last][usize::from(first == last)..] {
                if let Some(way) = leg.leave_at(self, leave)
                    && front.insert(way.ready, sum + way.added)
                {
                    found(way);
                }
            }
            let inner = Interval { first: first + Time::TICK, last: last - Time::TICK };
            if inner.is_empty() {
                continue;
            }
            // What is left of the interval once the pieces at its edges that cannot help are cut off.
            let mut promising = Interval::EMPTY;
            leg.reaches_leaving(self, inner, Time::MAX, &mut |reach| {
                if !front.covers(reach.ready.first, sum + reach.added) {
                    promising = promising.hull(reach.departures);
                }
            });
            if promising.is_empty() || settle(promising)? {
                continue;
            }
            // Cutting off edges alone would take time in the square of a timetable's departures.
            if promising.ticks() <= 2 || promising.ticks() < inner.ticks() - inner.ticks() / 8 {
                pending.push(promising);
            } else {
                pending.extend([promising.part(1, 2), promising.part(0, 2)]);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::testing::rng;

    use super::*;

    #[test]
    fn a_front_refuses_just_the_ways_that_an_earlier_one_matches_or_beats() {
        for seed in 0..300 {
            let (mut rng, mut front, mut known) = (rng(seed), ParetoFront::default(), Vec::<(Time, Cost)>::new());
            for _ in 0..20 {
                let way = (Time(rng.random_range(0..12)), Cost(rng.random_range(0..12)));
                let is_beaten = known.iter().any(|other| other.0 <= way.0 && other.1 <= way.1);
                assert_eq!(front.insert(way.0, way.1), !is_beaten, "seed {seed}");
                known.push(way);
            }
        }
    }
}
