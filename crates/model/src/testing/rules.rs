//! Random rules of a planner's day, alone and mixed.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Draw;
use crate::{
    Amount, Break, Cost, Curve, Decimal, Distances, Due, End, Group, LatenessAt, Objective, Parts, Shipment, Time,
    Waiting, Weights,
};

pub(super) type AddRule<'a> = &'a dyn Fn(&mut Draw, &mut Parts);

impl Draw {
    /// Adds at least one rule to `parts`, and perhaps a range of start times.
    pub(super) fn rules(&mut self, parts: &mut Parts, start_ranges: bool) {
        if start_ranges && self.rng.random_bool(0.4) {
            parts.start_time.1 = parts.start_time.0 + self.length(25);
        }
        let often = [0.15, 0.35, 0.6][self.rng.random_range(0..3)];
        let kinds = self.rng.random_range(1..=2);
        let rules: [AddRule; 9] = [
            &Self::weights,
            &Self::due_times,
            &Self::begin_costs,
            &|draw, parts| draw.requests(parts, kinds),
            &|draw, parts| draw.loads(parts, kinds),
            &Self::skills,
            &Self::shift,
            &Self::breaks,
            &Self::order,
        ];
        for add in rules {
            if self.rng.random_bool(often) {
                add(self, parts);
            }
        }
        if parts.rules.keys().is_empty() {
            self.weights(parts);
        }
        let waits_at_stand_in =
            parts.waiting == Waiting::Anywhere && parts.stops.iter().any(|stop| stop.service.times.len() > 1);
        if parts.end != End::At(parts.start) && !waits_at_stand_in && self.rng.random_bool(0.1) {
            parts.start_anywhere();
        }
    }

    /// Up to `most` on the coarse clock.
    pub(super) fn length(&mut self, most: i64) -> Time {
        Time(self.rng.random_range(0..=most * self.scale))
    }

    /// Some time while a tour is likely to be under way.
    fn moment(&mut self) -> Time {
        self.origin + self.length(14 * self.stops as i64)
    }

    fn rate(&mut self) -> Decimal {
        Decimal::new([0, 1, 5, 10, 10, 30][self.rng.random_range(0..6)], -1)
    }

    pub(super) fn penalty(&mut self, share: f64) -> Option<Cost> {
        let most = [5, 30, 30, 1000][self.rng.random_range(0..4)];
        self.rng.random_bool(share).then(|| Cost(self.length(most).ticks()))
    }

    fn amount(&mut self, kinds: usize) -> Amount {
        (0..kinds).map(|_| self.rng.random_range(0..4)).collect()
    }

    /// Each of `stops`, with the same chance.
    fn some(&mut self, stops: impl Iterator<Item = usize>) -> Vec<usize> {
        let share = [0.3, 0.9][self.rng.random_range(0..2)];
        stops.filter(|_| self.rng.random_bool(share)).collect()
    }

    pub(super) fn weights(&mut self, parts: &mut Parts) {
        let mut weights = Weights { per: self.rng.random_range(1..=3_i64).into(), ..Weights::default() };
        for &measure in Objective::ALL {
            let share = if measure == Objective::Duration { 0.7 } else { 0.25 };
            if self.rng.random_bool(share) && (measure != Objective::Cost || parts.cost.is_some()) {
                weights.of_mut(measure).into_iter().for_each(|weight| *weight = self.rate());
            }
        }
        if weights.distance.signum() > 0 {
            let values = (0..self.stops * self.stops).map(|_| self.length(20).ticks()).collect::<Vec<_>>().into();
            parts.distance = Some(Distances { values, decimals: 0, unit: None });
        }
        (parts.objective, parts.rules.weights) = (Objective::Weighted, Some(weights));
    }

    pub(super) fn due_times(&mut self, parts: &mut Parts) {
        for stop in self.some(0..self.stops) {
            parts.rules.of_mut(stop).due = Some(Due { time: self.moment(), rate: self.rate() });
        }
        if self.rng.random_bool(0.4) {
            parts.rules.lateness_at = LatenessAt::Finish;
        }
    }

