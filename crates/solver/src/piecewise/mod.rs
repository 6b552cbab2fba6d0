//! Lower bounds that are straight in time, piece by piece, and how they pass backwards along a leg.
//!
//! Their size depends on the breakpoints of an instance, and not on how fine its clock is. Pieces are cut on the true
//! clock, so a bound is too low only by rounding: a tick or two for each leg whose time or cost is changing.

mod envelope;
mod line;
mod straight_leg;
#[cfg(test)]
mod tests;

pub use envelope::{Envelope, after_waiting, lowest, over};
pub use line::{FixedPoint, Line, ONE, PLACES, fixed_point, last_where, rounded_up};
pub use straight_leg::{LegPart, StraightLeg};
