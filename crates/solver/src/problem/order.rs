//! The best start time and waits for a given order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tdtsp_model::{Cost, Plan, Time};

use super::{Interval, Problem};

/// A way to have driven the first legs of the order.
#[derive(Clone, Copy)]
struct Label {
    time: Time,
    sum: Cost,
    leave: Time,
    parent: usize,
}

impl Problem<'_> {
    /// The best waits for `order` from one start time, with the value, unless it cannot be driven.
    pub fn plan_from(&self, order: &[usize], start_time: Time) -> Option<(Cost, Plan)> {
        let first = Label { time: start_time, sum: self.opening_sum(start_time), leave: start_time, parent: 0 };
        let mut layers = vec![vec![first]];
        for (legs, leg) in order.windows(2).enumerate() {
            let mut next = Vec::new();
            for (parent, label) in layers[legs].iter().enumerate() {
                self.moves(leg[0], leg[1], label.time, |way| {
                    next.push(Label { time: way.ready, sum: label.sum + way.added, leave: way.leave, parent });
                });
                if next.len() > 1 << 16 && next.len() > 4 * layers[legs].len() {
                    self.keep_undominated(legs + 1, &mut next, |label| (label.time, label.sum));
                }
            }
            self.keep_undominated(legs + 1, &mut next, |label| (label.time, label.sum));
            layers.push(next);
        }
        let legs = order.len() - 1;
        let values = layers[legs].iter().map(|label| self.spent(legs, label.time, label.sum));
        let (value, mut index) = values.zip(0..).min()?;
        let mut departures = vec![0; legs];
        for leg in (0..legs).rev() {
            (departures[leg], index) = (layers[leg + 1][index].leave, layers[leg + 1][index].parent);
        }
        Some((value, Plan { order: order.to_vec(), start_time, departures }))
    }

    /// The best start time and waits for `order`, by branch and bound on the start time. It drives the order at
    /// most `trials` times, and is exact if that suffices.
    pub fn best_plan(&self, order: &[usize], trials: usize) -> Option<Plan> {
        let mut best: Option<(Cost, Plan)> = None;
        let mut open = BinaryHeap::from([Reverse((Cost::MIN, self.starts.first, self.starts.last))]);
        for _ in 0..trials {
            let Some(Reverse((bound, first, last))) = open.pop() else { break };
            if best.as_ref().is_some_and(|best| best.0 <= bound) {
                break;
            }
            let middle = first + (last - first) / 2;
            best = [best, self.plan_from(order, middle)].into_iter().flatten().min_by_key(|plan| plan.0);
            for half in [Interval { first, last: middle - 1 }, Interval { first: middle + 1, last }] {
                if let Some(bound) = self.least_value(order, half) {
                    open.push(Reverse((bound, half.first, half.last)));
                }
            }
        }
        best.map(|(_, plan)| plan)
    }

    /// A lower bound on the value of `order` from any of `starts`, or `None` if it cannot be driven.
    fn least_value(&self, order: &[usize], starts: Interval) -> Option<Cost> {
        let (mut ready, mut spent) = (starts, 0);
        for (legs, leg) in order.windows(2).enumerate() {
            let (before, mut least) = (ready, Cost::MAX);
            ready = Interval::EMPTY;
            if !before.is_empty() {
                self.reaches(leg[0], leg[1], before, Time::MAX, |reach| {
                    ready = ready.hull(reach.ready);
                    least = least.min(self.least_spent(legs, &reach, reach.ready.first));
                });
            }
            if ready.is_empty() {
                return None;
            }
            spent += least;
        }
        Some(spent)
    }
}
