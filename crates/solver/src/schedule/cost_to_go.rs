//! A lower bound on what the rest of an order adds, by the time of leaving each stop.
//!
//! It is built backwards, in pieces over which the leg, the window, the service and the next bound are each one
//! straight line. The pieces are cut on the true clock, so the bound is off only by rounding: a tick or two per leg.

use tdtsp_model::{Cost, Legs, Time};

use super::meter::Meter;
use super::repeat::Repeat;
use crate::Halt;
use crate::piecewise::{FixedPoint, LegPart, Line, ONE, StraightLeg, fixed_point};
use crate::problem::{Interval, Problem, Waits};

/// A line that overshoots the bound after it by no more than this is lowered, and not cut. Otherwise rounding alone
/// would double the pieces with each leg.
const OVERSHOOT: FixedPoint = 4 * ONE;

/// The slack of a piece that may be any amount too low.
const UNKNOWN: FixedPoint = 1 << 100;

/// A part of a bound. At times that no piece holds, the order cannot be finished.
#[derive(Clone, Copy, Debug)]
pub struct BoundPiece {
    pub line: Line,
    /// The true value is no more than this above the line.
    slack: FixedPoint,
    /// What is known of the true value.
    repeat: Option<Repeat>,
}

/// Pieces in order of time.
#[derive(Default)]
pub struct PiecewiseBound(pub Vec<BoundPiece>);

impl PiecewiseBound {
    /// The pieces that hold some of `times`.
    fn over(&self, times: Interval) -> impl Iterator<Item = &BoundPiece> {
        let first = self.0.partition_point(|piece| piece.line.times.last < times.first);
        self.0[first..].iter().take_while(move |piece| piece.line.times.first <= times.last)
    }

    /// The lowest value within `times`, and when it is met.
    pub fn lowest(&self, times: Interval) -> Option<(FixedPoint, Time)> {
        self.over(times).filter_map(|piece| piece.line.lowest(times)).min()
    }

    /// Intervals that hold the earliest best of `times`, if its true value is at most `ceiling`.
    pub fn promising(&self, times: Interval, ceiling: FixedPoint) -> impl Iterator<Item = Interval> {
        let thinned = move |piece: &BoundPiece| {
            let low = piece.line.at_most(times, ceiling);
            piece.repeat.filter(|_| !low.is_empty()).map_or([low, Interval::EMPTY], |repeat| repeat.thin(low))
        };
        self.over(times).flat_map(thinned).filter(|times| !times.is_empty())
    }

    fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<BoundPiece>()
    }

    /// The bound on being ready at each time from `first` on, for a tour that may leave at any later one.
    fn after_waiting(&self, first: Time) -> Self {
        let mut pieces: Vec<BoundPiece> = Vec::new();
        for (index, &piece) in self.0.iter().enumerate().rev() {
            let later = pieces.last().map_or(FixedPoint::MAX, |later| later.line.first);
            let Line { times, first: opening, last: closing } = piece.line;
            if opening < closing && opening < later {
                let rising = piece.capped(later);
                wait_from(&mut pieces, rising.line.times.last + Time::TICK);
                pieces.push(rising);
            } else if closing < later {
                pieces.push(BoundPiece { line: Line::flat(times, closing), repeat: Some(Repeat::STEADY), ..piece });
            }
            wait_from(
                &mut pieces,
                index.checked_sub(1).map_or(first, |before| self.0[before].line.times.last + Time::TICK),
            );
        }
        pieces.reverse();
        Self(pieces)
    }
}

/// Carries the earliest value of `pieces`, which run backwards in time, back to `first`.
fn wait_from(pieces: &mut Vec<BoundPiece>, first: Time) {
    let Some(later) = pieces.last_mut().filter(|later| first < later.line.times.first) else { return };
    if later.line.first == later.line.last && later.repeat == Some(Repeat::STEADY) {
        later.line.times.first = first;
    } else {
        let line = Line::flat(Interval { first, last: later.line.times.first - Time::TICK }, later.line.first);
        let slack = later.slack;
        pieces.push(BoundPiece { line, slack, repeat: Some(Repeat::STEADY) });
    }
}

impl BoundPiece {
    /// What is left of a rising piece where a tour may also wait for the value `later`, which is above its first.
    fn capped(self, later: FixedPoint) -> Self {
        let Self { line, slack, .. } = self;
        // The true value repeats only where waiting until after the repeats is known not to pay.
        let repeat = self
            .repeat
            .filter(|repeat| repeat.rise > Cost::ZERO && repeat.until >= line.times.first)
            .and_then(|repeat| {
                let times = Interval { last: repeat.until.min(line.times.last), ..line.times };
                let safe = line.at_most(times, line.at(times.last).min(later) - slack);
                (!safe.is_empty()).then_some(Repeat { until: safe.last, ..repeat })
            });
        let repeat = repeat.or(Some(Repeat::STEADY));
        if line.last <= later {
            Self { repeat, ..self }
        } else if line.last - later <= OVERSHOOT {
            Self { line: Line { last: later, ..line }, slack: slack + line.last - later, repeat }
        } else {
            let times = line.at_most(line.times, later);
            Self { line: Line { times, last: line.at(times.last), ..line }, slack, repeat }
        }
    }
}

/// The bounds of one order.
pub struct CostToGo {
    /// Per leg, on what it and all after it add to the sum, with the weight of the finish, by the time of leaving.
    pub leaving: Vec<PiecewiseBound>,
    /// On the tour's value, by the start time.
    pub starting: PiecewiseBound,
}

