//! The reader of a profile: a table of times, and the factor on every travel time at each.

use std::collections::BTreeMap;

use tdtsp_model::{Between, Decimal};

use super::Context;
use super::departures::{Departures, TimeColumns};
use super::timeline::{Departing, SLACK, Timeline};
use crate::draft::Legs;
use crate::error::quoted;
use crate::options::flag_error;
use crate::sheet::{Column, Header, Kind, Role, Row};
use crate::values::{Calendar, Parsed, plain_number};
use crate::{Error, Result};

/// Two times whose distance is more than this many of the table's shortest steps may have unlisted hours between them.
const LEAP: i64 = 3;

/// A profile as it was written.
pub(super) struct Profile {
    file: String,
    pub departures: Departures,
    /// Per departure, the factor and its line as messages name it.
    factors: Vec<(Decimal, String)>,
}

/// A profile on the instance's clock.
pub(super) struct Factors {
    pub timeline: Timeline,
    /// One per time.
    values: Vec<Decimal>,
}

/// A row in seconds. A time that is no stretch ends where it begins.
struct Line<'a> {
    time: i64,
    end: i64,
    factor: Decimal,
    place: &'a str,
}

pub(super) fn recognises(header: &Header<'_>) -> bool {
    (header.has(Role::Time) || header.has(Role::Date)) && header.has(Role::Factor)
}

impl Profile {
    pub(super) fn read(header: &Header<'_>, file: &str, context: &mut Context) -> Result<Self> {
        header.check_given(Kind::Profile, &context.roles)?;
        let (times, factor) = (TimeColumns::of(header, context)?, header.require(Role::Factor)?);
        let mut profile = Self::new(file);
        header.each_row(context.budget, |row| profile.add(header, row, &times, factor, context))?;
        context.doubts.extend(header.ignored(&header.unused()));
        Ok(profile)
    }

    /// One without rows.
    pub(super) fn new(file: &str) -> Self {
        Self { file: file.into(), departures: Departures::default(), factors: Vec::new() }
    }

    /// Adds a row's time, and its cell in the column `factor`.
    pub(super) fn add(
        &mut self,
        header: &Header<'_>,
        row: &Row,
        times: &TimeColumns<'_>,
        factor: &Column,
        context: &Context,
    ) -> Result<()> {
        if self.factors.is_empty() && factor.words().iter().any(|word| word.starts_with("speed")) {
            let heading = quoted(&factor.heading);
            return Err(header.error(format!(
                "{heading} multiplies speeds, but a profile multiplies travel times; divide 1 by each, and head that \"factor\""
            )));
        }
        times.read(header, row, &mut self.departures)?;
        let value = header.read(row, factor, |text| read_factor(text, factor.heading.contains('%')))?;
        self.factors.push((value, header.sheet.place(row.line)));
        context.budget.afford(200 * self.factors.len())
    }

    fn error(&self, line: &Line<'_>, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(line.place.into()).in_file(&self.file)
    }

    pub(super) fn factors(&self, calendar: Calendar, context: &mut Context) -> Result<Factors> {
        let mut lines = Vec::new();
        for (departure, (factor, place)) in self.departures.0.iter().zip(&self.factors) {
            let (time, lasts) = departure.seconds(calendar);
            lines.push(Line { time, end: time + i64::from(lasts), factor: *factor, place });
        }
        lines.sort_by_key(|line| line.time);
        let mut departing = Departing { are_dated: self.departures.are_dated(), ..Departing::default() };
        departing.times = lines.chunk_by(|a, b| a.time == b.time).map(|same| same[0].time).collect();
        departing.ends = lines.iter().filter(|line| line.end > line.time).map(|line| line.end).collect();
        let mut timeline = departing.timeline(calendar, context.overrides)?;
        if departing.ends.is_empty() {
            context.warnings.extend(self.leap(&lines, calendar).map(|doubt| doubt.to_string()));
        } else {
            (timeline.period, timeline.end, timeline.gap) =
                (departing.period(true, calendar, context.overrides)?, None, None);
            timeline.keeps_steps = true;
        }
        let factors = self.by_time(&lines, &timeline, !departing.ends.is_empty())?;
        timeline.times = factors.keys().copied().collect();
        Ok(Factors { timeline, values: factors.into_values().collect() })
    }

