//! The coefficients of any edge in a list of cuts, found by bit operations on its two ends.

use crate::circuit::{Circuit, Edge};
use crate::cut::Cut;

/// For each vertex, the terms that have it as a tail and those that have it as a head.
#[derive(Default)]
pub struct Incidence {
    words: usize,
    is_directed: bool,
    as_tail: Vec<u64>,
    as_head: Vec<u64>,
    /// Per term, the index of its cut and its sign.
    terms: Vec<(u32, i8)>,
    /// The work that it took to make.
    pub work: u64,
}

impl Incidence {
    pub fn new<'a>(circuit: &Circuit, cuts: impl Iterator<Item = &'a Cut> + Clone) -> Self {
        let words = cuts.clone().map(|cut| cut.terms().len()).sum::<usize>().div_ceil(64);
        let (mut as_tail, mut as_head) = (vec![0; words * circuit.vertices], vec![0; words * circuit.vertices]);
        let (mut terms, mut work) = (Vec::with_capacity(64 * words), 0);
        for (index, cut) in cuts.enumerate() {
            for term in cut.terms() {
                let (word, bit) = (terms.len() / 64, 1 << (terms.len() % 64));
                term.tails.members().for_each(|vertex| as_tail[vertex * words + word] |= bit);
                term.heads.members().for_each(|vertex| as_head[vertex * words + word] |= bit);
                terms.push((index as u32, term.sign));
                work += (10 + term.tails.len() + term.heads.len()) as u64;
            }
        }
        Self { words, is_directed: circuit.is_directed, as_tail, as_head, terms, work }
    }

    /// Per term, the index of its cut and its sign.
    pub fn terms(&self) -> &[(u32, i8)] {
        &self.terms
    }

    /// About the work of one call of [`for_each_term`](Self::for_each_term).
    pub fn work_per_edge(&self) -> u64 {
        10 + 10 * self.words as u64
    }

    /// Calls `visit` with the index of a term each time that it counts `edge`.
    #[inline]
    pub fn for_each_term(&self, edge: Edge, mut visit: impl FnMut(usize)) {
        let (from, to) = edge.ends();
        let of = |vertex: usize| vertex * self.words..(vertex + 1) * self.words;
        for (from, to) in [(from, to), (to, from)].into_iter().take(if self.is_directed { 1 } else { 2 }) {
            for (word, (tails, heads)) in self.as_tail[of(from)].iter().zip(&self.as_head[of(to)]).enumerate() {
                let mut both = tails & heads;
                while both != 0 {
                    visit(64 * word + both.trailing_zeros() as usize);
                    both &= both - 1;
                }
            }
        }
    }

    /// The left side of each of the `count` cuts at a point.
    pub fn activities(&self, count: usize, point: &[(Edge, f64)]) -> Vec<f64> {
        let (mut of_terms, mut of_cuts) = (vec![0.0; self.terms.len()], vec![0.0; count]);
        point.iter().for_each(|&(edge, value)| self.for_each_term(edge, |term| of_terms[term] += value));
        for (&(cut, sign), sum) in self.terms.iter().zip(of_terms) {
            of_cuts[cut as usize] += f64::from(sign) * sum;
        }
        of_cuts
    }
}
