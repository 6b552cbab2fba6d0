//! A route of a fleet as JSON.

use serde::Serialize;
use tdtsp_report::json::Exact;

use super::line::Line;
use super::value::rounded;
use crate::{Number, Route};

#[derive(Serialize)]
pub(super) struct Driven {
    vehicle: usize,
    unit: usize,
    label: String,
    value: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<Exact>,
    tour: Vec<usize>,
    start_time: Exact,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_clock: Option<String>,
    schedule: Vec<Line>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<String>,
}

impl Driven {
    pub(super) fn new(route: &Route) -> Self {
        let schedule = route.schedule();
        Self {
            vehicle: route.vehicle(),
            unit: route.unit(),
            label: route.label().into(),
            value: rounded(&schedule.instance, schedule.value()),
            distance: schedule.distance().map(Number::exact),
            tour: schedule.tour(),
            start_time: schedule.start_time().exact(),
            start_clock: schedule.instance.clock_time(schedule.start_time()),
            schedule: Line::all(schedule),
            links: tdtsp_report::links::urls(&schedule.itinerary),
        }
    }
}
