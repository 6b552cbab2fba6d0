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
mod open_nodes;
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

use std::time::Duration;

use tdtsp_model::Cost;

use super::run::FleetRun;
use crate::branches::{Packable, Waiting};
use crate::{Halt, Verdict};
use allowance::{Allowance, Pause};
use dual_box::DualBox;
use graph::Graph;
use master::Column;
pub use network::Network;
use open_nodes::OpenNodes;
pub use params::ProofParams;
pub use recombination::Recombiner;
use shared::Shared;
use subproblem::{Decision, Routes, Subproblem};
use work::{Progress, Work};

/// The engine for one vehicle has at least so long for one set, so that on small instances the clock decides nothing.
const LEAST_PATIENCE: Duration = Duration::from_secs(2);

/// A proof that can be worked on in instalments.
pub struct Proof<'a> {
    shared: Shared<'a>,
    current: Option<Work<'a>>,
    open: OpenNodes,
    /// The most work that a step has been allowed in vain: in this run, and in the runs before it.
    overrun: u64,
    earlier_overrun: u64,
}

impl<'a> Proof<'a> {
    /// It begins with the branches in the run's journal, or else with the root.
    pub fn new(run: &'a FleetRun<'a>, network: &'a Network<'a>, params: &'a ProofParams) -> Self {
        let shared = Shared::new(run, network, params);
        Self { shared, current: None, open: run.frontier().into(), overrun: 0, earlier_overrun: 0 }
    }

    /// Goes on for about so much `work`, in steps of about a nanosecond. It fails with [`Halt::Memory`] if it cannot
    /// go on at all.
    pub fn work(&mut self, work: u64) -> Result<Option<Verdict>, Halt> {
        let run = self.shared.run;
        let mut allowance = Allowance::new(run, work);
        while allowance.spent < work {
            run.check()?;
            let Some(current) = self.current.take().or_else(|| self.next()) else {
                return Ok(Some(self.open.closed.verdict(run.scope()).expect("every leaf has a verdict").into()));
            };
            // A step that has been begun may take a whole instalment.
            let allowed = work.max(self.earlier_overrun.saturating_mul(2));
            let stepped = self.step(current, allowance.for_another(allowed), allowed);
            let bounds = self.current.iter().map(|current| current.bound).chain(self.open.least_bound());
            bounds.min().filter(|&bound| bound >= self.floor()).into_iter().for_each(|bound| run.raise_bound(bound));
            match stepped {
                Err(Pause::Halt(halt)) => return Err(halt),
                Err(Pause::Memory) => return Err(Halt::Memory),
                Err(Pause::Work) => self.overrun = self.overrun.max(allowed),
                Ok(()) => self.open.fit_into(run.memory() / 4, run.journal())?,
            }
            run.check_slice(self.open.len() + usize::from(self.current.is_some()))?;
            if run.journal().is_some_and(|journal| journal.is_asked()) {
                self.hand_in();
            }
            if stepped.is_err() {
                break;
            }
        }
        Ok(None)
    }

    /// Gives its branches to the run's journal, if there is one.
    pub fn hand_in(&mut self) {
        let Some(journal) = self.shared.run.journal() else { return };
        let current = self.current.as_ref().map(|current| self.waiting(current.halted(&self.shared)));
        let floor = self.floor();
        journal.hand_in(self.open.frontier(current, journal).map(|mut frontier| {
            frontier.open.iter_mut().filter(|branch| branch.bound < floor).for_each(|branch| branch.bound = Cost::MIN);
            frontier
        }));
    }

    /// The legs or the sets of the subproblem that it is at.
    pub fn size(&self) -> usize {
        self.current.as_ref().map_or(0, Work::size)
    }

    /// Early duals give bounds that are far below anything of interest. Those below this are not reported.
    fn floor(&self) -> Cost {
        self.shared.run.value().map_or(Cost::ZERO, |value| value - value.abs())
    }

    fn step(&mut self, mut current: Work<'a>, allowance: &mut Allowance, allowed: u64) -> Result<(), Pause> {
        self.shared.patience = match self.shared.run.settings.iterations {
            Some(_) => Duration::MAX,
            None => Duration::from_nanos(allowed).max(LEAST_PATIENCE),
        };
        match current.step(&mut self.shared, allowance) {
            Ok(Progress::Closed(proof)) => self.open.closed.close(current.decisions, &proof),
            Ok(Progress::Split(mut parts)) => {
                // Among listed routes it dives for a plan.
                let dive = parts.pop_if(|part| matches!(part.routes, Routes::Listed(_)));
                self.current = dive.map(|part| Work::begin(&self.shared, part));
                for part in parts {
                    self.open.push(self.waiting(part));
                }
            }
            unfinished => {
                self.current = Some(current);
                unfinished?;
            }
        }
        Ok(())
    }

    fn waiting(&self, subproblem: Subproblem) -> Waiting<Subproblem> {
        let overrun = self.overrun.max(self.earlier_overrun);
        let learnt = self.shared.run.journal().map(|_| self.shared.pricer.learnt(overrun));
        Waiting::new(Subproblem { learnt, ..subproblem })
    }

    /// The next open subproblem whose bound has not reached the cutoff.
    fn next(&mut self) -> Option<Work<'a>> {
        let mut waiting = self.open.pop(self.shared.cutoff())?;
        let was_packed = waiting.live.is_none();
        let mut subproblem = waiting.take(usize::MAX).unwrap_or_else(|| self.rebuild(&waiting));
        if let Some(learnt) = subproblem.learnt.take().filter(|_| was_packed) {
            self.earlier_overrun = self.earlier_overrun.max(learnt.overrun);
            self.shared.pricer.learn(learnt);
        }
        let bound = subproblem.bound().max(waiting.branch.bound);
        Some(Work::begin(&self.shared, Subproblem { decisions: waiting.branch.decisions, bound, ..subproblem }))
    }

    /// The root with the routes of the best plan, and those of a branch's decisions that have names. Without the others
    /// it has more plans, which is valid.
    fn rebuild(&self, waiting: &Waiting<Subproblem>) -> Subproblem {
        let Shared { run, network, params, .. } = self.shared;
        let dual_box = DualBox::around(network, run.best().as_ref(), params.box_share);
        let mut root = Subproblem::root(network, Routes::Along(Graph::full(network)), dual_box);
        for route in run.best().into_iter().flat_map(|best| best.routes) {
            let jobs = network.instance.rules.fleet[route.vehicle].jobs_of(&route.schedule.order()).to_vec();
            let value = route.schedule.value.ticks() * network.scale;
            root.columns.push(Column { vehicle: route.vehicle, requests: network.set_of(&jobs), jobs, value });
        }
        let decisions = waiting.branch.decisions.iter().filter_map(|&decision| Decision::of(network, decision));
        decisions.fold(root, |parent, decision| parent.child(network, decision))
    }
}
