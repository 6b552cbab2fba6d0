//! A tour that may start anywhere, stated as one that starts at a stand-in from which every stop is no way at all.

use super::{Invalid, Parts, Stop, Waiting};
use crate::{CLOSED, Curve, Curves, Decimal, Legs, Speeds, Time};

impl Parts {
    /// Adds the stand-in after the last stop, so that no index moves, and starts there.
    pub fn start_anywhere(&mut self) {
        let count = self.stops.len();
        self.stops.push(Stop::default());
        (self.start, self.starts_anywhere) = (count, true);
        self.travel_time = with_stand_in(&self.travel_time, count).into();
        self.cost = self.cost.as_ref().map(|cost| with_stand_in(cost, count).into());
        if let Some(distance) = &mut self.distance {
            distance.values = widened(&distance.values, count, 0, CLOSED).into();
        }
    }

    /// The number of stops that the user gave, which leaves out a stand-in.
    pub fn given_stops(&self) -> usize {
        self.stops.len() - usize::from(self.starts_anywhere)
    }
}

/// A wait at the stand-in puts off the first visit, which no tour may do. It gains nothing, unless some service ends
/// sooner for beginning later.
pub(super) fn check_waits(parts: &Parts) -> Result<(), Invalid> {
    if !parts.starts_anywhere || parts.waiting != Waiting::Anywhere {
        return Ok(());
    }
    let is_fifo = |service: &Curve| service.is_fifo(parts.start_time.0, service.times[service.times.len() - 1]);
    let Some(stop) = parts.stops.iter().position(|stop| !is_fifo(&stop.service)) else { return Ok(()) };
    let cause = format!(
        "the service of stop {stop} can end sooner for beginning later, which cannot be solved with both a free start and \
         free waiting; name the start, or let the tour wait only for windows"
    );
    Err(Invalid::at("start", cause))
}

fn with_stand_in(legs: &Legs, count: usize) -> Legs {
    match legs {
        Legs::Static(values) => Legs::Static(widened(values, count, 0, CLOSED)),
        Legs::Points { .. } => {
            let value = |from, to| match (from == count, to == count) {
                (_, true) => CLOSED,
                (true, false) => 0,
                (false, false) => legs.at(count, from, to, Time::ZERO).unwrap_or(CLOSED),
            };
            Legs::Static((0..=count).flat_map(|from| (0..=count).map(move |to| value(from, to))).collect())
        }
        Legs::Curves(curves) => {
            let mut wider = Curves::default();
            for from in 0..count {
                for to in 0..count {
                    let (between, times, values) = curves.get(from * count + to);
                    wider.push(between, times.iter().copied().zip(values.iter().copied()));
                }
                wider.push_constant(CLOSED);
            }
            (0..count).for_each(|_| wider.push_constant(0));
            wider.push_constant(CLOSED);
            Legs::Curves(wider)
        }
        Legs::Matrices { timeline, values } => {
            Legs::Matrices { timeline: timeline.clone(), values: widened(values, count, 0, CLOSED) }
        }
        Legs::Profile { timeline, matrix, factors, decimals } => Legs::Profile {
            timeline: timeline.clone(),
            matrix: widened(matrix, count, Some(Decimal::default()), None),
            factors: factors.clone(),
            decimals: *decimals,
        },
        Legs::Speeds(speeds) => Legs::Speeds(Speeds {
            distance: widened(&speeds.distance, count, 0.0, f64::INFINITY),
            class: if speeds.class.is_empty() { Vec::new() } else { widened(&speeds.class, count, 0, 0) },
            times: speeds.times.clone(),
            speeds: speeds.speeds.clone(),
            ticks_per_unit: speeds.ticks_per_unit,
        }),
    }
}

/// A table among `count` stops, with a further row that is `free` and a further column that is `closed`.
fn widened<T: Copy>(values: &[T], count: usize, free: T, closed: T) -> Vec<T> {
    let per_leg = values.len() / (count * count);
    let mut wider = Vec::with_capacity((count + 1) * (count + 1) * per_leg);
    for row in values.chunks(count * per_leg) {
        wider.extend_from_slice(row);
        wider.extend(std::iter::repeat_n(closed, per_leg));
    }
    wider.extend(std::iter::repeat_n(free, count * per_leg));
    wider.extend(std::iter::repeat_n(closed, per_leg));
    wider
}
