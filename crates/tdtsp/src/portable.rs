//! Instances and results on their way to another language or process. This serves the Python package's pickles, so what is packed
//! here must unpack in later releases.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use tdtsp_formats::Notes;
use tdtsp_model::{self as model, BreakPlace, Cost, Time, drive, drive_fleet};
use tdtsp_reason::Cause;
use tdtsp_report::{Itinerary, json};

use crate::comparison::{StaticPlan, break_places};
use crate::json::Answer;
use crate::solution::best_value;
use crate::{Comparison, Error, Instance, Method, Number, Progress, Reader, Reason, Result, Schedule, Solution};
use crate::{Plan, Route, Source, Stopped, Violation};

/// The version of what is packed. Raise it with any change that an earlier release would misread, or would pass over
/// to its harm, and keep reading the earlier ones. What has no version is of version 0, which reads as 1 does.
const VERSION: u32 = 1;

/// All that can be read of an object before its version is known.
#[derive(Deserialize)]
struct Versioned {
    #[serde(default)]
    version: u32,
}

/// What `tdtsp/1` does not hold.
#[derive(Serialize, Deserialize)]
struct Preface {
    #[serde(default)]
    version: u32,
    warnings: Vec<String>,
    #[serde(flatten)]
    notes: Notes,
}

/// A solution without its instance. Times and values are in ticks.
#[derive(Serialize, Deserialize)]
struct Packed {
    #[serde(default)]
    version: u32,
    method: String,
    stopped: Stopped,
    plan: Option<Driven>,
    /// For a fleet, the value and the routes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    routes: Option<(Cost, Vec<DrivenRoute>)>,
    lower_bound: Option<Cost>,
    seconds: f64,
    /// The seconds, the value and the bound.
    history: Vec<(f64, Option<Cost>, Option<Cost>)>,
    reason: Option<Cause>,
    comparison: Option<StaticPlan>,
    #[serde(default)]
    mends: Vec<tdtsp_reason::Mend>,
    /// With the value of the tour that they are about, which in a split proof of the first release may not be the best.
    left_out: Option<(Cost, Vec<tdtsp_reason::LeftOut>)>,
    seed: Option<u64>,
    release: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Driven {
    order: Vec<usize>,
    start_time: Time,
    departures: Vec<Time>,
    /// The position of each break, and whether it is taken on arriving.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    breaks: Vec<(usize, bool)>,
    value: Cost,
    /// The tour on the roads, as an instance is packed without its map.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    drawing: Option<tdtsp_roads::Drawing>,
}

/// The vehicle, the unit and the tour.
type DrivenRoute = (usize, usize, Driven);

impl Driven {
    fn new(schedule: &Schedule) -> Self {
        let (driven, drawing) = (schedule.itinerary.driven(), schedule.itinerary.drawing().cloned());
        let model::Plan { order, start_time, departures, .. } = driven.plan();
        Self { order, start_time, departures, breaks: break_places(driven), value: driven.value, drawing }
    }

    fn plan(&self) -> model::Plan {
        let breaks = self.breaks.iter().map(|&(position, on_arriving)| BreakPlace { position, on_arriving }).collect();
        model::Plan {
            order: self.order.clone(),
            start_time: self.start_time,
            departures: self.departures.clone(),
            breaks,
        }
    }

    fn redrive(self, instance: &Instance) -> Result<Schedule> {
        let best = drive(instance.model(), &self.plan()).ok();
        let best = best.filter(|best| best.value == self.value && !instance.model().is_fleet());
        let schedule = Schedule::new(instance, best.ok_or_else(|| damaged("the tour is not this instance's"))?);
        Ok(Schedule {
            itinerary: self.drawing.into_iter().fold(schedule.itinerary, Itinerary::with_drawing),
            ..schedule
        })
    }
}

fn redrive_routes(instance: &Instance, (value, routes): (Cost, Vec<DrivenRoute>)) -> Result<Plan> {
    let fleet = instance.model();
    let plans: Vec<_> = routes.iter().map(|(vehicle, _, tour)| (*vehicle, tour.plan())).collect();
    let best = fleet.is_fleet().then(|| drive_fleet(fleet, &plans).ok()).flatten();
    let best = best.filter(|best| best.value == value && best.routes.len() == routes.len());
    let best = best.filter(|_| routes.iter().all(|&(vehicle, unit, _)| unit < fleet.rules.fleet[vehicle].count));
    let best = best.ok_or_else(|| damaged("the routes are not this instance's"))?;
    Ok(Plan::drawn(instance, best, routes.into_iter().map(|(_, unit, tour)| (unit, tour.drawing))))
}

impl Instance {
    /// A line of notes, and then `tdtsp/1`.
    #[doc(hidden)]
    pub fn pack(&self) -> Vec<u8> {
        let preface =
            Preface { version: VERSION, warnings: self.warnings().to_vec(), notes: Notes::clone(&self.notes) };
        let mut bytes = (json::text(&preface) + "\n").into_bytes();
        self.write(&mut bytes).expect("memory can be written to");
        bytes
    }

    /// Undoes [`pack`](Self::pack).
    #[doc(hidden)]
    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        let (preface, text) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
        let Preface { warnings, notes, .. } = decode(preface)?;
        let mut instance = Reader::new().read(Source::bytes(text))?.with_notes(notes);
        instance.warnings = warnings.into();
        Ok(instance)
    }
}

