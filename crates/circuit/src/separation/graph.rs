//! A point as an undirected graph, in which the weights at each vertex add up to 2.

use crate::circuit::{Circuit, Edge};

#[derive(Clone)]
pub struct Graph {
    /// Each with its lower vertex first, and no two alike.
    pub edges: Vec<(usize, usize, f64)>,
    starts: Vec<usize>,
    neighbours: Vec<(usize, f64)>,
}

impl Graph {
    /// Parallel edges become one, and loops are dropped.
    pub fn new(vertices: usize, edges: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let proper = edges.filter(|(one, other, _)| one != other);
        let mut edges: Vec<_> = proper.map(|(one, other, weight)| (one.min(other), one.max(other), weight)).collect();
        edges.sort_unstable_by_key(|&(one, other, _)| one << 16 | other);
        edges.dedup_by(|next, kept| {
            let is_parallel = (next.0, next.1) == (kept.0, kept.1);
            kept.2 += if is_parallel { next.2 } else { 0.0 };
            is_parallel
        });
        let mut starts = vec![0; vertices + 1];
        edges.iter().flat_map(|&(one, other, _)| [one, other]).for_each(|vertex| starts[vertex] += 1);
        (0..vertices).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut neighbours = vec![(0, 0.0); 2 * edges.len()];
        for &(one, other, weight) in &edges {
            for (from, to) in [(one, other), (other, one)] {
                starts[from] -= 1;
                neighbours[starts[from]] = (to, weight);
            }
        }
        Self { edges, starts, neighbours }
    }

    /// The point with its directions forgotten.
    pub fn undirected(circuit: &Circuit, point: &[(Edge, f64)]) -> Self {
        Self::new(circuit.vertices, point.iter().map(|&(edge, value)| (edge.ends().0, edge.ends().1, value)))
    }

    /// A directed point, with an exit and an entry for each vertex as [`Cut::comb`](crate::cut::Cut::comb) takes them.
    pub fn doubled(circuit: &Circuit, point: &[(Edge, f64)]) -> Self {
        let vertices = circuit.vertices;
        let arcs = point.iter().map(|&(edge, value)| (edge.ends().0, vertices + edge.ends().1, value));
        Self::new(2 * vertices, arcs.chain((0..vertices).map(|vertex| (vertex, vertices + vertex, 1.0))))
    }

    pub fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn neighbours(&self, vertex: usize) -> &[(usize, f64)] {
        &self.neighbours[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// The vertices in the order of a depth-first search, a list for each component of the edges that `links` accepts.
    /// Vertices on their own are left out.
    pub fn components(&self, links: impl Fn(f64) -> bool) -> Vec<Vec<usize>> {
        let (mut components, mut is_seen) = (Vec::new(), vec![false; self.vertices()]);
        let mut stack = Vec::new();
        for root in 0..self.vertices() {
            let mut component = Vec::new();
            stack.push(root);
            while let Some(vertex) = stack.pop() {
                if !std::mem::replace(&mut is_seen[vertex], true) {
                    component.push(vertex);
                    let linked = self.neighbours(vertex).iter().filter(|&&(_, weight)| links(weight));
                    stack.extend(linked.map(|&(neighbour, _)| neighbour));
                }
            }
            components.extend((component.len() > 1).then_some(component));
        }
        components
    }
}
