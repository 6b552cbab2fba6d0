//! Checks that the vehicles of a fleet fit the stops.

use super::check_rules::{check_vehicle, no_such_stop};
use super::{Invalid, Parts};
use crate::limits::{MAX_TYPES_TIMES_STOPS, MAX_VEHICLE_COUNT, MAX_VEHICLE_TYPES};
use crate::{Cost, VehicleType};

pub(super) fn check(parts: &Parts) -> Result<(), Invalid> {
    let fleet = &parts.rules.fleet;
    if fleet.is_empty() || parts.stops.is_empty() {
        return Ok(());
    }
    let most = MAX_VEHICLE_TYPES.min(MAX_TYPES_TIMES_STOPS / parts.stops.len());
    if fleet.len() > most {
        let (types, stops) = (fleet.len(), parts.stops.len());
        let cause =
            format!("{types} entries are past the limit of {most} for {stops} stops; give equal vehicles a count");
        return Err(Invalid::at("vehicles", cause));
    }
    if parts.starts_anywhere {
        return Err(Invalid::at(
            "start",
            "the vehicles of a fleet cannot start anywhere; name the stop that they start at",
        ));
    }
    for (index, of_type) in fleet.iter().enumerate() {
        check_type(parts, of_type).map_err(|(key, cause)| Invalid::in_entry("vehicles", index, key, cause))?;
    }
    let ordered = parts.rules.stops.iter().position(|stop| !stop.after.is_empty());
    match ordered.filter(|_| parts.fleet_size() > 1) {
        None => Ok(()),
        Some(stop) => {
            let cause = "an order between stops holds only for one vehicle; drop it, or make the two a shipment";
            Err(Invalid::in_entry("stops", stop, "after", cause))
        }
    }
}

fn check_type(parts: &Parts, of_type: &VehicleType) -> Result<(), (&'static str, String)> {
    if !(1..=MAX_VEHICLE_COUNT).contains(&of_type.count) {
        return Err(("count", format!("the count {} is out of range; use 1 to {MAX_VEHICLE_COUNT}", of_type.count)));
    }
    if of_type.fixed_cost < Cost::ZERO {
        return Err(("fixed_cost", "the fixed cost is negative; use 0 or more".into()));
    }
    for (key, stop) in [("start", Some(of_type.start)), ("end", of_type.last_stop())] {
        if let Some(stop) = stop.filter(|&stop| stop >= parts.stops.len()) {
            return Err((key, no_such_stop(parts, stop)));
        }
    }
    if of_type.start_time.0 > of_type.start_time.1 {
        return Err(("start_time", "the latest time is before the earliest; swap them".into()));
    }
    check_vehicle(&of_type.vehicle).map_err(|Invalid { field, entry, cause }| match entry {
        Some((index, _)) => (field, format!("in break {index}, {cause}")),
        None => (field, cause),
    })
}
