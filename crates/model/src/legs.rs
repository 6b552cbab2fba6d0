//! A travel time or a cost for every ordered pair of stops, by the time of leaving.

use crate::gcd::gcd;
use crate::{CLOSED, Curves, Decimal, Metric, Span, Speeds, Tangent, Time, Timeline};

/// A function of time per leg, stored as compactly as it was given.
///
/// Tables run row by row: the leg from `i` to `j` is entry `i × stops + j`. The diagonal is never read.
/// Whoever builds a table has checked its shape, that its times rise, and that its amounts are within
/// [`limits`](crate::limits).
#[derive(Clone, Debug, PartialEq)]
pub enum Legs {
    /// A value, or [`CLOSED`], per leg.
    Static(Vec<i64>),
    /// Distances between points, times `ticks_per_unit`.
    Points {
        /// A point per stop.
        points: Vec<[f64; 3]>,
        /// How distances are found.
        metric: Metric,
        /// Ticks per unit of distance.
        ticks_per_unit: i64,
    },
    /// A function per leg, each with its own breakpoints.
    Curves(Curves),
    /// A value, or [`CLOSED`], per leg and time.
    Matrices {
        /// The times.
        timeline: Timeline,
        /// Leg by leg: the value of leg `l` at time `k` is entry `l × times + k`.
        values: Vec<i64>,
    },
    /// One matrix, times a factor per time, each product rounded.
    Profile {
        /// The times.
        timeline: Timeline,
        /// A value per leg, in the file's units, or `None` where it is closed.
        matrix: Vec<Option<Decimal>>,
        /// A factor per time.
        factors: Vec<Decimal>,
        /// The decimal places that products are rounded to.
        decimals: u32,
    },
    /// Distances and speeds.
    Speeds(Speeds),
}

/// Runs one of three expressions for a leg: on its fixed value, on its sampled function, or on its speeds.
macro_rules! by_form {
    ($legs:expr, $stops:expr, $from:expr, $to:expr,
     $value:ident => $fixed:expr, $function:ident => $sampled:expr, ($speeds:ident, $leg:ident) => $driven:expr) => {{
        let $leg = $from * $stops + $to;
        match $legs {
            Legs::Static(values) => {
                let $value = values[$leg];
                $fixed
            }
            Legs::Points { points, metric, ticks_per_unit } => {
                let $value = metric.distance(points[$from], points[$to]) * ticks_per_unit;
                $fixed
            }
            Legs::Curves(curves) => {
                let $function = curves.sampled($leg);
                $sampled
            }
            Legs::Matrices { timeline, values } => {
                let $function = timeline.sampled(|k| values[$leg * timeline.times.len() + k]);
                $sampled
            }
            Legs::Profile { timeline, matrix, factors, decimals } => {
                let product = |k: usize| matrix[$leg].and_then(|base| base.product_ticks(factors[k], *decimals));
                let $function = timeline.sampled(|k| product(k).unwrap_or(CLOSED));
                $sampled
            }
            Legs::Speeds($speeds) => $driven,
        }
    }};
}

#[inline]
fn open(value: i64) -> Option<i64> {
    (value != CLOSED).then_some(value)
}

impl Legs {
    /// The value of the leg `from → to` among `stops` stops on leaving at `time`, unless it is closed then.
    #[inline]
    pub fn at(&self, stops: usize, from: usize, to: usize, time: Time) -> Option<i64> {
        by_form!(self, stops, from, to,
            value => open(value),
            function => open(function.at(time)),
            (speeds, leg) => speeds.at(leg, time))
    }

    /// The tangent of the leg at `time`.
    #[inline]
    pub fn tangent(&self, stops: usize, from: usize, to: usize, time: Time) -> Tangent {
        by_form!(self, stops, from, to,
            value => Tangent::level(value),
            function => function.tangent(time),
            (speeds, leg) => speeds.tangent(leg, time))
    }

    /// Covers the times in `first..=last` at which the leg is open with spans, in order.
    #[inline]
    pub fn spans(&self, stops: usize, from: usize, to: usize, first: Time, last: Time, mut each: impl FnMut(Span)) {
        by_form!(self, stops, from, to,
            value => if value != CLOSED && first <= last { each(Span::straight(first, last, value, value)) },
            function => function.spans(first, last, each),
            (speeds, leg) => speeds.spans(leg, first, last, each))
    }

    /// A lower and an upper bound on the leg's value at any time, unless it is always closed.
    #[inline]
    pub fn extremes(&self, stops: usize, from: usize, to: usize) -> Option<(i64, i64)> {
        by_form!(self, stops, from, to,
            value => open(value).map(|value| (value, value)),
            function => function.extremes(),
            (speeds, leg) => speeds.extremes(leg))
    }

