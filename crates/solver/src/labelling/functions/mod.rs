//! Labelling with functions of time, for tours whose time is a choice on a fine clock.
//!
//! A free start, or waiting under a cost that falls, makes every tick a label of its own. Here labels run backwards
//! instead, and each is a function: a lower bound on what the end of a tour adds, by the time at which it is begun. Its
//! pieces depend on breakpoints and not on ticks, as in the work of Lera-Romero, Miranda-Bront and Soulignac (2022).
//!
//! Those bounds are too low only by rounding. A forward labelling on the true clock then *settles* the narrow band of
//! tours that they leave within the cutoff. It assumes nothing of the instance, except that it has no rules.

mod backward;
mod legs;
mod prefix_bounds;
mod settle;
#[cfg(test)]
mod tests;

use tdtsp_model::Cost;

pub use legs::FunctionLegs;
pub use prefix_bounds::PrefixBounds;

use super::BeamResult;
use super::labels::Dropped;
use crate::relaxation::Relaxation;
use crate::run::Halt;
use crate::worker::Worker;
use settle::Settlement;

/// Labels with at most `width` functions per layer.
pub fn function_search(
    worker: &mut Worker,
    relaxation: &Relaxation,
    (prefixes, legs): (&PrefixBounds, &FunctionLegs),
    width: usize,
) -> Result<BeamResult, Halt> {
    let (mut dropped, room) =
        (Dropped::default(), worker.memory.left_after(relaxation.graph.bytes() + prefixes.bytes()));
    let layers = backward::layers(worker, relaxation, (prefixes, legs), (width, room), &mut dropped)?;
    worker.labels += layers.iter().map(|layer| layer.labels.len() as u64).sum::<u64>();
    worker.lines += layers.iter().flat_map(|layer| &layer.labels).map(|label| label.resources.lines()).sum::<u64>();

    let settlement = Settlement::new(worker, relaxation, legs, &layers);
    let guess = settlement.follow_the_bound()?;
    let dearest = guess.iter().map(|guess| guess.0 - Cost::TICK).fold(relaxation.cutoff.value(), Cost::min);
    let band = width.max(worker.params.functions.least_band);
    let tour = settlement.search(dearest, band, &mut dropped)?.or(guess);
    Ok(BeamResult { tour, dropped: dropped.0 })
}
