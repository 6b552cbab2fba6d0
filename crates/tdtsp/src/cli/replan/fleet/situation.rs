//! How a fleet's day stands, from the flags and from the plan where they are silent.

use std::collections::BTreeMap;

use tdtsp_formats::{Labels, SavedFleetPlan, SavedRoute, printable};
use tdtsp_model::{self as model, End, FleetSituation, Member, Time};
use tdtsp_report::show;

use super::flags::{Known, Unit, share_out};
use crate::cli::replan::progress::{Progress, Told, changed_jobs, without};
use crate::cli::replan::so_far::{SoFar, Words};
use crate::{Error, Result};

/// The situation, and who is who in it.
pub(super) struct Standing {
    pub situation: FleetSituation,
    /// For each vehicle that the plan or the flags speak of, its member, and which of that member's vehicles it is.
    pub members: BTreeMap<Unit, (usize, usize)>,
    pub warnings: Vec<String>,
}

impl Standing {
    pub(super) fn of(flags: &SoFar, now: &str, day: &model::Instance, plan: &SavedFleetPlan) -> Result<Self> {
        let (words, labels, mut known) = (Words(day), Labels::of(day), share_out(flags, day, plan)?);
        let now = words.time(now, "--now")?;
        let (cancel, add) = (words.stops(&flags.cancel, "--cancel")?, words.stops(&flags.add, "--add")?);
        // A visit or a load that is named for one vehicle is no longer another's.
        let named =
            |list: fn(&Told) -> &[usize]| known.values().flat_map(|it| list(&it.told)).copied().collect::<Vec<_>>();
        let (done, loaded) = (named(|told| &told.done), named(|told| &told.loaded));
        let unloaded = words.stops(&flags.unloaded, "--unloaded")?;

        let (mut single, mut warnings, mut all_done) = (BTreeMap::new(), Vec::new(), Vec::new());
        for (&(vehicle, unit), known) in &mut known {
            let (label, route) = (labels.label(vehicle, unit), day.of_route(vehicle));
            known.told.not_done.extend(without(&done, &[&known.told.done]));
            let mut own = Vec::new();
            let (member, newly_done) = member(known, route, &label, now, flags.on_schedule, &cancel, &mut own)
                .map_err(|error| Error::input(format!("{}: {error}", printable(&label))))?;
            let mut member = Member { vehicle, ..member };
            if let Some(underway) = &mut member.underway {
                let moved = without(&loaded, &[&known.told.loaded]);
                underway.loaded = without(&underway.loaded, &[&moved, &unloaded]);
                underway.loaded.retain(|&job| !day.rules.of(job).delivery.is_empty());
            }
            warnings.extend(own.into_iter().map(|warning| format!("{}: {warning}", printable(&label))));
            all_done.extend(newly_done);
            single.insert((vehicle, unit), member);
        }
        let [cancelled, added] = changed_jobs(&plan.shared, [&cancel, &add], &all_done);
        let (list, members) = gathered(day, single, now, &labels);
        Ok(Self { situation: FleetSituation { now, members: list, cancelled, added }, members, warnings })
    }
}

/// One vehicle but for its type, and the visits that it has made since the plan was saved.
fn member(
    known: &mut Known,
    route: &model::Instance,
    label: &str,
    now: Time,
    is_on_schedule: bool,
    cancelled: &[usize],
    warnings: &mut Vec<String>,
) -> Result<(Member, Vec<usize>)> {
    let Known { saved, told, free, drops_out } = known;
    let is_placed = told.at.is_some() || told.done_through.is_some() || !told.done.is_empty();
    let (mut busy_until, mut notices) = (saved.free.filter(|_| !is_placed), Vec::new());
    // Goods that it is given send it out again, even if it is back.
    let shipped = route.rules.shipments.iter().filter(|shipment| told.done.contains(&shipment.pickup));
    let given: Vec<usize> = shipped.map(|shipment| shipment.delivery).chain(told.loaded.iter().copied()).collect();
    if is_on_schedule && told.done_through.is_none() {
        busy_until = busy_until.max(keep_to_plan(saved, route, now, told, &mut notices));
    }
    if saved.departures.is_empty() {
        // It was not to drive, so the plan has no start time for it.
        saved.plan.start_time = route.start_time.0.min(now);
    }
    let progress = Progress { day: route, plan: &saved.plan, told, prefix: &format!("{}=", printable(label)), now };
    let newly_done = progress.newly_done(cancelled)?;
    let underway = progress.underway(&newly_done, warnings)?;

    let has_finished = underway.as_ref().is_some_and(|underway| {
        let is_over = |job: &usize| underway.done.contains(job) || cancelled.contains(job);
        let is_due_back = !saved.departures.is_empty()
            && saved.plan.finish <= now
            && saved.plan.visits.iter().all(|(job, _)| is_over(job));
        match told.at {
            _ if !given.iter().all(is_over) => false,
            Some(at) => route.end == End::At(at) && !underway.done.is_empty(),
            None => is_due_back && route.end != End::Anywhere && free.is_none(),
        }
    });
    let is_out = *drops_out || (saved.is_out && told.at.is_none());
    if is_out || has_finished {
        warnings.clear();
    }
    warnings.append(&mut notices);
    let is_unplanned = saved.departures.is_empty() && saved.plan.underway.is_none() && !is_out;
    if let Some(underway) = underway.as_ref().filter(|_| is_unplanned) {
        let advice = if told.started.is_none() { "; give --started if it left at another time" } else { "" };
        warnings.push(format!(
            "it was not to drive, and now counts as having left at {}, so it loads nothing more at its start, and its \
             fixed cost is spent and no part of the value{advice}",
            route.show_time(underway.started)
        ));
    }
    if has_finished && !is_out && told.at.is_none() {
        warnings.push(
            "its visits are done and it was due back by now, so it has finished its day; give --at if it has not"
                .into(),
        );
    }
    if is_out && underway.is_none() && saved.plan.visits.first().is_some_and(|_| saved.plan.start_time < now) {
        warnings.push(
            "it counts as never having left, so others may load its goods; give --done or --at if it did leave".into(),
        );
    }
    let free = free.or(busy_until).map_or(now, |free| free.max(now));
    let member =
        Member { vehicle: 0, name: Some(label.into()), count: 1, free, underway, is_out: is_out || has_finished };
    Ok((member, newly_done))
}

