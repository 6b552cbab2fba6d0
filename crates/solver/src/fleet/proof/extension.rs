//! A label of a partial route, and how it is taken to the next stop in either direction.

use super::direction::{BACKWARDS, FORWARDS};
use super::duals::Duals;
use super::front::Front;
use super::graph::Graph;
use super::loads::{Loading, Loads};
use super::network::{Lane, Network, Role};
use super::set::{Set, members};
use super::stages::latency_price;

/// What a partial route must remember, besides its times and its reduced cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    /// The requests that it may not serve again.
    pub memory: Set,
    /// The shipments of which it has visited one end.
    pub open: Set,
    /// The priced cuts of which it has served an odd number of requests.
    pub odd_cuts: Set,
    pub loads: Loads,
}

/// The duals as labels meet them, on one lane.
pub struct Extension<'a> {
    pub network: &'a Network<'a>,
    pub lane: &'a Lane,
    pub graph: &'a Graph,
    pub duals: &'a Duals,
    /// `None` if loads are left out.
    pub loading: Option<&'a Loading>,
    /// By stop: what a visit adds besides its stage.
    visit_values: Vec<i64>,
    /// By stop: the cuts that a visit counts for, and those that remember it.
    cuts: Vec<(Set, Set)>,
}

impl<'a> Extension<'a> {
    pub fn new(network: &'a Network, lane: &'a Lane, graph: &'a Graph, duals: &'a Duals, has_loads: bool) -> Self {
        let stops = 0..network.roles.len();
        let serves = |stop: usize| matches!(network.roles[stop], Role::Job | Role::Pickup);
        let visit_value = |stop: usize| {
            // No route of the lane starts later, so none has less latency.
            let latency = network.scale * latency_price(network.instance, stop) * lane.starts.last.ticks();
            -latency - if serves(stop) { duals.requests[network.requests[stop]] } else { 0 }
        };
        let cuts_of = |stop: usize| {
            let bit = |set: Set, index: usize| (set >> network.requests[stop] & 1) << index;
            let all = duals.cuts.iter().enumerate();
            let (counted, remembered) = all.fold((0, 0), |sets, (index, (cut, _))| {
                (sets.0 | bit(cut.requests, index), sets.1 | bit(cut.memory, index))
            });
            (if serves(stop) { counted } else { 0 }, remembered)
        };
        let loading = has_loads.then(|| &network.loadings[lane.vehicle]);
        Self {
            network,
            lane,
            graph,
            duals,
            loading,
            visit_values: stops.clone().map(visit_value).collect(),
            cuts: stops.map(cuts_of).collect(),
        }
    }

    /// The stop that a route in this direction sets out from, unless that is the end of one that may end anywhere.
    pub fn origin(&self, direction: usize) -> Option<usize> {
        let of_type = &self.network.instance.rules.fleet[self.lane.vehicle];
        if direction == FORWARDS { Some(of_type.start) } else { of_type.last_stop() }
    }

    /// The fronts at the origin, each with the breaks that the route has taken when it is there.
    pub fn set_out(&self, direction: usize, mut each: impl FnMut(Front, usize)) {
        let (network, lane) = (self.network, self.lane);
        let priced = |time: i64| (time, -network.time_price * time);
        if direction == FORWARDS {
            let fixed_cost = network.instance.prices().money * network.instance.rules.fleet[lane.vehicle].fixed_cost;
            let starts = Front::between(priced(lane.starts.first.ticks()), priced(lane.starts.last.ticks()));
            return each(starts.raised(network.scale * fixed_cost.ticks() - self.duals.vehicles[lane.vehicle]), 0);
        }
        for (taken, &last) in lane.ready_by.iter().enumerate().filter(|&(_, &last)| last >= lane.starts.first.ticks()) {
            let finishes = Front::between(priced(-last), priced(-lane.starts.first.ticks()));
            match self.origin(direction) {
                Some(end) => self.visit(direction, end, finishes, taken, |front| each(front, taken)),
                None => each(finishes, taken),
            }
        }
    }

    /// The jobs that may follow `here`, which may be the graph's terminal, in this direction.
    pub fn next_jobs(&self, direction: usize, here: usize) -> Vec<usize> {
        let is_open = |&next: &usize| {
            self.graph.has(self.lane.vehicle, if direction == FORWARDS { (here, next) } else { (next, here) })
        };
        self.network.jobs.iter().copied().filter(is_open).collect()
    }

