//! The plain evaluator. It defines what a tour is worth, and every tour that is reported has passed through it.

mod breakdown;
mod driving;
mod order;
mod violation;

use serde::{Deserialize, Serialize};

use crate::{Cost, Instance, Time};

pub use breakdown::Breakdown;
pub use driving::{drive, violations};
pub use order::{check_order, loads};
pub use violation::{Excess, Violation};

/// Where in a tour a break is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BreakPlace {
    /// The position in the order.
    pub position: usize,
    /// Whether it is taken on arriving there, and not when ready to leave.
    pub on_arriving: bool,
}

/// A break in a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TakenBreak {
    /// Its index among the vehicle's breaks.
    pub index: usize,
    /// Where it is taken.
    pub place: BreakPlace,
    /// When it begins.
    pub begin: Time,
    /// When it ends.
    pub end: Time,
}

/// All that is chosen about a tour.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    /// The stops from the start to the end. A round trip names the start twice.
    pub order: Vec<usize>,
    /// The start time.
    pub start_time: Time,
    /// When each leg is begun. Empty means as soon as possible.
    pub departures: Vec<Time>,
    /// Where each of [`Instance::breaks`] is taken, as far as they are.
    pub breaks: Vec<BreakPlace>,
}

impl Plan {
    /// Drives `order` from the earliest start time, and waits only for windows. A break is taken at the first chance in
    /// its window, or at the last one before it.
    pub fn prompt(instance: &Instance, order: Vec<usize>) -> Self {
        Self::prompt_from(instance, order, instance.start_time.0)
    }

    /// As [`prompt`](Self::prompt), from `start_time`.
    pub fn prompt_from(instance: &Instance, order: Vec<usize>, start_time: Time) -> Self {
        let plan = Self { order, start_time, departures: Vec::new(), breaks: Vec::new() };
        driving::with_prompt_breaks(instance, plan)
    }
}

/// One line of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visit {
    /// The stop.
    pub stop: usize,
    /// When the tour gets there.
    pub arrival: Time,
    /// When service begins.
    pub begin: Time,
    /// When service ends.
    pub ready: Time,
    /// When the tour leaves; at the last stop, the finish.
    pub departure: Time,
    /// The cost of the leg that led here: 0 at the start, and without costs.
    pub cost: Cost,
}

/// A tour that keeps every rule, with its times and its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    /// The value of the objective.
    pub value: Cost,
    /// A visit per entry of the order.
    pub visits: Vec<Visit>,
    /// The breaks that are taken, in order.
    pub breaks: Vec<TakenBreak>,
}

impl Schedule {
    /// The stops from the start to the end.
    pub fn order(&self) -> Vec<usize> {
        self.visits.iter().map(|visit| visit.stop).collect()
    }

    /// The plan that gives this schedule.
    pub fn plan(&self) -> Plan {
        let departures = self.visits.iter().map(|visit| visit.departure).collect();
        let breaks = self.breaks.iter().map(|taken| taken.place).collect();
        Plan { order: self.order(), start_time: self.start_time(), departures, breaks }
    }

    /// The jobs that are not visited, in rising order. One route of a fleet skips none, as others may visit them.
    pub fn skipped(&self, instance: &Instance) -> Vec<usize> {
        if instance.rules.driven_by.is_some() {
            return Vec::new();
        }
        let mut is_visited = vec![false; instance.stop_count()];
        self.visits.iter().for_each(|visit| is_visited[visit.stop] = true);
        instance.free_stops().filter(|&stop| !is_visited[stop]).collect()
    }

    /// The start time.
    pub fn start_time(&self) -> Time {
        self.visits[0].arrival
    }

    /// The finish.
    pub fn finish(&self) -> Time {
        self.visits[self.visits.len() - 1].departure
    }
}
