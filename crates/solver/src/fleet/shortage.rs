//! Quick proofs that a fleet of any size has no plan: a request that no vehicle can serve, or more load than all hold.

use std::fmt;

use rustc_hash::FxHashMap;
use tdtsp_model::{Instance, Request, RequestKind, Time, component};

use super::run::FleetRun;
use super::shift::Shift;
use crate::Halt;

/// The proof that there is no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortage(Lack);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lack {
    Vehicle { stop: usize },
    Capacity,
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Lack::Vehicle { stop } => write!(f, "no vehicle can serve stop {stop}"),
            Lack::Capacity => write!(f, "the vehicles together cannot carry the load"),
        }
    }
}

pub fn find_shortage(run: &FleetRun) -> Result<Option<Shortage>, Halt> {
    let (instance, fleet) = (run.instance, &run.instance.rules.fleet);
    let mut unserved: Vec<&Request> =
        instance.requests().all().iter().filter(|request| request.penalty.is_none()).collect();
    if lacks_capacity(instance, &unserved) {
        return Ok(Some(Shortage(Lack::Capacity)));
    }
    let mut known: FxHashMap<(usize, bool), Vec<Time>> = FxHashMap::default();
    for (vehicle, of_type) in fleet.iter().enumerate() {
        if unserved.is_empty() {
            break;
        }
        for key in [(of_type.start, true)].into_iter().chain(of_type.last_stop().map(|end| (end, false))) {
            if let std::collections::hash_map::Entry::Vacant(entry) = known.entry(key) {
                entry.insert(least_times(run, key.0, key.1)?);
            }
        }
        let (route, shift) = (instance.of_route(vehicle), Shift::of(instance.of_route(vehicle), false));
        let end_by = of_type.last_stop().map_or(Time::MAX, |end| instance.stops[end].deadline()).min(shift.finish_by);
        let may_visit = |&stop: &usize| {
            let (out, home) = (
                known[&(of_type.start, true)][stop],
                of_type.last_stop().map_or(Time::ZERO, |end| known[&(end, false)][stop]),
            );
            let rest =
                home.saturating_add(Time(instance.stops[stop].service.values.iter().copied().min().unwrap_or(0)));
            let begin = (out < Time::MAX && home < Time::MAX)
                .then(|| instance.stops[stop].begin(shift.starts.first + out))
                .flatten();
            let fits = |(kind, &capacity): (usize, &i64)| {
                amounts(instance, stop, kind).into_iter().all(|amount| amount <= capacity)
            };
            route.rules.missing_skill(stop).is_none()
                && of_type.vehicle.capacity.iter().enumerate().all(fits)
                && begin.is_some_and(|begin| {
                    begin + rest <= end_by && shift.max_duration.is_none_or(|most| out + rest <= most)
                })
        };
        unserved.retain(|request| match request.kind {
            RequestKind::Shipment(_) => !request.stops.iter().all(may_visit),
            _ => !request.stops.iter().any(may_visit),
        });
    }
    Ok(unserved.first().map(|request| Shortage(Lack::Vehicle { stop: request.stops[0] })))
}

/// The delivery, the pickup and the shipment of one kind at a stop.
fn amounts(instance: &Instance, stop: usize, kind: usize) -> [i64; 3] {
    let shipped = match instance.requests().of(stop).map(|request| request.kind) {
        Some(RequestKind::Shipment(index)) => &instance.rules.shipments[index].amount[..],
        _ => &[],
    };
    [&instance.rules.of(stop).delivery[..], &instance.rules.of(stop).pickup, shipped]
        .map(|amount| component(amount, kind))
}

/// Whether the deliveries or the pickups of the `required` requests are more than all vehicles hold.
fn lacks_capacity(instance: &Instance, required: &[&Request]) -> bool {
    let fleet = &instance.rules.fleet;
    let kinds = fleet.iter().map(|of_type| of_type.vehicle.capacity.len()).min().unwrap_or(0);
    (0..kinds).flat_map(|kind| [(kind, 0), (kind, 1)]).any(|(kind, way)| {
        let least = |request: &&Request| {
            request.stops.iter().map(|&stop| amounts(instance, stop, kind)[way]).min().unwrap_or(0)
        };
        let room = fleet.iter().map(|of_type| of_type.count as i128 * i128::from(of_type.vehicle.capacity[kind]));
        i128::from(required.iter().map(least).sum::<i64>()) > room.sum()
    })
}

/// The least travel time from a terminal to each job, or from each job to it, through any others. Dijkstra's method.
fn least_times(run: &FleetRun, terminal: usize, is_outward: bool) -> Result<Vec<Time>, Halt> {
    let (instance, stops) = (run.instance, run.instance.stop_count());
    let (mut least, mut open): (_, Vec<usize>) = (vec![Time::MAX; stops], instance.free_stops().collect());
    let (mut here, mut so_far) = (terminal, Time::ZERO);
    while so_far < Time::MAX {
        run.check()?;
        for &next in &open {
            let (from, to) = if is_outward { (here, next) } else { (next, here) };
            let leg = instance.travel_time.extremes(stops, from, to);
            least[next] = least[next].min(leg.map_or(Time::MAX, |(time, _)| so_far + Time(time)));
        }
        let Some(nearest) = (0..open.len()).min_by_key(|&index| least[open[index]]) else { break };
        here = open.swap_remove(nearest);
        so_far = least[here];
    }
    Ok(least)
}
