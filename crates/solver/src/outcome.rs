//! How a run ends: with a verdict, or at a limit.

use tdtsp_model::{Cost, Schedule};

use crate::incumbent::Driven;
use crate::run::{Halt, Run};
use crate::stats::Stats;
use crate::verdict::Verdict;

/// How a run ended. Only [`Run::finish`] makes one, so one without a halt had a [`Verdict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<D = Schedule> {
    /// The best tour, as the plain evaluator drove it.
    pub best: Option<D>,
    /// No tour has a lower value. `None` if nothing is known, or if there is provably no tour.
    pub lower_bound: Option<Cost>,
    /// `None` after a proof: then `best` is optimal, or there is no tour.
    pub halt: Option<Halt>,
    /// The figures of each round.
    pub stats: Stats,
}

impl<D: Driven> Outcome<D> {
    /// The same with only the value of its tour.
    pub fn into_value(self) -> Outcome<Cost> {
        let Self { best, lower_bound, halt, stats } = self;
        Outcome { best: best.map(|best| best.value()), lower_bound, halt, stats }
    }

    /// What holds for a larger problem, of which this run's instance has only some of the tours. The tour does, but
    /// a bound or a proof can only come from a run on a `relaxation` of that problem.
    #[must_use]
    pub fn within(self, relaxation: Option<&Self>) -> Self {
        let lower_bound = relaxation.and_then(|relaxed| relaxed.lower_bound);
        let is_proved = match &self.best {
            Some(best) => lower_bound == Some(best.value()),
            None => relaxation.is_some_and(|relaxed| relaxed.best.is_none() && relaxed.halt.is_none()),
        };
        if !is_proved && self.halt.is_none() {
            tracing::info!("that proof is withdrawn, as the instance leaves out some tours of the problem");
        }
        let halt = (!is_proved).then_some(self.halt.unwrap_or(Halt::Stalled));
        Self { lower_bound, halt, ..self }
    }
}

impl<D: Driven> Run<'_, D> {
    /// Ends the run. One that was halted still has a proof if its bound has met its tour.
    ///
    /// A proof emits the `tracing` event `proved` at the info level, with the `verdict` in words.
    pub fn finish(self, ending: Result<Verdict, Halt>) -> Outcome<D> {
        let ending = ending.or_else(|halt| self.bounds_met().map(Verdict::from).ok_or(halt));
        if let Ok(verdict) = &ending {
            self.raise_bound(Cost::MAX);
            self.journal().inspect(|journal| journal.close(verdict));
            tracing::info!(%verdict, "proved");
        }
        Outcome { best: self.best(), lower_bound: self.bound(), halt: ending.err(), stats: self.into_stats() }
    }
}
