//! The exhaustive search that judges solvers. It shares no code with them, and uses no bound and no dominance.

use std::collections::BTreeMap;

use crate::{Cost, End, Instance, Objective, Time, Waiting, check_order};

/// The least value of any tour, from every order, start time and wait. It merges only identical situations.
pub fn exhaustive(instance: &Instance) -> Option<Cost> {
    if instance.is_fleet() {
        return best_of_fleet(instance);
    }
    let (earliest, latest) = instance.start_time;
    let from = if instance.has_rules() { with_rules_from } else { exhaustive_from };
    earliest.through(latest).filter_map(|start_time| from(instance, start_time)).min()
}

/// Every order with a job that keeps the rules that need no clock, from the start to the end.
pub fn allowed_orders(instance: &Instance) -> Vec<Vec<usize>> {
    let end = if let End::At(end) = instance.end { Some(end) } else { None };
    let (mut open, mut orders) = (vec![vec![instance.start]], Vec::new());
    while let Some(order) = open.pop() {
        for stop in instance.free_stops().filter(|stop| !order.contains(stop)) {
            orders.push([&order[..], &[stop], end.as_slice()].concat());
            open.push([&order[..], &[stop]].concat());
        }
    }
    orders.retain(|order| check_order(instance, order).is_ok());
    orders
}

/// Per set of stops left and last stop: the least sum so far at each time of being ready.
type Layer = BTreeMap<(u64, usize), BTreeMap<Time, Cost>>;

fn exhaustive_from(instance: &Instance, start_time: Time) -> Option<Cost> {
    let all = instance.free_stops().fold(0, |set, stop| set | 1 << stop);
    let mut layer = Layer::from([((all, instance.start), BTreeMap::from([(start_time, Cost::ZERO)]))]);
    for _ in 0..instance.leg_count() {
        let mut next = Layer::new();
        for ((left, from), mut sums) in layer {
            if instance.waiting == Waiting::Anywhere {
                add_waits(instance, &mut sums);
            }
            let allowed = |&to: &usize| if left == 0 { instance.end == End::At(to) } else { left & 1 << to != 0 };
            for to in (0..instance.stop_count()).filter(allowed) {
                for (&leave, &sum) in &sums {
                    let Some((travel, cost)) = instance.leg(from, to, leave) else { continue };
                    let Some(begin) = instance.stops[to].begin(leave + travel) else { continue };
                    let added = match instance.objective {
                        Objective::Travel => Cost(travel.ticks()),
                        Objective::Cost => cost,
                        Objective::Distance => Cost(instance.distance(from, to).expect("an open leg has a distance")),
                        Objective::Latency if to == instance.start => Cost::ZERO,
                        Objective::Latency | Objective::LatencyWithReturn => Cost((begin - start_time).ticks()),
                        Objective::Duration | Objective::Weighted => Cost::ZERO,
                    };
                    let place = next.entry((left & !(1 << to), to)).or_default();
                    let best = place.entry(instance.ready(to, begin)).or_insert(Cost::MAX);
                    *best = (sum + added).min(*best);
                }
            }
        }
        layer = next;
    }
    let value = |(&finish, &sum): (&Time, &Cost)| {
        if instance.objective == Objective::Duration { Cost((finish - start_time).ticks()) } else { sum }
    };
    layer.values().flatten().map(value).min()
}

fn add_waits(instance: &Instance, sums: &mut BTreeMap<Time, Cost>) {
    let (Some(&first), Some(&last)) = (sums.keys().next(), sums.keys().next_back()) else { return };
    let mut best = Cost::MAX;
    for time in first.through(instance.last_useful_departure(last) + Time::TICK) {
        let sum = sums.entry(time).or_insert(Cost::MAX);
        best = best.min(*sum);
        *sum = best;
    }
}

/// Per number of breaks taken: the least sum so far at each time. The duration and the penalties are not in it.
type Situations = Vec<BTreeMap<Time, Cost>>;

fn with_rules_from(instance: &Instance, start_time: Time) -> Option<Cost> {
    let mut best = None;
    each_tour(instance, start_time, &mut |_, value| best = best.into_iter().chain([value]).min());
    best
}

/// The least value of each route of a type of vehicle, by its jobs in order.
pub fn all_routes(fleet: &Instance, vehicle: usize) -> BTreeMap<Vec<usize>, Cost> {
    let (instance, mut routes) = (fleet.of_route(vehicle), BTreeMap::new());
    let fixed_cost = instance.prices().money * instance.fixed_cost();
    for start_time in instance.start_time.0.through(instance.start_time.1) {
        each_tour(instance, start_time, &mut |jobs, value| keep_least(&mut routes, jobs.to_vec(), value + fixed_cost));
    }
    routes.remove(&Vec::new());
    routes
}

fn best_of_fleet(instance: &Instance) -> Option<Cost> {
    let requests = instance.requests();
    // The least value of the routes so far, by the set of requests that they serve.
    let mut plans = BTreeMap::from([(0_u64, Cost::ZERO)]);
    for (vehicle, of_type) in instance.rules.fleet.iter().enumerate() {
        let mut routes = BTreeMap::new();
        for (jobs, value) in all_routes(instance, vehicle) {
            let served = jobs.iter().filter_map(|&job| requests.index_of(job)).fold(0, |set, index| set | 1 << index);
            keep_least(&mut routes, served, value);
        }
        for _ in 0..of_type.count.min(requests.all().len()) {
            for (done, sum) in plans.clone() {
                for (&served, &value) in routes.iter().filter(|&(&served, _)| served & done == 0) {
                    keep_least(&mut plans, done | served, sum + value);
                }
            }
        }
    }
    let with_penalties = |(done, sum): (u64, Cost)| {
        let unserved = requests.all().iter().enumerate().filter(|(index, _)| done & 1 << index == 0);
        Some(sum + instance.prices().money * unserved.map(|(_, request)| request.penalty).sum::<Option<Cost>>()?)
    };
    plans.into_iter().filter_map(with_penalties).min()
}

