//! Seeded circuits of every kind, and the exhaustive searches that judge the crate on them.

pub mod bounds;
mod cuts;
mod whole;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64Mcg;
use tdtsp_model::{CLOSED, Cost};

use crate::circuit::{Circuit, Edge};
use crate::cut::Cut;
use crate::vertex_set::VertexSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Symmetric,
    /// Symmetric except at vertex 0.
    Path,
    Asymmetric,
    Ordered,
    /// Ordered in disjoint pairs.
    Shipments,
}

const KINDS: [Kind; 5] = [Kind::Symmetric, Kind::Path, Kind::Asymmetric, Kind::Ordered, Kind::Shipments];
const OFFSET: Cost = Cost(-7);

/// A circuit as it is given, which the exhaustive searches read instead of its reduced form.
pub struct Drawn {
    vertices: usize,
    costs: Vec<i64>,
    precedences: Vec<(usize, usize)>,
}

impl Drawn {
    /// The costs are random or those of a few clusters in the plane. They may tie, be negative, huge or closed.
    pub fn new(kind: Kind, vertices: usize, rng: &mut Pcg64Mcg) -> Self {
        let mut pick = |choices: &[i64]| choices[rng.random_range(0..choices.len())];
        let (most, unit, shift) = (pick(&[3, 30, 1000, 1 << 48]), pick(&[1, 1, 6]), pick(&[0, 0, -20]));
        let (is_planar, closed) = (pick(&[0, 1]) == 1, pick(&[0, 0, 10, 50]) as f64 / 100.0);
        let mut coordinate = || f64::from(rng.random_range(0..2)) + rng.random_range(0.0..0.6);
        let points: Vec<(f64, f64)> = (0..vertices).map(|_| (coordinate(), coordinate())).collect();
        let mut costs = vec![0; vertices * vertices];
        for (from, to) in tdtsp_model::pairs(vertices) {
            let distance = (points[from].0 - points[to].0).hypot(points[from].1 - points[to].1);
            let noise: f64 = rng.random();
            let cost = (most as f64 * if is_planar { distance + noise / 10.0 } else { noise }) as i64;
            let is_mirrored = from > to && (kind == Kind::Symmetric || kind == Kind::Path && to > 0);
            costs[from * vertices + to] = match is_mirrored {
                true => costs[to * vertices + from],
                false if rng.random_bool(closed) => CLOSED,
                false => (cost + shift) * unit,
            };
        }
        let mut ranked: Vec<usize> = (1..vertices).collect();
        ranked.shuffle(rng);
        let density = rng.random_range(0.05..0.4);
        let precedences = match kind {
            Kind::Ordered => tdtsp_model::pairs(vertices - 1)
                .filter(|&(first, then)| first < then && (then == 1 || rng.random_bool(density)))
                .map(|(first, then)| (ranked[first], ranked[then]))
                .collect(),
            Kind::Shipments => ranked.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect(),
            _ => Vec::new(),
        };
        Self { vertices, costs, precedences }
    }

    /// With few costs that are not 0, so that many tours are optimal.
    pub fn with_ties(mut self) -> Self {
        self.costs.iter_mut().enumerate().for_each(|(arc, cost)| *cost = i64::from((*cost ^ arc as i64) % 5 == 0));
        self
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::new(self.vertices, self.costs.clone(), &self.precedences, OFFSET).unwrap()
    }

    fn cost(&self, from: usize, to: usize) -> Option<i64> {
        Some(self.costs[from * self.vertices + to]).filter(|&cost| cost != CLOSED)
    }

    /// `None` if it is no tour.
    fn value(&self, tour: &[usize]) -> Option<Cost> {
        let position = |vertex: usize| tour.iter().position(|&other| other == vertex);
        let is_whole = tour.len() == self.vertices && tour[0] == 0 && (0..self.vertices).all(|v| position(v).is_some());
        let keeps_order = self.precedences.iter().all(|&(first, then)| position(first) < position(then));
        let costs = (0..tour.len()).map(|index| self.cost(tour[index], tour[(index + 1) % tour.len()]));
        costs.sum::<Option<i64>>().filter(|_| is_whole && keeps_order).map(|sum| Cost(sum) + OFFSET)
    }

    pub fn all_tours(&self) -> Vec<Vec<usize>> {
        let mut tours = vec![vec![0]];
        for vertex in 1..self.vertices {
            let with = |tour: &Vec<usize>, place: usize| [&tour[..place], &[vertex], &tour[place..]].concat();
            tours = tours.iter().flat_map(|tour| (1..=vertex).map(move |place| with(tour, place))).collect();
        }
        tours.retain(|tour| self.value(tour).is_some());
        tours
    }

    /// By dynamic programming over all sets.
    fn optimum(&self) -> Option<Cost> {
        let count = self.vertices;
        let mut needed = vec![0; count];
        self.precedences.iter().for_each(|&(first, then)| needed[then] |= 1 << first);
        let mut least = vec![None::<i64>; count << count];
        least[count] = Some(0);
        for state in count..least.len() {
            let (set, last, Some(length)) = (state / count, state % count, least[state]) else { continue };
            for next in (1..count).filter(|&next| set >> next & 1 == 0 && needed[next] & !set == 0) {
                let entry = &mut least[(set | 1 << next) * count + next];
                *entry = self.cost(last, next).map(|cost| length + cost).into_iter().chain(*entry).min();
            }
        }
        let closed = (1..count).filter_map(|last| Some(least[least.len() - count + last]? + self.cost(last, 0)?));
        closed.min().map(|length| Cost(length) + OFFSET)
    }
}

fn random_set(vertices: usize, rng: &mut Pcg64Mcg) -> VertexSet {
    let share = rng.random_range(0.1..0.7);
    VertexSet::of(vertices, (0..vertices).filter(|_| rng.random_bool(share)))
}

/// By how much the edges of a tour exceed the right side of a cut.
fn slack(circuit: &Circuit, cut: &Cut, edges: &[Edge]) -> i64 {
    let mut arcs: Vec<(usize, usize)> = edges.iter().map(|edge| edge.ends()).collect();
    if !circuit.is_directed {
        arcs.extend(edges.iter().map(|edge| (edge.ends().1, edge.ends().0)));
    }
    let counted = cut.terms().iter().map(|term| {
        let count = arcs.iter().filter(|&&(from, to)| term.tails.contains(from) && term.heads.contains(to)).count();
        i64::from(term.sign) * count as i64
    });
    counted.sum::<i64>() - cut.least()
}
