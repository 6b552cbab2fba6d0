//! Dual ascent: many bundle steps on a small core of the graph, between a few passes over all of it.

use std::array::from_fn;
use std::ops::ControlFlow::{self, Break, Continue};

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::bidirectional::{BidirectionalPass, RelaxedPath};
use super::bundle::{Bundle, CuttingPlane};
use super::core::Core;
use super::cuts::Cuts;
use super::duals::Duals;
use super::fathoming::Fathomed;
use super::graph::Graph;
use super::lanes::{LANES, Lanes};
use super::passes::PathBounds;
use super::rows::Rows;
use super::units::TOUR_UNITS;
use super::{Relaxation, first_duals};
use crate::problem::Problem;
use crate::run::Halt;
use crate::worker::Worker;

/// Where the first lanes of a pass over the whole graph lie, from the last such pass's best point to the core's.
const ALONG: [f64; 5] = [1.0, 0.7, 0.45, 0.2, 0.0];

/// How far one ascent has come.
#[derive(Serialize, Deserialize)]
pub(super) struct AscentProgress {
    /// The passes over the whole graph before the latest.
    passes: usize,
    /// The best duals of the last such pass, and their bound in units.
    anchor: Vec<f64>,
    anchor_bound: f64,
    /// Whether the steps on the last core came to rest.
    is_settled: bool,
    /// The graph's arcs at the outset.
    first_arcs: usize,
}

impl Relaxation {
    /// Raises the bound until that stops paying. Returns the graph's path bounds, or the proof that no tour is left.
    /// After a halt, the next call goes on from there.
    pub fn ascend(&mut self, worker: &Worker) -> Result<ControlFlow<Fathomed, PathBounds>, Halt> {
        let mut progress = self.halted_ascent.take().map_or_else(|| self.restart(worker), Ok)?;
        let ending = self.ascend_from(worker, &mut progress);
        self.halted_ascent = ending.is_err().then_some(progress);
        ending
    }

    /// The graph's path bounds under the `multipliers` of the last ascent, or the proof that no tour is left.
    pub fn bounds_under(
        &mut self,
        worker: &Worker,
        multipliers: &[Lanes],
    ) -> Result<ControlFlow<Fathomed, PathBounds>, Halt> {
        self.cutoff.catch_up(worker);
        if let Some(proof) = self.no_path() {
            return Ok(Break(proof));
        }
        let points = from_fn(|lane| multipliers.iter().map(|multiplier| multiplier.0[lane].into()).collect());
        let duals = self.duals(worker.problem, &points);
        PathBounds::new(&self.graph, duals, std::mem::take(&mut self.buffers), worker.run).map(Continue)
    }

    fn ascend_from(
        &mut self,
        worker: &Worker,
        progress: &mut AscentProgress,
    ) -> Result<ControlFlow<Fathomed, PathBounds>, Halt> {
        loop {
            let path_bounds = match self.pass_over_graph(worker, &mut progress.anchor)? {
                Continue(path_bounds) => path_bounds,
                fathomed => return Ok(fathomed),
            };
            if let Some((lane, bound)) = path_bounds.best() {
                if self.move_anchor(worker, progress, path_bounds.duals.point(lane), bound) {
                    return Ok(Continue(path_bounds));
                }
                let Some((core, ceiling)) = self.next_core(worker, progress, &path_bounds)? else {
                    return Ok(Continue(path_bounds));
                };
                self.recycle(path_bounds);
                let climbed = self.climb(worker, BidirectionalPass::new(core, worker)?, ceiling);
                progress.is_settled = climbed == Ok(true);
                self.note_mix();
                // A climb that was halted counts as a pass if it has left a fractional tour.
                climbed.inspect_err(|_| progress.passes += usize::from(!self.mix.is_empty()))?;
            } else if progress.passes > 0 && progress.anchor.iter().all(|&dual| dual == 0.0) {
                // Every lane left its range. Without duals only cycles of large refunds can do that.
                return Ok(Continue(path_bounds));
            } else {
                progress.anchor.fill(0.0);
                self.bundle.recentre(progress.anchor.clone(), f64::MIN);
            }
            progress.passes += 1;
        }
    }

