//! What the work on all subproblems of a proof shares.

use std::time::Duration;

use rustc_hash::FxHashMap;
use tdtsp_model::{Cost, Plan};

use super::allowance::{Allowance, Pause};
use super::best_route::{self, BestRoute};
use super::graph::Graph;
use super::network::Network;
use super::params::ProofParams;
use super::pricing::Pricer;
use super::set::Set;
use super::subproblem::Listed;
use crate::Halt;
use crate::fleet::run::FleetRun;

/// What is counted for a run of the engine for one vehicle, for each request.
const WORK_PER_EXACT_REQUEST: u64 = 200_000;

pub struct Shared<'a> {
    pub run: &'a FleetRun<'a>,
    pub network: &'a Network<'a>,
    pub params: &'a ProofParams,
    pub pricer: Pricer<'a>,
    /// The best route of a type for a set, where that has been proved. In a recombination, the search's routes stand in.
    pub best_routes: FxHashMap<(usize, Set), BestRoute>,
    /// How long the engine for one vehicle may take for one set.
    pub patience: Duration,
}

impl<'a> Shared<'a> {
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        let pricer = Pricer::new(network, &Graph::full(network), params);
        Self { run, network, params, pricer, best_routes: FxHashMap::default(), patience: Duration::MAX }
    }

    /// Only plans below this are wanted.
    pub fn cutoff(&self) -> Cost {
        self.run.value().unwrap_or(self.network.dearest + Cost::TICK)
    }

    /// The value of the best route for a set, if that is known. It is `Cost::MAX` if there is no route.
    pub fn exact(&self, vehicle: usize, requests: Set) -> Option<Cost> {
        Some(self.best_routes.get(&(vehicle, requests))?.as_ref().map_or(Cost::MAX, |best| best.0))
    }

    /// A listed route with its true value, if that is known. `None` if it has turned out not to exist.
    pub fn revalued(&self, route: &Listed) -> Option<Listed> {
        let least = self.exact(route.vehicle, route.requests).map_or(route.least, |exact| exact.max(route.least));
        (least != Cost::MAX).then_some(Listed { least, ..*route })
    }

    fn best_route(&mut self, vehicle: usize, requests: Set, allowance: &mut Allowance) -> Result<BestRoute, Pause> {
        if let Some(known) = self.best_routes.get(&(vehicle, requests)) {
            return Ok(known.clone());
        }
        allowance.spent += WORK_PER_EXACT_REQUEST * u64::from(requests.count_ones());
        let pause = |halt| match self.run.check() {
            Err(halt) => Pause::Halt(halt),
            Ok(()) if halt == Halt::Time => Pause::Work,
            Ok(()) => Pause::Memory,
        };
        let best = best_route::prove(self.run, self.network, (vehicle, requests), self.patience).map_err(pause)?;
        self.best_routes.insert((vehicle, requests), best.clone());
        Ok(best)
    }

    /// Offers the best routes for these types and sets. Returns whether they are the best plan now.
    pub fn offer_sets(
        &mut self,
        sets: impl Iterator<Item = (usize, Set)>,
        allowance: &mut Allowance,
    ) -> Result<bool, Pause> {
        let mut plans: Vec<Option<(usize, Plan)>> = Vec::new();
        for (vehicle, requests) in sets {
            plans.push(self.best_route(vehicle, requests, allowance)?.map(|(_, plan)| (vehicle, plan)));
        }
        Ok(plans.into_iter().collect::<Option<_>>().is_some_and(|plans| self.run.offer_routes(plans)))
    }
}
