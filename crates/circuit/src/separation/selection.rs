//! Which of the violated cuts a round adds: the most violated, unless they are nearly parallel to one that it has.
//!
//! Angles are measured on the edges that have fractional values, since those are the ones that the next pivots change.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Separator;
use crate::cut::Cut;
use crate::incidence::Incidence;
use crate::relaxation::ZERO;

/// Only so many times the cuts that there is room for are compared, the most violated ones.
const SHORTLIST: usize = 6;

impl Separator<'_> {
    /// The most cuts that a round adds.
    pub(super) fn room(&self) -> usize {
        self.params.cuts_per_round + self.circuit.vertices / 4
    }

    /// Each cut comes with its violation.
    pub(super) fn best_of(&mut self, mut violated: Vec<(f64, Arc<Cut>)>) -> Vec<Arc<Cut>> {
        let merit = |(violation, cut): &(f64, Arc<Cut>)| violation / (cut.terms().len() as f64).sqrt();
        violated.sort_by(|one, other| merit(other).total_cmp(&merit(one)));
        let mut seen = FxHashSet::default();
        violated.retain(|(_, cut)| seen.len() < SHORTLIST * self.room() && seen.insert(cut.clone()));

        let rows = self.rows_of(&violated);
        let norms: Vec<f64> = rows.iter().map(|row| product(row, row).max(1.0).sqrt()).collect();
        let mut taken: Vec<usize> = Vec::new();
        for cut in 0..violated.len() {
            let cosine = |other: usize| product(&rows[cut], &rows[other]) / (norms[cut] * norms[other]);
            if taken.len() < self.room() && taken.iter().all(|&other| cosine(other) <= self.params.most_cosine) {
                taken.push(cut);
            }
            self.work += (taken.len() * (rows[cut].len() / 8 + 4)) as u64;
        }
        taken.into_iter().map(|cut| violated[cut].1.clone()).collect()
    }

    /// Per cut, its coefficients at the edges with fractional values.
    fn rows_of(&mut self, cuts: &[(f64, Arc<Cut>)]) -> Vec<Vec<i16>> {
        let incidence = Incidence::new(self.circuit, cuts.iter().map(|(_, cut)| &**cut));
        let fractional: Vec<_> = self.point.iter().filter(|&&(_, value)| value < 1.0 - ZERO).collect();
        let mut rows = vec![vec![0; fractional.len()]; cuts.len()];
        for (column, &&(edge, _)) in fractional.iter().enumerate() {
            incidence.for_each_term(edge, |term| {
                let (cut, sign) = incidence.terms()[term];
                rows[cut as usize][column] += i16::from(sign);
            });
        }
        self.work += incidence.work + incidence.work_per_edge() * fractional.len() as u64;
        rows
    }
}

fn product(one: &[i16], other: &[i16]) -> f64 {
    let products = one.iter().zip(other).map(|(&one, &other)| i32::from(one) * i32::from(other));
    products.fold(0, i32::wrapping_add).into()
}
