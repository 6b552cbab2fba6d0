//! From one layer of labels to the next, and back along the best tour.

use std::ops::Range;

use rayon::prelude::*;
use tdtsp_model::Time;

use super::labels::{Dropped, LabelLayer, LayerLabel, forward_label_bytes};
use crate::problem::{Problem, Waits};
use crate::run::Halt;
use crate::worker::Worker;

/// What a task may keep of the labels that it finds.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// Labels with a higher bound, in units, are not wanted.
    pub ceiling: i32,
    /// The most labels.
    pub room: usize,
}

/// What a layer may keep.
#[derive(Clone, Copy)]
pub struct Quota {
    pub width: usize,
    /// Labels with a higher bound, in units, are not wanted.
    pub ceiling: i32,
    /// The bytes of a label, if one may have so many successors that a task's finds do not fit.
    pub label_bytes: Option<usize>,
}

impl Quota {
    /// For forward labels. Only free waiting and linear labels give one of them very many successors.
    pub fn new(problem: &Problem, width: usize, ceiling: i32) -> Self {
        let is_prolific = problem.structure.waits == Waits::Freely || problem.instance.has_rules();
        Self { width, ceiling, label_bytes: is_prolific.then(|| forward_label_bytes(problem)) }
    }
}

/// The labels that a task has kept, and the record of those that it had no room for.
pub type Found<R> = (Vec<LayerLabel<R>>, Dropped);

/// The best labels within the quota that `extend` finds from the tasks of `layer`.
pub fn best_extensions<R: Send + Sync, S>(
    worker: &Worker,
    layer: &LabelLayer<R>,
    Quota { width, mut ceiling, label_bytes }: Quota,
    dropped: &mut Dropped,
    new_scratch: impl Fn() -> S + Sync,
    extend: impl Fn(Range<usize>, Allowance, &mut S) -> Result<Found<R>, Halt> + Sync,
) -> Result<Vec<LayerLabel<R>>, Halt> {
    let Worker { run, params, .. } = *worker;
    let mut labels = Vec::new();
    let tasks: Vec<usize> = (0..layer.labels.len()).step_by(params.labelling.labels_per_task).collect();
    for batch in tasks.chunks((tasks.len() / 8).clamp(4, 256)) {
        let room_for = |bytes: usize| (worker.memory.bytes / 16 / bytes / batch.len()).max(params.labelling.least_room);
        let allowance = Allowance { ceiling, room: label_bytes.map_or(usize::MAX, room_for) };
        let extend_task = |scratch: &mut S, &first: &usize| {
            run.check()?;
            extend(layer.task(first, &params.labelling), allowance, scratch)
        };
        let found = batch.par_iter().map_init(&new_scratch, extend_task);
        for (found, Dropped(left_out)) in found.collect::<Result<Vec<_>, Halt>>()? {
            left_out.into_iter().for_each(|bound| dropped.note(bound));
            labels.extend(found);
            if labels.len() > width + width / 2 {
                ceiling = dropped.keep_best(&mut labels, width);
            }
        }
    }
    if labels.len() > width {
        dropped.keep_best(&mut labels, width);
    }
    Ok(labels)
}

/// Makes a layer of the `labels` that extend those of `before`. Those of a group are sorted by `order`, and `visit`
/// takes a state on to a stop.
pub fn group<R: Send + Sync, K: Ord>(
    worker: &Worker,
    before: &LabelLayer<R>,
    mut labels: Vec<LayerLabel<R>>,
    order: impl Fn(&LayerLabel<R>) -> K + Sync,
    visit: impl Fn(&mut [u64], usize) + Sync,
) -> Result<LabelLayer<R>, Halt> {
    worker.run.check()?;
    labels.par_sort_unstable_by_key(|label| (label.key, order(label)));
    worker.run.check()?;
    let mut left = vec![0; labels.len() * before.words];
    left.par_chunks_mut(before.words).zip(&labels).with_min_len(4096).for_each(|(left, label)| {
        left.copy_from_slice(before.left(label.parent as usize));
        visit(left, label.stop.into());
    });
    Ok(LabelLayer { legs: before.legs + 1, labels, words: before.words, left })
}

/// What is kept of the layers after the first, to trace a tour back: the parents and the stops of their labels.
#[derive(Default)]
pub struct Trail(Vec<(Vec<u32>, Vec<u16>)>);

impl Trail {
    pub fn push<R>(&mut self, layer: &LabelLayer<R>) {
        self.0.push(layer.labels.iter().map(|label| (label.parent, label.stop)).unzip());
    }

    /// For the last layer's label number `index`: the first layer's label that it stems from, and its free stops.
    pub fn trace(&self, mut index: usize) -> (usize, Vec<usize>) {
        let mut free = Vec::new();
        for (parents, stops) in self.0.iter().rev() {
            free.push(usize::from(stops[index]));
            index = parents[index] as usize;
        }
        free.reverse();
        (index, free)
    }
}

/// Every `stride`-th of the times `first..=last`.
pub fn thinned(first: Time, last: Time, stride: usize) -> impl Iterator<Item = Time> {
    (first.ticks()..=last.ticks()).step_by(stride).map(Time)
}
