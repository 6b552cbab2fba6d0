//! The times of an instance that a program builds from values, put on one calendar by the rules that tables follow.
//!
//! Unlike a table's, these times may have fractions of a second, and may be plain numbers, which stay as they are.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use tdtsp_model::Clock;

use super::windows;
use crate::draft::start_range;
use crate::error::quoted;
use crate::values::{Calendar, DAY, Moment, Notation, Parsed, Zone, plain_number};
use crate::{Error, Result};

/// A point in time, as it was given.
#[derive(Clone, Copy, Debug)]
pub struct When(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// So long after time 0.
    Count(f64),
    /// What a clock shows, and the fraction of a second beyond that.
    Shown(Moment, f64),
}

impl When {
    /// So long after time 0.
    pub fn count(since_zero: f64) -> Self {
        Self(Kind::Count(since_zero))
    }

    /// A time of day, in seconds since midnight.
    pub fn time_of_day(seconds: f64) -> Self {
        Self::shown(Moment::default(), seconds)
    }

    /// A date, which holds all day.
    pub fn date(date: NaiveDate) -> Self {
        Self::shown(Moment { date: Some(date), is_all_day: true, ..Moment::default() }, 0.0)
    }

    /// A time on a date, perhaps `offset` seconds ahead of UTC in a `place` such as `Europe/Paris`.
    ///
    /// The place tells when summer time is. It counts if it is known, and its clocks do have that offset at that time.
    pub fn date_and_time(date: NaiveDate, seconds: f64, offset: Option<i64>, place: Option<&str>) -> Self {
        let local = NaiveDateTime::from(date) + TimeDelta::seconds(seconds.clamp(0.0, (DAY - 1) as f64) as i64);
        let named = place.and_then(|name| name.parse().ok()).map(Zone::Named);
        let zone = offset.map(|offset| named.filter(|it| it.offset(local) == offset).unwrap_or(Zone::Fixed(offset)));
        Self::shown(Moment { date: Some(date), zone, ..Moment::default() }, seconds)
    }

    /// Text as a table may have it.
    pub fn parse(text: &str) -> Result<Self> {
        let moment = Moment::parse(text, Notation::default(), plain_number).map_err(|_| {
            Error::new(format!(
                "{} is not a time; give a number, a time, a datetime or text like '07:30'",
                quoted(text)
            ))
        })?;
        Ok(Self(Kind::Shown(moment, 0.0)))
    }

    fn shown(day: Moment, seconds: f64) -> Self {
        Self(Kind::Shown(Moment { seconds: seconds as i64, ..day }, seconds.fract()))
    }

    fn moment(self) -> Option<Moment> {
        if let Kind::Shown(moment, _) = self.0 { Some(moment) } else { None }
    }

    fn fraction(self) -> f64 {
        if let Kind::Shown(_, fraction) = self.0 { fraction } else { 0.0 }
    }

    fn is_time_of_day(self) -> bool {
        self.moment().is_some_and(|moment| moment.date.is_none())
    }

    /// Changes what a clock shows, and leaves a count alone.
    fn map(self, change: impl FnOnce(Moment) -> Moment) -> Self {
        if let Kind::Shown(moment, fraction) = self.0 { Self(Kind::Shown(change(moment), fraction)) } else { self }
    }

    fn seconds(self, calendar: Calendar) -> f64 {
        match self.0 {
            Kind::Count(count) => count,
            Kind::Shown(moment, fraction) => calendar.seconds(moment) as f64 + fraction,
        }
    }

    /// A time of day that lies before `after` is taken on the first day on which it does not.
    fn following(self, after: f64, calendar: Calendar) -> Self {
        /// A later time is past the limits of an instance, and is refused as that.
        const MOST_DAYS: f64 = 1e10;
        let days = ((after - self.seconds(calendar)) / DAY as f64).ceil();
        if !self.is_time_of_day() || !(1.0..MOST_DAYS).contains(&days) {
            return self;
        }
        // A day may have 23 or 25 hours.
        let mut candidates = (-1..=1).map(|more| self.map(|moment| moment.days_later(days as i64 + more)));
        candidates.find(|later| later.seconds(calendar) >= after).unwrap_or(self)
    }
}

/// The times of one stop.
#[derive(Clone, Debug)]
pub struct StopTimes<T> {
    /// Each is an open and a close. `None` is no limit.
    pub windows: Vec<[Option<T>; 2]>,
    /// The times at which the length of its service is given.
    pub service: Vec<T>,
}

/// The times of one entry of a fleet.
#[derive(Clone, Debug)]
pub struct VehicleTimes {
    /// What messages call it.
    pub name: String,
    /// Its own start time, or the earliest and the latest.
    pub start_time: Option<(When, Option<When>)>,
    /// Its first stop.
    pub start: Option<usize>,
    /// The windows of its own rules. A latest finish is a close alone.
    pub hours: Vec<[Option<When>; 2]>,
}

/// The same in seconds since time 0.
#[derive(Clone, Debug)]
pub struct SettledVehicle {
    /// The earliest and the latest start.
    pub start_time: [f64; 2],
    /// The windows, as they were given.
    pub hours: Vec<[Option<f64>; 2]>,
}

