//! Work on a graph that memory has kept too coarse: how far it is taken, and when it is taken back.

use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

use crate::relaxation::Relaxation;
use crate::worker::Worker;

/// The highest node above a subproblem that was built on a coarser grid, or was branched on, for want of memory.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Cramp {
    /// How many decisions lead to it.
    pub depth: usize,
    /// `None` before its first ascent.
    pub bound: Option<Cost>,
    /// That of its run.
    memory: usize,
}

impl Cramp {
    pub fn new(worker: &Worker, depth: usize, bound: Option<Cost>) -> Self {
        Self { depth, bound, memory: worker.run.memory() }
    }

    /// Whether the branchings from there down to `depth` have raised the bound too slowly for their tree ever to end.
    pub fn is_hopeless(self, worker: &Worker, relaxation: &Relaxation, depth: usize) -> bool {
        let params = &worker.params.cramp;
        let levels = (depth - self.depth).saturating_sub(params.trial_levels);
        self.share_closed(relaxation) < params.least_gain * levels as f64
    }

    /// Whether this run has the memory to do better, and most of the work below is still to do.
    pub fn is_relieved(self, worker: &Worker, relaxation: &Relaxation) -> bool {
        let params = &worker.params.cramp;
        worker.run.memory() as f64 >= params.more_memory * self.memory as f64
            && self.share_closed(relaxation) < params.worth_keeping
    }

    /// Of the gap that there was.
    fn share_closed(self, relaxation: &Relaxation) -> f64 {
        let Some(bound) = self.bound else { return 0.0 };
        let above = |value: Cost| value.to_f64() - bound.to_f64();
        above(relaxation.bound()) / above(relaxation.cutoff.value()).max(1.0)
    }
}
