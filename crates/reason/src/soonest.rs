//! The soonest that a vehicle can be anywhere.
//!
//! A sketch may wait anywhere, and may pass through stops whatever their windows, as often as it likes. So it is never
//! behind a real tour, with or without FIFO and the triangle inequality.

use tdtsp_model::{End, Instance, Time};
use tdtsp_solver::{Halt, Run, Settings};

/// Later than any time that can be reached.
pub(crate) const NEVER: Time = Time::MAX;

pub(crate) struct Sketch<'a> {
    pub instance: &'a Instance,
    pub run: Run<'a>,
}

impl<'a> Sketch<'a> {
    pub(crate) fn new(instance: &'a Instance, settings: Settings<'a>) -> Self {
        Self { instance, run: Run::new(instance, settings, None) }
    }

    /// The soonest arrival at each stop, by Dijkstra's method. With a `goal`, only its entry is final.
    pub(crate) fn arrivals(&self, from: usize, ready: Time, goal: Option<usize>) -> Result<Vec<Time>, Halt> {
        let instance = self.instance;
        let mut soonest = vec![NEVER; instance.stop_count()];
        let mut open: Vec<usize> = (0..instance.stop_count()).filter(|&stop| stop != from).collect();
        let (mut here, mut ready) = (from, ready);
        loop {
            self.run.check()?;
            if ready != NEVER {
                open.iter().for_each(|&to| soonest[to] = soonest[to].min(self.leg(here, to, ready)));
            }
            let Some(nearest) = (0..open.len()).min_by_key(|&index| soonest[open[index]]) else { return Ok(soonest) };
            here = open.swap_remove(nearest);
            if soonest[here] == NEVER || goal == Some(here) {
                return Ok(soonest);
            }
            let is_passable = here != instance.start && instance.end != End::At(here);
            ready = if is_passable { self.served(here, soonest[here], NEVER) } else { NEVER };
        }
    }

    /// No departure from `ready` on arrives sooner.
    pub(crate) fn leg(&self, from: usize, to: usize, ready: Time) -> Time {
        let (instance, count) = (self.instance, self.instance.stop_count());
        if instance.cost.as_deref().is_some_and(|cost| cost.extremes(count, from, to).is_none()) {
            return NEVER;
        }
        let mut soonest = instance.travel_time.at(count, from, to, ready).map_or(NEVER, |travel| ready + Time(travel));
        let last = soonest.min(instance.last_useful_departure(ready));
        instance.travel_time.spans(count, from, to, ready, last, |span| soonest = soonest.min(span.earliest));
        soonest
    }

    /// No service that begins in a window, from `arrival` on, ends sooner.
    pub(crate) fn ready(&self, stop: usize, arrival: Time) -> Time {
        let windows =
            self.instance.stops[stop].windows.iter().filter(|window| arrival != NEVER && arrival <= window.close);
        windows.map(|window| self.served(stop, arrival.max(window.open), window.close)).min().unwrap_or(NEVER)
    }

    /// No service that begins in `first..=last` ends sooner.
    fn served(&self, stop: usize, first: Time, last: Time) -> Time {
        let mut soonest = self.instance.ready(stop, first);
        self.instance.stops[stop].service.spans(first, last.min(soonest), |span| soonest = soonest.min(span.earliest));
        soonest
    }
}
