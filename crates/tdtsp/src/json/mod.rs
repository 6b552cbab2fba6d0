//! Results as JSON. Every result has the same core keys, and its numbers are exact.

mod line;
mod route;
mod value;
mod why;

use std::time::Duration;

use serde::Serialize;
use tdtsp_report::json::{Exact, text};
use tdtsp_report::links;
use tdtsp_report::show::printed;

use crate::lagrangian::ReportJson;
use crate::solution::RELEASE;
use crate::{Assignment, Comparison, Instance, Plan, Schedule, Solution, Status, Stopped, Violation};
use line::Line;
use route::Driven;
use value::{Numbers, rounded};
use why::{Absent, Broken, Why};

impl Solution {
    /// The object that `tdtsp solve --json` prints.
    pub fn to_json(&self) -> String {
        text(&Answer::of_solution(self))
    }
}

impl Schedule {
    /// The object that `tdtsp evaluate --json` prints.
    pub fn to_json(&self) -> String {
        text(&Answer::of_schedule(self))
    }
}

impl Plan {
    /// The object that `tdtsp evaluate --json` prints.
    pub fn to_json(&self) -> String {
        text(&Answer::of_plan(self))
    }
}

impl Violation {
    /// The object that `tdtsp evaluate --json` prints.
    pub fn to_json(&self) -> String {
        text(&Answer::of_violation(self))
    }
}

#[derive(Default, Serialize)]
pub(crate) struct Answer {
    status: &'static str,
    objective: Option<&'static str>,
    value: Option<Exact>,
    lower_bound: Option<Exact>,
    #[serde(flatten)]
    run: Option<Run>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rules: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    weights: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    breakdown: Option<Numbers>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value_without_penalties: Option<Exact>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    derived_penalties: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    violation: Option<Broken>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    violations: Vec<Broken>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lagrangian: Option<ReportJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Why>,
    #[serde(rename = "static", skip_serializing_if = "Option::is_none")]
    comparison: Option<Static>,
    decimals: Option<u32>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    estimate: bool,
    /// Of one route that is written alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    tour: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    skipped: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    left_out: Vec<Absent>,
    start_time: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_clock: Option<String>,
    schedule: Option<Vec<Line>>,
    /// Only a fleet has the key, which is `null` without a plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    routes: Option<Option<Vec<Driven>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<String>,
    warnings: Vec<String>,
    version: Option<String>,
}

#[derive(Serialize)]
struct Run {
    gap: Option<f64>,
    method: &'static str,
    stopped: &'static str,
    seconds: f64,
    seed: Option<u64>,
}

impl Run {
    fn new(gap: Option<f64>, method: crate::Method, stopped: Stopped, elapsed: Duration) -> Self {
        Self {
            gap,
            method: method.name(),
            stopped: stopped.name(),
            seconds: elapsed.as_micros() as f64 / 1e6,
            seed: None,
        }
    }
}

#[derive(Serialize)]
struct Static {
    tour: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    routes: Option<Vec<Planned>>,
    proved: bool,
    promised: Option<Exact>,
    value: Option<Exact>,
    extra: Option<Exact>,
    violation: Option<Broken>,
    message: String,
}

#[derive(Serialize)]
struct Planned {
    vehicle: usize,
    tour: Vec<usize>,
}

impl Static {
    fn new(comparison: &Comparison) -> Self {
        let value = |number| rounded(&comparison.instance, number);
        let planned = |route: &Assignment| Planned { vehicle: route.vehicle, tour: route.tour.clone() };
        Self {
            tour: comparison.tour().map(Vec::from),
            routes: comparison.routes().map(|routes| routes.iter().map(planned).collect()),
            proved: comparison.is_proved(),
            promised: comparison.promised().map(value),
            value: comparison.driven_value().map(|ticks| value(comparison.instance.value(ticks))),
            extra: comparison.extra().map(value),
            violation: comparison.violation().map(Broken::new),
            message: comparison.to_string(),
        }
    }
}

