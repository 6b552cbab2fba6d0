//! The stops as a list that a driver can follow, with links that open navigation.

use maud::{Markup, html};
use tdtsp_model::{Cost, Time};

use super::anchor;
use crate::call::{self, Call};
use crate::{Itinerary, links, show};

/// With the place of the `route` in a plan, if it is one of several on the page.
pub(super) fn section(tour: &Itinerary, route: Option<usize>) -> Markup {
    html! {
        section id=[route.is_none().then_some("stops")] class=[route.map(|_| "of-stops")] {
            h2 { (tour.words().stops) }
            ol { @for call in Call::all(tour) { li id=(anchor(route, call.position)) { (leg(call)) (breaks(call, true)) (stop(call)) (breaks(call, false)) } } }
            (whole_tour(tour, route.is_some()))
        }
    }
}

/// The way to a stop.
fn leg(call: Call<'_>) -> Markup {
    let (tour, position, visit) = (call.tour, call.position, call.visit());
    let Some(before) = position.checked_sub(1).map(|before| tour.schedule().visits[before]) else { return html! {} };
    let (instance, time) = (tour.instance(), visit.arrival - before.departure);
    let parts = [
        (time > Time::ZERO)
            .then(|| format!("{} {}", call::length(tour, time), tour.words().driving.trim_end_matches('s'))),
        tour.distance_to(position).map(|length| show::round_distance(instance, length)),
        (visit.cost != Cost::ZERO && !tour.notes().are_paths_priced())
            .then(|| format!("costs {}", show::round_money(instance.cost_in_units(visit.cost)))),
        Some(tour.via(position)).filter(|via| !via.is_empty()).map(|via| format!("via {via}")),
    ];
    html! { p.leg { (parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")) } }
}

/// Those that are taken before the stop's work, or those after it. At the start, all come before the departure.
fn breaks(call: Call<'_>, are_before: bool) -> Markup {
    let is_start = !call.tour.is_served(call.position);
    let taken = call.tour.breaks_at(call.position).filter(|taken| (taken.place.on_arriving || is_start) == are_before);
    html! { @for taken in taken { p.break { time { (call::stretch(call.tour, [taken.begin, taken.end])) } " Break" } } }
}

fn stop(call: Call<'_>) -> Markup {
    let (tour, facts) = (call.tour, call.facts());
    let is_terminal = call.position == 0 || call.is_return();
    html! {
        .call {
            b.number.first[is_terminal] { (tour.number(call.position)) }
            .about {
                h3 { time { (call.when()) } " " bdi { (call.name()) } }
                @if !facts.is_empty() {
                    ul.facts { @for (label, text) in facts { li.late[label == "late by"] { (label) " " (text) } } }
                }
                @if !call.is_return() && call.notes().next().is_some() {
                    dl { @for (heading, text) in call.notes() { div { dt { bdi { (heading) } } " " dd { (note(&heading, &text)) } } } }
                }
            }
            @if let Some(url) = call.navigation() {
                a.button href=(url) target="_blank" aria-label={ "Navigate to " (call.title()) } { "Navigate" }
            }
        }
    }
}

/// A note is text. Only a plain number under a heading such as `phone` can be dialled.
fn note(heading: &str, text: &str) -> Markup {
    let is_phone = ["phone", "tel", "mobil"].iter().any(|word| heading.to_lowercase().contains(word));
    // In `+44 (0)20`, the 0 is dialled only without the country's code.
    let plain = if text.starts_with('+') { text.replace("(0)", "") } else { text.into() };
    let dialled: String = plain.chars().filter(|&sign| !sign.is_whitespace() && !"-–./()".contains(sign)).collect();
    let digits = dialled.strip_prefix('+').unwrap_or(&dialled);
    let is_number = (5..=15).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
    html! { @if is_phone && is_number { a href={ "tel:" (dialled) } { (text) } } @else { bdi { (text) } } }
}

/// The links that open the tour in Google Maps.
fn whole_tour(tour: &Itinerary, is_repeated: bool) -> Markup {
    let [parts, short] = [links::WAYPOINTS, links::WAYPOINTS_IN_A_BROWSER].map(|most| links::parts(tour, most));
    let buttons = |parts: &[links::Part]| {
        html! {
            .buttons {
                @for part in parts {
                    a.button href=(part.url) target="_blank" { (part.label(tour)) }
                }
            }
        }
    };
    html! {
        @if !parts.is_empty() {
            nav id=[(!is_repeated).then_some("links")] class=[is_repeated.then_some("of-links")] {
                h2 { "The whole tour in Google Maps" }
                p.note { "Google chooses its own roads between the stops." }
                (buttons(&parts))
                @if short.len() > parts.len() {
                    details { summary.note { "In shorter parts, for a phone without the app" } (buttons(&short)) }
                }
            }
        }
    }
}
