//! An entry of a schedule as JSON.

use serde::{Serialize, Serializer};
use tdtsp_report::json::Exact;

use crate::{Number, Schedule, Visit};

#[derive(Serialize)]
pub(super) struct Line {
    stop: usize,
    number: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    arrival: Exact,
    begin: Exact,
    departure: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    cost: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    via: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    via_names: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    breaks: Vec<Rest>,
    #[serde(skip_serializing_if = "Option::is_none")]
    begin_cost: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lateness: Option<Exact>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    load: Vec<i64>,
    slack: Option<Exact>,
    #[serde(flatten)]
    clock: Option<ClockTimes>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_object")]
    notes: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    navigation: Option<String>,
}

fn as_object<S: Serializer>(notes: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(notes.iter().map(|(heading, text)| (heading, text)))
}

#[derive(Serialize)]
struct Rest {
    #[serde(rename = "break")]
    index: usize,
    begin: Exact,
}

#[derive(Serialize)]
struct ClockTimes {
    arrival_clock: String,
    begin_clock: String,
    departure_clock: String,
}

impl Line {
    pub(super) fn all(schedule: &Schedule) -> Vec<Self> {
        schedule
            .visits()
            .into_iter()
            .enumerate()
            .map(|(position, visit)| Self::new(schedule, position, visit))
            .collect()
    }

    fn new(schedule: &Schedule, position: usize, visit: Visit) -> Self {
        let (instance, passed) = (&schedule.instance, schedule.itinerary.places_passed(position));
        let taken = schedule.itinerary.breaks_at(position);
        let clock = || {
            Some(ClockTimes {
                arrival_clock: instance.clock_time(visit.arrival)?,
                begin_clock: instance.clock_time(visit.begin)?,
                departure_clock: instance.clock_time(visit.departure)?,
            })
        };
        Self {
            stop: visit.stop,
            number: schedule.itinerary.number(position),
            name: instance.stop_name(visit.stop).map(String::from),
            arrival: visit.arrival.exact(),
            begin: visit.begin.exact(),
            departure: visit.departure.exact(),
            cost: visit.cost.map(Number::exact),
            distance: visit.distance.map(Number::exact),
            via: (!passed.is_empty()).then(|| schedule.via(position)),
            via_names: passed.iter().filter_map(|(_, name)| name.clone()).collect(),
            breaks: taken
                .map(|taken| Rest { index: taken.index, begin: instance.number(taken.begin).exact() })
                .collect(),
            begin_cost: visit.begin_cost.map(Number::exact),
            lateness: visit.lateness.map(Number::exact),
            load: schedule.load(position).into(),
            slack: visit.slack.map(Number::exact),
            clock: clock(),
            notes: schedule.itinerary.notes_at(position).into(),
            navigation: tdtsp_report::links::navigation(&schedule.itinerary, position),
        }
    }
}
