//! The routes that a caller gives, and which of several equal vehicles drives which.

use std::cmp::Reverse;
use std::collections::HashSet;

use tdtsp_formats::{Budget, GivenRoute, GivenRoutes};
use tdtsp_model::{self as model, FleetSchedule};

use crate::{Instance, Result, Source, machine};

/// The stops that one vehicle of a fleet is given, to be evaluated or to begin a search with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The index of its entry in the list of vehicles.
    pub vehicle: usize,
    /// Which of that entry's equal vehicles it is, from 0. Without one that is free, it is the first that is.
    pub unit: Option<usize>,
    /// The stops from the vehicle's start to its end. A round trip names the start twice.
    pub tour: Vec<usize>,
}

impl Assignment {
    /// A tour for any vehicle of the entry with this index.
    pub fn new(vehicle: usize, tour: impl Into<Vec<usize>>) -> Self {
        Self { vehicle, unit: None, tour: tour.into() }
    }

    /// Says which of the entry's equal vehicles it is for, from 0.
    #[must_use]
    pub fn unit(self, unit: usize) -> Self {
        Self { unit: Some(unit), ..self }
    }

    pub(crate) fn routes(all: &[Self]) -> Vec<model::Route> {
        all.iter().map(|given| model::Route { vehicle: given.vehicle, order: given.tour.clone() }).collect()
    }

    /// Whether it is of a vehicle of the fleet, and has a job.
    pub(crate) fn drives(&self, instance: &model::Instance) -> bool {
        instance.rules.fleet.get(self.vehicle).is_some_and(|of_type| !of_type.jobs_of(&self.tour).is_empty())
    }
}

impl Instance {
    /// Reads the routes of a fleet: a JSON result, a table with a row per visit, a VRPLIB solution, TSPLIB tours, or
    /// lists such as `Van 1: Mill, Farm; Van 2: Shop`. Beside them come warnings, where the file could mean otherwise.
    pub fn read_routes(&self, source: Source) -> Result<(Vec<Assignment>, Vec<String>)> {
        self.read_routes_within(source, &Budget { memory: Some(machine::default_memory()), ..Budget::default() })
    }

    pub(crate) fn read_routes_within(&self, source: Source, budget: &Budget) -> Result<(Vec<Assignment>, Vec<String>)> {
        let input = source.into_input();
        let name = input.name().to_owned();
        let read = input.load(budget).and_then(|bytes| tdtsp_formats::read_routes(bytes, self.model(), budget));
        let GivenRoutes { routes, warnings } = read.map_err(|error| error.in_file(&name))?;
        let assignment = |GivenRoute { vehicle, unit, order }| Assignment { vehicle, unit, tour: order };
        let in_file = |warning| tdtsp_formats::Error::new(warning).in_file(&name).to_string();
        Ok((routes.into_iter().map(assignment).collect(), warnings.into_iter().map(in_file).collect()))
    }
}

/// The unit of each that drives. One for which no vehicle is left has none.
pub(crate) fn units(instance: &model::Instance, given: &[Assignment]) -> Vec<Option<usize>> {
    let (mut taken, mut units) = (HashSet::new(), vec![None; given.len()]);
    let driving = || given.iter().enumerate().filter(|(_, route)| route.drives(instance));
    let count = |route: &Assignment| instance.rules.fleet[route.vehicle].count;
    for (index, route) in driving() {
        units[index] = route.unit.filter(|&unit| unit < count(route) && taken.insert((route.vehicle, unit)));
    }
    let mut next = vec![0; instance.rules.fleet.len()];
    for (index, route) in driving() {
        if units[index].is_none() {
            units[index] = (next[route.vehicle]..count(route)).find(|&unit| taken.insert((route.vehicle, unit)));
            next[route.vehicle] = units[index].unwrap_or(count(route));
        }
    }
    units
}

/// The unit of each route of a `plan`, chosen so that many jobs stay with the vehicle that had them `before`.
pub(crate) fn units_like(instance: &model::Instance, plan: &FleetSchedule, before: &[Assignment]) -> Vec<usize> {
    let mut owners = vec![None; instance.stop_count()];
    for (route, unit) in before.iter().zip(units(instance, before)) {
        let jobs = route.tour.iter().filter(|&&stop| stop < instance.stop_count() && !instance.is_terminal(stop));
        jobs.for_each(|&stop| owners[stop] = unit.map(|unit| (route.vehicle, unit)));
    }
    let mut routes: Vec<Assignment> =
        plan.routes.iter().map(|route| Assignment::new(route.vehicle, route.schedule.order())).collect();
    let mut claims = Vec::new();
    for (index, route) in routes.iter().enumerate() {
        let of_its_type = route.tour.iter().filter_map(|&stop| owners[stop]).filter(|owner| owner.0 == route.vehicle);
        let mut owners: Vec<(usize, usize)> = of_its_type.collect();
        owners.sort_unstable();
        claims.extend(owners.chunk_by(PartialEq::eq).map(|jobs| (Reverse(jobs.len()), index, jobs[0])));
    }
    claims.sort_unstable();
    let mut taken = HashSet::new();
    for (_, index, owner) in claims {
        if routes[index].unit.is_none() && taken.insert(owner) {
            routes[index].unit = Some(owner.1);
        }
    }
    units(instance, &routes).into_iter().map(|unit| unit.expect("a plan has a vehicle for each route")).collect()
}
