//! From prices by the hour and by the kilometre to the weights of the objective, and the rates of lateness.

use tdtsp_model::{Between, Decimal, DistanceUnit, Objective, Quantity, Terms, Weights};

use super::jobs::Jobs;
use super::times::Times;
use crate::Result;
use crate::draft::{Draft, Entry};
use crate::error::quoted;
use crate::import::Context;
use crate::import::stops::ListedRules;
use crate::options::flag_error;
use crate::sheet::Role;
use crate::values::{Currency, MICRO_PLACES, Parsed, Unit, money, plain_number};

/// The prices that the flags give.
struct Flags {
    per_hour: Option<Decimal>,
    /// The price, its unit and its flag.
    per_distance: Option<(Decimal, DistanceUnit, &'static str)>,
    cost_weight: Option<Decimal>,
    late_rate: Option<Decimal>,
}

impl Flags {
    fn of(context: &mut Context) -> Result<Self> {
        let day = &context.overrides.day;
        let mut read = |flag, text| price(flag, text, &mut context.currency);
        let per_distance = match (read("--per-km", &day.per_km)?, read("--per-mile", &day.per_mile)?) {
            (Some(_), Some(_)) => return Err(flag_error("--per-mile", "--per-km prices the distance too; drop one")),
            (Some(price), None) => Some((price, DistanceUnit::Kilometres, "--per-km")),
            (None, price) => price.map(|price| (price, DistanceUnit::Miles, "--per-mile")),
        };
        Ok(Self {
            per_hour: read("--per-hour", &day.per_hour)?,
            per_distance,
            cost_weight: read("--cost-weight", &day.cost_weight)?,
            late_rate: read("--late-rate", &day.late_rate)?,
        })
    }

