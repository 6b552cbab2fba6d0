//! Making a plan of the search from routes that may be incomplete, or break rules.

use tdtsp_model::RequestKind;

use super::context::Context;
use super::plan::{SavedPlan, SavedRoute};
use super::route::Route;

/// The plan with those requests of `routes` that can be served in their places.
pub fn mended(context: &Context, routes: &[tdtsp_model::Route]) -> SavedPlan {
    let requests = context.instance.requests();
    let (mut plan, mut is_served) = (SavedPlan::default(), vec![false; requests.all().len()]);
    let mut spare = plan.spare_vehicles(context);
    for given in routes {
        if spare.get(given.vehicle).is_some_and(|&spare| spare > 0)
            && let Some(route) = drivable_part(context, given.vehicle, &open_jobs(context, given, &is_served))
        {
            route.jobs.iter().filter_map(|&job| requests.index_of(job)).for_each(|request| is_served[request] = true);
            spare[route.vehicle] -= 1;
            plan.routes.push(route);
        }
    }
    plan.absent = (0..is_served.len()).filter(|&request| !is_served[request]).collect();
    plan
}

/// The jobs of a route that its vehicle has the skills for, without those whose requests have been served before.
fn open_jobs(context: &Context, given: &tdtsp_model::Route, is_served: &[bool]) -> Vec<usize> {
    let (requests, mut jobs) = (context.instance.requests(), Vec::new());
    for &stop in given.order.iter().filter(|&&stop| stop < context.instance.stop_count()) {
        let Some(request) = requests.index_of(stop).filter(|&request| !is_served[request]) else { continue };
        let is_group = matches!(requests.all()[request].kind, RequestKind::Group(_));
        let is_repeat =
            jobs.iter().any(|&other| other == stop || (is_group && requests.index_of(other) == Some(request)));
        jobs.extend((!is_repeat && context.may_visit(given.vehicle, stop)).then_some(stop));
    }
    jobs
}

/// The route through all `jobs`, or else through each request in turn that can be added to those before it.
fn drivable_part(context: &Context, vehicle: usize, jobs: &[usize]) -> Option<SavedRoute> {
    let requests = context.instance.requests();
    let with_request_of = |best: Option<SavedRoute>, &job: &usize| {
        let is_kept = |stop: &usize| {
            requests.index_of(*stop) == requests.index_of(job)
                || best.as_ref().is_some_and(|best| best.jobs.contains(stop))
        };
        driven(context, vehicle, &jobs.iter().copied().filter(is_kept).collect::<Vec<_>>()).or(best)
    };
    driven(context, vehicle, jobs).or_else(|| jobs.iter().fold(None, with_request_of))
}

/// The route through these jobs, if there are any and it can be driven.
fn driven(context: &Context, vehicle: usize, jobs: &[usize]) -> Option<SavedRoute> {
    let mut route = Route::new(context, vehicle);
    route.replace(context, 1..1, jobs);
    let is_valid = !jobs.is_empty()
        && context.keeps_loads(vehicle, route.jobs())
        && route.reprice(context)
        && route.confirm(context);
    is_valid.then(|| SavedRoute::of(&route))
}
