//! A checked problem.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use tdtsp_formats::Notes;
use tdtsp_model::{self as model, Cost, Time};

use crate::{End, Location, Number, Objective, Result, Waiting};

/// A problem that has been checked, and cannot change. Clones share its data.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) model: Arc<model::Instance>,
    pub(crate) warnings: Arc<[String]>,
    /// What the solving methods are given. It is `model` itself unless distance is minimised.
    engine: Arc<model::Instance>,
    pub(crate) notes: Arc<Notes>,
}

impl Instance {
    pub(crate) fn new(model: model::Instance, mut warnings: Vec<String>) -> Self {
        let is_start = |stop: usize| model.routes().any(|(route, _)| route.start == stop);
        let has_service = |&stop: &usize| model.is_terminal(stop) && model.stops[stop].service.as_constant() != Some(0);
        let mut terminals: Vec<usize> = (0..model.stop_count()).filter(has_service).collect();
        terminals.sort_by_key(|&stop| !is_start(stop));
        for stop in terminals {
            let (role, mend) =
                if is_start(stop) { ("starts", "add it to the start time") } else { ("ends", "add it to the finish") };
            let (name, tour) = (model.describe(stop), if model.is_fleet() { "a route" } else { "the tour" });
            warnings.push(format!("the service time of {name} is not counted, as {tour} {role} there; {mend}"));
        }
        let model = Arc::new(model);
        let engine = model.with_distance_as_cost().map_or_else(|| model.clone(), Arc::new);
        Self { model, engine, warnings: warnings.into(), notes: Arc::default() }
    }

    pub(crate) fn with_notes(mut self, notes: Notes) -> Self {
        if notes.omission_under(&self.model) != notes.omission {
            let warning = "each leg keeps one way per departure, and under these rules another might make a better tour, \
                 so no result is called optimal or infeasible; for a proof, give a table that has one row per leg and departure";
            self.warnings = self.warnings.iter().cloned().chain([warning.into()]).collect();
        }
        Self { notes: Arc::new(notes), ..self }
    }

    /// The instance as the solving methods take it. Each plan has the same times and value in both.
    pub(crate) fn engine(&self) -> &model::Instance {
        &self.engine
    }

    /// Undoes [`engine_order`](Self::engine_order).
    pub(crate) fn given_order<'a>(&self, order: &'a [usize]) -> &'a [usize] {
        order.strip_prefix(&[self.model.start]).filter(|_| self.starts_anywhere()).unwrap_or(order)
    }

    /// The instance in ticks, for the project's other crates. It makes no promise of stability.
    #[doc(hidden)]
    pub fn model(&self) -> &model::Instance {
        &self.model
    }

    /// Writes the instance as `tdtsp/1`. `out` should be buffered.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        tdtsp_formats::write_instance(&self.model, &mut out)
    }

    /// Saves the instance as `tdtsp/1`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(tdtsp_formats::save(path.as_ref(), |out| self.write(out))?)
    }

    /// What looked wrong in the input without being an error, each with what to do about it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The instance's label.
    pub fn name(&self) -> Option<&str> {
        self.model.name.as_deref()
    }

    /// The number of stops, the start included.
    pub fn stop_count(&self) -> usize {
        self.model.given_stops()
    }

    /// The name of a stop, if it exists and has one.
    pub fn stop_name(&self, stop: usize) -> Option<&str> {
        self.model.stops.get(stop)?.name.as_deref()
    }

    /// The headings and texts of a stop's notes.
    pub fn stop_notes(&self, stop: usize) -> impl Iterator<Item = (&str, &str)> {
        let notes = self.model.stops.get(stop).into_iter().flat_map(|stop| &stop.notes);
        notes.map(|(heading, text)| (heading.as_str(), text.as_str()))
    }

    /// Where a stop is, if it exists and that is known.
    pub fn location(&self, stop: usize) -> Option<Location> {
        self.model.stops.get(stop)?.location
    }

    /// What a tour minimises.
    pub fn objective(&self) -> Objective {
        self.model.objective
    }

    /// Whether it has a list of [vehicles](Self::vehicles), so that its plans are sets of routes.
    pub fn is_fleet(&self) -> bool {
        self.model.is_fleet()
    }

    /// The name and the count of each entry in the list of vehicles. Without a fleet, there is none.
    pub fn vehicles(&self) -> impl ExactSizeIterator<Item = (Option<&str>, usize)> {
        self.model.rules.fleet.iter().map(|of_type| (of_type.name.as_deref(), of_type.count))
    }

    /// The first stop, of the first vehicle in a fleet.
    ///
    /// If the tour [starts anywhere](Self::starts_anywhere), it is the number of stops, and so no stop.
    pub fn start(&self) -> usize {
        self.model.start
    }

    /// Whether the first stop is chosen with the rest of the order.
    pub fn starts_anywhere(&self) -> bool {
        self.model.starts_anywhere
    }

    /// Where a tour ends, or the route of the first vehicle in a fleet.
    pub fn end(&self) -> End {
        self.model.end
    }

    /// When a tour may wait.
    pub fn waiting(&self) -> Waiting {
        self.model.waiting
    }

    /// The decimal places that times and costs are worked to.
    pub fn decimals(&self) -> u32 {
        self.model.decimals
    }

    /// A time as `07:30:00`, `01:15:00+1d` or `2026-03-02T07:30:00`, if times are seconds since midnight.
    pub fn clock_time(&self, time: Number) -> Option<String> {
        Some(self.model.clock?.show(Time(time.0.ticks(self.decimals())?), self.decimals()))
    }

    /// A value of the objective.
    pub(crate) fn value(&self, ticks: Cost) -> Number {
        Number(self.model.value_in_units(ticks))
    }

    /// Undoes [`value`](Self::value).
    pub(crate) fn value_ticks(&self, number: Number) -> Cost {
        self.model.prices().in_ticks(number.0, false)
    }

    /// A lower bound. It is rounded as a value is only if it has met the `best` value.
    pub(crate) fn bound(&self, ticks: Cost, best: Option<Cost>) -> Number {
        if best == Some(ticks) { self.value(ticks) } else { Number(self.model.bound_in_units(ticks)) }
    }

    /// A time.
    pub(crate) fn number(&self, ticks: impl Into<i64>) -> Number {
        Number(self.model.in_units(ticks))
    }
}
