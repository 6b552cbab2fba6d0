//! The constraints that are relaxed, or *rows*, and the multipliers that price them.
//!
//! A row says that a tour makes one visit to its stops: a job, a group, or one end of a shipment. If the row may go
//! unserved, its dual is at most the penalty. A tour then pays no less than the dual either way.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, RequestKind};

use super::units::{TOUR_UNITS, UnitScale};
use crate::problem::Problem;

/// The rows, and how the multipliers make up their duals.
#[derive(Clone, Serialize, Deserialize)]
pub struct Rows {
    /// Per row.
    pub stops: Vec<Vec<usize>>,
    /// Per multiplier, the rows whose duals it is added to (1) or taken from (-1).
    pub terms: Vec<Vec<(usize, i32)>>,
    /// The least value of each of the last multipliers. Those before them have none.
    pub floors: Vec<f64>,
}

impl Rows {
    /// For the tours of which no part spends more than `dearest`. They leave out nothing whose penalty is higher.
    pub fn new(problem: &Problem, scale: UnitScale, dearest: Cost) -> Self {
        let (mut stops, mut signed, mut bounded, mut floors) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for request in problem.instance.requests().all() {
            let (row, is_shipment) = (stops.len(), matches!(request.kind, RequestKind::Shipment(_)));
            let rows = row..row + 1 + usize::from(is_shipment);
            stops.extend(request.stops.chunks(request.stops.len() / rows.len()).map(<[usize]>::to_vec));
            let penalty = request.penalty.map(|penalty| problem.instance.prices().money * penalty);
            let Some(penalty) = penalty.filter(|&penalty| penalty <= dearest) else {
                signed.extend(rows.map(|row| vec![(row, 1)]));
                continue;
            };
            // The two ends of a shipment share its penalty in any way.
            signed.extend(is_shipment.then(|| vec![(row, 1), (row + 1, -1)]));
            floors.push(-((i64::from(scale.units(penalty)).min(2 * TOUR_UNITS) / rows.len() as i64) as f64));
            bounded.push(rows.map(|row| (row, -1)).collect());
        }
        Self { stops, terms: [signed, bounded].concat(), floors }
    }

    /// How many multipliers have no floor.
    pub fn signed(&self) -> usize {
        self.terms.len() - self.floors.len()
    }

    /// The least value of a multiplier. Those after the rows' own are the cuts'.
    pub fn floor(&self, multiplier: usize) -> f64 {
        multiplier.checked_sub(self.signed()).map_or(f64::MIN, |index| self.floors.get(index).copied().unwrap_or(0.0))
    }

    /// The multipliers that come nearest to giving each stop this dual.
    pub fn multipliers_for(&self, dual: impl Fn(usize) -> f64) -> Vec<f64> {
        let of_row = |row: usize| self.stops[row].iter().map(|&stop| dual(stop)).fold(f64::INFINITY, f64::min);
        let mean = |terms: &[(usize, i32)]| {
            terms.iter().map(|&(row, sign)| f64::from(sign) * of_row(row)).sum::<f64>() / terms.len() as f64
        };
        self.terms.iter().enumerate().map(|(index, terms)| mean(terms).max(self.floor(index))).collect()
    }

    /// The subgradient of a path with so many `visits` to each stop.
    pub fn subgradient(&self, visits: &[f32]) -> impl Iterator<Item = f32> {
        let missing = |row: usize| 1.0 - self.stops[row].iter().map(|&stop| visits[stop]).sum::<f32>();
        self.terms.iter().map(move |terms| terms.iter().map(|&(row, sign)| sign as f32 * missing(row)).sum())
    }
}
