//! When a subproblem gets a new time potential.

use crate::relaxation::{PathBounds, Relaxation, TimePotential};
use crate::worker::Worker;

/// The potentials that a subproblem has tried since its tours last changed in kind.
#[derive(Clone, Default)]
pub struct RepricingPolicy {
    tries: usize,
    /// The one that gave the highest bound, and that bound in units. It is taken up again when the tries are over.
    best: Option<(TimePotential, i32)>,
}

impl RepricingPolicy {
    /// The potential for the next round, unless the present one is to stay.
    pub fn next(
        &mut self,
        worker: &Worker,
        relaxation: &Relaxation,
        path_bounds: &PathBounds,
    ) -> Option<TimePotential> {
        let (problem, fits) = (worker.problem, worker.params.repricing.rounds);
        if problem.instance.has_rules() {
            let fitted = (self.tries < fits).then(|| relaxation.fitted_potential(worker, path_bounds))??;
            self.tries += 1;
            return Some(fitted);
        }
        // From a fixed start the guess is hard to beat. From a free one it may rest on a tour that starts at other times.
        let present =
            relaxation.costs.potential.as_ref().filter(|_| problem.starts.ticks() > 1 && self.tries <= fits + 1)?;
        let (_, bound) = path_bounds.best()?;
        let is_best = self.best.as_ref().is_none_or(|best| bound > best.1);
        if is_best {
            self.best = Some((present.clone(), bound));
        }
        self.tries += 1;
        if self.tries == 1 {
            match relaxation.guessed_potential(worker).filter(|guess| guess != present) {
                None => self.tries += 1,
                guess => return guess,
            }
        }
        if self.tries == 2 || (is_best && self.tries <= fits + 1) {
            return relaxation.fitted_potential(worker, path_bounds);
        }
        self.tries = usize::MAX;
        self.best.take().filter(|_| !is_best).map(|best| best.0)
    }
}
