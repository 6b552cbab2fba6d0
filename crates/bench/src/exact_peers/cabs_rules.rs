//! didppy's complete anytime beam search, on the models in `cabs_rules.py`. Only the search is charged to the peer.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::Serialize;
use tdtsp_model::{End, Instance, LatenessAt, Legs, Time, Waiting, Window};

use super::{Claim, run_script};
use crate::solve::Limits;

const SCRIPT: &str = include_str!("cabs_rules.py");
/// Stands for a leg that no tour takes. A few of them add up within didppy's 32 bits.
const UNUSED: i64 = 100_000_000;

/// What `cabs_rules.py` reads; its `Tables` describes the fields.
#[derive(Serialize)]
struct Tables {
    kind: &'static str,
    jobs: Vec<usize>,
    end: Option<usize>,
    least: Vec<Vec<i64>>,
    due: Vec<i64>,
    rate: Vec<i64>,
    penalty: Vec<i64>,
    before: Vec<Vec<usize>>,
    shift: Option<i64>,
    speeds: Option<Speeds>,
}

#[derive(Serialize)]
struct Speeds {
    times: Vec<i64>,
    distance: Vec<Vec<f64>>,
    speeds: Vec<Vec<Vec<f64>>>,
}

pub(super) fn solve(python: &Path, instance: &Instance, limits: &Limits) -> Result<Claim> {
    run_script(python, SCRIPT, &tables(instance)?, limits)
}

fn by_leg<T>(stops: usize, value: impl Fn(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..stops).map(|from| (0..stops).map(|to| value(from, to)).collect()).collect()
}

/// The rule whose model takes the instance.
fn kind_of(instance: &Instance) -> Result<&'static str> {
    let (prices, keys, is_static) = (instance.prices(), instance.rules.keys(), instance.travel_time.is_static_form());
    let has_only = |allowed: &[&str]| keys.iter().all(|key| allowed.contains(key) || *key == "weights");
    let is_bare = instance.start == 0
        && instance.start_time == (Time::ZERO, Time::ZERO)
        && instance.waiting == Waiting::Windows
        && instance.cost.is_none()
        && [prices.travel, prices.latency, prices.distance] == [0; 3]
        && instance.stops.iter().all(|stop| stop.windows == [Window::ALWAYS] && stop.service.as_constant().is_some());
    ensure!(is_bare, "CABS is run with rules from stop 0 at time 0, without windows, costs or waits");
    let has_no_service = instance.stops.iter().all(|stop| stop.service.as_constant() == Some(0));
    let is_all_optional = instance.free_stops().all(|stop| !instance.requests().is_required(stop));
    Ok(match (instance.end, prices.duration) {
        (End::Anywhere, 0) if is_static && has_only(&["due"]) => "due",
        (End::At(_), 0) if has_no_service && is_all_optional && has_only(&["penalty", "max_duration"]) => "penalty",
        (End::At(_), 1) if has_no_service && is_static && has_only(&["after"]) => "after",
        _ => bail!("CABS is run on due times alone, on optional stops within a shift, or on an order alone"),
    })
}

fn tables(instance: &Instance) -> Result<Tables> {
    let (kind, stops, rules, prices) = (kind_of(instance)?, instance.stop_count(), &instance.rules, instance.prices());
    let service = |stop: usize| instance.stops[stop].service_at(Time::ZERO).ticks();
    let least = |from: usize, to: usize| {
        let is_used = from != to && !rules.of(from).after.contains(&to);
        instance.travel_time.extremes(stops, from, to).filter(|_| is_used).map_or(UNUSED, |leg| leg.0 + service(to))
    };
    let due = |stop: usize| {
        let after_due = if rules.lateness_at == LatenessAt::Finish { 0 } else { service(stop) };
        rules.of(stop).due.map_or(0, |due| due.time.ticks() + after_due)
    };
    let jobs: Vec<usize> = instance.free_stops().collect();
    Ok(Tables {
        kind,
        end: if let End::At(end) = instance.end { Some(end) } else { None },
        least: by_leg(stops, least),
        due: (0..stops).map(due).collect(),
        rate: (0..stops).map(|stop| prices.lateness(stop)).collect(),
        penalty: (0..stops).map(|stop| rules.of(stop).penalty.map_or(0, |cost| prices.money * cost.ticks())).collect(),
        before: (0..stops).map(|stop| rules.of(stop).after.clone()).collect(),
        shift: rules.vehicle.max_duration.map(Time::ticks),
        speeds: (kind == "penalty")
            .then(|| speeds(instance).context("this model needs a shift and speeds"))
            .transpose()?,
        jobs,
    })
}

fn speeds(instance: &Instance) -> Option<Speeds> {
    let (Legs::Speeds(legs), stops) = (&*instance.travel_time, instance.stop_count()) else { return None };
    instance.rules.vehicle.max_duration.filter(|_| legs.times[0] == Time::ZERO)?;
    let class = |from: usize, to: usize| legs.class.get(from * stops + to).map_or(0, |&class| class as usize);
    Some(Speeds {
        times: legs.times.iter().map(|time| time.ticks()).collect(),
        distance: by_leg(stops, |from, to| (legs.distance[from * stops + to] * legs.ticks_per_unit).min(1e15)),
        speeds: (0..legs.times.len())
            .map(|zone| by_leg(stops, |from, to| legs.speeds[class(from, to)][zone]))
            .collect(),
    })
}
