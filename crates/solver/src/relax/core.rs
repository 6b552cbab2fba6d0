//! A part of the graph, copied and numbered afresh.
//!
//! The ascent works on the *core*, the few arcs that lie on nearly cheapest paths, since passes over it are
//! quick and any multipliers give a valid bound. The search walks the same structure, forwards.

use std::ops::Range;

use rayon::prelude::*;

use super::graph::{Arc, Block, Graph};
use super::lanes::{Lanes, UNREACHED};
use super::passes::{Selection, Sieve, Valuation};
use crate::{Halt, Run};

/// How many arcs are looked at to choose the size of a core.
const SAMPLES: usize = 2000;

/// Some of a graph's nodes and arcs, numbered afresh.
pub struct Core {
    /// Per node, its number in the graph.
    pub origins: Vec<u32>,
    /// Per node.
    pub site_of: Vec<u32>,
    pub sources: usize,
    /// The arcs into each node.
    pub blocks: Vec<Block>,
}

impl Core {
    /// What passes `sieve`, unless no path does.
    pub fn new(graph: &Graph, valuation: &Valuation, sieve: Sieve, run: &Run) -> Result<Option<Self>, Halt> {
        let Some(selection) = Selection::new(graph, valuation, sieve) else { return Ok(None) };
        let blocks: Vec<&Block> = graph.blocks().collect();
        let part = |(index, block): (usize, &&Block)| run.check().map(|()| selection.block(index, block, valuation));
        let parts: Vec<Block> = blocks.par_iter().enumerate().map(part).collect::<Result<_, _>>()?;
        let blocks = parts.into_iter().filter(|block| block.len() > 0).collect();
        let origins: Vec<u32> = selection.origins().collect();
        let sources = origins.partition_point(|&node| (node as usize) < graph.sources);
        let site_of = origins.iter().map(|&node| graph.site_of[node as usize]).collect();
        Ok(Some(Self { origins, site_of, sources, blocks }))
    }

    /// A sieve that passes about `arcs` of the graph's arcs within `limit`: those nearest to the cheapest path
    /// in some lane. With it comes about how many arcs are within `limit`.
    pub fn sieve_for(graph: &Graph, valuation: &Valuation, limit: Lanes, arcs: usize) -> (Sieve, usize) {
        let (total, cheapest) = (graph.arc_count(), valuation.cheapest());
        let stride = (total / SAMPLES).max(1);
        let (mut slacks, mut next) = (Vec::new(), 0);
        for block in graph.blocks() {
            while let Some(arc) = block.arcs.get(next) {
                let head = block.first + block.ends.partition_point(|&end| end as usize <= next);
                let path = valuation.through_arcs(head)(*arc);
                if !path.any_above(limit) {
                    slacks.push((path - cheapest).0.into_iter().fold(i32::MAX, i32::min));
                }
                next += stride;
            }
            next -= block.arcs.len();
        }
        slacks.sort_unstable();
        let sieve = match slacks.get(arcs / stride) {
            Some(&slack) => Sieve { limit, near: cheapest + slack.clamp(0, UNREACHED) },
            None => Sieve::within(limit),
        };
        (sieve, slacks.len() * stride)
    }

    pub fn node_count(&self) -> usize {
        self.origins.len()
    }

    /// The arcs into the nodes before `until`, in one block.
    pub fn joined(&self, until: usize) -> Block {
        let mut joined = Block::default();
        for block in &self.blocks {
            joined.stops.extend(&block.stops);
            if block.first < until {
                let offset = joined.arcs.len() as u32;
                joined.ends.extend(block.ends.iter().map(|end| end + offset));
                joined.arcs.extend(&block.arcs);
            }
        }
        joined
    }

    /// The first node of the block in which `share` of the arcs have been passed. It is no source.
    pub fn node_after(&self, share: f64) -> usize {
        let mut left = share * self.blocks.iter().map(|block| block.arcs.len() as f64).sum::<f64>();
        let passed = self.blocks.iter().find(|block| {
            left -= block.arcs.len() as f64;
            left < 0.0
        });
        passed.map_or(self.node_count() - 1, |block| block.first)
    }

    /// The arcs of the blocks from node `from` on, by tail. Nodes are mirrored: the sink is 0, and the sources come last.
    pub fn mirrored(&self, from: usize, run: &Run) -> Result<Block, Halt> {
        let (nodes, blocks) =
            (self.node_count(), &self.blocks[self.blocks.partition_point(|block| block.first < from)..]);
        let first_tail = |block: &Block| block.arcs.iter().map(|arc| arc.node as usize).min().unwrap_or(nodes);
        let first_tails: Vec<usize> = blocks.par_iter().with_min_len(16).map(first_tail).collect();
        // Each task takes the arcs out of a range of tails, from the blocks that can have any.
        let tasks = if from > 0 || nodes < 5000 { 1 } else { rayon::current_num_threads() };
        let edge = |task: usize| {
            if task == 0 { 0 } else { self.node_after(task as f64 / tasks as f64) + usize::from(task == tasks) }
        };
        let task = |task: usize| {
            let tails = edge(task)..edge(task + 1);
            let near = blocks
                .iter()
                .zip(&first_tails)
                .filter(|(block, first)| block.first > tails.start && **first < tails.end);
            mirror(&near.map(|(block, _)| block).collect::<Vec<_>>(), tails, nodes, run)
        };
        let parts: Vec<Block> = (0..tasks).into_par_iter().rev().map(task).collect::<Result<_, _>>()?;
        let mut parts = parts.into_iter();
        let mut whole = parts.next().unwrap_or_default();
        for part in parts {
            let offset = whole.arcs.len() as u32;
            whole.ends.extend(part.ends.iter().map(|end| end + offset));
            whole.arcs.par_extend(part.arcs.par_iter().copied());
        }
        whole.stops = self.blocks.iter().rev().flat_map(|block| block.stops.iter().rev().copied()).collect();
        Ok(whole)
    }
}

/// The arcs of `blocks` that leave `tails`, by tail, with all `nodes` in reverse order.
fn mirror(blocks: &[&Block], tails: Range<usize>, nodes: usize, run: &Run) -> Result<Block, Halt> {
    let mut next = vec![0_u32; tails.len()];
    let index = |arc: &Arc| tails.end.wrapping_sub(arc.node as usize + 1);
    for arc in blocks.iter().flat_map(|block| &block.arcs) {
        next.get_mut(index(arc)).into_iter().for_each(|count| *count += 1);
    }
    let mut sum = 0;
    next.iter_mut().for_each(|count| (*count, sum) = (sum, sum + *count));
    let mut arcs = vec![Arc::default(); sum as usize];
    for block in blocks {
        run.check()?;
        for (position, head) in block.nodes().enumerate() {
            for arc in block.arcs_of(position) {
                if let Some(place) = next.get_mut(index(arc)) {
                    arcs[*place as usize] = Arc { node: (nodes - 1 - head) as u32, cost: arc.cost };
                    *place += 1;
                }
            }
        }
    }
    Ok(Block { first: 0, stops: Vec::new(), ends: next, arcs })
}
