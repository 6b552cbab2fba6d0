//! The relaxed instance that routes are priced on: its legs, visits and breaks as [stages](Stage).
//!
//! No route is worth more here than it truly is. It may be worth less: by a tick or two of rounding for each leg whose
//! time is changing, by waiting where it may not, and by what the lanes leave open about its start time.

use tdtsp_model::{Cost, Instance, RequestKind, Time};

use super::direction::{BACKWARDS, Both, FORWARDS};
use super::front::{Passage, Stage};
use super::loads::Loading;
use super::params::ProofParams;
use super::set::{MOST_REQUESTS, Set};
use super::stages::StageBuilder;
use crate::Halt;
use crate::fleet::run::FleetRun;
use crate::fleet::shift::Shift;
use crate::problem::Interval;

/// The most stops.
const MOST_STOPS: usize = 400;

/// No sum along a route is further from 0 than a few times this.
const ROOM: i64 = 1 << 59;

/// What a stop is to its request, going forwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Terminal,
    Job,
    Pickup,
    Delivery,
}

/// The routes of one type of vehicle that start within one interval.
pub struct Lane {
    pub vehicle: usize,
    pub starts: Interval,
    /// By the number of breaks taken: the latest time at which a route can be ready at a stop, or finish.
    pub ready_by: Vec<i64>,
    pub breaks: Vec<Both<Stage>>,
}

pub struct Network<'a> {
    pub instance: &'a Instance,
    /// The values here are in ticks times this, so that duals can be finer than a tick.
    pub scale: i64,
    /// What each tick of a route's duration adds.
    pub time_price: i64,
    /// No dual may be further from 0, nor the sum of those of the cuts.
    pub dual_limit: i64,
    /// No plan is worth more, in ticks.
    pub dearest: Cost,
    /// The times of all routes.
    pub times: Interval,
    pub jobs: Vec<usize>,
    /// By stop. A terminal's request is 0, and is never read.
    pub roles: Vec<Role>,
    pub requests: Vec<usize>,
    pub visits: Vec<Both<Stage>>,
    /// Row by row.
    legs: Vec<Both<Stage>>,
    pub lanes: Vec<Lane>,
    /// By type of vehicle.
    pub loadings: Vec<Loading>,
    /// Times in rising order, each with the requests that cannot be reached after it.
    expiries: Both<Vec<(i64, Set)>>,
}

impl<'a> Network<'a> {
    /// `None` if the instance is too large for a proof.
    pub fn new(run: &FleetRun<'a>, is_monotone: bool, params: &ProofParams) -> Result<Option<Self>, Halt> {
        let (instance, requests, stops) = (run.instance, run.instance.requests(), run.instance.stop_count());
        let times = Interval { first: instance.start_time.0, last: instance.horizon() };
        let jobs: Vec<usize> = instance.free_stops().collect();
        let dual_limit = ROOM / (jobs.len() as i64 + 2);
        let dearest = if requests.all().len() <= MOST_REQUESTS && stops <= MOST_STOPS {
            dearest(instance, times)
        } else {
            f64::MAX
        };
        if dearest > ROOM as f64 {
            return Ok(None);
        }
        let scale = ((dual_limit as f64 / (64.0 * dearest)) as i64).clamp(1, params.finest_scale);
        let builder = StageBuilder { instance, scale, times };
        // A proof holds several graphs at a time, with a byte for each leg and type of vehicle.
        let (mut legs, mut bytes) = (Vec::with_capacity(stops * stops), 4 * instance.rules.fleet.len() * stops * stops);
        for leg in 0..stops * stops {
            legs.push(both(builder.leg(leg / stops, leg % stops)));
            bytes += 2 * legs[leg][FORWARDS].bytes();
            run.check()?;
            if bytes > run.memory() / 4 {
                return Ok(None);
            }
        }
        let role = |stop: usize| match requests.of(stop) {
            None => Role::Terminal,
            Some(request) if !matches!(request.kind, RequestKind::Shipment(_)) => Role::Job,
            Some(request) if request.stops[0] == stop => Role::Pickup,
            Some(_) => Role::Delivery,
        };
        let vehicles = 0..instance.rules.fleet.len();
        let mut network = Self {
            instance,
            scale,
            time_price: scale * instance.prices().duration,
            dual_limit,
            dearest: Cost(dearest as i64),
            times,
            jobs,
            roles: (0..stops).map(role).collect(),
            requests: (0..stops).map(|stop| requests.index_of(stop).unwrap_or(0)).collect(),
            visits: (0..stops).map(|stop| both(builder.visit(stop))).collect(),
            legs,
            lanes: vehicles.clone().flat_map(|vehicle| lanes(instance, vehicle, is_monotone, params.lanes)).collect(),
            loadings: vehicles.map(|vehicle| Loading::of(instance, vehicle)).collect(),
            expiries: Default::default(),
        };
        network.expiries = [FORWARDS, BACKWARDS].map(|direction| network.expiries(direction));
        Ok(Some(network))
    }