/// All the times of an instance.
#[derive(Clone, Debug)]
pub struct GivenTimes {
    /// The times that the legs are given at.
    pub departures: Vec<When>,
    /// The clock of an instance that is being changed. Its time 0 stays.
    pub clock: Option<Clock>,
    /// Whether the legs repeat.
    pub has_period: bool,
    /// The start time, or the earliest and the latest.
    pub start_time: Option<(When, Option<When>)>,
    /// The first stop, unless the tour starts anywhere.
    pub start: Option<usize>,
    /// Each stop, with what messages call it.
    pub stops: Vec<(String, StopTimes<When>)>,
    /// Empty for one vehicle.
    pub vehicles: Vec<VehicleTimes>,
}

/// The same in seconds since time 0.
#[derive(Clone, Debug)]
pub struct SettledTimes {
    /// The day whose midnight is time 0, if any time has a date.
    pub date: Option<NaiveDate>,
    /// The times that the legs are given at.
    pub departures: Vec<f64>,
    /// Whether those are dates, each of which holds all day.
    pub are_days: bool,
    /// The earliest and the latest start. By default that is when the first stop opens, and else the first departure.
    pub start_time: [f64; 2],
    /// Each stop, with its windows in order.
    pub stops: Vec<StopTimes<f64>>,
    /// Each entry of a fleet. The start time above spans theirs.
    pub vehicles: Vec<SettledVehicle>,
}

impl GivenTimes {
    /// Time 0 and the zone are those of the start, or else of the departures, or else of the stops.
    pub fn settle(&self) -> Result<SettledTimes> {
        let calendar = self.calendar()?;
        let given_start = self.start_time.map(|range| start_time(range, calendar)).transpose();
        let given_start = given_start.map_err(|cause| at("start_time", cause))?;
        let own_start = |vehicle: &VehicleTimes| {
            let own = vehicle.start_time.map(|range| start_time(range, calendar)).transpose();
            Ok(own.map_err(|cause| at(&vehicle.name, cause))?.or(given_start))
        };
        let own_starts: Vec<Option<[f64; 2]>> = self.vehicles.iter().map(own_start).collect::<Result<_>>()?;
        let departures = self.departures(span(own_starts.iter().flatten().copied()).or(given_start), calendar);

        let windows_of = |(name, stop): &(String, StopTimes<When>), start| {
            windows(&stop.windows, start, calendar).map_err(|cause| at(name, cause))
        };
        let leaving = |start: Option<usize>, given: Option<[f64; 2]>| {
            let first_stop = start.and_then(|start| self.stops.get(start));
            let first_windows = first_stop.map(|stop| windows_of(stop, None)).transpose()?.unwrap_or_default();
            let opening = first_windows.first().and_then(|[open, _]| *open).filter(|open| open.is_finite());
            Ok::<_, Error>(given.unwrap_or([opening.or(departures.first().copied()).unwrap_or(0.0); 2]))
        };
        let mut vehicles = Vec::new();
        for (vehicle, given) in self.vehicles.iter().zip(own_starts) {
            let start_time = leaving(vehicle.start, given)?;
            let hours = vehicle.hours.iter().map(|&edges| from_start(edges, start_time[0], calendar)).collect();
            vehicles.push(SettledVehicle { start_time, hours });
        }
        let start_time =
            span(vehicles.iter().map(|it| it.start_time)).map_or_else(|| leaving(self.start, given_start), Ok)?;

        let mut stops = Vec::new();
        for stop in &self.stops {
            let service = stop.1.service.iter().map(|time| time.seconds(calendar)).collect();
            stops.push(StopTimes { windows: windows_of(stop, Some(start_time))?, service });
        }
        let is_day = |time: &When| time.moment().is_some_and(|moment| moment.is_all_day);
        let are_days = !self.departures.is_empty() && self.departures.iter().all(is_day);
        Ok(SettledTimes { date: calendar.date, departures, are_days, start_time, stops, vehicles })
    }

    fn calendar(&self) -> Result<Calendar> {
        let start_times = self.start_time.iter().chain(self.vehicles.iter().filter_map(|it| it.start_time.as_ref()));
        let start = moments(start_times.flat_map(|&(first, last)| [Some(first), last]).flatten());
        let mut places = vec![("start_time", start), ("times", moments(self.departures.iter().copied()))];
        for (name, stop) in &self.stops {
            let edges = stop.windows.iter().flatten().flatten();
            places.push((name, moments(edges.chain(&stop.service).copied())));
        }
        places
            .extend(self.vehicles.iter().map(|it| (&*it.name, moments(it.hours.iter().flatten().flatten().copied()))));
        if let Some(clock) = self.clock {
            let is_foreign = |moment: &Moment| moment.zone.is_some() || (moment.date.is_some() && clock.date.is_none());
            let cause = "the instance does not say on which day or in which zone its times are; give a time alone";
            let foreign = places.iter().find(|(_, moments)| moments.iter().any(is_foreign));
            return foreign.map_or(Ok(Calendar::of(clock)), |(name, _)| Err(at(name, cause)));
        }
        let of_stops: Vec<Moment> = places[2..].iter().flat_map(|(_, moments)| moments).copied().collect();
        let lists = [&places[0].1[..], &places[1].1, &of_stops];
        let calendar = Calendar::choose(&lists, &lists);

        let has_zone = |list: &[Moment]| list.iter().any(|moment| moment.zone.is_some());
        let is_zone_clear = has_zone(lists[0]) || has_zone(lists[1]) || !are_in_several_zones(&of_stops, calendar);
        for (name, moments) in places.iter().filter(|_| calendar.zone.is_some()) {
            for moment in moments.iter().filter(|moment| moment.zone.is_none()) {
                if moment.date.is_some() && !moment.is_all_day {
                    return Err(at(name, "some times have a zone and some have none; give it to all, or to none"));
                }
                if !is_zone_clear {
                    let cause = "the stops' times are in several zones, and this is in none; \
                                 give start_time a date and a zone";
                    return Err(at(name, cause));
                }
            }
        }
        Ok(calendar)
    }

