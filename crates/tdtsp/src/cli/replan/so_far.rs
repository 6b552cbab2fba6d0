//! The arguments that say how far a plan has got.

use std::path::{Path, PathBuf};

use tdtsp_formats::{Budget, SavedPlan, decode, read_stops, read_time};
use tdtsp_model::{self as model, Time};
use tdtsp_report::show;

use super::progress::Told;
use crate::cli::input::source;
use crate::{Error, Reader, Result};

const SO_FAR: &str = "The day so far";

#[derive(clap::Args)]
#[group(skip)]
pub(in crate::cli) struct SoFar {
    /// The plan that is under way, as solve, evaluate or replan saved it with -o plan.json
    #[arg(long, value_name = "FILE", requires = "now", help_heading = SO_FAR)]
    plan: Option<PathBuf>,
    /// When the vehicle is free to go on, such as 12:40
    #[arg(long, value_name = "TIME", requires = "plan", allow_hyphen_values = true, help_heading = SO_FAR)]
    now: Option<String>,
    /// The plan's visits are done up to this one, inclusive; with a fleet, give one stop for each vehicle
    #[arg(long, value_name = "STOP", requires = "plan", help_heading = SO_FAR)]
    pub(super) done_through: Vec<String>,
    /// Visits that are done, in their order: names or indices between commas. With a fleet, this flag and those that
    /// follow take VEHICLE=… where the plan does not show whose they are
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) done: Vec<String>,
    /// Visits that were passed over, although the plan has them before --done-through
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) not_done: Vec<String>,
    /// The stop at which the vehicle is [default: the last that is done]
    #[arg(long, value_name = "STOP", requires = "plan", help_heading = SO_FAR)]
    pub(super) at: Vec<String>,
    /// Visits that are no longer wanted; their goods stay on board
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) cancel: Vec<String>,
    /// Visits that must be made, even if they are optional; a new row among the stops is considered without this
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) add: Vec<String>,
    /// Stops whose deliveries are on board, besides those that the plan visits
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) loaded: Vec<String>,
    /// How many of the day's breaks have been taken [default: those that the plan has before a visit that is done]
    #[arg(long, value_name = "N", requires = "plan", help_heading = SO_FAR)]
    pub(super) breaks_taken: Vec<String>,
    /// When the day really started [default: as planned]
    #[arg(long, value_name = "TIME", requires = "plan", allow_hyphen_values = true, help_heading = SO_FAR)]
    pub(super) started: Vec<String>,
    /// Each vehicle of a fleet has kept to the plan until now, but for what the other flags say of it
    #[arg(long, requires = "plan", help_heading = SO_FAR)]
    pub(super) on_schedule: bool,
    /// When one vehicle of a fleet is free to go on, if that is after --now
    #[arg(long, value_name = "VEHICLE=TIME", requires = "plan", help_heading = SO_FAR)]
    pub(super) free: Vec<String>,
    /// A vehicle of a fleet that has dropped out, with the goods that it has on board
    #[arg(long, value_name = "VEHICLE", requires = "plan", help_heading = SO_FAR)]
    pub(super) out: Vec<String>,
    /// Stops whose deliveries are on no vehicle of a fleet, so that one which has not left may load them
    #[arg(long, value_name = "STOPS", requires = "plan", help_heading = SO_FAR)]
    pub(super) unloaded: Vec<String>,
}

impl SoFar {
    /// The files that are read.
    pub(in crate::cli) fn files(&self) -> Vec<&Path> {
        Vec::from_iter(self.plan.as_deref())
    }

    /// Has `reader` make a day whose legs and prices reach as far as its rest may.
    pub(in crate::cli) fn configure(&self, reader: Reader) -> Reader {
        let times = self.now.iter().chain(&self.started).chain(&self.free).filter_map(|text| text.rsplit('=').next());
        times.fold(reader, Reader::resumes_at)
    }

    /// The time now, if a plan is given.
    pub(super) fn now(&self) -> Option<&str> {
        self.now.as_deref().filter(|_| self.plan.is_some())
    }

