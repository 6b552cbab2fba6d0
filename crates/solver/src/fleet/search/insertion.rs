//! A place at which a request might be inserted.

use std::ops::Range;

use smallvec::SmallVec;

use super::route::Route;

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    /// What the least values of the legs rise by.
    pub detour: f32,
    pub route: usize,
    /// The job, or the pickup, and the position that it gets.
    pub first: (usize, usize),
    /// The delivery, and the position of the stop that it goes before.
    pub second: Option<(usize, usize)>,
}

impl Insertion {
    /// The positions that it replaces, and the stops that take their place.
    #[inline(always)]
    pub fn change(&self, route: &Route) -> (Range<usize>, SmallVec<[usize; 16]>) {
        let (stop, position) = self.first;
        let mut stops = SmallVec::new();
        stops.push(stop);
        let Some((delivery, before)) = self.second else { return (position..position, stops) };
        stops.extend(route.stops(position..before).chain([delivery]));
        (position..before, stops)
    }
}
