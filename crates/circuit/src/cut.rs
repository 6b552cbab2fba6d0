//! The inequalities that are added to the degree equations. Each family is made here, and only from sets for which
//! it is valid, so a fault in the search for cuts cannot cut off a tour.
//!
//! `x(A:B)` is the sum of the arcs from a vertex of `A` to one of `B`. An undirected edge counts as both of its arcs.

use serde::{Deserialize, Serialize};

use crate::circuit::{Circuit, Edge};
use crate::order::Order;
use crate::vertex_set::VertexSet;

/// `sign · x(tails:heads)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term {
    pub tails: VertexSet,
    pub heads: VertexSet,
    pub sign: i8,
    /// If it has been thinned out, whether that was by its heads.
    has_flipped_heads: bool,
}

impl Term {
    pub fn new(tails: VertexSet, heads: VertexSet) -> Self {
        Self { tails, heads, sign: 1, has_flipped_heads: false }
    }

    /// The arcs that leave `set`.
    pub fn leaving(circuit: &Circuit, set: &VertexSet) -> Self {
        let (set, rest) = (set.clone(), set.complement(circuit.vertices));
        if set.contains(0) { Self::new(rest, set) } else { Self::new(set, rest) }
    }

    pub fn arc(circuit: &Circuit, from: usize, to: usize) -> Self {
        Self::new(VertexSet::of(circuit.vertices, [from]), VertexSet::of(circuit.vertices, [to]))
    }

    /// Restates it by the degree equations if that leaves fewer arcs, and returns the constant that it has lost.
    fn thin_out(&mut self, circuit: &Circuit) -> i64 {
        let (tails, heads) = (self.tails.len(), self.heads.len());
        if circuit.vertices - tails.max(heads) > SMALL_SET.min(tails.max(heads)) {
            return 0;
        }
        self.has_flipped_heads = tails <= heads;
        self.flip(circuit)
    }

    fn flip(&mut self, circuit: &Circuit) -> i64 {
        let (flipped, kept) =
            if self.has_flipped_heads { (&mut self.heads, &self.tails) } else { (&mut self.tails, &self.heads) };
        *flipped = flipped.complement(circuit.vertices);
        self.sign = -self.sign;
        -i64::from(self.sign) * circuit.degree() * kept.len() as i64
    }
}

/// A set up to this size has fewer edges of a sparse graph within it than across its border.
const SMALL_SET: usize = 6;

/// Where a cut is from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Family {
    Subtour,
    Comb,
    Order,
    /// It holds only in one subproblem and those below it.
    Decision,
}

/// The sum of the terms is at least `least`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Cut {
    terms: Vec<Term>,
    least: i64,
    pub family: Family,
}

