//! One proof on many workers. A coordinator holds the open branches, and sends each to a worker for a slice of time.
//!
//! Tasks and answers are bytes, which a [`Carrier`] takes to the workers and back. It may lose, repeat, delay or
//! damage them: a branch stays open until one whole answer covers it.

mod coordinator;
mod message;
mod pace;
mod params;
#[cfg(test)]
mod tests;
mod worker;

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

pub(crate) use coordinator::coordinate;
pub use params::ClusterParams;
pub(crate) use worker::work;

use crate::run::Halt;

/// Takes tasks to the workers, and brings their answers back.
pub trait Carrier: Sync {
    /// Has some worker call [`work_on`](crate::work_on) with the `task`.
    fn send(&self, ticket: u64, task: Vec<u8>);

    /// The next answer or failure and the ticket of its task, if one comes within the `wait`.
    fn receive(&self, wait: Duration) -> Option<(u64, Result<Vec<u8>, String>)>;

    /// Asks the workers to answer at once, as far as they can be reached.
    fn recall(&self) {}

    /// The clock by which its tasks take their time.
    fn now(&self) -> Instant {
        Instant::now()
    }
}

/// The workers of one run.
pub struct Cluster<'a> {
    /// The way to them.
    pub carrier: &'a dyn Carrier,
    /// How many tasks are out at a time.
    pub workers: usize,
    /// While fewer branches than this are open, the workers branch sooner than one thread would.
    pub branches: usize,
    /// How long the run first works here.
    pub warm_up: Duration,
    /// The lengths of slices and of waits.
    pub params: ClusterParams,
    parts: Mutex<Vec<Part>>,
}

/// A task that was sent.
#[derive(Clone, Debug)]
pub struct Part {
    /// `None` if its branch was closed in the end, by this task or by others.
    pub halt: Option<Halt>,
    /// How long it took on its worker, if it was answered.
    pub elapsed: Option<Duration>,
    /// Why it failed.
    pub error: Option<String>,
}

impl<'a> Cluster<'a> {
    /// So many `workers`, with a branch for each, and no warm-up.
    pub fn new(carrier: &'a dyn Carrier, workers: usize) -> Self {
        let (params, parts) = (ClusterParams::default(), Mutex::default());
        Self { carrier, workers, branches: workers, warm_up: Duration::ZERO, params, parts }
    }

    /// The tasks of the run, in the order in which they were sent.
    pub fn into_parts(self) -> Vec<Part> {
        self.parts.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