    fn price_legs(&self) -> bool {
        self.per_hour.is_some() || self.per_distance.is_some() || self.cost_weight.is_some()
    }
}

/// The price that a flag gives.
pub(super) fn price(flag: &str, text: &Option<String>, currency: &mut Currency) -> Result<Option<Decimal>> {
    let price = |text: &str| match money(text.trim(), currency, plain_number)? {
        price if price.signum() >= 0 && price.ticks(MICRO_PLACES).is_some() => Ok(price),
        _ => Err(format!("{} is out of range; use a number from 0 to 1e10", quoted(text))),
    };
    text.as_deref().map(price).transpose().map_err(|cause| flag_error(flag, cause))
}

pub(super) fn state(draft: &mut Draft, jobs: Option<Jobs<'_>>, times: Times, context: &mut Context) -> Result<()> {
    let (flags, overrides) = (Flags::of(context)?, context.overrides);
    if flags.price_legs() && overrides.objective.is_some_and(|objective| objective != Objective::Weighted) {
        return Err(flag_error("--objective", "the prices make the objective; leave out this or them"));
    }
    let any = |has: fn(&ListedRules) -> bool| jobs.is_some_and(|jobs| jobs.rules().any(has));
    let has_dues = draft.stops.iter().flatten().any(|stop| stop.rules.due.is_some());
    if flags.late_rate.is_some() && !has_dues {
        context
            .warnings
            .push("--late-rate changes nothing, as no stop has a due time; give a due column, and --rules".into());
    }
    // Beside a whole instance, a fixed cost is in the unit of its objective.
    let has_fixed_costs = !times.is_whole() && draft.rules.vehicles.iter().any(|it| it.fixed_cost > Some(0.into()));
    let has_money = context.has_tariff
        || has_fixed_costs
        || any(|it| it.penalty.is_some() || it.begin_cost.is_some())
        || any(|it| it.late_rate.is_some() && it.due.is_some())
        || (jobs.is_some() && has_dues && flags.late_rate.is_some());
    let named = draft.objective.filter(|&it| Terms::of(it).quantity() != Quantity::Time && it != Objective::Weighted);
    let had_weights = draft.rules.weights.is_some();
    if flags.price_legs() || (has_money && overrides.objective.is_none()) {
        let has_costs = context.has_costs;
        let per = if draft.clock.is_some() { 3600 } else { 1 };
        let cost = Decimal::new(has_costs.into(), if context.costs_are_in_cents { -2 } else { 0 });
        let fresh = Weights { cost, per: per.into(), ..Weights::default() };
        draft.rules.weights = draft.rules.weights.or(Some(fresh));
        if !flags.price_legs() && !has_costs {
            let priced = if has_fixed_costs { "vehicles" } else { "stops" };
            context.warnings.push(format!(
                "the {priced} have prices, but time and distance have none, so they do not count; give --per-hour \
                 (0 if that is meant) or --per-km"
            ));
        }
    } else if let Some(measure) = named.filter(|_| jobs.is_some() && has_dues) {
        draft.rules.weights = Some(Weights { per: 3600.into(), ..Weights::only(measure) });
    }
    if jobs.is_some_and(|jobs| jobs.rules().any(|it| matches!(it.late_rate, Some((_, Some(Unit::Days)))))) {
        draft.rules.weights.iter_mut().for_each(|weights| weights.per = 86_400.into());
    }
    if had_weights && (flags.per_hour.is_some() || flags.late_rate.is_some()) {
        allow_for_hours(draft).map_err(|cause| flag_error("--per-hour", cause))?;
    }
    weigh(draft, &flags, times, context)?;
    set_late_rates(draft, jobs, flags.late_rate, had_weights, times)
}

/// Quotes a file's own weights and rates for a length of time for which a price by the hour is an exact decimal.
fn allow_for_hours(draft: &mut Draft) -> Parsed<()> {
    let Some(weights) = draft.rules.weights.as_mut().filter(|weights| weights.per.parts().0 % 9 != 0) else {
        return Ok(());
    };
    let Weights { duration, travel, latency, latency_with_return, per, .. } = weights;
    let rates = draft.stops.iter_mut().flatten().filter_map(|stop| stop.rules.late_rate.as_mut());
    for number in rates.chain([duration, travel, latency, latency_with_return, per]) {
        *number = scaled(*number, 3600.into(), 1.into())?;
    }
    Ok(())
}

fn weigh(draft: &mut Draft, flags: &Flags, times: Times, context: &Context) -> Result<()> {
    let Some(weights) = &mut draft.rules.weights else { return Ok(()) };
    if let Some(price) = flags.per_hour {
        let weight = times.calendar().and_then(|_| requoted(price, Unit::Hours, weights.per));
        weights.duration = weight.map_err(|cause| flag_error("--per-hour", cause))?;
    }
    if let Some((price, unit, flag)) = flags.per_distance {
        let no_unit = "the legs have no distances in a known unit; give them in a column such as \"km\"";
        let own = draft.distance_unit.ok_or_else(|| flag_error(flag, no_unit))?;
        weights.distance = scaled(price, own.metres(), unit.metres()).map_err(|cause| flag_error(flag, cause))?;
    }
    if flags.cost_weight.is_some_and(|weight| weight.signum() > 0) && !context.has_costs {
        return Err(flag_error("--cost-weight", "the legs have no costs; give them in a column such as \"toll\""));
    }
    weights.cost = flags.cost_weight.unwrap_or(weights.cost);
    Ok(())
}

/// With weights, a rate is for an hour unless its heading says otherwise. Without, it multiplies the lateness.
fn set_late_rates(
    draft: &mut Draft,
    jobs: Option<Jobs<'_>>,
    of_flag: Option<Decimal>,
    had_weights: bool,
    times: Times,
) -> Result<()> {
    const NO_RATE: &str =
        "being late has no price; give --late-rate with the price of an hour, or a column \"late rate\"";
    let per = draft.rules.weights.map(|weights| weights.per);
    let stops = draft.stops.iter_mut().flatten().enumerate().filter(|(_, stop)| stop.rules.due.is_some());
    for (index, stop) in stops {
        let in_row = |role, cause: String| match jobs {
            Some(jobs) => jobs.error(index, role, cause),
            None => flag_error("--late-rate", cause),
        };
        let own = jobs.and_then(|jobs| jobs.selection[index].1.rules.late_rate);
        if (had_weights || per.is_none()) && (stop.rules.late_rate.is_some() || own.is_none() && of_flag.is_none()) {
            continue;
        }
        stop.rules.late_rate = match (own.or(of_flag.map(|rate| (rate, None))), per) {
            (None, None) => None,
            (None, Some(_)) => return Err(in_row(Role::Due, NO_RATE.into())),
            (Some((rate, _)), None) => Some(rate),
            (Some((rate, unit)), Some(per)) => {
                let rate = times.calendar().and_then(|_| requoted(rate, unit.unwrap_or(Unit::Hours), per));
                Some(rate.map_err(|cause| in_row(Role::LateRate, cause))?)
            }
        };
    }
    Ok(())
}

/// With rules, costs from tables have places of their own, so that times stay whole seconds.
pub(in crate::import) fn cost_decimals(draft: &Draft, context: &Context) -> Option<u32> {
    let day = &context.overrides.day;
    let is_limited = !day.breaks.is_empty() || day.shift.is_some() || day.finish_by.is_some() || day.drops_visits;
    let is_ruled = draft.rules.weights.is_some() || is_limited || context.has_rule_columns || context.wants_fleet();
    let of_entry = |entry: &Entry| match entry {
        Entry::Fixed(cell) => cell.map_or(0, Decimal::places),
        Entry::Varying(function) if function.between == Between::Linear => MICRO_PLACES,
        Entry::Varying(function) => function.points.iter().flatten().map(Decimal::places).max().unwrap_or(0),
    };
    let stops = || draft.stops.iter().flatten().map(|stop| &stop.rules);
    let penalties = stops().filter_map(|stop| stop.penalty).chain(draft.rules.penalties()).map(Decimal::places);
    let places = penalties
        .chain(stops().filter_map(|stop| stop.begin_cost.as_ref()).map(of_entry))
        .fold(fixed_cost_places(draft), u32::max);
    is_ruled.then_some(if context.has_tariff { MICRO_PLACES } else { places.min(MICRO_PLACES) })
}

/// The decimal places that the vehicles' fixed costs need.
pub(super) fn fixed_cost_places(draft: &Draft) -> u32 {
    let costs = draft.rules.vehicles.iter().filter_map(|vehicle| vehicle.fixed_cost);
    costs.map(Decimal::places).max().unwrap_or(0).min(MICRO_PLACES)
}

/// A price for one `unit` of time, as one for `per` seconds.
fn requoted(price: Decimal, unit: Unit, per: Decimal) -> Parsed<Decimal> {
    scaled(price, per, Decimal::from_ticks(unit.micros(1.into())?, MICRO_PLACES))
}

/// `price × above ÷ below`: exact if twelve further places hold it, and else to six significant digits.
fn scaled(price: Decimal, above: Decimal, below: Decimal) -> Parsed<Decimal> {
    let [(price_digits, a), (above_digits, b), (below_digits, c)] = [price, above, below].map(Decimal::parts);
    let (product, divisor) = (i128::from(price_digits) * i128::from(above_digits), i128::from(below_digits));
    let exact = (0..=12).find_map(|places: i32| {
        let shifted = product.checked_mul(10_i128.pow(places as u32))?;
        let digits = shifted.checked_rem(divisor).filter(|&rest| rest == 0).map(|_| shifted / divisor)?;
        Some(Decimal::new(digits.try_into().ok()?, a + b - c - places))
    });
    let nearest = || format!("{:.5e}", price.to_f64() * above.to_f64() / below.to_f64()).parse().ok();
    exact.or_else(nearest).ok_or_else(|| format!("the price {price} is out of range in this file's units"))
}
