//! Reasons that hold among a few stops alone: not even a [`Sketch`] that visits only those meets their windows.

use std::collections::HashMap;

use tdtsp_model::{End, Instance, Time};
use tdtsp_solver::{Halt, Settings};

use crate::cause::{Cause, MOST_STOPS};
use crate::soonest::{NEVER, Sketch};
use crate::stops::{closing, fixed_end, required};

pub(super) fn find(instance: &Instance, settings: Settings<'_>) -> Option<Cause> {
    Sketch::new(instance, settings).find().ok().flatten()
}

/// The soonest arrival at a stop from another, when ready there at a time.
type Way<'a> = &'a dyn Fn(usize, usize, Time) -> Result<Time, Halt>;

impl Sketch<'_> {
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
}
