//! What the steps of the relaxation share: the tours that are still wanted, and what legs cost between sites.

use tdtsp_model::{Cost, Time};

use super::graph::Site;
use super::prices::Scale;
use crate::Run;
use crate::problem::{Extent, Interval, Problem, Reach};

pub struct Frame<'a> {
    pub problem: &'a Problem<'a>,
    pub run: &'a Run<'a>,
    pub extent: Extent,
    pub scale: Scale,
    /// Tours that are worth more are of no interest. It only ever falls.
    pub cutoff: Cost,
    /// When the tours of interest are under way.
    pub times: Interval,
}

impl<'a> Frame<'a> {
    /// For the tours that are worth at most `cutoff`, and better than the run's best.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>, cutoff: Cost) -> Self {
        let extent = Extent::of(problem);
        let cutoff = run.value().map_or(cutoff, |best| cutoff.min(best - 1)).clamp(extent.refund - 1, extent.dearest);
        let (scale, times) = (Scale::new(cutoff.abs() - extent.refund + 1), extent.times(problem, cutoff));
        Self { problem, run, extent, scale, cutoff, times }
    }

    /// Lowers the cutoff below the run's best tour.
    pub fn catch_up(&mut self) {
        self.cutoff = self.run.value().map_or(self.cutoff, |best| self.cutoff.min(best - 1));
        self.times = self.extent.times(self.problem, self.cutoff);
    }

    /// The cutoff in units.
    pub fn limit(&self) -> i32 {
        self.scale.units(self.cutoff)
    }

    /// Reports that no tour of interest is worth less than `units`.
    pub fn raise_bound(&self, units: i32) {
        self.run.raise_bound(self.scale.ticks(units).min(self.cutoff + 1));
    }

    /// Covers the ways from a site to a stop. Where nothing depends on the clock, it stands still.
    #[inline]
    pub fn reaches(&self, tail: &Site, to: usize, grain: Time, mut each: impl FnMut(Reach)) {
        self.problem.reaches(tail.stop.into(), to, tail.times, grain, |reach| {
            each(if self.problem.structure.timeless { Reach { ready: tail.times, ..reach } } else { reach });
        });
    }

    /// The least that is spent on those ways of `reach` that are ready within `times`.
    #[inline]
    pub fn least_spent(&self, tail: &Site, reach: &Reach, times: Interval) -> Cost {
        self.problem.least_spent(tail.legs.into(), reach, times.first)
    }

    /// The least that is spent from a site to the finish, unless no tour of interest can go there next.
    pub fn finish(&self, tail: &Site) -> Option<Cost> {
        let Some(end) = self.problem.end else { return Some(0) };
        let mut least = None;
        self.reaches(tail, end, tail.times.ticks(), |reach| {
            if reach.ready.first <= self.times.last {
                let cost = self.least_spent(tail, &reach, reach.ready);
                least = Some(least.map_or(cost, |least: Cost| least.min(cost)));
            }
        });
        least
    }
}
