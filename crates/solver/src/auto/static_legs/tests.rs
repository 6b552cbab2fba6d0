use tdtsp_model::testing::{Mix, exhaustive};

use super::*;
use crate::{Method, Settings, schedule, solve};

/// It has found nothing, so the tree must.
struct Idle;

impl TourSearch for Idle {
    fn work_together(&mut self, _: u64) -> Result<(), Halt> {
        Ok(())
    }
}

fn mix(seed: u64) -> Mix {
    Mix { free_waiting: true, start_ranges: true, rules: !seed.is_multiple_of(4), ..Mix::of(2..=7) }
}

#[test]
fn each_instance_that_is_taken_for_a_circuit_has_its_optimum() {
    let (mut taken, mut ordered) = (0, 0);
    for seed in 0..1500 {
        let instance = if seed % 5 < 3 { mix(seed).static_instance(seed) } else { mix(seed).instance(seed) };
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let Some(legs) = StaticLegs::new(&problem, &run) else { continue };
        if instance.has_rules() {
            schedule::offer_tour_without_jobs(&problem, &run).unwrap();
        }
        assert!(legs.solve_with(&mut Idle).unwrap().is_some(), "seed {seed}");
        assert_eq!(run.value(), exhaustive(&instance), "seed {seed}");
        taken += 1;
        ordered += usize::from(problem.agenda.precedence.is_some());
    }
    assert!(taken > 500 && ordered > 100, "{taken} were taken, and {ordered} of them have an order");
}

#[test]
fn a_first_tour_leaves_the_optimum_as_it_is() {
    for seed in 0..200 {
        let instance = mix(seed).static_instance(seed);
        let ending = |settings| {
            let outcome = solve(&instance, Method::Auto, settings, None).unwrap();
            assert_eq!(outcome.halt, None, "seed {seed}");
            outcome.best
        };
        let best = ending(Settings::default());
        assert_eq!(best.as_ref().map(|best| best.value), exhaustive(&instance), "seed {seed}");
        let Some((order, optimum)) = best.map(|best| (best.order(), best.value)) else { continue };
        let value = |settings| ending(settings).map(|best| best.value);
        assert_eq!(value(Settings { initial_tour: Some(&order), ..Settings::default() }), Some(optimum));
    }
}

#[test]
fn a_proof_on_several_threads_repeats() {
    for seed in 0..16 {
        let instance = Mix { rules: seed % 2 == 1, scale: 7, ..Mix::of(22..=26) }.static_instance(seed);
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        if StaticLegs::new(&problem, &run).is_some() {
            let run = || solve(&instance, Method::Auto, Settings { threads: 3, ..Settings::default() }, None).unwrap();
            assert_eq!(run(), run(), "seed {seed}");
        }
    }
}
