//! The solving methods. This crate is internal to `tdtsp` and makes no promise of stability.

mod auto;
mod bounds;
mod branches;
mod cluster;
mod continuation;
mod dp;
mod extension;
pub mod fleet;
mod incumbent;
mod labelling;
mod local_search;
mod outcome;
mod overbooking;
mod params;
mod piecewise;
mod pool;
mod problem;
mod relaxation;
mod ruin_recreate;
mod run;
mod schedule;
mod simd;
mod stats;
mod tour_search;
mod tree;
mod verdict;
mod worker;

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Instance, Plan, Schedule, Violation, check_order, drive, stop_set};

use auto::StaticLegs;
use params::Params;
use problem::Problem;
use ruin_recreate::RuinAndRecreate;
use schedule::Choice;
use tour_search::TourSearch;
use tree::RootGrids;
use worker::Worker;

pub use branches::{Fingerprint, Journal, Store, Unreadable};
pub use cluster::{Carrier, Cluster, ClusterParams, Part};
pub use continuation::Continuation;
pub use extension::{Label, Traversal};
pub use incumbent::{Driven, Observer, Progress};
pub use outcome::Outcome;
pub use overbooking::{Overbooking, find_overbooking};
pub use problem::never_pays_to_wait;
pub use relaxation::PassTimes;
pub use run::{Halt, Run, Settings};
pub use simd::vectorised;
pub use stats::{RoundStats, Stats};
pub use verdict::Verdict;

/// How to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Method {
    /// Anytime and exact.
    Auto,
    /// The same, with thresholds at which small instances take the steps of large ones. It is for cross-checks.
    Eager,
    /// Plain exact dynamic programming, for small instances.
    Dp,
    /// Looks for tours, with a little work on bounds.
    Heuristic,
}

/// Why a method does not take an instance, and what to do instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// Solves `instance` until there is a proof or a limit is reached.
pub fn solve(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
) -> Result<Outcome, Refusal> {
    go_on(instance, method, settings, observer, Continuation::default())
}

/// As [`solve`], from where another run has left off.
pub fn go_on(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
    continuation: Continuation<'_>,
) -> Result<Outcome, Refusal> {
    if !instance.rules.fleet.is_empty() {
        return Err(Refusal("this instance has several vehicles, and this step takes only one".into()));
    }
    if method == Method::Dp && instance.stop_count() > dp::MAX_STOPS {
        let (most, stops) = (dp::MAX_STOPS, instance.stop_count());
        return Err(Refusal(format!("the method dp takes up to {most} stops, and this has {stops}; use auto")));
    }
    if let Some(Err(violation)) = settings.initial_tour.map(|order| check_order(instance, order)) {
        return Err(Refusal(format!("the initial tour: {}", violation.describe(instance))));
    }
    let cluster = continuation.cluster.filter(|_| !auto::is_indivisible(instance, settings));
    Continuation { cluster, ..continuation }.run(instance, method, settings, observer, |run| solve_tour(run, method))
}

/// As [`go_on`] or [`fleet::go_on`], whichever takes the instance, where only the value is wanted.
pub fn go_on_for_value(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
    continuation: Continuation<'_>,
) -> Result<Outcome<Cost>, Refusal> {
    match instance.is_fleet() {
        true => fleet::go_on(instance, method, settings, &[], observer, continuation).map(Outcome::into_value),
        false => go_on(instance, method, settings, observer, continuation).map(Outcome::into_value),
    }
}

/// Works on a `task` of a [`Cluster`] with the threads, the memory and the switch of `settings`, and returns the answer.
pub fn work_on(
    instance: &Instance,
    fingerprint: &Fingerprint,
    task: &[u8],
    settings: Settings<'_>,
) -> Result<Vec<u8>, Refusal> {
    cluster::work(fingerprint, task, settings, |method, settings, journal| {
        let continuation = Continuation { journal: Some(journal), cluster: None };
        Ok(go_on_for_value(instance, method, settings, None, continuation)?.halt)
    })
}

