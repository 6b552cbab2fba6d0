//! A run that goes on from a journal, here or on a cluster.

#[cfg(test)]
pub mod tests;

use std::time::Instant;

use tdtsp_model::Instance;

use crate::branches::Journal;
use crate::cluster::{Cluster, coordinate};
use crate::incumbent::{Driven, Observer};
use crate::outcome::Outcome;
use crate::pool;
use crate::run::{Halt, Run, Settings};
use crate::verdict::Verdict;
use crate::{Method, Refusal};

/// What a run goes on from, and with whose help.
#[derive(Clone, Copy, Default)]
pub struct Continuation<'a> {
    /// The run begins with its tour and its branches, and keeps it up to date.
    pub journal: Option<&'a Journal>,
    /// These work on the journal's branches, after a warm-up here.
    pub cluster: Option<&'a Cluster<'a>>,
}

impl Continuation<'_> {
    /// Runs `solve`, which is the `method`, on the threads of `settings`. A cluster takes over after its warm-up.
    pub(crate) fn run<D: Driven + Send + Sync>(
        self,
        instance: &Instance,
        method: Method,
        settings: Settings<'_>,
        observer: Option<Observer<'_>>,
        solve: impl Fn(&Run<D>) -> Result<Verdict, Halt> + Sync,
    ) -> Result<Outcome<D>, Refusal> {
        let shared = self.journal.zip(self.cluster);
        let warmed_up = shared.and_then(|(_, cluster)| Instant::now().checked_add(cluster.warm_up));
        let deadline = settings.deadline.into_iter().chain(warmed_up).min();
        let run = Run::resume(instance, Settings { deadline, ..settings }, observer, self.journal)?;
        let ending = match run.bounds_met().filter(|_| self.journal.is_some()) {
            Some(proof) => Ok(proof.into()),
            None => pool::with_threads(settings.threads, || solve(&run))?,
        };
        let here = run.finish(ending);

        let goes_on = matches!(here.halt, Some(Halt::Time | Halt::Memory));
        let Some((journal, cluster)) = shared.filter(|_| goes_on) else { return Ok(here) };
        let run = Run::resume(instance, settings, observer, self.journal)?;
        let ending = coordinate(&run, method, journal, cluster);
        Ok(Outcome { stats: here.stats, ..run.finish(ending) })
    }
}
