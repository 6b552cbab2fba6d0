//! Extending the linear labels of one layer, with pruning by dominance and, where there is a graph, by bound.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use tdtsp_model::{Cost, Time, stop_set};

use super::completion::CompletionBounds;
use super::labels::{Dropped, LabelLayer, LayerLabel};
use super::layers::{Allowance, Found};
use crate::extension::{LinearExtension, LinearLabel, Patience};
use crate::problem::{Problem, Waits};
use crate::relaxation::{Arc, Lanes, Relaxation};
use crate::run::Halt;
use crate::simd::vectorised;

/// The graph that labels follow, and its bounds.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    pub relaxation: &'a Relaxation,
    pub completion: &'a CompletionBounds,
}

/// What the tasks that extend one layer share.
#[derive(Clone, Copy)]
pub struct RuledExtension<'a> {
    pub legs: LinearExtension<'a>,
    pub guide: Option<Guide<'a>>,
    pub layer: &'a LabelLayer<LinearLabel>,
    pub allowance: Allowance,
}

/// What a visit to some stop does to the state of a group.
#[derive(Clone, Copy)]
struct Entry {
    penalties: Cost,
    /// Of the state after it.
    key: u64,
}

/// One thread's storage. A *place* is a stop with a number of breaks taken.
pub struct RuledScratch {
    /// Per place, the labels found for it from one group.
    found: Vec<Vec<LayerLabel<LinearLabel>>>,
    /// The places for which there are any, and how many labels they have.
    touched: Vec<usize>,
    found_count: usize,
    /// Per place, the label whose extensions there are in `extensions`, and where.
    driven: Vec<(usize, Range<usize>)>,
    extensions: Vec<LinearLabel>,
    /// The arcs that the label may follow, and per place the latest time that one of those leads to.
    arcs: Vec<Arc>,
    latest: Vec<Time>,
    /// The first label of the group.
    group: usize,
    /// Per stop, the group that it was last entered from, and with what outcome.
    entries: Vec<(usize, Option<Entry>)>,
    state: Vec<u64>,
    /// The jobs that the group must still visit.
    owed: Vec<u64>,
}

impl RuledScratch {
    pub fn new(problem: &Problem) -> Self {
        let places = problem.stops() * (problem.breaks.len() + 1);
        Self {
            found: vec![Vec::new(); places],
            touched: Vec::new(),
            found_count: 0,
            driven: vec![(usize::MAX, 0..0); places],
            extensions: Vec::new(),
            arcs: Vec::new(),
            latest: vec![Time::MAX; places],
            group: 0,
            entries: vec![(usize::MAX, None); problem.stops()],
            state: Vec::new(),
            owed: Vec::new(),
        }
    }

    #[inline(always)]
    fn keep(&mut self, place: usize, label: LayerLabel<LinearLabel>) {
        if self.found[place].is_empty() {
            self.touched.push(place);
        }
        self.found[place].push(label);
        self.found_count += 1;
    }
}

