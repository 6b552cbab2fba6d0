//! Extending a label: driving one leg, waiting for a window and serving the stop.

use tdtsp_model::{Cost, CostModel, Instance, Time};

use super::Leg;
use crate::problem::{Interval, Problem, Waits};
use crate::{Halt, Run};

/// One leg, driven from one departure until service at its head has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Traversal {
    /// When the leg is begun.
    pub leave: Time,
    /// How long it takes.
    pub travel: Time,
    /// What it costs, or 0 without costs.
    pub cost: Cost,
    /// When service at its head begins.
    pub begin: Time,
    /// When that service has ended.
    pub ready: Time,
    /// What the leg and the visit add to a label's sum.
    pub added: Cost,
}

/// One way to drive a leg: as much of a [`Traversal`] as a label needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    pub leave: Time,
    pub ready: Time,
    pub added: Cost,
}

impl Traversal {
    /// Drives a leg from exactly `leave`, unless it is closed then or arrives too late.
    #[inline(always)]
    pub fn of(instance: &Instance, costs: &CostModel, from: usize, to: usize, leave: Time) -> Option<Self> {
        let leg = instance.leg(from, to, leave)?;
        let begin = instance.stops[to].begin(leave + leg.0)?;
        Some(Self::served(instance, costs, to, leave, leg, begin))
    }

    /// Serves `to` from `begin`, after a leg of this travel time and cost.
    #[inline(always)]
    fn served(
        instance: &Instance,
        costs: &CostModel,
        to: usize,
        leave: Time,
        (travel, cost): (Time, Cost),
        begin: Time,
    ) -> Self {
        let (ready, added) = (instance.ready(to, begin), costs.added(to, travel, cost, begin));
        Self { leave, travel, cost, begin, ready, added }
    }

    #[inline(always)]
    pub(crate) fn way(self) -> Way {
        Way { leave: self.leave, ready: self.ready, added: self.added }
    }
}

impl Problem<'_> {
    /// Drives a leg from exactly `leave`, unless it is closed then or arrives too late.
    #[inline(always)]
    pub fn traverse(&self, from: usize, to: usize, leave: Time) -> Option<Traversal> {
        Traversal::of(self.instance, &self.costs, from, to, leave)
    }

    /// Drives a leg whatever rules that breaks, and says by how many ticks it breaks them.
    ///
    /// A tour that comes late is set back to the close of the window and charged the difference (the "time warp" of
    /// Nagata, Bräysy and Dullaert), so one fault does not spoil all that follows. A closed leg is taken to last
    /// `pace`, and counts as twice that much lateness.
    #[inline(always)]
    pub fn traverse_with_time_warp(&self, from: usize, to: usize, leave: Time, pace: Time) -> (Traversal, Time) {
        let (instance, stops) = (self.instance, self.stops());
        let travel = instance.travel_time.at(stops, from, to, leave).map(Time);
        let cost = instance.cost.as_deref().map_or(Some(0), |cost| cost.at(stops, from, to, leave)).map(Cost);
        let closed = if travel.is_none() || cost.is_none() { 2 * pace } else { Time::ZERO };
        let leg = (travel.unwrap_or(pace), cost.unwrap_or(Cost::ZERO));

        let (arrival, stop) = (leave + leg.0, &instance.stops[to]);
        let begin = match stop.windows[..] {
            [window] => arrival.max(window.open).min(window.close),
            _ => stop.begin(arrival).unwrap_or_else(|| stop.deadline()),
        };
        let late = (arrival - begin).max(Time::ZERO);
        (Traversal::served(instance, &self.costs, to, leave, leg, begin), closed + late)
    }

    /// The way to drive a leg from exactly `leave`, unless it is closed then or arrives too late.
    #[inline]
    pub fn leave_at(&self, from: usize, to: usize, leave: Time) -> Option<Way> {
        self.traverse(from, to, leave).map(Traversal::way)
    }

    /// The ways to drive a leg when ready at `ready`. Any way that is left out is no earlier and adds no less
    /// than one of these. Under free waiting there may be so many that a limit is reached.
    #[inline]
    pub fn ways(&self, leg: impl Leg, ready: Time, run: &Run, each: impl FnMut(Way)) -> Result<(), Halt> {
        self.ways_until(leg, Interval { first: ready, last: Time::MAX }, run, each)
    }

    /// As [`ways`](Self::ways) from the first of `times`, but those that leave after the last may be left out.
    #[inline]
    pub fn ways_until(&self, leg: impl Leg, times: Interval, run: &Run, mut each: impl FnMut(Way)) -> Result<(), Halt> {
        if leg.waits(self) == Waits::Freely {
            return self.useful_ways(leg, times, run, &mut each);
        }
        self.only_way(leg, times.first).into_iter().for_each(each);
        Ok(())
    }

    /// The one way that [`ways`](Self::ways) has, unless the tour waits freely.
    #[inline]
    pub fn only_way(&self, leg: impl Leg, ready: Time) -> Option<Way> {
        let (is_prompt, (from, to)) = (leg.waits(self) == Waits::Never, leg.ends());
        leg.leave_at(self, if is_prompt { ready } else { self.soonest_departure(from, to, ready)? })
    }
}
