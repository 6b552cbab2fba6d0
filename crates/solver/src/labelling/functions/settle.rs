//! Forward labelling on the true clock, within the band of tours that the functions leave.

use std::ops::Range;

use tdtsp_model::{Cost, Plan, Time};

use super::backward::{Layer, Suffix, through};
use super::legs::FunctionLegs;
use crate::extension::{Label, ParetoFront, Way};
use crate::labelling::beam_search::best_tour;
use crate::labelling::labels::{Dropped, LabelLayer, LayerLabel, key_of};
use crate::labelling::layers::{Allowance, Found, Quota, Trail, best_extensions, group, thinned};
use crate::piecewise::{Envelope, FixedPoint, Line, fixed_point, lowest, over, rounded_up};
use crate::problem::{Interval, Waits};
use crate::relaxation::Relaxation;
use crate::run::Halt;
use crate::schedule::{Choice, Scheduler};
use crate::worker::Worker;

/// The search for true tours along the functions of a backward labelling.
pub struct Settlement<'a> {
    worker: &'a Worker<'a>,
    relaxation: &'a Relaxation,
    legs: &'a FunctionLegs<'a>,
    layers: &'a [Layer],
    /// The key of all free stops.
    all: u64,
    /// A lower bound on the value, by the start time.
    starting: Vec<Line>,
}

impl<'a> Settlement<'a> {
    pub fn new(worker: &'a Worker, relaxation: &'a Relaxation, legs: &'a FunctionLegs, layers: &'a [Layer]) -> Self {
        let (problem, start) = (worker.problem, worker.problem.instance.start);
        let (mut envelope, mut lines) = (Envelope::default(), Vec::new());
        for label in &layers[layers.len() - 1].labels {
            through(problem, legs, (start, Time::MIN), label, &mut lines);
            envelope.add(&lines);
        }
        legs.by_ready_time(start, envelope.lines(), &mut lines);
        let with_opening = |line: &Line| {
            let Line { times, first, last } = line.within(legs.ready_at(start));
            let opening = |time| fixed_point(problem.costs.opening_sum(time));
            Line { times, first: first + opening(times.first), last: last + opening(times.last) }
        };
        let starting = over(&lines, legs.ready_at(start)).map(with_opening).collect();
        let all = problem.free.iter().fold(0_u64, |key, &stop| key.wrapping_add(key_of(stop, layers[0].words)));
        Self { worker, relaxation, legs, layers, all, starting }
    }

    /// The best schedule of the order that the lowest bound leads along. It is nearly the best tour of these functions.
    pub fn follow_the_bound(&self) -> Result<Option<(Cost, Plan)>, Halt> {
        let Worker { problem, run, .. } = *self.worker;
        let Some((_, start_time)) = lowest(&self.starting, problem.starts) else { return Ok(None) };
        let (mut stop, mut ready, mut key) = (problem.instance.start, start_time, 0);
        let (mut left, mut free, mut lines) = (self.layers[0].left.clone(), Vec::new(), Vec::new());
        while free.len() < problem.free.len() {
            let last = if problem.structure.waits == Waits::Never { ready } else { Time::MAX };
            let onward = self.successors(free.len(), key, &left).filter_map(|label| {
                through(problem, self.legs, (stop, ready), label, &mut lines);
                let (value, leave) = lowest(&lines, Interval { first: ready, last })?;
                Some((value, problem.leave_at(stop, label.stop.into(), leave)?.ready, usize::from(label.stop)))
            });
            let Some((_, then, next)) = onward.min() else { return Ok(None) };
            (stop, ready, key) = (next, then, key.wrapping_add(key_of(next, left.len())));
            problem.visit_rules.visit(&mut left, next);
            free.push(next);
        }
        match Scheduler::new(problem, run, &problem.order_of(free)).plan_from(start_time) {
            Choice { best, halt: None } => Ok(best),
            choice => choice.offer(run).map(|()| None),
        }
    }

    /// The best tour that is worth at most `dearest`, with at most `width` labels per layer.
    pub fn search(&self, dearest: Cost, width: usize, dropped: &mut Dropped) -> Result<Option<(Cost, Plan)>, Halt> {
        let (worker, problem) = (self.worker, self.worker.problem);
        let mut layer = self.first_layer(dearest, width, dropped);
        let starts: Vec<Time> = layer.labels.iter().map(|label| label.resources.time).collect();
        let (mut trail, quota) = (Trail::default(), Quota::new(problem, width, self.units(dearest)));
        for _ in &problem.free {
            let labels = best_extensions(worker, &layer, quota, dropped, Vec::new, |range, allowance, lines| {
                self.extend(&layer, range, (dearest, allowance), lines)
            })?;
            let order = |label: &LayerLabel| (label.stop, label.resources.time);
            layer = group(worker, &layer, labels, order, |left, stop| problem.visit_rules.visit(left, stop))?;
            trail.push(&layer);
        }
        Ok(best_tour(worker, &layer, &trail, &starts)?.filter(|tour| tour.0 <= dearest))
    }

