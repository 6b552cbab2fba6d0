//! Tours in which a leg takes the same time and cost from wherever it comes, like jobs on one machine without setups.
//!
//! Two neighbours can then change places without moving any other job. So the graph needs no arc between two jobs that
//! are better the other way round (Tanaka, Fujikuma and Araki, 2009). Where both orders are as good, it keeps the one by
//! due time: of the optimal tours, one with the fewest pairs against that order has no such arc.
//!
//! Labels with the same jobs left are ready at the same time, so one that dominates can go on along the same arcs.

use tdtsp_model::{Cost, LatenessAt, RequestKind, Time};

use super::{Interval, Problem, Waits};

/// The jobs of such an instance.
pub struct SingleMachine {
    /// Per stop, unless it is no job.
    jobs: Vec<Option<Job>>,
    /// When the last job is done, if none may be left out.
    makespan: Option<Time>,
}

/// Its times are those at which it is done.
#[derive(Clone, Copy)]
struct Job {
    /// Of the leg and the service.
    length: Time,
    due: Time,
    deadline: Time,
    /// What each tick adds, and what each tick after the due time adds to that.
    weight: i64,
    late_rate: i64,
}

impl Job {
    /// What it adds to put the job off by `delay`, so that it is `done` then.
    #[inline]
    fn for_delay(self, delay: Time, done: Time) -> Cost {
        let late = done.saturating_sub(self.due).clamp(Time::ZERO, delay);
        Cost(self.weight * delay.ticks() + self.late_rate * late.ticks())
    }
}

impl SingleMachine {
    /// `None` unless the instance has rules, but none that a change of places could break, and no job ever waits.
    pub fn of(problem: &Problem) -> Option<Self> {
        let (instance, agenda) = (problem.instance, &problem.agenda);
        let requests = instance.requests().all();
        let is_plain = instance.has_rules()
            && !problem.structure.timeless
            && problem.structure.waits == Waits::Never
            && problem.starts.ticks() == 1
            && problem.breaks.is_empty()
            && agenda.precedence.is_none()
            && agenda.capacity.is_empty()
            && requests.iter().all(|request| matches!(request.kind, RequestKind::Job));
        if !is_plain || problem.end.is_some_and(|end| travel_to(problem, end, problem.free.iter().copied()).is_none()) {
            return None;
        }
        let mut jobs = vec![None; problem.stops()];
        for &stop in &problem.free {
            jobs[stop] = Some(job_at(problem, stop)?);
        }
        let total: Time = jobs.iter().flatten().map(|job| job.length).sum();
        let makespan = requests.iter().all(|request| request.penalty.is_none()).then(|| problem.starts.first + total);
        Some(Self { jobs, makespan })
    }

    /// Whether a tour may have done its last job at one of `times`.
    pub fn may_finish(&self, times: Interval) -> bool {
        self.makespan.is_none_or(|makespan| times.contains(makespan))
    }

    /// Whether the two stops are better the other way round, whenever within `times` the first is done.
    #[inline]
    pub fn rules_out(&self, (from, to): (usize, usize), times: Interval) -> bool {
        let (Some(first), Some(second)) = (self.jobs[from], self.jobs[to]) else { return false };
        let done = Interval { first: times.first + second.length, last: times.last + second.length };
        let is_better = |done: Time| {
            (first.for_delay(second.length, done), second.due, to)
                < (second.for_delay(first.length, done), first.due, from)
        };
        // What the change gains is straight between these times.
        let kinks = || {
            [first.due, first.due.saturating_add(second.length), second.due, second.due.saturating_add(first.length)]
        };
        let is_better_later =
            || is_better(done.last) && kinks().into_iter().filter(|&kink| done.contains(kink)).all(is_better);
        done.last <= first.deadline && is_better(done.first) && (done.first == done.last || is_better_later())
    }
}

/// `None` if what the job takes or adds depends on more than how late it is done.
fn job_at(problem: &Problem, stop: usize) -> Option<Job> {
    let (instance, rules) = (problem.instance, problem.instance.rules.of(stop));
    let [window] = instance.stops[stop].windows[..] else { return None };
    let service = Time(instance.stops[stop].service.as_constant()?);
    if window.open > problem.starts.first || rules.begin_cost.is_some() {
        return None;
    }
    let travel = travel_to(problem, stop, problem.free.iter().copied().chain([instance.start]))?;
    let after_due = if instance.rules.lateness_at == LatenessAt::Finish { Time::ZERO } else { service };
    Some(Job {
        length: travel + service,
        due: rules.due.map_or(Time::MAX, |due| due.time.saturating_add(after_due)),
        deadline: window.close.saturating_add(service),
        weight: instance.latency_price(stop),
        late_rate: instance.prices().lateness(stop),
    })
}

/// The travel time to `to`, if the legs from all other `tails` are always open, and take and add the same.
fn travel_to(problem: &Problem, to: usize, tails: impl Iterator<Item = usize>) -> Option<Time> {
    let (instance, stops) = (problem.instance, problem.stops());
    let mut legs = tails.filter(|&from| from != to).map(|from| {
        let mut tables = std::iter::once(&instance.travel_time).chain(&instance.cost);
        let is_constant = tables.all(|legs| legs.is_constant(stops, from, to));
        let (travel, cost) = instance.leg(from, to, problem.starts.first).filter(|_| is_constant)?;
        Some((travel, problem.for_leg(from, to, travel, cost)))
    });
    let first = legs.next()??;
    legs.all(|leg| leg == Some(first)).then_some(first.0)
}
