//! The times at which the legs are routed, and the traffic at each.

use std::collections::BTreeSet;

use tdtsp_model::Between;
use tdtsp_roads::{Class, Traffic};

use super::way_speeds::WaySpeeds;
use crate::import::Context;
use crate::import::departures::Departures;
use crate::import::profile::Profile;
use crate::import::timeline::{Departing, Timeline};
use crate::options::flag_error;
use crate::values::{Calendar, DAY};
use crate::{Error, Result};

/// The most times. It is a week in steps of five minutes.
const MAX_SAMPLES: usize = 2016;
/// Under `--between linear`, the seconds in which the speed of a way comes on and wears off.
const FADING: i64 = 900;
/// The least and the greatest factor on a class of road.
const FACTORS: [f64; 2] = [0.01, 1000.0];

/// What the legs are routed for.
#[derive(Default)]
pub(in crate::import) struct Samples {
    /// `None` if nothing changes with time. Then there is one sample.
    pub timeline: Option<Timeline>,
    /// For a map, one per sample.
    pub traffic: Vec<Traffic>,
    /// For a server that is asked for times, each as it writes them.
    pub departures: Vec<String>,
}

impl Samples {
    pub(super) fn count(&self) -> usize {
        self.timeline.as_ref().map_or(1, |timeline| timeline.times.len())
    }

    pub(super) fn of_departures(departures: &Departures, calendar: Calendar, context: &Context) -> Result<Self> {
        let times: BTreeSet<i64> = departures.0.iter().map(|departure| departure.seconds(calendar).0).collect();
        if times.is_empty() {
            return Ok(Self::default());
        }
        if calendar.date.is_none() {
            let cause = "the traffic depends on the day; give the start a date, as in --start-time 2026-03-02T07:30";
            return Err(flag_error("--departures", cause));
        }
        let departing =
            Departing { times: times.into_iter().collect(), are_dated: departures.are_dated(), ..Departing::default() };
        let to_the_minute = |&time: &i64| calendar.show(time).rsplit_once(':').map(|(minute, _)| minute.to_owned());
        Ok(Self {
            departures: departing.times.iter().filter_map(to_the_minute).collect(),
            timeline: Some(departing.timeline(calendar, context.overrides)?).filter(|it| it.times.len() > 1),
            traffic: Vec::new(),
        })
    }

    /// There is a sample at each time that one of the tables states.
    pub(super) fn of_traffic(
        profiles: &[(Option<Class>, Profile)],
        speeds: Option<&WaySpeeds>,
        calendar: Calendar,
        within: Option<[i64; 2]>,
        context: &mut Context,
    ) -> Result<Self> {
        let mut factors = Vec::new();
        for (class, profile) in profiles {
            factors.push((*class, profile.factors(calendar, context)?));
        }
        let stretches = speeds.map(|speeds| speeds.stretches(calendar)).unwrap_or_default();
        let are_dated = speeds.is_some_and(|speeds| speeds.departures.are_dated());
        let of_speeds = timeline_of(&stretches, are_dated, calendar, context)?;
        let timelines: Vec<&Timeline> = factors.iter().map(|(_, it)| &it.timeline).chain(&of_speeds).collect();
        let (timeline, period) = (union(&timelines, within)?, of_speeds.as_ref().and_then(|timeline| timeline.period));

        let (mut traffic, mut held) = (Vec::new(), 0);
        for &time in timeline.as_ref().map_or(&[0][..], |timeline| &timeline.times) {
            let of = |class| factors.iter().find(|(own, _)| *own == class).map(|(_, factors)| factors.at(time));
            let factors = Class::ALL.map(|class| of(Some(class)).or(of(None)).unwrap_or(1.0));
            if let Some(factor) = factors.iter().find(|factor| !(FACTORS[0]..=FACTORS[1]).contains(factor)) {
                return Err(flag_error("--profile", format!("the factor {factor} is out of range; use 0.01 to 1000")));
            }
            let holds = |row: usize| {
                let [start, end] = stretches[row];
                (0..end - start).contains(&period.map_or(time - start, |period| (time - start).rem_euclid(period)))
            };
            let speeds = speeds.map(|speeds| speeds.at(holds)).transpose()?.unwrap_or_default();
            held += size_of_val(&speeds[..]);
            context.budget.afford(held)?;
            traffic.push(Traffic { factors, speeds });
        }
        Ok(Self { timeline: timeline.filter(|it| it.times.len() > 1), traffic, departures: Vec::new() })
    }
}

