//! The duals, or Lagrangian multipliers, of every lane, and the reduced costs that they give.

use std::array::from_fn;

use super::cuts::Cut;
use super::graph::Arc;
use super::lanes::{LANES, Lanes};
use super::rows::Rows;
use crate::simd::vectorised;

/// The magnitudes of one lane's duals add up to no more than this.
const ALL_DUALS: f64 = (1 << 28) as f64;

/// The multipliers of every lane: a dual for each visit to a stop, and one for each entry into a set of stops.
///
/// A cut's dual is earned at every visit to one of its sets, and given back on the legs that stay inside that set.
pub struct Duals {
    /// As they were rounded: first for the rows, then for the cuts.
    pub multipliers: Vec<Lanes>,
    /// The dual of each row.
    pub of_row: Vec<Lanes>,
    /// What a visit earns, by stop, with one more entry, 0, for the sink.
    pub of_stop: Vec<Lanes>,
    /// What a leg gives back, by pair of stops, the same both ways. Empty without sets.
    within_sets: Vec<Lanes>,
    /// The least that a tour collects.
    pub total: Lanes,
}

/// The reduced costs of the arcs of one node, but for the dual of the node's own stop.
pub struct ReducedCosts<'a> {
    by_stop: &'a [Lanes],
    stop_of: &'a [u16],
}

impl ReducedCosts<'_> {
    /// `value`, plus the arc's reduced cost.
    #[inline(always)]
    pub fn along(&self, arc: Arc, value: Lanes) -> Lanes {
        if self.by_stop.is_empty() {
            value + arc.cost
        } else {
            value + arc.cost + self.by_stop[usize::from(self.stop_of[arc.node as usize])]
        }
    }

    /// The arc's reduced cost in one lane.
    #[inline(always)]
    pub fn in_lane(&self, arc: Arc, lane: usize) -> i32 {
        arc.cost + self.by_stop.get(usize::from(self.stop_of[arc.node as usize])).map_or(0, |dual| dual.0[lane])
    }
}

impl Duals {
    /// Rounds one point per lane, and shrinks any that is too large. A multiplier is raised to its floor.
    pub fn new(stops: usize, rows: &Rows, cuts: &[Cut], points: &[Vec<f64>; LANES]) -> Self {
        let own = rows.terms.len();
        let terms = |index: usize| rows.terms.get(index).map_or_else(|| cuts[index - own].least() as usize, Vec::len);
        let size = |(index, x): (usize, &f64)| x.abs() * terms(index) as f64;
        let shrink =
            points.each_ref().map(|point| (ALL_DUALS / point.iter().enumerate().map(size).sum::<f64>()).min(1.0));
        let rounded = |index: usize| {
            let least = rows.floor(index) as i32;
            Lanes(from_fn(|lane| ((points[lane][index] * shrink[lane]) as i32).max(least)))
        };
        let multipliers: Vec<Lanes> = (0..own + cuts.len()).map(rounded).collect();
        let mut of_row = vec![Lanes::splat(0); rows.stops.len()];
        for (terms, &multiplier) in rows.terms.iter().zip(&multipliers) {
            for &(row, sign) in terms {
                of_row[row] = if sign > 0 { of_row[row] + multiplier } else { of_row[row] - multiplier };
            }
        }
        let mut total = of_row.iter().fold(Lanes::splat(0), |total, &dual| total + dual);
        let mut of_stop = vec![Lanes::splat(0); stops + 1];
        rows.stops.iter().zip(&of_row).for_each(|(row, &dual)| row.iter().for_each(|&stop| of_stop[stop] = dual));
        let mut within_sets = Vec::new();
        for (cut, &multiplier) in cuts.iter().zip(&multipliers[own..]).filter(|(_, m)| m.greatest() > 0) {
            within_sets.resize((stops + 1) * (stops + 1), Lanes::splat(0));
            cut.sets().iter().for_each(|set| add_cut_dual(set, multiplier, &mut of_stop, &mut within_sets));
            total = total + multiplier * cut.least();
        }
        Self { multipliers, of_row, of_stop, within_sets, total }
    }

    /// One lane's multipliers, as they were rounded.
    pub fn point(&self, lane: usize) -> Vec<f64> {
        self.multipliers.iter().map(|multiplier| multiplier.0[lane].into()).collect()
    }

    /// The reduced costs of the arcs between `stop` and the nodes whose stops are `stop_of`.
    #[inline(always)]
    pub fn reduced_costs<'a>(&'a self, stop: u16, stop_of: &'a [u16]) -> ReducedCosts<'a> {
        self.view().reduced_costs(stop, stop_of)
    }

    #[inline(always)]
    pub fn view(&self) -> DualsView<'_> {
        DualsView { of_stop: &self.of_stop, within_sets: &self.within_sets }
    }
}

/// The slices of [`Duals`], which a loop that stores values can keep in registers.
#[derive(Clone, Copy)]
pub struct DualsView<'a> {
    pub of_stop: &'a [Lanes],
    within_sets: &'a [Lanes],
}

impl<'a> DualsView<'a> {
    /// As [`Duals::reduced_costs`].
    #[inline(always)]
    pub fn reduced_costs(self, stop: u16, stop_of: &'a [u16]) -> ReducedCosts<'a> {
        let (row, width) = (usize::from(stop), self.of_stop.len());
        let by_stop = self.within_sets.get(row * width..(row + 1) * width).unwrap_or(&[]);
        ReducedCosts { by_stop, stop_of }
    }
}

fn add_cut_dual(set: &[usize], multiplier: Lanes, of_stop: &mut [Lanes], within_sets: &mut [Lanes]) {
    vectorised(
        #[inline(always)]
        move || {
            for &one in set {
                of_stop[one] = of_stop[one] + multiplier;
                let row = &mut within_sets[one * of_stop.len()..];
                for &other in set {
                    row[other] = row[other] + multiplier;
                }
            }
        },
    )
}
