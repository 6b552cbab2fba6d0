//! The routes of a fleet, with their times.

use tdtsp_formats::Labels;
use tdtsp_model::{FleetSchedule, RouteSchedule};
use tdtsp_report::{FleetItinerary, Itinerary, fleet_doubts};
use tdtsp_roads::Drawing;

use crate::assignment::units_like;
use crate::{Assignment, Instance, Number, Schedule};

/// Routes for a fleet that together keep every rule, with their times and their value.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) instance: Instance,
    pub(crate) itinerary: FleetItinerary,
    routes: Vec<Route>,
}

/// What one vehicle of a fleet drives.
#[derive(Clone, Debug)]
pub struct Route {
    vehicle: usize,
    unit: usize,
    schedule: Schedule,
}

impl Plan {
    /// Among equal vehicles, each route goes to the one that had most of its jobs `before`.
    pub(crate) fn new(instance: &Instance, driven: FleetSchedule, before: &[Assignment]) -> Self {
        let units = units_like(instance.model(), &driven, before);
        Self::drawn(instance, driven, units.into_iter().map(|unit| (unit, None)))
    }

    /// With the unit of each route, and the drawing that was made of it earlier.
    pub(crate) fn drawn(
        instance: &Instance,
        driven: FleetSchedule,
        extras: impl Iterator<Item = (usize, Option<Drawing>)>,
    ) -> Self {
        let labels = Labels::of(instance.model());
        let route = |(RouteSchedule { vehicle, schedule }, (unit, drawing)): (_, (_, Option<Drawing>))| {
            let itinerary =
                Itinerary::new(instance.model().of_route(vehicle).clone(), instance.notes.clone(), schedule);
            let itinerary = drawing.into_iter().fold(itinerary, Itinerary::with_drawing);
            let itinerary = itinerary.driven_by(&labels, vehicle, unit);
            Route { vehicle, unit, schedule: Schedule { instance: instance.clone(), itinerary } }
        };
        let mut routes: Vec<Route> = driven.routes.into_iter().zip(extras).map(route).collect();
        routes.sort_by_key(|route| (route.vehicle, route.unit));

        let tours = routes.iter().map(|route| route.schedule.itinerary.clone()).collect();
        let in_ticks = |route: &Route| RouteSchedule {
            vehicle: route.vehicle,
            schedule: route.schedule.itinerary.driven().clone(),
        };
        let driven = FleetSchedule { value: driven.value, routes: routes.iter().map(in_ticks).collect() };
        let itinerary = FleetItinerary::new(instance.model.clone(), instance.notes.clone(), driven, tours);
        Self { instance: instance.clone(), itinerary, routes }
    }

    /// The plan in ticks, for the project's other crates. It makes no promise of stability.
    #[doc(hidden)]
    pub fn model(&self) -> &FleetSchedule {
        self.itinerary.driven()
    }

    /// The value of the objective: that of each route, and the penalties.
    pub fn value(&self) -> Number {
        self.instance.value(self.model().value)
    }

    /// A route for each vehicle that drives, in the order of the fleet.
    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    /// The routes without their times, to change and evaluate, or to begin another search with.
    pub fn assignments(&self) -> Vec<Assignment> {
        self.routes.iter().map(|route| Assignment::new(route.vehicle, route.schedule.tour()).unit(route.unit)).collect()
    }

    /// The jobs that no vehicle visits, in rising order.
    pub fn skipped(&self) -> Vec<usize> {
        self.itinerary.skipped()
    }

    /// The length of all the routes, if the instance has distances.
    pub fn distance(&self) -> Option<Number> {
        self.itinerary.distance().map(Number)
    }

    /// The instance's warnings, and those about these routes.
    pub fn warnings(&self) -> Vec<String> {
        self.instance.warnings().iter().cloned().chain(fleet_doubts(self.itinerary.routes())).collect()
    }
}

impl Route {
    /// The index of its entry in the list of vehicles.
    pub fn vehicle(&self) -> usize {
        self.vehicle
    }

    /// Which of that entry's equal vehicles it is, from 0.
    pub fn unit(&self) -> usize {
        self.unit
    }

    /// What results call the vehicle: its name, with a number if others share that, as in `Van 2`.
    pub fn label(&self) -> &str {
        self.schedule.itinerary.vehicle().unwrap_or_default()
    }

    /// Its tour with its times, which can be saved as this driver's own files. The value has the vehicle's fixed cost,
    /// and no penalty.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }
}
