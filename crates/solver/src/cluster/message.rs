//! What a task and its answer say beside the record of their branch.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Method;
use crate::branches::{Fingerprint, Record, Store};
use crate::run::Halt;

/// Tells one task from all others, also from those of other runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ticket {
    pub run: u64,
    pub number: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub ticket: Ticket,
    pub method: Method,
    pub seed: u64,
    pub iterations: Option<u64>,
    /// When to stop, also within a step.
    pub time_left: Option<Duration>,
    /// When to stop between two steps.
    pub slice: Duration,
    /// If workers are idle, when to stop if there is a branch for them.
    pub sharing_after: Option<Duration>,
    /// Whether they are idle, and the branch is among those that are likely to end last.
    pub is_urgent: bool,
    /// Whether to go depth first, so that few branches come back.
    pub dives: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Report {
    pub ticket: Ticket,
    pub halt: Option<Halt>,
    pub elapsed: Duration,
}

pub fn encode(record: &Record, instance: &Fingerprint, note: impl Serialize) -> Result<Vec<u8>, String> {
    let states: usize = record.frontier.open.iter().map(|branch| branch.packed_bytes()).sum();
    let mut bytes = Vec::with_capacity(states + (1 << 16));
    record.write(instance, note, &mut bytes).map(|()| bytes).map_err(|error| error.to_string())
}

/// `what` names the message in an error.
pub fn decode<N: DeserializeOwned>(
    what: &str,
    mut bytes: &[u8],
    instance: &Fingerprint,
    store: &Store,
) -> Result<(Record, N), String> {
    // The build comes first, as another one may have any other note.
    let opened = Record::read::<serde_json::Value>(&mut bytes, instance, store);
    let opened = opened.map_err(|cause| format!("the {what} is refused, as {cause}"))?;
    if !opened.is_of_this_build {
        return Err(format!("the {what} is from another build of tdtsp; install the same one here and on all workers"));
    }
    let note = serde_json::from_value(opened.note).map_err(|_| format!("this is no {what}"))?;
    Ok((opened.record, note))
}
