//! The result of `replan` for a fleet as JSON: that of `solve` for the rest of the day, with one more key.

use serde::Serialize;
use tdtsp_model::{Carried, Member};
use tdtsp_report::json::Exact;

use super::changes::FleetChange;
use super::rest::{RestOfFleet, label};
use crate::cli::replan::json::{Line, Named, OldOrder, all_named, line, with_answer};
use crate::{Plan, Solution, Violation};

/// A later run reads back the keys from `stops` to `rules`.
#[derive(Serialize)]
struct Replan<'a> {
    now: Exact,
    stops: &'a [usize],
    vehicles: Vec<Vehicle<'a>>,
    cancelled: Vec<Named<'a>>,
    added: Vec<Named<'a>>,
    rules: Vec<&'static str>,
    changes: Vec<Moved<'a>>,
    removed: &'a [String],
    old_order: Option<OldOrder>,
}

#[derive(Serialize)]
struct Vehicle<'a> {
    label: &'a str,
    out: bool,
    free: Exact,
    at: Option<Named<'a>>,
    started: Option<Exact>,
    done: Vec<Named<'a>>,
    loaded: Vec<Named<'a>>,
    breaks_taken: usize,
    set_off: Option<usize>,
    on_board: &'a [i64],
    staying_on_board: &'a [i64],
    finish_by: Option<Exact>,
}

#[derive(Serialize)]
struct Moved<'a> {
    #[serde(flatten)]
    line: Line<'a>,
    vehicle_was: Option<&'a str>,
    vehicle: Option<&'a str>,
}

pub(super) fn result<'a>(
    solution: &Solution,
    left: &'a RestOfFleet,
    changes: &'a [FleetChange],
    old: Option<&Result<Plan, Violation>>,
) -> String {
    let RestOfFleet { day, plan, situation, rest, .. } = left;
    let members = situation.members.iter().zip(&rest.members);
    let told = members.filter(|(it, _)| it.underway.is_some() || it.is_out || it.free > situation.now);
    let moved = |it: &'a FleetChange| Moved {
        line: line(day, &it.change),
        vehicle_was: it.was_with.as_deref(),
        vehicle: it.with.as_deref(),
    };
    let replan = Replan {
        now: day.number(situation.now).exact(),
        stops: &rest.stops,
        vehicles: told.map(|(member, carried)| vehicle(left, member, carried.as_ref())).collect(),
        cancelled: all_named(day, &situation.cancelled),
        added: all_named(day, &situation.added),
        rules: day.model().rules.keys(),
        changes: changes.iter().map(moved).collect(),
        removed: &plan.shared.gone,
        old_order: old.map(|driven| OldOrder::of(driven.as_ref().map(Plan::value))),
    };
    with_answer(solution, replan)
}

fn vehicle<'a>(left: &'a RestOfFleet, member: &'a Member, carried: Option<&'a Carried>) -> Vehicle<'a> {
    let (day, underway) = (&left.day, member.underway.as_ref());
    let time = |time| day.number(time).exact();
    Vehicle {
        label: label(member),
        out: carried.is_none(),
        free: time(member.free),
        at: underway.and_then(|underway| all_named(day, &[underway.at]).pop()),
        started: underway.map(|underway| time(underway.started)),
        done: all_named(day, member.done()),
        loaded: all_named(day, underway.map_or(&[], |underway| &underway.loaded)),
        breaks_taken: underway.map_or(0, |underway| underway.breaks_taken),
        set_off: carried.and_then(|carried| carried.set_off),
        on_board: carried.map_or(&[], |carried| &carried.load.on_board),
        staying_on_board: carried.map_or(&[], |carried| &carried.load.staying),
        finish_by: carried.and_then(|it| left.rest.instance.rules.fleet[it.vehicle].vehicle.finish_by).map(time),
    }
}
