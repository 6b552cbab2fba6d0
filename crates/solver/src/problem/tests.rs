//! What is inferred of an instance, against every order of its stops.

use rand::Rng;
use tdtsp_model::testing::{Mix, allowed_orders, rng};
use tdtsp_model::{Cost, Curve, Legs, Objective, Parts, Plan, Waiting, Weights, Window, drive, stop_set};

use super::*;
use crate::evaluate;
use crate::extension::Leg;

#[test]
fn the_extent_holds_every_tour() {
    let mut tours = 0;
    for seed in 0..12_000 {
        let instance = Mix { rules: seed % 2 == 0, start_ranges: true, ..Mix::of(2..=4) }.instance(seed);
        let problem = Problem::new(&instance, &|| false);
        let extent = Extent::of(&problem);
        for order in allowed_orders(&instance) {
            for start in [problem.starts.first, problem.starts.last] {
                let Ok(tour) = drive(&instance, &Plan::prompt_from(&instance, order.clone(), start)) else { continue };
                assert!(extent.refund <= tour.value && tour.value <= extent.dearest, "seed {seed}");
                let times = extent.times(&problem, tour.value, start);
                assert!(tour.visits.iter().all(|visit| times.contains(visit.ready)), "seed {seed}");
                tours += 1;
            }
        }
    }
    assert!(tours > 10_000, "{tours}");
}

#[test]
fn the_range_of_a_visit_holds_every_way_to_it() {
    let mut ways = 0;
    for seed in 0..3000 {
        let instance = Mix { rules: true, start_ranges: true, ..Mix::of(3..=3) }.instance(seed);
        let problem = Problem::new(&instance, &|| false);
        let (to, last) = (problem.free[0], problem.starts.last + Time(rng(seed).random_range(0..40)));
        for leg in (0..3).filter(|&from| from != to).flat_map(|from| problem.ruled_legs(from, to, (0, 0))) {
            let each = problem.starts.first.through(last).filter_map(|leave| leg.leave_at(&problem, leave));
            for way in each.filter(|way| way.ready <= last) {
                let (least, most) = range_of_visit(&instance, to, problem.starts, last).unwrap();
                let since_first = Cost(instance.latency_price(to) * (problem.starts.ticks() - 1));
                assert!(least <= way.added && way.added + since_first <= most, "seed {seed}");
                ways += 1;
            }
        }
    }
    assert!(ways > 10_000, "{ways}");
}

#[test]
fn every_order_keeps_what_is_inferred_from_the_rules_on_order() {
    let mut pairs = 0;
    for seed in 0..8000 {
        let instance = Mix { rules: true, ..Mix::of(4..=6) }.instance(seed);
        let problem = Problem::new(&instance, &|| false);
        let Some(precedence) = &problem.agenda.precedence else { continue };
        for order in allowed_orders(&instance) {
            let jobs = &order[1..order.len() - usize::from(problem.end.is_some())];
            for (index, &job) in jobs.iter().enumerate() {
                let (before, after) = (&jobs[..index], &jobs[index + 1..]);
                assert!(problem.agenda.allows_leg(order[index], job), "seed {seed}");
                assert!(problem.agenda.allows_last(job) || !after.is_empty(), "seed {seed}");
                for other in problem.free.iter() {
                    let [is_earlier, is_needed_before, is_needed_after] =
                        [precedence.earlier(job), precedence.needed_before(job), precedence.needed_after(job)]
                            .map(|set| stop_set::contains(set, *other));
                    assert!(!is_earlier || !after.contains(other), "seed {seed}");
                    assert!(
                        before.contains(other) || !(is_needed_before || precedence.ties(*other, job)),
                        "seed {seed}"
                    );
                    assert!(after.contains(other) || !(is_needed_after || precedence.ties(job, *other)), "seed {seed}");
                    pairs += usize::from(is_earlier);
                }
            }
        }
    }
    assert!(pairs > 10_000, "{pairs}");
}

#[test]
fn two_jobs_that_are_ruled_out_on_one_machine_are_no_worse_the_other_way_round() {
    let mix = Mix { rules: true, one_machine: true, free_waiting: true, ..Mix::of(3..=4) };
    let mut ruled_out = 0;
    for seed in 0..20_000 {
        let (instance, mut rng) = (mix.instance(seed), rng(seed));
        let problem = Problem::new(&instance, &|| false);
        let Some(machine) = &problem.single_machine else { continue };
        for order in allowed_orders(&instance) {
            let Ok(tour) = evaluate(&instance, &order) else { continue };
            let jobs = order.len() - 1 - usize::from(problem.end.is_some());
            assert!(machine.may_finish(Interval::at(tour.visits[jobs].ready)), "seed {seed}");
            for index in 1..jobs {
                let (done, reach) = (tour.visits[index].ready, rng.random_range(0..12));
                let [before, after] = [(); 2].map(|()| Time(rng.random_range(0..=reach)));
                if machine
                    .rules_out((order[index], order[index + 1]), Interval { first: done - before, last: done + after })
                {
                    let mut swapped = order.clone();
                    swapped.swap(index, index + 1);
                    assert!(evaluate(&instance, &swapped).is_ok_and(|other| other.value <= tour.value), "seed {seed}");
                    ruled_out += 1;
                }
            }
        }
    }
    assert!(ruled_out > 5000, "{ruled_out}");
}

#[test]
fn any_one_thing_that_depends_on_the_clock_rules_out_the_shortcuts_that_ignore_it() {
    let structure = |change: &dyn Fn(&mut Parts)| {
        let mut parts = Parts { waiting: Waiting::Anywhere, ..Parts::new(3, Legs::Static(vec![5; 9])) };
        change(&mut parts);
        Structure::of(&Instance::new(parts).unwrap(), &|| false)
    };
    let falling = || Curve { times: vec![Time(0), Time(9)], values: vec![30, 1], between: tdtsp_model::Between::Steps };
    let due = tdtsp_model::Due { time: Time(3), rate: 1_i64.into() };
    let latency = Weights { latency: 1_i64.into(), ..Weights::default() };
    assert!(structure(&|_| ()).timeless);
    let changes: [&dyn Fn(&mut Parts); 6] = [
        &|parts| parts.stops[1].windows = vec![Window { open: Time(1), close: Time::MAX }],
        &|parts| parts.stops[1].windows = vec![Window { open: Time::MIN, close: Time(9) }],
        &|parts| parts.stops[1].service = falling(),
        &|parts| parts.rules.of_mut(1).due = Some(due),
        &|parts| parts.rules.of_mut(1).begin_cost = Some(falling()),
        &|parts| (parts.objective, parts.rules.weights) = (Objective::Weighted, Some(latency)),
    ];
    assert_eq!(changes.map(|change| structure(change).timeless), [false; 6]);
    assert_eq!([2, 4].map(|index| structure(changes[index]).waits), [Waits::Freely; 2]);
}
