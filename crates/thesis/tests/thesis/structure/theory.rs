//! The claims of sections 4.2 and 4.4 on random instances, judged by listing every path.

use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{Between, Cost, Curves, Instance, Legs, Objective, Parts, Time, drive};
use tdtsp_thesis::structure::{Holds, MOST_LEGS, Positions, Theory, Witness};
use tdtsp_thesis::{Problem, Reached};

type Driven = (Vec<usize>, Reached);

/// The paths by their number of steps, each step charged with its city's multiplier.
fn paths(instance: &Instance, multipliers: &[Cost], denominator: i64) -> Vec<Vec<Driven>> {
    let problem = Problem::new(instance);
    let (n, mut layers) = (problem.cities(), vec![vec![(Vec::new(), problem.start())]]);
    for steps in 0..=n {
        let mut next = Vec::new();
        for (cities, from) in &layers[steps] {
            let free = Reached { cost: Cost::ZERO, ..*from };
            let onward = (0..n).filter(|&city| city != from.city).filter_map(|city| problem.extend(free, city));
            for to in if steps == n { Vec::from_iter(problem.finish(free)) } else { onward.collect() } {
                let charge = multipliers.get(problem.stop(to.city)).copied().unwrap_or(Cost::ZERO);
                let cost = from.cost + to.cost * denominator + charge;
                next.push(([cities, &[to.city][..]].concat(), Reached { cost, ..to }));
            }
        }
        layers.push(next);
    }
    layers
}

/// Whether no path of the layer to the same city is cheaper or, if `fastest`, as cheap and faster.
fn is_best(layer: &[Driven], path: &Reached, fastest: bool) -> bool {
    let rank = |reached: &Reached| (reached.cost, if fastest { reached.time } else { Time::ZERO });
    layer.iter().all(|(_, other)| other.city != path.city || rank(other) >= rank(path))
}

/// Definition 4.6 word for word. With `fastest` off, it is condition (i) of Korollar 4.8 and 4.9.
fn continues(layers: &[Vec<Driven>], fastest: bool) -> bool {
    layers.windows(2).all(|pair| {
        let best: Vec<&Driven> = pair[1].iter().filter(|(_, end)| is_best(&pair[1], end, true)).collect();
        let is_continued = |(cities, _): &Driven| {
            let before = pair[0].iter().find(|(other, _)| other[..] == cities[..cities.len() - 1]).unwrap();
            is_best(&pair[0], &before.1, fastest)
        };
        best.iter().all(|one| best.iter().any(|other| other.1.city == one.1.city && is_continued(other)))
    })
}

fn has_continuation(instance: &Instance) -> bool {
    continues(&paths(instance, &[], 1), true)
}

fn is_partitioned(instance: &Instance) -> bool {
    let agree =
        |layer: &Vec<Driven>| layer.iter().all(|a| layer.iter().all(|b| a.1.city != b.1.city || a.1.time == b.1.time));
    paths(instance, &[], 1).split_last().unwrap().1.iter().all(agree)
}

/// Whether the recursion (4.25), (4.26) finds fastest cheapest paths.
fn recursion_is_exact(instance: &Instance) -> bool {
    let mut found = vec![Vec::new()];
    paths(instance, &[], 1)[1..].iter().all(|layer| {
        let tried: Vec<Driven> =
            layer.iter().filter(|(cities, _)| found.contains(&cities[..cities.len() - 1].to_vec())).cloned().collect();
        let mut kept: Vec<&Driven> = tried.iter().filter(|(_, end)| is_best(&tried, end, true)).collect();
        kept.sort_by_key(|walk| walk.1.city);
        kept.dedup_by_key(|walk| walk.1.city);
        found = kept.iter().map(|walk| walk.0.clone()).collect();
        layer.iter().all(|(_, end)| kept.iter().any(|walk| walk.1.city == end.city && is_best(layer, &walk.1, true)))
    })
}

/// A value per leg and tick up to `last`.
fn table(stops: usize, last: i64, mut value: impl FnMut(usize, usize, i64) -> i64) -> Legs {
    let mut curves = Curves::default();
    for leg in 0..stops * stops {
        curves.push(Between::Steps, (0..=last).map(|time| (Time(time), value(leg / stops, leg % stops, time))));
    }
    Legs::Curves(curves)
}

