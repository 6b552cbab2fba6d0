//! The rules that each row of a stops table gives its own stop.

use std::collections::{HashMap, HashSet};

use tdtsp_model::{Amount, Decimal, Instance};

use super::times::Times;
use crate::draft::{Draft, Entry, Function, Rules};
use crate::error::{Step, nearest, printable, quoted};
use crate::import::Context;
use crate::import::selection::Selection;
use crate::import::stops::{Hourly, Listed, ListedRules, Priority, Stops};
use crate::options::flag_error;
use crate::sheet::Role;
use crate::values::{MICRO_PLACES, Micros, Parsed, items, name_key, rounded};
use crate::{Error, Result};

/// The stops of the instance, and the table that lists them.
#[derive(Clone, Copy)]
pub(in crate::import) struct Jobs<'a> {
    pub table: &'a Stops,
    pub selection: &'a Selection,
}

impl<'a> Jobs<'a> {
    pub(super) fn rules(self) -> impl Iterator<Item = &'a ListedRules> {
        self.selection.iter().map(|(_, stop)| &stop.rules)
    }

    /// A cell as messages name it.
    fn place(self, stop: usize, role: Role) -> String {
        let row = &self.selection[stop].1.place;
        self.table.heading(role).map_or(row.clone(), |heading| format!("{row}, column {}", quoted(heading)))
    }

    pub(super) fn error(self, stop: usize, role: Role, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(self.place(stop, role)).in_file(&self.table.file)
    }

    /// The cell that the `tdtsp/1` path of an error stands for, if that is a rule's.
    pub(super) fn place_of(self, error: &Error, rules: &Rules) -> Option<String> {
        let [Step::Key(list), Step::Index(index), Step::Key(key), ..] = error.path() else { return None };
        let (stop, role) = match (list.as_str(), key.as_str()) {
            ("groups", _) => (*rules.groups.get(*index)?.stops.first()?, Role::Group),
            ("shipments", _) => (rules.shipments.get(*index)?.pickup, Role::Shipment),
            ("stops", "after") if self.selection.get(*index)?.1.rules.after.is_none() => (*index, Role::Name),
            ("stops", key) => (*index, *Role::RULES.iter().find(|role| role.name() == key.replace('_', "-"))?),
            _ => return None,
        };
        (stop < self.selection.len()).then(|| self.place(stop, role))
    }

    pub(super) fn state(self, draft: &mut Draft, times: Times, context: &mut Context) -> Result<()> {
        self.check_flags(context)?;
        let (names, places) = (Names::of(self.selection), context.overrides.decimals.unwrap_or(0));
        let skills = spell_skills_alike(&mut draft.rules);
        let [starts, ends] =
            [0, 1].map(|end| draft.terminals().iter().filter_map(|it| it[end]).collect::<HashSet<_>>());
        let (terminals, is_fleet) = (&starts | &ends, !draft.rules.vehicles.is_empty());
        let stops = draft.stops.as_deref_mut().unwrap_or_default();
        for (index, (_, listed)) in self.selection.iter().enumerate() {
            context.budget.check()?;
            let at = |role| move |cause| self.error(index, role, cause);
            let (given, stop) = (&listed.rules, &mut stops[index]);
            if let Some(role) = role_of_a_job(given, !ends.contains(&index))
                && terminals.contains(&index)
            {
                return Err(self.error(index, role, not_a_job(starts.contains(&index), is_fleet)));
            }
            stop.rules.due =
                given.due.map(|due| times.moment(due)).transpose().map_err(at(Role::Due))?.map(Decimal::from);
            let begin_cost = given.begin_cost.as_ref().map(|cost| entry(cost, times, |value| value));
            stop.rules.begin_cost = begin_cost.transpose().map_err(at(Role::BeginCost))?;
            if let Some(queue) = &given.queue {
                let with_visit = |queue| rounded(queue + listed.service.unwrap_or(0), places);
                let service = times.calendar().and_then(|_| entry(queue, times, with_visit));
                stop.service = Some(service.map_err(at(Role::Queue))?);
            }
            stop.rules.penalty = given.penalty.filter(|_| !terminals.contains(&index));
            (stop.rules.delivery, stop.rules.pickup) = (load(&given.delivery), load(&given.pickup));
            stop.rules.skills = given.skills.iter().map(|it| skills.get(&name_key(it)).unwrap_or(it).clone()).collect();

            let others = |text: &Option<String>| {
                let others = text.as_deref().map_or(Ok(Vec::new()), |text| names.find_all(text))?;
                match others.iter().find(|&&other| other == index || terminals.contains(&other)) {
                    Some(&other) if other == index => Err("this names the row's own stop; name another".into()),
                    Some(_) => Err("this names the start or the end, whose place is fixed; leave it out".into()),
                    None => Ok(others),
                }
            };
            stop.rules.after.extend(others(&given.after).map_err(at(Role::After))?);
            for later in others(&given.before).map_err(at(Role::Before))? {
                stops[later].rules.after.push(index);
            }
        }
        Ok(())
    }

    /// Says that a due time has passed at the start, as one in the afternoon does if it lacks its PM.
    pub(super) fn overdue(self, instance: &Instance) -> Option<String> {
        let is_overdue =
            |&stop: &usize| instance.rules.of(stop).due.is_some_and(|due| due.time < instance.start_time.0);
        let stop = (0..self.selection.len()).find(is_overdue)?;
        let cause = "this is before the start, so the visit is late in every plan; write 1:30 PM as 13:30";
        Some(self.error(stop, Role::Due, cause).to_string())
    }

    /// Some columns need a flag, and some flags a column.
    fn check_flags(self, context: &mut Context) -> Result<()> {
        let (day, first) = (&context.overrides.day, |has: fn(&ListedRules) -> bool| self.rules().position(has));
        if let Some(stop) = first(|it| it.penalty.is_some()).filter(|_| day.drops_visits) {
            let cause = "--drop-visits derives the penalties itself; leave it out, or give --column penalty=";
            return Err(self.error(stop, Role::Penalty, cause));
        }
        if let Some(stop) = first(|it| it.priority.is_some()).filter(|_| !day.drops_visits) {
            let cause = "priorities choose among visits only if some may be left out; give --drop-visits";
            context.warnings.push(self.error(stop, Role::Priority, cause).to_string());
        }
        if let Some(stop) = first(|it| it.late_rate.is_some()).filter(|_| first(|it| it.due.is_some()).is_none()) {
            let cause =
                "no stop has a due time, so this does not count; give a column \"due\", or --column due=HEADING";
            context.warnings.push(self.error(stop, Role::LateRate, cause).to_string());
        }
        match (first(|it| it.power.is_some()), context.has_tariff) {
            (Some(stop), false) => {
                let cause = "power has no price, so it does not count; give --tariff with a table of prices";
                context.warnings.push(self.error(stop, Role::Power, cause).to_string());
            }
            (None, true) => {
                return Err(flag_error(
                    "--tariff",
                    "no job draws power; give the stops a column \"power (kW)\", and --rules",
                ));
            }
            _ => {}
        }
        Ok(())
    }
}

