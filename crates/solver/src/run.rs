//! What every method shares during one run: its limits, its incumbent and its figures.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tdtsp_model::limits::BYTES_PER_TYPE_AND_STOP;
use tdtsp_model::{Cost, Instance, Plan, Schedule};

use crate::Refusal;
use crate::branches::{Best, Decision, Frontier, Journal, Slice};
use crate::incumbent::{BoundsMet, Driven, Incumbent, Observer, Progress};
use crate::stats::{RoundStats, Stats};

/// What a run may use.
#[derive(Clone, Copy, Debug)]
pub struct Settings<'a> {
    /// When to stop.
    pub deadline: Option<Instant>,
    /// The bytes that the instance and the method's tables may take together.
    pub memory: usize,
    /// How many threads to work on; at least 1.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Stops the run when it is set.
    pub cancel: Option<&'a AtomicBool>,
    /// An order from the start to the end to begin with. It may break windows or use closed legs.
    pub initial_tour: Option<&'a [usize]>,
    /// Stops the run after this many iterations of local search, over all threads.
    pub iterations: Option<u64>,
}

impl Default for Settings<'_> {
    fn default() -> Self {
        Self {
            deadline: None,
            memory: 1 << 32,
            threads: 1,
            seed: 0,
            cancel: None,
            initial_tour: None,
            iterations: None,
        }
    }
}

impl Settings<'_> {
    /// The same for one of so many `parts` of the time that is left.
    #[must_use]
    pub fn share(self, parts: usize) -> Self {
        let now = Instant::now();
        let deadline = self.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / parts as u32);
        Self { deadline, ..self }
    }
}

/// Why a run ended without a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Halt {
    /// The deadline passed.
    Time,
    /// Going on would pass the memory limit.
    Memory,
    /// The caller cancelled.
    Cancelled,
    /// A method that looks for tours only has stopped finding better ones.
    Stalled,
    /// The local search has made all its iterations.
    Iterations,
    /// The workers of a cluster have failed at a branch again and again.
    WorkerFailure,
}

/// One run of one method.
pub struct Run<'a, D = Schedule> {
    /// The problem.
    pub instance: &'a Instance,
    /// The limits.
    pub settings: Settings<'a>,
    pub(crate) incumbent: Incumbent<'a, D>,
    instance_bytes: usize,
    began: Instant,
    stats: Mutex<Stats>,
}

impl<'a> Run<'a> {
    /// A run that has found nothing yet.
    pub fn new(instance: &'a Instance, settings: Settings<'a>, observer: Option<Observer<'a>>) -> Self {
        Self::begin(instance, settings, observer)
    }

    /// Re-drives `plan` with the plain evaluator, and keeps it if it is valid and better than the best tour.
    pub fn offer(&self, plan: &Plan) -> bool {
        self.incumbent.offer(plan)
    }
}

impl<'a, D: Driven> Run<'a, D> {
    pub(crate) fn begin(instance: &'a Instance, settings: Settings<'a>, observer: Option<Observer<'a>>) -> Self {
        let instance_bytes = instance.travel_time.bytes() + instance.cost.as_deref().map_or(0, |cost| cost.bytes());
        let instance_bytes =
            instance_bytes + instance.rules.fleet.len() * instance.stop_count() * BYTES_PER_TYPE_AND_STOP;
        let incumbent = Incumbent::new(instance, observer);
        Self { instance, settings, incumbent, instance_bytes, began: Instant::now(), stats: Mutex::default() }
    }

    /// A run that begins with the tour and the bound of a `journal`, if there is one, and keeps it up to date.
    pub(crate) fn resume(
        instance: &'a Instance,
        settings: Settings<'a>,
        observer: Option<Observer<'a>>,
        journal: Option<&'a Journal>,
    ) -> Result<Self, Refusal> {
        let Some(journal) = journal else { return Ok(Self::begin(instance, settings, observer)) };
        let record = journal.record();
        let mut run =
            Self::begin(instance, Settings { seed: settings.seed.wrapping_add(record.runs << 16), ..settings }, None);
        if !record.best.as_ref().is_none_or(|best| run.take_up(best)) {
            return Err(Refusal("the saved tour is not one of this instance, or has another value in it".into()));
        }
        let is_closed = record.frontier.closed.verdict(&[]).is_some();
        run.raise_bound(if is_closed { Cost::MAX } else { record.bound.unwrap_or(Cost::MIN) });
        journal.count_run();
        run.incumbent.journal = Some(journal);
        run.incumbent.watch(observer);
        Ok(run)
    }

