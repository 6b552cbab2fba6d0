//! The report of a fleet: an overview, and a page for each driver that a link opens and that prints alone.

use maud::{Markup, html};

use super::map::Map;
use super::{Page, proof, rules, stops, summary, timeline, tone};
use crate::call::{self, Call};
use crate::{FleetItinerary, Itinerary, fleet_account, show};

/// Each route that can be singled out on the map takes a rule of style, which the browser tries on every marker.
const MOST_SINGLED_OUT: usize = 60;

/// The style of one tour's page, in which the parts that each driver has go by their class, and what a fleet adds.
pub(super) fn style(of_a_tour: &str, plan: &FleetItinerary) -> String {
    // While a vehicle is pointed at in the list, the others fade on the map.
    let alone = (0..plan.routes().len().min(MOST_SINGLED_OUT)).map(|route| {
        let (line, own) = (route + 1, tone(route));
        format!(
            ".day:has(#vehicles li:nth-child({line}):hover) .map .toned:not([style=\"{own}\"]) {{ opacity: .12; }}\n"
        )
    });
    let by_class = |style: String, id: &str| style.replace(&format!("#{id}"), &format!(".of-{id}"));
    ["route", "stops", "links"].into_iter().fold(of_a_tour.into(), by_class)
        + include_str!("fleet.css")
        + &alone.collect::<String>()
}

pub(super) fn body(title: &str, page: &Page<'_>, plan: &FleetItinerary) -> Markup {
    let (map, run) = (Map::of(page), page.run.as_ref());
    html! {
        #overview {
            (summary::header(title, page))
            main {
                .day { @if let Some(map) = &map { (map.section(None)) } (vehicles(plan)) }
                (timeline::of_routes(plan.routes()))
                .row { (rules::left_out(page)) (rules::value(&fleet_account(plan))) }
                @if let Some(run) = run {
                    @if let Some(comparison) = &run.comparison { (summary::notice("static", "A static planner", comparison)) }
                    details #analysis {
                        summary { h2 { "Analysis" } span.note { "How the search went" } }
                        .parts { (proof::section(page.instance, run)) }
                    }
                }
            }
        }
        @for (route, tour) in plan.routes().iter().enumerate() {
            article.driver.toned id={ "route-" (route + 1) } style=(tone(route)) {
                header {
                    a.back href="#overview" { "← All vehicles" }
                    h1 { i.swatch {} bdi { (tour.vehicle_line()) } }
                    p.verdict { (about(tour)) }
                    (summary::of_tour(tour, false))
                }
                .day { @if let Some(map) = &map { (map.of_route(route)) } (stops::section(tour, Some(route))) }
            }
        }
    }
}

/// A line for each route, which leads to its page.
fn vehicles(plan: &FleetItinerary) -> Markup {
    let idle = plan.instance().fleet_size() - plan.routes().len();
    html! {
        section #vehicles {
            h2 { "Vehicles" }
            p.note {
                @if !plan.routes().is_empty() { "Each has a page for its driver. " }
                @if idle == 1 { "One vehicle does not drive." } @else if idle > 1 { (idle) " vehicles do not drive." }
            }
            ol {
                @for (route, tour) in plan.routes().iter().enumerate() {
                    li.toned style=(tone(route)) {
                        a href={ "#route-" (route + 1) } {
                            i.swatch {}
                            h3 { bdi { (tour.vehicle_line()) } }
                            @if !tour.is_untimed() { time { (hours(tour)) } }
                            span.note { (about(tour)) }
                        }
                    }
                }
            }
        }
    }
}

fn hours(tour: &Itinerary) -> String {
    call::stretch(tour, [Call { tour, position: 0 }.times()[0], tour.schedule().finish()])
}

/// Its date, the number of its stops, its length and its load.
fn about(tour: &Itinerary) -> String {
    let (instance, words, jobs) = (tour.instance(), tour.words(), tour.job_count());
    let facts = [
        instance.show_time(tour.schedule().start_time()).split_once('T').map(|(date, _)| date.into()),
        Some(format!("{jobs} {}", if jobs == 1 { words.stop } else { words.stops })),
        tour.distance().map(|length| show::round_distance(instance, length)),
        Some(tour.fullest()).filter(|load| !load.is_empty()).map(|load| format!("load {load}")),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
