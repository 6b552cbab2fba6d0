//! The vehicles of a fleet.

use super::Vehicle;
use crate::{Cost, End, Time};

/// One or more equal vehicles of a fleet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VehicleType {
    /// The user's name for them.
    pub name: Option<String>,
    /// How many there are; at least 1.
    pub count: usize,
    /// What each adds if it drives, in ticks of the cost decimals.
    pub fixed_cost: Cost,
    /// Their first stop.
    pub start: usize,
    /// Their last stop.
    pub end: End,
    /// Their earliest and their latest start time.
    pub start_time: (Time, Time),
    /// What each can do.
    pub vehicle: Vehicle,
}

impl VehicleType {
    /// The last stop, unless a route may end anywhere.
    #[inline]
    pub fn last_stop(&self) -> Option<usize> {
        if let End::At(end) = self.end { Some(end) } else { None }
    }

    /// Whether its routes start or end at `stop`.
    pub fn is_terminal(&self, stop: usize) -> bool {
        stop == self.start || self.end == End::At(stop)
    }

    /// The order of the route through these jobs.
    pub fn order_of(&self, jobs: impl IntoIterator<Item = usize>) -> Vec<usize> {
        std::iter::once(self.start).chain(jobs).chain(self.last_stop()).collect()
    }

    /// Undoes [`order_of`](Self::order_of).
    pub fn jobs_of<'a>(&self, order: &'a [usize]) -> &'a [usize] {
        order.get(1..order.len().saturating_sub(usize::from(self.last_stop().is_some()))).unwrap_or_default()
    }
}
