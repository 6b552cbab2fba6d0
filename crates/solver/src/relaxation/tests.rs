//! The parts of the relaxation, each against the true tours and ways that it must not rule out.

use rand::Rng;
use rand::seq::SliceRandom;
use tdtsp_model::Time;
use tdtsp_model::testing::{Mix, allowed_orders, rng};

use super::graph::Bucket;
use super::*;
use crate::extension::reach_tests::{some_instance, ways_from};
use crate::piecewise::{PLACES, fixed_point};
use crate::problem::Interval;

/// Room for any graph of the tests.
pub const ROOM: usize = 1 << 30;

/// On a random grid, and with a random potential.
pub fn random_root(worker: &Worker, dearest: Cost, rng: &mut impl Rng) -> Relaxation {
    let Worker { problem, params, .. } = *worker;
    let cutoff = Cutoff::new(worker, dearest);

    let times = cutoff.times;
    let timeless = BucketGrid::choices(problem, times, Time::TICK, ROOM, &params.grid)
        .pop()
        .filter(|_| problem.structure.timeless);
    let width = Time([1, 2, 5, 20, 1000][rng.random_range(0..5)]).max(times.length() / 300);
    let counted = problem.costs.is_by_position() || rng.random_bool(0.3);
    let grid = timeless.unwrap_or(BucketGrid { times, width, counted, arcs: 0 });
    let potential = (!grid.counted && rng.random()).then(|| TimePotential::random(grid, cutoff.magnitude(), rng));
    Relaxation::with_potential(worker, cutoff, grid, potential, ROOM).unwrap()
}

/// Some times around `time`, within its slot.
fn around(time: Time, grid: BucketGrid, rng: &mut impl Rng) -> Interval {
    let [before, after] = [(); 2].map(|()| Time(rng.random_range(0..grid.width.ticks())));
    Interval { first: time - before, last: time + after }.meet(grid.slot(grid.slot_of(time)))
}

#[test]
fn an_arc_costs_no_more_than_any_way_along_it_under_any_potential() {
    let (mut checked, mut tight) = (0, 0);
    for seed in 0..12_000 {
        let instance = some_instance(seed);
        let (problem, mut rng) = (&Problem::new(&instance, &|| false), rng(seed));
        let &[from, to, ..] = &problem.free[..] else { continue };
        if problem.structure.timeless || problem.single_machine.is_some() || problem.costs.is_by_position() {
            continue;
        }
        let (first, magnitude) = (problem.starts.first, Cost(1 << 20));
        let times = Interval { first, last: first + Time(400) };
        let grid = BucketGrid { times, width: Time(rng.random_range(2..40)), counted: false, arcs: 0 };
        let potential = TimePotential::random(grid, magnitude, &mut rng);
        let costs = ArcCosts { scale: UnitScale::new(magnitude), potential: Some(potential.clone()) };
        let at = |time| potential.in_slot_of(time).at(time);

        let tail = around(first + Time(rng.random_range(0..40)), grid, &mut rng);
        let (tail, taken) = (
            Bucket { stop: from as u16, legs: 0, breaks_taken: 0, times: tail },
            rng.random_range(0..=problem.breaks.len()),
        );
        let ways = ways_from(problem, (from, to), taken, tail.times);
        for (ready, way, spent) in ways.into_iter().filter(|(_, way, _)| times.contains(way.ready)).take(60) {
            let head = Bucket {
                stop: to as u16,
                legs: 0,
                breaks_taken: taken as u8,
                times: around(way.ready, grid, &mut rng),
            };
            let cost = costs.between(problem, &tail, &head, Time::MAX);
            let exact = costs.scale.fine_units(fixed_point(spent) + at(way.ready) - at(ready), PLACES);
            assert!(cost.is_some_and(|cost| cost <= exact), "seed {seed}, ready at {ready}");
            (checked, tight) = (checked + 1, tight + usize::from(cost == Some(exact)));
        }
    }
    assert!(checked > 10_000 && tight > 1000, "{checked} and {tight}");
}

#[test]
fn units_round_down_and_back_up_and_hold_any_cost() {
    let mut rng = rng(0);
    for _ in 0..20_000 {
        let magnitude = rng.random_range(1..=1 << rng.clone().random_range(0..60));
        let (scale, cost) = (UnitScale::new(Cost(magnitude)), Cost(rng.random_range(-magnitude..=magnitude)));
        let units = scale.units(cost);
        assert!(scale.cost(units) <= cost && cost < scale.cost(units + 1), "{cost} of {magnitude}");
        assert!(i64::from(units.abs()) <= TOUR_UNITS, "{cost} of {magnitude}");
        assert_eq!(scale.fine_units(fixed_point(cost), PLACES), units, "{cost} of {magnitude}");
        assert_eq!(scale.units(Cost::MAX), 1 << 28, "{magnitude}");
    }
}

