//! Instances from a program's own numbers.

use tdtsp_formats::Budget;
use tdtsp_formats::draft::Draft;
use tdtsp_model::Clock;

use crate::error::{each, within};
use crate::legs::{cell, table};
use crate::rules::{Break, Group, LatenessAt, Shipment, Weights, finite};
use crate::{DistanceUnit, End, Error, Instance, Legs, Objective, Result, Stop, Vehicle, Waiting};

/// Builds an [`Instance`]. Each method sets the key of `tdtsp/1` that has its name, and the defaults are the same.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder(pub(crate) Result<Draft>);

impl Builder {
    /// The quickest round trip from stop 0 on these travel times.
    pub fn new(travel_time: Legs) -> Self {
        Self(within("travel_time", travel_time.0).map(Draft::new))
    }

    fn set<T>(self, key: &str, value: Result<T>, change: impl FnOnce(&mut Draft, T)) -> Self {
        Self(self.0.and_then(|mut draft| {
            change(&mut draft, within(key, value)?);
            Ok(draft)
        }))
    }

    /// A label.
    pub fn name(self, name: impl Into<String>) -> Self {
        self.set("name", Ok(name.into()), |draft, name| draft.name = Some(name))
    }

    /// What each leg costs. The objective then defaults to [`Objective::Cost`].
    pub fn cost(self, cost: Legs) -> Self {
        self.set("cost", cost.0, |draft, cost| draft.cost = Some(cost))
    }

    /// How long each leg is: a row per stop of departure. Infinity may stand for a leg that is never open.
    pub fn distance(self, rows: impl IntoIterator<Item: AsRef<[f64]>>) -> Self {
        self.set("distance", table(rows), |draft, distance| draft.distance = Some(distance))
    }

    /// The unit of the distances, for display.
    pub fn distance_unit(self, unit: DistanceUnit) -> Self {
        self.set("distance_unit", Ok(unit), |draft, unit| draft.distance_unit = Some(unit))
    }

    /// What to minimise.
    pub fn objective(self, objective: Objective) -> Self {
        self.set("objective", Ok(objective), |draft, objective| {
            (draft.objective, draft.rules.weights) = (Some(objective), None)
        })
    }

    /// Minimises a weighted sum of measures, in place of the [`objective`](Self::objective).
    pub fn weights(self, weights: Weights) -> Self {
        self.set("objective", weights.draft(), |draft, weights| draft.rules.weights = Some(weights))
    }

    /// The stops, one per row of the travel times.
    pub fn stops(self, stops: impl IntoIterator<Item = Stop>) -> Self {
        self.set("stops", each("stop", stops, Stop::draft), |draft, stops| draft.stops = Some(stops))
    }

    /// The first stop.
    pub fn start(self, stop: usize) -> Self {
        self.set("start", Ok(stop), |draft, stop| (draft.start, draft.starts_anywhere) = (stop, false))
    }

    /// Lets any stop be the first, with its window and its service. The tour then needs an [`end`](Self::end).
    pub fn start_anywhere(self) -> Self {
        self.set("start", Ok(()), |draft, ()| (draft.start, draft.starts_anywhere) = (0, true))
    }

    /// Where the tour ends.
    pub fn end(self, end: End) -> Self {
        self.set("end", Ok(end), |draft, end| draft.end = Some(end))
    }

    /// When the tour starts.
    pub fn start_time(self, time: f64) -> Self {
        self.start_time_range(time, time)
    }

    /// The times among which the solver chooses the start.
    pub fn start_time_range(self, earliest: f64, latest: f64) -> Self {
        let range = cell(earliest).and_then(|earliest| Ok([earliest, cell(latest)?]));
        self.set("start_time", range, |draft, range| draft.start_time = Some(range))
    }

    /// When the tour may wait.
    pub fn waiting(self, waiting: Waiting) -> Self {
        self.set("waiting", Ok(waiting), |draft, waiting| draft.waiting = waiting)
    }

