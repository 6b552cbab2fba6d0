//! Raising the multipliers: many steps on a small core of the graph, between a few passes over all of it.

use std::array::from_fn;

use rand::Rng;

use super::Relaxation;
use super::bundle::Cut;
use super::core::{Core, Path, Sweep};
use super::lanes::LANES;
use super::passes::Valuation;
use super::prices::Prices;
use crate::{Halt, tune};

/// Where the first lanes of a pass over the whole graph lie, from the last such pass's best point to the core's.
const ALONG: [f64; 5] = [1.0, 0.7, 0.45, 0.2, 0.0];

impl Relaxation<'_> {
    /// Raises the bound until that stops paying. Returns the graph's valuation, unless no tour of interest is left.
    pub fn ascend(&mut self) -> Result<Option<Valuation>, Halt> {
        let (mut anchor, mut known) = (self.bundle.centre.clone(), f64::MIN);
        if self.steps == 0 {
            anchor.fill(0.0);
        }
        let mut settled = false;
        for refresh in 0.. {
            let Some(valuation) = self.value(&anchor)? else { return Ok(None) };
            let Some((lane, bound)) = valuation.best() else {
                // The multipliers were too large for every lane. Without any, no lane can be cut off for long.
                if refresh > 0 && anchor.iter().all(|&x| x == 0.0) {
                    return Ok(Some(valuation));
                }
                anchor.fill(0.0);
                self.bundle.recentre(anchor.clone(), f64::MIN);
                continue;
            };
            let (promised, gained) = (self.bundle.value - f64::from(bound), f64::from(bound) - known);
            (anchor, known) = (valuation.prices.point(&self.frame.problem.free, lane), bound.into());
            self.bundle.recentre(anchor.clone(), known);
            let enough = tune("ENOUGH", 0.05) * self.gap();
            let stride = tune("STRIDE", 0.1) * self.gap() / anchor.len().max(1) as f64;
            if refresh == 0 {
                self.bundle.restart(stride);
            } else {
                // A core that promises much more than the graph bears out is too small.
                if gained < tune("BAD", 0.3) * (gained + promised) {
                    self.core_share = (2.0 * self.core_share).min(1.0);
                    self.bundle.stride = self.bundle.stride.min(stride);
                } else if gained > 0.75 * (gained + promised) {
                    self.core_share = (0.8 * self.core_share).max(0.02);
                }
                if (settled && promised < enough) || (refresh >= 8 && gained < enough) || refresh >= 24 {
                    return Ok(Some(valuation));
                }
            }

            let (arcs, limit) = (self.graph.arc_count(), valuation.limit(self.frame.limit()));
            let wanted = (self.core_share * arcs as f64 + tune("COREMIN", 1000.0) * anchor.len() as f64) as usize;
            let (sieve, alive) = Core::sieve_for(&self.graph, &valuation, limit, wanted);
            let Some(core) = Core::new(&self.graph, &valuation, sieve) else { return Ok(Some(valuation)) };
            if alive < arcs * 2 / 3 {
                self.graph.eliminate(&valuation, limit);
            }
            self.buffers = valuation.into_buffers();
            self.work += 3 * arcs as u64;
            let trust = if wanted >= alive { 1.05 } else { tune("TRUST", 0.7) };
            settled = self.climb(Sweep::new(core), known + trust * self.gap())?;
            if tune("LOG", 0.0) > 1.0 {
                eprintln!(
                    "    refresh {refresh} lane {lane} bound {1:.3} core {2:.3} arcs {arcs} alive {alive} wanted {wanted} steps {0} settled {settled}",
                    self.steps,
                    known / f64::from(self.frame.limit()) * 100.0,
                    self.bundle.value / f64::from(self.frame.limit()) * 100.0
                );
            }
        }
        unreachable!("the loop returns")
    }

    /// How far the bundle's centre is from the cutoff, in units.
    pub(super) fn gap(&self) -> f64 {
        let limit = f64::from(self.frame.limit());
        (limit - self.bundle.value).clamp(1.0, f64::from(1 << 25))
    }

    /// Values the whole graph near the bundle's centre, and on the way there from `anchor`, and reports the bound.
    fn value(&mut self, anchor: &[f64]) -> Result<Option<Valuation>, Halt> {
        self.frame.catch_up();
        if self.graph.node_count() == 0 {
            return Ok(None);
        }
        let centre = &self.bundle.centre;
        let spread = tune("SPREAD", 0.3) * self.last_gap / centre.len().max(1) as f64;
        let points = from_fn(|lane| {
            let (along, aside) = ALONG.get(lane).map_or((1.0, spread * lane as f64 / 8.0), |&along| (along, 0.0));
            let pairs = anchor.iter().zip(centre);
            pairs.map(|(from, to)| from + along * (to - from) + aside * self.rng.random_range(-1.0..1.0)).collect()
        });
        let prices = Prices::new(self.frame.problem.stops(), &self.frame.problem.free, &points);
        let valuation = Valuation::new(&self.graph, prices, std::mem::take(&mut self.buffers), self.frame.run)?;
        self.work += 2 * self.graph.arc_count() as u64;
        if let Some((_, bound)) = valuation.best() {
            self.frame.raise_bound(bound);
            self.last_gap = (f64::from(self.frame.limit()) - f64::from(bound)).min(f64::from(1 << 25));
            if bound > self.frame.limit() {
                return Ok(None);
            }
        }
        Ok(Some(valuation))
    }

    /// Takes bundle steps on a core. Returns whether they came to rest.
    fn climb(&mut self, mut sweep: Sweep, ceiling: f64) -> Result<bool, Halt> {
        let (stops, free) = (self.frame.problem.stops(), &self.frame.problem.free);
        let mut values = Vec::new();
        for step in 0..tune("STEPS", 40.0) as usize {
            self.frame.run.check()?;
            let (points, promise) = self.bundle.propose();
            let prices = Prices::new(stops, free, &points);
            let paths = sweep.cheapest_paths(&prices).into_iter().enumerate();
            let found = paths.filter_map(|(lane, path)| Some((lane, prices.point(free, lane), self.cut(path?))));
            self.bundle.learn(found.collect());
            self.work += (sweep.arc_count() / 2 + 40 * LANES * stops) as u64;
            self.steps += 1;
            values.push(self.bundle.value);
            let little = tune("LITTLE", 0.01) * self.gap();
            if self.bundle.value > ceiling {
                return Ok(false);
            }
            if step >= 6 && self.bundle.value - values[step - 6] < little && promise < 2.0 * little {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn cut(&self, path: Path) -> Cut {
        let mut slope = vec![1.0; self.frame.problem.stops() + 1];
        path.sites.iter().for_each(|&site| slope[usize::from(self.graph.sites[site as usize].stop)] -= 1.0);
        Cut::new(path, self.frame.problem.free.iter().map(|&stop| slope[stop]).collect())
    }
}
