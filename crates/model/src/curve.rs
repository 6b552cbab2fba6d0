//! Functions of time that are given by breakpoints.

use crate::{CLOSED, Time};

/// What a function does between two breakpoints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Between {
    /// It is interpolated, and rounded to the nearest tick.
    Linear,
    /// It holds the earlier value.
    Steps,
}

/// Bounds on a function over the times `from..=to`, at which it is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The first time.
    pub from: Time,
    /// The last time.
    pub to: Time,
    /// No value is lower.
    pub least: i64,
    /// No value is higher.
    pub most: i64,
    /// No time plus its value is lower: for a travel time, the earliest arrival.
    pub earliest: Time,
    /// No time plus its value is higher.
    pub latest: Time,
    /// Whether the function is open throughout and is one rounded straight line. Then the value and the
    /// time plus the value are both monotone, and the bounds are met at the ends.
    pub straight: bool,
}

impl Span {
    /// A straight piece, with the values `first` at `from` and `last` at `to`.
    #[inline]
    pub fn straight(from: Time, to: Time, first: i64, last: i64) -> Self {
        let (a, b) = (from + Time(first), to + Time(last));
        let (least, most) = (first.min(last), first.max(last));
        Self { from, to, least, most, earliest: a.min(b), latest: a.max(b), straight: true }
    }

    pub(crate) fn loose(from: Time, to: Time, least: i64, most: i64) -> Self {
        Self { from, to, least, most, earliest: from + Time(least), latest: to + Time(most), straight: false }
    }
}

/// A function at one time, and the straight line that it follows around that time, but for rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tangent {
    /// The value, or [`CLOSED`].
    pub value: i64,
    /// How much it rises with each tick.
    pub slope: f64,
    /// The first time on that line, as far as that is known.
    pub first: Time,
    /// The last.
    pub last: Time,
}

impl Tangent {
    /// That of a function which never changes.
    #[inline]
    pub fn level(value: i64) -> Self {
        Self { value, slope: 0.0, first: Time::MIN, last: Time::MAX }
    }
}

/// The times of the breakpoints that a whole table of functions shares.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    /// At least one time, rising strictly.
    pub times: Vec<Time>,
    /// What holds between them.
    pub between: Between,
    /// After how long everything repeats. Longer than the last time minus the first.
    pub period: Option<Time>,
}

impl Timeline {
    pub(crate) fn sampled<V: Fn(usize) -> i64>(&self, value: V) -> Sampled<'_, V> {
        Sampled { times: &self.times, between: self.between, period: self.period, value }
    }
}

/// One function of time.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// At least one time, rising strictly.
    pub times: Vec<Time>,
    /// A value per time.
    pub values: Vec<i64>,
    /// What holds between the times.
    pub between: Between,
}

impl Curve {
    /// The function that is `value` at all times.
    pub fn constant(value: i64) -> Self {
        Self { times: vec![Time::ZERO], values: vec![value], between: Between::Steps }
    }

    /// The value, if it is the same at all times.
    pub fn as_constant(&self) -> Option<i64> {
        self.values.iter().all(|&value| value == self.values[0]).then_some(self.values[0])
    }

    /// The value at `time`, or [`CLOSED`].
    #[inline]
    pub fn at(&self, time: Time) -> i64 {
        if let [value] = self.values[..] { value } else { self.sampled().at(time) }
    }

    /// The tangent at `time`.
    #[inline]
    pub fn tangent(&self, time: Time) -> Tangent {
        if let [value] = self.values[..] { Tangent::level(value) } else { self.sampled().tangent(time) }
    }

    /// Covers the open times of `from..=to` with spans, in order.
    #[inline]
    pub fn spans(&self, from: Time, to: Time, mut each: impl FnMut(Span)) {
        match self.values[..] {
            [value] if value != CLOSED && from <= to => each(Span::straight(from, to, value, value)),
            _ => self.sampled().spans(from, to, each),
        }
    }

    /// Whether time plus value never falls, and the function never opens after being closed, within `from..=to`.
    pub fn is_fifo(&self, from: Time, to: Time) -> bool {
        self.sampled().never_falls(1, from, to)
    }

    #[inline]
    fn sampled(&self) -> Sampled<'_, impl Fn(usize) -> i64> {
        Sampled { times: &self.times, between: self.between, period: None, value: |k| self.values[k] }
    }
}

/// Many functions, each with its own breakpoints, in flat arrays.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curves {
    ends: Vec<usize>,
    between: Vec<Between>,
    times: Vec<Time>,
    values: Vec<i64>,
}

impl Curves {
    /// Appends a function of at least one `(time, value)`, with times that rise strictly.
    pub fn push(&mut self, between: Between, points: impl IntoIterator<Item = (Time, i64)>) {
        for (time, value) in points {
            self.times.push(time);
            self.values.push(value);
        }
        self.ends.push(self.times.len());
        self.between.push(between);
    }

    /// Appends a function that is `value`, which may be [`CLOSED`], at all times.
    pub fn push_constant(&mut self, value: i64) {
        self.push(Between::Steps, [(Time::ZERO, value)]);
    }

