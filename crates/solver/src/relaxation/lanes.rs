//! One value per set of multipliers. Every pass carries all of them along an arc in one vector instruction.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use serde::{Deserialize, Serialize};

/// How many sets of multipliers are evaluated at once.
pub const LANES: usize = 16;

/// Stands for "no path". Values are cut off here, which is safe as they are lower bounds.
pub const UNREACHED: i32 = 1 << 29;

/// A lane in which any value falls to this may have been cut off from below, and proves nothing.
pub const FLOOR: i32 = -(1 << 29);

/// A value per lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[repr(C, align(64))]
pub struct Lanes(pub [i32; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn splat(value: i32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].min(other.0[lane])))
    }

    /// Cuts values off at [`FLOOR`] and [`UNREACHED`].
    #[inline(always)]
    pub fn clamped(self) -> Self {
        Self(from_fn(|lane| self.0[lane].clamp(FLOOR, UNREACHED)))
    }

    /// Whether some lane is above its limit.
    #[inline(always)]
    pub fn any_above(self, limit: Self) -> bool {
        (0..LANES).fold(false, |any, lane| any | (self.0[lane] > limit.0[lane]))
    }

    /// Whether every lane is above its limit.
    #[inline(always)]
    pub fn all_above(self, limit: Self) -> bool {
        (0..LANES).fold(true, |all, lane| all & (self.0[lane] > limit.0[lane]))
    }

    #[inline(always)]
    pub fn greatest(self) -> i32 {
        self.0.into_iter().fold(i32::MIN, i32::max)
    }
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane] + other.0[lane]))
    }
}

impl Add<i32> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, value: i32) -> Self {
        self + Self::splat(value)
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane] - other.0[lane]))
    }
}

impl Mul<i32> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: i32) -> Self {
        Self(self.0.map(|value| value * factor))
    }
}
