//! Changed copies of an instance.

use std::sync::Arc;

use tdtsp_model::{Cost, Instance, Objective, Parts, RequestKind, Vehicle};

/// A copy that has the same tours, and minimises their duration alone.
pub(crate) fn without_prices(instance: &Instance) -> Parts {
    let mut parts = instance.clone().into_parts();
    (parts.objective, parts.distance, parts.rules.weights) = (Objective::Duration, None, None);
    for stop in &mut parts.rules.stops {
        (stop.due, stop.begin_cost) = (None, None);
    }
    for request in instance.requests().all().iter().filter(|request| request.penalty.is_some()) {
        set_penalty(&mut parts, instance, request.stops[0], Some(Cost::ZERO));
    }
    if instance.is_fleet() {
        Arc::make_mut(&mut parts.rules.fleet).iter_mut().for_each(|of_type| of_type.fixed_cost = Cost::ZERO);
    }
    parts
}

/// Changes the vehicle of a copy, or each of its fleet.
pub(crate) fn change_vehicles(parts: &mut Parts, change: impl Fn(&mut Vehicle)) {
    match parts.is_fleet() {
        true => Arc::make_mut(&mut parts.rules.fleet).iter_mut().for_each(|of_type| change(&mut of_type.vehicle)),
        false => change(&mut parts.rules.vehicle),
    }
}

/// Sets, in a copy of `instance`, the penalty of the job, group or shipment that `stop` is in.
pub(crate) fn set_penalty(parts: &mut Parts, instance: &Instance, stop: usize, penalty: Option<Cost>) {
    match instance.requests().of(stop).map(|request| request.kind) {
        Some(RequestKind::Group(index)) => parts.rules.groups[index].penalty = penalty,
        Some(RequestKind::Shipment(index)) => parts.rules.shipments[index].penalty = penalty,
        Some(RequestKind::Job) => parts.rules.of_mut(stop).penalty = penalty,
        None => {}
    }
}
