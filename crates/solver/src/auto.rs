//! The method `auto`: a first tour, the graph of the better ones, and the tree that closes the gap.
//!
//! Every choice here is about where to spend time. None can make a result wrong. Work is counted and never timed,
//! so a run that ends in a proof repeats exactly.

mod static_legs;

use tdtsp_model::{Cost, Instance};

use crate::bounds::Bounds;
use crate::labelling::LabelKind;
use crate::local_search::{self, LocalSearch};
use crate::params::Params;
use crate::problem::Problem;
use crate::relaxation::{BucketGrid, BuildError, Cutoff, Relaxation};
use crate::ruin_recreate::RuinAndRecreate;
use crate::run::{Halt, Run};
use crate::tour_search::TourSearch;
use crate::tree;
use crate::verdict::Verdict;
use crate::worker::Worker;
pub use static_legs::StaticLegs;

pub fn solve(problem: &Problem, run: &Run, params: &Params) -> Result<Verdict, Halt> {
    if let Some(legs) = StaticLegs::new(problem, run)
        && let Some(verdict) = legs.solve()?
    {
        return Ok(verdict);
    }
    let worker = Worker::new(problem, run, params);
    if problem.instance.has_rules() {
        return solve_with_rules(&worker);
    }
    let mut local_search = LocalSearch::new(problem, run)?;
    let mut bounds = Bounds::new(problem, run)?;
    if let Some(verdict) = first_search(&worker, &mut local_search)? {
        return Ok(verdict);
    }
    if let Some(root) = root_relaxation(&worker, &mut local_search, |effort| bounds.work(effort).map(drop))? {
        return tree::solve(&worker, root, &mut local_search).map(Verdict::from);
    }
    match run.bounds_met() {
        Some(proof) => Ok(proof.into()),
        None => local_search::solve_with_bounds(problem, run, &mut local_search, &mut bounds).map(Verdict::from),
    }
}

/// The tour without a job must have been offered.
fn solve_with_rules(worker: &Worker) -> Result<Verdict, Halt> {
    let mut search = RuinAndRecreate::new(worker.problem, worker.run)?;
    if let Some(verdict) = first_search(worker, &mut search)? {
        return Ok(verdict);
    }
    match root_relaxation(worker, &mut search, |_| Ok(()))? {
        Some(root) => tree::solve(worker, root, &mut search).map(Verdict::from),
        None => search.solve(true).map(Verdict::from),
    }
}

/// Whether it looks for an overbooked day itself, once a first search has found no tour.
pub fn defers_overbooking(instance: &Instance, params: &Params) -> bool {
    instance.stop_count() <= params.root.few_stops
}

/// Looks for a tour from which the size of the graph can be guessed. Returns the verdict if the day is overbooked.
fn first_search(worker: &Worker, local_search: &mut dyn TourSearch) -> Result<Option<Verdict>, Halt> {
    let Worker { problem, run, params, .. } = *worker;
    let steps = params.root.first_steps_per_pair * (problem.stops() as u64).pow(2);
    let ending = local_search.work_together(steps.min(params.root.most_first_steps));
    let is_in_doubt = run.value().is_none() && defers_overbooking(problem.instance, params);
    match is_in_doubt.then(|| Verdict::if_overbooked(problem.instance, run.settings)).flatten() {
        None => ending.map(|()| None),
        verdict => Ok(verdict),
    }
}

/// Looks for a better tour, and builds the graph of the better ones. `None` if it is too large, or not needed.
fn root_relaxation(
    worker: &Worker,
    local_search: &mut dyn TourSearch,
    work_on_bounds: impl FnOnce(u64) -> Result<(), Halt>,
) -> Result<Option<Relaxation>, Halt> {
    let params = &worker.params.root;
    if worker.run.is_proved() {
        return Ok(None);
    }

    let Some(arcs) = RootGrids::new(worker).map(|grids| grids.best().arcs as u64) else { return Ok(None) };
    if arcs > params.large_arcs as u64 {
        local_search.work_together(params.search_steps_per_large_arc * arcs)?;
        work_on_bounds(params.bound_steps_per_large_arc * arcs)?;
    } else {
        for _ in 0..params.searches_if_lost {
            local_search.work_together(params.search_steps_per_arc * arcs)?;
            if !local_search.is_lost() {
                break;
            }
        }
    }
    if worker.run.is_proved() {
        return Ok(None);
    }

    let Some(grids) = RootGrids::new(worker) else { return Ok(None) };
    match grids.build(worker, most_arcs(worker)) {
        Ok(relaxation) => Ok(Some(relaxation)),
        Err(BuildError::TooLarge) => Ok(None),
        Err(BuildError::Halt(halt)) => Err(halt),
    }
}

/// The most arcs that a first graph may have in this run.
fn most_arcs(worker: &Worker) -> usize {
    let params = &worker.params.root;
    params.most_arcs.min(worker.run.memory() / params.bytes_per_arc)
}

/// The grids on which the graph of the tours that are still wanted may fit.
pub struct RootGrids {
    cutoff: Cutoff,
    /// At least one, the best first.
    grids: Vec<BucketGrid>,
}

impl RootGrids {
    /// `None` if there are too many stops for any.
    pub fn new(worker: &Worker) -> Option<Self> {
        let Worker { problem, run, params, .. } = *worker;
        let room = most_arcs(worker);
        if !BucketGrid::may_fit(problem, room) {
            return None;
        }
        let dearest_sought = run.settings.cutoff.map_or(Cost::MAX, |cutoff| cutoff.saturating_sub(Cost::TICK));
        let cutoff = Cutoff::new(worker, dearest_sought);
        let mean_leg = run.best().map(|best| (best.finish() - best.start_time()) / best.visits.len() as i64);
        let leg = mean_leg.unwrap_or(2 * cutoff.extent.short_leg);
        let mut grids = BucketGrid::choices(problem, cutoff.times, leg, room, &params.grid);
        // Where every label fits, the coarsest graph will do.
        if LabelKind::suited_to(problem, params).full_width(problem, params).is_some() {
            grids.reverse();
        }
        (!grids.is_empty()).then_some(Self { cutoff, grids })
    }

    pub fn best(&self) -> BucketGrid {
        self.grids[0]
    }

    /// Builds the graph on the first grid on which it has at most `room` arcs.
    pub fn build(&self, worker: &Worker, room: usize) -> Result<Relaxation, BuildError> {
        for &grid in &self.grids {
            match Relaxation::new(worker, self.cutoff.clone(), grid, room) {
                Err(BuildError::TooLarge) => {}
                built => return built,
            }
        }
        Err(BuildError::TooLarge)
    }
}