impl Answer {
    fn of_status(status: &'static str) -> Self {
        Self { status, version: Some(RELEASE.into()), ..Self::default() }
    }

    fn without_tour(instance: &Instance) -> Self {
        Self {
            objective: Some(instance.objective().name()),
            decimals: Some(instance.decimals()),
            estimate: instance.notes.is_estimate,
            rules: instance.model().rules.keys(),
            weights: instance.model().rules.weights.map(Numbers::of_weights),
            derived_penalties: instance.notes.derived_penalties,
            routes: instance.model().is_fleet().then_some(None),
            warnings: instance.warnings().to_vec(),
            ..Self::of_status(Status::Infeasible.name())
        }
    }

    pub(crate) fn of_schedule(schedule: &Schedule) -> Self {
        let (instance, has_rules) = (&schedule.instance, schedule.instance.model().has_rules());
        Self {
            status: Status::Feasible.name(),
            value: Some(rounded(instance, schedule.value())),
            breakdown: has_rules.then(|| Numbers::of_parts(instance, schedule.breakdown())),
            value_without_penalties: has_rules.then(|| rounded(instance, schedule.breakdown().without_penalties)),
            tour: Some(schedule.tour()),
            skipped: schedule.skipped(),
            start_time: Some(schedule.start_time().exact()),
            start_clock: instance.clock_time(schedule.start_time()),
            schedule: Some(Line::all(schedule)),
            links: links::urls(&schedule.itinerary),
            warnings: schedule.warnings(),
            label: schedule.itinerary.vehicle().map(String::from),
            routes: None,
            ..Self::without_tour(instance)
        }
    }

    pub(crate) fn of_plan(plan: &Plan) -> Self {
        let (instance, parts) = (&plan.instance, plan.breakdown());
        Self {
            status: Status::Feasible.name(),
            value: Some(rounded(instance, plan.value())),
            breakdown: Some(Numbers::of_parts(instance, parts)),
            value_without_penalties: Some(rounded(instance, parts.without_penalties)),
            skipped: plan.skipped(),
            routes: Some(Some(plan.routes().iter().map(Driven::new).collect())),
            warnings: plan.warnings(),
            ..Self::without_tour(instance)
        }
    }

    pub(crate) fn of_violation(violation: &Violation) -> Self {
        let violations = violation.all().iter().map(Broken::new).collect();
        Self { violation: Some(Broken::new(violation)), violations, ..Self::without_tour(&violation.instance) }
    }

    pub(crate) fn of_solution(solution: &Solution) -> Self {
        let run = Run::new(solution.gap(), solution.method, solution.stopped(), solution.elapsed());
        let best = solution.schedule().map(Self::of_schedule).or_else(|| solution.plan().map(Self::of_plan));
        let decimals = solution.instance().model().prices().places();
        Self {
            status: solution.status().name(),
            lower_bound: solution
                .lower_bound()
                .map(|bound| Exact(printed(bound.0, decimals, solution.status() != Status::Optimal))),
            reason: solution.reason().map(Why::new),
            left_out: solution.left_out().iter().map(Absent::new).collect(),
            version: solution.version.clone(),
            comparison: solution.comparison().map(Static::new),
            run: Some(Run { seed: solution.seed, ..run }),
            lagrangian: solution.lagrangian().map(ReportJson::new),
            ..best.unwrap_or_else(|| Self::without_tour(solution.instance()))
        }
    }

    /// An instance of a batch that is at fault, or that the method does not take.
    #[cfg(feature = "cli")]
    pub(crate) fn refused() -> Self {
        Self::of_status("error")
    }

    /// A run that was stopped before it had read its instance.
    #[cfg(feature = "cli")]
    pub(crate) fn unread(method: crate::Method, stopped: Stopped, elapsed: Duration) -> Self {
        Self { run: Some(Run::new(None, method, stopped, elapsed)), ..Self::of_status(Status::Unknown.name()) }
    }
}
