//! Checks that the parts of an instance fit together, and that no sum overflows.

use super::{End, Parts};
use crate::limits::{MAX_STOPS, MAX_TOTAL};
use crate::prices::Places;
use crate::{Cost, Distances, Legs, Prices, Weights, pairs};

/// Why parts that are each well formed do not make an instance.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{field}: {cause}")]
pub struct Invalid {
    /// The key at fault, as `tdtsp/1` names it.
    pub field: &'static str,
    /// If that is a list, the index of the entry at fault and the key in it.
    pub entry: Option<(usize, &'static str)>,
    /// What is wrong, and how to mend it.
    pub cause: String,
}

impl Invalid {
    pub(crate) fn at(field: &'static str, cause: impl Into<String>) -> Self {
        Self { field, entry: None, cause: cause.into() }
    }

    pub(crate) fn in_entry(field: &'static str, index: usize, key: &'static str, cause: impl Into<String>) -> Self {
        Self { field, entry: Some((index, key)), cause: cause.into() }
    }
}

pub(super) fn check_shape(parts: &Parts) -> Result<(), Invalid> {
    let stops = parts.stops.len();
    let invalid = |field, cause: String| Err(Invalid::at(field, cause));
    let no_such = |stop| format!("there is no stop {stop}; use an index from 0 to {}", stops - 1);
    if !(2..=MAX_STOPS).contains(&parts.given_stops()) {
        return invalid("travel_time", format!("a tour needs from 2 to {MAX_STOPS} stops, and this has {stops}"));
    }

    if parts.start >= stops {
        return invalid("start", no_such(parts.start));
    }
    if let End::At(end) = parts.end
        && end >= stops
    {
        return invalid("end", no_such(end));
    }
    if parts.start_time.0 > parts.start_time.1 {
        return invalid("start_time", "the latest time is before the earliest; swap them".into());
    }
    if parts.terms().sums_costs() && parts.cost.is_none() {
        return invalid(
            "objective",
            "the objective is cost, but the legs have no costs; add \"cost\", or use travel".into(),
        );
    }
    if parts.terms().sums_distances() && parts.distance.is_none() {
        let cause = "the objective is distance, but the legs have no distances; add them, or use travel";
        return invalid("objective", cause.into());
    }
    parts.rules.weights.map_or(Ok(()), |weights| check_weights(parts, weights))
}

fn check_weights(parts: &Parts, weights: Weights) -> Result<(), Invalid> {
    let cause = if let Some((measure, _)) = weights.given().find(|(_, weight)| weight.signum() < 0) {
        format!("the weight of {} is negative; use 0 or more", measure.name())
    } else if weights.per.signum() <= 0 {
        "\"per\" is the length of time that rates are quoted for, and must be more than 0".into()
    } else if weights.cost.signum() > 0 && parts.cost.is_none() {
        "cost has a weight, but the legs have no costs; add them, or drop the weight".into()
    } else if weights.distance.signum() > 0 && parts.distance.is_none() {
        "distance has a weight, but the legs have no distances; add them, or drop the weight".into()
    } else {
        return Ok(());
    };
    Err(Invalid::at("objective", cause))
}

/// The prices. With rules, no time is further than `longest` from 0 or from the start, and no value may overflow.
pub(super) fn prices(parts: &Parts, longest: Option<i128>) -> Result<Prices, Invalid> {
    let distance = parts.distance.as_ref().map_or(0, |distance| distance.decimals);
    let places = Places { time: parts.decimals, cost: parts.cost_places(), distance };
    let fits = |prices: &Prices| {
        let most = prices.most_shown().min(MAX_TOTAL.into());
        longest.is_none_or(|longest| greatest_value(parts, prices, longest) <= most as f64)
    };
    Prices::new(parts.weights(), &parts.rules, places).filter(fits).ok_or_else(|| {
        let cause = "the value of a tour cannot be kept exact with numbers so large or so fine; give the weights, rates, \
                     distances and times fewer decimal places, or lower the penalties";
        Invalid::at("objective", cause)
    })
}

/// No sum of a tour's terms is further from 0, in ticks of value.
fn greatest_value(parts: &Parts, prices: &Prices, longest: i128) -> f64 {
    let (stops, longest, rules) = (parts.stops.len(), longest as f64, &parts.rules);
    let lengths =
        parts.distance.iter().flat_map(|distance| distance.values.iter()).filter(|&&value| value != crate::CLOSED);
    let per_leg = prices.cost as f64 * parts.cost.as_ref().map_or(0, |cost| cost.magnitude(stops)) as f64
        + prices.distance as f64 * lengths.copied().max().unwrap_or(0) as f64
        + prices.latency as f64 * longest;
    let routes = parts.fleet_size().clamp(1, stops) as f64;
    let for_visits = rules.stops.iter().enumerate().map(|(stop, rules)| {
        let late = rules.due.map_or(0.0, |due| prices.lateness(stop) as f64 * (longest + due.time.to_f64().abs()));
        let begin_cost = rules.begin_cost.iter().flat_map(|curve| &curve.values).map(|value| value.abs()).max();
        let visits = if parts.is_terminal(stop) { routes } else { 1.0 };
        visits * (late + prices.money as f64 * begin_cost.unwrap_or(0) as f64)
    });
    let fixed_cost = rules.fleet.iter().map(|of_type| of_type.fixed_cost).max().unwrap_or_default();
    let penalties = rules.stops.iter().map(|stop| stop.penalty);
    let penalties = penalties.chain(rules.groups.iter().map(|group| group.penalty));
    let penalties = penalties.chain(rules.shipments.iter().map(|shipment| shipment.penalty));
    let money = penalties.flatten().map(Cost::to_f64).sum::<f64>() + routes * fixed_cost.to_f64();
    routes * (prices.duration + prices.travel) as f64 * longest
        + (stops as f64 + routes - 1.0) * per_leg
        + for_visits.sum::<f64>()
        + prices.money as f64 * money
}

pub(super) fn check_distances(parts: &Parts, distance: &Distances) -> Result<(), Invalid> {
    let (stops, mut longest) = (parts.stops.len(), 0);
    let is_never_open = |legs: &Legs, from, to| legs.extremes(stops, from, to).is_none();
    for (from, to) in pairs(stops) {
        let value = distance.values[from * stops + to];
        if value != crate::CLOSED {
            longest = longest.max(value);
        } else if !is_never_open(&parts.travel_time, from, to)
            && !parts.cost.as_ref().is_some_and(|cost| is_never_open(cost, from, to))
        {
            let cause = format!("the leg from {from} to {to} is open, but has no distance; give one, or close the leg");
            return Err(Invalid::at("distance", cause));
        }
    }
    check_total("distance", "distances", stops as i128 * i128::from(longest))
}

pub(super) fn check_total(field: &'static str, what: &str, total: i128) -> Result<(), Invalid> {
    if total <= MAX_TOTAL.into() {
        return Ok(());
    }
    let cause = format!(
        "the {what} of a tour could add up to {:.1e} ticks, past the limit of {:.1e}; use fewer decimals or a larger unit",
        total as f64, MAX_TOTAL as f64
    );
    Err(Invalid::at(field, cause))
}
