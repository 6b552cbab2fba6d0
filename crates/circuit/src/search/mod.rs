//! Finding good tours that keep an order, without proofs: iterated local search on every thread.
//!
//! Each iteration disturbs the tour, descends to a local optimum, and keeps the result by the rule of simulated
//! annealing. The order is never broken. A closed arc may be used on the way, at a high price. Work is counted, never
//! timed, so the same calls give the same tours.

mod descent;
mod kicks;
mod route;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;
use tdtsp_model::{CLOSED, Cost};

use crate::circuit::Circuit;
use crate::params::SearchParams;
use crate::relaxation::MustStop;
use route::{Route, Terrain};

/// A search that can be run in instalments.
pub struct OrderedSearch<'a> {
    circuit: &'a Circuit,
    terrain: Terrain<'a>,
    params: SearchParams,
    searchers: Vec<Searcher>,
    best: Route,
    is_reported: bool,
}

struct Searcher {
    rng: Pcg64Mcg,
    current: Route,
    best: Route,
    /// The iterations that the epoch has had, and is to have.
    age: u64,
    epoch: u64,
    temperature: f64,
    iterations: u64,
}

impl<'a> OrderedSearch<'a> {
    /// `None` if the circuit has no order.
    pub fn new(circuit: &'a Circuit, params: SearchParams, seed: u64) -> Option<Self> {
        let terrain = Terrain::new(circuit, circuit.order.as_ref()?, params.neighbours);
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let first = Route::nearest_neighbour(&terrain);
        let searcher = |_| {
            let (rng, current, best) = (Pcg64Mcg::from_rng(&mut rng), first.clone(), first.clone());
            Searcher { rng, current, best, age: 0, epoch: 0, temperature: 0.0, iterations: 0 }
        };
        let searchers = (0..rayon::current_num_threads()).map(searcher).collect();
        Some(Self { circuit, terrain, params, searchers, best: first, is_reported: false })
    }

    /// Has the search go on from a tour that was found elsewhere, if that is better than its own.
    pub fn show(&mut self, tour: &[usize]) {
        let route = Route::along(&self.terrain, tour);
        if route.length < self.best.length {
            self.searchers[0].current.clone_from(&route);
            (self.best, self.is_reported) = (route, true);
        }
    }

    /// Searches on for an `effort` that the threads share, or until they have made `most_iterations` in all. Returns
    /// the best tour and its value, if that is new.
    pub fn work(&mut self, effort: u64, most_iterations: u64, must_stop: MustStop) -> Option<(Vec<usize>, Cost)> {
        let (threads, best) = (self.searchers.len() as u64, &self.best);
        self.searchers.par_iter_mut().enumerate().for_each(|(thread, searcher)| {
            if best.length < searcher.best.length {
                searcher.best.clone_from(best);
            }
            let share = most_iterations / threads + u64::from((thread as u64) < most_iterations % threads);
            searcher.work(&self.terrain, &self.params, effort / threads, share, must_stop);
        });
        for searcher in &self.searchers {
            if searcher.best.length < self.best.length {
                (self.best, self.is_reported) = (searcher.best.clone(), false);
            }
        }
        let is_open = self.best.vertices.windows(2).all(|arc| self.circuit.cost(arc[0], arc[1]) != CLOSED);
        let tour = &self.best.vertices[..self.circuit.vertices];
        let is_new = is_open && !std::mem::replace(&mut self.is_reported, true);
        is_new.then(|| (tour.to_vec(), self.circuit.value(self.circuit.length(tour))))
    }

    /// The iterations so far, over all threads.
    pub fn iterations(&self) -> u64 {
        self.searchers.iter().map(|searcher| searcher.iterations).sum()
    }
}

impl Searcher {
    fn work(
        &mut self,
        terrain: &Terrain,
        params: &SearchParams,
        effort: u64,
        most_iterations: u64,
        must_stop: MustStop,
    ) {
        let (mut trial, mut work) = (self.current.clone(), 0);
        while work < effort && self.iterations < most_iterations && !(self.iterations.is_multiple_of(16) && must_stop())
        {
            if self.age == self.epoch {
                work += self.begin_epoch(terrain, params);
            }
            trial.clone_from(&self.current);
            let mut touched = Vec::new();
            work += kicks::kick(&mut trial, terrain, params, &mut self.rng, &mut touched);
            work += descent::descend(&mut trial, terrain, touched);
            let cooling = params.cooling.powf(self.age as f64 / self.epoch as f64);
            let allowed = -self.temperature * cooling * (1.0 - self.rng.random::<f64>()).ln();
            if trial.length < self.best.length {
                self.best.clone_from(&trial);
            }
            if (trial.length - self.current.length) as f64 <= allowed {
                std::mem::swap(&mut self.current, &mut trial);
            }
            (self.age, self.iterations) = (self.age + 1, self.iterations + 1);
        }
    }

    /// Each epoch is longer than the last, and has a temperature of its own. Some begin afresh.
    fn begin_epoch(&mut self, terrain: &Terrain, params: &SearchParams) -> u64 {
        let vertices = terrain.vertices();
        let mut work = 0;
        if self.epoch > 0 && self.rng.random_bool(params.fresh_starts) {
            work += kicks::rebuild(&mut self.current, terrain, &mut self.rng);
        } else {
            self.current.clone_from(&self.best);
        }
        (self.age, self.epoch) = (0, self.epoch + self.epoch / params.epoch_growth + 2 * vertices as u64);
        let mut costs: Vec<i64> = self.best.vertices.windows(2).map(|arc| terrain.cost(arc[0], arc[1])).collect();
        costs.sort_unstable();
        let ordinary = &costs[..vertices - vertices / 8];
        let mean = (ordinary.iter().sum::<i64>() as f64 / ordinary.len() as f64).max(0.5);
        self.temperature = mean * params.temperature * self.rng.random_range(-1.0..1.0_f64).exp();
        work + descent::descend(&mut self.current, terrain, (0..vertices).collect())
    }
}
