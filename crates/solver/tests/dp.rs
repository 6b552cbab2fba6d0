//! Plain dynamic programming, and the choice of start times and waits, against exhaustive search.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_solver::{Method, Settings, evaluate, solve};

#[test]
fn dp_agrees_with_exhaustive_search_and_evaluate_finds_its_schedule_again() {
    for (seeds, scale) in [(0..1500, 1), (1500..1700, 7)] {
        let mix = Mix { scale, free_waiting: true, start_ranges: true, ..Mix::of(2..=5) };
        for seed in seeds {
            let instance = mix.instance(seed);
            let outcome = solve(&instance, Method::Dp, Settings::default(), None).unwrap();
            assert_eq!(outcome.halt, None, "seed {seed}");
            assert_eq!(outcome.best.as_ref().map(|best| best.value), exhaustive(&instance), "seed {seed}");
            if let Some(best) = outcome.best {
                assert_eq!(evaluate(&instance, &best.order()).unwrap().value, best.value, "seed {seed}");
            }
        }
    }
}
