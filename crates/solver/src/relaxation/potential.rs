//! A potential on time within each slot, so that relaxed paths gain nothing by drifting into cheap hours.
//!
//! A relaxed path may arrive at one end of a slot and leave from the other. So each slot has a slope, the guessed worth
//! of a tick there, and being ready at `t` has the *potential* `slope × (t − the slot's middle)`. An arc costs what is
//! spent, plus the potential at its head, less that at its tail. Along a true tour these cancel, whatever the slopes.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Time};

use super::grid::BucketGrid;
use crate::extension::Reach;
use crate::piecewise::PLACES;
use crate::problem::{Interval, Problem};

/// For a graph that does not count legs. Slopes and potentials are in fixed point.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct TimePotential {
    grid: BucketGrid,
    /// Per slot.
    slopes: Vec<i64>,
}

/// The potential within one slot.
#[derive(Clone, Copy, Default)]
pub struct SlotPotential {
    slope: i64,
    middle: Time,
}

/// What a tick of delay adds at some time, and how much of the fractional tour is there.
pub struct SlopeSample {
    pub time: Time,
    pub slope: f64,
    pub weight: f64,
}

impl SlotPotential {
    #[inline(always)]
    pub fn at(self, time: Time) -> i128 {
        i128::from(self.slope) * i128::from(time - self.middle)
    }
}

impl TimePotential {
    /// Each slot's slope is a mean of the `samples`, in which those within so many slots weigh most. `None` without any.
    pub fn fitted(
        problem: &Problem,
        grid: BucketGrid,
        samples: &[SlopeSample],
        slots: f64,
        magnitude: Cost,
    ) -> Option<Self> {
        let mut sums = vec![(0.0, 0.0); grid.slots()];
        for sample in samples {
            let (weight, moment) = &mut sums[grid.slot_of(sample.time)];
            (*weight, *moment) = (*weight + sample.weight, *moment + sample.weight * sample.slope);
        }
        // A sample fades by the same factor with each slot, first forwards and then backwards.
        let fading = (-1.0 / slots).exp();
        let spread = |carried: (f64, f64), sum: &mut (f64, f64)| {
            *sum = (sum.0 + fading * carried.0, sum.1 + fading * carried.1);
            *sum
        };
        sums.iter_mut().fold((0.0, 0.0), spread);
        sums.iter_mut().rev().fold((0.0, 0.0), spread);
        let mean = |time| sums[grid.slot_of(time)].1 / sums[grid.slot_of(time)].0.max(f64::MIN_POSITIVE);
        (!samples.is_empty()).then(|| Self::with_slopes(problem, grid, magnitude, mean))
    }

    /// Takes the `slope` in the middle of each slot, as far as it is plausible and the potential stays within `magnitude`.
    pub(super) fn with_slopes(
        problem: &Problem,
        grid: BucketGrid,
        magnitude: Cost,
        slope: impl Fn(Time) -> f64,
    ) -> Self {
        let steepest = (magnitude.to_f64() / grid.width.to_f64()).min(1e9);
        let least = if problem.structure.earlier_is_better { -problem.time_price() as f64 } else { f64::MIN };
        let of_slot = |slot: usize| {
            let slope = slope(grid.slot(slot).first + grid.width / 2);
            (slope.max(least).clamp(-steepest, steepest) * f64::from(1 << PLACES)) as i64
        };
        Self { grid, slopes: (0..grid.slots()).map(of_slot).collect() }
    }

    /// Any slopes are valid, which is what the tests show with these.
    #[cfg(test)]
    pub fn random(grid: BucketGrid, magnitude: Cost, rng: &mut impl rand::Rng) -> Self {
        let steepest = ((magnitude.ticks() << PLACES) / grid.width.ticks()).min(3 << PLACES);
        Self { grid, slopes: (0..grid.slots()).map(|_| rng.random_range(-steepest..=steepest)).collect() }
    }

    pub fn is_level(&self) -> bool {
        self.slopes.iter().all(|&slope| slope == 0)
    }

    /// The potential in the slot of `time`.
    #[inline(always)]
    pub fn in_slot_of(&self, time: Time) -> SlotPotential {
        let slot = self.grid.slot_of(time);
        SlotPotential { slope: self.slopes[slot], middle: self.grid.slot(slot).first + self.grid.width / 2 }
    }
}

/// What `delay` costs at `weight` per tick.
#[inline(always)]
pub(super) fn delay_cost(weight: i64, delay: Time) -> Cost {
    Cost(weight * delay.ticks())
}

/// The least cost, with binary places, of the ways in `reach` from the times `tail` to the times `head`, unless there
/// are none. Each tick that passes costs `weight`.
#[inline]
pub fn least_cost(
    weight: i64,
    reach: &Reach,
    tail: (Interval, SlotPotential),
    head: (Interval, SlotPotential),
) -> Option<i128> {
    let rise = if head.0.first >= reach.rise.from { reach.rise.rate } else { 0 };
    let cost = |before: Time, after: Time| {
        let spent = reach.added + delay_cost(weight, after - before) + delay_cost(rise, after - reach.rise.from);
        (i128::from(spent) << PLACES) + head.1.at(after) - tail.1.at(before)
    };
    let (shortest, longest) = (reach.lead + reach.service, reach.longest);
    let before = Interval { first: head.0.first.saturating_sub(longest), last: head.0.last - shortest };
    let before = before.meet(tail.0).meet(reach.before);
    if before.is_empty() {
        return None;
    }
    // For the best time at the head, the cost is convex in the time at the tail, with one kink.
    let sooner_is_cheaper = (i128::from(weight + rise) << PLACES) + i128::from(head.1.slope) >= 0;
    let (elapsed, edge) = if sooner_is_cheaper { (shortest, head.0.first) } else { (longest, head.0.last) };
    let best_from = |time: Time| cost(time, time.saturating_add(elapsed).clamp(head.0.first, head.0.last));
    let kink = edge.saturating_sub(elapsed).clamp(before.first, before.last);
    let least = best_from(before.first).min(best_from(kink)).min(best_from(before.last));
    // Where the leg's time changes along a line, its ends say more than its least.
    let along = reach.line.filter(|_| sooner_is_cheaper);
    let ends = along.map(|(first, last)| cost(reach.before.first, first).min(cost(reach.before.last, last)));
    Some(ends.map_or(least, |ends| least.max(ends)))
}
