//! Random instances in which nothing depends on the clock.

use rand::Rng;

use super::{Draw, Mix, OBJECTIVES, rng};
use crate::{Curve, End, Instance, Legs, Parts, Time, Waiting, pairs};

impl Mix {
    /// The instance of this seed with constant legs and services, and without windows. Half are symmetric.
    pub fn static_instance(&self, seed: u64) -> Instance {
        let mut rng = rng(seed);
        let (stops, is_symmetric) = (rng.random_range(self.stops.clone()), rng.random());
        let mut draw = Draw { rng, stops, scale: self.scale, origin: Time::ZERO, only_steps: false };
        let mut parts = Parts::new(stops, draw.matrix(0, is_symmetric));
        parts.objective = OBJECTIVES[draw.rng.random_range(0..3)];
        parts.cost = Some(draw.matrix(-10, is_symmetric).into());
        let longest_service = if draw.rng.random() { 0 } else { 10 };
        for stop in &mut parts.stops {
            stop.service = draw.constant(0, longest_service);
        }
        parts.start = draw.rng.random_range(0..stops);
        parts.end = [End::Anywhere, End::At(draw.rng.random_range(0..stops)), End::At(parts.start)][seed as usize % 3];
        if self.start_ranges {
            parts.start_time.1 = Time(draw.rng.random_range(0..3) * self.scale);
        }
        if self.free_waiting && draw.rng.random() {
            parts.waiting = Waiting::Anywhere;
        }
        if self.rules {
            draw.static_rules(&mut parts);
        }
        Instance::new(parts).expect("drawn parts are valid")
    }
}

impl Draw {
    fn matrix(&mut self, least: i64, is_symmetric: bool) -> Legs {
        let (stops, closed) = (self.stops, self.share() / 5.0);
        let mut values = vec![0; stops * stops];
        for (from, to) in pairs(stops) {
            let drawn = self.value(&(least * self.scale..=20 * self.scale), closed);
            values[from * stops + to] = if is_symmetric && to < from { values[to * stops + from] } else { drawn };
        }
        Legs::Static(values)
    }

    fn constant(&mut self, least: i64, most: i64) -> Curve {
        let values = vec![self.rng.random_range(least * self.scale..=most * self.scale)];
        Curve { times: vec![Time::ZERO], values, between: self.between() }
    }

    /// Mostly an order and prices, and at times a rule under which a tour is more than its legs.
    fn static_rules(&mut self, parts: &mut Parts) {
        if self.rng.random_bool(0.6) {
            self.order(parts);
        }
        match self.rng.random_range(0..12) {
            0..3 => self.requests(parts, 1),
            3 => self.loads(parts, 1),
            4 => self.skills(parts),
            5..8 => (0..self.stops).for_each(|stop| parts.rules.of_mut(stop).begin_cost = Some(self.constant(-9, 20))),
            _ => {}
        }
        if parts.rules.keys().is_empty() || self.rng.random_bool(0.3) {
            self.weights(parts);
        }
        if parts.end != End::At(parts.start) && self.rng.random_bool(0.2) {
            parts.start_anywhere();
        }
    }
}
