//! The rules of a planner's day: due times, optional stops, order, loads, skills, the shift and its breaks.

mod fleet;
mod requests;
mod weights;

use std::sync::Arc;

use crate::{Cost, Curve, Decimal, Time};

pub use fleet::VehicleType;
pub use requests::{Request, RequestKind, Requests};
pub use weights::Weights;

/// A whole number for each kind of load. All amounts of an instance have one length, except that an empty one is 0.
pub type Amount = Vec<i64>;

/// Which moment of a visit is compared with its due time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LatenessAt {
    /// The begin of service.
    #[default]
    Begin,
    /// The end of service.
    Finish,
}

/// A time after which a visit is late, at a price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Due {
    /// The last time that is not late.
    pub time: Time,
    /// The price of being late for as long as the weights' `per`.
    pub rate: Decimal,
}

/// The rules of one stop. Money is in ticks of the cost decimals.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StopRules {
    /// When it is late.
    pub due: Option<Due>,
    /// What the visit adds, by its begin. Never closed.
    pub begin_cost: Option<Curve>,
    /// The price of leaving it out, if that is allowed.
    pub penalty: Option<Cost>,
    /// The jobs that come before it, where they are visited too.
    pub after: Vec<usize>,
    /// What is carried here from the start.
    pub delivery: Amount,
    /// What is carried from here to the end.
    pub pickup: Amount,
    /// What the vehicle must have.
    pub skills: Vec<String>,
}

static NO_STOP_RULES: StopRules = StopRules {
    due: None,
    begin_cost: None,
    penalty: None,
    after: Vec::new(),
    delivery: Vec::new(),
    pickup: Vec::new(),
    skills: Vec::new(),
};

/// Jobs of which exactly one is visited.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// The jobs.
    pub stops: Vec<usize>,
    /// The price of visiting none, if that is allowed.
    pub penalty: Option<Cost>,
}

/// A load that is carried from one job to another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shipment {
    /// Where it is loaded.
    pub pickup: usize,
    /// Where it is unloaded.
    pub delivery: usize,
    /// How much it is.
    pub amount: Amount,
    /// The price of leaving both jobs out, if that is allowed.
    pub penalty: Option<Cost>,
}

/// A rest that begins within a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Break {
    /// How long it lasts; more than 0.
    pub length: Time,
    /// The earliest begin.
    pub open: Time,
    /// The latest begin.
    pub close: Time,
}

/// What the vehicle and its driver can do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vehicle {
    /// The most that may be on board. Empty is no limit.
    pub capacity: Amount,
    /// The most that the finish may be after the start time.
    pub max_duration: Option<Time>,
    /// The latest finish.
    pub finish_by: Option<Time>,
    /// The words that stops may ask for.
    pub skills: Vec<String>,
    /// The breaks, each opening after the one before has closed.
    pub breaks: Vec<Break>,
}

/// All that an instance asks beyond visiting every stop within its windows. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    /// The weights. They are given exactly if the objective is [`Weighted`](crate::Objective::Weighted).
    pub weights: Option<Weights>,
    /// Which moment of a visit can be late.
    pub lateness_at: LatenessAt,
    /// By stop. Stops past the end of the list have no rules.
    pub stops: Vec<StopRules>,
    /// The groups.
    pub groups: Vec<Group>,
    /// The shipments.
    pub shipments: Vec<Shipment>,
    /// The vehicle, unless there is a fleet.
    pub vehicle: Vehicle,
    /// The types of vehicle, if there is a fleet. [`Parts::set_fleet`](crate::Parts::set_fleet) sets them.
    pub fleet: Arc<[VehicleType]>,
    /// The index of a type, if these are the rules of [one route](crate::Instance::of_route) of the fleet.
    pub driven_by: Option<usize>,
}

impl Rules {
    /// The rules of `stop`.
    #[inline]
    pub fn of(&self, stop: usize) -> &StopRules {
        self.stops.get(stop).unwrap_or(&NO_STOP_RULES)
    }

    /// The rules of `stop`, to change.
    pub fn of_mut(&mut self, stop: usize) -> &mut StopRules {
        if self.stops.len() <= stop {
            self.stops.resize_with(stop + 1, StopRules::default);
        }
        &mut self.stops[stop]
    }

    /// The keys of `tdtsp/1` that state the rules in use. Without any, the instance is a plain one.
    pub fn keys(&self) -> Vec<&'static str> {
        let any = |has: fn(&StopRules) -> bool| self.stops.iter().any(has);
        let keys = [
            ("weights", self.weights.is_some()),
            ("due", any(|stop| stop.due.is_some())),
            ("begin_cost", any(|stop| stop.begin_cost.is_some())),
            ("penalty", any(|stop| stop.penalty.is_some())),
            ("after", any(|stop| !stop.after.is_empty())),
            ("skills", any(|stop| !stop.skills.is_empty())),
            ("groups", !self.groups.is_empty()),
            ("shipments", !self.shipments.is_empty()),
            ("capacity", self.vehicles().any(|vehicle| !vehicle.capacity.is_empty()) && self.carries_loads()),
            ("max_duration", self.vehicles().any(|vehicle| vehicle.max_duration.is_some())),
            ("finish_by", self.vehicles().any(|vehicle| vehicle.finish_by.is_some())),
            ("breaks", self.vehicles().any(|vehicle| !vehicle.breaks.is_empty())),
            ("vehicles", !self.fleet.is_empty()),
        ];
        keys.into_iter().filter_map(|(key, is_used)| is_used.then_some(key)).collect()
    }

    /// The one vehicle, or one of each type in the fleet.
    pub fn vehicles(&self) -> impl Iterator<Item = &Vehicle> {
        let types = if self.driven_by.is_none() { &self.fleet[..] } else { &[] };
        types.is_empty().then_some(&self.vehicle).into_iter().chain(types.iter().map(|of_type| &of_type.vehicle))
    }

    /// Whether any stop or shipment has an amount.
    pub fn carries_loads(&self) -> bool {
        let of_stops = self.stops.iter().flat_map(|stop| [&stop.delivery, &stop.pickup]);
        of_stops.chain(self.shipments.iter().map(|shipment| &shipment.amount)).any(|amount| !amount.is_empty())
    }

    /// The first skill that `stop` asks for and the vehicle lacks.
    pub fn missing_skill(&self, stop: usize) -> Option<&str> {
        self.of(stop).skills.iter().find(|skill| !self.vehicle.skills.contains(skill)).map(String::as_str)
    }

    /// The pairs of jobs of which the first comes before the second, where both are visited.
    pub fn precedences(&self) -> impl Iterator<Item = (usize, usize)> {
        let stops = self.stops.iter().enumerate();
        let after = stops.flat_map(|(then, stop)| stop.after.iter().map(move |&first| (first, then)));
        after.chain(self.shipments.iter().map(|shipment| (shipment.pickup, shipment.delivery)))
    }
}

impl Break {
    /// When it begins for a tour that is free at `now`, unless its window has closed.
    #[inline]
    pub fn begin(&self, now: Time) -> Option<Time> {
        (now <= self.close).then(|| now.max(self.open))
    }
}

/// One kind of load in an amount.
#[inline]
pub fn component(amount: &[i64], kind: usize) -> i64 {
    amount.get(kind).copied().unwrap_or(0)
}
