//! Reasons that hold among a few stops alone.
//!
//! A sketch visits only those stops. It may wait anywhere, and may pass through other stops whatever their windows,
//! as often as it likes. So it is never behind a real tour, with or without FIFO and the triangle inequality.

use std::collections::HashMap;

use tdtsp_model::{End, Instance, Time};
use tdtsp_solver::{Halt, Run, Settings};

use crate::cause::{Cause, MOST_STOPS};
use crate::stops::{closing, fixed_end, required};

/// Later than any time that can be reached.
pub(crate) const NEVER: Time = Time::MAX;

pub(super) fn find(instance: &Instance, settings: Settings<'_>) -> Option<Cause> {
    Sketch::new(instance, settings).find().ok().flatten()
}

pub(crate) struct Sketch<'a> {
    instance: &'a Instance,
    run: Run<'a>,
}

/// The soonest arrival at a stop from another, when ready there at a time.
type Way<'a> = &'a dyn Fn(usize, usize, Time) -> Result<Time, Halt>;

impl<'a> Sketch<'a> {
    pub(crate) fn new(instance: &'a Instance, settings: Settings<'a>) -> Self {
        Self { instance, run: Run::new(instance, settings, None) }
    }

    fn find(&self) -> Result<Option<Cause>, Halt> {
        let instance = self.instance;
        let soonest = self.arrivals(instance.start, instance.start_time.0, None)?;
        let end = fixed_end(instance);
        for stop in required(instance).chain(end.filter(|_| !instance.is_round_trip())) {
            if self.ready(stop, soonest[stop]) == NEVER {
                return Ok(Some(Cause::Unreachable { stop, soonest: Some(soonest[stop]).filter(|&at| at != NEVER) }));
            }
        }
        for (stop, end) in required(instance).filter_map(|stop| Some((stop, end?))) {
            let ready = self.ready(stop, soonest[stop]);
            if self.leg(stop, end, ready) == NEVER && self.arrivals(stop, ready, Some(end))?[end] == NEVER {
                return Ok(Some(Cause::DeadEnd { stop }));
            }
        }
        let closing = closing(instance);
        let pairs = (0..closing.len()).flat_map(|last| (0..last).map(move |first| (first, last)));
        let pairs = pairs.map(|(first, last)| vec![closing[first], closing[last]]);
        // Windows that clash close at about the same time.
        let groups = (2..closing.len()).map(|last| closing[(last + 1).saturating_sub(MOST_STOPS)..=last].to_vec());
        for stops in pairs.chain(groups) {
            if self.clash(&stops)? {
                return Ok(Some(Cause::Windows(self.shrink(stops))));
            }
        }
        Ok(None)
    }

    /// Drops each stop without which the rest are still proved to clash.
    fn shrink(&self, mut stops: Vec<usize>) -> Vec<usize> {
        for stop in stops.clone() {
            let rest: Vec<usize> = stops.iter().copied().filter(|&other| other != stop).collect();
            if rest.len() > 1 && self.clash(&rest) == Ok(true) {
                stops = rest;
            }
        }
        stops
    }

    /// Whether no sketch meets the windows of `stops`. Direct legs are tried first, as they are far cheaper.
    fn clash(&self, stops: &[usize]) -> Result<bool, Halt> {
        self.run.check()?;
        let (start, all) = ((self.instance.start, self.instance.start_time.0), (1 << stops.len()) - 1);
        let meets = |way: Way<'_>| self.completes(stops, all, start, way, &mut HashMap::new());
        Ok(!meets(&|from, to, ready| Ok(self.leg(from, to, ready)))?
            && !meets(&|from, to, ready| Ok(self.arrivals(from, ready, Some(to))?[to]))?)
    }

    /// Whether those of `stops` whose bits are in `left` can be met from a stop and a time. `failed` holds the
    /// earliest time at which each situation has failed.
    fn completes(
        &self,
        stops: &[usize],
        left: u32,
        (here, ready): (usize, Time),
        way: Way<'_>,
        failed: &mut HashMap<(u32, usize), Time>,
    ) -> Result<bool, Halt> {
        if left == 0 {
            return Ok(true);
        }
        if failed.get(&(left, here)).is_some_and(|&time| time <= ready) {
            return Ok(false);
        }
        for (bit, &next) in stops.iter().enumerate().filter(|&(bit, _)| left & 1 << bit != 0) {
            let rest = left & !(1 << bit);
            if rest != 0 && self.instance.end == End::At(next) {
                continue;
            }
            let done = self.ready(next, way(here, next, ready)?);
            if done != NEVER && self.completes(stops, rest, (next, done), way, failed)? {
                return Ok(true);
            }
        }
        failed.insert((left, here), ready);
        Ok(false)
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
