//! How the first graph cuts time into slots, each a time bucket at every stop. The choice affects
//! speed and strength, never validity.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Stop, Time};

use crate::params::GridParams;
use crate::problem::{Interval, Problem};

/// Slots of equal width.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct BucketGrid {
    /// The times that are covered.
    pub times: Interval,
    pub width: Time,
    /// Whether buckets also count the legs driven so far.
    pub counted: bool,
    /// About how many arcs its graph has.
    pub arcs: usize,
}

impl BucketGrid {
    /// Whether some graph might have at most `room` arcs, judged by the windows alone, which is quick.
    pub fn may_fit(problem: &Problem, room: usize) -> bool {
        let stops = problem.stops();
        let has_deadlines = problem.free.iter().any(|&stop| problem.instance.stops[stop].deadline() < Time::MAX);
        stops <= 64 || (stops.pow(2) <= room / 16 && (has_deadlines || stops.pow(3) <= room))
    }

    /// The grids worth trying, the best first, for tours whose legs take about `leg` and at most `room` arcs.
    pub fn choices(problem: &Problem, times: Interval, leg: Time, room: usize, params: &GridParams) -> Vec<Self> {
        let (legs, room) = (problem.free.len() as f64, room as f64);
        if problem.structure.timeless {
            let grid = Self {
                times: Interval::at(times.first),
                width: Time::TICK,
                counted: true,
                arcs: legs.powi(3) as usize,
            };
            return if legs.powi(3) <= room { vec![grid] } else { Vec::new() };
        }
        let (area, leg) = (arcs_at_every_tick(problem, times), leg.max(Time::TICK).to_f64());
        let step = problem.instance.travel_time.common_step(times.first);
        let grid = |width: f64, counted: bool| {
            let width = step.and_then(|step| aligned(width, step, params.leeway)).unwrap_or(width as i64);
            let width = width.clamp(times.ticks() / params.most_slots as i64 + 1, times.ticks());
            let arcs = area / width as f64 * if width > 1 { 2.0 } else { 1.0 } * if counted { legs / 2.0 } else { 1.0 };
            Self { times, width: Time(width), counted, arcs: arcs.min(room) as usize }
        };
        // A slot of several ticks leads to two slots along each leg, so it must be some ticks wide to save anything.
        let width_for = |area: f64, arcs: f64| if area <= arcs { 1.0 } else { (2.0 * area / arcs).ceil() };
        let comfortable = params.comfortable_arcs.min(room);
        let mut choices = Vec::new();
        // A path that may waste time for nothing would otherwise run in cycles until a toll has ended.
        if !problem.structure.earlier_is_better && problem.costs.sums_costs() && !problem.instance.has_rules() {
            let counted = grid(leg / params.gamble_slots_per_leg, true);
            choices.extend((counted.arcs as f64 <= comfortable).then_some(counted));
        }
        if !problem.costs.is_by_position() {
            let fine = leg / params.slots_per_leg;
            let width = if fine < 4.0 && area <= (4.0 * comfortable).min(room) {
                1.0
            } else {
                width_for(area, comfortable).clamp(fine, 2.0 * fine).max(width_for(area, room / 2.0))
            };
            if width <= 2.0 * leg {
                choices.push(grid(width, false));
            }
        }
        if legs.powi(3) <= room || area / times.ticks() as f64 * legs <= room {
            let width = width_for(area * legs / 2.0, comfortable).max(leg / params.counted_slots_per_leg);
            choices.extend([grid(width, true), grid(f64::MAX, true)]);
        }
        choices
    }

    #[inline]
    pub fn slot_of(&self, time: Time) -> usize {
        let elapsed = time - self.times.first;
        (if self.width == Time::TICK { elapsed.ticks() } else { elapsed.ticks() / self.width.ticks() }) as usize
    }

    #[inline]
    pub fn slot(&self, slot: usize) -> Interval {
        let first = self.times.first + slot as i64 * self.width;
        Interval { first, last: first + self.width - Time::TICK }
    }

    pub fn slots(&self) -> usize {
        self.slot_of(self.times.last) + 1
    }
}

/// The divisor of `step` that is nearest to `width`, if one is within a factor of `leeway`. No leg then changes its
/// course within a slot, where it would count at its better side.
fn aligned(width: f64, step: Time, leeway: f64) -> Option<i64> {
    let parts = step.to_f64() / width;
    let counts = ((parts / leeway).ceil() as i64).max(1)..=(parts * leeway) as i64;
    let divisors = counts.take(1 << 12).filter(|count| step.ticks() % count == 0).map(|count| step.ticks() / count);
    divisors.min_by_key(|divisor| divisor.abs_diff(width as i64))
}

/// The first deadline among the required stops, other than `here`, that cannot have been served by `time`.
pub fn next_deadline(problem: &Problem, here: usize, time: Time) -> Option<Time> {
    let others = problem
        .free
        .iter()
        .filter(|&&stop| stop != here && problem.agenda.is_required(stop))
        .map(|&stop| &problem.instance.stops[stop]);
    others.filter(|stop| stop.windows[0].open > time).map(Stop::deadline).min()
}

/// About how many arcs a graph with a slot per tick would have.
fn arcs_at_every_tick(problem: &Problem, times: Interval) -> f64 {
    let stops = &problem.instance.stops;
    let arcs_from = |&from: &usize| {
        let open = times.meet(Interval { first: stops[from].windows[0].open, last: stops[from].deadline() });
        if open.is_empty() {
            return 0.0;
        }
        let middle = open.first + open.length() / 2;
        let by = next_deadline(problem, from, middle).unwrap_or(Time::MAX);
        let next = stops.iter().filter(|stop| stop.deadline() >= middle && stop.windows[0].open <= by);
        open.ticks() as f64 * next.count() as f64
    };
    // Before a break, a leg leads to the buckets with it and to those without.
    problem.free.iter().map(arcs_from).sum::<f64>() * (1.0 + problem.breaks.len() as f64 / 4.0)
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Between, Instance, Legs, Parts, Timeline};

    use super::*;

    #[test]
    fn slots_end_where_the_legs_change_if_that_leaves_them_about_as_wide() {
        let timeline = Timeline { times: [0, 720, 1440].map(Time).to_vec(), between: Between::Steps, period: None };
        let legs = Legs::Matrices { timeline, values: [260, 300, 280].repeat(25) };
        let instance = Instance::new(Parts::new(5, legs)).unwrap();
        let width_from = |first: i64| {
            let (problem, times) =
                (Problem::new(&instance, &|| false), Interval { first: Time(first), last: Time(2000) });
            BucketGrid::choices(&problem, times, Time(264), 1 << 20, &GridParams::default())[0].width.ticks()
        };
        assert_eq!([0, 160, 1].map(width_from), [45, 40, 44]);
    }
}
