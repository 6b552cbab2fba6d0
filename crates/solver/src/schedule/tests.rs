use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::SliceRandom;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Between, Curves, Instance, Legs, Objective, Parts, Timeline, Waiting, Window};

use super::cost_to_go::CostToGo;
use super::*;
use crate::Settings;
use crate::piecewise::fixed_point;
use crate::problem::Interval;

/// The least value of `order` from one start time, by trying every tick.
fn by_ticks(instance: &Instance, order: &[usize], start_time: Time) -> Option<Cost> {
    let mut sums = BTreeMap::from([(start_time, Cost::ZERO)]);
    for leg in order.windows(2) {
        let (first, last) = (*sums.keys().next()?, *sums.keys().next_back()?);
        let may_wait = instance.waiting == Waiting::Anywhere;
        let (mut next, mut least) = (BTreeMap::new(), None);
        for leave in first.through(if may_wait { instance.last_useful_departure(last) + Time::TICK } else { last }) {
            least = least.filter(|_| may_wait).into_iter().chain(sums.get(&leave).copied()).min();
            let Some((sum, (travel, cost))) = least.zip(instance.leg(leg[0], leg[1], leave)) else { continue };
            let Some(begin) = instance.stops[leg[1]].begin(leave + travel) else { continue };
            let added = match instance.objective {
                Objective::Travel => Cost(travel.ticks()),
                Objective::Cost => cost,
                Objective::Latency if leg[1] == instance.start => Cost::ZERO,
                Objective::Latency | Objective::LatencyWithReturn => Cost((begin - start_time).ticks()),
                _ => Cost::ZERO,
            };
            let best = next.entry(instance.ready(leg[1], begin)).or_insert(Cost::MAX);
            *best = (sum + added).min(*best);
        }
        sums = next;
    }
    let value = |(&finish, &sum): (&Time, &Cost)| {
        if instance.objective == Objective::Duration { Cost((finish - start_time).ticks()) } else { sum }
    };
    sums.iter().map(value).min()
}

/// Checks the plain searches, the bound, and the searches that it prunes. Returns whether the order can be driven.
fn check(instance: &Instance, order: &[usize], seed: u64) -> bool {
    let (problem, run) = (Problem::new(instance, &|| false), Run::new(instance, Settings::default(), None));
    let starts = problem.starts;
    let params = ScheduleParams { halvings: [12, 1, 0][seed as usize % 3], ..ScheduleParams::default() };
    let onward = CostToGo::new(&problem, order, starts, params.halvings, Meter::new(&run, usize::MAX)).unwrap();
    let mut optimum = None;
    for start in starts.first.through(starts.last) {
        let Some(value) = by_ticks(instance, order, start) else { continue };
        let bound = onward.starting.lowest(Interval::at(start));
        assert!(bound.is_some_and(|(bound, _)| bound <= fixed_point(value)), "seed {seed}, start {start}");
        optimum = optimum.into_iter().chain([value]).min();
    }
    for (plain_steps, plain_trials) in [(u64::MAX, usize::MAX), (0, 0)] {
        let params = ScheduleParams { plain_steps, plain_steps_per_stop: 0, plain_trials, ..params };
        let scheduler = Scheduler { params, ..Scheduler::alone(&problem, &run, order) };
        let Choice { best, halt } = scheduler.best_plan(usize::MAX);
        assert_eq!((best.as_ref().map(|best| best.0), halt), (optimum, None), "seed {seed}, {plain_steps} steps");
        assert_eq!(best.map(|best| drive(instance, &best.1).unwrap().value), optimum, "seed {seed}");
    }
    optimum.is_some()
}

#[test]
fn the_schedule_is_the_best_over_all_ticks() {
    let mut driven = 0;
    for (seeds, scale) in [(0..4000, 1), (4000..5500, 4), (5500..5800, 15)] {
        let mix = Mix { scale, free_waiting: true, start_ranges: true, ..Mix::of(2..=7) };
        for seed in seeds {
            let instance = mix.instance(seed);
            let problem = Problem::new(&instance, &|| false);
            let mut free = problem.free.clone();
            free.shuffle(&mut rng(seed));
            driven += usize::from(check(&instance, &problem.order_of(free), seed));
        }
    }
    assert!(driven > 2000, "{driven}");
}

/// A round trip in which the leg out of each stop takes `travel`, and has that stop's cost.
fn ring(
    costs: &[Vec<(Time, Cost)>],
    travel: Time,
    start_time: (Time, Time),
    waiting: Waiting,
) -> (Instance, Vec<usize>) {
    let stops = costs.len();
    let mut curves = Curves::default();
    let points = |stop: usize| costs[stop].iter().map(|&(time, cost)| (time, cost.ticks()));
    (0..stops * stops).for_each(|leg| curves.push(Between::Linear, points(leg / stops)));
    let parts = Parts::new(stops, Legs::Static(vec![travel.ticks(); stops * stops]));
    let parts =
        Parts { cost: Some(Legs::Curves(curves).into()), objective: Objective::Cost, start_time, waiting, ..parts };
    (Instance::new(parts).unwrap(), (0..stops).chain([0]).collect())
}

