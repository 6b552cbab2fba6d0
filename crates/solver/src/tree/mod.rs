//! Branch and bound over subproblems, each with its own graph, duals and ng-sets.
//!
//! A round gives one open subproblem to each thread. The tree ends when the verdicts of its leaves add up to the root's.

mod beam;
mod cramp;
mod open_nodes;
mod refinement;
mod repricing;
mod root_grids;
mod round;
mod subproblem;
#[cfg(test)]
mod tests;
mod verdicts;

pub use root_grids::{RootGrids, most_arcs};

use crate::branches::Tally;
use crate::relaxation::Relaxation;
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;
use open_nodes::OpenNodes;
use round::Job;
use subproblem::Subproblem;

/// Closes the gap of `root`, with local search between the steps. `worker` is that of the whole problem.
pub fn solve(worker: &Worker, root: Relaxation, local_search: &mut dyn TourSearch) -> Result<Tally, Halt> {
    branch_and_bound(worker, OpenNodes::new(Subproblem::root(worker, root)), |jobs| round::work(jobs, local_search))
}

/// The same for the branches in the run's journal.
pub fn resume(worker: &Worker, local_search: &mut dyn TourSearch) -> Result<Tally, Halt> {
    branch_and_bound(worker, worker.run.frontier().into(), |jobs| round::work(jobs, local_search))
}

/// Gives the `open` subproblems one `round` after another, until all are closed. After a halt, the run's journal has those
/// that are not.
fn branch_and_bound<'a>(
    worker: &Worker<'a>,
    mut open: OpenNodes,
    mut round: impl FnMut(&mut [Job<'a>]) -> Result<(), Halt>,
) -> Result<Tally, Halt> {
    let (run, mut ending) = (worker.run, Ok(()));
    loop {
        open.prune(worker);
        if let Some(verdict) = open.verdict(run.scope()) {
            return Ok(verdict);
        }
        if let Some(journal) = run.journal().filter(|journal| ending.is_err() || journal.is_asked()) {
            journal.hand_in(open.frontier(journal));
        }
        ending?;
        ending = next_round(worker, &mut open, &mut round).and_then(|()| run.check_slice(open.len()));
    }
}

fn next_round<'a>(
    worker: &Worker<'a>,
    open: &mut OpenNodes,
    round: impl FnOnce(&mut [Job<'a>]) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let mut jobs = open.take_jobs(worker)?;
    let ending = round(&mut jobs);
    round::hand_in(&mut jobs);

    let arcs = jobs.iter().map(|job| job.subproblem.relaxation.graph.arc_count()).sum();
    let labels = jobs.iter().map(|job| job.worker.labels).sum();
    worker.run.record_round(arcs, labels);

    jobs.into_iter().for_each(|job| open.settle(job.subproblem, job.outcome));
    ending
}
