//! One thread's search: ruin and recreate under simulated annealing, in ever longer epochs.

use std::cmp::Reverse;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tdtsp_model::{Cost, Time};

use super::exchange::Exchanger;
use super::insertion::Inserter;
use super::params::RuinParams;
use super::route::{Route, TickPrices};
use super::ruin::{distance, ruin};
use crate::problem::{Problem, Waits};
use crate::{Halt, Run};

/// The objective alone.
const PLAIN: TickPrices = TickPrices { warp: 0.0, pressure: 0.0 };

pub struct Annealing<'a> {
    problem: &'a Problem<'a>,
    params: RuinParams,
    rng: Pcg64Mcg,
    may_exchange: bool,
    current: Route,
    prices: TickPrices,
    /// The run's best tour.
    pub elite: Option<Route>,
    /// The best route that has not been offered yet.
    pub find: Option<Route>,
    /// A route without time warp is a find if it costs less.
    to_beat: f64,
    pub iterations: u64,
    epoch: Epoch,
    /// How many of the iterations since the last repricing ended with time warp.
    warped: u64,
    /// The steps of work that were done, and those that were asked for.
    worked: u64,
    granted: u64,
}

#[derive(Clone, Copy, Default)]
struct Epoch {
    /// Its first iteration, and how many it has.
    first: u64,
    length: f64,
    /// About what a leg costs.
    unit: f64,
    /// Whether time has a price for the jobs that it crowds out.
    is_pressed: bool,
}

impl<'a> Annealing<'a> {
    /// Begins from the run's initial tour, or else builds a route by cheapest insertion.
    pub fn new(problem: &'a Problem<'a>, run: &Run, params: RuinParams, seed: u64) -> Result<Self, Halt> {
        let current = Route::along(problem, run.settings.initial_tour.unwrap_or(&[]), problem.starts.first);
        let mut search = Self {
            problem,
            params,
            rng: Pcg64Mcg::seed_from_u64(seed),
            may_exchange: Exchanger::suits(problem),
            current: current.clone(),
            prices: TickPrices { warp: 1e6 * problem.instance.prices().denominator as f64, pressure: 1e-6 },
            elite: None,
            find: None,
            to_beat: f64::INFINITY,
            iterations: 0,
            epoch: Epoch { length: (params.first_epoch * problem.free.len() as u64) as f64, ..Epoch::default() },
            warped: 0,
            worked: 0,
            granted: 0,
        };
        let (mut route, requests) = (current, problem.instance.requests().all());
        let mut unserved: Vec<usize> = (0..requests.len()).filter(|&request| !route.is_served[request]).collect();
        unserved.shuffle(&mut search.rng);
        let deadline = |request: usize| {
            let stop = requests[request].stops[0];
            (
                problem.instance.stops[stop].deadline(),
                problem.instance.rules.of(stop).due.map_or(Time::MAX, |due| due.time),
            )
        };
        unserved.sort_by_key(|&request| (Reverse(requests[request].penalty.unwrap_or(Cost::MAX)), deadline(request)));
        for request in unserved {
            if let Err(halt) = run.check() {
                // All that is missing may be optional.
                run.offer(&route.plan(problem));
                return Err(halt);
            }
            search.insert(&mut route, request, false);
        }
        search.note(&route);
        search.current = route;
        search.begin_epoch();
        search.prices.warp = 30.0 * search.epoch.unit / search.current.pace().to_f64();
        search.granted = search.worked;
        Ok(search)
    }

    /// Searches on for so many `steps`, but not past `most_iterations`.
    pub fn work(&mut self, run: &Run, steps: u64, most_iterations: u64) -> Result<(), Halt> {
        self.granted += steps;
        while self.worked < self.granted && self.iterations < most_iterations {
            run.check()?;
            if (self.iterations - self.epoch.first) as f64 >= self.epoch.length {
                self.epoch.length *= self.params.epoch_growth;
                self.begin_epoch();
            }
            self.iterate();
            self.iterations += 1;
            self.warped += u64::from(self.current.end().warp > 0.0);
            if self.iterations.is_multiple_of(self.params.repricing) {
                let factor = if 2 * std::mem::take(&mut self.warped) > self.params.repricing { 1.5 } else { 0.9 };
                let usual = self.epoch.unit / self.current.pace().to_f64();
                self.prices.warp = (self.prices.warp * factor).clamp(0.3 * usual, 1e9 * usual);
            }
        }
        Ok(())
    }