    /// Has `read` make sense of the plan's text.
    pub(super) fn read_plan<T>(
        &self,
        budget: &Budget,
        read: impl FnOnce(&str) -> tdtsp_formats::Result<T>,
    ) -> Result<T> {
        let input = source(self.plan.as_deref().expect("--now requires --plan")).into_input();
        let name = input.name().to_owned();
        Ok(input.load(budget).and_then(decode).and_then(|text| read(&text)).map_err(|error| error.in_file(&name))?)
    }

    /// What the flags say of a lone vehicle.
    pub(super) fn of_one_vehicle(&self, words: Words<'_>) -> Result<Told> {
        let of_fleets = [
            ("--free", !self.free.is_empty()),
            ("--out", !self.out.is_empty()),
            ("--unloaded", !self.unloaded.is_empty()),
            ("--on-schedule", self.on_schedule),
        ];
        if let Some((flag, _)) = of_fleets.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Error::input(format!("{flag}: it is for a fleet, and this day has one vehicle; leave it out")));
        }
        Ok(Told {
            done_through: once(&self.done_through, "--done-through", |word, flag| words.stop(word, flag))?,
            done: words.stops(&self.done, "--done")?,
            not_done: words.stops(&self.not_done, "--not-done")?,
            at: once(&self.at, "--at", |word, flag| words.stop(word, flag))?,
            loaded: words.stops(&self.loaded, "--loaded")?,
            started: once(&self.started, "--started", |text, flag| words.time(text, flag))?,
            breaks_taken: once(&self.breaks_taken, "--breaks-taken", |text, _| Words::breaks(text))?,
        })
    }

    /// A number is an index, but a driver knows the stops by their places in the plan.
    pub(super) fn doubt_of_numbers(&self, day: &model::Instance, plan: &SavedPlan) -> Option<String> {
        let lists = [&self.done_through, &self.at, &self.done, &self.not_done, &self.cancel].into_iter().flatten();
        lists.flat_map(|list| list.split(',')).find_map(|word| {
            let number: usize = word.trim().parse().ok()?;
            let &(shown, _) = plan.visits.get(number.checked_sub(usize::from(!day.starts_anywhere))?)?;
            let is_index = Words(day).stop(word, "").is_ok_and(|stop| stop == number);
            let [taken, other] = (is_index && shown != number && day.stops[shown].name.is_some())
                .then(|| [number, shown].map(|stop| show::quoted_stop(day, stop)))?;
            Some(format!(
                "{number} is read as the index of {taken}, but the plan's stop {number} is {other}; \
                 give the name if that is meant"
            ))
        })
    }
}

/// The value of a flag that a lone vehicle has once.
fn once<T>(texts: &[String], flag: &str, read: impl FnOnce(&str, &str) -> Result<T>) -> Result<Option<T>> {
    match texts {
        [] => Ok(None),
        [text] => read(text, flag).map(Some),
        _ => Err(Error::input(format!("{flag}: it is given twice for one vehicle; keep one"))),
    }
}

/// Reads the values of flags for a day.
#[derive(Clone, Copy)]
pub(super) struct Words<'a>(pub &'a model::Instance);

impl Words<'_> {
    pub(super) fn time(self, text: &str, flag: &str) -> Result<Time> {
        Ok(read_time(text, self.0).map_err(|error| error.in_file(flag))?)
    }

    pub(super) fn stops(self, lists: impl IntoIterator<Item: AsRef<str>>, flag: &str) -> Result<Vec<usize>> {
        let each = lists.into_iter().map(|list| read_stops(list.as_ref(), self.0).map_err(|error| error.in_file(flag)));
        Ok(each.collect::<std::result::Result<Vec<_>, _>>()?.concat())
    }

    fn stop(self, word: &str, flag: &str) -> Result<usize> {
        match self.stops([word], flag)?[..] {
            [stop] => Ok(stop),
            _ => Err(Error::input(format!("{flag}: this takes one stop; give its name or its index"))),
        }
    }

    pub(super) fn breaks(text: &str) -> Result<usize> {
        text.trim().parse().map_err(|_| Error::input("--breaks-taken: this is no number of breaks; give one from 0 up"))
    }
}
