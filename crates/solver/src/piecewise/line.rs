//! Straight lines over the ticks of an interval, in fixed point.

use tdtsp_model::{Cost, Time};

use crate::problem::Interval;

/// A value in fractions of a tick.
pub type FixedPoint = i128;

/// Its binary places.
pub const PLACES: u32 = 16;

/// One tick of value.
pub const ONE: FixedPoint = 1 << PLACES;

pub fn fixed_point(value: Cost) -> FixedPoint {
    FixedPoint::from(value) * ONE
}

/// The least whole number of ticks that is no less than `value`.
pub fn rounded_up(value: FixedPoint) -> Cost {
    Cost((-(-value).div_euclid(ONE)).clamp(i64::MIN.into(), i64::MAX.into()) as i64)
}

/// The line from `first` at the first of `times` to `last` at the last.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub times: Interval,
    pub first: FixedPoint,
    pub last: FixedPoint,
}

impl Line {
    pub fn flat(times: Interval, value: FixedPoint) -> Self {
        Self { times, first: value, last: value }
    }

    /// Whether it is level or rises by a tick per tick, so that none of its values is rounded.
    #[inline]
    pub fn is_whole(&self) -> bool {
        self.first == self.last || self.last - self.first == FixedPoint::from(self.times.ticks() - 1) * ONE
    }

    /// Whether all its values are whole ticks, as they are until it has been lowered for rounding.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.first % ONE == 0 && self.is_whole()
    }

    /// The value at `time`, rounded down. That is no further from its times than it is long.
    #[inline]
    pub fn at(&self, time: Time) -> FixedPoint {
        let (rise, run, elapsed) = (self.last - self.first, self.times.ticks() - 1, (time - self.times.first).ticks());
        if rise == 0 || elapsed == 0 {
            return self.first;
        }
        if elapsed == run {
            return self.last;
        }
        if self.is_whole() {
            return self.first + FixedPoint::from(elapsed) * ONE;
        }
        if let Some(product) = i64::try_from(rise).ok().and_then(|rise| rise.checked_mul(elapsed)) {
            return self.first + FixedPoint::from(product.div_euclid(run));
        }
        let (run, elapsed) = (FixedPoint::from(run), FixedPoint::from(elapsed));
        let whole = rise.div_euclid(run);
        self.first + whole * elapsed + ((rise - whole * run) * elapsed).div_euclid(run)
    }

    /// Its part within `times`, of which it has some.
    #[inline]
    pub fn within(&self, times: Interval) -> Self {
        self.over(self.times.meet(times))
    }

    /// The same line over other `times`.
    #[inline]
    pub fn over(&self, times: Interval) -> Self {
        Self { times, first: self.at(times.first), last: self.at(times.last) }
    }

    /// The lowest value within `times`, and the end at which it is met, unless the line has none of them.
    pub fn lowest(&self, times: Interval) -> Option<(FixedPoint, Time)> {
        let times = self.times.meet(times);
        let time = if self.first <= self.last { times.first } else { times.last };
        (!times.is_empty()).then(|| (self.at(time), time))
    }

    /// Those of `times` at which the line is no higher than `ceiling`.
    pub fn at_most(&self, times: Interval, ceiling: FixedPoint) -> Interval {
        if self.lowest(times).is_none_or(|(lowest, _)| lowest > ceiling) {
            return Interval::EMPTY;
        }
        let times = self.times.meet(times);
        if self.at(times.first) <= ceiling {
            Interval { last: last_where(times, |time| self.at(time) <= ceiling), ..times }
        } else {
            Interval { first: last_where(times, |time| self.at(time) > ceiling) + Time::TICK, ..times }
        }
    }
}

/// The last of `times` at which `holds`, which is true at the first and stays false once it is false.
pub fn last_where(times: Interval, holds: impl Fn(Time) -> bool) -> Time {
    if holds(times.last) {
        return times.last;
    }
    let (mut good, mut bad) = (times.first, times.last);
    while bad - good > Time::TICK {
        let middle = good + (bad - good) / 2;
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}
