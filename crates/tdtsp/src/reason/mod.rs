//! Why there is no tour. Every reason is proved on a relaxation of the instance; none is a guess.

mod lift;
mod sketch;
#[cfg(test)]
mod tests;

use std::fmt;
use std::time::{Duration, Instant};

use tdtsp_model::{End, Instance, Time};
use tdtsp_solver::Settings;

use crate::show;

/// The most stops that a reason names.
const MOST_STOPS: usize = 8;
/// The longest that each of the two searches for a reason takes.
const PATIENCE: Duration = Duration::from_secs(2);

/// Why an instance has no tour. It prints as a sentence in the instance's names.
#[derive(Clone, Debug)]
pub struct Reason {
    pub(crate) cause: Cause,
    message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Cause {
    /// No way from the start gets there before it closes. `soonest` is `None` if no way gets there at all.
    Unreachable { stop: usize, soonest: Option<Time> },
    /// No way leads from there to the end.
    DeadEnd { stop: usize },
    /// These stops cannot all be reached in time, even if the others never close.
    Windows(Vec<usize>),
    /// There would be no tour even if no stop ever closed.
    ClosedLegs,
}

impl Reason {
    /// Looks for a small reason why `instance`, which is proved to have no tour, has none.
    pub(crate) fn find(instance: &Instance, settings: Settings<'_>) -> Option<Self> {
        let limited = || {
            let deadline = Instant::now() + PATIENCE;
            Settings { deadline: Some(settings.deadline.map_or(deadline, |limit| limit.min(deadline))), ..settings }
        };
        let cause = sketch::find(instance, limited()).or_else(|| lift::find(instance, limited()))?;
        Some(Self::new(instance, cause))
    }

    pub(crate) fn new(instance: &Instance, cause: Cause) -> Self {
        Self { message: cause.describe(instance), cause }
    }

    /// The name in JSON: `unreachable`, `dead-end`, `windows` or `closed-legs`.
    pub fn kind(&self) -> &'static str {
        match self.cause {
            Cause::Unreachable { .. } => "unreachable",
            Cause::DeadEnd { .. } => "dead-end",
            Cause::Windows(_) => "windows",
            Cause::ClosedLegs => "closed-legs",
        }
    }

    /// The stops at fault.
    pub fn stops(&self) -> &[usize] {
        match &self.cause {
            Cause::Unreachable { stop, .. } | Cause::DeadEnd { stop } => std::slice::from_ref(stop),
            Cause::Windows(stops) => stops,
            Cause::ClosedLegs => &[],
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Cause {
    fn describe(&self, instance: &Instance) -> String {
        let name = |stop| show::quoted_stop(instance, stop);
        let close = |stop: usize| instance.show_time(instance.stops[stop].deadline());
        let start = instance.show_time(instance.start_time.0);
        match *self {
            Self::Unreachable { stop, soonest: Some(soonest) } => format!(
                "{} closes at {}, and from a start at {start} it cannot be reached before {}",
                name(stop),
                close(stop),
                instance.show_time(soonest)
            ),
            Self::Unreachable { stop, soonest: None } => {
                format!("from a start at {start}, no open legs lead to {}", name(stop))
            }
            Self::DeadEnd { stop } => format!("once {} is served, no open legs lead on to the end", name(stop)),
            Self::ClosedLegs => "the legs that are open make no tour, even if no stop ever closes".into(),
            Self::Windows(ref stops) => match stops[..] {
                [stop] if instance.end == End::At(stop) => format!(
                    "from a start at {start}, no tour of all the stops finishes at {} by {}, when it closes",
                    name(stop),
                    close(stop)
                ),
                [stop] => format!("no tour of all the stops reaches {} by {}, when it closes", name(stop), close(stop)),
                _ => {
                    let listed: Vec<String> = stops.iter().map(|&stop| with_windows(instance, stop)).collect();
                    format!("from a start at {start}, these windows cannot all be met: {}", listed.join(", "))
                }
            },
        }
    }
}

fn with_windows(instance: &Instance, stop: usize) -> String {
    let (name, place) = (show::quoted_stop(instance, stop), &instance.stops[stop]);
    if instance.end == End::At(stop) {
        return format!("the finish at {name} (by {})", instance.show_time(place.deadline()));
    }
    let windows: Vec<String> = place.windows.iter().map(|&window| show::window(instance, window)).collect();
    format!("{name} ({})", windows.join(" or "))
}

/// The stops that a tour must reach by some time, the earliest to close first, and a fixed end last.
fn closing(instance: &Instance) -> Vec<usize> {
    let mut stops: Vec<usize> = instance.free_stops().collect();
    stops.sort_by_key(|&stop| instance.stops[stop].deadline());
    stops.extend(fixed_end(instance));
    stops.retain(|&stop| instance.stops[stop].deadline() != Time::MAX);
    stops
}

fn fixed_end(instance: &Instance) -> Option<usize> {
    if let End::At(end) = instance.end { Some(end) } else { None }
}
