//! The solving methods. This crate is internal to `tdtsp` and makes no promise of stability.

mod bounds;
mod dp;
mod exact;
mod pool;
mod problem;
mod relax;
mod run;
mod stop_set;
mod tours;

use tdtsp_model::{Instance, Plan, Schedule, Violation, check_order, drive};

use problem::Problem;

pub use relax::PassTimes;
pub use run::{Halt, Observer, Outcome, Progress, Run, Settings};

/// How to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Anytime and exact.
    Auto,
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
    if method == Method::Dp && instance.stop_count() > dp::MAX_STOPS {
        let (most, stops) = (dp::MAX_STOPS, instance.stop_count());
        return Err(Refusal(format!("the method dp takes up to {most} stops, and this has {stops}; use auto")));
    }
    if let Some(Err(violation)) = settings.initial_tour.map(|order| check_order(instance, order)) {
        return Err(Refusal(format!("the initial tour: {}", violation.describe(instance))));
    }
    let run = Run::new(instance, settings, observer);
    let ending = pool::with_threads(settings.threads, || {
        let problem = Problem::new(instance, &|| run.check().is_err());
        if let Some(plan) = settings.initial_tour.and_then(|order| problem.best_plan(order, usize::MAX)) {
            run.offer(&plan);
        }
        match method {
            Method::Auto => exact::solve(&problem, &run),
            Method::Dp => dp::solve(&problem, &run),
            Method::Heuristic => tours::solve(&problem, &run),
        }
    });
    Ok(run.finish(ending.map_err(|cause| Refusal(format!("cannot start {} threads: {cause}", settings.threads)))?))
}

/// The best schedule for a given order, with the start time and the waits chosen where they are free.
pub fn evaluate(instance: &Instance, order: &[usize]) -> Result<Schedule, Violation> {
    check_order(instance, order)?;
    let best = Problem::new(instance, &|| false).best_plan(order, usize::MAX);
    drive(instance, &best.unwrap_or_else(|| Plan::prompt(instance, order.to_vec())))
}

/// In words, how `auto` will bound this instance.
pub fn describe_engine(instance: &Instance) -> String {
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, Settings::default(), None));
    let graph = match exact::grids(&problem, &run).1.first() {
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
    tours::Improver::new(&problem, &run).ok()?.work(100_000_000).ok()?;
    let (frame, grids) = exact::grids(&problem, &run);
    relax::Relaxation::new(frame?, &grids, usize::MAX).ok()?.time_passes(repeats)
}
