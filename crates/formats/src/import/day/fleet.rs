//! From `--vehicles` and `--fixed-cost` to the vehicles of a draft.
//!
//! A flag such as `--capacity` changes every vehicle that a file has itself. In a table of vehicles, it only fills the
//! cells that are empty.

use std::collections::HashMap;

use tdtsp_model::End;
use tdtsp_model::limits::MAX_VEHICLE_COUNT;

use super::prices::{fixed_cost_places, price};
use crate::Result;
use crate::draft::{Draft, Vehicle};
use crate::error::quoted;
use crate::import::Context;
use crate::import::vehicles::{Depot, ListedVehicle, Vehicles};
use crate::options::flag_error;
use crate::sheet::Role;
use crate::values::name_key;

/// Drops those keys of a file's own vehicles that a flag replaces, before the flags are applied.
pub(in crate::import) fn make_way(draft: &mut Draft, context: &Context) {
    let (flags, day) = (context.overrides, &context.overrides.day);
    let moves_depots = flags.start.is_some() || flags.end.is_some() || context.vehicles.is_some();
    for vehicle in &mut draft.rules.vehicles {
        if moves_depots {
            // A round trip stays one.
            let start = vehicle.start.unwrap_or(draft.start);
            vehicle.end = vehicle.end.or(draft.end).filter(|&end| end != End::At(start) && flags.end.is_none());
        }
        vehicle.start.take_if(|_| flags.start.is_some());
        vehicle.start_time.take_if(|_| flags.start_time.is_some());
        vehicle.capacity.take_if(|_| day.capacity.is_some());
        vehicle.max_duration.take_if(|_| day.shift.is_some());
        vehicle.finish_by.take_if(|_| day.finish_by.is_some());
        vehicle.skills.take_if(|_| day.skills.is_some());
        vehicle.breaks.take_if(|_| !day.breaks.is_empty());
    }
    let is_round_trip = context.vehicles.is_some() && !draft.starts_anywhere && draft.end == Some(End::At(draft.start));
    draft.end.take_if(|_| is_round_trip || (moves_depots && !draft.rules.vehicles.is_empty()));
}

/// Gives a draft, which has its stops, its vehicles, without the hours of a table. The `former_depots` are those that
/// its file has.
pub(in crate::import) fn state(draft: &mut Draft, former_depots: Vec<usize>, context: &mut Context) -> Result<()> {
    let day = &context.overrides.day;
    let fixed_cost = price("--fixed-cost", &day.fixed_cost, &mut context.currency)?;
    // The vehicles of a file are a pattern for others only if they are all alike.
    let pattern = match &draft.rules.vehicles[..] {
        [] => Some(Vehicle::default()),
        [only] => Some(only.clone()),
        _ => None,
    };
    match (day.vehicle_count, &context.vehicles) {
        (Some(_), Some(_)) => return Err(flag_error("--vehicles", "there is both a number and a table; give one")),
        (Some(count @ 1..=MAX_VEHICLE_COUNT), None) => {
            let several =
                "the file has several kinds of vehicle; change their counts there, or give a table of vehicles";
            let pattern = pattern.ok_or_else(|| flag_error("--vehicles", several))?;
            draft.rules.vehicles = vec![Vehicle { count: Some(count), ..pattern }];
        }
        (Some(count), None) => {
            return Err(flag_error("--vehicles", format!("{count} is out of range; use 1 to {MAX_VEHICLE_COUNT}")));
        }
        (None, Some(table)) => {
            let pattern = pattern.unwrap_or_default();
            let pattern = Vehicle { fixed_cost: fixed_cost.or(pattern.fixed_cost), ..pattern };
            context.warnings.extend(list(draft, table, &pattern, former_depots)?);
        }
        (None, None) if fixed_cost.is_some() && draft.rules.vehicles.is_empty() => {
            return Err(flag_error("--fixed-cost", "it is the price of using a vehicle of a fleet; give --vehicles"));
        }
        (None, None) => {}
    }
    if let Some(cost) = fixed_cost.filter(|_| context.vehicles.is_none()) {
        draft.rules.vehicles.iter_mut().for_each(|vehicle| vehicle.fixed_cost = Some(cost));
    }
    Ok(())
}

