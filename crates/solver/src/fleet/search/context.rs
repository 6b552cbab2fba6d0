//! What all searchers know of an instance: its drivers, the least of each leg, and which stops are near each other.

use rayon::prelude::*;
use tdtsp_model::{Instance, RequestKind, Time, component};

use super::driver::{Driver, Site, duration_price};
use super::params::SearchParams;
use crate::Halt;
use crate::fleet::run::FleetRun;

/// How much a wait that cannot be avoided counts against two stops being neighbours, beside the same time of travel.
const WAIT_WEIGHT: f32 = 0.2;

/// The least that a leg takes and adds, at any time. Both are infinite if it is never open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Least {
    /// In ticks, rounded down.
    time: f32,
    /// With the price of that time.
    pub value: f32,
}

impl Least {
    /// The time, which for a closed leg is too long for any route but can still be added to.
    #[inline(always)]
    pub fn time(self) -> Time {
        Time(self.time.min(2e18) as i64)
    }
}

pub struct Context<'a> {
    pub instance: &'a Instance,
    pub params: SearchParams,
    /// By type of vehicle.
    pub drivers: Vec<Driver<'a>>,
    /// Whether being ready earlier is never worse.
    pub is_monotone: bool,
    /// Whether a route's value is the sum of the least values of its legs, but for a constant.
    pub is_sum_of_legs: bool,
    /// Whether the times of visits have a price, and nothing else about a route has.
    pub is_priced_by_visits: bool,
    /// Whether the deliveries of the first kind are the only load, so that their sum decides.
    pub is_load_a_sum: bool,
    /// By stop: its delivery of the first kind.
    pub deliveries: Vec<i64>,
    /// By request: the price of leaving it out, which is infinite if it is required.
    pub penalties: Vec<f64>,
    /// The legs from each stop and the legs to each stop, so that both are read along a row. It may be empty.
    table: [Vec<Least>; 2],
    /// What a tick of travel adds at least, besides the price of travel itself.
    time_price: f64,
    /// The length of a row, which has room for the end of a route that may end anywhere.
    width: usize,
    /// By stop: the jobs that are best visited just before it, just after it, and the nearest at any time.
    pub before: Vec<Vec<u32>>,
    pub after: Vec<Vec<u32>>,
    pub nearest: Vec<Vec<u32>>,
}

impl<'a> Context<'a> {
    pub fn new(run: &FleetRun<'a>, is_monotone: bool, params: SearchParams) -> Result<Self, Halt> {
        let (instance, prices, rules) = (run.instance, run.instance.prices(), &run.instance.rules);
        let (stops, width) = (instance.stop_count(), instance.stop_count() + 1);
        let penalty = |penalty: Option<_>| {
            penalty.map_or(f64::INFINITY, |penalty| prices.money as f64 * tdtsp_model::Cost::to_f64(penalty))
        };
        let is_priced_by_time = (0..stops).any(|stop| prices.lateness(stop) > 0 || rules.of(stop).begin_cost.is_some());
        let duration_price = duration_price(instance);
        let mut context = Self {
            instance,
            params,
            drivers: (0..rules.fleet.len()).map(|vehicle| Driver::new(instance, vehicle, is_monotone)).collect(),
            is_monotone,
            is_sum_of_legs: duration_price == 0.0
                && prices.latency == 0
                && (prices.travel == 0 || instance.travel_time.is_static_form())
                && instance.cost.as_ref().is_none_or(|cost| prices.cost == 0 || cost.is_static_form())
                && !is_priced_by_time,
            is_priced_by_visits: prices.duration == 0 && duration_price > 0.0 && is_priced_by_time,
            is_load_a_sum: rules.shipments.is_empty()
                && rules.stops.iter().all(|stop| stop.pickup.is_empty() && stop.delivery.len() < 2),
            deliveries: (0..width).map(|stop| component(&rules.of(stop).delivery, 0)).collect(),
            penalties: instance.requests().all().iter().map(|request| penalty(request.penalty)).collect(),
            table: Default::default(),
            time_price: duration_price + prices.latency as f64,
            width,
            before: Vec::new(),
            after: Vec::new(),
            nearest: Vec::new(),
        };
        if stops <= params.most_tabled_stops && 4 * width * width * size_of::<Least>() <= run.memory() {
            let row = |from| run.check().map(|()| (0..width).map(|to| context.least_now(from, to)).collect::<Vec<_>>());
            let out = (0..width).into_par_iter().map(row).collect::<Result<Vec<_>, _>>()?.concat();
            let into = (0..width * width).map(|index| out[index % width * width + index / width]).collect();
            context.table = [out, into];
        }
        let jobs: Vec<usize> = instance.free_stops().collect();
        let lists = (0..stops).into_par_iter().map(|stop| run.check().map(|()| context.neighbours(stop, &jobs)));
        for [before, after, nearest] in lists.collect::<Result<Vec<_>, _>>()? {
            context.before.push(before);
            context.after.push(after);
            context.nearest.push(nearest);
        }
        Ok(context)
    }