    /// Forgets the paths of an earlier graph, and the cuts whose duals are 0.
    fn restart(&mut self, worker: &Worker) -> Result<AscentProgress, Halt> {
        let problem = worker.problem;
        let cuts = std::mem::take(&mut self.cuts.all);
        let cut_duals = &self.bundle.centre[self.rows.terms.len()..];
        let binding = cuts.into_iter().zip(cut_duals).filter(|(_, dual)| **dual > 0.0);
        self.cuts = Cuts::new(problem.stops(), binding.map(|(cut, _)| cut).collect());
        self.bundle.restart();
        self.mix.clear();

        let mut anchor = self.bundle.centre.clone();
        let is_first_ascent = self.bundle.value == f64::MIN;
        if is_first_ascent {
            let safe = first_duals::by_assignment(problem, &self.graph, &self.rows, worker.run)?;
            anchor = safe.unwrap_or_else(|| vec![0.0; anchor.len()]);
        }
        Ok(AscentProgress {
            passes: 0,
            anchor,
            anchor_bound: f64::MIN,
            is_settled: false,
            first_arcs: self.graph.arc_count(),
        })
    }

    /// Bounds the whole graph near the bundle's centre, and on the way there from `anchor`, and reports the bound.
    fn pass_over_graph(
        &mut self,
        worker: &Worker,
        anchor: &mut Vec<f64>,
    ) -> Result<ControlFlow<Fathomed, PathBounds>, Halt> {
        self.cutoff.catch_up(worker);
        if let Some(proof) = self.no_path() {
            return Ok(Break(proof));
        }
        // New cuts have added duals.
        anchor.resize(self.bundle.centre.len(), 0.0);
        let points = self.trial_points(worker, anchor);
        let duals = self.duals(worker.problem, &points);
        let path_bounds = PathBounds::new(&self.graph, duals, std::mem::take(&mut self.buffers), worker.run)?;
        self.work += 2 * self.graph.arc_count() as u64;
        if let Some((_, bound)) = path_bounds.best() {
            self.raise_bound(worker, bound);
            self.last_gap = (f64::from(self.cutoff_units()) - f64::from(bound)).min(TOUR_UNITS as f64);
            if bound > self.cutoff_units()
                && let Some(proof) = self.bound_reached()
            {
                return Ok(Break(proof));
            }
        }
        Ok(Continue(path_bounds))
    }

    /// The duals of each lane: first on the line from `anchor` to the bundle's centre, then scattered around the centre.
    fn trial_points(&mut self, worker: &Worker, anchor: &[f64]) -> [Vec<f64>; LANES] {
        let spread = worker.params.ascent.spread * self.last_gap / worker.problem.stops() as f64;
        from_fn(|lane| {
            let (along, aside) = ALONG.get(lane).map_or((1.0, spread * lane as f64 / 8.0), |&along| (along, 0.0));
            let trial = |(from, to): (&f64, &f64)| {
                let scatter = if *to == 0.0 { 0.0 } else { aside * self.rng.random_range(-1.0..1.0) };
                from + along * (to - from) + scatter
            };
            anchor.iter().zip(&self.bundle.centre).map(trial).collect()
        })
    }

    /// Moves to the best `duals` of a pass over the whole graph, and sizes the next core by how far their `bound` bears
    /// out the last core's. Returns whether the ascent has stopped paying.
    fn move_anchor(&mut self, worker: &Worker, progress: &mut AscentProgress, duals: Vec<f64>, bound: i32) -> bool {
        let (params, core) = (&worker.params.ascent, &worker.params.core);
        let bound = f64::from(bound);
        let shortfall = self.bundle.value - bound;
        let gained = bound - progress.anchor_bound;
        self.bundle.recentre(duals.clone(), bound);
        progress.anchor = duals;
        progress.anchor_bound = bound;

        let first_step = params.first_step * self.gap() / worker.problem.stops() as f64;
        if progress.passes == 0 {
            self.bundle.step_size = first_step;
            return false;
        }
        let promised = gained + shortfall;
        if gained < core.too_small * promised {
            self.core_share = (2.0 * self.core_share).min(1.0);
            self.bundle.step_size = self.bundle.step_size.min(first_step);
        } else if gained > core.ample * promised {
            self.core_share = (0.8 * self.core_share).max(core.least_share);
        }

        let enough = params.enough * self.gap();
        let has_converged = progress.is_settled && shortfall.abs() < enough;
        let has_stalled = progress.passes >= params.patient_passes && gained < enough;
        has_converged || has_stalled || progress.passes >= params.most_passes
    }

