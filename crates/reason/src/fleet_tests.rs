//! What is claimed of a fleet, against exhaustive search.

use std::collections::BTreeSet;

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Cost, FleetViolation, Route, Time};
use tdtsp_report::Words;
use tdtsp_solver::fleet;

use super::*;

/// Long enough for every proof.
const SPENT: Duration = Duration::from_secs(600);

fn fleets(count: u64) -> impl Iterator<Item = (u64, Instance)> {
    let mix = Mix { free_waiting: true, start_ranges: true, rules: true, fleet: true, ..Mix::of(3..=6) };
    (0..count).map(move |seed| (seed, mix.instance(seed)))
}

/// The same with one vehicle of each type, and some with less room, so that more of them fall short.
fn small_fleets(count: u64) -> impl Iterator<Item = (u64, Instance)> {
    fleets(count).map(|(seed, instance)| {
        let mut parts = instance.into_parts();
        let mut types = parts.rules.fleet.to_vec();
        for of_type in &mut types {
            of_type.count = 1;
            of_type.vehicle.capacity.iter_mut().for_each(|capacity| *capacity /= 1 + i64::from(seed % 4 == 0));
        }
        parts.set_fleet(types);
        (seed, Instance::new(parts).unwrap())
    })
}

fn has_plan(instance: Option<Instance>) -> bool {
    exhaustive(&instance.unwrap()).is_some()
}

fn settings() -> Settings<'static> {
    Settings { iterations: Some(300), ..Settings::default() }
}

#[test]
fn a_fleet_with_a_shortage_has_no_plan() {
    let mut kinds = BTreeSet::new();
    for (seed, instance) in fleets(1500).chain(small_fleets(4000)) {
        let Some(shortage) = Shortage::find(&instance, Settings::default()) else { continue };
        assert_eq!(exhaustive(&instance), None, "seed {seed}: {shortage:?}");
        let names = match &shortage.lack {
            Lack::Vehicle(bars) => bars.iter().map(|bar| format!("{bar:?}")).collect(),
            lack => vec![format!("{lack:?}")],
        };
        kinds.extend(names.iter().map(|name| name.split(' ').next().unwrap().to_owned()));
        kinds.extend(shortage.skill.as_ref().map(|_| "among the skilled".into()));
        assert!(!Cause::Shortage(shortage).describe(&instance, Words::of(&Default::default())).is_empty());
    }
    kinds.remove("Break");
    assert_eq!(kinds.len(), 9, "{kinds:?}");
}

#[test]
fn a_job_that_a_break_bars_is_in_no_plan() {
    let mut barred = 0;
    for (seed, instance) in fleets(3000) {
        let mut parts = instance.into_parts();
        let mut types = parts.rules.fleet.to_vec();
        for rest in types.iter_mut().flat_map(|of_type| &mut of_type.vehicle.breaks) {
            rest.length = Time(rest.length.ticks() * (1 + seed as i64 % 8));
        }
        parts.set_fleet(types);
        let Ok(instance) = Instance::new(parts) else { continue };
        let bars = shortage::Bars::of(&instance, Settings::default());
        for stop in instance.free_stops() {
            if bars.against(stop).is_some_and(|bars| bars.iter().any(|bar| matches!(bar, Bar::Break { .. }))) {
                assert_eq!(best_with(&instance, stop), None, "seed {seed}, stop {stop}");
                barred += 1;
            }
        }
    }
    assert!(barred > 30, "{barred}");
}

#[test]
fn the_rules_that_are_named_conflict() {
    let mut keys = BTreeSet::new();
    for (seed, instance) in small_fleets(400).filter(|(_, instance)| exhaustive(instance).is_none()) {
        let rules = conflict::find(&instance, settings());
        assert!(!has_plan(conflict::keeping(&instance, &rules)), "seed {seed}: {rules:?}");
        keys.extend(rules.iter().map(|rule| rule.key()));
        let sentence = Cause::of_rules(&instance, rules).describe(&instance, Words::of(&Default::default()));
        assert!(sentence.starts_with(&format!("with {} vehicle", instance.fleet_size())), "{sentence}");
    }
    assert!(keys.len() >= 7, "{keys:?}");
}

