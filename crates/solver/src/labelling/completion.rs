//! The relaxation as labelling reads it: the arcs out of each node, and the least that is still to come.

use std::ops::ControlFlow::{self, Break, Continue};

use rayon::prelude::*;
use tdtsp_model::stop_set;

use super::set_duals::SetDuals;
use crate::problem::Interval;
use crate::relaxation::{Arc, Block, Fathomed, Graph, Lanes, PathBounds, ReachableStops, Relaxation};
use crate::run::Halt;
use crate::worker::Worker;

/// What it costs at least to complete a label at each node.
///
/// Nodes are numbered from the sink back to the sources.
pub struct CompletionBounds {
    /// Per bucket.
    times: Vec<Interval>,
    /// Per bucket.
    breaks_taken: Vec<u8>,
    /// Each arc's cost includes the way on from its head in `lane`, so that most are ruled out without looking there.
    outgoing: Block,
    /// The lane with the highest bound.
    pub lane: usize,
    bucket_of: Vec<u32>,
    sources: usize,
    /// Per node, the cheapest path to the sink, less the duals that it collects there and later.
    pub backward: Vec<Lanes>,
    pub duals: SetDuals,
    /// Numbered from the sources.
    after: ReachableStops,
}

impl CompletionBounds {
    /// The bounds for the tours within the cutoff, or the proof that the graph holds none.
    pub fn new(
        worker: &Worker,
        relaxation: &Relaxation,
        path_bounds: &PathBounds,
    ) -> Result<ControlFlow<Fathomed, Self>, Halt> {
        let (run, stops) = (worker.run, worker.problem.stops());
        let core = match relaxation.within_cutoff(path_bounds, run)? {
            Continue(core) => core,
            Break(proof) => return Ok(Break(proof)),
        };
        let (outgoing, (after, backward)): (_, (_, Vec<Lanes>)) = rayon::join(
            || core.reversed(0, worker),
            || {
                let after = ReachableStops::after(stops, core.node_count(), core.blocks.iter(), run);
                (after, core.origins.par_iter().rev().map(|&node| path_bounds.backward[node as usize]).collect())
            },
        );
        let (mut outgoing, after) = (outgoing?, after?);

        let lane = path_bounds.best().map_or(0, |(lane, _)| lane);
        let in_lane: Vec<i32> = backward.par_iter().map(|backward| backward.0[lane]).collect();
        outgoing.arcs.par_chunks_mut(4096).try_for_each(|arcs| {
            arcs.iter_mut().for_each(|arc| arc.cost += in_lane[arc.node as usize]);
            run.check()
        })?;

        Ok(Continue(Self {
            times: relaxation.graph.buckets.iter().map(|bucket| bucket.times).collect(),
            breaks_taken: relaxation.graph.buckets.iter().map(|bucket| bucket.breaks_taken).collect(),
            outgoing,
            lane,
            bucket_of: core.bucket_of.into_iter().rev().collect(),
            sources: core.sources,
            backward,
            duals: SetDuals::new(worker.problem, relaxation, path_bounds),
            after,
        }))
    }

    /// The memory that it takes, with the copy of the arcs that it was made from: the allocator may hold on to that.
    pub fn bytes(&self) -> usize {
        Graph::bytes_for(self.bucket_of.len() / 2, 2 * self.outgoing.arcs.len())
    }

    pub fn sources(&self) -> std::ops::Range<usize> {
        self.bucket_of.len() - self.sources..self.bucket_of.len()
    }

    #[inline(always)]
    pub fn arcs_from(&self, node: usize) -> &[Arc] {
        self.outgoing.arcs_of(node)
    }

    #[inline(always)]
    pub fn stop(&self, node: usize) -> u16 {
        self.outgoing.stops[node]
    }

    #[inline(always)]
    pub fn times(&self, node: usize) -> Interval {
        self.times[self.bucket_of[node] as usize]
    }

    #[inline(always)]
    pub fn breaks_taken(&self, node: usize) -> usize {
        self.breaks_taken[self.bucket_of[node] as usize].into()
    }

    /// Whether each stop of `owed` is the node's own or can be reached from it.
    #[inline(always)]
    pub fn can_visit(&self, node: usize, owed: &[u64]) -> bool {
        let (after, stop) = (self.after.of(self.bucket_of.len() - 1 - node), self.stop(node).into());
        let unreachable: u32 = owed.iter().zip(after).map(|(owed, after)| (owed & !after).count_ones()).sum();
        unreachable == u32::from(stop_set::contains(owed, stop) && !stop_set::contains(after, stop))
    }
}
