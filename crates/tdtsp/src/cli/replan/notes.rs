//! What the results for the rest of a day need to know of how the day was read.

use tdtsp_formats::{Budget, Notes, Passage, derive_penalties_again};
use tdtsp_model::{self as model, End};

use crate::{Instance, Result};

/// How the stops of the rest stand to those of the day.
#[derive(Clone, Copy)]
pub(super) struct Numbering<'a> {
    /// For each stop of the rest, the day's stop at that place.
    pub stops: &'a [usize],
    /// For each of the day's stops, its index in the rest if it is still a job.
    pub jobs: &'a [Option<usize>],
    /// The stops of the rest that a vehicle reaches without driving.
    pub set_offs: &'a [usize],
}

impl Numbering<'_> {
    /// The day's notes, in the indices of the `rest`.
    pub(super) fn notes(self, day: &Notes, rest: &model::Instance) -> Notes {
        let mut notes = day.clone();
        notes.places = self.stops.iter().filter_map(|&stop| day.places.get(stop).copied()).collect();
        notes.priorities = self.stops.iter().filter_map(|&stop| day.priorities.get(stop).copied()).collect();
        if day.passages.is_empty() {
            return notes;
        }
        let passages_of = |(from, to): (usize, usize)| {
            let leg = (self.stops[from], self.stops[to]);
            let later = &day.passages[day.passages.partition_point(|passage| passage.leg < leg)..];
            let own = later.iter().take_while(move |passage| passage.leg == leg);
            own.map(move |passage| Passage { leg: (from, to), ..passage.clone() })
        };
        let driven = model::pairs(self.stops.len()).filter(|(_, to)| !self.set_offs.contains(to));
        notes.passages = driven.flat_map(passages_of).collect();
        let ends =
            || rest.routes().filter_map(|(route, _)| if let End::At(end) = route.end { Some(end) } else { None });
        for (index, name) in &mut notes.waypoints {
            let Some(stop) = *index else { continue };
            *index = self.jobs[stop].or_else(|| ends().find(|&end| self.stops[end] == stop));
            name.get_or_insert_with(|| format!("stop {stop}"));
        }
        notes
    }
}

/// The `rest`, ready to be solved or saved.
pub(super) fn with_notes(
    rest: &model::Instance,
    notes: Notes,
    warnings: Vec<String>,
    budget: &Budget,
) -> Result<Instance> {
    let mut instance = rest.clone();
    if notes.derived_penalties {
        // The day's need not outweigh the costs of a rest that runs later, or has more room.
        instance = derive_penalties_again(instance, &notes.priorities, budget)?;
    }
    Ok(Instance::new(instance, warnings).with_notes(notes))
}
