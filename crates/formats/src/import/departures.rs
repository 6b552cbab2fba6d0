//! The departure times that the data is given at, and the clock that they set.

use std::collections::BTreeSet;

use tdtsp_model::{Between, Decimal};

use crate::draft::{Timing, period};
use crate::error::quoted;
use crate::options::flag_error;
use crate::values::{Calendar, DAY, Moment, Notation, Parsed, SECOND, split_range};
use crate::{Overrides, Result};

/// Reads departures as seconds since one midnight.
#[derive(Default)]
pub(super) struct Departures {
    pub calendar: Calendar,
    are_dated: Option<bool>,
    /// The ends of departures that were given as stretches, such as `07:00-09:00`.
    ends: BTreeSet<i64>,
}

impl Departures {
    /// Reads a time, or the beginning of a stretch. `date` is from a column of its own.
    pub(super) fn read(
        &mut self,
        text: &str,
        date: Option<Moment>,
        notation: Notation,
        number: impl Fn(&str) -> Parsed<Decimal>,
    ) -> Parsed<i64> {
        let moment = |text: &str| {
            let moment = Moment::parse(text, notation, &number)?;
            Ok::<_, String>(match date.filter(|_| moment.date.is_none()) {
                Some(day) => Moment { seconds: day.seconds + moment.seconds, ..day },
                None => moment,
            })
        };
        let ends = split_range(text);
        let first = moment(ends.map_or(text, |(first, _)| first))?;
        if *self.are_dated.get_or_insert(first.date.is_some()) != first.date.is_some() {
            return Err(format!(
                "some departures have a date and some, such as {}, differ; give all a date, or none",
                quoted(text)
            ));
        }
        let time = self.calendar.seconds(first);
        if let Some((_, last)) = ends {
            let last = moment(last)?;
            let end = self.calendar.seconds(Moment { date: last.date.or(first.date), ..last });
            self.ends.insert(if end <= time { end + DAY } else { end });
        }
        Ok(time)
    }

    /// Lays out `times`, which rise, and which count from `shift` seconds later once this returns.
    pub(super) fn timeline(&self, times: &[i64], shift: i64, overrides: &Overrides) -> Result<Timeline> {
        let (first, last) = (times[0], times[times.len() - 1]);
        let end = self.ends.last().map_or(last, |&end| end.max(last));
        let period = match overrides.period.as_deref() {
            Some(text) if text.eq_ignore_ascii_case("none") => None,
            Some(text) => Some(period(text)? / SECOND),
            None => (self.are_dated != Some(true) && self.wraps_midnight(times, end)).then_some(DAY),
        };
        if period.is_some_and(|period| period <= last - first) {
            let [first, last] = [first, last].map(|time| self.calendar.show(time - shift));
            let cause =
                format!("it must be longer than from {first} to {last}; lengthen it, or drop the times that repeat");
            return Err(flag_error("--period", cause));
        }
        let usual = if self.ends.is_empty() { Between::Linear } else { Between::Steps };
        // A stretch may be written as 07:00-07:59.
        let is_followed = |end: i64| {
            let next = times.get(times.partition_point(|&time| time < end)).copied();
            next.or(period.map(|period| first + period)).is_none_or(|next| next - end <= 60)
        };
        Ok(Timeline {
            times: times.iter().map(|time| time - shift).collect(),
            between: overrides.between.unwrap_or(usual),
            period,
            end: end - shift,
            gap: self.ends.iter().find(|&&end| !is_followed(end)).map(|end| end - shift),
        })
    }

    /// Whether the times go round the clock: the gap across midnight is no longer than some other.
    fn wraps_midnight(&self, times: &[i64], end: i64) -> bool {
        let (first, last) = (times[0], times[times.len() - 1]);
        let longest = times.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        last < DAY && (first + DAY - last <= longest || end + 60 >= first + DAY)
    }
}

/// The times of the data, in seconds since the instance's midnight.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub times: Vec<i64>,
    /// For travel times.
    pub between: Between,
    pub period: Option<i64>,
    /// The last time that the data speaks of.
    pub end: i64,
    /// The end of a stretch that no other follows at once.
    pub gap: Option<i64>,
}

impl Timeline {
    pub(super) fn timing(&self, between: Between) -> Timing {
        let times = self.times.iter().map(|&time| Some(time.into())).collect();
        Timing { times, between, period: self.period.map(|period| Some(period.into())) }
    }
}
