//! A split proof: the package's carrier as the library sees it, and a worker's end of it.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict};
use tdtsp::cluster::{self, Carrier, Cluster};
use tdtsp::{Cancel, Solver};

use crate::instance::Instance;
use crate::options::{Options, pass_on};
use crate::raised;
use crate::watch::watched;

/// The `Workers` of `_cluster.py`.
#[derive(FromPyObject)]
pub struct Workers {
    carrier: Py<PyAny>,
    workers: usize,
    branches: usize,
    warm_up: f64,
}

/// Why it stopped, its seconds, and its error.
pub type Part = (&'static str, Option<f64>, Option<String>);

impl Workers {
    pub fn cluster(&self) -> Cluster<'_> {
        let mut cluster = Cluster::new(self, self.workers);
        cluster.branches = self.branches;
        cluster.warm_up = Duration::try_from_secs_f64(self.warm_up.max(0.0)).unwrap_or(Duration::MAX);
        cluster
    }

    /// What a method returns. A fault in it is printed, and the task that it concerned is in time taken for lost.
    fn call<T>(&self, method: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Option<T> {
        Python::attach(|py| method(self.carrier.bind(py)).map_err(|error| error.write_unraisable(py, None)).ok())
    }
}

impl Carrier for Workers {
    fn send(&self, ticket: u64, task: Vec<u8>) {
        self.call(|carrier| carrier.call_method1("send", (ticket, PyBytes::new(carrier.py(), &task))).map(drop));
    }

    fn receive(&self, wait: Duration) -> Option<(u64, Result<Vec<u8>, String>)> {
        type Answer = Option<(u64, Option<PyBackedBytes>, String)>;
        let answer = self.call(|carrier| carrier.call_method1("receive", (wait.as_secs_f64(),))?.extract::<Answer>());
        answer?.map(|(ticket, answer, error)| (ticket, answer.map(|answer| answer.to_vec()).ok_or(error)))
    }

    fn recall(&self) {
        self.call(|carrier| carrier.call_method0("recall").map(drop));
    }
}

pub fn parts_of(cluster: Cluster) -> Vec<Part> {
    let part =
        |part: cluster::Part| (cluster::stopped(&part).name(), part.elapsed.map(|it| it.as_secs_f64()), part.error);
    cluster.into_parts().into_iter().map(part).collect()
}

#[pyclass(frozen, module = "tdtsp._core")]
pub struct Worker(cluster::Worker);

#[pymethods]
impl Worker {
    #[new]
    fn new(py: Python<'_>, instance: &Instance) -> Self {
        py.detach(|| Self(cluster::Worker::new(instance.0.clone())))
    }

    /// Answers a task. It answers at once when `is_recalled` returns true.
    fn work<'py>(
        &self,
        task: &[u8],
        options: &Bound<'py, PyDict>,
        is_recalled: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, options, cancel) = (options.py(), Options::new(options)?, Cancel::new());
        let mut solver = Solver::new().cancel(&cancel).threads(1);
        pass_on!(options => solver: memory_limit: usize, threads: usize);
        options.finish()?;
        let work = |_until_done| self.0.work(&solver, task);
        let (answer, interruption) = watched(py, &cancel, work, |_| is_recalled.call0()?.is_truthy())?;
        interruption.map_or_else(|| Ok(PyBytes::new(py, &answer.map_err(raised)?)), Err)
    }
}
