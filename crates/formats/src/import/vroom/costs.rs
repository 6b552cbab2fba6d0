//! The vehicle's prices.

use tdtsp_model::{Decimal, Weights};

use super::keys;
use super::matrices::Matrices;
use crate::draft::{Draft, Entry};
use crate::json::Value;
use crate::unsupported::FleetRule;
use crate::values::MICRO_PLACES;
use crate::{Error, Result};

/// The places that the price of a task's time is rounded to, unless the matrices have fractions.
const TASK_PLACES: u32 = 3;
const HOUR: usize = 3600;

/// Each price, unless it has its default.
#[derive(Default)]
pub(super) struct Costs<'a> {
    object: Option<Value<'a>>,
    fixed: Option<Value<'a>>,
    per_hour: Option<Value<'a>>,
    per_task_hour: Option<Value<'a>>,
    per_km: Option<Value<'a>>,
}

impl<'a> Costs<'a> {
    pub(super) fn read(vehicle: Value<'a>, doubts: &mut Vec<Error>) -> Result<Self> {
        let Some(costs) = vehicle.given("costs") else { return Ok(Self::default()) };
        if costs.is_array() && costs.items()?.next().is_none() {
            return Ok(Self::default());
        }
        keys::COSTS.check(&[costs], doubts)?;
        let other_than = |key: &str, default: usize| costs.given(key).filter(|price| price.as_count() != Some(default));
        Ok(Self {
            object: Some(costs),
            fixed: other_than("fixed", 0),
            per_hour: other_than("per_hour", HOUR),
            per_task_hour: other_than("per_task_hour", 0),
            per_km: other_than("per_km", 0),
        })
    }

    /// Among tours of all the jobs, the other prices add the same to each, or scale them all.
    pub(super) fn need_rules(&self) -> bool {
        self.per_km.is_some()
    }

    /// The warning for an instance that has none of the prices.
    pub(super) fn left_out(&self) -> Option<Error> {
        let cause = "these costs are left out of the value, as they do not change which tour is best; \
                     apply them to the value for VROOM's cost";
        self.fixed.or(self.per_hour).or(self.per_task_hour).and(self.object).map(|costs| costs.error(cause))
    }

    /// The warning for one vehicle with rules, which has all the prices but the fixed cost.
    pub(super) fn fixed_left_out(&self) -> Option<Error> {
        let cause =
            "this cost is left out of the value, as it does not change which plan is best; add it for VROOM's cost";
        self.fixed.map(|fixed| fixed.error(cause))
    }

    pub(super) fn fixed(&self) -> Result<Option<Decimal>> {
        self.fixed.map(|_| price(self.fixed, 0).map(Decimal::from)).transpose()
    }

    /// Refuses a `vehicle` with these prices if its rates are not those of the `first`.
    pub(super) fn check_same_rates(&self, first: &Self, vehicle: Value<'_>) -> Result<()> {
        let rates = [
            ("per_hour", self.per_hour, first.per_hour, HOUR),
            ("per_task_hour", self.per_task_hour, first.per_task_hour, 0),
            ("per_km", self.per_km, first.per_km, 0),
        ];
        for (key, own, other, default) in rates {
            if price(own, default)? != price(other, default)? {
                let cause = format!("the first vehicle has another \"{key}\": {}", FleetRule::OwnRates.refusal());
                return Err(own.unwrap_or(vehicle).error(cause));
            }
        }
        Ok(())
    }

    /// Gives the rates to a draft, which has its stops and their services.
    pub(super) fn state(&self, legs: &Matrices, draft: &mut Draft) -> Result<()> {
        if let Some(price) = self.per_hour.or(self.per_km).filter(|_| legs.costs.is_some()) {
            return Err(
                price.error("the matrix of \"costs\" already prices the legs; remove this price, or that matrix")
            );
        }
        if let Some(price) = self.per_km.filter(|_| legs.distances.is_none()) {
            return Err(price.error("\"per_km\" needs the legs' lengths; add \"distances\" to the matrices"));
        }
        if self.per_hour.or(self.per_km).or(self.per_task_hour).is_none() {
            return Ok(());
        }
        let mut weights = Weights { per: (HOUR as i64).into(), ..Weights::default() };
        match legs.costs {
            Some(_) => weights.cost = 1.into(),
            None => weights.travel = price(self.per_hour, HOUR)?.into(),
        }
        weights.distance = Decimal::new(price(self.per_km, 0)?, -3);
        draft.rules.weights = Some(weights);
        self.per_task_hour.map_or(Ok(()), |given| price_tasks(given, draft))
    }
}

fn price(given: Option<Value<'_>>, default: usize) -> Result<i64> {
    let Some(given) = given else { return Ok(default as i64) };
    let price = given.as_count().and_then(|price| u32::try_from(price).ok());
    price.map(i64::from).ok_or_else(|| given.expected("a whole number from 0 to 4294967295"))
}

/// A task's time costs the same whenever it begins.
fn price_tasks(given: Value<'_>, draft: &mut Draft) -> Result<()> {
    let places = if draft.decimals == Some(0) { TASK_PLACES } else { MICRO_PLACES };
    let (per_hour, hour) = (i128::from(price(Some(given), 0)?) * 10_i128.pow(places), HOUR as i128);
    draft.cost_decimals = Some(places);
    for stop in draft.stops.iter_mut().flatten() {
        let Some(Entry::Fixed(Some(service))) = stop.service else { continue };
        let ticks =
            service.ticks(0).and_then(|seconds| ((per_hour * i128::from(seconds) + hour / 2) / hour).try_into().ok());
        let ticks = ticks.ok_or_else(|| given.error("a task would cost too much at this price; lower it"))?;
        stop.rules.begin_cost = Some(Entry::Fixed(Some(Decimal::from_ticks(ticks, places))));
    }
    Ok(())
}
