//! How much each visit of a tour with rules can add at least and at most.

use tdtsp_model::{Cost, Instance, Legs, Time};

use super::Interval;

/// The least and the most that the leg to `to` and the visit there add, besides the price of the duration.
///
/// Tours start within `starts` and are done by `last`. Latency counts from the last start time, as it does in the sum of
/// a way, so it may be negative. `None` if no leg leads there.
pub fn range_of_visit(instance: &Instance, to: usize, starts: Interval, last: Time) -> Option<(Cost, Cost)> {
    let (prices, stops) = (instance.prices(), instance.stop_count());
    let leg = |from: usize| {
        let extremes = |legs: &Legs| legs.extremes(stops, from, to);
        let (travel, cost) =
            (extremes(&instance.travel_time)?, instance.cost.as_deref().map_or(Some((0, 0)), extremes)?);
        let value =
            |travel, cost| prices.for_leg(Time(travel), Cost(cost), || instance.distance(from, to).unwrap_or(0));
        Some((value(travel.0, cost.0), value(travel.1, cost.1)))
    };
    let legs = (0..stops).filter(|&from| from != to).filter_map(leg);
    let (least, most) = legs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
    let begin_costs = instance.rules.of(to).begin_cost.iter().flat_map(|curve| &curve.values);
    let money = |value: Option<&i64>| prices.money * Cost(value.copied().unwrap_or(0));
    let latency = |since: Time| Cost(instance.latency_price(to) * since.ticks());
    let lateness = Cost(prices.lateness(to) * instance.lateness(to, last, last).ticks());
    Some((
        least + money(begin_costs.clone().min()) + latency(starts.first - starts.last),
        most + money(begin_costs.max()) + latency(last - starts.first) + lateness,
    ))
}
