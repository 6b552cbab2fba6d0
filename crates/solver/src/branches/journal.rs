//! The record of a run that another may go on from. The run writes it, and any thread may save it meanwhile.
//!
//! It is valid at every moment. Its frontier may be older than its tour, since a better tour undoes no verdict.

use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tdtsp_model::Cost;

use super::closed::{ClosedNodes, ClosesBranch};
use super::decision::Decision;
use super::form::{Fingerprint, Unreadable};
use super::frontier::{Best, Frontier, Record, State};
use super::store::Store;

/// The best tour, the bound and the branches of a proof, as far as its run has handed them in.
pub struct Journal {
    pub(crate) instance: Fingerprint,
    pub(crate) store: Store,
    pub(crate) slice: Option<Slice>,
    entries: Mutex<Entries>,
    is_asked: AtomicBool,
}

struct Entries {
    record: Record,
    changes: u64,
    /// Why the latest frontier is missing from the record.
    failure: Option<io::Error>,
}

/// A while of work on one branch of a proof that others work on too. Its bounds hold only for that branch.
pub struct Slice {
    /// The decisions that lead to the branch.
    pub scope: Vec<Decision>,
    /// It ends with the first step after this.
    pub until: Instant,
    /// If workers are idle: from when on it ends as soon as it has a branch for them.
    pub sharing_from: Option<Instant>,
    /// Whether they are idle, and this branch is among those that are likely to end last.
    pub is_urgent: bool,
    /// Whether it goes depth first, so that it has few branches to hand back.
    pub dives: bool,
}

impl Journal {
    /// The journal of a proof that has not begun.
    pub fn new(instance: Fingerprint, store: Store) -> Self {
        Self::of(instance, store, Record::default(), None)
    }

    /// Undoes [`write`](Self::write).
    pub fn read(source: &mut dyn BufRead, instance: Fingerprint, store: Store) -> Result<Self, Unreadable> {
        let record = Record::read::<()>(source, &instance, &store)?.record;
        match record.frontier.covers(&[]) {
            true => Ok(Self::of(instance, store, record, None)),
            false => Err(Unreadable::Damaged("its branches do not make up one tree".into())),
        }
    }

    pub(crate) fn of(instance: Fingerprint, store: Store, record: Record, slice: Option<Slice>) -> Self {
        let entries = Mutex::new(Entries { record, changes: 0, failure: None });
        Self { instance, store, slice, entries, is_asked: AtomicBool::new(false) }
    }

    /// Writes it as a checkpoint.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.record().write(&self.instance, (), out)
    }

    /// Asks the run to hand in its open branches after its present step.
    pub fn ask(&self) {
        self.is_asked.store(true, Relaxed);
    }

    /// Whether the run has yet to do that.
    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Relaxed)
    }

    /// A count that rises with each change.
    pub fn changes(&self) -> u64 {
        self.lock().changes
    }

    /// Why the run could not hand in its latest branches, if it could not.
    pub fn take_failure(&self) -> Option<io::Error> {
        self.lock().failure.take()
    }

    pub(crate) fn record(&self) -> Record {
        self.lock().record.clone()
    }

    pub(crate) fn frontier(&self) -> Frontier {
        self.lock().record.frontier.clone()
    }

    pub(crate) fn count_run(&self) {
        let mut entries = self.lock();
        entries.changes += 1;
        entries.record.runs = entries.record.runs.wrapping_add(1);
    }

    /// The decisions that lead to the branch that the run is about.
    pub(crate) fn scope(&self) -> &[Decision] {
        self.slice.as_ref().map_or(&[], |slice| &slice.scope)
    }

    pub(crate) fn note_best(&self, best: Best) {
        let mut entries = self.lock();
        if entries.record.best.as_ref().is_none_or(|known| best.value < known.value) {
            entries.record.best = Some(best);
            entries.changes += 1;
        }
    }

    pub(crate) fn note_bound(&self, bound: Cost) {
        let mut entries = self.lock();
        if entries.record.bound < Some(bound) {
            entries.record.bound = Some(bound);
            entries.changes += 1;
        }
    }

    /// Takes the run's branches, or why they could not be packed. The tours that their verdicts rest on must have been
    /// noted.
    pub(crate) fn hand_in(&self, frontier: io::Result<Frontier>) {
        assert!(frontier.iter().all(|frontier| frontier.covers(self.scope())), "a branch has been lost");
        let mut entries = self.lock();
        entries.failure = frontier.map(|frontier| entries.record.frontier = frontier).err();
        entries.changes += 1;
        self.is_asked.store(false, Relaxed);
    }

    /// Closes all that the run is about.
    pub(crate) fn close(&self, proof: &impl ClosesBranch) {
        let frontier = self.frontier();
        if !frontier.open.is_empty() {
            let mut closed = ClosedNodes::default();
            closed.close(self.scope().to_vec(), proof);
            self.hand_in(Ok(Frontier { open: Vec::new(), closed, ..frontier }));
        }
    }

    pub(crate) fn pack(&self, subproblem: &impl Serialize, working_bytes: usize) -> io::Result<State> {
        let bytes = postcard::to_stdvec(subproblem).map_err(io::Error::other)?;
        Ok(State { parcel: Arc::new(self.store.take(&mut &bytes[..], bytes.len())?), working_bytes })
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Undoes [`Journal::pack`]. `None` if the disk has failed.
    pub(crate) fn unpack<S: DeserializeOwned>(&self) -> Option<S> {
        postcard::from_bytes(&self.parcel.bytes().ok()?).ok()
    }
}
