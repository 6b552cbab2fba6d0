//! The head of the page: the verdict, the main figures, and what the reader should know.

use maud::{Markup, html};
use tdtsp_model::{Cost, Instance, Objective, Time};

use super::Page;
use crate::call::{self, Call};
use crate::words::Words;
use crate::{Entry, FleetItinerary, Itinerary, account, fleet_account, show};

pub(super) fn header(title: &str, page: &Page<'_>) -> Markup {
    let (run, is_fleet) = (page.run.as_ref(), page.instance.is_fleet());
    let (class, verdict) = match (page.has_answer(), run.map(|run| run.is_proved)) {
        (_, None) if page.instance.rules.driven_by.is_some() => ("feasible", "One route of a plan"),
        (_, None) if is_fleet => ("feasible", "The routes given"),
        (_, None) => ("feasible", "The order given"),
        (true, Some(true)) => ("optimal", "Proved optimal"),
        (true, Some(false)) => ("feasible", "Not proved optimal"),
        (false, Some(true)) => ("infeasible", if is_fleet { "There is no plan" } else { "There is no tour" }),
        (false, Some(false)) => ("unknown", if is_fleet { "No plan found" } else { "No tour found" }),
    };
    html! {
        header {
            h1 { (title) }
            p.verdict { span class={ "badge " (class) } { (verdict) } span { (detail(page)) } }
            @if let Some(tour) = page.tour { (of_tour(tour, true)) }
            @if let Some(plan) = page.plan { (of_plan(plan)) }
            (left_out(page))
            @if let Some(reason) = run.and_then(|run| run.reason.as_ref()) { (notice("fault", "Why", reason)) }
            @for mend in run.iter().flat_map(|run| &run.mends) { (notice("mend", "One mend", mend)) }
            @if let Some(comparison) = run.and_then(|run| run.comparison.as_ref()).filter(|_| !page.has_answer()) {
                (notice("static", "A static planner", comparison))
            }
            @if page.notes.is_estimate { (notice("warning", "An estimate", "the travel times come from straight lines")) }
            (warnings(page))
        }
    }
}

pub(super) fn notice(class: &str, label: &str, text: &str) -> Markup {
    html! { p class={ "notice " (class) } { b { (label) ": " } (text) "." } }
}

fn detail(page: &Page<'_>) -> String {
    let instance = page.instance;
    let start = page.tours().first().map(|tour| instance.show_time(tour.schedule().start_time())).unwrap_or_default();
    let date = start.split_once('T').map(|(date, _)| format!("{date}, ")).unwrap_or_default();
    let count = match page.tour.filter(|tour| tour.vehicle().is_some()) {
        Some(route) => route.job_count(),
        None => show::stop_count(instance),
    };
    let stops = format!("{date}{} {}", count, Words::of(page.notes).stops);
    let Some(run) = &page.run else { return stops };
    let seconds = run.last.elapsed.as_secs_f64();
    match run.last.lower_bound.zip(run.gap) {
        _ if run.is_proved => format!("{stops}, settled in {seconds:.2} s"),
        Some((bound, gap)) => format!(
            "{stops}. After {seconds:.2} s the gap is {}: no {} is below {}",
            show::percent(gap),
            if instance.is_fleet() { "plan" } else { "tour" },
            show::bound(instance, instance.bound_in_units(bound))
        ),
        None => format!("{stops}, stopped after {seconds:.2} s"),
    }
}

/// The figures of one tour. Those that `lead` the page have the id of its value.
pub(super) fn of_tour(tour: &Itinerary, leads: bool) -> Markup {
    let value = (account(tour).swap_remove(0), tour.schedule().value);
    figures(tour.instance(), std::slice::from_ref(tour), Vec::new(), value, leads)
}

fn of_plan(plan: &FleetItinerary) -> Markup {
    let value = (fleet_account(plan).swap_remove(0), plan.driven().value);
    figures(plan.instance(), plan.routes(), vec![("vehicles", plan.vehicles_used())], value, true)
}

