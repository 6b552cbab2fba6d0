//! The schedule as rows of words, for a terminal or a page.

use tdtsp_formats::printable;
use tdtsp_model::{Cost, Time, Window};

use crate::call::Call;
use crate::{Itinerary, show};

/// The headings of a schedule, and a row per visit.
pub fn rows(tour: &Itinerary) -> Vec<[String; 17]> {
    let (instance, visits, words) = (tour.instance(), &tour.schedule().visits, tour.words());
    let lasting = |ticks: Time| if ticks == Time::ZERO { String::new() } else { show::span(instance, ticks) };
    let shown_if = |is_shown: bool, text: Option<String>| text.filter(|_| is_shown).unwrap_or_default();
    let money = |cost: Cost| instance.cost_in_units(cost).to_string();
    let is_timed = !tour.is_untimed();
    let mut rows = Vec::new();
    for (position, visit) in visits.iter().enumerate() {
        let (stop, before) = (&instance.stops[visit.stop], position.checked_sub(1).map(|before| visits[before]));
        let is_served = tour.is_served(position);
        let has_left = position + 1 < visits.len() || visit.departure > visit.begin;
        let (wait, stay) = tour.waits(position);
        let breaks = tour.breaks_at(position).map(|taken| Window { open: taken.begin, close: taken.end });
        let breaks: Vec<String> = breaks.map(|times| show::window(instance, times)).collect();
        let distance = tour.distance_to(position).map(|length| show::distance(instance, length));
        let drive = before.map(|before| show::span(instance, visit.arrival - before.departure));
        let cells = [
            ("#", shown_if(tour.is_named, Some(tour.number(position).to_string()))),
            (words.stop, stop.name.as_deref().map_or_else(|| visit.stop.to_string(), printable)),
            ("via", tour.via(position)),
            ("distance", shown_if(before.is_some(), distance)),
            (words.drive, shown_if(is_timed, drive)),
            (words.arrive, shown_if(is_timed && is_served, Some(instance.show_time(visit.arrival)))),
            ("wait", lasting(wait)),
            (words.service, lasting(visit.ready - visit.begin)),
            ("break", breaks.join(", ")),
            ("stay", lasting(stay)),
            (words.leave, shown_if(is_timed && has_left, Some(instance.show_time(visit.departure)))),
            ("cost", shown_if(before.is_some(), instance.cost.as_deref().map(|_| money(visit.cost)))),
            ("charge", tour.begin_cost(position).map(money).unwrap_or_default()),
            ("load", show::load(tour.load(position))),
            ("late", tour.lateness(position).map(lasting).unwrap_or_default()),
            ("slack", shown_if(is_timed, tour.slack(position).map(|slack| show::span_within(instance, slack)))),
            ("window", tour.window(position).map(|window| show::window(instance, window)).unwrap_or_default()),
        ];
        if position == 0 {
            rows.push(cells.each_ref().map(|&(heading, _)| heading.into()));
        }
        rows.push(cells.map(|(_, cell)| cell));
    }
    rows
}

/// A line for each stop that has notes.
pub fn note_lines(tour: &Itinerary) -> impl Iterator<Item = String> {
    Call::all(tour).filter(|call| !call.is_return() && call.notes().next().is_some()).map(|call| {
        let notes: Vec<String> =
            call.notes().map(|(heading, text)| format!("{heading}: {}", show::line(&text))).collect();
        format!("{} ({})", call.title(), notes.join("; "))
    })
}
