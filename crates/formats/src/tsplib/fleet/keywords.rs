//! The types and keywords that VRPLIB, LKH and PyVRP add to TSPLIB for fleets.

use crate::plane::Precision;
use crate::unsupported::FleetRule;
use crate::words::Words;

/// A kind of problem.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variant {
    Capacitated,
    /// A route ends at its last customer.
    Open,
    WithWindows,
    Shipments,
    /// Customers may have goods to return.
    WithReturns,
    /// Depots or vehicles differ.
    Mixed,
    MixedWithWindows,
}

pub(super) const VARIANTS: &[(&str, Variant)] = &[
    ("CVRP", Variant::Capacitated),
    ("ACVRP", Variant::Capacitated),
    ("DCVRP", Variant::Capacitated),
    ("OVRP", Variant::Open),
    ("VRPTW", Variant::WithWindows),
    ("CVRPTW", Variant::WithWindows),
    ("PCVRPTW", Variant::WithWindows),
    ("PDPTW", Variant::Shipments),
    ("VRPSPD", Variant::WithReturns),
    ("HFVRP", Variant::Mixed),
    ("MDVRP", Variant::Mixed),
    ("MDVRPTW", Variant::MixedWithWindows),
];

impl Variant {
    /// That of the `EUC_2D` distances behind the published values.
    pub(super) fn precision(self) -> Precision {
        match self {
            Self::Capacitated => Precision::Places(0),
            Self::WithWindows => Precision::Tenths,
            _ => Precision::Places(3),
        }
    }

    /// The section that it cannot do without.
    pub(super) fn needs(self) -> Option<&'static str> {
        match self {
            Self::WithWindows | Self::MixedWithWindows => Some("TIME_WINDOW_SECTION"),
            Self::Shipments => Some("PICKUP_AND_DELIVERY_SECTION"),
            Self::WithReturns => Some("BACKHAUL_SECTION"),
            _ => None,
        }
    }
}

/// Why a keyword is refused, if it states a rule that fleets do not have.
pub(super) fn refusal(keyword: &str) -> Option<&'static str> {
    Some(match keyword.trim_end_matches("_SECTION") {
        "VEHICLES_RELOAD_DEPOT" | "VEHICLES_MAX_RELOADS" => FleetRule::Reloading.refusal(),
        "VEHICLES_MAX_DISTANCE" => FleetRule::Range.refusal(),
        "RELEASE_TIME" | "VEHICLES_ALLOWED_CLIENTS" | "MUTUALLY_EXCLUSIVE_GROUP" | "FIXED_EDGES" | "DRAFT_LIMIT" => {
            "this rule is not read; remove it and its numbers"
        }
        _ => return None,
    })
}

/// Whether a TSPLIB file is for a fleet: by its type, or without one by its demands.
pub(in crate::tsplib) fn recognises(text: &str) -> bool {
    let (mut words, mut has_demands) = (Words::new(text), false);
    while let Some(mut line) = words.line() {
        match line.keyword().map_or("", |word| word.text) {
            word if word.eq_ignore_ascii_case("TYPE") => {
                return line.next().is_some_and(|kind| VARIANTS.iter().any(|it| it.0.eq_ignore_ascii_case(kind.text)));
            }
            word => has_demands |= word.eq_ignore_ascii_case("DEMAND_SECTION"),
        }
    }
    has_demands
}
