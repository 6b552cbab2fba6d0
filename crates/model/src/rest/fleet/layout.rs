//! Which stops the rest of a fleet's day has, and how they are joined.

use super::situation::Member;
use crate::pick::Link;
use crate::rest::fates::Fate;
use crate::rest::layout::bare_stop;
use crate::{Curve, End, Instance, Stop, Time, Window};

/// What a stop of the rest is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Job,
    /// One of the day's starts and ends.
    Depot,
    /// Where a vehicle is.
    Place,
    /// A job of no length, which only the vehicle from this `start` can serve, and only as its first. It waits
    /// there until `time`, if its route starts sooner.
    SetOff {
        start: usize,
        time: Option<Time>,
    },
}

#[derive(Default)]
pub(super) struct Layout {
    /// For each stop, the day's stop at that place.
    pub stops: Vec<usize>,
    pub parts: Vec<Part>,
    /// For each of the day's stops, its index if it is still a job.
    pub jobs: Vec<Option<usize>>,
    is_closed: Vec<bool>,
}

impl Layout {
    /// Has the jobs that are left, and no vehicle's stops yet.
    pub(super) fn of_jobs(day: &Instance, fates: &[Fate]) -> Self {
        let mut layout = Self { jobs: vec![None; day.stop_count()], ..Self::default() };
        for job in day.free_stops().filter(|&job| fates[job].is_left()) {
            let index = layout.push(job, Part::Job);
            (layout.jobs[job], layout.is_closed[index]) = (Some(index), fates[job].needs_closing());
        }
        layout
    }

    pub(super) fn push(&mut self, stop: usize, part: Part) -> usize {
        self.stops.push(stop);
        self.parts.push(part);
        self.is_closed.push(false);
        self.stops.len() - 1
    }

    /// The index of one of the day's starts and ends, which is added if need be.
    pub(super) fn depot(&mut self, stop: usize) -> usize {
        let known = (0..self.stops.len()).rfind(|&index| (self.stops[index], self.parts[index]) == (stop, Part::Depot));
        known.unwrap_or_else(|| self.push(stop, Part::Depot))
    }

    pub(super) fn end_of(&mut self, day: &Instance, member: &Member) -> End {
        day.rules.fleet[member.vehicle].last_stop().map_or(End::Anywhere, |end| End::At(self.depot(end)))
    }

    pub(super) fn stop(&self, day: &Instance, index: usize) -> Stop {
        let (own, bare) = (&day.stops[self.stops[index]], bare_stop(day, self.stops[index]));
        match self.parts[index] {
            Part::Job => Stop { name: bare.name, ..own.clone() },
            Part::Depot => Stop { name: bare.name, service: Curve::constant(0), ..own.clone() },
            Part::Place => bare,
            Part::SetOff { time, .. } => Stop {
                name: bare.name.map(|name| format!("{name} (setting off)")),
                location: bare.location,
                windows: vec![time.map_or(Window::ALWAYS, |time| Window { open: time, close: time })],
                ..Stop::default()
            },
        }
    }

    pub(super) fn leg(&self, from: usize, to: usize) -> Link {
        match self.parts[to] {
            Part::SetOff { start, .. } if start == from => Link::Free,
            Part::SetOff { .. } => Link::Closed,
            _ if self.is_closed[to] => Link::Closed,
            _ if self.stops[from] == self.stops[to] => Link::Free,
            _ => Link::Same,
        }
    }
}
