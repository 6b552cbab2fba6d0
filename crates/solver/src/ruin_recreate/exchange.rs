//! Changing the order of a route's jobs without taking any out.
//!
//! Where what a visit adds depends much on its time, a route with gaps says little of the whole one, since all that
//! follows a gap comes sooner. A swap, a reversal or a rotation leaves the later jobs about where they are.

use rand::Rng;
use tdtsp_model::RequestKind;

use super::driving::{Driver, Standing};
use super::route::{Route, TickPrices};
use crate::problem::Problem;

/// Tries random changes on one route.
pub struct Exchanger<'a> {
    problem: &'a Problem<'a>,
    prices: TickPrices,
    /// The changed jobs.
    jobs: Vec<usize>,
    /// How many legs it has driven.
    pub legs: usize,
}

impl<'a> Exchanger<'a> {
    /// Whether every tour has the same requests, their order is free, and the clock matters.
    pub fn suits(problem: &Problem) -> bool {
        let requests = problem.instance.requests().all();
        problem.agenda.precedence.is_none()
            && problem.agenda.capacity.is_empty()
            && !problem.structure.timeless
            && requests.iter().all(|request| request.penalty.is_none())
    }

    pub fn new(problem: &'a Problem<'a>, prices: TickPrices) -> Self {
        Self { problem, prices, jobs: Vec::new(), legs: 0 }
    }

    /// Makes one random change to `route`, which has two jobs or more, if that adds at most `tolerance`.
    pub fn try_one(&mut self, route: &mut Route, tolerance: f64, rng: &mut impl Rng) -> bool {
        let count = route.jobs().len();
        // Short stretches are likelier to gain, and quicker to drive.
        let longest = rng.random_range(2..=count);
        let length = rng.random_range(2..=longest);
        let first = rng.random_range(1..=count + 1 - length);
        self.jobs.clear();
        self.jobs.extend_from_slice(&route.stops[first..first + length]);
        let by = rng.random_range(1..=3).min(length - 1);
        match rng.random_range(0..6) {
            0 | 1 => self.jobs.swap(0, length - 1),
            2 | 3 => self.jobs.reverse(),
            4 => self.jobs.rotate_left(by),
            _ => self.jobs.rotate_right(by),
        }
        let is_kept = self.price(route, first) <= tolerance;
        if is_kept {
            route.stops[first..first + length].copy_from_slice(&self.jobs);
            self.legs += route.drive_from(self.problem, first);
        }
        is_kept
    }

    /// What it adds to have the changed jobs from position `first` on. One of a group gives way to a better member
    /// wherever it has a new neighbour.
    fn price(&mut self, route: &Route, first: usize) -> f64 {
        let (problem, driver, rest) = (self.problem, route.driver(self.problem), first + self.jobs.len());
        let (mut here, mut from) = (route.standings[first - 1], route.stops[first - 1]);
        for index in 0..self.jobs.len() {
            if index == 0 || index + 1 == self.jobs.len() {
                let next = self.jobs.get(index + 1).or(route.stops.get(rest)).copied();
                self.jobs[index] = self.best_member(driver, (&here, from), self.jobs[index], next);
            }
            (here, from) = (driver.step(&here, from, self.jobs[index]), self.jobs[index]);
        }
        self.legs += self.jobs.len() + 2;
        for (&to, old) in route.stops[rest..].iter().zip(&route.standings[rest..]) {
            (here, from) = (driver.step(&here, from, to), to);
            if (here.ready, here.breaks_taken) == (old.ready, old.breaks_taken) {
                return here.added - old.added + self.prices.warp * (here.warp - old.warp);
            }
            self.legs += 1;
        }
        route.cost_of(problem, &driver.finish(&here, from), self.prices)
            - route.cost_of(problem, route.end(), self.prices)
    }

    /// The member of the group of `job` that adds least on the way to `next`, or else `job` itself.
    fn best_member(
        &mut self,
        driver: Driver,
        (here, from): (&Standing, usize),
        job: usize,
        next: Option<usize>,
    ) -> usize {
        let instance = self.problem.instance;
        let group = instance.requests().of(job).filter(|request| matches!(request.kind, RequestKind::Group(_)));
        let members = group.map_or(&[][..], |group| &group.stops);
        self.legs += 2 * members.len();
        let cost = |&member: &usize| {
            let there = driver.step(here, from, member);
            let beyond = next.map_or_else(|| driver.finish(&there, member), |next| driver.step(&there, member, next));
            let for_time = self.problem.time_price() as f64 * (beyond.ready - here.ready).to_f64();
            (beyond.added + for_time + self.prices.warp * beyond.warp, member)
        };
        let skilled = members.iter().filter(|&&member| instance.rules.missing_skill(member).is_none());
        skilled.map(cost).min_by(|one, other| one.0.total_cmp(&other.0)).map_or(job, |best| best.1)
    }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::testing::{Mix, rng};

    use super::*;

    #[test]
    fn a_change_is_kept_only_if_it_adds_no_more_than_the_tolerance_and_it_serves_the_same_requests() {
        let (prices, mut gains) = (TickPrices { warp: 7.0, pressure: 0.0 }, 0);
        for seed in 0..600 {
            let instance = Mix { rules: true, ..Mix::of(5..=9) }.instance(seed);
            let (problem, requests, mut rng) = (Problem::new(&instance, &|| false), instance.requests(), rng(seed));
            if !Exchanger::suits(&problem) || requests.all().len() < 2 {
                continue;
            }
            let jobs: Vec<usize> = requests.all().iter().map(|request| request.stops[0]).collect();
            let mut route = Route::along(&problem, &jobs, problem.starts.first);
            for _ in 0..30 {
                let before = route.score(&problem, prices).1;
                Exchanger::new(&problem, prices).try_one(&mut route, 0.0, &mut rng);
                let (missing, after) =
                    Route::along(&problem, &route.stops, problem.starts.first).score(&problem, prices);
                assert!(missing == 0 && route.jobs().len() == jobs.len() && after <= before + 1e-6, "seed {seed}");
                gains += usize::from(after < before);
            }
        }
        assert!(gains > 300, "only {gains} changes gained");
    }
}
