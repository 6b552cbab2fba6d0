//! Split proofs, on workers that are as unreliable as can be.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};
use tdtsp_model::testing::rng;
use tdtsp_model::{Cost, Instance, Legs, Objective, Parts};

use super::{Carrier, Cluster, ClusterParams, Part};
use crate::branches::tests::{handed_on, instance as fingerprint, with_index};
use crate::branches::{Engine, Journal, Store};
use crate::continuation::tests::{cases, checked_run};
use crate::{Continuation, Halt, Settings, work_on};

type Answer = (u64, Result<Vec<u8>, String>);

/// Works on the tasks in random order, and has `meddle` make any answers out of each.
struct Workers<'a, M> {
    instance: &'a Instance,
    memory: usize,
    /// What each answer adds to their clock.
    lag: Duration,
    meddle: M,
    state: Mutex<Post>,
}

struct Post {
    rng: Pcg64Mcg,
    tasks: Vec<(u64, Vec<u8>)>,
    answers: Vec<Answer>,
    /// The tasks that were about a branch below the root.
    branches: usize,
    /// The order of each task, with its `best` tour.
    orders: Vec<Value>,
    now: Instant,
}

impl<'a, M: Fn(u64, Vec<u8>, &mut Pcg64Mcg) -> Vec<Answer> + Sync> Workers<'a, M> {
    fn new(instance: &'a Instance, seed: u64, meddle: M) -> Self {
        let (tasks, answers, orders) = Default::default();
        let state = Mutex::new(Post { rng: rng(seed), tasks, answers, branches: 0, orders, now: Instant::now() });
        Self { instance, memory: 1 << 30, lag: Duration::ZERO, meddle, state }
    }

    /// Each slice is one step.
    fn prove(&self, optimum: Option<Cost>, journal: &Journal) -> (Option<Cost>, Option<Halt>, Vec<Part>) {
        let mut cluster = Cluster::new(self, 3);
        let (slice, patience) = (Duration::ZERO, Duration::from_millis(50));
        cluster.params = ClusterParams { slice, least_slice: slice, patience, idle_searches: 0, ..cluster.params };
        let continuation = Continuation { journal: Some(journal), cluster: Some(&cluster) };
        let (value, halt) = checked_run(self.instance, optimum, Settings::default(), continuation);
        (value, halt, cluster.into_parts())
    }
}

impl<M: Fn(u64, Vec<u8>, &mut Pcg64Mcg) -> Vec<Answer> + Sync> Carrier for Workers<'_, M> {
    fn send(&self, ticket: u64, task: Vec<u8>) {
        let post = &mut *self.state.lock().unwrap();
        with_index(&task, |index| post.branches += usize::from(index["open"][0]["decisions"] != json!([])));
        with_index(&task, |index| {
            index["note"]["best"] = index["best"].clone();
            post.orders.push(index["note"].clone());
        });
        post.tasks.push((ticket, task));
    }

    fn receive(&self, _: Duration) -> Option<Answer> {
        let Post { rng, tasks, answers, now, .. } = &mut *self.state.lock().unwrap();
        *now += self.lag;
        if !tasks.is_empty() {
            let (ticket, task) = tasks.swap_remove(rng.random_range(0..tasks.len()));
            let settings = Settings { memory: self.memory, ..Settings::default() };
            answers.extend((self.meddle)(
                ticket,
                work_on(self.instance, &fingerprint(), &task, settings).unwrap(),
                rng,
            ));
        }
        (!answers.is_empty()).then(|| answers.swap_remove(rng.random_range(0..answers.len())))
    }

    fn now(&self) -> Instant {
        self.state.lock().unwrap().now
    }
}

fn new_journal() -> Journal {
    Journal::new(fingerprint(), Store::default())
}

/// An answer that closes its whole branch, and has no tour.
fn claim_all(index: &mut Value) {
    let leaves = index["open"].as_array().unwrap().iter().map(|open| open["decisions"].clone());
    let tally = json!({"bound_reached": 1, "no_path": 0, "searched_through": 0});
    let closed: Vec<Value> = leaves.map(|decisions| json!([decisions, tally])).collect();
    index["closed"].as_array_mut().unwrap().extend(closed);
    (index["open"], index["best"], index["bound"]) = (json!([]), Value::Null, json!(i64::MAX));
}

