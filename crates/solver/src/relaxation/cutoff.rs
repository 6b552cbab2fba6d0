//! Which tours are still of interest: those that are worth at most the cutoff.

use serde::{Deserialize, Serialize};
use tdtsp_model::{Cost, Time};

use crate::problem::{Extent, Interval};
use crate::worker::Worker;

/// The greatest value of a tour of interest, and what follows from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cutoff {
    /// It only ever falls.
    value: Cost,
    /// When the tours of interest are under way.
    pub times: Interval,
    /// They start no later.
    last_start: Time,
    pub extent: Extent,
    /// About the most that the duals of optional jobs add up to. They must fit beside the tours.
    penalties: Cost,
}

impl Cutoff {
    /// For the tours that are worth at most `dearest`, and better than the run's best.
    pub fn new(worker: &Worker, dearest: Cost) -> Self {
        let extent = Extent::of(worker.problem);
        let below_best = worker.run.value().map_or(dearest, |best| dearest.min(best - Cost::TICK));
        let value = below_best.clamp(extent.refund - Cost::TICK, extent.dearest);
        let instance = worker.problem.instance;
        let penalties = instance.requests().all().iter().filter_map(|request| request.penalty);
        let penalties = penalties.map(|penalty| (instance.prices().money * penalty).min(value - extent.refund)).sum();
        let last_start = worker.problem.starts.last;
        Self { value, times: extent.times(worker.problem, value, last_start), last_start, extent, penalties }
    }

    pub fn value(&self) -> Cost {
        self.value
    }

    pub fn last_start(&self) -> Time {
        self.last_start
    }

    /// Falls below a tour that is worth `tour`.
    pub fn lower_below(&mut self, tour: Cost) {
        self.value = self.value.min(tour - Cost::TICK);
    }

    /// Falls below the run's best tour, and narrows the times to match.
    pub fn catch_up(&mut self, worker: &Worker) {
        if let Some(best) = worker.run.value() {
            self.lower_below(best);
        }
        self.times = self.times.meet(self.extent.times(worker.problem, self.value, self.last_start));
    }

    /// Takes an interest only in the tours that start by `last_start`.
    pub fn start_by(&mut self, worker: &Worker, last_start: Time) {
        let shift = worker.problem.instance.rules.vehicle.max_duration;
        self.times.last = self.times.last.min(shift.map_or(Time::MAX, |shift| last_start.saturating_add(shift)));
        self.last_start = self.last_start.min(last_start);
        self.catch_up(worker);
    }

    /// No tour of interest, and no negative part of one, is larger than this.
    pub fn magnitude(&self) -> Cost {
        (self.value.abs() - self.extent.refund).max(self.penalties / 4) + Cost::TICK
    }
}
