//! All the rules that a given order breaks.
//!
//! An order may have many schedules. So that it is not blamed for what a better one avoids, the list is that of the
//! mildest schedule that is found.

use tdtsp_model::{
    Cost, Excess, FleetViolation, Instance, Plan, Route, Time, Violation, check_order, check_routes, violations,
};
use tdtsp_solver::{Evaluation, Settings, evaluate_within};

use crate::copy::without_prices;

/// How many start times are tried in each round of narrowing down their range.
const STARTS_PER_ROUND: i64 = 32;

/// What is wrong with an `order` that has no schedule. The list is not empty.
pub fn broken_rules(instance: &Instance, order: &[usize], settings: Settings<'_>) -> Vec<Violation> {
    let plan = match instance.has_rules() {
        true => punctual_plan(instance, order, settings).unwrap_or_else(|| mildest_prompt_plan(instance, order)),
        false => Plan::prompt(instance, order.to_vec()),
    };
    violations(instance, &plan)
}

/// What is wrong with the `routes` of a fleet: first with each on its own, and then between them.
pub fn broken_by_routes(instance: &Instance, routes: &[Route], settings: Settings<'_>) -> Vec<FleetViolation> {
    let mut found = Vec::new();
    for (index, route) in routes.iter().enumerate().filter(|(_, route)| route.vehicle < instance.rules.fleet.len()) {
        if has_schedule(instance, route, settings) == Some(false) {
            let broken = broken_rules(instance.of_route(route.vehicle), &route.order, settings).into_iter();
            let vehicle = route.vehicle;
            found.extend(broken.map(|violation| FleetViolation::InRoute { route: index, vehicle, violation }));
        }
    }
    let between = check_routes(instance, routes).into_iter();
    found.extend(between.filter(|violation| !matches!(violation, FleetViolation::InRoute { .. })));
    found
}

/// Whether a route of a fleet keeps every rule of its own with some schedule, unless a limit comes first.
pub(crate) fn has_schedule(instance: &Instance, route: &Route, settings: Settings<'_>) -> Option<bool> {
    if check_order(instance.of_route(route.vehicle), &route.order).is_err() {
        return Some(false);
    }
    let jobs = instance.rules.fleet[route.vehicle].jobs_of(&route.order);
    if jobs.is_empty() {
        return Some(true);
    }
    let alone = instance.serving(route.vehicle, jobs).ok()?;
    let unpriced = Instance::new(without_prices(&alone.instance)).ok()?;
    let Evaluation { driven, halt } = evaluate_within(&unpriced, &alone.order_of(&route.order), settings);
    (driven.is_ok() || halt.is_none()).then_some(driven.is_ok())
}

/// A plan that keeps every rule on times, for an order that breaks one of the others.
fn punctual_plan(instance: &Instance, order: &[usize], settings: Settings<'_>) -> Option<Plan> {
    check_order(instance, order).err()?;
    let mut parts = without_prices(instance);
    let rules = &mut parts.rules;
    (rules.stops, rules.groups, rules.shipments) = Default::default();
    instance.free_stops().for_each(|stop| rules.of_mut(stop).penalty = Some(Cost::ZERO));
    evaluate_within(&Instance::new(parts).ok()?, order, settings).driven.ok().map(|schedule| schedule.plan())
}

/// Of the plans that never wait by choice, one that breaks few rules by little.
fn mildest_prompt_plan(instance: &Instance, order: &[usize]) -> Plan {
    let plan = |start: Time| Plan::prompt_from(instance, order.to_vec(), start);
    let harm = |start: Time| {
        let broken = violations(instance, &plan(start));
        let excesses = broken.iter().map(|violation| violation.excess(instance));
        let lateness = excesses.filter_map(|excess| if let Excess::Time(time) = excess? { Some(time) } else { None });
        (lateness.fold(Time::ZERO, Time::saturating_add), broken.len(), start)
    };
    let (mut first, mut last) = instance.start_time;
    let mut best = harm(first);
    while first < last {
        let step = (last - first) / STARTS_PER_ROUND + Time::TICK;
        best = (0..=STARTS_PER_ROUND).map(|count| harm((first + step * count).min(last))).fold(best, Ord::min);
        (first, last) = (first.max(best.2 - step + Time::TICK), last.min(best.2 + step - Time::TICK));
    }
    plan(best.2)
}