    fn begin_epoch(&mut self) {
        let (problem, instance) = (self.problem, self.problem.instance);
        if let Some(elite) = self.elite.as_ref().filter(|_| self.rng.random_bool(0.5)) {
            self.current = elite.clone();
        }
        // Waits may make up for much, so the best route of each epoch is worth scheduling.
        if problem.structure.waits == Waits::Freely {
            self.to_beat = f64::INFINITY;
        }
        let (route, legs) = (&self.current, self.current.stops.len() as f64);
        let penalties: Vec<Cost> = instance.requests().all().iter().filter_map(|request| request.penalty).collect();
        let penalty = (instance.prices().money * penalties.iter().copied().sum::<Cost>()).to_f64()
            / penalties.len().max(1) as f64;
        let has_deadlines = instance.stops.iter().any(|stop| stop.deadline() < Time::MAX);
        let is_limited = route.is_served.contains(&false) && (has_deadlines || problem.latest_finish < Time::MAX);
        let pace = ((route.end().ready - route.timing.start).to_f64() / legs).max(1.0);
        let cost = route.cost_of(problem, route.end(), PLAIN).abs() / legs;
        let is_pressed = is_limited && (cost == 0.0 || self.rng.random_bool(0.5));
        let at_stake = if is_pressed { penalty } else { 0.0 };
        self.epoch = Epoch {
            first: self.iterations,
            unit: (cost + self.params.heat * at_stake).max(1.0),
            is_pressed,
            ..self.epoch
        };
        // A trace of pressure breaks ties in favour of the quicker route.
        self.prices.pressure = (self.params.pressure * at_stake + 1e-6 * self.epoch.unit) / pace;
    }

    fn iterate(&mut self) {
        let (problem, (hot, cold)) = (self.problem, self.params.temperatures);
        let mut route = self.current.clone();
        let is_retimed = self.rng.random_bool(self.params.retiming) && self.retime(&mut route);
        if !is_retimed || self.rng.random() {
            self.rebuild(&mut route);
        }
        self.note(&route);
        self.count(route.stops.len());

        let progress = (self.iterations - self.epoch.first) as f64 / self.epoch.length.max(1.0);
        let temperature = self.epoch.unit * hot * (cold / hot).powf(progress);
        let (missing, cost) = self.current.score(problem, self.prices);
        if route.score(problem, self.prices) <= (missing, cost - temperature * self.rng.random::<f64>().ln()) {
            self.current = route;
        }
        if self.may_exchange && self.current.jobs().len() > 1 {
            self.exchange(temperature * self.params.exchange_heat);
        }
    }

    /// Anneals the current route by some changes of order.
    fn exchange(&mut self, temperature: f64) {
        let (mut exchanger, mut route) = (Exchanger::new(self.problem, self.prices), self.current.clone());
        for _ in 0..self.params.exchanges {
            let tolerance = -temperature * self.rng.random::<f64>().ln();
            if exchanger.try_one(&mut route, tolerance, &mut self.rng) {
                self.note(&route);
            }
        }
        self.count(exchanger.legs);
        self.current = route;
    }

    /// Moves the start time or the breaks, unless there is no choice in either.
    fn retime(&mut self, route: &mut Route) -> bool {
        let starts = self.problem.starts;
        if starts.ticks() > 1 && (self.problem.breaks.is_empty() || self.rng.random_bool(0.7)) {
            let reach = starts.ticks() as f64 * 0.5_f64.powi(self.rng.random_range(0..8));
            let shift = Time((reach * self.rng.random_range(-1.0..1.0)).round() as i64);
            route.timing.start = (route.timing.start + shift).clamp(starts.first, starts.last);
        } else if self.problem.breaks.is_empty() {
            return false;
        } else {
            route.timing.patience = self.rng.random_range(0.0..1.3_f64).min(1.0);
        }
        let legs = route.drive_from(self.problem, 0);
        self.count(legs);
        true
    }

