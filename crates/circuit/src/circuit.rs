//! The problem, in the form that makes its linear programs smallest.
//!
//! Without an order, costs that are the same both ways get one variable for both. If that fails only at vertex 0, as
//! it does for a path, the vertex is split into a start and an end with a forced edge between them. What every tour
//! pays is taken out of the costs, and so is their common divisor, which lets bounds be rounded up further.

use serde::{Deserialize, Serialize};
use tdtsp_model::{CLOSED, Cost};

use crate::order::Order;

/// An arc, or an edge with its lower vertex first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Edge {
    from: u16,
    to: u16,
}

impl Edge {
    #[inline]
    pub fn ends(self) -> (usize, usize) {
        (self.from.into(), self.to.into())
    }
}

/// The cheapest circuit through all vertices is sought. A *tour* lists them from vertex 0, without the return.
pub struct Circuit {
    /// With the end, if vertex 0 is split.
    pub(crate) vertices: usize,
    pub(crate) is_directed: bool,
    /// Whether the last vertex is the end that was split from vertex 0.
    pub(crate) is_split: bool,
    pub(crate) order: Option<Order>,
    /// Row by row, from 0 up, or [`CLOSED`]. A tour is worth `offset`, and `unit` for each 1 in these.
    costs: Vec<i64>,
    offset: i64,
    unit: i64,
}

impl Circuit {
    /// The most vertices. The proofs that no sum overflows rest on it.
    pub const MAX_VERTICES: usize = 4000;

    /// `costs` run row by row, and may be [`CLOSED`]. In each of the `precedences`, which have no cycle and leave out
    /// vertex 0, the first comes before the second. Every tour also pays `offset`. `None` if there are too few or too
    /// many vertices, or if a sum could overflow.
    pub fn new(vertices: usize, costs: Vec<i64>, precedences: &[(usize, usize)], offset: Cost) -> Option<Self> {
        let magnitude = costs.iter().filter(|&&cost| cost != CLOSED).map(|cost| cost.unsigned_abs()).max();
        let greatest_sum = u128::from(magnitude.unwrap_or(0)) * (vertices as u128 + 1);
        let may_overflow = greatest_sum.max(offset.ticks().unsigned_abs().into()) > 1 << 60;
        if !(2..=Self::MAX_VERTICES).contains(&vertices) || may_overflow {
            return None;
        }
        let order = (!precedences.is_empty()).then(|| Order::new(vertices, precedences));
        let mut circuit =
            Self { vertices, is_directed: true, is_split: false, order, costs, offset: offset.ticks(), unit: 1 };
        circuit.close_forbidden_arcs();
        if circuit.order.is_none() && vertices > 2 && (1..vertices).all(|vertex| circuit.is_symmetric_at(vertex, 1)) {
            circuit.make_undirected();
        } else {
            circuit.reduce_lines(vertices, 1);
            circuit.reduce_lines(1, vertices);
        }
        circuit.divide_costs();
        Some(circuit)
    }

    fn close_forbidden_arcs(&mut self) {
        for (from, row) in self.costs.chunks_mut(self.vertices).enumerate() {
            row[from] = CLOSED;
            if let Some(order) = &self.order {
                (0..row.len()).filter(|&to| !order.allows_arc(from, to)).for_each(|to| row[to] = CLOSED);
            }
        }
    }

    fn is_symmetric_at(&self, vertex: usize, first: usize) -> bool {
        (first.max(vertex)..self.vertices).all(|other| self.cost(vertex, other) == self.cost(other, vertex))
    }

    fn make_undirected(&mut self) {
        self.is_directed = false;
        if !self.is_symmetric_at(0, 1) {
            let end = self.vertices;
            let cost = |low: usize, high: usize| match (low, high == end) {
                _ if low == high => CLOSED,
                (0, true) => 0,
                (_, true) => self.cost(low, 0),
                (_, false) => self.cost(low, high),
            };
            let pairs = (0..=end).flat_map(|from| (0..=end).map(move |to| (from.min(to), from.max(to))));
            self.costs = pairs.map(|(low, high)| cost(low, high)).collect();
            (self.vertices, self.is_split) = (end + 1, true);
        }
        let least = self.costs.iter().copied().filter(|&cost| cost != CLOSED).min().unwrap_or(0);
        self.costs.iter_mut().filter(|cost| **cost != CLOSED).for_each(|cost| *cost -= least);
        self.offset += least * self.vertices as i64;
    }

