//! One proof on many workers, for the Python package, which carries the tasks. It makes no promise of stability.

use std::time::Instant;

use tdtsp_solver::{self as engine, Fingerprint};
pub use tdtsp_solver::{Carrier, Cluster, ClusterParams, Part};

use crate::fingerprint::fingerprint;
use crate::{Error, Instance, Result, Solver, Stopped};

/// What a worker keeps between the tasks of one instance.
pub struct Worker {
    instance: Instance,
    fingerprint: Fingerprint,
}

impl Worker {
    pub fn new(instance: Instance) -> Self {
        Self { fingerprint: fingerprint(&instance), instance }
    }

    /// Answers a `task`, with the threads, the memory limit and the switch of `solver`.
    pub fn work(&self, solver: &Solver, task: &[u8]) -> Result<Vec<u8>> {
        let instance = if self.instance.model().is_fleet() { self.instance.model() } else { self.instance.engine() };
        engine::work_on(instance, &self.fingerprint, task, solver.settings(Instant::now())?).map_err(Error::input)
    }
}

/// How the work on a part's branch has ended.
pub fn stopped(part: &Part) -> Stopped {
    Stopped::by(part.halt)
}