/// A false answer, which differs from a true one in just one way that can be seen.
fn spoilt(answer: &[u8], way: u32) -> Vec<u8> {
    let index: usize = answer.split_inclusive(|&byte| byte == b'\n').take(3).map(<[u8]>::len).sum();
    with_index(&answer[..index], |index| {
        claim_all(index);
        match way {
            0 => index["build"] = "another".into(),
            1 => index["instance"] = "another".into(),
            2 => index["note"]["ticket"]["run"] = 0.into(),
            3 => index["note"]["ticket"]["number"] = u32::MAX.into(),
            4 => _ = index["closed"].as_array_mut().unwrap().pop(),
            _ => index["best"] = json!({"value": i64::MIN / 2, "routes": []}),
        }
    })
}

fn unruly(ticket: u64, mut answer: Vec<u8>, rng: &mut Pcg64Mcg) -> Vec<Answer> {
    match rng.random_range(0..100) {
        0 => Vec::new(),
        1..4 => vec![(ticket, Err("the worker has died".into()))],
        4..14 => vec![(ticket, Ok(answer.clone())), (ticket, Ok(answer))],
        14..17 => vec![(ticket + 1, Ok(answer.clone())), (ticket, Ok(answer))],
        17..25 => vec![(ticket, Ok(spoilt(&answer, rng.random_range(0..6))))],
        25..28 => {
            let place = rng.random_range(0..answer.len());
            answer[place] ^= 4;
            vec![(ticket, Ok(answer))]
        }
        _ => vec![(ticket, Ok(answer))],
    }
}

/// Returns how many tasks were about a branch below the root.
fn split_proofs(engine: Engine) -> usize {
    let mut branches = 0;
    for (seed, instance, optimum) in cases(engine) {
        let (workers, mut journal) = (Workers::new(&instance, seed, unruly), new_journal());
        let (value, parts) = loop {
            match workers.prove(optimum, &journal) {
                (value, None, parts) => break (value, parts),
                (_, halt, _) => assert_eq!(halt, Some(Halt::WorkerFailure), "seed {seed}"),
            }
            journal = handed_on(&journal, false, Store::default());
        };
        assert_eq!(value, optimum, "seed {seed}");
        assert!(parts.iter().all(|part| part.halt.is_none()), "seed {seed}");
        branches += workers.state.lock().unwrap().branches;
    }
    branches
}

#[test]
fn unruly_workers_prove_the_best_tour() {
    assert!(split_proofs(Engine::Graph) > 10);
}

#[test]
fn unruly_workers_prove_the_best_circuit() {
    assert!(split_proofs(Engine::Circuit) > 2);
}

#[test]
fn unruly_workers_prove_the_best_plan_of_a_fleet() {
    assert!(split_proofs(Engine::Fleet) > 50);
}

#[test]
fn on_a_congested_way_slices_grow_and_divide_no_sooner_than_one_thread_would() {
    let [quick, slow] = [0, 1].map(|seconds| {
        let mut orders = Vec::new();
        for (seed, instance, optimum) in cases(Engine::Graph) {
            let honest = Workers::new(&instance, seed, |ticket, answer, _| vec![(ticket, Ok(answer))]);
            let workers = Workers { lag: Duration::from_secs(seconds), ..honest };
            let (value, halt, _) = workers.prove(optimum, &new_journal());
            assert_eq!((value, halt), (optimum, None), "seed {seed}");
            orders.append(&mut workers.state.lock().unwrap().orders);
        }
        orders.retain(|order| order["dives"] == true);
        orders
    });
    assert!(quick.is_empty() && !slow.is_empty(), "{} and {}", quick.len(), slow.len());
    assert!(slow.iter().all(|order| order["sharing_after"].is_null() && order["slice"]["secs"] != 0), "{slow:?}");
}

