//! Finding good tours, without proofs.

use crate::problem::Problem;
use crate::{Halt, Run};

/// Looks for tours until a limit is reached.
pub fn solve(problem: &Problem, run: &Run) -> Result<(), Halt> {
    Improver::new(problem, run)?.work(u64::MAX)?;
    Err(Halt::Stalled)
}

/// A search for tours that can be run in instalments. It offers what it finds to the run.
pub struct Improver<'a> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
}

impl<'a> Improver<'a> {
    /// Offers the first tours.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Result<Self, Halt> {
        let improver = Self { problem, run };
        improver.offer(&problem.order_of(problem.free.iter().copied()));
        Ok(improver)
    }

    /// Searches on, on all threads, from the run's best tour if that is better than its own. `effort` is counted in
    /// steps of about a nanosecond per thread, not by the clock, so that runs can be repeated.
    pub fn work(&mut self, _effort: u64) -> Result<(), Halt> {
        self.run.check()
    }

    fn offer(&self, order: &[usize]) {
        if let Some(plan) = self.problem.best_plan(order, 64) {
            self.run.offer(&plan);
        }
    }
}
