//! Driving one leg by a cheap rule that never fails: one departure is chosen by a price of time, and what breaks a
//! rule is measured as time warp.

use tdtsp_model::{Cost, Span, Time};

use super::params::TimingParams;
use crate::extension::Way;
use crate::problem::{Interval, Problem, Waits};

/// A price of time at which a tour waits only for a closed leg to open.
pub const HASTE: f64 = 1e30;

/// One leg, driven.
#[derive(Clone, Copy)]
pub struct SoftStep {
    pub way: Way,
    pub travel: Time,
    /// By how many ticks it breaks the rules.
    pub fault: Time,
}

#[derive(Clone, Copy)]
pub struct SoftExtension<'a> {
    pub problem: &'a Problem<'a>,
    /// The time that a leg of a fair tour takes, with its service; at least 1.
    pub pace: Time,
    /// Where waiting may trade time for cost: what a tick is taken to be worth.
    pub time_price: f64,
    /// How much dearer a leg gets, on the whole, with each tick that passes.
    pub drift: f64,
    pub params: TimingParams,
}

/// How much the legs' costs rise per tick over `span`, judged by a sample; 0 if they fall or do not matter.
pub fn drift(problem: &Problem, span: Interval) -> f64 {
    let (instance, stops) = (problem.instance, problem.stops());
    let Some(cost) = instance.cost.as_deref().filter(|_| problem.costs.sums_costs()) else { return 0.0 };
    let rise = |sample: usize| {
        let (from, to) = (sample % stops, (sample + 1 + sample / stops % (stops - 1)) % stops);
        let early = span.first + span.length() / 32 * (sample % 16) as i64;
        Some((cost.at(stops, from, to, early + span.length() / 2)? - cost.at(stops, from, to, early)?) as f64)
    };
    // The median, so that costs which merely scatter have no drift.
    let mut rises: Vec<f64> = (0..4 * stops).filter_map(rise).collect();
    rises.sort_by(f64::total_cmp);
    rises.get(rises.len() / 2).map_or(0.0, |rise| (2.0 * rise / span.ticks() as f64).max(0.0))
}

impl<'a> SoftExtension<'a> {
    /// One that knows nothing about the instance yet, and waits only where it must.
    pub fn hasty(problem: &'a Problem<'a>, params: TimingParams) -> Self {
        Self { problem, pace: Time::TICK, time_price: HASTE, drift: 0.0, params }
    }

    /// What a tick of delay after `legs` legs is expected to add to the costs of the legs that remain.
    #[inline]
    pub fn drift(&self, legs: usize) -> f64 {
        self.drift * self.problem.instance.leg_count().saturating_sub(legs) as f64
    }

    /// Drives from a stop to a node, as soon as that is best.
    #[inline(always)]
    pub fn step(&self, from: usize, node: usize, ready: Time) -> SoftStep {
        let problem = self.problem;
        let Some(to) = (if node < problem.stops() { Some(node) } else { problem.end }) else {
            return SoftStep {
                way: Way { leave: ready, ready, added: Cost::ZERO },
                travel: Time::ZERO,
                fault: Time::ZERO,
            };
        };
        match problem.structure.waits {
            Waits::Never => self.leave(from, to, ready),
            Waits::ToArriveSooner => self.leave(from, to, problem.soonest_departure(from, to, ready).unwrap_or(ready)),
            Waits::Freely => self.leave(from, to, self.departure(from, to, ready)),
        }
    }

    /// Roughly the nanoseconds that a step takes.
    pub fn effort(&self) -> u64 {
        let instance = self.problem.instance;
        let tables = [Some(&*instance.travel_time), instance.cost.as_deref()].into_iter().flatten();
        let look_up: u64 = tables.map(|legs| if legs.is_static_form() { 6 } else { 20 }).sum();
        look_up
            * match self.problem.structure.waits {
                Waits::Never => 1,
                Waits::ToArriveSooner => 3,
                Waits::Freely => 6,
            }
    }

    #[inline(always)]
    fn leave(&self, from: usize, to: usize, leave: Time) -> SoftStep {
        let (leg, fault) = self.problem.traverse_with_time_warp(from, to, leave, self.pace);
        SoftStep { way: leg.way(), travel: leg.travel, fault }
    }

    /// Under free waiting, the departure that is best at the price of time.
    #[inline(never)]
    pub fn departure(&self, from: usize, to: usize, ready: Time) -> Time {
        let problem = self.problem;
        let summed = problem.costs.summed_legs();
        let price = if summed.is_some() { self.time_price } else { 1.0 };
        let worth = |leave: Time| {
            let way = problem.leave_at(from, to, leave)?;
            Some(summed.map_or(0.0, |_| way.added.to_f64()) + price * (way.ready - ready).to_f64())
        };
        let mut best = (worth(ready).unwrap_or(f64::INFINITY), ready);
        if price >= HASTE && best.0.is_finite() {
            return ready;
        }
        // No wait pays whose price alone is more than the leg can get cheaper.
        let least = summed
            .and_then(|legs| legs.extremes(problem.stops(), from, to))
            .map_or(Cost::ZERO, |(least, _)| Cost(least));
        let longest = if price > 0.0 { Time(((best.0 - least.to_f64()) / price) as i64) } else { Time::MAX };
        self.turning_points(from, to, ready, ready.saturating_add(longest), |leave| {
            best = worth(leave).filter(|&worth| worth < best.0).map_or(best, |worth| (worth, leave));
        });
        best.1
    }

    /// The departures after `ready`, up to about `until`, at which the leg's functions turn, or which just meet a
    /// window or a turn in the service.
    pub fn turning_points(&self, from: usize, to: usize, ready: Time, until: Time, mut each: impl FnMut(Time)) {
        let (instance, stops) = (self.problem.instance, self.problem.stops());
        let stop = &instance.stops[to];
        let last = instance.last_useful_departure(ready).min(stop.deadline()).min(until);
        for legs in [Some(&*instance.travel_time), instance.cost.as_deref()].into_iter().flatten() {
            let (mut count, last) = (0, legs.period().map_or(last, |period| last.min(ready + period)));
            if !legs.is_static_form() {
                legs.spans(stops, from, to, ready, last, |Span { from, to, .. }| {
                    count += 1;
                    [from, to]
                        .into_iter()
                        .filter(|&leave| leave > ready && count <= self.params.turning_points)
                        .for_each(&mut each);
                });
            }
        }
        let edges = stop.windows.iter().flat_map(|window| [window.open, window.close]);
        let turns = stop.service.times.iter().copied().filter(|_| stop.service.times.len() > 1);
        for arrival in edges
            .chain(turns)
            .filter(|&time| time > ready && time != Time::MAX && time <= until)
            .take(self.params.turning_points)
        {
            let back = |leave: Time| arrival - instance.travel_time.at(stops, from, to, leave).map_or(Time::ZERO, Time);
            let leave = back(back(arrival));
            if leave > ready {
                each(leave);
            }
        }
    }
}
