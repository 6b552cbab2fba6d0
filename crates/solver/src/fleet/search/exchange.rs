//! Exchanging strings of jobs, or whole ends, between two routes. A ruin is too small to find the latter.

use std::ops::Range;

use rand::Rng;
use smallvec::SmallVec;

use super::driver::Priced;
use super::route::{STEPS, Tail};
use super::searcher::Searcher;

/// The longest string that is exchanged, but for a whole end.
const LONGEST: usize = 3;

/// The jobs at some positions of a route.
#[derive(Clone, Debug)]
struct Part {
    route: usize,
    positions: Range<usize>,
}

impl Searcher<'_> {
    /// Tries an exchange that puts a job just before one of its neighbours. It is made if it adds less than `allowed`.
    pub(super) fn exchange(&mut self, allowed: f64) -> bool {
        STEPS.set(STEPS.get() + 2);
        let job = self.jobs[self.rng.random_range(0..self.jobs.len())];
        let neighbours = &self.context.after[job];
        let rank = (self.rng.random::<f32>() * self.rng.random::<f32>() * neighbours.len() as f32) as usize;
        let there = neighbours.get(rank).and_then(|&neighbour| self.plan.place(neighbour as usize));
        let Some((here, there)) = self.plan.place(job).zip(there).filter(|(here, there)| here.route != there.route)
        else {
            return false;
        };
        let [own_end, other_end] = [here.route, there.route].map(|route| self.plan.routes[route].nodes.len() - 1);
        let (next, other) = (here.position + 1, there.position);
        let (some, any) = (self.rng.random_range(1..=LONGEST), self.rng.random_range(0..=LONGEST));
        let (own, others) = match self.rng.random_range(0..4) {
            0 => (next..own_end.min(next + any), other..other_end.min(other + some)),
            1 => (next.saturating_sub(some).max(1)..next, other.saturating_sub(any).max(1)..other),
            _ => (next..own_end, other..other_end),
        };
        self.swap(Part { route: here.route, positions: own }, Part { route: there.route, positions: others }, allowed)
    }

    /// Tries to have a route driven by a vehicle of another type, which gives up its own route if it has one.
    pub(super) fn exchange_vehicles(&mut self, allowed: f64) -> bool {
        let mut any_route =
            || self.plan.place(self.jobs[self.rng.random_range(0..self.jobs.len())]).map(|place| place.route);
        let (Some(route), other) = (any_route(), any_route()) else { return false };
        let vehicle = self.rng.random_range(0..self.context.drivers.len());
        let other = if self.plan.spare[vehicle] > 0 { Some(self.plan.idle_route(vehicle)) } else { other };
        let Some(other) = other.filter(|&other| self.plan.routes[other].vehicle != self.plan.routes[route].vehicle)
        else {
            return false;
        };
        let [own, others] =
            [route, other].map(|route| Part { route, positions: 1..self.plan.routes[route].nodes.len() - 1 });
        self.swap(own, others, allowed)
    }

    /// Tries to give the end of a route to a vehicle that does not drive, which may save a long wait.
    pub(super) fn split_route(&mut self, allowed: f64) -> bool {
        let vehicle = self.rng.random_range(0..self.context.drivers.len());
        let place = self.plan.place(self.jobs[self.rng.random_range(0..self.jobs.len())]);
        let Some(place) = place.filter(|place| place.position > 1 && self.plan.spare[vehicle] > 0) else {
            return false;
        };
        let end = Part { route: place.route, positions: place.position..self.plan.routes[place.route].nodes.len() - 1 };
        let idle = Part { route: self.plan.idle_route(vehicle), positions: 1..1 };
        self.swap(end, idle, allowed)
    }

    fn swap(&mut self, first: Part, second: Part, allowed: f64) -> bool {
        let Some((there, back)) = self.detour_with(&first, &second).zip(self.detour_with(&second, &first)) else {
            return false;
        };
        let values = [&first, &second].map(|part| self.plan.routes[part.route].priced.value);
        let is_hopeless = f64::from(there + back) > allowed + if self.context.is_sum_of_legs { 0.0 } else { self.hope };
        let moves_whole_route =
            [&first, &second].iter().any(|part| part.positions.len() == self.plan.routes[part.route].job_count());
        if is_hopeless && !moves_whole_route {
            return false;
        }
        let Some(one) = self.price_with(&first, &second) else { return false };
        let Some(other) = self.price_with(&second, &first) else { return false };
        if one.value + other.value - values[0] - values[1] >= allowed {
            return false;
        }
        let [own, others] = [&first, &second].map(|part| self.stops_of(part));
        if !self.keeps_rules(&first, &others) || !self.keeps_rules(&second, &own) {
            return false;
        }
        self.plan.replace(first.route, first.positions, &others, one);
        self.plan.replace(second.route, second.positions, &own, other);
        self.plan.commit()
    }

    fn stops_of(&self, part: &Part) -> SmallVec<[usize; 32]> {
        self.plan.routes[part.route].stops(part.positions.clone()).collect()
    }

    /// What the least values of the legs at the joints rise by, with `new` in the place of `old`. `None` if the route
    /// is then sure to be late or too full.
    #[inline(always)]
    fn detour_with(&self, old: &Part, new: &Part) -> Option<f32> {
        let (context, [route, other]) = (self.context, [old, new].map(|part| &self.plan.routes[part.route]));
        let delivered = |nodes: &[super::route::Node], part: &Part| {
            nodes[part.positions.end - 1].delivered - nodes[part.positions.start - 1].delivered
        };
        if route.delivered() - delivered(&route.nodes, old) + delivered(&other.nodes, new)
            > context.drivers[route.vehicle].capacity
        {
            return None;
        }
        let (before, after) = (&route.nodes[old.positions.start - 1], &route.nodes[old.positions.end]);
        let lost = before.leg.value
            + if old.positions.is_empty() { 0.0 } else { route.nodes[old.positions.end - 1].leg.value };
        let string = &other.nodes[new.positions.clone()];
        let into = context.least(before.stop, string.first().unwrap_or(after).stop);
        let mut arrival = before.earliest.saturating_add(into.time());
        let Some(last) = string.last() else { return (arrival <= after.latest).then_some(into.value - lost) };
        let out = context.least(last.stop, after.stop);
        if self.is_end_of_same_type(old, new) {
            return (arrival <= string[0].latest).then_some(into.value + out.value - lost);
        }
        for node in string {
            let site = context.site(node.stop);
            if arrival > site.window.close {
                return None;
            }
            let leg = if node.stop == last.stop { out } else { node.leg };
            arrival = arrival.max(site.window.open).saturating_add(site.service + leg.time());
        }
        (arrival <= after.latest).then_some(into.value + out.value - lost)
    }

    /// Whether both parts run to the ends of their routes, which then share their suffixes.
    #[inline(always)]
    fn is_end_of_same_type(&self, old: &Part, new: &Part) -> bool {
        let [route, other] = [old, new].map(|part| &self.plan.routes[part.route]);
        route.vehicle == other.vehicle
            && old.positions.end + 1 == route.nodes.len()
            && new.positions.end + 1 == other.nodes.len()
    }

    fn price_with(&mut self, old: &Part, new: &Part) -> Option<Priced> {
        if !self.is_end_of_same_type(old, new) {
            let stops = self.stops_of(new);
            return self.plan.routes[old.route].price_with(self.context, old.positions.clone(), &stops);
        }
        let (routes, last_kept) = (&mut self.plan.routes, old.positions.start - 1);
        routes[old.route].prepare_prefix(self.context, last_kept);
        routes[new.route].prepare_suffix(self.context, new.positions.start);
        routes[old.route].price(
            self.context,
            last_kept,
            &[],
            Tail { route: &routes[new.route], position: new.positions.start },
        )
    }

    /// Whether the route keeps the rules on skills and loads with `stops` in the place of `old`.
    fn keeps_rules(&self, old: &Part, stops: &[usize]) -> bool {
        let (context, route) = (self.context, &self.plan.routes[old.route]);

        stops.iter().all(|&stop| context.may_visit(route.vehicle, stop))
            && route.keeps_loads_with(context, old.positions.clone(), stops)
    }
}