fn dtsp(stops: usize, travel_time: Legs, cost: Legs) -> Instance {
    Instance::new(Parts { cost: Some(cost.into()), objective: Objective::Cost, ..Parts::new(stops, travel_time) })
        .unwrap()
}

/// Legs that take 1, or now and then 2, at costs that are drawn for every tick.
fn nearly_partitioned(stops: usize, seed: u64, dearest: i64) -> Instance {
    let mut rng = rng(seed);
    let times = table(stops, 8, |_, _, _| 1 + i64::from(rng.random_bool(0.06)));
    dtsp(stops, times, table(stops, 12, |_, _, _| rng.random_range(0..=dearest)))
}

fn instances() -> impl Iterator<Item = (u64, Instance)> {
    (0..1500).map(|seed| match seed % 3 {
        0 => (seed, Mix::of(2..=5).instance(seed)),
        _ => (seed, nearly_partitioned(3 + seed as usize % 3, seed, [1, 9][seed as usize % 2])),
    })
}

#[test]
fn the_verdicts_are_the_definitions_and_satz_4_7_and_lemma_4_12_hold() {
    let mut kinds = [[0; 2]; 2];
    for (seed, instance) in instances() {
        let (theory, partitioned, continued) =
            (Theory::of(&instance), is_partitioned(&instance), has_continuation(&instance));
        assert_eq!(
            (theory.partitioned == Holds::Yes, theory.continuation == Holds::Yes),
            (partitioned, continued),
            "seed {seed}"
        );
        assert_eq!(recursion_is_exact(&instance), continued, "Satz 4.7, seed {seed}");
        if let Holds::No(Witness::Times([one, other])) = theory.partitioned {
            assert!(
                one.time != other.time
                    && one.stops.len() == other.stops.len()
                    && one.stops.last() == other.stops.last()
            );
        }
        kinds[usize::from(partitioned)][usize::from(continued)] += 1;
    }
    assert!(kinds[1][0] == 0 && [kinds[0][0], kinds[0][1], kinds[1][1]].iter().all(|&count| count > 100), "{kinds:?}");
}

#[test]
fn unstable_instances_fail_under_their_witness_and_some_stable_ones_are_not_partitioned() {
    let (mut stable_only, mut by_multipliers) = (0, 0);
    for (seed, instance) in instances().filter(|(_, instance)| !is_partitioned(instance)) {
        match Theory::of(&instance).stable {
            Holds::Yes => {
                let mut rng = rng(seed);
                for _ in 0..100 {
                    let multipliers: Vec<Cost> = (0..5).map(|_| Cost(rng.random_range(-12..=12))).collect();
                    assert!(continues(&paths(&instance, &multipliers, 1 + seed as i64 % 2), true), "seed {seed}");
                }
                // Satz 4.14, in the thesis's setting.
                stable_only += usize::from(seed % 3 != 0);
            }
            Holds::No(Witness::Uncontinued { multipliers, denominator, .. }) => {
                assert!(!continues(&paths(&instance, &multipliers, denominator), true), "seed {seed}");
                by_multipliers += usize::from(!multipliers.is_empty());
            }
            other => panic!("seed {seed}: {other:?}"),
        }
    }
    assert!(stable_only > 5 && by_multipliers > 50, "{stable_only}, {by_multipliers}");
}

#[test]
fn korollar_4_8_and_4_9_need_only_cheapest_paths_to_be_continued() {
    let (mut applied, mut needed) = ([0; 3], 0);
    for seed in 0..1800 {
        let (mut rng, kind, mut value) = (rng(seed), seed as usize % 3, 0);
        // Korollar 4.8 has FIFO legs and costs that never fall; 4.9 any legs and rising costs; the third kind neither.
        let times = table(4, 14, |_, _, time| {
            value = rng.random_range(if kind == 0 && time > 0 { (value - 1).max(1) } else { 1 }..=3);
            value
        });
        let cost = table(4, 14, |_, _, time| {
            let rise = i64::from(kind == 1) + i64::from(rng.random_bool(0.3));
            value = if time == 0 || kind == 2 { rng.random_range(0..2) } else { value + rise };
            value
        });
        let instance = dtsp(4, times, cost);
        if continues(&paths(&instance, &[], 1), false) {
            applied[kind] += 1;
            assert!(kind == 2 || recursion_is_exact(&instance), "seed {seed}");
            needed += usize::from(!recursion_is_exact(&instance));
        }
    }
    assert!(applied.iter().all(|&count| count > 30) && needed > 10, "{applied:?}, {needed}");
}

