//! The best route for a set of requests, as the engine for one vehicle proves it.

use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tdtsp_model::{Cost, Plan, SubInstance, drive};

use super::run::FleetRun;
use crate::{Halt, Method, Observer, Outcome, Run, Settings};

/// A route's value with its fixed cost, and its plan. `None` if there is no route.
pub type BestRoute = Option<(Cost, Plan)>;

/// Remembers what it has proved.
pub struct BestRoutes<'a> {
    run: &'a FleetRun<'a>,
    /// By type of vehicle and requests, in rising order.
    known: FxHashMap<(usize, Vec<usize>), BestRoute>,
}

impl<'a> BestRoutes<'a> {
    pub fn new(run: &'a FleetRun<'a>) -> Self {
        Self { run, known: FxHashMap::default() }
    }

    /// The best route of a type for just these requests, which are in rising order. If it is not proved within `time`,
    /// the error has the best that was found.
    pub fn find(
        &mut self,
        vehicle: usize,
        requests: Vec<usize>,
        time: Duration,
    ) -> Result<BestRoute, (Halt, BestRoute)> {
        let (run, instance, key) = (self.run, self.run.instance, (vehicle, requests));
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let jobs: Vec<usize> =
            key.1.iter().flat_map(|&request| &instance.requests().all()[request].stops).copied().collect();
        let alone = instance.serving(vehicle, &jobs).map_err(|_| (Halt::Memory, None))?;
        let same = |order: &Vec<usize>| {
            let mut served: Vec<usize> = order.iter().filter_map(|&stop| instance.requests().index_of(stop)).collect();
            served.sort_unstable();
            served.dedup();
            served == key.1
        };
        let known = run
            .best()
            .into_iter()
            .flat_map(|best| best.orders())
            .filter(|route| route.vehicle == vehicle)
            .map(|route| route.order)
            .find(same);
        let (known, until) = (known.map(|order| alone.order_of(&order)), Instant::now().checked_add(time));
        let deadline = until.into_iter().chain(run.settings.deadline).min();
        let settings = Settings {
            deadline,
            memory: run.memory() / 4,
            threads: 1,
            initial_tour: known.as_deref(),
            iterations: None,
            ..run.settings
        };
        let Outcome { best, halt, .. } = tracing::dispatcher::with_default(&tracing::Dispatch::none(), || {
            solve_alone(&alone, Method::Auto, settings, None)
        });
        let valued = |plan: Plan| {
            (drive(instance.of_route(vehicle), &plan).expect("both instances allow the same plans").value, plan)
        };
        let best = best.map(|schedule| valued(alone.in_fleet(schedule.plan())));
        match halt {
            Some(halt) => Err((halt, best)),
            None => Ok(self.known.entry(key).or_insert(best).clone()),
        }
    }
}

/// Runs the engine for one vehicle, on the threads that are there.
pub fn solve_alone(
    alone: &SubInstance,
    method: Method,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
) -> Outcome {
    let priced = alone.instance.with_distance_as_cost();
    let run = Run::new(priced.as_ref().unwrap_or(&alone.instance), Settings { cutoff: None, ..settings }, observer);
    let ending = crate::solve_tour(&run, method);
    run.finish(ending)
}
