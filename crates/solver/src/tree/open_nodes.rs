//! The open nodes of the tree: which are worked on next, and with how much memory.

use std::io;

use tdtsp_model::Cost;

use super::round::Job;
use super::subproblem::{NodeOutcome, Subproblem};
use super::verdicts::LeafVerdict;
use crate::branches::{Branch, ClosedNodes, Decision, Engine, Frontier, Journal, Packable, Tally, Waiting, spill};
use crate::relaxation::PassBuffers;
use crate::run::Halt;
use crate::worker::{MemoryBudget, Worker};

/// The subproblems that wait for a round, and the verdicts of those that need none.
pub struct OpenNodes {
    /// The newest come last.
    waiting: Vec<Waiting<Subproblem>>,
    closed: ClosedNodes,
    /// The storage of the last round, for the next.
    buffers: Vec<PassBuffers>,
}

impl From<Frontier> for OpenNodes {
    fn from(Frontier { open, closed, .. }: Frontier) -> Self {
        Self { waiting: open.into_iter().map(Waiting::from).collect(), closed, buffers: Vec::new() }
    }
}

impl OpenNodes {
    pub fn new(root: Subproblem) -> Self {
        Self { waiting: vec![Waiting::new(root)], closed: ClosedNodes::default(), buffers: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    /// Packs them for the `journal`.
    pub fn frontier(&mut self, journal: &Journal) -> io::Result<Frontier> {
        let open = self.waiting.iter_mut().map(|waiting| waiting.packed(journal)).collect::<io::Result<_>>()?;
        Ok(Frontier { engine: Some(Engine::Graph), open, closed: self.closed.clone() })
    }

    /// Closes the subproblems whose bounds the best tour has reached.
    pub fn prune(&mut self, worker: &Worker) {
        for mut waiting in std::mem::take(&mut self.waiting) {
            let fathomed = waiting.live.as_mut().and_then(|Subproblem { relaxation, .. }| {
                relaxation.cutoff.catch_up(worker);
                relaxation.bound_reached()
            });
            match (fathomed, waiting.branch.bound_reached(worker.run.value())) {
                (Some(proof), _) => self.closed.close(waiting.branch.decisions, &LeafVerdict::Fathomed(proof)),
                (_, Some(proof)) => self.closed.close(waiting.branch.decisions, &proof),
                _ => self.waiting.push(waiting),
            }
        }
    }

    /// The verdict of the node that `decisions` lead to, once every leaf below it has one.
    pub fn verdict(&self, decisions: &[Decision]) -> Option<Tally> {
        self.closed.verdict(decisions)
    }

    /// The subproblems of the next round, each with a worker that has an equal share of the free memory.
    pub fn take_jobs<'a>(&mut self, worker: &Worker<'a>) -> Result<Vec<Job<'a>>, Halt> {
        assert!(!self.waiting.is_empty(), "a leaf has neither a verdict nor a subproblem");
        let batch = self.take_batch(worker)?;
        let waiting_bounds = self.waiting.iter().map(|waiting| waiting.branch.bound);
        let bounds: Vec<Cost> = batch.iter().map(Subproblem::bound).chain(waiting_bounds).collect();
        let room = worker.memory.bytes / worker.params.tree.memory_per_waiting_byte;
        let waiting_bytes = spill(self.waiting.iter_mut(), worker.run.journal(), room);
        let memory = MemoryBudget { bytes: worker.memory.left_after(waiting_bytes) / batch.len() };
        let mut buffers = std::mem::take(&mut self.buffers);
        let job = |(index, mut subproblem): (usize, Subproblem)| {
            let others = bounds[..index].iter().chain(&bounds[index + 1..]);
            subproblem.relaxation.buffers = buffers.pop().unwrap_or_default();
            Job { subproblem, worker: worker.for_subproblem(memory, others.copied().min()), outcome: NodeOutcome::Open }
        };
        Ok(batch.into_iter().enumerate().map(job).collect())
    }

    /// Takes a subproblem back after its round.
    pub fn settle(&mut self, mut subproblem: Subproblem, outcome: NodeOutcome) {
        self.buffers.push(std::mem::take(&mut subproblem.relaxation.buffers));
        match outcome {
            NodeOutcome::Closed(verdict) => self.closed.close(subproblem.decisions, &verdict),
            NodeOutcome::Open => self.waiting.push(Waiting::new(subproblem)),
            NodeOutcome::Branched { late } => self.waiting.extend([*late, subproblem].map(Waiting::new)),
        }
    }

    /// Up to one subproblem per thread, as far as they have room side by side: those with the lowest bounds.
    /// Once the waiting ones take a quarter of the memory, or would if none were packed, the newest, so that few more
    /// pile up.
    fn take_batch(&mut self, worker: &Worker) -> Result<Vec<Subproblem>, Halt> {
        let memory = worker.memory.bytes;
        let is_crowded = self.waiting.iter().map(Waiting::resting_bytes).sum::<usize>() > memory / 4;
        let dives = is_crowded || worker.run.slice().is_some_and(|slice| slice.dives);
        let mut batch = Vec::new();
        let mut largest = 0;
        while let Some(lowest) = (0..self.len()).rev().min_by_key(|&index| self.waiting[index].branch.bound) {
            let next = if dives { self.len() - 1 } else { lowest };
            largest = largest.max(self.waiting[next].working_bytes().unwrap_or(memory));
            let is_full = batch.len() == worker.run.settings.threads || largest * (batch.len() + 1) > memory / 8;
            if is_full && !batch.is_empty() {
                break;
            }
            match Subproblem::wake(&mut self.waiting[next], worker) {
                Ok(subproblem) => match subproblem.relieved(worker).filter(|_| batch.is_empty()) {
                    Some(decisions) => self.reopen(decisions),
                    None => {
                        self.waiting.remove(next);
                        batch.push(subproblem);
                    }
                },
                Err(halt) if batch.is_empty() => return Err(halt),
                Err(_) => break,
            }
        }
        Ok(batch)
    }

    /// Forgets all below the node that `decisions` lead to, but for its bound.
    fn reopen(&mut self, decisions: &[Decision]) {
        let below = self.waiting.extract_if(.., |waiting| waiting.branch.decisions.starts_with(decisions));
        let bound = below.map(|waiting| waiting.branch.bound).min().unwrap_or(Cost::MIN);
        self.closed.reopen(decisions);
        self.waiting.push(Branch { decisions: decisions.to_vec(), bound, state: None }.into());
    }
}