    pub(super) fn begin_costs(&mut self, parts: &mut Parts) {
        let (is_rising, is_constant) = (self.rng.random_bool(0.3), self.rng.random_bool(0.15));
        for stop in self.some(0..self.stops) {
            let times = if is_constant { vec![Time::ZERO] } else { self.times() };
            let mut values: Vec<i64> = times.iter().map(|_| self.length(30).ticks() - 10 * self.scale).collect();
            if is_rising {
                values.sort_unstable();
            }
            parts.rules.of_mut(stop).begin_cost = Some(Curve { times, values, between: self.between() });
        }
    }

    /// Groups, shipments and penalties. A pickup has the lower index.
    pub(super) fn requests(&mut self, parts: &mut Parts, kinds: usize) {
        let mut jobs: Vec<usize> = parts.free_stops().collect();
        jobs.shuffle(&mut self.rng);
        let (optional, shipped, grouped) = ([0.0, 0.5, 1.0][self.rng.random_range(0..3)], self.share(), self.share());
        while let Some(job) = jobs.pop() {
            let penalty = self.penalty(optional);
            if let Some(other) = jobs.pop_if(|_| self.rng.random_bool(shipped)) {
                let (pickup, delivery, amount) = (job.min(other), job.max(other), self.amount(kinds));
                parts.rules.shipments.push(Shipment { pickup, delivery, amount, penalty });
            } else if self.rng.random_bool(grouped) {
                let others = jobs.split_off(jobs.len().saturating_sub(self.rng.random_range(0..3)));
                parts.rules.groups.push(Group { stops: [others, vec![job]].concat(), penalty });
            } else {
                parts.rules.of_mut(job).penalty = penalty;
            }
        }
    }

    /// Puts every job into a group of one or two that must be served.
    pub(super) fn groups(&mut self, parts: &mut Parts) {
        let mut jobs: Vec<usize> = parts.free_stops().collect();
        jobs.shuffle(&mut self.rng);
        while let Some(job) = jobs.pop() {
            let other = jobs.pop_if(|_| self.rng.random_bool(0.3));
            if let Some(other) = other.filter(|_| self.rng.random_bool(0.1)) {
                parts.rules.of_mut(other).skills = vec!["crane".into()];
            }
            parts.rules.groups.push(Group { stops: other.into_iter().chain([job]).collect(), penalty: None });
        }
    }

    pub(super) fn loads(&mut self, parts: &mut Parts, kinds: usize) {
        for job in self.some(parts.free_stops()) {
            parts.rules.of_mut(job).delivery = self.amount(kinds);
        }
        for job in self.some(parts.free_stops()) {
            parts.rules.of_mut(job).pickup = self.amount(kinds);
        }
        parts.rules.vehicle.capacity = (0..kinds).map(|_| self.rng.random_range(3..=3 + self.stops as i64)).collect();
    }

    pub(super) fn skills(&mut self, parts: &mut Parts) {
        parts.rules.vehicle.skills = vec!["gas".into()];
        for job in self.some(parts.free_stops()) {
            let is_shared = parts.rules.of(job).penalty.is_some() || !parts.rules.groups.is_empty();
            let is_lacking = self.rng.random_bool(if is_shared { 0.3 } else { 0.05 });
            parts.rules.of_mut(job).skills = vec![if is_lacking { "crane" } else { "gas" }.into()];
        }
    }

    pub(super) fn shift(&mut self, parts: &mut Parts) {
        let least = Time(5 * self.stops as i64 * self.scale);
        if self.rng.random_bool(0.7) {
            parts.rules.vehicle.max_duration = Some(least + (self.moment() - self.origin));
        }
        if self.rng.random_bool(0.4) {
            parts.rules.vehicle.finish_by = Some(least + self.moment());
        }
    }

    pub(super) fn breaks(&mut self, parts: &mut Parts) {
        let mut close = self.origin - self.length(10);
        for _ in 0..self.rng.random_range(1..=3) {
            let open = close + Time::TICK + self.length(25);
            close = open + self.length(20);
            parts.rules.vehicle.breaks.push(Break { length: Time::TICK + self.length(12), open, close });
        }
    }

    /// Jobs come only after jobs with lower indices, so there is no cycle.
    pub(super) fn order(&mut self, parts: &mut Parts) {
        for job in self.some(parts.free_stops()) {
            parts.rules.of_mut(job).after =
                parts.free_stops().filter(|&first| first < job && self.rng.random_bool(0.4)).collect();
        }
    }
}
