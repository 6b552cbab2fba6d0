//! The layers of functions, from the end of the tour back to its start.

use std::ops::Range;

use smallvec::SmallVec;
use tdtsp_model::{Cost, Time, stop_set};

use super::PrefixBounds;
use super::legs::FunctionLegs;
use crate::labelling::labels::{Dropped, LabelLayer, LayerLabel, key_of};
use crate::labelling::layers::{Allowance, Found, Quota, best_extensions, group};
use crate::piecewise::{Envelope, Line, fixed_point, over};
use crate::problem::{Interval, Problem};
use crate::relaxation::{ArcCosts, Lanes, Relaxation};
use crate::run::{Halt, Run};
use crate::simd::vectorised;
use crate::worker::Worker;

/// The ends of tours that visit one set of stops, from one first stop on.
pub struct Suffix {
    /// A lower bound on their share of the value, by the time of being ready at that stop. With a label's sum, it
    /// makes the value.
    pub function: Box<[Line]>,
    /// The stops that may come before.
    predecessors: SmallVec<[u64; 2]>,
}

impl Suffix {
    pub fn lines(&self) -> u64 {
        self.function.len() as u64
    }
}

/// Labels whose `left` are the free stops that come before them. Those of the first layer are at the sink.
pub type Layer = LabelLayer<Suffix>;

/// What the tasks that extend one layer share.
#[derive(Clone, Copy)]
struct BackwardExtension<'a> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    costs: &'a ArcCosts,
    prefixes: &'a PrefixBounds,
    legs: &'a FunctionLegs<'a>,
    layer: &'a Layer,
    allowance: Allowance,
}

/// One thread's storage.
#[derive(Default)]
struct Scratch {
    envelope: Envelope,
    lines: Vec<Line>,
    /// Per line, the times at which it is within the ceiling.
    wanted: Vec<Interval>,
    predecessors: Vec<u64>,
}

/// The layers for the sink and for each number of free stops. Each has at most `width` labels, and together they take at
/// most about `room` bytes.
pub fn layers(
    worker: &Worker,
    relaxation: &Relaxation,
    (prefixes, legs): (&PrefixBounds, &FunctionLegs),
    (width, mut room): (usize, usize),
    dropped: &mut Dropped,
) -> Result<Vec<Layer>, Halt> {
    let (problem, run, costs) = (worker.problem, worker.run, &relaxation.costs);
    let mut layers = vec![last_layer(problem, prefixes, relaxation.cutoff.times)];
    for _ in &problem.free {
        let layer = &layers[layers.len() - 1];
        room = room.saturating_sub(bytes_of(layer));
        // A function may well have twice the pieces of those before it.
        let label_bytes = 2 * bytes_of(layer) / layer.labels.len().max(1) + 1;
        let width = width.min(room / worker.params.functions.layers_in_room / label_bytes).max(1);
        let quota = Quota { width, ceiling: relaxation.cutoff_units(), label_bytes: Some(label_bytes) };
        let labels = best_extensions(worker, layer, quota, dropped, Scratch::default, |range, allowance, scratch| {
            let extension = BackwardExtension { problem, run, costs, prefixes, legs, layer, allowance };
            vectorised(
                #[inline(always)]
                move || extension.extend(range, scratch),
            )
        })?;
        layers.push(group(worker, layer, labels, |_| (), |left, stop| problem.visit_rules.visit(left, stop))?);
    }
    Ok(layers)
}

/// Puts into `leaving` what it takes from `from` to the end through `label`, by the time of leaving. It may leave out
/// the times before `since`.
#[inline(always)]
pub fn through(
    problem: &Problem,
    legs: &FunctionLegs,
    (from, since): (usize, Time),
    label: &LayerLabel<Suffix>,
    leaving: &mut Vec<Line>,
) {
    let function = &label.resources.function;
    match Some(usize::from(label.stop)).filter(|&stop| stop < problem.stops()).or(problem.end) {
        Some(to) => legs.by_departure((from, to), since, function, leaving),
        None => {
            leaving.clear();
            leaving.extend(over(function, legs.ready_at(from)).map(|line| line.within(legs.ready_at(from))));
        }
    }
}

/// The one label at the sink, for tours that finish within `times`.
fn last_layer(problem: &Problem, prefixes: &PrefixBounds, times: Interval) -> Layer {
    let finish = |time: Time| fixed_point(problem.costs.spent(problem.instance.leg_count(), time, Cost::ZERO));
    let function = Box::new([Line { times, first: finish(times.first), last: finish(times.last) }]);
    let last_stops = prefixes.predecessors_of(prefixes.sink()).iter().map(|arc| arc.node as usize);
    let resources = Suffix { function, predecessors: stop_set::set_of(problem.stops() + 1, last_stops).into() };
    let label = LayerLabel { resources, key: 0, node: 0, parent: 0, bound: i32::MIN, stop: problem.stops() as u16 };
    let left = problem.visit_rules.left_at_start(problem.stops() + 1);
    Layer { legs: 0, labels: vec![label], words: left.len(), left }
}

