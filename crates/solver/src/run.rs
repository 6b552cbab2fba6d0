//! What every method shares during one run: its limits, the best tour and bound so far, and the observer.

use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tdtsp_model::{Cost, Instance, Plan, Schedule, drive};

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

/// The state of a run, as the observer sees it whenever the tour or the bound improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The value of the best tour.
    pub value: Option<Cost>,
    /// No tour has a lower value.
    pub lower_bound: Option<Cost>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The best tour, as the plain evaluator drove it.
    pub best: Option<Schedule>,
    /// No tour has a lower value. `None` if nothing is known, or if there is provably no tour.
    pub lower_bound: Option<Cost>,
    /// `None` after a proof: then `best` is optimal, or there is no tour.
    pub halt: Option<Halt>,
}

/// Called from any of the run's threads, one call at a time.
pub type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

/// One run of one method.
pub struct Run<'a> {
    /// The problem.
    pub instance: &'a Instance,
    /// The limits.
    pub settings: Settings<'a>,
    observer: Option<Observer<'a>>,
    instance_bytes: usize,
    best: Mutex<Option<Schedule>>,
    /// The best tour's value, or `Cost::MAX`.
    value: AtomicI64,
    /// The lower bound, or `Cost::MIN`.
    bound: AtomicI64,
}

impl<'a> Run<'a> {
    /// A run that has found nothing yet.
    pub fn new(instance: &'a Instance, settings: Settings<'a>, observer: Option<Observer<'a>>) -> Self {
        let instance_bytes = instance.travel_time.bytes() + instance.cost.as_ref().map_or(0, |cost| cost.bytes());
        let (value, bound) = (AtomicI64::new(Cost::MAX), AtomicI64::new(Cost::MIN));
        Self { instance, settings, observer, instance_bytes, best: Mutex::new(None), value, bound }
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

    /// Re-drives `plan` with the plain evaluator, and keeps it if it is valid and better than the best tour.
    pub fn offer(&self, plan: &Plan) -> bool {
        let Ok(schedule) = drive(self.instance, plan) else { return false };
        let mut best = self.lock();
        let better = schedule.value < self.value.load(Relaxed);
        if better {
            self.value.store(schedule.value, Relaxed);
            *best = Some(schedule);
            self.notify();
        }
        better
    }

    /// Records that no tour *better than the best one* has a value below `bound`.
    pub fn raise_bound(&self, bound: Cost) {
        let _one_at_a_time = self.lock();
        let bound = bound.min(self.target());
        if self.bound.fetch_max(bound, Relaxed) < bound {
            self.notify();
        }
    }

    /// The best tour's value.
    pub fn value(&self) -> Option<Cost> {
        Some(self.value.load(Relaxed)).filter(|&value| value != Cost::MAX)
    }

    /// The lower bound.
    pub fn bound(&self) -> Option<Cost> {
        Some(self.bound.load(Relaxed)).filter(|&bound| bound != Cost::MIN && bound != Cost::MAX)
    }

    /// The best tour.
    pub fn best(&self) -> Option<Schedule> {
        self.lock().clone()
    }

    /// Whether the bound has met the best tour. Without a tour, a bound of `Cost::MAX` proves that there is none.
    pub fn is_proved(&self) -> bool {
        self.bound.load(Relaxed) >= self.target()
    }

    /// Ends the run. `Ok` says that the method has ruled out every better tour.
    pub fn finish(self, ending: Result<(), Halt>) -> Outcome {
        if ending.is_ok() {
            self.raise_bound(Cost::MAX);
        }
        let best = self.best().filter(|best| self.is_sought(best.value));
        Outcome { best, lower_bound: self.bound(), halt: ending.err().filter(|_| !self.is_proved()) }
    }

    /// The bound that would be a proof.
    fn target(&self) -> Cost {
        self.value.load(Relaxed).min(self.settings.cutoff.unwrap_or(Cost::MAX))
    }

    fn is_sought(&self, value: Cost) -> bool {
        self.settings.cutoff.is_none_or(|cutoff| value < cutoff)
    }

    fn lock(&self) -> MutexGuard<'_, Option<Schedule>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn notify(&self) {
        if let Some(observer) = self.observer {
            observer(Progress {
                value: self.value().filter(|&value| self.is_sought(value)),
                lower_bound: self.bound(),
            });
        }
    }
}
