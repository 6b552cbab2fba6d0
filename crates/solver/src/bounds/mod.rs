//! Lower bounds that need no graph over time, for instances of any size.

use rayon::prelude::*;
use tdtsp_model::{Cost, Objective};

use crate::problem::Problem;
use crate::{Halt, Run};

/// Bounds that can be raised in instalments. They are reported to the run.
pub struct Bounds<'a> {
    run: &'a Run<'a>,
}

impl<'a> Bounds<'a> {
    /// Reports a first bound, in the time that it takes to look at every leg once: each stop is entered by some leg.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Result<Self, Halt> {
        let (instance, stops) = (problem.instance, problem.stops());
        let legs = instance.cost.as_ref().filter(|_| instance.objective == Objective::Cost);
        let legs = legs.unwrap_or(&instance.travel_time);
        let entered: Vec<usize> = problem.free.iter().copied().chain(problem.end).collect();
        let cheapest_into = |&to: &usize| {
            run.check()?;
            let extremes = (0..stops).filter(|&from| from != to).filter_map(|from| legs.extremes(stops, from, to));
            Ok(extremes.map(|(least, _)| least).min())
        };
        let cheapest: Option<Vec<Cost>> = entered.par_iter().map(cheapest_into).collect::<Result<_, Halt>>()?;
        let counted = |(least, stop): (&Cost, &usize)| {
            if problem.is_latency() && !instance.counts_latency(*stop) { 0 } else { *least }
        };
        run.raise_bound(cheapest.map_or(Cost::MAX, |cheapest| cheapest.iter().zip(&entered).map(counted).sum()));
        Ok(Self { run })
    }

    /// Works on the bounds for about `effort` steps, counted as for tours. Returns whether more work may pay.
    pub fn work(&mut self, _effort: u64) -> Result<bool, Halt> {
        self.run.check().map(|()| false)
    }
}