/// Keeps a fixed cost of the user's from being rounded to the places of a whole instance.
pub(in crate::import) fn keep_cost_places(draft: &mut Draft, context: &Context) {
    let is_given = context.vehicles.is_some() || context.overrides.day.fixed_cost.is_some();
    if is_given && draft.cost_decimals.or(draft.decimals).is_some_and(|places| places < fixed_cost_places(draft)) {
        draft.cost_decimals = Some(fixed_cost_places(draft));
    }
}

/// Makes the rows of a table the vehicles, and returns what it doubts.
fn list(draft: &mut Draft, table: &Vehicles, pattern: &Vehicle, mut former: Vec<usize>) -> Result<Vec<String>> {
    let (mut vehicles, mut doubts) = (Vec::new(), Vec::new());
    let of_stops = draft.stops.iter().flatten().flat_map(|stop| &stop.rules.skills);
    let mut spellings: HashMap<String, String> = of_stops.map(|skill| (name_key(skill), skill.clone())).collect();
    for row in &table.list {
        let mut find = |depot: &Option<Depot>, role| {
            depot.as_ref().map(|depot| find(draft, table, row, depot, role, &mut doubts)).transpose()
        };
        let start = match find(&row.start, Role::VehicleStart)? {
            Some(Some(End::At(start))) => Some(start),
            Some(_) => {
                return Err(table.error(row, Role::VehicleStart, "a vehicle of a fleet starts at a stop; name one"));
            }
            None => pattern.start,
        };
        let own_start = End::At(start.unwrap_or(draft.start));
        let end = find(&row.end, Role::VehicleEnd)?.map(|end| end.unwrap_or(own_start)).or(pattern.end);
        if row.count == 0 {
            former.extend(start.into_iter().chain(if let Some(End::At(end)) = end { Some(end) } else { None }));
            continue;
        }
        let spell = |skill: &String| spellings.entry(name_key(skill)).or_insert_with(|| skill.clone()).clone();
        vehicles.push(Vehicle {
            name: row.name.clone(),
            count: Some(row.count),
            fixed_cost: row.fixed_cost.or(pattern.fixed_cost),
            start,
            end,
            capacity: row.capacity.clone().or(pattern.capacity.clone()),
            skills: row.skills.as_ref().map(|skills| skills.iter().map(spell).collect()).or(pattern.skills.clone()),
            ..pattern.clone()
        });
    }
    draft.rules.vehicles = vehicles;
    let terminals: Vec<usize> = draft.terminals().into_iter().flatten().flatten().collect();
    doubts.truncate(1);
    doubts.extend(former.into_iter().find(|stop| !terminals.contains(stop)).map(|stop| {
        let name = name_of(draft, stop).map_or_else(|| format!("stop {stop}"), quoted);
        format!("--vehicles: no vehicle starts or ends at {name} now, so it is a job to visit; remove it if it is not")
    }));
    Ok(doubts)
}

fn name_of(draft: &Draft, stop: usize) -> Option<&str> {
    draft.stops.as_ref()?.get(stop)?.name.as_deref()
}

/// The place that a cell names, or `None` for the vehicle's own start.
fn find(
    draft: &Draft,
    table: &Vehicles,
    row: &ListedVehicle,
    depot: &Depot,
    role: Role,
    doubts: &mut Vec<String>,
) -> Result<Option<End>> {
    let key = name_key(&depot.word);
    match (depot.stop.map_or_else(|| draft.stop(&depot.word), Ok), key.as_str()) {
        (Ok(stop), _) => {
            if let Some(name) = name_of(draft, stop).filter(|name| depot.stop.is_none() && name_key(name) != key) {
                let cause =
                    format!("{stop} is read as the index of {}; write the name, or a time as 08:00", quoted(name));
                doubts.push(table.error(row, role, cause).to_string());
            }
            Ok(Some(End::At(stop)))
        }
        (_, "anywhere" | "any" | "open" | "last stop") => Ok(Some(End::Anywhere)),
        (_, "start" | "same") => Ok(None),
        (Err(cause), _) => Err(table.error(row, role, cause)),
    }
}
