//! The vehicles of a fleet, for a [`Builder`](crate::Builder).

use tdtsp_formats::draft;

use crate::error::{each, within};
use crate::rules::{Break, finite};
use crate::{End, Result};

/// One or more equal vehicles of a fleet. What it is not given, it takes from the [`Builder`](crate::Builder).
///
/// ```
/// use tdtsp::{Builder, Legs, Stop, Vehicle};
///
/// let minutes = [[0.0, 30.0, 40.0], [30.0, 0.0, 20.0], [40.0, 20.0, 0.0]];
/// let instance = Builder::new(Legs::matrix(minutes))
///     .stops([Stop::named("Yard"), Stop::named("Mill").delivery([6]), Stop::named("Farm").delivery([5])])
///     .max_duration(480.0)
///     .vehicles([Vehicle::named("Van").count(2).capacity([6]), Vehicle::named("Lorry").fixed_cost(90.0)])
///     .build()?;
/// assert_eq!(instance.vehicles().collect::<Vec<_>>(), [(Some("Van"), 2), (Some("Lorry"), 1)]);
/// # Ok::<(), tdtsp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Vehicle(pub(crate) Result<draft::Vehicle>);

impl Default for Vehicle {
    fn default() -> Self {
        Self(Ok(draft::Vehicle::default()))
    }
}

impl Vehicle {
    /// One vehicle without a name.
    pub fn new() -> Self {
        Self::default()
    }

    /// One vehicle with a name.
    pub fn named(name: impl Into<String>) -> Self {
        Self::new().set("name", Ok(name.into()), |vehicle| &mut vehicle.name)
    }

    fn set<T>(self, key: &str, value: Result<T>, field: fn(&mut draft::Vehicle) -> &mut Option<T>) -> Self {
        Self(self.0.and_then(|mut vehicle| {
            *field(&mut vehicle) = Some(within(key, value)?);
            Ok(vehicle)
        }))
    }

    /// How many there are.
    pub fn count(self, count: usize) -> Self {
        self.set("count", Ok(count), |vehicle| &mut vehicle.count)
    }

    /// What each adds to the value if it drives.
    pub fn fixed_cost(self, cost: f64) -> Self {
        self.set("fixed_cost", finite(cost), |vehicle| &mut vehicle.fixed_cost)
    }

    /// Its first stop.
    pub fn start(self, stop: usize) -> Self {
        self.set("start", Ok(stop), |vehicle| &mut vehicle.start)
    }

    /// Where it ends. If the builder has no end either, it returns to its own start.
    pub fn end(self, end: End) -> Self {
        self.set("end", Ok(end), |vehicle| &mut vehicle.end)
    }

    /// When it starts.
    pub fn start_time(self, time: f64) -> Self {
        self.start_time_range(time, time)
    }

    /// The times among which the solver chooses its start.
    pub fn start_time_range(self, earliest: f64, latest: f64) -> Self {
        let range = finite(earliest).and_then(|earliest| Ok([Some(earliest), Some(finite(latest)?)]));
        self.set("start_time", range, |vehicle| &mut vehicle.start_time)
    }

    /// The most that may be on board, as a number for each kind of load.
    pub fn capacity(self, amount: impl IntoIterator<Item = i64>) -> Self {
        self.set("capacity", Ok(Vec::from_iter(amount)), |vehicle| &mut vehicle.capacity)
    }

    /// The longest time from its start to its finish.
    pub fn max_duration(self, length: f64) -> Self {
        self.set("max_duration", finite(length), |vehicle| &mut vehicle.max_duration)
    }

    /// When its route must be over.
    pub fn finish_by(self, time: f64) -> Self {
        self.set("finish_by", finite(time), |vehicle| &mut vehicle.finish_by)
    }

    /// What it can do.
    pub fn skills(self, skills: impl IntoIterator<Item: Into<String>>) -> Self {
        self.set("skills", Ok(skills.into_iter().map(Into::into).collect()), |vehicle| &mut vehicle.skills)
    }

    /// Its driver's breaks, in order.
    pub fn breaks(self, breaks: impl IntoIterator<Item = Break>) -> Self {
        self.set("breaks", each("break", breaks, Break::draft), |vehicle| &mut vehicle.breaks)
    }
}
