//! The value of a tour or a plan, part by part.

use tdtsp_formats::Notes;
use tdtsp_model::{Breakdown, Cost, Instance, Objective, Time};

use crate::{FleetItinerary, Itinerary, Words, show};

/// One line of an account.
#[derive(Clone, Debug)]
pub struct Entry {
    /// What the amount is.
    pub label: &'static str,
    /// The amount, with its unit where that is known.
    pub amount: String,
    /// What it is for, or how to take it. It may be empty.
    pub note: String,
    /// Whether it is a part of the last line before it that is none.
    pub is_part: bool,
}

/// The value and its parts. The first line is the figure that matters to the user, and so never holds derived penalties.
pub fn account(tour: &Itinerary) -> Vec<Entry> {
    entries(tour.instance(), tour.notes(), std::slice::from_ref(tour), tour.breakdown())
}

/// The same for all the routes of a fleet together.
pub fn fleet_account(plan: &FleetItinerary) -> Vec<Entry> {
    entries(plan.instance(), plan.notes(), plan.routes(), plan.breakdown())
}

fn entries(instance: &Instance, notes: &Notes, tours: &[Itinerary], terms: Breakdown) -> Vec<Entry> {
    let entry = |label, amount, note: &str| Entry { label, amount, note: note.into(), is_part: false };
    let value = shown(instance, terms.total());
    if show::is_one_measure(instance) {
        return vec![entry(instance.objective.name(), value, "")];
    }
    let mut parts = parts(instance, notes, tours, &terms);
    // One route of a fleet pays no penalties.
    if !notes.derived_penalties || instance.rules.driven_by.is_some() {
        let penalties = (terms.penalties != Cost::ZERO).then(|| part(instance, "penalties", terms.penalties, None));
        return [entry("value", value, "")].into_iter().chain(parts).chain(penalties).collect();
    }
    let rest = terms.total() - terms.penalties;
    match &mut parts[..] {
        [] => {}
        [only] => only.is_part = false,
        _ => parts.insert(0, entry(without_penalties(instance), shown(instance, rest), "")),
    }
    let note = "derived only to rank what is left out, and no money";
    parts.extend([entry("penalties", shown(instance, terms.penalties), note), entry("value", value, "with them")]);
    parts
}

/// A name for the value without its penalties.
pub fn without_penalties(instance: &Instance) -> &'static str {
    if matches!(instance.objective, Objective::Weighted | Objective::Cost) { "money" } else { "subtotal" }
}

/// Those that have a price in this instance, other than the penalties.
fn parts(instance: &Instance, notes: &Notes, tours: &[Itinerary], terms: &Breakdown) -> Vec<Entry> {
    let (prices, schedules) = (instance.prices(), tours.iter().map(Itinerary::driven));
    let lasting = |time: Time| Some(show::span(instance, time));
    let duration = schedules.clone().map(|schedule| schedule.finish() - schedule.start_time()).sum();
    let travel = schedules.flat_map(|it| it.visits.windows(2)).map(|leg| leg[1].arrival - leg[0].departure).sum();
    let lateness = tours.iter().map(Itinerary::total_lateness).sum();
    let stops = &instance.rules.stops;
    let are_paths_priced = notes.are_paths_priced();
    let length = || Itinerary::total_distance(instance, tours).map(|it| show::distance(instance, it));
    let all = [
        (prices.duration != 0, "duration", terms.duration, lasting(duration)),
        (prices.travel != 0, Words::of(notes).travel, terms.travel, lasting(travel)),
        (prices.latency != 0, "latency", terms.latency, None),
        (prices.distance != 0, "distance", terms.distance, length()),
        (prices.cost != 0 && !are_paths_priced, "cost", terms.cost, None),
        (prices.cost != 0 && are_paths_priced, "distance", terms.cost, length()),
        (stops.iter().any(|stop| stop.due.is_some()), "lateness", terms.lateness, lasting(lateness)),
        (stops.iter().any(|stop| stop.begin_cost.is_some()), "charges", terms.begin_costs, None),
        (terms.fixed_costs != Cost::ZERO, "fixed cost", terms.fixed_costs, None),
    ];
    let priced = all.into_iter().filter(|&(is_priced, ..)| is_priced);
    priced.map(|(_, label, value, measure)| part(instance, label, value, measure)).collect()
}

fn part(instance: &Instance, label: &'static str, value: Cost, measure: Option<String>) -> Entry {
    let amount = shown(instance, value);
    // The measure that a named objective counts is worth just what it is.
    if let Some(measure) = measure.as_ref().filter(|_| instance.rules.weights.is_none() && label != "lateness") {
        let is_seconds = instance.clock.is_some() && label != "distance";
        let amount = if is_seconds { format!("{amount} s ({measure})") } else { measure.clone() };
        return Entry { label, amount, note: String::new(), is_part: true };
    }
    let note = measure.filter(|measure| *measure != amount && value != Cost::ZERO);
    Entry { label, amount, note: note.map(|measure| format!("for {measure}")).unwrap_or_default(), is_part: true }
}

fn shown(instance: &Instance, value: Cost) -> String {
    show::amount(instance, instance.value_in_units(value))
}
