//! The result of `replan` as JSON: that of `solve` for the rest of the day, with one more key.

use serde::Serialize;
use tdtsp_model::Time;
use tdtsp_report::json::{Exact, text};

use super::changes::{Change, Changes};
use super::rest::RestOfDay;
use crate::json::Answer;
use crate::{Instance, Number, Schedule, Solution, Violation};

#[derive(Serialize)]
struct Replanned<T> {
    #[serde(flatten)]
    answer: Answer,
    replan: T,
}

/// A later run reads back the keys from `stops` to `rules`.
#[derive(Serialize)]
struct Replan<'a> {
    now: Exact,
    stops: &'a [usize],
    here: Option<usize>,
    at: Option<Named<'a>>,
    started: Option<Exact>,
    done: Vec<Named<'a>>,
    cancelled: Vec<Named<'a>>,
    added: Vec<Named<'a>>,
    loaded: Vec<Named<'a>>,
    breaks_taken: usize,
    rules: Vec<&'static str>,
    on_board: &'a [i64],
    staying_on_board: &'a [i64],
    finish_by: Option<Exact>,
    finish_was: Exact,
    changes: Vec<Line<'a>>,
    removed: &'a [String],
    old_order: Option<OldOrder>,
}

/// One of the day's stops.
#[derive(Serialize)]
pub(super) struct Named<'a> {
    stop: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}

#[derive(Serialize)]
pub(super) struct Line<'a> {
    #[serde(flatten)]
    stop: Named<'a>,
    change: &'static str,
    was: Option<Exact>,
    begin: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    was_clock: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    begin_clock: Option<String>,
}

#[derive(Serialize)]
pub(super) struct OldOrder {
    value: Option<Exact>,
    violation: Option<String>,
}

pub(super) fn result(solution: &Solution, left: &RestOfDay, changes: &Changes) -> String {
    let RestOfDay { day, plan, situation, rest, .. } = left;
    let time = |time: Time| day.number(time).exact();
    let all = |stops: &[usize]| all_named(day, stops);
    let underway = situation.underway.as_ref();
    let has_delivery = |stop: &usize| !day.model().rules.of(*stop).delivery.is_empty();
    let loaded: Vec<usize> = underway.iter().flat_map(|it| &it.loaded).copied().filter(has_delivery).collect();
    let replan = Replan {
        now: time(situation.now),
        stops: &rest.stops[..left.instance.stop_count()],
        here: rest.here,
        at: underway.map(|underway| named(day, underway.at)),
        started: underway.map(|underway| time(underway.started)),
        done: all(situation.done()),
        cancelled: all(&situation.cancelled),
        added: all(&situation.added),
        loaded: all(&loaded),
        breaks_taken: underway.map_or(0, |underway| underway.breaks_taken),
        rules: day.model().rules.keys(),
        on_board: &rest.on_board,
        staying_on_board: &rest.staying,
        finish_by: rest.instance.rules.vehicle.finish_by.map(time),
        finish_was: time(plan.finish),
        changes: changes.visits.iter().map(|change| line(day, change)).collect(),
        removed: &plan.gone,
        old_order: changes.old_order.as_ref().map(|driven| OldOrder::of(driven.as_ref().map(Schedule::value))),
    };
    with_answer(solution, replan)
}

pub(super) fn with_answer(solution: &Solution, replan: impl Serialize) -> String {
    text(&Replanned { answer: Answer::of_solution(solution), replan })
}

impl OldOrder {
    pub(super) fn of(driven: Result<Number, &Violation>) -> Self {
        Self { value: driven.ok().map(Number::exact), violation: driven.err().map(ToString::to_string) }
    }
}

pub(super) fn all_named<'a>(day: &'a Instance, stops: &[usize]) -> Vec<Named<'a>> {
    stops.iter().map(|&stop| named(day, stop)).collect()
}

fn named(day: &Instance, stop: usize) -> Named<'_> {
    Named { stop, name: day.stop_name(stop) }
}

pub(super) fn line<'a>(day: &'a Instance, change: &Change) -> Line<'a> {
    let [was, begin] = [change.was, change.begin].map(|time| time.map(|time| day.number(time)));
    Line {
        stop: named(day, change.stop),
        change: change.kind.name(),
        was: was.map(Number::exact),
        begin: begin.map(Number::exact),
        was_clock: was.and_then(|time| day.clock_time(time)),
        begin_clock: begin.and_then(|time| day.clock_time(time)),
    }
}
