//! When a subproblem gets a new time potential.

use serde::{Deserialize, Serialize};

use crate::relaxation::{PathBounds, Relaxation, TimePotential};
use crate::worker::Worker;

/// The potentials that a subproblem has tried since its tours last changed in kind.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct RepricingPolicy {
    has_guessed: bool,
    /// How many were fitted.
    fits: usize,
    is_over: bool,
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
        let (problem, may_fit) = (worker.problem, self.fits < worker.params.repricing.rounds);
        if problem.instance.has_rules() {
            let fitted = may_fit.then(|| relaxation.fitted_potential(worker, path_bounds))??;
            self.fits += 1;
            return Some(fitted);
        }
        // From a fixed start the guess is hard to beat. From a free one it may rest on a tour that starts at other times.
        let present = relaxation.costs.potential.as_ref().filter(|_| problem.starts.ticks() > 1 && !self.is_over)?;
        let (_, bound) = path_bounds.best()?;
        let is_best = self.best.as_ref().is_none_or(|best| bound > best.1);
        if is_best {
            self.best = Some((present.clone(), bound));
        }
        if !std::mem::replace(&mut self.has_guessed, true)
            && let Some(guess) = relaxation.guessed_potential(worker).filter(|guess| guess != present)
        {
            return Some(guess);
        }
        if may_fit && (self.fits == 0 || is_best) {
            self.fits += 1;
            return relaxation.fitted_potential(worker, path_bounds);
        }
        self.is_over = true;
        self.best.take().filter(|_| !is_best).map(|best| best.0)
    }
}
