//! The optimum of a small fleet, for the cross-check: the method `dp` for every set of requests, and then every way to
//! share the sets out. It has no code in common with the fleet's own proof.

use tdtsp_model::{Cost, Instance, drive};
use tdtsp_solver::{Method, Settings};

use crate::verdict::Answer;

pub fn solve(instance: &Instance, settings: Settings<'_>) -> Answer {
    let (status, value) = match optimum(instance, settings) {
        None => ("unknown", None),
        Some(None) => ("infeasible", None),
        Some(value) => ("optimal", value.map(Cost::to_f64)),
    };
    Answer { status: status.into(), value, lower_bound: value, ..Answer::default() }
}

/// `None` if a limit is reached first.
fn optimum(instance: &Instance, settings: Settings<'_>) -> Option<Option<Cost>> {
    let requests = instance.requests().all();
    let (sets, members) = (1_usize << requests.len(), |set: usize| {
        requests.iter().enumerate().filter(move |(index, _)| set >> index & 1 == 1).map(|it| it.1)
    });
    // By the set that is not yet served by a route: its penalties, and then what the vehicles so far make of it.
    let penalties = |set| members(set).map(|request| Some(instance.prices().money * request.penalty?)).sum();
    let mut least: Vec<Option<Cost>> = (0..sets).map(penalties).collect();
    for (vehicle, of_type) in instance.rules.fleet.iter().enumerate() {
        let mut routes = Vec::new();
        for set in 1..sets {
            let jobs: Vec<usize> = members(set).flat_map(|request| &request.stops).copied().collect();
            let alone = instance.serving(vehicle, &jobs).ok()?;
            let outcome = tdtsp_solver::solve(&alone.instance, Method::Dp, Settings { threads: 1, ..settings }, None);
            let best = outcome.ok().filter(|outcome| outcome.halt.is_none())?.best;
            let driven = best
                .map(|best| drive(instance.of_route(vehicle), &alone.in_fleet(best.plan())).expect("a valid route"));
            routes.extend(driven.map(|driven| (set, driven.value)));
        }
        for _ in 0..of_type.count.min(requests.len()) {
            for all in (0..sets).rev() {
                let within = routes.iter().filter(|&&(set, _)| set & !all == 0);
                least[all] = within.filter_map(|&(set, value)| Some(least[all ^ set]? + value)).chain(least[all]).min();
            }
        }
    }
    Some(least[sets - 1])
}
