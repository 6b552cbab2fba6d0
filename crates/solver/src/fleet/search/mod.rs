//! Finding good plans for a fleet, without proofs: ruin and recreate under simulated annealing, on every thread.
//!
//! Every route in the search keeps all rules, and a request that fits nowhere stays absent. The threads meet after
//! each epoch of counted work, so the same calls give the same plans.

mod archive;
mod context;
mod driver;
mod exchange;
mod insertion;
mod mending;
mod params;
mod piece;
mod plan;
mod recreate;
mod route;
mod ruin;
mod searcher;
mod sharing;
#[cfg(test)]
mod tests;

use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use tdtsp_model::{Cost, Plan, Route};

use super::evaluation::quick_plan;
use super::run::FleetRun;
use crate::Halt;
pub use context::Context;
use mending::mended;
pub use params::SearchParams;
use plan::{SavedPlan, SavedRoute};
use searcher::{Epoch, Searcher};

/// Each cooling has at least so many temperatures.
const LEAST_EPOCHS: u64 = 32;

/// How long one cooling takes.
#[derive(Clone, Copy, Debug)]
pub enum Cooling {
    /// So many steps of about a nanosecond, on each thread.
    Work(u64),
    /// So many iterations, over all threads.
    Iterations(u64),
    Until(Instant),
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    run: &'a FleetRun<'a>,
    searchers: Vec<Searcher<'a>>,
    rng: Pcg64Mcg,
    best: SavedPlan,
    /// The run's best value when it was last looked at.
    known: Option<Cost>,
    /// Whether the best plan has changed since it was last [handed in](Self::hand_in).
    has_news: bool,
    is_idle: bool,
    /// It is kept only once it has been asked for.
    archive: Option<archive::Archive>,
}

impl<'a> Search<'a> {
    /// Makes a first plan, from as much of the `initial` routes as can be driven. Without those, it never searches.
    pub fn new(context: &'a Context<'a>, run: &'a FleetRun<'a>, initial: Option<&[Route]>) -> Result<Self, Halt> {
        let mut rng = Pcg64Mcg::seed_from_u64(run.settings.seed);
        let searchers = (0..run.settings.threads).map(|_| Searcher::new(context, rng.random())).collect();
        let (best, is_idle) = (mended(context, initial.unwrap_or_default()), initial.is_none());
        let mut search =
            Self { context, run, searchers, rng, best, known: None, has_news: !is_idle, is_idle, archive: None };
        if is_idle {
            return Ok(search);
        }
        let first = &mut search.searchers[0];
        first.load(&search.best, search.best.spare_vehicles(context));
        let ending = first.construct(run);
        search.best = first.best.clone();
        search.offer_best(false);
        ending.map(|()| search)
    }

    /// Anneals from the best plan, on so many threads.
    pub fn anneal(&mut self, cooling: Cooling, threads: usize) -> Result<(), Halt> {
        self.learn();
        let ending = self.cool(cooling, threads);
        self.hand_in();
        ending
    }

    fn cool(&mut self, cooling: Cooling, threads: usize) -> Result<(), Halt> {
        let (params, began) = (&self.context.params, Instant::now());
        let (scale, first_iteration) = (self.scale(), self.iterations());

        let (hot, cold) = params.temperatures;

        let mut current = vec![self.best.clone(); threads];
        let mut epoch = Epoch {
            work: params.epoch,
            iterations: u64::MAX,
            temperature: 0.0,
            scale,
            archives: self.archive.is_some(),
        };
        for count in 0_u64.. {
            let left = self.run.settings.iterations.map_or(u64::MAX, |limit| limit.saturating_sub(self.iterations()));
            epoch.iterations = left.div_ceil(threads as u64);
            let progress = match cooling {
                Cooling::Work(work) => {
                    epoch.work = params.epoch.min(work / LEAST_EPOCHS + 1);
                    (count * epoch.work) as f64 / work as f64
                }
                Cooling::Iterations(all) => {
                    epoch.iterations = epoch.iterations.min(all.div_ceil(LEAST_EPOCHS * threads as u64));
                    (self.iterations() - first_iteration) as f64 / all as f64
                }
                Cooling::Until(deadline) => began.elapsed().div_duration_f64(deadline.saturating_duration_since(began)),
            };
            if progress >= 1.0 || progress.is_nan() || self.is_over() {
                break;
            }
            if left == 0 {
                return Err(Halt::Iterations);
            }

            epoch.temperature = scale * hot * (cold / hot).powf(progress);
            if current[0].routes.len() >= threads * params.routes_per_thread && threads > 1 && !epoch.archives {
                let whole = self.share_out(current.swap_remove(0), threads, epoch)?;
                current = vec![whole; threads];
            } else {
                self.compete(&mut current, epoch)?;
            }
        }
        Ok(())
    }

    /// Archives the routes of good plans from now on.
    pub fn keep_archive(&mut self) {
        self.archive.get_or_insert_default();
    }

