//! Duals in whole numbers, and the lower bound that they give whatever they are.

use super::cuts::Cut;
use super::set::{Set, members};

/// Duals, in the [scale](super::network::Network::scale) of the network.
#[derive(Clone, Debug, Default)]
pub struct Duals {
    /// What a route gains by serving each request. It is no more than the penalty of one that may be left out.
    pub requests: Vec<i64>,
    /// What it gains by being of each type.
    pub vehicles: Vec<i64>,
    /// The cuts that it pays for, each with a price above 0.
    pub cuts: Vec<(Cut, i64)>,
    /// No plan is worth less than this plus the reduced costs of its routes.
    pub constant: i128,
}

impl Duals {
    /// What is taken off the value of a route that serves each of these requests once, to give its reduced cost.
    #[inline]
    pub fn gain(&self, vehicle: usize, requests: Set) -> i64 {
        let paid = self.cuts.iter().filter(|(cut, _)| cut.holds(requests)).map(|(_, price)| price);
        self.vehicles[vehicle] + members(requests).map(|request| self.requests[request]).sum::<i64>()
            - paid.sum::<i64>()
    }

    /// The Lagrangian bound, given for each type the most routes and the least reduced cost of one.
    pub fn bound(&self, types: impl Iterator<Item = (usize, i64)>) -> i128 {
        self.constant + types.map(|(routes, least)| routes as i128 * i128::from(least.min(0))).sum::<i128>()
    }
}