/// A rule that only a job can have. Zeros are none, as tables give them to the depot. An end may be due, and cost.
fn role_of_a_job(rules: &ListedRules, is_only_left: bool) -> Option<Role> {
    let is_nonzero = |number: Option<Decimal>| number.is_some_and(|number| number.signum() != 0);
    let is_some = |value: &Option<Hourly>| value.as_ref().is_some_and(|value| *value != Hourly::Fixed(0));
    let roles = [
        (Role::Due, is_only_left && rules.due.is_some()),
        (Role::BeginCost, is_only_left && is_some(&rules.begin_cost)),
        (Role::Penalty, is_nonzero(rules.penalty)),
        (Role::Priority, matches!(rules.priority, Some(Priority::Score(1..)))),
        (Role::After, rules.after.is_some()),
        (Role::Before, rules.before.is_some()),
        (Role::Group, rules.group.is_some()),
        (Role::Shipment, rules.shipment.is_some()),
        (Role::Delivery, !load(&rules.delivery).is_empty()),
        (Role::Pickup, !load(&rules.pickup).is_empty()),
        (Role::Skills, !rules.skills.is_empty()),
        (Role::Power, is_nonzero(rules.power)),
        (Role::Queue, is_some(&rules.queue)),
    ];
    roles.into_iter().find_map(|(role, is_given)| is_given.then_some(role))
}

