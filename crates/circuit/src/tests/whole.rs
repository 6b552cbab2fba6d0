//! The tree and the search for tours, with thresholds that force each of their parts to run.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use tdtsp_model::Cost;
use tdtsp_model::testing::rng;

use super::{Drawn, KINDS, Kind};
use crate::params::{Params, Patience};
use crate::relaxation::Setback;
use crate::{Circuit, OrderedSearch, Tree};

/// Programs that lack most columns, rounds of one step, and either few cuts or all that are found.
fn forced(rng: &mut Pcg64Mcg) -> Params {
    let hasty = Patience { least_gain: 1.0, poor_rounds: 0, subtour_rounds: 0, shrinkings: 0 };
    let thorough = Patience { least_gain: 1e-3, poor_rounds: 4, subtour_rounds: 8, shrinkings: 3 };
    let mut params = Params {
        first_neighbours: rng.random_range(1..4),
        columns_per_vertex: rng.random_range(1..4),
        at_root: if rng.random() { hasty } else { thorough },
        below_root: if rng.random() { hasty } else { thorough },
        candidates: rng.random_range(1..5),
        hand: 2,
        least_round: 1,
        longest_round: if rng.random() { 1 } else { 1_000_000 },
        ..Params::default()
    };
    params.enumeration.first_width = 1;
    params.enumeration.quick_work = if rng.random_bool(0.2) { 1e9 } else { 0.0 };
    params.enumeration.horizon = if rng.random() { 0.0 } else { 1e9 };
    (params.enumeration.hopeful_share, params.enumeration.least_share) =
        [(0.0, 0.0), (9.0, 1.0)][rng.random_range(0..2)];
    params
}

/// The value of the last tour that the tree finds, and the size of the tree. Each tour and bound is checked on the way.
fn solve(drawn: &Drawn, mut tree: Tree, optimum: Option<Cost>) -> Result<(Option<Cost>, u64), Setback> {
    let mut best = None;
    loop {
        if let Some((tour, value)) = tree.advance(&|| false)?.tour {
            assert_eq!(drawn.value(&tour), Some(value));
            best = Some(value);
        }
        if let Some(proof) = tree.exhausted() {
            return Ok((best, proof.subproblems()));
        }
        assert!(best == optimum || Some(tree.bound()) <= optimum, "the bound is above the optimum");
    }
}

#[test]
fn the_tree_finds_the_optimum_or_that_there_is_none() {
    let (mut branched, mut infeasible, mut imprecise) = ([0; KINDS.len()], 0, 0);
    for seed in 0..2500 {
        let (mut rng, kind) = (rng(seed), seed as usize % KINDS.len());
        let drawn = Drawn::new(KINDS[kind], rng.random_range(2..=13), &mut rng);
        let (circuit, optimum) = (drawn.circuit(), drawn.optimum());
        let mut tree = Tree::new(&circuit, forced(&mut rng), None, seed, 1 << 30);
        // Where only the optimum is sought, any fault in pruning loses it.
        if let Some(optimum) = optimum.filter(|_| rng.random()) {
            tree.seek_below(optimum + Cost::TICK);
        }
        match solve(&drawn, tree, optimum) {
            Ok((best, subproblems)) => {
                assert_eq!(best, optimum, "seed {seed}");
                branched[kind] += usize::from(subproblems > 1);
            }
            Err(setback) => {
                assert!(setback == Setback::Imprecise && circuit.greatest_length() > 1 << 40, "seed {seed}");
                imprecise += 1;
            }
        }
        infeasible += usize::from(optimum.is_none());
    }
    assert!(branched.iter().all(|&count| count > 10), "{branched:?}");
    assert!(infeasible > 50 && imprecise < 10, "{infeasible} have no tour, and {imprecise} were given up");
}

#[test]
fn tours_that_floating_point_cannot_tell_apart_are_never_confused() {
    let mut solved = 0;
    for seed in 0..300 {
        let mut rng = rng(seed);
        let mut drawn = Drawn::new(Kind::Asymmetric, rng.random_range(4..=8), &mut rng);
        drawn.costs.iter_mut().for_each(|cost| *cost = (rng.random_range(0..3) << 54) + rng.random_range(0..4));
        let (circuit, optimum) = (drawn.circuit(), drawn.optimum());
        if let Ok((best, _)) = solve(&drawn, Tree::new(&circuit, forced(&mut rng), None, seed, 1 << 30), optimum) {
            assert_eq!(best, optimum, "seed {seed}");
            solved += 1;
        }
    }
    assert!(solved > 200, "{solved}");
}

#[test]
fn a_tree_that_is_stopped_or_short_of_memory_proves_nothing_false() {
    let mut setbacks = Vec::new();
    for seed in 0..400 {
        let mut rng = rng(seed);
        let drawn = Drawn::new(KINDS[seed as usize % 5], 10, &mut rng);
        let (circuit, Some(optimum)) = (drawn.circuit(), drawn.optimum()) else { continue };
        let mut tree = Tree::new(&circuit, forced(&mut rng), None, seed, 2000 << (seed % 7));
        tree.seek_below(optimum + Cost::TICK);
        let (looks, patience) = (AtomicU32::new(0), rng.random_range(0..150));
        let ending = loop {
            match tree.advance(&|| looks.fetch_add(1, Relaxed) >= patience).map(|round| round.tour) {
                Ok(Some(_)) => break None,
                ending => {
                    assert!(tree.bound() <= optimum, "seed {seed}");
                    if let Err(setback) = ending {
                        break Some(setback);
                    }
                }
            }
        };
        setbacks.extend(ending);
    }
    assert!(setbacks.contains(&Setback::Stopped) && setbacks.contains(&Setback::Memory));
}

#[test]
fn the_search_keeps_the_order_and_nearly_always_finds_the_optimum() {
    let mut missed = 0;
    for seed in 0..200 {
        let mut rng = rng(seed);
        let drawn = Drawn::new([Kind::Ordered, Kind::Shipments][seed as usize % 2], rng.random_range(3..=11), &mut rng);
        let circuit = drawn.circuit();
        let mut search = OrderedSearch::new(&circuit, Params::default().search, seed).unwrap();
        let mut best = None;
        for (tour, value) in (1..=4).filter_map(|round| search.work(u64::MAX, 200 * round, &|| false)) {
            assert_eq!(drawn.value(&tour), Some(value), "seed {seed}");
            best = Some(value);
        }
        assert_eq!(search.iterations(), 800);
        missed += usize::from(best != drawn.optimum());
    }
    assert!(missed < 6, "{missed}");
}

#[test]
fn costs_whose_sum_could_overflow_are_refused() {
    assert!(Circuit::new(3, vec![1 << 59; 9], &[], Cost::ZERO).is_none());
    assert!(Circuit::new(3, vec![1 << 57; 9], &[], Cost::ZERO).is_some());
}