    /// Those routes, each with its type of vehicle and its value.
    pub fn archived_routes(&self) -> Vec<(usize, Cost, Plan)> {
        let drivers = &self.context.drivers;
        let driven = |route: &SavedRoute| {
            Some((
                route.vehicle,
                Cost(route.priced.value as i64),
                route::plan_of(&drivers[route.vehicle], &route.jobs, route.priced.start)?,
            ))
        };
        self.archive.iter().flat_map(archive::Archive::routes).filter_map(driven).collect()
    }

    /// Whether there is nothing left to search for.
    pub fn is_over(&self) -> bool {
        self.is_idle || self.context.penalties.is_empty() || self.run.is_proved()
    }

    pub fn iterations(&self) -> u64 {
        self.searchers.iter().map(|searcher| searcher.iterations).sum()
    }

    /// Each thread anneals one part of the plan.
    fn share_out(&mut self, plan: SavedPlan, threads: usize, epoch: Epoch) -> Result<SavedPlan, Halt> {
        let (spare, turn) = (plan.spare_vehicles(self.context), self.rng.random_range(0..threads));
        let parts = sharing::split(self.context, plan, threads, &mut self.rng);
        for (index, (searcher, part)) in self.searchers.iter_mut().zip(&parts).enumerate() {
            searcher.load(part, spare.iter().map(|spare| (spare + (index + turn) % threads) / threads).collect());
        }
        let ending = self.run_epoch(threads, epoch);
        self.keep(sharing::join(self.searchers[..threads].iter().map(|searcher| searcher.best.clone())));
        ending.map(|()| sharing::join(self.searchers[..threads].iter().map(Searcher::current)))
    }

    /// Each thread anneals a plan of its own. Now and then, the worst makes way for a copy of the best.
    fn compete(&mut self, plans: &mut [SavedPlan], epoch: Epoch) -> Result<(), Halt> {
        let context = self.context;
        for (searcher, plan) in self.searchers.iter_mut().zip(&*plans) {
            searcher.load(plan, plan.spare_vehicles(context));
        }
        let ending = self.run_epoch(plans.len(), epoch);
        for (index, plan) in plans.iter_mut().enumerate() {
            *plan = self.searchers[index].current();
            self.keep(self.searchers[index].best.clone());
            self.archive.iter_mut().for_each(|archive| archive.absorb(context, &mut self.searchers[index].archive));
        }
        if self.rng.random_bool(context.params.selecting_share) {
            plans.sort_by(|a, b| a.score(context).partial_cmp(&b.score(context)).unwrap_or(std::cmp::Ordering::Equal));
            plans[plans.len() - 1] = plans[0].clone();
        }
        ending
    }

    fn run_epoch(&mut self, threads: usize, epoch: Epoch) -> Result<(), Halt> {
        let run = self.run;
        let endings: Vec<_> =
            self.searchers[..threads].par_iter_mut().map(|searcher| searcher.anneal(run, epoch)).collect();
        endings.into_iter().collect()
    }

    fn keep(&mut self, plan: SavedPlan) {
        if plan.score(self.context) < self.best.score(self.context) {
            (self.best, self.has_news) = (plan, true);
            self.offer_best(false);
        }
    }

    /// Offers the best plan with better schedules than the search's rules of thumb give.
    fn hand_in(&mut self) {
        if std::mem::take(&mut self.has_news) && !self.run.is_proved() {
            self.offer_best(true);
        }
    }

    fn offer_best(&mut self, reschedules: bool) {
        let (run, drivers) = (self.run, &self.context.drivers);
        let plan = |&SavedRoute { vehicle, ref jobs, priced, .. }: &SavedRoute| {
            let plan = route::plan_of(&drivers[vehicle], jobs, priced.start)?;
            if !reschedules || !drivers[vehicle].has_rules_of_thumb() || run.check().is_err() {
                return Some((vehicle, plan));
            }
            Some((
                vehicle,
                quick_plan(run.instance, &Route { vehicle, order: plan.order.clone() }, Some(plan), run.settings)?,
            ))
        };
        if self.best.score(self.context).missing == 0
            && let Some(plans) = self.best.routes.iter().map(plan).collect()
            && self.run.offer_routes(plans)
        {
            self.known = self.run.value();
        }
    }

    /// Takes up the run's best plan, if something else found it.
    fn learn(&mut self) {
        if let Some(best) = self.run.best().filter(|best| Some(best.value) != self.known) {
            self.known = Some(best.value);
            self.keep(mended(self.context, &best.orders()));
        }
    }

    /// About what a short leg of the best plan adds.
    fn scale(&self) -> f64 {
        let legs = self.best.routes.iter().flat_map(|route| route.jobs.windows(2));
        let mut values: Vec<f64> = legs.map(|leg| self.context.least(leg[0], leg[1]).value.abs().into()).collect();
        values.retain(|&value| value > 0.0);
        // A price that only guides the search says nothing of how lateness or tariffs vary.
        if values.is_empty() || self.context.is_priced_by_visits {
            let jobs = self.best.routes.iter().map(|route| route.jobs.len()).sum::<usize>().max(1);
            return self.best.routes.iter().map(|route| route.priced.value.abs()).sum::<f64>() / (4 * jobs) as f64
                + 1.0;
        }
        values.iter().sum::<f64>() / values.len() as f64
    }
}
