//! Proofs that are stopped at any moment, and go on in another run.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{Cost, Instance, Legs, Parts};

use crate::branches::tests::{handed_on, instance as fingerprint};
use crate::branches::{Engine, Journal, Store};
use crate::{Continuation, Halt, Method, Progress, Settings, go_on, go_on_for_value, solve};

/// Checks each bound against the `optimum`, and returns the value and the halt.
pub fn checked_run(
    instance: &Instance,
    optimum: Option<Cost>,
    settings: Settings<'_>,
    continuation: Continuation<'_>,
) -> (Option<Cost>, Option<Halt>) {
    let watch = |now: Progress| assert!(optimum.is_none() || now.lower_bound <= optimum, "{now:?} of {optimum:?}");
    let outcome = go_on_for_value(instance, Method::Eager, settings, Some(&watch), continuation).unwrap();
    (outcome.best, outcome.halt)
}

/// Instances that each engine has to branch on now and then, with their optima.
pub fn cases(engine: Engine) -> impl Iterator<Item = (u64, Instance, Option<Cost>)> {
    let by = |instance: &Instance, method| {
        let outcome = solve(instance, method, Settings::default(), None).unwrap();
        assert_eq!(outcome.halt, None);
        outcome.best.map(|best| best.value)
    };
    let case = move |seed: u64| {
        let instance = match engine {
            Engine::Graph if seed.is_multiple_of(3) => Mix { rules: true, ..Mix::of(8..=9) }.instance(seed),
            Engine::Graph => Mix::of(10..=11).instance(seed),
            Engine::Fleet => Mix { fleet: true, rules: seed.is_multiple_of(2), ..Mix::of(6..=8) }.instance(seed),
            Engine::Circuit => lattice(seed),
        };
        let optimum = match engine {
            Engine::Graph => by(&instance, Method::Dp),
            Engine::Fleet => exhaustive(&instance),
            Engine::Circuit => by(&instance, Method::Auto),
        };
        (seed, instance, optimum)
    };
    (0..if engine == Engine::Circuit { 8 } else { 100 }).map(case)
}

/// Stops near the corners of a lattice, among which many tours are nearly as short as the best.
fn lattice(seed: u64) -> Instance {
    let mut rng = rng(seed);
    let mut near = |corner: i32| f64::from(100 * corner + rng.random_range(0..25));
    let points: Vec<(f64, f64)> = (0..121).map(|index| (near(index / 11), near(index % 11))).collect();
    let legs = points.iter().flat_map(|from| points.iter().map(|to| (from.0 - to.0).hypot(from.1 - to.1) as i64));
    Instance::new(Parts::new(points.len(), Legs::Static(legs.collect()))).unwrap()
}

/// The moments are the clock's, so they differ from one test to the next. Returns how often a run began with a packed
/// subproblem of the `engine`, and how often with several branches.
fn stop_and_go(engine: Engine) -> [usize; 2] {
    let (folder, mut counts) = (tempfile::tempdir().unwrap(), [0; 2]);
    let store = Store::in_folder(folder.path()).unwrap();
    for (seed, instance, optimum) in cases(engine) {
        let (mut rng, mut journal) = (rng(seed), Journal::new(fingerprint(), store.clone()));
        let mut length = Duration::from_micros(if engine == Engine::Circuit { 10_000 } else { 500 });
        loop {
            let deadline = Some(Instant::now() + length.mul_f64(rng.random_range(0.5..1.5)));
            let settings = Settings { deadline, threads: rng.random_range(1..3), ..Settings::default() };
            let (value, halt) =
                checked_run(&instance, optimum, settings, Continuation { journal: Some(&journal), cluster: None });
            if halt.is_none() {
                assert_eq!(value, optimum, "seed {seed}");
                break;
            }
            journal = handed_on(&journal, rng.random_bool(0.05), store.clone());
            length = length.mul_f64(1.1);
            let frontier = journal.frontier();
            counts[0] +=
                usize::from(frontier.engine == Some(engine) && frontier.open.iter().any(|it| it.state.is_some()));
            counts[1] += usize::from(frontier.engine == Some(engine) && frontier.open.len() > 1);
        }

        let journal = handed_on(&journal, true, store.clone());
        let no_time = Settings { deadline: Some(Instant::now()), ..Settings::default() };
        let again = checked_run(&instance, optimum, no_time, Continuation { journal: Some(&journal), cluster: None });
        assert_eq!(again, (optimum, None), "seed {seed}");
    }
    counts
}

#[test]
fn a_tour_is_proved_however_often_its_run_is_stopped() {
    let [packed, branched] = stop_and_go(Engine::Graph);
    assert!(packed > 20 && branched > 0, "{packed} and {branched}");
}

#[test]
fn a_circuit_is_proved_however_often_its_run_is_stopped() {
    let [packed, _] = stop_and_go(Engine::Circuit);
    assert!(packed > 2, "{packed}");
}

#[test]
fn a_run_with_too_little_memory_keeps_the_branches_of_a_circuit() {
    let (instance, journal) = (lattice(0), Journal::new(fingerprint(), Store::default()));
    let continuation = Continuation { journal: Some(&journal), cluster: None };
    let halt = |settings| checked_run(&instance, None, settings, continuation).1;
    let states = || journal.frontier().open.iter().map(|branch| branch.packed_bytes()).sum::<usize>();
    journal.ask();
    let cancel = AtomicBool::new(false);
    let watch = |_| cancel.store(!journal.is_asked(), Relaxed);
    let settings = Settings { cancel: Some(&cancel), ..Settings::default() };
    assert_eq!(
        go_on(&instance, Method::Auto, settings, Some(&watch), continuation).unwrap().halt,
        Some(Halt::Cancelled)
    );
    let before = states();
    assert_eq!(halt(Settings { memory: 1_000_000, ..Settings::default() }), Some(Halt::Memory));
    assert!(before > 0 && states() == before);
}

#[test]
fn a_fleet_is_proved_however_often_its_run_is_stopped() {
    let [packed, branched] = stop_and_go(Engine::Fleet);
    assert!(packed > 20 && branched > 0, "{packed} and {branched}");
}
