//! Finding good tours, without proofs: iterated local search on every thread.
//!
//! Work is counted, never timed, and the threads meet only between rounds. So the same calls give the same tours.

mod first;
mod iterated;
mod kicks;
mod leg_matrix;
mod merge;
mod move_filter;
mod moves;
mod params;
mod polish;
mod restricted;
mod route;
mod segments;
mod sharing;
mod soft_extension;
#[cfg(test)]
mod tests;
mod timing;
mod tour;

use std::sync::Arc;

use rayon::prelude::*;
use tdtsp_model::{Cost, Time};

use crate::bounds::{Bounds, CompletionEstimates};
use crate::incumbent::BoundsMet;
use crate::problem::{Interval, Problem};
use crate::tour_search::TourSearch;
use crate::{Halt, Run};
use iterated::IteratedSearch;
use leg_matrix::LegMatrix;
use params::LocalSearchParams;
use soft_extension::SoftExtension;

/// Looks for tours, with a little work on bounds, until a limit is reached or it has long stopped finding better ones.
pub fn solve(problem: &Problem, run: &Run) -> Result<BoundsMet, Halt> {
    let (mut local_search, mut bounds) = (LocalSearch::new(problem, run)?, Bounds::new(problem, run)?);
    sharing::share(problem, run, &mut local_search, &mut bounds, false)
}

/// Closes the gap from both sides until a limit is reached.
pub fn solve_with_bounds(
    problem: &Problem,
    run: &Run,
    local_search: &mut LocalSearch,
    bounds: &mut Bounds,
) -> Result<BoundsMet, Halt> {
    sharing::share(problem, run, local_search, bounds, true)
}

/// What all searchers share.
#[derive(Clone)]
struct SearchSpace<'a> {
    problem: &'a Problem<'a>,
    matrix: Arc<LegMatrix<'a>>,
    extension: SoftExtension<'a>,
    /// The size of an ordinary gain, in the objective.
    unit: f64,
    step_effort: u64,
    params: LocalSearchParams,
}

impl<'a> SearchSpace<'a> {
    /// `finish` is when a fair tour is done.
    fn new(problem: &'a Problem<'a>, run: &Run, finish: Time, params: LocalSearchParams) -> Result<Self, Halt> {
        let span = Interval { first: problem.starts.first, last: finish };
        let drift = soft_extension::drift(problem, span);
        let matrix = Arc::new(LegMatrix::new(problem, run, span, drift, &params)?);
        let mean_weight = (problem.costs.delay_weight(0) as f64 / 2.0).max(1.0);
        let unit = matrix.unit * matrix.ticks() * mean_weight;
        let pace = (span.length() / problem.free.len().max(1) as i64).max(Time::TICK);
        let extension = SoftExtension { pace, drift, ..SoftExtension::hasty(problem, params.timing) };
        Ok(Self { problem, matrix, extension, unit, step_effort: extension.effort(), params })
    }

    /// Whether a tour's value is just the sum of fixed values of its legs.
    fn is_plain(&self) -> bool {
        self.problem.structure.timeless && !self.problem.costs.is_by_position()
    }

    /// The order of nodes that visits these free stops.
    fn nodes(&self, free: &[usize]) -> Vec<usize> {
        [&[self.problem.instance.start], free, &[self.matrix.last]].concat()
    }
}

/// A search for tours that can be run in instalments. It offers what it finds to the run.
pub struct LocalSearch<'a> {
    run: &'a Run<'a>,
    space: SearchSpace<'a>,
    searchers: Vec<IteratedSearch<'a>>,
    /// The run's best value when it was last looked at.
    known: Option<Cost>,
    /// The iterations that had been made when it last fell.
    improved_at: u64,
    /// Whether some window closes before a fair tour is done.
    has_deadlines: bool,
}

impl TourSearch for LocalSearch<'_> {
    fn work_together(&mut self, effort: u64) -> Result<(), Halt> {
        self.work(effort / self.searchers.len().max(1) as u64)
    }

    fn is_lost(&self) -> bool {
        self.has_deadlines && !self.searchers.iter().any(|searcher| searcher.has_been_valid)
    }
}