    /// Takes some requests out, and tries to add those and some that were left out.
    fn rebuild(&mut self, route: &mut Route) {
        let (problem, params, requests) = (self.problem, self.params, self.problem.instance.requests().all());
        let seed = problem.free[self.rng.random_range(0..problem.free.len())];
        let mut added: Vec<usize> = (0..requests.len()).filter(|&request| !route.is_served[request]).collect();
        if added.len() > params.most_added {
            let mut remoteness = |&request: &usize| {
                let far =
                    distance(problem, seed, requests[request].stops[0]).to_f64() * self.rng.random_range(0.2..1.0);
                (requests[request].penalty.is_some(), far as i64)
            };
            added.sort_by_cached_key(&mut remoteness);
            self.count(added.len());
            added.truncate(params.most_added);
        }
        let count = self.rng.random_range(1..=params.most_removed);
        let (removed, changed) = ruin(problem, route, seed, count, &mut self.rng);
        let legs = route.drive_from(problem, changed);
        self.count(legs + route.stops.len());

        added.shuffle(&mut self.rng);
        let forced = if self.rng.random_bool(params.forcing) { self.rng.random_range(1..=4) } else { 0 };
        let mut others = [added.split_off(forced.min(added.len())), removed].concat();
        added.into_iter().for_each(|request| self.insert(route, request, true));
        others.shuffle(&mut self.rng);
        match self.rng.random_range(0..3) {
            _ if self.epoch.is_pressed && self.rng.random_bool(params.by_ratio) => {
                self.sort_by_ratio(route, &mut others)
            }
            0 => others.sort_by_key(|&request| Reverse(requests[request].penalty.unwrap_or(Cost::MAX))),
            _ => others.sort_by_key(|&request| requests[request].penalty.is_some()),
        }
        others.into_iter().for_each(|request| self.insert(route, request, false));
    }

    /// Puts the required `requests` first, and then those with most penalty for the time that they add, with some noise.
    fn sort_by_ratio(&mut self, route: &Route, requests: &mut [usize]) {
        let (problem, rng) = (self.problem, &mut self.rng);
        let mut inserter = Inserter::new(problem, route, route.pace(), self.prices, &self.params);
        requests.sort_by_cached_key(|&request| {
            let penalty = problem.instance.requests().all()[request].penalty?;
            let time =
                inserter.best(request, rng).map_or(f64::MAX, |(_, end)| (end.ready - route.end().ready).to_f64());
            let ratio = (time.max(0.0) + 0.1 * route.pace().to_f64()) / penalty.to_f64() * rng.random_range(0.6..1.0);
            // Numbers that are not negative sort as their bits do.
            Some(ratio.to_bits())
        });
        let legs = inserter.legs;
        self.count(legs);
    }

    /// Adds a request at its best place. An optional one must cause no time warp, and pay unless it `is_forced`.
    fn insert(&mut self, route: &mut Route, request: usize, is_forced: bool) {
        let (problem, instance) = (self.problem, self.problem.instance);
        let penalty = instance.requests().all()[request].penalty;
        let prices = TickPrices { warp: self.prices.warp * if penalty.is_some() { 1e3 } else { 1.0 }, ..self.prices };
        let service = instance.stops[instance.requests().all()[request].stops[0]].service_at(route.timing.start);
        let mut inserter = Inserter::new(problem, route, service, prices, &self.params);
        let (best, mut legs) = (inserter.best(request, &mut self.rng), inserter.legs);
        if let Some((insertion, end)) = best {
            let prices = TickPrices { pressure: 0.0, ..self.prices };
            let cost = route.cost_of(problem, &end, prices) - route.cost_of(problem, route.end(), prices);
            let pays = |penalty: Cost| is_forced || cost < (instance.prices().money * penalty).to_f64();
            if penalty.is_none_or(|penalty| end.warp <= route.end().warp && pays(penalty)) {
                let changed = insertion.apply(&mut route.stops);
                route.is_served[request] = true;
                legs += route.drive_from(problem, changed);
            }
        }
        self.count(legs + 4);
    }

    /// Keeps `route` as the find if it keeps every rule and is the best so far.
    fn note(&mut self, route: &Route) {
        let (missing, cost) = route.score(self.problem, PLAIN);
        if missing == 0 && route.end().warp == 0.0 && cost < self.to_beat && !route.jobs().is_empty() {
            (self.to_beat, self.find) = (cost, Some(route.clone()));
        }
    }

    fn count(&mut self, legs: usize) {
        self.worked += legs as u64 * self.params.steps_per_leg;
    }
}
