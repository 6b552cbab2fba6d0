//! Python's times, dates and texts, on their way to the calendar and back.

use pyo3::prelude::*;
use tdtsp_formats::{GivenTimes, SettledVehicle, StopTimes, VehicleTimes, When};

use crate::InputError;
use crate::instance::Instance;

#[derive(FromPyObject)]
enum Moment {
    Count(f64),
    Text(String),
    /// An ISO date, the seconds since midnight, the seconds ahead of UTC and the name of the zone.
    Shown(Option<String>, Option<f64>, Option<i64>, Option<String>),
}

impl Moment {
    fn when(self, what: &str) -> PyResult<When> {
        let day = |date: String| date.parse().map_err(|error| InputError::new_err(format!("{what}: {date}: {error}")));
        Ok(match self {
            Self::Count(count) => When::count(count),
            Self::Text(text) => When::parse(&text).map_err(|error| InputError::new_err(format!("{what}: {error}")))?,
            Self::Shown(None, seconds, ..) => When::time_of_day(seconds.unwrap_or_default()),
            Self::Shown(Some(date), None, ..) => When::date(day(date)?),
            Self::Shown(Some(date), Some(seconds), offset, place) => {
                When::date_and_time(day(date)?, seconds, offset, place.as_deref())
            }
        })
    }
}

fn each(moments: Vec<Moment>, what: &str) -> PyResult<Vec<When>> {
    moments.into_iter().map(|moment| moment.when(what)).collect()
}

/// What messages call a stop, its windows, and the times of its service.
#[derive(FromPyObject)]
pub struct Stop(String, Vec<(Option<Moment>, Option<Moment>)>, Vec<Moment>);

impl Stop {
    fn times(self) -> PyResult<(String, StopTimes<When>)> {
        let Self(what, windows, service) = self;
        let edge = |moment: Option<Moment>| moment.map(|moment| moment.when(&what)).transpose();
        let windows = windows.into_iter().map(|(open, close)| Ok([edge(open)?, edge(close)?]));
        let times = StopTimes { windows: windows.collect::<PyResult<_>>()?, service: each(service, &what)? };
        Ok((what, times))
    }
}

/// A vehicle's start time and its first stop, and its name and windows as those of a stop.
#[derive(FromPyObject)]
pub struct Vehicle(Vec<Moment>, Option<usize>, Stop);

impl Vehicle {
    fn times(self) -> PyResult<VehicleTimes> {
        let (name, StopTimes { windows, .. }) = self.2.times()?;
        Ok(VehicleTimes { start_time: range(self.0, &name)?, start: self.1, hours: windows, name })
    }
}

fn range(moments: Vec<Moment>, what: &str) -> PyResult<Option<(When, Option<When>)>> {
    let ends = each(moments, what)?;
    Ok(ends.first().map(|&earliest| (earliest, ends.get(1).copied())))
}

/// The times of an instance. `start_time` has none, one, or the earliest and the latest.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Given {
    times: Vec<Moment>,
    /// The instance whose clock they are on, if they are changes to one.
    changed: Option<Py<Instance>>,
    has_period: bool,
    start_time: Vec<Moment>,
    start: Option<usize>,
    stops: Vec<Stop>,
    vehicles: Vec<Vehicle>,
}

#[derive(IntoPyObject)]
pub struct Settled {
    date: Option<String>,
    times: Vec<f64>,
    are_days: bool,
    start_time: (f64, f64),
    stops: Vec<SettledStop>,
    /// The start time and the windows of each.
    vehicles: Vec<(Range, Vec<Range>)>,
}

type Range = (f64, f64);

#[derive(IntoPyObject)]
struct SettledStop {
    windows: Vec<(f64, f64)>,
    service: Vec<f64>,
}

/// The times in seconds since time 0. An edge without a limit is infinite.
#[pyfunction]
pub fn settle(given: Given) -> PyResult<Settled> {
    let given = GivenTimes {
        departures: each(given.times, "times")?,
        clock: given.changed.map(|instance| instance.get().0.model().clock.unwrap_or_default()),
        has_period: given.has_period,
        start_time: range(given.start_time, "start_time")?,
        start: given.start,
        stops: given.stops.into_iter().map(Stop::times).collect::<PyResult<_>>()?,
        vehicles: given.vehicles.into_iter().map(Vehicle::times).collect::<PyResult<_>>()?,
    };
    let settled = given.settle().map_err(|error| crate::raised(error.into()))?;
    let window = |[open, close]: [Option<f64>; 2]| (open.unwrap_or(f64::NEG_INFINITY), close.unwrap_or(f64::INFINITY));
    let stop =
        |StopTimes { windows, service }| SettledStop { windows: windows.into_iter().map(window).collect(), service };
    let vehicle = |SettledVehicle { start_time, hours }| (start_time.into(), hours.into_iter().map(window).collect());
    Ok(Settled {
        vehicles: settled.vehicles.into_iter().map(vehicle).collect(),
        date: settled.date.map(|date| date.to_string()),
        times: settled.departures,
        are_days: settled.are_days,
        start_time: settled.start_time.into(),
        stops: settled.stops.into_iter().map(stop).collect(),
    })
}
