//! The best departures from one start time, by dynamic programming over the schedules that no other dominates.

use tdtsp_model::{Cost, Plan, Time};

use super::cost_to_go::CostToGo;
use super::meter::Meter;
use super::{PartialSchedule, Scheduler, Valued, trace_best};
use crate::Halt;
use crate::extension::{ParetoFront, Way};
use crate::piecewise::{FixedPoint, fixed_point};
use crate::problem::{Interval, Waits};

/// A bound, and the value above which a tour is of no interest.
type Pruning<'a> = (&'a CostToGo, Cost);

impl Scheduler<'_> {
    /// Keeps the best plan from `start_time`, or the best that was found before a limit was reached.
    pub(super) fn try_start(&mut self, start_time: Time) -> Result<(), Halt> {
        let (problem, order) = (self.problem, self.order);
        if problem.structure.waits != Waits::Freely {
            self.keep(self.follow(start_time, |leg, ready| problem.only_way((order[leg], order[leg + 1]), ready)));
            return Ok(());
        }
        let steps = self.params.plain_steps + self.params.plain_steps_per_stop * order.len() as u64;
        match self.search(start_time, None, self.meter.for_at_most(steps)) {
            Err(Halt::Iterations) => self.search_band(start_time),
            ending => ending.map(|found| self.keep(found)),
        }
    }

    /// Follows the bound to a plan that is nearly the best, and searches only what may match that.
    fn search_band(&mut self, start_time: Time) -> Result<(), Halt> {
        let (problem, order) = (self.problem, self.order);
        let onward = CostToGo::new(problem, order, Interval::at(start_time), self.params.halvings, self.meter)?;
        let guess = self.follow(start_time, |leg, ready| {
            let (_, leave) = onward.leaving[leg].lowest(Interval { first: ready, last: Time::MAX })?;
            problem.leave_at(order[leg], order[leg + 1], leave)
        });
        let ceiling = guess.as_ref().map_or(Cost::MAX, |guess| guess.0);
        let found = self.search(start_time, Some((&onward, ceiling)), self.meter.beside(onward.bytes()));
        let halt = found.as_ref().err().copied();
        self.keep(found.unwrap_or(guess));
        halt.map_or(Ok(()), Err)
    }

    /// The plan that drives each leg as `choose` says, given the leg's number and when the tour is ready.
    fn follow(&self, start_time: Time, choose: impl Fn(usize, Time) -> Option<Way>) -> Option<Valued> {
        let legs = self.order.len() - 1;
        let mut label = self.problem.first_label(start_time);
        let mut departures = Vec::with_capacity(legs);
        for leg in 0..legs {
            let way = choose(leg, label.time)?;
            departures.push(way.leave);
            label = label.extended(way);
        }
        Some((
            self.problem.spent(legs, label),
            Plan { order: self.order.to_vec(), start_time, departures, breaks: Vec::new() },
        ))
    }

    fn search(&self, start_time: Time, pruning: Option<Pruning>, mut meter: Meter) -> Result<Option<Valued>, Halt> {
        let mut layers = vec![vec![PartialSchedule::at_start(self.problem, start_time)]];
        for leg in 0..self.order.len() - 1 {
            let next = self.extend(leg, &layers[leg], pruning, &mut meter)?;
            meter = meter.beside(size_of_val(next.as_slice()));
            layers.push(next);
        }
        Ok(trace_best(self.problem, self.order, &layers))
    }

    /// Drives one leg from a layer. Its sums fall with time, so a departure is tried only from the label before it.
    fn extend(
        &self,
        leg: usize,
        layer: &[PartialSchedule],
        pruning: Option<Pruning>,
        meter: &mut Meter,
    ) -> Result<Vec<PartialSchedule>, Halt> {
        let (problem, from, to) = (self.problem, self.order[leg], self.order[leg + 1]);
        let (mut front, mut next, mut stretches) = (ParetoFront::default(), Vec::new(), Vec::new());
        // Labels and their front may each double as they grow.
        let bytes = |labels: usize| 3 * labels * size_of::<PartialSchedule>();
        for (place, schedule) in layer.iter().enumerate() {
            let label = schedule.label;
            meter.step(bytes(next.len()))?;
            let last = layer.get(place + 1).map_or(Time::MAX, |later| later.label.time - Time::TICK);
            let times =
                problem.departures_after(to, Interval::at(label.time)).meet(Interval { first: label.time, last });
            match pruning {
                None => stretches.push(times),
                Some((onward, ceiling)) => {
                    let left: FixedPoint = fixed_point(ceiling) - fixed_point(label.sum);
                    stretches.extend(onward.leaving[leg].promising(times, left));
                }
            }
            for times in stretches.drain(..).filter(|times| !times.is_empty()) {
                let found = std::cell::Cell::new(next.len());
                let mut keep = |way: Way| {
                    next.push(schedule.extended(place, way));
                    found.set(next.len());
                };
                let mut go_on = |_| meter.step(bytes(found.get())).map(|()| false);
                problem.sift((from, to), times, label.sum, &mut front, &mut keep, &mut go_on)?;
            }
        }
        problem.keep_undominated(leg + 1, &mut next, |schedule| schedule.label);
        next.shrink_to_fit();
        Ok(next)
    }
}