impl<'a> LocalSearch<'a> {
    /// Offers the first tours.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Result<Self, Halt> {
        Self::with_params(problem, run, LocalSearchParams::default())
    }

    fn with_params(problem: &'a Problem<'a>, run: &'a Run<'a>, params: LocalSearchParams) -> Result<Self, Halt> {
        let extension = SoftExtension::hasty(problem, params.timing);
        let offer = |free: &[usize]| {
            let order = problem.order_of(free.iter().copied());
            polish::offer(&extension, run, &order, problem.starts.first, params.polish);
        };
        let given = run.value();
        let urgent = first::by_deadline(problem);
        offer(&urgent);
        let (nearest, finish) = first::nearest_neighbour(&extension, run)?;
        offer(&nearest);
        let space = SearchSpace::new(problem, run, finish, params)?;
        let has_deadlines = problem.free.iter().any(|&stop| problem.instance.stops[stop].deadline() < finish);
        let initial = run.settings.initial_tour.map(|order| &order[1..=problem.free.len()]);
        let order = space.nodes(initial.unwrap_or(if has_deadlines { &urgent } else { &nearest }));
        let seed = |thread: usize| run.settings.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(thread as u64);
        let searchers =
            (0..rayon::current_num_threads()).map(|thread| IteratedSearch::new(&space, &order, seed(thread)));
        let known = if given.is_some() { None } else { run.value() };
        Ok(Self { run, searchers: searchers.collect(), space, known, improved_at: 0, has_deadlines })
    }

    /// Searches on, on all threads, from the run's best tour if that is better than its own. `effort` is counted in
    /// steps of about a nanosecond per thread, not by the clock, so that runs can be repeated.
    pub fn work(&mut self, mut effort: u64) -> Result<(), Halt> {
        while effort > 0 && self.space.problem.free.len() > 1 && !self.run.is_proved() {
            self.take_up_the_best();
            let (run, round) = (self.run, effort.min(self.space.params.effort.round));
            let (limit, threads) = (run.settings.iterations.unwrap_or(u64::MAX), self.searchers.len() as u64);
            let share = |thread: usize| limit / threads + u64::from((thread as u64) < limit % threads);
            let searchers = self.searchers.par_iter_mut().enumerate();
            let endings: Vec<_> =
                searchers.map(|(thread, searcher)| searcher.work(run, round, share(thread))).collect();
            effort = effort.saturating_sub(round + self.offer_finds());
            endings.into_iter().collect::<Result<(), Halt>>()?;
            if self.iterations() >= limit {
                return Err(Halt::Iterations);
            }
        }
        self.run.check()
    }

    /// The work that [`construct`](Self::construct) takes, unless there is no room for it.
    fn effort_to_construct(&self, is_guided: bool, width: usize) -> Option<u64> {
        let fits =
            width < self.space.params.effort.widest && restricted::bytes(&self.space, width) < self.run.memory() / 4;
        fits.then(|| restricted::effort(&self.space, is_guided, width))
    }

    /// Offers a tour from restricted dynamic programming, and has the search begin its next epoch from it.
    fn construct(&mut self, estimates: Option<&CompletionEstimates>, width: usize) -> Result<(), Halt> {
        let problem = self.space.problem;
        let Some(free) = restricted::search(&self.space, self.run, estimates, width)? else { return Ok(()) };
        let order = problem.order_of(free.iter().copied());
        polish::offer(&self.space.extension, self.run, &order, problem.starts.first, self.space.params.polish);
        if let Some(searcher) = self.searchers.last_mut() {
            searcher.next_start = Some(self.space.nodes(&free));
        }
        Ok(())
    }

    /// Whether so much has been tried since the last better tour that more is unlikely to help.
    fn is_stalled(&self) -> bool {
        let free = self.space.problem.free.len() as u64;
        free < 2 || self.iterations() > 10 * self.improved_at + 50 * free + free.pow(3)
    }

    fn iterations(&self) -> u64 {
        self.searchers.iter().map(|searcher| searcher.iterations).sum()
    }

    fn take_up_the_best(&mut self) {
        let Some(best) = (self.run.value() != self.known).then(|| self.run.best()).flatten() else { return };
        let nodes = self.space.nodes(&best.order()[1..=self.space.problem.free.len()]);
        let candidate = self.searchers[0].appraise(nodes, best.start_time());
        self.searchers.iter_mut().for_each(|searcher| searcher.show(&candidate));
        (self.known, self.improved_at) = (Some(best.value), self.iterations());
    }

    /// Offers what the searchers have found, and shows it to the others. Returns the work that this took.
    fn offer_finds(&mut self) -> u64 {
        let (problem, params) = (self.space.problem, self.space.params);
        let mut finds: Vec<_> = self.searchers.iter_mut().flat_map(|searcher| searcher.finds.drain(..)).collect();
        finds.sort_by(|a, b| a.value.total_cmp(&b.value));
        let mut effort = 0;
        for (rank, find) in finds.iter().enumerate() {
            if rank > 0 && (effort > params.effort.round / 4 || self.run.check().is_err()) {
                break;
            }
            let order = problem.order_of(find.order[1..find.order.len() - 1].iter().copied());
            let extension = SoftExtension { time_price: find.time_price, ..self.space.extension };
            effort += polish::offer(&extension, self.run, &order, find.start_time, params.polish);
            self.searchers.iter_mut().for_each(|searcher| searcher.show(find));
        }
        if self.run.value() != self.known {
            (self.known, self.improved_at) = (self.run.value(), self.iterations());
        }
        effort
    }
}
