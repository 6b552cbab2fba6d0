//! A part of the graph, copied into flat arrays for both directions.
//!
//! The ascent works on the *core*, the few arcs that lie on nearly cheapest paths, since passes over it are
//! quick and any multipliers give a valid bound. The search walks the same structure, forwards.

use std::array::from_fn;

use rayon::prelude::*;

use super::graph::{Arc, Block, Graph};
use super::lanes::{FLOOR, LANES, Lanes, UNREACHED, vectorised};
use super::passes::{Selection, Sieve, Valuation, pull};
use super::prices::Prices;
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
    pub incoming: Block,
}

impl Core {
    /// What passes `sieve`, unless no path does.
    pub fn new(graph: &Graph, valuation: &Valuation, sieve: Sieve, run: &Run) -> Result<Option<Self>, Halt> {
        let Some(selection) = Selection::new(graph, valuation, sieve) else { return Ok(None) };
        let blocks: Vec<&Block> = graph.blocks().collect();
        let part = |(index, block): (usize, &&Block)| run.check().map(|()| selection.block(index, block, valuation));
        let parts: Vec<Block> = blocks.par_iter().enumerate().map(part).collect::<Result<_, _>>()?;
        let mut incoming = Block::default();
        incoming.arcs.reserve_exact(parts.iter().map(|part| part.arcs.len()).sum());
        for part in parts {
            run.check()?;
            let offset = incoming.arcs.len() as u32;
            incoming.ends.extend(part.ends.iter().map(|end| end + offset));
            incoming.stops.extend(part.stops);
            incoming.arcs.extend(part.arcs);
        }
        let origins: Vec<u32> = selection.origins().collect();
        let sources = origins.partition_point(|&node| (node as usize) < graph.sources);
        let site_of = origins.iter().map(|&node| graph.site_of[node as usize]).collect();
        Ok(Some(Self { origins, site_of, sources, incoming }))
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

    /// The arcs into nodes from `from` on, by tail. Nodes are mirrored: the sink is 0, and the sources come last.
    pub fn mirrored(&self, from: usize, run: &Run) -> Result<Block, Halt> {
        let (incoming, last) = (&self.incoming, self.node_count() - 1);
        let arcs = &incoming.arcs[if from == 0 { 0 } else { incoming.ends[from - 1] as usize }..];
        let mut next = vec![0_u32; last + 1];
        arcs.iter().for_each(|arc| next[last - arc.node as usize] += 1);
        let mut sum = 0;
        next.iter_mut().for_each(|count| (*count, sum) = (sum, sum + *count));
        let mut mirrored = vec![Arc::default(); arcs.len()];
        for head in from..=last {
            if head % 4096 == 0 {
                run.check()?;
            }
            for arc in incoming.arcs_of(head) {
                let place = &mut next[last - arc.node as usize];
                mirrored[*place as usize] = Arc { node: (last - head) as u32, cost: arc.cost };
                *place += 1;
            }
        }
        Ok(Block { first: 0, stops: incoming.stops.iter().rev().copied().collect(), ends: next, arcs: mirrored })
    }
}

/// A relaxed tour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// The sum of its arcs, in units.
    pub cost: i64,
    /// Its sites, from a source to the sink.
    pub sites: Vec<u32>,
}

/// Finds a core's cheapest paths by one pass from each end to the middle.
pub struct Sweep {
    core: Core,
    /// The first node of the later half.
    middle: usize,
    /// The arcs into the later half.
    outgoing: Block,
    /// The nodes of the earlier half that have such arcs.
    crossing: Vec<u32>,
    forward: Vec<Lanes>,
    backward: Vec<Lanes>,
}

