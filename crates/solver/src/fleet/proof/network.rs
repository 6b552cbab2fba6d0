//! The relaxed instance that routes are priced on: its legs, visits and breaks as [stages](Stage).
//!
//! No route is worth more here than it truly is. It may be worth less: by a tick or two of rounding for each leg whose
//! time is changing, by waiting where it may not, and by what the lanes leave open about its start time.

use tdtsp_model::{Cost, Curve, Instance, LatenessAt, Legs, RequestKind, Span, Time, Waiting};

use super::front::{Passage, Stage};
use super::loads::Loading;
use super::params::ProofParams;
use crate::Halt;
use crate::fleet::run::FleetRun;
use crate::fleet::shift::Shift;
use crate::problem::Interval;

/// A set of requests.
pub type Set = u128;

/// The most requests that a proof takes.
pub const MOST_REQUESTS: usize = Set::BITS as usize;

/// The most stops.
const MOST_STOPS: usize = 400;

/// No sum along a route is further from 0 than a few times this.
const ROOM: i64 = 1 << 59;

/// The members of a set, in rising order.
#[inline(always)]
pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

/// One thing for each direction: forwards from the start, and backwards from the end.
pub type Both<T> = [T; 2];

/// The index of a direction.
pub const FORWARDS: usize = 0;
pub const BACKWARDS: usize = 1;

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
        let (mut legs, mut bytes) = (Vec::with_capacity(stops * stops), 0);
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

/// The price of latency at a stop. At a terminal it depends on the vehicle, and this is the lesser.
pub fn latency_price(instance: &Instance, stop: usize) -> i64 {
    let is_return =
        instance.rules.fleet.iter().any(|of_type| of_type.start == stop && of_type.last_stop() == Some(stop));
    if is_return { instance.prices().latency_of_return } else { instance.prices().latency }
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

struct StageBuilder<'a> {
    instance: &'a Instance,
    scale: i64,
    times: Interval,
}

