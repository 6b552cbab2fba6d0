//! Bounds that hold whatever the simplex method has rounded. Every proof of this crate is made here, in integers.
//!
//! Take any multiplier for each degree equation, and any that is not negative for each cut. A tour that keeps the cuts
//! is then no shorter than the multipliers times the right sides, plus the reduced costs of its edges. So adding every
//! negative reduced cost gives a bound, and a tour with an edge of positive reduced cost is longer by that much
//! (Neumaier and Shcherbina, 2004). With all costs taken as 0, a positive bound shows that there is no such tour.
//!
//! Amounts count 2^-28 of a unit of length. A cost is below 2^91 and a multiplier below 2^88. There are at most 2^20
//! terms, and each adds under 2^15 to a right side and at most 2 to a coefficient. So no product or reduced cost
//! reaches 2^124. Only the sum of the negative reduced costs could overflow. It comes last, and saturates.

use std::sync::Arc;

use crate::circuit::{Circuit, Edge};
use crate::cut::Cut;
use crate::incidence::Incidence;

const FRACTION_BITS: u32 = 28;
const ONE: f64 = (1 << FRACTION_BITS) as f64;
const MOST_MULTIPLIER: f64 = (1_u128 << 88) as f64;
const EXCESS_BITS: u32 = 24;
const MOST_TERMS: usize = 1 << 20;

/// The costs, each lowered by a little. That breaks the ties on which the simplex method would stall, and keeps bounds
/// valid.
#[derive(Clone, Copy)]
pub struct Costs<'a> {
    pub circuit: &'a Circuit,
    most_lowered: u64,
}

impl<'a> Costs<'a> {
    /// A whole tour is lowered by a tenth of a unit at most, unless floating point would lose so little beside the
    /// costs of the `usual` edges.
    pub fn new(circuit: &'a Circuit, usual: impl Iterator<Item = Edge>) -> Self {
        let mut costs: Vec<i64> = usual.map(Edge::ends).map(|(from, to)| circuit.cost(from, to)).collect();
        costs.sort_unstable();
        let typical = costs.get(costs.len() * 9 / 10).map_or(0.0, |&cost| cost as f64);
        let most = (0.1 / circuit.vertices as f64).max(typical * 1e-11);
        Self { circuit, most_lowered: (most * ONE) as u64 }
    }

    /// Reduced costs within this of 0 count as 0. It is well below the amounts that break the ties.
    pub fn tolerance(&self) -> f64 {
        1e-3 * self.most_lowered as f64 / ONE
    }

    #[inline]
    fn exact(&self, edge: Edge) -> i128 {
        let (from, to) = edge.ends();
        let mixed = ((from << 16 | to) as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let share = (mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let lowered = (u128::from(share) * u128::from(self.most_lowered)) >> 64;
        (i128::from(self.circuit.cost(from, to)) << FRACTION_BITS) - lowered as i128
    }

    pub fn of(&self, edge: Edge) -> f64 {
        self.exact(edge) as f64 / ONE
    }
}

/// The proof that a subproblem has no tour that is still sought.
pub struct Closed(());

/// What the multipliers are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Multipliers {
    /// Duals, which bound the length.
    Duals,
    /// A ray, which may show that there is no tour.
    Ray,
}

/// A bound on the tours that keep some cuts and use only the edges that have been [priced](Self::price).
pub struct Certificate<'a> {
    costs: Costs<'a>,
    kind: Multipliers,
    of_degrees: Vec<i128>,
    of_cuts: Vec<(Arc<Cut>, i128)>,
    of_terms: Vec<i128>,
    incidence: Incidence,
    sum: i128,
    /// Of the edges that have been priced, in their order.
    reduced_costs: Vec<i128>,
}

impl<'a> Certificate<'a> {
    /// `multipliers` are for the degree equations and then for the `cuts`. They may be any numbers at all.
    pub fn new(costs: Costs<'a>, cuts: &[Arc<Cut>], multipliers: &[f64], kind: Multipliers) -> Self {
        let circuit = costs.circuit;
        let rounded = |multiplier: &f64| (multiplier * ONE).clamp(-MOST_MULTIPLIER, MOST_MULTIPLIER) as i128;
        let (of_degrees, of_cuts) = multipliers.split_at(circuit.degree_rows());
        let of_degrees: Vec<i128> = of_degrees.iter().map(rounded).collect();
        let active: Vec<_> = cuts.iter().zip(of_cuts.iter().map(rounded)).filter(|&(_, dual)| dual > 0).collect();
        let incidence = Incidence::new(circuit, active.iter().map(|(cut, _)| &***cut));
        assert!(incidence.terms().len() <= MOST_TERMS);
        let of_terms = incidence.terms().iter().map(|&(cut, sign)| active[cut as usize].1 * i128::from(sign)).collect();
        let for_cuts: i128 = active.iter().map(|(cut, dual)| i128::from(cut.least()) * dual).sum();
        let sum = for_cuts + i128::from(circuit.degree()) * of_degrees.iter().sum::<i128>();
        let of_cuts = active.into_iter().map(|(cut, dual)| (cut.clone(), dual)).collect();
        Self { costs, kind, of_degrees, of_cuts, of_terms, incidence, sum, reduced_costs: Vec::new() }
    }

