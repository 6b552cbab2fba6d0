//! Running a method under limits.

mod search;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tdtsp_model::Cost;
use tdtsp_solver::{self as engine, Cluster, Continuation, Journal, Settings, Store};

use crate::checkpoint::Checkpoint;
use crate::fingerprint::fingerprint;
use crate::solution::{RELEASE, best_value};
use crate::{
    Assignment, Cancel, Error, Instance, LeftOut, Method, Progress, Reason, Result, Solution, Stopped, lagrangian,
    machine,
};
use search::{Found, beside};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
const MAX_THREADS: usize = 1024;

/// A method and its limits.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Solver {
    method: Method,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    threads: Option<usize>,
    seed: u64,
    cancel: Cancel,
    initial_tour: Option<Vec<usize>>,
    initial_plan: Option<Vec<Assignment>>,
    iteration_limit: Option<u64>,
    compare_static: bool,
    is_terse: bool,
    lagrangian: lagrangian::Options,
    width: Option<usize>,
    checkpoint: Option<PathBuf>,
}

impl Solver {
    /// [`Method::Auto`] for up to 60 seconds, on all cores and half of the memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// How to solve.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The options of [`Method::Lagrangian`]. Other methods ignore them.
    pub fn lagrangian(self, options: lagrangian::Options) -> Self {
        Self { lagrangian: options, ..self }
    }

    /// How many partial tours [`Method::RestrictedDp`] keeps at each step: at least 1, and 1,000 by default. Other methods
    /// ignore it.
    pub fn width(self, width: usize) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Stops after this long. `Duration::MAX` is no limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops rather than take more bytes than this.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// How many threads to work on, from 1 to 1024.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The seed of all random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops after this many iterations of local search. A run that ends so, and not at the time limit, gives the same
    /// tour for the same seed and number of threads.
    pub fn iteration_limit(self, iterations: u64) -> Self {
        Self { iteration_limit: Some(iterations), ..self }
    }

    /// Begins with this order, written as for [`Instance::evaluate`], and never returns a worse tour. An order that
    /// misses a window or takes a closed leg is repaired if the search finds how.
    pub fn initial_tour(self, order: impl Into<Vec<usize>>) -> Self {
        Self { initial_tour: Some(order.into()), ..self }
    }

    /// Begins with these routes of a fleet, and never returns a worse plan. Routes that leave stops out or break rules
    /// are repaired. Among equal vehicles, each route of the result goes to the one that had most of its stops.
    pub fn initial_plan(self, routes: impl Into<Vec<Assignment>>) -> Self {
        Self { initial_plan: Some(routes.into()), ..self }
    }

    /// Whether to spend up to a quarter of the time on a [`Comparison`](crate::Comparison) with a static planner.
    pub fn compare_static(self, compare_static: bool) -> Self {
        Self { compare_static, ..self }
    }

    /// Whether to look, within the limits, for what each stop that is [left out](Solution::left_out) would displace,
    /// and for [mends](Reason::mends) where there is no tour. It is on by default.
    pub fn explain(self, explain: bool) -> Self {
        Self { is_terse: !explain, ..self }
    }

    /// Goes on from this file if there is one, and saves the tour and the open branches in it: now and then, and when the
    /// run ends. Waiting branches go to its disk rather than fill the memory. The limits, the threads and the seed may
    /// differ from run to run.
    ///
    /// A file that is damaged, or is for another instance, is refused and left as it is. If the last save fails, the run
    /// still has its result, with a [`checkpoint_error`](Solution::checkpoint_error).
    pub fn checkpoint(self, path: impl Into<PathBuf>) -> Self {
        Self { checkpoint: Some(path.into()), ..self }
    }

    /// Stops once `cancel` is triggered.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Solves until there is a proof or a limit is reached. It fails only if the method, a setting or the checkpoint is
    /// refused.
    pub fn solve(&self, instance: &Instance) -> Result<Solution> {
        self.solve_with(instance, |_| {})
    }

    /// As [`solve`](Self::solve), calling `observer` whenever the tour or the bound improves.
    ///
    /// The calls come from the solver's threads, one at a time, and the search waits for them.
    pub fn solve_with(&self, instance: &Instance, observer: impl FnMut(Progress) + Send) -> Result<Solution> {
        self.solve_across(instance, None, observer)
    }