#[test]
fn satz_4_11_keeps_the_value_of_every_order() {
    let mut orders = 0;
    for (seed, instance) in instances().filter(|(_, instance)| is_partitioned(instance)) {
        let converted = Positions::new(&instance, MOST_LEGS).unwrap().instance().unwrap();
        let value = |instance: &Instance, cities: &[usize]| {
            drive(instance, &Problem::new(instance).plan(cities)).ok().map(|tour| tour.value)
        };
        for (cities, _) in [&instance, &converted].into_iter().flat_map(|each| paths(each, &[], 1).pop().unwrap()) {
            let cities = &cities[..cities.len() - 1];
            assert_eq!(value(&converted, cities), value(&instance, cities), "seed {seed}");
            orders += usize::from(value(&instance, cities).is_some());
        }
    }
    assert!(orders > 2000, "{orders}");
}

#[test]
fn satz_4_13_finds_costs_that_break_the_continuation_unless_the_times_are_partitioned() {
    let mut broken = 0;
    for seed in 0..120 {
        let (instance, mut rng) = (nearly_partitioned(4 + seed as usize % 2, seed, 0), rng(seed));
        let (stops, partitioned) = (instance.stop_count(), is_partitioned(&instance));
        let breaks = (0..if partitioned { 10 } else { 2000 }).any(|_| {
            let cost = table(stops, 12, |_, _, _| rng.random_range(0..100));
            !has_continuation(&dtsp(stops, Legs::clone(&instance.travel_time), cost))
        });
        assert_eq!(breaks, !partitioned, "seed {seed}");
        broken += usize::from(breaks);
    }
    assert!((20..110).contains(&broken), "{broken}");
}

#[test]
fn satz_4_3_gives_the_tours_any_values() {
    const N: usize = 4;
    for seed in 0..5 {
        let (mut rng, last) = (rng(seed), 625);
        let wanted: Vec<i64> = (0..=last).map(|_| rng.random_range(0..1000)).collect();
        // A tour has n legs before its last, so that one costs w − n. (4.5) prints w − n + 1.
        let cost = table(N + 1, last, |_, j, time| if j == 0 { wanted[time as usize] - N as i64 } else { 1 });
        let instance = dtsp(N + 1, table(N + 1, last, |_, j, time| time * N as i64 + j as i64), cost);
        let mut values = Vec::new();
        for (cities, end) in paths(&instance, &[], 1).pop().unwrap() {
            if (0..N).all(|city| cities.contains(&city)) {
                assert_eq!(end.cost, Cost(wanted[cities[..N].iter().fold(0, |code, city| code * (N + 1) + city + 1)]));
                values.push(end.cost);
            }
        }
        assert_eq!((values.len(), exhaustive(&instance)), (24, values.into_iter().min()));
    }
}

#[test]
fn past_their_sizes_the_properties_are_not_decided() {
    let steady = |stops: usize| {
        let times = Legs::Static((0..stops * stops).map(|leg| 1 + leg as i64 % 7 + leg as i64 % 3).collect());
        dtsp(stops, times, Legs::Static(vec![1; stops * stops]))
    };
    let theory = Theory::of(&steady(7));
    assert!(theory.continuation == Holds::Yes && matches!(theory.stable, Holds::Undecided(_)), "{theory:?}");
    let waits = Parts { waiting: tdtsp_model::Waiting::Anywhere, ..steady(3).into_parts() };
    assert!(matches!(Theory::of(&Instance::new(waits).unwrap()).partitioned, Holds::Undecided(_)));
}