vectorised! {
    /// Per lane, the cheapest path over an arc between the halves, and that arc's tail.
    fn meet(sweep: &Sweep, prices: &Prices) -> (Lanes, Lanes) {
        let (mut best, mut tails) = (Lanes::splat(UNREACHED), Lanes::splat(-1));
        let last = sweep.core.node_count() - 1;
        for &tail in &sweep.crossing {
            let mut onward = Lanes::splat(UNREACHED);
            let tolls = prices.tolls(sweep.core.incoming.stops[tail as usize], &sweep.outgoing.stops);
            for &arc in sweep.outgoing.arcs_of(last - tail as usize) {
                onward = onward.min(tolls.along(arc, sweep.backward[arc.node as usize]));
            }
            let path = sweep.forward[tail as usize] + onward;
            tails = Lanes(from_fn(|lane| if path.0[lane] < best.0[lane] { tail as i32 } else { tails.0[lane] }));
            best = best.min(path);
        }
        (best, tails)
    }
}

impl Sweep {
    /// Below this many arcs, a pass is over before a second thread could join in.
    const PARALLEL_ARCS: usize = 10_000;

    pub fn new(core: Core, run: &Run) -> Result<Self, Halt> {
        let (nodes, incoming) = (core.node_count(), &core.incoming);
        let middle = incoming.ends.partition_point(|&end| (end as usize) < incoming.arcs.len() / 2);
        let middle = middle.clamp(core.sources, nodes - 1);
        let outgoing = core.mirrored(middle, run)?;
        let crossing = (0..middle).filter(|tail| !outgoing.arcs_of(nodes - 1 - tail).is_empty());
        let crossing = crossing.map(|tail| tail as u32).collect();
        let (forward, backward) = (vec![Lanes::splat(0); middle], vec![Lanes::splat(0); nodes - middle]);
        Ok(Self { core, middle, outgoing, crossing, forward, backward })
    }

    pub fn arc_count(&self) -> usize {
        self.core.incoming.arcs.len()
    }

    /// The cheapest path in each lane that has one.
    pub fn cheapest_paths(&mut self, prices: &Prices) -> [Option<Path>; LANES] {
        let parallel = self.arc_count() >= Self::PARALLEL_ARCS;
        let Self { core, middle, outgoing, forward, backward, .. } = self;
        let mut ahead = || pull(&core.incoming, core.sources, *middle, prices, &core.incoming.stops, forward);
        let mut back = || pull(outgoing, 1, backward.len(), prices, &outgoing.stops, backward);
        let lowest = if parallel { rayon::join(ahead, back) } else { (ahead(), back()) };
        let (lowest, (best, tails)) = (lowest.0.min(lowest.1), meet(self, prices));
        from_fn(|lane| {
            let usable = lowest.0[lane] > FLOOR && best.0[lane] < UNREACHED;
            usable.then(|| self.trace(prices, lane, tails.0[lane] as usize)).flatten()
        })
    }

    /// The cheapest path in `lane` that leaves the earlier half from `tail`.
    fn trace(&self, prices: &Prices, lane: usize, tail: usize) -> Option<Path> {
        let last = self.core.node_count() - 1;
        let site = |node: usize| self.core.site_of[node];
        let mut path = Path { cost: 0, sites: vec![site(tail)] };
        let step = |block: &Block, values: &[Lanes], node: usize, cost: &mut i64| {
            let tolls = prices.tolls(block.stops[node], &block.stops);
            let value = |arc: &&Arc| values[arc.node as usize].0[lane] + tolls.in_lane(**arc, lane);
            let arc = block.arcs_of(node).iter().min_by_key(value)?;
            *cost += i64::from(arc.cost);
            Some(arc.node as usize)
        };
        let mut node = tail;
        while node >= self.core.sources {
            node = step(&self.core.incoming, &self.forward, node, &mut path.cost)?;
            path.sites.push(site(node));
        }
        path.sites.reverse();
        node = last - tail;
        while node > 0 {
            node = step(&self.outgoing, &self.backward, node, &mut path.cost)?;
            path.sites.push(site(last - node));
        }
        Some(path)
    }
}
