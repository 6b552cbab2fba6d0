//! A part of the graph, copied and numbered afresh.
//!
//! The ascent works on the *core*, the few arcs that lie on nearly cheapest paths, since passes over it are
//! quick and any multipliers give a valid bound. Labelling walks the same structure, forwards.

use std::ops::Range;

use rayon::prelude::*;

use super::elimination::{ArcFilter, Survivors};
use super::graph::{Arc, Block, Graph};
use super::lanes::{Lanes, UNREACHED};
use super::passes::PathBounds;
use crate::run::{Halt, Run};
use crate::worker::Worker;

/// So much fresh memory is touched between two looks at the clock.
const ARCS_PER_CHECK: usize = 1 << 23;

/// Some of a graph's nodes and arcs, numbered afresh.
#[derive(Clone)]
pub struct Core {
    /// Per node, its number in the graph.
    pub origins: Vec<u32>,
    /// Per node.
    pub bucket_of: Vec<u32>,
    pub sources: usize,
    /// The arcs into each node.
    pub blocks: Vec<Block>,
}

impl Core {
    /// What passes `filter`, unless no path does.
    pub fn new(graph: &Graph, path_bounds: &PathBounds, filter: ArcFilter, run: &Run) -> Result<Option<Self>, Halt> {
        let Some(survivors) = Survivors::new(graph, path_bounds, filter) else { return Ok(None) };
        let blocks: Vec<&Block> = graph.blocks().collect();
        let part = |(index, block): (usize, &&Block)| run.check().map(|()| survivors.block(index, block, path_bounds));
        let parts: Vec<Block> = blocks.par_iter().enumerate().map(part).collect::<Result<_, _>>()?;
        let blocks = parts.into_iter().filter(|block| block.len() > 0).collect();
        let origins: Vec<u32> = survivors.origins().collect();
        let sources = origins.partition_point(|&node| (node as usize) < graph.sources);
        let bucket_of = origins.iter().map(|&node| graph.bucket_of[node as usize]).collect();
        Ok(Some(Self { origins, bucket_of, sources, blocks }))
    }

    /// A filter that passes about `arcs` of the graph's arcs within `limit`: those nearest to the cheapest path
    /// in some lane. With it comes about how many arcs are within `limit`. Both are judged by so many `samples`.
    pub fn filter_for(
        graph: &Graph,
        path_bounds: &PathBounds,
        limit: Lanes,
        arcs: usize,
        samples: usize,
    ) -> (ArcFilter, usize) {
        let (total, cheapest) = (graph.arc_count(), path_bounds.cheapest());
        let stride = (total / samples).max(1);
        let (mut slacks, mut next) = (Vec::new(), 0);
        for block in graph.blocks() {
            while let Some(arc) = block.arcs.get(next) {
                let head = block.first + block.ends.partition_point(|&end| end as usize <= next);
                let path = path_bounds.through_arcs(head)(*arc);
                if !path.any_above(limit) {
                    slacks.push((path - cheapest).0.into_iter().fold(i32::MAX, i32::min));
                }
                next += stride;
            }
            next -= block.arcs.len();
        }
        slacks.sort_unstable();
        let filter = match slacks.get(arcs / stride) {
            Some(&slack) => ArcFilter { limit, near: cheapest + slack.clamp(0, UNREACHED) },
            None => ArcFilter::within(limit),
        };
        (filter, slacks.len() * stride)
    }

    pub fn node_count(&self) -> usize {
        self.origins.len()
    }

