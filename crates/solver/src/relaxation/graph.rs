//! The acyclic graph whose paths are the relaxed tours.
//!
//! A *time bucket* is a stop with an interval of times at which a tour may be ready to leave it. A *node* is a bucket
//! with an ng-memory of stops that were visited lately. The invariant that every proof rests on: each tour within the
//! cutoff follows exactly one path from a source to the sink, whose arcs cost no more than the tour spends.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tdtsp_model::Time;

use crate::extension::Reach;
use crate::problem::{Interval, Problem};
use crate::run::{Halt, Run};

/// Why a graph was not built.
#[derive(Clone, Copy, Debug)]
pub enum BuildError {
    TooLarge,
    Halt(Halt),
}

impl From<Halt> for BuildError {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// An arc, as stored with one of its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    /// The other end.
    pub node: u32,
    /// In the units of the [`UnitScale`](super::units::UnitScale).
    pub cost: i32,
}

/// A time bucket: a stop and the times at which a tour may be ready there.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bucket {
    /// The stop, or the number of stops for the sink.
    pub stop: u16,
    /// The legs driven so far, in a graph that counts them; otherwise 0.
    pub legs: u16,
    /// How many breaks have been taken.
    pub breaks_taken: u8,
    pub times: Interval,
}

impl Bucket {
    /// Covers the ways from here to a stop, at which so many breaks have been taken. Where nothing depends on the
    /// clock, it stands still.
    #[inline]
    pub fn reaches(
        &self,
        problem: &Problem,
        (to, breaks_taken): (usize, u8),
        grain: Time,
        mut each: impl FnMut(Reach),
    ) {
        let leg = (usize::from(self.stop), to);
        let mut each =
            |reach| each(if problem.structure.timeless { Reach { ready: self.times, ..reach } } else { reach });
        if problem.single_machine.as_ref().is_some_and(|machine| machine.rules_out(leg, self.times)) {
            return;
        }
        if problem.instance.has_rules() {
            problem.ruled_reaches(leg, (self.breaks_taken.into(), breaks_taken.into()), self.times, grain, &mut each);
        } else {
            problem.reaches(leg, self.times, grain, each);
        }
    }
}

/// Consecutive nodes, each with the arcs that lead into it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Block {
    /// The number of the first node.
    pub first: usize,
    /// Per node.
    pub stops: Vec<u16>,
    /// Per node, where its arcs end.
    pub ends: Vec<u32>,
    #[serde(serialize_with = "to_deltas", deserialize_with = "from_deltas")]
    pub arcs: Vec<Arc>,
}

/// Neighbouring arcs are much alike, so their differences pack into half the room.
fn to_deltas<S: Serializer>(arcs: &[Arc], serializer: S) -> Result<S::Ok, S::Error> {
    let mut last = Arc::default();
    serializer.collect_seq(arcs.iter().map(|&arc| {
        let last = std::mem::replace(&mut last, arc);
        (arc.node.wrapping_sub(last.node) as i32, arc.cost.wrapping_sub(last.cost))
    }))
}

fn from_deltas<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Vec<Arc>, D::Error> {
    let mut last = Arc::default();
    let arc = |(node, cost): (i32, i32)| {
        last = Arc { node: last.node.wrapping_add_signed(node), cost: last.cost.wrapping_add(cost) };
        last
    };
    Ok(Vec::deserialize(deserializer)?.into_iter().map(arc).collect())
}

/// A block's slices. A loop that stores values keeps these in registers, where it would read the block's anew each time.
#[derive(Clone, Copy)]
pub struct BlockView<'a> {
    pub first: usize,
    pub stops: &'a [u16],
    ends: &'a [u32],
    arcs: &'a [Arc],
}

impl<'a> BlockView<'a> {
    /// The arcs of the block's node number `index`.
    #[inline(always)]
    pub fn arcs_of(self, index: usize) -> &'a [Arc] {
        let first = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.arcs[first as usize..self.ends[index] as usize]
    }
}

impl Block {
    pub fn len(&self) -> usize {
        self.stops.len()
    }

    pub fn nodes(&self) -> Range<usize> {
        self.first..self.first + self.len()
    }

    /// The arcs of the block's node number `index`.
    #[inline(always)]
    pub fn arcs_of(&self, index: usize) -> &[Arc] {
        self.view().arcs_of(index)
    }

    #[inline(always)]
    pub fn view(&self) -> BlockView<'_> {
        BlockView { first: self.first, stops: &self.stops, ends: &self.ends, arcs: &self.arcs }
    }

    /// Adds a node with the arcs that were pushed since the last one.
    #[inline(always)]
    pub fn close_node(&mut self, stop: u16) {
        self.stops.push(stop);
        self.ends.push(self.arcs.len() as u32);
    }

    /// Keeps only the arcs for which `keep` holds. It is given the node that they lead into.
    pub fn retain_arcs(&mut self, keep: impl Fn(usize, Arc) -> bool) {
        let (mut read, mut kept) = (0, 0);
        for (node, end) in self.nodes().zip(&mut self.ends) {
            for position in std::mem::replace(&mut read, *end as usize)..read {
                self.arcs[kept] = self.arcs[position];
                kept += usize::from(keep(node, self.arcs[kept]));
            }
            *end = kept as u32;
        }
        self.arcs.truncate(kept);
    }
}

/// Nodes in topological order: first the sources, last the sink. A graph without nodes holds no tour.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Graph {
    pub buckets: Vec<Bucket>,
    /// Per node. The nodes of a bucket are consecutive, and in one block.
    pub bucket_of: Vec<u32>,
    /// No arc joins two nodes of one layer, so that its blocks can be worked on at once.
    pub layers: Vec<Vec<Block>>,
    /// How many nodes stand for the start.
    pub sources: usize,
}

impl Graph {
    /// What a node takes while it is bounded and refined.
    const BYTES_PER_NODE: usize = 200;

    pub fn node_count(&self) -> usize {
        self.bucket_of.len()
    }

    pub fn arc_count(&self) -> usize {
        self.blocks().map(|block| block.arcs.len()).sum()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &Block> {
        self.layers.iter().flatten()
    }

    #[inline(always)]
    pub fn bucket(&self, node: usize) -> &Bucket {
        &self.buckets[self.bucket_of[node] as usize]
    }

    /// The nodes of each bucket in a block.
    pub fn buckets_of(&self, block: &Block) -> impl Iterator<Item = Range<usize>> {
        let mut next = block.first;
        self.bucket_of[block.nodes()].chunk_by(|a, b| a == b).map(move |nodes| {
            next += nodes.len();
            next - nodes.len()..next
        })
    }

    /// A clone that minds the run's limits, since a large one takes seconds.
    pub fn copy(&self, run: &Run) -> Result<Self, Halt> {
        let layers =
            self.layers.par_iter().map(|layer| run.check().map(|()| layer.clone())).collect::<Result<_, _>>()?;
        Ok(Self { buckets: self.buckets.clone(), bucket_of: self.bucket_of.clone(), layers, sources: self.sources })
    }

    /// The memory that working on a graph of this size takes.
    pub fn bytes_for(nodes: usize, arcs: usize) -> usize {
        nodes * Self::BYTES_PER_NODE + arcs * size_of::<Arc>()
    }

    pub fn bytes(&self) -> usize {
        Self::bytes_for(self.node_count(), self.arc_count())
    }
}
