//! Labelling on a first graph, against exhaustive search. No ascent has run, so no other step can cover for it.

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{Cost, Instance, Legs, Objective, Parts, Time};

use super::*;
use crate::relaxation::tests::random_root;
use crate::{Run, Settings, schedule};

/// Labels with this `width`, and checks the proof or the bound. Returns whether there was a proof.
fn proves(instance: &Instance, width: usize, is_tight: bool, seed: u64) -> bool {
    let Some(optimum) = exhaustive(instance) else { return false };
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, Settings::default(), None));
    let (params, mut rng) = (Params::default(), rng(seed));
    let mut worker = Worker::new(&problem, &run, &params);
    if instance.has_rules() {
        schedule::offer_tour_without_jobs(&problem, &run).unwrap();
    }
    let mut relaxation = random_root(&worker, if is_tight { optimum } else { Cost::MAX }, &mut rng);
    let mut is_proved = true;
    if relaxation.graph.node_count() > 0 {
        let path_bounds = relaxation.with_random_cuts(&worker, &mut rng);
        if let Continue(bounds) = LabelBounds::new(LabelKind::Forward, &worker, &relaxation, &path_bounds).unwrap() {
            is_proved = solve(&mut worker, &mut relaxation, &bounds, width).unwrap().is_break();
        }
    }
    assert!(relaxation.bound() <= optimum && (!is_proved || worker.run.value() == Some(optimum)), "seed {seed}");
    is_proved
}

#[test]
fn a_narrow_beam_claims_a_proof_only_with_the_optimum() {
    let mut proofs = 0;
    for seed in 0..2000 {
        let mix = Mix { rules: seed % 2 == 0, start_ranges: true, ..Mix::of(3..=5) };
        proofs += usize::from(proves(&mix.instance(seed), 1 + seed as usize % 7, true, seed));
    }
    assert!((300..1400).contains(&proofs), "{proofs}");
}

#[test]
fn dominance_weighs_a_delay_by_the_stops_that_are_left() {
    for seed in 0..500 {
        let mut rng = rng(seed);
        let legs = Legs::Static((0..49).map(|_| rng.random_range(1..40)).collect());
        let instance = Instance::new(Parts { objective: Objective::Latency, ..Parts::new(7, legs) }).unwrap();
        assert!(proves(&instance, 1 << 20, false, seed));
    }
}

#[test]
fn a_linear_label_goes_on_if_any_of_its_members_may() {
    for seed in 0..1000 {
        let mut rng = rng(seed);
        let mut parts = Parts::new(4, Legs::Static((0..16).map(|_| rng.random_range(1..9)).collect()));
        // Only a late start spares the wait.
        (parts.start_time.1, parts.stops[1].windows[0].open) = (Time(30), Time(rng.random_range(10..60)));
        parts.rules.of_mut(1).after = vec![2, 3];
        assert!(proves(&Instance::new(parts).unwrap(), 1 << 20, true, seed));
    }
}