/// Takes the jobs of a tour, and its least value.
type Tours<'a> = &'a mut dyn FnMut(&[usize], Cost);

fn each_tour(instance: &Instance, start_time: Time, each: Tours) {
    let mut situations = vec![BTreeMap::new(); instance.breaks().len() + 1];
    situations[0].insert(start_time, Cost::ZERO);
    tours_after(instance, start_time, &mut vec![instance.start], &situations, each);
}

/// Every tour that begins with `order`, and is then in one of the `situations`.
fn tours_after(instance: &Instance, start_time: Time, order: &mut Vec<usize>, situations: &Situations, each: Tours) {
    let from = order[order.len() - 1];
    best_finish(instance, start_time, order, situations).into_iter().for_each(|value| each(&order[1..], value));
    for to in instance.free_stops() {
        if order.contains(&to) {
            continue;
        }
        let there = drive_leg(instance, start_time, (from, to), situations);
        if there.iter().any(|sums| !sums.is_empty()) {
            order.push(to);
            tours_after(instance, start_time, order, &there, each);
            order.pop();
        }
    }
}

/// The least value of a tour that has no job after `order`.
fn best_finish(instance: &Instance, start_time: Time, order: &[usize], situations: &Situations) -> Option<Cost> {
    let (prices, vehicle) = (instance.prices(), &instance.rules.vehicle);
    let end = if let End::At(end) = instance.end { Some(end) } else { None };
    check_order(instance, &[order, end.as_slice()].concat()).ok()?;
    let unserved =
        instance.requests().all().iter().filter(|request| !request.stops.iter().any(|stop| order.contains(stop)));
    let penalties = prices.money * unserved.filter_map(|request| request.penalty).sum::<Cost>();
    if order.len() == 1 && instance.stays_if_empty() {
        return Some(penalties);
    }
    let driven = end.map(|end| drive_leg(instance, start_time, (order[order.len() - 1], end), situations));
    let mut best = None;
    for (taken, sums) in driven.as_ref().unwrap_or(situations).iter().enumerate() {
        let shift = vehicle.max_duration.map(|shift| start_time + shift);
        let limits = [instance.breaks().get(taken).map(|owed| owed.close), vehicle.finish_by, shift];
        let in_time = sums.range(..=limits.into_iter().flatten().fold(Time::MAX, Time::min));
        let values =
            in_time.map(|(&finish, &sum)| sum + penalties + Cost(prices.duration * (finish - start_time).ticks()));
        best = values.chain(best).min();
    }
    best
}

/// Rests, waits, drives, rests and serves in every way.
fn drive_leg(instance: &Instance, start_time: Time, (from, to): (usize, usize), before: &Situations) -> Situations {
    let (prices, mut leaving) = (instance.prices(), before.clone());
    if !(instance.starts_anywhere && from == instance.start) {
        add_breaks(instance, &mut leaving);
        if instance.waiting == Waiting::Anywhere {
            leaving.iter_mut().for_each(|sums| add_waits(instance, sums));
        }
    }
    let mut arrived = mapped(&leaving, |leave| {
        let (travel, cost) = instance.leg(from, to, leave)?;
        let distance = prices.distance * instance.distance(from, to).unwrap_or(0);
        Some((leave + travel, prices.cost * cost + Cost(prices.travel * travel.ticks() + distance)))
    });
    if instance.end != End::At(to) {
        add_breaks(instance, &mut arrived);
    }
    mapped(&arrived, |free| {
        let begin = instance.stops[to].begin(free)?;
        let ready = instance.ready(to, begin);
        let latency = instance.latency_price(to) * (begin - start_time).ticks();
        let lateness = prices.lateness(to) * instance.lateness(to, begin, ready).ticks();
        Some((ready, prices.money * instance.begin_cost(to, begin) + Cost(latency + lateness)))
    })
}

/// Moves each situation to the time that `step` gives, and adds what that says.
fn mapped(situations: &Situations, step: impl Fn(Time) -> Option<(Time, Cost)>) -> Situations {
    let of = |sums: &BTreeMap<Time, Cost>| {
        let mut next = BTreeMap::new();
        for (&time, &sum) in sums {
            step(time).into_iter().for_each(|(time, added)| keep_least(&mut next, time, sum + added));
        }
        next
    };
    situations.iter().map(of).collect()
}

fn add_breaks(instance: &Instance, situations: &mut Situations) {
    for (taken, rest) in instance.breaks().iter().enumerate() {
        for (free, sum) in situations[taken].clone().into_iter().filter(|&(free, _)| free <= rest.close) {
            keep_least(&mut situations[taken + 1], free.max(rest.open) + rest.length, sum);
        }
    }
}

fn keep_least<K: Ord>(sums: &mut BTreeMap<K, Cost>, key: K, sum: Cost) {
    let least = sums.entry(key).or_insert(sum);
    *least = sum.min(*least);
}
