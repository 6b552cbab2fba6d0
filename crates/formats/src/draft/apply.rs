//! Changing a draft as the user's flags ask.

use tdtsp_model::{Between, Clock, Decimal, End, Objective};

use super::{Cell, Draft, Legs, Timing};
use crate::error::{nearest, printable, quoted};
use crate::options::flag_error;
use crate::values::{
    Calendar, MICRO_PLACES, Moment, Notation, Parsed, Unit, name_key, plain_number, span, split_range,
};
use crate::{Overrides, Result};

const NO_CLOCK: &str = "the file does not say what unit its times are in; give a plain number in that unit, \
                        or --unit s if they are seconds since midnight";

impl Draft {
    /// Changes a draft that was read from one whole file.
    pub(crate) fn apply(&mut self, overrides: &Overrides) -> Result<()> {
        match overrides.unit {
            Some(Unit::Seconds) => self.clock = Some(self.clock.unwrap_or_default()),
            Some(_) => return Err(flag_error("--unit", "this file's times are used as they are; leave it out")),
            None => {}
        }
        self.apply_rules(overrides)?;
        if let Some(text) = &overrides.start_time {
            let range = start_time(text, self.clock, overrides).map_err(|cause| flag_error("--start-time", cause))?;
            self.start_time = Some(range);
        }
        if let Some(between) = overrides.between {
            set_between(Some(&mut self.travel_time), between, "--between")?;
        }
        if let Some(between) = overrides.cost_between {
            set_between(self.cost.as_mut(), between, "--cost-between")?;
        }
        overrides.period.as_deref().map_or(Ok(()), |text| self.set_period(text))
    }

    /// The changes that need no times.
    pub(crate) fn apply_rules(&mut self, overrides: &Overrides) -> Result<()> {
        self.objective = overrides.objective.or(self.objective);
        self.rules.weights =
            self.rules.weights.filter(|_| overrides.objective.is_none_or(|name| name == Objective::Weighted));
        self.decimals = overrides.decimals.or(self.decimals);
        self.waiting = overrides.waiting.unwrap_or(self.waiting);
        if overrides.ignore_windows {
            self.stops.iter_mut().flatten().for_each(|stop| stop.windows = None);
        }
        if let Some(start) = &overrides.start {
            // A round trip stays one.
            self.end = self.end.filter(|&end| self.starts_anywhere || end != End::At(self.start));
            (self.start, self.starts_anywhere) = match (self.stop(start), name_key(start).as_str()) {
                (Ok(stop), _) => (stop, false),
                (_, "anywhere") => (0, true),
                (Err(cause), _) => return Err(flag_error("--start", cause)),
            };
        }
        if let Some(end) = &overrides.end {
            self.end = match (self.stop(end), name_key(end).as_str()) {
                (Ok(stop), _) => Some(End::At(stop)),
                (_, "anywhere") => Some(End::Anywhere),
                (_, "start") => None,
                (Err(cause), _) => return Err(flag_error("--end", cause)),
            };
        }
        Ok(())
    }

    /// The stop with this name, or else with this index.
    pub(crate) fn stop(&self, word: &str) -> Parsed<usize> {
        let names =
            || self.stops.iter().flatten().enumerate().filter_map(|(at, stop)| Some((at, stop.name.as_deref()?)));
        let key = name_key(word);
        let count =
            self.stops.as_ref().map_or_else(|| super::legs::stop_count(&self.travel_time), |stops| Ok(stops.len()));
        let named: Vec<usize> = names().filter(|(_, name)| name_key(name) == key).map(|(at, _)| at).collect();
        match (&named[..], word.trim().parse::<usize>(), count) {
            (&[stop], ..) => Ok(stop),
            ([_, ..], ..) => Err(format!("several stops are named {}; use the index", quoted(word))),
            (_, Ok(index), Ok(count)) if index >= count && count > 0 => {
                Err(format!("there is no stop {index}; use a name, or an index from 0 to {}", count - 1))
            }
            (_, Ok(index), _) => Ok(index),
            _ => Err(match nearest(word, names().map(|(_, name)| name)) {
                Some(near) => format!("no stop is named {}; did you mean \"{}\"?", quoted(word), printable(near)),
                None => format!("no stop is named {}; use a stop's name or its index", quoted(word)),
            }),
        }
    }

