//! The arguments that limit a run.

use std::time::{Duration, Instant};

use tdtsp_formats::Budget;

use super::{Exit, print, signals, tell, warn};
use crate::json::Answer;
use crate::{Assignment, Cancel, Error, ErrorKind, Instance, Method, Reader, Solver, Source, machine};
use tdtsp_report::json;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct Limits {
    /// Stop after this long, reading included: seconds, or with a unit as in 5m; inf is no limit
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = duration, allow_negative_numbers = true)]
    time_limit: Duration,
    /// Stop rather than use more memory, such as 500M or 4G [default: half of the machine's or the container's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<usize>,
    /// Stop after this many iterations of local search (lagrangian: nodes), which makes a run repeatable
    #[arg(long, value_name = "N")]
    iteration_limit: Option<u64>,
    /// How many threads to work on [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

/// The limits of driving a given order.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct DriveLimits {
    /// Stop after this long, reading included: seconds, or with a unit as in 5m; inf is no limit
    #[arg(long, value_name = "SECONDS", default_value = "inf", value_parser = duration, allow_negative_numbers = true)]
    time_limit: Duration,
    /// Stop rather than use more memory, such as 500M or 4G [default: half of the machine's or the container's]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<usize>,
}

/// Limits whose clock is running.
pub(super) struct Running {
    limits: Limits,
    pub began: Instant,
    pub cancel: Cancel,
}

impl Limits {
    /// Starts the clock. From now on Ctrl-C ends the run in good order.
    pub(super) fn start(self) -> Running {
        Running { limits: self, began: Instant::now(), cancel: signals::cancel() }
    }
}

impl DriveLimits {
    /// As [`Limits::start`].
    pub(super) fn start(self) -> Running {
        let Self { time_limit, memory_limit } = self;
        Limits { time_limit, memory_limit, iteration_limit: None, threads: None, seed: 0 }.start()
    }
}

impl Running {
    /// The limits of one of `jobs` runs side by side, from now. The defaults share out the cores and the memory.
    pub(super) fn one_of(&self, jobs: usize) -> Self {
        let threads = self.limits.threads.unwrap_or((machine::threads() / jobs).clamp(1, 1024) as u16);
        let memory = self.limits.memory_limit.unwrap_or(machine::default_memory() / jobs);
        let limits = Limits { threads: Some(threads), memory_limit: Some(memory), ..self.limits.clone() };
        Self { limits, began: Instant::now(), cancel: self.cancel.clone() }
    }

    /// How many runs the cores have room for.
    pub(super) fn room(&self) -> usize {
        (machine::threads() / usize::from(self.limits.threads.unwrap_or(1))).max(1)
    }

    pub(super) fn time_left(&self) -> Duration {
        self.limits.time_limit.saturating_sub(self.began.elapsed())
    }

    pub(super) fn memory(&self) -> usize {
        self.limits.memory_limit.unwrap_or_else(machine::default_memory)
    }

    /// Even with no time at all, a small file is read, so that its faults and its first tour are reported.
    fn time_to_read(&self) -> Duration {
        self.time_left().max(Duration::from_millis(250))
    }

    pub(super) fn reader(&self) -> Reader {
        let reader = Reader::new().time_limit(self.time_to_read()).memory_limit(self.memory()).cancel(&self.cancel);
        self.limits.threads.into_iter().map(usize::from).fold(reader, Reader::threads)
    }

    /// The limits of reading a further file, which may come through a pipe that stalls.
    pub(super) fn budget(&self) -> Budget {
        let deadline = Instant::now().checked_add(self.time_to_read());
        Budget { deadline, memory: Some(self.memory()), cancel: Some(self.cancel.0.clone()) }
    }

    pub(super) fn read_tour(&self, instance: &Instance, source: Source) -> crate::Result<Vec<usize>> {
        instance.read_tour_within(source, &self.budget())
    }

    /// Reads the routes of a fleet, and tells what is doubtful about them.
    pub(super) fn read_routes(&self, instance: &Instance, source: Source) -> crate::Result<Vec<Assignment>> {
        let (routes, warnings) = instance.read_routes_within(source, &self.budget())?;
        warn(&warnings);
        Ok(routes)
    }

    /// Ends a run that a limit stopped before it had a result, and passes on any other error. With a `method`, it prints
    /// that as JSON.
    pub(super) fn unanswered(&self, error: Error, method: Option<Method>) -> crate::Result<Exit> {
        let ErrorKind::Stopped(stopped) = error.kind() else { return Err(error) };
        tell("stopped", &error.to_string());
        if let Some(method) = method {
            print(|out| writeln!(out, "{}", json::text(&Answer::unread(method, stopped, self.began.elapsed()))))?;
        }
        Ok(Exit::Unknown)
    }

    /// A solver with the time that is left.
    pub(super) fn solver(&self) -> Solver {
        let solver = Solver::new().time_limit(self.time_left()).seed(self.limits.seed).cancel(&self.cancel);
        let solver = self.limits.memory_limit.into_iter().fold(solver, Solver::memory_limit);
        let solver = self.limits.iteration_limit.into_iter().fold(solver, Solver::iteration_limit);
        self.limits.threads.into_iter().map(usize::from).fold(solver, Solver::threads)
    }
}

/// A number that is not negative, and its unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_lowercase();
    number.trim().parse().ok().filter(|&number| number >= 0.0).map(|number| (number, unit))
}

pub(super) fn duration(text: &str) -> Result<Duration, &'static str> {
    const MEND: &str = "give seconds, such as 10 or 0.5, or a time such as 5m or 1h";
    if ["inf", "none"].contains(&text) {
        return Ok(Duration::MAX);
    }
    let (number, unit) = quantity(text).ok_or(MEND)?;
    let seconds = match unit.as_str() {
        "ms" => 0.001,
        "" | "s" => 1.0,
        "m" | "min" => 60.0,
        "h" => 3600.0,
        _ => return Err(MEND),
    };
    Ok(Duration::try_from_secs_f64(number * seconds).unwrap_or(Duration::MAX))
}

fn size(text: &str) -> Result<usize, &'static str> {
    const MEND: &str = "give a size of at least 1M, with its unit, such as 500M or 4G";
    let (number, unit) = quantity(text).ok_or(MEND)?;
    let (prefix, base) = match unit.strip_suffix('b') {
        Some(prefix) if !prefix.ends_with('i') => (prefix, 1000_f64),
        other => (other.unwrap_or(&unit).trim_end_matches('i'), 1024.0),
    };
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix).ok_or(MEND)?;
    Some((number * base.powi(power as i32)) as usize).filter(|&bytes| bytes >= 1_000_000).ok_or(MEND)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_have_units() {
        assert_eq!(["1.5G", "2GiB", "500 MB", "2000000"].map(size), [3 << 29, 2 << 30, 500_000_000, 2_000_000].map(Ok));
        assert!(["512", "-1G", "4X", "G", ""].iter().all(|text| size(text).is_err()));
    }

    #[test]
    fn times_are_seconds_unless_they_say() {
        assert_eq!(["0.5", "2m", "1e1"].map(duration), [500, 120_000, 10_000].map(Duration::from_millis).map(Ok));
        assert_eq!(duration("1e300"), Ok(Duration::MAX));
        assert!(["-1", "nan", "soon", "1y"].iter().all(|text| duration(text).is_err()));
    }
}
