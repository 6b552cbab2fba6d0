//! The solving methods. This crate is internal to `tdtsp` and makes no promise of stability.

mod run;

use tdtsp_model::{Instance, Plan, Schedule, Violation, drive};

pub use run::{Halt, Observer, Outcome, Progress, Run, Settings};

/// How to solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// Anytime and exact.
    Auto,
    /// Plain exact dynamic programming, for small instances.
    Dp,
    /// Looks for tours only.
    Heuristic,
}

/// Why a method does not take an instance, and what to do instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

/// Solves `instance` until there is a proof or a limit is reached.
pub fn solve(
    instance: &Instance,
    _method: Method,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
) -> Result<Outcome, Refusal> {
    let run = Run::new(instance, settings, observer);
    let mut order: Vec<usize> = std::iter::once(instance.start).chain(instance.free_stops()).collect();
    if let tdtsp_model::End::At(end) = instance.end {
        order.push(end);
    }
    run.offer(&Plan::prompt(instance, order));
    Ok(run.finish(Err(Halt::Stalled)))
}

/// The best schedule for a given order, with the start time and the waits chosen where they are free.
pub fn evaluate(instance: &Instance, order: &[usize]) -> Result<Schedule, Violation> {
    drive(instance, &Plan::prompt(instance, order.to_vec()))
}
