//! Parts of an instance, for a proof that is split: each holds the tours that begin with certain stops.

use tdtsp_formats::Notes;
use tdtsp_model::{self as model, CLOSED, Curves, End, Legs};

use crate::{Error, Instance, Result};

impl Instance {
    /// The stops that may follow `first` after the start, the nearest first. Each tour has one of them there, or
    /// has ended.
    #[doc(hidden)]
    pub fn stops_after(&self, first: &[usize]) -> Result<Vec<usize>> {
        let instance = self.engine();
        check(instance, first)?;
        let here = first.last().copied().unwrap_or(instance.start);
        let mut next: Vec<usize> = instance.free_stops().filter(|stop| !first.contains(stop)).collect();
        next.sort_by_cached_key(|&stop| match instance.leg(here, stop, instance.start_time.0) {
            Some((_, cost)) if instance.terms().sums_costs() => cost.ticks(),
            Some((travel, _)) => travel.ticks(),
            None => CLOSED,
        });
        Ok(next)
    }

    /// The instance whose tours are those that visit `first` straight after the start, with the same values.
    /// Where jobs may be left out, it also has the tours that end on the way through `first`.
    #[doc(hidden)]
    pub fn beginning_with(&self, first: &[usize]) -> Result<Self> {
        let (instance, count) = (self.model(), self.model().stop_count());
        check(instance, first)?;
        let mut closed = vec![false; count * count];
        let may_end = |stop: usize| instance.end == End::At(stop) && instance.has_rules();
        for (&from, &to) in std::iter::once(&instance.start).chain(first).zip(first) {
            for other in 0..count {
                closed[from * count + other] |= other != to && !may_end(other);
                closed[other * count + to] |= other != from;
            }
        }
        let mut parts = instance.clone().into_parts();
        close(std::sync::Arc::make_mut(&mut parts.travel_time), count, &closed);
        let part = Self::new(model::Instance::new(parts).map_err(Error::input)?, Vec::new());
        Ok(part.with_notes(Notes { omission: self.notes.omission_under(instance), ..Notes::default() }))
    }
}

fn check(instance: &model::Instance, first: &[usize]) -> Result<()> {
    if instance.is_fleet() {
        return Err(Error::input("the proof of a fleet cannot be split; solve it in one process, with threads"));
    }
    match instance.free_stops().filter(|stop| first.contains(stop)).count() == first.len() {
        true => Ok(()),
        false => Err(Error::input("the first stops must differ, and be neither the start nor the end")),
    }
}

fn close(legs: &mut Legs, count: usize, closed: &[bool]) {
    let each = (0..closed.len()).filter(|&leg| closed[leg]);
    match legs {
        Legs::Static(values) => each.for_each(|leg| values[leg] = CLOSED),
        Legs::Matrices { timeline, values } => {
            let times = timeline.times.len();
            each.for_each(|leg| values[leg * times..][..times].fill(CLOSED));
        }
        Legs::Profile { matrix, .. } => each.for_each(|leg| matrix[leg] = None),
        Legs::Speeds(speeds) => each.for_each(|leg| speeds.distance[leg] = f64::INFINITY),
        Legs::Points { .. } => {
            let value =
                |leg: usize| legs.at(count, leg / count, leg % count, tdtsp_model::Time::ZERO).filter(|_| !closed[leg]);
            *legs = Legs::Static((0..closed.len()).map(|leg| value(leg).unwrap_or(CLOSED)).collect());
        }
        Legs::Curves(curves) => {
            let mut kept = Curves::default();
            for (leg, &is_closed) in closed.iter().enumerate() {
                match curves.get(leg) {
                    _ if is_closed => kept.push_constant(CLOSED),
                    (between, times, values) => kept.push(between, times.iter().copied().zip(values.iter().copied())),
                }
            }
            *curves = kept;
        }
    }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::testing::{Mix, exhaustive};

    use super::*;
    use crate::Solver;

    #[test]
    fn the_parts_share_out_the_tours() {
        let mix = Mix { free_waiting: true, start_ranges: true, ..Mix::of(4..=5) };
        for seed in 0..300 {
            let whole = Instance::new(mix.instance(seed), Vec::new());
            let mut best = None;
            for one in whole.stops_after(&[]).unwrap() {
                for two in whole.stops_after(&[one]).unwrap() {
                    let part = whole.beginning_with(&[one, two]).unwrap();
                    if let Some(found) = Solver::new().threads(1).part(None).solve(&part).unwrap().schedule() {
                        assert_eq!(found.tour()[1..3], [one, two], "seed {seed}");
                        assert_eq!(whole.evaluate(&found.tour()).unwrap().value(), found.value(), "seed {seed}");
                        best = best.into_iter().chain([found.model().value]).min();
                    }
                }
            }
            assert_eq!(best, exhaustive(whole.model()), "seed {seed}");
        }
    }

    #[test]
    fn the_parts_lose_no_tour_that_leaves_jobs_out() {
        let mut short = 0;
        for seed in 0..150 {
            let whole = Instance::new(Mix { rules: true, ..Mix::of(4..=4) }.instance(seed), Vec::new());
            let mut tours = Vec::new();
            for one in whole.stops_after(&[]).unwrap() {
                for two in whole.stops_after(&[one]).unwrap() {
                    let part = whole.beginning_with(&[one, two]).unwrap();
                    let solver = Solver::new().method(crate::Method::Dp).threads(1).part(None);
                    tours.extend(solver.solve(&part).unwrap().schedule().map(|found| found.model().clone()));
                }
            }
            let best = tours.iter().min_by_key(|tour| tour.value);
            short += usize::from(best.is_some_and(|tour| tour.visits.len() < 4));
            assert_eq!(best.map(|tour| tour.value), exhaustive(whole.model()), "seed {seed}");
        }
        assert!(short > 3, "{short}");
    }
}
