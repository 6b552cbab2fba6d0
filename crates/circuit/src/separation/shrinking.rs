//! Combs, found as the blossoms of a point in which sets have been shrunk (Padberg and Rinaldi, 1990).
//!
//! A set whose border weighs 2 behaves as one vertex does. The ends of an edge of weight 1 are such a set, and so is
//! the set of a tight subtour cut. Which of them are shrunk is left to chance, so each call may find other combs.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;

use super::Separator;
use super::blossoms::BlossomSearch;
use super::graph::Graph;
use crate::cut::{Cut, Family};
use crate::relaxation::{MustStop, ZERO};
use crate::vertex_set::VertexSet;

/// A handle and its teeth.
type Comb = (VertexSet, Vec<VertexSet>);

/// The same, as lists of vertices.
type ListedComb = (Vec<usize>, Vec<Vec<usize>>);

struct CombSearch<'a> {
    least_violation: f64,
    must_stop: MustStop<'a>,
    found: Vec<Comb>,
    work: u64,
}

/// A graph whose vertices stand for sets.
struct Shrunk {
    graph: Graph,
    members: Vec<VertexSet>,
}

impl Separator<'_> {
    pub(super) fn find_combs(&mut self, graph: Graph, present: &[Arc<Cut>], rng: &mut Pcg64Mcg) {
        let vertices = graph.vertices();
        let mut search = CombSearch::new(self.params.least_violation, self.must_stop);
        search.run(graph, vertices == self.circuit.vertices, present, rng);
        self.work += search.work;
        let cut = |(handle, teeth): &Comb| Cut::comb(self.circuit, vertices, handle, teeth);
        self.found.extend(search.found.iter().filter_map(cut));
    }
}

/// The handles and teeth of combs that a point may violate, after so many `shrinkings`. The point is given as
/// undirected `edges` with weights, which add up to about 2 at each vertex. Teeth may overlap. The work that
/// the search took comes with them.
pub fn likely_combs(
    vertices: usize,
    edges: impl Iterator<Item = (usize, usize, f64)>,
    shrinkings: usize,
    rng: &mut Pcg64Mcg,
) -> (Vec<ListedComb>, u64) {
    let graph = Graph::new(vertices, edges);
    let mut search = CombSearch::new(ZERO, &|| false);
    (0..shrinkings).for_each(|_| search.run(graph.clone(), true, &[], rng));
    let list = |set: &VertexSet| set.members().collect();
    (search.found.iter().map(|(handle, teeth)| (list(handle), teeth.iter().map(list).collect())).collect(), search.work)
}

impl<'a> CombSearch<'a> {
    fn new(least_violation: f64, must_stop: MustStop<'a>) -> Self {
        Self { least_violation, must_stop, found: Vec::new(), work: 0 }
    }

    /// Shrinks the graph step by step, and looks for blossoms wherever it `is_new`.
    fn run(&mut self, graph: Graph, mut is_new: bool, present: &[Arc<Cut>], rng: &mut Pcg64Mcg) {
        let vertices = graph.vertices();
        let members = (0..vertices).map(|vertex| VertexSet::of(vertices, [vertex])).collect();
        let mut shrunk = Shrunk { graph, members };
        if rng.random() {
            shrunk.merge(&tight_sets(&shrunk.graph, present, rng));
        }
        while shrunk.members.len() >= 6 && !(self.must_stop)() {
            if is_new {
                self.lift_blossoms(&shrunk, vertices);
            }
            let (leaders, before) = (shrunk.some_unit_edges(rng), shrunk.surplus());
            let count = shrunk.members.len();
            shrunk.merge(&leaders);
            self.work += 150 * count as u64;
            if shrunk.members.len() == count {
                break;
            }
            is_new = shrunk.surplus() < before;
        }
    }

