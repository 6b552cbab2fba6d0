//! Every relaxation against exhaustive search.

use rand::Rng;
use tdtsp_model::testing::{Mix, allowed_orders, exhaustive, rng};
use tdtsp_model::{End, Instance, Legs, Metric, Objective, Parts, Plan, Stop, drive, limits::MAX_TICKS};

use super::params::MoatParams;
use super::*;
use crate::Settings;

/// How often each kind of step was taken, and how often it met the optimum.
#[derive(Debug, Default)]
struct Tally([(usize, usize); 7]);

impl Tally {
    /// Takes every step by hand, so that no bound is cut down to a tour's value or hidden by a better one.
    fn check(&mut self, instance: &Instance, memory: usize, seed: u64) {
        let optimum = exhaustive(instance).unwrap_or(Cost::MAX);
        let run = Run::new(instance, Settings { memory, ..Settings::default() }, None);
        let problem = Problem::new(instance, &|| false);
        // A tour that is not optimal shortens the horizon, and must not cut the optimum off.
        let mut free = problem.free.clone();
        let mut rng = rng(seed);
        for _ in 0..seed % 3 * 20 {
            rand::seq::SliceRandom::shuffle(free.as_mut_slice(), &mut rng);
            let plan = Plan::prompt(instance, problem.order_of(free.iter().copied()));
            if drive(instance, &plan).is_ok_and(|schedule| schedule.value > optimum) {
                run.offer(&plan);
            }
        }
        let defaults = BoundParams::default();
        let params = if seed.is_multiple_of(11) { BoundParams { parallel_nodes: 0, ..defaults } } else { defaults };
        // With few likely pairs and long steps, only a look at all of them gives a bound.
        let params = BoundParams {
            moats: MoatParams { likely: 1, first_step: [0.05, 3.0][seed as usize % 2], ..params.moats },
            ..params
        };
        let Some(mut least) = VisitTimes::new(&problem, &run).unwrap().map(|times| LeastArcs::new(times, params))
        else {
            return assert_eq!(optimum, Cost::MAX, "seed {seed}");
        };
        assert!(by_cheapest_arcs(&least, &run).unwrap() <= optimum, "seed {seed}");
        let mut stage = BoundStage::Untabled;
        loop {
            let kind = match &stage {
                BoundStage::Untabled => 0,
                BoundStage::Assignment(_) => 1,
                BoundStage::TiedTree(..) => 2,
                BoundStage::Tree(_) => 3,
                BoundStage::Moats(_) => 6,
                BoundStage::Paths(paths) => 4 + usize::from(paths.is_by_position()),
            };
            let step = stage.step(&mut least, &run).unwrap();
            assert!(step.bound <= optimum, "seed {seed}, kind {kind}: {} > {optimum}", step.bound);
            if step.is_last || kind == 0 {
                self.0[kind].0 += 1;
                self.0[kind].1 += usize::from(step.bound == optimum && optimum != Cost::MAX);
            }
            if step.bound == Cost::MAX || (step.is_last && !stage.move_on(&least, &run).unwrap()) {
                return;
            }
        }
    }
}

#[test]
fn no_bound_passes_the_optimum_and_each_kind_sometimes_meets_it() {
    let mut tally = Tally::default();
    for seed in 0..1500 {
        let mix = Mix { free_waiting: seed % 4 == 0, start_ranges: seed % 5 == 0, ..Mix::of(2..=6) };
        tally.check(&mix.instance(seed), if seed % 7 == 0 { 0 } else { 1 << 30 }, seed);
    }
    assert!(tally.0.iter().all(|&(_, met)| met >= 3), "{tally:?}");
}

#[test]
fn a_tour_pays_at_least_the_least_values_of_its_arcs_and_begins_within_their_times() {
    let mut tours = 0;
    for seed in 0..6000 {
        let instance = Mix { start_ranges: true, ..Mix::of(2..=4) }.instance(seed);
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let Some(times) = VisitTimes::new(&problem, &run).unwrap() else { continue };
        let mut least = LeastArcs::new(times, BoundParams::default());
        least.table(&run).unwrap();
        let node_of = |stop: &usize| problem.free.iter().position(|free| free == stop).map(|index| index + 1);
        for order in allowed_orders(&instance) {
            let plan =
                Plan::prompt_from(&instance, order, [problem.starts.first, problem.starts.last][seed as usize % 2]);
            let Ok(tour) = drive(&instance, &plan) else { continue };
            let nodes = [vec![0], plan.order.iter().filter_map(node_of).collect(), vec![least.nodes() - 1]].concat();
            let weight = |legs| if problem.costs.is_by_position() { problem.costs.delay_weight(legs) } else { 1 };
            let arcs: Vec<Scaled> = nodes.windows(2).map(|arc| least.get(arc[0], arc[1])).collect();
            assert!(!arcs.contains(&NO_ARC), "seed {seed}");
            let sum = arcs.iter().enumerate().map(|(legs, value)| weight(legs) * value).sum();
            assert!(least.scale.bound(sum) <= tour.value, "seed {seed}");
            for (visit, &node) in tour.visits.iter().zip(&nodes).skip(1) {
                let (shortest, longest) = least.times.services[node];
                assert!(least.times.begins[node].contains(visit.begin), "seed {seed}");
                assert!((shortest..=longest).contains(&(visit.ready - visit.begin)), "seed {seed}");
            }
            tours += 1;
        }
    }
    assert!(tours > 3000, "{tours}");
}

