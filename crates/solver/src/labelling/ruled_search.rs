//! The layers of one labelling with rules. A tour may end in any layer.

use rayon::prelude::*;
use tdtsp_model::{Cost, Time};

use super::beam_search::BeamResult;
use super::labels::{Dropped, LabelLayer, LayerLabel};
use super::layers::{Quota, Trail, best_extensions, group, thinned};
use super::ruled_extend::{Guide, RuledExtension, RuledScratch, patience};
use crate::extension::{LinearDominance, LinearExtension, LinearLabel};
use crate::problem::Interval;
use crate::run::Halt;
use crate::schedule::{Choice, RuledScheduler};
use crate::worker::Worker;

type Layer = LabelLayer<LinearLabel>;

/// Labels with at most `width` labels per layer, and meets no tour without a job.
///
/// Without a `guide` there is no bound, and the search ends as soon as it drops a label.
pub fn ruled_search(worker: &mut Worker, guide: Option<Guide>, width: usize) -> Result<BeamResult, Halt> {
    let Worker { problem, run, .. } = *worker;
    let cutoff = guide.map(|guide| &guide.relaxation.cutoff);
    let longest = cutoff.map_or(Time::MAX, |cutoff| cutoff.extent.longest(problem, cutoff.value()));
    let legs = LinearExtension { problem, run, dominance: LinearDominance::new(problem, longest) };
    let refund = cutoff.map_or(-Cost::MAX / 2, |cutoff| cutoff.extent.refund);
    let mut dearest = cutoff.map_or(Cost::MAX, |cutoff| cutoff.value());

    let (mut dropped, mut trail, mut best) = (Dropped::default(), Trail::default(), None);
    let mut layer = first_layer(worker, guide, width, &mut dropped)?;
    while !layer.labels.is_empty() && (guide.is_some() || dropped.0.is_none()) {
        let ceiling = guide.map_or(i32::MAX, |guide| guide.relaxation.costs.scale.units(dearest));
        let labels = best_extensions(
            worker,
            &layer,
            Quota::new(problem, width, ceiling),
            &mut dropped,
            || RuledScratch::new(problem),
            |range, allowance, scratch| RuledExtension { legs, guide, layer: &layer, allowance }.extend(range, scratch),
        )?;
        let order = |label: &LayerLabel<LinearLabel>| (label.stop, label.resources.breaks_taken, label.resources.time);
        layer = group(worker, &layer, labels, order, |state, stop| _ = problem.agenda.enter(state, stop))?;
        trail.push(&layer);
        worker.labels += layer.labels.len() as u64;

        if let Some((value, index, start)) = best_finish(legs, &layer, dearest.saturating_sub(refund))?
            && value <= dearest
        {
            let order = problem.order_of(trail.trace(index).1);
            match RuledScheduler::new(problem, run, &order).plan_from(start) {
                Choice { best: Some((_, plan)), halt: None } => best = Some((value, plan)),
                choice => return Err(choice.offer(run).expect_err("the order was just driven")),
            }
            dearest = value - Cost::TICK;
        }
    }
    Ok(BeamResult { tour: best, dropped: dropped.0 })
}

/// The labels for every start time that the graph still has.
fn first_layer(worker: &Worker, guide: Option<Guide>, width: usize, dropped: &mut Dropped) -> Result<Layer, Halt> {
    let problem = worker.problem;
    let Some((state, penalties)) = problem.agenda.first_state() else {
        return Ok(Layer { legs: 0, labels: Vec::new(), words: 1, left: Vec::new() });
    };
    let sources: Vec<(usize, Interval, i32)> =
        guide.map_or(vec![(0, problem.starts, 0)], |Guide { completion, .. }| {
            let duals = completion.duals.of(problem.agenda.left(&state));
            let source =
                |node| (node, completion.times(node), completion.duals.bound(duals + completion.backward[node]));
            completion.sources().map(source).collect()
        });
    // Where each start time needs a label of its own and there are too many, they are thinned out evenly.
    let stride = sources.iter().map(|source| source.1.ticks() as u128).sum::<u128>().div_ceil(width as u128) as usize;
    let (mut labels, stop) = (Vec::new(), problem.instance.start as u16);
    for (node, times, bound) in sources {
        worker.run.check()?;
        let label = |starts| {
            let resources = LinearLabel::first(problem, starts, penalties);
            LayerLabel { resources, key: 0, node: node as u32, parent: 0, bound, stop }
        };
        if problem.structure.stepwise {
            labels.push(label(times));
            continue;
        }
        labels.extend(thinned(times.first, times.last, stride).map(Interval::at).map(label));
        if stride > 1 && times.ticks() > 1 {
            dropped.note(bound);
        }
    }
    Ok(Layer { legs: 0, words: state.len(), left: state.repeat(labels.len()), labels })
}

/// The value, the label and the start time of the best tour that has no job after `layer`. Labels that have spent more
/// than `dearest` with their penalties are passed over.
fn best_finish(legs: LinearExtension, layer: &Layer, dearest: Cost) -> Result<Option<(Cost, usize, Time)>, Halt> {
    let problem = legs.problem;
    let finish = |(index, label): (usize, &LayerLabel<LinearLabel>)| {
        let Some(penalties) = problem.agenda.closing(layer.left(index)) else { return Ok(None) };
        if label.resources.cheapest(problem).spent(problem) + penalties > dearest {
            return Ok(None);
        }
        let mut best = None;
        legs.finish((label.resources, patience(legs, layer, index)), label.stop.into(), &mut |whole| {
            let whole = whole.cheapest(problem);
            best = best.into_iter().chain([(whole.spent(problem) + penalties, index, whole.start)]).min();
        })?;
        Ok(best)
    };
    let finishes = layer.labels.par_iter().enumerate().with_min_len(1024).map(finish);
    finishes.try_reduce(|| None, |one, other| Ok(one.into_iter().chain(other).min()))
}
