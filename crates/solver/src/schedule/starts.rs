//! The best start time, by branch and bound over intervals of start times.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tdtsp_model::{Cost, Time};

use super::Scheduler;
use super::cost_to_go::CostToGo;
use crate::Halt;
use crate::piecewise::{FixedPoint, fixed_point};
use crate::problem::Interval;

/// A lower bound, and the first and the last start time that it holds for.
type StartRange = Reverse<(Cost, Time, Time)>;

impl Scheduler<'_> {
    pub(super) fn try_starts(&mut self, trials: usize) -> Result<(), Halt> {
        let starts = self.problem.starts;
        let mut open: BinaryHeap<StartRange> = BinaryHeap::from([Reverse((Cost::MIN, starts.first, starts.last))]);
        for trial in 0..trials {
            if trial == self.params.plain_trials
                && let Some(band) = self.band()?
            {
                open = band;
            }
            let Some(Reverse((bound, first, last))) = open.pop() else { break };
            if self.best.as_ref().is_some_and(|best| best.0 <= bound) {
                break;
            }
            if trial > 0 {
                self.meter.check(2 * open.len() * size_of::<StartRange>())?;
            }
            let middle = first + (last - first) / 2;
            self.try_start(middle)?;
            let halves = [Interval { first, last: middle - Time::TICK }, Interval { first: middle + Time::TICK, last }];
            open.extend(halves.into_iter().filter_map(|half| self.bounded(half)));
        }
        Ok(())
    }

    /// The start times that the straight bound cannot rule out, unless there is no room for it.
    fn band(&mut self) -> Result<Option<BinaryHeap<StartRange>>, Halt> {
        let starts = self.problem.starts;
        let meter = self.meter.within(self.params.largest_bound);
        let bound = match CostToGo::new(self.problem, self.order, starts, self.params.halvings, meter) {
            Ok(onward) => onward.starting,
            Err(Halt::Memory) => return Ok(None),
            Err(halt) => return Err(halt),
        };
        if let Some((_, guess)) = bound.lowest(starts) {
            self.try_start(guess)?;
        }
        let ceiling = self.best.as_ref().map_or(FixedPoint::MAX, |best| fixed_point(best.0 - Cost::TICK));
        let mut band = BinaryHeap::new();
        for starts in bound.promising(starts, ceiling) {
            self.meter.check(0)?;
            band.extend(self.bounded(starts));
        }
        Ok(Some(band))
    }

    /// `None` if the order cannot be driven from any of `starts`.
    fn bounded(&self, starts: Interval) -> Option<StartRange> {
        let (mut ready, mut spent) = (starts, Cost::ZERO);
        for (legs, leg) in self.order.windows(2).enumerate() {
            let (before, mut least) = (ready, Cost::MAX);
            ready = Interval::EMPTY;
            if !before.is_empty() {
                self.problem.reaches((leg[0], leg[1]), before, Time::MAX, |reach| {
                    ready = ready.hull(reach.ready);
                    least = least.min(self.problem.least_spent(legs, &reach, reach.ready.first));
                });
            }
            if ready.is_empty() {
                return None;
            }
            spent += least;
        }
        Some(Reverse((spent, starts.first, starts.last)))
    }
}
