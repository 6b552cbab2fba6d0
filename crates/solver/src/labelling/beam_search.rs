//! The layers of one labelling without rules, from the start times to the best tour.

use std::sync::OnceLock;

use rayon::prelude::*;
use tdtsp_model::{Cost, Plan, Time};

use super::completion::CompletionBounds;
use super::extend::{LabelScratch, LayerExtension};
use super::labels::{Dropped, LabelLayer, LayerLabel};
use super::layers::{Allowance, Quota, Trail, best_extensions, group, thinned};
use crate::relaxation::Relaxation;
use crate::run::Halt;
use crate::schedule::{Choice, Scheduler};
use crate::worker::Worker;

/// What a beam has found.
pub struct BeamResult {
    /// The best tour, and what it is worth at most.
    pub tour: Option<(Cost, Plan)>,
    /// The lowest bound, in units, of a dropped label. Without one, no other tour of interest is better.
    pub dropped: Option<i32>,
}

/// Labels with at most `width` labels per layer.
pub fn beam_search(
    worker: &mut Worker,
    relaxation: &Relaxation,
    completion: &CompletionBounds,
    width: usize,
) -> Result<BeamResult, Halt> {
    let mut dropped = Dropped::default();
    let mut layer = first_layer(worker, completion, width, &mut dropped)?;
    let starts: Vec<Time> = layer.labels.iter().map(|label| label.resources.time).collect();
    let mut trail = Trail::default();
    for _ in &worker.problem.free {
        layer = next_layer(worker, relaxation, completion, &layer, width, &mut dropped)?;
        trail.push(&layer);
        worker.labels += layer.labels.len() as u64;
    }
    Ok(BeamResult { tour: best_tour(worker, &layer, &trail, &starts)?, dropped: dropped.0 })
}

/// A label for every start time that the graph still has.
fn first_layer(
    worker: &Worker,
    completion: &CompletionBounds,
    width: usize,
    dropped: &mut Dropped,
) -> Result<LabelLayer, Halt> {
    let problem = worker.problem;
    let all = problem.visit_rules.left_at_start(problem.stops() + 1);
    let (duals, stop) = (completion.duals.of(&all), problem.instance.start as u16);
    let ticks: u128 = completion.sources().map(|node| completion.times(node).ticks() as u128).sum();
    // Where there are too many, they are thinned out evenly.
    let stride = ticks.div_ceil(width as u128).max(1) as usize;
    let mut labels = Vec::new();
    for source in completion.sources() {
        worker.run.check()?;
        let (node, times) = (source as u32, completion.times(source));
        let bound = completion.duals.bound(duals + completion.backward[source]);
        let label = |time| LayerLabel { resources: problem.first_label(time), key: 0, node, parent: 0, bound, stop };
        labels.extend(thinned(times.first, times.last, stride).map(label));
        if stride > 1 && times.ticks() > 1 {
            dropped.note(bound);
        }
    }
    Ok(LabelLayer { legs: 0, words: all.len(), left: all.repeat(labels.len()), labels })
}

/// The best `width` labels one leg on from `layer`.
fn next_layer(
    worker: &Worker,
    relaxation: &Relaxation,
    completion: &CompletionBounds,
    layer: &LabelLayer,
    width: usize,
    dropped: &mut Dropped,
) -> Result<LabelLayer, Halt> {
    let (problem, run, costs) = (worker.problem, worker.run, &relaxation.costs);
    let labels = best_extensions(
        worker,
        layer,
        Quota::new(problem, width, relaxation.cutoff_units()),
        dropped,
        || LabelScratch::new(problem.stops()),
        |range, Allowance { ceiling, room }, scratch| {
            LayerExtension { problem, run, costs, completion, layer, ceiling, room }.extend(range, scratch)
        },
    )?;
    group(worker, layer, labels, |_| (), |left, stop| problem.visit_rules.visit(left, stop))
}

/// The best tour that a label of the `last` layer leads to, and what it is worth at most.
pub fn best_tour(
    worker: &Worker,
    last: &LabelLayer,
    trail: &Trail,
    starts: &[Time],
) -> Result<Option<(Cost, Plan)>, Halt> {
    let Worker { problem, run, .. } = *worker;
    let halt = OnceLock::new();
    let finish = |(index, label): (usize, &LayerLabel)| match final_value(worker, last.legs, label) {
        Ok(value) => Some((value?, index)),
        Err(cause) => {
            halt.get_or_init(|| cause);
            None
        }
    };
    let best = last.labels.par_iter().enumerate().filter(|_| halt.get().is_none()).filter_map(finish).min();
    let halt = halt.into_inner();
    let Some((value, index)) = best else { return halt.map_or(Ok(None), Err) };

    let (first, free) = trail.trace(index);
    let order = problem.order_of(free);
    match Scheduler::new(problem, run, &order).plan_from(starts[first]) {
        Choice { best: Some((_, plan)), halt: None } if halt.is_none() => Ok(Some((value, plan))),
        choice => {
            // A labelling that is stopped on its last leg still has the tours that it has finished.
            choice.offer(run)?;
            Err(halt.expect("the order was just driven"))
        }
    }
}

/// The value of the best tour that a label with no free stop left leads to.
fn final_value(worker: &Worker, legs: usize, label: &LayerLabel) -> Result<Option<Cost>, Halt> {
    let problem = worker.problem;
    let Some(end) = problem.visit_rules.last_stop() else { return Ok(Some(problem.spent(legs, label.resources))) };
    let mut best: Option<Cost> = None;
    problem.ways((label.stop.into(), end), label.resources.time, worker.run, |way| {
        let value = problem.spent(legs + 1, label.resources.extended(way));
        best = Some(best.map_or(value, |best| best.min(value)));
    })?;
    Ok(best)
}
