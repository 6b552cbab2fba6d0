//! The vehicles of a fleet as they were given, and their rounding to ticks.

use tdtsp_model::{self as model, Amount, Decimal, End, Parts};

use super::rules::{self, Break};
use super::scale::Scale;
use super::{Cell, stops};
use crate::Result;
use crate::error::Within;

/// One or more equal vehicles. What is `None` is taken from the keys of the file.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Vehicle {
    pub name: Option<String>,
    pub count: Option<usize>,
    pub fixed_cost: Option<Decimal>,
    pub start: Option<usize>,
    pub end: Option<End>,
    pub start_time: Option<[Cell; 2]>,
    pub capacity: Option<Amount>,
    pub max_duration: Option<Decimal>,
    pub finish_by: Option<Decimal>,
    pub skills: Option<Vec<String>>,
    pub breaks: Option<Vec<Break>>,
}

/// The keys of the file whose defaults depend on a vehicle's own start.
#[derive(Clone, Copy)]
pub(super) struct FileKeys {
    pub end: Option<End>,
    pub has_start_time: bool,
}

impl Vehicle {
    /// The times among its keys.
    pub(super) fn times(&self) -> impl Iterator<Item = Decimal> {
        let of_breaks = self.breaks.iter().flatten().flat_map(Break::times);
        of_breaks.chain(self.start_time.into_iter().flatten().flatten()).chain(self.max_duration).chain(self.finish_by)
    }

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
