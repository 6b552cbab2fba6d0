//! The readers of a fleet's routes: a JSON result, a table, a VRPLIB solution, TSPLIB tours, or typed lists.
//!
//! A route whose vehicle is not named is of the vehicle at its own place in the fleet. One that leaves its start or its
//! end unsaid gets them added.

mod json;
mod lines;
mod table;

use tdtsp_model::Instance;
use tdtsp_model::limits::MAX_STOPS;

use super::Labels;
use super::stops::Stops;
use crate::sheet::{Sheet, is_workbook, sheets};
use crate::{Budget, Error, Result, decode};

/// The most routes that are read, and the most stops in all of them.
const MAX_ROUTES: usize = MAX_STOPS / 2;
const MAX_VISITS: usize = 5 * MAX_STOPS;

/// The stops that a file gives to one vehicle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GivenRoute {
    /// The index of its type, which exists.
    pub vehicle: usize,
    /// Which of that type it is, if the file says.
    pub unit: Option<usize>,
    /// The stops from the start to the end, each of which exists.
    pub order: Vec<usize>,
}

/// The routes in a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GivenRoutes {
    /// In the order of the file.
    pub routes: Vec<GivenRoute>,
    /// Where the file could have been meant otherwise.
    pub warnings: Vec<String>,
}

/// A type of vehicle, and which of that type if that is known.
type Vehicle = (usize, Option<usize>);

struct Reading<'a> {
    instance: &'a Instance,
    stops: Stops<'a>,
    labels: Labels,
    budget: &'a Budget,
    found: GivenRoutes,
    visits: usize,
}

/// Reads the routes of a fleet. The format is recognised by the content.
pub fn read_routes(bytes: Vec<u8>, instance: &Instance, budget: &Budget) -> Result<GivenRoutes> {
    if !instance.is_fleet() {
        return Err(Error::new("this instance has no fleet; give one order of its stops, and not routes"));
    }
    let (stops, labels) = (Stops::of(instance), Labels::of(instance));
    let mut reading = Reading { instance, stops, labels, budget, found: GivenRoutes::default(), visits: 0 };
    if is_workbook(&bytes) {
        reading.tables(&sheets(&bytes, None, None, budget)?)?;
        return Ok(reading.found);
    }
    let sheet = Sheet::from_text(decode(bytes)?, None, budget);
    match sheet.text() {
        text if text.trim().is_empty() => return Err(Error::new("there are no routes; list them, as in 1,2; 3,4")),
        text if text.trim_start().starts_with(['{', '[']) => reading.json(text)?,
        _ if table::is_table(&sheet) => reading.tables(std::slice::from_ref(&sheet))?,
        text => reading.lines(text)?,
    }
    Ok(reading.found)
}

impl Reading<'_> {
    /// The vehicle of a route that names none.
    fn next_vehicle(&self) -> Vehicle {
        self.labels.at(self.found.routes.len())
    }

    fn count_visits(&mut self, more: usize) -> Result<()> {
        self.visits += more;
        if self.visits > MAX_VISITS {
            return Err(Error::new(format!("the routes have more than {MAX_VISITS} stops; name each stop once")));
        }
        self.budget.check()
    }

    fn add(&mut self, (vehicle, unit): Vehicle, mut order: Vec<usize>) -> Result<()> {
        self.count_visits(order.len())?;
        if self.found.routes.len() == MAX_ROUTES {
            return Err(Error::new(format!("there are more than {MAX_ROUTES} routes; leave out those without a stop")));
        }
        let (of_type, is_job) = (&self.instance.rules.fleet[vehicle], |&stop: &usize| !self.instance.is_terminal(stop));
        if order.first().is_none_or(is_job) {
            order.insert(0, of_type.start);
        }
        if order.len() == 1 || order.last().is_some_and(is_job) {
            order.extend(of_type.last_stop());
        }
        self.found.routes.push(GivenRoute { vehicle, unit, order });
        Ok(())
    }
}
