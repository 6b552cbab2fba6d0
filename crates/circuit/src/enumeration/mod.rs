//! Lists the tours that exceed the root's bound by little, by dynamic programming from both ends. An order weakens the
//! linear programs, but it makes this quicker, as it leaves fewer sets that a path can have visited.
//!
//! Say that the paths from the start are listed while their penalties are below `F`, and those from the end while below
//! `B`. Follow an optimal tour to the first vertex at which its penalty reaches `F`. If the tour exceeds the bound by
//! less than `F + B`, the rest from that vertex has a penalty below `B`, and joining the two lists finds the tour. This
//! is the bidirectional search of Righini and Salani (2006), with the penalty as the resource that is halved.
//!
//! Each *pass* allows more labels in a layer than the last, and so reaches higher limits.

mod half;
mod join;
mod layer;
mod penalties;
mod size;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::certificate::Excess;
use crate::circuit::Circuit;
use crate::params::EnumerationParams;
use crate::relaxation::{MustStop, Setback};
use half::Half;
use penalties::{Direction, Penalties};

/// The most labels in a layer, which are numbered in 32 bits.
const WIDEST: usize = 1 << 30;

/// What a pass has shown.
pub struct Finding {
    pub tour: Option<Vec<usize>>,
    /// Unless that tour is optimal, no tour that is still sought is shorter than this.
    pub bound: i64,
    pub labels: u64,
}

pub struct Enumeration<'a> {
    circuit: &'a Circuit,
    params: EnumerationParams,
    /// The bytes that a pass may take.
    memory: usize,
    excess: Option<Excess>,
    /// The most labels in a layer of this pass.
    width: usize,
    pass: Option<[Half<'a>; 2]>,
    /// The limits that the last pass with these duals reached, and by how much they were above those before.
    reached: Option<([u32; 2], [u32; 2])>,
    /// About the work of a pass that would close the gap.
    forecast: f64,
    /// And of one that drops no path for its penalty.
    whole: f64,
    /// The work at which the last pass ended.
    pass_began: u64,
    /// Whether this pass, or the last, has been as wide as it can be.
    is_cramped: bool,
    pub work: u64,
}

impl<'a> Enumeration<'a> {
    pub fn new(circuit: &'a Circuit, params: EnumerationParams, memory: usize) -> Self {
        let order = circuit.order.as_ref().expect("only circuits with an order are enumerated");
        Self {
            circuit,
            params,
            memory,
            excess: None,
            width: params.first_width,
            pass: None,
            reached: None,
            forecast: f64::INFINITY,
            whole: size::labels(order, params.counting_looks) * Half::WORK_PER_LABEL as f64,
            pass_began: 0,
            is_cramped: false,
            work: 0,
        }
    }

    /// Has the next passes use better duals. No pass may be under way.
    pub fn take_up(&mut self, excess: Excess) {
        assert!(!self.is_in_pass());
        (self.excess, self.reached) = (Some(excess), None);
    }

    pub fn is_in_pass(&self) -> bool {
        self.pass.is_some()
    }

    /// Whether it should close the gap at once, with the first duals that there are.
    pub fn is_quick(&self) -> bool {
        self.whole <= self.params.quick_work
    }

    /// Whether it has had less than its share beside the `other` work, and can go on.
    pub fn is_due(&self, other: u64) -> bool {
        let is_hopeful = self.forecast.min(self.whole) <= self.params.horizon * other as f64;
        let share = if is_hopeful { self.params.hopeful_share } else { self.params.least_share };
        (self.is_in_pass() || !self.is_cramped)
            && (self.is_quick() && other > 0 || (self.work as f64) < share * other as f64)
    }

    /// Goes straight to a pass that closes the gap, if even one that drops no path is cheap beside the `other` work.
    pub fn widen_if_cheap(&mut self, other: u64) {
        if !self.is_in_pass() && (self.is_quick() || self.whole <= self.params.horizon * other as f64) {
            let labels = (self.whole as usize / Half::WORK_PER_LABEL as usize).min(WIDEST);
            (self.width, self.reached) = (self.width.max(labels), None);
        }
    }

    /// Works for about `budget` on each half. Tours longer than `longest` are not sought.
    pub fn advance(&mut self, longest: i64, budget: u64, must_stop: MustStop) -> Result<Option<Finding>, Setback> {
        let excess = self.excess.as_ref().expect("it has taken up some duals");
        let needed = excess.of_length(longest);
        let mut pass = self.pass.take().unwrap_or_else(|| self.begin_pass(excess, needed));
        let extend = |half: &mut Half| half.extend_for(budget, self.width, self.memory / 2, must_stop);
        let cramped: Vec<bool> = pass.par_iter_mut().map(extend).collect::<Result<_, Setback>>()?;
        self.is_cramped |= cramped.contains(&true);
        self.work += pass.iter_mut().map(|half| std::mem::take(&mut half.work)).sum::<u64>();
        if !pass.iter().all(Half::is_done) {
            self.pass = Some(pass);
            return Ok(None);
        }
        let tour = join::best_tour(self.circuit, &pass, must_stop)?;
        let limits = pass.each_ref().map(|half| half.limit);
        let bound = excess.length_at(limits[0] + limits[1]);
        self.plan_next_pass(limits, needed);
        Ok(Some(Finding { tour, bound, labels: pass.iter().map(|half| half.labels() as u64).sum() }))
    }

    /// The limits begin somewhat above what the width is expected to allow, or at just what a proof needs.
    fn begin_pass(&self, excess: &Excess, needed: u32) -> [Half<'a>; 2] {
        let needed = u64::from(needed);
        let hoped = [0, 1].map(|side| match self.reached {
            Some((limits, gains)) => u64::from(limits[side]) + (2 * u64::from(gains[side])).max(needed / 16 + 1),
            None => needed,
        });
        let total = hoped[0] + hoped[1];
        let limits = hoped.map(|limit| if total > needed { (limit * needed).div_ceil(total) } else { limit });
        [(Direction::Forward, limits[0]), (Direction::Backward, limits[1])].map(|(direction, limit)| {
            Half::new(self.circuit, direction, Penalties::new(self.circuit, excess, direction), limit as u32)
        })
    }

    fn plan_next_pass(&mut self, limits: [u32; 2], needed: u32) {
        let before = self.reached.map_or([0; 2], |(limits, _)| limits);
        self.reached = Some((limits, [0, 1].map(|side| limits[side].saturating_sub(before[side]))));
        let shortfall = f64::from(needed) / f64::from(limits[0] + limits[1] + 1);
        let pass_work = self.work - std::mem::replace(&mut self.pass_began, self.work);
        self.forecast = pass_work as f64 * shortfall.powf(self.params.width_exponent);
        self.is_cramped |= self.width >= WIDEST;
        self.width = self.width.saturating_mul(self.params.growth).min(WIDEST);
    }
}
