//! The stops that every tour comes to.

use tdtsp_model::{End, Instance, Request, RequestKind, Time};

/// The stops that a tour must reach by some time, the earliest to close first, and a fixed end last.
pub(crate) fn closing(instance: &Instance) -> Vec<usize> {
    let mut stops: Vec<usize> = required(instance).collect();
    stops.sort_by_key(|&stop| instance.stops[stop].deadline());
    stops.extend(fixed_end(instance));
    stops.retain(|&stop| instance.stops[stop].deadline() != Time::MAX);
    stops
}

/// The jobs that every tour visits.
pub(crate) fn required(instance: &Instance) -> impl Iterator<Item = usize> {
    instance.free_stops().filter(|&stop| instance.requests().is_required(stop))
}

pub(crate) fn fixed_end(instance: &Instance) -> Option<usize> {
    if let End::At(end) = instance.end { Some(end) } else { None }
}

/// The stops that a tour with `stop` visits for its sake, in order.
pub(crate) fn companions(instance: &Instance, stop: usize) -> Vec<usize> {
    match instance.requests().of(stop) {
        Some(Request { kind: RequestKind::Shipment(_), stops, .. }) => stops.clone(),
        _ => vec![stop],
    }
}
