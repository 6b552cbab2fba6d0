//! What legs cost between time buckets, in the relaxation's units and with its time potential.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Time};

use super::graph::Bucket;
use super::potential::{self, SlotPotential, TimePotential};
use super::units::UnitScale;
use crate::extension::{Label, Reach};
use crate::piecewise::{Line, PLACES, fixed_point};
use crate::problem::{Interval, Problem};

/// How the graph counts cost. Its scale is fixed when the first graph is built.
#[derive(Clone, Serialize, Deserialize)]
pub struct ArcCosts {
    pub scale: UnitScale,
    pub potential: Option<TimePotential>,
}

impl ArcCosts {
    /// What a partial tour has spent as the graph counts it, in units: no less than its path's arcs cost.
    #[inline(always)]
    pub fn spent(&self, problem: &Problem, legs: usize, stop: u16, label: Label) -> i32 {
        self.in_units(problem, stop, label.time, problem.spent(legs, label))
    }

    /// The same, for a partial tour that is ready at `stop` at `time`, and has `spent` so much.
    #[inline(always)]
    pub fn in_units(&self, problem: &Problem, stop: u16, time: Time, spent: Cost) -> i32 {
        let Some(potential) = &self.potential else { return self.scale.units(spent) };
        let here = potential_at(problem, potential, stop, time).at(time);
        self.scale.fine_units((i128::from(spent) << PLACES) + here, PLACES)
    }

    /// The least that the rest of a tour spends as the graph counts it, in units, if it is at a stop after so many legs
    /// at a time of `line`, which lie in one slot. The line bounds what the rest adds to a label's sum to make the value.
    #[inline(always)]
    pub fn least_to_come(&self, problem: &Problem, (legs, stop): (usize, usize), line: Line) -> i32 {
        let of_stop = |potential| potential_at(problem, potential, stop as u16, line.times.first);
        let potential = self.potential.as_ref().map_or_else(SlotPotential::default, of_stop);
        let counted = |time: Time| fixed_point(problem.costs.for_delay(legs, time)) + potential.at(time);
        let least = (line.first - counted(line.times.first)).min(line.last - counted(line.times.last));
        self.scale.fine_units(least, PLACES)
    }

    /// The cost of an arc for those ways of `reach` that are ready within `times`, which lie in one slot.
    #[inline]
    pub fn of_arc(&self, problem: &Problem, tail: &Bucket, reach: &Reach, times: Interval) -> Option<i32> {
        self.least_cost(problem, tail, reach, times, |potential| potential.in_slot_of(times.first))
    }

    /// The cost of an arc between two buckets, unless no tour that ends by `latest` can take it.
    pub fn between(&self, problem: &Problem, tail: &Bucket, head: &Bucket, latest: Time) -> Option<i32> {
        if usize::from(head.stop) == problem.stops() {
            return self.to_sink(problem, tail, latest);
        }
        let (mut least, grain) = (None, head.times.length().max(tail.times.length()));
        tail.reaches(problem, (head.stop.into(), head.breaks_taken), grain, |reach| {
            let times = Some(reach.ready.meet(head.times)).filter(|times| !times.is_empty());
            least = least.into_iter().chain(times.and_then(|times| self.of_arc(problem, tail, &reach, times))).min();
        });
        least
    }

    /// The cost of an arc from a bucket to the sink, unless no tour that ends by `latest` can go there next.
    pub fn to_sink(&self, problem: &Problem, tail: &Bucket, latest: Time) -> Option<i32> {
        if problem.single_machine.as_ref().is_some_and(|machine| !machine.may_finish(tail.times)) {
            return None;
        }
        let Some(end) = problem.end else {
            if tail.times.first > latest {
                return None;
            }
            let of_tail = |potential| potential_at(problem, potential, tail.stop, tail.times.first);
            let potential = self.potential.as_ref().map_or_else(SlotPotential::default, of_tail);
            let highest = potential.at(tail.times.first).max(potential.at(tail.times.last));
            return Some(self.scale.fine_units(-highest, PLACES));
        };
        let mut least = None;
        for breaks_taken in tail.breaks_taken..=problem.breaks.len() as u8 {
            tail.reaches(problem, (end, breaks_taken), tail.times.length(), |reach| {
                let times = reach.ready.meet(Interval { first: Time::MIN, last: latest });
                if !times.is_empty() {
                    let cost = self.least_cost(problem, tail, &reach, times, |_| SlotPotential::default());
                    least = least.into_iter().chain(cost).min();
                }
            });
        }
        least
    }

    #[inline(always)]
    fn least_cost(
        &self,
        problem: &Problem,
        tail: &Bucket,
        reach: &Reach,
        times: Interval,
        at_head: impl Fn(&TimePotential) -> SlotPotential,
    ) -> Option<i32> {
        let Some(potential) = &self.potential else {
            return Some(self.scale.units(problem.least_spent(tail.legs.into(), reach, times.first)));
        };
        let tail = (tail.times, potential_at(problem, potential, tail.stop, tail.times.first));
        let cost = potential::least_cost(problem.time_price(), reach, tail, (times, at_head(potential)))?;
        Some(self.scale.fine_units(cost, PLACES))
    }
}

/// The potential in the bucket of `stop` that holds `time`. The start has none.
#[inline(always)]
fn potential_at(problem: &Problem, potential: &TimePotential, stop: u16, time: Time) -> SlotPotential {
    if usize::from(stop) == problem.instance.start { SlotPotential::default() } else { potential.in_slot_of(time) }
}
