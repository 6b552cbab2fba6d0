//! What looks wrong in imported data without being an error.

use tdtsp_model::{Between, Instance, Time, Waiting, pairs};

use super::grid::Gaps;
use super::timeline::Timeline;
use crate::values::{Calendar, DAY};
use crate::{Budget, Result};

pub(super) fn of_missing_legs(gaps: &Gaps, name: impl Fn(u32) -> String) -> Option<String> {
    let (from, to) = gaps.legs.1?;
    Some(format!(
        "rows are missing: the leg from {} to {} has no travel time at all, so it is closed ({} in all); \
         add the rows or the tile if it can be driven, or give --pass-through if it may lead through other stops",
        name(from),
        name(to),
        gaps.legs.0
    ))
}

pub(super) fn of_missing_trips(gaps: &Gaps, calendar: Calendar, name: impl Fn(u32) -> String) -> Option<String> {
    let (from, to, time) = gaps.trips.1?;
    Some(format!(
        "rows are missing: the leg from {} to {} has none at {} ({} in all), so its other departures fill the gap; \
         add the rows, give --missing closed if there is no route then, or --timetable if legs run only at their departures",
        name(from),
        name(to),
        calendar.show(time),
        gaps.trips.0
    ))
}

/// Says how a table was read that might have been read otherwise, and `why`.
pub(super) fn of_reading(is_timetable: bool, why: &str, timeline: Option<&Timeline>, are_dated: bool) -> String {
    if !is_timetable {
        return format!(
            "the table is not read as a timetable, though {why}, so a leg may be begun between its departures; give \
             --timetable if it runs only at them, or --no-timetable if this is right"
        );
    }
    let repeats = match timeline.and_then(|timeline| timeline.period) {
        Some(DAY) => ", and it repeats every day unless --period says otherwise",
        None if !are_dated => ", and it is for one day unless --period says otherwise",
        _ => "",
    };
    format!(
        "the table is read as a timetable, as {why}: legs run only at their departures, the tour may wait for \
         them{repeats}; give --timetable if this is right, or --no-timetable if it is not"
    )
}

pub(super) fn of_timeline(instance: &Instance, timeline: &Timeline, budget: &Budget) -> Result<Vec<String>> {
    let (stops, mut warnings) = (instance.stop_count(), Vec::new());
    let ticks = |seconds: i64| Time(seconds).saturating_mul(10_i64.pow(instance.decimals));
    let (start, first) = (instance.start_time.0, ticks(timeline.times[0]));
    if let Some(gap) = timeline.gap {
        let gap = instance.show_time(ticks(gap));
        warnings.push(format!("no period begins at {gap}, so the one before it goes on; add one if that is not meant"));
    }
    if timeline.times.len() < 2 {
        return Ok(warnings);
    }
    if timeline.end.is_some() && start < first {
        let (start, first) = (instance.show_time(start), instance.show_time(first));
        warnings.push(format!(
            "the tour may start at {start}, before the data begins, and the travel times of {first} are used until \
             then; add earlier departures, or give --period if the data repeats"
        ));
    }
    let checks_order =
        (timeline.between == Between::Steps || timeline.keeps_steps) && instance.waiting == Waiting::Windows;
    let (mut varies, mut overtaken) = (false, None);
    for (from, to) in pairs(stops) {
        if to <= 1 {
            budget.check()?;
        }
        let tables = [Some(&*instance.travel_time), instance.cost.as_deref()];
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
    let mend = match timeline.keeps_steps {
        true => "write the profile as a list of times to smooth the steps, or give --waiting anywhere",
        false => "give --between linear to smooth the steps, or --waiting anywhere",
    };
    warnings.extend(overtaken.map(|(from, to)| {
        format!(
            "the steps break FIFO: from {from} to {to}, leaving later can arrive earlier, and the tour may not wait \
             for that; {mend} to allow the wait"
        )
    }));
    Ok(warnings)
}
