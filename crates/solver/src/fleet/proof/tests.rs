//! Each bound and each pruning step of a fleet's proof, against every route of a small instance.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use tdtsp_model::testing::{Mix, all_routes, rng};
use tdtsp_model::{Cost, Instance, Legs, Parts, Time, Vehicle, VehicleType, Waiting};

use super::allowance::Allowance;
use super::cuts::Cut;
use super::duals::Duals;
use super::front::{Front, Passage, Stage};
use super::graph::Graph;
use super::labelling::Rigour;
use super::master::Column;
use super::network::Network;
use super::params::ProofParams;
use super::pricing::Pricer;
use super::reduction::{Effort, reduce};
use super::set::Set;
use super::subproblem::{Decision, Question};
use crate::fleet::run::FleetRun;
use crate::fleet::tests::mixed;
use crate::{Settings, never_pays_to_wait};

fn any_front(rng: &mut impl Rng) -> Front {
    let mut point = || (rng.random_range(0..30), rng.random_range(0..30));
    Front::between(point(), point())
}

fn points() -> impl Iterator<Item = (i64, i64)> {
    (0..31).flat_map(|time| (0..31).map(move |value| (time, value)))
}

#[test]
fn what_is_cut_off_a_front_is_covered_by_the_other() {
    let (mut rng, mut trimmed) = (rng(0), 0);
    for _ in 0..5000 {
        let (front, other) = (any_front(&mut rng), any_front(&mut rng));
        let rest = front.without(&other);
        trimmed += usize::from(rest.is_some_and(|rest| rest != front));
        for point in points().filter(|&point| front.covers(point)) {
            assert!(other.covers(point) || rest.is_some_and(|rest| rest.covers(point)), "{front:?} without {other:?}");
        }
    }
    assert!(trimmed > 300, "only {trimmed} were trimmed");
}

#[test]
fn fronts_of_any_size_are_rounded_down_and_cut_only_where_the_other_covers() {
    let (mut rng, mut cuts) = (rng(2), 0);
    for _ in 0..50_000 {
        let most = 1 << rng.random_range(3..60);
        let mut point = || (rng.random_range(0..most), rng.random_range(0..most));
        let (front, other) = (Front::between(point(), point()), Front::between(point(), point()));
        let time = front.first.0.midpoint(front.last.0);
        assert!(front.covers((time, front.at(time) + 1)) && !front.covers((time, front.at(time) - 1)), "{front:?}");
        if let Some(rest) = front.without(&other).filter(|&rest| rest != front) {
            let cut = if rest.first == front.first { rest.last } else { rest.first };
            assert!(other.covers(cut) || cut == front.first || cut.1 == front.last.1, "{front:?} without {other:?}");
            cuts += 1;
        }
    }
    assert!(cuts > 1000, "{cuts}");
}

#[test]
fn a_stage_covers_every_way_through_it_in_both_directions() {
    let mut rng = rng(1);
    for _ in 0..1500 {
        // Lines with whole slopes, so that each tick along them is a true way.
        let (mut lines, mut ways) = (Vec::new(), Vec::new());
        for _ in 0..rng.random_range(1..4) {
            let [enters, leaves, adds, length] = [30, 30, 9, 9].map(|most| rng.random_range(0..most));
            let slopes = [rng.random_range(-2..=2), rng.random_range(-2..=2)];
            let at = |tick: i64| Passage {
                enters: enters + tick,
                leaves: leaves + slopes[0] * tick,
                adds: adds - 4 + slopes[1] * tick,
            };
            lines.push([at(0), at(length)]);
            ways.extend((0..=length).map(at));
        }
        let (stage, front) = (Stage::new(lines), any_front(&mut rng));
        let backwards = Front { first: (front.first.0 - 30, front.first.1), last: (front.last.0 - 30, front.last.1) };
        let mirrored: Vec<Passage> =
            ways.iter().map(|way| Passage { enters: -way.leaves, leaves: -way.enters, ..*way }).collect();
        for (stage, front, ways) in [(stage.mirrored(), backwards, mirrored), (stage, front, ways)] {
            let mut next = Vec::new();
            stage.pass(front, |front| next.push(front));
            for way in ways.iter().filter(|way| way.enters >= front.first.0) {
                let least = front.at(way.enters) + i64::from(!front.covers((way.enters, front.at(way.enters))));
                assert!(
                    next.iter().any(|next| next.covers((way.leaves, least + way.adds))),
                    "{front:?} through {stage:?}"
                );
            }
        }
    }
}

