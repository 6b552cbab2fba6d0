//! The rules that can stand in the way of a tour, one by one.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Instance, Parts, Vehicle, VehicleType, Window};

use crate::copy::{change_vehicles, set_penalty};
use crate::stops::fixed_end;

/// One rule of an instance. A limit on a vehicle stands for that of each in a fleet. Pickles hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    /// The windows of this stop.
    Window(usize),
    /// The job, group or shipment whose first stop this is may not be left out.
    Required(usize),
    /// The first of these stops comes before the second.
    After(usize, usize),
    /// The skills that this stop asks for.
    Skills(usize),
    /// The capacity for this kind of load.
    Capacity(usize),
    /// The break of this index.
    Break(usize),
    /// The longest that the tour may last.
    MaxDuration,
    /// The latest finish.
    FinishBy,
    /// All the breaks of a fleet.
    Breaks,
    /// How many vehicles of this type a fleet has.
    Count(usize),
}

impl Rule {
    /// The windows that a tour can meet or miss.
    pub(crate) fn windows(instance: &Instance) -> Vec<Self> {
        let ends = instance.rules.fleet.iter().filter_map(VehicleType::last_stop).chain(fixed_end(instance));
        let stops = instance.free_stops().chain(ends.collect::<BTreeSet<_>>());
        stops.filter(|&stop| instance.stops[stop].windows != [Window::ALWAYS]).map(Self::Window).collect()
    }

    /// What must be served.
    pub(crate) fn requirements(instance: &Instance) -> Vec<Self> {
        let required = instance.requests().all().iter().filter(|request| request.penalty.is_none());
        required.map(|request| Self::Required(request.stops[0])).collect()
    }

    /// Those that are neither windows nor requirements.
    pub(crate) fn others(instance: &Instance) -> Vec<Self> {
        let (rules, mut all) = (&instance.rules, Vec::new());
        let any = |has: &dyn Fn(&Vehicle) -> bool| rules.vehicles().any(has);
        for then in instance.free_stops() {
            let mut earlier = rules.of(then).after.clone();
            earlier.sort_unstable();
            earlier.dedup();
            all.extend(earlier.into_iter().map(|first| Self::After(first, then)));
            let lacks_one = |vehicle: &Vehicle| rules.of(then).skills.iter().any(|it| !vehicle.skills.contains(it));
            all.extend(any(&lacks_one).then_some(Self::Skills(then)));
        }
        all.extend((0..rules.vehicles().map(|vehicle| vehicle.capacity.len()).max().unwrap_or(0)).map(Self::Capacity));
        all.extend((instance.first_break()..rules.vehicle.breaks.len()).map(Self::Break));
        all.extend((instance.is_fleet() && any(&|vehicle| !vehicle.breaks.is_empty())).then_some(Self::Breaks));
        all.extend(any(&|vehicle| vehicle.max_duration.is_some()).then_some(Self::MaxDuration));
        all.extend(any(&|vehicle| vehicle.finish_by.is_some()).then_some(Self::FinishBy));
        all
    }

    /// Takes the rule out of a copy of `instance`.
    pub(crate) fn drop_from(self, parts: &mut Parts, instance: &Instance) {
        let rules = &mut parts.rules;
        match self {
            Self::Window(stop) => parts.stops[stop].windows = vec![Window::ALWAYS],
            Self::Required(stop) => set_penalty(parts, instance, stop, Some(Cost::ZERO)),
            Self::After(first, then) => rules.of_mut(then).after.retain(|&stop| stop != first),
            Self::Skills(stop) => rules.of_mut(stop).skills.clear(),
            Self::Capacity(kind) => {
                let of_stops = rules.stops.iter_mut().flat_map(|stop| [&mut stop.delivery, &mut stop.pickup]);
                let amounts = of_stops.chain(rules.shipments.iter_mut().map(|shipment| &mut shipment.amount));
                amounts.filter_map(|amount| amount.get_mut(kind)).for_each(|amount| *amount = 0);
            }
            Self::Break(index) => rules.vehicle.breaks.retain(|&rest| rest != instance.rules.vehicle.breaks[index]),
            Self::MaxDuration => change_vehicles(parts, |vehicle| vehicle.max_duration = None),
            Self::FinishBy => change_vehicles(parts, |vehicle| vehicle.finish_by = None),
            Self::Breaks => change_vehicles(parts, |vehicle| vehicle.breaks.clear()),
            Self::Count(vehicle) => Arc::make_mut(&mut rules.fleet)[vehicle].count = most_vehicles(instance, vehicle),
        }
    }

    /// The name in JSON, which but for `required` is the rule's key in `tdtsp/1`.
    pub fn key(self) -> &'static str {
        match self {
            Self::Window(_) => "window",
            Self::Required(_) => "required",
            Self::After(..) => "after",
            Self::Skills(_) => "skills",
            Self::Capacity(_) => "capacity",
            Self::Break(_) | Self::Breaks => "breaks",
            Self::Count(_) => "vehicles",
            Self::MaxDuration => "max_duration",
            Self::FinishBy => "finish_by",
        }
    }

    /// The stops that the rule is about.
    pub fn stops(self, instance: &Instance) -> Vec<usize> {
        match self {
            Self::Window(stop) | Self::Skills(stop) => vec![stop],
            Self::Required(stop) => instance.requests().of(stop).map_or_else(Vec::new, |request| request.stops.clone()),
            Self::After(first, then) => vec![first, then],
            Self::Capacity(_) | Self::Break(_) | Self::MaxDuration | Self::FinishBy | Self::Breaks | Self::Count(_) => {
                Vec::new()
            }
        }
    }

    /// Which break, which kind of load, or which type of vehicle.
    pub fn index(self) -> Option<usize> {
        if let Self::Capacity(index) | Self::Break(index) | Self::Count(index) = self { Some(index) } else { None }
    }
}

/// A count for this type of vehicle that limits no plan.
fn most_vehicles(instance: &Instance, vehicle: usize) -> usize {
    instance.rules.fleet[vehicle].count.max(instance.free_stops().count())
}