    /// As [`solve_with`](Self::solve_with), with the help of a `cluster`. It makes no promise of stability.
    #[doc(hidden)]
    pub fn solve_across(
        &self,
        instance: &Instance,
        cluster: Option<&Cluster>,
        observer: impl FnMut(Progress) + Send,
    ) -> Result<Solution> {
        let began = Instant::now();
        let settings = self.settings(began)?;
        let cluster = cluster.filter(|_| self.method == Method::Auto);
        let solve = |journal: Option<&Journal>| {
            self.go_on(instance, settings, began, Continuation { journal, cluster }, observer)
        };
        let Some(path) = &self.checkpoint else {
            return solve(cluster.map(|_| Journal::new(fingerprint(instance), Store::default())).as_ref());
        };
        if !matches!(self.method, Method::Auto | Method::Heuristic) {
            return Err(Error::input(format!("the method {} takes no checkpoint; use auto", self.method.name())));
        }
        let checkpoint = Checkpoint::open(path, fingerprint(instance))?;
        let (solution, checkpoint_error) = checkpoint.keep(settings.deadline, |journal| solve(Some(journal)))?;
        Ok(Solution { checkpoint_error, ..solution })
    }

    fn go_on(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        began: Instant,
        continuation: Continuation<'_>,
        observer: impl FnMut(Progress) + Send,
    ) -> Result<Solution> {
        let progress = |value: Option<Cost>, bound: Option<Cost>| Progress {
            elapsed: began.elapsed(),
            value: value.map(|ticks| instance.value(ticks)),
            lower_bound: bound.map(|ticks| instance.bound(ticks, value)),
        };
        let watchers = Mutex::new((observer, Vec::new()));
        let notify = |now: engine::Progress| {
            let (observer, history) = &mut *watchers.lock().unwrap_or_else(PoisonError::into_inner);
            let now = progress(now.value, now.lower_bound);
            // A cluster begins with what its warm-up has reported.
            let is_known = |last: &Progress| (last.value, last.lower_bound) == (now.value, now.lower_bound);
            if continuation.cluster.is_none() || !history.last().is_some_and(is_known) {
                history.push(now);
                observer(now);
            }
        };
        let find = if instance.model().is_fleet() { Self::find_plan } else { Self::find_tour };
        let found = find(self, instance, settings, began, continuation, &notify)?;
        let Found { schedule, plan, lower_bound, halt, spent, .. } = found;
        let value = best_value(schedule.as_ref(), plan.as_ref());
        if value != found.searched {
            notify(engine::Progress { value, lower_bound });
        }
        let last = progress(value, lower_bound);
        let is_infeasible = value.is_none() && halt.is_none();
        Ok(Solution {
            instance: instance.clone(),
            method: self.method,
            lagrangian: found.lagrangian,
            stats: found.stats,
            last: if halt.is_none() { Progress { elapsed: spent, ..last } } else { last },
            left_out: LeftOut::all(instance, found.left_out),
            seed: Some(self.seed),
            version: Some(RELEASE.into()),
            reason: is_infeasible.then(|| Reason::find(instance, beside(settings), spent, !self.is_terse)).flatten(),
            comparison: found.comparison.map(|comparison| comparison.against(schedule.as_ref(), plan.as_ref())),
            schedule,
            plan,
            stopped: Stopped::by(halt),
            checkpoint_error: None,
            history: watchers.into_inner().unwrap_or_else(PoisonError::into_inner).1,
        })
    }

    pub(crate) fn settings(&self, began: Instant) -> Result<Settings<'_>> {
        let threads = self.threads.unwrap_or_else(|| machine::threads().min(MAX_THREADS));
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::input(format!("cannot work on {threads} threads; use 1 to {MAX_THREADS}")));
        }
        Ok(Settings {
            deadline: began.checked_add(self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)),
            memory: machine::memory_for_data(self.memory_limit.unwrap_or_else(machine::default_memory)),
            threads,
            seed: self.seed,
            cancel: Some(&self.cancel.0),
            initial_tour: None,
            iterations: self.iteration_limit,
        })
    }
}
