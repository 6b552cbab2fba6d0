//! The best route for a set of requests, as the engine for one vehicle proves it.

use std::time::{Duration, Instant};

use tdtsp_model::{Cost, Plan, drive};

use super::network::Network;
use super::set::{Set, members};
use crate::fleet::run::FleetRun;
use crate::{Halt, Method, Outcome, Run, Settings, solve_tour};

/// A route's value with its fixed cost, and its plan. `None` if there is no route.
pub type BestRoute = Option<(Cost, Plan)>;

/// The best route of a type for just these requests, if that is proved within `time`.
pub fn prove(
    run: &FleetRun,
    network: &Network,
    (vehicle, requests): (usize, Set),
    time: Duration,
) -> Result<BestRoute, Halt> {
    let instance = run.instance;
    let jobs: Vec<usize> =
        members(requests).flat_map(|request| &instance.requests().all()[request].stops).copied().collect();
    let alone = instance.serving(vehicle, &jobs).map_err(|_| Halt::Memory)?;
    let of_type = &instance.rules.fleet[vehicle];
    let known = run
        .best()
        .into_iter()
        .flat_map(|best| best.orders())
        .find(|route| route.vehicle == vehicle && network.set_of(of_type.jobs_of(&route.order)) == requests)
        .map(|route| alone.order_of(&route.order));
    let settings = Settings {
        deadline: Instant::now().checked_add(time).into_iter().chain(run.settings.deadline).min(),
        memory: run.memory() / 4,
        threads: 1,
        initial_tour: known.as_deref(),
        iterations: None,
        ..run.settings
    };
    let Outcome { best, halt, .. } = tracing::dispatcher::with_default(&tracing::Dispatch::none(), || {
        let own = Run::new(&alone.instance, settings, None);
        let ending = solve_tour(&own, Method::Auto);
        own.finish(ending)
    });
    if let Some(halt) = halt {
        return Err(halt);
    }
    let valued = |plan: Plan| {
        (drive(instance.of_route(vehicle), &plan).expect("both instances allow the same plans").value, plan)
    };
    Ok(best.map(|schedule| valued(alone.in_fleet(schedule.plan()))))
}