    /// The next core and the bound up to which it is trusted, unless there is no use in one. With a core, arcs are
    /// eliminated from the graph if many can be, and then `path_bounds` no longer fits it.
    fn next_core(
        &mut self,
        worker: &Worker,
        progress: &AscentProgress,
        path_bounds: &PathBounds,
    ) -> Result<Option<(Core, f64)>, Halt> {
        let params = &worker.params.core;
        let arcs = self.graph.arc_count();
        let limit = path_bounds.limit(self.cutoff_units());
        let wanted = (self.core_share * arcs as f64 + params.arcs_per_stop * worker.problem.stops() as f64) as usize;
        let (filter, alive) = Core::filter_for(&self.graph, path_bounds, limit, wanted, params.samples);
        if progress.passes > 0 && alive < progress.first_arcs / 2 && alive < worker.params.ascent.few_arcs {
            return Ok(None);
        }
        let Some(core) = Core::new(&self.graph, path_bounds, filter, worker.run)? else { return Ok(None) };
        if alive < arcs * 2 / 3 {
            self.graph.eliminate(path_bounds, limit, worker.run)?;
        }
        self.work += 3 * arcs as u64;
        let trust = if wanted >= alive { params.trust_in_whole } else { params.trust };
        Ok(Some((core, progress.anchor_bound + trust * self.gap())))
    }

    /// Takes bundle steps on a core, while its bound is at most `ceiling`. Returns whether they came to rest.
    fn climb(&mut self, worker: &Worker, mut pass: BidirectionalPass, ceiling: f64) -> Result<bool, Halt> {
        let params = &worker.params.ascent;
        let share =
            if self.is_refined_beyond(params.patient_from_arcs) { params.little_if_patient } else { params.little };
        let mut values = Vec::new();
        let mut last_cuts = 0;
        for step in 0..params.steps_per_core {
            worker.run.check()?;
            let mut bundle = self.bundle.take();
            let promise = self.bundle_step(worker.problem, &mut bundle, &mut pass);
            self.bundle = bundle;
            let work = pass.work(worker.problem.stops());
            (self.work, self.comb_debt) = (self.work + work, self.comb_debt.saturating_sub(work));
            values.push(self.bundle.value);
            if self.bundle.value > ceiling {
                return Ok(false);
            }
            if step < 7 {
                continue;
            }
            let little = share * self.gap();
            let recent_gain = self.bundle.value - values[step - 6];
            let is_resting = recent_gain < little && promise < 2.0 * little;
            let is_slowing = step % 8 == 7 && recent_gain < 10.0 * little;
            if is_slowing && self.separate(worker) {
                last_cuts = step;
            } else if is_resting && step >= last_cuts + 4 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries the next points of a `bundle` on the core. Returns the gain that it promised for them.
    pub(super) fn bundle_step(&self, problem: &Problem, bundle: &mut Bundle, pass: &mut BidirectionalPass) -> f64 {
        let (points, promise) = bundle.propose();
        let duals = self.duals(problem, &points);
        let plane = |path| CuttingPlane::new(subgradient(problem, &self.graph, &self.rows, &self.cuts, &path), path);
        let paths = pass.cheapest_paths(&duals).into_iter().enumerate();
        let found = paths.filter_map(|(lane, path)| Some((lane, duals.point(lane), plane(path?))));
        bundle.learn(found.collect());
        promise
    }

    /// Whether the graph has ng-sets, and more than so many `arcs`.
    pub(super) fn is_refined_beyond(&self, arcs: usize) -> bool {
        self.ng_sets.size() > 0 && self.graph.arc_count() > arcs
    }

    pub(super) fn note_mix(&mut self) {
        let mix: Vec<_> = self.bundle.support().map(|plane| (plane.weight, plane.path.buckets.clone())).collect();
        if !mix.is_empty() {
            self.mix = mix;
        }
    }

    pub(super) fn duals(&self, problem: &Problem, points: &[Vec<f64>; LANES]) -> Duals {
        Duals::new(problem.stops(), &self.rows, &self.cuts.all, points)
    }
}

/// That of the rows; then per cut, the entries into its sets that the path lacks.
pub(super) fn subgradient(problem: &Problem, graph: &Graph, rows: &Rows, cuts: &Cuts, path: &RelaxedPath) -> Vec<f32> {
    let mut visits = vec![0.0; problem.stops() + 1];
    let mut by_cut: Vec<f32> = cuts.all.iter().map(|cut| cut.least() as f32).collect();
    let mut from = problem.instance.start;
    for to in path.buckets.iter().map(|&bucket| usize::from(graph.buckets[bucket as usize].stop)) {
        visits[to] += 1.0;
        cuts.entered(from, to, |cut| by_cut[cut] -= 1.0);
        from = to;
    }
    rows.subgradient(&visits).chain(by_cut).collect()
}
