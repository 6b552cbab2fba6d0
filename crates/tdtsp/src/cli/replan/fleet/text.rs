//! The result of `replan` for a fleet, for people to read: where each vehicle stands, the new plan, and what moved.

use std::io::{Result, Write};

use tdtsp_formats::printable;
use tdtsp_model::{Carried, Member};
use tdtsp_report::show;

use super::changes::FleetChange;
use super::rest::{RestOfFleet, label};
use crate::cli::replan::changes::Kind;
use crate::cli::replan::text::{old_order, row};
use crate::cli::text::{self, fact, table};
use crate::{Solution, Violation};

pub(super) fn result(
    out: &mut dyn Write,
    solution: &Solution,
    left: &RestOfFleet,
    changes: &[FleetChange],
    broken: Option<&Violation>,
) -> Result<()> {
    so_far(out, left)?;
    writeln!(out)?;
    text::solution(out, solution)?;
    broken.map_or(Ok(()), |violation| old_order(out, &left.instance, violation))?;
    if solution.plan().is_none() {
        return Ok(());
    }
    let day = left.day.model();
    let mut rows = vec![["what moved", "vehicle", "was", "now", "change"].map(String::from)];
    for FleetChange { change, was_with, with } in changes {
        if change.kind != Kind::Kept || change.was != change.begin {
            let mut vehicles: Vec<String> = was_with.iter().chain(with).map(|label| printable(label)).collect();
            vehicles.dedup();
            let [name, was, begin, words] = row(day, show::stop(day, change.stop), change);
            rows.push([name, vehicles.join(" → "), was, begin, words]);
        }
    }
    rows.extend(left.plan.shared.gone.iter().map(|name| [&*printable(name), "", "", "", "removed"].map(String::from)));
    writeln!(out)?;
    if rows.len() == 1 { writeln!(out, "Nothing moved.") } else { table(out, &rows, 0) }
}

fn so_far(out: &mut dyn Write, left: &RestOfFleet) -> Result<()> {
    let now = left.day.model().show_time(left.situation.now);
    let mut rows = vec![["vehicle", "free", "done", "breaks", "on board", "place"].map(String::from)];
    let members = left.situation.members.iter().zip(&left.rest.members);
    let told = members.filter(|(member, _)| member.underway.is_some() || member.is_out);
    rows.extend(told.map(|(member, carried)| standing(left, member, carried.as_ref())));
    if rows.len() == 1 {
        return fact(out, "now", &format!("{now}, and no vehicle has left"));
    }
    fact(out, "now", &now)?;
    writeln!(out)?;
    table(out, &rows, 0)
}

fn standing(left: &RestOfFleet, member: &Member, carried: Option<&Carried>) -> [String; 6] {
    let (route, name) = (left.day.model().of_route(member.vehicle), printable(label(member)));
    let Some((underway, carried)) = member.underway.as_ref().zip(carried) else {
        return [&name, "", &member.done().len().to_string(), "", "", "drives no more"].map(String::from);
    };
    let (breaks, load) = (route.breaks().len(), &carried.load.on_board);
    [
        name,
        route.show_time(member.free),
        underway.done.len().to_string(),
        if breaks > 0 { format!("{} of {breaks}", underway.breaks_taken) } else { String::new() },
        if load.is_empty() { String::new() } else { show::load(load) },
        show::stop(route, underway.at),
    ]
}