/// Vehicles on static legs whose loads depend on the order, and whose windows leave little slack.
fn crowded(seed: u64) -> Instance {
    let (mut rng, stops) = (rng(seed), 6);
    let mut parts = Parts::new(stops, Legs::Static((0..stops * stops).map(|_| rng.random_range(1..10)).collect()));
    parts.stops[0].windows[0].close = Time(rng.random_range(12..40));
    for job in 1..stops {
        parts.stops[job].windows[0].close = Time(rng.random_range(8..40));
        let rules = parts.rules.of_mut(job);
        *[&mut rules.delivery, &mut rules.pickup][rng.random_range(0..2)] = vec![rng.random_range(1..5)];
    }
    let vehicle = Vehicle { capacity: vec![rng.random_range(5..10)], ..Vehicle::default() };
    let (start_time, end) = (parts.start_time, parts.end);
    parts.set_fleet(vec![VehicleType {
        name: None,
        count: 2,
        fixed_cost: Cost::ZERO,
        start: 0,
        end,
        start_time,
        vehicle,
    }]);
    Instance::new(parts).unwrap()
}

/// Calls `check` with the network of each small fleet, and with all its routes at their true values.
fn for_small_fleets(mut check: impl FnMut(&FleetRun, &Network, &[Column], u64)) {
    let fine = Mix { scale: 30, start_ranges: false, free_waiting: false, ..mixed(4..=7) };
    let coarse = mixed(3..=6);
    let families: [(&dyn Fn(u64) -> Instance, _); 3] =
        [(&|seed| coarse.instance(seed), 0..400), (&|seed| fine.instance(seed), 500..700), (&crowded, 0..150)];
    for (draw, seeds) in families {
        for (seed, instance) in seeds.map(|seed| (seed, draw(seed))).filter(|(_, instance)| instance.fleet_size() > 1) {
            let run = FleetRun::begin(&instance, Settings::default(), None);
            let is_monotone = never_pays_to_wait(&instance, &|| false);
            let network = Network::new(&run, is_monotone, &ProofParams::eager()).unwrap().unwrap();
            let mut routes = Vec::new();
            for vehicle in 0..instance.rules.fleet.len() {
                for (jobs, value) in all_routes(&instance, vehicle) {
                    routes.push(Column {
                        vehicle,
                        requests: network.set_of(&jobs),
                        jobs,
                        value: value.ticks() * network.scale,
                    });
                }
            }
            if !routes.is_empty() {
                check(&run, &network, &routes, seed);
            }
        }
    }
}

/// Duals at which many routes pay, with cuts of any memory.
fn any_duals(network: &Network, routes: &[Column], rng: &mut impl Rng) -> Duals {
    let dear = routes.choose(rng).unwrap().value.abs() + network.scale;
    let mut all: Vec<usize> = (0..network.request_count()).collect();
    let mut cuts = Vec::new();
    for _ in 0..if all.len() < 3 { 0 } else { rng.random_range(0..4) } {
        all.shuffle(rng);
        let requests = all[..3].iter().fold(0, |set: Set, request| set | 1 << request);
        cuts.push((Cut { requests, memory: requests | rng.random::<Set>() }, rng.random_range(1..=dear / 2 + 1)));
    }
    let mut any = |count: usize| (0..count).map(|_| rng.random_range(-dear / 4..=dear)).collect();
    Duals { requests: any(all.len()), vehicles: any(network.loadings.len()), cuts, constant: 0 }
}

/// Whether the network's values are the true ones.
fn is_tight(instance: &Instance) -> bool {
    let is_stepped = |legs: &Legs| matches!(legs, Legs::Static(_));
    let (rules, keys) = (&instance.rules, instance.rules.keys());
    is_stepped(&instance.travel_time)
        && instance.cost.as_deref().is_none_or(is_stepped)
        && instance.stops.iter().all(|stop| stop.service.as_constant().is_some())
        && instance.prices().latency == 0
        && !keys.contains(&"begin_cost")
        && !keys.contains(&"max_duration")
        && (instance.waiting == Waiting::Anywhere || !keys.contains(&"breaks"))
        && rules.vehicles().all(|vehicle| vehicle.capacity.len() < 3)
        && rules.shipments.is_empty()
}

