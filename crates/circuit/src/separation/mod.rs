//! The search for cuts that a point violates. It may miss some, but never at a point that is integral and no tour.

mod blossoms;
mod clusters;
mod flow;
mod graph;
mod orders;
mod selection;
mod shrinking;
mod subtours;

use std::sync::Arc;

use rand_pcg::Pcg64Mcg;

use crate::circuit::{Circuit, Edge};
use crate::cut::Cut;
use crate::incidence::Incidence;
use crate::params::Params;
use crate::pool::Pool;
use crate::relaxation::MustStop;
use graph::Graph;
pub use shrinking::likely_combs;

/// One search at one point.
pub struct Separator<'a> {
    circuit: &'a Circuit,
    params: &'a Params,
    point: &'a [(Edge, f64)],
    must_stop: MustStop<'a>,
    /// Cuts that may be violated.
    found: Vec<Cut>,
    pub work: u64,
}

impl<'a> Separator<'a> {
    pub fn new(circuit: &'a Circuit, params: &'a Params, point: &'a [(Edge, f64)], must_stop: MustStop<'a>) -> Self {
        Self { circuit, params, point, must_stop, found: Vec::new(), work: 0 }
    }

    /// The most violated cuts that are found, where the program has the cuts `present`.
    pub fn find(&mut self, pool: &Pool, present: &[Arc<Cut>], shrinkings: usize, rng: &mut Pcg64Mcg) -> Vec<Arc<Cut>> {
        let graph = Graph::undirected(self.circuit, self.point);
        let mut violated = pool.violated(self.point, self.params.least_violation);
        self.work += pool.work_per_edge() * self.point.len() as u64;
        self.find_subtours(&graph);
        if let Some(order) = &self.circuit.order {
            self.find_order_cuts(order);
            self.find_cluster_cuts(order, &graph);
        }
        violated.extend(self.take_violated());
        // Beside the cuts for an order, combs seldom pay for their search.
        if violated.len() <= if self.circuit.order.is_some() { 0 } else { self.room() / 4 } {
            for _ in 0..shrinkings {
                self.find_combs(graph.clone(), present, rng);
                if self.circuit.is_directed {
                    self.find_combs(Graph::doubled(self.circuit, self.point), &[], rng);
                }
            }
            violated.extend(self.take_violated());
        }
        self.best_of(violated)
    }

    /// Only the subtour cuts, and at a point that `is_integral` those for the order.
    pub fn find_essential(&mut self, is_integral: bool) -> Vec<Arc<Cut>> {
        self.find_subtours(&Graph::undirected(self.circuit, self.point));
        if let Some(order) = self.circuit.order.as_ref().filter(|_| is_integral) {
            self.find_order_cuts(order);
        }
        let violated = self.take_violated();
        self.best_of(violated)
    }

    /// Those of the cuts found that are violated, each with its violation.
    fn take_violated(&mut self) -> Vec<(f64, Arc<Cut>)> {
        let incidence = Incidence::new(self.circuit, self.found.iter());
        self.work +=
            incidence.work + incidence.work_per_edge() * self.point.len() as u64 + 300 * self.found.len() as u64;
        let activities = incidence.activities(self.found.len(), self.point);
        let violations =
            self.found.drain(..).zip(activities).map(|(cut, activity)| (cut.least() as f64 - activity, cut));
        let violated = violations.filter(|&(violation, _)| violation > self.params.least_violation);
        violated.map(|(violation, cut)| (violation, Arc::new(cut))).collect()
    }
}
