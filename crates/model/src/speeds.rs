//! Travel times from distances and speeds that change over the day.

use crate::{CLOSED, Span, Tangent, Time};

/// Added before rounding down, so that floating point agrees with exact arithmetic on halves.
const HALF: f64 = 0.5 + 1e-6;

/// Legs whose travel time follows from a distance, driven at the speed of the moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Speeds {
    /// Per leg, row by row: the distance, which is not negative, or infinity where the leg is closed.
    pub distance: Vec<f64>,
    /// Per leg, the index into `speeds`. Empty if all are 0.
    pub class: Vec<u32>,
    /// The times at which the speeds change: at least one, rising strictly.
    pub times: Vec<Time>,
    /// Per class, the positive speed from each time on, in distance per unit of time.
    pub speeds: Vec<Vec<f64>>,
    /// Ticks per unit of time.
    pub ticks_per_unit: f64,
}

/// An unrounded travel time, and the speed zones in which it begins and ends.
#[derive(Clone, Copy)]
struct Trip {
    ticks: f64,
    first_zone: usize,
    last_zone: usize,
}

impl Speeds {
    #[inline]
    fn speeds_of(&self, leg: usize) -> &[f64] {
        &self.speeds[self.class.get(leg).map_or(0, |&class| class as usize)]
    }

    #[inline]
    fn trip(&self, leg: usize, leave: Time) -> Trip {
        let speeds = self.speeds_of(leg);
        let first_zone = self.times.partition_point(|&time| time <= leave).saturating_sub(1);
        let (mut zone, mut now, mut left) = (first_zone, leave, self.distance[leg] * self.ticks_per_unit);
        while let Some(&change) = self.times.get(zone + 1) {
            let covered = (change - now).to_f64() * speeds[zone];
            if left <= covered {
                break;
            }
            (zone, now, left) = (zone + 1, change, left - covered);
        }
        Trip { ticks: (now - leave).to_f64() + left / speeds[zone], first_zone, last_zone: zone }
    }

    #[inline]
    pub(crate) fn at(&self, leg: usize, leave: Time) -> Option<i64> {
        self.distance[leg].is_finite().then(|| (self.trip(leg, leave).ticks + HALF) as i64)
    }

    /// The travel time is straight for as long as the departure and the arrival stay in their zones.
    #[inline]
    fn straight_until(&self, leg: usize, leave: Time, trip: Trip) -> Time {
        let speeds = self.speeds_of(leg);
        let leaves_by = self.times.get(trip.first_zone + 1).map_or(Time::MAX, |&change| change - Time::TICK);
        let Some(&change) = self.times.get(trip.last_zone + 1) else { return leaves_by };
        let mut spare = (change - leave).to_f64() - trip.ticks;
        if trip.first_zone != trip.last_zone {
            spare = spare * speeds[trip.last_zone] / speeds[trip.first_zone];
        }
        leaves_by.min(leave.saturating_add(Time(spare.max(0.0) as i64)))
    }

    #[inline]
    pub(crate) fn tangent(&self, leg: usize, leave: Time) -> Tangent {
        if !self.distance[leg].is_finite() {
            return Tangent::level(CLOSED);
        }
        let (trip, speeds) = (self.trip(leg, leave), self.speeds_of(leg));
        let is_level = trip.first_zone == trip.last_zone;
        let slope = if is_level { 0.0 } else { speeds[trip.first_zone] / speeds[trip.last_zone] - 1.0 };
        Tangent { value: (trip.ticks + HALF) as i64, slope, first: leave, last: self.straight_until(leg, leave, trip) }
    }

    /// Bounds on the travel time at any time of day, unless the leg is closed.
    pub(crate) fn extremes(&self, leg: usize) -> Option<(i64, i64)> {
        let distance = self.distance[leg] * self.ticks_per_unit;
        let (slowest, fastest) = range(self.speeds_of(leg));
        let margin = self.rounding_error(distance / slowest, fastest / slowest);
        let least = (distance / fastest + HALF - margin).max(0.0);
        self.distance[leg].is_finite().then_some((least as i64, (distance / slowest + HALF + margin) as i64))
    }

