//! A first tour with a stop that is left out, for the solver to improve if there is time.

use std::collections::BTreeSet;

use tdtsp_model::{Cost, FleetSchedule, Instance, Plan, Schedule, Time, drive, drive_fleet};
use tdtsp_solver::{Run, Settings};

use super::order_of;
use crate::stops::companions;

/// The most visits in a row that make way for the stop.
const MOST_REMOVED: usize = 4;

/// The best way to put `stop` into `tour`, between two visits or in the place of as few as it takes.
pub(super) fn cheapest(instance: &Instance, tour: &Schedule, stop: usize, settings: Settings<'_>) -> Option<Schedule> {
    cheapest_by(instance, (&tour.order(), tour.start_time()), stop, settings, |found, _| Some(found.value))
        .map(|it| it.1)
}

/// The same in whichever route of a fleet it adds least, or in a route of its own.
pub(super) fn cheapest_in_fleet(
    fleet: &Instance,
    plan: &FleetSchedule,
    stop: usize,
    settings: Settings<'_>,
) -> Option<FleetSchedule> {
    let (requests, routes) = (fleet.requests(), &plan.routes);
    let is_idle =
        |&vehicle: &usize| routes.iter().filter(|it| it.vehicle == vehicle).count() < fleet.rules.fleet[vehicle].count;
    let driving = routes.iter().enumerate().map(|(place, route)| (route.vehicle, Some(place)));
    let idle = (0..fleet.rules.fleet.len()).filter(is_idle).map(|vehicle| (vehicle, None));
    let inserted = driving.chain(idle).filter_map(|(vehicle, place)| {
        let (instance, old) = (fleet.of_route(vehicle), place.map(|place| &routes[place].schedule));
        let (order, start_time) = old.map_or((Vec::new(), instance.start_time.0), |it| (it.order(), it.start_time()));
        // A route's own instance has no penalties, and lets any job be left out.
        let extra = |found: &Schedule, gone: &[usize]| {
            let gone: BTreeSet<usize> = gone.iter().filter_map(|&job| requests.index_of(job)).collect();
            let penalties: Cost = gone.into_iter().map(|index| requests.all()[index].penalty).sum::<Option<_>>()?;
            Some(found.value + fleet.prices().money * penalties - old.map_or(Cost::ZERO, |old| old.value))
        };
        let (extra, found) = cheapest_by(instance, (&order, start_time), stop, settings, extra)?;
        Some((extra, vehicle, place, found))
    });
    let (_, vehicle, place, found) = inserted.min_by_key(|it| it.0)?;
    let others = routes.iter().enumerate().filter(|&(other, _)| Some(other) != place);
    let plans = others.map(|(_, route)| (route.vehicle, route.schedule.plan())).chain([(vehicle, found.plan())]);
    drive_fleet(fleet, &plans.collect::<Vec<_>>()).ok()
}

/// `price` takes a tour and the visits that made way in it, and refuses them with `None`.
fn cheapest_by(
    instance: &Instance,
    (order, start_time): (&[usize], Time),
    stop: usize,
    settings: Settings<'_>,
    price: impl Fn(&Schedule, &[usize]) -> Option<Cost>,
) -> Option<(Cost, Schedule)> {
    let (limits, added) = (Run::new(instance, settings, None), companions(instance, stop));
    let request = |stop: usize| instance.requests().index_of(stop);
    let mut jobs = order.to_vec();
    jobs.retain(|&job| request(job).is_some() && request(job) != request(stop));
    let mut best: Option<(Cost, Schedule)> = None;
    for removed in 0..=MOST_REMOVED.min(jobs.len()) {
        for at in (0..=jobs.len() - removed).take_while(|_| limits.check().is_ok()) {
            let gone = &jobs[at..at + removed];
            let stays = |&job: &usize| gone.iter().all(|&other| request(other) != request(job));
            let order = order_of(instance, [&jobs[..at], &added, &jobs[at..]].concat().into_iter().filter(stays));
            let found = drive(instance, &Plan::prompt_from(instance, order, start_time)).ok();
            let found = found.and_then(|tour| Some((price(&tour, gone)?, tour)));
            best = best.into_iter().chain(found).min_by_key(|&(price, _)| price);
        }
        if best.is_some() && removed > 0 {
            break;
        }
    }
    best
}