    /// The number of functions.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no functions.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The kind, times and values of one function.
    #[inline]
    pub fn get(&self, index: usize) -> (Between, &[Time], &[i64]) {
        let points = index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index];
        (self.between[index], &self.times[points.clone()], &self.values[points])
    }

    #[inline]
    pub(crate) fn sampled(&self, index: usize) -> Sampled<'_, impl Fn(usize) -> i64> {
        let (between, times, values) = self.get(index);
        Sampled { times, between, period: None, value: move |k| values[k] }
    }
}

/// A function of time, whichever way its values are stored.
pub(crate) struct Sampled<'a, V> {
    times: &'a [Time],
    between: Between,
    period: Option<Time>,
    value: V,
}

/// The function from one breakpoint to just before the next: `base + rise × (t − origin) / run`, rounded.
struct Piece {
    origin: Time,
    last: Time,
    base: i64,
    rise: i64,
    run: Time,
}

impl Piece {
    fn flat(origin: Time, base: i64, last: Time) -> Self {
        Self { origin, last, base, rise: 0, run: Time::TICK }
    }

    #[inline]
    fn at(&self, time: Time) -> i64 {
        if self.rise == 0 {
            return self.base;
        }
        let (twice_rise, elapsed, run) = (2 * self.rise, (time - self.origin).ticks(), self.run.ticks());
        self.base
            + match twice_rise.checked_mul(elapsed).and_then(|product| product.checked_add(run)) {
                Some(numerator) => numerator.div_euclid(2 * run),
                None => {
                    let numerator = i128::from(twice_rise) * i128::from(elapsed) + i128::from(run);
                    numerator.div_euclid(2 * i128::from(run)) as i64
                }
            }
    }
}

impl<V: Fn(usize) -> i64> Sampled<'_, V> {
    #[inline]
    fn piece(&self, time: Time) -> Piece {
        let first = self.times[0];
        let shift = self.period.map_or(Time::ZERO, |period| (time - first).div_euclid(period) * period);
        let next = self.times.partition_point(|&breakpoint| breakpoint <= time - shift);
        if next == 0 {
            return Piece::flat(Time::MIN, (self.value)(0), first - Time::TICK);
        }
        let (origin, base) = (self.times[next - 1] + shift, (self.value)(next - 1));
        let (end, following) = match (self.times.get(next), self.period) {
            (Some(&end), _) => (end + shift, next),
            (None, Some(period)) => (first + period + shift, 0),
            (None, None) => return Piece::flat(origin, base, Time::MAX),
        };
        if self.between == Between::Steps || base == CLOSED {
            return Piece::flat(origin, base, end - Time::TICK);
        }

        match (self.value)(following) {
            CLOSED => Piece::flat(origin, base, end - Time::TICK),
            target => Piece { origin, last: end - Time::TICK, base, rise: target - base, run: end - origin },
        }
    }

    #[inline]
    pub(crate) fn at(&self, time: Time) -> i64 {
        self.piece(time).at(time)
    }

    #[inline]
    pub(crate) fn tangent(&self, time: Time) -> Tangent {
        let piece = self.piece(time);
        let slope = if piece.rise == 0 { 0.0 } else { piece.rise as f64 / piece.run.to_f64() };
        Tangent { value: piece.at(time), slope, first: piece.origin, last: piece.last }
    }

    /// The least and the greatest value at any time, unless it is always closed.
    pub(crate) fn extremes(&self) -> Option<(i64, i64)> {
        let open = (0..self.times.len()).map(&self.value).filter(|&value| value != CLOSED);
        open.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        let first = (self.value)(0);
        (1..self.times.len()).all(|k| (self.value)(k) == first).then_some(first)
    }

    /// Whether `from..=to` holds so many periods that it is better not walked piece by piece.
    fn repeats_within(&self, from: Time, to: Time) -> bool {
        self.period.is_some_and(|period| (to - from) / 2 > period)
    }

    /// Calls `each(from, to, piece)` along `from..=to` for as long as it returns true.
    #[inline]
    fn all_pieces(&self, mut from: Time, to: Time, mut each: impl FnMut(Time, Time, &Piece) -> bool) -> bool {
        while from <= to {
            let piece = self.piece(from);
            let last = piece.last.min(to);
            if !each(from, last, &piece) {
                return false;
            }
            from = last + Time::TICK;
        }
        true
    }

    #[inline]
    pub(crate) fn spans(&self, from: Time, to: Time, mut each: impl FnMut(Span)) {
        if self.repeats_within(from, to) {
            if let Some((least, most)) = self.extremes() {
                each(Span::loose(from, to, least, most));
            }
            return;
        }
        self.all_pieces(from, to, |from, to, piece| {
            if piece.base != CLOSED {
                each(Span::straight(from, to, piece.at(from), piece.at(to)));
            }
            true
        });
    }

    /// Whether `slope × time + value` never falls within `from..=to`, with a closed leg as +∞. `slope` is 0 or 1.
    pub(crate) fn never_falls(&self, slope: i64, from: Time, to: Time) -> bool {
        let to = self.period.map_or(to, |period| to.min(from + period));
        let mut previous = i64::MIN;
        self.all_pieces(from, to, |from, to, piece| {
            let height = |time: Time| if piece.base == CLOSED { CLOSED } else { slope * time.ticks() + piece.at(time) };
            let rises = previous <= height(from) && height(from) <= height(to);
            previous = height(to);
            rises
        })
    }
}
