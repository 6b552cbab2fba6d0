//! The method against exhaustive search.

use std::sync::Mutex;

use tdtsp_generate::{Family, Thesis};
use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Cost, Instance};
use tdtsp_solver::{Progress, Settings};
use tdtsp_thesis::algorithm::{Expansion, NodeOrder, Options, Preset, Report, Rule, solve};

fn every_combination() -> Vec<Options> {
    let switched = (0..256).map(|bits: usize| {
        let on = |bit: usize| bits >> bit & 1 == 1;
        let options = Options::of(Preset::ALL[bits >> 7]).dominance(on(0)).swap_test(on(1)).carry_psi(on(2));
        let options = options.improve_tours(on(3)).dearest_paths(on(4)).assignments(on(5));
        options.random_tours(if on(3) == on(4) { 3 } else { 0 }).expansion(Expansion::ALL[usize::from(on(6))])
    });
    let ruled = switched.flat_map(|options| Rule::ALL.iter().map(move |&rule| options.rule(rule)));
    ruled.flat_map(|options| NodeOrder::ALL.iter().map(move |&order| options.node_order(order))).collect()
}

/// Checks the answer, and every bound that is reported on the way.
fn check(instance: &Instance, optimum: Option<Cost>, options: &Options, seed: u64) -> Report {
    let highest = Mutex::new(None);
    let observer = |progress: Progress| *highest.lock().unwrap() = progress.lower_bound;
    let (outcome, report) = solve(instance, options, Settings::default(), Some(&observer)).unwrap();
    let found = (outcome.best.map(|best| best.value), outcome.lower_bound, outcome.halt);
    assert_eq!(found, (optimum, optimum, None), "seed {seed}, {options:?}");
    if optimum.is_some() {
        assert!(*highest.lock().unwrap() <= optimum && report.root_bound <= optimum, "seed {seed}, {options:?}");
    }
    report
}

#[test]
fn every_combination_of_rule_order_and_switch_is_exact_on_instances_that_branch() {
    let combinations = every_combination();
    let instances = (0..).map(|seed| (seed, Mix::of(8..=9).instance(seed)));
    let branches = |instance: &Instance| {
        let (outcome, report) = solve(instance, &Options::default(), Settings::default(), None).unwrap();
        report.nodes >= 8 && report.root_tour != outcome.lower_bound
    };
    let mut branched = 0;
    for (index, (seed, instance)) in instances.filter(|(_, instance)| branches(instance)).take(23).enumerate() {
        let optimum = exhaustive(&instance);
        // 23 shares no factor with the numbers of choices, so an instance meets a spread of them.
        for options in combinations.iter().skip(index % 23).step_by(23) {
            branched += usize::from(check(&instance, optimum, options, seed).nodes > 1);
        }
    }
    assert!(branched > combinations.len() / 2, "{branched}");
}

#[test]
fn random_instances_with_every_feature_are_solved_exactly() {
    let combinations = every_combination();
    let (mut infeasible, mut tours) = (0, [0; 6]);
    for seed in 0..combinations.len() as u64 {
        let instance = Mix::of(2..=8).instance(seed);
        let optimum = exhaustive(&instance);
        infeasible += usize::from(optimum.is_none());
        let by = check(&instance, optimum, &combinations[seed as usize % combinations.len()], seed).tours;
        let counts = [by.random, by.forward_greedy, by.backward_greedy, by.assignment, by.through_tour, by.improvement];
        tours.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    assert!(infeasible > 100 && tours.iter().all(|&count| count > 10), "{infeasible}, {tours:?}");
}

#[test]
fn each_pruning_rule_saves_work_and_loses_no_optimum() {
    let plain = Options::default().rule(Rule::Subgradient).dominance(false);
    let variants = [plain, plain.dominance(true), plain.swap_test(true), plain.dominance(true).swap_test(true)];
    let (mut nodes, mut fewer_arcs) = ([0; 4], 0);
    for seed in 0..120 {
        // Points in a plane make deep trees, where the rules have most to close.
        let instance = match seed % 4 {
            0 => Thesis::new(Family::D2, 11, seed).instance().unwrap(),
            1 => Thesis { side: 12, ..Thesis::new(Family::Q1, 8, seed) }.instance().unwrap(),
            _ => Mix::of(9..=10).instance(seed),
        };
        let optimum = exhaustive(&instance);
        let reports = variants.map(|options| check(&instance, optimum, &options, seed));
        nodes.iter_mut().zip(&reports).for_each(|(sum, report)| *sum += report.nodes);
        let dearest = check(&instance, optimum, &plain.dearest_paths(true), seed);
        fewer_arcs += usize::from(dearest.root_arcs < reports[0].root_arcs);
    }
    assert!(nodes[1..].iter().all(|&count| count < nodes[0]) && fewer_arcs > 2, "{nodes:?}, {fewer_arcs}");
}

#[test]
fn amounts_near_the_largest_allowed_do_not_overflow() {
    let combinations = every_combination();
    for seed in 0..600 {
        let instance = Mix { scale: 100_000_000_000_000, ..Mix::of(3..=7) }.instance(seed);
        let options = combinations[seed as usize * 7 % combinations.len()].expansion(Expansion::Reachable);
        check(&instance, exhaustive(&instance), &options, seed);
    }
}
