//! How much each round adds to the relaxation: larger ng-sets, narrower buckets, or both.

use serde::{Deserialize, Serialize};

use crate::relaxation::{BuildError, PathBounds, Relaxation};
use crate::run::Halt;
use crate::worker::Worker;

#[derive(Clone, Serialize, Deserialize)]
pub struct RefinementPolicy {
    /// How many members the next round adds to the ng-sets.
    neighbours: usize,
    /// Whether the last round added less than it would have with more memory.
    pub is_cramped: bool,
}

impl RefinementPolicy {
    pub fn new(stops: usize) -> Self {
        Self { neighbours: stops, is_cramped: false }
    }

    /// Refines the graph where it is weakest. Returns false if it cannot be refined, or not in the room that there is.
    pub fn refine(
        &mut self,
        worker: &Worker,
        relaxation: &mut Relaxation,
        path_bounds: &PathBounds,
    ) -> Result<bool, Halt> {
        let params = &worker.params.refinement;
        let (stops, arcs) = (worker.problem.stops(), relaxation.graph.arc_count());
        let gain = if arcs > params.large_arcs { params.split_gain_if_large } else { params.split_gain };
        let mut parts = if relaxation.splitting_pays(worker, path_bounds, gain)? { 2 } else { 1 };
        let mut may_split = relaxation.is_coarse();
        self.neighbours = self.neighbours.clamp(1 + stops / 2, 3 * stops);
        self.is_cramped = false;
        loop {
            // A step that multiplies the graph is better taken in two, with arcs eliminated in between.
            let is_gentle = self.neighbours <= stops / 8;
            let most = if is_gentle { params.most_arcs } else { (8 * arcs + 1_000_000).min(params.most_arcs) };
            let refined = relaxation.refine(worker, path_bounds, self.neighbours, parts, most);
            self.is_cramped |= is_gentle && matches!(refined, Err(BuildError::TooLarge));
            match refined {
                Ok(true) => break,
                Ok(false) if may_split => parts = 2,
                Err(BuildError::TooLarge) if !is_gentle => self.neighbours /= 4,
                Err(BuildError::TooLarge) if parts > 1 => (parts, may_split) = (1, false),
                Ok(false) | Err(BuildError::TooLarge) => return Ok(false),
                Err(BuildError::Halt(halt)) => return Err(halt),
            }
        }
        let grown = relaxation.graph.arc_count() as f64 / (arcs * parts) as f64;
        let factor = (params.growth / grown).clamp(0.7, 1.3);
        self.neighbours = (self.neighbours as f64 * factor).ceil() as usize;
        Ok(true)
    }
}