    /// The leg from `from` to `to`. It is read fastest for many legs from one stop.
    #[inline(always)]
    pub fn least(&self, from: usize, to: usize) -> Least {
        self.table[0].get(from * self.width + to).copied().unwrap_or_else(|| self.least_now(from, to))
    }

    /// The same, read fastest for many legs to one stop.
    #[inline(always)]
    pub fn least_into(&self, from: usize, to: usize) -> Least {
        self.table[1].get(to * self.width + from).copied().unwrap_or_else(|| self.least_now(from, to))
    }

    #[inline(always)]
    pub fn site(&self, stop: usize) -> &Site {
        self.drivers[0].site(stop)
    }

    /// Whether a vehicle of this type has the skills for `stop`.
    #[inline(always)]
    pub fn may_visit(&self, vehicle: usize, stop: usize) -> bool {
        self.drivers[vehicle].instance.rules.missing_skill(stop).is_none()
    }

    /// Whether a vehicle of this type can carry the loads along `stops`, and has both ends of each shipment in order.
    pub fn keeps_loads(&self, vehicle: usize, stops: impl Iterator<Item = usize> + Clone) -> bool {
        let (rules, requests) = (&self.instance.rules, self.instance.requests());
        let jobs = stops.filter(|&stop| stop < self.instance.stop_count());
        let shipment_at = |stop| match requests.of(stop)?.kind {
            RequestKind::Shipment(index) => Some(&rules.shipments[index]),
            _ => None,
        };
        let mut on_board = smallvec::SmallVec::<[usize; 16]>::new();
        for (stop, shipment) in jobs.clone().filter_map(|stop| Some((stop, shipment_at(stop)?))) {
            match on_board.iter().position(|&delivery| delivery == stop) {
                _ if stop == shipment.pickup => on_board.push(shipment.delivery),
                Some(index) => _ = on_board.swap_remove(index),
                None => return false,
            }
        }
        let fits = |(kind, &capacity): (usize, &i64)| {
            let (mut load, mut peak) = (0, 0);
            for stop in jobs.clone() {
                load += component(&rules.of(stop).pickup, kind) + self.instance.shipped_at(stop, kind);
                peak = load.max(peak + component(&rules.of(stop).delivery, kind));
            }
            peak <= capacity
        };
        on_board.is_empty() && self.drivers[vehicle].of_type.vehicle.capacity.iter().enumerate().all(fits)
    }

    #[cold]
    fn least_now(&self, from: usize, to: usize) -> Least {
        let (instance, stops) = (self.instance, self.instance.stop_count());
        if from == to || from.max(to) == stops {
            return Least::default();
        }
        let least = || {
            let time = instance.travel_time.extremes(stops, from, to)?.0;
            let cost = instance.cost.as_ref().map_or(Some((0, 0)), |cost| cost.extremes(stops, from, to))?.0;
            let distance = || instance.distance(from, to).unwrap_or(0);
            let value = instance.prices().for_leg(Time(time), tdtsp_model::Cost(cost), distance).to_f64();

            let rounded = time as f32;
            let time = if rounded as i64 > time { rounded.next_down() } else { rounded };
            Some(Least { time, value: (value + self.time_price * f64::from(time)) as f32 })
        };
        least().unwrap_or(Least { time: f32::INFINITY, value: f32::INFINITY })
    }

    fn neighbours(&self, stop: usize, jobs: &[usize]) -> [Vec<u32>; 3] {
        let others = || jobs.iter().copied().filter(move |&job| job != stop);
        let typical = others().map(|job| self.least(stop, job)).filter(|leg| leg.time.is_finite());
        let (time, value) = typical.fold((0.0, 0.0), |sum, leg| (sum.0 + leg.time, sum.1 + leg.value.abs()));
        let time_price = if time > 0.0 && value > 0.0 { value / time } else { 1.0 };
        let length = |leg: Least| if value > 0.0 { leg.value } else { leg.time };
        let in_turn = |from: usize, to: usize, leg: Least| {
            let (first, next) = (self.site(from), self.site(to));
            let arrival = |begin: Time| begin.saturating_add(first.service + leg.time());
            let wait = next.window.open.saturating_sub(arrival(first.window.close)).max(Time::ZERO);
            let is_late = arrival(first.window.open) > next.window.close;
            if is_late { f32::INFINITY } else { length(leg) + WAIT_WEIGHT * time_price * wait.to_f64() as f32 }
        };
        let best = |count: usize, measure: &dyn Fn(usize) -> f32| {
            let mut all: Vec<(f32, u32)> =
                others().map(|job| (measure(job), job as u32)).filter(|it| it.0.is_finite()).collect();
            let order = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if all.len() > count {
                all.select_nth_unstable_by(count, order);
                all.truncate(count);
            }
            all.sort_unstable_by(order);
            all.iter().map(|&(_, job)| job).collect()
        };
        let count = self.params.neighbours;
        [
            best(count, &|job| in_turn(job, stop, self.least_into(job, stop))),
            best(count, &|job| in_turn(stop, job, self.least(stop, job))),
            best(4 * count, &|job| length(self.least(stop, job)).min(length(self.least_into(job, stop)))),
        ]
    }
}