    /// Offers a tour from another run. Returns whether it is valid, and has the value that it is said to have.
    pub(crate) fn take_up(&self, best: &Best) -> bool {
        let driven = D::redrive(self.instance, &best.routes).filter(|driven| driven.value() == best.value);
        driven.map(|driven| self.incumbent.keep(driven)).is_some()
    }

    /// Where its open branches are to be handed in, if another run may go on from them.
    pub(crate) fn journal(&self) -> Option<&'a Journal> {
        self.incumbent.journal
    }

    /// The branches that were last handed in, or else the root.
    pub(crate) fn frontier(&self) -> Frontier {
        self.journal().map(Journal::frontier).unwrap_or_default()
    }

    /// The decisions that lead to the branch that the run is about.
    pub(crate) fn scope(&self) -> &'a [Decision] {
        self.journal().map_or(&[], Journal::scope)
    }

    /// What is asked of it, if it is a worker's slice of a proof.
    pub(crate) fn slice(&self) -> Option<&'a Slice> {
        self.journal()?.slice.as_ref()
    }

    pub(crate) fn is_slice(&self) -> bool {
        self.slice().is_some()
    }

    /// Fails if it is a slice that is to end between these two steps, with so many `open` branches.
    pub(crate) fn check_slice(&self, open: usize) -> Result<(), Halt> {
        let end = |slice: &Slice| slice.sharing_from.filter(|_| open > 1).unwrap_or(slice.until);
        if self.slice().is_some_and(|slice| Instant::now() >= end(slice)) { Err(Halt::Time) } else { Ok(()) }
    }

    /// Fails if work that is likely to take this `long` would be lost at the deadline, and a later run can do it instead.
    pub(crate) fn check_time_for(&self, long: Duration) -> Result<(), Halt> {
        let is_late = self.settings.deadline.is_some_and(|deadline| Instant::now() + long > deadline);
        if is_late && self.journal().is_some() { Err(Halt::Time) } else { Ok(()) }
    }

    /// As [`check`](Self::check), within a change that leaves a subproblem of no use if it is stopped. A run that keeps
    /// its subproblems goes on to the end of that change.
    pub(crate) fn check_unless_kept(&self) -> Result<(), Halt> {
        if self.journal().is_some() { Ok(()) } else { self.check() }
    }

    /// Fails once the run must stop. It reads the clock, so call it every few microseconds at most.
    pub fn check(&self) -> Result<(), Halt> {
        if self.settings.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            Err(Halt::Cancelled)
        } else if self.settings.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::Time)
        } else {
            Ok(())
        }
    }

    /// The bytes that the method's own tables may take.
    pub fn memory(&self) -> usize {
        self.settings.memory.saturating_sub(self.instance_bytes)
    }

    /// Records that no tour *better than the best one* has a value below `bound`.
    pub fn raise_bound(&self, bound: Cost) {
        self.incumbent.raise_bound(bound);
    }

    /// The best tour's value.
    pub fn value(&self) -> Option<Cost> {
        self.incumbent.value()
    }

    /// The lower bound.
    pub fn bound(&self) -> Option<Cost> {
        self.incumbent.bound()
    }

    /// The best tour.
    pub fn best(&self) -> Option<D> {
        self.incumbent.best()
    }

    /// Whether the bound has met the best tour. Without a tour, a bound of `Cost::MAX` proves that there is none.
    pub fn is_proved(&self) -> bool {
        self.bounds_met().is_some()
    }

    /// The proof of that.
    pub(crate) fn bounds_met(&self) -> Option<BoundsMet> {
        self.incumbent.bounds_met()
    }

    /// Logs and keeps the figures of a round that has left so many `arcs`, and kept so many `labels`.
    pub(crate) fn record_round(&self, arcs: usize, labels: u64) {
        let rounds = &mut self.stats.lock().unwrap_or_else(PoisonError::into_inner).rounds;
        let Progress { value: tour, lower_bound: bound } = self.incumbent.progress();
        let round = RoundStats { round: rounds.len() + 1, bound, tour, arcs, labels, elapsed: self.began.elapsed() };
        round.log();
        rounds.push(round);
    }

    pub(crate) fn into_stats(self) -> Stats {
        self.stats.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
