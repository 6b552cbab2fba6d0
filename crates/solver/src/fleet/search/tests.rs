//! The prices of changes, against every route of a small instance.

use rand::Rng;
use rand::seq::IndexedRandom;
use tdtsp_model::testing::{Mix, all_routes, rng};
use tdtsp_model::{Between, Instance, Legs, drive};

use super::context::Context;
use super::driver::duration_price;
use super::params::SearchParams;
use super::route::{Route, plan_of};
use crate::fleet::run::FleetRun;
use crate::fleet::tests::mixed;
use crate::{Settings, never_pays_to_wait};

/// Whether nothing is interpolated, so that nothing is rounded.
fn is_stepwise(instance: &Instance) -> bool {
    let has_steps = |legs: &Legs| match legs {
        Legs::Curves(curves) => (0..curves.len()).all(|leg| curves.get(leg).0 == Between::Steps),
        Legs::Matrices { timeline, .. } | Legs::Profile { timeline, .. } => timeline.between == Between::Steps,
        _ => legs.is_static_form(),
    };
    let begin_costs = instance.rules.stops.iter().filter_map(|stop| stop.begin_cost.as_ref());
    let mut curves = instance.stops.iter().map(|stop| &stop.service).chain(begin_costs);
    has_steps(&instance.travel_time)
        && instance.cost.as_deref().is_none_or(has_steps)
        && curves.all(|curve| curve.between == Between::Steps)
}

#[test]
fn a_change_is_priced_as_the_whole_route_is_at_its_best_start() {
    let (mut exact, mut driven, mut with_breaks) = (0, 0, 0);
    for seed in 0..900 {
        let (instance, mut rng) = (Mix { free_waiting: seed % 3 == 0, ..mixed(4..=6) }.instance(seed), rng(seed));
        if instance.fleet_size() == 1 || duration_price(&instance) != instance.prices().duration as f64 {
            continue;
        }
        let run = FleetRun::begin(&instance, Settings::default(), None);
        let params = SearchParams {
            most_pieces: 10_000,
            most_sweep_steps: u64::MAX,
            most_pieces_if_fixed: seed as usize % 5,
            ..SearchParams::default()
        };
        let context = Context::new(&run, never_pays_to_wait(&instance, &|| false), params).unwrap();
        let (driver, truth, jobs) =
            (&context.drivers[0], all_routes(&instance, 0), instance.free_stops().collect::<Vec<_>>());
        let is_exact = is_stepwise(&instance) && !driver.has_rules_of_thumb();
        let mut route = Route::new(&context, 0);
        for _ in 0..60 {
            let first = rng.random_range(1..route.nodes.len());
            let positions = first..rng.random_range(first..route.nodes.len());
            let kept: Vec<usize> =
                route.stops(1..first).chain(route.stops(positions.end..route.nodes.len() - 1)).collect();
            let count = rng.random_range(0..3);
            let middle: Vec<usize> =
                jobs.choose_multiple(&mut rng, count).copied().filter(|job| !kept.contains(job)).collect();
            let priced = route.price_with(&context, positions.clone(), &middle);
            route.replace(&context, positions, &middle);
            let all: Vec<usize> = route.jobs().collect();
            let order = driver.of_type.order_of(all.iter().copied());
            if all.is_empty() || tdtsp_model::check_order(driver.instance, &order).is_err() {
                continue;
            }
            assert!(context.keeps_loads(0, route.jobs()), "seed {seed}: {all:?}");
            if is_exact {
                assert_eq!(
                    priced.map(|priced| priced.value),
                    truth.get(&all).map(|value| value.to_f64()),
                    "seed {seed}: {all:?}"
                );
                exact += usize::from(priced.is_some() && driver.shift.starts.ticks() > 1);
            }
            let Some(priced) = priced else { continue };
            route.priced = priced;
            if route.confirm(&context) {
                let schedule = drive(driver.instance, &plan_of(driver, &all, route.priced.start).unwrap()).unwrap();
                assert_eq!(schedule.value.to_f64(), route.priced.value, "seed {seed}: {all:?}");
                assert!(!is_stepwise(&instance) || route.priced == priced, "seed {seed}: {all:?}");
                (driven, with_breaks) = (driven + 1, with_breaks + usize::from(!schedule.breaks.is_empty()));
            }
        }
    }
    assert!(
        exact > 500 && driven > 5000 && with_breaks > 300,
        "{exact} exact, {driven} driven, {with_breaks} with breaks"
    );
}
