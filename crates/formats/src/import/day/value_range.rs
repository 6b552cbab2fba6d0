//! How far apart the values of two plans can be, and how many jobs can fit into one.
//!
//! Each job takes at least its shortest service and its quickest leg in, and adds at most its dearest leg in, its
//! greatest lateness and its highest begin cost. A fractional knapsack over the length of the day bounds their sum.
//! In a fleet, that is the length of all the vehicles' days together.

use tdtsp_model::{End, Instance, LatenessAt, Time};

use crate::{Budget, Result};

/// The latest finish of a plan whose waits are of any use.
pub(super) fn latest_finish(instance: &Instance) -> Time {
    instance.horizon().min(finish_limit(instance))
}

/// The latest finish that the rules allow any vehicle.
pub(super) fn finish_limit(instance: &Instance) -> Time {
    let of_route = |(route, _): (&Instance, usize)| {
        let vehicle = &route.rules.vehicle;
        let of_end = if let End::At(end) = route.end { route.stops[end].deadline() } else { Time::MAX };
        let of_shift = vehicle.max_duration.map(|most| route.start_time.1 + most);
        of_shift.into_iter().chain(vehicle.finish_by).fold(of_end, Time::min)
    };
    instance.routes().map(of_route).max().unwrap_or(Time::MAX)
}

/// What visiting one stop takes and adds.
#[derive(Clone, Copy)]
struct Visit {
    least_time: i128,
    /// In ticks of value.
    least: i128,
    most: i128,
}

pub(super) struct ValueRange {
    /// Apart from penalties, no plan with useful waits has a value that is further above that of any other.
    pub width: i128,
    /// No plan visits more of the jobs that are not in `kept`.
    pub most_visits: usize,
}

impl ValueRange {
    /// Every plan visits the jobs for which `kept` holds.
    pub(super) fn of(instance: &Instance, kept: impl Fn(usize) -> bool, budget: &Budget) -> Result<Self> {
        let (mut width, mut room, mut optional, mut longest) = (0, 0, Vec::new(), 0);
        let (prices, jobs) = (instance.prices(), instance.free_stops().count());
        for (route, count) in instance.routes() {
            budget.check()?;
            let finish = latest_finish(route).max(route.start_time.0);
            let day = finish - route.start_time.0;
            let day = i128::from(route.rules.vehicle.max_duration.map_or(day, |most| most.min(day)));
            let end = if let End::At(end) = route.end { visit(route, end, finish, day) } else { None };
            let own = i128::from(prices.duration) * day
                + i128::from(prices.money) * i128::from(route.fixed_cost().ticks())
                + end.map_or(0, |end| end.most.max(0) - end.least.min(0));
            let used = count.min(jobs.max(1)) as i128;
            (width, room, longest) = (width + used * own, room + used * day, longest.max(day));
        }
        let finish = latest_finish(instance).max(instance.start_time.0);
        for stop in instance.free_stops() {
            budget.check()?;
            let Some(visit) = visit(instance, stop, finish, longest) else { continue };
            if kept(stop) {
                width += visit.most - visit.least;
                room -= visit.least_time;
            } else {
                width -= visit.least.min(0);
                optional.push(visit);
            }
        }
        let gains = optional.iter().map(|visit| (visit.most.max(0), visit.least_time));
        let counts = optional.iter().map(|visit| (1, visit.least_time));
        Ok(Self { width: width + knapsack(gains, room), most_visits: knapsack(counts, room) as usize })
    }
}

/// `None` if no leg leads to the stop.
fn visit(instance: &Instance, stop: usize, finish: Time, day: i128) -> Option<Visit> {
    let (prices, count, own) = (instance.prices(), instance.stop_count(), &instance.stops[stop]);
    let times = |price: i64, ticks: i64| i128::from(price) * i128::from(ticks);
    let leg = |from: usize| {
        let (quickest, slowest) = instance.travel_time.extremes(count, from, stop)?;
        let (cheapest, dearest) =
            instance.cost.as_ref().map_or(Some((0, 0)), |cost| cost.extremes(count, from, stop))?;
        let value = |travel, cost| {
            times(prices.travel, travel)
                + times(prices.cost, cost)
                + times(prices.distance, instance.distance(from, stop).unwrap_or(0))
        };
        Some(Visit { least_time: quickest.into(), least: value(quickest, cheapest), most: value(slowest, dearest) })
    };
    let mut visit = (0..count).filter(|&from| from != stop).filter_map(leg).reduce(|a, b| Visit {
        least_time: a.least_time.min(b.least_time),
        least: a.least.min(b.least),
        most: a.most.max(b.most),
    })?;

    let extremes = |values: &[i64]| values.iter().fold((i64::MAX, i64::MIN), |(a, b), &it| (a.min(it), b.max(it)));
    let (shortest, longest) = if instance.end == End::At(stop) { (0, 0) } else { extremes(&own.service.values) };
    let begin = own.deadline().min(finish - Time(shortest));
    let late_at =
        if instance.rules.lateness_at == LatenessAt::Finish { finish.min(begin + Time(longest)) } else { begin };
    let rules = instance.rules.of(stop);
    let (cheapest, dearest) = rules.begin_cost.as_ref().map_or((0, 0), |curve| extremes(&curve.values));
    visit.least_time += i128::from(shortest);
    visit.least += times(prices.money, cheapest);
    visit.most += times(prices.money, dearest)
        + rules.due.map_or(0, |due| times(prices.lateness(stop), (late_at - due.time).ticks().max(0)))
        + i128::from(instance.latency_price(stop)) * i128::from(begin - instance.start_time.0).clamp(0, day);
    Some(visit)
}

/// No set of `(gain, size)` that fits into `room` gains more.
fn knapsack(items: impl Iterator<Item = (i128, i128)>, mut room: i128) -> i128 {
    let mut items: Vec<(i128, i128)> = items.filter(|&(gain, size)| gain > 0 && size <= room).collect();
    items.sort_by(|a, b| (b.0 * a.1).cmp(&(a.0 * b.1)));
    let mut total = 0;
    for (gain, size) in items {
        if size > room {
            return total + gain * room / size;
        }
        (total, room) = (total + gain, room - size);
    }
    total
}
