//! Envelopes, waiting and legs, each judged tick by tick.

use rand::Rng;
use tdtsp_model::Time;
use tdtsp_model::testing::{Mix, rng};

use super::*;
use crate::problem::{Interval, Problem};

const TIMES: Interval = Interval { first: Time(-60), last: Time(200) };

fn ticks(times: Interval) -> impl DoubleEndedIterator<Item = Time> {
    (times.first.ticks()..=times.last.ticks()).map(Time)
}

/// Lines with gaps and jumps. Many differ only by a little, as those do that differ by rounding.
fn some_function(rng: &mut impl Rng) -> Vec<Line> {
    let (mut lines, mut now, mut value) = (Vec::new(), TIMES.first, 0);
    while now <= TIMES.last {
        let times = TIMES.meet(Interval { first: now, last: now + Time(rng.random_range(0..40)) });
        let run = FixedPoint::from(times.ticks() - 1);
        value += [0, ONE, rng.random_range(-ONE..ONE), rng.random_range(-30..30) * ONE][rng.random_range(0..4)];
        let rise = [0, run * ONE, rng.random_range(-2 * ONE..2 * ONE) * run][rng.random_range(0..3)];
        lines.extend(rng.random_bool(0.85).then_some(Line { times, first: value, last: value + rise }));
        (now, value) = (times.last + Time::TICK, value + rise);
    }
    lines
}

fn at(function: &[Line], time: Time) -> Option<FixedPoint> {
    function.iter().find(|line| line.times.contains(time)).map(|line| line.at(time))
}

/// A line's values are rounded down, and so may stand for values that are higher by less than its last place.
fn assert_close_below(bound: &[Line], truth: impl Fn(Time) -> Option<FixedPoint>, most_lost: FixedPoint, seed: u64) {
    assert!(bound.is_sorted_by(|one, other| one.times.last < other.times.first), "seed {seed}");
    for time in ticks(TIMES) {
        let (bound, truth) = (at(bound, time), truth(time));
        assert_eq!(bound.is_some(), truth.is_some(), "seed {seed} at {time}");
        let lost = truth.zip(bound).map_or(0, |(truth, bound)| truth - bound);
        assert!((0..=most_lost).contains(&lost), "seed {seed}: {lost} lost at {time}");
    }
}

#[test]
fn an_envelope_lies_just_below_the_lowest_of_its_functions() {
    let (mut pieces, mut joined) = (0, 0);
    for seed in 0..2000 {
        let mut rng = rng(seed);
        let functions: Vec<_> = (0..rng.random_range(1..4)).map(|_| some_function(&mut rng)).collect();
        let mut envelope = Envelope::default();
        functions.iter().for_each(|function| envelope.add(function));
        let lowest = |time| functions.iter().filter_map(|function| at(function, time)).min();
        assert_close_below(envelope.lines(), lowest, 12 * ONE, seed);
        if let [function] = &functions[..] {
            (pieces, joined) = (pieces + function.len(), joined + envelope.lines().len());
        }
    }
    assert!(joined < pieces - 100, "{pieces} lines became {joined}");
}

#[test]
fn after_waiting_a_function_lies_just_below_the_least_that_is_still_to_come() {
    for seed in 0..300 {
        let (function, mut waited) = (some_function(&mut rng(seed)), Vec::new());
        after_waiting(&function, TIMES.first, &mut waited);
        let least = |first| ticks(Interval { first, ..TIMES }).filter_map(|time| at(&function, time)).min();
        assert_close_below(&waited, least, 12 * ONE, seed);
    }
}

#[test]
fn a_function_that_is_taken_back_along_a_leg_lies_below_every_departure() {
    let mut rounded = 0;
    for seed in 0..3000 {
        let instance = Mix::of(3..=4).instance(seed);
        let (problem, next) = (Problem::new(&instance, &|| false), some_function(&mut rng(!seed)));
        let (leg, mut lines) = ((instance.start, problem.free[0]), Vec::new());
        let mut keep = |part| {
            match part {
                LegPart::Straight(straight) => straight.split_by(
                    (&problem, leg),
                    &next,
                    |line| line.times,
                    |part, next| {
                        rounded += usize::from(part.followed_by(next).1 > 0);
                        part.followed_closely_by(next, |line| lines.push(line));
                    },
                ),
                LegPart::Loose(times) => {
                    lines.extend(problem.loose_line(leg, times, |ready| lowest(&next, ready).map(|(least, _)| least)));
                }
            }
            Ok::<_, ()>(())
        };
        problem.leg_parts(leg, TIMES, seed as u32 % 3, &mut keep).unwrap();
        for leave in ticks(TIMES) {
            let way = problem.leave_at(leg.0, leg.1, leave);
            if let Some(truth) = way.and_then(|way| Some(fixed_point(way.added) + at(&next, way.ready)?)) {
                assert!(at(&lines, leave).is_some_and(|bound| bound <= truth), "seed {seed} at {leave}");
            }
        }
    }
    assert!(rounded > 1000, "only {rounded} lines were lowered for rounding");
}
