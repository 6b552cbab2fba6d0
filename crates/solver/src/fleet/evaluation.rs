//! The best schedules of given routes.

use tdtsp_model::{
    FleetSchedule, FleetViolation, Instance, Plan, Route, Time, check_order, check_routes, drive, drive_fleet,
};

use crate::problem::Problem;
use crate::schedule::{RuledScheduler, Scheduler};
use crate::{Evaluation, Halt, Run, Settings, evaluate_within};

/// A quick search for a schedule makes up to so many labels for each stop, or tries so many start times.
const QUICK_LABELS: u64 = 2_000;
const QUICK_TRIALS: usize = 200;

/// How driving given routes under limits ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FleetEvaluation {
    /// The best schedules that were found, or else the first rule that the routes break if they never wait by choice.
    pub driven: Result<FleetSchedule, FleetViolation>,
    /// `None` if no schedules are better, or there are none at all.
    pub halt: Option<Halt>,
}

/// The best start time, waits and breaks of each route, until the time or the memory of `settings` runs out.
pub fn evaluate(instance: &Instance, routes: &[Route], settings: Settings<'_>) -> FleetEvaluation {
    if let Some(&violation) = check_routes(instance, routes).first() {
        return FleetEvaluation { driven: Err(violation), halt: None };
    }
    let (mut plans, mut halt) = (Vec::new(), None);
    for (index, route) in routes.iter().enumerate() {
        let (plan, stopped) = best_plan(instance, route, settings.share(routes.len() - index));
        plans.push((
            route.vehicle,
            plan.unwrap_or_else(|| Plan::prompt(instance.of_route(route.vehicle), route.order.clone())),
        ));
        halt = halt.or(stopped);
    }
    FleetEvaluation { driven: drive_fleet(instance, &plans), halt }
}

/// The best plan that is found for a route which keeps the rules on order and load, and why the search was stopped.
fn best_plan(instance: &Instance, route: &Route, settings: Settings<'_>) -> (Option<Plan>, Option<Halt>) {
    let jobs = instance.rules.fleet[route.vehicle].jobs_of(&route.order);
    if jobs.is_empty() {
        return (None, None);
    }
    let alone = instance.serving(route.vehicle, jobs).expect("a part of a valid instance is valid");
    let Evaluation { driven, halt } = evaluate_within(&alone.instance, &alone.order_of(&route.order), settings);
    (driven.ok().map(|schedule| alone.in_fleet(schedule.plan())), halt)
}

/// The best plan for a route that a little counted work finds. It is no worse than a `known` one.
pub(super) fn quick_plan(
    instance: &Instance,
    route: &Route,
    known: Option<Plan>,
    settings: Settings<'_>,
) -> Option<Plan> {
    let jobs = instance.rules.fleet[route.vehicle].jobs_of(&route.order);
    if check_order(instance.of_route(route.vehicle), &route.order).is_err() {
        return None;
    }
    let Ok(alone) = instance.serving(route.vehicle, jobs) else { return known };
    let order = alone.order_of(&route.order);
    let run = Run::new(&alone.instance, Settings { threads: 1, ..settings }, None);
    let problem = Problem::new(run.instance, &|| run.check().is_err());
    let choose = |start_time: Option<Time>| {
        if !run.instance.has_rules() {
            let scheduler = Scheduler::new(&problem, &run, &order);
            return match start_time {
                Some(time) => scheduler.plan_from(time),
                None => scheduler.best_plan(QUICK_TRIALS),
            };
        }
        let mut scheduler = RuledScheduler::new(&problem, &run, &order);
        scheduler.most_work = QUICK_LABELS * order.len() as u64;
        match start_time {
            Some(time) => scheduler.plan_from(time),
            None => scheduler.best_plan(),
        }
    };
    let free = choose(None);
    let from_known = known
        .as_ref()
        .filter(|_| free.halt.is_some() || problem.starts.ticks() > 1)
        .and_then(|known| choose(Some(known.start_time)).best);
    let found = free.best.into_iter().chain(from_known).map(|(_, plan)| alone.in_fleet(plan));
    let valued = known
        .into_iter()
        .chain(found)
        .filter_map(|plan| Some((drive(instance.of_route(route.vehicle), &plan).ok()?.value, plan)));
    valued.min_by_key(|(value, _)| *value).map(|(_, plan)| plan)
}