    /// A label for every start time in the band. Where there are too many, they are thinned out evenly.
    fn first_layer(&self, dearest: Cost, width: usize, dropped: &mut Dropped) -> LabelLayer {
        let problem = self.worker.problem;
        let band = self.starting.iter().map(|line| (line, line.at_most(line.times, fixed_point(dearest))));
        let band: Vec<_> = band.filter(|(_, times)| !times.is_empty()).collect();
        let stride = band.iter().map(|(_, times)| times.ticks() as u128).sum::<u128>().div_ceil(width as u128) as usize;
        let (mut labels, stop) = (Vec::new(), problem.instance.start as u16);
        for (line, times) in band {
            let bound = self.units(rounded_up(line.first.min(line.last)));
            let label =
                |time| LayerLabel { resources: problem.first_label(time), key: 0, node: 0, parent: 0, bound, stop };
            labels.extend(thinned(times.first, times.last, stride).map(label));
            if stride > 1 && times.ticks() > 1 {
                dropped.note(bound);
            }
        }
        let all = &self.layers[0].left;
        LabelLayer { legs: 0, words: all.len(), left: all.repeat(labels.len()), labels }
    }

    /// The undominated labels one leg on from `range` that may lead to a tour worth at most `dearest`.
    fn extend(
        &self,
        layer: &LabelLayer,
        range: Range<usize>,
        (dearest, mut allowance): (Cost, Allowance),
        lines: &mut Vec<Line>,
    ) -> Result<Found<Label>, Halt> {
        let (problem, mut first) = (self.worker.problem, range.start);
        let (mut kept, mut dropped, mut found) = (Vec::new(), Dropped::default(), Vec::new());
        while first < range.end {
            let end = layer.group_end(first, range.end);
            self.worker.run.check()?;
            for next in self.successors(layer.legs, layer.labels[first].key, layer.left(first)) {
                let key = layer.labels[first].key.wrapping_add(key_of(next.stop.into(), layer.words));
                self.drive(layer, first..end, (next, dearest), lines, &mut |parent, way| {
                    let resources = layer.labels[parent].resources.extended(way);
                    let Some((onward, _)) = lowest(&next.resources.function, Interval::at(way.ready)) else { return };
                    let value = resources.sum.saturating_add(rounded_up(onward));
                    let (parent, bound) = (parent as u32, self.units(value));
                    if value <= dearest && bound <= allowance.ceiling {
                        found.push(LayerLabel { resources, key, node: 0, parent, bound, stop: next.stop });
                    }
                })?;
                problem.keep_undominated(layer.legs + 1, &mut found, |label| label.resources);
                kept.append(&mut found);
                if kept.len() > allowance.room {
                    allowance.ceiling = dropped.keep_best(&mut kept, allowance.room / 2);
                }
            }
            first = end;
        }
        Ok((kept, dropped))
    }

    /// Calls `each` with the labels of one `group` and their ways to `next`. It may leave out those that are dominated, or
    /// lead to no tour worth at most `dearest`.
    fn drive(
        &self,
        layer: &LabelLayer,
        group: Range<usize>,
        (next, dearest): (&LayerLabel<Suffix>, Cost),
        lines: &mut Vec<Line>,
        each: &mut dyn FnMut(usize, Way),
    ) -> Result<(), Halt> {
        let Worker { problem, run, .. } = *self.worker;
        let (mut front, mut tail) = (ParetoFront::default(), None);
        for index in group.clone() {
            let LayerLabel { resources: label, stop, .. } = layer.labels[index];
            let leg = (usize::from(stop), usize::from(next.stop));
            if problem.structure.waits != Waits::Freely {
                problem.only_way(leg, label.time).into_iter().for_each(|way| each(index, way));
                continue;
            }
            if tail.replace(stop) != Some(stop) {
                through(problem, self.legs, (leg.0, Time::MIN), next, lines);
            }
            // A label waits only until one with no greater sum is ready.
            let relieves = |later: &&LayerLabel| later.stop == stop && later.resources.sum <= label.sum;
            let relief = layer.labels[index + 1..group.end].first().filter(relieves);
            let mut times = problem.departures_after(leg.1, Interval::at(label.time));
            times.last = relief.map_or(times.last, |later| times.last.min(later.resources.time - Time::TICK));
            let ceiling: FixedPoint = fixed_point(dearest) - fixed_point(label.sum);
            for times in over(lines, times).map(|line| line.at_most(times, ceiling)).filter(|times| !times.is_empty()) {
                let mut go_on = |_| run.check().map(|()| false);
                problem.sift(leg, times, label.sum, &mut front, &mut |way| each(index, way), &mut go_on)?;
            }
        }
        Ok(())
    }

    /// The functions that may follow a partial tour of so many `legs`, with this `key` and these stops `left`.
    fn successors(&self, legs: usize, key: u64, left: &[u64]) -> impl Iterator<Item = &'a LayerLabel<Suffix>> {
        let (layer, key) = (&self.layers[self.layers.len() - 1 - legs], self.all.wrapping_sub(key));
        let first = layer.labels.partition_point(|label| label.key < key);
        let same_key = layer.labels[first..].iter().take_while(move |label| label.key == key).zip(first..);
        let is_the_rest = move |before: &[u64]| before.iter().zip(left).all(|(before, left)| before & left == 0);
        same_key.filter(move |&(_, index)| is_the_rest(layer.left(index))).map(|(label, _)| label)
    }

    /// No more than a bound on the `value` of a tour, in units.
    fn units(&self, value: Cost) -> i32 {
        self.relaxation.costs.scale.units(value.max(self.relaxation.cutoff.extent.refund - Cost::TICK))
    }
}
