//! The best tour and the lower bound so far: those of the run, and one worker's view of them.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tdtsp_model::{Cost, FleetSchedule, Instance, Plan, Schedule, drive, drive_fleet};

use crate::branches::{Best, Journal};

/// The state of a run, as the observer sees it whenever the tour or the bound improves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    /// The value of the best tour.
    pub value: Option<Cost>,
    /// No tour has a lower value.
    pub lower_bound: Option<Cost>,
}

/// Called from any of the run's threads, one call at a time.
pub type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

/// The proof that the run's lower bound has met its best tour, or shows that there is no tour.
#[derive(Clone, Copy, Debug)]
pub struct BoundsMet(());

/// A cost that threads share. It orders no other memory.
struct AtomicCost(AtomicI64);

impl AtomicCost {
    fn new(cost: Cost) -> Self {
        Self(AtomicI64::new(cost.ticks()))
    }

    #[inline]
    fn load(&self) -> Cost {
        Cost(self.0.load(Relaxed))
    }

    fn store(&self, cost: Cost) {
        self.0.store(cost.ticks(), Relaxed);
    }

    /// Raises it to `cost`, and returns what it was.
    fn fetch_max(&self, cost: Cost) -> Cost {
        Cost(self.0.fetch_max(cost.ticks(), Relaxed))
    }
}

/// What the plain evaluator has driven: a tour, or the plan of a fleet.
pub trait Driven: Clone {
    /// The value of the objective.
    fn value(&self) -> Cost;

    /// What it takes to drive it again.
    fn saved(&self) -> Best;

    /// Drives what was [`saved`](Self::saved). `None` if that breaks a rule.
    fn redrive(instance: &Instance, routes: &[(usize, Plan)]) -> Option<Self>;
}

impl Driven for Schedule {
    fn value(&self) -> Cost {
        self.value
    }

    fn saved(&self) -> Best {
        Best { value: self.value, routes: vec![(0, self.plan())] }
    }

    fn redrive(instance: &Instance, routes: &[(usize, Plan)]) -> Option<Self> {
        let [(0, plan)] = routes else { return None };
        drive(instance, plan).ok()
    }
}

impl Driven for FleetSchedule {
    fn value(&self) -> Cost {
        self.value
    }

    fn saved(&self) -> Best {
        Best {
            value: self.value,
            routes: self.routes.iter().map(|route| (route.vehicle, route.schedule.plan())).collect(),
        }
    }

    fn redrive(instance: &Instance, routes: &[(usize, Plan)]) -> Option<Self> {
        drive_fleet(instance, routes).ok()
    }
}

/// The best tour and the lower bound, which all threads share.
pub struct Incumbent<'a, D = Schedule> {
    instance: &'a Instance,
    observer: Option<Observer<'a>>,
    /// It is told of each better tour and bound.
    pub journal: Option<&'a Journal>,
    best: Mutex<Option<D>>,
    /// The best tour's value, or `Cost::MAX`.
    value: AtomicCost,
    /// The lower bound, or `Cost::MIN`.
    bound: AtomicCost,
}

impl<'a, D: Driven> Incumbent<'a, D> {
    pub fn new(instance: &'a Instance, observer: Option<Observer<'a>>) -> Self {
        let (value, bound) = (AtomicCost::new(Cost::MAX), AtomicCost::new(Cost::MIN));
        Self { instance, observer, journal: None, best: Mutex::new(None), value, bound }
    }

    /// Shows the `observer` what is known already, and all that follows.
    pub fn watch(&mut self, observer: Option<Observer<'a>>) {
        self.observer = observer;
        if self.value().or(self.bound()).is_some() {
            self.notify();
        }
    }

    /// Keeps what the plain evaluator gave, if it is better than the best tour.
    pub fn keep(&self, driven: D) -> bool {
        let mut best = self.lock();
        let better = driven.value() < self.value.load();
        if better {
            self.journal.inspect(|journal| journal.note_best(driven.saved()));
            self.value.store(driven.value());
            *best = Some(driven);
            self.notify();
        }
        better
    }

