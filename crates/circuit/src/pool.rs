//! The cuts that some subproblem has found of use. Checking them is much quicker than finding them again.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::circuit::{Circuit, Edge};
use crate::cut::{Cut, Family};
use crate::incidence::Incidence;

/// Cuts that hold for every tour, the most recently used first.
#[derive(Default)]
pub struct Pool {
    cuts: Vec<Arc<Cut>>,
    incidence: Incidence,
}

impl Pool {
    /// Moves the `used` cuts to the front, and keeps at most `room`.
    pub fn refresh(&mut self, circuit: &Circuit, used: Vec<Arc<Cut>>, room: usize) {
        let mut seen = FxHashSet::default();
        let valid = used.iter().rev().filter(|cut| cut.family != Family::Decision);
        let cuts = valid.chain(&self.cuts).filter(|&cut| seen.insert(cut)).take(room).cloned().collect();
        self.cuts = cuts;
        self.incidence = Incidence::new(circuit, self.cuts.iter().map(|cut| &**cut));
    }

    /// The cuts that `point` violates by more than `least`, each with its violation.
    pub fn violated(&self, point: &[(Edge, f64)], least: f64) -> Vec<(f64, Arc<Cut>)> {
        let activities = self.incidence.activities(self.cuts.len(), point);
        let violations = self.cuts.iter().zip(activities).map(|(cut, activity)| (cut.least() as f64 - activity, cut));
        violations
            .filter(|&(violation, _)| violation > least)
            .map(|(violation, cut)| (violation, cut.clone()))
            .collect()
    }

    /// The work of that, for each edge of the point.
    pub fn work_per_edge(&self) -> u64 {
        self.incidence.work_per_edge() / 2
    }

    pub fn bytes(&self) -> usize {
        self.cuts.iter().map(|cut| 2 * cut.bytes()).sum()
    }
}
