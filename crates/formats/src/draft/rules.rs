//! The rules of a planner's day as they were given, and their rounding to ticks.

use tdtsp_model as model;
use tdtsp_model::{Amount, Cost, Curve, Decimal, Due, End, LatenessAt, Weights};

use super::scale::{self, Scale};
use super::{Cell, Entry, Stop};
use crate::error::Within;
use crate::{Error, Result};

/// The rules that are not those of one stop.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Rules {
    /// The weights, which make the objective a weighted one.
    pub weights: Option<Weights>,
    pub lateness_at: LatenessAt,
    pub groups: Vec<Group>,
    pub shipments: Vec<Shipment>,
    pub capacity: Amount,
    pub max_duration: Option<Decimal>,
    pub finish_by: Option<Decimal>,
    pub skills: Vec<String>,
    pub breaks: Vec<Break>,
    /// Empty for one vehicle.
    pub vehicles: Vec<Vehicle>,
    /// By stop, if the format ranks the jobs so that they may be left out. Penalties are derived from them later.
    pub priorities: Option<Vec<i64>>,
}

/// The rules of one stop.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct StopRules {
    pub due: Option<Decimal>,
    pub late_rate: Option<Decimal>,
    pub begin_cost: Option<Entry>,
    pub penalty: Option<Decimal>,
    pub after: Vec<usize>,
    pub delivery: Amount,
    pub pickup: Amount,
    pub skills: Vec<String>,
}

/// Jobs of which exactly one is visited.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Group {
    pub stops: Vec<usize>,
    pub penalty: Option<Decimal>,
}

/// A load that is carried from one job to another.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Shipment {
    pub pickup: usize,
    pub delivery: usize,
    pub amount: Amount,
    pub penalty: Option<Decimal>,
}

/// A rest that begins within a window.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Break {
    pub length: Decimal,
    pub window: [Decimal; 2],
}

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

impl Vehicle {
    /// The times among its keys.
    fn times(&self) -> impl Iterator<Item = Decimal> {
        let of_breaks = self.breaks.iter().flatten().flat_map(Break::times);
        of_breaks.chain(self.start_time.into_iter().flatten().flatten()).chain(self.max_duration).chain(self.finish_by)
    }
}

impl Break {
    pub(super) fn times(&self) -> [Decimal; 3] {
        [self.length, self.window[0], self.window[1]]
    }
}

impl Rules {
    /// The times among these rules.
    pub(super) fn times(&self) -> impl Iterator<Item = Decimal> {
        let of_breaks = self.breaks.iter().flat_map(Break::times);
        of_breaks.chain(self.max_duration).chain(self.finish_by).chain(self.vehicles.iter().flat_map(Vehicle::times))
    }

    /// The penalties among these rules.
    pub(crate) fn penalties(&self) -> impl Iterator<Item = Decimal> {
        let of_groups = self.groups.iter().map(|group| group.penalty);
        of_groups.chain(self.shipments.iter().map(|shipment| shipment.penalty)).flatten()
    }

    /// Rounds these rules, and those of `stops`. The model checks that they fit together.
    pub(super) fn convert(self, stops: &[Stop], scale: Scale) -> Result<model::Rules> {
        let stop = |stop: &Stop| stop_rules(&stop.rules, self.weights.is_some(), scale);
        let mut stops = each(stops, stop).within("stops")?;
        stops.truncate(stops.iter().rposition(|stop| *stop != model::StopRules::default()).map_or(0, |last| last + 1));
        let group = |Group { stops, penalty }| Ok(model::Group { stops, penalty: penalty_of(penalty, scale)? });
        let shipment = |Shipment { pickup, delivery, amount, penalty }| {
            Ok(model::Shipment { pickup, delivery, amount, penalty: penalty_of(penalty, scale)? })
        };

        let time = |given: Option<Decimal>| given.map(|number| scale.time(number)).transpose();
        Ok(model::Rules {
            weights: self.weights,
            lateness_at: self.lateness_at,
            stops,
            groups: each(self.groups, group).within("groups")?,
            shipments: each(self.shipments, shipment).within("shipments")?,
            vehicle: model::Vehicle {
                capacity: self.capacity,
                max_duration: time(self.max_duration).within("max_duration")?,
                finish_by: time(self.finish_by).within("finish_by")?,
                skills: self.skills,
                breaks: breaks(self.breaks, scale)?,
            },
            ..model::Rules::default()
        })
    }
}

pub(super) fn breaks(given: Vec<Break>, scale: Scale) -> Result<Vec<model::Break>> {
    let rest = |Break { length, window: [open, close] }| {
        let edge = |edge| scale.time(edge).within("window");
        Ok(model::Break { length: scale.time(length).within("length")?, open: edge(open)?, close: edge(close)? })
    };
    each(given, rest).within("breaks")
}

pub(super) fn each<T, U>(list: impl IntoIterator<Item = T>, convert: impl Fn(T) -> Result<U>) -> Result<Vec<U>> {
    list.into_iter().enumerate().map(|(index, given)| convert(given).within(index)).collect()
}

fn penalty_of(given: Option<Decimal>, scale: Scale) -> Result<Option<Cost>> {
    money(given, "penalty", scale).within("penalty")
}

pub(super) fn money(given: Option<Decimal>, what: &str, scale: Scale) -> Result<Option<Cost>> {
    let ticks = |number: Decimal| match number.signum() {
        ..0 => Err(Error::new(format!("the {what} {number} is negative; use 0 or more"))),
        _ => scale.of(scale::Amount::Cost).ticks(number).map(Cost),
    };
    given.map(ticks).transpose()
}

fn stop_rules(given: &StopRules, is_weighted: bool, scale: Scale) -> Result<model::StopRules> {
    let due = match (given.due, given.late_rate) {
        (_, Some(rate)) if rate.signum() < 0 => {
            return Err(Error::new(format!("the rate {rate} is negative; use 0 or more")).within("late_rate"));
        }
        (None, _) => None,
        (Some(_), None) if is_weighted => {
            let cause = "with weights, a due time needs a \"late_rate\"; add the price of being late";
            return Err(Error::new(cause).within("due"));
        }
        (Some(time), rate) => Some(Due { time: scale.time(time).within("due")?, rate: rate.unwrap_or(1.into()) }),
    };
    let begin_cost = given.begin_cost.as_ref().map(|entry| match entry {
        Entry::Fixed(cell) => scale.amount(*cell, scale::Amount::BeginCost).map(Curve::constant),
        Entry::Varying(function) => scale.curve(function, scale::Amount::BeginCost),
    });
    let mut after = given.after.clone();
    after.sort_unstable();
    after.dedup();
    Ok(model::StopRules {
        due,
        begin_cost: begin_cost.transpose().within("begin_cost")?,
        penalty: penalty_of(given.penalty, scale)?,
        after,
        delivery: given.delivery.clone(),
        pickup: given.pickup.clone(),
        skills: given.skills.clone(),
    })
}