    /// The leg that leads from `here` to `next` in this direction.
    #[inline(always)]
    pub fn leg(&self, direction: usize, here: usize, next: usize) -> &Stage {
        let (from, to) = if direction == FORWARDS { (here, next) } else { (next, here) };
        &self.legs[from * self.roles.len() + to][direction]
    }

    pub fn request_count(&self) -> usize {
        self.instance.requests().all().len()
    }

    /// The requests of which no stop can be visited after `time`.
    #[inline(always)]
    pub fn expired(&self, direction: usize, time: i64) -> Set {
        let expiries = &self.expiries[direction];
        expiries.partition_point(|expiry| expiry.0 < time).checked_sub(1).map_or(0, |last| expiries[last].1)
    }

    /// The requests that these stops serve.
    pub fn set_of(&self, stops: &[usize]) -> Set {
        stops.iter().fold(0, |set, &stop| set | 1 << self.requests[stop])
    }

    fn expiries(&self, direction: usize) -> Vec<(i64, Set)> {
        let mut last = vec![i64::MIN; self.request_count()];
        for &job in &self.jobs {
            last[self.requests[job]] = last[self.requests[job]].max(self.visits[job][direction].last_entry());
        }
        let mut expiries: Vec<(i64, Set)> =
            last.into_iter().enumerate().map(|(request, time)| (time, 1 << request)).collect();
        expiries.sort_unstable();
        (1..expiries.len()).for_each(|index| expiries[index].1 |= expiries[index - 1].1);
        expiries
    }
}

fn both(stage: Stage) -> Both<Stage> {
    let mirrored = stage.mirrored();
    [stage, mirrored]
}

/// No plan's value is further from 0, nor any sum along a walk with as many legs as there are stops.
fn dearest(instance: &Instance, times: Interval) -> f64 {
    let (prices, stops, rules) = (instance.prices(), instance.stop_count(), &instance.rules);
    let span = times.first.abs().to_f64() + times.last.abs().to_f64();
    let longest =
        instance.distance.iter().flat_map(|all| all.values.iter()).filter(|&&value| value != tdtsp_model::CLOSED).max();
    let leg = prices.travel as f64 * (instance.travel_time.magnitude(stops) + 2) as f64
        + prices.cost as f64 * (instance.cost.as_ref().map_or(0, |cost| cost.magnitude(stops)) + 1) as f64
        + prices.distance as f64 * longest.map_or(0.0, |&longest| longest as f64);
    let visit = |stop: usize| {
        let begin_cost =
            rules.of(stop).begin_cost.iter().flat_map(|curve| &curve.values).map(|value| value.abs() + 1).max();
        let lateness = rules.of(stop).due.map_or(0.0, |due| 2.0 * span + due.time.abs().to_f64());
        prices.money as f64 * begin_cost.unwrap_or(0) as f64 + prices.lateness(stop) as f64 * lateness
    };
    let visit = (0..stops).map(visit).fold(0.0, f64::max) + 2.0 * prices.latency as f64 * span;
    let fixed_cost = rules.fleet.iter().map(|of_type| of_type.fixed_cost.to_f64()).fold(0.0, f64::max);
    let penalties: f64 = instance.requests().all().iter().filter_map(|request| request.penalty).map(Cost::to_f64).sum();
    let routes = instance.fleet_size().min(stops) as f64;
    let per_route = 2.0 * prices.duration as f64 * span + prices.money as f64 * fixed_cost;
    1.01 * ((stops as f64 + routes) * (leg + visit) + routes * per_route + prices.money as f64 * penalties) + 1.0
}

/// One lane, or several where a route's rules or its value depend on its start in a way that a front cannot hold.
fn lanes(instance: &Instance, vehicle: usize, is_monotone: bool, most: usize) -> Vec<Lane> {
    let shift = Shift::of(instance.of_route(vehicle), is_monotone);
    let count = if shift.max_duration.is_some() || instance.prices().latency > 0 { most } else { 1 };
    let lane = |starts: Interval| {
        let finish_by = shift.max_duration.map_or(Time::MAX, |longest| starts.last.saturating_add(longest));
        let ready_by = |taken| shift.ready_by(taken).min(finish_by).min(instance.horizon()).ticks();
        let rest = |rest: &tdtsp_model::Break| {
            let passage =
                |begin: Time| Passage { enters: begin.ticks(), leaves: (begin + rest.length).ticks(), adds: 0 };
            both(Stage::new([[rest.open, rest.close].map(passage)]))
        };
        Lane {
            vehicle,
            starts,
            ready_by: (0..=shift.breaks.len()).map(ready_by).collect(),
            breaks: shift.breaks.iter().map(rest).collect(),
        }
    };
    let width = Time((shift.starts.ticks() - 1) / count as i64 + 1);
    let part = |index: i64| Interval {
        first: shift.starts.first + index * width,
        last: shift.starts.first + (index + 1) * width - Time::TICK,
    };
    (0..count as i64)
        .map(|index| part(index).meet(shift.starts))
        .filter(|starts| !starts.is_empty())
        .map(lane)
        .collect()
}
