//! How the work is shared between the tree and a search for tours that runs beside it.

use tdtsp_model::Cost;

use crate::circuit::Circuit;
use crate::params::SharingParams;
use crate::tree::{Round, Tree};

/// The account of the search's work, in steps of about a nanosecond.
pub struct Sharing {
    params: SharingParams,
    first_effort: u64,
    /// The factor on the shares.
    weight: f64,
    searched: u64,
    /// The best value, and what had been searched when it was found.
    best: Option<Cost>,
    improved_at: u64,
    /// The work of the tree's last round, which is the forecast for its next.
    last_round: u64,
}

impl Sharing {
    /// The account once the search has made its [first effort](Self::first_effort).
    pub fn new(circuit: &Circuit, params: SharingParams) -> Self {
        let first_effort = (params.first_steps_per_pair * circuit.vertices.pow(2) as u64).min(params.most_first_steps);
        let size = circuit.vertices as f64 / params.many_vertices as f64;
        let weight = if circuit.is_directed && circuit.order.is_none() { 1.0 } else { size.max(1.0) };
        let last_round = first_effort;
        Self { params, first_effort, weight, searched: first_effort, best: None, improved_at: 0, last_round }
    }

    /// What the search gets before the tree begins.
    pub fn first_effort(&self) -> u64 {
        self.first_effort
    }

    /// What it gets during the tree's next round, where the best tour has this `value`.
    pub fn next_effort(&mut self, tree: &Tree, value: Option<Cost>) -> u64 {
        if std::mem::replace(&mut self.best, value) != value {
            self.improved_at = self.searched;
        }
        let is_stalled = self.searched > self.params.patience * self.improved_at;
        let share = if is_stalled { self.params.stalled_share } else { self.params.share };
        let idle_threads = if tree.is_serial() { rayon::current_num_threads() - 1 } else { 0 };
        let effort = ((share * self.weight).max(idle_threads as f64) * self.last_round as f64) as u64;
        self.searched += effort;
        effort
    }

    /// Notes a round of the tree.
    pub fn count(&mut self, round: &Round) {
        self.last_round = round.work;
    }
}
