//! The rules that an order keeps or breaks whatever its times are.

use super::Violation;
use crate::{End, Instance, RequestKind, component};

/// Checks that `order` runs from the start to the end, and keeps the rules on which stops come, in what order and
/// with what load.
pub fn check_order(instance: &Instance, order: &[usize]) -> Result<(), Violation> {
    order_violations(instance, order)?.first().map_or(Ok(()), |&violation| Err(violation))
}

/// The rules that `order` breaks, or the one for which it cannot be driven at all.
pub(super) fn order_violations(instance: &Instance, order: &[usize]) -> Result<Vec<Violation>, Violation> {
    let positions = positions(instance, order)?;
    let (rules, mut found) = (&instance.rules, Vec::new());
    let mut missing = Vec::new();
    for request in instance.requests().all() {
        let mut visited: Vec<usize> = request.stops.iter().copied().filter(|&stop| positions[stop].is_some()).collect();
        visited.sort_by_key(|&stop| positions[stop]);
        match (request.kind, &visited[..]) {
            (_, []) if request.penalty.is_some() => {}
            (RequestKind::Group(group), []) => missing.push(Violation::MissingGroup { group }),
            (_, []) => missing.extend(request.stops.iter().map(|&stop| Violation::Missing { stop })),
            (RequestKind::Group(_), &[other, ref more @ ..]) => {
                found.extend(more.iter().map(|&stop| Violation::SecondOfGroup { stop, other }));
            }
            (RequestKind::Shipment(_), &[visited]) => {
                let stop = request.stops[usize::from(request.stops[0] == visited)];
                missing.push(Violation::HalfShipment { stop, visited });
            }
            _ => {}
        }
    }
    let unskilled = order.iter().filter(|&&stop| rules.missing_skill(stop).is_some());
    found.extend(unskilled.map(|&stop| Violation::Skill { stop }));
    for (first, then) in rules.precedences() {
        let violation = Violation::Order { first, then };
        if positions[then].is_some() && positions[first] > positions[then] && !found.contains(&violation) {
            found.push(violation);
        }
    }
    for (kind, &capacity) in rules.vehicle.capacity.iter().enumerate() {
        let on_board = order.iter().zip(loads(instance, order, kind)).take(1 + positions.iter().flatten().count());
        let over = on_board.filter(|&(_, load)| load > capacity);
        found.extend(over.map(|(&stop, load)| Violation::Overload { stop, kind, load }));
    }
    found.sort_by_key(|violation| positions[violation.stop(instance)]);
    missing.append(&mut found);
    Ok(missing)
}

/// The position of each job in `order`, which must run from the start to the end and repeat none.
fn positions(instance: &Instance, order: &[usize]) -> Result<Vec<Option<usize>>, Violation> {
    if let Some(&stop) = order.iter().find(|&&stop| stop >= instance.stop_count()) {
        return Err(Violation::UnknownStop { stop });
    }
    if order.first() != Some(&instance.start) {
        return Err(Violation::WrongStart);
    }
    let jobs = match (instance.end, &order[1..]) {
        (End::Anywhere, []) if instance.starts_anywhere => return Err(Violation::Missing { stop: 0 }),
        (End::Anywhere, jobs) => jobs,
        (End::At(end), [jobs @ .., last]) if *last == end => jobs,
        (End::At(end), _) => return Err(Violation::WrongEnd { end }),
    };
    let mut positions = vec![None; instance.stop_count()];
    // A stray visit to the end becomes a repeat only at the next one, so that the first repeat is the one named.
    let mut stray_end = None;
    for (position, &stop) in (1..).zip(jobs) {
        if instance.requests().of(stop).is_some() && positions[stop].is_none() {
            positions[stop] = Some(position);
        } else if !instance.rules.fleet.is_empty() && positions[stop].is_none() {
            return Err(Violation::Terminal { stop });
        } else if instance.end != End::At(stop) || stray_end.replace(stop).is_some() {
            return Err(Violation::Repeated { stop });
        }
    }
    stray_end.map_or(Ok(positions), |stop| Err(Violation::Repeated { stop }))
}

/// How much of one kind of load is on board after the service at each position of `order`.
pub fn loads(instance: &Instance, order: &[usize], kind: usize) -> Vec<i64> {
    let rules = &instance.rules;
    let mut load: i64 = order.iter().map(|&stop| component(&rules.of(stop).delivery, kind)).sum();
    let mut is_on_board = vec![false; rules.shipments.len()];
    let after_service = |&stop: &usize| {
        load += component(&rules.of(stop).pickup, kind) - component(&rules.of(stop).delivery, kind);
        if let Some(RequestKind::Shipment(index)) = instance.requests().of(stop).map(|request| request.kind) {
            let (shipment, was_on_board) = (&rules.shipments[index], is_on_board[index]);
            is_on_board[index] = stop == shipment.pickup;
            load += component(&shipment.amount, kind) * (i64::from(is_on_board[index]) - i64::from(was_on_board));
        }
        load
    };
    order.iter().map(after_service).collect()
}
