//! The times that the data is given at, and whether they repeat.

use std::collections::BTreeSet;

use tdtsp_model::Between;

use crate::draft::{Timing, period};
use crate::options::flag_error;
use crate::values::{Calendar, DAY, SECOND};
use crate::{Overrides, Result};

/// A stretch may be written as 07:00-07:59, so one that ends this many seconds before the next leaves no gap.
pub(super) const SLACK: i64 = 60;

/// The departures that the data speaks of, in seconds since the instance's midnight.
#[derive(Clone, Debug, Default)]
pub(super) struct Departing {
    /// In order, and each once.
    pub times: Vec<i64>,
    /// The ends of those that are stretches.
    pub ends: BTreeSet<i64>,
    pub are_dated: bool,
}

/// The times of the data, and what holds between and beyond them.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub times: Vec<i64>,
    /// The first departure of the data. One of `times` may come before it, to say what holds until then.
    pub first: i64,
    /// For travel times.
    pub between: Between,
    /// Whether it has a profile's stretches, whose edges are steps whatever holds between other times.
    pub keeps_steps: bool,
    pub period: Option<i64>,
    /// The last time that the data speaks of. `None` if it speaks of all times.
    pub end: Option<i64>,
    /// The end of a stretch that no other follows at once.
    pub gap: Option<i64>,
}

impl Departing {
    /// The period that was asked for, or else a day if the times have no dates and `are_daily`.
    pub(super) fn period(&self, are_daily: bool, calendar: Calendar, overrides: &Overrides) -> Result<Option<i64>> {
        let (first, last) = (self.times[0], self.times[self.times.len() - 1]);
        let period = match overrides.period.as_deref() {
            Some(text) if text.eq_ignore_ascii_case("none") => None,
            Some(text) => Some(period(text)? / SECOND),
            None => (are_daily && !self.are_dated && last < DAY && last - first < DAY).then_some(DAY),
        };
        if period.is_some_and(|period| period <= last - first) {
            let [first, last] = [first, last].map(|time| calendar.show(time));
            let cause =
                format!("it must be longer than from {first} to {last}; lengthen it, or drop the times that repeat");
            return Err(flag_error("--period", cause));
        }
        Ok(period)
    }

    /// Whether a departure begins where a stretch ends.
    pub(super) fn is_followed(&self, end: i64, period: Option<i64>) -> bool {
        let end = period.map_or(end, |period| self.times[0] + (end - self.times[0] - 1).rem_euclid(period) + 1);
        let next = self.times.get(self.times.partition_point(|&time| time < end)).copied();
        next.or(period.map(|period| self.times[0] + period)).is_some_and(|next| next - end <= SLACK)
    }

    /// There is at least one time.
    pub(super) fn timeline(&self, calendar: Calendar, overrides: &Overrides) -> Result<Timeline> {
        let last = self.times[self.times.len() - 1];
        let end = self.ends.last().map_or(last, |&end| end.max(last));
        let period = self.period(self.wraps_midnight(end), calendar, overrides)?;
        let usual = if self.ends.is_empty() { Between::Linear } else { Between::Steps };
        let is_gap = |end: &&i64| (period.is_some() || **end < last) && !self.is_followed(**end, period);
        Ok(Timeline {
            times: self.times.clone(),
            first: self.times[0],
            between: overrides.between.unwrap_or(usual),
            keeps_steps: false,
            period,
            end: period.is_none().then_some(end),
            gap: self.ends.iter().find(is_gap).copied(),
        })
    }

    /// Whether the times go round the clock: the gap across midnight is no longer than some other.
    fn wraps_midnight(&self, end: i64) -> bool {
        let (first, last) = (self.times[0], self.times[self.times.len() - 1]);
        let longest = self.times.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        first + DAY - last <= longest || end + SLACK >= first + DAY
    }
}

impl Timeline {
    pub(super) fn timing(&self, between: Between) -> Timing {
        let times = self.times.iter().map(|&time| Some(time.into())).collect();
        Timing { times, between, period: self.period.map(|period| Some(period.into())) }
    }

    /// Adds the times at which whole days begin to be absent, so that they can be closed.
    pub(super) fn add_absent_days(&mut self, departing: &Departing) {
        let (first, period) = (self.times[0], self.period);
        let absent = departing.ends.iter().filter(|&&end| !departing.is_followed(end, period));
        self.times.extend(absent.filter(|&&end| period.is_none_or(|period| end < first + period)));
        self.times.extend(period.is_none().then_some(first - 1));
        self.times.sort_unstable();
        self.times.dedup();
        (self.end, self.gap) = (None, None);
    }
}
