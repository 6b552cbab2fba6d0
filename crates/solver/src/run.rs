//! What every method shares during one run: its limits, its incumbent and its figures.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use tdtsp_model::limits::BYTES_PER_TYPE_AND_STOP;
use tdtsp_model::{Cost, Instance, Plan, Schedule};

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
    /// Only tours with a lower value than this are sought and reported, and no bound is higher.
    pub cutoff: Option<Cost>,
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
            cutoff: None,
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
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        let incumbent = Incumbent::new(instance, settings.cutoff, observer);
        Self { instance, settings, incumbent, instance_bytes, began: Instant::now(), stats: Mutex::default() }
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
