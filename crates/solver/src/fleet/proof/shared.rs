//! What the work on all subproblems of a proof shares.

use std::time::Duration;

use rustc_hash::FxHashMap;
use tdtsp_model::{Cost, Plan};

use super::allowance::{Allowance, Pause};
use super::graph::Graph;
use super::network::Network;
use super::params::ProofParams;
use super::pricing::Pricer;
use super::set::{Set, members};
use crate::Halt;
use crate::fleet::best_routes::{BestRoute, BestRoutes};
use crate::fleet::run::FleetRun;

/// What is counted for a run of the engine for one vehicle, for each request.
const WORK_PER_EXACT_REQUEST: u64 = 200_000;

pub struct Shared<'a> {
    pub run: &'a FleetRun<'a>,
    pub network: &'a Network<'a>,
    pub params: &'a ProofParams,
    pub pricer: Pricer<'a>,
    pub best_routes: BestRoutes<'a>,
    /// The true value of the best route of a type for a set, where that has been proved. It is `Cost::MAX` without one.
    pub exact: FxHashMap<(usize, Set), Cost>,
    /// How long the engine for one vehicle may take for one set.
    pub patience: Duration,
    /// While routes of the search are recombined, their plans. They then stand in for the best routes.
    pub recombined: Option<FxHashMap<(usize, Set), (Cost, Plan)>>,
}

impl<'a> Shared<'a> {
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        let (pricer, best_routes) = (Pricer::new(network, &Graph::full(network), params), BestRoutes::new(run));
        Self {
            run,
            network,
            params,
            pricer,
            best_routes,
            exact: FxHashMap::default(),
            patience: Duration::MAX,
            recombined: None,
        }
    }

    /// Only plans below this are wanted.
    pub fn cutoff(&self) -> Cost {
        self.run.value().unwrap_or(self.network.dearest + Cost::TICK)
    }

    /// What has been proved of a set.
    pub fn exact(&self, vehicle: usize, requests: Set) -> Option<Cost> {
        self.exact.get(&(vehicle, requests)).copied()
    }

    fn best_route(&mut self, vehicle: usize, requests: Set, allowance: &mut Allowance) -> Result<BestRoute, Pause> {
        if let Some(plans) = &self.recombined {
            return Ok(plans.get(&(vehicle, requests)).cloned());
        }
        if !self.exact.contains_key(&(vehicle, requests)) {
            allowance.spent += WORK_PER_EXACT_REQUEST * u64::from(requests.count_ones());
        }
        let best = self.best_routes.find(vehicle, members(requests).collect(), self.patience).map_err(
            |(halt, _)| match self.run.check() {
                Err(halt) => Pause::Halt(halt),
                Ok(()) if halt == Halt::Time => Pause::Work,
                Ok(()) => Pause::Memory,
            },
        )?;
        self.exact.insert((vehicle, requests), best.as_ref().map_or(Cost::MAX, |best| best.0));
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
