//! Which vertices come before which. Vertex 0 is both the first and the last, and takes no part.

use crate::vertex_set::VertexSet;

/// A partial order, closed under transitivity.
pub struct Order {
    /// Per vertex, all that come before it.
    pub before: Vec<VertexSet>,
    /// Per vertex, all that come after it.
    pub after: Vec<VertexSet>,
    /// The pairs in order that have no vertex between them.
    pub covers: Vec<(usize, usize)>,
    /// The same per vertex: those that come directly before it, and directly after.
    pub earlier: Vec<Vec<usize>>,
    pub later: Vec<Vec<usize>>,
}

impl Order {
    /// The `pairs` must have no cycle.
    pub fn new(vertices: usize, pairs: &[(usize, usize)]) -> Self {
        let mut after = vec![VertexSet::empty(vertices); vertices];
        let mut before = after.clone();
        pairs.iter().for_each(|&(first, then)| after[first].insert(then));
        for middle in 0..vertices {
            let later = after[middle].clone();
            after.iter_mut().filter(|after| after.contains(middle)).for_each(|after| after.join(&later));
        }
        let ordered = || (0..vertices).flat_map(|first| after[first].members().map(move |then| (first, then)));
        ordered().for_each(|(first, then)| before[then].insert(first));
        let covers: Vec<_> = ordered().filter(|&(first, then)| !after[first].meets(&before[then])).collect();
        let (mut earlier, mut later) = (vec![Vec::new(); vertices], vec![Vec::new(); vertices]);
        for &(first, then) in &covers {
            earlier[then].push(first);
            later[first].push(then);
        }
        Self { before, after, covers, earlier, later }
    }

    /// Whether a circuit that keeps the order could use the arc.
    pub fn allows_arc(&self, from: usize, to: usize) -> bool {
        match (from, to) {
            (0, _) => self.before[to].is_empty(),
            (_, 0) => self.after[from].is_empty(),
            _ => !self.before[from].contains(to) && !self.after[from].meets(&self.before[to]),
        }
    }

    /// The first pair that a tour from vertex 0 has the wrong way round.
    pub fn broken_by(&self, tour: &[usize]) -> Option<(usize, usize)> {
        let mut positions = vec![0; tour.len()];
        tour.iter().enumerate().for_each(|(position, &vertex)| positions[vertex] = position);
        self.covers.iter().copied().find(|&(first, then)| positions[first] > positions[then])
    }

    /// All that comes before some member of `set`.
    pub fn predecessors(&self, set: &VertexSet) -> VertexSet {
        union_over(&self.before, set)
    }

    /// All that comes after some member of `set`.
    pub fn successors(&self, set: &VertexSet) -> VertexSet {
        union_over(&self.after, set)
    }
}

fn union_over(sets: &[VertexSet], indices: &VertexSet) -> VertexSet {
    let mut union = VertexSet::empty(sets.len());
    indices.members().for_each(|index| union.join(&sets[index]));
    union
}