impl Solution {
    /// What [`to_json`](Self::to_json) writes.
    #[doc(hidden)]
    pub fn to_value(&self) -> Value {
        value(Answer::of_solution(self))
    }

    /// Fails if what [`pack`](Self::pack) gave elsewhere is of a version that cannot be read here.
    fn check_version(version: u32) -> Result<()> {
        if version > VERSION {
            return Err(Error::input(format!(
                "this was saved or sent by a later release of tdtsp, in version {version} of its form, and release {} \
                 reads up to version {VERSION}; upgrade tdtsp here, and use one release on all workers",
                env!("CARGO_PKG_VERSION")
            )));
        }
        Ok(())
    }

    /// All but the instance and the figures of the thesis's method, as JSON.
    #[doc(hidden)]
    pub fn pack(&self) -> String {
        let ticks = |number: Option<Number>| number.map(|number| self.instance.value_ticks(number));
        let bound_ticks = |value: Option<Number>, bound: Option<Number>| match bound == value {
            true => ticks(bound),
            false => bound.map(|bound| self.instance.model().prices().in_ticks(bound.0, true)),
        };
        let step = |step: &Progress| {
            (step.elapsed.as_secs_f64(), ticks(step.value), bound_ticks(step.value, step.lower_bound))
        };
        let route = |route: &Route| (route.vehicle(), route.unit(), Driven::new(route.schedule()));
        let value = best_value(self.schedule(), self.plan());
        json::text(&Packed {
            version: VERSION,
            method: self.method.name().into(),
            stopped: self.stopped,
            plan: self.schedule().map(Driven::new),
            routes: self.plan().map(|plan| (plan.model().value, plan.routes().iter().map(route).collect())),
            lower_bound: bound_ticks(self.last.value, self.lower_bound()),
            seconds: self.elapsed().as_secs_f64(),
            history: self.history.iter().map(step).collect(),
            reason: self.reason().map(|reason| reason.cause.clone()),
            comparison: self.comparison().map(|comparison| comparison.found.clone()),
            mends: self.reason().iter().flat_map(|reason| reason.mends()).map(|mend| mend.found.clone()).collect(),
            left_out: value.map(|value| (value, self.left_out.iter().map(|stop| stop.found.clone()).collect())),
            seed: self.seed,
            release: self.version.clone(),
        })
    }

    /// Undoes [`pack`](Self::pack), and drives the tour anew.
    #[doc(hidden)]
    pub fn unpack(instance: &Instance, text: &str) -> Result<Self> {
        let packed: Packed = decode(text.as_bytes())?;
        let schedule = packed.plan.map(|tour| tour.redrive(instance)).transpose()?;
        let plan = packed.routes.map(|routes| redrive_routes(instance, routes)).transpose()?;
        let best = best_value(schedule.as_ref(), plan.as_ref());
        let step = |(seconds, value, bound): (f64, Option<Cost>, Option<Cost>)| Progress {
            elapsed: Duration::try_from_secs_f64(seconds).unwrap_or_default(),
            value: value.map(|ticks| instance.value(ticks)),
            lower_bound: bound.map(|ticks| instance.bound(ticks, value)),
        };
        let left_out = packed.left_out.filter(|(value, _)| best == Some(*value));
        let compare = |found| Comparison::of(instance, found).against(schedule.as_ref(), plan.as_ref());
        let method = Method::ALL.iter().find(|method| method.name() == packed.method);
        Ok(Self {
            instance: instance.clone(),
            method: *method.ok_or_else(|| damaged("the method is unknown"))?,
            stopped: packed.stopped,
            lagrangian: None,
            stats: crate::Stats::default(),
            last: step((packed.seconds, best, packed.lower_bound)),
            history: packed.history.into_iter().map(step).collect(),
            reason: packed.reason.map(|cause| Reason::new(instance, cause, packed.mends)),
            left_out: crate::LeftOut::all(instance, left_out.map(|(_, stops)| stops).unwrap_or_default()),
            seed: packed.seed,
            version: packed.release,
            checkpoint_error: None,
            comparison: packed.comparison.map(compare),
            schedule,
            plan,
        })
    }
}

impl Schedule {
    /// What [`to_json`](Self::to_json) writes.
    #[doc(hidden)]
    pub fn to_value(&self) -> Value {
        value(Answer::of_schedule(self))
    }
}

impl Plan {
    /// What [`to_json`](Self::to_json) writes.
    #[doc(hidden)]
    pub fn to_value(&self) -> Value {
        value(Answer::of_plan(self))
    }
}

impl Violation {
    /// What [`to_json`](Self::to_json) writes.
    #[doc(hidden)]
    pub fn to_value(&self) -> Value {
        value(Answer::of_violation(self))
    }
}

fn value(answer: Answer) -> Value {
    serde_json::to_value(answer).expect("numbers, strings and lists are always valid JSON")
}

/// The version comes first, as a later one may have any other fields.
fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let Versioned { version } = serde_json::from_slice(bytes).map_err(damaged)?;
    Solution::check_version(version)?;
    serde_json::from_slice(bytes).map_err(damaged)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the saved object is damaged: {cause}; save it again"))
}
