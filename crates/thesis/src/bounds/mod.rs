//! The bounds of others that the thesis compares its own with, where costs follow from positions.
//!
//! Each is in ticks, under its best multipliers, and is infinite if its relaxation has no solution.

mod cumulative;
mod loopless;

use tdtsp_model::Cost;

pub use cumulative::Cumulative;
pub use loopless::loopless_paths;

use crate::dual::Dual;

const UNITS_PER_TICK: i64 = 1 << 20;

/// Values are summed in 128 bits, so multipliers may take nearly 64.
fn dual(rows: usize) -> Dual {
    Dual { rows, units_per_tick: UNITS_PER_TICK, most: 1 << 62 }
}

fn units(cost: Cost) -> i128 {
    i128::from(cost.ticks()) * i128::from(UNITS_PER_TICK)
}