    pub(crate) fn is_constant(&self, leg: usize) -> bool {
        self.extremes(leg).is_none_or(|(least, most)| least == most)
    }

    /// A generous bound on the floating-point error of a trip of `ticks`, at speeds that differ by `ratio`.
    fn rounding_error(&self, ticks: f64, ratio: f64) -> f64 {
        4.0 * f64::EPSILON * ticks * ratio * (self.times.len() + 2) as f64
    }

    /// In exact arithmetic, leaving a tick later arrives at least 1 / ratio later. So the leg is FIFO
    /// wherever the floating-point error is less than that.
    pub(crate) fn is_fifo(&self, leg: usize) -> bool {
        let (slowest, fastest) = range(self.speeds_of(leg));
        let (ticks, ratio) = (self.distance[leg] * self.ticks_per_unit / slowest, fastest / slowest);
        !self.distance[leg].is_finite() || 2.0 * self.rounding_error(ticks, ratio) < 1.0 / ratio
    }

    pub(crate) fn spans(&self, leg: usize, mut from: Time, to: Time, mut each: impl FnMut(Span)) {
        if !self.distance[leg].is_finite() {
            return;
        }
        let speeds = self.speeds_of(leg);
        while from <= to {
            let trip = self.trip(leg, from);
            let last = self.straight_until(leg, from, trip).min(to);
            let last_trip = if last == from { trip } else { self.trip(leg, last) };
            let (first, end) = (trip.ticks, last_trip.ticks);
            // Ticks inside the span may round the other way than its ends, by floating-point error. That depends only
            // on the speeds that its trips meet, or may meet by such an error.
            let (slowest, fastest) = range(&speeds[trip.first_zone..speeds.len().min(last_trip.last_zone + 2)]);
            let margin =
                if last - from < Time(2) { 0.0 } else { self.rounding_error(1.0 + first.max(end), fastest / slowest) };
            let mut span = Span::straight(from, last, (first + HALF) as i64, (end + HALF) as i64);
            let below = span.least - (first.min(end) + HALF - margin).max(0.0) as i64;
            let above = (first.max(end) + HALF + margin) as i64 - span.most;
            if below > 0 || above > 0 {
                span = Span::loose(from, last, span.least - below, span.most + above);
            }
            each(span);
            from = last + Time::TICK;
        }
    }
}

fn range(speeds: &[f64]) -> (f64, f64) {
    speeds.iter().fold((f64::INFINITY, 0.0), |(low, high), &speed| (low.min(speed), high.max(speed)))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn spans_hold_every_tick_where_the_travel_time_lies_on_the_edge_of_rounding() {
        let mut saved = 0;
        for seed in 0..2000 {
            let mut rng = rng(seed);
            // Between two zones of one speed, the travel time is level but for floating-point error.
            let level = f64::from(rng.random_range(1..100)) / 10.0;
            let mut speed = || level * [1.0, 1.0, 1.0, 0.01, 100.0][rng.random_range(0..5)];
            let speeds = vec![(0..8).map(|_| speed()).collect()];
            let distance = vec![(f64::from(rng.random_range(5..60)) - HALF) * level];
            let times = (0..8).map(|zone| Time(40 * zone)).collect();
            let legs = Speeds { distance, class: Vec::new(), speeds, times, ticks_per_unit: 1.0 };
            legs.spans(0, Time::ZERO, Time(320), |span| {
                let ends = [span.from, span.to].map(|leave| legs.at(0, leave).unwrap());
                for leave in span.from.through(span.to) {
                    let ticks = legs.at(0, leave).unwrap();
                    assert!((span.least..=span.most).contains(&ticks), "seed {seed}, leaving at {leave}");
                    saved += usize::from(ticks < ends[0].min(ends[1]) || ticks > ends[0].max(ends[1]));
                }
            });
        }
        assert!(saved > 100, "only {saved} ticks needed the margin");
    }
}
