//! The legs that each type of vehicle may still drive in a subproblem, and what its stops remember.

use serde::{Deserialize, Serialize};

use super::direction::FORWARDS;
use super::network::{Network, Role};
use super::set::Set;

/// A set of legs for each type of vehicle. The stop after the last stands for a route's start or its end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Graph {
    pub terminal: usize,
    is_open: Vec<bool>,
}

impl Graph {
    /// With no leg.
    pub fn empty(network: &Network) -> Self {
        let terminal = network.roles.len();
        Self { terminal, is_open: vec![false; network.instance.rules.fleet.len() * (terminal + 1).pow(2)] }
    }

    /// With every leg that a look at its two stops does not rule out.
    pub fn full(network: &Network) -> Self {
        let mut graph = Self::empty(network);
        let terminal = graph.terminal;
        for (vehicle, of_type) in network.instance.rules.fleet.iter().enumerate() {
            let rules = &network.instance.of_route(vehicle).rules;
            let jobs = || network.jobs.iter().copied().filter(|&job| rules.missing_skill(job).is_none());
            for from in jobs() {
                let is_driven = |from, to| network.leg(FORWARDS, from, to).least().is_some();
                let role = network.roles[from];
                graph.set(vehicle, (terminal, from), role != Role::Delivery && is_driven(of_type.start, from));
                graph.set(
                    vehicle,
                    (from, terminal),
                    role != Role::Pickup && of_type.last_stop().is_none_or(|end| is_driven(from, end)),
                );
                for to in jobs().filter(|&to| role == Role::Pickup || network.requests[from] != network.requests[to]) {
                    let ready = network.visits[from][FORWARDS].least().map_or(i64::MAX, |least| least.0);
                    graph.set(vehicle, (from, to), ready <= network.leg(FORWARDS, from, to).last_entry());
                }
            }
        }
        graph
    }

    #[inline(always)]
    pub fn has(&self, vehicle: usize, leg: (usize, usize)) -> bool {
        self.is_open[self.index(vehicle, leg)]
    }

    #[inline(always)]
    pub fn set(&mut self, vehicle: usize, leg: (usize, usize), is_open: bool) {
        let index = self.index(vehicle, leg);
        self.is_open[index] = is_open;
    }

    /// Drops the legs for which `is_kept(vehicle, from, to)` is false.
    pub fn retain(&mut self, is_kept: impl Fn(usize, usize, usize) -> bool) {
        let width = self.terminal + 1;
        for (index, is_open) in self.is_open.iter_mut().enumerate() {
            *is_open = *is_open && is_kept(index / width / width, index / width % width, index % width);
        }
    }

    /// The legs of the route through these jobs.
    pub fn legs_of(&self, jobs: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        let stops = || std::iter::once(self.terminal).chain(jobs.iter().copied());
        stops().zip(stops().skip(1).chain([self.terminal]))
    }

    pub fn leg_count(&self) -> usize {
        self.is_open.iter().filter(|&&is_open| is_open).count()
    }

    pub fn bytes(&self) -> usize {
        self.is_open.len()
    }

    #[inline(always)]
    fn index(&self, vehicle: usize, (from, to): (usize, usize)) -> usize {
        (vehicle * (self.terminal + 1) + from) * (self.terminal + 1) + to
    }
}

/// By stop, the requests that a route still remembers there (Baldacci, Mingozzi and Roberti, 2011). It may serve a
/// request again only after it has forgotten it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct NgSets(pub Vec<Set>);

impl NgSets {
    /// Each stop remembers so many of those that it can drive to and back from soonest.
    pub fn nearest(network: &Network, graph: &Graph, size: usize) -> Self {
        let (instance, stops) = (network.instance, network.roles.len());
        let of_stop = |stop: usize| {
            let is_open = |leg| (0..instance.rules.fleet.len()).any(|vehicle| graph.has(vehicle, leg));
            let time =
                |from, to| Some(instance.travel_time.extremes(stops, from, to).filter(|_| is_open((from, to)))?.0);
            let mut near: Vec<(i64, usize)> =
                network.jobs.iter().filter_map(|&job| Some((time(stop, job)? + time(job, stop)?, job))).collect();
            near.sort_unstable();
            near.iter().take(size).fold(1 << network.requests[stop], |set, &(_, job)| set | 1 << network.requests[job])
        };
        Self((0..stops).map(of_stop).collect())
    }

    /// Has the stops along each cycle of a route remember its request, if none of them then has more than `most`.
    /// Returns whether any set has grown.
    pub fn forbid_cycles(&mut self, network: &Network, jobs: &[usize], most: usize) -> bool {
        let mut has_grown = false;
        for cycle in cycles(network, jobs) {
            let bit = 1 << network.requests[cycle[0]];
            if cycle.iter().all(|&stop| (self.0[stop] | bit).count_ones() as usize <= most.saturating_add(1)) {
                has_grown |= cycle.iter().any(|&stop| self.0[stop] & bit == 0);
                cycle.iter().for_each(|&stop| self.0[stop] |= bit);
            }
        }
        has_grown
    }

    pub fn allows(&self, network: &Network, jobs: &[usize]) -> bool {
        cycles(network, jobs).all(|cycle| cycle.iter().any(|&stop| self.0[stop] >> network.requests[cycle[0]] & 1 == 0))
    }
}

/// The stretches from the last stop of a request to just before it is served again.
fn cycles<'a>(network: &'a Network, jobs: &'a [usize]) -> impl Iterator<Item = &'a [usize]> {
    (0..jobs.len()).filter(|&again| network.roles[jobs[again]] != Role::Delivery).filter_map(|again| {
        let first = jobs[..again].iter().rposition(|&job| network.requests[job] == network.requests[jobs[again]])?;
        Some(&jobs[first..again])
    })
}
