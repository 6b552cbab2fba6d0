//! A tour as the search changes it, and what the search knows of the circuit.

use std::ops::Range;

use crate::circuit::Circuit;
use crate::order::Order;

pub struct Terrain<'a> {
    circuit: &'a Circuit,
    pub order: &'a Order,
    /// What a closed arc counts as.
    closed: i64,
    /// Per vertex, the cheapest heads of its arcs, in rising order.
    pub neighbours: Vec<Vec<(usize, i64)>>,
}

impl<'a> Terrain<'a> {
    pub fn new(circuit: &'a Circuit, order: &'a Order, most_neighbours: usize) -> Self {
        let vertices = circuit.vertices;
        let closed =
            (circuit.greatest_length() / vertices as i64 + 1).saturating_mul(3).min(i64::MAX / (vertices as i64 + 1));
        let cheapest = |from: usize| {
            let mut heads: Vec<_> =
                (0..vertices).map(|to| (to, circuit.cost(from, to))).filter(|&(_, cost)| cost < closed).collect();
            let key = |&(to, cost): &(usize, i64)| (cost, (to + vertices - from) % vertices);
            if heads.len() > most_neighbours {
                heads.select_nth_unstable_by_key(most_neighbours, key);
            }
            let mut heads = heads[..most_neighbours.min(heads.len())].to_vec();
            heads.sort_unstable_by_key(key);
            heads
        };
        Self { circuit, order, closed, neighbours: (0..vertices).map(cheapest).collect() }
    }

    pub fn vertices(&self) -> usize {
        self.circuit.vertices
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> i64 {
        self.circuit.cost(from, to).min(self.closed)
    }
}

pub struct Route {
    /// From vertex 0 and back to it.
    pub vertices: Vec<usize>,
    /// By vertex. That of vertex 0 is 0.
    pub positions: Vec<usize>,
    pub length: i64,
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { vertices: self.vertices.clone(), positions: self.positions.clone(), length: self.length }
    }

    fn clone_from(&mut self, other: &Self) {
        self.vertices.clone_from(&other.vertices);
        self.positions.clone_from(&other.positions);
        self.length = other.length;
    }
}

impl Route {
    pub fn along(terrain: &Terrain, tour: &[usize]) -> Self {
        let mut route = Self { vertices: [tour, &[0]].concat(), positions: vec![0; tour.len()], length: 0 };
        route.measure(terrain);
        route
    }

    /// Always goes to the cheapest vertex that may come next.
    pub fn nearest_neighbour(terrain: &Terrain) -> Self {
        let mut waiting_for: Vec<usize> = terrain.order.earlier.iter().map(Vec::len).collect();
        let mut ready: Vec<usize> = (1..terrain.vertices()).filter(|&vertex| waiting_for[vertex] == 0).collect();
        let mut tour = vec![0];
        while let Some(next) = (0..ready.len()).min_by_key(|&index| terrain.cost(tour[tour.len() - 1], ready[index])) {
            let vertex = ready.swap_remove(next);
            tour.push(vertex);
            for &then in &terrain.order.later[vertex] {
                waiting_for[then] -= 1;
                ready.extend((waiting_for[then] == 0).then_some(then));
            }
        }
        Self::along(terrain, &tour)
    }

    /// Makes the positions and the length agree with the vertices.
    pub fn measure(&mut self, terrain: &Terrain) {
        self.renumber(0..terrain.vertices());
        self.length = self.vertices.windows(2).map(|arc| terrain.cost(arc[0], arc[1])).sum();
    }

    fn renumber(&mut self, positions: Range<usize>) {
        positions.for_each(|position| self.positions[self.vertices[position]] = position);
    }

    /// Whether no vertex at the `first` positions must come before one at the `second`, which follow or are the same.
    #[inline]
    pub fn is_unordered(&self, terrain: &Terrain, first: Range<usize>, second: Range<usize>) -> bool {
        let none_within = |others: &[usize], range: &Range<usize>| {
            !others.iter().any(|&other| range.contains(&self.positions[other]))
        };
        if first.len() <= second.len() {
            self.vertices[first].iter().rev().all(|&vertex| none_within(&terrain.order.later[vertex], &second))
        } else {
            self.vertices[second].iter().all(|&vertex| none_within(&terrain.order.earlier[vertex], &first))
        }
    }

    /// Exchanges the two segments between the arcs that leave these rising positions.
    pub fn exchange(&mut self, terrain: &Terrain, cuts: [usize; 3], touched: &mut Vec<usize>) {
        let (tails, heads) = (cuts.map(|cut| self.vertices[cut]), cuts.map(|cut| self.vertices[cut + 1]));
        for index in 0..3 {
            self.length +=
                terrain.cost(tails[index], heads[(index + 1) % 3]) - terrain.cost(tails[index], heads[index]);
        }
        self.vertices[cuts[0] + 1..=cuts[2]].rotate_left(cuts[1] - cuts[0]);
        self.renumber(cuts[0] + 1..cuts[2] + 1);
        touched.extend(tails);
    }
}
