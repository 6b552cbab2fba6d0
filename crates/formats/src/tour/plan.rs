//! The reader of a saved plan with its times, and of the words that say how far it has got.

mod fleet;

use tdtsp_model::limits::MAX_TICKS;
use tdtsp_model::{Decimal, Instance, Time, Underway};

use super::saved::Bearers;
use super::stops::Stops;
use crate::error::quoted;
use crate::json::{Document, Value};
use crate::{Budget, Error, Overrides, Result};
pub use fleet::{SavedFleetPlan, SavedRoute, read_fleet_plan, read_vehicle};

const NO_PLAN: &str = "this is no saved plan; give the file that solve, evaluate or replan wrote with -o plan.json";

/// A JSON result, in the stops that the day has now. Since it was saved, rows may have been added, sorted or removed.
#[derive(Clone, Debug, Default)]
pub struct SavedPlan {
    /// Its start time.
    pub start_time: Time,
    /// Its jobs in order, each with its begin.
    pub visits: Vec<(usize, Time)>,
    /// Its breaks in order, each with the number of `visits` that come before it, and its begin.
    pub breaks: Vec<(usize, Time)>,
    /// Its finish.
    pub finish: Time,
    /// The names of its visits that the day no longer has.
    pub gone: Vec<String>,
    /// The keys of the rules that its day had.
    pub rules: Vec<String>,
    /// If it is itself the rest of a day that was under way, what had been done by then.
    pub underway: Option<Underway>,
    /// The jobs that had been cancelled by then.
    pub cancelled: Vec<usize>,
    /// The jobs that had been added by then.
    pub added: Vec<usize>,
}

/// Reads the JSON result of `solve`, `evaluate` or `replan`, as a plan for `day`.
pub fn read_plan(text: &str, day: &Instance, budget: &Budget) -> Result<SavedPlan> {
    let document = result_in(text, budget)?;
    let root = document.root();
    if let Some(routes) = root.get("routes") {
        return Err(routes.error("this is a fleet's plan; give the --vehicles that it was made with"));
    }
    let schedule = root.get("schedule").ok_or_else(|| Error::new(NO_PLAN))?;
    let rows = if schedule.is_null() { Vec::new() } else { schedule.list(Ok)? };
    if rows.is_empty() {
        return Err(schedule.error("this result has no tour; give one that has"));
    }
    let mut plan = SavedPlan { rules: rules_of(root), ..SavedPlan::default() };
    let (stops, earlier) = (Stops::of(day), root.given("replan"));
    let places = earlier.map(|earlier| earlier.require("stops")?.list(Value::count)).transpose()?;
    let mentions = rows.iter().map(|&row| Mention::of(row, places.as_deref())).collect::<Result<Vec<_>>>()?;
    let finder = Finder::new(&stops, day, &mentions);

    // The rows up to the one where the vehicle was are no visits.
    let here = earlier.and_then(|earlier| earlier.given("here")).map(Value::count).transpose()?;
    let here =
        here.and_then(|here| rows.iter().position(|row| row.get("stop").and_then(Value::as_count) == Some(here)));
    let lead = here.map_or(usize::from(!day.starts_anywhere), |position| position + 1);
    if here.is_none() && !day.starts_anywhere {
        finder.check_start(&mentions[0], day.start)?;
    }
    plan.add_rows(&mentions, lead, &finder, &mut vec![false; day.stop_count()])?;
    let Some(earlier) = earlier else { return Ok(plan) };
    plan.add_changes(earlier, &finder)?;
    if here.is_some() {
        plan.add_progress(earlier, &finder)?;
    }
    Ok(plan)
}

fn result_in<'a>(text: &'a str, budget: &Budget) -> Result<Document<'a>> {
    if text.trim_start().starts_with('{') { Document::parse(text, budget) } else { Err(Error::new(NO_PLAN)) }
}

/// The keys of the rules that a result's day had.
fn rules_of(result: Value<'_>) -> Vec<String> {
    let keys = result.given("replan").unwrap_or(result).items_of("rules");
    keys.filter_map(|key| key.text().ok().map(String::from)).collect()
}

fn time_in(object: Value<'_>, key: &str, day: &Instance) -> Result<Time> {
    let value = object.require(key)?;
    ticks(value.number()?, day).map_err(|cause| value.error(cause))
}

impl SavedPlan {
    /// Takes the rows of a schedule, of which the first `lead` are no visits. Returns those that are.
    fn add_rows<'a>(
        &mut self,
        rows: &[Mention<'a>],
        lead: usize,
        finder: &Finder<'_>,
        is_planned: &mut [bool],
    ) -> Result<Vec<Value<'a>>> {
        let (day, mut visits) = (finder.day, Vec::new());
        self.start_time = time_in(rows[0].source, "arrival", day)?;
        self.finish = time_in(rows[rows.len() - 1].source, "departure", day)?;
        for (position, mention) in rows.iter().enumerate() {
            let (row, before) = (mention.source, self.visits.len());
            let begin = time_in(row, "begin", day)?;
            match (position >= lead).then(|| finder.find(mention)).transpose()? {
                Some(Some(stop)) if day.is_terminal(stop) => {}
                Some(Some(stop)) if std::mem::replace(&mut is_planned[stop], true) => {
                    return Err(row.error(format!("{} is visited twice; save the plan again", day.describe(stop))));
                }
                Some(Some(stop)) => {
                    self.visits.push((stop, begin));
                    visits.push(row);
                }
                Some(None) => self.gone.extend(mention.name.clone()),
                None => {}
            }
            for taken in row.items_of("breaks") {
                let rested = time_in(taken, "begin", day)?;
                self.breaks.push((if rested < begin { before } else { self.visits.len() }, rested));
            }
        }
        Ok(visits)
    }

    /// Takes the jobs that an earlier run was told are cancelled or added.
    fn add_changes(&mut self, earlier: Value<'_>, finder: &Finder<'_>) -> Result<()> {
        (self.cancelled, self.added) = (finder.jobs(earlier, "cancelled")?.0, finder.jobs(earlier, "added")?.0);
        Ok(())
    }

    /// Takes what an earlier run was told of a vehicle that was under way.
    fn add_progress(&mut self, earlier: Value<'_>, finder: &Finder<'_>) -> Result<()> {
        let (done, gone) = finder.jobs(earlier, "done")?;
        let at = finder.find(&Mention::of(earlier.require("at")?, None)?)?;
        self.gone.extend(gone);
        self.underway = Some(Underway {
            started: time_in(earlier, "started", finder.day)?,
            at: at.unwrap_or(finder.day.stop_count()),
            done,
            loaded: finder.jobs(earlier, "loaded")?.0,
            breaks_taken: earlier.require("breaks_taken")?.count()?,
        });
        Ok(())
    }
}