    /// A guess at the reduced cost of going from one job to the next, for a pricing that may miss routes.
    pub fn promise(&self, direction: usize, here: usize, next: usize) -> i64 {
        let (network, (from, to)) = (self.network, if direction == FORWARDS { (here, next) } else { (next, here) });
        let travel = network
            .instance
            .travel_time
            .extremes(network.roles.len(), from, to)
            .map_or(0, |(least, most)| least.midpoint(most));
        let leg = network.leg(FORWARDS, from, to);
        let wait = network.instance.stops[to].windows[0]
            .open
            .ticks()
            .saturating_sub(leg.last_entry())
            .clamp(travel, network.times.ticks().max(travel));
        leg.least().map_or(0, |least| least.1) + network.time_price * wait + self.visit_values[next]
    }

    /// The state after a visit to `stop` that remembers `ng_set`, and what it pays for cuts. `None` if it may not come.
    #[inline(always)]
    pub fn enter(&self, direction: usize, state: &State, stop: usize, ng_set: Set) -> Option<(State, i64)> {
        let (bit, role) = (1 << self.network.requests[stop], self.network.roles[stop]);
        let closes = role == if direction == FORWARDS { Role::Delivery } else { Role::Pickup };
        if if closes { state.open & bit == 0 } else { (state.memory | state.open) & bit != 0 } {
            return None;
        }
        let loads = self.loading.map_or(Some(state.loads), |loading| loading.visit(state.loads, direction, stop))?;
        let (counted, remembered) = self.cuts[stop];
        let (open, odd_cuts) =
            (if role == Role::Job { state.open } else { state.open ^ bit }, state.odd_cuts & remembered);
        Some((
            State { memory: state.memory & ng_set | bit, open, odd_cuts: odd_cuts ^ counted, loads },
            self.price_of(odd_cuts & counted),
        ))
    }

    /// The sum of the duals of these cuts.
    #[inline(always)]
    pub fn price_of(&self, cuts: Set) -> i64 {
        members(cuts).map(|index| self.duals.cuts[index].1).sum()
    }

    /// The cuts that remember a visit to `stop`.
    #[inline(always)]
    pub fn remembered_at(&self, stop: usize) -> Set {
        self.cuts[stop].1
    }

    /// Takes a front from one visit to just before that at `next`, with breaks at either end of the leg.
    #[inline(always)]
    pub fn travel(
        &self,
        direction: usize,
        (here, next): (usize, usize),
        front: Front,
        taken: usize,
        mut each: impl FnMut(Front, usize),
    ) {
        let is_at_end = direction != FORWARDS && here == self.graph.terminal;
        let Some(here) = (if here == self.graph.terminal { self.origin(direction) } else { Some(here) }) else {
            return each(front, taken);
        };
        let leg = self.network.leg(direction, here, next);
        if self.lane.breaks.is_empty() {
            return leg.pass(front, |front| each(front, taken));
        }
        let mut drive =
            |front: Front, taken: usize| leg.pass(front, |front| self.rest(direction, front, taken, &mut each));
        if is_at_end { drive(front, taken) } else { self.rest(direction, front, taken, &mut drive) }
    }

    /// Takes a front through the visit to `stop`.
    #[inline(always)]
    pub fn visit(&self, direction: usize, stop: usize, front: Front, taken: usize, mut each: impl FnMut(Front)) {
        let latest = if direction == FORWARDS { self.lane.ready_by[taken] } else { -self.lane.starts.first.ticks() };
        self.network.visits[stop][direction].pass(front, |front| {
            if let Some(front) = front.until(latest) {
                each(front.raised(self.visit_values[stop]));
            }
        });
    }

    /// The least reduced cost of a route that goes from the job `here` to its end.
    #[inline(always)]
    pub fn finish(&self, here: usize, state: &State, front: Front, taken: usize) -> Option<i64> {
        if state.open != 0 || !self.graph.has(self.lane.vehicle, (here, self.graph.terminal)) {
            return None;
        }
        let (price, mut least) = (self.network.time_price, i64::MAX);
        let Some(end) = self.origin(BACKWARDS) else { return Some(front.least_with(price)) };
        self.rest(FORWARDS, front, taken, &mut |front, taken| {
            self.network.leg(FORWARDS, here, end).pass(front, |front| {
                self.visit(FORWARDS, end, front, taken, |front| least = least.min(front.least_with(price)));
            });
        });
        (least != i64::MAX).then_some(least)
    }

    /// Gives the front as it is, and after each number of further breaks.
    fn rest(&self, direction: usize, front: Front, taken: usize, each: &mut dyn FnMut(Front, usize)) {
        each(front, taken);
        let next = if direction == FORWARDS {
            Some((taken, taken + 1))
        } else {
            taken.checked_sub(1).map(|before| (before, before))
        };
        if let Some((stage, taken)) = next.and_then(|(index, taken)| Some((self.lane.breaks.get(index)?, taken))) {
            stage[direction].pass(front, |front| self.rest(direction, front, taken, each));
        }
    }
}
