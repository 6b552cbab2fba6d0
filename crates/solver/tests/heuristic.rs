//! The search for tours, against exhaustive search.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_solver::{Method, Settings, solve};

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
    assert_eq!(misses(&Mix::of(2..=8), 0..150), []);
}

#[test]
fn it_nearly_always_finds_the_best_waits_and_start_time() {
    let misses = misses(&Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=6) }, 0..100);
    assert!(misses.len() <= 3, "{misses:?}");
}
