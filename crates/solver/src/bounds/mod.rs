//! Lower bounds that need no graph over time, for instances of any size.
//!
//! They rest on the least value of each arc. After a first bound from the cheapest arcs and the earliest begins come
//! moats for latency, and paths by position where they suit the objective, or else an assignment and then spanning trees.

mod ascent;
mod assignment;
mod entries;
mod least;
mod matroid;
mod moats;
mod params;
mod paths;
#[cfg(test)]
mod tests;
mod times;
mod tree;
mod tree_order;
mod union_find;

use rayon::prelude::*;
use tdtsp_model::{Cost, Time};

pub use entries::entry_bound;

use crate::problem::Problem;
use crate::{Halt, Run};
pub use assignment::Assignment;
use least::{LeastArcs, NO_ARC, Scaled};
use moats::Moats;
use params::BoundParams;
pub use paths::CompletionEstimates;
use paths::PathsByPosition;
use times::VisitTimes;
use tree::SpanningTrees;

/// The outcome of a piece of work on one relaxation.
struct BoundStep {
    effort: u64,
    bound: Cost,
    /// Whether the relaxation can do no more.
    is_last: bool,
}

impl BoundStep {
    const NO_TOUR: Self = Self { effort: 0, bound: Cost::MAX, is_last: true };
}

enum BoundStage {
    Untabled,
    Assignment(Assignment),
    /// Trees with one multiplier per node. Where legs differ by direction, with the assignment's bound and multipliers.
    TiedTree(SpanningTrees, Option<(Scaled, Vec<Scaled>)>),
    Tree(SpanningTrees),
    Moats(Moats),
    Paths(PathsByPosition),
}

/// Bounds that can be raised in instalments. They are reported to the run.
pub struct Bounds<'a> {
    run: &'a Run<'a>,
    /// `None` if there is no tour.
    least: Option<LeastArcs<'a>>,
    stage: BoundStage,
    is_done: bool,
    /// The work that has been granted and not done. A step is never split, so it may be negative.
    credit: i64,
}

impl<'a> Bounds<'a> {
    /// Reports a first bound, in the time that it takes to look at every leg a few times.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Result<Self, Halt> {
        let least = VisitTimes::new(problem, run)?.map(|times| LeastArcs::new(times, BoundParams::default()));
        run.raise_bound(least.as_ref().map_or(Ok(Cost::MAX), |least| by_cheapest_arcs(least, run))?);
        Ok(Self { run, least, stage: BoundStage::Untabled, is_done: false, credit: 0 })
    }

    /// Works on the bounds for about `effort` steps, counted as for tours. Returns whether more work may pay.
    pub fn work(&mut self, effort: u64) -> Result<bool, Halt> {
        let (run, Some(least)) = (self.run, &mut self.least) else { return Ok(false) };
        if self.is_done && least.is_stale(run) {
            (self.stage, self.is_done) = (BoundStage::Untabled, false);
        }
        self.credit = self.credit.min(0).saturating_add_unsigned(effort);
        while self.credit > 0 && !self.is_done && !run.is_proved() {
            run.check()?;
            let step = self.stage.step(least, run)?;
            run.raise_bound(step.bound);
            self.credit -= step.effort as i64;
            self.is_done = step.is_last && (run.is_proved() || !self.stage.move_on(least, run)?);
        }
        run.check().map(|()| !self.is_done && !run.is_proved())
    }

    /// Whether there are [`estimates`](Self::estimates).
    pub fn has_estimates(&self) -> bool {
        matches!(&self.stage, BoundStage::Paths(paths) if paths.is_by_position())
    }

    /// What the rest of a tour is expected to cost, where a leg's cost follows from its position.
    pub fn estimates(&self) -> Result<Option<CompletionEstimates>, Halt> {
        match (&self.stage, &self.least) {
            (BoundStage::Paths(paths), Some(least)) if self.has_estimates() => {
                paths.estimates(least, self.run).map(Some)
            }
            _ => Ok(None),
        }
    }
}

impl BoundStage {
    fn step(&mut self, least: &mut LeastArcs, run: &Run) -> Result<BoundStep, Halt> {
        match self {
            Self::Untabled => {
                let effort = least.table(run)?;
                let bound = if least.is_tabled() { by_cheapest_arcs(least, run)? } else { Cost::MIN };
                if least.times.problem.costs.is_by_position() {
                    let is_last = least.nodes() < 3;
                    if !is_last {
                        *self = Self::Moats(Moats::new(least, run)?);
                    }
                    return Ok(BoundStep { effort, bound, is_last });
                }
                *self = match PathsByPosition::new(least, run)? {
                    Some(paths) => Self::Paths(paths),
                    None if is_one_way(least) => Self::Assignment(Assignment::new(least.nodes() - 1)),
                    None => Self::TiedTree(SpanningTrees::new(least, vec![0; 2 * least.nodes()], true), None),
                };
                Ok(BoundStep { effort, bound, is_last: false })
            }
            Self::Assignment(assignment) => {
                let entry = |row: usize, column: usize| least.get(row, column + 1);
                let Some(looked_at) = assignment.add_row(entry) else { return Ok(BoundStep::NO_TOUR) };
                let is_last = assignment.is_complete();
                let bound = if is_last { least.scale.bound(assignment.total(entry)) } else { Cost::MIN };
                Ok(BoundStep { effort: 2 * looked_at, bound, is_last })
            }
            Self::TiedTree(tree, _) | Self::Tree(tree) => tree.step(least, run),
            Self::Moats(moats) => moats.step(least, run),
            Self::Paths(paths) => paths.step(least, run),
        }
    }

