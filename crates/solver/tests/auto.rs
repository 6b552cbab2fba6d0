//! The whole of `auto`, as a caller sees it.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_solver::{Halt, Method, Settings, solve};

#[test]
fn auto_agrees_with_exhaustive_search() {
    let mix = Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=7) };
    for seed in 0..400 {
        let instance = mix.instance(seed);
        let outcome = solve(&instance, Method::Auto, Settings { seed, ..Settings::default() }, None).unwrap();
        let optimum = exhaustive(&instance);
        assert_eq!(
            (outcome.best.map(|best| best.value), outcome.lower_bound, outcome.halt),
            (optimum, optimum, None),
            "seed {seed}"
        );
    }
}

#[test]
fn a_proof_repeats_with_the_same_seed_and_threads() {
    for seed in 0..12 {
        let instance = Mix::of(13..=15).instance(seed);
        let run = || solve(&instance, Method::Auto, Settings { threads: 3, ..Settings::default() }, None).unwrap();
        let first = run();
        assert_eq!(first.halt, None, "seed {seed}");
        assert_eq!(first, run(), "seed {seed}");
    }
}

#[test]
fn too_little_memory_never_gives_a_wrong_proof() {
    let mut halted = 0;
    for seed in 0..60 {
        let instance = Mix::of(8..=9).instance(seed);
        let optimum = exhaustive(&instance);
        let settings = Settings { memory: 20_000 << (seed % 6), iterations: Some(3000), ..Settings::default() };
        let outcome = solve(&instance, Method::Auto, settings, None).unwrap();
        let value = outcome.best.map(|best| best.value);
        assert!(optimum.is_none_or(|optimum| outcome.lower_bound <= Some(optimum)), "seed {seed}");
        assert!(outcome.halt.is_some() || value == optimum, "seed {seed}");
        halted += usize::from(matches!(outcome.halt, Some(Halt::Memory | Halt::Iterations)));
    }
    assert!(halted > 0);
}
