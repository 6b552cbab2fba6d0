//! A whole problem, checked once and then immutable.

mod check;
mod check_fleet;
mod check_rules;
mod distance_as_cost;
mod fleet;
mod free_start;

use std::ops::Deref;
use std::sync::Arc;

use crate::cost_model::Priced;
use crate::gcd::gcd;
use crate::limits::MAX_TOTAL;
use crate::{
    Break, Clock, Cost, CostModel, Curve, Decimal, Distances, End, LatenessAt, Legs, Objective, Prices, RequestKind,
    Requests, Rules, Terms, Time, Weights, component,
};

pub use check::Invalid;
use check::{check_distances, check_shape, check_total};
pub use check_rules::find_cycle;

/// When a tour may wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Waiting {
    /// Only for a window to open.
    Windows,
    /// Also before leaving any stop.
    Anywhere,
}

/// Where a stop is. It serves only for display.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// In a plane.
    Plane {
        /// To the right.
        x: f64,
        /// Upwards.
        y: f64,
    },
    /// On the Earth.
    Earth {
        /// Degrees north.
        lat: f64,
        /// Degrees east.
        lon: f64,
    },
}

/// The times, ends included, at which service may begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The first time, or `Time::MIN` for no limit.
    pub open: Time,
    /// The last time, or `Time::MAX` for no limit.
    pub close: Time,
}

impl Window {
    /// No limit either way.
    pub const ALWAYS: Self = Self { open: Time::MIN, close: Time::MAX };
}

/// A place to visit.
#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    /// The user's name for it.
    pub name: Option<String>,
    /// Where it is.
    pub location: Option<Location>,
    /// How long the visit takes, by the time at which it begins. Never negative or closed.
    pub service: Curve,
    /// At least one window, in order: none opens before the one before it has closed.
    pub windows: Vec<Window>,
    /// Headings and texts for whoever makes the visit, such as a phone number. They serve only for display.
    pub notes: Vec<(String, String)>,
}

impl Default for Stop {
    fn default() -> Self {
        Self {
            name: None,
            location: None,
            service: Curve::constant(0),
            windows: vec![Window::ALWAYS],
            notes: Vec::new(),
        }
    }
}

impl Stop {
    /// The earliest time from `arrival` on that lies in a window.
    #[inline]
    pub fn begin(&self, arrival: Time) -> Option<Time> {
        let index = self.windows.partition_point(|window| window.close < arrival);
        self.windows.get(index).map(|window| arrival.max(window.open))
    }

    /// How long a visit takes that begins at `begin`.
    #[inline]
    pub fn service_at(&self, begin: Time) -> Time {
        Time(self.service.at(begin))
    }

    /// The close of the last window.
    pub fn deadline(&self) -> Time {
        self.windows.last().map_or(Time::MIN, |window| window.close)
    }
}

/// What an [`Instance`] is made of.
#[derive(Clone, Debug, PartialEq)]
pub struct Parts {
    /// A label.
    pub name: Option<String>,
    /// A tick is 10^-`decimals` of the file's unit.
    pub decimals: u32,
    /// The stops.
    pub stops: Vec<Stop>,
    /// How long each leg takes. Never negative.
    pub travel_time: Arc<Legs>,
    /// What each leg costs. Where it is closed, the leg is closed under every objective.
    pub cost: Option<Arc<Legs>>,
    /// The places that costs are counted to, if not `decimals`.
    pub cost_decimals: Option<u32>,
    /// How long each leg is.
    pub distance: Option<Distances>,
    /// What to minimise.
    pub objective: Objective,
    /// The first stop.
    pub start: usize,
    /// Whether `start` is only a [stand-in](Self::start_anywhere), which results leave out.
    pub starts_anywhere: bool,
    /// The last stop.
    pub end: End,
    /// The earliest and the latest start time; equal if it is fixed.
    pub start_time: (Time, Time),
    /// When the tour may wait.
    pub waiting: Waiting,
    /// Whether times are seconds since midnight. It serves only for display.
    pub clock: Option<Clock>,
    /// The rules of a planner's day.
    pub rules: Rules,
}

