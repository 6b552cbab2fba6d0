//! Lower bounds and proofs for a fleet, by branch, cut and price over set partitioning.
//!
//! Routes are priced on a relaxed [network](network), in whole numbers. A linear program in floating point suggests the
//! duals, and the bound is their Lagrangian value, which holds for any duals. Once the gap is small, every set of
//! requests that a route within it may serve is listed. The engine for one vehicle then proves the true value of each
//! set that the linear program wants to use.

mod allowance;
mod best_route;
mod branching;
mod cuts;
mod direction;
mod dual_box;
mod duals;
mod enumeration;
mod extension;
mod front;
mod graph;
mod labelling;
mod loads;
mod master;
mod network;
mod params;
mod pricing;
mod recombination;
mod reduction;
mod set;
mod shared;
mod stages;
mod subproblem;
#[cfg(test)]
mod tests;
mod work;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use tdtsp_model::Cost;

use super::run::FleetRun;
use crate::{Halt, Verdict};
use allowance::{Allowance, Pause};
use dual_box::DualBox;
use graph::Graph;
use master::Column;
pub use network::Network;
pub use params::ProofParams;
pub use recombination::Recombiner;
use shared::Shared;
use subproblem::{Routes, Subproblem};
use work::{Progress, Work};

/// The engine for one vehicle has at least so long for one set, so that on small instances the clock decides nothing.
const LEAST_PATIENCE: Duration = Duration::from_secs(2);

/// A proof that can be worked on in instalments.
pub struct Proof<'a> {
    shared: Shared<'a>,
    current: Option<Work<'a>>,
    /// Those whose routes are listed, which soon give good plans and so come first, and the others. Each are by bound, and of
    /// equal ones the newest is first.
    open: [BTreeMap<(Cost, Reverse<u64>), Subproblem>; 2],
    subproblems: u64,
    /// What the open ones take.
    bytes: usize,
}

impl<'a> Proof<'a> {
    /// It begins with the routes of the run's best plan.
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        let dual_box = DualBox::around(network, run.best().as_ref(), params.box_share);
        let mut root = Subproblem::root(network, Routes::Along(Graph::full(network)), dual_box);
        for route in run.best().into_iter().flat_map(|best| best.routes) {
            let jobs = network.instance.rules.fleet[route.vehicle].jobs_of(&route.schedule.order()).to_vec();
            let value = route.schedule.value.ticks() * network.scale;
            root.columns.push(Column { vehicle: route.vehicle, requests: network.set_of(&jobs), jobs, value });
        }
        let shared = Shared::new(run, network, params);
        let mut proof = Self { shared, current: None, open: Default::default(), subproblems: 0, bytes: 0 };
        proof.add(root);
        proof
    }

    /// Goes on for about so much `work`, in steps of about a nanosecond. It fails with [`Halt::Memory`] if it cannot
    /// go on at all.
    pub fn work(&mut self, work: u64) -> Result<Option<Verdict>, Halt> {
        let run = self.shared.run;
        let mut allowance = Allowance::new(run, work);
        self.shared.patience = if run.settings.iterations.is_some() {
            Duration::MAX
        } else {
            Duration::from_nanos(work).max(LEAST_PATIENCE)
        };
        while allowance.spent < work {
            run.check()?;
            let Some(mut current) = self.current.take().or_else(|| self.next()) else {
                return Ok(Some(Verdict::vouched_by("branch-and-price", self.subproblems)));
            };
            // A step that has been begun may take a whole instalment.
            let mut progress = current.step(&mut self.shared, allowance.for_another(work));
            match progress {
                Ok(Progress::Closed) => {}
                Ok(Progress::Split(ref mut parts)) => {
                    // Among listed routes it dives for a plan.
                    let dive = parts.pop_if(|part| matches!(part.routes, Routes::Listed(_)));
                    self.subproblems += u64::from(dive.is_some());
                    self.current = dive.map(|part| Work::begin(&self.shared, part));
                    parts.drain(..).for_each(|part| self.add(part));
                }
                Ok(Progress::Open) | Err(_) => self.current = Some(current),
            }
            let bounds = self
                .current
                .iter()
                .map(|current| current.bound)
                .chain(self.open.iter().filter_map(|open| Some(open.keys().next()?.0)));
            // Early duals give bounds that are far below anything of interest.
            let floor = run.value().map_or(Cost::ZERO, |value| value - value.abs());
            bounds.min().filter(|&bound| bound >= floor).into_iter().for_each(|bound| run.raise_bound(bound));
            match progress {
                Err(Pause::Halt(halt)) => return Err(halt),
                Err(Pause::Memory) => return Err(Halt::Memory),
                Err(Pause::Work) => break,
                _ if self.bytes > run.memory() / 4 => return Err(Halt::Memory),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The legs or the sets of the subproblem that it is at.
    pub fn size(&self) -> usize {
        self.current.as_ref().map_or(0, Work::size)
    }

    fn add(&mut self, subproblem: Subproblem) {
        self.subproblems += 1;
        self.bytes += subproblem.bytes();
        self.open[usize::from(matches!(subproblem.routes, Routes::Along(_)))]
            .insert((subproblem.bound, Reverse(self.subproblems)), subproblem);
    }

    /// The next open subproblem whose bound has not reached the cutoff.
    fn next(&mut self) -> Option<Work<'a>> {
        loop {
            let (_, subproblem) = self.open.iter_mut().find_map(BTreeMap::pop_first)?;
            self.bytes -= subproblem.bytes();
            if subproblem.bound < self.shared.cutoff() {
                return Some(Work::begin(&self.shared, subproblem));
            }
        }
    }
}