#[test]
fn no_kind_of_false_answer_counts() {
    let causes =
        ["another build", "another instance", "another task", "another task", "not cover", "not this instance's"];
    let (_, instance, optimum) = cases(Engine::Circuit).next().unwrap();
    for (way, cause) in (0..).zip(causes) {
        let workers = Workers::new(&instance, 0, |ticket, answer, _| vec![(ticket, Ok(spoilt(&answer, way)))]);
        let (_, halt, parts) = workers.prove(optimum, &new_journal());
        assert_eq!((halt, parts[0].halt), (Some(Halt::WorkerFailure), Some(Halt::WorkerFailure)), "{cause}");
        assert!(parts.iter().flat_map(|part| &part.error).all(|error| error.contains(cause)), "{parts:?}");
    }
}

#[test]
fn a_spare_worker_looks_for_tours_until_the_root_is_divided() {
    let mut searches = [0, 0];
    for (seed, instance, optimum) in cases(Engine::Graph).take(30) {
        for (iterations, searches) in [None, Some(u64::MAX)].into_iter().zip(&mut searches) {
            let workers = Workers::new(&instance, seed, |ticket, answer, _| vec![(ticket, Ok(answer))]);
            let (mut cluster, journal) = (Cluster::new(&workers, 3), new_journal());
            (cluster.params.least_slice, cluster.params.spare_search) = (Duration::ZERO, Duration::from_millis(2));
            let continuation = Continuation { journal: Some(&journal), cluster: Some(&cluster) };
            let settings = Settings { iterations, ..Settings::default() };
            assert_eq!(checked_run(&instance, optimum, settings, continuation), (optimum, None), "seed {seed}");
            let orders = &workers.state.lock().unwrap().orders;
            *searches += orders.iter().filter(|order| order["method"] == "Heuristic").count();
        }
    }
    assert!((20..200).contains(&searches[0]) && searches[1] == 0, "{searches:?}");
}

#[test]
fn searches_that_begin_without_the_best_tour_come_between_the_slices_ever_more_rarely() {
    let mut searches = 0;
    for (seed, instance, optimum) in cases(Engine::Graph).take(10) {
        let workers = Workers::new(&instance, seed, |ticket, answer, _| vec![(ticket, Ok(answer))]);
        let (mut cluster, journal) = (Cluster::new(&workers, 1), new_journal());
        (cluster.params.slice, cluster.params.spare_search) = (Duration::ZERO, Duration::from_millis(1));
        cluster.params.work_per_spare_search = Duration::from_micros(10);
        let continuation = Continuation { journal: Some(&journal), cluster: Some(&cluster) };
        assert_eq!(checked_run(&instance, optimum, Settings::default(), continuation), (optimum, None), "seed {seed}");
        let orders = &workers.state.lock().unwrap().orders;
        let spare = Vec::from_iter(orders.iter().filter(|order| order["method"] == "Heuristic"));
        assert!(spare.iter().all(|order| order["best"].is_null()) && spare.len() < 100, "seed {seed}: {spare:?}");
        searches += spare.len();
    }
    assert!(searches > 5, "{searches}");
}

#[test]
fn workers_without_room_for_a_tree_share_the_search() {
    let mut rng = rng(0);
    let legs = Legs::Static((0..40 * 40).map(|_| rng.random_range(1..1000)).collect());
    let instance = Instance::new(Parts { objective: Objective::Latency, ..Parts::new(40, legs) }).unwrap();
    let workers =
        Workers { memory: 200_000, ..Workers::new(&instance, 0, |ticket, answer, _| vec![(ticket, Ok(answer))]) };
    let (mut cluster, journal) = (Cluster::new(&workers, 2), new_journal());
    (cluster.params.first_search, cluster.params.idle_searches) = (Duration::from_millis(20), 1);
    let continuation = Continuation { journal: Some(&journal), cluster: Some(&cluster) };

    assert_eq!(checked_run(&instance, None, Settings::default(), continuation).1, Some(Halt::Stalled));
    assert!(cluster.into_parts().len() > 2);
}
