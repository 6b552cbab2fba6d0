//! The three operations, against trying every tick.

use rand::Rng;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Plan, Waiting, drive};

use super::*;
use crate::problem::{Interval, WaitParams};
use crate::{Run, Settings};

/// Calls `check` with drawn problems, each with a run and a seed.
fn for_problems(seeds: u64, mut check: impl FnMut(Problem, &Run, u64)) {
    for seed in 0..seeds {
        let instance = Mix { free_waiting: true, ..Mix::of(3..=5) }.instance(seed);
        check(Problem::new(&instance, &|| false), &Run::new(&instance, Settings::default(), None), seed);
    }
}

/// The way from every departure that the instance allows.
fn every_way(problem: &Problem, from: usize, to: usize, ready: Time) -> Vec<Way> {
    let may_wait = problem.instance.waiting == Waiting::Anywhere;
    let last = if may_wait { problem.instance.last_useful_departure(ready) + Time::TICK } else { ready };
    ready.through(last).filter_map(|leave| problem.leave_at(from, to, leave)).collect()
}

fn useful_ways(problem: &Problem, run: &Run, from: usize, to: usize, ready: Time) -> Vec<Way> {
    let mut ways = Vec::new();
    problem.ways((from, to), ready, run, |way| ways.push(way)).unwrap();
    ways
}

#[test]
fn extending_agrees_with_the_evaluator_and_time_warp_measures_what_it_refuses() {
    let (mut driven, mut refused) = (0, 0);
    for_problems(1500, |problem, _, seed| {
        let order = problem.order_of(problem.free.iter().copied());
        let (mut label, mut faults) = (problem.first_label(problem.starts.first), Time::ZERO);
        for leg in order.windows(2) {
            let (warped, fault) = problem.traverse_with_time_warp(leg[0], leg[1], label.time, Time::TICK);
            assert_eq!(
                problem.traverse(leg[0], leg[1], label.time),
                (fault == Time::ZERO).then_some(warped),
                "seed {seed}"
            );
            (label, faults) = (label.extended(warped.way()), faults + fault);
        }
        let value = (faults == Time::ZERO).then(|| problem.spent(order.len() - 1, label));
        let judged = drive(problem.instance, &Plan::prompt(problem.instance, order));
        assert_eq!(value, judged.ok().map(|schedule| schedule.value), "seed {seed}");
        *(if faults == Time::ZERO { &mut driven } else { &mut refused }) += 1;
    });
    assert!(driven > 300 && refused > 100, "{driven} and {refused}");
}

#[test]
fn no_way_that_is_left_out_is_better() {
    let mut left_out = 0;
    for_problems(1500, |problem, run, seed| {
        let (from, to, ready) = (problem.instance.start, problem.free[0], problem.starts.first);
        let kept = useful_ways(&problem, run, from, to, ready);
        for way in every_way(&problem, from, to, ready).into_iter().filter(|way| !kept.contains(way)) {
            assert!(kept.iter().any(|kept| kept.ready <= way.ready && kept.added <= way.added), "seed {seed}");
            left_out += 1;
        }
    });
    assert!(left_out > 1000, "{left_out}");
}

#[test]
fn a_dominated_label_never_finishes_better() {
    let mut dominated = 0;
    for_problems(1500, |problem, run, seed| {
        let order = problem.order_of(problem.free.iter().copied());
        let best_value = |label: Label| {
            let mut labels = vec![label];
            for leg in order[1..].windows(2) {
                let extend = |label: &Label| {
                    let (label, ways) = (*label, useful_ways(&problem, run, leg[0], leg[1], label.time));
                    ways.into_iter().map(move |way| label.extended(way))
                };
                labels = labels.iter().flat_map(extend).collect();
                labels.sort_unstable();
                labels.dedup_by_key(|label| label.time);
            }
            labels.into_iter().map(|label| problem.spent(order.len() - 1, label)).min().unwrap_or(Cost::MAX)
        };
        let mut rng = rng(seed);
        let mut draw =
            || Label { time: problem.starts.first + Time(rng.random_range(0..12)), sum: Cost(rng.random_range(0..4)) };
        for (one, other) in (0..4).map(|_| (draw(), draw())).filter(|&(one, other)| problem.dominates(1, one, other)) {
            assert!(best_value(one) <= best_value(other), "seed {seed}");
            dominated += 1;
        }
    });
    assert!(dominated > 500, "{dominated}");
}

/// Unlike those of `reach_tests`, these ways include the ones that wait past the interval, which a reach need only beat.
#[test]
fn reaches_cover_every_way_however_coarse_they_get() {
    let mut covered = 0;
    for_problems(1500, |mut problem, run, seed| {
        if seed % 2 == 0 {
            problem.wait_params = WaitParams { intervals_per_grain: 2, coarsening: 2, ..WaitParams::default() };
        }
        let (from, to, mut rng) = (problem.instance.start, problem.free[0], rng(seed));
        let times =
            Interval { first: problem.starts.first, last: problem.starts.first + Time(rng.random_range(0..10)) };
        let mut reaches = Vec::new();
        problem.reaches((from, to), times, Time(rng.random_range(1..5)), |reach| reaches.push(reach));
        for ready in times.first.through(times.last) {
            let label = problem.first_label(ready);
            for way in useful_ways(&problem, run, from, to, ready) {
                let spent = problem.spent(1, label.extended(way));
                let covers = |reach: &Reach| {
                    reach.ready.first <= way.ready && problem.least_spent(0, reach, reach.ready.first) <= spent
                };
                assert!(reaches.iter().any(covers), "seed {seed}, ready at {ready}");
                covered += 1;
            }
        }
    });
    assert!(covered > 3000, "{covered}");
}
