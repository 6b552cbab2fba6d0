//! The cheapest way to add a request to a route.
//!
//! Each place is first judged by its own legs and a guess at what their delay costs later. The few that look best are
//! then driven to the end.

use std::ops::Range;

use rand::Rng;
use tdtsp_model::{RequestKind, Time, component, loads, stop_set};

use super::driving::Standing;
use super::params::RuinParams;
use super::route::{Route, TickPrices};
use crate::problem::Problem;

/// A job, and the position after which it is to come.
pub type Place = (usize, usize);

/// Where the jobs of a request go. Only a shipment has a second.
#[derive(Clone, Copy)]
pub struct Insertion(Place, Option<Place>);

/// What a delay at some position does to the rest of a route.
#[derive(Clone, Copy, Default)]
struct Outlook {
    /// So much causes no time warp.
    slack: f64,
    /// So much does not put off the finish.
    idle: f64,
    /// What each tick adds to later visits.
    price: f64,
}

/// Looks for places in one route.
pub struct Inserter<'a> {
    problem: &'a Problem<'a>,
    route: &'a Route,
    prices: TickPrices,
    params: &'a RuinParams,
    /// Per standing.
    outlooks: Vec<Outlook>,
    /// Per kind of load, and position.
    loads: Vec<Vec<i64>>,
    /// How many legs it has driven.
    pub legs: usize,
}

impl Insertion {
    /// Adds the jobs to `stops`, and returns the first position that changed.
    pub fn apply(self, stops: &mut Vec<usize>) -> usize {
        self.1.into_iter().chain([self.0]).for_each(|(job, after)| stops.insert(after + 1, job));
        self.0.1 + 1
    }
}

impl<'a> Inserter<'a> {
    /// For requests that put later visits off by about `delay`.
    pub fn new(
        problem: &'a Problem<'a>,
        route: &'a Route,
        delay: Time,
        prices: TickPrices,
        params: &'a RuinParams,
    ) -> Self {
        let loads =
            (0..problem.agenda.capacity.len()).map(|kind| loads(problem.instance, &route.stops, kind)).collect();
        Self {
            problem,
            route,
            prices,
            params,
            outlooks: outlooks(problem, route, delay.max(Time::TICK)),
            loads,
            legs: route.stops.len() / 2,
        }
    }

    /// The best insertion of the request of this index, and how the route then ends.
    pub fn best(&mut self, request: usize, rng: &mut impl Rng) -> Option<(Insertion, Standing)> {
        let (rules, request) = (&self.problem.instance.rules, &self.problem.instance.requests().all()[request]);
        let is_skilled = |job: &&usize| rules.missing_skill(**job).is_none();
        let mut guesses = Vec::new();
        if let RequestKind::Shipment(index) = request.kind {
            request.stops.iter().all(|job| is_skilled(&job)).then(|| self.guess_shipment(index, &mut guesses));
        } else {
            for &job in request.stops.iter().filter(is_skilled) {
                guesses
                    .extend(self.places(job).map(|after| (self.guess(&[job], after), Insertion((job, after), None))));
            }
        }
        let mut best: Option<(f64, Insertion, Standing)> = None;
        let mut verified = 0;
        while verified < self.params.verified_places
            && let Some(index) = (0..guesses.len()).min_by(|&a, &b| guesses[a].0.total_cmp(&guesses[b].0))
        {
            let insertion = guesses.swap_remove(index).1;
            let is_overlooked = !guesses.is_empty() && rng.random_bool(self.params.blink);
            if let Some(end) = (!is_overlooked).then(|| self.verify(insertion)).flatten() {
                let cost = self.route.cost_of(self.problem, &end, self.prices);
                best = best.filter(|best| best.0 <= cost).or(Some((cost, insertion, end)));
                verified += 1;
            }
        }
        best.map(|(_, insertion, end)| (insertion, end))
    }

    /// The positions after which `job` keeps the rules on order, and its own delivery and pickup fit.
    fn places(&self, job: usize) -> Range<usize> {
        let (agenda, stops, rules) = (&self.problem.agenda, &self.route.stops, self.problem.instance.rules.of(job));
        let (mut first, mut end) = (0, stops.len());
        if let Some(order) = &agenda.precedence {
            first = stops.iter().rposition(|&stop| stop_set::contains(order.earlier(job), stop)).unwrap_or(0);
            end = stops.iter().position(|&stop| stop_set::contains(order.earlier(stop), job)).unwrap_or(end);
        }
        for (kind, (loads, capacity)) in self.loads.iter().zip(agenda.capacity).enumerate() {
            let is_over = |amount: &[i64], load: &i64| load + component(amount, kind) > *capacity;
            end = end.min(loads.iter().position(|load| is_over(&rules.delivery, load)).unwrap_or(end));
            first = first.max(loads.iter().rposition(|load| is_over(&rules.pickup, load)).map_or(0, |full| full + 1));
        }
        first..end
    }

