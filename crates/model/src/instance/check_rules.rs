//! Checks that the rules fit the stops and each other.

use super::{End, Invalid, Parts};
use crate::limits::{MAX_AMOUNT, MAX_BREAKS, MAX_LOAD_KINDS};
use crate::{Amount, Cost, Objective, Rules, StopRules, Time, Vehicle};

pub(super) fn check(parts: &Parts) -> Result<(), Invalid> {
    let rules = &parts.rules;
    if rules.weights.is_some() != (parts.objective == Objective::Weighted) {
        return Err(Invalid::at("objective", "a weighted objective needs weights, and no other takes them"));
    }
    if rules.stops.len() > parts.stops.len() {
        return Err(Invalid::at("stops", no_such_stop(parts, rules.stops.len() - 1)));
    }
    for (index, stop) in rules.stops.iter().enumerate() {
        check_stop(parts, index, stop).map_err(|(key, cause)| Invalid::in_entry("stops", index, key, cause))?;
    }
    check_requests(parts)?;
    check_amounts(rules)?;
    check_vehicle(&rules.vehicle)?;
    let Some(cycle) = find_cycle(parts.stops.len(), rules.precedences()) else { return Ok(()) };
    let names: Vec<String> = cycle.iter().chain(&cycle[..1]).map(|&stop| parts.describe(stop)).collect();
    let cause = format!("the order goes round in a circle: {}; drop one of these rules", names.join(" before "));
    let stated = cycle.iter().cycle().skip(1).zip(&cycle).find(|&(&then, first)| rules.of(then).after.contains(first));
    Err(Invalid::in_entry("stops", stated.map_or(cycle[0], |(&then, _)| then), "after", cause))
}

/// Stops of which each comes before the next, and the last before the first, if `precedences` hold such a circle.
pub fn find_cycle(stops: usize, precedences: impl Iterator<Item = (usize, usize)>) -> Option<Vec<usize>> {
    let (mut earlier, mut later) = (vec![Vec::new(); stops], vec![Vec::new(); stops]);
    for (first, then) in precedences {
        earlier[then].push(first);
        later[first].push(then);
    }
    let mut waiting: Vec<usize> = earlier.iter().map(Vec::len).collect();
    let mut free: Vec<usize> = (0..stops).filter(|&stop| waiting[stop] == 0).collect();
    while let Some(stop) = free.pop() {
        for &then in &later[stop] {
            waiting[then] -= 1;
            free.extend((waiting[then] == 0).then_some(then));
        }
    }
    // Every stop that still waits does so for another that does, so a walk back from one closes a circle.
    let (mut stop, mut walk, mut seen) = (waiting.iter().position(|&count| count > 0)?, Vec::new(), vec![None; stops]);
    while seen[stop].is_none() {
        seen[stop] = Some(walk.len());
        walk.push(stop);
        stop = *earlier[stop].iter().find(|&&first| waiting[first] > 0)?;
    }
    Some(walk.drain(seen[stop]?..).rev().collect())
}

pub(super) fn no_such_stop(parts: &Parts, stop: usize) -> String {
    format!("there is no stop {stop}; use an index from 0 to {}", parts.given_stops() - 1)
}

fn check_job(parts: &Parts, stop: usize) -> Result<(), String> {
    if stop >= parts.given_stops() {
        return Err(no_such_stop(parts, stop));
    }
    if parts.is_fleet() && parts.is_terminal(stop) {
        let name = parts.describe(stop);
        return Err(format!(
            "a vehicle starts or ends at {name}, so this rule cannot hold for it; use it for other stops"
        ));
    }
    let role = match parts.end {
        _ if stop == parts.start => "starts",
        End::At(end) if end == stop => "ends",
        _ => return Ok(()),
    };
    Err(format!("the tour {role} at {}, so this rule cannot hold for it; use it for other stops", parts.describe(stop)))
}

fn check_penalty(penalty: Option<Cost>) -> Result<(), String> {
    match penalty {
        Some(penalty) if penalty < Cost::ZERO => Err("the penalty is negative; use 0 or more".into()),
        _ => Ok(()),
    }
}

fn check_stop(parts: &Parts, index: usize, stop: &StopRules) -> Result<(), (&'static str, String)> {
    let of_jobs = [
        ("penalty", stop.penalty.is_some()),
        ("after", !stop.after.is_empty()),
        ("delivery", !stop.delivery.is_empty()),
        ("pickup", !stop.pickup.is_empty()),
        ("skills", !stop.skills.is_empty()),
    ];
    if let Some((key, _)) = of_jobs.into_iter().find(|&(_, is_given)| is_given) {
        check_job(parts, index).map_err(|cause| (key, cause))?;
    }
    if stop.due.is_some_and(|due| due.rate.signum() < 0) {
        return Err(("late_rate", "the rate is negative; use 0 or more".into()));
    }
    check_penalty(stop.penalty).map_err(|cause| ("penalty", cause))?;
    stop.after.iter().try_for_each(|&first| check_job(parts, first)).map_err(|cause| ("after", cause))
}