impl Cut {
    fn new(circuit: &Circuit, family: Family, mut terms: Vec<Term>, mut least: i64) -> Self {
        terms.retain(|term| !term.tails.is_empty() && !term.heads.is_empty());
        terms.iter_mut().for_each(|term| least -= term.thin_out(circuit));
        terms.sort_unstable();
        Self { terms, least, family }
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn least(&self) -> i64 {
        self.least
    }

    /// The same inequality with positive terms only, and its right side.
    pub fn plain(&self, circuit: &Circuit) -> (Vec<Term>, i64) {
        let mut terms = self.terms.clone();
        let lost: i64 = terms.iter_mut().filter(|term| term.sign < 0).map(|term| term.flip(circuit)).sum();
        terms.retain(|term| !term.tails.is_empty() && !term.heads.is_empty());
        (terms, self.least - lost)
    }

    pub fn bytes(&self) -> usize {
        96 + self.terms.iter().map(|term| size_of::<Term>() + 2 * term.tails.heap_bytes()).sum::<usize>()
    }

    /// The decision that `term` is at least `least`.
    pub fn at_least(circuit: &Circuit, term: Term, least: i64) -> Self {
        Self::new(circuit, Family::Decision, vec![term], least)
    }

    /// The decision that `term` is at most `most`.
    pub fn at_most(circuit: &Circuit, term: Term, most: i64) -> Self {
        Self::new(circuit, Family::Decision, vec![Term { sign: -term.sign, ..term }], -most)
    }

    /// The decision that not all of these edges are used.
    pub fn not_all(circuit: &Circuit, edges: &[Edge]) -> Self {
        let terms = edges.iter().map(|edge| Term { sign: -1, ..Term::arc(circuit, edge.ends().0, edge.ends().1) });
        Self::new(circuit, Family::Decision, terms.collect(), 1 - edges.len() as i64)
    }

    /// A tour leaves every set that is neither empty nor everything (Dantzig, Fulkerson and Johnson, 1954).
    pub fn subtour(circuit: &Circuit, set: &VertexSet) -> Option<Self> {
        let is_proper = (1..circuit.vertices).contains(&set.len());
        is_proper.then(|| Self::new(circuit, Family::Subtour, vec![Term::leaving(circuit, set)], circuit.degree()))
    }

    /// A tour crosses the borders of a handle and of `k` teeth, for an odd `k`, at least `3k + 1` times.
    ///
    /// A tooth whose border is crossed only twice holds an edge across the handle's border, if it lies on both sides.
    /// No two teeth may have such an edge in common. So each tooth accounts for three crossings, and the sum is even.
    ///
    /// The sets are among `vertices`. For a directed circuit, that may be twice its own number: then each vertex has
    /// become an exit, and an entry with a higher index, between which every tour runs (Jonker and Volgenant, 1983).
    pub fn comb(circuit: &Circuit, vertices: usize, handle: &VertexSet, teeth: &[VertexSet]) -> Option<Self> {
        let is_across = |set: &VertexSet| set.meets(handle) && !set.is_within(handle);
        let shares_edge =
            |index: usize| teeth[..index].iter().any(|other| is_across(&other.intersection(&teeth[index])));
        let is_tooth = |index: usize| is_across(&teeth[index]) && teeth[index].len() < vertices && !shares_edge(index);
        if teeth.len().is_multiple_of(2) || !(0..teeth.len()).all(is_tooth) {
            return None;
        }
        let (sets, mut least) =
            ([handle].into_iter().chain(teeth), circuit.degree() * (3 * teeth.len() as i64 + 1) / 2);
        if vertices == circuit.vertices {
            return Some(Self::new(
                circuit,
                Family::Comb,
                sets.map(|set| Term::leaving(circuit, set)).collect(),
                least,
            ));
        }
        let own = circuit.vertices;
        assert!(circuit.is_directed && vertices == 2 * own);
        let mut terms = Vec::new();
        for set in sets {
            let exits = VertexSet::of(own, set.members().filter(|&member| member < own));
            let entries = VertexSet::of(own, set.members().filter_map(|member| member.checked_sub(own)));
            least -= entries.without(&exits).len() as i64;
            terms.push(Term::new(exits, entries.complement(own)));
        }
        Some(Self::new(circuit, Family::Comb, terms, least))
    }

    /// When a tour first enters `set`, it has been at none of its successors: the σ-inequality of Balas, Fischetti and
    /// Pulleyblank (1995).
    pub fn first_entry(circuit: &Circuit, order: &Order, set: &VertexSet) -> Option<Self> {
        let (inside, outside) = sides_without(circuit, set, &order.successors(set))?;
        Some(Self::new(circuit, Family::Order, vec![Term::new(outside, inside)], 1))
    }

    /// When a tour last leaves `set`, it has been at all of its predecessors: their π-inequality.
    pub fn last_exit(circuit: &Circuit, order: &Order, set: &VertexSet) -> Option<Self> {
        let (inside, outside) = sides_without(circuit, set, &order.predecessors(set))?;
        Some(Self::new(circuit, Family::Order, vec![Term::new(inside, outside)], 1))
    }

    /// A tour passes the `milestones` in order, and takes a path from the first to the second, from the third to the
    /// fourth and so on. If each of these paths begins in `set` and ends outside it, each leaves it by an arc of its
    /// own, among the vertices that the order allows on that path. One path gives their (π, σ)-inequality.
    ///
    /// Vertex 0 is the start as the first milestone, and the end as the last. The start is in the set and the end is
    /// not, whatever `set` says.
    pub fn paths(circuit: &Circuit, order: &Order, milestones: &[usize], set: &VertexSet) -> Option<Self> {
        let last = milestones.len() - 1;
        let is_in_order = |index: usize| match (milestones[index], milestones[index + 1]) {
            (0, then) => index == 0 && then != 0,
            (_, 0) => index + 1 == last,
            (first, then) => order.after[first].contains(then),
        };
        let is_on_its_side =
            |index: usize| milestones[index] == 0 || set.contains(milestones[index]) == index.is_multiple_of(2);
        if last.is_multiple_of(2) || !(0..last).all(is_in_order) || !(0..=last).all(is_on_its_side) {
            return None;
        }
        let depot = VertexSet::of(circuit.vertices, [0]);
        let (inside, outside) = (set.union(&depot), set.complement(circuit.vertices).union(&depot));
        let mut terms = vec![Term::new(inside, VertexSet::empty(circuit.vertices))];
        for path in milestones.chunks(2) {
            let allowed = order.before[path[0]].union(&order.after[path[1]]).union(&depot).complement(circuit.vertices);
            let with = |end: usize| allowed.union(&VertexSet::of(circuit.vertices, [end]));
            let (tails, heads) = (with(path[0]), with(path[1]).intersection(&outside));
            let split = |term: &Term| {
                let on_path = Term::new(term.tails.intersection(&tails), term.heads.union(&heads));
                [on_path, Term::new(term.tails.without(&tails), term.heads.clone())]
            };
            terms = terms.iter().flat_map(split).filter(|term| !term.tails.is_empty()).collect();
        }
        Some(Self::new(circuit, Family::Order, terms, milestones.len() as i64 / 2))
    }

    /// If each of some disjoint sets has a vertex that comes before one of the next, round a cycle, a tour leaves one
    /// of them twice: their precedence-cycle-breaking inequality.
    pub fn cycle_breaking(circuit: &Circuit, order: &Order, sets: &[&VertexSet]) -> Option<Self> {
        let leads_on = |index: usize| order.successors(sets[index]).meets(sets[(index + 1) % sets.len()]);
        let is_apart =
            |index: usize| !sets[index].contains(0) && !sets[..index].iter().any(|set| set.meets(sets[index]));
        let is_cycle = sets.len() > 1 && (0..sets.len()).all(|index| leads_on(index) && is_apart(index));
        let terms = sets.iter().map(|set| Term::leaving(circuit, set));
        is_cycle.then(|| Self::new(circuit, Family::Order, terms.collect(), sets.len() as i64 + 1))
    }
}

/// A set and its complement, both without `left_out`. `None` if the set is empty or holds vertex 0.
fn sides_without(circuit: &Circuit, set: &VertexSet, left_out: &VertexSet) -> Option<(VertexSet, VertexSet)> {
    let outside = set.union(left_out).complement(circuit.vertices);
    (!set.is_empty() && !set.contains(0)).then(|| (set.without(left_out), outside))
}