    /// Guesses, for each place of the delivery, with the pickup just before it and at the best place further ahead.
    fn guess_shipment(&mut self, index: usize, guesses: &mut Vec<(f64, Insertion)>) {
        let shipment = &self.problem.instance.rules.shipments[index];
        let (pickup, delivery, capacity) = (shipment.pickup, shipment.delivery, self.problem.agenda.capacity);
        let (pickups, deliveries) = (self.places(pickup), self.places(delivery));
        let mut best_pickup: Option<(f64, usize)> = None;
        for after in pickups.start..deliveries.end {
            let fits = |kind: usize| self.loads[kind][after] + component(&shipment.amount, kind) <= capacity[kind];
            if !(0..capacity.len()).all(fits) {
                best_pickup = None;
                continue;
            }
            let ending_here = |loaded_after: usize| Insertion((pickup, loaded_after), Some((delivery, after)));
            if let Some((guess, loaded_after)) = best_pickup.filter(|_| deliveries.contains(&after)) {
                guesses.push((guess + self.guess(&[delivery], after), ending_here(loaded_after)));
            }
            if pickups.contains(&after) {
                if deliveries.contains(&after) {
                    guesses.push((self.guess(&[pickup, delivery], after), ending_here(after)));
                }
                let guess = self.guess(&[pickup], after);
                best_pickup = best_pickup.filter(|best| best.0 <= guess).or(Some((guess, after)));
            }
        }
    }

    /// About what it adds to visit `jobs` after a position.
    #[inline]
    fn guess(&mut self, jobs: &[usize], after: usize) -> f64 {
        let (problem, route, driver) = (self.problem, self.route, self.route.driver(self.problem));
        let step = |(here, from): (Standing, usize), &to: &usize| (driver.step(&here, from, to), to);
        let (here, from) = jobs.iter().fold((route.standings[after], route.stops[after]), step);
        let new = match route.stops.get(after + 1) {
            Some(&next) => driver.step(&here, from, next),
            None => driver.finish(&here, from),
        };
        self.legs += jobs.len() + 1;

        let (old, outlook) = (&route.standings[after + 1], self.outlooks[after + 1]);
        let owed = |at: &Standing| problem.breaks[at.breaks_taken..].iter().map(|rest| rest.length).sum::<Time>();
        let delay = (new.ready + owed(&new) - old.ready - owed(old)).to_f64();
        let at_finish = if outlook.idle > 0.0 { (delay - outlook.idle).max(0.0) } else { delay };
        let warp = new.warp - old.warp + (delay - outlook.slack).max(0.0);
        let for_time = (problem.time_price() as f64 + self.prices.pressure) * at_finish + outlook.price * delay;
        new.added - old.added + for_time + self.prices.warp * warp
    }

    /// How the route ends with an insertion, unless that is too much load.
    fn verify(&mut self, insertion: Insertion) -> Option<Standing> {
        let (problem, driver, mut stops) = (self.problem, self.route.driver(self.problem), self.route.stops.clone());
        let changed = insertion.apply(&mut stops);
        let fits = |(kind, capacity)| loads(problem.instance, &stops, kind).iter().all(|load| load <= capacity);
        if insertion.1.is_some() && !problem.agenda.capacity.iter().enumerate().all(fits) {
            return None;
        }
        self.legs += stops.len() - changed;
        let step = |here: Standing, leg: &[usize]| driver.step(&here, leg[0], leg[1]);
        let last = stops[changed - 1..].windows(2).fold(self.route.standings[changed - 1], step);
        Some(driver.finish(&last, stops[stops.len() - 1]))
    }
}

/// Per standing of `route`, as if each leg took as long whenever it is begun. Prices are the means over a `delay`.
fn outlooks(problem: &Problem, route: &Route, delay: Time) -> Vec<Outlook> {
    let (instance, count) = (problem.instance, route.standings.len());
    let mut outlooks = vec![Outlook { slack: f64::MAX, ..Outlook::default() }; count];
    let slack = route.driver(problem).latest_finish().saturating_sub(route.end().ready).to_f64().max(0.0);
    let mut outlook = Outlook { slack, ..Outlook::default() };
    for position in (1..count).rev() {
        if let Some(stop) = route.stops.get(position).copied().or(problem.end) {
            let Standing { idle, begin, ready, .. } = route.standings[position];
            let late = instance.lateness(stop, begin + delay, ready + delay).min(delay).to_f64() / delay.to_f64();
            let price = instance.latency_price(stop) as f64 + late * instance.prices().lateness(stop) as f64;
            let slack = instance.stops[stop].deadline().saturating_sub(begin).to_f64().min(outlook.slack);
            let price = if idle > Time::ZERO { 0.0 } else { outlook.price + price };
            outlook = Outlook { slack: slack + idle.to_f64(), idle: outlook.idle + idle.to_f64(), price };
        }
        outlooks[position - 1] = outlook;
    }
    outlooks
}
