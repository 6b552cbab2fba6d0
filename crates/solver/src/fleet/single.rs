//! A fleet of one vehicle, which the engine for tours solves. Only such a fleet may have an order between stops.

use tdtsp_model::{Cost, FleetSchedule, Instance, Route, check_order};

use crate::{Continuation, Halt, Method, Observer, Outcome, Progress, Refusal, Run, Settings};

pub fn solve(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    initial: &[Route],
    observer: Option<Observer<'_>>,
    continuation: Continuation<'_>,
) -> Result<Outcome<FleetSchedule>, Refusal> {
    let alone = instance.alone(0).map_err(|invalid| Refusal(invalid.to_string()))?;
    let run = Run::<FleetSchedule>::begin(instance, settings, None);
    run.offer_routes(Vec::new());
    let (idle, fixed_cost) = (run.value(), instance.prices().money * instance.rules.fleet[0].fixed_cost);
    // The tour's instance has some of the fleet's prices, so its ticks of value are a whole number of the fleet's.
    let ticks = instance.prices().denominator / alone.instance.prices().denominator;
    let in_fleet =
        |value: Cost| idle.into_iter().fold(value.saturating_mul(ticks).saturating_add(fixed_cost), Cost::min);
    let report = |Progress { value, lower_bound }| {
        observer.into_iter().for_each(|observer| {
            observer(Progress { value: value.map(in_fleet).or(idle), lower_bound: lower_bound.map(in_fleet) })
        });
    };
    let order = initial
        .first()
        .map(|route| alone.order_of(&route.order))
        .filter(|order| check_order(&alone.instance, order).is_ok());
    let own = Settings { initial_tour: order.as_deref(), memory: run.memory(), ..settings };
    let Outcome { best, lower_bound, halt, stats } =
        crate::go_on(&alone.instance, method, own, Some(&report), continuation)?;
    run.offer_routes(best.map(|schedule| (0, alone.in_fleet(schedule.plan()))).into_iter().collect());
    halt.map_or(Some(Cost::MAX), |_| lower_bound.map(in_fleet)).into_iter().for_each(|bound| run.raise_bound(bound));
    let mut outcome = run.finish(Err(halt.unwrap_or(Halt::Stalled)));
    outcome.stats = stats;
    if continuation.journal.is_some_and(|journal| journal.slice.is_some()) {
        // The branch is one of the tour's tree, which knows nothing of the plan without a route.
        outcome.halt = halt;
    }
    for round in &mut outcome.stats.rounds {
        (round.bound, round.tour) = (round.bound.map(in_fleet), round.tour.map(in_fleet));
    }
    Ok(outcome)
}