    fn lift_blossoms(&mut self, shrunk: &Shrunk, vertices: usize) {
        let search = BlossomSearch::run(&shrunk.graph, self.least_violation, self.must_stop);
        self.work += search.work;
        for blossom in search.found {
            let mut handle = VertexSet::empty(vertices);
            blossom.handle.iter().for_each(|&vertex| handle.join(&shrunk.members[vertex]));
            let tooth = |&(inside, outside): &(usize, usize)| shrunk.members[inside].union(&shrunk.members[outside]);
            self.found.push((handle, blossom.teeth.iter().map(tooth).collect()));
        }
    }
}

impl Shrunk {
    /// The edges less the vertices, which falls only where edges have been merged.
    fn surplus(&self) -> isize {
        self.graph.edges.len() as isize - self.members.len() as isize
    }

    /// Leaders that shrink every path of edges of weight 1 to one edge, and some of these edges to a vertex.
    fn some_unit_edges(&self, rng: &mut Pcg64Mcg) -> Vec<usize> {
        let mut leaders: Vec<usize> = (0..self.members.len()).collect();
        let paths = self.graph.components(|weight| weight > 1.0 - ZERO);
        let forced = rng.random_range(0..paths.len().max(1));
        for (index, path) in paths.iter().enumerate() {
            let is_end = |&vertex: &usize| self.graph.neighbours(vertex).iter().any(|&(_, weight)| weight < 1.0 - ZERO);
            let ends: Vec<usize> = path.iter().copied().filter(is_end).collect();
            let stays = match ends[..] {
                [one, other] if index != forced && !rng.random_bool(self.chance_to_shrink(one, other)) => {
                    Some(if rng.random() { one } else { other })
                }
                _ => None,
            };
            let merged = || path.iter().copied().filter(|&vertex| Some(vertex) != stays);
            let leader = merged().min().unwrap_or(0);
            merged().for_each(|vertex| leaders[vertex] = leader);
        }
        leaders
    }

    /// Ends with a common neighbour make a heavier edge, which may be a tooth. Other edges are better kept as teeth.
    fn chance_to_shrink(&self, one: usize, other: usize) -> f64 {
        let fractional = |vertex| self.graph.neighbours(vertex).iter().filter(|(_, weight)| *weight < 1.0 - ZERO);
        let has_common = fractional(one).any(|(neighbour, _)| fractional(other).any(|(second, _)| second == neighbour));
        if has_common { 0.6 } else { 0.15 }
    }

    /// Merges each vertex into its leader, which is no higher and leads itself.
    fn merge(&mut self, leaders: &[usize]) {
        let (mut members, mut labels) = (Vec::<VertexSet>::new(), Vec::with_capacity(leaders.len()));
        for (vertex, set) in self.members.drain(..).enumerate() {
            if leaders[vertex] == vertex {
                labels.push(members.len());
                members.push(set);
            } else {
                labels.push(labels[leaders[vertex]]);
                members[labels[vertex]].join(&set);
            }
        }
        let edges = self.graph.edges.iter().map(|&(one, other, weight)| (labels[one], labels[other], weight));
        *self = Self { graph: Graph::new(members.len(), edges), members };
    }
}

/// Leaders that shrink some disjoint sets of the `present` cuts whose borders weigh 2.
fn tight_sets(graph: &Graph, present: &[Arc<Cut>], rng: &mut Pcg64Mcg) -> Vec<usize> {
    let vertices = graph.vertices();
    let terms = present.iter().filter(|cut| cut.family == Family::Subtour).flat_map(|cut| cut.terms());
    let mut sets: Vec<&VertexSet> = terms.map(|term| &term.tails).filter(|set| set.len() <= vertices / 3).collect();
    sets.shuffle(rng);
    let (mut leaders, mut taken): (Vec<usize>, _) = ((0..vertices).collect(), VertexSet::empty(vertices));
    for set in &sets[..sets.len() / 2] {
        let edges = set.members().flat_map(|vertex| graph.neighbours(vertex));
        let border = || edges.filter(|&&(other, _)| !set.contains(other)).map(|&(_, weight)| weight).sum::<f64>();
        if !set.meets(&taken) && border() < 2.0 + ZERO {
            taken.join(set);
            let leader = set.members().next().unwrap_or(0);
            set.members().for_each(|vertex| leaders[vertex] = leader);
        }
    }
    leaders
}