    /// The arcs into the nodes before `until`, in one block.
    pub fn joined(&self, until: usize, run: &Run) -> Result<Block, Halt> {
        let mut joined = Block::default();
        for block in &self.blocks {
            run.check()?;
            joined.stops.extend(&block.stops);
            if block.first < until {
                let offset = joined.arcs.len() as u32;
                joined.ends.extend(block.ends.iter().map(|end| end + offset));
                joined.arcs.extend(&block.arcs);
            }
        }
        Ok(joined)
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

    /// The arcs of the blocks from node `from` on, by tail. Nodes are numbered backwards: the sink is 0, and the sources come last.
    pub fn reversed(&self, from: usize, worker: &Worker) -> Result<Block, Halt> {
        let run = worker.run;
        let (nodes, blocks) =
            (self.node_count(), &self.blocks[self.blocks.partition_point(|block| block.first < from)..]);
        let first_tail = |block: &Block| block.arcs.iter().map(|arc| arc.node as usize).min().unwrap_or(nodes);
        let first_tails: Vec<usize> = blocks.par_iter().with_min_len(16).map(first_tail).collect();
        // Each task takes the arcs out of a range of tails, from the blocks that can have any.
        let tasks =
            if from > 0 || nodes < worker.params.tasks.nodes_to_reverse { 1 } else { rayon::current_num_threads() };
        let edge = |task: usize| {
            if task == 0 { 0 } else { self.node_after(task as f64 / tasks as f64) + usize::from(task == tasks) }
        };
        let count = |task: usize| {
            let tails = edge(task)..edge(task + 1);
            let near = blocks
                .iter()
                .zip(&first_tails)
                .filter(|(block, first)| block.first > tails.start && **first < tails.end);
            Reversal::new(near.map(|(block, _)| block).collect(), tails, run)
        };
        let mut parts: Vec<Reversal> = (0..tasks).into_par_iter().rev().map(count).collect::<Result<_, _>>()?;
        let total = parts.iter().map(|part| part.arcs).sum();
        let mut whole = Block { arcs: Vec::with_capacity(total), ..Block::default() };
        while whole.arcs.len() < total {
            run.check()?;
            let more = (total - whole.arcs.len()).min(ARCS_PER_CHECK);
            whole.arcs.par_extend(rayon::iter::repeat_n(Arc::default(), more).with_min_len(1 << 15));
        }
        let mut rest = &mut whole.arcs[..];
        let places: Vec<_> = parts.iter().filter_map(|part| rest.split_off_mut(..part.arcs)).collect();
        parts.par_iter_mut().zip(places).try_for_each(|(part, arcs)| part.fill(arcs, nodes, run))?;
        for part in parts {
            let offset = whole.ends.last().copied().unwrap_or(0);
            whole.ends.extend(part.next.iter().map(|end| end + offset));
        }
        whole.stops = self.blocks.iter().rev().flat_map(|block| block.stops.iter().rev().copied()).collect();
        Ok(whole)
    }
}

/// Sorts the arcs of `blocks` that leave `tails` by tail, with the nodes in reverse order.
struct Reversal<'a> {
    blocks: Vec<&'a Block>,
    tails: Range<usize>,
    /// Per tail, where its next arc goes.
    next: Vec<u32>,
    arcs: usize,
}

impl<'a> Reversal<'a> {
    /// Counts the arcs.
    fn new(blocks: Vec<&'a Block>, tails: Range<usize>, run: &Run) -> Result<Self, Halt> {
        let mut next = vec![0_u32; tails.len()];
        for block in &blocks {
            run.check()?;
            for arc in &block.arcs {
                next.get_mut(Self::index(&tails, arc)).into_iter().for_each(|count| *count += 1);
            }
        }
        let mut sum = 0;
        next.iter_mut().for_each(|count| (*count, sum) = (sum, sum + *count));
        Ok(Self { blocks, tails, next, arcs: sum as usize })
    }

    /// Writes them to `arcs`, for a core of `nodes` nodes.
    fn fill(&mut self, arcs: &mut [Arc], nodes: usize, run: &Run) -> Result<(), Halt> {
        for block in &self.blocks {
            run.check()?;
            for (position, head) in block.nodes().enumerate() {
                for arc in block.arcs_of(position) {
                    if let Some(place) = self.next.get_mut(Self::index(&self.tails, arc)) {
                        arcs[*place as usize] = Arc { node: (nodes - 1 - head) as u32, cost: arc.cost };
                        *place += 1;
                    }
                }
            }
        }
        Ok(())
    }

    /// The place of an arc's tail in `next`, or a number past its end.
    fn index(tails: &Range<usize>, arc: &Arc) -> usize {
        tails.end.wrapping_sub(arc.node as usize + 1)
    }
}
