//! Why there is no tour or plan, why an order is none, and why a stop is left out. Every reason is proved on a relaxation of
//! the instance, and every mend by a tour; none is a guess.
//!
//! This crate is internal to `tdtsp` and makes no promise of stability.

mod broken;
mod cause;
mod conflict;
mod copy;
#[cfg(test)]
mod fleet_tests;
mod left_out;
mod lift;
mod mend;
mod rule;
mod shortage;
mod sketch;
mod soonest;
mod stops;
#[cfg(test)]
mod tests;
mod trial;
mod words;

use std::time::Duration;

use tdtsp_model::{FleetSchedule, Instance, Schedule};
use tdtsp_solver::{Method, Overbooking, Settings, find_overbooking};

pub use broken::{broken_by_routes, broken_rules};
pub use cause::Cause;
use cause::MOST_STOPS;
pub use left_out::{Alternative, LeftOut};
pub use mend::{Change, Mend};
pub use rule::Rule;
pub use shortage::{Bar, Lack, Shortage};
use trial::{as_plan, within};

/// The longest that each search for a reason takes, unless the run itself took longer.
const PATIENCE: Duration = Duration::from_secs(2);
/// The same where an overbooked day is already known to be a reason.
const BRIEF_PATIENCE: Duration = Duration::from_millis(150);
/// The stops that are left out get this share of a long run. To prove what each displaces would take it once for each.
const LEFT_OUT_SHARE: u32 = 4;

/// Accounts for each stop that `best`, which took `spent` to find, leaves out. If a better tour turns up on the way, it
/// takes the place of `best`.
pub fn left_out(
    instance: &Instance,
    best: &mut Schedule,
    method: Method,
    settings: Settings<'_>,
    spent: Duration,
) -> Vec<LeftOut> {
    let mut plan = as_plan(best.clone());
    let found = left_out_of_plan(instance, &mut plan, method, settings, spent);
    *best = plan.routes.swap_remove(0).schedule;
    found
}

/// The same for the plan of a fleet.
pub fn left_out_of_plan(
    instance: &Instance,
    best: &mut FleetSchedule,
    method: Method,
    settings: Settings<'_>,
    spent: Duration,
) -> Vec<LeftOut> {
    left_out::find(instance, best, method, within(settings, PATIENCE.max(spent / LEFT_OUT_SHARE)))
}

/// Looks for the least changes that do away with `cause`, and with any other reason too.
pub fn mends(instance: &Instance, cause: &Cause, settings: Settings<'_>, spent: Duration) -> Vec<Mend> {
    tracing::info!("looking for mends, on changed copies of the instance");
    mend::find(instance, &cause.rules(instance), within(settings, PATIENCE.max(spent)))
}

/// Looks for a small reason why `instance`, which took `spent` to be proved to have no tour, has none.
pub fn find(instance: &Instance, settings: Settings<'_>, spent: Duration) -> Option<Cause> {
    tracing::info!("looking for a reason, on changed copies of the instance");
    let conflict = || Cause::of_rules(instance, conflict::find(instance, within(settings, PATIENCE.max(spent))));
    if instance.is_fleet() {
        return Some(Shortage::find(instance, within(settings, PATIENCE)).map_or_else(conflict, Cause::Shortage));
    }
    let overbooking = find_overbooking(instance, settings);
    let limited = || within(settings, if overbooking.is_some() { BRIEF_PATIENCE } else { PATIENCE });
    if let Some(cause) = sketch::find(instance, limited()) {
        return Some(cause);
    }
    let lifted = match (instance.has_rules(), &overbooking) {
        (false, _) => lift::find(instance, limited()),
        (true, None) => Some(conflict()),
        (true, Some(_)) => None,
    };
    let overbooked =
        |Overbooking { stops, open, close, needed }, windows| Cause::Overbooked { stops, open, close, needed, windows };
    match (lifted, overbooking) {
        // A reader can add up a few visits unaided.
        (Some(Cause::Windows(windows)), Some(day)) if day.stops.len() > MOST_STOPS => Some(overbooked(day, windows)),
        (None, Some(day)) => Some(overbooked(day, Vec::new())),
        (lifted, _) => lifted,
    }
}
