//! The search for a tour or for a fleet's plan, and the work beside it: the static plan and the stops left out.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use tdtsp_model::Cost;
use tdtsp_reason::Shortage;
use tdtsp_solver::{self as engine, Continuation, Halt, Observer, Outcome, Settings};

use super::{DEFAULT_TIME_LIMIT, Solver};
use crate::{
    Assignment, Comparison, Error, Instance, Method, Plan, Result, Schedule, Stats, Violation, lagrangian, omission,
};

/// A search that runs out of time leaves this share of it, up to the length below, to account for the stops left out.
const RESERVED_SHARE: u32 = 20;
const MOST_RESERVED: Duration = Duration::from_secs(1);

const DEFAULT_WIDTH: usize = 1000;

/// What a search came to, and the work beside it.
#[derive(Default)]
pub(super) struct Found {
    pub schedule: Option<Schedule>,
    pub plan: Option<Plan>,
    /// The best value when the search ended. A better one may turn up in accounting for the stops left out.
    pub searched: Option<Cost>,
    pub lower_bound: Option<Cost>,
    pub halt: Option<Halt>,
    /// The time until the search ended.
    pub spent: Duration,
    pub stats: Stats,
    pub lagrangian: Option<lagrangian::Report>,
    pub left_out: Vec<tdtsp_reason::LeftOut>,
    pub comparison: Option<Comparison>,
}

impl Solver {
    pub(super) fn find_tour(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        began: Instant,
        continuation: Continuation<'_>,
        observer: Observer<'_>,
    ) -> Result<Found> {
        if self.initial_plan.is_some() {
            return Err(Error::input(format!("the initial plan: {}", Violation::of_kind(instance))));
        }
        let initial_tour = self.initial_order(instance)?;
        let settings = Settings { initial_tour: initial_tour.as_deref(), ..settings };
        let comparison = self.compare_static.then(|| self.compare(instance, settings, began)).transpose()?;
        let searching = self.searching(instance, settings);
        let (Outcome { best, lower_bound, halt, stats, .. }, lagrangian) =
            omission::heed(instance, searching, observer, |observer| {
                self.run(instance, searching, continuation, observer)
            })?;
        // A run that was cut short may be behind the static plan.
        let driven = comparison.as_ref().and_then(Comparison::driven).map(|driven| driven.itinerary.driven().clone());
        let mut best = best.into_iter().chain(driven).min_by_key(|schedule| schedule.value);
        let (spent, searched) = (began.elapsed(), best.as_ref().map(|best| best.value));
        let left_out = self.left_out(instance, settings, |method, settings| {
            let account = |best| tdtsp_reason::left_out(instance.engine(), best, method, settings, spent);
            best.as_mut().map(account).unwrap_or_default()
        });
        let (schedule, stats) = (best.map(|best| Schedule::new(instance, best)), Stats::new(instance, &stats));
        Ok(Found { schedule, plan: None, searched, lower_bound, halt, spent, stats, lagrangian, left_out, comparison })
    }

    pub(super) fn find_plan(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        began: Instant,
        continuation: Continuation<'_>,
        observer: Observer<'_>,
    ) -> Result<Found> {
        self.initial_order(instance)?;
        if !matches!(self.method, Method::Auto | Method::Heuristic) {
            let method = self.method.name();
            return Err(Error::input(format!(
                "the method {method} takes one vehicle, and this instance has a fleet; use auto"
            )));
        }
        let (fleet, initial) = (instance.model(), self.initial_plan.as_deref().unwrap_or_default());
        let comparison = self.compare_static.then(|| self.compare(instance, settings, began)).transpose()?;
        if falls_short(instance, settings) {
            return Ok(Found { spent: began.elapsed(), comparison, ..Found::default() });
        }
        let Outcome { best, lower_bound, halt, stats, .. } = omission::heed_fleet(instance, observer, |observer| {
            let (searching, routes) = (self.searching(instance, settings), Assignment::routes(initial));
            engine::fleet::go_on(fleet, self.side_method(), searching, &routes, Some(observer), continuation)
                .map_err(Error::input)
        })?;
        let driven = comparison.as_ref().and_then(Comparison::driven_plan).map(|driven| driven.model().clone());
        let mut best = best.into_iter().chain(driven).min_by_key(|plan| plan.value);
        let (spent, searched) = (began.elapsed(), best.as_ref().map(|best| best.value));
        let left_out = self.left_out(instance, settings, |method, settings| {
            let account = |best| tdtsp_reason::left_out_of_plan(fleet, best, method, settings, spent);
            best.as_mut().map(account).unwrap_or_default()
        });
        let (plan, stats) = (best.map(|best| Plan::new(instance, best, initial)), Stats::new(instance, &stats));
        Ok(Found { plan, searched, lower_bound, halt, spent, stats, left_out, comparison, ..Found::default() })
    }

