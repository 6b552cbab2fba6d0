//! Reasons for a fleet that need no search: a job that no vehicle can serve, and sums that the vehicles fall short of.

mod bar;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use tdtsp_model::{Instance, Time, VehicleType, component};
use tdtsp_solver::{Run, Settings};

use crate::Rule;
use crate::stops::{companions, required};
pub use bar::Bar;
pub(crate) use bar::Bars;

/// What a fleet is proved to lack. Pickles hold it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shortage {
    /// The required jobs that it is about.
    pub stops: Vec<usize>,
    /// If they all ask for a skill, and only the vehicles that have it are counted, that skill.
    pub skill: Option<String>,
    /// What is lacking for them.
    pub lack: Lack,
}

/// The kinds of shortage.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Lack {
    /// Each type of vehicle has a bar against the job or the shipment.
    Vehicle(Vec<Bar>),
    /// Their deliveries, or their pickups, come to more of one kind of load than all the vehicles hold.
    Capacity { kind: usize, are_pickups: bool, needed: i64, available: i64 },
    /// Their services and the shortest leg to each take longer than all the shifts.
    Hours { needed: Time, available: Time },
}

impl Shortage {
    /// Looks for one until the time is up. It is a proof that the fleet has no plan.
    pub fn find(fleet: &Instance, settings: Settings<'_>) -> Option<Self> {
        let (bars, limits) = (Bars::of(fleet, settings), Run::new(fleet, settings, None));
        let unservable = required(fleet).take_while(|_| limits.check().is_ok()).find_map(|stop| {
            let lack = Lack::Vehicle(bars.against(stop)?);
            Some(Self { stops: companions(fleet, stop), skill: None, lack })
        });
        let skills: BTreeSet<&String> = required(fleet).flat_map(|stop| &fleet.rules.of(stop).skills).collect();
        let in_sum = |skill: Option<&String>| {
            let is_among = |skills: &[String]| skill.is_none_or(|skill| skills.contains(skill));
            let stops: Vec<usize> = required(fleet).filter(|&stop| is_among(&fleet.rules.of(stop).skills)).collect();
            let types: Vec<_> = fleet.rules.fleet.iter().filter(|it| is_among(&it.vehicle.skills)).collect();
            let lack = of_capacity(fleet, &stops, &types).or_else(|| of_hours(fleet, &stops, &types, &limits))?;
            Some(Self { stops, skill: skill.cloned(), lack })
        };
        let mut subsets = [None].into_iter().chain(skills.into_iter().map(Some).take_while(|_| limits.check().is_ok()));
        unservable.or_else(|| subsets.find_map(in_sum))
    }

    /// The name in JSON.
    pub(crate) fn kind(&self) -> &'static str {
        match self.lack {
            Lack::Vehicle(_) => "unservable",
            Lack::Capacity { .. } => "capacity",
            Lack::Hours { .. } => "overbooked",
        }
    }

    /// The rules that conflict, given that the stops are required.
    pub(crate) fn rules(&self, fleet: &Instance) -> Vec<Rule> {
        let mut rules: Vec<Rule> = match self.lack {
            Lack::Vehicle(ref bars) => bars.iter().filter_map(|bar| bar.rule()).collect(),
            Lack::Capacity { kind, .. } => vec![Rule::Capacity(kind)],
            Lack::Hours { .. } => fleet.rules.fleet.iter().filter_map(|it| Some(shift(fleet, it)?.1)).collect(),
        };
        rules.extend(self.skill.iter().flat_map(|_| &self.stops).map(|&stop| Rule::Skills(stop)));
        let mut distinct = Vec::new();
        for rule in rules {
            distinct.extend((!distinct.contains(&rule)).then_some(rule));
        }
        distinct
    }
}

/// What all the vehicles of `types` have together, unless one of them has no limit.
fn total(types: &[&VehicleType], each: impl Fn(&VehicleType) -> Option<i64>) -> Option<i64> {
    types.iter().try_fold(0_i64, |sum, it| sum.checked_add(each(it)?.checked_mul(it.count as i64)?))
}

/// All deliveries are on board at the starts, and all pickups at the ends.
fn of_capacity(fleet: &Instance, stops: &[usize], types: &[&VehicleType]) -> Option<Lack> {
    let kinds = 0..types.first()?.vehicle.capacity.len();
    kinds.flat_map(|kind| [(kind, false), (kind, true)]).find_map(|(kind, are_pickups)| {
        let amounts = stops.iter().map(|&stop| fleet.rules.of(stop));
        let needed = amounts.map(|own| component(if are_pickups { &own.pickup } else { &own.delivery }, kind)).sum();
        let available = total(types, |of_type| of_type.vehicle.capacity.get(kind).copied())?;
        (needed > available).then_some(Lack::Capacity { kind, are_pickups, needed, available })
    })
}

/// The longest that a route of this type can last, and the rule that says so.
fn shift(fleet: &Instance, of_type: &VehicleType) -> Option<(Time, Rule)> {
    let until = |latest: Time| (latest != Time::MAX).then(|| (latest - of_type.start_time.0).max(Time::ZERO));
    let limits = [
        of_type.vehicle.max_duration.zip(Some(Rule::MaxDuration)),
        of_type.vehicle.finish_by.and_then(until).zip(Some(Rule::FinishBy)),
        of_type.last_stop().and_then(|end| until(fleet.stops[end].deadline()).zip(Some(Rule::Window(end)))),
    ];
    limits.into_iter().flatten().min_by_key(|&(length, _)| length)
}

fn of_hours(fleet: &Instance, stops: &[usize], types: &[&VehicleType], limits: &Run<'_>) -> Option<Lack> {
    let available = total(types, |of_type| Some(shift(fleet, of_type)?.0.ticks()))?;
    let least_service = |&stop: &usize| fleet.stops[stop].service.values.iter().copied().min().unwrap_or(0);
    let (service, count): (i64, _) = (stops.iter().map(least_service).sum(), fleet.stop_count());
    let (mut shortest, mut needed) = (vec![i64::MAX; stops.len()], 0);
    for from in 0..count {
        limits.check().ok()?;
        for (least, &to) in shortest.iter_mut().zip(stops).filter(|&(_, &to)| to != from) {
            *least = fleet.travel_time.extremes(count, from, to).map_or(*least, |(travel, _)| travel.min(*least));
        }
        // The sum only falls, and most days are seen to fit after a few rows.
        needed = shortest.iter().copied().fold(service, i64::saturating_add);
        if needed <= available {
            return None;
        }
    }
    (needed != i64::MAX).then_some(Lack::Hours { needed: Time(needed), available: Time(available) })
}
