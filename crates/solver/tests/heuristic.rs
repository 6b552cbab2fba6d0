//! The search for tours, against exhaustive search.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{CLOSED, Cost, Instance, Legs, Objective, Parts, Time, Window};
use tdtsp_solver::{Halt, Method, Settings, solve};

/// The seeds on which the heuristic misses the optimum.
fn misses(mix: &Mix, seeds: std::ops::Range<u64>) -> Vec<u64> {
    let missed = |&seed: &u64| {
        let instance = mix.instance(seed);
        let outcome = solve(&instance, Method::Heuristic, Settings::default(), None).unwrap();
        outcome.best.map(|best| best.value) != exhaustive(&instance)
    };
    seeds.filter(missed).collect()
}

#[test]
fn it_finds_the_optimum_of_small_instances_with_every_feature() {
    assert_eq!(misses(&Mix::of(2..=8), 0..150), [] as [u64; 0]);
}

#[test]
fn it_nearly_always_finds_the_best_waits_and_start_time() {
    let misses = misses(&Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=6) }, 0..100);
    assert!(misses.len() <= 3, "{misses:?}");
}

#[test]
fn an_initial_tour_is_never_made_worse_even_without_any_search() {
    let mix = Mix { free_waiting: true, start_ranges: true, ..Mix::of(4..=7) };
    for seed in 0..100 {
        let instance = mix.instance(seed);
        let Some(best) = solve(&instance, Method::Dp, Settings::default(), None).unwrap().best else { continue };
        let order = best.order();
        let settings = Settings { initial_tour: Some(&order), iterations: Some(0), ..Settings::default() };
        let outcome = solve(&instance, Method::Heuristic, settings, None).unwrap();
        assert_eq!(outcome.best.map(|best| best.value), Some(best.value), "seed {seed}");
    }
}

#[test]
fn an_initial_tour_that_misses_a_stop_is_refused() {
    let instance = Mix::of(5..=5).instance(0);
    let settings = Settings { initial_tour: Some(&[instance.start]), ..Settings::default() };
    assert!(solve(&instance, Method::Heuristic, settings, None).unwrap_err().0.starts_with("the initial tour: "));
}

#[test]
fn an_iteration_limit_makes_a_run_repeat() {
    let mut limited = 0;
    for seed in 0..12 {
        let instance = Mix { scale: 10, ..Mix::of(40..=40) }.instance(seed);
        let settings = Settings { iterations: Some(41), threads: 3, seed, ..Settings::default() };
        let [one, other] = [(); 2].map(|()| solve(&instance, Method::Heuristic, settings, None).unwrap());
        assert_eq!(one, other, "seed {seed}");
        limited += usize::from(one.halt == Some(Halt::Iterations));
    }
    assert!(limited >= 6, "{limited}");
}

/// Stops at the places 0 to 29 along a line, in a shuffled order.
fn on_a_line(objective: Objective, closed: impl Fn(i64, i64) -> bool) -> Parts {
    let place = |stop: usize| (stop * 7 % 30) as i64;
    let leg = |(from, to)| if closed(place(from), place(to)) { CLOSED } else { (place(from) - place(to)).abs() };
    let legs = Legs::Static((0..900).map(|index| leg((index / 30, index % 30))).collect());
    Parts { objective, ..Parts::new(30, legs) }
}

fn best_value(parts: Parts) -> Option<Cost> {
    let settings = Settings { iterations: Some(300), ..Settings::default() };
    solve(&Instance::new(parts).unwrap(), Method::Heuristic, settings, None).unwrap().best.map(|best| best.value)
}

#[test]
fn a_return_that_latency_does_not_count_must_still_be_open() {
    // Only the stop at 1 leads home, so it is left for last and begun at 29 + 28.
    let parts = on_a_line(Objective::Latency, |from, to| to == 0 && from != 1);
    assert_eq!(best_value(parts), Some(Cost((2..30).sum::<i64>() + 57)));
}

#[test]
fn a_gain_of_one_tick_is_seen_on_a_clock_that_counts_from_long_ago() {
    let (mut parts, now) = (on_a_line(Objective::Latency, |from, to| from == 0 && to != 2), Time(1 << 50));
    parts.start_time = (now, now);
    // The stop at 1 must be done second: that costs 2 for each of the others.
    parts.stops[13].windows = vec![Window { open: now, close: now + Time(3) }];
    assert_eq!(best_value(parts), Some(Cost(2 + 3 + (3..30).map(|place| place + 2).sum::<i64>())));
}