/// The times at which the speeds of ways change. Without dates, they repeat every day.
fn timeline_of(
    stretches: &[[i64; 2]],
    are_dated: bool,
    calendar: Calendar,
    context: &Context,
) -> Result<Option<Timeline>> {
    let distinct: BTreeSet<[i64; 2]> = stretches.iter().copied().collect();
    let Some(&[first, _]) = distinct.first() else { return Ok(None) };
    if distinct.len() > 10 * MAX_SAMPLES {
        return Err(too_many());
    }
    let starts =
        Departing { times: distinct.iter().map(|&[start, _]| start).collect(), are_dated, ..Departing::default() };
    let (period, between) =
        (starts.period(true, calendar, context.overrides)?, context.overrides.between.unwrap_or(Between::Steps));
    let mut times: BTreeSet<i64> = distinct.iter().flatten().copied().collect();
    if between == Between::Linear {
        // Next to a gap, a speed holds for all its time, and fades in before it and out after it.
        let is_same = |one: i64, other: i64| period.map_or(one - other, |period| (one - other) % period) == 0;
        for &[start, end] in &distinct {
            if !distinct.iter().any(|other| is_same(other[1], start)) {
                times.insert(start - FADING);
            }
            if !distinct.iter().any(|other| is_same(other[0], end)) {
                times.remove(&end);
                times.extend([end - 1, end + FADING]);
            }
        }
    }
    times.extend(period.is_none().then_some(first - 1));
    let end = times.last().copied().filter(|_| period.is_none());
    Ok(Some(Timeline {
        times: times.into_iter().collect(),
        first,
        between,
        keeps_steps: false,
        period,
        end,
        gap: None,
    }))
}

/// A timeline that has the times of all. If they do not repeat alike, it does not repeat, and reaches two days beyond
/// their times and those that the day is `within`.
fn union(timelines: &[&Timeline], within: Option<[i64; 2]>) -> Result<Option<Timeline>> {
    let Some(first) = timelines.iter().map(|timeline| timeline.first).min() else { return Ok(None) };
    let period = timelines[0].period.filter(|_| timelines.iter().all(|it| it.period == timelines[0].period));
    let are_steps = timelines.iter().all(|timeline| timeline.between == Between::Steps);
    let last = timelines.iter().flat_map(|timeline| &timeline.times).copied().fold(first, i64::max);
    let [earliest, latest] = within.map_or([first, last], |[earliest, latest]| [earliest.min(first), latest.max(last)]);
    let (from, until) =
        period.map_or((earliest.div_euclid(DAY) * DAY, latest + 2 * DAY), |period| (first, first + period));
    let mut times = BTreeSet::new();
    for timeline in timelines {
        // Among lines, a step is a steep one.
        let edges: &[i64] = if timeline.between == Between::Steps && !are_steps { &[-1, 0] } else { &[0] };
        for time in timeline.times.iter().flat_map(|time| edges.iter().map(move |edge| time + edge)) {
            match timeline.period {
                Some(own) => times
                    .extend((from + (time - from).rem_euclid(own)..until).step_by(own as usize).take(MAX_SAMPLES + 1)),
                None => times.extend([time]),
            }
            if times.len() > MAX_SAMPLES {
                return Err(too_many());
            }
        }
    }
    times.extend((period.is_none() && timelines.iter().any(|it| it.period.is_some())).then_some(from));
    Ok(Some(Timeline {
        times: times.into_iter().collect(),
        first,
        between: if are_steps { Between::Steps } else { Between::Linear },
        keeps_steps: timelines.iter().any(|timeline| timeline.keeps_steps),
        period,
        end: timelines.iter().filter_map(|timeline| timeline.end).max().or(period.is_none().then_some(until)),
        gap: None,
    }))
}

fn too_many() -> Error {
    Error::new(format!(
        "the profile and the speeds of ways change at more than the limit of {MAX_SAMPLES} times; \
                     use fewer, and if one table has dates, give the other dates too"
    ))
}