#[test]
fn the_bound_from_entries_passes_no_tour_with_rules_and_meets_some() {
    let mut met = 0;
    for seed in 0..3000 {
        let instance = Mix { rules: true, start_ranges: true, ..Mix::of(2..=4) }.instance(seed);
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let bound = entry_bound(&problem, &run).unwrap();
        for tour in allowed_orders(&instance).iter().filter_map(|order| crate::evaluate(&instance, order).ok()) {
            assert!(bound <= tour.value, "seed {seed}");
            met += usize::from(bound == tour.value);
        }
    }
    assert!(met > 100, "{met}");
}

#[test]
fn costs_go_by_position_only_where_nothing_can_change_the_pace() {
    for seed in 0..4000 {
        let drawn = Mix { free_waiting: seed % 4 == 0, start_ranges: seed % 4 == 1, ..Mix::of(3..=4) }.instance(seed);
        let mut parts = drawn.into_parts();
        if parts.objective != Objective::Cost {
            continue;
        }
        let legs = parts.stops.len().pow(2);
        let mut travel = tdtsp_model::Curves::default();
        for leg in 0..legs {
            let later = if seed % 4 == 2 && leg == 1 { 30 } else { 4 };
            travel.push(tdtsp_model::Between::Steps, [(Time(-99), 4), (Time(0), later)]);
        }
        parts.travel_time = Legs::Curves(travel).into();
        for stop in &mut parts.stops {
            *stop = Stop {
                windows: if seed % 4 == 3 { stop.windows.clone() } else { Stop::default().windows },
                ..Stop::default()
            };
        }
        Tally::default().check(&Instance::new(parts).unwrap(), 1 << 30, seed);
    }
}

#[test]
fn costs_by_position_are_bounded_closely() {
    let mut tally = Tally::default();
    for seed in 0..1000 {
        let mut parts = Mix::of(3..=8).instance(seed).into_parts();
        if parts.objective == Objective::Cost {
            parts.travel_time = Legs::Static(vec![seed as i64 % 9; parts.stops.len().pow(2)]).into();
            let service = tdtsp_model::Curve::constant(seed as i64 % 2);
            parts.stops.fill(Stop { service, ..Stop::default() });
            tally.check(&Instance::new(parts).unwrap(), 1 << 30, seed);
        }
    }
    let (tried, met) = tally.0[5];
    assert!(tried > 100 && met > tried / 2, "{tally:?}");
}

#[test]
fn trees_meet_the_optimum_of_most_small_instances_in_the_plane() {
    let mut tally = Tally::default();
    for seed in 0..60 {
        let mut rng = rng(seed);
        let points = (0..9).map(|_| [rng.random_range(0.0..100.0), rng.random_range(0.0..100.0), 0.0]).collect();
        let mut parts = Parts::new(9, Legs::Points { points, metric: Metric::Euclidean, ticks_per_unit: 1 });
        parts.end = [End::At(0), End::At(1), End::Anywhere][seed as usize % 3];
        tally.check(&Instance::new(parts).unwrap(), 1 << 30, seed);
    }
    assert!(tally.0[2].1 > 50, "{tally:?}");
}

#[test]
fn moats_come_close_to_the_least_latency_among_clusters_in_the_plane() {
    let mut share = 0.0;
    for seed in 0..60 {
        let mut rng = rng(seed);
        let mut place = || f64::from(rng.random_range(0..2) * 100 + rng.random_range(0..40));
        let points = (0..9).map(|_| [place(), place(), 0.0]).collect();
        let legs = Legs::Points { points, metric: Metric::Euclidean, ticks_per_unit: 1 };
        let end = [End::At(0), End::At(1), End::Anywhere][seed as usize % 3];
        let instance = Instance::new(Parts { objective: Objective::Latency, end, ..Parts::new(9, legs) }).unwrap();
        Tally::default().check(&instance, 1 << 30, seed);

        // Without memory there are no paths by position.
        let run = Run::new(&instance, Settings { memory: 0, ..Settings::default() }, None);
        assert!(!Bounds::new(&Problem::new(&instance, &|| false), &run).unwrap().work(1 << 40).unwrap());
        share += run.bound().unwrap().to_f64() / exhaustive(&instance).unwrap().to_f64() / 60.0;
    }
    assert!(share > 0.8, "{share}");
}

#[test]
fn the_largest_values_do_not_overflow() {
    let mut tally = Tally::default();
    for seed in 0..100 {
        let mut rng = rng(seed);
        let mut legs = |least: i64| Legs::Static((0..25).map(|_| rng.random_range(least..=MAX_TICKS)).collect());
        let mut parts = Parts::new(5, legs(0));
        parts.cost = Some(legs(-MAX_TICKS).into());
        if seed % 4 == 3 {
            parts.travel_time = Legs::Static(vec![1; 25]).into();
            parts.stops[1..].fill(Stop { service: tdtsp_model::Curve::constant(MAX_TICKS), ..Stop::default() });
        }
        // Distance reaches the solver as a cost.
        let objectives = Objective::ALL.iter().filter(|&&objective| objective != Objective::Distance);
        parts.objective = *objectives.cycle().nth(seed as usize).unwrap();
        let instance = Instance::new(parts).unwrap();
        tally.check(&instance, 1 << 30, seed);
        let (problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        let least = LeastArcs::new(VisitTimes::new(&problem, &run).unwrap().unwrap(), BoundParams::default());
        let weighted = least.get(1, 2).abs() * problem.costs.delay_weight(0).max(1);
        assert!(weighted <= least.scale.limit / 4, "seed {seed}");
        let found = crate::solve(&instance, crate::Method::Heuristic, Settings::default(), None).unwrap();
        assert_eq!(found.best.map(|best| best.value), exhaustive(&instance), "seed {seed}");
    }
}
