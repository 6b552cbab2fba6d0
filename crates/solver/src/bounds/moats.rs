//! A bound on latency from the moats around clusters of nodes: the bound of Held and Karp, for arcs that count less and
//! less often.
//!
//! Each node has a multiplier, which is added to its arcs. Kruskal's algorithm then joins clusters, and each cluster has
//! a *moat* as wide as half of what its own longest edge is short of the next. No arc is shorter than the moats that it
//! crosses. A tour that comes to a node has crossed the moats between the start and that node, and twice each other
//! moat that it has entered. The least sum of that over the nodes is a problem of ordering jobs in a tree.
//!
//! The moat around one node is crossed exactly so often, so it may be negative. The ascent runs on a few likely pairs,
//! and only a spanning tree over all pairs gives a bound.

use tdtsp_model::Cost;

use super::BoundStep;
use super::least::{LeastArcs, NO_ARC, Scaled};
use super::tree_order::{Job, best_order};
use super::union_find::UnionFind;
use crate::{Halt, Run};

pub struct Moats {
    /// Per node but the last, which is left out.
    ascents: Vec<NodeAscent>,
    multipliers: Vec<Scaled>,
    /// The likely pairs, with their values.
    pairs: Vec<([usize; 2], Scaled)>,
    trials: usize,
}

/// One multiplier's steps follow the sign of its recent slopes, in proportion to the arcs near its node.
#[derive(Clone, Copy)]
struct NodeAscent {
    near: f64,
    mean_slope: f64,
    mean_square: f64,
}

/// The nodes, and then the clusters in the order in which they were made.
struct Dendrogram {
    /// Per cluster but the last.
    parents: Vec<usize>,
    /// The value of the pair that made a cluster, with multipliers. That of a node is twice its multiplier.
    heights: Vec<Scaled>,
    pairs: Vec<[usize; 2]>,
}

/// The value of the cheaper arc between two nodes.
#[inline]
fn value_of(least: &LeastArcs, one: usize, other: usize) -> Scaled {
    let [there, back] = least.both_ways(one, other);
    there.min(back)
}

impl Moats {
    /// For latency, with at least one free stop.
    pub fn new(least: &LeastArcs, run: &Run) -> Result<Self, Halt> {
        let (nodes, likely) = (least.nodes() - 1, least.params.moats.likely);
        let (mut pairs, mut ascents) = (Vec::new(), Vec::new());
        for node in 0..nodes {
            run.check()?;
            let others = (0..nodes).filter(|&other| other != node).map(|other| (value_of(least, node, other), other));
            let mut nearest: Vec<_> = others.filter(|pair| pair.0 != NO_ARC).collect();
            if nearest.len() > likely {
                nearest.select_nth_unstable(likely);
                nearest.truncate(likely);
            }
            let near = nearest.iter().map(|pair| pair.0 as f64).sum::<f64>() / nearest.len().max(1) as f64;
            ascents.push(NodeAscent { near, mean_slope: 0.0, mean_square: 0.0 });
            pairs.extend(nearest.into_iter().map(|(value, other)| ([node.min(other), node.max(other)], value)));
        }
        Ok(Self { ascents, multipliers: vec![0; nodes], pairs, trials: 0 })
    }

    pub fn step(&mut self, least: &LeastArcs, run: &Run) -> Result<BoundStep, Halt> {
        let (nodes, params) = (self.multipliers.len(), least.params.moats);
        let (is_over_all, most_trials) =
            (self.trials.is_multiple_of(params.trials_per_look), params.most_trials.min(8 * nodes));
        if is_over_all && !self.add_spanning_tree(least, run)? {
            return Ok(BoundStep::NO_TOUR);
        }
        let (twice, slopes) = self.dendrogram().latency(nodes);
        let left = 1.0 - self.trials.min(most_trials) as f64 / most_trials as f64;
        for ((ascent, multiplier), slope) in self.ascents.iter_mut().zip(&mut self.multipliers).zip(slopes) {
            let step = params.first_step * left * left * ascent.direction(slope as f64, self.trials);
            *multiplier = (*multiplier + step as Scaled).clamp(-least.scale.limit, least.scale.limit);
        }
        self.trials += 1;

        let sum = twice.div_euclid(2).clamp(Scaled::MIN.into(), Scaled::MAX.into()) as Scaled;
        Ok(BoundStep {
            effort: (params.steps_per_node * nodes + if is_over_all { 2 * nodes * nodes } else { 0 }) as u64,
            bound: if is_over_all { least.scale.bound(sum) } else { Cost::MIN },
            is_last: is_over_all && self.trials > most_trials,
        })
    }

