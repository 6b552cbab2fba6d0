//! The properties that shortcuts rest on. Each is checked on the instance, never assumed.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tdtsp_model::{Between, Curve, Instance, Legs, Stop, Time, Waiting};

/// What waiting before a leg can gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Waits {
    /// It is forbidden, or of no use.
    Never,
    /// Only the arrival matters, and the sooner the better.
    ToArriveSooner,
    /// It may trade time for cost, or hit a shorter service.
    Freely,
}

/// What is known to hold for an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Structure {
    /// Nothing depends on the clock: legs and services are constant, and no window binds.
    pub timeless: bool,
    /// Being ready earlier at a stop never makes the rest of the tour worse or impossible.
    pub earlier_is_better: bool,
    pub waits: Waits,
    /// Every function of time is made of steps. It is checked only for rules with a free start.
    pub stepwise: bool,
}

/// Says when to stop checking. What is left unchecked is taken not to hold.
type Hurry<'a> = &'a (dyn Fn() -> bool + Sync);

impl Structure {
    pub(super) fn of(instance: &Instance, hurry: Hurry) -> Self {
        let check = StructureCheck::new(instance, hurry);
        let timeless = check.is_timeless();
        let never_pays_to_wait = timeless || check.never_pays_to_wait();
        let may_wait = instance.waiting == Waiting::Anywhere;
        let waits = if never_pays_to_wait || !may_wait {
            Waits::Never
        } else if check.only_arrival_matters() {
            Waits::ToArriveSooner
        } else {
            Waits::Freely
        };
        let stepwise = instance.has_rules() && instance.start_time.0 < instance.start_time.1 && check.is_stepwise();
        Self { timeless, earlier_is_better: never_pays_to_wait || may_wait, waits, stepwise }
    }
}

/// Whether being ready earlier is never worse, even for a tour that waits only for windows. It is false once `hurry`
/// has returned true with legs left to check.
pub fn never_pays_to_wait(instance: &Instance, hurry: &(dyn Fn() -> bool + Sync)) -> bool {
    StructureCheck::new(instance, hurry).never_pays_to_wait()
}

/// Checks properties over the times `first..=last`, which hold every tour.
struct StructureCheck<'a> {
    instance: &'a Instance,
    hurry: Hurry<'a>,
    stops: usize,
    first: Time,
    last: Time,
}

impl<'a> StructureCheck<'a> {
    fn new(instance: &'a Instance, hurry: Hurry<'a>) -> Self {
        Self { instance, hurry, stops: instance.stop_count(), first: instance.start_time.0, last: instance.horizon() }
    }

    fn is_timeless(&self) -> bool {
        let Self { instance, stops, first, last, .. } = *self;
        let is_unbound = |stop: &Stop| stop.windows[0].open <= first && stop.windows[0].close >= last;
        let is_constant = |legs: &Legs| self.every_leg(legs, &|from, to| legs.is_constant(stops, from, to));
        instance.stops.iter().all(|stop| is_unbound(stop) && stop.service.as_constant().is_some())
            && (!instance.has_rules() || self.rules_ignore_the_clock())
            && is_constant(&instance.travel_time)
            && instance.cost.as_deref().is_none_or(is_constant)
    }

    fn rules_ignore_the_clock(&self) -> bool {
        let (instance, prices, vehicle) = (self.instance, self.instance.prices(), &self.instance.rules.vehicle);
        (0..self.stops).all(|stop| prices.lateness(stop) == 0)
            && self.begin_costs().all(|curve| curve.as_constant().is_some())
            && prices.latency == 0
            && instance.breaks().is_empty()
            && vehicle.max_duration.or(vehicle.finish_by).is_none()
    }

    fn is_stepwise(&self) -> bool {
        let (instance, stops) = (self.instance, self.stops);
        let has_steps = |legs: &Legs| {
            self.every_leg(legs, &|from, to| {
                let between = match legs {
                    Legs::Curves(curves) => curves.get(from * stops + to).0,
                    Legs::Matrices { timeline, .. } | Legs::Profile { timeline, .. } => timeline.between,
                    _ => return false,
                };
                between == Between::Steps || legs.is_constant(stops, from, to)
            })
        };
        let mut curves = instance.stops.iter().map(|stop| &stop.service).chain(self.begin_costs());
        curves.all(|curve| curve.between == Between::Steps || curve.as_constant().is_some())
            && has_steps(&instance.travel_time)
            && instance.cost.as_deref().is_none_or(has_steps)
    }

    fn begin_costs(&self) -> impl Iterator<Item = &'a Curve> + use<'a> {
        self.instance.rules.stops.iter().filter_map(|stop| stop.begin_cost.as_ref())
    }

    /// Whether a visit that begins later is never done sooner, and never adds less.
    fn visits_are_monotone(&self) -> bool {
        self.services_are_fifo() && self.begin_costs().all(|curve| curve.values.is_sorted())
    }

    /// Whether leaving later is never done sooner, never adds less, and never finds a leg newly open.
    fn never_pays_to_wait(&self) -> bool {
        let Self { instance, stops, first, last, .. } = *self;
        let is_fifo = |legs: &Legs| self.every_leg(legs, &|from, to| legs.is_fifo(stops, from, to, first, last));
        let never_falls =
            |legs: &Legs| self.every_leg(legs, &|from, to| legs.never_falls(stops, from, to, first, last));
        let stays_closed =
            |legs: &Legs| self.every_leg(legs, &|from, to| never_opens(legs, stops, from, to, first, last));
        let prices = instance.prices();
        // A summed table that never falls is known never to open.
        let is_monotone = |cost: &Legs| if prices.cost > 0 { never_falls(cost) } else { stays_closed(cost) };
        self.visits_are_monotone()
            && is_fifo(&instance.travel_time)
            && (prices.travel == 0 || never_falls(&instance.travel_time))
            && instance.cost.as_deref().is_none_or(is_monotone)
    }

    /// Whether the best departure is the one that arrives soonest.
    fn only_arrival_matters(&self) -> bool {
        let Self { instance, stops, .. } = *self;
        let is_constant = |cost: &Legs| self.every_leg(cost, &|from, to| cost.is_constant(stops, from, to));
        let costs_allow = instance.cost.as_deref().is_none_or(|cost| instance.has_rules() && is_constant(cost));
        costs_allow && instance.prices().travel == 0 && self.visits_are_monotone()
    }

    fn services_are_fifo(&self) -> bool {
        self.instance.free_stops().all(|stop| self.instance.stops[stop].service.is_fifo(self.first, self.last))
    }

    /// Whether every leg has a property that all constant legs have.
    fn every_leg(&self, legs: &Legs, holds: &(dyn Fn(usize, usize) -> bool + Sync)) -> bool {
        let row = |from: usize| !(self.hurry)() && (0..self.stops).all(|to| to == from || holds(from, to));
        legs.is_static_form() || (0..self.stops).into_par_iter().with_min_len(16).all(row)
    }
}

/// Whether the leg is known to stay closed, within `first..=last`, once it has been closed.
fn never_opens(legs: &Legs, stops: usize, from: usize, to: usize, first: Time, last: Time) -> bool {
    let last = legs.period().map_or(last, |period| last.min(first + period));
    let (mut next, mut unbroken) = (first, true);
    legs.spans(stops, from, to, first, last, |span| {
        unbroken &= span.straight && span.from == next;
        next = span.to + Time::TICK;
    });
    unbroken
}
