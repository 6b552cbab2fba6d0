//! Whole runs on small fleets, against exhaustive search.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Cost, Instance, Route};

use super::params::FleetParams;
use super::run::FleetRun;
use super::shortage::find_shortage;
use super::{auto, evaluate, solve};
use crate::{Halt, Method, Settings};

/// Fleets with every rule and choice.
pub fn mixed(stops: std::ops::RangeInclusive<usize>) -> Mix {
    Mix { fleet: true, rules: true, free_waiting: true, start_ranges: true, ..Mix::of(stops) }
}

/// Checks a proof, and every bound on the way to it. Returns the subproblems that it took.
fn check_proof(instance: &Instance, params: &FleetParams, best: Option<Cost>, name: &str) {
    let watch = |now: crate::Progress| {
        assert!(now.lower_bound.zip(best).is_none_or(|(bound, best)| bound <= best), "{name}: {now:?}")
    };
    let run = FleetRun::begin(instance, Settings::default(), Some(&watch));
    let ending = auto::solve(&run, params, &[]);
    let outcome = run.finish(ending);
    assert_eq!((outcome.best.map(|best| best.value), outcome.halt), (best, None), "{name}");
}

#[test]
fn every_proof_agrees_with_exhaustive_search() {
    let plain = Mix { rules: false, ..mixed(5..=7) };
    let fine = Mix { scale: 40, start_ranges: false, free_waiting: false, ..mixed(4..=7) };
    for (mix, seeds) in [
        (mixed(2..=6), 0..super::search::env("SEEDS", 1.0) as u64 * 500),
        (plain, 0..super::search::env("SEEDS", 1.0) as u64 * 100),
        (fine, 0..super::search::env("SEEDS", 1.0) as u64 * 200),
    ] {
        for seed in seeds {
            let (instance, name) = (mix.instance(seed), format!("seed {seed} of {mix:?}"));
            let best = exhaustive(&instance);
            for method in [Method::Auto, Method::Eager] {
                if instance.fleet_size() > 1 {
                    check_proof(&instance, &FleetParams::of(method), best, &format!("{method:?}, {name}"));
                } else {
                    let outcome = solve(&instance, method, Settings::default(), &[], None).unwrap();
                    assert_eq!((outcome.best.map(|best| best.value), outcome.halt), (best, None), "{name}");
                }
            }
        }
    }
}

#[test]
fn a_shortage_is_found_only_where_there_is_no_plan() {
    let mut found = 0;
    for seed in 0..1500 {
        let instance = mixed(2..=5).instance(seed);
        if find_shortage(&FleetRun::begin(&instance, Settings::default(), None)).unwrap().is_some() {
            assert_eq!(exhaustive(&instance), None, "seed {seed}");
            found += 1;
        }
    }
    assert!(found > 100, "only {found} were short");
}

#[test]
fn the_search_alone_finds_most_optima() {
    let (mut solvable, mut found) = (0, 0);
    for seed in 0..300 {
        let instance = mixed(4..=6).instance(seed);
        let Some(best) = exhaustive(&instance).filter(|_| instance.fleet_size() > 1) else { continue };
        let outcome =
            solve(&instance, Method::Heuristic, Settings { iterations: Some(300), ..Settings::default() }, &[], None)
                .unwrap();
        assert_eq!(outcome.lower_bound, None, "seed {seed}");
        solvable += 1;
        found += usize::from(outcome.best.is_some_and(|plan| plan.value == best));
    }
    assert!(found * 100 > solvable * 90, "{found} of {solvable}");
}

#[test]
fn an_iteration_limit_repeats_and_an_initial_plan_is_never_made_worse() {
    let mut improved = 0;
    for seed in 0..24 {
        let instance = Mix { free_waiting: false, ..mixed(25..=60) }.instance(seed);
        let run = |method, threads, iterations, initial: &[Route]| {
            let outcome = solve(
                &instance,
                method,
                Settings { threads, seed, iterations: Some(iterations), ..Settings::default() },
                initial,
                None,
            )
            .unwrap();
            (outcome.best, outcome.halt)
        };
        if instance.fleet_size() == 1 {
            continue;
        }
        let (method, threads) = ([Method::Heuristic, Method::Auto][seed as usize % 2], 1 + seed as usize % 3);
        let (best, halt) = run(method, threads, 300, &[]);
        assert_eq!((best.clone(), halt), run(method, threads, 300, &[]), "seed {seed}");
        let Some(best) = best.filter(|_| halt == Some(Halt::Iterations)) else { continue };
        let given = evaluate(&instance, &best.orders(), Settings::default()).driven.unwrap().value;
        assert!(given <= best.value, "seed {seed}");
        assert!(run(Method::Heuristic, 1, 1, &best.orders()).0.unwrap().value <= given, "seed {seed}");
        improved += usize::from(run(Method::Heuristic, 1, 1, &[]).0.is_none_or(|first| first.value > given));
    }
    assert!(improved > 3, "only {improved} searches beat their first plans");
}