#[test]
fn no_route_has_a_lower_reduced_cost_than_exact_pricing_finds() {
    let (mut negative, mut tight) = (0, 0);
    for_small_fleets(|run, network, routes, seed| {
        let (mut rng, graph) = (rng(seed), Graph::full(network));
        for ng_size in [0, 1, 9] {
            let params = ProofParams { ng_sizes: (ng_size, ng_size), ..ProofParams::eager() };
            let mut pricer = Pricer::new(network, &graph, &params);
            for _ in 0..3 {
                let duals = any_duals(network, routes, &mut rng);
                let some_route = routes.choose(&mut rng).unwrap();
                let order = network.instance.rules.fleet[some_route.vehicle].order_of(some_route.jobs.iter().copied());
                let least_time = |leg: &[usize]| {
                    network.instance.travel_time.extremes(network.roles.len(), leg[0], leg[1]).unwrap().0
                };
                pricer.middles.fill(
                    network.times.first.ticks() + rng.random_range(0..=order.windows(2).map(least_time).sum::<i64>()),
                );
                let (_, least) =
                    pricer.price(&graph, &duals, Rigour::Exact, &mut Allowance::new(run, u64::MAX)).unwrap();
                let mut truth = vec![0; least.len()];
                for route in routes {
                    truth[route.vehicle] = truth[route.vehicle].min(route.value - route.gain(network, &duals));
                }
                assert!(
                    least.iter().zip(&truth).all(|(least, truth)| least <= truth),
                    "seed {seed}: {least:?}, {truth:?}"
                );
                negative += usize::from(truth.iter().any(|&truth| truth < 0));
                tight += usize::from(least == truth && truth[0] < 0);
            }
        }
    });
    assert!(negative > 2000 && tight > 500, "{negative} had a route that pays, and {tight} were met exactly");
}

#[test]
fn a_reduction_keeps_every_route_within_the_gap() {
    let (mut kept, mut dropped, mut exact) = (0, 0, 0);
    for_small_fleets(|run, network, routes, seed| {
        let (mut rng, graph) = (rng(seed), Graph::full(network));
        let params = ProofParams { ng_sizes: (seed as usize % 3, 3), ..ProofParams::eager() };
        let (mut pricer, mut allowance) = (Pricer::new(network, &graph, &params), Allowance::new(run, u64::MAX));
        for _ in 0..4 {
            let duals = any_duals(network, routes, &mut rng);
            let reduced_cost = |route: &Column| route.value - duals.gain(route.vehicle, route.requests);
            let ceiling = reduced_cost(routes.choose(&mut rng).unwrap()) + 1;
            // Pricing may have the later labels keep track of loads.
            pricer.price(&graph, &duals, Rigour::Exact, &mut allowance).unwrap();
            let reduction =
                reduce(&mut pricer, (&graph, &duals), ceiling, Effort::All(u64::MAX), &mut allowance).unwrap();
            let listing = reduction.listing.unwrap().1;
            for route in routes {
                let listed = listing.get(&(route.vehicle, route.requests));
                if reduced_cost(route) < ceiling {
                    assert!(listed.is_some_and(|&least| least <= reduced_cost(route)), "seed {seed}: {route:?}");
                    assert!(
                        graph.legs_of(&route.jobs).all(|leg| reduction.graph.has(route.vehicle, leg)),
                        "seed {seed}: {route:?}"
                    );
                    kept += 1;
                }
                dropped += usize::from(listed.is_none());
            }
            for (&key, &least) in listing.iter().filter(|_| is_tight(network.instance)) {
                let truth =
                    routes.iter().filter(|route| (route.vehicle, route.requests) == key).map(reduced_cost).min();
                assert_eq!(Some(least), truth, "seed {seed}");
                exact += 1;
            }
        }
    });
    assert!(kept > 5000 && dropped > 2000 && exact > 200, "{kept} kept, {dropped} dropped, {exact} exact");
}

#[test]
fn every_plan_gives_one_answer_to_every_question() {
    let mut ruled_out = 0;
    for_small_fleets(|_, network, routes, seed| {
        let (mut rng, graph) = (rng(seed), Graph::full(network));
        for _ in 0..40 {
            let mut plan: Vec<&Column> = Vec::new();
            for route in routes.choose_multiple(&mut rng, 4) {
                plan.extend(plan.iter().all(|other| other.requests & route.requests == 0).then_some(route));
            }
            let (some, [one, other]) =
                (routes.choose(&mut rng).unwrap(), [0; 2].map(|_| *network.jobs.choose(&mut rng).unwrap()));
            let (request, vehicle) = (network.requests[one], some.vehicle);
            let served = plan.iter().fold(0, |set, route| set | route.requests);
            let questions = [
                Question::Served(request),
                Question::OnlyBy { request, vehicle },
                Question::Leg(one, other),
                Question::Together(request, network.requests[other]),
                Question::Driven { vehicle, requests: some.requests },
            ];
            for question in questions {
                let gives = |yes| {
                    let decision = Decision { question, yes };
                    let has_legs = |route: &Column| {
                        graph.legs_of(&route.jobs).all(|leg| decision.allows_leg(network, route.vehicle, leg))
                    };
                    let is_of_sets = matches!(question, Question::Together(..) | Question::Driven { .. });
                    decision.required() & !served == 0
                        && plan
                            .iter()
                            .all(|route| decision.allows_column(network, route) && (is_of_sets || has_legs(route)))
                };
                assert!(gives(false) || gives(true), "seed {seed}: {question:?} of {plan:?}");
                ruled_out += usize::from(gives(false) != gives(true));
            }
        }
    });
    assert!(ruled_out > 10_000, "only {ruled_out} were ruled out of one side");
}
