//! Straight lower bounds on a time and a value, and how they pass through the stages of a route.
//!
//! All here is in whole numbers and rounds down. It lets a route wait anywhere, which can only lower a bound. So an
//! earlier time is always as good, whatever the legs are like. Going backwards, times are negated and all else is the same.

/// The line from `(from.0, from.1)` to `(to.0, to.1)` at `x`, which lies between them, rounded down.
#[inline(always)]
fn interpolate(from: (i64, i64), to: (i64, i64), x: i64) -> i64 {
    let (rise, run, along) = (to.1 - from.1, to.0 - from.0, x - from.0);
    if along == 0 || rise == 0 {
        from.1
    } else if along == run {
        to.1
    } else if rise == run {
        from.1 + along
    } else if let Some(product) = rise.checked_mul(along) {
        from.1 + product.div_euclid(run)
    } else {
        from.1 + (i128::from(rise) * i128::from(along)).div_euclid(run.into()) as i64
    }
}

/// A time and a value.
pub type Point = (i64, i64);

/// A falling line from one point to a later one, or a single point. It *covers* each point that is no earlier and no
/// lower than some point on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Front {
    pub first: Point,
    pub last: Point,
}

impl Front {
    /// The front that covers what the line between two points does.
    #[inline(always)]
    pub fn between(one: Point, other: Point) -> Self {
        let (first, last) = if one <= other { (one, other) } else { (other, one) };
        Self { first, last: if last.1 < first.1 { last } else { first } }
    }

    /// The least value that it covers at a time from its first on.
    #[inline(always)]
    pub fn at(&self, time: i64) -> i64 {
        if time >= self.last.0 { self.last.1 } else { interpolate(self.first, self.last, time) }
    }

    #[inline(always)]
    pub fn raised(self, by: i64) -> Self {
        Self { first: (self.first.0, self.first.1 + by), last: (self.last.0, self.last.1 + by) }
    }

    /// Its part up to a time.
    #[inline(always)]
    pub fn until(self, time: i64) -> Option<Self> {
        (self.first.0 <= time)
            .then(|| if self.last.0 <= time { self } else { Self::between(self.first, (time, self.at(time))) })
    }

    /// The least of the value plus `price` times the time, over all that it covers.
    #[inline(always)]
    pub fn least_with(&self, price: i64) -> i64 {
        (self.first.1 + price * self.first.0).min(self.last.1 + price * self.last.0)
    }

    /// The least sum of its value and that of a `backward` front, at any one time that both cover.
    #[inline(always)]
    pub fn joined(&self, backward: &Self) -> Option<i64> {
        let (first, last) = (self.first.0, -backward.first.0);
        let sum = |kink: i64| self.at(kink.clamp(first, last)) + backward.at(-kink.clamp(first, last));
        (first <= last).then(|| sum(self.last.0).min(sum(-backward.last.0)))
    }

    #[inline(always)]
    pub fn covers(&self, (time, value): Point) -> bool {
        let Self { first, last } = *self;
        time >= first.0
            && value >= last.1
            && (time >= last.0
                || i128::from(value - first.1) * i128::from(last.0 - first.0)
                    >= i128::from(last.1 - first.1) * i128::from(time - first.0))
    }

    /// What is left of it once an end that `other` covers is cut off. What a front covers is convex, so it covers all
    /// between two points that it covers.
    #[inline(always)]
    pub fn without(self, other: &Self) -> Option<Self> {
        let point = |time: i64| (time, self.at(time));
        // Floating point only guesses where the two cross. The cut is made where a whole number confirms it.
        let crossing = |from: i64, to: i64| {
            let [here, there] = [from, to].map(|time| (other.at(time) - self.at(time)) as f64);
            from + ((to - from) as f64 * (here / (here - there)).clamp(0.0, 1.0)) as i64
        };
        let kink = other.last.0.clamp(self.first.0, self.last.0);
        match (other.covers(self.first), other.covers(self.last)) {
            (true, true) => None,
            (false, false) => Some(self),
            (true, false) => {
                let time =
                    if other.covers(point(kink)) { crossing(kink, self.last.0) } else { crossing(self.first.0, kink) };
                let cut = [time.min(self.last.0), time - 1]
                    .into_iter()
                    .find(|&time| time > self.first.0 && other.covers(point(time)));
                Some(cut.map_or(self, |time| Self::between(point(time), self.last)))
            }
            (false, true) => {
                let from = other.first.0.max(self.first.0);
                let time = if other.covers(point(from)) { from } else { crossing(from, kink) + 1 };
                let is_cut = time < self.last.0 && other.covers(point(time));
                Some(if is_cut { Self::between(self.first, point(time)) } else { self })
            }
        }
    }
}

