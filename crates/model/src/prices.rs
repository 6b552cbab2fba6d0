//! What each tick of time, cost and distance adds to a tour's value.
//!
//! A value is an exact fraction. All prices of an instance are brought to one denominator, and values are counted in
//! whole ticks of one over it.

use crate::gcd::gcd;
use crate::limits::MAX_TOTAL;
use crate::{Cost, Decimal, Rules, Time, Weights};

/// The fewest places that a value is shown to.
const LEAST_PLACES: u32 = 6;

/// The places that each kind of amount is counted to.
#[derive(Clone, Copy)]
pub(crate) struct Places {
    pub time: u32,
    pub cost: u32,
    pub distance: u32,
}

/// The ticks of value in one tick of each measure. Under a named objective without rules, the one price is 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prices {
    /// The ticks of value in 1.
    pub denominator: i64,
    /// For the time from the start to the finish.
    pub duration: i64,
    /// For travel time.
    pub travel: i64,
    /// For the time from the start to the begin at a stop other than the start.
    pub latency: i64,
    /// For the time from the start to the return there.
    pub latency_of_return: i64,
    /// For the legs' costs.
    pub cost: i64,
    /// For distance.
    pub distance: i64,
    /// For begin costs, penalties and fixed costs.
    pub money: i64,
    /// For lateness, by stop, as far as stops have rules.
    lateness: Vec<i64>,
    /// The places that values are shown to.
    places: u32,
}

/// A fraction in its lowest terms.
#[derive(Clone, Copy)]
struct Ratio {
    above: i128,
    below: i128,
}

impl Ratio {
    /// `weight ÷ (per × 10^places)`.
    fn of(weight: Decimal, per: Decimal, places: u32) -> Option<Self> {
        let ((above, up), (below, down)) = (weight.parts(), per.parts());
        if above == 0 {
            return Some(Self { above: 0, below: 1 });
        }
        let exponent = i64::from(up) - i64::from(down) - i64::from(places);
        let power = |exponent: i64| 10_i128.checked_pow(exponent.max(0).try_into().ok()?);
        let above = i128::from(above).checked_mul(power(exponent)?)?;
        let below = i128::from(below).checked_mul(power(-exponent)?)?;
        let common = gcd(above, below);
        Some(Self { above: above / common, below: below / common })
    }
}

impl Prices {
    /// `None` if the common denominator, or a price, is too large.
    pub(crate) fn new(weights: Weights, rules: &Rules, places: Places) -> Option<Self> {
        let has_money = rules.stops.iter().any(|stop| stop.begin_cost.is_some() || stop.penalty.is_some())
            || rules.fleet.iter().any(|of_type| of_type.fixed_cost != Cost::ZERO)
            || rules.groups.iter().any(|group| group.penalty.is_some())
            || rules.shipments.iter().any(|shipment| shipment.penalty.is_some());
        let for_time = |weight| Ratio::of(weight, weights.per, places.time);
        let for_amount = |weight, places| Ratio::of(weight, 1.into(), places);
        let measures = [
            for_time(weights.duration)?,
            for_time(weights.travel)?,
            for_time(weights.latency)?,
            for_time(weights.latency_with_return)?,
            for_amount(weights.cost, places.cost)?,
            for_amount(weights.distance, places.distance)?,
            for_amount(i64::from(has_money).into(), places.cost)?,
        ];
        let rates = rules.stops.iter().map(|stop| for_time(stop.due.map_or(Decimal::default(), |due| due.rate)));
        let rates: Vec<Ratio> = rates.collect::<Option<_>>()?;
        let with = |all: i128, ratio: &Ratio| (all / gcd(all, ratio.below)).checked_mul(ratio.below);
        let denominator = i64::try_from(measures.iter().chain(&rates).try_fold(1, with)?).ok()?;
        let price = |ratio: &Ratio| {
            let price = ratio.above.checked_mul(i128::from(denominator) / ratio.below)?;
            (price <= MAX_TOTAL.into()).then_some(price as i64)
        };
        let [duration, travel, latency, latency_of_return, cost, distance, money] = measures.each_ref().map(price);
        Some(Self {
            denominator,
            duration: duration?,
            travel: travel?,
            latency: latency? + latency_of_return?,
            latency_of_return: latency_of_return?,
            cost: cost?,
            distance: distance?,
            money: money?,
            lateness: rates.iter().map(price).collect::<Option<_>>()?,
            places: LEAST_PLACES.max(places.time).max(places.cost),
        })
    }

    /// For a tick of lateness at `stop`.
    #[inline]
    pub fn lateness(&self, stop: usize) -> i64 {
        self.lateness.get(stop).copied().unwrap_or(0)
    }

    /// What a leg adds. Its distance is asked for only if it has a price.
    #[inline(always)]
    pub fn for_leg(&self, travel: Time, cost: Cost, distance: impl FnOnce() -> i64) -> Cost {
        let for_distance = if self.distance == 0 { 0 } else { self.distance * distance() };
        Cost(self.travel * travel.ticks() + self.cost * cost.ticks() + for_distance)
    }

    /// The places that a value is rounded to where it needs more.
    pub fn places(&self) -> u32 {
        self.places
    }

    /// The places that hold every value exactly, if there are such.
    pub(crate) fn exact_places(&self) -> Option<u32> {
        (0..=18).find(|&places| 10_i64.pow(places) % self.denominator == 0)
    }

    /// The greatest value in ticks that [`in_units`](Self::in_units) can give.
    pub(crate) fn most_shown(&self) -> i128 {
        let places = self.exact_places().unwrap_or(self.places);
        i128::from(i64::MAX - 1) * i128::from(self.denominator) / 10_i128.pow(places)
    }

    /// A value in the file's units: exact if it is a decimal, and else rounded down or to the nearest, halves up.
    pub(crate) fn in_units(&self, value: Cost, rounds_down: bool) -> Decimal {
        let (places, denominator) = (self.exact_places().unwrap_or(self.places), i128::from(self.denominator));
        let twice = 2 * i128::from(value.ticks()) * 10_i128.pow(places) + if rounds_down { 0 } else { denominator };
        Decimal::from_ticks(twice.div_euclid(2 * denominator).clamp(i64::MIN.into(), i64::MAX.into()) as i64, places)
    }

    /// The value in ticks that is nearest to `number`, or else the least that is not below it.
    pub fn in_ticks(&self, number: Decimal, rounds_up: bool) -> Cost {
        let Ratio { above, below } = Ratio::of(number, 1.into(), 0).unwrap_or(Ratio { above: 0, below: 1 });
        let scaled = above.saturating_mul(self.denominator.into());
        let ticks = scaled.saturating_add(if rounds_up { below - 1 } else { below / 2 }).div_euclid(below);
        Cost(ticks.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}
