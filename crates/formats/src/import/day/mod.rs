//! A planner's day: from the rules in a stops table and in the flags to those of the instance.
//!
//! Most rules go into the draft. Those that depend on how long a tour can last are added to the finished instance.

mod buffer;
pub(super) mod fleet;
mod jobs;
mod penalties;
mod prices;
mod requests;
mod shifts;
mod tariff;
mod times;
mod value_range;
mod vehicle;

use tdtsp_model::{Instance, Invalid, Parts};

use super::Context;
use super::stops::Priority;
use crate::draft::Draft;
use crate::options::flag_error;
use crate::{Error, Notes, Omission, Result};
pub(super) use jobs::Jobs;
pub use penalties::derive_penalties_again;
pub(super) use prices::cost_decimals;
pub(super) use shifts::set_start_times;
pub(super) use tariff::{Tariff, recognises as recognises_tariff};
pub(super) use times::Times;

/// Gives a draft, which has its stops and its start time, the rules of the flags and of the `jobs`.
pub(super) fn state(draft: &mut Draft, jobs: Option<Jobs<'_>>, times: Times, context: &mut Context) -> Result<()> {
    vehicle::state(draft, times, context.overrides)?;
    shifts::state(draft, times, context)?;
    if let Some(jobs) = jobs {
        jobs.state(draft, times, context)?;
        requests::state(draft, jobs, &mut context.warnings)?;
    }
    prices::state(draft, jobs, times, context)?;
    context.warnings.extend(vehicle::doubt(draft, jobs.is_some(), context).map(String::from));
    Ok(())
}

/// Adds the buffers, the price of power and the derived penalties, in this order, as each rests on those before it.
/// `ranks` are the priorities of a file that lets its jobs be left out, by stop.
pub(super) fn complete(
    mut instance: Instance,
    jobs: Option<Jobs<'_>>,
    tariff: Option<&Tariff>,
    ranks: Option<Vec<i64>>,
    times: Times,
    notes: &mut Notes,
    context: &mut Context,
) -> Result<Instance> {
    let day = &context.overrides.day;
    context.warnings.extend(vehicle::missed_break(&instance, context.overrides));
    context.warnings.extend(jobs.and_then(|jobs| jobs.overdue(&instance)));
    let unbuffered: Vec<_> = tariff.iter().flat_map(|_| &instance.stops).map(|stop| stop.service.clone()).collect();
    instance = buffer::add(instance, times, context)?;
    if let Some((tariff, jobs)) = tariff.zip(jobs) {
        instance = tariff.charge(instance, jobs, &unbuffered, times, context)?;
    }
    if day.drops_visits || ranks.is_some() {
        let of_stop = |stop: usize| match &ranks {
            Some(ranks) => ranks.get(stop).copied().map(Priority::Score),
            None => jobs?.selection.get(stop)?.1.rules.priority,
        };
        let priorities: Vec<Option<Priority>> = (0..instance.stop_count()).map(of_stop).collect();
        instance = penalties::derive(instance, &priorities, context.budget)?;
        notes.derived_penalties = true;
        notes.priorities = penalties::by_stop(&instance, &priorities);
    }
    if may_miss_ways(&instance, !day.buffers.is_empty(), notes) && notes.omission != Some(Omission::OtherWays) {
        notes.omission = Some(Omission::OtherWays);
        context.warnings.push("the ways through other places were chosen without the queues and buffers, so no result is called optimal or infeasible; for a proof, give a table that has one row per leg and departure".into());
    }
    notes.changeovers = day.changeovers || jobs.is_some_and(|jobs| jobs.table.has_families);
    Ok(instance)
}

/// Whether queues or buffers could make another way pay. The quickest that never changes is safe from buffers.
fn may_miss_ways(instance: &Instance, has_buffers: bool, notes: &Notes) -> bool {
    let has_queues = instance.stops.iter().any(|stop| stop.service.as_constant().is_none());
    notes.choice.filter(|choice| choice.passes_through).is_some_and(|choice| {
        has_queues || (has_buffers && (choice.by_cost || choice.by_distance || !instance.travel_time.is_static_form()))
    })
}

/// Checks an instance again that `flag` has changed.
fn rebuilt(parts: Parts, flag: &str) -> Result<Instance> {
    Instance::new(parts).map_err(|Invalid { cause, .. }| flag_error(flag, cause))
}

/// Names the row or the flag that an error of the draft comes from, in place of its `tdtsp/1` path.
pub(super) fn locate(error: Error, draft_rules: &crate::draft::Rules, jobs: Option<Jobs<'_>>) -> Error {
    match jobs.and_then(|jobs| jobs.place_of(&error, draft_rules).map(|place| (jobs, place))) {
        Some((jobs, place)) => error.at_place(place).in_file(&jobs.table.file),
        None => error,
    }
    .without_path()
}
