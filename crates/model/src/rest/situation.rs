//! What has happened so far.

use crate::{Instance, Invalid, Time};

/// How a day stands at some time. The stops are the day's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Situation {
    /// When the vehicle is free to go on.
    pub now: Time,
    /// What it has done, unless it has yet to start.
    pub underway: Option<Underway>,
    /// The jobs that are no longer wanted.
    pub cancelled: Vec<usize>,
    /// The jobs that must be visited, even if they are optional.
    pub added: Vec<usize>,
}

/// What a vehicle has done since it started.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Underway {
    /// The day's start time.
    pub started: Time,
    /// The stop at which the vehicle is, whether or not it has been served.
    pub at: usize,
    /// The jobs that have been served.
    pub done: Vec<usize>,
    /// The jobs whose deliveries were put on board.
    pub loaded: Vec<usize>,
    /// How many of [`Instance::breaks`] have been taken.
    pub breaks_taken: usize,
}

impl Situation {
    /// The jobs that have been served.
    pub fn done(&self) -> &[usize] {
        self.underway.as_ref().map_or(&[], |underway| &underway.done)
    }

    pub(super) fn check(&self, day: &Instance) -> Result<(), Invalid> {
        check_named(day, self.done(), &self.cancelled, &self.added)?;
        self.underway.as_ref().map_or(Ok(()), |underway| underway.check(day, self.now))
    }
}

/// Each stop that is named must be a job, and be named in one way.
pub(super) fn check_named(day: &Instance, done: &[usize], cancelled: &[usize], added: &[usize]) -> Result<(), Invalid> {
    let lists = [("--done", "done", done), ("--cancel", "cancelled", cancelled), ("--add", "added", added)];
    let mut named_as = vec![None; day.stop_count()];
    for (flag, state, stop) in
        lists.iter().flat_map(|&(flag, state, stops)| stops.iter().map(move |&it| (flag, state, it)))
    {
        check_stop(day, flag, stop)?;
        let name = day.describe(stop);
        if day.requests().of(stop).is_none() {
            return Err(Invalid::at(
                flag,
                format!("the day starts or ends at {name}, so it is no visit; leave it out"),
            ));
        }
        if let Some(other) = named_as[stop].replace(state).filter(|&other| other != state) {
            return Err(Invalid::at(flag, format!("{name} cannot be both {other} and {state}; name it once")));
        }
    }
    Ok(())
}

impl Underway {
    pub(super) fn check(&self, day: &Instance, now: Time) -> Result<(), Invalid> {
        check_stop(day, "--at", self.at)?;
        self.loaded.iter().try_for_each(|&stop| check_stop(day, "--loaded", stop))?;
        if now < self.started {
            let (now, started) = (day.show_time(now), day.show_time(self.started));
            let next_day = if day.clock.is_some() { ", or write a time on the next day as 01:15+1d" } else { "" };
            let cause =
                format!("{now} is before the day started, at {started}; give --started if it began sooner{next_day}");
            return Err(Invalid::at("--now", cause));
        }
        let breaks = day.breaks().len();
        if self.breaks_taken > breaks {
            let cause =
                format!("{} is more than the number of breaks in the day; give at most {breaks}", self.breaks_taken);
            return Err(Invalid::at("--breaks-taken", cause));
        }
        Ok(())
    }
}

fn check_stop(day: &Instance, flag: &'static str, stop: usize) -> Result<(), Invalid> {
    match day.given_stops() {
        count if stop < count => Ok(()),
        count => Err(Invalid::at(flag, format!("there is no stop {stop}; use an index from 0 to {}", count - 1))),
    }
}
