//! An open branch in an engine's hands. Its subproblem may be in memory, packed, both, or yet to be built.

use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tdtsp_model::Cost;

use super::decision::Decision;
use super::frontier::Branch;
use super::journal::Journal;

/// The subproblem of an engine.
pub trait Packable: Serialize + DeserializeOwned {
    fn decisions(&self) -> &[Decision];

    /// None of its tours that is still of interest is worth less.
    fn bound(&self) -> Cost;

    /// The memory that it takes while it waits.
    fn resting_bytes(&self) -> usize;

    /// The memory that working on it takes.
    fn working_bytes(&self) -> usize;
}

pub struct Waiting<S> {
    pub branch: Branch,
    pub live: Option<S>,
}

impl<S> From<Branch> for Waiting<S> {
    fn from(branch: Branch) -> Self {
        Self { branch, live: None }
    }
}

impl<S: Packable> Waiting<S> {
    pub fn new(subproblem: S) -> Self {
        let branch = Branch { decisions: subproblem.decisions().to_vec(), bound: subproblem.bound(), state: None };
        Self { branch, live: Some(subproblem) }
    }

    /// The memory that it takes now.
    pub fn live_bytes(&self) -> usize {
        self.live.as_ref().map_or(0, S::resting_bytes)
    }

    /// About the memory that it would take if it were not packed.
    pub fn resting_bytes(&self) -> usize {
        self.live.as_ref().map_or(2 * self.branch.packed_bytes(), S::resting_bytes)
    }

    /// The memory that working on it takes, unless it is yet to be built.
    pub fn working_bytes(&self) -> Option<usize> {
        self.live.as_ref().map(S::working_bytes).or(self.branch.state.as_ref().map(|state| state.working_bytes))
    }

    /// The branch with its state. It is packed only once, however long it waits.
    pub fn packed(&mut self, journal: &Journal) -> io::Result<Branch> {
        if let (Some(live), None) = (&self.live, &self.branch.state) {
            self.branch.state = Some(journal.pack(live, live.working_bytes())?);
        }
        Ok(self.branch.clone())
    }

    /// Takes the subproblem out. `None` if it must be built anew, as one that is packed must if working on it takes more
    /// than so much `room`.
    pub fn take(&mut self, room: usize) -> Option<S> {
        self.live.take().or_else(|| self.branch.state.as_ref().filter(|state| state.working_bytes <= room)?.unpack())
    }
}

/// Moves subproblems to the journal's disk, in this order, until those in memory take at most so much `room`. Returns what
/// they take then.
pub fn spill<'a, S: Packable + 'a>(
    waiting: impl Iterator<Item = &'a mut Waiting<S>>,
    journal: Option<&Journal>,
    room: usize,
) -> usize {
    let live: Vec<&mut Waiting<S>> = waiting.filter(|waiting| waiting.live.is_some()).collect();
    let mut bytes = live.iter().map(|waiting| waiting.live_bytes()).sum();
    let Some(journal) = journal.filter(|journal| journal.store.is_on_disk()) else { return bytes };
    for waiting in live {
        if bytes <= room || waiting.packed(journal).is_err() {
            break;
        }
        bytes -= waiting.live_bytes();
        waiting.live = None;
    }
    bytes
}
