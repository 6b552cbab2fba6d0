//! The reader of a fleet's saved plan with its times.

use tdtsp_model::{Instance, Time};

use super::{Finder, Mention, SavedPlan, result_in, rules_of, time_in};
use crate::json::Value;
use crate::tour::labels::Labels;
use crate::tour::stops::Stops;
use crate::{Budget, Error, Result};

/// A fleet's JSON result, in the stops and the vehicles that the day has now.
#[derive(Clone, Debug, Default)]
pub struct SavedFleetPlan {
    /// Each vehicle that drives in it, or of which an earlier run was told.
    pub routes: Vec<SavedRoute>,
    /// What is no one vehicle's: the rules, and the jobs that are gone, cancelled or added.
    pub shared: SavedPlan,
}

/// One vehicle of such a plan.
#[derive(Clone, Debug, Default)]
pub struct SavedRoute {
    /// The index of its type, and which of that type it is.
    pub vehicle: (usize, usize),
    /// Its own part of the plan.
    pub plan: SavedPlan,
    /// When it leaves for each of those visits, and after the last. It is empty if it does not drive.
    pub departures: Vec<Time>,
    /// When it arrives at each.
    pub arrivals: Vec<Time>,
    /// When it was to be free, if the plan is itself the rest of a day.
    pub free: Option<Time>,
    /// Whether it drove no more by then.
    pub is_out: bool,
}

/// Reads the JSON result of `solve`, `evaluate` or `replan`, as a plan for the fleet of `day`.
pub fn read_fleet_plan(text: &str, day: &Instance, budget: &Budget) -> Result<SavedFleetPlan> {
    let document = result_in(text, budget)?;
    let root = document.root();
    let routes = root.get("routes").ok_or_else(|| {
        Error::new("this is no plan for a fleet; give the file that solve, evaluate or replan wrote for these vehicles")
    })?;
    if routes.is_null() {
        return Err(routes.error("this result has no plan; give one that has"));
    }
    let (routes, earlier) = (routes.list(Ok)?, root.given("replan"));
    let places = earlier.map(|earlier| earlier.require("stops")?.list(Value::count)).transpose()?;
    let told = earlier.map_or(Ok(Vec::new()), |earlier| earlier.require("vehicles")?.list(Ok))?;
    let set_offs: Vec<usize> = told.iter().filter_map(|it| it.get("set_off")?.as_count()).collect();
    let sets_off = |row: &Value<'_>| row.get("stop").and_then(Value::as_count).is_some_and(|it| set_offs.contains(&it));
    let mention = |row| Mention::of(row, places.as_deref());
    let rows = routes.iter().flat_map(|route| route.items_of("schedule")).filter(|row| !sets_off(row));
    let (stops, labels) = (Stops::of(day), Labels::of(day));
    let finder = Finder::new(&stops, day, &rows.map(mention).collect::<Result<Vec<_>>>()?);

    let mut saved =
        SavedFleetPlan { shared: SavedPlan { rules: rules_of(root), ..SavedPlan::default() }, ..Default::default() };
    if let Some(earlier) = earlier {
        saved.shared.add_changes(earlier, &finder)?;
    }
    for entry in told {
        let route = saved.entry(entry, &labels)?;
        route.free = Some(time_in(entry, "free", day)?);
        route.is_out = entry.get("out").and_then(Value::boolean) == Some(true);
        if entry.given("started").is_some() {
            route.plan.add_progress(entry, &finder)?;
        }
    }
    let mut is_planned = vec![false; day.stop_count()];
    for entry in routes {
        budget.check()?;
        let (route, schedule) = (saved.entry(entry, &labels)?, entry.require("schedule")?);
        let rows = schedule.list(Ok)?;
        if rows.is_empty() || !route.departures.is_empty() {
            return Err(schedule.error("this route is empty, or a second one of its vehicle; save the plan again"));
        }
        let mentions = rows.iter().map(|&row| mention(row)).collect::<Result<Vec<_>>>()?;
        if route.plan.underway.is_none() {
            finder.check_start(&mentions[0], day.rules.fleet[route.vehicle.0].start)?;
        }
        let lead = 1 + usize::from(rows.get(1).is_some_and(sets_off));
        let visits = route.plan.add_rows(&mentions, lead, &finder, &mut is_planned)?;
        for &row in [rows[lead - 1]].iter().chain(&visits) {
            route.departures.push(time_in(row, "departure", day)?);
        }
        route.arrivals = visits.into_iter().map(|row| time_in(row, "arrival", day)).collect::<Result<_>>()?;
    }
    saved.shared.gone = saved.routes.iter_mut().flat_map(|route| std::mem::take(&mut route.plan.gone)).collect();
    Ok(saved)
}

/// Reads a vehicle's label, as the index of its type and which of that type it is.
pub fn read_vehicle(label: &str, day: &Instance) -> Result<(usize, usize)> {
    let labels = Labels::of(day);
    match labels.find(label).map_err(Error::new)? {
        (vehicle, None) if day.rules.fleet[vehicle].count > 1 => {
            let all = crate::printable(&labels.of_type(vehicle));
            Err(Error::new(format!("several vehicles have this name; say which of {all} is meant")))
        }
        (vehicle, unit) => Ok((vehicle, unit.unwrap_or(0))),
    }
}

impl SavedFleetPlan {
    /// The route of the vehicle that an object is labelled with, which is added if need be.
    fn entry(&mut self, object: Value<'_>, labels: &Labels) -> Result<&mut SavedRoute> {
        let label = object.require("label")?;
        let gone = |cause| label.error(format!("{cause}, and name one that has dropped out with --out"));
        let (vehicle, unit) = labels.find(&label.text()?).map_err(gone)?;
        let vehicle = (vehicle, unit.unwrap_or(0));
        let known = self.routes.iter().position(|route| route.vehicle == vehicle);
        let index = known.unwrap_or(self.routes.len());
        self.routes.extend(known.is_none().then(|| SavedRoute { vehicle, ..SavedRoute::default() }));
        Ok(&mut self.routes[index])
    }
}
