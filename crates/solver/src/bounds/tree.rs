//! The bound of Held and Karp: a tour is a spanning tree in which each node is entered once and left once.
//!
//! Those two rules are relaxed, with a multiplier each. A pair of nodes is then joined by the cheaper of its two arcs,
//! which on one-way legs is as strong as a bound from arborescences. The ascent runs on a few likely pairs. Only the
//! trees over all pairs, which also bring in the pairs that were missing, give bounds.

use tdtsp_model::Cost;

use super::BoundStep;
use super::ascent::VolumeAscent;
use super::least::{LeastArcs, NO_ARC, Scaled};
use super::union_find::UnionFind;
use crate::{Halt, Run};

/// How many of each node's cheapest pairs are taken in at each look at all pairs.
const LIKELY: usize = 5;

/// Two nodes, with the values of the arc from the first and of the arc back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    nodes: [u32; 2],
    values: [Scaled; 2],
}

pub struct SpanningTrees {
    /// Per node, the multipliers for leaving and for entering.
    ascent: VolumeAscent,
    /// Whether each node's two multipliers move together, which suits legs that are the same both ways.
    tied: bool,
    pairs: Vec<Edge>,
    /// The trials left before the next look at all pairs.
    countdown: usize,
    /// The best sum over all pairs, with its multipliers.
    pub proved: (Scaled, Vec<Scaled>),
}

/// The cheaper of a pair's arcs under the multipliers, and whether that is the arc back.
#[inline(always)]
fn cheaper([a, b]: [usize; 2], values: [Scaled; 2], multipliers: &[Scaled]) -> (Scaled, bool) {
    let price = |value: Scaled, from: usize, to: usize| {
        if value == NO_ARC { NO_ARC } else { value + multipliers[2 * from] + multipliers[2 * to + 1] }
    };
    let (there, back) = (price(values[0], a, b), price(values[1], b, a));
    (there.min(back), back < there)
}

/// What every tour pays in multipliers: it leaves all nodes but the last, and enters all but the first.
fn paid(multipliers: &[Scaled]) -> Scaled {
    multipliers.iter().sum::<Scaled>() - multipliers[1] - multipliers[multipliers.len() - 2]
}

impl SpanningTrees {
    pub fn new(least: &LeastArcs, multipliers: Vec<Scaled>, tied: bool) -> Self {
        let ascent = VolumeAscent::new(multipliers, least.scale.limit, least.params.volume);
        Self { proved: (Scaled::MIN, ascent.centre.clone()), ascent, tied, pairs: Vec::new(), countdown: 0 }
    }

    pub fn step(&mut self, least: &LeastArcs, run: &Run) -> Result<BoundStep, Halt> {
        let nodes = least.nodes();
        if self.countdown > 0 && !self.ascent.is_done() {
            self.countdown -= 1;
            let (sum, gradient) = self.over_likely_pairs(nodes);
            self.ascent.learn(sum, &gradient, run.value().map(|value| least.scale.sum_of(value)));
            return Ok(BoundStep { effort: 30 * self.pairs.len() as u64, bound: Cost::MIN, is_last: false });
        }
        let Some(sum) = self.over_all_pairs(least, run)? else { return Ok(BoundStep::NO_TOUR) };
        self.ascent.best = self.ascent.best.min(sum);
        if sum > self.proved.0 {
            self.proved = (sum, self.ascent.centre.clone());
        }
        self.countdown = 30 + nodes / 20;
        let effort = (nodes * nodes) as u64 * 5;
        Ok(BoundStep { effort, bound: least.scale.bound(sum), is_last: self.ascent.is_done() })
    }

    /// Kruskal's method at the trial multipliers: the relaxed sum, and a subgradient.
    fn over_likely_pairs(&self, nodes: usize) -> (Scaled, Vec<i32>) {
        let multipliers = &self.ascent.trial;
        let price = |pair: &Edge| {
            let (price, back) = cheaper(pair.nodes.map(|node| node as usize), pair.values, multipliers);
            (price, pair.nodes[usize::from(back)], pair.nodes[usize::from(!back)])
        };
        let mut arcs: Vec<_> = self.pairs.iter().map(price).collect();
        arcs.sort_by_key(|arc| arc.0);
        let mut parts = UnionFind::new(nodes);
        let (mut sum, mut gradient) = (-paid(multipliers), vec![-1; 2 * nodes]);
        (gradient[1], gradient[2 * nodes - 2]) = (0, 0);
        for (price, from, to) in arcs {
            let [a, b] = [from, to].map(|node| parts.find(node as usize));
            if a != b {
                parts.attach(a, b);
                sum += price;
                gradient[2 * from as usize] += 1;
                gradient[2 * to as usize + 1] += 1;
            }
        }
        if self.tied {
            gradient.chunks_mut(2).for_each(|both| both.fill(both[0] + both[1]));
        }
        (sum, gradient)
    }

    /// Prim's method at the best multipliers: the relaxed sum, unless no tree spans the nodes.
    fn over_all_pairs(&mut self, least: &LeastArcs, run: &Run) -> Result<Option<Scaled>, Halt> {
        let (nodes, multipliers) = (least.nodes(), &self.ascent.centre);
        let values = |a: usize, b: usize| least.both_ways(a, b);
        let pair =
            |a: usize, b: usize| Edge { nodes: [a.min(b) as u32, a.max(b) as u32], values: values(a.min(b), a.max(b)) };
        let mut likely = vec![[(NO_ARC, 0); LIKELY]; nodes];
        let mut note = |node: usize, entry: (Scaled, usize)| {
            let list = &mut likely[node];
            if entry.0 < list[LIKELY - 1].0 {
                list[LIKELY - 1] = entry;
                list.sort_unstable();
            }
        };
        // Per node outside the tree: itself, the price of joining it, and to which node.
        let mut outside: Vec<(usize, Scaled, usize)> = (1..nodes).map(|node| (node, NO_ARC, 0)).collect();
        let (mut sum, mut newest) = (-paid(multipliers), 0);
        while !outside.is_empty() {
            run.check()?;
            let mut nearest = (NO_ARC, 0);
            for (index, (node, best, partner)) in outside.iter_mut().enumerate() {
                let (price, _) = cheaper([newest, *node], values(newest, *node), multipliers);
                note(newest, (price, *node));
                note(*node, (price, newest));
                if price < *best {
                    (*best, *partner) = (price, newest);
                }
                if *best < nearest.0 {
                    nearest = (*best, index);
                }
            }
            if nearest.0 == NO_ARC {
                return Ok(None);
            }
            let (node, price, partner) = outside.remove(nearest.1);
            self.pairs.push(pair(node, partner));
            (sum, newest) = (sum + price, node);
        }
        for (node, list) in likely.iter().enumerate() {
            self.pairs.extend(list.iter().filter(|entry| entry.0 != NO_ARC).map(|entry| pair(node, entry.1)));
        }
        self.pairs.sort_unstable();
        self.pairs.dedup();
        Ok(Some(sum))
    }
}
