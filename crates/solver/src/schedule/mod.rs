//! The best start time and waits for a given order.
//!
//! Both are found by a plain search, which is enough for most orders. Where it is not, a bound that is straight
//! between breakpoints leaves the search only a narrow band of times, however fine the clock is.

mod cost_to_go;
mod departures;
mod meter;
mod params;
mod repeat;
mod ruled;
mod starts;
#[cfg(test)]
mod tests;
mod trail;

use tdtsp_model::{Cost, Plan, Time, check_order, drive};

use crate::problem::Problem;
use crate::{Halt, Run};
use meter::Meter;
use params::ScheduleParams;
pub use ruled::{RuledScheduler, plan_along};
pub use trail::{PartialSchedule, trace_best};

/// A plan, and its value.
pub type Valued = (Cost, Plan);

/// How a search for the schedule of an order ended.
pub struct Choice {
    /// The best plan that was found.
    pub best: Option<Valued>,
    /// `None` if no plan is better, or there is none at all.
    pub halt: Option<Halt>,
}

/// The best start time, waits and breaks for `order`, in a run that holds nothing else.
pub fn best_plan(problem: &Problem, run: &Run, order: &[usize]) -> Choice {
    if problem.instance.has_rules() {
        RuledScheduler::new(problem, run, order).best_plan()
    } else {
        Scheduler::alone(problem, run, order).best_plan(usize::MAX)
    }
}

/// Offers the tour that visits no job, if the rules allow that. The graphs and the labels with rules leave it out.
pub fn offer_tour_without_jobs(problem: &Problem, run: &Run) -> Result<(), Halt> {
    let order = problem.order_of([]);
    check_order(problem.instance, &order).map_or(Ok(()), |()| best_plan(problem, run, &order).offer(run))
}

/// Chooses the schedule of one order without rules.
pub struct Scheduler<'a> {
    problem: &'a Problem<'a>,
    order: &'a [usize],
    meter: Meter<'a>,
    best: Option<Valued>,
    params: ScheduleParams,
}

impl<'a> Scheduler<'a> {
    /// For a run that holds graphs and searches too, so that only what those leave of the memory is taken.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>, order: &'a [usize]) -> Self {
        Self { meter: Meter::new(run, run.memory() / 5 / run.settings.threads), ..Self::alone(problem, run, order) }
    }

    /// For a run that holds nothing else.
    pub fn alone(problem: &'a Problem<'a>, run: &'a Run<'a>, order: &'a [usize]) -> Self {
        Self { problem, order, meter: Meter::new(run, run.memory()), best: None, params: ScheduleParams::default() }
    }

    /// The best waits from one start time.
    pub fn plan_from(mut self, start_time: Time) -> Choice {
        let ending = self.try_start(start_time);
        self.finish(start_time, ending)
    }

    /// The best start time and waits. It tries at most `trials` start times, and is exact if that suffices.
    pub fn best_plan(mut self, trials: usize) -> Choice {
        let (ending, earliest) = (self.try_starts(trials), self.problem.starts.first);
        self.finish(earliest, ending)
    }

    fn keep(&mut self, found: Option<Valued>) {
        self.best = [self.best.take(), found].into_iter().flatten().min_by_key(|plan| plan.0);
    }

    /// A search that was stopped still has the plan that never waits by choice.
    fn finish(mut self, start_time: Time, ending: Result<(), Halt>) -> Choice {
        if ending.is_err() {
            let plan = Plan { order: self.order.to_vec(), start_time, departures: Vec::new(), breaks: Vec::new() };
            self.keep(drive(self.problem.instance, &plan).ok().map(|schedule| (schedule.value, plan)));
        }
        Choice { best: self.best, halt: ending.err() }
    }
}

impl Choice {
    /// Offers the plan to the run, and fails if the search was stopped.
    pub fn offer(self, run: &Run) -> Result<(), Halt> {
        if let Some((_, plan)) = self.best {
            run.offer(&plan);
        }
        self.halt.map_or(Ok(()), Err)
    }
}
