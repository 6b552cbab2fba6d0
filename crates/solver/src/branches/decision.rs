//! What sets a branch apart, in terms of the instance alone. Checkpoints hold these, so no name or meaning may change.

use serde::{Deserialize, Serialize};
use tdtsp_model::Time;

/// A question about a tour or a fleet's plan. Every one of them answers yes or no to it, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// Is the tour ready to leave this stop by this time?
    ReadyBy { stop: usize, time: Time },
    /// Does it reach this stop within so many legs?
    ReachedWithin { stop: usize, legs: i64 },
    /// Does it start by this time?
    StartsBy { time: Time },
    /// Has it taken at most so many breaks by its last job?
    BreaksAtMost { count: i64 },
    /// Has the plan more routes than this of one type of vehicle, or else of all types?
    MoreRoutes { vehicle: Option<usize>, than: usize },
    /// Does it serve the request of this stop?
    Served { stop: usize },
    /// Is the request of this stop served by no other type than this?
    OnlyBy { stop: usize, vehicle: usize },
    /// Is this leg between two jobs driven?
    Driven { from: usize, to: usize },
    /// One that only the states of the two children know. Without them, the branch above is begun anew.
    Unnamed,
}

/// An answer to a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Decision {
    pub question: Question,
    pub yes: bool,
}

impl Decision {
    /// The decision of the other child.
    pub fn opposite(self) -> Self {
        Self { yes: !self.yes, ..self }
    }
}