/// Gives each skill of the vehicles one spelling, and returns those by their keys.
fn spell_skills_alike(rules: &mut Rules) -> HashMap<String, String> {
    let spellings: HashMap<String, String> = {
        let own = rules.vehicles.iter().filter_map(|vehicle| vehicle.skills.as_ref()).flatten();
        own.chain(&rules.skills).map(|skill| (name_key(skill), skill.clone())).collect()
    };
    for skill in rules.vehicles.iter_mut().filter_map(|vehicle| vehicle.skills.as_mut()).flatten() {
        skill.clone_from(&spellings[&name_key(skill)]);
    }
    spellings
}

fn not_a_job(is_start: bool, is_fleet: bool) -> &'static str {
    if is_fleet {
        "a vehicle starts or ends at this stop, so it is no job and cannot have this rule; empty the cell, or give the \
         depot a row of its own"
    } else if is_start {
        "the tour starts at this stop, so it is no job and cannot have this rule; empty the cell, add a first row for \
         the start, or give --start"
    } else {
        "the tour ends at this stop, so it is no job and cannot have this rule; empty the cell, or give another --end"
    }
}

/// An amount that is empty if it is all zeros.
pub(super) fn load(amount: &Option<Amount>) -> Amount {
    amount.clone().filter(|amount| amount.iter().any(|&number| number != 0)).unwrap_or_default()
}

fn entry(given: &Hourly, times: Times, change: impl Fn(Micros) -> Micros) -> Parsed<Entry> {
    let cell = |value| Some(Decimal::from_ticks(change(value), MICRO_PLACES));
    match given {
        Hourly::Fixed(value) => Ok(Entry::Fixed(cell(*value))),
        Hourly::ByHour(between, points) => {
            let timed = points.iter().map(|&(hour, value)| Ok((times.moment(hour)?, value)));
            let mut timed: Vec<(i64, Micros)> = timed.collect::<Parsed<_>>()?;
            timed.sort_unstable();
            let points = timed.into_iter().flat_map(|(time, value)| [Some(time.into()), cell(value)]).collect();
            Ok(Entry::Varying(Function { between: *between, points }))
        }
    }
}

/// The stops by what one row may call another: its name, or else its id.
struct Names<'a> {
    selection: &'a Selection,
    by_key: [HashMap<String, Vec<usize>>; 2],
}

impl<'a> Names<'a> {
    fn of(selection: &'a Selection) -> Self {
        let mut by_key: [HashMap<String, Vec<usize>>; 2] = Default::default();
        for (index, (_, stop)) in selection.iter().enumerate() {
            for (keys, word) in by_key.iter_mut().zip(Self::words(stop)) {
                word.into_iter().for_each(|word| keys.entry(name_key(word)).or_default().push(index));
            }
        }
        Self { selection, by_key }
    }

    fn words(stop: &Listed) -> [Option<&str>; 2] {
        [stop.name.as_deref(), stop.rules.job_id.as_deref().or(stop.id.as_deref())]
    }

    fn get(&self, word: &str) -> Option<&[usize]> {
        self.by_key.iter().find_map(|keys| keys.get(&name_key(word))).map(Vec::as_slice)
    }

    /// The stops in a list. A mark parts two names unless it is inside one.
    fn find_all(&self, text: &str) -> Parsed<Vec<usize>> {
        let split = |text, marks| if self.get(text).is_some() { vec![text] } else { items(text, marks).collect() };
        let words = split(text, &[';', '|', '\n']).into_iter().flat_map(|part| split(part, &[',']));
        let words = words.map(|word| if self.get(word).is_some() { word } else { word.trim_matches(['\'', '"']) });
        words
            .filter(|&word| self.get(word).is_some() || !word.eq_ignore_ascii_case("none"))
            .map(|word| self.find(word))
            .collect()
    }

    fn find(&self, word: &str) -> Parsed<usize> {
        let known = self.selection.iter().flat_map(|(_, stop)| Self::words(stop)).flatten();
        match self.get(word) {
            Some(&[stop]) => Ok(stop),
            Some(_) => Err(format!("several stops are called {}; give each a name of its own", quoted(word))),
            None => Err(match nearest(word, known) {
                Some(near) => format!("no stop is named {}; did you mean \"{}\"?", quoted(word), printable(near)),
                None => {
                    format!("no stop is named {}; use the names of this table, with \";\" between them", quoted(word))
                }
            }),
        }
    }
}
