//! The subproblems of a fleet's proof that wait, and the verdicts of those that are closed.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io;

use tdtsp_model::Cost;

use super::subproblem::{Routes, Subproblem};
use crate::Halt;
use crate::branches::{ClosedNodes, Engine, Frontier, Journal, Waiting, spill};

/// By bound, and of equal ones the newest is first.
type Queue = BTreeMap<(Cost, Reverse<u64>), Waiting<Subproblem>>;

#[derive(Default)]
pub struct OpenNodes {
    /// Those whose routes are listed, which soon give good plans and so come first, and the others.
    waiting: [Queue; 2],
    pushed: u64,
    /// What they take of the memory.
    bytes: usize,
    pub closed: ClosedNodes,
}

impl From<Frontier> for OpenNodes {
    fn from(Frontier { open, closed, .. }: Frontier) -> Self {
        let mut nodes = Self { closed, ..Self::default() };
        open.into_iter().for_each(|branch| nodes.push(branch.into()));
        nodes
    }
}

impl OpenNodes {
    pub fn len(&self) -> usize {
        self.waiting.iter().map(BTreeMap::len).sum()
    }

    pub fn least_bound(&self) -> Option<Cost> {
        self.waiting.iter().filter_map(|waiting| Some(waiting.keys().next()?.0)).min()
    }

    pub fn push(&mut self, waiting: Waiting<Subproblem>) {
        let is_listed = waiting.live.as_ref().is_some_and(|live| matches!(live.routes, Routes::Listed(_)));
        self.pushed += 1;
        self.bytes += waiting.live_bytes();
        self.waiting[usize::from(!is_listed)].insert((waiting.branch.bound, Reverse(self.pushed)), waiting);
    }

    /// The next one whose bound is below the `cutoff`. Those before it are closed.
    pub fn pop(&mut self, cutoff: Cost) -> Option<Waiting<Subproblem>> {
        loop {
            let (_, waiting) = self.waiting.iter_mut().find_map(BTreeMap::pop_first)?;
            self.bytes -= waiting.live_bytes();
            match waiting.branch.bound_reached(Some(cutoff)) {
                Some(proof) => self.closed.close(waiting.branch.decisions, &proof),
                None => return Some(waiting),
            }
        }
    }

    /// Fails if they take more than so much `room`, and those that come last cannot go to the `journal`'s disk.
    pub fn fit_into(&mut self, room: usize, journal: Option<&Journal>) -> Result<(), Halt> {
        if self.bytes > room {
            self.bytes = spill(self.waiting.iter_mut().flat_map(BTreeMap::values_mut).rev(), journal, room / 2);
        }
        if self.bytes > room { Err(Halt::Memory) } else { Ok(()) }
    }

    /// Packs them for the `journal`, with the `current` one.
    pub fn frontier(&mut self, mut current: Option<Waiting<Subproblem>>, journal: &Journal) -> io::Result<Frontier> {
        let all = self.waiting.iter_mut().flat_map(BTreeMap::values_mut).rev().chain(&mut current);
        let open = all.map(|waiting| waiting.packed(journal)).collect::<io::Result<_>>()?;
        Ok(Frontier { engine: Some(Engine::Fleet), open, closed: self.closed.clone() })
    }
}
