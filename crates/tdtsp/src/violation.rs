//! The rules that an order, or the routes of a fleet, break.

use std::fmt;
use std::sync::Arc;

use tdtsp_formats::Labels;
use tdtsp_model::{self as model, Excess, FleetViolation};
use tdtsp_report::show;
use tdtsp_solver::Settings;

use crate::assignment::units;
use crate::{Assignment, Instance, Number};

/// The first rule that an order, or the routes of a fleet, break. It prints as a sentence in the instance's names.
#[derive(Clone, Debug)]
pub struct Violation {
    pub(crate) instance: Instance,
    fault: Fault,
    all: Arc<[Fault]>,
}

#[derive(Clone, Debug)]
enum Fault {
    /// Of a tour, or of a fleet's routes together.
    Whole(model::Violation),
    /// Of the route of one vehicle.
    Route { vehicle: usize, label: Arc<str>, violation: model::Violation },
    /// The route of one vehicle has one end of a shipment, and that of the `other` has its end `stop`.
    Split { vehicle: usize, label: Arc<str>, other: Arc<str>, stop: usize, visited: usize },
    /// There are no vehicles for what was given.
    Vehicles { vehicle: Option<usize>, message: Arc<str> },
}

impl Violation {
    pub(crate) fn new(instance: &Instance, model: model::Violation) -> Self {
        Self::only(instance, Fault::Whole(model))
    }

    fn only(instance: &Instance, fault: Fault) -> Self {
        Self { instance: instance.clone(), all: [fault.clone()].into(), fault }
    }

    /// The first of `all` that a plan breaks, if there are any.
    pub(crate) fn first(instance: &Instance, all: Vec<model::Violation>) -> Option<Self> {
        Self::first_fault(instance, all.into_iter().map(Fault::Whole).collect())
    }

    fn first_fault(instance: &Instance, all: Arc<[Fault]>) -> Option<Self> {
        Some(Self { instance: instance.clone(), fault: all.first()?.clone(), all })
    }

    /// One order was given for a fleet, or routes for an instance that has none.
    pub(crate) fn of_kind(instance: &Instance) -> Self {
        let message = match instance.model().is_fleet() {
            true => "this instance has a fleet; give a route for each vehicle that drives, and not one order",
            false => "this instance has no fleet; give one order of its stops, and not routes",
        };
        Self::only(instance, Fault::Vehicles { vehicle: None, message: message.into() })
    }

    /// What is wrong with the `given` routes, in which the solving methods have `found` a fault.
    pub(crate) fn of_routes(
        instance: &Instance,
        given: &[Assignment],
        found: FleetViolation,
        settings: Settings<'_>,
    ) -> Self {
        let all = tdtsp_reason::broken_by_routes(instance.model(), &Assignment::routes(given), settings);
        Self::first_of_routes(instance, given, if all.is_empty() { vec![found] } else { all })
    }

    /// The first of `all` that the `given` routes break, of which there must be one.
    pub(crate) fn first_of_routes(instance: &Instance, given: &[Assignment], all: Vec<FleetViolation>) -> Self {
        let fleet = instance.model();
        let (labels, units) = (Labels::of(fleet), units(fleet, given));
        let label = |route: usize| -> Arc<str> {
            let vehicle = given[route].vehicle;
            units[route].map_or_else(|| labels.of_type(vehicle), |unit| labels.label(vehicle, unit)).into()
        };
        let route_with = |stop: usize| given.iter().position(|it| it.drives(fleet) && it.tour.contains(&stop));
        let fault = |broken: FleetViolation| match broken {
            FleetViolation::Between(violation) => Fault::Whole(violation),
            FleetViolation::InRoute { route, vehicle, violation } => {
                if let model::Violation::HalfShipment { stop, visited } = violation
                    && let Some(other) = route_with(stop)
                {
                    return Fault::Split { vehicle, label: label(route), other: label(other), stop, visited };
                }
                Fault::Route { vehicle, label: label(route), violation }
            }
            FleetViolation::UnknownVehicle { .. } => {
                Fault::Vehicles { vehicle: None, message: broken.describe(fleet).into() }
            }
            FleetViolation::TooManyRoutes { vehicle, routes } => {
                let label = show::line(&labels.of_type(vehicle));
                let message = format!("there are {routes} routes for {label}, and a vehicle drives only one");
                Fault::Vehicles { vehicle: Some(vehicle), message: message.into() }
            }
        };
        Self::first_fault(instance, all.into_iter().map(fault).collect()).expect("some rule is broken")
    }

