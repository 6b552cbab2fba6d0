//! The method `auto`: a first tour, the graph of the better ones, and the tree that closes the gap.
//!
//! Every choice here is about where to spend time. None can make a result wrong. Work is counted and never timed,
//! so a run that ends in a proof repeats exactly.

mod static_legs;

use tdtsp_model::Instance;

use crate::bounds::Bounds;
use crate::branches::{Engine, Frontier};
use crate::local_search::{self, LocalSearch};
use crate::params::Params;
use crate::problem::Problem;
use crate::relaxation::{BuildError, Relaxation};
use crate::ruin_recreate::RuinAndRecreate;
use crate::run::{Halt, Run};
use crate::tour_search::TourSearch;
use crate::tree::{self, RootGrids, most_arcs};
use crate::verdict::Verdict;
use crate::worker::Worker;
pub use static_legs::{StaticLegs, is_indivisible};

pub fn solve(problem: &Problem, run: &Run, params: &Params) -> Result<Verdict, Halt> {
    if let Some(verdict) = solve_as_circuit(problem, run)? {
        return Ok(verdict);
    }
    let worker = Worker::new(problem, run, params);
    if !run.frontier().is_fresh() {
        return resume(&worker);
    }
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
        None if run.is_slice() => Err(Halt::Stalled),
        None => local_search::solve_with_bounds(problem, run, &mut local_search, &mut bounds).map(Verdict::from),
    }
}

/// `None` if the instance is for the graph engine, or branch and cut has left it to that.
fn solve_as_circuit(problem: &Problem, run: &Run) -> Result<Option<Verdict>, Halt> {
    let engine = run.frontier().engine;
    let Some(legs) = (engine != Some(Engine::Graph)).then(|| StaticLegs::new(problem, run)).flatten() else {
        // A tree of circuits is kept for a run that has room for it.
        return if engine == Some(Engine::Circuit) { run.check().and(Err(Halt::Memory)) } else { Ok(None) };
    };
    let verdict = legs.solve()?;
    if let Some(journal) = run.journal().filter(|_| verdict.is_none()) {
        // The bounds of this run hold only for its own branch, so the coordinator must begin anew.
        if !run.scope().is_empty() {
            return Err(Halt::Stalled);
        }
        journal.hand_in(Ok(Frontier::for_graph_engine()));
    }
    Ok(verdict)
}

/// Goes on with the branches that another run has left.
fn resume(worker: &Worker) -> Result<Verdict, Halt> {
    let Worker { problem, run, .. } = *worker;
    // Past the deadline, the problem's structure may not have been checked.
    run.check()?;
    let tally = match problem.instance.has_rules() {
        true => tree::resume(worker, &mut RuinAndRecreate::new(problem, run)?),
        false => tree::resume(worker, &mut LocalSearch::new(problem, run)?),
    };
    tally.map(Verdict::from)
}

/// The tour without a job must have been offered.
fn solve_with_rules(worker: &Worker) -> Result<Verdict, Halt> {
    let mut search = RuinAndRecreate::new(worker.problem, worker.run)?;
    if let Some(verdict) = first_search(worker, &mut search)? {
        return Ok(verdict);
    }
    match root_relaxation(worker, &mut search, |_| Ok(()))? {
        Some(root) => tree::solve(worker, root, &mut search).map(Verdict::from),
        None if worker.run.is_slice() => Err(Halt::Stalled),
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
