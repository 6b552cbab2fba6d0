//! A new time potential, with the slopes that the backward bounds show, and the arcs' costs under it.
//!
//! With rules, what a tick is worth depends on the jobs that it crowds out and on those that it makes late. A tour does
//! not show that, but the cheapest paths onward from neighbouring buckets do.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Relaxation;
use super::graph::{Bucket, Graph};
use super::lanes::UNREACHED;
use super::passes::PathBounds;
use super::potential::{SlopeSample, TimePotential};
use crate::run::Halt;
use crate::worker::Worker;

impl Relaxation {
    /// The potential that the best tour suggests, unless the graph can have none.
    pub fn guessed_potential(&self, worker: &Worker) -> Option<TimePotential> {
        TimePotential::of_best_tour(worker, self.grid, &self.cutoff)
    }

    /// The potential that the `path_bounds` suggest, unless the graph can have none or would gain nothing by one.
    pub fn fitted_potential(&self, worker: &Worker, path_bounds: &PathBounds) -> Option<TimePotential> {
        let (graph, (lane, _)) = (&self.graph, path_bounds.best().filter(|_| !self.grid.counted && self.is_coarse())?);
        // Per stop, number of breaks and slot, the cheapest way on.
        let place = |bucket: &Bucket, slot: usize| (bucket.stop, bucket.breaks_taken, slot);
        let mut onward = FxHashMap::default();
        for node in graph.sources..graph.node_count() - 1 {
            let (bucket, value) = (graph.bucket(node), path_bounds.backward[node].0[lane]);
            let least = onward.entry(place(bucket, self.grid.slot_of(bucket.times.first))).or_insert(value);
            *least = value.min(*least);
        }

        let reach = worker.params.repricing.slots_apart;
        let mut samples = Vec::new();
        for (weight, buckets) in &self.mix {
            for bucket in buckets[1..buckets.len() - 1].iter().map(|&bucket| &graph.buckets[bucket as usize]) {
                let slot = self.grid.slot_of(bucket.times.first);
                let value = |slot| {
                    onward.get(&place(bucket, slot)).filter(|&&value| value < UNREACHED / 2).map(|&value| (slot, value))
                };
                let mut near = (slot.saturating_sub(reach)..=slot + reach).filter_map(value);
                if let Some((first, last)) = near.next().zip(near.next_back()) {
                    let rise = (self.costs.scale.cost(last.1) - self.costs.scale.cost(first.1)).to_f64();
                    let slope = rise / ((last.0 - first.0) as i64 * self.grid.width).to_f64();
                    samples.push(SlopeSample { time: bucket.times.first, slope, weight: *weight });
                }
            }
        }
        let smoothing = worker.params.repricing.slots_smoothed;
        TimePotential::fitted(worker.problem, self.grid, &samples, smoothing, self.cutoff.magnitude())
    }

    /// Takes a new potential. The path bounds then no longer fit the graph. After a halt it is of no use.
    pub fn reprice(&mut self, worker: &Worker, potential: TimePotential) -> Result<(), Halt> {
        self.costs.potential = Some(potential);
        self.recost(worker)
    }

    /// Gives each arc the cost that its buckets have now, and drops those that no tour of interest can take.
    pub(super) fn recost(&mut self, worker: &Worker) -> Result<(), Halt> {
        self.work += 20 * self.graph.arc_count() as u64;
        let (Graph { buckets, bucket_of, layers, .. }, costs) = (&mut self.graph, &self.costs);
        let (problem, latest) = (worker.problem, self.cutoff.times.last);
        layers.par_iter_mut().flatten().try_for_each(|block| {
            let (mut known, mut first) = (FxHashMap::default(), 0);
            for (node, &end) in block.nodes().zip(&block.ends) {
                worker.run.check_unless_kept()?;
                let head = bucket_of[node];
                if node > 0 && bucket_of[node - 1] != head {
                    known.clear();
                }
                for arc in &mut block.arcs[std::mem::replace(&mut first, end as usize)..end as usize] {
                    let tail = bucket_of[arc.node as usize];
                    let cost = || costs.between(problem, &buckets[tail as usize], &buckets[head as usize], latest);
                    arc.cost = known.entry(tail).or_insert_with(cost).unwrap_or(i32::MAX);
                }
            }
            block.retain_arcs(|_, arc| arc.cost != i32::MAX);
            Ok(())
        })
    }
}
