//! How long the legs are.

use std::sync::Arc;

use crate::Decimal;

/// A unit of distance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DistanceUnit {
    /// A metre.
    Metres,
    /// 1,000 metres.
    Kilometres,
    /// 1,609.344 metres.
    Miles,
    /// 1,852 metres.
    NauticalMiles,
}

impl DistanceUnit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Metres, Self::Kilometres, Self::Miles, Self::NauticalMiles];

    /// The symbol in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Metres => "m",
            Self::Kilometres => "km",
            Self::Miles => "mi",
            Self::NauticalMiles => "nmi",
        }
    }

    /// The metres in one.
    #[doc(hidden)]
    pub fn metres(self) -> Decimal {
        match self {
            Self::Metres => 1.into(),
            Self::Kilometres => 1000.into(),
            Self::Miles => Decimal::new(1_609_344, -3),
            Self::NauticalMiles => 1852.into(),
        }
    }
}

/// The length of every leg. It does not depend on the time.
#[derive(Clone, Debug, PartialEq)]
pub struct Distances {
    /// Row by row. [`CLOSED`](crate::CLOSED) stands only on the diagonal and for legs that are never open.
    pub values: Arc<Vec<i64>>,
    /// A value counts 10^-`decimals` of the unit.
    pub decimals: u32,
    /// The unit, for display.
    pub unit: Option<DistanceUnit>,
}
