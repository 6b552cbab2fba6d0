//! What the vehicles of a fleet take from the keys of the file, and their rounding to ticks.

use tdtsp_model::{self as model, Decimal, End, Parts};

use super::rules::{self, Vehicle};
use super::scale::Scale;
use super::{Cell, Draft, stops};
use crate::Result;
use crate::error::Within;

/// The keys of the file whose defaults depend on a vehicle's own start.
#[derive(Clone, Copy)]
pub(super) struct FileKeys {
    pub end: Option<End>,
    pub has_start_time: bool,
}

impl Draft {
    /// For each entry of the fleet, or for the one vehicle, its start and its end where they are fixed.
    pub(crate) fn terminals(&self) -> Vec<[Option<usize>; 2]> {
        let of = |vehicle: &Vehicle| {
            let start = vehicle.start.or(Some(self.start).filter(|_| !self.starts_anywhere));
            match vehicle.end.or(self.end) {
                Some(End::At(end)) => [start, Some(end)],
                Some(_) => [start, None],
                None => [start, start],
            }
        };
        if self.rules.vehicles.is_empty() {
            vec![of(&Vehicle::default())]
        } else {
            self.rules.vehicles.iter().map(of).collect()
        }
    }

    /// The earliest and the latest of the start times that are stated.
    pub(crate) fn start_times(&self) -> Option<[Cell; 2]> {
        let own = self.rules.vehicles.iter().filter_map(|vehicle| vehicle.start_time.or(self.start_time));
        own.reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])]).or(self.start_time)
    }
}

impl Vehicle {
    /// Rounds it, and fills in what it lacks from the `file`, as that would be with one vehicle.
    pub(super) fn convert(self, file: &Parts, keys: FileKeys, scale: Scale) -> Result<model::VehicleType> {
        let (shared, start) = (&file.rules.vehicle, self.start.unwrap_or(file.start));
        let time = |given: Option<Decimal>| given.map(|number| scale.time(number)).transpose();
        let breaks = self.breaks.map(|breaks| rules::breaks(breaks, scale)).transpose()?;
        Ok(model::VehicleType {
            name: self.name,
            count: self.count.unwrap_or(1),
            fixed_cost: rules::money(self.fixed_cost, "fixed cost", scale).within("fixed_cost")?.unwrap_or_default(),
            start,
            end: self.end.or(keys.end).unwrap_or(End::At(start)),
            start_time: match self.start_time {
                Some(range) => scale.start_time(range).within("start_time")?,
                None if keys.has_start_time => file.start_time,
                None => stops::default_start_time(file.stops.get(start)),
            },
            vehicle: model::Vehicle {
                capacity: self.capacity.unwrap_or_else(|| shared.capacity.clone()),
                max_duration: time(self.max_duration).within("max_duration")?.or(shared.max_duration),
                finish_by: time(self.finish_by).within("finish_by")?.or(shared.finish_by),
                skills: self.skills.unwrap_or_else(|| shared.skills.clone()),
                breaks: breaks.unwrap_or_else(|| shared.breaks.clone()),
            },
        })
    }
}
