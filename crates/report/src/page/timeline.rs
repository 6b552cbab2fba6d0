//! The schedule: as bars against the windows, and as a table.

use maud::{Markup, html};
use tdtsp_model::{Due, Instance, Schedule, Time, Visit, Window};

use super::axis::Axis;
use super::chart::scale;
use super::{card, legend, tone};
use crate::call::Call;
use crate::{Itinerary, show};

pub(super) fn section(tour: &Itinerary) -> Markup {
    let (instance, schedule, words) = (tour.instance(), tour.schedule(), tour.words());
    let axis = axis(instance, schedule.start_time(), schedule.finish());
    let bar = |class: &str, label: &str, from: Time, to: Time| bar(instance, &axis, (class, label), from, to);
    let due = |position: usize| tour.lateness(position).and(instance.rules.of(schedule.visits[position].stop).due);
    let mark = |due: Due| {
        let (ticks, title) = (due.time.ticks(), format!("due {}", instance.show_time(due.time)));
        html! { @if let Some(style) = axis.stretch(ticks, ticks) { i.due style=(style) title=(title) {} } }
    };
    let row = |position: usize, visit: &Visit| {
        let windows = instance.stops[visit.stop]
            .windows
            .iter()
            .filter(|&&window| tour.is_served(position) && window != Window::ALWAYS);
        html! {
            li {
                (name(tour, position))
                .track {
                    @for window in windows { (bar("window", "open", window.open, window.close)) }
                    (activities(Call { tour, position }, &axis, ""))
                    @if let Some(due) = due(position) { (mark(due)) }
                    @if position == 0 { (bar("start", "start", visit.arrival, visit.arrival)) }
                }
            }
        }
    };
    let mut colours = colours(std::slice::from_ref(tour));
    colours.push(("window", "window"));
    colours.extend((0..schedule.visits.len()).find_map(due).map(|_| ("due", "due time")));
    let rows = html! { @for (position, visit) in schedule.visits.iter().enumerate() { (row(position, visit)) } };
    card("timeline", "Timeline", words.timeline, html! { (chart(&axis, rows)) (legend(colours)) })
}

/// A row for each route of a fleet, unless they have no times.
pub(super) fn of_routes(tours: &[Itinerary]) -> Markup {
    let timed = || tours.iter().filter(|tour| !tour.is_untimed()).map(Itinerary::schedule);
    let Some((first, last)) = timed().map(Schedule::start_time).min().zip(timed().map(Schedule::finish).max()) else {
        return html! {};
    };
    let axis = axis(tours[0].instance(), first, last);
    let rows = html! {
        @for (route, tour) in tours.iter().enumerate() {
            li.toned style=(tone(route)) {
                a.name href={ "#route-" (route + 1) } title=(tour.vehicle_line()) { i.swatch {} bdi { (tour.vehicle_line()) } }
                .track { @for call in Call::all(tour) { (activities(call, &axis, &(call.title() + ": "))) } }
            }
        }
    };
    card("timeline", "Timeline", "The day of each vehicle.", html! { (chart(&axis, rows)) (legend(colours(tours))) })
}

fn axis(instance: &Instance, first: Time, last: Time) -> Axis {
    let room = ((last - first) / 25).max(Time::TICK);
    Axis::of_moments(instance, first - room, last + room, 7)
}

fn chart(axis: &Axis, rows: Markup) -> Markup {
    html! {
        .timeline {
            (scale(axis))
            .rows {
                .grid { @for (time, _) in &axis.marks { i style={ "left:" (axis.at(*time)) "%" } {} } }
                ol { (rows) }
            }
        }
    }
}

fn bar(instance: &Instance, axis: &Axis, (class, label): (&str, &str), from: Time, to: Time) -> Markup {
    let title = format!("{label} {}", show::window(instance, Window { open: from, close: to }));
    html! { @if let Some(style) = axis.stretch(from.ticks(), to.ticks()) { i class=(class) style=(style) title=(title) {} } }
}

/// The bars of the way to a stop and of the time spent there. Their titles begin with `about`.
fn activities(call: Call<'_>, axis: &Axis, about: &str) -> Markup {
    let (tour, visit, words) = (call.tour, call.visit(), call.tour.words());
    let left = call.position.checked_sub(1).map_or(visit.arrival, |before| tour.schedule().visits[before].departure);
    let parts = [
        ("drive", words.driving, left, visit.arrival),
        ("wait", "waiting", visit.arrival, visit.begin),
        ("service", words.service, visit.begin, visit.ready),
        ("wait", "waiting", visit.ready, visit.departure),
    ];
    let breaks = tour.breaks_at(call.position).map(|taken| ("rest", "break", taken.begin, taken.end));
    html! {
        @for (class, label, from, to) in parts.into_iter().filter(|&(.., from, to)| from < to).chain(breaks) {
            (bar(tour.instance(), axis, (class, &format!("{about}{label}")), from, to))
        }
    }
}

/// What the bars of these tours stand for. There must be one.
fn colours(tours: &[Itinerary]) -> Vec<(&'static str, &'static str)> {
    let words = tours[0].words();
    let mut colours = vec![("drive", words.driving), ("wait", "waiting"), ("service", words.service)];
    colours.extend(tours.iter().any(|tour| !tour.schedule().breaks.is_empty()).then_some(("rest", "break")));
    colours
}

/// A stop's number and its name.
fn name(tour: &Itinerary, position: usize) -> Markup {
    let call = Call { tour, position };
    html! { span.name title=(call.name()) { b.first[position == 0 || call.is_return()] { (tour.number(position)) } bdi { (call.name()) } } }
}

pub(super) fn table(tour: &Itinerary) -> Markup {
    let (rows, words) = (crate::rows(tour), tour.words());
    // The number and the name head each row.
    let is_used = |&column: &usize| rows[1..].iter().any(|row| !row[column].is_empty());
    let used: Vec<usize> = (2..rows[0].len()).filter(is_used).collect();
    let heading = |column: usize| if rows[0][column] == words.drive { words.travel } else { &rows[0][column] };
    let content = html! {
        .scroll tabindex="0" {
            table {
                thead { tr { th { (words.stop) } @for &column in &used { th { (heading(column)) } } } }
                tbody {
                    @for (position, row) in rows[1..].iter().enumerate() {
                        tr { th scope="row" { (name(tour, position)) } @for &column in &used { td { (row[column]) } } }
                    }
                }
            }
        }
    };
    let has_slack = used.iter().any(|&column| rows[0][column] == "slack");
    let note = format!("The slack is how much later a {} could begin before a rule breaks.", words.stop);
    card("schedule", "Schedule", if has_slack { &note } else { "" }, content)
}