    /// Adds the pairs of a minimum spanning tree, by Prim's algorithm. Returns whether there is one.
    fn add_spanning_tree(&mut self, least: &LeastArcs, run: &Run) -> Result<bool, Halt> {
        // Each node outside the tree, with its cheapest pair with one inside: the value with multipliers, and that node.
        let mut outside: Vec<_> = (1..self.multipliers.len()).map(|node| (NO_ARC, node, 0)).collect();
        let mut newest = 0;
        while !outside.is_empty() {
            run.check()?;
            for (cheapest, node, inside) in &mut outside {
                let value = value_of(least, newest, *node);
                if value != NO_ARC && self.with_multipliers([newest, *node], value) < *cheapest {
                    (*cheapest, *inside) = (self.with_multipliers([newest, *node], value), newest);
                }
            }
            let nearest = (0..outside.len()).min_by_key(|&index| outside[index].0).unwrap_or(0);
            let (cheapest, node, inside) = outside.swap_remove(nearest);
            if cheapest == NO_ARC {
                return Ok(false);
            }
            self.pairs.push(([node.min(inside), node.max(inside)], value_of(least, node, inside)));
            newest = node;
        }
        self.pairs.sort_unstable();
        self.pairs.dedup();
        Ok(true)
    }

    #[inline]
    fn with_multipliers(&self, [one, other]: [usize; 2], value: Scaled) -> Scaled {
        value + self.multipliers[one] + self.multipliers[other]
    }

    fn dendrogram(&self) -> Dendrogram {
        let mut pairs: Vec<_> =
            self.pairs.iter().map(|&(pair, value)| (self.with_multipliers(pair, value), pair)).collect();
        pairs.sort_unstable();
        let nodes = self.multipliers.len();
        let mut tree = Dendrogram {
            parents: vec![0; 2 * nodes - 2],
            heights: self.multipliers.iter().map(|multiplier| 2 * multiplier).collect(),
            pairs: (0..nodes).map(|node| [node; 2]).collect(),
        };
        let mut clusters = UnionFind::new(2 * nodes - 1);
        for (height, pair) in pairs {
            let (parts, whole) = (pair.map(|node| clusters.find(node)), tree.heights.len());
            if parts[0] != parts[1] {
                for part in parts {
                    clusters.attach(part, whole);
                    tree.parents[part] = whole;
                }
                tree.heights.push(height);
                tree.pairs.push(pair);
            }
        }
        tree
    }
}

impl NodeAscent {
    /// How far to move after this `slope`, for a step of 1.
    fn direction(&mut self, slope: f64, trials: usize) -> f64 {
        self.mean_slope += 0.3 * (slope - self.mean_slope);
        self.mean_square += if trials == 0 { 1.0 } else { 0.02 } * (slope * slope - self.mean_square);
        self.near * self.mean_slope / (self.mean_square.sqrt() + 1.0)
    }
}

impl Dendrogram {
    /// Twice the least sum over the `nodes` of the moats that a tour has crossed, and its slope by each multiplier.
    fn latency(&self, nodes: usize) -> (i128, Vec<i64>) {
        // Seen from the start, each cluster is reached from one neighbour, across its own moat or that of the neighbour.
        let count = self.heights.len();
        let mut reached_from = [&self.parents[..], &[0]].concat();
        let (mut moats, mut inner) = (Vec::from_iter(0..count), 0);
        while let Some(&outer) = self.parents.get(inner) {
            (reached_from[outer], moats[outer], inner) = (inner, inner, outer);
        }
        let there_and_back = |moat: usize| i128::from(self.heights[self.parents[moat]] - self.heights[moat]);
        let job = |cluster: usize| Job { length: there_and_back(moats[cluster]), weight: (cluster < nodes).into() };
        let order = best_order(&reached_from, (0..count).map(job).collect());

        let (mut twice, mut slopes, mut beyond, mut later) = (0, vec![0; nodes], vec![0; count], 0);
        for &cluster in order.iter().rev() {
            beyond[cluster] += i64::from(cluster < nodes);
            beyond[reached_from[cluster]] += beyond[cluster];
            later += i64::from(cluster < nodes);
            let (moat, crossings) = (moats[cluster], 2 * later - beyond[cluster]);
            twice += i128::from(crossings) * there_and_back(moat);
            self.pairs[self.parents[moat]].iter().for_each(|&node| slopes[node] += crossings);
            self.pairs[moat].iter().for_each(|&node| slopes[node] -= crossings);
        }
        (twice, slopes)
    }
}
