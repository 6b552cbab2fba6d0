//! The integer units in which the relaxation is computed.
//!
//! Magnitudes are kept so that no sum of a forward bound, a reduced cost and a backward bound leaves 32 bits:
//! path bounds within 2²⁹, arcs within 2²⁸, and all duals together within 2²⁸.

use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

/// Tours are worth at most about this many units.
pub const TOUR_UNITS: i64 = 1 << 25;

/// Dearer arcs are given this cost, which is safe as it is less.
const DEAREST_ARC: i64 = 1 << 28;

/// Converts ticks to units, by a power of two, always rounding so that bounds stay valid.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct UnitScale {
    shift: i32,
}

impl UnitScale {
    /// For tours, and any negative parts of them, of up to `magnitude` ticks.
    pub fn new(magnitude: Cost) -> Self {
        Self { shift: TOUR_UNITS.ilog2() as i32 - 1 - magnitude.ticks().max(16).ilog2() as i32 }
    }

    /// No more than `cost`, in units. `cost` is not below minus 4 times the scale's magnitude.
    #[inline(always)]
    pub fn units(self, cost: Cost) -> i32 {
        let ticks = cost.ticks();
        let units = if self.shift >= 0 { ticks.min(DEAREST_ARC) << self.shift } else { ticks >> -self.shift };
        units.min(DEAREST_ARC) as i32
    }

    /// As [`units`](Self::units), for a bound in ticks with `places` binary places. No part of a tour is as cheap as
    /// the lowest that this returns, so a lower bound may be raised to that.
    #[inline(always)]
    pub fn fine_units(self, ticks: i128, places: u32) -> i32 {
        let shift = self.shift - places as i32;
        (if shift >= 0 { ticks << shift } else { ticks >> -shift }).clamp((-DEAREST_ARC).into(), DEAREST_ARC.into())
            as i32
    }

    /// The least whole number of ticks that is worth `units` or more.
    pub fn cost(self, units: i32) -> Cost {
        let units = i64::from(units.clamp(-(1 << 26), 1 << 26));
        Cost(if self.shift >= 0 { -(-units >> self.shift) } else { units << -self.shift })
    }
}
