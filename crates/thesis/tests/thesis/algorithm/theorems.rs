//! The instances that the thesis constructs, solved.

use rand::Rng;
use tdtsp_generate::{Family, Thesis};
use tdtsp_model::testing::{exhaustive, rng};
use tdtsp_model::{Between, Cost, Curves, Instance, Legs, Objective, Parts, Time};
use tdtsp_solver::Settings;
use tdtsp_thesis::algorithm::{Expansion, Options, graph_size, solve};

fn legs(stops: usize, between: Between, points: impl Fn(usize, usize) -> Vec<(i64, i64)>) -> Legs {
    let mut curves = Curves::default();
    for leg in 0..stops * stops {
        curves.push(between, points(leg / stops, leg % stops).into_iter().map(|(time, value)| (Time(time), value)));
    }
    Legs::Curves(curves)
}

fn dtsp(stops: usize, travel_time: Legs, cost: Legs) -> Instance {
    Instance::new(Parts { cost: Some(cost.into()), objective: Objective::Cost, ..Parts::new(stops, travel_time) })
        .unwrap()
}

fn optimum(instance: &Instance, options: Options) -> Cost {
    let (outcome, _) = solve(instance, &options, Settings::default(), None).unwrap();
    assert_eq!(outcome.halt, None);
    outcome.best.unwrap().value
}

#[test]
fn satz_1_1_answers_the_knapsack_question() {
    for seed in 0..60 {
        let mut rng = rng(seed);
        // Item 0 is the depot.
        let weights: Vec<i64> = (0..8).map(|item| if item == 0 { 0 } else { rng.random_range(1..15) }).collect();
        let prices: Vec<i64> = weights.iter().map(|&w| if w == 0 { 0 } else { w + rng.random_range(0..10) }).collect();
        let wanted = rng.random_range(1..prices.iter().sum());
        let sum = |of: &[i64], set: u32| (0..8).filter(|item| set >> item & 1 == 1).map(|item| of[item]).sum::<i64>();
        let lightest = (0..256).filter(|&set| sum(&prices, set) >= wanted).map(|set| Cost(sum(&weights, set))).min();

        let both = legs(8, Between::Steps, |i, _| vec![(0, prices[i]), (wanted, prices[i] - weights[i])]);
        let fixed = Cost(sum(&prices, 255) - sum(&weights, 255));
        assert_eq!(Some(optimum(&dtsp(8, both.clone(), both), Options::default()) - fixed), lightest, "seed {seed}");
    }
}

#[test]
fn satz_1_3_answers_the_latency_question() {
    for seed in 0..40 {
        let mut rng = rng(seed);
        let distances: Vec<i64> = (0..64).map(|_| rng.random_range(0..=20)).collect();
        let latency = Parts { objective: Objective::Latency, ..Parts::new(8, Legs::Static(distances.clone())) };
        let (alpha, last) = (8 * 20 + 1, 8 * 20);
        let cost = legs(8, Between::Linear, |i, j| [0, last].map(|t| (t, distances[i * 8 + j] + alpha * t)).to_vec());
        let value = optimum(&dtsp(8, Legs::Static(distances), cost), Options::default());
        assert_eq!(Some(value / alpha), exhaustive(&Instance::new(latency).unwrap()), "seed {seed}");
    }
}

