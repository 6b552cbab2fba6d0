//! An instance in the thesis's terms: cities `0..n`, a depot `n`, and legs that take a time and cost something.
//!
//! Waiting for a window and service are part of a leg, and its cost is what it adds to the objective. The last leg
//! leads to the fixed end; where the tour may end anywhere it is free.

use tdtsp_model::{Cost, End, Instance, Objective, Plan, Time};

/// Where a path from the start has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reached {
    pub city: usize,
    /// When the path is ready to leave.
    pub time: Time,
    pub cost: Cost,
}

pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    /// The stop of each city, and then the start.
    stops: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, stops: instance.free_stops().chain([instance.start]).collect() }
    }

    /// The thesis's n, which is also the depot's number.
    pub fn cities(&self) -> usize {
        self.stops.len() - 1
    }

    pub fn start(&self) -> Reached {
        Reached { city: self.cities(), time: self.instance.start_time.0, cost: 0 }
    }

    /// Goes on to `city`, unless the leg is closed or arrives too late.
    #[inline]
    pub fn extend(&self, from: Reached, city: usize) -> Option<Reached> {
        let (time, cost) = self.leg(from, self.stops[city])?;
        Some(Reached { city, time, cost: from.cost + cost })
    }

    pub fn follow(&self, from: Reached, cities: &[usize]) -> Option<Reached> {
        cities.iter().try_fold(from, |from, &city| self.extend(from, city))
    }

    /// The cost with the last leg added.
    pub fn close(&self, from: Reached) -> Option<Cost> {
        match self.instance.end {
            End::At(end) => Some(from.cost + self.leg(from, end)?.1),
            _ => Some(from.cost),
        }
    }

    /// The value of the tour that goes on from `from` through `cities`.
    pub fn value(&self, from: Reached, cities: &[usize]) -> Option<Cost> {
        self.close(self.follow(from, cities)?)
    }

    pub fn plan(&self, cities: &[usize]) -> Plan {
        let mut order = vec![self.instance.start];
        order.extend(cities.iter().map(|&city| self.stops[city]));
        if let End::At(end) = self.instance.end {
            order.push(end);
        }
        Plan::prompt(self.instance, order)
    }

    #[inline]
    fn leg(&self, from: Reached, to: usize) -> Option<(Time, Cost)> {
        let instance = self.instance;
        let (travel, cost) = instance.leg(self.stops[from.city], to, from.time)?;
        let begin = instance.stops[to].begin(from.time + travel)?;
        let ready = instance.ready(to, begin);
        let added = match instance.objective {
            Objective::Duration => ready - from.time,
            Objective::Travel => travel,
            Objective::Cost => cost,
            _ if instance.counts_latency(to) => begin - instance.start_time.0,
            _ => 0,
        };
        Some((ready, added))
    }
}