impl StageBuilder<'_> {
    fn leg(&self, from: usize, to: usize) -> Stage {
        let (instance, stops, prices) = (self.instance, self.instance.stop_count(), self.instance.prices());
        if from == to {
            return Stage::default();
        }
        let times = self
            .departures(from)
            .meet(Interval { last: instance.stops[to].deadline().min(self.times.last), ..self.times });
        let distance = prices.distance * instance.distance(from, to).unwrap_or(0);
        let mut lines = Vec::new();
        let below = |legs: &Legs, span: Span, times: Interval| {
            line_below(span, times, matches!(legs, Legs::Speeds(_)), |time| {
                legs.at(stops, from, to, time).unwrap_or(span.least)
            })
        };
        let mut at_cost = |cost: Option<(&Legs, Span)>, times: Interval| {
            spans_of(&instance.travel_time, (stops, from, to), times, |span| {
                let times = Interval { first: span.from, last: span.to };
                let travel = below(&instance.travel_time, span, times);
                let cost = cost.map_or([0; 2], |(legs, span)| below(legs, span, times));
                lines.push([0, 1].map(|end| {
                    let enters = [times.first, times.last][end].ticks();
                    let adds = prices.travel * travel[end] + prices.cost * cost[end] + distance;
                    Passage { enters, leaves: enters + travel[end], adds: self.scale * adds }
                }));
            });
        };
        match instance.cost.as_deref() {
            Some(costs) => spans_of(costs, (stops, from, to), times, |span| {
                at_cost(Some((costs, span)), Interval { first: span.from, last: span.to })
            }),
            None => at_cost(None, times),
        }
        let deadline = instance.stops[to].deadline().ticks();
        Stage::new(lines.into_iter().filter(|[first, last]| first.leaves.min(last.leaves) <= deadline))
    }

    /// The times at which a leg from `stop` can be begun.
    fn departures(&self, stop: usize) -> Interval {
        let (instance, own) = (self.instance, &self.instance.stops[stop]);
        let longest = own.service.values.iter().copied().fold(0, i64::max);
        let ready = match instance.requests().of(stop) {
            Some(_) => Interval { first: own.windows[0].open, last: own.deadline().saturating_add(Time(longest)) },
            None => Interval { first: instance.start_time.0, last: instance.start_time.1 },
        };
        let may_linger = instance.waiting == Waiting::Anywhere
            || instance.rules.vehicles().any(|vehicle| !vehicle.breaks.is_empty());
        Interval { last: if may_linger { Time::MAX } else { ready.last }, ..ready }
    }

    /// From the begin to the end of the service. What it adds for latency is counted from time 0.
    fn visit(&self, stop: usize) -> Stage {
        let (instance, prices, rules) = (self.instance, self.instance.prices(), self.instance.rules.of(stop));
        let none = Curve::constant(0);
        let service = if instance.requests().of(stop).is_some() { &instance.stops[stop].service } else { &none };
        let begin_cost = rules.begin_cost.as_ref().unwrap_or(&none);
        let latency = latency_price(instance, stop);
        let mut lines = Vec::new();
        let mut add = |times: Interval, served: Span, charged: Span| {
            let lasts = line_below(served, times, false, |time| service.at(time));
            let charge = line_below(charged, times, false, |time| begin_cost.at(time));
            let begins = [times.first.ticks(), times.last.ticks()];
            let counted = [0, 1]
                .map(|end| begins[end] + if instance.rules.lateness_at == LatenessAt::Finish { lasts[end] } else { 0 });
            // A line stays below the lateness if it is level, or if it is the time less the due time throughout.
            let late = rules.due.map_or([0; 2], |due| counted.map(|moment| moment - due.time.ticks()));
            let late = if late[0] + late[1] > 0 { late } else { [0; 2] };
            lines.push([0, 1].map(|end| {
                let adds = latency * begins[end] + prices.money * charge[end] + prices.lateness(stop) * late[end];
                Passage { enters: begins[end], leaves: begins[end] + lasts[end], adds: self.scale * adds }
            }));
        };
        for window in &instance.stops[stop].windows {
            let open = self.times.meet(Interval { first: window.open, last: window.close });
            service.spans(open.first, open.last, |served| {
                begin_cost.spans(served.from, served.to, |charged| {
                    let times = Interval { first: charged.from, last: charged.to };
                    let is_late =
                        |begin: Time| instance.lateness(stop, begin, begin + Time(service.at(begin))) > Time::ZERO;
                    let last = crate::piecewise::last_where(times, |begin| is_late(begin) == is_late(times.first));
                    let parts = [Interval { last, ..times }, Interval { first: last + Time::TICK, ..times }];
                    parts.into_iter().filter(|part| !part.is_empty()).for_each(|part| add(part, served, charged));
                });
            });
        }
        Stage::new(lines)
    }
}

/// The spans of a leg. Those of a few periods are given one by one, and not merged.
fn spans_of(legs: &Legs, (stops, from, to): (usize, usize, usize), times: Interval, mut each: impl FnMut(Span)) {
    const PERIODS: i64 = 8;
    let mut first = times.first;
    if let Some(period) = legs.period().filter(|_| !times.is_empty()) {
        for _ in 0..PERIODS.min(times.length().div_euclid(period)) {
            legs.spans(stops, from, to, first, first + period - Time::TICK, &mut each);
            first += period;
        }
    }
    if first <= times.last {
        legs.spans(stops, from, to, first, times.last, each);
    }
}

/// The ends of a line that is nowhere above a function, over some `times` within one of its spans.
fn line_below(span: Span, times: Interval, is_from_floats: bool, at: impl Fn(Time) -> i64) -> [i64; 2] {
    if !span.straight {
        return [span.least; 2];
    }
    let (ends, run) = ([times.first, times.last].map(at), times.ticks() - 1);
    // A rounded line is less than a tick from the line through its ends, and on it if that has a whole slope. Floating
    // point may add a trace.
    let slack = match ends[1] - ends[0] {
        _ if run <= 1 || span.least == span.most => 0,
        _ if is_from_floats => 2,
        rise => i64::from(rise % run != 0),
    };
    ends.map(|end| end - slack)
}
