//! Branch and bound over subproblems, each with its own graph, duals and ng-sets.
//!
//! A round gives one open subproblem to each thread. The tree ends when the verdicts of its leaves add up to the root's.

mod beam;
mod open_nodes;
mod refinement;
mod repricing;
mod round;
mod subproblem;
#[cfg(test)]
mod tests;
mod verdicts;

pub use verdicts::TreeVerdict;

use crate::relaxation::Relaxation;
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;
use open_nodes::OpenNodes;
use round::Job;
use subproblem::{NodeOutcome, Subproblem};

/// Closes the gap of `root`, with local search between the steps. `worker` is that of the whole problem.
pub fn solve(worker: &Worker, root: Relaxation, local_search: &mut dyn TourSearch) -> Result<TreeVerdict, Halt> {
    branch_and_bound(worker, root, |jobs| round::work(jobs, local_search))
}

/// Gives the open subproblems one `round` after another, until the root is closed.
fn branch_and_bound<'a>(
    worker: &Worker<'a>,
    root: Relaxation,
    mut round: impl FnMut(&mut [Job<'a>]) -> Result<Vec<NodeOutcome>, Halt>,
) -> Result<TreeVerdict, Halt> {
    let mut open = OpenNodes::new(Subproblem::root(worker, root));
    loop {
        open.prune(worker);
        if let Some(verdict) = open.take_root_verdict() {
            return Ok(verdict);
        }
        let mut jobs = open.take_jobs(worker);
        let outcomes = round(&mut jobs);
        round::hand_in(&mut jobs);

        let arcs = jobs.iter().map(|job| job.subproblem.relaxation.graph.arc_count()).sum();
        let labels = jobs.iter().map(|job| job.worker.labels).sum();
        worker.run.record_round(arcs, labels);

        for (job, outcome) in jobs.into_iter().zip(outcomes?) {
            open.settle(job.subproblem, outcome);
        }
    }
}
