//! The least changes that give an instance a tour. Each is shown by a tour of the changed instance.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tdtsp_model::limits::MAX_AMOUNT;
use tdtsp_model::{
    Cost, Due, Excess, FleetSchedule, Instance, LatenessAt, Objective, Parts, Time, Weights, violations,
};
use tdtsp_solver::{Method, Settings};

use crate::Rule;
use crate::cause::MOST_STOPS;
use crate::copy::{change_vehicles, set_penalty, without_prices};
use crate::stops::fixed_end;
use crate::trial::{Trial, any_tour, attempt, beside, driven_in};

/// One change that is enough for a tour. Pickles hold it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mend {
    /// What to change.
    pub change: Change,
    /// Whether it is proved that no smaller change of the same kind will do.
    pub is_least: bool,
}

/// A change to the rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// The rule's limit is raised by so many ticks, or so much load. That of a window or a break is its last close.
    Raise(Rule, i64),
    /// The rule is dropped.
    Drop(Rule),
    /// The requests that begin with these stops are left out.
    LeaveOut(Vec<usize>),
}

/// The mends that change one of `rules`, more vehicles and then the smaller ones first, and last the one that leaves stops out.
pub(super) fn find(instance: &Instance, rules: &[Rule], settings: Settings<'_>) -> Vec<Mend> {
    let rules = rules.iter().copied().filter(|rule| !matches!(rule, Rule::Required(_))).take(MOST_STOPS);
    let rules: Vec<Rule> = (0..instance.rules.fleet.len().min(MOST_STOPS)).map(Rule::Count).chain(rules).collect();
    let mut mends = Vec::new();
    for (done, &rule) in rules.iter().enumerate() {
        let Some(settings) = beside(instance, settings.share(rules.len() + 1 - done)) else { break };
        mends.extend(raise(instance, rule, settings).or_else(|| drop_rule(instance, rule, settings)));
    }
    mends.sort_by_key(|mend| match mend.change {
        Change::Raise(Rule::Count(_), by) => (0, by),
        Change::Raise(Rule::Capacity(_), by) => (2, by),
        Change::Raise(_, by) => (1, by),
        _ => (2, i64::MAX),
    });
    mends.extend(beside(instance, settings).and_then(|settings| leave_out(instance, settings)));
    mends
}

fn raise(instance: &Instance, rule: Rule, settings: Settings<'_>) -> Option<Mend> {
    let mut parts = raised(instance, rule, None)?;
    let mend = |by, is_least| Some(Mend { change: Change::Raise(rule, by), is_least: is_least || by == 1 });
    if minimise_excess(&mut parts, instance, rule) {
        let outcome = best_tour(parts, settings)?;
        return mend(excess(instance, &outcome.best?)?, outcome.is_proved);
    }
    let tour = any_tour(&Instance::new(parts).ok()?, settings.share(2))?.best?;
    let (mut too_little, mut enough, mut is_proved) = (0, excess(instance, &tour)?, true);
    while enough - too_little > 1 {
        let Some(settings) = beside(instance, settings.share(3)) else { return mend(enough, false) };
        // One more vehicle is nearly always enough.
        let by = if matches!(rule, Rule::Count(_)) && too_little == 0 { 1 } else { too_little.midpoint(enough) };
        let outcome = any_tour(&Instance::new(raised(instance, rule, Some(by))?).ok()?, settings)?;
        match outcome.best {
            Some(tour) => enough = excess(instance, &tour)?,
            None => (too_little, is_proved) = (by, outcome.is_proved),
        }
    }
    mend(enough, is_proved && too_little < enough)
}

fn best_tour(parts: Parts, settings: Settings<'_>) -> Option<Trial> {
    attempt(&Instance::new(parts).ok()?, Method::Auto, settings, None, None)
}