impl Parts {
    /// The quickest round trip from stop 0 at time 0, among `stops` nameless stops.
    pub fn new(stops: usize, travel_time: Legs) -> Self {
        Self {
            name: None,
            decimals: 0,
            stops: vec![Stop::default(); stops],
            travel_time: travel_time.into(),
            cost: None,
            cost_decimals: None,
            distance: None,
            objective: Objective::Duration,
            start: 0,
            starts_anywhere: false,
            end: End::At(0),
            start_time: (Time::ZERO, Time::ZERO),
            waiting: Waiting::Windows,
            clock: None,
            rules: Rules::default(),
        }
    }

    /// What the objective adds up.
    #[inline]
    pub fn terms(&self) -> Terms {
        Terms::of(self.objective)
    }

    /// The weight of each measure, which for a named objective is 1 on its own.
    pub fn weights(&self) -> Weights {
        self.rules.weights.unwrap_or_else(|| Weights::only(self.objective))
    }

    /// The places that costs, begin costs and penalties are counted to.
    pub fn cost_places(&self) -> u32 {
        self.cost_decimals.unwrap_or(self.decimals)
    }

    /// The stops whose order is to be chosen, also called jobs: all but the terminals.
    pub fn free_stops(&self) -> impl Iterator<Item = usize> {
        (0..self.stops.len()).filter(|&stop| !self.is_terminal(stop))
    }

    /// Whether `stop` is the start or a fixed end, of any vehicle.
    pub fn is_terminal(&self, stop: usize) -> bool {
        stop == self.start
            || self.end == End::At(stop)
            || self.rules.fleet.iter().any(|of_type| of_type.is_terminal(stop))
    }

    /// A stop as messages name it.
    pub fn describe(&self, stop: usize) -> String {
        match &self.stops[stop].name {
            Some(name) => format!("stop {stop} ({name:?})"),
            None if self.starts_anywhere && stop == self.start => "the start".into(),
            None => format!("stop {stop}"),
        }
    }
}

/// A problem in which no time and no tour's value can overflow. It reads as its [`Parts`].
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    parts: Parts,
    settled: Time,
    period: Time,
    horizon: Time,
    prices: Prices,
    requests: Requests,
    has_rules: bool,
    /// For each type of vehicle in a fleet, the instance of one route.
    of_routes: Vec<Arc<Self>>,
}

impl Deref for Instance {
    type Target = Parts;