    /// What is wrong with an `order`, as the solving methods take it, in which they have `found` a fault.
    pub(crate) fn of_order(
        instance: &Instance,
        order: &[usize],
        found: model::Violation,
        settings: Settings<'_>,
    ) -> Self {
        let all = tdtsp_reason::broken_rules(instance.engine(), order, settings);
        Self::first(instance, all).unwrap_or_else(|| Self::new(instance, found))
    }

    /// Every rule that the order breaks when it is driven to its end: first those on which stops come, in what order
    /// and with what load, and then those on times. For a fleet they come route by route, and then those between the routes.
    pub fn all(&self) -> Vec<Self> {
        self.all.iter().map(|fault| Self { fault: fault.clone(), ..self.clone() }).collect()
    }

    /// The rule, and the instance that it is a rule of, unless it is the vehicles that are lacking.
    fn broken(&self) -> Option<(model::Violation, &model::Instance)> {
        match self.fault {
            Fault::Whole(violation) => Some((violation, self.instance.model())),
            Fault::Route { vehicle, violation, .. } => Some((violation, self.instance.model().of_route(vehicle))),
            Fault::Split { vehicle, stop, visited, .. } => {
                Some((model::Violation::HalfShipment { stop, visited }, self.instance.model().of_route(vehicle)))
            }
            Fault::Vehicles { .. } => None,
        }
    }

    /// The stop at fault. For a closed leg it is the stop that the leg leads to, and for a lack of vehicles their start.
    pub fn stop(&self) -> usize {
        let fleet = self.instance.model();
        let start = || self.vehicle().map_or(fleet.start, |vehicle| fleet.rules.fleet[vehicle].start);
        self.broken().map_or_else(start, |(violation, instance)| violation.stop(instance))
    }

    /// The index in the list of vehicles, if the fault is that of one entry there.
    pub fn vehicle(&self) -> Option<usize> {
        match self.fault {
            Fault::Whole(_) => None,
            Fault::Route { vehicle, .. } | Fault::Split { vehicle, .. } => Some(vehicle),
            Fault::Vehicles { vehicle, .. } => vehicle,
        }
    }

    /// The [label](crate::Route::label) of the vehicle, if the fault is that of one route.
    pub fn label(&self) -> Option<&str> {
        if let Fault::Route { label, .. } | Fault::Split { label, .. } = &self.fault { Some(label) } else { None }
    }

    /// The name in JSON, such as `window`, `capacity` or `max_duration`.
    pub fn rule(&self) -> &'static str {
        use model::Violation::*;
        let Some((violation, _)) = self.broken() else { return "vehicles" };
        match violation {
            UnknownStop { .. } | WrongStart | WrongEnd { .. } | Repeated { .. } | Terminal { .. } => "tour",
            Missing { .. } | MissingGroup { .. } => "required",
            StartTime { .. } => "start_time",
            Departure { .. } => "waiting",
            Closed { .. } => "closed-leg",
            Late { .. } => "window",
            Order { .. } => "after",
            Skill { .. } => "skills",
            SecondOfGroup { .. } => "groups",
            HalfShipment { .. } => "shipments",
            Overload { .. } => "capacity",
            LateBreak { .. } | MissingBreak { .. } | MisplacedBreak => "breaks",
            TooLong { .. } => "max_duration",
            LateFinish { .. } => "finish_by",
        }
    }

    /// By how much the rule is broken, where that is a length of time or an amount of load.
    pub fn by(&self) -> Option<Number> {
        self.excess().map(|excess| match excess {
            Excess::Time(time) => self.instance.number(time),
            Excess::Load(load) => load.into(),
        })
    }

    pub(crate) fn excess(&self) -> Option<Excess> {
        self.broken().and_then(|(violation, instance)| violation.excess(instance))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fault {
            Fault::Whole(violation) => f.write_str(&violation.describe(self.instance.model())),
            Fault::Route { vehicle, label, violation } => {
                write!(f, "{}: {}", show::line(label), violation.describe(self.instance.model().of_route(*vehicle)))
            }
            Fault::Split { label, other, stop, visited, .. } => {
                let fleet = self.instance.model();
                let has_pickup = fleet.rules.shipments.iter().any(|shipment| shipment.pickup == *visited);
                let [own, others] = if has_pickup { ["pickup", "delivery"] } else { ["delivery", "pickup"] };
                let ([label, other], [visited, stop]) =
                    ([label, other].map(|it| show::line(it)), [visited, stop].map(|&it| fleet.describe(it)));
                write!(
                    f,
                    "{label}: it has the {own} {visited}, but {other} has the {others} {stop}; a shipment stays on one vehicle"
                )
            }
            Fault::Vehicles { message, .. } => f.write_str(message),
        }
    }
}

impl std::error::Error for Violation {}
