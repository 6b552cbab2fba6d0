//! What looks wrong in imported data without being an error.

use tdtsp_model::{Between, Instance, Waiting, pairs};

use super::departures::Timeline;
use super::grid::Gaps;
use crate::values::Calendar;
use crate::{Budget, Result};

pub(super) fn of_gaps(
    gaps: &Gaps,
    close_missing: bool,
    calendar: Calendar,
    name: impl Fn(u32) -> String,
) -> Vec<String> {
    let legs = gaps.legs.1.map(|(from, to)| {
        format!(
            "rows are missing: the leg from {} to {} has no travel time at all, so it is closed ({} in all); \
             add the rows or the tile if it can be driven",
            name(from),
            name(to),
            gaps.legs.0
        )
    });
    let trips = gaps.trips.1.filter(|_| !close_missing).map(|(from, to, time)| {
        format!(
            "rows are missing: the leg from {} to {} has none at {} ({} in all), so its other departures fill the gap; \
             add the rows, or give --missing closed if there is no route then",
            name(from),
            name(to),
            calendar.show(time),
            gaps.trips.0
        )
    });
    legs.into_iter().chain(trips).collect()
}

pub(super) fn of_timeline(instance: &Instance, timeline: &Timeline, budget: &Budget) -> Result<Vec<String>> {
    let (stops, mut warnings) = (instance.stop_count(), Vec::new());
    let ticks = |seconds: i64| seconds.saturating_mul(10_i64.pow(instance.decimals));
    let (start, first) = (instance.start_time.0, ticks(timeline.times[0]));
    if let Some(gap) = timeline.gap {
        let gap = instance.show_time(ticks(gap));
        warnings.push(format!("no period begins at {gap}, so the one before it goes on; add one if that is not meant"));
    }
    if timeline.times.len() < 2 {
        return Ok(warnings);
    }
    if timeline.period.is_none() && start < first {
        let (start, first) = (instance.show_time(start), instance.show_time(first));
        warnings.push(format!(
            "the tour may start at {start}, before the data begins, and the travel times of {first} are used until \
             then; add earlier departures, or give --period if the data repeats"
        ));
    }
    let checks_order = timeline.between == Between::Steps && instance.waiting == Waiting::Windows;
    let (mut varies, mut overtaken) = (false, None);
    for (from, to) in pairs(stops) {
        if to <= 1 {
            budget.check()?;
        }
        let tables = [Some(&instance.travel_time), instance.cost.as_ref()];
        varies = varies || tables.into_iter().flatten().any(|legs| !legs.is_constant(stops, from, to));
        if checks_order && !instance.travel_time.is_fifo(stops, from, to, start, instance.horizon()) {
            overtaken = Some((instance.describe(from), instance.describe(to)));
        }
        if overtaken.is_some() || (varies && !checks_order) {
            break;
        }
    }
    if !varies {
        warnings.push(format!(
            "all {} time slices are the same, so the time of day changes nothing; check that the routing service had \
             traffic data and was given each departure time, or use one matrix with --profile",
            timeline.times.len()
        ));
    }
    warnings.extend(overtaken.map(|(from, to)| {
        format!(
            "the steps break FIFO: from {from} to {to}, leaving later can arrive earlier, and the tour may not wait \
             for that; give --between linear to smooth the steps, or --waiting anywhere to allow the wait"
        )
    }));
    Ok(warnings)
}
