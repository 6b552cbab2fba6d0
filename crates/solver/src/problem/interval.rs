//! An interval of time.

use serde::{Deserialize, Serialize};
use tdtsp_model::Time;

/// The times `first..=last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interval {
    pub first: Time,
    pub last: Time,
}

impl Interval {
    /// Holds no time, and leaves any interval unchanged under [`hull`](Self::hull).
    pub const EMPTY: Self = Self { first: Time::MAX, last: Time::MIN };

    pub fn at(time: Time) -> Self {
        Self { first: time, last: time }
    }

    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    /// The number of ticks in an interval that is not empty.
    pub fn ticks(self) -> i64 {
        self.length().ticks()
    }

    /// How long an interval that is not empty lasts, with its last tick.
    pub fn length(self) -> Time {
        self.last - self.first + Time::TICK
    }

    pub fn contains(self, time: Time) -> bool {
        self.first <= time && time <= self.last
    }

    pub fn meet(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { first: self.first.min(other.first), last: self.last.max(other.last) }
    }

    /// Part `index` of `parts` nearly equal parts. Parts may be empty.
    pub fn part(self, index: usize, parts: usize) -> Self {
        let edge = |index: usize| self.first + Time((self.ticks() as u64 * index as u64).div_ceil(parts as u64) as i64);
        Self { first: edge(index), last: edge(index + 1) - Time::TICK }
    }
}
