//! How far one vehicle has got, from what the user says and from its plan.

use tdtsp_formats::SavedPlan;
use tdtsp_model::{self as model, Time, Underway};
use tdtsp_report::show;

use crate::{Error, Result};

/// What the user says of one vehicle.
#[derive(Clone, Default)]
pub(super) struct Told {
    pub done_through: Option<usize>,
    pub done: Vec<usize>,
    pub not_done: Vec<usize>,
    pub at: Option<usize>,
    pub loaded: Vec<usize>,
    pub started: Option<Time>,
    pub breaks_taken: Option<usize>,
}

pub(super) struct Progress<'a> {
    /// The instance whose tours are this vehicle's.
    pub day: &'a model::Instance,
    pub plan: &'a SavedPlan,
    pub told: &'a Told,
    /// What stands before the value of a flag that is for this vehicle.
    pub prefix: &'a str,
    pub now: Time,
}

impl Progress<'_> {
    /// The visits that were made since the plan was saved.
    pub(super) fn newly_done(&self, cancelled: &[usize]) -> Result<Vec<usize>> {
        let (mut done, visits) = (Vec::new(), &self.plan.visits);
        if let Some(last) = self.told.done_through {
            let Some(position) = visits.iter().position(|&(stop, _)| stop == last) else {
                let name = self.day.describe(last);
                return Err(Error::input(format!("--done-through: {name} is not among the plan's visits; use --done")));
            };
            done.extend(visits[..=position].iter().map(|&(stop, _)| stop).filter(|stop| !cancelled.contains(stop)));
        }
        Ok(without(&joined(done, &self.told.done), &[&self.told.not_done]))
    }

    /// `None` if nothing says that the vehicle has left its start.
    pub(super) fn underway(&self, newly_done: &[usize], warnings: &mut Vec<String>) -> Result<Option<Underway>> {
        let (told, day, plan, earlier) = (self.told, self.day, self.plan, self.plan.underway.as_ref());
        let due = plan.visits.iter().filter(|&&(_, begin)| begin < self.now).count();
        if due > 0 && newly_done.is_empty() && told.at.is_none() {
            warnings.push(format!(
                "no visit of the plan counts as done, although {due} should have begun by now; \
                 name any that are with --done or --done-through, or confirm the place with --at"
            ));
        }
        let has_left = earlier.is_some() || !newly_done.is_empty() || told.at.is_some_and(|at| at != day.start);
        if !has_left && told.started.is_none() && told.breaks_taken.is_none_or(|count| count == 0) {
            return Ok(None);
        }
        let at = told.at.or(newly_done.last().copied()).unwrap_or(earlier.map_or(day.start, |earlier| earlier.at));
        if at >= day.given_stops() && told.at.is_none() {
            return Err(Error::input("nothing says where the vehicle is; give --at"));
        }
        let planned: Vec<usize> = plan.visits.iter().map(|&(stop, _)| stop).collect();
        Ok(Some(Underway {
            started: told.started.unwrap_or(earlier.map_or(plan.start_time, |earlier| earlier.started)),
            at,
            done: joined(without(earlier.map_or(&[], |earlier| &earlier.done), &[&told.not_done]), newly_done),
            loaded: joined(earlier.map_or(planned, |earlier| earlier.loaded.clone()), &told.loaded),
            breaks_taken: told.breaks_taken.unwrap_or_else(|| self.breaks_taken(newly_done, warnings)),
        }))
    }

    /// A break is taken if the plan has it before a visit that is done, and it could be over by now.
    fn breaks_taken(&self, newly_done: &[usize], warnings: &mut Vec<String>) -> usize {
        let (day, plan) = (self.day, self.plan);
        let before = plan.underway.as_ref().map_or(0, |earlier| earlier.breaks_taken);
        let last_done = plan.visits.iter().rposition(|(stop, _)| newly_done.contains(stop));
        let could_be_over = |rest: &model::Break| rest.open + rest.length <= self.now;
        let owed = day.breaks().get(before..).unwrap_or_default();
        let is_taken = |&(&(visits, _), rest): &(&(usize, Time), _)| Some(visits) <= last_done && could_be_over(rest);
        let taken = plan.breaks.iter().zip(owed).take_while(is_taken).count();
        if let Some(rest) = owed.get(taken).filter(|rest| could_be_over(rest)) {
            warnings.push(format!(
                "the break of {} that begins from {} counts as not yet taken; if it is over, give --breaks-taken {}{}",
                show::span(day, rest.length),
                show::window(day, model::Window { open: rest.open, close: rest.close }),
                self.prefix,
                before + taken + 1
            ));
        }
        (before + taken).min(day.breaks().len())
    }
}

/// The jobs that are cancelled, and those that are added. What is said now replaces what an earlier run was told.
pub(super) fn changed_jobs(plan: &SavedPlan, [cancel, add]: [&[usize]; 2], newly_done: &[usize]) -> [Vec<usize>; 2] {
    [
        joined(without(&plan.cancelled, &[add, newly_done]), cancel),
        joined(without(&plan.added, &[cancel, newly_done]), add),
    ]
}

pub(super) fn without(stops: &[usize], lists: &[&[usize]]) -> Vec<usize> {
    stops.iter().copied().filter(|stop| !lists.iter().any(|list| list.contains(stop))).collect()
}

/// Each stop is there once, where it was named last.
fn joined(mut stops: Vec<usize>, more: &[usize]) -> Vec<usize> {
    for &stop in more {
        stops.retain(|&other| other != stop);
        stops.push(stop);
    }
    stops
}
