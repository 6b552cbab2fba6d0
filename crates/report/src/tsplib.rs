//! The order of the stops as a TSPLIB tour.

use std::collections::HashSet;

use tdtsp_formats::printable;
use tdtsp_model::{Decimal, Instance};

use crate::{FleetItinerary, Itinerary, show};

/// TSPLIB counts nodes from 1, and leaves the return unsaid. Comments keep the names, in case the stops are sorted.
pub fn tsplib_tour(tour: &Itinerary) -> String {
    file(tour.instance(), tour.value(), std::slice::from_ref(tour))
}

/// A tour per vehicle in one section, which a further -1 ends. Comments say whose each is.
pub fn tsplib_tours(plan: &FleetItinerary) -> String {
    file(plan.instance(), plan.value(), plan.routes())
}

fn file(instance: &Instance, value: Decimal, tours: &[Itinerary]) -> String {
    let (mut nodes, mut vehicles, mut visited) = (String::new(), String::new(), HashSet::new());
    for (number, tour) in (1..).zip(tours) {
        let mut order = tour.schedule().order();
        order.truncate(order.len() - usize::from(tour.instance().is_round_trip()));
        nodes.extend(order.iter().map(|stop| format!("{}\n", stop + 1)).chain(["-1\n".into()]));
        vehicles.extend(tour.vehicle().map(|label| format!("COMMENT : tour {number} is of {}\n", printable(label))));
        visited.extend(order);
    }
    let (count, last) = (visited.len(), if instance.is_fleet() { "-1\n" } else { "" });
    let named = |stop: usize| {
        let name = instance.stops[stop].name.as_deref()?;
        Some(format!("COMMENT : node {} is {}\n", stop + 1, printable(name)))
    };
    let noted = |stop: usize| {
        let notes = instance.stops[stop].notes.iter();
        notes.map(move |(heading, text)| {
            format!("COMMENT : of node {}, {}\n", stop + 1, show::line(&format!("{heading}: {text}")))
        })
    };
    let names: String =
        (0..instance.given_stops()).flat_map(|stop| named(stop).into_iter().chain(noted(stop))).collect();
    format!(
        "NAME : {}\nCOMMENT : {} {}\n{vehicles}{names}TYPE : TOUR\nDIMENSION : {count}\nTOUR_SECTION\n{nodes}{last}EOF\n",
        printable(instance.name.as_deref().unwrap_or("tour")),
        instance.objective.name(),
        show::printed(value, instance.prices().places(), false)
    )
}