    /// Times of day may pass midnight, once. A start in the small hours is then in the part that comes after it.
    fn departures(&self, start: Option<[f64; 2]>, calendar: Calendar) -> Vec<f64> {
        let Some(first) = self.departures.first().map(|first| first.seconds(calendar)) else { return Vec::new() };
        let rising: Vec<When> = self.departures.iter().map(|time| time.following(first, calendar)).collect();
        let moved = |days| -> Vec<f64> {
            rising.iter().map(|time| time.map(|moment| moment.days_later(days)).seconds(calendar)).collect()
        };
        let are_of_a_day = !self.has_period && rising.iter().all(|time| time.is_time_of_day());
        let day_before = moved(-1);
        let holds_start = start.zip(day_before.last()).is_some_and(|([earliest, _], &last)| earliest <= last);
        if are_of_a_day && holds_start { day_before } else { moved(0) }
    }
}

fn at(place: &str, cause: impl Into<String>) -> Error {
    Error::new(cause).at_place(place.into())
}

fn span(ranges: impl Iterator<Item = [f64; 2]>) -> Option<[f64; 2]> {
    ranges.reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])])
}

/// A vehicle's own window, on the first day on which it closes after the vehicle's `start`.
fn from_start([open, close]: [Option<When>; 2], start: f64, calendar: Calendar) -> [Option<f64>; 2] {
    let close = close.map(|close| close.map(Moment::last).following(start.next_up(), calendar).seconds(calendar));
    let open = open.map(|open| close.map_or(open, |close| open.following((close - DAY as f64).next_up(), calendar)));
    [open.map(|open| open.seconds(calendar)), close]
}

fn moments(times: impl Iterator<Item = When>) -> Vec<Moment> {
    times.filter_map(When::moment).collect()
}

/// Whether the clocks of the moments' zones differ on the first day that any of them has.
fn are_in_several_zones(moments: &[Moment], calendar: Calendar) -> bool {
    let zoned = || moments.iter().filter(|moment| moment.zone.is_some());
    let Some(first) = zoned().min_by_key(|moment| calendar.seconds(**moment)) else { return false };
    let differs =
        |moment: &Moment| calendar.seconds(Moment { zone: first.zone, ..*moment }) != calendar.seconds(*moment);
    zoned().any(|moment| moment.date == first.date && differs(moment))
}

fn start_time((first, last): (When, Option<When>), calendar: Calendar) -> Parsed<[f64; 2]> {
    let earliest = first.seconds(calendar);
    let Some(last) = last.map(|last| last.map(Moment::last)) else { return Ok([earliest; 2]) };
    Ok(match first.moment().zip(last.moment()) {
        Some(moments) => [earliest, start_range(moments.into(), calendar)?[1] as f64 + last.fraction()],
        None => [earliest, last.following(earliest, calendar).seconds(calendar)],
    })
}

fn windows(given: &[[Option<When>; 2]], start: Option<[f64; 2]>, calendar: Calendar) -> Parsed<Vec<[Option<f64>; 2]>> {
    let start = start.map(|range| range.map(|time| time.floor() as i64));
    let mut windows = Vec::new();
    for &[open, close] in given {
        let edges = [open, close.map(|close| close.map(Moment::last))];
        // A count says which day is meant.
        if edges.iter().flatten().any(|edge| edge.moment().is_none()) {
            let open = open.map(|open| open.seconds(calendar));
            let close = edges[1].map(|close| open.map_or(close, |open| close.following(open, calendar)));
            windows.push([open, close.map(|close| close.seconds(calendar))]);
            continue;
        }
        let hours = edges.map(|edge| edge.and_then(When::moment));
        for whole in windows::resolve(&[hours], start, Moment::default(), calendar)? {
            windows.push([0, 1].map(|side| Some(whole[side]? as f64 + edges[side]?.fraction())));
        }
    }
    let opening = |[open, _]: &[Option<f64>; 2]| open.unwrap_or(f64::NEG_INFINITY);
    windows.sort_by(|one, other| opening(one).total_cmp(&opening(other)));
    Ok(windows)
}