#[test]
fn each_mend_gives_a_plan_and_less_than_the_least_does_not() {
    let mut raised = BTreeSet::new();
    for (seed, instance) in small_fleets(400).filter(|(_, instance)| exhaustive(instance).is_none()) {
        let cause = find(&instance, settings(), SPENT).unwrap();
        let dropping = |rules: &[Rule]| {
            let mut parts = instance.clone().into_parts();
            rules.iter().for_each(|rule| rule.drop_from(&mut parts, &instance));
            has_plan(Instance::new(parts).ok())
        };
        for mend in mends(&instance, &cause, settings(), SPENT) {
            let holds = match mend.change {
                Change::Raise(rule, by) => {
                    let does = |by| has_plan(Instance::new(mend::raised(&instance, rule, Some(by)).unwrap()).ok());
                    raised.insert(rule.key());
                    does(by) && !(mend.is_least && does(by - 1))
                }
                Change::Drop(rule) => dropping(&[rule]),
                Change::LeaveOut(ref firsts) => {
                    dropping(&firsts.iter().copied().map(Rule::Required).collect::<Vec<_>>())
                }
            };
            assert!(holds, "seed {seed}: {}", mend.describe(&instance, Words::of(&Default::default())));
        }
    }
    assert_eq!(raised, BTreeSet::from(["capacity", "finish_by", "max_duration", "vehicles", "window"]));
}

/// The least value of a plan that visits `stop`.
fn best_with(instance: &Instance, stop: usize) -> Option<Cost> {
    exhaustive(&left_out::requiring(instance, stop).unwrap())
}

#[test]
fn what_is_said_of_a_stop_that_is_left_out_holds() {
    let (mut alternatives, mut impossible) = (0, 0);
    for (seed, instance) in small_fleets(400) {
        let Some(mut best) = fleet::solve(&instance, Method::Auto, settings(), &[], None).unwrap().best else {
            continue;
        };
        let found = left_out_of_plan(&instance, &mut best, Method::Auto, settings(), SPENT);
        assert_eq!(found.iter().map(|entry| entry.stop).collect::<Vec<_>>(), best.skipped(&instance));
        for LeftOut { stop, alternative, is_proved, .. } in found {
            let (least, told) = (best_with(&instance, stop), alternative.map(|other| best.value + other.extra));
            assert!(
                told == least || (!is_proved && least.is_some() && told.is_none_or(|told| Some(told) > least)),
                "seed {seed}"
            );
            alternatives += usize::from(told.is_some());
            impossible += usize::from(is_proved && told.is_none());
        }
    }
    assert!(alternatives > 10 && impossible > 10, "{alternatives}, {impossible}");
}

#[test]
fn routes_break_some_rule_just_if_they_have_no_schedules() {
    let (mut valid, mut with_several) = (0, 0);
    for (seed, instance) in fleets(600) {
        let (fleet, jobs) = (&instance.rules.fleet, || instance.free_stops());
        let route = |place: usize| {
            let vehicle = (place + seed as usize) % fleet.len();
            Route { vehicle, order: fleet[vehicle].order_of(jobs().filter(|job| job % 2 == place)) }
        };
        let routes = [route(0), route(1)];
        let broken = broken_by_routes(&instance, &routes, Settings::default());
        assert_eq!(
            broken.is_empty(),
            fleet::evaluate(&instance, &routes, Settings::default()).driven.is_ok(),
            "seed {seed}"
        );
        let is_broken =
            |place| broken.iter().any(|it| matches!(it, FleetViolation::InRoute { route, .. } if *route == place));
        valid += usize::from(broken.is_empty());
        with_several += usize::from(is_broken(0) && is_broken(1));
    }
    assert!(valid > 20 && with_several > 20, "{valid}, {with_several}");
}

#[test]
fn a_stop_that_does_not_fit_alone_is_not_said_to_be_both_impossible_and_open() {
    let (_, instance) = fleets(1).next().unwrap();
    let entry = LeftOut { stop: 1, fits_alone: Some(false), obstacle: None, alternative: None, is_proved: false };
    let sentence = entry.describe(&instance, &Default::default());
    assert!(sentence.contains("other stops on the way") && !sentence.contains("ruled out"), "{sentence}");
}