/// When the day begins and ends, how long it is and what it costs, and below that how its time is spent.
fn figures(
    instance: &Instance,
    tours: &[Itinerary],
    mut figures: Vec<(&str, String)>,
    (lead, value): (Entry, Cost),
    leads: bool,
) -> Markup {
    let leaves = |tour: &Itinerary| Call { tour, position: 0 }.times()[0];
    let earliest = tours.iter().filter(|tour| !tour.is_untimed()).min_by_key(|tour| leaves(tour));
    if let Some(tour) = earliest {
        let is_machine = tour.notes().changeovers;
        let (first, last) = match instance.is_fleet() {
            true => ("first start", "last finish"),
            false if is_machine => ("start", "finish"),
            false => ("leave", if instance.is_round_trip() { "back" } else { "finish" }),
        };
        let finish = tours.iter().map(|tour| tour.schedule().finish()).fold(Time::MIN, Time::max);
        figures.extend([(first, call::moment(tour, leaves(tour))), (last, call::moment(tour, finish))]);
    }
    let length = Itinerary::total_distance(instance, tours).map(|length| show::round_distance(instance, length));
    figures.extend(length.clone().filter(|_| lead.label != "distance").map(|length| ("distance", length)));
    if instance.cost.is_some() && instance.prices().cost == 0 {
        let costs = tours.iter().flat_map(|tour| &tour.schedule().visits).map(|at| at.cost);
        figures.push(("cost", instance.cost_in_units(costs.sum::<Cost>()).to_string()));
    }
    let is_money = instance.objective == Objective::Weighted && matches!(lead.label, "value" | "money");
    let value = match lead.amount.parse() {
        _ if show::counts_seconds(instance) => show::span(instance, instance.terms().time_worth(value)),
        _ if lead.label == "distance" && show::is_one_measure(instance) => length.unwrap_or(lead.amount),
        Ok(money) if is_money => show::round_money(money),
        _ => lead.amount,
    };
    html! {
        dl.figures {
            @for (label, figure) in figures { div { dt { (label) } dd { (figure) } } }
            .lead { dt { (if is_money { "cost".into() } else { lead.label.replace('-', " ") }) } dd id=[leads.then_some("value")] { (value) } }
        }
        @if let Some(tour) = earliest {
            ul.totals { @for (label, ticks) in totals(tours, tour.words()) { li { b { (call::length(tour, ticks)) } " " (label) } } }
        }
    }
}

/// The kinds of time that the tours have any of.
fn totals(tours: &[Itinerary], words: &Words) -> impl Iterator<Item = (&'static str, Time)> {
    let schedules = || tours.iter().map(Itinerary::schedule);
    let driving: Time = tours.iter().flat_map(Itinerary::legs).map(|leg| leg[1].arrival - leg[0].departure).sum();
    let service: Time = schedules().flat_map(|it| &it.visits).map(|at| at.ready - at.begin).sum();
    let resting: Time = schedules().flat_map(|it| &it.breaks).map(|taken| taken.end - taken.begin).sum();
    let waiting = schedules().map(|it| it.finish() - it.start_time()).sum::<Time>() - driving - service - resting;
    let late = tours.iter().map(Itinerary::total_lateness).sum();
    let all =
        [(words.driving, driving), (words.service, service), ("waiting", waiting), ("breaks", resting), ("late", late)];
    all.into_iter().filter(|&(_, ticks)| ticks > Time::ZERO)
}

fn left_out(page: &Page<'_>) -> Markup {
    let skipped = page.skipped();
    html! {
        @if !skipped.is_empty() {
            p.notice.fault { b { a href="#left-out" { "Left out" } ": " } (show::few_stops(page.instance, &skipped)) "." }
        }
    }
}

/// Several warnings are folded, so that they do not push the day off a phone's screen.
fn warnings(page: &Page<'_>) -> Markup {
    let all = html! { @for warning in &page.warnings { (notice("warning", "Warning", warning)) } };
    html! {
        @if page.warnings.len() <= 1 || !page.has_answer() { (all) } @else {
            details.warnings { summary.notice.warning { b { (page.warnings.len()) " warnings" } " about the data" } (all) }
        }
    }
}