/// Reads one stop's name, or else indices and names between commas.
pub fn read_stops(text: &str, day: &Instance) -> Result<Vec<usize>> {
    let stops = Stops::of(day);
    match stops.word(text.trim()) {
        Ok(stop) => Ok(vec![stop]),
        Err(cause) if !text.contains([',', ';', '\n', '\t']) && !text.trim().is_empty() => Err(Error::new(cause)),
        Err(_) => super::from_list(text, &stops),
    }
}

/// Reads a time as results show it: on the day's clock, or as a number in its units.
pub fn read_time(text: &str, day: &Instance) -> Result<Time> {
    match crate::draft::start_time(text, day.clock, &Overrides::default()).map_err(Error::new)? {
        [Some(first), Some(last)] if first == last => ticks(first, day).map_err(Error::new),
        _ => Err(Error::new("this is a range; give one time")),
    }
}

fn ticks(number: Decimal, day: &Instance) -> std::result::Result<Time, &'static str> {
    let ticks = number.ticks(day.decimals).filter(|ticks| (-MAX_TICKS..=MAX_TICKS).contains(ticks));
    ticks.map(Time).ok_or("this time is too far from 0; give one within the day")
}

/// A stop as a result names it.
struct Mention<'a> {
    /// Its index in the day as that was then.
    index: usize,
    name: Option<String>,
    source: Value<'a>,
}

impl<'a> Mention<'a> {
    /// In the rest of a day, `places` has the day's index for each stop, and one without a name is named for it.
    fn of(source: Value<'a>, places: Option<&[usize]>) -> Result<Self> {
        let stop = source.require("stop")?;
        let index = stop.count()?;
        let index = places.map_or(Some(index), |places| places.get(index).copied());
        let index = index.ok_or_else(|| stop.error("the plan has no such stop; save it again"))?;
        let name = source.text_of("name").map(|name| name.trim().to_owned());
        let name = name.filter(|name| !name.is_empty() && (places.is_none() || *name != format!("stop {index}")));
        Ok(Self { index, name, source })
    }
}

/// Finds stops by name. The indices serve as long as no name of the schedule has moved.
struct Finder<'a> {
    day: &'a Instance,
    bearers: Bearers<'a>,
    has_names: bool,
    indices_hold: bool,
}

impl<'a> Finder<'a> {
    fn new(stops: &Stops<'a>, day: &'a Instance, schedule: &[Mention<'_>]) -> Self {
        let (bearers, has_names) = (Bearers::of(stops), !stops.by_name.is_empty());
        let agrees = |it: &Mention<'_>| it.name.as_ref().is_none_or(|name| bearers.named(name).contains(&it.index));
        Self { day, has_names, indices_hold: !has_names || schedule.iter().all(agrees), bearers }
    }

    /// `None` if no stop has that name any more.
    fn find(&self, mention: &Mention<'_>) -> Result<Option<usize>> {
        let (index, name) = (mention.index, mention.name.as_deref().filter(|_| self.has_names));
        let cause = match name.map(|name| (name, self.bearers.named(name))) {
            Some((_, [])) => return Ok(None),
            Some((_, &[stop])) => return Ok(Some(stop)),
            Some((_, several)) if self.indices_hold && several.contains(&index) => return Ok(Some(index)),
            None if self.indices_hold && index < self.day.given_stops() => return Ok(Some(index)),
            None if self.indices_hold => {
                format!("there is no stop {index}; give the files that the plan was made from")
            }
            None => format!("stop {index} has no name, and the stops have moved since; restore their order"),
            Some((name, _)) => {
                format!("several stops are named {}, and the stops have moved since; restore their order", quoted(name))
            }
        };
        Err(mention.source.error(cause))
    }

    fn check_start(&self, first: &Mention<'_>, start: usize) -> Result<()> {
        if self.find(first)? == Some(start) {
            return Ok(());
        }
        let start = self.day.describe(start);
        Err(first
            .source
            .error(format!("the plan does not start at {start}; give the files and the flags that it was made from")))
    }

    /// The jobs that are listed under `key`, and the names of those that are gone.
    fn jobs(&self, object: Value<'_>, key: &str) -> Result<(Vec<usize>, Vec<String>)> {
        let (mut jobs, mut gone) = (Vec::new(), Vec::new());
        for mention in object.require(key)?.list(|item| Mention::of(item, None))? {
            match self.find(&mention)? {
                Some(stop) => jobs.push(stop),
                None => gone.extend(mention.name),
            }
        }
        Ok((jobs, gone))
    }
}
