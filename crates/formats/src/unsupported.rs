//! The rules that people ask of a fleet and that it does not have. Every reader refuses them in the same words.

use crate::values::name_key;

/// Such a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FleetRule {
    Reloading,
    Balance,
    Overtime,
    Range,
    OwnSpeed,
    OwnRates,
}

/// The words by which a key or a heading asks for each. The first that fits decides.
const WORDS: &[(FleetRule, &[&str])] = &[
    (FleetRule::Reloading, &["reload", "reloads", "reloading", "refill", "trips", "multitrip"]),
    (FleetRule::Balance, &["balance", "balanced", "balancing", "fairness"]),
    (FleetRule::Overtime, &["overtime"]),
    (FleetRule::OwnRates, &["rate", "rates", "per", "wage", "cost", "costs", "objective", "weights"]),
    (FleetRule::Range, &["range", "distance", "km", "miles", "mileage", "battery"]),
    (FleetRule::OwnSpeed, &["speed", "speeds", "profile", "mode"]),
];

impl FleetRule {
    /// The rule that a key or a heading asks for, if it is not one that is read.
    pub(crate) fn named(key: &str) -> Option<Self> {
        let key = name_key(key);
        let has = |word: &&str| key.split(|letter: char| !letter.is_alphanumeric()).any(|part| part == *word);
        WORDS.iter().find(|(_, words)| words.iter().any(has)).map(|&(rule, _)| rule)
    }

    /// Why the input is refused, and what to do.
    pub(crate) fn refusal(self) -> &'static str {
        match self {
            Self::Reloading => {
                "reloading at the depot is not supported; drop it, or give each trip a vehicle with its own shift"
            }
            Self::Balance => "balanced routes are not supported; drop it, or limit the length of each shift",
            Self::Overtime => {
                "overtime is not supported; drop it, or give the end a due time and a price for being late"
            }
            Self::Range => "a vehicle's range is not supported; drop it, or limit the length of its shift",
            Self::OwnSpeed => "speeds per vehicle are not supported, as all drive the same legs; drop it",
            Self::OwnRates => {
                "rates per vehicle are not supported; give all the same rates, and each its own fixed cost"
            }
        }
    }
}
