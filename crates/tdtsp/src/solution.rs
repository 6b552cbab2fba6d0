//! The result of a run.

use std::time::Duration;

use crate::{
    Comparison, Error, Instance, LeftOut, Method, Number, Plan, Progress, Reason, Schedule, Stats, Status, Stopped,
    lagrangian,
};

/// This release.
pub(crate) const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// The result of a run.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) instance: Instance,
    pub(crate) method: Method,
    pub(crate) schedule: Option<Schedule>,
    pub(crate) plan: Option<Plan>,
    pub(crate) stopped: Stopped,
    pub(crate) last: Progress,
    pub(crate) history: Vec<Progress>,
    pub(crate) reason: Option<Reason>,
    pub(crate) comparison: Option<Comparison>,
    pub(crate) lagrangian: Option<lagrangian::Report>,
    pub(crate) stats: Stats,
    pub(crate) left_out: Vec<LeftOut>,
    pub(crate) seed: Option<u64>,
    pub(crate) version: Option<String>,
    pub(crate) checkpoint_error: Option<Error>,
}

impl Solution {
    /// The instance that was solved.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Whether there is a tour or a fleet's plan, and whether there is a proof.
    pub fn status(&self) -> Status {
        match (self.value(), self.stopped) {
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

    /// The value of the best tour or plan.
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

    /// The best tour, with its times. A fleet has a [`plan`](Self::plan) instead.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// The best routes, if the instance has a fleet.
    pub fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }

    /// What is known of each stop that the best tour leaves out, unless [`Solver::explain`](crate::Solver::explain) is off.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }

    /// The seed of the run. Only a result that was saved without it has none.
    pub fn seed(&self) -> Option<u64> {
        self.seed
    }

    /// The release of tdtsp that made the run. Only a result that was saved without it has none.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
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

    /// The figures of each round, which `tdtsp solve -v` logs. They are `tracing` events too, with values in ticks.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The figures of [`Method::Lagrangian`], if that was the method.
    pub fn lagrangian(&self) -> Option<&lagrangian::Report> {
        self.lagrangian.as_ref()
    }

    /// Why the [checkpoint](crate::Solver::checkpoint) lacks the end of this run. The file is then an earlier one, and whole.
    pub fn checkpoint_error(&self) -> Option<&Error> {
        self.checkpoint_error.as_ref()
    }

    /// The instance's warnings, and those about the tour.
    pub fn warnings(&self) -> Vec<String> {
        let own = self.schedule().map(Schedule::warnings).or_else(|| self.plan().map(Plan::warnings));
        own.unwrap_or_else(|| self.instance.warnings().to_vec())
    }
}

/// The value of the tour or the plan, whichever there is.
pub(crate) fn best_value(schedule: Option<&Schedule>, plan: Option<&Plan>) -> Option<tdtsp_model::Cost> {
    schedule.map(|best| best.model().value).or(plan.map(|best| best.model().value))
}