#[test]
fn satz_1_4_answers_the_hamiltonian_cycle_question() {
    const STOPS: usize = 7;
    fn has_cycle(edges: &[bool], at: usize, seen: u32) -> bool {
        let goes_on = |next: usize| seen >> next & 1 == 0 && has_cycle(edges, next, seen | 1 << next);
        (seen.count_ones() as usize == STOPS && edges[at * STOPS])
            || (1..STOPS).filter(|next| edges[at * STOPS + next]).any(goes_on)
    }
    let (n, mut answers) = (STOPS as i64 - 1, [0; 2]);
    for seed in 0..60 {
        let mut rng = rng(seed);
        let edges: Vec<bool> = (0..STOPS * STOPS).map(|_| rng.random_bool(0.45)).collect();
        let closes_a_cycle = |last: usize| {
            // The cheap leg is (vₙ, v₀), which (1.7) prints the other way round.
            let cost = legs(STOPS, Between::Steps, |i, j| vec![(0, 1), (n, i64::from((i, j) != (last, 0)))]);
            let times = Legs::Static(edges.iter().map(|&edge| i64::from(edge)).collect());
            optimum(&dtsp(STOPS, times, cost), Options::default()) == Cost(n)
        };
        let answer = (1..STOPS).filter(|last| edges[last * STOPS]).any(closes_a_cycle);
        assert_eq!(answer, has_cycle(&edges, 0, 1), "seed {seed}");
        answers[usize::from(answer)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}

#[test]
fn d1_equals_d2_with_the_weights_n_minus_t() {
    for seed in 0..6 {
        let d1 = Thesis::new(Family::D1, 9, seed).instance().unwrap();
        let distance = |i, j| if i == j { 0 } else { d1.leg(i, j, Time::ZERO).unwrap().0.ticks() };
        let cost = legs(10, Between::Linear, |i, j| vec![(0, 9 * distance(i, j)), (9, 0)]);
        let d2 = dtsp(10, Legs::Static(vec![1; 100]), cost);
        assert_eq!(optimum(&d1, Options::default()), optimum(&d2, Options::default()), "seed {seed}");
    }
}

/// The travel times (4.3), which write a path's cities into its time as digits.
fn satz_4_2(n: usize) -> Instance {
    let last = (n as i64 + 1).pow(n as u32);
    let times = legs(n + 1, Between::Linear, |_, j| [0, last].map(|t| (t, t * n as i64 + j as i64)).to_vec());
    Instance::new(Parts::new(n + 1, times)).unwrap()
}

#[test]
fn satz_4_2_gives_each_path_its_own_node() {
    for n in 2..=6 {
        let size = graph_size(&satz_4_2(n), Expansion::Reachable, Settings::default()).unwrap().unwrap();
        let paths = |steps: usize| n * (n - 1).pow(steps as u32 - 1);
        let all: usize = (1..=n).map(paths).sum();
        assert_eq!((size.nodes, size.arcs), (all + 2, all + paths(n)));
    }
}

#[test]
fn satz_4_2_is_refused_once_it_passes_the_memory_limit() {
    let settings = Settings { memory: 20_000_000, ..Settings::default() };
    for (n, expansion) in [(12, Expansion::Reachable), (6, Expansion::Full)] {
        let refusal = solve(&satz_4_2(n), &Options::default().expansion(expansion), settings, None).unwrap_err().0;
        for part in ["nodes and", "20.0 MB", "--decimals", "--method auto"] {
            assert!(refusal.contains(part), "{refusal}");
        }
    }
}

#[test]
fn a_graph_far_past_the_limit_is_refused_by_its_estimate() {
    let settings = Settings { memory: 2_000_000_000, ..Settings::default() };
    let refusal = solve(&satz_4_2(12), &Options::default(), settings, None).unwrap_err().0;
    // Building would stop just past the limit.
    let needed: f64 = refusal.split("need ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(needed > 4000.0, "{refusal}");
}

#[test]
fn a_pass_takes_cubic_work_where_the_instance_is_partitioned() {
    let size = |family| {
        let instance = Thesis::new(family, 12, 1).instance().unwrap();
        graph_size(&instance, Expansion::Reachable, Settings::default()).unwrap().unwrap()
    };
    let (d2, d1) = (size(Family::D2), size(Family::D1));
    assert!(d2.partitioned && !d1.partitioned);
    assert_eq!((d2.nodes, d2.arcs), (12 * 12 + 2, 2 * 12 + 12 * 11 * 11));

    // No pass relaxes an arc twice, though 30 cities take four blocks of step counts.
    let (instance, root) =
        (Thesis::new(Family::D2, 30, 1).instance().unwrap(), Settings { iterations: Some(1), ..Settings::default() });
    let (_, report) = solve(&instance, &Options::default().record_ascent(true), root, None).unwrap();
    let arcs_after = report.ascent.iter().rev().skip(1).map(|step| step.arcs);
    assert_eq!(report.work.relaxed as usize, 2 * 30 + 30 * 29 * 29 + arcs_after.sum::<usize>());
}