#[test]
fn ng_sets_forbid_the_cycles_that_they_were_grown_on_and_no_tour() {
    for seed in 0..300 {
        let mut rng = rng(seed);
        let stops = if seed % 10 == 0 { 90 } else { 8 };
        // Stops 0 and 1 are a group.
        let mut ng_sets = NgSets::new(&Vec::from_iter((0..=stops).map(|stop| if stop == 1 { 0 } else { stop })));
        let mut tour = Vec::from_iter(1..stops);
        let mut cycle = || {
            tour.shuffle(&mut rng);
            [&tour[..rng.random_range(2..stops)], &tour[..1]].concat()
        };
        let cycles: Vec<_> = (0..stops).map(|_| cycle()).collect();
        cycles.iter().for_each(|cycle| ng_sets.forbid_cycles([(1.0, cycle.clone())].into_iter(), usize::MAX / 2));
        let masks = ng_sets.masks(0b1111);
        let allows = |path: &[usize]| {
            let first = masks.extension_to(path[0]).after(stops, 0);
            path.windows(2).fold(first, |memory, leg| masks.extension_to(leg[1]).after(leg[0], memory?)).is_some()
        };
        // Among many stops, some find no bit.
        assert!(stops > 60 || !cycles.iter().any(|cycle| allows(cycle)), "seed {seed}");
        for _ in 0..20 {
            tour.shuffle(&mut rng);
            assert!(allows(&tour), "seed {seed}");
        }
    }
}

#[test]
fn tracked_cargo_allows_every_order_that_keeps_the_rules() {
    let (mut allowed, mut refused) = (0, 0);
    for seed in 0..6000 {
        let mut parts = Mix { rules: true, ..Mix::of(4..=6) }.instance(seed).into_parts();
        // Larger loads are counted in coarser units.
        let (rules, factor) = (&mut parts.rules, 1 + seed as i64 % 7);
        let of_stops = rules.stops.iter_mut().flat_map(|stop| [&mut stop.delivery, &mut stop.pickup]);
        let amounts = of_stops.chain(rules.shipments.iter_mut().map(|shipment| &mut shipment.amount));
        amounts.chain([&mut rules.vehicle.capacity]).flatten().for_each(|amount| *amount *= factor);
        let instance = tdtsp_model::Instance::new(parts).unwrap();
        let (problem, mut cargo) = (Problem::new(&instance, &|| false), Cargo::default());
        let to_sink = |jobs: &[usize]| [&[instance.start], jobs, &[problem.stops()]].concat();
        let backwards = to_sink(&Vec::from_iter(problem.free.iter().rev().copied()));
        for _ in 0..3 {
            cargo.track_worst(&problem, &[(1.0, backwards.clone())], 0.0);
        }
        if cargo == Cargo::default() {
            continue;
        }
        for order in allowed_orders(&instance) {
            assert!(cargo.allows(&problem, &to_sink(&order[1..order.len() - problem.end.iter().len()])), "seed {seed}");
            allowed += 1;
        }
        refused += usize::from(!cargo.allows(&problem, &backwards));
    }
    assert!(allowed > 5000 && refused > 300, "{allowed} and {refused}");
}

#[test]
fn a_named_decision_means_the_same_in_a_graph_of_its_kind_and_nothing_else_in_another() {
    let instance = Mix::of(4..=4).instance(0);
    let problem = Problem::new(&instance, &|| false);
    for stop in [instance.start, problem.free[0], problem.stops()] {
        for (counted, side) in [(false, Side::Early), (false, Side::Late), (true, Side::Early), (true, Side::Late)] {
            let at = BranchingPoint { stop: stop as u16, point: problem.starts.first };
            let (decision, is_free) = (BranchingDecision { at, side }, stop == problem.free[0]);
            let named = decision.named(&problem, counted);
            assert_eq!(BranchingDecision::of(&problem, counted, named), Some(decision));
            assert_eq!(BranchingDecision::of(&problem, !counted, named), Some(decision).filter(|_| !is_free));
        }
    }
}
