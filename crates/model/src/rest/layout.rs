//! Which stops the rest of a day has, and how they are joined.

use super::fates::Fate;
use super::situation::Situation;
use crate::pick::Link;
use crate::{Curve, End, Instance, Stop, Time, Window};

pub(super) struct Layout {
    /// For each stop, the day's stop at that place.
    pub stops: Vec<usize>,
    /// For each of the day's stops, its index if it is still a job.
    pub jobs: Vec<Option<usize>>,
    pub start: usize,
    pub here: Option<usize>,
    pub end: End,
    pub start_time: (Time, Time),
    now: Time,
    is_closed: Vec<bool>,
}

impl Layout {
    pub(super) fn new(day: &Instance, situation: &Situation, fates: &[Fate]) -> Self {
        let now = situation.now;
        let is_left = |stop: usize| fates[stop].is_left();
        let is_terminal = |stop: usize| day.requests().of(stop).is_none();
        let left = (0..day.stop_count()).filter(|&stop| is_left(stop));
        let mut layout = Self {
            stops: Vec::new(),
            jobs: vec![None; day.stop_count()],
            start: 0,
            here: None,
            end: End::Anywhere,
            start_time: (now, now),
            now,
            is_closed: Vec::new(),
        };
        match &situation.underway {
            None => {
                layout.stops.extend((0..day.stop_count()).filter(|&stop| is_left(stop) || is_terminal(stop)));
                let index_of = |stop: usize| layout.stops.partition_point(|&other| other < stop);
                layout.start = index_of(day.start);
                layout.end = if let End::At(end) = day.end { End::At(index_of(end)) } else { End::Anywhere };
                layout.start_time = (day.start_time.0.max(now), day.start_time.1.max(now));
            }
            Some(underway) => {
                // Latency counts from the day's start time, and not for the return to its start. No rule can say so of
                // another start, so the tour keeps the day's, and is set down at once where the vehicle is.
                let keeps_start = day.prices().latency > 0;
                if keeps_start {
                    layout.stops.push(if day.is_round_trip() { day.start } else { underway.at });
                    layout.start_time.0 = underway.started;
                    layout.start_time.1 = underway.started;
                }
                layout.here = Some(layout.push(underway.at));
                layout.stops.extend(left);
                layout.end = match day.end {
                    End::At(_) if keeps_start && day.is_round_trip() => End::At(0),
                    End::At(end) => End::At(layout.push(end)),
                    End::Anywhere => End::Anywhere,
                };
            }
        }
        if let [only] = layout.stops[..] {
            // An instance has two stops at least.
            layout.end = End::At(layout.push(only));
        }
        layout.is_closed = vec![false; layout.stops.len()];
        for (index, &stop) in layout.stops.iter().enumerate() {
            if is_left(stop) && index != layout.start && Some(index) != layout.here && layout.end != End::At(index) {
                (layout.jobs[stop], layout.is_closed[index]) = (Some(index), fates[stop].needs_closing());
            }
        }
        layout
    }

    fn push(&mut self, stop: usize) -> usize {
        self.stops.push(stop);
        self.stops.len() - 1
    }

    pub(super) fn stop(&self, day: &Instance, index: usize) -> Stop {
        let (place, own) = (self.stops[index], &day.stops[self.stops[index]]);
        let bare = bare_stop(day, place);
        if self.jobs[place] == Some(index) {
            Stop { name: bare.name, ..own.clone() }
        } else if self.end == End::At(index) && day.end == End::At(place) {
            Stop { name: bare.name, service: Curve::constant(0), ..own.clone() }
        } else if self.here == Some(index) && index != self.start {
            Stop { windows: vec![Window { open: self.now, close: self.now }], ..bare }
        } else {
            bare
        }
    }

    pub(super) fn leg(&self, from: usize, to: usize) -> Link {
        let first = self.here.filter(|&here| here != self.start);
        match first.map(|first| (from == self.start, to == first)) {
            Some((true, true)) => Link::Free,
            Some((true, false) | (false, true)) => Link::Closed,
            _ if self.is_closed[to] => Link::Closed,
            _ if self.stops[from] == self.stops[to] => Link::Free,
            _ => Link::Same,
        }
    }
}

/// One of the day's stops without its service and windows. One without a name is named for its index in the day, which it
/// no longer has.
pub(super) fn bare_stop(day: &Instance, place: usize) -> Stop {
    let own = &day.stops[place];
    let name = own.name.clone().or_else(|| (place < day.given_stops()).then(|| format!("stop {place}")));
    Stop { name, location: own.location, notes: own.notes.clone(), ..Stop::default() }
}
