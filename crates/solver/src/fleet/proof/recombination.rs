//! Set partitioning over the routes that the search has seen, depth first and for a limited time. It proves nothing.

use std::collections::hash_map::Entry;

use tdtsp_model::{Cost, Plan};

use super::allowance::Allowance;
use super::dual_box::DualBox;
use super::network::Network;
use super::params::ProofParams;
use super::shared::Shared;
use super::subproblem::{Listed, Routes, Subproblem};
use super::work::{Progress, Work};
use crate::Halt;
use crate::fleet::run::FleetRun;

pub struct Recombiner<'a> {
    shared: Shared<'a>,
}

impl<'a> Recombiner<'a> {
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        Self { shared: Shared::new(run, network, params) }
    }

    /// Looks for a better plan among these routes, each with its type of vehicle and its value, for about so much
    /// `work`. Returns the work that it took.
    pub fn recombine(&mut self, routes: Vec<(usize, Cost, Plan)>, work: u64) -> Result<u64, Halt> {
        let Shared { run, network, params, .. } = self.shared;
        let best = run
            .best()
            .into_iter()
            .flat_map(|best| best.routes)
            .map(|route| (route.vehicle, route.schedule.value, route.schedule.plan()));
        let mut listed = Vec::new();
        for (vehicle, least, plan) in best.chain(routes) {
            let requests = network.set_of(network.instance.rules.fleet[vehicle].jobs_of(&plan.order));
            if let Entry::Vacant(entry) = self.shared.best_routes.entry((vehicle, requests)) {
                entry.insert(Some((least, plan)));
                listed.push(Listed { vehicle, requests, least });
            }
        }
        let dual_box = DualBox::around(network, run.best().as_ref(), params.box_share);
        let columns = listed.iter().take(2 * network.request_count()).map(|route| route.column(network)).collect();
        let root = Subproblem { columns, ..Subproblem::root(network, Routes::Listed(listed.into()), dual_box) };
        let (mut allowance, mut stack, mut current) = (Allowance::new(run, u64::MAX), vec![root], None);
        while allowance.spent < work && run.check().is_ok() && !run.is_proved() {
            let Some(mut next) = current.take().or_else(|| stack.pop().map(|next| Work::begin(&self.shared, next)))
            else {
                break;
            };
            match next.step(&mut self.shared, &mut allowance) {
                Ok(Progress::Open) => current = Some(next),
                Ok(Progress::Split(parts)) => stack.extend(parts),
                Ok(Progress::Closed(_)) | Err(_) => {}
            }
        }
        self.shared.best_routes = Default::default();
        run.check().map(|()| allowance.spent)
    }
}