    /// The decimal places to work to.
    pub fn decimals(self, decimals: u32) -> Self {
        self.set("decimals", Ok(decimals), |draft, decimals| draft.decimals = Some(decimals))
    }

    /// The decimal places of costs, begin costs and penalties, if not those of times.
    pub fn cost_decimals(self, decimals: u32) -> Self {
        self.set("cost_decimals", Ok(decimals), |draft, decimals| draft.cost_decimals = Some(decimals))
    }

    /// Which moment of a visit is compared with its [due time](Stop::due).
    pub fn lateness_at(self, moment: LatenessAt) -> Self {
        self.set("lateness_at", Ok(moment), |draft, moment| draft.rules.lateness_at = moment)
    }

    /// The groups of jobs, of each of which the tour visits one.
    pub fn groups(self, groups: impl IntoIterator<Item = Group>) -> Self {
        self.set("groups", each("group", groups, Group::draft), |draft, groups| draft.rules.groups = groups)
    }

    /// The loads that go from one job to another.
    pub fn shipments(self, shipments: impl IntoIterator<Item = Shipment>) -> Self {
        self.set("shipments", each("shipment", shipments, Shipment::draft), |draft, all| draft.rules.shipments = all)
    }

    /// The most that may be on board, as a number for each kind of load.
    pub fn capacity(self, amount: impl IntoIterator<Item = i64>) -> Self {
        self.set("capacity", Ok(amount), |draft, amount| draft.rules.capacity = Vec::from_iter(amount))
    }

    /// The longest time from the start to the finish.
    pub fn max_duration(self, length: f64) -> Self {
        self.set("max_duration", finite(length), |draft, length| draft.rules.max_duration = Some(length))
    }

    /// When the tour must be over.
    pub fn finish_by(self, time: f64) -> Self {
        self.set("finish_by", finite(time), |draft, time| draft.rules.finish_by = Some(time))
    }

    /// What the vehicle can do.
    pub fn skills(self, skills: impl IntoIterator<Item: Into<String>>) -> Self {
        let skills = skills.into_iter().map(Into::into).collect();
        self.set("skills", Ok(skills), |draft, skills| draft.rules.skills = skills)
    }

    /// The breaks, in order.
    pub fn breaks(self, breaks: impl IntoIterator<Item = Break>) -> Self {
        self.set("breaks", each("break", breaks, Break::draft), |draft, breaks| draft.rules.breaks = breaks)
    }

    /// Makes it a fleet's instance. The start, the end, the start time, the capacity, the shift, the skills and the breaks
    /// of the builder hold for each vehicle that lacks its own.
    pub fn vehicles(self, vehicles: impl IntoIterator<Item = Vehicle>) -> Self {
        let all = each("vehicle", vehicles, |vehicle| vehicle.0).and_then(|all| match all.is_empty() {
            true => Err(Error::input("the list has no vehicle; add one")),
            false => Ok(all),
        });
        self.set("vehicles", all, |draft, all| draft.rules.vehicles = all)
    }

    /// Whether times are seconds since midnight, to be shown as clock times.
    pub fn clock(self, has_clock: bool) -> Self {
        self.set("clock", Ok(has_clock), |draft, has_clock| draft.clock = has_clock.then(Clock::default))
    }

    /// Says that times are seconds since the midnight that begins a day such as `2026-03-02`.
    pub fn date(self, date: impl AsRef<str>) -> Self {
        let parsed = date.as_ref().parse().map_err(|_| Error::input("write the date as in 2026-03-02"));
        self.set("clock", parsed, |draft, date| draft.clock = Some(Clock { date: Some(date) }))
    }

    /// Checks everything, and rounds it to ticks.
    pub fn build(self) -> Result<Instance> {
        Ok(Instance::new(self.0?.build(&Budget::default())?, Vec::new()))
    }
}
