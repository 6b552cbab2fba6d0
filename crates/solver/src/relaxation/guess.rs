//! The slopes of a time potential, guessed from the legs of a good tour. Any slopes are valid.

use tdtsp_model::{Schedule, Time, Visit};

use super::cutoff::Cutoff;
use super::grid::BucketGrid;
use super::potential::{TimePotential, delay_cost};
use crate::params::GuessParams;
use crate::problem::{Interval, Problem};
use crate::worker::Worker;

impl TimePotential {
    /// A guess from the run's best tour, unless there is none or the grid has no use for a potential.
    pub fn of_best_tour(worker: &Worker, grid: BucketGrid, cutoff: &Cutoff) -> Option<Self> {
        let tour = worker.run.best().filter(|_| !grid.counted && grid.width > Time::TICK)?;
        let (problem, params) = (worker.problem, &worker.params.guess);
        let guess = Guess { problem, params, grid, tour: &tour, slack: slack_of(problem, &tour) };
        let mut worths = guess.mean_worths(if problem.is_plain_duration() { cutoff.times.last } else { tour.finish() });
        if problem.is_plain_duration() {
            worths = guess.sharpened(&worths);
            let factor = guess.factor_against_haste(&worths[..=grid.slot_of(cutoff.times.last).min(grid.slots() - 1)]);
            worths.iter_mut().for_each(|worth| *worth *= factor);
        }
        let slope = |time| worths[grid.slot_of(time)] - problem.time_price() as f64;
        Some(Self::with_slopes(problem, grid, cutoff.magnitude(), slope))
    }
}

/// The *worth* of a slot is what a tick of delay there adds to the value by the end, its own price included.
struct Guess<'a> {
    problem: &'a Problem<'a>,
    params: &'a GuessParams,
    grid: BucketGrid,
    tour: &'a Schedule,
    /// When a delay is worth nothing.
    slack: Interval,
}

impl Guess<'_> {
    /// Some of the tour's legs, as the visits at their ends.
    fn legs(&self) -> impl Iterator<Item = &[Visit]> {
        self.tour.visits.windows(2).step_by(1 + self.grid.slots() * self.tour.visits.len() / self.params.most_legs)
    }

    /// If the legs take τ(t) and cost c(t) on average, a tick of delay at t costs (c(finish) − c(t)) / τ(t) by the end.
    fn mean_worths(&self, finish: Time) -> Vec<f64> {
        let (problem, instance) = (self.problem, self.problem.instance);
        let totals = |time: Time| {
            let each = self.legs().map(|leg| {
                let (usual, service) = (leg[1].arrival - leg[0].departure, leg[1].ready - leg[1].begin);
                let leg_at = |leave| instance.leg(leg[0].stop, leg[1].stop, leave).unwrap_or((usual, leg[1].cost));
                let (travel, cost) = leg_at(time - (leg_at(time).0 + service) / 2);
                let spent = problem.for_leg(leg[0].stop, leg[1].stop, travel, cost)
                    + delay_cost(instance.prices().duration, travel + service);
                ((travel + service).to_f64(), spent.to_f64())
            });
            each.fold((1.0, 0.0), |sums, leg| (sums.0 + leg.0, sums.1 + leg.1))
        };
        let last = totals(finish).1;
        let worth = |slot: usize| {
            let middle = self.grid.slot(slot).first + self.grid.width / 2;
            if self.slack.contains(middle) {
                return 0.0;
            }
            let (time, spent) = totals(middle);
            problem.time_price() as f64 + (last - spent) / time + price_of_delay(problem, self.tour, middle)
        };
        (0..self.grid.slots()).map(worth).collect()
    }

    /// The `means` blur what changes within a leg's time. So each slot gets their worth one leg on, times how much the legs
    /// stretch a delay within that slot.
    fn sharpened(&self, means: &[f64]) -> Vec<f64> {
        let worth = |slot: usize| {
            let times = self.grid.slot(slot);
            let along = |leg: &[Visit]| {
                let arrival = |leave| Some(leave + self.problem.instance.leg(leg[0].stop, leg[1].stop, leave)?.0);
                let (first, last) = (arrival(times.first)?, arrival(times.last)?);
                let later = means.get(self.grid.slot_of(first.midpoint(last) + (leg[1].ready - leg[1].begin)));
                let later = later.copied().unwrap_or(self.problem.time_price() as f64);
                Some(later * (last - first).to_f64() / times.length().to_f64())
            };
            let (sum, count) =
                self.legs().filter_map(along).fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
            if count == 0.0 || self.slack.contains(times.first) { means[slot] } else { sum / count }
        };
        (0..means.len()).map(worth).collect()
    }

    /// What to multiply the `worths` up to the latest finish by, so that no path gains by drifting to an earlier one.
    ///
    /// A tick that a path skips saves its price and is charged its worth. Where the hours before the finish are slow, the
    /// worth is the lesser. Higher worths rule out the same paths as exact ones would, but report a lower bound.
    fn factor_against_haste(&self, worths: &[f64]) -> f64 {
        if !self.slack.is_empty() || self.problem.starts.ticks() > 1 {
            return 1.0;
        }
        let (price, params) = (self.problem.time_price() as f64, self.params);
        let skipped = worths.iter().rev().take(1 + (params.drift * worths.len() as f64) as usize);
        let sums = skipped.scan((0.0, 0.0), |(saved, charged), worth| {
            (*saved, *charged) = (*saved + price, *charged + worth);
            Some(*saved / *charged)
        });
        (sums.fold(1.0, f64::max) * params.margin).min(params.greatest_factor)
    }
}

/// When a delay costs `tour` nothing, as a later wait takes it up, and it need not start sooner to be in time.
fn slack_of(problem: &Problem, tour: &Schedule) -> Interval {
    let Some(last_wait) = tour.visits[1..].iter().rfind(|visit| visit.begin > visit.arrival) else {
        return Interval::EMPTY;
    };
    if !problem.is_plain_duration() {
        return Interval::EMPTY;
    }
    let unhurried = tour.visits[1..].iter().take_while(|visit| visit.begin == visit.arrival);
    let tightest =
        unhurried.min_by_key(|visit| problem.instance.stops[visit.stop].deadline().saturating_sub(visit.begin));
    let first = tightest.filter(|_| tour.start_time() < problem.starts.last).map_or(Time::MIN, |visit| visit.ready);
    Interval { first, last: last_wait.begin }
}

/// What a tick of delay at `time` adds to the lateness and the latency of the later visits of `tour`.
fn price_of_delay(problem: &Problem, tour: &Schedule, time: Time) -> f64 {
    let instance = problem.instance;
    let later = tour.visits[1..].iter().filter(|visit| instance.has_rules() && visit.arrival > time);
    let price = |visit: &Visit| {
        let is_late = instance.lateness(visit.stop, visit.begin, visit.ready) > Time::ZERO;
        (instance.latency_price(visit.stop) + i64::from(is_late) * instance.prices().lateness(visit.stop)) as f64
    };
    later.take_while(|visit| visit.begin == visit.arrival).map(price).sum()
}
