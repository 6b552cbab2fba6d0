//! The plain evaluator of a fleet's plan. Each route is driven as a tour of [its own instance](Instance::of_route).

use crate::{Breakdown, Cost, Instance, Plan, RequestKind, Schedule, Violation, check_order, drive};

/// The stops that one vehicle of a fleet drives to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route {
    /// The index of its type.
    pub vehicle: usize,
    /// The stops from its start to its end.
    pub order: Vec<usize>,
}

/// A route with its times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RouteSchedule {
    /// The index of its type of vehicle.
    pub vehicle: usize,
    /// Its value has the fixed cost, and no penalty.
    pub schedule: Schedule,
}

/// Routes that together keep every rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FleetSchedule {
    /// The value of the objective.
    pub value: Cost,
    /// Each has a job.
    pub routes: Vec<RouteSchedule>,
}

/// A rule that a fleet's plan breaks. A `route` is a position among those that were given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are indices and counts, as their names say")]
pub enum FleetViolation {
    /// A route names a type of vehicle that the fleet lacks.
    UnknownVehicle { route: usize, vehicle: usize },
    /// A type has more routes with a job than vehicles.
    TooManyRoutes { vehicle: usize, routes: usize },
    /// One route breaks a rule on its own.
    InRoute { route: usize, vehicle: usize, violation: Violation },
    /// A request is served by no route although it must be, or by several.
    Between(Violation),
}

impl FleetViolation {
    /// A sentence in the user's names and units.
    pub fn describe(&self, instance: &Instance) -> String {
        match *self {
            Self::UnknownVehicle { vehicle, .. } => {
                format!("there is no vehicle {vehicle}: the indices run from 0 to {}", instance.rules.fleet.len() - 1)
            }
            Self::TooManyRoutes { vehicle, routes } => {
                let (name, count) = (instance.describe_vehicle(vehicle), instance.rules.fleet[vehicle].count);
                format!("{name} has {routes} routes, but its count is {count}")
            }
            Self::InRoute { route, vehicle, violation } => {
                let cause = violation.describe(instance.of_route(vehicle));
                format!("on route {}, of {}: {cause}", route + 1, instance.describe_vehicle(vehicle))
            }
            Self::Between(violation) => violation.describe(instance),
        }
    }
}

impl FleetSchedule {
    /// The routes without their times.
    pub fn orders(&self) -> Vec<Route> {
        self.routes.iter().map(|route| Route { vehicle: route.vehicle, order: route.schedule.order() }).collect()
    }

    /// The jobs that no route visits, in rising order.
    pub fn skipped(&self, instance: &Instance) -> Vec<usize> {
        let mut is_visited = vec![false; instance.stop_count()];
        self.routes.iter().flat_map(|route| &route.schedule.visits).for_each(|visit| is_visited[visit.stop] = true);
        instance.free_stops().filter(|&stop| !is_visited[stop]).collect()
    }

    /// The value, term by term.
    pub fn breakdown(&self, instance: &Instance) -> Breakdown {
        let visits = self.routes.iter().flat_map(|route| &route.schedule.visits);
        let penalties = Breakdown { penalties: Breakdown::penalties(instance, visits), ..Breakdown::default() };
        let of_route = |route: &RouteSchedule| Breakdown::of(instance.of_route(route.vehicle), &route.schedule.visits);
        self.routes.iter().map(of_route).fold(penalties, |sum, terms| sum + terms)
    }
}

/// The schedule of a plan for each route, with its type of vehicle, or the first rule that they break. A route without
/// a job does not drive, and is left out.
pub fn drive_fleet(instance: &Instance, plans: &[(usize, Plan)]) -> Result<FleetSchedule, FleetViolation> {
    let orders: Vec<Route> =
        plans.iter().map(|(vehicle, plan)| Route { vehicle: *vehicle, order: plan.order.clone() }).collect();
    if let Some(&violation) = check_routes(instance, &orders).first() {
        return Err(violation);
    }
    let mut driven = FleetSchedule { value: Cost::ZERO, routes: Vec::new() };
    for (route, &(vehicle, ref plan)) in plans.iter().enumerate() {
        if !instance.rules.fleet[vehicle].jobs_of(&plan.order).is_empty() {
            let in_route = |violation| FleetViolation::InRoute { route, vehicle, violation };
            let schedule = drive(instance.of_route(vehicle), plan).map_err(in_route)?;
            driven.routes.push(RouteSchedule { vehicle, schedule });
        }
    }
    Ok(FleetSchedule { value: driven.breakdown(instance).total(), ..driven })
}

/// The rules that `routes` break whatever their times are: the first of each route, and all those between them.
pub fn check_routes(instance: &Instance, routes: &[Route]) -> Vec<FleetViolation> {
    let (fleet, requests, mut found) = (&instance.rules.fleet, instance.requests(), Vec::new());
    let mut used = vec![0; fleet.len()];
    // For each request, the first route that serves it, and at which stop.
    let mut served: Vec<Option<(usize, usize)>> = vec![None; requests.all().len()];
    let mut visited_on = vec![None; instance.stop_count()];
    for (route, &Route { vehicle, ref order }) in routes.iter().enumerate() {
        let Some(of_type) = fleet.get(vehicle) else {
            found.push(FleetViolation::UnknownVehicle { route, vehicle });
            continue;
        };
        let own = check_order(instance.of_route(vehicle), order).err();
        found.extend(own.map(|violation| FleetViolation::InRoute { route, vehicle, violation }));
        used[vehicle] += usize::from(!of_type.jobs_of(order).is_empty());
        for &stop in order.iter().filter(|&&stop| stop < instance.stop_count()) {
            let Some(request) = requests.index_of(stop) else { continue };
            let (first_route, other) = *served[request].get_or_insert((route, stop));
            if *visited_on[stop].get_or_insert(route) != route {
                found.push(FleetViolation::Between(Violation::Repeated { stop }));
            } else if first_route != route && matches!(requests.all()[request].kind, RequestKind::Group(_)) {
                found.push(FleetViolation::Between(Violation::SecondOfGroup { stop, other }));
            }
        }
    }
    let excess = used.into_iter().enumerate().filter(|&(vehicle, routes)| routes > fleet[vehicle].count);
    found.extend(excess.map(|(vehicle, routes)| FleetViolation::TooManyRoutes { vehicle, routes }));
    for (request, served) in requests.all().iter().zip(served) {
        match request.kind {
            _ if served.is_some() || request.penalty.is_some() => {}
            RequestKind::Group(group) => found.push(FleetViolation::Between(Violation::MissingGroup { group })),
            _ => found.extend(request.stops.iter().map(|&stop| FleetViolation::Between(Violation::Missing { stop }))),
        }
    }
    found
}
