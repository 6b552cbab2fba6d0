//! What moved between the saved plan and the new one.

use tdtsp_model::{Fate, Time, Visit};

use super::notes::Numbering;
use super::rest::RestOfDay;
use crate::{Schedule, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// It keeps its place in the order. Its time may differ.
    Kept,
    /// It has another place in the order.
    Moved,
    /// Another vehicle of the fleet has it.
    Reassigned,
    Added,
    /// It was planned, and no longer is.
    Dropped,
    Cancelled,
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Moved => "moved",
            Self::Reassigned => "reassigned",
            Self::Added => "added",
            Self::Dropped => "dropped",
            Self::Cancelled => "cancelled",
        }
    }
}

pub(super) struct Change {
    /// The day's stop.
    pub stop: usize,
    pub kind: Kind,
    /// Its begin in the saved plan.
    pub was: Option<Time>,
    /// Its begin in the new one.
    pub begin: Option<Time>,
}

pub(super) struct Changes {
    /// The new plan's visits in order, and then those of the saved plan that are neither done nor in it.
    pub visits: Vec<Change>,
    /// How the rest of the saved order would go, if that is known.
    pub old_order: Option<Result<Schedule, Violation>>,
}

impl Changes {
    pub(super) fn new(
        left: &RestOfDay,
        new: Option<&Schedule>,
        old_order: Option<Result<Schedule, Violation>>,
    ) -> Self {
        let numbering = Numbering { stops: &left.rest.stops, jobs: &left.rest.jobs, set_offs: &[] };
        let visits = new.map(|new| compare(numbering, &left.rest.fates, &left.plan.visits, &new.model().visits));
        Self { visits: visits.unwrap_or_default(), old_order }
    }
}

/// One vehicle's `old` visits, which are the day's stops, against its `new` ones in the rest.
pub(super) fn compare(rest: Numbering<'_>, fates: &[Fate], old: &[(usize, Time)], new: &[Visit]) -> Vec<Change> {
    let mut old_position = vec![None; rest.jobs.len()];
    old.iter().enumerate().for_each(|(position, &(stop, _))| old_position[stop] = Some(position));

    let (mut changes, mut positions) = (Vec::new(), Vec::new());
    for visit in new.iter().filter(|visit| rest.jobs[rest.stops[visit.stop]] == Some(visit.stop)) {
        let stop = rest.stops[visit.stop];
        let position = old_position[stop].take();
        let kind = if position.is_some() { Kind::Moved } else { Kind::Added };
        changes.push(Change { stop, kind, was: position.map(|position| old[position].1), begin: Some(visit.begin) });
        positions.push(position);
    }
    longest_rising(&positions).into_iter().for_each(|index| changes[index].kind = Kind::Kept);
    for &(stop, was) in old.iter().filter(|&&(stop, _)| old_position[stop].is_some() && fates[stop] != Fate::Done) {
        let kind = if fates[stop] == Fate::Cancelled { Kind::Cancelled } else { Kind::Dropped };
        changes.push(Change { stop, kind, was: Some(was), begin: None });
    }
    changes
}

/// The indices of a longest rising subsequence, from the last. So as few visits as possible count as moved.
fn longest_rising(values: &[Option<usize>]) -> Vec<usize> {
    // For each length, the index at which the subsequence with the least last value ends.
    let (mut ends, mut before) = (Vec::new(), vec![None; values.len()]);
    for index in (0..values.len()).filter(|&index| values[index].is_some()) {
        let length = ends.partition_point(|&end: &usize| values[end] < values[index]);
        before[index] = length.checked_sub(1).map(|shorter| ends[shorter]);
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    std::iter::successors(ends.last().copied(), |&index| before[index]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_visit_that_jumps_ahead_is_the_only_one_that_moved() {
        assert_eq!(longest_rising(&[Some(4), Some(0), None, Some(1), Some(3), Some(5)]), [5, 4, 3, 1]);
        assert!(longest_rising(&[None]).is_empty());
    }
}