    /// The initial tour as the solving methods take it.
    fn initial_order(&self, instance: &Instance) -> Result<Option<Vec<usize>>> {
        let order = self.initial_tour.as_deref().map(|order| instance.engine_order(order)).transpose();
        order.map_err(|violation| Error::input(format!("the initial tour: {violation}")))
    }

    /// How to solve the instances that only serve to explain a result.
    fn side_method(&self) -> engine::Method {
        if self.method == Method::Heuristic { engine::Method::Heuristic } else { engine::Method::Auto }
    }

    fn explains_stops(&self, instance: &Instance) -> bool {
        let model = instance.model();
        !self.is_terse && model.free_stops().any(|stop| !model.requests().is_required(stop))
    }

    /// The limits of the search, which leaves some time unused if there are stops to account for.
    fn searching<'a>(&self, instance: &Instance, settings: Settings<'a>) -> Settings<'a> {
        let share = self.time_limit.unwrap_or(DEFAULT_TIME_LIMIT) / RESERVED_SHARE;
        let reserve = if self.explains_stops(instance) { share.min(MOST_RESERVED) } else { Duration::ZERO };
        Settings { deadline: settings.deadline.map(|at| at - reserve), ..settings }
    }

    /// What `account` finds out about the stops that are left out, as far as that is wanted and holds.
    fn left_out(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        account: impl FnOnce(engine::Method, Settings<'_>) -> Vec<tdtsp_reason::LeftOut>,
    ) -> Vec<tdtsp_reason::LeftOut> {
        if !self.explains_stops(instance) {
            return Vec::new();
        }
        let found = account(self.side_method(), Settings { iterations: settings.iterations, ..beside(settings) });
        match instance.notes.omission_under(instance.model()) {
            Some(_) => found.into_iter().map(tdtsp_reason::LeftOut::without_proofs).collect(),
            None => found,
        }
    }

    fn compare(&self, instance: &Instance, settings: Settings<'_>, began: Instant) -> Result<Comparison> {
        let deadline = settings.deadline.map(|deadline| began + (deadline - began) / 4);
        // The frozen copy lies beside the instance.
        let memory = engine::Run::new(instance.engine(), settings, None).memory();
        let settings = Settings { deadline, memory, iterations: settings.iterations, ..beside(settings) };
        Comparison::new(instance, self.side_method(), settings)
    }

    fn run(
        &self,
        instance: &Instance,
        settings: Settings<'_>,
        continuation: Continuation<'_>,
        observer: Observer<'_>,
    ) -> Result<(Outcome, Option<lagrangian::Report>)> {
        let method = match self.method {
            Method::Auto => engine::Method::Auto,
            Method::Dp => engine::Method::Dp,
            Method::Heuristic => engine::Method::Heuristic,
            Method::Lagrangian => {
                let solved =
                    tdtsp_thesis::algorithm::solve(instance.engine(), &self.lagrangian, settings, Some(observer));
                let (outcome, report) = solved.map_err(Error::input)?;
                return Ok((outcome, Some(lagrangian::Report::new(instance, &report))));
            }
            Method::RestrictedDp => {
                let width = NonZeroUsize::new(self.width.unwrap_or(DEFAULT_WIDTH));
                let width = width.ok_or_else(|| Error::input("a width of 0 keeps no tour; use at least 1"))?;
                let solved = tdtsp_thesis::restricted::solve(instance.engine(), width, settings, Some(observer));
                return Ok((solved.map_err(Error::input)?, None));
            }
        };
        Ok((
            engine::go_on(instance.engine(), method, settings, Some(observer), continuation).map_err(Error::input)?,
            None,
        ))
    }
}

/// Whether a fleet is proved to have no plan without a search, which for a large one would prove nothing.
fn falls_short(instance: &Instance, settings: Settings<'_>) -> bool {
    instance.notes.omission_under(instance.model()).is_none()
        && Shortage::find(instance.model(), settings.share(RESERVED_SHARE as usize)).is_some()
}

/// The limits of a run, for work on other instances beside it.
pub(super) fn beside(settings: Settings<'_>) -> Settings<'_> {
    let Settings { deadline, memory, threads, seed, cancel, .. } = settings;
    Settings { deadline, memory, threads, seed, cancel, ..Settings::default() }
}
