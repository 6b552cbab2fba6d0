//! The graph of the root, before any work on it.

use tdtsp_model::Cost;

use crate::branches::Decision;
use crate::labelling::LabelKind;
use crate::problem::Problem;
use crate::relaxation::{BranchingDecision, BucketGrid, BuildError, Cutoff, Relaxation};
use crate::worker::Worker;

/// The most arcs that a first graph may have in this run.
pub fn most_arcs(worker: &Worker) -> usize {
    let params = &worker.params.root;
    params.most_arcs.min(worker.run.memory() / params.bytes_per_arc)
}

/// The grids on which the graph of the tours that are still wanted may fit.
pub struct RootGrids {
    cutoff: Cutoff,
    /// The best first. At first there is at least one.
    grids: Vec<BucketGrid>,
}

impl RootGrids {
    /// `None` if there are too many stops for any.
    pub fn new(worker: &Worker) -> Option<Self> {
        Self::within(worker, most_arcs(worker))
    }

    /// Whether the run keeps its branches, and one with more memory would choose another grid.
    pub fn are_cramped(worker: &Worker) -> bool {
        let best = |room| Self::within(worker, room).map(|grids| (grids.best().width, grids.best().counted));
        let (room, most) = (most_arcs(worker), worker.params.root.most_arcs);
        worker.run.journal().is_some() && room < most && best(room) != best(most)
    }

    fn within(worker: &Worker, room: usize) -> Option<Self> {
        let Worker { problem, run, params, .. } = *worker;
        if !BucketGrid::may_fit(problem, room) {
            return None;
        }
        let cutoff = Cutoff::new(worker, Cost::MAX);
        let mean_leg = run.best().map(|best| (best.finish() - best.start_time()) / best.visits.len() as i64);
        let leg = mean_leg.unwrap_or(2 * cutoff.extent.short_leg);
        let mut grids = BucketGrid::choices(problem, cutoff.times, leg, room, &params.grid);
        // Where every label fits, the coarsest graph will do.
        if LabelKind::suited_to(problem, params).full_width(problem, params).is_some() {
            grids.reverse();
        }
        (!grids.is_empty()).then_some(Self { cutoff, grids })
    }

    /// Those on which all these `decisions` can be imposed. The last resort is the best one, with or without positions.
    pub fn admitting(mut self, problem: &Problem, decisions: &[Decision]) -> Self {
        let admits = |grid: &BucketGrid, &decision| BranchingDecision::of(problem, grid.counted, decision).is_some();
        let other = BucketGrid { counted: !self.best().counted, ..self.best() };
        let needs_positions = problem.structure.timeless || problem.costs.is_by_position();
        self.grids.extend((other.counted || !needs_positions).then_some(other));
        self.grids.retain(|grid| decisions.iter().all(|decision| admits(grid, decision)));
        self
    }

    pub fn best(&self) -> BucketGrid {
        self.grids[0]
    }

    /// Builds the graph on the first grid on which it has at most `room` arcs.
    pub fn build(&self, worker: &Worker, room: usize) -> Result<Relaxation, BuildError> {
        for &grid in &self.grids {
            match Relaxation::new(worker, self.cutoff.clone(), grid, room) {
                Err(BuildError::TooLarge) => {}
                built => return built,
            }
        }
        Err(BuildError::TooLarge)
    }
}
