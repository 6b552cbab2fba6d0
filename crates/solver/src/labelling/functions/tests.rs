//! The settling of a band, against exhaustive search. The guess that would nearly always cover for it is left out.

use std::ops::ControlFlow::Continue;

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};

use super::*;
use crate::params::Params;
use crate::problem::Problem;
use crate::relaxation::tests::{ROOM, random_root};
use crate::{Run, Settings};

#[test]
fn a_band_holds_the_best_tour_or_owns_up_to_a_bound_below_it() {
    let (mix, mut misses) = (Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=5) }, 0);
    for seed in 0..3000 {
        let (instance, mut rng) = (mix.instance(seed), rng(seed));
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let Some(optimum) = exhaustive(&instance).filter(|_| !problem.structure.timeless) else { continue };
        let (params, dearest) = (Params::default(), optimum + Cost([0, 3, 30][seed as usize % 3]));
        let worker = Worker::new(&problem, &run, &params);
        let mut relaxation = random_root(&worker, dearest, &mut rng);
        let path_bounds = relaxation.with_random_cuts(&worker, &mut rng);
        let Continue(prefixes) = PrefixBounds::new(&worker, &relaxation, &path_bounds).unwrap() else {
            panic!("seed {seed} has no path");
        };
        let legs = FunctionLegs::new(&worker, &prefixes, relaxation.cutoff.times);
        let layers = backward::layers(&worker, &relaxation, (&prefixes, &legs), (ROOM, ROOM), &mut Dropped::default());
        let layers = layers.unwrap();
        let settlement = Settlement::new(&worker, &relaxation, &legs, &layers);
        for width in [ROOM, rng.random_range(1..6)] {
            let mut dropped = Dropped::default();
            if settlement.search(dearest, width, &mut dropped).unwrap().map(|tour| tour.0) != Some(optimum) {
                let bound = dropped.0.filter(|_| width < ROOM).map(|units| relaxation.costs.scale.cost(units));
                assert!(bound.is_some_and(|bound| bound <= optimum), "seed {seed}, width {width}");
                misses += 1;
            }
        }
    }
    assert!(misses > 30, "{misses}");
}
