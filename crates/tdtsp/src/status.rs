//! How a run stands, and how it ended.

use std::time::Duration;

use tdtsp_solver::Halt;

use crate::Number;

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
    /// The workers of a split proof failed at a branch again and again.
    WorkerFailure,
}

impl Stopped {
    pub(crate) fn by(halt: Option<Halt>) -> Self {
        match halt {
            None => Self::Proof,
            Some(Halt::Time) => Self::TimeLimit,
            Some(Halt::Memory) => Self::MemoryLimit,
            Some(Halt::Cancelled) => Self::Cancelled,
            Some(Halt::Stalled) => Self::Stalled,
            Some(Halt::Iterations) => Self::IterationLimit,
            Some(Halt::WorkerFailure) => Self::WorkerFailure,
        }
    }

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