    /// Whether the leg is the same at all times.
    pub fn is_constant(&self, stops: usize, from: usize, to: usize) -> bool {
        by_form!(self, stops, from, to,
            _value => true,
            function => function.as_constant().is_some(),
            (speeds, leg) => speeds.is_constant(leg))
    }

    /// Whether, within `first..=last`, leaving later never arrives earlier, nor finds the leg newly open.
    pub fn is_fifo(&self, stops: usize, from: usize, to: usize, first: Time, last: Time) -> bool {
        by_form!(self, stops, from, to,
            _value => true,
            function => function.never_falls(1, first, last),
            (speeds, leg) => speeds.is_fifo(leg))
    }

    /// Whether, within `first..=last`, the value is known never to fall, nor the leg to open.
    pub fn never_falls(&self, stops: usize, from: usize, to: usize, first: Time, last: Time) -> bool {
        by_form!(self, stops, from, to,
            _value => true,
            function => function.never_falls(0, first, last),
            (speeds, leg) => speeds.is_constant(leg))
    }

    /// Whether the form itself rules out any change over time.
    pub fn is_static_form(&self) -> bool {
        matches!(self, Self::Static(_) | Self::Points { .. })
    }

    /// After how long the legs repeat.
    pub fn period(&self) -> Option<Time> {
        match self {
            Self::Matrices { timeline, .. } | Self::Profile { timeline, .. } => timeline.period,
            _ => None,
        }
    }

    /// The greatest step that leads from `origin` to every breakpoint, if all legs share those and there is another.
    pub fn common_step(&self, origin: Time) -> Option<Time> {
        let times = match self {
            Self::Static(_) | Self::Points { .. } | Self::Curves(_) => return None,
            Self::Matrices { timeline, .. } | Self::Profile { timeline, .. } => &timeline.times,
            Self::Speeds(speeds) => &speeds.times,
        };
        let later = times.iter().skip(1).filter(|&&time| time > origin).map(|&time| time.saturating_sub(origin));
        let step = later.chain(self.period()).fold(0, |step, span| gcd(step, span.into()));
        (step > 0).then_some(Time(step as i64))
    }

    /// The last breakpoint. After it the legs are constant, or repeat.
    pub fn last_change(&self) -> Option<Time> {
        match self {
            Self::Static(_) | Self::Points { .. } => None,
            Self::Curves(curves) => (0..curves.len()).filter_map(|leg| curves.get(leg).1[1..].last().copied()).max(),
            Self::Matrices { timeline, .. } | Self::Profile { timeline, .. } => timeline.times.last().copied(),
            Self::Speeds(speeds) => speeds.times.last().copied(),
        }
    }

    /// No value is greater in magnitude. Saturates.
    pub fn magnitude(&self, stops: usize) -> i64 {
        match self {
            Self::Points { points, metric, ticks_per_unit } => metric.diameter(points).saturating_mul(*ticks_per_unit),
            Self::Profile { matrix, factors, decimals, .. } => {
                let greatest = |numbers: &mut dyn Iterator<Item = Decimal>| {
                    numbers.map(|number| number.to_f64().abs()).fold(0.0, f64::max)
                };
                let base = greatest(&mut pairs(stops).filter_map(|(from, to)| matrix[from * stops + to]));
                (base * greatest(&mut factors.iter().copied()) * 10_f64.powi(*decimals as i32) * 1.000_001 + 1.0) as i64
            }
            _ => {
                let extremes = pairs(stops).filter_map(|(from, to)| self.extremes(stops, from, to));
                extremes.map(|(least, most)| most.max(-least)).max().unwrap_or(0)
            }
        }
    }

    /// Roughly the bytes that the table takes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Static(values) | Self::Matrices { values, .. } => size_of_val(values.as_slice()),
            Self::Points { points, .. } => size_of_val(points.as_slice()),
            Self::Curves(curves) => (0..curves.len()).map(|leg| 9 + 16 * curves.get(leg).1.len()).sum(),
            Self::Profile { matrix, .. } => size_of_val(matrix.as_slice()),
            Self::Speeds(speeds) => size_of_val(speeds.distance.as_slice()) + size_of_val(speeds.class.as_slice()),
        }
    }
}

/// Every ordered pair of two different stops.
pub fn pairs(stops: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..stops).flat_map(move |from| (0..stops).filter(move |&to| to != from).map(move |to| (from, to)))
}
