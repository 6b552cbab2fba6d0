//! The vehicles of a VRPLIB file.

use tdtsp_model::Decimal;

use super::file::{Additions, PerVehicle};
use crate::draft::{Draft, Vehicle};
use crate::tsplib::file::File;
use crate::unsupported::FleetRule;
use crate::words::Word;
use crate::{Error, Result};

/// Gives a draft, which has its stops, its vehicles. Neighbours in the file that are equal become one entry.
pub(super) fn state<'a>(
    file: &File<'_>,
    more: &Additions<'a>,
    depots: &[usize],
    node: impl Fn(Word<'a>) -> Result<usize>,
    draft: &mut Draft,
) -> Result<()> {
    let stops = draft.stops.as_deref().unwrap_or_default();
    let count = more.vehicles.unwrap_or(stops.len().saturating_sub(depots.len()).max(1));
    let keywords = [&more.capacity, &more.depot, &more.fixed_cost, &more.max_duration, &more.unit_cost];
    let differ = keywords.iter().any(|keyword| matches!(keyword, Some(PerVehicle::Own(_))));
    let limit = length_limit(file, more)?;

    let mut vehicles: Vec<Vehicle> = Vec::new();
    for index in 0..if differ { count } else { 1 } {
        let word = |keyword: &Option<PerVehicle<'a>>| keyword.as_ref().map(|keyword| keyword.of(index)[0]);
        let number = |keyword, what| word(keyword).map(|word| file.scaled(word.not_negative(what)?)).transpose();
        if let Some(rate) = word(&more.unit_cost).filter(|rate| rate.number().ok() != Some(1.into())) {
            return Err(rate.error(format!("VEHICLES_UNIT_DISTANCE_COST must be 1: {}", FleetRule::OwnRates.refusal())));
        }
        let start = word(&more.depot).map_or(Ok(depots[0]), |word| match node(word)? {
            depot if depots.contains(&depot) => Ok(depot),
            _ => Err(word.error("this node is no depot; name one of the DEPOT_SECTION")),
        })?;
        let capacity = more.capacity.as_ref().map(|it| it.of(index).iter().map(|word| word.amount()).collect());
        let max_duration = number(&more.max_duration, "duration")?.into_iter().chain(limit).min();
        // Leaving later can only help to keep a limit on the duration.
        let hours = stops[start].windows.as_ref().filter(|_| max_duration.is_some());
        let vehicle = Vehicle {
            count: Some(if differ { 1 } else { count }),
            fixed_cost: number(&more.fixed_cost, "fixed cost")?,
            start: Some(start),
            start_time: hours.map(|windows| windows.as_slice()[0]),
            capacity: capacity.transpose()?,
            max_duration,
            ..Vehicle::default()
        };
        let key = |it: &Vehicle| (it.start, it.fixed_cost, it.max_duration, it.capacity.clone());
        match vehicles.last_mut().filter(|last| key(last) == key(&vehicle)) {
            Some(last) => last.count = last.count.map(|count| count + 1),
            None => vehicles.push(vehicle),
        }
    }
    let is_idle = |&(&depot, _): &(&usize, _)| vehicles.iter().all(|vehicle| vehicle.start != Some(depot));
    if let Some((_, word)) = depots.iter().zip(&more.depots).find(is_idle) {
        return Err(word.error("no vehicle starts at this depot; give each vehicle's in a VEHICLES_DEPOT_SECTION"));
    }
    draft.rules.vehicles = vehicles;
    Ok(())
}

/// `DISTANCE` counts the service times too, so without windows it limits the duration. 0 is no limit.
fn length_limit(file: &File<'_>, more: &Additions<'_>) -> Result<Option<Decimal>> {
    let Some(word) = more.distance else { return Ok(None) };
    match word.not_negative("DISTANCE")? {
        limit if limit.signum() == 0 => Ok(None),
        _ if file.windows.is_some() || more.shipments.is_some() => {
            Err(word.blame(Error::new(format!("DISTANCE beside time windows: {}", FleetRule::Range.refusal()))))
        }
        limit => file.scaled(limit).map(Some),
    }
}
