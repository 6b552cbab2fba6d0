//! The rules that a plan can break, and how each is put into words.

use crate::{Instance, Time};

/// A rule that a plan breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are stop indices and times, as their names say")]
pub enum Violation {
    /// The order names an index that is not a stop.
    UnknownStop { stop: usize },
    /// The order does not begin at the start.
    WrongStart,
    /// The order does not finish at the fixed end.
    WrongEnd { end: usize },
    /// A stop is visited twice.
    Repeated { stop: usize },
    /// A route passes through a stop at which some vehicle of the fleet starts or ends.
    Terminal { stop: usize },
    /// A stop is not visited.
    Missing { stop: usize },
    /// The start time is outside its range.
    StartTime { time: Time },
    /// A departure is before service has ended, or later without free waiting.
    Departure { stop: usize, leave: Time, ready: Time },
    /// A leg is closed when it is begun.
    Closed { from: usize, to: usize, leave: Time },
    /// A stop is reached after its last window has closed.
    Late { stop: usize, arrival: Time },
    /// The stop `first` must come before `then`, and comes after it.
    Order { first: usize, then: usize },
    /// The vehicle lacks a skill that a stop asks for.
    Skill { stop: usize },
    /// Two stops of one group are visited: `other`, and later `stop`.
    SecondOfGroup { stop: usize, other: usize },
    /// No stop of the required group of this index is visited.
    MissingGroup { group: usize },
    /// One end of a shipment is visited, and its other end, `stop`, is not.
    HalfShipment { stop: usize, visited: usize },
    /// More of one kind of load than the capacity is on board on leaving a stop.
    Overload { stop: usize, kind: usize, load: i64 },
    /// The tour is free for the break of this index only after its window has closed.
    LateBreak { index: usize, stop: usize, free: Time },
    /// The break of this index is left out, although the tour finishes, at `stop`, after its window has closed.
    MissingBreak { index: usize, stop: usize, finish: Time },
    /// A break is planned where none can be taken, or there is no such break.
    MisplacedBreak,
    /// The tour, which finishes at `stop`, lasts longer than `max_duration`.
    TooLong { stop: usize, duration: Time },
    /// The tour finishes, at `stop`, after `finish_by`.
    LateFinish { stop: usize, finish: Time },
}

/// By how much a rule is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    /// A length of time.
    Time(Time),
    /// An amount of one kind of load.
    Load(i64),
}

impl Violation {
    /// The stop at fault. For a closed leg, the stop that it leads to.
    pub fn stop(&self, instance: &Instance) -> usize {
        use Violation::*;
        match *self {
            UnknownStop { stop } | Repeated { stop } | Missing { stop } | Departure { stop, .. } => stop,
            Late { stop, .. } | WrongEnd { end: stop } | Closed { to: stop, .. } => stop,
            Order { then: stop, .. } | Skill { stop } | SecondOfGroup { stop, .. } | HalfShipment { stop, .. } => stop,
            Overload { stop, .. } | LateBreak { stop, .. } | MissingBreak { stop, .. } => stop,
            TooLong { stop, .. } | LateFinish { stop, .. } | Terminal { stop } => stop,
            MissingGroup { group } => instance.rules.groups[group].stops[0],
            WrongStart | StartTime { .. } | MisplacedBreak => instance.start,
        }
    }

    /// By how much the rule is broken, where that is a number.
    pub fn excess(&self, instance: &Instance) -> Option<Excess> {
        let vehicle = &instance.rules.vehicle;
        Some(Excess::Time(match *self {
            Self::Late { stop, arrival } => arrival - instance.stops[stop].deadline(),
            Self::LateBreak { index, free: time, .. } | Self::MissingBreak { index, finish: time, .. } => {
                time - vehicle.breaks[index].close
            }
            Self::TooLong { duration, .. } => duration - vehicle.max_duration?,
            Self::LateFinish { finish, .. } => finish - vehicle.finish_by?,
            Self::Overload { kind, load, .. } => return Some(Excess::Load(load - vehicle.capacity[kind])),
            _ => return None,
        }))
    }

    /// A sentence in the user's names and units.
    pub fn describe(&self, instance: &Instance) -> String {
        let (name, time) = (|stop| instance.describe(stop), |ticks| instance.show_time(ticks));
        let vehicle = &instance.rules.vehicle;
        let window = |index: usize| format!("break {index} must begin by {}", time(vehicle.breaks[index].close));
        match *self {
            Self::UnknownStop { stop } => {
                format!("there is no stop {stop}: the indices run from 0 to {}", instance.given_stops() - 1)
            }
            Self::WrongStart => format!("the tour must begin at {}", name(instance.start)),
            Self::WrongEnd { end } => format!("the tour must end at {}", name(end)),
            Self::Repeated { stop } => format!("{} is visited twice", name(stop)),
            Self::Terminal { stop } => {
                format!("{} is where a vehicle starts or ends, and no stop on the way", name(stop))
            }
            Self::Missing { stop } => format!("{} is never visited", name(stop)),
            Self::StartTime { time: start } => {
                let (earliest, latest) = instance.start_time;
                format!("the start time {} is outside {} to {}", time(start), time(earliest), time(latest))
            }
            Self::Departure { stop, leave, ready } => {
                format!("the tour cannot leave {} at {}: it is ready at {}", name(stop), time(leave), time(ready))
            }
            Self::Closed { from, to, leave } => {
                format!("the leg from {} to {} is closed at {}", name(from), name(to), time(leave))
            }
            Self::Late { stop, arrival } => {
                let close = time(instance.stops[stop].deadline());
                format!("{} is reached at {}, after it closes at {close}", name(stop), time(arrival))
            }
            Self::Order { first, then } => format!("{} must come after {}", name(then), name(first)),
            Self::Skill { stop } => {
                let skill = instance.rules.missing_skill(stop).unwrap_or_default();
                format!("{} needs the skill {skill:?}, which the vehicle lacks", name(stop))
            }
            Self::SecondOfGroup { stop, other } => {
                format!("only one of {} and {} may be visited, as they are in one group", name(other), name(stop))
            }
            Self::MissingGroup { group } => {
                let names: Vec<String> = instance.rules.groups[group].stops.iter().map(|&stop| name(stop)).collect();
                format!("one of {} must be visited, and none is", names.join(", "))
            }
            Self::HalfShipment { stop, visited } => {
                format!("{} is never visited, but the other end of its shipment, {}, is", name(stop), name(visited))
            }
            Self::Overload { stop, kind, load } => {
                let which = if vehicle.capacity.len() > 1 { format!(" of kind {kind}") } else { String::new() };
                format!(
                    "the load{which} is {load} on leaving {}, over the capacity of {}",
                    name(stop),
                    vehicle.capacity[kind]
                )
            }
            Self::LateBreak { index, stop, free } => {
                format!("{}, but the first chance is at {}, at {}", window(index), time(free), name(stop))
            }
            Self::MissingBreak { index, finish, .. } => {
                format!("{}, but the tour goes on without it until {}", window(index), time(finish))
            }
            Self::MisplacedBreak => "a break is planned where none can be taken".into(),
            Self::TooLong { duration, .. } => {
                let length = |ticks| instance.show_length(ticks);
                let most = length(vehicle.max_duration.unwrap_or(Time::ZERO));
                format!("the tour lasts {}, longer than the {most} that it may", length(duration))
            }
            Self::LateFinish { finish, .. } => {
                let latest = time(vehicle.finish_by.unwrap_or(Time::ZERO));
                format!("the tour finishes at {}, but must by {latest}", time(finish))
            }
        }
    }
}
