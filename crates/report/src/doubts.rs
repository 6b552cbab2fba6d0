//! What looks wrong about a tour: signs that the data did not mean what it was read as.

use tdtsp_formats::{metres_between, printable};
use tdtsp_model::{Clock, Cost, Instance, Legs, Quantity, Time, Visit, pairs};

use crate::{Itinerary, show};

/// Stops that are this near, in metres, may well be no time apart.
const ONE_PLACE: f64 = 100.0;

/// A leg stands for no leg only if it is this many times the longest ordinary one.
const STANDS_OUT: i64 = 5;

const DOUBTS: [fn(&Itinerary) -> Option<String>; 4] = [past_the_data, huge_leg, empty_leg, overdue];

/// The warnings about this tour, each with what to do about it.
pub fn doubts(tour: &Itinerary) -> impl Iterator<Item = String> {
    DOUBTS.into_iter().filter_map(|doubt| doubt(tour))
}

/// The same for the routes of a fleet. As the data is at fault, each kind is told of the first route only.
pub fn fleet_doubts(routes: &[Itinerary]) -> impl Iterator<Item = String> {
    DOUBTS.into_iter().filter_map(|doubt| {
        routes.iter().find_map(|tour| doubt(tour).map(|warning| format!("{}: {warning}", tour.vehicle_line())))
    })
}

fn past_the_data(tour: &Itinerary) -> Option<String> {
    let (instance, last_leg) = (tour.instance(), tour.legs().last()?[0].departure);
    let end = tour.notes().data_end.filter(|&end| last_leg > end)?;
    Some(format!(
        "the tour runs past the end of the data: its last leg begins at {}, and the last travel times are \
         used from {} on; add later departures, or give --period if the data repeats",
        instance.show_time(last_leg),
        instance.show_time(end)
    ))
}

/// A column headed `due` is read as the latest begin, and may have been meant as the latest finish.
fn overdue(tour: &Itinerary) -> Option<String> {
    let (instance, heading) = (tour.instance(), tour.notes().due.as_deref()?);
    let overrun = |visit: &Visit| visit.ready.saturating_sub(instance.stops[visit.stop].deadline());
    let visits = tour.schedule().visits.iter().enumerate();
    let served = visits.filter(|&(position, _)| tour.is_served(position)).map(|(_, visit)| visit);
    let visit = served.filter(|visit| overrun(visit) > Time::ZERO).max_by_key(|visit| overrun(visit))?;
    Some(format!(
        "\"{}\" is read as the latest begin, and {} finishes {} after it; if it is the latest finish, take each stop's \
         service time off it, and if not, give --column close=HEADING",
        printable(heading),
        show::quoted_stop(instance, visit.stop),
        show::span(instance, overrun(visit))
    ))
}

/// People write 9999 or the greatest integer where there is no leg.
fn huge_leg(tour: &Itinerary) -> Option<String> {
    let instance = tour.instance();
    let count = instance.stop_count();
    let most = |legs: &Legs, from: usize, to: usize| match legs {
        Legs::Profile { matrix, decimals, .. } => matrix[from * count + to]?.ticks(*decimals),
        Legs::Points { .. } => None,
        _ => Some(legs.extremes(count, from, to)?.1),
    };
    let units: &[i64] = if instance.clock.is_some() { &[1, 60, 3600, Clock::DAY] } else { &[1] };
    let by_time = stands_for_none(tour, instance.decimals, units, &|from, to| most(&instance.travel_time, from, to));
    let by_cost =
        || stands_for_none(tour, instance.cost_places(), &[1], &|from, to| most(instance.cost.as_deref()?, from, to));
    let by_distance = || {
        let decimals = instance.distance.as_ref()?.decimals;
        stands_for_none(tour, decimals, &[1], &|from, to| instance.distance(from, to))
    };
    let (leg, number) = by_time.or_else(by_cost).or_else(by_distance)?;
    let (words, has) = (tour.words(), if tour.notes().changeovers { "has a changeover" } else { "drives a leg" });
    Some(format!(
        "the {} {has} of {number} {}, which is how people write that there is no {}; \
         if that is meant, leave the cell empty, or write null in JSON",
        words.tour,
        ends(instance, leg),
        words.leg
    ))
}

/// The tour's greatest leg and its value as it was written, if that is a stand-in for infinity in one of the `units`.
fn stands_for_none<'a>(
    tour: &'a Itinerary,
    decimals: u32,
    units: &[i64],
    value: &dyn Fn(usize, usize) -> Option<i64>,
) -> Option<(&'a [Visit], i64)> {
    let legs = tour.legs();
    let (ticks, leg) = legs.filter_map(|leg| Some((value(leg[0].stop, leg[1].stop)?, leg))).max_by_key(|it| it.0)?;
    let written = |unit: &i64| {
        let unit = unit.checked_mul(10_i64.checked_pow(decimals)?)?;
        (ticks % unit == 0).then_some(ticks / unit)
    };
    let number = units.iter().rev().filter_map(written).find(|&number| is_stand_in(number))?;
    let values = pairs(tour.instance().given_stops()).filter_map(|(from, to)| value(from, to));
    let longest_other = values.filter(|&other| other != ticks).max()?;
    (longest_other.saturating_mul(STANDS_OUT) <= ticks).then_some((leg, number))
}

/// Nines, a power of ten, or the greatest number that so many bits hold.
fn is_stand_in(number: i64) -> bool {
    let is_power_of_ten = |number: i64| 10_i64.pow(number.ilog10()) == number;
    let fills_bits = number >= i64::from(i16::MAX) && (number.count_ones() == 1 || (number + 1).count_ones() == 1);
    number >= 999 && (is_power_of_ten(number) || is_power_of_ten(number + 1) || fills_bits)
}

/// In a table, 0 is another way to write that there is no leg.
fn empty_leg(tour: &Itinerary) -> Option<String> {
    let (instance, places) = (tour.instance(), &tour.notes().places);
    let are_apart = |from: usize, to: usize| {
        let locations = instance.stops[from].location.zip(instance.stops[to].location);
        let metres = locations.and_then(|(from, to)| metres_between(from, to, None));
        places.get(from) != places.get(to) && metres.is_none_or(|metres| metres > ONE_PLACE)
    };
    let is_empty = |leg: &[Visit]| match instance.terms().quantity() {
        Quantity::Distance => instance.distance(leg[0].stop, leg[1].stop) == Some(0),
        Quantity::Cost => leg[1].arrival == leg[0].departure && leg[1].cost == Cost::ZERO,
        Quantity::Time => leg[1].arrival == leg[0].departure,
    };
    let mut legs = tour.legs().filter(|leg| is_empty(leg) && are_apart(leg[0].stop, leg[1].stop));
    let is_routed = tour.notes().routing.as_ref().is_some_and(|routing| !routing.is_backdrop);
    let first = legs.next().filter(|_| !tour.notes().is_estimate && !is_routed && !tour.notes().changeovers)?;
    Some(format!(
        "the tour drives a leg of 0 between different places, {} ({} in all); \
         if 0 means that there is no leg, leave the cell empty, or write null in JSON",
        ends(instance, first),
        1 + legs.count()
    ))
}

fn ends(instance: &Instance, leg: &[Visit]) -> String {
    format!("from {} to {}", show::quoted_stop(instance, leg[0].stop), show::quoted_stop(instance, leg[1].stop))
}
