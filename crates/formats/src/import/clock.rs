//! Settling the instance's calendar and its start time from all that was read.

use super::departures::Departures;
use super::selection::Selection;
use super::stops::Listed;
use super::vehicles::Vehicles;
use super::windows;
use crate::draft::{start_moments, start_range};
use crate::options::flag_error;
use crate::values::{Calendar, Moment};
use crate::{Overrides, Result};

/// The calendar, and the start on it.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub calendar: Calendar,
    /// The earliest and the latest start time, if they were given.
    pub start: Option<[i64; 2]>,
    /// The date and the zone of the start, if it has a zone. Windows without their own take them.
    pub origin: Moment,
    /// The first and the last of the times that the start and the stops' hours name.
    pub named: Option<[i64; 2]>,
}

impl Clock {
    /// The zone is that of the departures, or else of the start, or else of the windows. Time 0 is the midnight before
    /// the start if that has a date, and else the one before the first departure or the first window.
    pub(super) fn settle(
        departures: &[&Departures],
        selection: &Selection,
        vehicles: Option<&Vehicles>,
        overrides: &Overrides,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let of_start = |cause| flag_error("--start-time", cause);
        let given =
            overrides.start_time.as_deref().map(|text| start_moments(text, overrides)).transpose().map_err(of_start)?;
        let [own_starts, of_shifts] = vehicles.map(Vehicles::moments).unwrap_or_default();
        let start: Vec<Moment> = given.iter().map(|[first, _]| *first).chain(own_starts.iter().copied()).collect();
        let departures: Vec<Moment> = departures.iter().flat_map(|list| &list.0).map(|it| it.first).collect();
        let hours = selection.iter().filter(|_| !overrides.ignore_windows).flat_map(|(_, stop)| &stop.hours);
        let dues = selection.iter().filter_map(|(_, stop)| stop.rules.due);
        let hours: Vec<Moment> = hours.flatten().flatten().copied().chain(dues).collect();
        let calendar = Calendar::choose(&[&departures, &start, &hours], &[&start, &departures, &hours]);
        let origin = start.first().copied().filter(|start| start.zone.is_some()).unwrap_or_default();

        warnings.extend(doubt_of_zones(&departures, &start, &hours, calendar));
        let mut moments = departures.iter().chain(&start).chain(&hours);
        if let Some(zone) = moments.find(|&&moment| calendar.is_out_of_season(moment)).and_then(|moment| moment.zone) {
            warnings.push(format!(
                "a zone is named for its winter time on a day in summer, and is read as {zone}, with summer time; \
                 write an offset such as +01:00 if that is wrong"
            ));
        }
        let are_zoned =
            |stop: &Listed| stop.zone.is_some() && stop.zone != selection.iter().find_map(|(_, it)| it.zone);
        if selection.iter().any(|(_, stop)| are_zoned(stop)) && departures.iter().any(|moment| moment.zone.is_none()) {
            warnings.push(
                "the stops are in several zones, which hold for their hours alone; if the departures and arrivals are \
                 local times too, give their table the columns \"tz\" and \"arrival tz\""
                    .into(),
            );
        }
        let is_dated = |moment: &Moment| moment.date.is_some();
        let spans_days = hours.iter().any(|moment| is_dated(moment) && moment.date != calendar.date);
        if let Some(date) = calendar.date.filter(|_| spans_days && !start.iter().chain(&departures).any(is_dated)) {
            warnings.push(format!("the windows are on several days, so the tour starts on the first, {date}; give --start-time with a date if it does not"));
        }
        if given.is_some_and(|moments| windows::looks_backwards(&moments.map(Some), calendar)) {
            let cause =
                "--start-time ends before it begins, so it is taken to run past midnight; if it does not, swap the two";
            warnings.push(cause.into());
        }
        let start = given.map(|moments| start_range(moments, calendar)).transpose().map_err(of_start)?;
        let named = hours
            .iter()
            .chain(&own_starts)
            .chain(&of_shifts)
            .map(|&moment| calendar.seconds(moment))
            .chain(start.into_iter().flatten());
        let named = named.clone().min().zip(named.max()).map(Into::into);
        Ok(Self { calendar, start, origin, named })
    }
}

/// Says in which zone the times without one are taken, where another is as likely.
fn doubt_of_zones(departures: &[Moment], start: &[Moment], hours: &[Moment], calendar: Calendar) -> Option<String> {
    const MEND: &str = "write their zone if that is wrong";
    let zone = calendar.zone?;
    let lack_one = |moments: &[Moment]| moments.iter().any(|moment| moment.zone.is_none());
    if let Some(own) = start.first().and_then(|start| start.zone).filter(|&own| own != zone && lack_one(hours)) {
        return Some(format!(
            "windows without a zone are taken in the start's, {own}, and results are shown in {zone}; {MEND}"
        ));
    }
    let are_several = departures.iter().chain(hours).any(|moment| moment.zone.is_some_and(|other| other != zone));
    let is_utc = zone == crate::values::Zone::UTC && start.iter().all(|start| start.zone.is_none());
    let has_bare =
        lack_one(departures) || lack_one(start) || (lack_one(hours) && start.iter().all(|start| start.zone.is_none()));
    (has_bare && (are_several || is_utc))
        .then(|| format!("times without a zone are taken in {zone}, as the earliest that has one is; {MEND}"))
}