impl RuledExtension<'_> {
    /// The undominated labels one leg on from `range` that are within the ceiling: the best of them, if there are more
    /// than there is room for.
    pub fn extend(self, range: Range<usize>, scratch: &mut RuledScratch) -> Result<Found<LinearLabel>, Halt> {
        vectorised(
            #[inline(always)]
            move || self.extend_range(range, scratch),
        )
    }

    #[inline(always)]
    fn extend_range(mut self, range: Range<usize>, scratch: &mut RuledScratch) -> Result<Found<LinearLabel>, Halt> {
        let (layer, agenda, room) = (self.layer, &self.legs.problem.agenda, self.allowance.room);
        let (mut kept, mut dropped) = (Vec::new(), Dropped::default());
        let mut duals_left = Lanes::splat(0);
        for index in range.clone() {
            let state = layer.left(index);
            if index == range.start || state != layer.left(index - 1) {
                scratch.group = index;
                agenda.owed(state, &mut scratch.owed);
                duals_left = self.guide.map_or(duals_left, |guide| guide.completion.duals.of(agenda.left(state)));
            }
            scratch.extensions.clear();
            match self.guide {
                Some(guide) => self.follow_arcs(guide, index, duals_left, scratch)?,
                None => self.try_every_stop(index, scratch)?,
            }
            if scratch.extensions.len() > 1024 || index % 1024 == 1023 {
                self.legs.run.check()?;
            }
            if scratch.found_count > room || index + 1 == range.end || state != layer.left(index + 1) {
                self.close_group(scratch, &mut kept)?;
                if kept.len() > room {
                    self.allowance.ceiling = dropped.keep_best(&mut kept, room / 2);
                    kept.shrink_to(room);
                }
            }
        }
        Ok((kept, dropped))
    }

    /// Adds to `scratch` all extensions of the layer's label number `index`.
    fn try_every_stop(&self, index: usize, scratch: &mut RuledScratch) -> Result<(), Halt> {
        let problem = self.legs.problem;
        for to in stop_set::members(problem.agenda.left(self.layer.left(index))) {
            let Some(Entry { penalties, key }) = self.entry(to, scratch) else { continue };
            for breaks_taken in 0..=problem.breaks.len() {
                let (place, extensions) = self.drive(index, to, breaks_taken, scratch)?;
                for extension in extensions {
                    let resources = scratch.extensions[extension].moved(Time::ZERO, penalties);
                    let (parent, stop) = (index as u32, to as u16);
                    scratch.keep(place, LayerLabel { resources, key, node: 0, parent, bound: 0, stop });
                }
            }
        }
        Ok(())
    }

    /// Adds to `scratch` the extensions of the layer's label number `index` that are within the ceiling. The jobs that
    /// it has left have the duals `duals_left`.
    #[inline(always)]
    fn follow_arcs(
        &self,
        guide: Guide,
        index: usize,
        duals_left: Lanes,
        scratch: &mut RuledScratch,
    ) -> Result<(), Halt> {
        let (problem, completion, ceiling) = (self.legs.problem, guide.completion, self.allowance.ceiling);
        let (label, left) = (&self.layer.labels[index], problem.agenda.left(self.layer.left(index)));
        let units = |stop: u16, member: LinearLabel| {
            guide.relaxation.costs.in_units(problem, stop, member.time, member.spent(problem))
        };
        let least = units(label.stop, label.resources).min(units(label.stop, label.resources.last()));
        let (so_far, limit, lane) = (duals_left + least, completion.duals.limit(ceiling), completion.lane);
        let dearest_arc = limit.0[lane].saturating_sub(so_far.0[lane]);
        let mut arcs = std::mem::take(&mut scratch.arcs);
        arcs.clear();
        for arc in completion.arcs_from(label.node as usize).iter().filter(|arc| arc.cost <= dearest_arc) {
            let head = arc.node as usize;
            let (stop, backward) = (completion.stop(head), completion.backward[head]);
            if stop_set::contains(left, stop.into())
                && !(so_far + backward + (arc.cost - backward.0[lane])).any_above(limit)
                && completion.can_visit(head, &scratch.owed)
            {
                arcs.push(*arc);
            }
        }
        if problem.structure.waits == Waits::Freely {
            let heads = arcs.iter().map(|arc| arc.node as usize);
            let heads = heads
                .map(|head| (place_of(problem, completion.stop(head).into(), completion.breaks_taken(head)), head));
            heads.clone().for_each(|(place, _)| scratch.latest[place] = Time::MIN);
            heads.for_each(|(place, head)| {
                scratch.latest[place] = scratch.latest[place].max(completion.times(head).last)
            });
        }
        for arc in &arcs {
            let head = arc.node as usize;
            let (stop, backward) = (completion.stop(head), completion.backward[head]);
            let Some(Entry { penalties, key }) = self.entry(stop.into(), scratch) else { continue };
            let (place, extensions) = self.drive(index, stop.into(), completion.breaks_taken(head), scratch)?;
            let ahead = completion.duals.bound(duals_left + backward);
            for extension in extensions {
                let Some(there) = scratch.extensions[extension].within(completion.times(head)) else { continue };
                // The duals of the jobs that the visit rules out still stand in for their penalties here.
                let bound = |member: LinearLabel| ahead.saturating_add(units(stop, member));
                if let Some((within, bound)) = within_ceiling(there, ceiling, bound) {
                    let (resources, parent) = (within.moved(Time::ZERO, penalties), index as u32);
                    scratch.keep(place, LayerLabel { resources, key, node: arc.node, parent, bound, stop });
                }
            }
        }
        scratch.arcs = arcs;
        Ok(())
    }

    /// What a visit to `to` does to the state of the group, unless it breaks a rule.
    #[inline(always)]
    fn entry(&self, to: usize, scratch: &mut RuledScratch) -> Option<Entry> {
        if scratch.entries[to].0 != scratch.group {
            scratch.state.clear();
            scratch.state.extend_from_slice(self.layer.left(scratch.group));
            let penalties = self.legs.problem.agenda.enter(&mut scratch.state, to);
            let entry = penalties.map(|penalties| Entry { penalties, key: FxBuildHasher.hash_one(&scratch.state) });
            scratch.entries[to] = (scratch.group, entry);
        }
        scratch.entries[to].1
    }

    /// The place, and where in `scratch` the extensions of the label number `index` to it are.
    #[inline(always)]
    fn drive(
        &self,
        index: usize,
        to: usize,
        breaks_taken: usize,
        scratch: &mut RuledScratch,
    ) -> Result<(usize, Range<usize>), Halt> {
        let (label, place) = (&self.layer.labels[index], place_of(self.legs.problem, to, breaks_taken));
        let RuledScratch { driven, extensions, latest, .. } = scratch;
        if driven[place].0 != index {
            let (first, leg) = (extensions.len(), (label.stop.into(), to));
            let patience = Patience { latest: latest[place], ..patience(self.legs, self.layer, index) };
            self.legs
                .extend((label.resources, patience), leg, breaks_taken, &mut |extended, _| extensions.push(extended))?;
            driven[place] = (index, first..extensions.len());
        }
        Ok((place, driven[place].1.clone()))
    }

    /// Moves the undominated labels that a group has led to from `scratch` to `kept`.
    fn close_group(&self, scratch: &mut RuledScratch, kept: &mut Vec<LayerLabel<LinearLabel>>) -> Result<(), Halt> {
        scratch.found_count = 0;
        for place in scratch.touched.drain(..) {
            let found = &mut scratch.found[place];
            if found.len() > 256 {
                self.legs.run.check()?;
            }
            if found.len() > 1 {
                self.legs.dominance.keep_undominated(found, |label| &mut label.resources);
            }
            kept.append(found);
        }
        Ok(())
    }
}

