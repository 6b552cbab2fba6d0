//! A fleet's plan in the terms of the user's data: an itinerary for each vehicle that drives.

use std::sync::Arc;

use tdtsp_formats::Notes;
use tdtsp_model::{Breakdown, Decimal, FleetSchedule, Instance};

use crate::{Itinerary, show};

/// A fleet's plan, with all that is needed to show it.
#[derive(Clone, Debug)]
pub struct FleetItinerary {
    instance: Arc<Instance>,
    notes: Arc<Notes>,
    driven: FleetSchedule,
    routes: Vec<Itinerary>,
}

impl FleetItinerary {
    /// `driven` is what the plain evaluator gave on `instance`, and `routes` has the itinerary of each of its routes.
    pub fn new(instance: Arc<Instance>, notes: Arc<Notes>, driven: FleetSchedule, routes: Vec<Itinerary>) -> Self {
        Self { instance, notes, driven, routes }
    }

    /// The fleet's instance.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// How the instance was read.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The plan as the solving methods see it.
    pub fn driven(&self) -> &FleetSchedule {
        &self.driven
    }

    /// An itinerary for each vehicle that drives.
    pub fn routes(&self) -> &[Itinerary] {
        &self.routes
    }

    /// The value of the objective.
    pub fn value(&self) -> Decimal {
        self.instance.value_in_units(self.driven.value)
    }

    /// The value, term by term.
    pub fn breakdown(&self) -> Breakdown {
        self.driven.breakdown(&self.instance)
    }

    /// The jobs that no vehicle visits, in rising order.
    pub fn skipped(&self) -> Vec<usize> {
        self.driven.skipped(&self.instance)
    }

    /// The length of all the routes, if the instance has distances.
    pub fn distance(&self) -> Option<Decimal> {
        Itinerary::total_distance(&self.instance, &self.routes)
    }

    pub(crate) fn title(&self) -> String {
        show::title(&self.instance, &self.notes, self.skipped().len())
    }

    /// Such as `2 of 3`.
    pub fn vehicles_used(&self) -> String {
        format!("{} of {}", self.routes.len(), self.instance.fleet_size())
    }

    /// The headings of an overview, and a row per route.
    pub fn rows(&self) -> Vec<[String; 8]> {
        let instance = self.instance();
        let row = |tour: &Itinerary| {
            let (start, finish) = (tour.schedule().start_time(), tour.schedule().finish());
            let if_timed = |text: String| if tour.is_untimed() { String::new() } else { text };
            [
                tour.vehicle_line(),
                tour.job_count().to_string(),
                if_timed(instance.show_time(start)),
                if_timed(instance.show_time(finish)),
                if_timed(show::span(instance, finish - start)),
                tour.distance().map(|length| show::distance(instance, length)).unwrap_or_default(),
                show::printed(tour.value(), instance.prices().places(), false).to_string(),
                tour.fullest(),
            ]
        };
        let headings = ["vehicle", "stops", "start", "finish", "duration", "distance", "value", "most on board"];
        [headings.map(String::from)].into_iter().chain(self.routes.iter().map(row)).collect()
    }
}
