//! The tour as an iCalendar file (RFC 5545): an event per visit and per break.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use chrono::{DateTime, Datelike, Local, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Utc};
use icalendar::{Calendar, CalendarDateTime, Component, Event, EventLike};
use tdtsp_model::{Instance, Time};

use crate::call::Call;
use crate::itinerary::point;
use crate::{Itinerary, show};

/// The day that a calendar puts a tour on whose times have no date.
pub fn today() -> NaiveDate {
    Local::now().date_naive()
}

/// The second in which a time lies, on a clock whose time 0 is on `day`.
fn on(day: NaiveDate, tour: &Itinerary, time: Time) -> Option<NaiveDateTime> {
    let since = TimeDelta::try_seconds(time.ticks().div_euclid(10_i64.pow(tour.instance().decimals)))?;
    day.and_time(NaiveTime::MIN).checked_add_signed(since).filter(|time| (1..=9999).contains(&time.year()))
}

/// A time in UTC, if the tour's day and zone are known.
pub(crate) fn in_utc(tour: &Itinerary, time: Time) -> Option<DateTime<Utc>> {
    let local = on(tour.instance().clock?.date?, tour, time)?;
    Some(local.checked_sub_signed(TimeDelta::try_seconds(tour.notes().utc_offset?)?)?.and_utc())
}

/// The text of the file, unless a time is outside the years that it can hold. The tours must be on a clock. Without a
/// zone, their times are those of whoever reads them.
pub fn calendar(tours: &[Itinerary]) -> Option<String> {
    let mut calendar = Calendar::new();
    if let Some(first) = tours.first() {
        let instance = first.instance();
        let identities: Vec<u64> = (0..instance.given_stops()).map(|stop| identity(instance, stop)).collect();
        tours.iter().try_for_each(|tour| add_events(&mut calendar, tour, &identities, tours.len() > 1))?;
    }
    Some(calendar.to_string())
}

fn add_events(calendar: &mut Calendar, tour: &Itinerary, identities: &[u64], are_several: bool) -> Option<()> {
    let instance = tour.instance();
    let day = instance.clock?.date.unwrap_or_else(today);
    let moment = |time: Time| in_utc(tour, time).map(CalendarDateTime::from).or(on(day, tour, time).map(Into::into));
    // A visit keeps its id for the day, so that a new plan moves it in a calendar. The rest goes by all the stops,
    // and by the vehicle.
    let mut sorted = identities.to_vec();
    sorted.sort_unstable();
    sorted.extend(tour.vehicle().map(hash));
    let whole = hash(sorted);
    let event = |id: String, title: &str, [begin, end]: [Time; 2]| {
        let (mut event, begin, end) = (Event::new(), moment(begin)?, moment(end)?);
        event.uid(&format!("{day}-{id}@tdtsp")).summary(title).starts(begin.clone());
        // An event may not end when it begins.
        if end != begin {
            event.ends(end);
        }
        Some(event)
    };

    for call in Call::all(tour) {
        let id = match instance.requests().of(call.visit().stop) {
            Some(_) => format!("visit-{:x}", identities[call.visit().stop]),
            None => format!("{}-{whole:x}", if call.position == 0 { "start" } else { "end" }),
        };
        let mut visit = event(id, &call.title_among(are_several), call.times())?;
        visit.description(&[call.description()].into_iter().chain(call.navigation()).collect::<Vec<_>>().join("\n"));
        if let Some((point, url)) = tour.point(call.position).zip(call.navigation()) {
            // The coordinates are where the plan goes, which an address need not be.
            visit.location(&format!("{}, {}", point.lat(), point.lon())).url(&url);
            visit.add_property("GEO", format!("{};{}", point.lat(), point.lon()));
        }
        calendar.push(visit);
        for taken in tour.breaks_at(call.position) {
            let whose = if are_several { tour.vehicle_line() + ": " } else { String::new() };
            let title = format!("{whose}Break at {}", show::line(&call.title()));
            calendar.push(event(format!("break-{}-{whole:x}", taken.index), &title, [taken.begin, taken.end])?);
        }
    }
    Some(())
}

/// What a stop is known by in whatever order the stops are listed: its name, its place, and how many such come before it.
fn identity(instance: &Instance, stop: usize) -> u64 {
    let known_by = |stop: usize| (&instance.stops[stop].name, point(instance, stop));
    hash((
        known_by(stop),
        instance.free_stops().filter(|&other| other < stop && known_by(other) == known_by(stop)).count(),
    ))
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
