//! Whole runs on small fleets, against exhaustive search.

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{Between, Cost, Curve, End, Instance, Legs, Parts, Route, Time, Timeline, VehicleType};

use super::params::FleetParams;
use super::proof::ProofParams;
use super::run::FleetRun;

use super::{auto, evaluate, solve};
use crate::{Halt, Method, Settings};

/// Fleets with every rule and choice.
pub fn mixed(stops: std::ops::RangeInclusive<usize>) -> Mix {
    Mix { fleet: true, rules: true, free_waiting: true, start_ranges: true, ..Mix::of(stops) }
}

/// Checks a proof, and every bound on the way to it.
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
    for (mix, seeds) in [(mixed(2..=6), 0..500), (plain, 0..100), (fine, 0..200)] {
        for seed in seeds {
            let (instance, name) = (mix.instance(seed), format!("seed {seed} of {mix:?}"));
            let best = exhaustive(&instance);
            if instance.fleet_size() == 1 {
                let outcome = solve(&instance, Method::Auto, Settings::default(), &[], None).unwrap();
                assert_eq!((outcome.best.map(|best| best.value), outcome.halt), (best, None), "{name}");
                continue;
            }
            // The first branches on legs, the second among listed routes, and the third as users' runs do.
            let (along, usual) = (FleetParams::of(Method::Eager), FleetParams::of(Method::Auto));
            let listed = FleetParams {
                proof: ProofParams { most_listed: usize::MAX, most_listed_cuts: seed as usize % 2, ..along.proof },
                ..along
            };
            for (index, params) in [along, listed, usual].iter().enumerate() {
                check_proof(&instance, params, best, &format!("way {index}, {name}"));
            }
        }
    }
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

#[test]
fn a_walk_whose_relaxed_time_runs_backwards_is_still_ended() {
    // Legs of a tick or none, whose lines are lowered by one, let a label go back in time without end.
    for seed in 0..60 {
        let (mut rng, stops) = (rng(seed), 7);
        let timeline =
            Timeline { times: [0, 9, 12].map(Time).into(), between: Between::Linear, period: Some(Time(15)) };
        let values = (0..3 * stops * stops).map(|_| rng.random_range(0..=10)).collect();
        let mut parts = Parts::new(stops, Legs::Matrices { timeline, values });
        parts.stops[3..].iter_mut().for_each(|stop| stop.service = Curve::constant(rng.random_range(0..5)));
        let (start_time, vehicle) = (parts.start_time, Default::default());
        let open = VehicleType {
            name: None,
            count: 1,
            fixed_cost: Cost::ZERO,
            start: 0,
            end: End::Anywhere,
            start_time,
            vehicle,
        };
        parts.set_fleet(vec![open.clone(), VehicleType { end: End::At(0), ..open }]);
        let instance = Instance::new(parts).unwrap();
        check_proof(&instance, &FleetParams::of(Method::Auto), exhaustive(&instance), &format!("seed {seed}"));
    }
}