impl CostToGo {
    pub fn new(
        problem: &Problem,
        order: &[usize],
        starts: Interval,
        halvings: u32,
        meter: Meter,
    ) -> Result<Self, Halt> {
        let mut times = vec![starts];
        let mut departures = Vec::new();
        for (legs, leg) in order.windows(2).enumerate() {
            meter.check(0)?;
            let (leaving, mut ready) = (problem.departures_after(leg[1], times[legs]), Interval::EMPTY);
            if !leaving.is_empty() {
                problem.reaches_leaving(leg[0], leg[1], leaving, Time::MAX, &mut |way| ready = ready.hull(way.ready));
            }
            if ready.is_empty() {
                let leaving = order.windows(2).map(|_| PiecewiseBound::default()).collect();
                return Ok(Self { leaving, starting: PiecewiseBound::default() });
            }
            departures.push(leaving);
            times.push(ready);
        }

        let legs = order.len() - 1;
        let finish = |time: Time| fixed_point(problem.costs.spent(legs, time, Cost::ZERO));
        let line = Line { times: times[legs], first: finish(times[legs].first), last: finish(times[legs].last) };
        let mut next = PiecewiseBound(vec![BoundPiece { line, slack: ONE, repeat: Some(Repeat::STEADY) }]);
        let (mut leaving, mut held) = (Vec::new(), 0);
        for (legs, leg) in order.windows(2).enumerate().rev() {
            let meter = meter.beside(held + next.bytes());
            meter.check(0)?;
            let mut builder =
                BoundBuilder { problem, from: leg[0], to: leg[1], next: &next, pieces: Vec::new(), meter };
            if let Some(latest) = next.0.last() {
                let in_time = departures[legs].meet(Interval { first: Time::MIN, ..latest.line.times });
                builder.cover_all(in_time, legs, halvings)?;
            }
            builder.pieces.shrink_to_fit();
            let bound = PiecewiseBound(builder.pieces);
            next = match problem.structure.waits {
                Waits::Never => PiecewiseBound(bound.0.clone()),
                _ => bound.after_waiting(times[legs].first),
            };
            held += bound.bytes();
            leaving.push(bound);
        }
        leaving.reverse();

        let from_start = |piece: &BoundPiece| {
            let times = piece.line.times.meet(starts);
            let [first, last] =
                [times.first, times.last].map(|at| piece.line.at(at) + fixed_point(problem.costs.opening_sum(at)));
            BoundPiece {
                line: Line { times, first, last },
                repeat: piece.repeat.filter(|_| problem.costs.delay_weight(0) == 0),
                ..*piece
            }
        };
        Ok(Self { leaving, starting: PiecewiseBound(next.over(starts).map(from_start).collect()) })
    }

    pub fn bytes(&self) -> usize {
        self.leaving.iter().chain([&self.starting]).map(PiecewiseBound::bytes).sum()
    }
}

/// Builds the bound of one leg from the bound on being ready at its head.
struct BoundBuilder<'a> {
    problem: &'a Problem<'a>,
    from: usize,
    to: usize,
    next: &'a PiecewiseBound,
    pieces: Vec<BoundPiece>,
    meter: Meter<'a>,
}

impl BoundBuilder<'_> {
    /// Of very many periods, only the first get straight pieces. A tour seldom waits more than one for each leg.
    fn cover_all(&mut self, departures: Interval, legs: usize, halvings: u32) -> Result<(), Halt> {
        let instance = self.problem.instance;
        let period = instance.travel_time.period().max(instance.cost.as_deref().and_then(Legs::period));
        let early = period.map_or(Time::MAX, |period| period.saturating_mul(legs as i64 + 2));
        let last = departures.first.saturating_add(early).min(departures.last);
        self.cover(Interval { last, ..departures }, halvings)?;
        self.cover(Interval { first: last + Time::TICK, ..departures }, halvings)
    }

    fn cover(&mut self, departures: Interval, halvings: u32) -> Result<(), Halt> {
        let (problem, leg, next) = (self.problem, (self.from, self.to), self.next);
        problem.leg_parts(leg, departures, halvings, &mut |part| {
            let known = self.pieces.len();
            match part {
                LegPart::Straight(straight) => {
                    let add = |part, next: &BoundPiece| self.pieces.push(self.piece(part, next));
                    straight.split_by((problem, leg), &next.0, |piece| piece.line.times, add);
                }
                LegPart::Loose(times) => {
                    let line = problem.loose_line(leg, times, |ready| next.lowest(ready).map(|(onward, _)| onward));
                    self.pieces.extend(line.map(|line| BoundPiece { line, slack: UNKNOWN, repeat: None }));
                }
            }
            // The pieces may double as they grow, and the bound after waiting may have twice as many.
            (known..=self.pieces.len()).try_for_each(|_| self.meter.step(4 * size_of_val(self.pieces.as_slice())))
        })
    }

    /// The piece for departures that are all ready within `next`.
    fn piece(&self, straight: StraightLeg, next: &BoundPiece) -> BoundPiece {
        let (StraightLeg { first, last }, (line, error)) = (straight, straight.followed_by(&next.line));
        let later = next.repeat.and_then(|repeat| match repeat {
            Repeat::STEADY if first.ready <= last.ready => Some(repeat),
            _ if straight.is_shift() => {
                Some(Repeat { until: repeat.until.saturating_sub(first.ready - first.leave), ..repeat })
            }
            _ => None,
        });
        let repeat = later.and_then(|later| self.cost_repeat(line.times, first.cost != last.cost)?.plus(later));
        BoundPiece { line, slack: next.slack + 2 * error + ONE, repeat }
    }

    fn cost_repeat(&self, times: Interval, varies: bool) -> Option<Repeat> {
        let costs = self.problem.costs;
        let cost = costs.summed_legs().filter(|_| costs.sums_costs())?;
        match varies {
            true => Repeat::of_slope(cost, self.problem.stops(), (self.from, self.to), times.first),
            false => Some(Repeat::STEADY),
        }
    }
}