/// One end of a [`Segment`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Passage {
    pub enters: i64,
    pub leaves: i64,
    pub adds: i64,
}

/// A straight line of passages.
#[derive(Clone, Copy, Debug)]
struct Segment {
    first: Passage,
    last: Passage,
    /// The soonest that this or any later segment is left, and the least that one adds.
    least: Point,
}

/// A leg, a visit or a break. For each true way through it, some point on a segment enters no sooner, leaves no later
/// and adds no more.
#[derive(Clone, Debug, Default)]
pub struct Stage(Box<[Segment]>);

impl Stage {
    pub fn new(lines: impl IntoIterator<Item = [Passage; 2]>) -> Self {
        let segment = |[one, other]: [Passage; 2]| {
            let (first, last) = if one.enters <= other.enters { (one, other) } else { (other, one) };
            Segment { first, last, least: (one.leaves.min(other.leaves), one.adds.min(other.adds)) }
        };
        let mut segments: Box<[Segment]> = lines.into_iter().map(segment).collect();
        segments.sort_by_key(|segment| (segment.last.enters, segment.first.enters));
        for index in (1..segments.len()).rev() {
            let (later, own) = (segments[index].least, &mut segments[index - 1].least);
            *own = (own.0.min(later.0), own.1.min(later.1));
        }
        Self(segments)
    }

    /// The same stage for a route that is followed backwards.
    pub fn mirrored(&self) -> Self {
        let mirrored = |Passage { enters, leaves, adds }| Passage { enters: -leaves, leaves: -enters, adds };
        Self::new(self.0.iter().map(|segment| [segment.first, segment.last].map(mirrored)))
    }

    /// The soonest that it is left and the least that it adds, unless there is no way through it.
    pub fn least(&self) -> Option<Point> {
        self.0.first().map(|segment| segment.least)
    }

    /// The last time at which it can be entered.
    #[inline(always)]
    pub fn last_entry(&self) -> i64 {
        self.0.last().map_or(i64::MIN, |segment| segment.last.enters)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }

    /// Gives fronts that together cover every way through it from what `front` covers.
    #[inline(always)]
    pub fn pass(&self, front: Front, mut each: impl FnMut(Front)) {
        // The lowest point that has been given.
        let mut known = (i64::MAX, i64::MAX);
        let (earliest, kink) = (front.first.0, front.last.0);
        for Segment { first, last, least } in
            &self.0[self.0.partition_point(|segment| segment.last.enters < earliest)..]
        {
            if known.0 <= least.0 && known.1 <= front.last.1 + least.1 {
                break;
            }
            let after = |time: i64| {
                let leaves = interpolate((first.enters, first.leaves), (last.enters, last.leaves), time);
                (leaves, front.at(time) + interpolate((first.enters, first.adds), (last.enters, last.adds), time))
            };
            let (from, to) = (first.enters.max(earliest), last.enters.min(kink));
            let is_rising = first.leaves <= last.leaves && first.adds <= last.adds;
            let (falling, level) = if first.enters == last.enters {
                let value = front.at(from);
                (Some(((first.leaves, value + first.adds), (last.leaves, value + last.adds))), None)
            } else {
                let waits = kink < last.enters && (from > to || !is_rising);
                (
                    (from <= to).then(|| (after(from), after(to))),
                    waits.then(|| (after(from.max(kink)), after(last.enters))),
                )
            };
            for (one, other) in falling.into_iter().chain(level) {
                let next = Front::between(one, other);
                if next.first.0 < known.0 || next.last.1 < known.1 {
                    if (next.last.1, next.last.0) < (known.1, known.0) {
                        known = next.last;
                    }
                    each(next);
                }
            }
        }
    }
}
