//! A leg as a step function. Times are whole ticks, so even a straight line is one.

use tdtsp_model::{Cost, End, Span, Time};

use super::program::{Stopped, within};
use crate::problem::Problem;

/// Departures over which a leg behaves alike.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub first: Time,
    pub last: Time,
    /// Whether the tour waits for a window. Then `begin` is a time; otherwise it is added to the departure.
    pub waits: bool,
    pub begin: Time,
    pub service: Time,
    /// What the leg adds to the value by itself.
    pub cost: Cost,
}

/// The first time, the last time, and the value in between.
type Step<T> = (Time, Time, T);

/// Cuts legs into pieces, and stops once there are too many.
pub(crate) struct Cutter<'a> {
    pub problem: &'a Problem<'a>,
    pub steps: usize,
    pub most: usize,
}

impl Cutter<'_> {
    /// The pieces of a leg for the departures from `first` to `last`.
    pub fn pieces(&mut self, from: usize, to: usize, first: Time, last: Time) -> Result<Vec<Piece>, Stopped> {
        let instance = self.problem.instance;
        let (stops, mut pieces) = (instance.stop_count(), Vec::new());
        let of_legs = |cutter: &mut Self, legs: &tdtsp_model::Legs, first: Time, last: Time| {
            if legs.is_constant(stops, from, to) {
                return Ok(Vec::from_iter(legs.at(stops, from, to, first).map(|value| (first, last, value))));
            }
            let mut spans = Vec::new();
            // Over more than two periods, spans are only bounds.
            let stride = legs.period().map_or(usize::MAX, |period| period.ticks() as usize);
            for begin in (first.ticks()..=last.ticks()).step_by(stride).map(Time) {
                let end = legs.period().map_or(last, |period| last.min(begin + period - Time::TICK));
                legs.spans(stops, from, to, begin, end, |span| spans.push(span));
                cutter.spend()?;
            }
            cutter.steps_of(&spans, |time| legs.at(stops, from, to, time).expect("spans are open"))
        };
        for (first, last, travel) in of_legs(self, &instance.travel_time, first, last)? {
            let travel = Time(travel);
            let costs = instance.cost.as_deref().map(|cost| of_legs(self, cost, first, last)).transpose()?;
            for (first, last, cost) in costs.unwrap_or(vec![(first, last, 0)]) {
                let cost = self.problem.leg_term(to, travel, Cost(cost));
                let leg = Piece { first, last, waits: false, begin: travel, service: Time::ZERO, cost };
                self.arrive(to, leg, &mut pieces)?;
            }
        }
        pieces.dedup_by(|next, kept| {
            let key = |piece: &Piece| (piece.waits, piece.begin, piece.service, piece.cost);
            let joins = kept.last + Time::TICK == next.first && key(kept) == key(next);
            kept.last = if joins { next.last } else { kept.last };
            joins
        });
        Ok(pieces)
    }

    /// Splits a piece that ends at the arrival by the windows and the service of its head.
    fn arrive(&mut self, to: usize, leg: Piece, pieces: &mut Vec<Piece>) -> Result<(), Stopped> {
        let (instance, travel) = (self.problem.instance, leg.begin);
        let (stop, mut arrival, latest) = (&instance.stops[to], leg.first + travel, leg.last + travel);
        let service = |begin: Time| instance.ready(to, begin) - begin;
        for window in &stop.windows {
            if arrival < window.open && arrival <= latest {
                let (first, last) = (arrival - travel, latest.min(window.open - Time::TICK) - travel);
                pieces.push(Piece {
                    first,
                    last,
                    waits: true,
                    begin: window.open,
                    service: service(window.open),
                    ..leg
                });
                arrival = window.open;
            }
            let last = latest.min(window.close);
            if arrival <= last {
                let mut spans = Vec::new();
                stop.service.spans(arrival, last, |span| spans.push(span));
                let steps = if instance.end == End::At(to) {
                    vec![(arrival, last, Time::ZERO)]
                } else {
                    self.steps_of(&spans, service)?
                };
                let served = |(first, last, service): Step<Time>| Piece {
                    first: first - travel,
                    last: last - travel,
                    service,
                    ..leg
                };
                pieces.extend(steps.into_iter().map(served));
                arrival = last + Time::TICK;
            }
        }
        Ok(())
    }

    fn steps_of<T: PartialEq>(&mut self, spans: &[Span], value: impl Fn(Time) -> T) -> Result<Vec<Step<T>>, Stopped> {
        let mut steps = Vec::new();
        for span in spans {
            let mut first = span.from;
            while first <= span.to {
                // A straight span is monotone, so the end of a step can be found by halving.
                let (height, mut last) = (value(first), first);
                let mut beyond = if span.straight { span.to + Time::TICK } else { first + Time::TICK };
                while beyond - last > Time::TICK {
                    let middle = last.midpoint(beyond);
                    if value(middle) == height { last = middle } else { beyond = middle }
                }
                steps.push((first, last, height));
                first = last + Time::TICK;
                self.spend()?;
            }
        }
        Ok(steps)
    }

    fn spend(&mut self) -> Result<(), Stopped> {
        self.steps += 1;
        within(self.steps, self.most)
    }
}
