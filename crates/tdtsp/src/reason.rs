//! Why there is no tour, and what would give one.

use std::fmt;
use std::time::Duration;

use tdtsp_reason::{self as found, Cause, Change, Rule};
use tdtsp_report::Words;
use tdtsp_solver::Settings;

use crate::{Instance, Number};

/// Why an instance has no tour. It prints as a sentence in the instance's names.
#[derive(Clone, Debug)]
pub struct Reason {
    pub(crate) cause: Cause,
    message: String,
    rules: Vec<ConflictingRule>,
    mends: Vec<Mend>,
}

/// One of the rules that cannot all be kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ConflictingRule {
    /// The name in JSON, such as `window`, `required` or `max_duration`.
    pub rule: &'static str,
    /// The stops that it is about.
    pub stops: Vec<usize>,
    /// Which break, or which kind of load.
    pub index: Option<usize>,
    /// What it asks, in the instance's names.
    pub message: String,
}

/// One change with which the instance has a tour.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mend {
    /// The rule to change, named as a [`ConflictingRule`] is. For `required`, the stops are to be left out. For
    /// `vehicles`, more of one type are to be added. Other limits of a fleet are raised for each vehicle.
    pub rule: &'static str,
    /// The stops that it is about.
    pub stops: Vec<usize>,
    /// Which break, which kind of load, or which type of vehicle.
    pub index: Option<usize>,
    /// How much to raise its limit, which for a window or a break is its close. `None` if it is to be dropped.
    pub by: Option<Number>,
    /// Whether it is proved that no smaller change of this kind will do.
    pub is_least: bool,
    /// What to do, in the instance's names.
    pub message: String,
    pub(crate) found: found::Mend,
}

impl Reason {
    /// Looks for a small reason why `instance`, which took `spent` to be proved to have no tour, has none.
    pub(crate) fn find(
        instance: &Instance,
        settings: Settings<'_>,
        spent: Duration,
        wants_mends: bool,
    ) -> Option<Self> {
        // Where ways were left out, only a proof that ignores the clock is accepted, so only closed legs are a true reason.
        if instance.notes.omission_under(instance.model()).is_some() {
            return (!instance.model().has_rules()).then(|| Self::new(instance, Cause::ClosedLegs, Vec::new()));
        }
        let cause = found::find(instance.engine(), settings, spent)?;
        let mends = if wants_mends { found::mends(instance.engine(), &cause, settings, spent) } else { Vec::new() };
        Some(Self::new(instance, cause, mends))
    }

    pub(crate) fn new(instance: &Instance, cause: Cause, mends: Vec<found::Mend>) -> Self {
        let (model, words) = (instance.model(), &Words::of_whole(instance.model(), &instance.notes));
        let mut message = cause.describe(model, words);
        if let Some(hint) = instance.notes.hint.as_ref().filter(|_| cause.is_of_legs()) {
            message += &format!("; {hint}");
        }
        let conflicting = |rule: Rule| ConflictingRule {
            rule: rule.key(),
            stops: rule.stops(model),
            index: rule.index(),
            message: rule.describe(model, words),
        };
        let rules = cause.rules(model).into_iter().map(conflicting).collect();
        Self { cause, message, rules, mends: mends.into_iter().map(|mend| Mend::new(instance, mend)).collect() }
    }

    /// The name in JSON: `unreachable`, `dead-end`, `windows`, `overbooked`, `closed-legs` or `rules`, and for a
    /// fleet also `unservable` and `capacity`.
    pub fn kind(&self) -> &'static str {
        self.cause.kind()
    }

    /// The stops at fault.
    pub fn stops(&self) -> &[usize] {
        self.cause.stops()
    }

    /// The rules that conflict. Unless the kind is `rules`, they do so given that the required stops are visited.
    pub fn rules(&self) -> &[ConflictingRule] {
        &self.rules
    }

    /// Changes of which any one gives a tour.
    pub fn mends(&self) -> &[Mend] {
        &self.mends
    }
}

impl Mend {
    fn new(instance: &Instance, found: found::Mend) -> Self {
        let model = instance.model();
        let (rule, stops, by) = match found.change {
            Change::Raise(rule @ (Rule::Capacity(_) | Rule::Count(_)), by) => {
                (rule, rule.stops(model), Some(by.into()))
            }
            Change::Raise(rule, by) => (rule, rule.stops(model), Some(instance.number(by))),
            Change::Drop(rule) => (rule, rule.stops(model), None),
            Change::LeaveOut(ref firsts) => {
                let stops = firsts.iter().flat_map(|&first| Rule::Required(first).stops(model));
                (Rule::Required(model.start), stops.collect(), None)
            }
        };
        let message = found.describe(model, &Words::of_whole(model, &instance.notes));
        Self { rule: rule.key(), stops, index: rule.index(), by, is_least: found.is_least, message, found }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
