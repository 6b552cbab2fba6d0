//! Extending the labels of one layer along the arcs of the graph, with pruning by bound and by dominance.

use std::ops::Range;

use super::completion::CompletionBounds;
use super::labels::{Dropped, LabelLayer, LayerLabel, key_of};
use crate::extension::Way;
use crate::problem::Problem;
use crate::relaxation::{ArcCosts, Lanes};
use crate::run::{Halt, Run};
use crate::simd::vectorised;

/// What the tasks that extend one layer share.
#[derive(Clone, Copy)]
pub struct LayerExtension<'a> {
    pub problem: &'a Problem<'a>,
    pub run: &'a Run<'a>,
    pub costs: &'a ArcCosts,
    pub completion: &'a CompletionBounds,
    pub layer: &'a LabelLayer,
    /// Labels with a higher bound, in units, are not wanted.
    pub ceiling: i32,
    /// The most labels that a task may keep.
    pub room: usize,
}

/// One thread's storage.
pub struct LabelScratch {
    /// Per stop, the labels found for it from one group.
    found: Vec<Vec<LayerLabel>>,
    /// The stops for which there are any.
    touched: Vec<u16>,
    /// Per stop, the label whose ways there are in `ways`, and where.
    driven: Vec<(usize, Range<usize>)>,
    ways: Vec<Way>,
}

impl LabelScratch {
    pub fn new(stops: usize) -> Self {
        Self {
            found: vec![Vec::new(); stops],
            touched: Vec::new(),
            driven: vec![(usize::MAX, 0..0); stops],
            ways: Vec::new(),
        }
    }

    fn found_count(&self) -> usize {
        self.touched.iter().map(|&to| self.found[usize::from(to)].len()).sum()
    }
}

impl LayerExtension<'_> {
    /// The undominated labels one leg on from `range` that are within the ceiling: the best of them, if there are more
    /// than there is room for.
    pub fn extend(self, range: Range<usize>, scratch: &mut LabelScratch) -> Result<(Vec<LayerLabel>, Dropped), Halt> {
        vectorised(
            #[inline(always)]
            move || self.extend_range(range, scratch),
        )
    }

    #[inline(always)]
    fn extend_range(
        mut self,
        range: Range<usize>,
        scratch: &mut LabelScratch,
    ) -> Result<(Vec<LayerLabel>, Dropped), Halt> {
        let (layer, limit) = (self.layer, self.completion.duals.limit(self.ceiling));
        let (mut kept, mut dropped) = (Vec::new(), Dropped::default());
        let mut duals_left = Lanes::splat(0);
        for index in range.clone() {
            let left = layer.left(index);
            if index == range.start || left != layer.left(index - 1) {
                duals_left = self.completion.duals.of(left);
            }
            self.extend_label(index, duals_left, limit, scratch)?;

            // With free waiting or a range of start times, one group can have very many labels.
            if scratch.ways.len() > 1024 || index % 1024 == 1023 {
                self.run.check()?;
                for found in scratch.found.iter_mut().filter(|found| found.len() > 1 << 16) {
                    self.keep_undominated(found);
                }
            }
            let is_full = self.room < usize::MAX && scratch.found_count() > self.room;
            if is_full || index + 1 == range.end || left != layer.left(index + 1) {
                self.close_group(scratch, &mut kept);
                if kept.len() > self.room {
                    self.ceiling = dropped.keep_best(&mut kept, self.room / 2);
                    kept.shrink_to(self.room);
                }
            }
        }
        Ok((kept, dropped))
    }

    /// Adds to `scratch` the extensions of the layer's label number `index`. Its stops left have the duals
    /// `duals_left`, and arcs on which it would pass `limit` in some lane are not driven.
    #[inline(always)]
    fn extend_label(
        &self,
        index: usize,
        duals_left: Lanes,
        limit: Lanes,
        scratch: &mut LabelScratch,
    ) -> Result<(), Halt> {
        let Self { problem, run, costs, completion, layer, .. } = *self;
        let (label, left, lane) = (&layer.labels[index], layer.left(index), completion.lane);
        let so_far = duals_left + costs.spent(problem, layer.legs, label.stop, label.resources);
        let dearest_arc = limit.0[lane].saturating_sub(so_far.0[lane]);
        scratch.ways.clear();
        for arc in completion.arcs_from(label.node as usize).iter().filter(|arc| arc.cost <= dearest_arc) {
            let head = arc.node as usize;
            let stop = completion.stop(head);
            let to = usize::from(stop);
            if !problem.visit_rules.may_come_next(left, to) {
                continue;
            }
            let backward = completion.backward[head];
            let arc_cost = arc.cost - backward.0[lane];
            if (so_far + backward + arc_cost).any_above(limit) || !completion.can_visit(head, left) {
                continue;
            }
            if scratch.driven[to].0 != index {
                let first = scratch.ways.len();
                problem.ways((label.stop.into(), to), label.resources.time, run, |way| scratch.ways.push(way))?;
                scratch.driven[to] = (index, first..scratch.ways.len());
            }
            for way in &scratch.ways[scratch.driven[to].1.clone()] {
                if !problem.structure.timeless && !completion.times(head).contains(way.ready) {
                    continue;
                }
                let resources = label.resources.extended(*way);
                let spent = costs.spent(problem, layer.legs + 1, stop, resources);
                let bound = completion.duals.bound(duals_left + spent + backward);
                if bound <= self.ceiling {
                    if scratch.found[to].is_empty() {
                        scratch.touched.push(stop);
                    }
                    let key = label.key.wrapping_add(key_of(to, layer.words));
                    let parent = index as u32;
                    scratch.found[to].push(LayerLabel { resources, key, node: arc.node, parent, bound, stop });
                }
            }
        }
        Ok(())
    }

    /// Moves the undominated labels that a group has led to from `scratch` to `kept`.
    #[inline(always)]
    fn close_group(&self, scratch: &mut LabelScratch, kept: &mut Vec<LayerLabel>) {
        for to in scratch.touched.drain(..) {
            let found = &mut scratch.found[usize::from(to)];
            if found.len() > 1 {
                self.keep_undominated(found);
            }
            kept.append(found);
        }
    }

    #[inline(always)]
    fn keep_undominated(&self, labels: &mut Vec<LayerLabel>) {
        self.problem.keep_undominated(self.layer.legs + 1, labels, |label| label.resources);
    }
}
