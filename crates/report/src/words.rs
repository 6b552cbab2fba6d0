//! What the parts of a tour are called: on the road, or on a machine.

use tdtsp_model::Instance;
use tdtsp_roads::Mode;

/// The words that differ between them.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "each field is named for its word on the road")]
pub struct Words {
    pub stop: &'static str,
    pub stops: &'static str,
    pub tour: &'static str,
    pub leg: &'static str,
    /// A leg's time, as a heading.
    pub drive: &'static str,
    /// The time spent on legs. Only a map or a server says that it is spent driving.
    pub driving: &'static str,
    /// The same as a part of the value.
    pub travel: &'static str,
    pub arrive: &'static str,
    pub service: &'static str,
    pub leave: &'static str,
    /// What the timeline shows.
    pub timeline: &'static str,
}

const ROAD: Words = Words {
    stop: "stop",
    stops: "stops",
    tour: "tour",
    leg: "leg",
    drive: "drive",
    driving: "travel",
    travel: "travel",
    arrive: "arrive",
    service: "service",
    leave: "leave",
    timeline: "The way to each stop, and the time spent there.",
};

const CAR: Words = Words { driving: "driving", ..ROAD };
const BICYCLE: Words = Words { drive: "ride", driving: "cycling", ..ROAD };
const FOOT: Words = Words { drive: "walk", driving: "walking", ..ROAD };

const MACHINE: Words = Words {
    stop: "job",
    stops: "jobs",
    tour: "sequence",
    leg: "changeover",
    drive: "changeover",
    driving: "changeovers",
    travel: "changeover",
    arrive: "ready",
    service: "run",
    leave: "done",
    timeline: "The changeover to each job, and its run.",
};

impl Words {
    /// Those of an instance with these notes.
    pub fn of(notes: &tdtsp_formats::Notes) -> &'static Self {
        match notes.routing.as_ref().map(|routing| routing.mode) {
            _ if notes.changeovers => &MACHINE,
            Some(Mode::Car) => &CAR,
            Some(Mode::Bicycle) => &BICYCLE,
            Some(Mode::Foot) => &FOOT,
            _ => &ROAD,
        }
    }

    /// The same for an answer to `instance` as a whole, which for a fleet is a plan.
    pub fn of_whole(instance: &Instance, notes: &tdtsp_formats::Notes) -> Self {
        let words = *Self::of(notes);
        if instance.is_fleet() { Self { tour: "plan", ..words } } else { words }
    }
}