    /// Goes on to the next relaxation, if there is one.
    fn move_on(&mut self, least: &LeastArcs, run: &Run) -> Result<bool, Halt> {
        *self = match self {
            Self::Assignment(assignment) => {
                let duals = assignment.row_duals.iter().zip(&assignment.column_duals).enumerate();
                let mut multipliers = vec![0; 2 * least.nodes()];
                duals
                    .for_each(|(node, (out, into))| (multipliers[2 * node], multipliers[2 * node + 3]) = (-out, -into));
                let sum = assignment.total(|row, column| least.get(row, column + 1));
                Self::TiedTree(SpanningTrees::new(least, vec![0; 2 * least.nodes()], true), Some((sum, multipliers)))
            }
            Self::TiedTree(tree, Some(assigned)) => {
                // At the assignment's own multipliers so many arcs tie that no step gains, so begin short of them.
                let toward = |(&tied, &priced): (&Scaled, &Scaled)| tied + (priced - tied) / 2;
                let halfway = tree.proved.1.iter().zip(&assigned.1).map(toward).collect();
                Self::Tree(SpanningTrees::new(
                    least,
                    if tree.proved.0 > assigned.0 { tree.proved.1.clone() } else { halfway },
                    false,
                ))
            }
            Self::Moats(_) => match PathsByPosition::new(least, run)? {
                Some(paths) => Self::Paths(paths),
                None => return Ok(false),
            },
            _ => return Ok(false),
        };
        Ok(true)
    }
}

/// Whether some arc between free stops is known to differ from the arc back.
fn is_one_way(least: &LeastArcs) -> bool {
    let differs = |from: usize| (1..from).any(|to| least.get(from, to) != least.get(to, from));
    least.is_tabled() && (1..least.nodes() - 1).any(differs)
}

/// Each node but the last is left by some arc, and none is begun before it can be reached.
fn by_cheapest_arcs(least: &LeastArcs, run: &Run) -> Result<Cost, Halt> {
    let (problem, nodes) = (least.times.problem, least.nodes());
    let cheapest_from = |from: usize| {
        run.check()?;
        let onward = (1..nodes - 1).map(|to| least.get(from, to)).min().unwrap_or(NO_ARC);
        Ok((onward, least.get(from, nodes - 1)))
    };
    let arcs: Vec<_> = (0..nodes - 1).into_par_iter().with_min_len(64).map(cheapest_from).collect::<Result<_, _>>()?;
    let cheapest: Vec<Scaled> = arcs.iter().map(|&(onward, closing)| onward.min(closing)).collect();
    if cheapest.contains(&NO_ARC) {
        return Ok(Cost::MAX);
    }
    let sum = if problem.costs.is_by_position() {
        // The arcs to free stops leave different nodes, and at best the cheapest come first.
        let mut onward: Vec<Scaled> = arcs.iter().map(|arcs| arcs.0).filter(|&value| value != NO_ARC).collect();
        onward.sort_unstable();
        let by_tails = onward
            .iter()
            .take(nodes - 2)
            .zip(0..)
            .map(|(value, position)| problem.costs.delay_weight(position) * value);
        let (arc, weight) = (|from, to| least.get(from, to), |position| problem.costs.delay_weight(position));
        let Some(by_heads) = matroid::bound(nodes, arc, weight, || run.check())? else { return Ok(Cost::MAX) };
        by_heads.max(by_tails.sum())
    } else {
        // Only one node is left for the last.
        let saving = |&(onward, closing): &(Scaled, Scaled)| {
            if onward == NO_ARC { 0 } else { (onward - closing.min(onward)).max(0) }
        };
        cheapest.iter().sum::<Scaled>() + arcs.iter().map(saving).sum::<Scaled>()
            - arcs.iter().map(saving).max().unwrap_or(0)
    };
    let lead = |value: &Scaled| {
        if problem.costs.counts_finish() { problem.costs.time_worth(least.scale.undo(*value)) } else { Time::ZERO }
    };
    let leads: Vec<_> = cheapest.iter().map(lead).chain([Time::ZERO]).collect();
    Ok(least.scale.bound(sum).max(least.times.bound(&leads)))
}