    fn set_period(&mut self, text: &str) -> Result<()> {
        let period = match plain_number(text) {
            _ if text.eq_ignore_ascii_case("none") => None,
            Ok(number) => Some(Some(number)),
            Err(_) if self.clock.is_none() => return Err(flag_error("--period", NO_CLOCK)),
            Err(_) => Some(Some(Decimal::from_ticks(period(text)?, MICRO_PLACES))),
        };
        let tables = [Some(&mut self.travel_time), self.cost.as_mut()];
        let timings: Vec<&mut Timing> = tables.into_iter().flatten().filter_map(timing).collect();
        if timings.is_empty() {
            return Err(flag_error("--period", "only matrices per time and profiles can repeat; leave it out"));
        }
        timings.into_iter().for_each(|timing| timing.period = period);
        Ok(())
    }
}

/// The value of `--period`, in millionths of a second.
pub(crate) fn period(text: &str) -> Result<i64> {
    let notation = Notation { before_colon: Some(Unit::Hours), mend: "write it as 24h or 7d", ..Notation::default() };
    span(text.trim(), notation, plain_number).map_err(|cause| flag_error("--period", cause))
}

fn timing(legs: &mut Legs) -> Option<&mut Timing> {
    if let Legs::Matrices { timing, .. } | Legs::Profile { timing, .. } = legs { Some(timing) } else { None }
}

fn set_between(legs: Option<&mut Legs>, between: Between, flag: &str) -> Result<()> {
    match legs {
        Some(Legs::Matrices { timing, .. } | Legs::Profile { timing, .. }) => timing.between = between,
        Some(Legs::Array { functions, .. }) => functions.iter_mut().for_each(|(_, each)| each.between = between),
        _ => return Err(flag_error(flag, "this file has nothing that it could apply to; leave it out")),
    }
    Ok(())
}

pub(crate) fn start_time(text: &str, clock: Option<Clock>, overrides: &Overrides) -> Parsed<[Cell; 2]> {
    let (first, last) = split_range(text).unwrap_or((text.trim(), text.trim()));
    if let (Ok(earliest), Ok(latest)) = (first.parse::<Decimal>(), last.parse::<Decimal>()) {
        // On a clock with a date, a Unix timestamp counts from that day's midnight in UTC.
        let on_the_clock = |number: Decimal| {
            let moment = number.ticks(0).map(Moment::from_seconds).filter(|moment| moment.date.is_some());
            let dated = clock.filter(|clock| clock.date.is_some()).zip(moment);
            dated.map_or(number, |(clock, moment)| Calendar::of(clock).seconds(moment).into())
        };
        let (earliest, latest) = (on_the_clock(earliest), on_the_clock(latest));
        if latest < earliest {
            return Err(format!("the latest time {latest} is before the earliest, {earliest}; swap them"));
        }
        return Ok([Some(earliest), Some(latest)]);
    }
    let moments = start_moments(text, overrides)?;
    let calendar = Calendar::of(clock.ok_or(NO_CLOCK)?);
    if moments.iter().any(|moment| moment.zone.is_some() || (moment.date.is_some() && calendar.date.is_none())) {
        return Err("the file does not say on which day or in which zone its times are; give a time alone".into());
    }
    Ok(start_range(moments, calendar)?.map(|seconds| Some(seconds.into())))
}

/// The times from which the rest of the day will be planned. Those that are no times are reported when it is.
pub(crate) fn resumptions(overrides: &Overrides, clock: Option<Clock>) -> impl Iterator<Item = Decimal> {
    overrides.resumes_at.iter().filter_map(move |text| start_time(text, clock, &Overrides::default()).ok()?[0])
}

/// The two ends of `--start-time`, which are the same for a fixed time.
pub(crate) fn start_moments(text: &str, overrides: &Overrides) -> Parsed<[Moment; 2]> {
    let ends = split_range(text).unwrap_or((text, text));
    let notation = overrides.moments("write a clock time such as 07:30");
    let [first, last] = Moment::parse_range(ends, notation, plain_number)?;
    Ok([first, if split_range(text).is_some() { last.last() } else { last }])
}

/// The earliest and the latest start. A range whose end has no date runs on past midnight.
pub(crate) fn start_range([first, last]: [Moment; 2], calendar: Calendar) -> Parsed<[i64; 2]> {
    let earliest = calendar.seconds(first);
    let mut latest = calendar.seconds(last.or_as(first));
    if latest < earliest && last.date.is_none() {
        latest = calendar.seconds(last.or_as(first).days_later(1));
    }
    if latest < earliest {
        Err("the latest time is before the earliest; swap them".into())
    } else {
        Ok([earliest, latest])
    }
}
