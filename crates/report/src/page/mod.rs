//! The report: one page of HTML and SVG, with no script and nothing to fetch. The templates escape all text.

mod axis;
mod chart;
mod day;
mod fleet;
mod map;
mod proof;
mod rules;
mod stops;
mod summary;
mod timeline;

use std::time::Duration;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use tdtsp_formats::Notes;
use tdtsp_model::{Cost, Instance};

use crate::{FleetItinerary, Itinerary, Words, account, show};

/// What a page tells: a tour that was given, or a run with or without a tour.
#[derive(Debug)]
pub struct Page<'a> {
    /// The problem.
    pub instance: &'a Instance,
    /// How it was read.
    pub notes: &'a Notes,
    /// The tour, if there is one.
    pub tour: Option<&'a Itinerary>,
    /// The routes of a fleet, if there are any.
    pub plan: Option<&'a FleetItinerary>,
    /// What the reader should check.
    pub warnings: Vec<String>,
    /// The search, unless the tour was given.
    pub run: Option<Run>,
}

/// How a search went.
#[derive(Debug)]
pub struct Run {
    /// Whether it ended in a proof.
    pub is_proved: bool,
    /// How the tour and the bound improved, in order of time.
    pub history: Vec<Step>,
    /// Where they stood at the end.
    pub last: Step,
    /// The gap between them then.
    pub gap: Option<f64>,
    /// Why there is no tour.
    pub reason: Option<String>,
    /// The changes that would each give a tour.
    pub mends: Vec<String>,
    /// Each stop that is left out, and what it would take to visit it.
    pub left_out: Vec<(usize, String)>,
    /// The stops that the reason names.
    pub at_fault: Vec<usize>,
    /// What a static planner would have done.
    pub comparison: Option<String>,
}

/// The best tour and bound at one moment of a search.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    /// The time since the search began.
    pub elapsed: Duration,
    /// The value of the best tour.
    pub value: Option<Cost>,
    /// No tour has a lower value.
    pub lower_bound: Option<Cost>,
}

impl Page<'_> {
    /// The text of the file.
    pub fn html(&self) -> String {
        let title = self.tour.map(Itinerary::title).or_else(|| self.plan.map(FleetItinerary::title));
        let title = title.unwrap_or_else(|| show::title(self.instance, self.notes, 0));
        let style = concat!(include_str!("day.css"), include_str!("analysis.css"));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta name="referrer" content="no-referrer";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    title { (title) }
                    style { @if let Some(plan) = self.plan { (PreEscaped(fleet::style(style, plan))) } @else { (PreEscaped(style)) } }
                }
                body {
                    @if let Some(plan) = self.plan { (fleet::body(&title, self, plan)) } @else { (self.day(&title)) }
                    footer { "Planned with tdtsp " (env!("CARGO_PKG_VERSION")) }
                }
            }
        };
        page.into_string() + "\n"
    }

    /// The whole of a page that has no routes of a fleet.
    fn day(&self, title: &str) -> Markup {
        html! {
            (summary::header(title, self))
            main {
                .day {
                    (map::section(self))
                    @if let Some(tour) = self.tour { (stops::section(tour, None)) }
                }
                @if let Some(tour) = self.tour {
                    .row { (rules::left_out(self)) (rules::value(&account(tour))) }
                    (self.analysis(tour))
                }
            }
        }
    }

    /// The tour, or the routes.
    fn tours(&self) -> &[Itinerary] {
        self.plan.map_or(self.tour.map_or(&[], std::slice::from_ref), FleetItinerary::routes)
    }

    fn has_answer(&self) -> bool {
        self.tour.is_some() || self.plan.is_some()
    }

    fn skipped(&self) -> Vec<usize> {
        self.plan.map(FleetItinerary::skipped).or_else(|| self.tour.map(Itinerary::skipped)).unwrap_or_default()
    }

    fn words(&self) -> Words {
        Words::of_whole(self.instance, self.notes)
    }

    /// What a planner may want to know and a driver does not, folded away.
    fn analysis(&self, tour: &Itinerary) -> Markup {
        let (is_timed, run) = (!tour.is_untimed(), self.run.as_ref());
        let drives = tour.driven().visits.iter().any(|at| at.stop != self.instance.start);
        html! {
            details #analysis {
                summary { h2 { "Analysis" } span.note { "The timeline, other times of day, the search, and the exact schedule" } }
                .parts {
                    @if let Some(comparison) = run.and_then(|run| run.comparison.as_ref()) {
                        (summary::notice("static", "A static planner", comparison))
                    }
                    @if is_timed { (timeline::section(tour)) }
                    @if drives { (day::legs(tour)) }
                    .row {
                        @if drives && is_timed { (day::start_times(tour)) }
                        @if let Some(run) = run { (proof::section(self.instance, run)) }
                    }
                    (timeline::table(tour))
                }
            }
        }
    }
}

/// The id of the visit at a position: of the one tour, or of the `route` at this place in a plan.
fn anchor(route: Option<usize>, position: usize) -> String {
    route.map_or_else(|| format!("at-{position}"), |route| format!("route-{}-at-{position}", route + 1))
}

/// The style that gives all within an element of the class `toned` the colour of a route.
fn tone(route: usize) -> String {
    format!("--own:{}", crate::colour::hex(route))
}

/// A titled part of the page.
fn card(id: &str, title: &str, note: &str, content: Markup) -> Markup {
    html! { section id=(id) { h2 { (title) } @if !note.is_empty() { p.note { (note) } } (content) } }
}

/// What the colours stand for: a class and a label each.
fn legend<'a>(entries: impl IntoIterator<Item = (&'a str, &'a str)>) -> Markup {
    html! { ul.legend { @for (class, label) in entries { li { i class=(class) {} (label) } } } }
}
