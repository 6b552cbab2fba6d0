//! Small random instances that mix every feature, and the exhaustive search that judges solvers on them.

mod exhaustive;
mod fleet;
mod machine;
mod rules;
mod static_legs;

use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{
    Between, CLOSED, Curve, Curves, Decimal, End, Instance, Legs, Objective, Parts, Speeds, Stop, Time, Timeline,
    Waiting, Window,
};

pub use exhaustive::{all_routes, allowed_orders, exhaustive};

/// Those that the solving methods know.
const OBJECTIVES: [Objective; 5] =
    [Objective::Duration, Objective::Travel, Objective::Cost, Objective::Latency, Objective::LatencyWithReturn];

/// Which instances to draw.
#[derive(Clone, Debug)]
pub struct Mix {
    /// How many stops.
    pub stops: RangeInclusive<usize>,
    /// A typical leg takes about 10 × `scale` ticks.
    pub scale: i64,
    /// Whether some instances allow waiting anywhere.
    pub free_waiting: bool,
    /// Whether some instances have a range of start times.
    pub start_ranges: bool,
    /// Whether the instances have some of the rules of a planner's day.
    pub rules: bool,
    /// Whether those rules are due times for jobs on one machine, or nearly so.
    pub one_machine: bool,
    /// Whether those rules are only groups that must be served, and skills.
    pub groups: bool,
    /// Whether the instances have a fleet. It has other rules only with `rules`.
    pub fleet: bool,
}

impl Mix {
    /// Instances on a coarse clock, with a fixed start time and no free waiting.
    pub fn of(stops: RangeInclusive<usize>) -> Self {
        Self {
            stops,
            scale: 1,
            free_waiting: false,
            start_ranges: false,
            rules: false,
            one_machine: false,
            groups: false,
            fleet: false,
        }
    }

    /// The instance of this seed.
    pub fn instance(&self, seed: u64) -> Instance {
        let mut rng = rng(seed);
        let stops = rng.random_range(self.stops.clone());
        let origin = Time(if rng.random_bool(0.3) { rng.random_range(-50..50) * self.scale } else { 0 });
        let mut draw = Draw { rng, stops, scale: self.scale, origin, only_steps: false };
        draw.only_steps = self.rules && draw.rng.random();
        let shortest = if draw.rng.random_bool(0.3) { 0 } else { self.scale };
        let mut parts = Parts::new(stops, draw.legs(shortest..=20 * self.scale, true));
        parts.objective = OBJECTIVES[draw.rng.random_range(0..OBJECTIVES.len())];
        if parts.objective == Objective::Cost || draw.rng.random_bool(0.15) {
            let cheapest = if draw.rng.random_bool(0.4) { -10 } else { 0 };
            parts.cost = Some(draw.legs(cheapest * self.scale..=40 * self.scale, false).into());
        }
        let (windowed, served, varying) = (draw.share(), draw.share(), draw.share());
        parts.stops = (0..stops).map(|_| draw.stop(windowed, served, varying)).collect();
        parts.start = draw.rng.random_range(0..stops);
        parts.end = match draw.rng.random_range(0..4) {
            0 => End::Anywhere,
            1 => End::At(draw.rng.random_range(0..stops)),
            _ => End::At(parts.start),
        };
        if let End::At(end) = parts.end
            && draw.rng.random_bool(0.8)
        {
            parts.stops[end].windows = vec![Window::ALWAYS];
        }
        let range = if self.start_ranges && draw.rng.random_bool(0.4) { draw.rng.random_range(1..30) } else { 0 };
        parts.start_time = (origin, origin + Time(range * self.scale));
        if self.free_waiting && draw.rng.random_bool(0.4) {
            parts.waiting = Waiting::Anywhere;
        }
        if self.fleet {
            draw.fleet(&mut parts, self);
        } else if self.rules && self.groups {
            draw.groups(&mut parts);
        } else if self.rules {
            draw.rules(&mut parts, self.start_ranges);
        }
        let instance = Instance::new(parts).expect("drawn parts are valid");
        if self.rules && self.one_machine { machine::on_one_machine(instance, self.scale, seed) } else { instance }
    }
}

