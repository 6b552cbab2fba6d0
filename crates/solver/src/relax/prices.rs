//! Multipliers, and the integer units in which the relaxation is computed.
//!
//! Magnitudes are kept so that no sum of a forward value, an arc, a price and a backward value leaves 32 bits:
//! path values within 2²⁹, arcs within 2²⁸, and all prices together within 2²⁸.

use std::array::from_fn;

use tdtsp_model::Cost;

use super::lanes::{LANES, Lanes};

/// Tours are worth at most about this many units.
const TOUR_UNITS: i64 = 1 << 25;

/// Dearer arcs are given this cost, which is safe as it is less.
const DEAREST_ARC: i64 = 1 << 28;

/// The magnitudes of one lane's prices add up to no more than this.
const ALL_PRICES: f64 = (1 << 28) as f64;

/// Converts ticks to units, by a power of two, always rounding so that bounds stay valid.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    shift: i32,
}

impl Scale {
    /// For tours, and any negative parts of them, of up to `magnitude` ticks.
    pub fn new(magnitude: Cost) -> Self {
        Self { shift: TOUR_UNITS.ilog2() as i32 - 1 - magnitude.max(16).ilog2() as i32 }
    }

    /// No more than `ticks`, in units. `ticks` is not below minus the scale's magnitude.
    #[inline(always)]
    pub fn units(self, ticks: Cost) -> i32 {
        let units = if self.shift >= 0 { ticks.min(DEAREST_ARC) << self.shift } else { ticks >> -self.shift };
        units.min(DEAREST_ARC) as i32
    }

    /// The least whole number of ticks that is worth `units` or more.
    pub fn ticks(self, units: i32) -> Cost {
        let units = Cost::from(units.clamp(-(1 << 26), 1 << 26));
        if self.shift >= 0 { -(-units >> self.shift) } else { units << -self.shift }
    }
}

/// A prize per stop and lane, which a relaxed path collects at each visit.
pub struct Prices {
    /// By stop, with one more entry, 0, for the sink.
    pub of_stop: Vec<Lanes>,
    /// What a tour collects.
    pub total: Lanes,
}

impl Prices {
    /// Rounds one point per lane, with a multiplier for each of `free`, and shrinks any that is too large.
    pub fn new(stops: usize, free: &[usize], points: &[Vec<f64>; LANES]) -> Self {
        let shrink = points.each_ref().map(|point| (ALL_PRICES / point.iter().map(|x| x.abs()).sum::<f64>()).min(1.0));
        let mut prices = Self { of_stop: vec![Lanes::splat(0); stops + 1], total: Lanes::splat(0) };
        for (index, &stop) in free.iter().enumerate() {
            prices.of_stop[stop] = Lanes(from_fn(|lane| (points[lane][index] * shrink[lane]) as i32));
            prices.total = prices.total + prices.of_stop[stop];
        }
        prices
    }

    /// One lane's multipliers, as they were rounded.
    pub fn point(&self, free: &[usize], lane: usize) -> Vec<f64> {
        free.iter().map(|&stop| self.of_stop[stop].0[lane].into()).collect()
    }
}
