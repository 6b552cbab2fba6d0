//! Strong branching: a few bundle steps on a core show what the children of each candidate would gain.
//!
//! The paths may disagree widely on a stop and yet have other ways that are as cheap. Then a child keeps its parent's
//! bound, and the work has doubled for nothing. Nothing that is found here prunes.

use super::Relaxation;
use super::bidirectional::BidirectionalPass;
use super::branching::{BranchingDecision, BranchingPoint, Side};
use super::core::Core;
use super::passes::PathBounds;
use crate::run::Halt;
use crate::worker::Worker;

impl Relaxation {
    /// The one of the `points`, of which there is at least one, whose children are likely to gain most.
    pub fn strongest(
        &self,
        worker: &Worker,
        path_bounds: &PathBounds,
        points: &[BranchingPoint],
    ) -> Result<BranchingPoint, Halt> {
        let params = &worker.params.branching;
        let candidates = self.unlike(points, params.candidates, params.most_alike);
        if candidates.len() < 2 {
            return Ok(points[0]);
        }
        let (limit, arcs) = (path_bounds.limit(self.cutoff_units()), self.graph.arc_count() as f64);
        let wanted = (params.core_share * arcs) as usize;
        let (filter, _) = Core::filter_for(&self.graph, path_bounds, limit, wanted, worker.params.core.samples);
        let Some(core) = Core::new(&self.graph, path_bounds, filter, worker.run)? else { return Ok(points[0]) };

        let mut best = (0.0, points[0]);
        for at in candidates {
            let early = self.gain(worker, &core, BranchingDecision { at, side: Side::Early })?;
            let late = self.gain(worker, &core, BranchingDecision { at, side: Side::Late })?;
            if early * late > best.0 {
                best = (early * late, at);
            }
        }
        Ok(best.1)
    }

    /// At most `count` of the first `points`, no two of which part the paths with a correlation above `most_alike`.
    fn unlike(&self, points: &[BranchingPoint], count: usize, most_alike: f64) -> Vec<BranchingPoint> {
        let product = |one: &[f64], other: &[f64]| -> f64 {
            self.mix.iter().zip(one).zip(other).map(|(((weight, _), one), other)| weight * one * other).sum()
        };
        let mut chosen: Vec<(BranchingPoint, Vec<f64>)> = Vec::new();
        for &at in points {
            let lateness = self.lateness(at);
            let is_alike = |(_, other): &(_, Vec<f64>)| {
                product(&lateness, other).powi(2)
                    > most_alike.powi(2) * product(&lateness, &lateness) * product(other, other)
            };
            if chosen.len() < count && !chosen.iter().any(is_alike) {
                chosen.push((at, lateness));
            }
        }
        chosen.into_iter().map(|(at, _)| at).collect()
    }

    /// Per path of the fractional tour, its late visits less its early ones, from the mean of that.
    fn lateness(&self, at: BranchingPoint) -> Vec<f64> {
        let of_path = |(_, buckets): &(f64, Vec<u32>)| {
            let buckets = buckets.iter().map(|&bucket| &self.graph.buckets[bucket as usize]);
            let visits = buckets.filter(|bucket| bucket.stop == at.stop);
            visits.map(|bucket| if self.span(bucket).first > at.point { 1.0 } else { -1.0 }).sum()
        };
        let lateness: Vec<f64> = self.mix.iter().map(of_path).collect();
        let mean: f64 = self.mix.iter().zip(&lateness).map(|((weight, _), late)| weight * late).sum();
        lateness.iter().map(|late| late - mean).collect()
    }

    /// The share of the gap that `decision` seems to close, judged on the `core`.
    fn gain(&self, worker: &Worker, core: &Core, decision: BranchingDecision) -> Result<f64, Halt> {
        let (stop, points, params) = (decision.at.stop, decision.points(), &worker.params.branching);
        let is_shut = |bucket: u32| self.is_shut(&self.graph.buckets[bucket as usize], stop, points);
        let mut child = core.clone();
        for block in child.blocks.iter_mut().filter(|block| block.stops.contains(&stop)) {
            block.retain_arcs(|node, _| !is_shut(core.bucket_of[node]));
        }
        let mut pass = BidirectionalPass::new(child, worker)?;
        let mut bundle = self.bundle.among(|path| !path.buckets.iter().any(|&bucket| is_shut(bucket)));
        bundle.step_size = worker.params.ascent.first_step * self.gap() / worker.problem.stops() as f64;
        for _ in 0..params.steps {
            worker.run.check()?;
            self.bundle_step(worker.problem, &mut bundle, &mut pass);
        }
        Ok(((bundle.value - self.bundle.value) / self.gap()).clamp(params.least_gain, 1.0))
    }
}
