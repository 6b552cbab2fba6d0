//! What the solver may assume about a leg agrees with evaluating the leg at every tick.

use rand::Rng;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Between, CLOSED, Curve, Legs, Time, Timeline, pairs};

fn each_leg(mut check: impl FnMut(&Legs, usize, usize, Time, Time)) {
    for seed in 0..1500 {
        let instance = Mix { scale: 1 + seed as i64 % 7, ..Mix::of(3..=3) }.instance(seed);
        let mut rng = rng(seed);
        for legs in [Some(&*instance.travel_time), instance.cost.as_deref()].into_iter().flatten() {
            for (from, to) in pairs(3) {
                let first = Time(rng.random_range(-100..200));
                check(legs, from, to, first, first + Time(rng.random_range(0..200)));
            }
        }
    }
}

#[test]
fn spans_and_extremes_bound_every_open_tick() {
    each_leg(|legs, from, to, first, last| {
        let mut spans = Vec::new();
        legs.spans(3, from, to, first, last, |span| spans.push(span));
        for time in first.through(last) {
            let span = spans.iter().find(|span| (span.from..=span.to).contains(&time));
            let Some(value) = legs.at(3, from, to, time) else {
                assert!(span.is_none_or(|span| !span.straight));
                continue;
            };
            let (span, (least, most)) = (span.unwrap(), legs.extremes(3, from, to).unwrap());
            assert!((span.least..=span.most).contains(&value));
            assert!((span.earliest..=span.latest).contains(&(time + Time(value))));
            assert!((least..=most).contains(&value) && value.abs() <= legs.magnitude(3));
        }
    });
}

#[test]
fn structure_is_claimed_only_where_it_holds() {
    let mut claims = [0; 3];
    each_leg(|legs, from, to, first, last| {
        let heights = |slope: i64| {
            first
                .through(last)
                .map(move |time| legs.at(3, from, to, time).map_or(CLOSED, |value| slope * time.ticks() + value))
        };
        if legs.is_fifo(3, from, to, first, last) {
            assert!(heights(1).is_sorted());
            claims[0] += 1;
        }
        if legs.never_falls(3, from, to, first, last) {
            assert!(heights(0).is_sorted());
            claims[1] += 1;
        }
        if legs.is_constant(3, from, to) {
            assert_eq!(heights(0).min(), heights(0).max());
            claims[2] += 1;
        }
    });
    assert!(claims.iter().all(|&count| count > 1000), "{claims:?}");
}

#[test]
fn a_line_rounds_halves_up_and_holds_flat_before_a_closure() {
    let curve =
        Curve { times: [0, 4, 8, 10].map(Time).into(), values: vec![1, -1, CLOSED, 5], between: Between::Linear };
    assert_eq!([-9, 1, 3, 7, 8, 9, 10, 99].map(Time).map(|time| curve.at(time)), [1, 1, 0, -1, CLOSED, CLOSED, 5, 5]);
}

#[test]
fn a_period_wraps_both_ways_and_runs_back_to_the_first_value() {
    let timeline = Timeline { times: [10, 20].map(Time).into(), between: Between::Linear, period: Some(Time(30)) };
    let legs = Legs::Matrices { timeline, values: vec![0, 0, 2, 12, 0, 0, 0, 0] };
    assert_eq!([0, 15, 30, 40, 45].map(Time).map(|time| legs.at(2, 0, 1, time).unwrap()), [7, 7, 7, 2, 7]);
}

#[test]
fn interpolation_is_exact_near_the_limits() {
    let curve = Curve {
        times: [0, 4_000_000_000_000].map(Time).into(),
        values: vec![0, 6_000_000_000_000],
        between: Between::Linear,
    };
    assert_eq!(curve.at(Time(3_000_000_000_001)), 4_500_000_000_002);
}