/// Solves an instance of one vehicle on the threads that are there.
fn solve_tour(run: &Run, method: Method) -> Result<Verdict, Halt> {
    let Run { instance, settings, .. } = *run;
    let is_deferred = method == Method::Auto && auto::defers_overbooking(instance, &Params::default());
    if !is_deferred
        && run.value().is_none()
        && let Some(verdict) = Verdict::if_overbooked(instance, settings)
    {
        return Ok(verdict);
    }
    let problem = Problem::new(instance, &|| run.check().is_err());
    if let Some(order) = settings.initial_tour {
        // The method may do with less memory, and sees for itself that the time is up.
        _ = schedule::best_plan(&problem, run, order).offer(run);
    }
    if instance.has_rules() {
        schedule::offer_tour_without_jobs(&problem, run)?;
    }
    match method {
        Method::Auto => auto::solve(&problem, run, &Params::default()),
        Method::Eager => auto::solve(&problem, run, &Params::eager()),
        Method::Dp => dp::solve(&problem, run).map(Verdict::from),
        Method::Heuristic if instance.has_rules() => {
            RuinAndRecreate::new(&problem, run)?.solve(false).map(Verdict::from)
        }
        Method::Heuristic => local_search::solve(&problem, run).map(Verdict::from),
    }
}

/// The best schedule for a given order, with the start time and the waits chosen where they are free.
pub fn evaluate(instance: &Instance, order: &[usize]) -> Result<Schedule, Violation> {
    let unlimited = Settings { memory: usize::MAX, ..Settings::default() };
    evaluate_within(instance, order, unlimited).driven
}

/// How driving a given order under limits ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evaluation {
    /// The best schedule that was found, or else the first rule that the order breaks if it never waits by choice.
    pub driven: Result<Schedule, Violation>,
    /// `None` if no schedule is better, or there is none at all.
    pub halt: Option<Halt>,
}

/// As [`evaluate`], until the time or the memory of `settings` runs out, or it is cancelled.
pub fn evaluate_within(instance: &Instance, order: &[usize], settings: Settings<'_>) -> Evaluation {
    if let Err(violation) = check_order(instance, order) {
        return Evaluation { driven: Err(violation), halt: None };
    }
    let run = Run::new(instance, settings, None);
    let problem = Problem::new(instance, &|| run.check().is_err());
    let Choice { best, halt } = schedule::best_plan(&problem, &run, order);
    let plan = best.map_or_else(|| Plan::prompt(instance, order.to_vec()), |(_, plan)| plan);
    Evaluation { driven: drive(instance, &plan), halt }
}

/// In words, how `auto` will bound this instance.
pub fn describe_engine(instance: &Instance) -> String {
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, Settings::default(), None));
    if StaticLegs::new(&problem, &run).is_some() {
        return "local search, and branch and cut over the legs, which do not depend on the clock".into();
    }
    let params = Params::default();
    let grids = RootGrids::new(&Worker::new(&problem, &run, &params));
    let graph = match grids.map(|grids| grids.best()) {
        None => {
            return "local search, with bounds that need no graph over time: there are too many stops for one".into();
        }
        Some(_) if problem.structure.timeless => "stops and positions",
        Some(grid) if grid.counted => "stops, positions and cells of time",
        Some(_) => "stops and cells of time",
    };
    format!("local search, a Lagrangian path bound over {graph}, and a search guided by that bound")
}

/// Times the relaxation's pass over the first graph of `instance`, on one thread. `None` if it has no graph.
pub fn time_passes(instance: &Instance, repeats: u32) -> Option<PassTimes> {
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, Settings::default(), None));
    let search: &mut dyn TourSearch = match instance.has_rules() {
        true => &mut RuinAndRecreate::new(&problem, &run).ok()?,
        false => &mut local_search::LocalSearch::new(&problem, &run).ok()?,
    };
    search.work_together(100_000_000).ok()?;
    let params = Params::default();
    let worker = Worker::new(&problem, &run, &params);
    RootGrids::new(&worker)?.build(&worker, usize::MAX).ok()?.time_passes(&problem, repeats)
}
