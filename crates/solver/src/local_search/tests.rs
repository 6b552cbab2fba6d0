//! The shortcuts that price a move, against making it.

use rand::Rng;
use rand::seq::SliceRandom;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Curve, Instance, Legs, Plan, Window, drive};

use super::params::{MatrixParams, PolishParams, TimingParams};
use super::route::{Move, Route};
use super::timing::Timing;
use super::tour::Tour;
use super::*;
use crate::Settings;

/// Instances as they are drawn; with fixed legs and one window a stop; and with fixed legs and no windows.
fn instances(stops: std::ops::RangeInclusive<usize>) -> impl Iterator<Item = (u64, Instance)> {
    (0..240).map(move |seed| {
        let mut parts = Mix::of(stops.clone()).instance(seed).into_parts();
        let count = parts.stops.len();
        if seed % 3 > 0 {
            for legs in [Some(&mut parts.travel_time), parts.cost.as_mut()].into_iter().flatten() {
                let value = |leg: usize| legs.at(count, leg / count, leg % count, Time::ZERO).unwrap_or(7);
                *legs = Legs::Static((0..count * count).map(value).collect()).into();
            }
            for stop in &mut parts.stops {
                stop.service = Curve::constant(stop.service.at(Time::ZERO));
                stop.windows = vec![if seed % 3 == 1 { stop.windows[0] } else { Window::ALWAYS }];
            }
        }
        (seed, Instance::new(parts).unwrap())
    })
}

fn with_space(instance: &Instance, test: impl FnOnce(&SearchSpace, &Run)) {
    let (run, problem) = (Run::new(instance, Settings::default(), None), Problem::new(instance, &|| false));
    let finish = instance.start_time.0 + Time(10) * problem.stops() as i64;
    test(&SearchSpace::new(&problem, &run, finish, LocalSearchParams::default()).unwrap(), &run);
}

fn random_change(end: usize, rng: &mut impl Rng) -> Move {
    let mut cuts: Vec<usize> = (0..end).collect();
    cuts.shuffle(rng);
    cuts.truncate(rng.random_range(2..=5));
    cuts.sort_unstable();
    let segment = |cut: &[usize]| if rng.random() { (cut[0] + 1, cut[1]) } else { (cut[1], cut[0] + 1) };
    let mut segments: Vec<_> = cuts.windows(2).map(segment).collect();
    segments.shuffle(rng);
    Move::new(cuts[0], &segments, cuts[cuts.len() - 1] + 1)
}

#[test]
fn prices_agree_with_driving_the_changed_tour_afresh() {
    let (mut priced, mut dismissed) = (0, 0);
    for (seed, instance) in instances(4..=40) {
        with_space(&instance, |space, _| {
            let (mut rng, mut nodes) = (rng(seed), Vec::new());
            let mut route = Route::new(space.problem, &space.matrix, &space.nodes(&space.problem.free));
            let params = TimingParams { probe: 1 + seed as usize / 3 % 3, ..TimingParams::default() };
            let extension = SoftExtension { params, ..space.extension };
            let mut timing = Timing::new(extension, 2.0, &route);
            for _ in 0..40 {
                let change = random_change(route.end(), &mut rng);
                let (total, score) = (route.total + route.price(&change), timing.score());
                let price = timing.price(&route, &change, f64::INFINITY, f64::INFINITY);
                route.spell(&change, &mut nodes);
                route.rewrite(change.kept, &nodes);
                timing.update(&route, change.kept, change.rest);
                let afresh = Timing::new(extension, 2.0, &route).score();
                assert_eq!(total, Route::new(space.problem, &space.matrix, &route.order).total, "seed {seed}");
                assert_eq!(timing.score(), afresh, "seed {seed}");
                if let Some(price) = price {
                    let is_ahead = space.problem.structure.earlier_is_better && price < 0.0 && afresh <= score;
                    assert!(is_ahead || (score + price - afresh).abs() < 1e-6, "seed {seed}");
                    priced += 1;
                } else if timing.fault_after(0) == 0.0 {
                    assert!(afresh >= score, "seed {seed}");
                    dismissed += 1;
                }
            }
        });
    }
    assert!(priced > 4_000 && dismissed > 100, "{priced} {dismissed}");
}

#[test]
fn merging_never_worsens_a_tour_and_takes_the_better_half_of_another() {
    let mut beat_both = 0;
    for (seed, instance) in instances(30..=30) {
        with_space(&instance, |space, run| {
            let (one, mut rng) = (space.nodes(&space.problem.free), rng(seed));
            let mut other = one.clone();
            other[2..8].shuffle(&mut rng);
            other[15..22].shuffle(&mut rng);
            let (mut tour, donor) = (Tour::new(space, &one), Tour::new(space, &other));
            let before = tour.score();
            merge::merge(&mut tour, run, &other);
            assert!(tour.score() <= before + 1e-6, "seed {seed}");
            assert!((tour.score() - Tour::new(space, &tour.route.order).score()).abs() < 1e-6, "seed {seed}");
            beat_both += usize::from(tour.score() < before.min(donor.score()) - 0.5);
        });
    }
    assert!(beat_both > 50, "{beat_both}");
}

#[test]
fn restricted_dynamic_programming_is_exact_when_it_is_wide_and_one_label_suffices() {
    for (seed, instance) in instances(2..=7).filter(|(seed, _)| seed % 3 == 2) {
        with_space(&instance, |space, run| {
            let free = restricted::search(space, run, None, 1_000).unwrap().unwrap();
            let found = drive(&instance, &Plan::prompt(&instance, space.problem.order_of(free))).unwrap();
            assert_eq!(Some(found.value), tdtsp_model::testing::exhaustive(&instance), "seed {seed}");
        });
    }
}

#[test]
fn the_sweep_over_many_points_finds_the_nearest() {
    let mut rng = rng(0);
    let points = (0..700).map(|_| [rng.random_range(0.0..1e5), rng.random_range(0.0..1e4), 0.0]).collect();
    let legs = Legs::Points { points, metric: tdtsp_model::Metric::Euclidean, ticks_per_unit: 1 };
    with_space(&Instance::new(tdtsp_model::Parts::new(700, legs)).unwrap(), |SearchSpace { matrix, .. }, _| {
        for from in 1..700 {
            let mut values: Vec<_> = (1..=700).filter(|&to| to != from).map(|to| matrix.value(from, to)).collect();
            values.sort_unstable();
            assert!(matrix.successors[from].iter().map(|near| near.value).take(6).eq(values[..6].iter().copied()));
        }
    });
}

#[test]
fn the_paths_for_large_instances_solve_small_ones() {
    let params = LocalSearchParams {
        matrix: MatrixParams { most_entries: 0, ..MatrixParams::default() },
        timing: TimingParams { leap: 2, probe: 1, ..TimingParams::default() },
        polish: PolishParams { exact_ticks: Time::ZERO, ..PolishParams::default() },
        ..LocalSearchParams::default()
    };
    let (mut feasible, mut solved) = (0, 0);
    for seed in 0..150 {
        let instance = Mix { free_waiting: true, ..Mix::of(4..=6) }.instance(seed);
        let Some(optimum) = tdtsp_model::testing::exhaustive(&instance) else { continue };
        let (run, problem) = (Run::new(&instance, Settings::default(), None), Problem::new(&instance, &|| false));
        LocalSearch::with_params(&problem, &run, params).unwrap().work(300_000).unwrap();
        feasible += 1;
        solved += usize::from(run.value() == Some(optimum));
    }
    assert!(feasible > 100 && 10 * solved > 9 * feasible, "{solved} of {feasible}");
}
