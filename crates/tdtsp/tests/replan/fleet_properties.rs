//! The rest of a fleet's day against the whole day, on small instances that mix every rule.

use rand::Rng;
use rand::seq::IndexedRandom;
use tdtsp::{Method, Solver};
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{
    Breakdown, Cost, End, Fate, FleetRest, FleetSchedule, FleetSituation, Instance, Member, RouteSchedule, Time,
    Underway, Visit, component, loads,
};

/// A plan that is as good as the exhaustive search's, if the solver finds one.
fn best(instance: &Instance) -> Option<FleetSchedule> {
    let (optimum, mut text) = (exhaustive(instance)?, Vec::new());
    tdtsp_formats::write_instance(instance, &mut text).unwrap();
    let public = tdtsp::Instance::parse(&String::from_utf8(text).unwrap()).unwrap();
    let solution =
        Solver::new().method(Method::Heuristic).threads(1).iteration_limit(200).explain(false).solve(&public).unwrap();
    solution.plan().map(|plan| plan.model().clone()).filter(|plan| plan.value == optimum)
}

/// Days with their optimal plans.
fn days(count: u64) -> impl Iterator<Item = (u64, Instance, FleetSchedule)> {
    let mix =
        |seed: u64| Mix { fleet: true, rules: !seed.is_multiple_of(3), start_ranges: seed % 4 == 1, ..Mix::of(4..=6) };
    (0..count)
        .map(move |seed| (seed, mix(seed).instance(seed)))
        .filter_map(|(seed, day)| Some((seed, day.clone(), best(&day)?)))
}

fn jobs(day: &Instance, visits: &[Visit]) -> Vec<usize> {
    visits.iter().map(|visit| visit.stop).filter(|&stop| !day.is_terminal(stop)).collect()
}

/// How the day stands if each vehicle has kept to the plan, and is done with the visit at its `position`. The members
/// are those of the routes, and then those that do not drive.
fn as_planned(day: &Instance, plan: &FleetSchedule, positions: &[usize]) -> FleetSituation {
    let now = day.start_time.0;
    let idle = |vehicle, count| Member { vehicle, name: None, count, free: now, underway: None, is_out: false };
    let member = |(RouteSchedule { vehicle, schedule }, &position): (&RouteSchedule, &usize)| {
        let Visit { stop, ready, .. } = schedule.visits[position];
        let underway = Underway {
            started: schedule.start_time(),
            at: stop,
            done: jobs(day, &schedule.visits[..=position]),
            loaded: jobs(day, &schedule.visits),
            breaks_taken: schedule.breaks.iter().filter(|taken| taken.end <= ready).count(),
        };
        match position {
            0 => idle(*vehicle, 1),
            _ => Member { free: ready, underway: Some(underway), is_out: day.is_terminal(stop), ..idle(*vehicle, 1) },
        }
    };
    let mut members: Vec<Member> = plan.routes.iter().zip(positions).map(member).collect();
    for (vehicle, of_type) in day.rules.fleet.iter().enumerate() {
        let spare = of_type.count - plan.routes.iter().filter(|route| route.vehicle == vehicle).count();
        members.extend((spare > 0).then(|| idle(vehicle, spare)));
    }
    FleetSituation { now, members, cancelled: Vec::new(), added: Vec::new() }
}

fn any_positions(plan: &FleetSchedule, rng: &mut impl Rng) -> Vec<usize> {
    plan.routes.iter().map(|route| rng.random_range(0..route.schedule.visits.len())).collect()
}

#[test]
fn from_any_point_of_an_optimal_plan_the_best_rest_is_worth_what_the_plan_has_left() {
    let (mut checked, mut set_offs, mut tied) = (0, 0, 0);
    for (seed, day, plan) in days(900) {
        let mut rng = rng(seed);
        for _ in 0..3 {
            let positions = any_positions(&plan, &mut rng);
            let situation = as_planned(&day, &plan, &positions);
            if situation.members.iter().all(|member| member.is_out) {
                continue;
            }
            let mut left = plan.value;
            for (index, route) in plan.routes.iter().enumerate().filter(|&(index, _)| positions[index] > 0) {
                let (member, mut past) =
                    (&situation.members[index], route.schedule.visits[..=positions[index]].to_vec());
                past[positions[index]].departure = member.free;
                left -= Breakdown::of(day.of_route(route.vehicle), &past).total();
                if day.prices().latency > 0 && !member.is_out {
                    let worked = member.free - route.schedule.start_time();
                    left += Cost((day.prices().latency + day.prices().duration) * worked.ticks());
                }
            }
            let rest = FleetRest::new(&day, &situation).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let found = exhaustive(&rest.instance).unwrap_or_else(|| panic!("seed {seed}, {positions:?}"));
            assert_eq!(
                found.ticks() * day.prices().denominator,
                left.ticks() * rest.instance.prices().denominator,
                "seed {seed}, {positions:?}"
            );
            checked += 1;
            set_offs += rest.members.iter().flatten().filter(|carried| carried.set_off.is_some()).count();
            tied += rest.members.iter().flatten().filter(|it| it.load.on_board != it.load.staying).count();
        }
    }
    assert!(checked > 800 && set_offs > 100 && tied > 30, "{checked}, {set_offs}, {tied}");
}