    #[inline]
    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl Instance {
    /// Checks that the parts fit together, and that nothing can overflow.
    pub fn new(parts: Parts) -> Result<Self, Invalid> {
        check_fleet::check(&parts)?;
        check_shape(&parts)?;
        check_rules::check(&parts)?;
        free_start::check_waits(&parts)?;
        let stops = parts.stops.len();
        let tables = || [Some(&*parts.travel_time), parts.cost.as_deref()].into_iter().flatten();

        let edges = parts.stops.iter().flat_map(|stop| &stop.windows).flat_map(|window| [window.open, window.close]);
        let begin_costs = parts.rules.stops.iter().filter_map(|stop| stop.begin_cost.as_ref());
        let curves = parts.stops.iter().map(|stop| &stop.service).chain(begin_costs);
        let services = curves.filter_map(|curve| curve.times[1..].last().copied());
        let changes =
            edges.filter(|&edge| edge != Time::MAX).chain(services).chain(tables().flat_map(Legs::last_change));
        let settled = changes.fold(parts.start_time.1, Time::max);
        let period =
            tables().filter_map(Legs::period).fold(1, |all, period| all / gcd(all, period.into()) * i128::from(period));

        let service = parts.stops.iter().flat_map(|stop| &stop.service.values).copied().max().unwrap_or(0);
        let wait = if parts.waiting == Waiting::Anywhere { period } else { 0 };
        let step = i128::from(parts.travel_time.magnitude(stops)) + i128::from(service) + wait;
        let rested = |breaks: &[Break]| {
            let last_open = breaks.iter().map(|rest| rest.open).fold(settled, Time::max);
            i128::from(last_open) + breaks.iter().map(|rest| i128::from(rest.length)).sum::<i128>()
        };
        let rested = parts.rules.vehicles().map(|vehicle| rested(&vehicle.breaks)).fold(settled.into(), i128::max);
        let horizon = rested + stops as i128 * step;
        let longest = horizon.abs() + i128::from(parts.start_time.0).abs();
        let summed = parts.terms().is_by_position();
        check_total("travel_time", "times", longest.saturating_mul(if summed { stops as i128 } else { 1 }))?;
        if let Some(cost) = &parts.cost {
            check_total("cost", "costs", stops as i128 * i128::from(cost.magnitude(stops)))?;
        }
        if let Some(distance) = &parts.distance {
            check_distances(&parts, distance)?;
        }
        let (period, horizon) = (Time(period.min(MAX_TOTAL.into()) as i64), Time(horizon as i64));
        let has_rules = !parts.rules.keys().is_empty();
        let prices = check::prices(&parts, has_rules.then_some(longest))?;
        let requests = Requests::new(&parts.rules, stops, parts.free_stops());
        let whole = Self { parts, settled, period, horizon, prices, requests, has_rules, of_routes: Vec::new() };
        Ok(whole.with_route_instances())
    }

    /// The parts, to change and check again.
    pub fn into_parts(self) -> Parts {
        self.parts
    }

    /// The number of stops.
    #[inline]
    pub fn stop_count(&self) -> usize {
        self.stops.len()
    }

    /// The number of legs in a tour that visits every stop.
    pub fn leg_count(&self) -> usize {
        self.stop_count() - usize::from(!self.is_round_trip())
    }

    /// Whether the tour returns to its start.
    pub fn is_round_trip(&self) -> bool {
        self.end == End::At(self.start)
    }

    /// The travel time and the cost (0 without costs) of leaving `from` for `to` at `leave`, unless it is closed then.
    #[inline]
    pub fn leg(&self, from: usize, to: usize, leave: Time) -> Option<(Time, Cost)> {
        let stops = self.stop_count();
        let cost = self.cost.as_ref().map_or(Some(0), |cost| cost.at(stops, from, to, leave))?;
        Some((Time(self.travel_time.at(stops, from, to, leave)?), Cost(cost)))
    }

    /// The length of a leg that is open at some time, if there are distances.
    pub fn distance(&self, from: usize, to: usize) -> Option<i64> {
        let value = self.distance.as_ref()?.values[from * self.stop_count() + to];
        (value != crate::CLOSED).then_some(value)
    }

    /// When the tour is done at `stop` if it begins there at `begin`. A fixed end has no service.
    #[inline]
    pub fn ready(&self, stop: usize, begin: Time) -> Time {
        if self.end == End::At(stop) { begin } else { begin + self.stops[stop].service_at(begin) }
    }

    /// Whether any of the [`Rules`] is in use. Without them, the instance is a plain one.
    #[inline]
    pub fn has_rules(&self) -> bool {
        self.has_rules
    }

    /// What each measure adds to the value.
    #[inline]
    pub fn prices(&self) -> &Prices {
        &self.prices
    }

    /// The jobs, gathered into what is served or left out as a whole.
    #[inline]
    pub fn requests(&self) -> &Requests {
        &self.requests
    }

    /// How late a visit to `stop` is that begins at `begin` and is done at `ready`.
    #[inline]
    pub fn lateness(&self, stop: usize, begin: Time, ready: Time) -> Time {
        let moment = if self.rules.lateness_at == LatenessAt::Finish { ready } else { begin };
        self.rules.of(stop).due.map_or(Time::ZERO, |due| (moment - due.time).max(Time::ZERO))
    }

    /// What a shipment adds to one kind of load at `stop`. It is negative at the delivery.
    #[inline]
    pub fn shipped_at(&self, stop: usize, kind: usize) -> i64 {
        let Some(RequestKind::Shipment(index)) = self.requests.of(stop).map(|request| request.kind) else { return 0 };
        let shipment = &self.rules.shipments[index];
        component(&shipment.amount, kind) * if stop == shipment.pickup { 1 } else { -1 }
    }

    /// The begin cost of `stop` at `begin`, in ticks of the cost decimals.
    #[inline]
    pub fn begin_cost(&self, stop: usize, begin: Time) -> Cost {
        Cost(self.rules.of(stop).begin_cost.as_ref().map_or(0, |curve| curve.at(begin)))
    }

    /// What each tick from the start time to the begin at `stop` adds to the value.
    #[inline]
    pub fn latency_price(&self, stop: usize) -> i64 {
        if stop == self.start { self.prices.latency_of_return } else { self.prices.latency }
    }

    /// The index of the first break that counts. Those before it close before the earliest start time.
    pub fn first_break(&self) -> usize {
        self.rules.vehicle.breaks.partition_point(|rest| rest.close < self.start_time.0)
    }

    /// The breaks that count.
    pub fn breaks(&self) -> &[Break] {
        &self.rules.vehicle.breaks[self.first_break()..]
    }

    /// Whether a tour without jobs does not drive at all. It then keeps every rule, and adds only the penalties.
    pub fn stays_if_empty(&self) -> bool {
        self.is_round_trip() || self.end == End::Anywhere
    }

    /// How the solving methods account for the objective. With rules it has no terms, and the prices take its place.
    ///
    /// # Panics
    ///
    /// If distances are summed. The methods are given [`with_distance_as_cost`](Self::with_distance_as_cost) instead.
    #[inline]
    pub fn cost_model(&self) -> CostModel<'_> {
        let tours = Priced {
            travel_time: &self.travel_time,
            cost: self.cost.as_deref(),
            start: self.start,
            leg_count: self.leg_count(),
            is_round_trip: self.is_round_trip(),
        };
        CostModel::new(if self.has_rules { Terms::of(Objective::Weighted) } else { self.terms() }, tours)
    }

