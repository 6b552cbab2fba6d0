//! How many labels dynamic programming would make if only the order held it back.
//!
//! The sets that a path can have visited are the *ideals* of the order. Those with some vertex have all before it, and
//! those without it have none after it. Parts with no order between them are counted apart, which keeps this quick.

use rustc_hash::FxHashMap;

use crate::order::Order;
use crate::vertex_set::VertexSet;

/// A set has about so many possible last vertices for each bit in the number of sets.
const LAST_VERTICES_PER_BIT: f64 = 0.4;

struct Counter<'a> {
    order: &'a Order,
    known: FxHashMap<VertexSet, f64>,
    /// How many more vertices it may look at.
    looks: usize,
}

/// About the number of labels. It is infinite if counting would take more than so many `looks` at a vertex.
pub fn labels(order: &Order, looks: usize) -> f64 {
    let free = VertexSet::of(order.before.len(), 1..order.before.len());
    let sets = Counter { order, known: FxHashMap::default(), looks }.ideals(free).unwrap_or(f64::INFINITY);
    sets * sets.log2() * LAST_VERTICES_PER_BIT
}

impl Counter<'_> {
    fn ideals(&mut self, mut rest: VertexSet) -> Option<f64> {
        self.looks = self.looks.checked_sub(rest.len())?;
        let mut product = 1.0;
        while let Some(part) = self.first_part(&rest) {
            rest = rest.without(&part);
            product *= if part.len() == 1 { 2.0 } else { self.ideals_of_part(part)? };
        }
        Some(product)
    }

    fn ideals_of_part(&mut self, part: VertexSet) -> Option<f64> {
        if let Some(&count) = self.known.get(&part) {
            return Some(count);
        }
        let Order { before, after, .. } = self.order;
        let within = |set: &VertexSet| set.intersection(&part).len() + 1;
        let middle = part.members().max_by_key(|&vertex| within(&before[vertex]) * within(&after[vertex]))?;
        let others = part.without(&VertexSet::of(before.len(), [middle]));
        let count = self.ideals(others.without(&before[middle]))? + self.ideals(others.without(&after[middle]))?;
        self.known.insert(part, count);
        Some(count)
    }

    /// The vertices of `set` that the order connects with its first.
    fn first_part(&self, set: &VertexSet) -> Option<VertexSet> {
        let mut stack = vec![set.members().next()?];
        let mut part = VertexSet::of(self.order.before.len(), [stack[0]]);
        while let Some(vertex) = stack.pop() {
            let reached = self.order.before[vertex].union(&self.order.after[vertex]).intersection(set).without(&part);
            stack.extend(reached.members());
            part.join(&reached);
        }
        Some(part)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn the_ideals_are_counted_exactly_or_not_at_all() {
        for seed in 0..50 {
            let mut rng = tdtsp_model::testing::rng(seed);
            let is_ordered = |&(first, then): &(usize, usize)| 0 < first && first < then && rng.random_bool(0.2);
            let pairs: Vec<_> = tdtsp_model::pairs(10).filter(is_ordered).collect();
            let is_ideal = |set: &u32| pairs.iter().all(|(first, then)| set >> first & 1 >= set >> then & 1);
            let count = (0..1 << 10).step_by(2).filter(is_ideal).count() as f64;
            let order = Order::new(10, &pairs);
            assert_eq!(labels(&order, 10_000), count * count.log2() * LAST_VERTICES_PER_BIT, "seed {seed}");
            assert_eq!(labels(&order, 8), f64::INFINITY);
        }
    }
}