    /// The factor from each time on. Outside the stretches, it is 1.
    fn by_time(&self, lines: &[Line<'_>], timeline: &Timeline, has_stretches: bool) -> Result<BTreeMap<i64, Decimal>> {
        let (first, usual) = (&lines[0], Decimal::from(1));
        let again = timeline.period.map(|period| Line { time: first.time + period, ..*first });
        let (mut factors, mut reaching) = (BTreeMap::new(), first);
        for (index, line) in lines.iter().enumerate() {
            factors.insert(line.time, line.factor);
            if line.end >= reaching.end {
                reaching = line;
            }
            let next = lines.get(index + 1).or(again.as_ref());
            if let Some(next) =
                next.filter(|next| next.time < reaching.end.max(line.time + 1) && next.factor != line.factor)
            {
                let cause =
                    format!("this factor conflicts with {}, which holds at the same time; keep one", line.place);
                return Err(self.error(next, cause));
            }
            let runs_on_into_the_first = index + 1 == lines.len() && next.is_some_and(|next| next.time < reaching.end);
            if runs_on_into_the_first && timeline.period.is_some_and(|period| reaching.end - period > first.end) {
                return Err(self.error(line, format!("this runs on past {}; join the two", first.place)));
            }
            if line.end > line.time && next.is_none_or(|next| next.time - reaching.end > SLACK) {
                factors.insert(reaching.end, usual);
                if timeline.between == Between::Linear {
                    factors.insert(reaching.end - 1, line.factor);
                    factors.extend(next.map(|next| (next.time - 1, usual)));
                }
            }
        }
        if has_stretches && timeline.period.is_none() && first.end > first.time {
            factors.insert(first.time - 1, usual);
        }
        Ok(factors)
    }

    /// Times that are no stretches say nothing of the hours between them, which may be meant to have no traffic.
    fn leap(&self, lines: &[Line<'_>], calendar: Calendar) -> Option<Error> {
        const MEND: &str = "if the factor is 1 at other times, write the times as stretches such as 07:00-09:00";
        let is_slow = |line: &Line<'_>| line.factor > 1.into();
        if lines.iter().any(|line| !is_slow(line)) {
            return None;
        }
        let steps = || lines.windows(2).map(|pair| pair[1].time - pair[0].time).filter(|&step| step > 0);
        let Some(shortest) = steps().min() else {
            return Some(self.error(&lines[0], format!("this one factor holds all day; {MEND}")));
        };
        let pair = lines.windows(2).find(|pair| pair[1].time - pair[0].time > LEAP * shortest)?;
        let [from, to] = [pair[0].time, pair[1].time].map(|time| calendar.show(time));
        Some(self.error(
            &pair[1],
            format!(
                "nothing is listed from {from} to {to}, so the factors of those two times hold between them; {MEND}"
            ),
        ))
    }
}

impl Factors {
    /// The factor at a second.
    pub(super) fn at(&self, second: i64) -> f64 {
        let Timeline { times, between, period, .. } = &self.timeline;
        let second = period.map_or(second, |period| times[0] + (second - times[0]).rem_euclid(period));
        let before = times.partition_point(|&time| time <= second).saturating_sub(1);
        let next = times.get(before + 1).copied().or(period.map(|period| times[0] + period));
        let [from, to] = [before, (before + 1) % times.len()].map(|index| self.values[index].to_f64());
        match next.filter(|_| *between == Between::Linear && second > times[before]) {
            Some(next) => from + (to - from) * (second - times[before]) as f64 / (next - times[before]) as f64,
            None => from,
        }
    }

    /// Spreads one matrix over the day.
    pub(super) fn spread(&self, legs: Legs) -> Result<Legs> {
        match legs {
            Legs::Array { table, functions } if functions.is_empty() => {
                let factors = self.values.iter().copied().map(Some).collect();
                Ok(Legs::Profile { timing: self.timeline.timing(self.timeline.between), matrix: table, factors })
            }
            _ => Err(needs_one_matrix()),
        }
    }
}

pub(super) fn needs_one_matrix() -> crate::Error {
    flag_error("--profile", "it multiplies one plain matrix, which these travel times are not; leave it out")
}

fn read_factor(text: &str, in_percent: bool) -> Parsed<Decimal> {
    let (mantissa, exponent) = plain_number(text.trim_end_matches('%').trim_end())?.parts();
    let factor = Decimal::new(mantissa, exponent - if in_percent || text.ends_with('%') { 2 } else { 0 });
    if factor.signum() <= 0 || text.starts_with('+') {
        return Err(format!("{} is not a factor above 0; write 1 for no change, and 1.3 for 30% longer", quoted(text)));
    }
    Ok(factor)
}
