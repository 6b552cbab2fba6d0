//! The bounds on a leg from an interval of times, against driving it from each of them.

use rand::Rng;
use tdtsp_model::Instance;
use tdtsp_model::testing::{Mix, rng};

use super::*;
use crate::problem::WaitParams;
use crate::{Run, Settings};

/// Instances on the coarse clock and on one a little finer. Half have rules, and half of those a price on latency.
pub fn some_instance(seed: u64) -> Instance {
    let (rules, scale) = (seed.is_multiple_of(2), 1 + seed as i64 % 3);
    let mut parts = Mix { rules, scale, free_waiting: true, ..Mix::of(3..=4) }.instance(seed).into_parts();
    parts
        .rules
        .weights
        .iter_mut()
        .filter(|_| seed.is_multiple_of(4))
        .for_each(|weights| weights.latency = 1_i64.into());
    Instance::new(parts).unwrap()
}

/// Each of `times`, with each way from it and what that spends. A tour that waits past `times` is left out unless it
/// was ready at their end, since that one dominates it.
pub fn ways_from(
    problem: &Problem,
    (from, to): (usize, usize),
    taken: usize,
    times: Interval,
) -> Vec<(Time, Way, Cost)> {
    let (run, mut found) = (Run::new(problem.instance, Settings::default(), None), Vec::new());
    for ready in times.first.through(times.last) {
        let is_own = |way: Way, rest: Rest| {
            let last = rest.end(times.last.min(rest.latest));
            problem.structure.waits == Waits::Never || Some(way.leave) < last || rest.end(ready) == last
        };
        if !problem.instance.has_rules() {
            let spent = |way| problem.spent(1, problem.first_label(ready).extended(way));
            let keep = |way| found.extend(is_own(way, Rest::NONE).then(|| (ready, way, spent(way))));
            problem.ways((from, to), ready, &run, keep).unwrap();
            continue;
        }
        for leg in problem.ruled_legs(from, to, (0, taken)) {
            let Some(rested) = leg.before.end(ready) else { continue };
            let spent = |way: Way| way.added + Cost(problem.time_price() * (way.ready - ready).ticks());
            let keep = |way| found.extend(is_own(way, leg.before).then(|| (ready, way, spent(way))));
            problem.ways(leg, rested, &run, keep).unwrap();
        }
    }
    found
}

/// Whether all that `reach` says is true of a `way` for a tour that was `ready` then.
fn holds(reach: &Reach, ready: Time, way: Way) -> bool {
    let (before, elapsed) = (reach.before, way.ready - ready);
    let is_above = |(first, last): (Time, Time)| {
        (way.ready - first).ticks() * (before.ticks() - 1) >= (last - first).ticks() * (ready - before.first).ticks()
    };
    before.contains(ready)
        && reach.ready.contains(way.ready)
        && (reach.lead + reach.service..=reach.longest).contains(&elapsed)
        && reach.line.is_none_or(is_above)
}

#[test]
fn some_reach_holds_each_way_and_asks_no_more_for_it_however_coarse_they_get() {
    let (mut covered, mut rising, mut straight) = (0, 0, 0);
    for seed in 0..12_000 {
        let instance = some_instance(seed);
        let (mut problem, mut rng) = (Problem::new(&instance, &|| false), rng(seed));
        if seed % 5 < 2 {
            problem.wait_params = WaitParams { intervals_per_grain: 2, coarsening: 2, ..WaitParams::default() };
        }
        let (leg, taken) = ((instance.start, problem.free[0]), rng.random_range(0..=problem.breaks.len()));
        let first = problem.starts.first + Time(rng.random_range(0..20));
        let times = Interval { first, last: first + Time(rng.random_range(0..30)) };
        let (grain, mut reaches) = (Time(rng.random_range(1..5)), Vec::new());
        match instance.has_rules() {
            true => problem.ruled_reaches(leg, (0, taken), times, grain, &mut |reach| reaches.push(reach)),
            false => problem.reaches(leg, times, grain, |reach| reaches.push(reach)),
        }
        rising += usize::from(reaches.iter().any(|reach| reach.rise.rate > 0));
        straight += usize::from(reaches.iter().any(|reach| reach.line.is_some()));
        for (ready, way, spent) in ways_from(&problem, leg, taken, times) {
            let covers = |reach: &Reach| holds(reach, ready, way) && problem.least_spent(0, reach, way.ready) <= spent;
            assert!(reaches.iter().any(covers), "seed {seed}, ready at {ready}: {way:?}, {reaches:?}");
            covered += 1;
        }
    }
    assert!(covered > 50_000 && rising > 300 && straight > 300, "{covered}, {rising} and {straight}");
}
