//! One round: a step on each of a few subproblems, side by side, and local search on all threads in between.

use rayon::prelude::*;

use super::subproblem::{NodeOutcome, Stepped, Subproblem};
use crate::relaxation::PathBounds;
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;

/// A subproblem in the hands of a worker.
pub struct Job<'a> {
    pub subproblem: Subproblem,
    pub worker: Worker<'a>,
    /// It is `Open` until a step has shown otherwise.
    pub outcome: NodeOutcome,
}

/// Gives each job its outcome. After a halt, each subproblem is as valid as before.
pub fn work(jobs: &mut [Job], local_search: &mut dyn TourSearch) -> Result<(), Halt> {
    let steps: Vec<_> = if let [job] = jobs {
        vec![job.step(Some(local_search))]
    } else {
        jobs.par_iter_mut().map(|job| job.step(None)).collect()
    };
    hand_in(jobs);

    let stuck: Vec<_> = steps.into_iter().collect::<Result<_, _>>()?;
    for (Job { subproblem, worker, outcome }, stuck) in jobs.iter_mut().zip(stuck) {
        subproblem.improve_tour(worker, local_search)?;
        if let Some(path_bounds) = stuck {
            *outcome = NodeOutcome::Closed(subproblem.exhaust(worker, &path_bounds, local_search)?);
        }
    }
    Ok(())
}

impl Job<'_> {
    /// Returns the path bounds if only labelling can close the subproblem.
    fn step(&mut self, local_search: Option<&mut dyn TourSearch>) -> Result<Option<Box<PathBounds>>, Halt> {
        match self.subproblem.step(&mut self.worker, local_search)? {
            Stepped::Done(outcome) => self.outcome = outcome,
            Stepped::Stuck(path_bounds) => return Ok(Some(path_bounds)),
        }
        Ok(None)
    }
}

/// Offers the tours that the workers have held back, in an order that does not depend on the threads.
pub fn hand_in(jobs: &mut [Job]) {
    for job in jobs {
        job.worker.incumbent.hand_in();
    }
}
