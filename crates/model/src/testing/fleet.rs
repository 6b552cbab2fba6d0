//! Random fleets, with the rules of a planner's day.

use rand::Rng;

use super::rules::AddRule;
use super::{Draw, Mix};
use crate::{Cost, End, Parts, Time, Vehicle, VehicleType};

impl Draw {
    pub(super) fn fleet(&mut self, parts: &mut Parts, mix: &Mix) {
        let often = if mix.rules { [0.15, 0.35, 0.6][self.rng.random_range(0..3)] } else { 0.0 };
        let kinds = self.rng.random_range(1..=3);
        let mut types: Vec<VehicleType> =
            (0..self.rng.random_range(1..=3)).map(|_| self.vehicle(parts, mix, often)).collect();
        parts.set_fleet(types.clone());
        let rules: [AddRule; 5] = [
            &Self::weights,
            &Self::due_times,
            &Self::begin_costs,
            &|draw, parts| draw.requests(parts, kinds),
            &Self::skills,
        ];
        for add in rules {
            if self.rng.random_bool(often) {
                add(self, parts);
            }
        }
        if parts.fleet_size() == 1 && self.rng.random_bool(often) {
            self.order(parts);
        }
        if self.rng.random_bool(0.7) {
            self.loads(parts, kinds);
            if self.rng.random() {
                parts.rules.stops.iter_mut().for_each(|stop| stop.pickup.clear());
            }
            for of_type in &mut types {
                of_type.vehicle.capacity = (0..kinds).map(|_| self.rng.random_range(3..=8)).collect();
            }
        }
        parts.set_fleet(types);
    }

    /// Most vehicles have the terminals and the start times of `parts`.
    fn vehicle(&mut self, parts: &Parts, mix: &Mix, often: f64) -> VehicleType {
        let mut own = Parts { rules: Default::default(), ..parts.clone() };
        for add in [Self::shift, Self::breaks] {
            if self.rng.random_bool(often) {
                add(self, &mut own);
            }
        }
        if self.rng.random_bool(0.2) {
            own.start = self.rng.random_range(0..self.stops);
            own.end = [own.end, End::Anywhere, End::At(own.start)][self.rng.random_range(0..3)];
        }
        if self.rng.random_bool(0.4) {
            let earliest = own.start_time.0 + self.length(15);
            own.start_time = (earliest, earliest + if mix.start_ranges { self.length(25) } else { Time::ZERO });
        }
        let skills = ["gas", "crane"].into_iter().filter(|_| self.rng.random_bool(0.7)).map(String::from).collect();
        VehicleType {
            name: None,
            count: self.rng.random_range(1..=3),
            fixed_cost: self.penalty(0.4).unwrap_or(Cost::ZERO),
            start: own.start,
            end: own.end,
            start_time: own.start_time,
            vehicle: Vehicle { skills, ..own.rules.vehicle },
        }
    }
}