/// A copy in which the rule's limit is raised `by` so much, or else as far as it goes. `None` if it has no limit.
pub(super) fn raised(instance: &Instance, rule: Rule, by: Option<i64>) -> Option<Parts> {
    let mut parts = without_prices(instance);
    let later = |limit: Time| by.map(|by| limit + Time(by));
    match rule {
        Rule::Window(stop) => {
            let last = parts.stops[stop].windows.last_mut().filter(|last| last.close != Time::MAX)?;
            last.close = later(last.close).unwrap_or(Time::MAX);
        }
        Rule::Break(index) => {
            let vehicle = &mut parts.rules.vehicle;
            let close = vehicle.breaks[index].close;
            let last = vehicle.breaks.get(index + 1).map_or(instance.horizon(), |next| next.open - Time::TICK);
            vehicle.breaks[index].close = later(close).unwrap_or(last.max(close));
        }
        Rule::Capacity(kind) => change_vehicles(&mut parts, |vehicle| {
            if let Some(capacity) = vehicle.capacity.get_mut(kind) {
                *capacity = by.map_or(MAX_AMOUNT, |by| *capacity + by);
            }
        }),
        Rule::MaxDuration => change_vehicles(&mut parts, |it| it.max_duration = it.max_duration.and_then(later)),
        Rule::FinishBy => change_vehicles(&mut parts, |it| it.finish_by = it.finish_by.and_then(later)),
        Rule::Count(vehicle) => match by {
            Some(by) => Arc::make_mut(&mut parts.rules.fleet)[vehicle].count += by as usize,
            None => rule.drop_from(&mut parts, instance),
        },
        Rule::Required(_) | Rule::After(..) | Rule::Skills(_) | Rule::Breaks => return None,
    }
    Some(parts)
}

/// Makes the best tour of the copy the one that breaks the rule least, if an objective can say that.
fn minimise_excess(parts: &mut Parts, instance: &Instance, rule: Rule) -> bool {
    let (stop, time) = match (rule, fixed_end(instance), instance.rules.vehicle.finish_by) {
        // An objective adds up over the routes of a fleet, and a limit is raised for the worst of them.
        _ if instance.is_fleet() && !matches!(rule, Rule::Window(stop) if !instance.is_terminal(stop)) => return false,
        (Rule::Window(stop), ..) => (stop, instance.stops[stop].deadline()),
        (Rule::FinishBy, Some(end), Some(latest)) => (end, latest),
        (Rule::FinishBy, ..) => return instance.start_time.0 == instance.start_time.1,
        _ => return rule == Rule::MaxDuration,
    };
    weigh_nothing(parts);
    parts.rules.lateness_at = LatenessAt::Begin;
    parts.rules.of_mut(stop).due = Some(Due { time, rate: 1.into() });
    true
}

fn weigh_nothing(parts: &mut Parts) {
    (parts.objective, parts.rules.weights) = (Objective::Weighted, Some(Weights::default()));
}

/// By how much a tour of a copy with one raised limit passes that limit.
fn excess(instance: &Instance, plan: &FleetSchedule) -> Option<i64> {
    let of_routes = plan.routes.iter().flat_map(|route| {
        let instance = driven_in(instance, route.vehicle);
        violations(instance, &route.schedule.plan()).into_iter().filter_map(|violation| violation.excess(instance))
    });
    let amounts = of_routes.map(|excess| match excess {
        Excess::Time(time) => time.ticks(),
        Excess::Load(load) => load,
    });
    let used = |vehicle: usize| plan.routes.iter().filter(|route| route.vehicle == vehicle).count() as i64;
    let vehicles = instance.rules.fleet.iter().enumerate().map(|(vehicle, it)| used(vehicle) - it.count as i64);
    amounts.chain(vehicles.filter(|&more| more > 0)).max()
}

fn drop_rule(instance: &Instance, rule: Rule, settings: Settings<'_>) -> Option<Mend> {
    let is_least = match rule {
        Rule::After(..) | Rule::Skills(_) => true,
        Rule::Window(_) | Rule::Break(_) | Rule::Breaks => false,
        _ => return None,
    };
    let mut parts = without_prices(instance);
    rule.drop_from(&mut parts, instance);
    any_tour(&Instance::new(parts).ok()?, settings)?.best.map(|_| Mend { change: Change::Drop(rule), is_least })
}

/// The fewest required jobs, groups and shipments.
fn leave_out(instance: &Instance, settings: Settings<'_>) -> Option<Mend> {
    let required = || instance.requests().all().iter().filter(|request| request.penalty.is_none());
    let mut parts = without_prices(instance);
    weigh_nothing(&mut parts);
    required().for_each(|request| set_penalty(&mut parts, instance, request.stops[0], Some(Cost::TICK)));
    let outcome = best_tour(parts, settings)?;
    let skipped = outcome.best?.skipped(instance);
    let unserved = required().filter(|request| request.stops.iter().all(|stop| skipped.binary_search(stop).is_ok()));
    let firsts: Vec<usize> = unserved.map(|request| request.stops[0]).collect();
    // A tour without a single job is no answer to anyone's day.
    let is_of_use = skipped.len() < instance.free_stops().count() || firsts.len() == 1;
    let is_least = outcome.is_proved || firsts.len() == 1;
    is_of_use.then_some(Mend { change: Change::LeaveOut(firsts), is_least })
}
