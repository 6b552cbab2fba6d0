//! The method `auto`: tours, a bound, and a search guided by the bound, in rounds until they meet.

mod guide;
mod search;
#[cfg(test)]
mod tests;

use tdtsp_model::{Cost, Time};

use crate::bounds::Bounds;
use crate::problem::Problem;
use crate::relax::{Frame, Grid, Relaxation, Setback, Valuation};
use crate::tours::Improver;
use crate::{Halt, Run, tune};
use guide::Guide;
use search::{bytes_per_width, search};

/// The most arcs in a first graph.
const FIRST_ARCS: usize = 64_000_000;

pub fn solve(problem: &Problem, run: &Run) -> Result<(), Halt> {
    let clock = std::time::Instant::now();
    let mut improver = Improver::new(problem, run)?;
    let mut bounds = Bounds::new(problem, run)?;
    if run.is_proved() {
        return Ok(());
    }
    improver.work((tune("ILS", 4000.0) * (problem.stops() as f64).powi(2)).min(2e8) as u64)?;
    let frame = Frame::new(problem, run, Cost::MAX);
    let room = FIRST_ARCS.min(run.memory() / 32);
    let leg = run
        .best()
        .map_or(2 * frame.extent.short_leg, |best| (best.finish() - best.start_time()) / best.visits.len() as Time);
    let grids = Grid::choices(problem, frame.times, leg, room);
    let log = tune("LOG", 0.0) > 0.0;
    if log {
        eprintln!("{:.3} tour {:?} {grids:?}", clock.elapsed().as_secs_f64(), run.value());
    }
    let mut relaxation = match Relaxation::new(frame, &grids, room) {
        Ok(relaxation) => relaxation,
        Err(Setback::Halt(halt)) => return Err(halt),
        Err(Setback::TooLarge) => loop {
            improver.work(100_000_000)?;
            bounds.work(100_000_000)?;
        },
    };
    let mut neighbours = (tune("NB", 1.0) * problem.stops() as f64) as usize;
    loop {
        let t0 = clock.elapsed().as_secs_f64();
        let built = relaxation.graph.arc_count();
        let Some(valuation) = relaxation.ascend()? else { return Ok(()) };
        let t1 = clock.elapsed().as_secs_f64();
        let bound = relaxation.frame.scale.ticks(valuation.best().map_or(0, |b| b.1));
        let work = std::mem::take(&mut relaxation.work);
        let width = (tune("WIDTH", 0.3) * work as f64 / 150.0 / problem.stops() as f64) as usize + 16;
        if probe(&mut relaxation, &valuation, width)? {
            return Ok(());
        }
        improver.work((tune("ILSSHARE", 0.1) * work as f64) as u64)?;
        let drift = relaxation.drifts(&valuation, tune("DRIFT", 0.05))?;
        let parts = if drift { 2 } else { 1 };
        if log {
            eprintln!(
                "{t0:.3} {t1:.3} {:.3} work {:.3} built {built} arcs {} nodes {} sets {} mem {} steps {} bound {bound} lb {:?} ub {:?} width {width} drift {drift}",
                clock.elapsed().as_secs_f64(),
                work as f64 / 1e9,
                relaxation.graph.arc_count(),
                relaxation.graph.node_count(),
                relaxation.subtours.sets.len(), relaxation.memory_size(),
                relaxation.steps,
                run.bound(),
                run.value()
            );
        }
        let refined = loop {
            match relaxation.refine(&valuation, neighbours, parts, tune("ARCS", 2e8) as usize) {
                Ok(refined) => break refined,
                Err(Setback::Halt(halt)) => return Err(halt),
                Err(Setback::TooLarge) if neighbours > 8 => neighbours /= 4,
                Err(Setback::TooLarge) => break false,
            }
        };
        if !refined {
            let most = run.memory().saturating_sub(2 * relaxation.graph.bytes()) / bytes_per_width(problem.stops());
            let mut width = width;
            while width < most {
                width = (4 * width).min(most);
                if probe(&mut relaxation, &valuation, width)? {
                    return Ok(());
                }
            }
            return Err(Halt::Memory);
        }
        relaxation.recycle(valuation);
    }
}

/// Searches, and returns whether that was a proof.
fn probe(relaxation: &mut Relaxation, valuation: &Valuation, width: usize) -> Result<bool, Halt> {
    relaxation.frame.catch_up();
    let Some(guide) = Guide::new(&relaxation, valuation) else { return Ok(true) };
    let findings = search(&relaxation.frame, &guide, width)?;
    let Some(dropped) = findings.dropped else { return Ok(true) };
    relaxation.frame.raise_bound(dropped);
    Ok(relaxation.frame.run.is_proved())
}