    /// Records that no tour *better than the best one* has a value below `bound`.
    pub fn raise_bound(&self, bound: Cost) {
        let _one_at_a_time = self.lock();
        let bound = bound.min(self.value.load());
        if self.bound.fetch_max(bound) < bound {
            self.journal.inspect(|journal| journal.note_bound(bound));
            self.notify();
        }
    }

    /// Ends with what was proved on another incumbent. Of two that are equally good it takes that one, as its own may
    /// depend on timing.
    pub fn settle(&self, proved: Option<D>) {
        if let Some(proved) = proved.filter(|proved| !self.keep(proved.clone()) && Some(proved.value()) == self.value())
        {
            *self.lock() = Some(proved);
        }
        self.raise_bound(Cost::MAX);
    }

    pub fn value(&self) -> Option<Cost> {
        Some(self.value.load()).filter(|&value| value != Cost::MAX)
    }

    pub fn bound(&self) -> Option<Cost> {
        Some(self.bound.load()).filter(|&bound| bound != Cost::MIN && bound != Cost::MAX)
    }

    pub fn best(&self) -> Option<D> {
        self.lock().clone()
    }

    /// The proof, if the bound has met the best tour. Without a tour, a bound of `Cost::MAX` proves that there is none.
    pub fn bounds_met(&self) -> Option<BoundsMet> {
        (self.bound.load() >= self.value.load()).then_some(BoundsMet(()))
    }

    pub fn progress(&self) -> Progress {
        Progress { value: self.value(), lower_bound: self.bound() }
    }

    fn lock(&self) -> MutexGuard<'_, Option<D>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn notify(&self) {
        if let Some(observer) = self.observer {
            observer(self.progress());
        }
    }
}

impl Incumbent<'_> {
    /// Re-drives `plan` with the plain evaluator, and keeps it if it is valid and better than the best tour.
    pub fn offer(&self, plan: &Plan) -> bool {
        drive(self.instance, plan).is_ok_and(|schedule| self.keep(schedule))
    }
}

/// The incumbent as the worker on one subproblem reports to it.
///
/// While other subproblems are open, a tour is held back until [`hand_in`](Self::hand_in), so that what the other
/// workers know does not depend on the threads' timing.
pub struct LocalIncumbent<'a> {
    shared: &'a Incumbent<'a>,
    /// The least bound of the other open subproblems, if there are any.
    bound_elsewhere: Option<Cost>,
    /// The best tour that is held back, and its value.
    held: Option<(Cost, Plan)>,
}

impl<'a> LocalIncumbent<'a> {
    pub fn new(shared: &'a Incumbent<'a>, bound_elsewhere: Option<Cost>) -> Self {
        Self { shared, bound_elsewhere, held: None }
    }

    /// Takes a tour that is said to be worth at most `claimed`, and returns its value by the plain evaluator.
    pub fn offer(&mut self, claimed: Cost, plan: Plan) -> Cost {
        let driven = drive(self.shared.instance, &plan).ok().map(|schedule| schedule.value);
        let value = driven.filter(|&driven| driven <= claimed).expect("the evaluator agrees with the labelling");
        if self.held.as_ref().is_none_or(|held| value < held.0) {
            self.held = Some((value, plan));
        }
        if self.bound_elsewhere.is_none() {
            self.hand_in();
        }
        value
    }

    /// Offers the tour that was held back.
    pub fn hand_in(&mut self) {
        if let Some((_, plan)) = self.held.take() {
            self.shared.offer(&plan);
        }
    }

    /// Reports the bound of this subproblem, which holds for the run as far as the others' bounds allow.
    pub fn raise_bound(&self, bound: Cost) {
        self.shared.raise_bound(self.bound_elsewhere.map_or(bound, |elsewhere| bound.min(elsewhere)));
    }
}
