//! The best schedules of given routes.

use tdtsp_model::{FleetSchedule, FleetViolation, Instance, Plan, Route, check_routes, drive_fleet};

use crate::{Evaluation, Halt, Settings, evaluate_within};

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
        let now = std::time::Instant::now();
        let share = |deadline: std::time::Instant| {
            now + deadline.saturating_duration_since(now) / (routes.len() - index) as u32
        };
        let (plan, stopped) =
            best_plan(instance, route, Settings { deadline: settings.deadline.map(share), ..settings });
        plans.push((
            route.vehicle,
            plan.unwrap_or_else(|| Plan::prompt(instance.of_route(route.vehicle), route.order.clone())),
        ));
        halt = halt.or(stopped);
    }
    FleetEvaluation { driven: drive_fleet(instance, &plans), halt }
}

/// The best plan that is found for a route which keeps the rules on order and load, and why the search was stopped.
pub(super) fn best_plan(instance: &Instance, route: &Route, settings: Settings<'_>) -> (Option<Plan>, Option<Halt>) {
    let jobs = instance.rules.fleet[route.vehicle].jobs_of(&route.order);
    if jobs.is_empty() {
        return (None, None);
    }
    let alone = instance.serving(route.vehicle, jobs).expect("a part of a valid instance is valid");
    let priced = alone.instance.with_distance_as_cost();
    let Evaluation { driven, halt } =
        evaluate_within(priced.as_ref().unwrap_or(&alone.instance), &alone.order_of(&route.order), settings);
    (driven.ok().map(|schedule| alone.in_fleet(schedule.plan())), halt)
}