    /// Lets the tours use these edges too.
    pub fn price(&mut self, edges: &[Edge]) {
        for &edge in edges {
            let [one, other] = self.costs.circuit.degree_rows_of(edge);
            let cost = if self.kind == Multipliers::Duals { self.costs.exact(edge) } else { 0 };
            let mut reduced_cost = cost - self.of_degrees[one] - self.of_degrees[other];
            self.incidence.for_each_term(edge, |term| reduced_cost -= self.of_terms[term]);
            self.sum = self.sum.saturating_add(reduced_cost.min(0));
            self.reduced_costs.push(reduced_cost);
        }
    }

    /// No tour is shorter.
    pub fn bound(&self) -> i64 {
        match self.kind {
            Multipliers::Duals => rounded_up(self.sum),
            Multipliers::Ray if self.sum > 0 => i64::MAX,
            Multipliers::Ray => 0,
        }
    }

    /// Whether every tour with the priced edge of this index is longer than `longest`.
    pub fn eliminates(&self, index: usize, longest: i64) -> bool {
        let with_edge = self.sum + self.reduced_costs[index].max(0);
        self.kind == Multipliers::Duals && with_edge > i128::from(longest) << FRACTION_BITS
    }

    /// The indices of the priced edges from `first` on whose reduced costs are below `limit`, each with that cost.
    pub fn cheaper_than(&self, first: usize, limit: f64) -> Vec<(usize, f64)> {
        let limit = (limit * ONE) as i128;
        let cheaper = self.reduced_costs.iter().enumerate().skip(first).filter(|&(_, &cost)| cost < limit);
        cheaper.map(|(index, &cost)| (index, cost as f64 / ONE)).collect()
    }

    /// What the tours up to the length `longest` pay above the bound. `edges` are those that were priced.
    pub fn excess(&self, edges: impl Iterator<Item = Edge>, longest: i64) -> Excess {
        assert!(self.kind == Multipliers::Duals);
        let gap = (i128::from(longest) << FRACTION_BITS).saturating_sub(self.sum).max(1);
        let shift = (gap.ilog2() + 1).saturating_sub(EXCESS_BITS);
        let coarse = |amount: i128| (amount >> shift).clamp(0, 1 << EXCESS_BITS) as u32;
        let mut cuts: Vec<_> = self.of_cuts.iter().map(|(cut, dual)| (cut.clone(), coarse(*dual))).collect();
        cuts.sort_by_key(|&(_, dual)| std::cmp::Reverse(dual));
        let edges = edges.zip(&self.reduced_costs).map(|(edge, &cost)| (edge, coarse(cost))).collect();
        Excess { sum: self.sum, shift, edges, cuts }
    }

    /// The work that it has taken.
    pub fn work(&self) -> u64 {
        self.incidence.work + self.reduced_costs.len() as u64 * self.incidence.work_per_edge()
    }
}

/// A tour exceeds the bound of a certificate by at least the amounts of its edges, and those of the cuts times their
/// slacks. The amounts are rounded down to a unit in which the gap is small.
pub struct Excess {
    sum: i128,
    shift: u32,
    pub edges: Vec<(Edge, u32)>,
    /// The dearest first.
    pub cuts: Vec<(Arc<Cut>, u32)>,
}

impl Excess {
    /// The least excess at which a tour is longer than `length`.
    pub fn of_length(&self, length: i64) -> u32 {
        let gap = (i128::from(length) << FRACTION_BITS).saturating_sub(self.sum);
        ((gap >> self.shift).clamp(-1, 1 << EXCESS_BITS) + 1) as u32
    }

    /// No tour with at least this excess is shorter.
    pub fn length_at(&self, excess: u32) -> i64 {
        rounded_up(self.sum.saturating_add(i128::from(excess).saturating_mul(1 << self.shift)))
    }
}

/// In whole units. No tour is shorter than 0.
fn rounded_up(amount: i128) -> i64 {
    (amount.saturating_add((1 << FRACTION_BITS) - 1) >> FRACTION_BITS).clamp(0, i64::MAX.into()) as i64
}

impl Closed {
    /// `bound` must be from a certificate that priced every edge of the subproblem, or of one above it.
    pub fn by_bound(bound: i64, longest: i64) -> Option<Self> {
        (bound > longest).then_some(Self(()))
    }
}