/// Adds to what is told of a vehicle what the plan has for it at `now`, and returns when it is free. It finishes the
/// visit, the break or the leg that it has begun, unless it is said to be elsewhere.
fn keep_to_plan(
    saved: &SavedRoute,
    route: &model::Instance,
    now: Time,
    told: &mut Told,
    warnings: &mut Vec<String>,
) -> Option<Time> {
    let (plan, visits) = (&saved.plan, &saved.plan.visits);
    let begun = visits.partition_point(|&(_, begin)| begin < now);
    let (last, departure) = (begun.checked_sub(1).map(|last| visits[last]), *saved.departures.get(begun)?);
    told.done_through = last.map(|(stop, _)| stop);
    let named = visits[..begun].iter().filter(|(job, _)| told.done.contains(job)).count();
    told.done.retain(|&job| visits[..begun].iter().all(|&(planned, _)| planned != job));
    let (heading_for, mut free) = match (departure < now, visits.get(begun), route.end) {
        (true, Some(&(next, _)), _) => (Some(next), saved.arrivals[begun]),
        (true, None, End::At(end)) => (Some(end), plan.finish),
        _ => (None, last.map_or(now, |(stop, begin)| route.ready(stop, begin))),
    };
    let is_elsewhere = !told.done.is_empty() || (told.at.is_some() && told.at != heading_for.or(told.done_through));
    if is_elsewhere {
        free = now;
    } else {
        told.at = told.at.or(heading_for);
    }
    if named < begun && (is_elsewhere || named > 0) {
        warnings.extend(told.done_through.map(|stop| {
            format!(
                "the visits that the plan has before now count as done, up to {}; \
                 give --done-through or --not-done if they are not",
                show::quoted_stop(route, stop)
            )
        }));
    }
    let before = plan.underway.as_ref().map_or(0, |earlier| earlier.breaks_taken);
    let owed = route.breaks().get(before..).unwrap_or_default();
    let taken: Vec<_> = plan.breaks.iter().zip(owed).take_while(|((_, begin), _)| *begin < now).collect();
    free = taken.iter().map(|&(&(_, begin), rest)| begin + rest.length).fold(free, Time::max);
    told.breaks_taken = told.breaks_taken.or(Some(before + taken.len()));
    Some(free)
}

/// Once any vehicle differs from the others of its type, each is a member by itself, so that it keeps its label. Of
/// those that have not left, no more are needed than there are jobs.
fn gathered(
    day: &model::Instance,
    mut single: BTreeMap<Unit, Member>,
    now: Time,
    labels: &Labels,
) -> (Vec<Member>, BTreeMap<Unit, (usize, usize)>) {
    let idle = |vehicle, name, count| Member { vehicle, name, count, free: now, underway: None, is_out: false };
    let types = day.rules.fleet.iter().enumerate();
    if single.values().all(|member| member.underway.is_none() && !member.is_out && member.free == now) {
        let whole = types.map(|(vehicle, of_type)| idle(vehicle, of_type.name.clone(), of_type.count));
        return (whole.collect(), single.into_keys().map(|unit| (unit, unit)).collect());
    }
    let jobs = day.free_stops().count().saturating_sub(single.values().map(|member| member.done().len()).sum());
    for (vehicle, of_type) in types {
        let spare = (0..of_type.count).filter(|&unit| !single.contains_key(&(vehicle, unit))).take(jobs.max(1));
        for unit in spare.collect::<Vec<_>>() {
            single.insert((vehicle, unit), idle(vehicle, Some(labels.label(vehicle, unit)), 1));
        }
    }
    let members = single.keys().enumerate().map(|(member, &unit)| (unit, (member, 0))).collect();
    (single.into_values().collect(), members)
}
