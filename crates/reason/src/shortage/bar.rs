//! What keeps a type of vehicle from serving a job, whatever else is on its route.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};
use tdtsp_model::{Instance, Time, loads};
use tdtsp_solver::Settings;

use crate::Rule;
use crate::soonest::{NEVER, Sketch};
use crate::stops::{companions, fixed_end};

/// Why no route of one type of vehicle serves a job or a shipment. Pickles hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Bar {
    /// The vehicle lacks a skill that the stop asks for.
    Skill { stop: usize },
    /// This much of one kind of load would be on board.
    Load { kind: usize, load: i64 },
    /// No open legs lead to the stop and on to the end.
    NoWay,
    /// The stop, which may be the vehicle's end, has closed by the `soonest` arrival.
    Closed { stop: usize, soonest: Time },
    /// The `soonest` finish is past the latest.
    LateFinish { soonest: Time },
    /// The route lasts at `least` this long.
    TooLong { least: Time },
    /// The stop cannot be served before the break that must begin by `close`, and after it there is no time left.
    Break { stop: usize, close: Time },
}

impl Bar {
    pub(super) fn rule(self) -> Option<Rule> {
        Some(match self {
            Self::Skill { stop } => Rule::Skills(stop),
            Self::Load { kind, .. } => Rule::Capacity(kind),
            Self::NoWay => return None,
            Self::Closed { stop, .. } => Rule::Window(stop),
            Self::LateFinish { .. } => Rule::FinishBy,
            Self::TooLong { .. } => Rule::MaxDuration,
            Self::Break { .. } => Rule::Breaks,
        })
    }
}

/// Finds the bars of a fleet.
pub(crate) struct Bars<'a> {
    fleet: &'a Instance,
    types: Vec<Reach<'a>>,
}

/// Where one type of vehicle can get to.
struct Reach<'a> {
    instance: &'a Instance,
    sketch: Sketch<'a>,
    /// The soonest arrival at each stop by any way, unless a limit came first.
    soonest: OnceCell<Option<Vec<Time>>>,
}

impl<'a> Bars<'a> {
    pub(crate) fn of(fleet: &'a Instance, settings: Settings<'a>) -> Self {
        let reach = |vehicle: usize| {
            let instance = &**fleet.of_route(vehicle);
            Reach { instance, sketch: Sketch::new(instance, settings), soonest: OnceCell::new() }
        };
        Self { fleet, types: (0..fleet.rules.fleet.len()).map(reach).collect() }
    }

    /// A bar for each type of vehicle, if each is proved to have one against `stop` or the rest of its shipment.
    pub(crate) fn against(&self, stop: usize) -> Option<Vec<Bar>> {
        let stops = companions(self.fleet, stop);
        // Direct legs are far cheaper to try, and clear nearly every stop.
        let seems_barred = |reach: &Reach<'_>| {
            reach.by_cargo(&stops).is_some() || stops.iter().any(|&stop| reach.by_direct_legs(stop).is_some())
        };
        let bar = |reach: &Reach<'_>| {
            reach.by_cargo(&stops).or_else(|| stops.iter().find_map(|&stop| reach.by_any_way(stop)))
        };
        self.types.iter().all(seems_barred).then(|| self.types.iter().map(bar).collect())?
    }
}

impl Reach<'_> {
    /// Other jobs on the route only add to the load.
    fn by_cargo(&self, stops: &[usize]) -> Option<Bar> {
        let (instance, rules) = (self.instance, &self.instance.rules);
        let overload = |(kind, &capacity): (usize, &i64)| {
            let load = loads(instance, &[&[instance.start], stops].concat(), kind).into_iter().max()?;
            (load > capacity).then_some(Bar::Load { kind, load })
        };
        let skill = stops.iter().find_map(|&stop| rules.missing_skill(stop).map(|_| Bar::Skill { stop }));
        skill.or_else(|| rules.vehicle.capacity.iter().enumerate().find_map(overload))
    }

    /// This is no proof, as a way through other stops may be quicker.
    fn by_direct_legs(&self, stop: usize) -> Option<Bar> {
        let arrival = self.sketch.leg(self.instance.start, stop, self.instance.start_time.0);
        self.by_times(stop, arrival, |end, ready| Some(self.sketch.leg(stop, end, ready)))
    }

    fn by_any_way(&self, stop: usize) -> Option<Bar> {
        let from_start = || self.sketch.arrivals(self.instance.start, self.instance.start_time.0, None).ok();
        let arrival = self.soonest.get_or_init(from_start).as_ref()?[stop];
        self.by_times(stop, arrival, |end, ready| Some(self.sketch.arrivals(stop, ready, Some(end)).ok()?[end]))
    }

    /// `way_back` gives the arrival at the end, when ready at `stop` at a time.
    fn by_times(&self, stop: usize, arrival: Time, way_back: impl Fn(usize, Time) -> Option<Time>) -> Option<Bar> {
        self.without_breaks(stop, arrival, &way_back).or_else(|| {
            // A service that ends after a break's window has closed comes after that break, as nothing interrupts it.
            let ready = self.sketch.ready(stop, arrival);
            self.instance.breaks().iter().filter(|rest| rest.close < ready).find_map(|rest| {
                let rested = rest.open.max(self.instance.start_time.0) + rest.length;
                self.without_breaks(stop, arrival.max(rested), &way_back)
                    .map(|_| Bar::Break { stop, close: rest.close })
            })
        })
    }

    fn without_breaks(
        &self,
        stop: usize,
        arrival: Time,
        way_back: impl Fn(usize, Time) -> Option<Time>,
    ) -> Option<Bar> {
        let (instance, vehicle) = (self.instance, &self.instance.rules.vehicle);
        let closed = |stop, soonest| Some(if soonest == NEVER { Bar::NoWay } else { Bar::Closed { stop, soonest } });
        let mut finish = self.sketch.ready(stop, arrival);
        if finish == NEVER {
            return closed(stop, arrival);
        }
        if let Some(end) = fixed_end(instance) {
            finish = way_back(end, finish)?;
            if finish == NEVER || finish > instance.stops[end].deadline() {
                return closed(end, finish);
            }
        }
        let least = finish - instance.start_time.1;
        let late = vehicle.finish_by.filter(|&latest| finish > latest).map(|_| Bar::LateFinish { soonest: finish });
        late.or(vehicle.max_duration.filter(|&most| least > most).map(|_| Bar::TooLong { least }))
    }
}
