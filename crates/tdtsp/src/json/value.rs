//! The weights and the parts of a value as JSON.

use serde::{Serialize, Serializer};
use tdtsp_model::Weights;
use tdtsp_report::json::Exact;
use tdtsp_report::show::printed;

use crate::{Breakdown, Instance, Number};

/// A value of the objective, to the places that results have.
pub(super) fn rounded(instance: &Instance, value: Number) -> Exact {
    Exact(printed(value.0, instance.model().prices().places(), false))
}

/// An object of numbers, in order.
pub(super) struct Numbers(Vec<(&'static str, Exact)>);

impl Serialize for Numbers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

impl Numbers {
    /// Those that are not 0, and `per` unless it is 1.
    pub(super) fn of_weights(weights: Weights) -> Self {
        let given = weights.given().map(|(measure, weight)| (measure.name(), Exact(weight)));
        Self(given.chain((weights.per != 1.into()).then_some(("per", Exact(weights.per)))).collect())
    }

    pub(super) fn of_parts(instance: &Instance, parts: Breakdown) -> Self {
        let of_vehicles = instance.model().is_fleet().then_some(("fixed_cost", parts.fixed_cost));
        let parts = [
            ("duration", parts.duration),
            ("travel", parts.travel),
            ("latency", parts.latency),
            ("cost", parts.cost),
            ("distance", parts.distance),
            ("lateness", parts.lateness),
            ("begin_cost", parts.begin_cost),
            ("penalties", parts.penalties),
        ];
        Self(parts.into_iter().chain(of_vehicles).map(|(key, part)| (key, rounded(instance, part))).collect())
    }
}
