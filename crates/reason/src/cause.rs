//! The kinds of reason.

use tdtsp_model::{Instance, Time, Window};

use crate::stops::fixed_end;
use crate::{Rule, Shortage};

/// The most stops that a reason names.
pub(crate) const MOST_STOPS: usize = 8;

/// Why an instance has no tour. Pickles hold it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[expect(missing_docs, reason = "each variant says what its fields are")]
pub enum Cause {
    /// No way from the start gets there before it closes. `soonest` is `None` if no way gets there at all.
    Unreachable { stop: usize, soonest: Option<Time> },
    /// No way leads from there to the end.
    DeadEnd { stop: usize },
    /// These stops cannot all be reached in time, even if the others never close.
    Windows(Vec<usize>),
    /// There would be no tour even if no stop ever closed.
    ClosedLegs,
    /// The services of `stops` must begin from `open` to `close`, and with the travel they take at least `needed` of
    /// that time. Unless `windows` is empty, it is a reason too, as in [`Windows`](Self::Windows).
    Overbooked { stops: Vec<usize>, open: Time, close: Time, needed: Time, windows: Vec<usize> },
    /// No tour keeps these `rules`, even without all the others. They are about these `stops`.
    Rules { rules: Vec<Rule>, stops: Vec<usize> },
    /// The vehicles of a fleet fall short.
    Shortage(Shortage),
}

impl Cause {
    pub(crate) fn of_rules(instance: &Instance, rules: Vec<Rule>) -> Self {
        let mut stops: Vec<usize> = rules.iter().flat_map(|rule| rule.stops(instance)).collect();
        stops.sort_unstable();
        stops.dedup();
        Self::Rules { rules, stops }
    }

    /// Whether `rules` only say which stops are needed.
    pub(crate) fn are_requirements(rules: &[Rule]) -> bool {
        rules.iter().all(|rule| matches!(rule, Rule::Required(_)))
    }

    /// The rules that conflict. The kinds other than [`Rules`](Self::Rules) take the required stops for granted.
    pub fn rules(&self, instance: &Instance) -> Vec<Rule> {
        let mut stops = self.stops().to_vec();
        match self {
            Self::Rules { rules, .. } => return rules.clone(),
            Self::Shortage(shortage) => return shortage.rules(instance),
            _ if self.is_of_legs() => stops.clear(),
            Self::Overbooked { close, windows, .. } if windows.is_empty() => {
                let ends_it = |&end: &usize| instance.stops[end].deadline() == *close;
                stops.extend(fixed_end(instance).filter(ends_it));
                // The last to close are the likeliest to mend it.
                stops.reverse();
                stops.sort_by_key(|&stop| instance.stops[stop].deadline() != *close);
            }
            _ => {}
        }
        stops.into_iter().filter(|&stop| instance.stops[stop].windows != [Window::ALWAYS]).map(Rule::Window).collect()
    }

    /// Whether it is closed legs that leave no tour, whatever the windows.
    pub fn is_of_legs(&self) -> bool {
        match self {
            Self::Rules { rules, .. } => Self::are_requirements(rules),
            _ => matches!(self, Self::Unreachable { soonest: None, .. } | Self::DeadEnd { .. } | Self::ClosedLegs),
        }
    }

    /// The name in JSON: `unreachable`, `dead-end`, `windows`, `overbooked`, `closed-legs`, `rules`, `unservable` or
    /// `capacity`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Shortage(shortage) => shortage.kind(),
            Self::Unreachable { .. } => "unreachable",
            Self::DeadEnd { .. } => "dead-end",
            Self::Overbooked { windows, .. } if windows.is_empty() => "overbooked",
            Self::Windows(_) | Self::Overbooked { .. } => "windows",
            Self::Rules { .. } if !self.is_of_legs() => "rules",
            Self::ClosedLegs | Self::Rules { .. } => "closed-legs",
        }
    }

    /// The stops at fault.
    pub fn stops(&self) -> &[usize] {
        match self {
            Self::Unreachable { stop, .. } | Self::DeadEnd { stop } => std::slice::from_ref(stop),
            Self::Overbooked { stops, windows, .. } if windows.is_empty() => stops,
            Self::Windows(stops) | Self::Overbooked { windows: stops, .. } | Self::Rules { stops, .. } => stops,
            Self::Shortage(shortage) => &shortage.stops,
            Self::ClosedLegs => &[],
        }
    }
}
