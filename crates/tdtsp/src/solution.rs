//! How a run stands, and how it ended.

use std::time::Duration;

use crate::{Comparison, Instance, Method, Number, Reason, Schedule, json, lagrangian};

/// What is known at the end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The tour is proved to be the best.
    Optimal,
    /// There is a tour, but no proof.
    Feasible,
    /// It is proved that there is no tour.
    Infeasible,
    /// There is neither a tour nor a proof.
    Unknown,
}

impl Status {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        }
    }
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stopped {
    /// It found a proof.
    Proof,
    /// The time limit passed.
    TimeLimit,
    /// Going on would pass the memory limit.
    MemoryLimit,
    /// It was cancelled.
    Cancelled,
    /// The method can get no further.
    Stalled,
    /// The iteration limit was reached.
    IterationLimit,
    /// A part of a split proof was lost on its worker.
    WorkerFailure,
}

impl Stopped {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Cancelled => "cancelled",
            Self::WorkerFailure => "worker-failure",
            Self::Stalled => "stalled",
            Self::IterationLimit => "iteration-limit",
        }
    }
}

/// The best tour and bound at one moment of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the run began.
    pub elapsed: Duration,
    /// The value of the best tour.
    pub value: Option<Number>,
    /// No tour has a lower value.
    pub lower_bound: Option<Number>,
}

impl Progress {
    /// The value minus the bound, over the greater of their magnitudes: 0 after a proof.
    pub fn gap(&self) -> Option<f64> {
        let (value, bound) = (self.value?.to_f64(), self.lower_bound?.to_f64());
        Some(if self.value == self.lower_bound { 0.0 } else { (value - bound) / value.abs().max(bound.abs()) })
    }
}

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) instance: Instance,
    pub(crate) method: Method,
    pub(crate) schedule: Option<Schedule>,
    pub(crate) stopped: Stopped,
    pub(crate) last: Progress,
    pub(crate) history: Vec<Progress>,
    pub(crate) reason: Option<Reason>,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) lagrangian: Option<lagrangian::Report>,
}

impl Solution {
    /// The instance that was solved.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Whether there is a tour, and whether there is a proof.
    pub fn status(&self) -> Status {
        match (&self.schedule, self.stopped) {
            (Some(_), Stopped::Proof) => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, Stopped::Proof) => Status::Infeasible,
            (None, _) => Status::Unknown,
        }
    }

    /// Why the run ended.
    pub fn stopped(&self) -> Stopped {
        self.stopped
    }

    /// The value of the best tour.
    pub fn value(&self) -> Option<Number> {
        self.last.value
    }

    /// No tour has a lower value.
    pub fn lower_bound(&self) -> Option<Number> {
        self.last.lower_bound
    }

    /// See [`Progress::gap`].
    pub fn gap(&self) -> Option<f64> {
        self.last.gap()
    }

    /// The best tour's stops from the start to the end. A round trip names the start twice.
    pub fn tour(&self) -> Option<Vec<usize>> {
        self.schedule.as_ref().map(Schedule::tour)
    }

    /// The best tour, with its times.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// Why there is no tour, where a small reason was found.
    pub fn reason(&self) -> Option<&Reason> {
        self.reason.as_ref()
    }

    /// What a static planner would have done, if [`Solver::compare_static`](crate::Solver::compare_static) asked.
    pub fn comparison(&self) -> Option<&Comparison> {
        self.comparison.as_ref()
    }

    /// How long the run took.
    pub fn elapsed(&self) -> Duration {
        self.last.elapsed
    }

    /// How the tour and the bound improved, in order of time.
    pub fn history(&self) -> &[Progress] {
        &self.history
    }

    /// The figures of [`Method::Lagrangian`], if that was the method.
    pub fn lagrangian(&self) -> Option<&lagrangian::Report> {
        self.lagrangian.as_ref()
    }

    /// The instance's warnings, and those about the tour.
    pub fn warnings(&self) -> Vec<String> {
        self.schedule.as_ref().map_or_else(|| self.instance.warnings().to_vec(), Schedule::warnings)
    }

    /// The object that `tdtsp solve --json` prints.
    pub fn to_json(&self) -> String {
        json::text(&json::Answer::of_solution(self))
    }
}