    /// Takes the least cost out of each row or each column, which begin `apart` and have entries a `step` apart.
    fn reduce_lines(&mut self, apart: usize, step: usize) {
        for line in 0..self.vertices {
            let open = || (0..self.vertices).map(|index| line * apart + index * step);
            let least = open().map(|arc| self.costs[arc]).min().filter(|&least| least != CLOSED).unwrap_or(0);
            for arc in open() {
                self.costs[arc] -= if self.costs[arc] == CLOSED { 0 } else { least };
            }
            self.offset += least;
        }
    }

    fn divide_costs(&mut self) {
        let mut divisor = 0;
        for mut rest in self.costs.iter().copied().filter(|&cost| cost != CLOSED) {
            while rest != 0 {
                (divisor, rest) = (rest, divisor % rest);
            }
            if divisor == 1 {
                return;
            }
        }
        self.unit = divisor.max(1);
        self.costs.iter_mut().filter(|cost| **cost != CLOSED).for_each(|cost| *cost /= self.unit);
    }

    /// The reduced cost of an arc, or [`CLOSED`].
    #[inline]
    pub(crate) fn cost(&self, from: usize, to: usize) -> i64 {
        self.costs[from * self.vertices + to]
    }

    /// What the values of the variables at a vertex add up to: in each direction, or in all if there is none.
    pub(crate) fn degree(&self) -> i64 {
        if self.is_directed { 1 } else { 2 }
    }

    /// The number of equations that state the degrees.
    pub(crate) fn degree_rows(&self) -> usize {
        if self.is_directed { 2 * self.vertices } else { self.vertices }
    }

    /// The two of them that an edge is in.
    #[inline]
    pub(crate) fn degree_rows_of(&self, edge: Edge) -> [usize; 2] {
        let (from, to) = edge.ends();
        [from, if self.is_directed { self.vertices + to } else { to }]
    }

    /// The variable of an arc.
    pub(crate) fn edge(&self, from: usize, to: usize) -> Edge {
        let (from, to) = if self.is_directed || from < to { (from, to) } else { (to, from) };
        Edge { from: from as u16, to: to as u16 }
    }

    /// Every variable that is not closed.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
        let heads = |from: usize| if self.is_directed { 0 } else { from }..self.vertices;
        let arcs = (0..self.vertices).flat_map(move |from| heads(from).map(move |to| (from, to)));
        arcs.filter(|&(from, to)| self.cost(from, to) != CLOSED).map(|(from, to)| self.edge(from, to))
    }

    /// The variables of a tour.
    pub(crate) fn edges_of(&self, tour: &[usize]) -> Vec<Edge> {
        let end = self.is_split.then_some(self.vertices - 1);
        let closed: Vec<usize> = tour.iter().copied().chain(end).chain([0]).collect();
        closed.windows(2).map(|pair| self.edge(pair[0], pair[1])).collect()
    }

    /// The tour that has just these edges, if there is one and it keeps the order.
    pub(crate) fn tour_along(&self, edges: impl Iterator<Item = Edge>) -> Option<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.vertices];
        for (from, to) in edges.map(Edge::ends) {
            neighbours[from].push(to);
            neighbours[to].extend((!self.is_directed).then_some(from));
        }
        let (mut tour, mut is_visited) = (vec![0], vec![false; self.vertices]);
        is_visited[0] = true;
        while tour.len() < self.vertices {
            let here = tour[tour.len() - 1];
            let next = neighbours[here].iter().copied().filter(|&next| !is_visited[next]).min()?;
            is_visited[next] = true;
            tour.push(next);
        }
        let returns = neighbours[tour[tour.len() - 1]].contains(&0);
        let ends_well = !self.is_split || tour.pop() == Some(self.vertices - 1);
        let keeps_order = self.order.as_ref().is_none_or(|order| order.broken_by(&tour).is_none());
        (returns && ends_well && keeps_order).then_some(tour)
    }

    /// The sum of the reduced costs of a tour that uses no closed arc.
    pub(crate) fn length(&self, tour: &[usize]) -> i64 {
        self.edges_of(tour).into_iter().map(Edge::ends).map(|(from, to)| self.cost(from, to)).sum()
    }

    /// No tour is longer.
    pub(crate) fn greatest_length(&self) -> i64 {
        self.costs.iter().copied().filter(|&cost| cost != CLOSED).max().unwrap_or(0) * self.vertices as i64
    }

    /// What a tour of this length is worth.
    pub(crate) fn value(&self, length: i64) -> Cost {
        Cost(length.saturating_mul(self.unit).saturating_add(self.offset))
    }

    /// The greatest length of a tour that is worth less than `value`.
    pub(crate) fn longest_below(&self, value: Cost) -> i64 {
        let length = (i128::from(value.ticks()) - 1 - i128::from(self.offset)).div_euclid(self.unit.into());
        length.clamp(-1, i64::MAX.into()) as i64
    }
}