    /// Under free waiting, the latest departure worth trying when ready at `ready`: from then on all repeats.
    pub fn last_useful_departure(&self, ready: Time) -> Time {
        ready.max(self.settled) + self.period - Time::TICK
    }

    /// No tour whose waits are of any use finishes later.
    pub fn horizon(&self) -> Time {
        self.horizon
    }

    /// An amount in the file's units.
    pub fn in_units(&self, ticks: impl Into<i64>) -> Decimal {
        Decimal::from_ticks(ticks.into(), self.decimals)
    }

    /// A cost, a begin cost or a penalty in the file's units.
    pub fn cost_in_units(&self, cost: Cost) -> Decimal {
        Decimal::from_ticks(cost.ticks(), self.cost_places())
    }

    /// The places that values of the objective are counted to, or rounded to if no number of places holds them all.
    pub fn value_decimals(&self) -> u32 {
        self.prices.exact_places().unwrap_or(self.prices.places())
    }

    /// A value of the objective in the file's units. One that is no decimal is rounded, halves up.
    pub fn value_in_units(&self, value: Cost) -> Decimal {
        self.prices.in_units(value, false)
    }

    /// A lower bound in the file's units. One that is no decimal is rounded down.
    pub fn bound_in_units(&self, bound: Cost) -> Decimal {
        self.prices.in_units(bound, true)
    }

    /// A length of time as people read it: as `8:30:00` if there is a clock, and else in the file's units.
    pub fn show_length(&self, length: Time) -> String {
        let (ticks, minute) = (length.ticks(), 60 * 10_i64.pow(self.decimals));
        if self.clock.is_none() || ticks < 0 {
            return self.in_units(length).to_string();
        }
        let zero = if 6 * (ticks % minute) < minute { "0" } else { "" };
        format!("{}:{:02}:{zero}{}", ticks / minute / 60, ticks / minute % 60, self.in_units(ticks % minute))
    }

    /// A moment as people read it: on the clock if there is one, and else in the file's units.
    pub fn show_time(&self, time: Time) -> String {
        self.clock.map_or_else(|| self.in_units(time).to_string(), |clock| clock.show(time, self.decimals))
    }
}