#[inline(always)]
fn place_of(problem: &Problem, stop: usize, breaks_taken: usize) -> usize {
    breaks_taken * problem.stops() + stop
}

/// How long the label number `index` of `layer` need wait.
#[inline(always)]
pub fn patience(legs: LinearExtension, layer: &LabelLayer<LinearLabel>, index: usize) -> Patience {
    let (label, next) = (&layer.labels[index], layer.labels.get(index + 1));
    let next = next.filter(|next| next.stop == label.stop && layer.left(index + 1) == layer.left(index));
    legs.patience(label.resources, next.map(|next| next.resources))
}

/// The members whose `bound` is at most `ceiling`, and the least bound. It must be monotone along the label.
#[inline(always)]
fn within_ceiling(label: LinearLabel, ceiling: i32, bound: impl Fn(LinearLabel) -> i32) -> Option<(LinearLabel, i32)> {
    let first = bound(label);
    let last = if label.more == 0 { first } else { bound(label.last()) };
    let least = first.min(last);
    if least > ceiling || first.max(last) <= ceiling {
        return (least <= ceiling).then_some((label, least));
    }
    let (mut within, mut beyond) = if first <= ceiling { (0, label.more) } else { (label.more, 0) };
    while (within - beyond).abs() > 1 {
        let middle = within.midpoint(beyond);
        *if bound(label.member(middle)) <= ceiling { &mut within } else { &mut beyond } = middle;
    }
    let part = if first <= ceiling { label.members(0, within) } else { label.members(within, label.more) };
    part.map(|part| (part, least))
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::testing::{Mix, rng};

    use super::*;
    use crate::extension::LinearDominance;
    use crate::{Run, Settings};

    const LABEL: LinearLabel =
        LinearLabel { time: Time(0), start: Time(0), sum: Cost(0), slope: 0, more: 0, pace: 1, breaks_taken: 0 };

    #[test]
    fn just_the_members_within_the_ceiling_are_kept_with_their_least_bound() {
        let mut rng = rng(0);
        for _ in 0..3000 {
            let label = LinearLabel { slope: rng.random_range(-3..=3), more: rng.random_range(0..12), ..LABEL };
            let (ceiling, bound) = (rng.random_range(-20..20), |member: LinearLabel| member.sum.ticks() as i32);
            let within: Vec<i64> = (0..=label.more).filter(|&index| bound(label.member(index)) <= ceiling).collect();
            let part = within.first().and_then(|&first| label.members(first, within[within.len() - 1]));
            let least = within.iter().map(|&index| bound(label.member(index))).min();
            assert_eq!(within_ceiling(label, ceiling, bound), part.zip(least), "{label:?} under {ceiling}");
        }
    }

    #[test]
    fn only_a_label_in_the_same_state_at_the_same_stop_relieves_one_that_waits() {
        let instance = Mix::of(4..=4).instance(0);
        let (mut problem, run) = (Problem::new(&instance, &|| false), Run::new(&instance, Settings::default(), None));
        problem.structure.waits = Waits::Freely;
        let legs =
            LinearExtension { problem: &problem, run: &run, dominance: LinearDominance::new(&problem, Time::MAX) };
        let at = |time, stop| LayerLabel {
            resources: LinearLabel { time, ..LABEL },
            key: 0,
            node: 0,
            parent: 0,
            bound: 0,
            stop,
        };
        let relieved = |(stop, left)| {
            let layer =
                LabelLayer { legs: 1, labels: vec![at(Time(0), 1), at(Time(7), stop)], words: 1, left: vec![8, left] };
            patience(legs, &layer, 0).relieved
        };
        assert_eq!([(1, 8), (2, 8), (1, 4)].map(relieved), [Time(7), Time::MAX, Time::MAX]);
    }
}