#[test]
fn after_delays_a_cancellation_and_a_breakdown_the_whole_day_still_keeps_its_rules() {
    let (mut checked, mut moved) = (0, 0);
    for (seed, day, plan) in days(1200) {
        let mut rng = rng(seed);
        let mut situation = as_planned(&day, &plan, &any_positions(&plan, &mut rng));
        for member in &mut situation.members {
            member.free += Time(rng.random_range(0..12));
            member.is_out |= rng.random_bool(0.15);
        }
        let open: Vec<usize> = day.free_stops().filter(|job| !situation.done().contains(job)).collect();
        situation.cancelled.extend(open.choose(&mut rng).filter(|_| rng.random_bool(0.4)));
        let Ok(rest) = FleetRest::new(&day, &situation) else { continue };
        let Some(new) = best(&rest.instance) else { continue };

        let mut visited = situation.done();
        for (index, (member, carried)) in situation.members.iter().zip(&rest.members).enumerate() {
            let route = day.of_route(member.vehicle);
            let own: Vec<_> =
                new.routes.iter().filter(|it| Some(it.vehicle) == carried.as_ref().map(|it| it.vehicle)).collect();
            let must_drive = member.underway.is_some() && !member.is_out && route.end != End::Anywhere;
            assert!(own.len() <= member.count && (!must_drive || own.len() == 1), "seed {seed}");
            for RouteSchedule { schedule, .. } in own {
                let stops =
                    schedule.visits.iter().filter(|visit| rest.jobs[rest.stops[visit.stop]] == Some(visit.stop));
                let next: Vec<usize> = stops.map(|visit| rest.stops[visit.stop]).collect();
                check_route(route, &situation, index, &next, seed);
                let started = member.underway.as_ref().map_or(schedule.start_time(), |underway| underway.started);
                assert!(
                    route.rules.vehicle.max_duration.is_none_or(|most| schedule.finish() - started <= most),
                    "seed {seed}"
                );
                assert!(schedule.visits[1].begin >= member.free, "seed {seed}");
                let was_its_own =
                    |job: &usize| plan.routes.get(index).is_some_and(|it| it.schedule.order().contains(job));
                moved += usize::from(!next.iter().all(was_its_own));
                visited.extend(next);
            }
        }
        for job in day.free_stops() {
            let times = visited.iter().filter(|&&other| other == job).count();
            let is_cancelled = rest.fates[job] == Fate::Cancelled;
            assert!(times <= usize::from(!is_cancelled), "seed {seed}");
            assert!(times == 1 || is_cancelled || !day.requests().is_required(job), "seed {seed}");
        }
        checked += 1;
    }
    assert!(checked > 300 && moved > 20, "{checked}, {moved}");
}

/// A member that goes on to the `next` jobs has their goods, and room for all that it carries.
fn check_route(route: &Instance, situation: &FleetSituation, member: usize, next: &[usize], seed: u64) {
    let whole = [situation.members[member].done(), next].concat();
    let has = |member: &Member, job: &usize| member.underway.as_ref().is_some_and(|it| it.loaded.contains(job));
    for job in next.iter().filter(|&&job| route.rules.of(job).delivery.iter().any(|&amount| amount > 0)) {
        let carrier = situation.members.iter().position(|member| has(member, job));
        assert_eq!(carrier, Some(member).filter(|&it| situation.members[it].underway.is_some()), "seed {seed}");
    }
    for shipment in route.rules.shipments.iter().filter(|it| !situation.cancelled.contains(&it.delivery)) {
        assert_eq!(whole.contains(&shipment.pickup), whole.contains(&shipment.delivery), "seed {seed}");
    }
    for (kind, &capacity) in route.rules.vehicle.capacity.iter().enumerate() {
        let kept = route.free_stops().filter(|job| has(&situation.members[member], job) && !whole.contains(job));
        let undelivered: i64 = kept.map(|job| component(&route.rules.of(job).delivery, kind)).sum();
        assert!(loads(route, &whole, kind).iter().all(|load| load + undelivered <= capacity), "seed {seed}");
    }
}
