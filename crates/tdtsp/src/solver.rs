//! Running a method under limits.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tdtsp_model::Cost;
use tdtsp_reason::Shortage;
use tdtsp_solver::{self as engine, Halt, Observer, Outcome, Settings};

use crate::solution::{RELEASE, best_value};
use crate::{
    Assignment, Cancel, Comparison, Error, Instance, LeftOut, Method, Plan, Progress, Reason, Result, Schedule,
    Solution, Stats, Stopped, Violation, lagrangian, machine, omission,
};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
const MAX_THREADS: usize = 1024;
/// A search that runs out of time leaves this share of it, up to the length below, to account for the stops left out.
const RESERVED_SHARE: u32 = 20;
const MOST_RESERVED: Duration = Duration::from_secs(1);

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
    is_part: bool,
    cutoff: Option<Cost>,
}

/// What a search came to, and the work beside it.
#[derive(Default)]
struct Found {
    schedule: Option<Schedule>,
    plan: Option<Plan>,
    /// The best value when the search ended. A better one may turn up in accounting for the stops left out.
    searched: Option<Cost>,
    lower_bound: Option<Cost>,
    halt: Option<Halt>,
    /// The time until the search ended.
    spent: Duration,
    stats: Stats,
    lagrangian: Option<lagrangian::Report>,
    left_out: Vec<tdtsp_reason::LeftOut>,
    comparison: Option<Comparison>,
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

    /// Whether to spend up to a quarter of the time on a [`Comparison`] with a static planner.
    pub fn compare_static(self, compare_static: bool) -> Self {
        Self { compare_static, ..self }
    }

    /// Whether to look, within the limits, for what each stop that is [left out](Solution::left_out) would displace,
    /// and for [mends](Reason::mends) where there is no tour. It is on by default.
    pub fn explain(self, explain: bool) -> Self {
        Self { is_terse: !explain, ..self }
    }

    /// Solves a part of a split proof: only tours below `cutoff` ticks are sought, and a proof without a tour says
    /// that there is none of those. It makes no promise of stability.
    #[doc(hidden)]
    pub fn part(self, cutoff: Option<i64>) -> Self {
        Self { is_part: true, cutoff: cutoff.map(Cost), ..self }
    }

