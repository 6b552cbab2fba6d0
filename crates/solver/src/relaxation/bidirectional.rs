//! A core's cheapest paths, found by one pass from each end to the middle.

use std::array::from_fn;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::core::Core;
use super::duals::Duals;
use super::graph::{Arc, Block};
use super::lanes::{FLOOR, LANES, Lanes, UNREACHED};
use super::passes::pull;
use crate::run::Halt;
use crate::simd::vectorised;
use crate::worker::Worker;

/// A relaxed tour.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RelaxedPath {
    /// The sum of its arcs, in units.
    pub cost: i64,
    /// Its buckets, from a source to the sink.
    pub buckets: Vec<u32>,
}

/// Finds a core's cheapest paths by one pass from each end to the middle.
pub struct BidirectionalPass {
    core: Core,
    /// The first node of the later half.
    middle: usize,
    arcs: usize,
    is_parallel: bool,
    /// The arcs into the earlier half, and every node's stop.
    incoming: Block,
    /// The arcs into the later half.
    outgoing: Block,
    /// The nodes of the earlier half that have such arcs.
    crossing: Vec<u32>,
    forward: Vec<Lanes>,
    backward: Vec<Lanes>,
}

/// Per lane, the cheapest path over an arc from a node of `crossing` into the later half, and that node.
fn meet(pass: &BidirectionalPass, crossing: &[u32], duals: &Duals) -> (Lanes, Lanes) {
    vectorised(
        #[inline(always)]
        move || {
            let (mut best, mut tails) = (Lanes::splat(UNREACHED), Lanes::splat(-1));
            let last = pass.core.node_count() - 1;
            for &tail in crossing {
                let mut onward = Lanes::splat(UNREACHED);
                let reduced = duals.reduced_costs(pass.incoming.stops[tail as usize], &pass.outgoing.stops);
                for &arc in pass.outgoing.arcs_of(last - tail as usize) {
                    onward = onward.min(reduced.along(arc, pass.backward[arc.node as usize]));
                }
                let path = pass.forward[tail as usize] + onward;
                tails = Lanes(from_fn(|lane| if path.0[lane] < best.0[lane] { tail as i32 } else { tails.0[lane] }));
                best = best.min(path);
            }
            (best, tails)
        },
    )
}

impl BidirectionalPass {
    pub fn new(mut core: Core, worker: &Worker) -> Result<Self, Halt> {
        let (nodes, middle) = (core.node_count(), core.node_after(0.5));
        let arcs = core.blocks.iter().map(|block| block.arcs.len()).sum();
        let (incoming, outgoing) = rayon::join(|| core.joined(middle, worker.run), || core.reversed(middle, worker));
        let (incoming, outgoing) = (incoming?, outgoing?);
        core.blocks = Vec::new();
        let crossing = (0..middle).filter(|tail| !outgoing.arcs_of(nodes - 1 - tail).is_empty());
        let crossing = crossing.map(|tail| tail as u32).collect();
        let (forward, backward) = (vec![Lanes::splat(0); middle], vec![Lanes::splat(0); nodes - middle]);
        let is_parallel = arcs >= worker.params.tasks.arcs_to_pass;
        Ok(Self { core, arcs, is_parallel, middle, incoming, outgoing, crossing, forward, backward })
    }

    /// The work of a bundle step on it, among so many `stops`.
    pub fn work(&self, stops: usize) -> u64 {
        (self.arcs / 2 + 40 * LANES * stops) as u64
    }

    /// The cheapest path in each lane that has one.
    pub fn cheapest_paths(&mut self, duals: &Duals) -> Vec<Option<RelaxedPath>> {
        let parallel = self.is_parallel;
        let Self { core, middle, incoming, outgoing, forward, backward, .. } = self;
        let mut ahead = || pull(incoming, core.sources, *middle, duals, &incoming.stops, forward);
        let mut back = || pull(outgoing, 1, backward.len(), duals, &outgoing.stops, backward);
        let lowest = if parallel { rayon::join(ahead, back) } else { (ahead(), back()) };
        let crossing = self.crossing.split_at(self.crossing.len() / 2);
        let (early, late) = (|| meet(self, crossing.0, duals), || meet(self, crossing.1, duals));
        let (early, late) = if parallel { rayon::join(early, late) } else { (early(), late()) };
        let lowest = lowest.0.min(lowest.1);
        let path = |lane: usize| {
            let (best, tails) = if late.0.0[lane] < early.0.0[lane] { &late } else { &early };
            let usable = lowest.0[lane] > FLOOR && best.0[lane] < UNREACHED;
            usable.then(|| self.trace(duals, lane, tails.0[lane] as usize)).flatten()
        };
        (0..LANES).into_par_iter().with_min_len(if parallel { LANES / 4 } else { LANES }).map(path).collect()
    }

    /// The cheapest path in `lane` that leaves the earlier half from `tail`.
    fn trace(&self, duals: &Duals, lane: usize, tail: usize) -> Option<RelaxedPath> {
        let last = self.core.node_count() - 1;
        let bucket = |node: usize| self.core.bucket_of[node];
        let mut path = RelaxedPath { cost: 0, buckets: vec![bucket(tail)] };
        let step = |block: &Block, values: &[Lanes], node: usize, cost: &mut i64| {
            let reduced = duals.reduced_costs(block.stops[node], &block.stops);
            let value = |arc: &&Arc| values[arc.node as usize].0[lane] + reduced.in_lane(**arc, lane);
            let arc = block.arcs_of(node).iter().min_by_key(value)?;
            *cost += i64::from(arc.cost);
            Some(arc.node as usize)
        };
        let mut node = tail;
        while node >= self.core.sources {
            node = step(&self.incoming, &self.forward, node, &mut path.cost)?;
            path.buckets.push(bucket(node));
        }
        path.buckets.reverse();
        node = last - tail;
        while node > 0 {
            node = step(&self.outgoing, &self.backward, node, &mut path.cost)?;
            path.buckets.push(bucket(last - node));
        }
        Some(path)
    }
}