#[test]
fn flat_valleys_keep_their_best_rounding() {
    for seed in 0..1500 {
        let mut rng = rng(seed);
        // The first costs fall about as fast as the last ones rise, and all may turn at the end.
        let (run, pairs) = (Time(rng.random_range(2..=9)), rng.random_range(1..=3));
        let falls: Vec<Cost> = (0..pairs).map(|_| -Cost(rng.random_range(1..=12))).collect();
        let mut rises: Vec<Cost> = falls.iter().map(|&fall| -fall).collect();
        rises[0] += Cost([0, 0, 0, 1, -1][rng.random_range(0..5)]);
        let cost = |&rise: &Cost| {
            let (origin, periods) = (Time(rng.random_range(-9..9)), rng.random_range(20..40_i64));
            let (end, value) = (origin + run * periods, rise * periods);
            vec![
                (origin, Cost::ZERO),
                (end, value),
                (end + Time(rng.random_range(1..30)), value + Cost(rng.random_range(-40..40))),
            ]
        };
        let costs: Vec<_> = falls.iter().chain(&rises).map(cost).collect();
        let (latest, waiting) =
            if seed % 3 == 0 { (Time(300), Waiting::Windows) } else { (Time::ZERO, Waiting::Anywhere) };
        let (instance, order) = ring(&costs, Time(rng.random_range(0..6)), (Time::ZERO, latest), waiting);
        assert!(check(&instance, &order, seed));
    }
}

/// Costs that fall to nothing at noon and rise again as fast, on a clock of `scale` ticks to the second.
fn trough(stops: usize, scale: i64, waiting: Waiting) -> (Instance, Vec<usize>) {
    let cost = [(0, 720), (43_200, 0), (86_400, 720)].map(|(time, cost)| (Time(time * scale), Cost(cost * scale)));
    ring(&vec![cost.to_vec(); stops], Time(600 * scale), (Time::ZERO, Time(80_000 * scale)), waiting)
}

#[test]
fn the_work_does_not_grow_with_the_ticks() {
    // Each leg further from noon costs 10 more. An even number of legs makes a flat valley.
    for (stops, value) in [(3, 20), (21, 1100), (20, 1000)] {
        for (scale, waiting) in [1000, 1_000_000_000]
            .into_iter()
            .flat_map(|scale| [Waiting::Anywhere, Waiting::Windows].map(|waiting| (scale, waiting)))
        {
            let (instance, order) = trough(stops, scale, waiting);
            let problem = Problem::new(&instance, &|| false);
            let run = Run::new(&instance, Settings { memory: 20 << 20, ..Settings::default() }, None);
            let choice = Scheduler::alone(&problem, &run, &order).best_plan(2000);
            assert_eq!(
                (choice.best.map(|best| best.0), choice.halt),
                (Some(Cost(value * scale)), None),
                "{stops} stops"
            );
        }
    }
}

#[test]
fn the_work_does_not_grow_with_the_periods() {
    let timeline =
        Timeline { times: vec![Time::ZERO, Time(7_000_000)], between: Between::Linear, period: Some(Time(10_000_000)) };
    let cost = Legs::Matrices { timeline, values: [9_000_000, 2_000_000].repeat(16) };
    let mut parts = Parts::new(4, Legs::Static(vec![5_000_000; 16]));
    parts.stops[3].windows = vec![Window { open: Time(10_i64.pow(14)), close: Time(10_i64.pow(15)) }];
    let parts = Parts { cost: Some(cost.into()), objective: Objective::Cost, waiting: Waiting::Anywhere, ..parts };
    let settings = Settings { memory: 50 << 20, ..Settings::default() };
    let evaluation = crate::evaluate_within(&Instance::new(parts).unwrap(), &[0, 1, 2, 3, 0], settings);
    assert_eq!((evaluation.driven.map(|schedule| schedule.value), evaluation.halt), (Ok(Cost(8_000_000)), None));
}

#[test]
fn a_search_that_is_stopped_has_a_plan() {
    let (instance, order) = trough(5, 1000, Waiting::Anywhere);
    let problem = Problem::new(&instance, &|| false);
    let late = Settings { deadline: Some(std::time::Instant::now()), ..Settings::default() };
    for (settings, halt) in [(late, Halt::Time), (Settings { memory: 0, ..Settings::default() }, Halt::Memory)] {
        let run = Run::new(&instance, settings, None);
        let choice = Scheduler::alone(&problem, &run, &order).plan_from(Time::ZERO);
        assert_eq!(choice.halt, Some(halt));
        let (value, plan) = choice.best.unwrap();
        assert_eq!(drive(&instance, &plan).unwrap().value, value);
    }
}
