//! A worker's side: one task in, and one answer out.

use std::time::Instant;

use super::message::{Order, Report, decode, encode};
use crate::branches::{Fingerprint, Journal, Slice, Store};
use crate::run::{Halt, Settings};
use crate::{Method, Refusal};

/// Has `solve` work on the branch of a `task`, with the threads, the memory and the switch of `settings`.
pub fn work(
    instance: &Fingerprint,
    task: &[u8],
    settings: Settings<'_>,
    solve: impl FnOnce(Method, Settings<'_>, &Journal) -> Result<Option<Halt>, Refusal>,
) -> Result<Vec<u8>, Refusal> {
    let began = Instant::now();
    let (record, order): (_, Order) = decode("task", task, instance, &Store::default()).map_err(Refusal)?;
    let [branch] = &record.frontier.open[..] else { return Err(Refusal("a task has one branch".into())) };
    let slice = Slice {
        scope: branch.decisions.clone(),
        until: began + order.slice,
        sharing_from: order.sharing_after.map(|after| began + after),
        is_urgent: order.is_urgent,
        dives: order.dives,
    };
    let journal = Journal::of(instance.clone(), Store::default(), record, Some(slice));

    let deadline = order.time_left.and_then(|left| began.checked_add(left));
    let settings = Settings { deadline, seed: order.seed, iterations: order.iterations, ..settings };
    let halt = solve(order.method, settings, &journal)?;

    let report = Report { ticket: order.ticket, halt, elapsed: began.elapsed() };
    encode(&journal.record(), instance, report).map_err(Refusal)
}
