//! Reduced-cost arc elimination: an arc goes if the cheapest path along it is above the cutoff in any lane.

use rayon::prelude::*;

use super::graph::{Arc, Block, Graph};
use super::lanes::Lanes;
use super::passes::PathBounds;
use crate::run::{Halt, Run};
use crate::simd::vectorised;

/// The number of a node that has been dropped.
const GONE: u32 = u32::MAX;

/// Which paths are wanted.
#[derive(Clone, Copy)]
pub struct ArcFilter {
    /// They are within this in every lane.
    pub limit: Lanes,
    /// They are within this in some lane.
    pub near: Lanes,
}

impl ArcFilter {
    /// Everything within `limit`.
    pub fn within(limit: Lanes) -> Self {
        Self { limit, near: Lanes::splat(i32::MAX) }
    }

    #[inline(always)]
    fn passes(&self, path: Lanes) -> bool {
        !(path.any_above(self.limit) | path.all_above(self.near))
    }
}

fn passing_nodes(block: &Block, path_bounds: &PathBounds, filter: &ArcFilter) -> Vec<u32> {
    vectorised(
        #[inline(always)]
        move || {
            let mut passing = Vec::new();
            for (node, &stop) in block.nodes().zip(&block.stops) {
                if filter.passes(path_bounds.through(node, stop)) {
                    passing.push(node as u32);
                }
            }
            passing
        },
    )
}

/// A block of those of its `nodes`' arcs that pass, with tails renumbered.
fn passing_arcs(block: &Block, nodes: &[u32], numbers: &[u32], path_bounds: &PathBounds, filter: &ArcFilter) -> Block {
    vectorised(
        #[inline(always)]
        move || {
            let (block, filter) = (block.view(), *filter);
            let mut kept = Block::default();
            let mut count = 0;
            for &node in nodes {
                let (index, through) = (node as usize - block.first, path_bounds.through_arcs(node as usize));
                let arcs = block.arcs_of(index);
                kept.arcs.resize(kept.arcs.len().max(count + arcs.len()), Default::default());
                for arc in arcs {
                    let tail = numbers[arc.node as usize];
                    kept.arcs[count] = Arc { node: tail, cost: arc.cost };
                    count += usize::from((tail != GONE) & filter.passes(through(*arc)));
                }
                kept.stops.push(block.stops[index]);
                kept.ends.push(count as u32);
            }
            kept.arcs.truncate(count);
            kept.arcs.shrink_to_fit();
            kept
        },
    )
}

/// The nodes of a graph that pass a filter.
pub struct Survivors {
    /// Per block.
    nodes: Vec<Vec<u32>>,
    /// Per node of the graph, its number among those that pass.
    numbers: Vec<u32>,
    filter: ArcFilter,
}

impl Survivors {
    /// `None` if no path passes.
    pub fn new(graph: &Graph, path_bounds: &PathBounds, filter: ArcFilter) -> Option<Self> {
        let blocks: Vec<&Block> = graph.blocks().collect();
        let nodes: Vec<Vec<u32>> = blocks.par_iter().map(|block| passing_nodes(block, path_bounds, &filter)).collect();
        let mut numbers = vec![GONE; graph.node_count()];
        for (number, &node) in nodes.iter().flatten().enumerate() {
            numbers[node as usize] = number as u32;
        }
        let some_source = numbers[..graph.sources].iter().any(|&number| number != GONE);
        (some_source && numbers.last() != Some(&GONE)).then_some(Self { nodes, numbers, filter })
    }

    /// The nodes, by their numbers in the graph.
    pub fn origins(&self) -> impl Iterator<Item = u32> {
        self.nodes.iter().flatten().copied()
    }

    /// What passes of the graph's block number `index`.
    pub fn block(&self, index: usize, block: &Block, path_bounds: &PathBounds) -> Block {
        let mut kept = passing_arcs(block, &self.nodes[index], &self.numbers, path_bounds, &self.filter);
        kept.first = self.nodes[index].first().map_or(0, |&node| self.numbers[node as usize] as usize);
        kept
    }
}

impl Graph {
    /// Drops every node and arc that lies on no path within `limit`. The path bounds then no longer fit the graph.
    /// After a halt the graph is of no use.
    pub fn eliminate(&mut self, path_bounds: &PathBounds, limit: Lanes, run: &Run) -> Result<(), Halt> {
        let Some(survivors) = Survivors::new(self, path_bounds, ArcFilter::within(limit)) else {
            *self = Self::default();
            return Ok(());
        };
        let blocks: Vec<&mut Block> = self.layers.iter_mut().flatten().collect();
        blocks.into_par_iter().enumerate().try_for_each(|(index, block)| {
            *block = survivors.block(index, block, path_bounds);
            run.check_unless_kept()
        })?;
        self.layers.iter_mut().for_each(|layer| layer.retain(|block| block.len() > 0));
        self.layers.retain(|layer| !layer.is_empty());
        self.sources = survivors.origins().take_while(|&node| (node as usize) < self.sources).count();
        self.bucket_of = survivors.origins().map(|node| self.bucket_of[node as usize]).collect();
        Ok(())
    }
}
