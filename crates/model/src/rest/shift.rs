//! What is left of the vehicle's room, its shift and its breaks.

use super::situation::Underway;
use crate::{Break, Instance, Time, Vehicle, component};

/// When the vehicle's day must be over.
pub(super) fn finish_by(day: &Instance, underway: &Underway) -> Option<Time> {
    let whole = &day.rules.vehicle;
    whole.finish_by.into_iter().chain(whole.max_duration.map(|most| underway.started + most)).min()
}

/// The vehicle for a rest that starts at `start_time`, and how many of its breaks are overdue.
pub(super) fn vehicle(
    day: &Instance,
    underway: &Underway,
    now: Time,
    staying: &[i64],
    start_time: Time,
) -> (Vehicle, usize) {
    let whole = &day.rules.vehicle;
    let (mut breaks, overdue) = owed(&day.breaks()[underway.breaks_taken..], now);
    if start_time < now {
        breaks.iter_mut().for_each(|rest| rest.open = rest.open.max(now));
    }
    let vehicle = Vehicle {
        capacity: whole.capacity.iter().enumerate().map(|(kind, &most)| most - component(staying, kind)).collect(),
        max_duration: None,
        finish_by: finish_by(day, underway),
        skills: whole.skills.clone(),
        breaks,
    };
    (vehicle, overdue)
}

/// An instance ignores a break whose window has closed. One that is still owed gets the window of the first chance.
fn owed(breaks: &[Break], now: Time) -> (Vec<Break>, usize) {
    let (mut breaks, mut free, mut overdue) = (breaks.to_vec(), now, 0);
    for rest in &mut breaks {
        if rest.close >= free {
            rest.open = if overdue > 0 { rest.open.max(free) } else { rest.open };
            break;
        }
        (rest.open, rest.close) = (free, free);
        (free, overdue) = (free + rest.length, overdue + 1);
    }
    (breaks, overdue)
}
