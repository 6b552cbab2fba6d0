//! The method `auto`: tours, a bound, and a search guided by the bound, in rounds until they meet.
//!
//! Every choice here is about where to spend time. None can make a result wrong. Work is counted and never timed,
//! so a run that ends in a proof repeats exactly.

mod guide;
mod probe;
mod search;
#[cfg(test)]
mod tests;

use tdtsp_model::{Cost, Time};

use crate::bounds::Bounds;
use crate::problem::Problem;
use crate::relax::{Frame, Grid, Relaxation, Setback, Valuation};
use crate::tours::{self, Improver};
use crate::{Halt, Run};
use probe::Prober;

/// The most arcs in a first graph.
const FIRST_ARCS: usize = 40_000_000;

/// The most arcs in any graph.
const MOST_ARCS: usize = 400_000_000;

/// Sites are split when that alone would close this share of the gap.
const DRIFT: f64 = 0.05;

/// New memory should make the graph about this much larger in a round.
const GROWTH: f64 = 1.3;

pub fn solve(problem: &Problem, run: &Run) -> Result<(), Halt> {
    let (mut improver, mut bounds) = (Improver::new(problem, run)?, Bounds::new(problem, run)?);
    let Some(mut relaxation) = first_graph(problem, run, &mut improver, &mut bounds)? else {
        return if run.is_proved() {
            Ok(())
        } else {
            tours::solve_with_bounds(problem, run, &mut improver, &mut bounds)
        };
    };
    let (mut prober, mut growth) = (Prober::default(), Growth { neighbours: problem.stops() });
    let mut tours_pay = false;
    loop {
        let Some(valuation) = relaxation.ascend()? else { return Ok(()) };
        let (work, before) = (std::mem::take(&mut relaxation.work), run.value());
        improver.work(work / if tours_pay || before.is_none() { 2 } else { 12 })?;
        tours_pay = run.value() != before;
        if prober.probe(&mut relaxation, &valuation, work)? {
            return Ok(());
        }
        if !growth.refine(&mut relaxation, &valuation)? {
            return prober.exhaust(&mut relaxation, &valuation, &mut improver);
        }
        relaxation.recycle(valuation);
    }
}

/// Looks for a good tour, and builds the graph of the better ones. `None` if it is too large, or not needed.
fn first_graph<'a>(
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    improver: &mut Improver,
    bounds: &mut Bounds,
) -> Result<Option<Relaxation<'a>>, Halt> {
    let stops = problem.stops() as u64;
    improver.work((500 * stops * stops).min(20_000_000))?;
    let Some(&grid) = (!run.is_proved()).then(|| grids(problem, run).1).as_ref().and_then(|grids| grids.first()) else {
        return Ok(None);
    };
    // A better tour makes a smaller graph. A large graph is slow to give its first bound, so others go ahead.
    improver.work(grid.arcs as u64 * if grid.arcs > 4_000_000 { 40 } else { 8 })?;
    if grid.arcs > 4_000_000 {
        bounds.work(5 * grid.arcs as u64)?;
    }
    let (frame, grids) = grids(problem, run);
    match frame.filter(|_| !run.is_proved()).map(|frame| Relaxation::new(frame, &grids, room(run))) {
        Some(Ok(relaxation)) => Ok(Some(relaxation)),
        Some(Err(Setback::Halt(halt))) => Err(halt),
        Some(Err(Setback::TooLarge)) | None => Ok(None),
    }
}

/// The most arcs that a first graph may have in this run.
fn room(run: &Run) -> usize {
    FIRST_ARCS.min(run.memory() / 48)
}

/// The tours that are still wanted, and the grids on which their graph may fit.
pub fn grids<'a>(problem: &'a Problem<'a>, run: &'a Run<'a>) -> (Option<Frame<'a>>, Vec<Grid>) {
    if !Grid::may_fit(problem, room(run)) {
        return (None, Vec::new());
    }
    let frame = Frame::new(problem, run, run.settings.cutoff.map_or(Cost::MAX, |cutoff| cutoff.saturating_sub(1)));
    let driven = run.best().map(|best| (best.finish() - best.start_time()) / best.visits.len() as Time);
    let grids = Grid::choices(problem, frame.times, driven.unwrap_or(2 * frame.extent.short_leg), room(run));
    (Some(frame), grids)
}

/// How much memory each round adds to the relaxation.
struct Growth {
    neighbours: usize,
}

impl Growth {
    /// Refines the graph where it is weakest. Returns false if it cannot be refined, or not in the room that there is.
    fn refine(&mut self, relaxation: &mut Relaxation, valuation: &Valuation) -> Result<bool, Halt> {
        let (stops, arcs) = (relaxation.frame.problem.stops(), relaxation.graph.arc_count());
        let mut parts = if relaxation.drifts(valuation, DRIFT)? { 2 } else { 1 };
        let mut may_split = relaxation.is_coarse();
        loop {
            // A step that multiplies the graph is better taken in two, with arcs ruled out in between.
            let is_gentle = self.neighbours <= stops / 8;
            let most = if is_gentle { MOST_ARCS } else { (8 * arcs + 1_000_000).min(MOST_ARCS) };
            match relaxation.refine(valuation, self.neighbours, parts, most) {
                Ok(true) => break,
                Ok(false) if may_split => parts = 2,
                Err(Setback::TooLarge) if !is_gentle => self.neighbours /= 4,
                Err(Setback::TooLarge) if parts > 1 => (parts, may_split) = (1, false),
                Ok(false) | Err(Setback::TooLarge) => return Ok(false),
                Err(Setback::Halt(halt)) => return Err(halt),
            }
        }
        let grown = relaxation.graph.arc_count() as f64 / (arcs * parts) as f64;
        let factor = (GROWTH / grown).clamp(0.7, 1.3);
        self.neighbours = ((self.neighbours as f64 * factor).ceil() as usize).clamp(1 + stops / 2, 3 * stops);
        Ok(true)
    }
}
