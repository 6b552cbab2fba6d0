//! Instances whose legs are just the distances between points.

use tdtsp_model::{Cost, Legs, Metric};

use super::Problem;

/// Distances that are quick to compute, and the same both ways.
#[derive(Clone, Copy)]
pub struct PlainPoints<'a> {
    points: &'a [[f64; 3]],
    metric: Metric,
    ticks_per_unit: i64,
}

impl PlainPoints<'_> {
    /// The stops from left to right.
    pub fn sweep(&self) -> Vec<usize> {
        let mut stops: Vec<usize> = (0..self.points.len()).collect();
        stops.sort_by(|&a, &b| self.points[a][0].total_cmp(&self.points[b][0]));
        stops
    }

    /// The distance from left to right alone, which is never more than the whole.
    #[inline]
    pub fn across(&self, from: usize, to: usize) -> Cost {
        let [from, to] = [from, to].map(|stop| [self.points[stop][0], 0.0, 0.0]);
        Cost(self.metric.distance(from, to) * self.ticks_per_unit)
    }

    /// `None` unless both are stops.
    #[inline(always)]
    pub fn distance(&self, from: usize, to: usize) -> Option<Cost> {
        Some(Cost(self.metric.distance(*self.points.get(from)?, *self.points.get(to)?) * self.ticks_per_unit))
    }
}

impl<'a> Problem<'a> {
    /// The points, if a tour's value is the sum of its distances and a constant.
    pub fn plain_points(&self) -> Option<PlainPoints<'a>> {
        let Legs::Points { points, metric, ticks_per_unit } = &*self.instance.travel_time else { return None };
        let is_plain = self.structure.timeless && !self.costs.is_by_position() && self.instance.cost.is_none();
        let points = PlainPoints { points, metric: *metric, ticks_per_unit: *ticks_per_unit };
        (is_plain && *metric != Metric::Geographic).then_some(points)
    }
}