    /// Stops once `cancel` is triggered.
    pub fn cancel(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Solves until there is a proof or a limit is reached. It fails only if the method or a setting is refused.
    pub fn solve(&self, instance: &Instance) -> Result<Solution> {
        self.solve_with(instance, |_| {})
    }

    /// As [`solve`](Self::solve), calling `observer` whenever the tour or the bound improves.
    ///
    /// The calls come from the solver's threads, one at a time, and the search waits for them.
    pub fn solve_with(&self, instance: &Instance, observer: impl FnMut(Progress) + Send) -> Result<Solution> {
        let began = Instant::now();
        let progress = |value: Option<Cost>, bound: Option<Cost>| Progress {
            elapsed: began.elapsed(),
            value: value.map(|ticks| instance.value(ticks)),
            lower_bound: bound.map(|ticks| instance.bound(ticks, value)),
        };
        let watchers = Mutex::new((observer, Vec::new()));
        let notify = |now: engine::Progress| {
            let (observer, history) = &mut *watchers.lock().unwrap_or_else(PoisonError::into_inner);
            let now = progress(now.value, now.lower_bound);
            history.push(now);
            observer(now);
        };
        let settings = self.settings(began)?;
        let find = if instance.model().is_fleet() { Self::find_plan } else { Self::find_tour };
        let found = find(self, instance, settings, began, &notify)?;
        let Found { schedule, plan, lower_bound, halt, spent, .. } = found;
        let value = best_value(schedule.as_ref(), plan.as_ref());
        if value != found.searched {
            notify(engine::Progress { value, lower_bound });
        }
        let last = progress(value, lower_bound);
        let is_infeasible = value.is_none() && halt.is_none() && !self.is_part;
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
            stopped: match halt {
                None => Stopped::Proof,
                Some(Halt::Time) => Stopped::TimeLimit,
                Some(Halt::Memory) => Stopped::MemoryLimit,
                Some(Halt::Cancelled) => Stopped::Cancelled,
                Some(Halt::Stalled) => Stopped::Stalled,
                Some(Halt::Iterations) => Stopped::IterationLimit,
            },
            history: watchers.into_inner().unwrap_or_else(PoisonError::into_inner).1,
        })
    }

    fn find_tour(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        began: Instant,
        observer: Observer<'_>,
    ) -> Result<Found> {
        if self.initial_plan.is_some() {
            return Err(Error::input(format!("the initial plan: {}", Violation::of_kind(instance))));
        }
        let initial_tour = self.initial_order(instance)?;
        let settings = Settings { initial_tour: initial_tour.as_deref(), ..settings };
        let comparison = self.compare_static.then(|| self.compare(instance, settings, began)).transpose()?;
        let searching = self.searching(instance, settings);
        let (Outcome { best, lower_bound, halt, stats, .. }, lagrangian) =
            omission::heed(instance, searching, observer, |observer| self.run(instance, searching, observer))?;
        // A run that was cut short may be behind the static plan.
        let driven = comparison.as_ref().and_then(Comparison::driven).map(|driven| driven.itinerary.driven().clone());
        let mut best = best.into_iter().chain(driven).min_by_key(|schedule| schedule.value);
        let (spent, searched) = (began.elapsed(), best.as_ref().map(|best| best.value));
        let left_out = self.left_out(instance, settings, |method, settings| {
            let account = |best| tdtsp_reason::left_out(instance.engine(), best, method, settings, spent);
            best.as_mut().map(account).unwrap_or_default()
        });
        let (schedule, stats) = (best.map(|best| Schedule::new(instance, best)), Stats::new(instance, &stats));
        Ok(Found { schedule, plan: None, searched, lower_bound, halt, spent, stats, lagrangian, left_out, comparison })
    }

    fn find_plan(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        began: Instant,
        observer: Observer<'_>,
    ) -> Result<Found> {
        self.initial_order(instance)?;
        if self.is_part || !matches!(self.method, Method::Auto | Method::Heuristic) {
            let what = if self.is_part { "a split proof".into() } else { format!("the method {}", self.method.name()) };
            return Err(Error::input(format!("{what} takes one vehicle, and this instance has a fleet; use auto")));
        }
        let (fleet, initial) = (instance.model(), self.initial_plan.as_deref().unwrap_or_default());
        let comparison = self.compare_static.then(|| self.compare(instance, settings, began)).transpose()?;
        if falls_short(instance, settings) {
            return Ok(Found { spent: began.elapsed(), comparison, ..Found::default() });
        }
        let Outcome { best, lower_bound, halt, stats, .. } = omission::heed_fleet(instance, observer, |observer| {
            let (searching, routes) = (self.searching(instance, settings), Assignment::routes(initial));
            engine::fleet::solve(fleet, self.side_method(), searching, &routes, Some(observer)).map_err(Error::input)
        })?;
        let driven = comparison.as_ref().and_then(Comparison::driven_plan).map(|driven| driven.model().clone());
        let mut best = best.into_iter().chain(driven).min_by_key(|plan| plan.value);
        let (spent, searched) = (began.elapsed(), best.as_ref().map(|best| best.value));
        let left_out = self.left_out(instance, settings, |method, settings| {
            let account = |best| tdtsp_reason::left_out_of_plan(fleet, best, method, settings, spent);
            best.as_mut().map(account).unwrap_or_default()
        });
        let (plan, stats) = (best.map(|best| Plan::new(instance, best, initial)), Stats::new(instance, &stats));
        Ok(Found { plan, searched, lower_bound, halt, spent, stats, left_out, comparison, ..Found::default() })
    }

    /// The initial tour as the solving methods take it.
    fn initial_order(&self, instance: &Instance) -> Result<Option<Vec<usize>>> {
        let order = self.initial_tour.as_deref().map(|order| instance.engine_order(order)).transpose();
        order.map_err(|violation| Error::input(format!("the initial tour: {violation}")))
    }

    fn settings(&self, began: Instant) -> Result<Settings<'_>> {
        let threads = self.threads.unwrap_or_else(|| machine::threads().min(MAX_THREADS));
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(Error::input(format!("cannot work on {threads} threads; use 1 to {MAX_THREADS}")));
        }
        Ok(Settings {
            cutoff: self.cutoff,
            deadline: began.checked_add(self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)),
            memory: machine::memory_for_data(self.memory_limit.unwrap_or_else(machine::default_memory)),
            threads,
            seed: self.seed,
            cancel: Some(&self.cancel.0),
            initial_tour: None,
            iterations: self.iteration_limit,
        })
    }

    /// How to solve the instances that only serve to explain a result.
    fn side_method(&self) -> engine::Method {
        if self.method == Method::Heuristic { engine::Method::Heuristic } else { engine::Method::Auto }
    }

    fn explains_stops(&self, instance: &Instance) -> bool {
        let model = instance.model();
        !self.is_terse && !self.is_part && model.free_stops().any(|stop| !model.requests().is_required(stop))
    }

    /// The limits of the search, which leaves some time unused if there are stops to account for.
    fn searching<'a>(&self, instance: &Instance, settings: Settings<'a>) -> Settings<'a> {
        let share = self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT) / RESERVED_SHARE;
        let reserve = if self.explains_stops(instance) { share.min(MOST_RESERVED) } else { Duration::ZERO };
        Settings { deadline: settings.deadline.map(|at| at - reserve), ..settings }
    }

    /// What `account` finds out about the stops that are left out, as far as that is wanted and holds.
    fn left_out(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        account: impl FnOnce(engine::Method, Settings<'_>) -> Vec<tdtsp_reason::LeftOut>,
    ) -> Vec<tdtsp_reason::LeftOut> {
        if !self.explains_stops(instance) {
            return Vec::new();
        }
        let found = account(self.side_method(), Settings { iterations: settings.iterations, ..beside(settings) });
        match instance.notes.omission_under(instance.model()) {
            Some(_) => found.into_iter().map(tdtsp_reason::LeftOut::without_proofs).collect(),
            None => found,
        }
    }

    fn compare(&self, instance: &Instance, settings: Settings<'_>, began: Instant) -> Result<Comparison> {
        let deadline = settings.deadline.map(|deadline| began + (deadline - began) / 4);
        // The frozen copy lies beside the instance.
        let memory = engine::Run::new(instance.engine(), settings, None).memory();
        let settings = Settings { deadline, memory, iterations: settings.iterations, ..beside(settings) };
        Comparison::new(instance, self.side_method(), settings)
    }

    fn run(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        observer: Observer<'_>,
    ) -> Result<(Outcome, Option<lagrangian::Report>)> {
        let method = match self.method {
            Method::Auto => engine::Method::Auto,
            Method::Dp => engine::Method::Dp,
            Method::Heuristic => engine::Method::Heuristic,
            Method::Lagrangian => {
                let solved =
                    tdtsp_thesis::algorithm::solve(instance.engine(), &self.lagrangian, settings, Some(observer));
                let (outcome, report) = solved.map_err(Error::input)?;
                return Ok((outcome, Some(lagrangian::Report::new(instance, &report))));
            }
        };
        Ok((engine::solve(instance.engine(), method, settings, Some(observer)).map_err(Error::input)?, None))
    }
}

/// Whether a fleet is proved to have no plan without a search, which for a large one would prove nothing.
fn falls_short(instance: &Instance, settings: Settings<'_>) -> bool {
    let now = Instant::now();
    let deadline = settings.deadline.map(|deadline| now + deadline.saturating_duration_since(now) / RESERVED_SHARE);
    instance.notes.omission_under(instance.model()).is_none()
        && Shortage::find(instance.model(), Settings { deadline, ..settings }).is_some()
}

/// The limits of a run, for work on other instances beside it.
fn beside(settings: Settings<'_>) -> Settings<'_> {
    let Settings { deadline, memory, threads, seed, cancel, .. } = settings;
    Settings { deadline, memory, threads, seed, cancel, ..Settings::default() }
}
