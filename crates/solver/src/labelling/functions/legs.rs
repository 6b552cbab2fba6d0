//! Taking a function of time backwards along a leg.

use std::convert::Infallible;
use std::sync::OnceLock;

use tdtsp_model::Time;

use super::PrefixBounds;
use crate::piecewise::{LegPart, Line, after_waiting, lowest};
use crate::problem::{Interval, Problem, Waits};
use crate::worker::Worker;

/// The legs in straight parts. Each is cut when it is first driven.
pub struct FunctionLegs<'a> {
    problem: &'a Problem<'a>,
    /// Per stop, when a tour of interest may be ready there.
    ready: Vec<Interval>,
    /// No tour of interest is under way later.
    latest: Time,
    halvings: u32,
    parts: Vec<OnceLock<Vec<LegPart>>>,
}

impl<'a> FunctionLegs<'a> {
    /// For tours that are under way within `times`.
    pub fn new(worker: &Worker<'a>, prefixes: &PrefixBounds, times: Interval) -> Self {
        let (problem, stops) = (worker.problem, worker.problem.stops());
        Self {
            problem,
            ready: (0..stops).map(|stop| prefixes.times_at(stop).meet(times)).collect(),
            latest: times.last,
            halvings: worker.params.functions.halvings,
            parts: std::iter::repeat_with(OnceLock::new).take(stops * stops).collect(),
        }
    }

    /// Puts into `leaving` what the leg and the function `next` at its head add, by the time of leaving. It may leave
    /// out the times before `since`.
    #[inline]
    pub fn by_departure(&self, leg: (usize, usize), since: Time, next: &[Line], leaving: &mut Vec<Line>) {
        leaving.clear();
        let (Some(first), Some(last)) = (next.first(), next.last()) else { return };
        let (problem, heads) = (self.problem, first.times.hull(last.times));
        let parts = self.parts_of(leg);
        let first = parts.partition_point(|part| part.departures().last < since);
        for part in parts[first..].iter().take_while(|part| part.departures().first <= heads.last) {
            match *part {
                LegPart::Straight(straight) if straight.first.ready.max(straight.last.ready) < heads.first => {}
                LegPart::Straight(straight) => {
                    let (known, times) = (leaving.len(), |line: &Line| line.times);
                    straight.split_by((problem, leg), next, times, |part, next| {
                        part.followed_closely_by(next, |line| leaving.push(line))
                    });
                    debug_assert!(leaving[known..].is_sorted_by_key(|line| line.times.first));
                }
                LegPart::Loose(times) => {
                    leaving.extend(problem.loose_line(leg, times, |ready| lowest(next, ready).map(|(least, _)| least)));
                }
            }
        }
    }

    /// Turns a `function` of the time of leaving `stop` into one of the time of being ready there.
    #[inline]
    pub fn by_ready_time(&self, stop: usize, function: &[Line], ready: &mut Vec<Line>) {
        if self.problem.structure.waits == Waits::Never {
            ready.clear();
            ready.extend_from_slice(function);
        } else {
            after_waiting(function, self.ready[stop].first, ready);
        }
    }

    /// When a tour of interest may be ready at `stop`.
    pub fn ready_at(&self, stop: usize) -> Interval {
        self.ready[stop]
    }

    #[inline]
    fn parts_of(&self, (from, to): (usize, usize)) -> &[LegPart] {
        self.parts[from * self.ready.len() + to].get_or_init(|| {
            let mut parts = Vec::new();
            if !self.ready[from].is_empty() {
                let departures = self.problem.departures_after(to, self.ready[from]);
                let departures = Interval { last: departures.last.min(self.latest), ..departures };
                let mut keep = |part| {
                    parts.push(part);
                    Ok::<_, Infallible>(())
                };
                let Ok(()) = self.problem.leg_parts((from, to), departures, self.halvings, &mut keep);
            }
            parts
        })
    }
}
