//! Which departures are worth waiting for.

use smallvec::SmallVec;
use tdtsp_model::{Cost, Time};

use super::{Interval, Problem};

/// `(ready, added)` of the ways found so far to drive one leg, none better than another in both.
#[derive(Default)]
struct Front(SmallVec<[(Time, Cost); 8]>);

impl Front {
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
        let prompt = travel.at(stops, from, to, ready).map(|travel| (ready + travel, ready));
        let mut best = prompt.unwrap_or((Time::MAX, ready));
        let last = (best.0 - 1).min(self.instance.last_useful_departure(ready));
        // One period holds every travel time that there is; this also keeps the spans straight.
        let last = travel.period().map_or(last, |period| last.min(ready + period));
        travel.spans(stops, from, to, ready + 1, last, |span| {
            if span.earliest < best.0 {
                let arrives = |leave: Time| travel.at(stops, from, to, leave).map(|travel| (leave + travel, leave));
                if span.straight {
                    best = [span.from, span.to].into_iter().filter_map(arrives).fold(best, Ord::min);
                } else {
                    // Only speeds have spans that are not straight here, and they are FIFO to within a tick or so.
                    let near = span.from..=span.to.min(best.0.saturating_sub(span.least));
                    best = near.filter_map(arrives).fold(best, Ord::min);
                }
            }
        });
        (best.0 != Time::MAX).then_some(best.1)
    }

    /// Covers the departures from `ready` on with intervals of at most `grain` ticks, except those that some
    /// covered departure matches or beats in both the time and the sum.
    pub(super) fn useful_departures(
        &self,
        from: usize,
        to: usize,
        ready: Time,
        grain: Time,
        each: &mut dyn FnMut(Interval),
    ) {
        let last = self.instance.last_useful_departure(ready).min(self.instance.stops[to].deadline()).max(ready);
        let mut front = Front::default();
        let mut pending: SmallVec<[Interval; 16]> = SmallVec::from_slice(&[Interval { first: ready, last }]);
        while let Some(Interval { first, last }) = pending.pop() {
            for leave in [first, last] {
                if self.leave_at(from, to, leave).is_some_and(|way| front.insert(way.ready, way.added)) {
                    each(Interval::at(leave));
                }
            }
            let inner = Interval { first: first + 1, last: last - 1 };
            if inner.is_empty() {
                continue;
            }
            // What is left of the interval once the pieces at its edges that cannot help are cut off.
            let mut promising = Interval::EMPTY;
            self.reaches_leaving(from, to, inner, Time::MAX, &mut |reach| {
                if !front.covers(reach.ready.first, reach.added) {
                    promising = promising.hull(reach.departures);
                }
            });
            if promising.is_empty() {
                continue;
            }
            if grain > 1 && promising.ticks() <= grain {
                each(promising);
            } else if promising.ticks() <= 2 || promising != inner {
                pending.push(promising);
            } else {
                pending.extend([promising.part(1, 2), promising.part(0, 2)]);
            }
        }
    }
}