/// A job is in at most one group or shipment, and then has no penalty of its own.
fn check_requests(parts: &Parts) -> Result<(), Invalid> {
    let mut is_taken = vec![false; parts.stops.len()];
    let mut take = |stop: usize| {
        check_job(parts, stop)?;
        let fault = if std::mem::replace(&mut is_taken[stop], true) {
            "is named twice among the groups and shipments; name it once, or give the place a second stop"
        } else if parts.rules.of(stop).penalty.is_some() {
            "has a penalty of its own; move it to the group or shipment"
        } else {
            return Ok(());
        };
        Err(format!("{} {fault}", parts.describe(stop)))
    };
    for (index, group) in parts.rules.groups.iter().enumerate() {
        let invalid = |key| move |cause: String| Invalid::in_entry("groups", index, key, cause);
        if group.stops.is_empty() {
            return Err(invalid("stops")("the group has no stops; name some, or drop it".into()));
        }
        group.stops.iter().try_for_each(|&stop| take(stop)).map_err(invalid("stops"))?;
        check_penalty(group.penalty).map_err(invalid("penalty"))?;
    }
    for (index, shipment) in parts.rules.shipments.iter().enumerate() {
        let invalid = |key| move |cause: String| Invalid::in_entry("shipments", index, key, cause);
        take(shipment.pickup).map_err(invalid("pickup"))?;
        take(shipment.delivery).map_err(invalid("delivery"))?;
        check_penalty(shipment.penalty).map_err(invalid("penalty"))?;
    }
    Ok(())
}

fn check_amounts(rules: &Rules) -> Result<(), Invalid> {
    let mut kinds = None;
    let mut check = |amount: &Amount| {
        if amount.is_empty() {
            return Ok(());
        }
        let (found, kinds) = (amount.len(), *kinds.get_or_insert(amount.len()));
        if found > MAX_LOAD_KINDS {
            Err(format!("this amount has {found} numbers, past the limit of {MAX_LOAD_KINDS}"))
        } else if found != kinds {
            Err(format!("this amount is of length {found}, but others are of length {kinds}; give all the same"))
        } else if let Some(number) = amount.iter().find(|number| !(0..=MAX_AMOUNT).contains(number)) {
            Err(format!("the amount {number} is out of range; use a whole number from 0 to {MAX_AMOUNT}"))
        } else {
            Ok(())
        }
    };
    check(&rules.vehicle.capacity).map_err(|cause| Invalid::at("capacity", cause))?;
    for (index, of_type) in rules.fleet.iter().enumerate() {
        check(&of_type.vehicle.capacity).map_err(|cause| Invalid::in_entry("vehicles", index, "capacity", cause))?;
    }
    for (index, stop) in rules.stops.iter().enumerate() {
        check(&stop.delivery).map_err(|cause| Invalid::in_entry("stops", index, "delivery", cause))?;
        check(&stop.pickup).map_err(|cause| Invalid::in_entry("stops", index, "pickup", cause))?;
    }
    for (index, shipment) in rules.shipments.iter().enumerate() {
        check(&shipment.amount).map_err(|cause| Invalid::in_entry("shipments", index, "amount", cause))?;
    }
    Ok(())
}

pub(super) fn check_vehicle(vehicle: &Vehicle) -> Result<(), Invalid> {
    if vehicle.max_duration.is_some_and(|most| most < Time::ZERO) {
        return Err(Invalid::at("max_duration", "the duration is negative; use 0 or more"));
    }
    if vehicle.breaks.len() > MAX_BREAKS {
        let cause = format!("there are {} breaks, past the limit of {MAX_BREAKS}", vehicle.breaks.len());
        return Err(Invalid::at("breaks", cause));
    }
    for (index, rest) in vehicle.breaks.iter().enumerate() {
        let (key, cause) = if rest.length <= Time::ZERO {
            ("length", "a break must be longer than 0; lengthen it, or use more decimals")
        } else if rest.close < rest.open {
            ("window", "the window closes before it opens; swap the two, or count on past midnight")
        } else if index > 0 && rest.open <= vehicle.breaks[index - 1].close {
            ("window", "this window must open after that of the break before it has closed")
        } else {
            continue;
        };
        return Err(Invalid::in_entry("breaks", index, key, cause));
    }
    Ok(())
}
