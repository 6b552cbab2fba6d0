//! The lower envelope of functions that are given by lines in order of time. Between its lines a function is infinite.

use tdtsp_model::Time;

use super::line::{FixedPoint, Line, ONE};
use crate::problem::Interval;

/// So much may be given up to make one line of two, unless both are exact. Otherwise rounding alone would double the
/// lines with each leg.
const TOLERANCE: FixedPoint = 2 * ONE;

/// The lower envelope of the functions that have been added so far.
#[derive(Default)]
pub struct Envelope {
    lines: Vec<Line>,
    spare: Vec<Line>,
}

impl Envelope {
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    pub fn clear(&mut self) {
        self.lines.clear();
    }

    /// Lowers it to `function`, wherever that is lower.
    pub fn add(&mut self, function: &[Line]) {
        let old = std::mem::replace(&mut self.lines, std::mem::take(&mut self.spare));
        self.lines.clear();
        let (mut ones, mut others, mut now) = (&old[..], function, Time::MIN);
        while let (Some(one), Some(other)) = (ones.first(), others.first()) {
            let (one_from, other_from) = (one.times.first.max(now), other.times.first.max(now));
            let times = if one_from == other_from {
                let both = Interval { first: one_from, last: one.times.last.min(other.times.last) };
                push_lower(&mut self.lines, one, other, both);
                both
            } else {
                let (line, until) = if one_from < other_from { (one, other_from) } else { (other, one_from) };
                let alone = line.times.meet(Interval { first: now, last: until - Time::TICK });
                push(&mut self.lines, line.within(alone));
                alone
            };
            now = times.last + Time::TICK;
            ones = &ones[usize::from(one.times.last < now)..];
            others = &others[usize::from(other.times.last < now)..];
        }
        for line in ones.iter().chain(others) {
            push(&mut self.lines, line.within(Interval { first: now, last: Time::MAX }));
        }
        self.spare = old;
    }
}

/// The lines of `function` that hold some of `times`.
#[inline]
pub fn over(function: &[Line], times: Interval) -> impl Iterator<Item = &Line> {
    let first = function.partition_point(|line| line.times.last < times.first);
    function[first..].iter().take_while(move |line| line.times.first <= times.last)
}

/// The lowest value of `function` within `times`, and the first time at which a line meets it.
#[inline]
pub fn lowest(function: &[Line], times: Interval) -> Option<(FixedPoint, Time)> {
    over(function, times).filter_map(|line| line.lowest(times)).min()
}

/// Puts into `waited` the least that `function` is at each time from `first` on, or at any later time.
pub fn after_waiting(function: &[Line], first: Time, waited: &mut Vec<Line>) {
    let mut least_from = vec![FixedPoint::MAX; function.len() + 1];
    for (index, line) in function.iter().enumerate().rev() {
        least_from[index] = least_from[index + 1].min(line.first).min(line.last);
    }
    waited.clear();
    let mut now = first;
    for (line, least) in function.iter().zip(least_from.windows(2)) {
        let rises = line.first < line.last.min(least[1]);
        let level = Interval { first: now, last: if rises { line.times.first - Time::TICK } else { line.times.last } };
        if !level.is_empty() {
            push(waited, Line::flat(level, least[0]));
        }
        if rises {
            push_lower(waited, line, &Line::flat(line.times, least[1].min(line.last)), line.times);
        }
        now = line.times.last + Time::TICK;
    }
}

/// Appends the lower of two lines over `times`, which both hold.
#[inline]
fn push_lower(lines: &mut Vec<Line>, one: &Line, other: &Line, times: Interval) {
    let (ours, theirs) = (one.within(times), other.within(times));
    let (first, last) = (ours.first.min(theirs.first), ours.last.min(theirs.last));
    let (lead, lag) = (ours.first - theirs.first, theirs.last - ours.last);
    if lead.signum() != lag.signum() || lead == 0 {
        return push(lines, Line { times, first, last });
    }
    // The lower of two lines is concave, so its chords lie under it wherever the crossing is taken to be.
    let run = times.last - times.first;
    let crossing = Time((run.to_f64() * (lead as f64 / (lead + lag) as f64)) as i64).min(run - Time::TICK);
    let lower = |time: Time| one.at(time).min(other.at(time));
    let (before, after) = (times.first + crossing, times.first + crossing + Time::TICK);
    push(lines, Line { times: Interval { last: before, ..times }, first, last: lower(before) });
    push(lines, Line { times: Interval { first: after, ..times }, first: lower(after), last });
}

/// Appends `line`, or joins it to the last one.
#[inline]
fn push(lines: &mut Vec<Line>, line: Line) {
    match lines.last().and_then(|before| joined(before, &line)) {
        Some(both) => *lines.last_mut().expect("it was joined") = both,
        None => lines.push(line),
    }
}

/// The longer of two neighbours, lengthened and lowered until it lies under both, unless that loses too much.
#[inline]
fn joined(before: &Line, after: &Line) -> Option<Line> {
    if before.times.last + Time::TICK != after.times.first {
        return None;
    }
    let (long, short) = if before.times.ticks() < after.times.ticks() { (after, before) } else { (before, after) };
    let tolerance = if long.is_exact() && short.is_exact() { 0 } else { TOLERANCE };
    let both = long.over(before.times.hull(after.times));
    let excess = [long.at(short.times.first) - short.first, long.at(short.times.last) - short.last];
    let (least, most) = (excess[0].min(excess[1]), excess[0].max(excess[1]));
    // The values of `long` may have been rounded down.
    let lowering = (most + FixedPoint::from(!long.is_whole())).max(0);
    (lowering - least.min(0) <= tolerance).then(|| Line {
        first: both.first - lowering,
        last: both.last - lowering,
        ..both
    })
}
