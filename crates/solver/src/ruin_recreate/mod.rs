//! Finding good tours with rules, without proofs: ruin and recreate (Schrimpf et al., 2000) on every thread.
//!
//! The rules on order and load are always kept. Windows, breaks and the shift may be broken on the way, at a price.
//! Work is counted, never timed, and the threads meet only between rounds. So the same calls give the same tours.

mod annealing;
mod driving;
mod exchange;
mod insertion;
mod params;
mod route;
mod ruin;

use rayon::prelude::*;
use tdtsp_model::Cost;

use crate::bounds::entry_bound;
use crate::incumbent::BoundsMet;
use crate::problem::Problem;
use crate::schedule::RuledScheduler;
use crate::tour_search::TourSearch;
use crate::{Halt, Run};
use annealing::Annealing;
use params::RuinParams;
use route::Route;

/// A search for tours that can be run in instalments. It offers what it finds to the run.
pub struct RuinAndRecreate<'a> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    searchers: Vec<Annealing<'a>>,
    /// The run's best value when it was last looked at.
    known: Option<Cost>,
    /// The iterations that had been made when it last fell.
    improved_at: u64,
    params: RuinParams,
}

impl TourSearch for RuinAndRecreate<'_> {
    fn work_together(&mut self, effort: u64) -> Result<(), Halt> {
        let threads = self.searchers.len() as u64;
        let (run, mut effort) = (self.run, effort / threads);
        while effort > 0 && !run.is_proved() {
            self.take_up_the_best();
            let (round, limit) = (effort.min(self.params.round), run.settings.iterations.unwrap_or(u64::MAX));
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
        run.check()
    }
}

impl<'a> RuinAndRecreate<'a> {
    /// Offers a first tour and a first bound. The tour without a job must have been offered.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Result<Self, Halt> {
        let params = RuinParams::default();
        let seed = |thread: usize| run.settings.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(thread as u64);
        let mut search = Self { problem, run, searchers: Vec::new(), known: None, improved_at: 0, params };
        let searcher = |thread| Annealing::new(problem, run, params, seed(thread));
        search.searchers = (0..rayon::current_num_threads()).into_par_iter().map(searcher).collect::<Result<_, _>>()?;
        search.offer_finds();
        run.raise_bound(entry_bound(problem, run)?);
        Ok(search)
    }

    /// Searches until a limit is reached or, unless it `goes_on`, until it has long stopped finding better tours.
    pub fn solve(&mut self, goes_on: bool) -> Result<BoundsMet, Halt> {
        loop {
            if let Some(proof) = self.run.bounds_met() {
                return Ok(proof);
            }
            let jobs = self.problem.free.len() as u64;
            if !goes_on && self.iterations() > 10 * self.improved_at + 200 * jobs + jobs.pow(3) {
                return Err(Halt::Stalled);
            }
            self.work_together(self.params.round * self.searchers.len() as u64)?;
            self.take_up_the_best();
        }
    }

    fn iterations(&self) -> u64 {
        self.searchers.iter().map(|searcher| searcher.iterations).sum()
    }

    fn take_up_the_best(&mut self) {
        let Some(best) = (self.run.value() != self.known).then(|| self.run.best()).flatten() else { return };
        let route = Route::along(self.problem, &best.order(), best.start_time());
        self.searchers.iter_mut().for_each(|searcher| searcher.elite = Some(route.clone()));
        (self.known, self.improved_at) = (Some(best.value), self.iterations());
    }

    /// Offers what the searchers have found, each with its best schedule. Returns the work that this took per thread.
    fn offer_finds(&mut self) -> u64 {
        let (problem, run, params) = (self.problem, self.run, self.params);
        let finds: Vec<Route> = self.searchers.iter_mut().filter_map(|searcher| searcher.find.take()).collect();
        let schedule = |find: &Route| {
            let order = problem.order_of(find.jobs().iter().copied());
            let mut scheduler = RuledScheduler::new(problem, run, &order);
            scheduler.most_work = params.labels_per_schedule;
            (scheduler.best_plan().best, scheduler.work)
        };
        let schedules: Vec<_> = finds.par_iter().map(schedule).collect();
        for (find, (best, _)) in finds.iter().zip(&schedules) {
            run.offer(&find.plan(problem));
            best.iter().for_each(|(_, plan)| _ = run.offer(plan));
        }
        schedules.iter().map(|(_, labels)| labels * params.steps_per_label).max().unwrap_or(0)
    }
}
