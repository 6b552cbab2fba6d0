//! Routes in JSON: a result, a list of routes, or an object with a list of stops for each label.

use super::{Reading, Vehicle};
use crate::Result;
use crate::error::quoted;
use crate::json::{Document, Value};
use crate::tour::order_in;

impl Reading<'_> {
    pub(super) fn json(&mut self, text: &str) -> Result<()> {
        let document = Document::parse(text, self.budget)?;
        let root = document.root();
        let is_route = |item: Value<'_>| item.is_array() || item.is_object();
        match root.is_object().then(|| root.get("routes")).flatten() {
            Some(routes) if routes.is_null() => Err(routes.error("this result has no routes; give one that has")),
            Some(routes) => routes.items()?.try_for_each(|route| self.json_route(route)),
            None if root.is_array() && root.items()?.all(is_route) => {
                root.items()?.try_for_each(|it| self.json_route(it))
            }
            None if root.is_array() || root.get("tour").is_some() => self.json_route(root),
            None => root.entries().try_for_each(|(label, stops)| {
                let vehicle = self.labels.find(&label.text()?).map_err(|cause| stops.error(cause))?;
                self.add(vehicle, order_in(stops, &self.stops)?)
            }),
        }
    }

    fn json_route(&mut self, route: Value<'_>) -> Result<()> {
        let vehicle = if route.is_object() { self.json_vehicle(route)? } else { None };
        self.add(vehicle.unwrap_or_else(|| self.next_vehicle()), order_in(route, &self.stops)?)
    }

    /// The vehicles may have been sorted since the route was saved, so the label beats the index.
    fn json_vehicle(&mut self, route: Value<'_>) -> Result<Option<Vehicle>> {
        let by_label = |label: Value<'_>| self.labels.find(&label.text()?).map_err(|cause| label.error(cause));
        let (index, label) = match (route.given("vehicle"), route.given("label")) {
            (Some(label), _) if label.is_string() => return by_label(label).map(Some),
            (Some(index), label) => (index, label),
            (None, label) => return label.map(by_label).transpose(),
        };
        let (vehicle, types) = (index.count()?, self.instance.rules.fleet.len());
        let (found, doubt) = match label.map(by_label) {
            Some(Ok(found)) => (found, (found.0 != vehicle).then_some("goes by its label, and not by its index")),
            _ if vehicle >= types => {
                return Err(index.error(format!("there is no vehicle {vehicle}; use indices from 0 to {}", types - 1)));
            }
            unknown => {
                let unit = route.given("unit").map(Value::count).transpose()?;
                ((vehicle, unit), unknown.map(|_| "goes by its index, as no vehicle has that label"))
            }
        };
        if let Some((doubt, label)) = doubt.zip(label) {
            self.found.warnings.push(format!("the route of {} {doubt}", quoted(&label.text()?)));
        }
        Ok(Some(found))
    }
}