/// A generator that gives the same numbers on every platform.
pub fn rng(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

struct Draw {
    rng: Pcg64Mcg,
    stops: usize,
    scale: i64,
    origin: Time,
    /// Whether no function is to be interpolated.
    only_steps: bool,
}

impl Draw {
    /// How common a feature is within one instance. Half of the instances do without it.
    fn share(&mut self) -> f64 {
        [0.0, 0.0, 0.3, 0.9][self.rng.random_range(0..4)]
    }

    fn between(&mut self) -> Between {
        if self.rng.random() && !self.only_steps { Between::Linear } else { Between::Steps }
    }

    fn times(&mut self) -> Vec<Time> {
        let count = self.rng.random_range(1..=5);
        let mut time = self.origin - Time(10 * self.scale);
        let gaps = 1..=4 * self.stops as i64 * self.scale;
        (0..count)
            .map(|_| {
                time += Time(self.rng.random_range(gaps.clone()));
                time
            })
            .collect()
    }

    fn timeline(&mut self) -> Timeline {
        let times = self.times();
        let length = (times[times.len() - 1] - times[0]).ticks();
        // Multiples of one number keep the common period of two tables short.
        let period = self.rng.random_bool(0.4).then(|| Time((length / (12 * self.scale) + 1) * 12 * self.scale));
        Timeline { times, between: self.between(), period }
    }

    fn value(&mut self, values: &RangeInclusive<i64>, closed: f64) -> i64 {
        if self.rng.random_bool(closed) {
            CLOSED
        } else if *values.start() == 0 && self.rng.random_bool(0.2) {
            0
        } else {
            self.rng.random_range(values.clone())
        }
    }

    fn legs(&mut self, values: RangeInclusive<i64>, timed: bool) -> Legs {
        let legs = self.stops * self.stops;
        let closed = self.share() / 5.0;
        let rising = self.rng.random_bool(0.3);
        let row = |draw: &mut Self, count: usize| {
            let mut row: Vec<i64> = (0..count).map(|_| draw.value(&values, closed)).collect();
            if rising {
                row.sort_unstable();
            }
            row
        };
        match self.rng.random_range(0..if timed { 7 } else { 5 }) {
            0 => Legs::Static((0..legs).map(|_| self.value(&values, closed)).collect()),
            1 | 2 => {
                let mut curves = Curves::default();
                for _ in 0..legs {
                    let (times, between) = (self.times(), self.between());
                    let values = row(self, times.len());
                    curves.push(between, times.into_iter().zip(values));
                }
                Legs::Curves(curves)
            }
            3 => {
                let timeline = self.timeline();
                Legs::Matrices { values: (0..legs).flat_map(|_| row(self, timeline.times.len())).collect(), timeline }
            }
            4 => {
                let timeline = self.timeline();
                let factors = timeline.times.iter().map(|_| Decimal::new(self.rng.random_range(5..20), -1)).collect();
                let matrix = (0..legs).map(|_| self.value(&values, closed));
                let matrix = matrix.map(|value| (value != CLOSED).then(|| value.into())).collect();
                Legs::Profile { timeline, matrix, factors, decimals: 0 }
            }
            5 => {
                let times = self.times();
                let distance = (0..legs).map(|_| self.value(&values, closed));
                let distance =
                    distance.map(|value| if value == CLOSED { f64::INFINITY } else { value as f64 }).collect();
                let class = (0..legs).map(|_| self.rng.random_range(0..2)).collect();
                let mut speeds = || times.iter().map(|_| f64::from(self.rng.random_range(3..20)) / 10.0).collect();
                Legs::Speeds(Speeds { distance, class, speeds: vec![speeds(), speeds()], times, ticks_per_unit: 1.0 })
            }
            _ => Legs::Static(vec![self.rng.random_range(1..=10) * self.scale; legs]),
        }
    }

    fn stop(&mut self, windowed: f64, served: f64, varying: f64) -> Stop {
        let mut stop = Stop::default();
        if self.rng.random_bool(served) {
            let times = if self.rng.random_bool(varying) { self.times() } else { vec![Time::ZERO] };
            let values = times.iter().map(|_| self.rng.random_range(0..=10 * self.scale)).collect();
            stop.service = Curve { times, values, between: self.between() };
        }
        if self.rng.random_bool(windowed) {
            let stretch = 6 * self.stops as i64 * self.scale;
            let mut close = self.origin - Time(5 * self.scale);
            stop.windows = (0..self.rng.random_range(1..=3))
                .map(|_| {
                    let open = close + Time(self.rng.random_range(1..=stretch));
                    close = open + Time(self.rng.random_range(0..=stretch));
                    Window { open, close }
                })
                .collect();
            if self.rng.random_bool(0.2) {
                stop.windows[0].open = Time::MIN;
            }
            if let (true, Some(last)) = (self.rng.random_bool(0.3), stop.windows.last_mut()) {
                last.close = Time::MAX;
            }
        }
        stop
    }
}
