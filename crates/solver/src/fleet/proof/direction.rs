//! The two directions in which a route is labelled.

/// One thing for each direction: forwards from the start, and backwards from the end.
pub type Both<T> = [T; 2];

/// The index of a direction.
pub const FORWARDS: usize = 0;
pub const BACKWARDS: usize = 1;
