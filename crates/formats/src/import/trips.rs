//! What every table and matrix is read into: a list of trips, each a leg at a departure.

use std::collections::{BTreeMap, BTreeSet};

use tdtsp_model::CLOSED;

use super::departures::Departures;
use super::names::Names;
use crate::error::printable;
use crate::sheet::place;
use crate::values::Micros;
use crate::{Budget, Error, Result};

/// The departure of a trip that has none.
pub(super) const ANY_TIME: i64 = i64::MIN;

/// One row of a long table, or one cell of a matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trip {
    pub from: u32,
    pub to: u32,
    pub time: i64,
    /// [`CLOSED`] if there is no route.
    pub travel: Micros,
    pub cost: Micros,
    /// The index of its [`Origin`].
    pub origin: u32,
    /// 0 if it has no line of its own.
    pub line: u32,
}

/// A file that trips came from.
pub(super) struct Origin {
    pub file: String,
    pub tab: Option<String>,
    pub has_cost: bool,
}

/// All that the files have said about legs.
#[derive(Default)]
pub(super) struct Trips {
    pub list: Vec<Trip>,
    pub names: Names,
    pub departures: Departures,
    pub origins: Vec<Origin>,
    /// The stops that matrices name: the file that first did, and whether there is a row and a column.
    pub edges: BTreeMap<u32, (u32, [bool; 2])>,
}

impl Trips {
    /// Notes a file, and returns its index.
    pub(super) fn open(&mut self, origin: Origin) -> u32 {
        self.origins.push(origin);
        self.origins.len() as u32 - 1
    }

    /// Adds a trip, unless it is from a stop to itself. `held` is the memory that its file takes.
    #[inline]
    pub(super) fn push(&mut self, trip: Trip, held: usize, budget: &Budget) -> Result<()> {
        if trip.from != trip.to {
            self.list.push(Trip { cost: if trip.travel == CLOSED { CLOSED } else { trip.cost }, ..trip });
            if self.list.len().is_multiple_of(1 << 14) {
                budget.afford(held + size_of_val(self.list.as_slice()))?;
            }
        }
        Ok(())
    }

    /// Whether there are costs. Either all files have them, or none.
    pub(super) fn has_cost(&self) -> Result<bool> {
        let with = self.origins.iter().find(|origin| origin.has_cost);
        match with.zip(self.origins.iter().find(|origin| !origin.has_cost)) {
            Some((with, without)) => {
                let cause = format!("this has no costs, but {} has; give them in all files", printable(&with.file));
                Err(Error::new(cause).in_file(&without.file))
            }
            None => Ok(with.is_some()),
        }
    }

    /// Keeps the trips among `stops`, in order and each once, and returns their times. There are none if no trip has one.
    pub(super) fn settle(&mut self, stops: &[u32], name: impl Fn(u32) -> String, budget: &Budget) -> Result<Vec<i64>> {
        let mut is_kept = vec![false; stops.iter().max().map_or(0, |&last| last as usize + 1)];
        stops.iter().for_each(|&stop| is_kept[stop as usize] = true);
        self.list.retain(|trip| [trip.from, trip.to].iter().all(|&stop| is_kept.get(stop as usize) == Some(&true)));
        self.sort(is_kept.len(), budget)?;
        let key = |trip: &Trip| (trip.from, trip.to, trip.time);
        let conflicts = |pair: &&[Trip]| {
            key(&pair[0]) == key(&pair[1]) && (pair[0].travel, pair[0].cost) != (pair[1].travel, pair[1].cost)
        };
        if let Some(pair) = self.list.windows(2).find(conflicts) {
            return Err(self.conflict(pair[0], pair[1], name));
        }
        self.list.dedup_by_key(|trip| key(trip));

        let mut times = BTreeSet::new();
        times.extend(self.list.iter().map(|trip| trip.time));
        if let Some(trip) = self.list.iter().find(|trip| trip.time == ANY_TIME && times.len() > 1) {
            let cause = "this has no departure time, but other files have; write it as 08:00=FILE";
            return Err(Error::new(cause).in_file(&self.origins[trip.origin as usize].file));
        }
        Ok(times.into_iter().filter(|&time| time != ANY_TIME).collect())
    }

    /// Deals the trips out by their first stop, and sorts each share, so that the work can be interrupted.
    fn sort(&mut self, stops: usize, budget: &Budget) -> Result<()> {
        budget.afford(2 * size_of_val(self.list.as_slice()))?;
        let mut next = vec![0; stops + 1];
        self.list.iter().for_each(|trip| next[trip.from as usize + 1] += 1);
        (0..stops).for_each(|stop| next[stop + 1] += next[stop]);
        let mut sorted = self.list.clone();
        for trip in &self.list {
            sorted[next[trip.from as usize]] = *trip;
            next[trip.from as usize] += 1;
        }
        self.list = sorted;
        for share in self.list.chunk_by_mut(|a, b| a.from == b.from) {
            budget.check()?;
            share.sort_by_key(|trip| (trip.to, trip.time));
        }
        Ok(())
    }

    fn conflict(&self, first: Trip, second: Trip, name: impl Fn(u32) -> String) -> Error {
        let line = |trip: Trip| {
            (trip.line > 0).then(|| place(self.origins[trip.origin as usize].tab.as_deref(), trip.line as usize))
        };
        let file = (first.origin != second.origin).then(|| printable(&self.origins[first.origin as usize].file));
        let other: Vec<String> = [file, line(first)].into_iter().flatten().collect();
        let other = if other.is_empty() { "another entry".into() } else { other.join(", ") };
        let (when, mend) = match first.time {
            ANY_TIME => (String::new(), "give each its departure, in a column or as 08:00=FILE, or keep one"),
            time => (format!(" at {}", self.departures.calendar.show(time)), "keep one"),
        };
        let what = if first.travel == second.travel { "cost" } else { "travel time" };
        let (from, to) = (name(first.from), name(first.to));
        let error = Error::new(format!("the {what} from {from} to {to}{when} conflicts with {other}; {mend}"));
        line(second).into_iter().fold(error, Error::at_place).in_file(&self.origins[second.origin as usize].file)
    }

    /// Once settled: the trips of every leg among `stops`, row by row.
    pub(super) fn by_leg<'a>(&'a self, stops: &'a [u32]) -> impl Iterator<Item = (u32, u32, &'a [Trip])> {
        fn within(trips: &[Trip], wanted: u32, stop: fn(&Trip) -> u32) -> &[Trip] {
            &trips
                [trips.partition_point(|trip| stop(trip) < wanted)..trips.partition_point(|trip| stop(trip) <= wanted)]
        }
        stops.iter().flat_map(move |&from| {
            let leaving = within(&self.list, from, |trip| trip.from);
            stops.iter().map(move |&to| (from, to, within(leaving, to, |trip| trip.to)))
        })
    }
}
