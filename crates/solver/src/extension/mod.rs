//! A label, and the three things that a search does with it.
//!
//! | Operation | Where | Entry |
//! |---|---|---|
//! | Extend it along a leg | `leg`, with `waits` for the choice of departure | [`Problem::ways`], [`Label::extended`] |
//! | Compare it with another | `dominance` | [`Problem::keep_undominated`] |
//! | Bound its extensions over an interval of time | `reach` | [`Problem::reaches`] |
//!
//! A tour with rules has a [`LinearLabel`] instead, which drives a [`RuledLeg`].
//!
//! Every method drives its legs through this module. The model's plain evaluator does not, so that it can judge them.

mod dominance;
mod leg;
mod linear_dominance;
mod linear_extension;
mod linear_label;
mod reach;
#[cfg(test)]
pub mod reach_tests;
mod rest;
mod ruled_leg;
#[cfg(test)]
mod ruled_tests;
#[cfg(test)]
mod tests;
mod waits;

use tdtsp_model::{Cost, Time};

use crate::problem::{Interval, Problem, Waits};

pub use leg::{Traversal, Way};
pub use linear_dominance::LinearDominance;
pub use linear_extension::{Departure, LinearExtension, Patience};
pub use linear_label::LinearLabel;
pub use reach::Reach;
pub use rest::Rest;
pub use ruled_leg::RuledLeg;
pub use waits::ParetoFront;

/// What the choice of departures must know of a leg. Without rules, a leg is its two stops.
pub trait Leg: Copy {
    /// Its tail and its head.
    fn ends(self) -> (usize, usize);

    /// What waiting before it can gain.
    fn waits(self, problem: &Problem) -> Waits;

    /// The way to drive it from exactly `leave`, unless that breaks a rule.
    fn leave_at(self, problem: &Problem, leave: Time) -> Option<Way>;

    /// Covers leaving at each of `departures`, after being ready by `ready_by`.
    fn reaches_leaving(self, problem: &Problem, departures: Interval, ready_by: Time, each: &mut impl FnMut(Reach));
}

impl Leg for (usize, usize) {
    #[inline(always)]
    fn ends(self) -> Self {
        self
    }

    #[inline(always)]
    fn waits(self, problem: &Problem) -> Waits {
        problem.structure.waits
    }

    #[inline(always)]
    fn leave_at(self, problem: &Problem, leave: Time) -> Option<Way> {
        problem.leave_at(self.0, self.1, leave)
    }

    #[inline(always)]
    fn reaches_leaving(self, problem: &Problem, departures: Interval, ready_by: Time, each: &mut impl FnMut(Reach)) {
        problem.reaches_leaving(self.0, self.1, departures, ready_by, each);
    }
}

/// What a partial tour carries from stop to stop, besides the stops that it has visited. Labels sort by time first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label {
    /// When it is ready to leave its last stop.
    pub time: Time,
    /// Its sum, as the cost model defines that.
    pub sum: Cost,
}

impl Label {
    /// The label at the head of a leg that is driven this way.
    #[inline(always)]
    pub(crate) fn extended(self, way: Way) -> Self {
        Self { time: way.ready, sum: self.sum + way.added }
    }
}

impl Problem<'_> {
    /// The label of a tour that starts at `time` and has not moved.
    #[inline]
    pub fn first_label(&self, time: Time) -> Label {
        Label { time, sum: self.costs.opening_sum(time) }
    }

    /// What a partial tour of `legs` legs can no longer avoid paying. For a whole tour, that is its value.
    #[inline]
    pub fn spent(&self, legs: usize, label: Label) -> Cost {
        self.costs.spent(legs, label.time, label.sum)
    }
}