fn bytes_of(layer: &Layer) -> usize {
    // The allocator takes about so many bytes for each function.
    const OVERHEAD: usize = 16;
    let functions: usize = layer.labels.iter().map(|label| size_of_val(&*label.resources.function) + OVERHEAD).sum();
    functions + size_of_val(layer.labels.as_slice()) + size_of_val(layer.left.as_slice())
}

impl BackwardExtension<'_> {
    /// The labels one leg before `range` that are within the ceiling: the best of them, if there are more than there is
    /// room for.
    #[inline(always)]
    fn extend(mut self, range: Range<usize>, scratch: &mut Scratch) -> Result<Found<Suffix>, Halt> {
        let (layer, room) = (self.layer, self.allowance.room);
        let (mut kept, mut dropped, mut first) = (Vec::new(), Dropped::default(), range.start);
        while first < range.end {
            let end = layer.group_end(first, range.end);
            self.extend_group(first..end, scratch, &mut kept);
            self.run.check()?;
            if kept.len() > room {
                self.allowance.ceiling = dropped.keep_best(&mut kept, room / 2);
            }
            first = end;
        }
        Ok((kept, dropped))
    }

    /// Adds to `kept` a label for each stop that may come before those of one group.
    #[inline(always)]
    fn extend_group(&self, group: Range<usize>, scratch: &mut Scratch, kept: &mut Vec<LayerLabel<Suffix>>) {
        let (labels, prefix) = (&self.layer.labels[group.clone()], self.layer.left(group.start));
        let duals = self.prefixes.duals.of(prefix);
        // No tour has been to all of the prefix sooner.
        let since = stop_set::members(prefix).map(|stop| self.legs.ready_at(stop).first).fold(Time::MIN, Time::max);
        for from in stop_set::members(prefix) {
            scratch.envelope.clear();
            for label in labels.iter().filter(|label| stop_set::contains(&label.resources.predecessors, from)) {
                through(self.problem, self.legs, (from, since), label, &mut scratch.lines);
                scratch.envelope.add(&scratch.lines);
            }
            if scratch.envelope.lines().last().is_none_or(|line| line.times.last < since) {
                continue;
            }
            self.legs.by_ready_time(from, scratch.envelope.lines(), &mut scratch.lines);
            if let Some(bound) = self.bound((from, since), (prefix, duals), scratch) {
                let lines = scratch.lines.iter().zip(&scratch.wanted).filter(|(_, wanted)| !wanted.is_empty());
                let function = lines.map(|(line, &wanted)| line.within(wanted)).collect();
                let resources = Suffix { function, predecessors: scratch.predecessors[..].into() };
                let key = labels[0].key.wrapping_add(key_of(from, self.layer.words));
                kept.push(LayerLabel { resources, key, node: 0, parent: group.start as u32, bound, stop: from as u16 });
            }
        }
    }

    /// The least bound of a tour that visits the `prefix`, whose duals are given, up to `stop`, no sooner than
    /// `since`, and then goes on as the lines in `scratch` say, unless that is above the ceiling. It notes there when and
    /// from where such a tour may come.
    #[inline(always)]
    fn bound(
        &self,
        (stop, since): (usize, Time),
        (prefix, duals): (&[u64], Lanes),
        scratch: &mut Scratch,
    ) -> Option<i32> {
        let (prefixes, Scratch { lines, wanted, predecessors, .. }) = (self.prefixes, scratch);
        let (legs, limit) = (self.problem.free.len() - self.layer.legs, prefixes.duals.limit(self.allowance.ceiling));
        wanted.clear();
        wanted.resize(lines.len(), Interval::EMPTY);
        predecessors.clear();
        predecessors.resize(prefix.len(), 0);

        let (mut least, mut first) = (None, 0);
        let times = Interval { first: lines.first()?.times.first.max(since), last: lines.last()?.times.last };
        for bucket in prefixes.buckets_at(stop, legs, times).filter(|bucket| prefixes.may_visit(bucket.visited, prefix))
        {
            first += lines[first..].iter().take_while(|line| line.times.last < bucket.times.first).count();
            let met =
                first..first + lines[first..].iter().take_while(|line| line.times.first <= bucket.times.last).count();
            let of_line = |line: &Line| self.costs.least_to_come(self.problem, (legs, stop), line.within(bucket.times));
            let Some(to_come) = lines[met.clone()].iter().map(of_line).min() else { continue };
            let rest = duals + to_come;
            if (bucket.least + rest).any_above(limit) {
                continue;
            }
            let mut is_wanted = false;
            for node in bucket.nodes.clone() {
                let bounds = prefixes.forward[node] + rest;
                if bounds.any_above(limit) || !prefixes.may_visit(node, prefix) {
                    continue;
                }
                let (bound, dearest) = (prefixes.duals.bound(bounds), limit.0[prefixes.lane]);
                (least, is_wanted) = (Some(least.map_or(bound, |least: i32| least.min(bound))), true);
                let dearest = dearest.saturating_sub(rest.0[prefixes.lane]);
                for arc in prefixes.predecessors_of(node).iter().take_while(|arc| arc.cost <= dearest) {
                    stop_set::insert(predecessors, arc.node as usize);
                }
            }
            for index in met.filter(|_| is_wanted) {
                wanted[index] = wanted[index].hull(lines[index].times.meet(bucket.times));
            }
        }
        least
    }
}
