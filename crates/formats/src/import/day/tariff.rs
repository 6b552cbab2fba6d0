//! The price of power by the hour, and what a job pays for it by the time at which it begins.

use std::collections::BTreeSet;

use tdtsp_model::limits::{MAX_BREAKPOINTS, MAX_TICKS};
use tdtsp_model::{Between, Curve, Decimal, Instance, Time, Waiting};

use super::jobs::Jobs;
use super::rebuilt;
use super::times::Times;
use super::value_range::finish_limit;
use crate::error::quoted;
use crate::import::Context;
use crate::import::departures::{Departures, TimeColumns};
use crate::import::timeline::{Departing, SLACK};
use crate::options::flag_error;
use crate::sheet::{Column, Header, Kind, Role};
use crate::values::{Calendar, DAY, MICRO_PLACES, money};
use crate::{Error, Overrides, Result};

const FLAG: &str = "--tariff";

/// The places that the price of a kWh is kept to.
const PRICE_PLACES: u32 = 9;

/// A price from which on a heading without a unit is unlikely to mean one for a kWh.
const DEAR: i64 = 5;

/// A table of prices as it was written.
pub(in crate::import) struct Tariff {
    file: String,
    pub departures: Departures,
    /// Per time, the price of a kWh to [`PRICE_PLACES`], and its line as messages name it.
    prices: Vec<(i64, String)>,
}

pub(in crate::import) fn recognises(header: &Header<'_>) -> bool {
    (header.has(Role::Time) || header.has(Role::Date)) && header.has(Role::Price)
}

/// The power of ten that makes a column's numbers prices of a kWh, if its heading has a unit.
fn exponent(column: &Column) -> Option<i32> {
    let (heading, words) = (column.heading.to_lowercase(), column.words());
    let is_cents = column.is_in_cents() || words.iter().any(|word| word == "c" || word == "p");
    let of_energy = [("mwh", -3), ("kwh", 0)].into_iter().find(|(unit, _)| heading.contains(unit));
    (is_cents || of_energy.is_some()).then(|| of_energy.map_or(0, |(_, exponent)| exponent) - 2 * i32::from(is_cents))
}

impl Tariff {
    pub(in crate::import) fn read(header: &Header<'_>, file: &str, context: &mut Context) -> Result<Self> {
        header.check_given(Kind::Tariff, &context.roles)?;
        let (times, column) = (TimeColumns::of(header, context)?, header.require(Role::Price)?);
        let (exponent, mut is_dear) = (exponent(column), false);
        let mut tariff = Self { file: file.into(), departures: Departures::default(), prices: Vec::new() };
        header.each_row(context.budget, |row| {
            times.read(header, row, &mut tariff.departures)?;
            let price = header.read(row, column, |text| {
                let price = money(text, &mut context.currency, |digits| header.sheet.number(digits))?;
                is_dear |= price >= DEAR.into();
                let ticks = price.product_ticks(Decimal::new(1, exponent.unwrap_or(0)), PRICE_PLACES);
                ticks.ok_or_else(|| format!("{} is past the limit of 1e7 for a kWh; check the unit", quoted(text)))
            })?;
            tariff.prices.push((price, header.sheet.place(row.line)));
            context.budget.afford(200 * tariff.prices.len())
        })?;
        if is_dear && exponent.is_none() {
            let cause = "these prices are read as those of a kWh; head them \"price (per MWh)\" or \"price (ct/kWh)\" if they \
                         are not, and \"price (per kWh)\" if they are";
            context.doubts.push(header.error(cause));
        }
        context.doubts.extend(header.ignored(&header.unused()));
        Ok(tariff)
    }

    /// The prices in order of time.
    fn on_clock(&self, calendar: Calendar) -> Result<Prices> {
        let fault = |place: &str, cause: String| Error::new(cause).at_place(place.into()).in_file(&self.file);
        let timed = self.departures.0.iter().zip(&self.prices);
        let mut lines: Vec<_> = timed.map(|(time, (price, place))| (time.seconds(calendar), *price, place)).collect();
        lines.sort_by_key(|&(time, ..)| time);
        lines.dedup_by_key(|&mut (time, price, _)| (time, price));
        for (&((time, lasts), _, other), &((next, _), _, place)) in lines.iter().zip(&lines[1..]) {
            let end = time + i64::from(lasts);
            if next < end.max(time + 1) {
                return Err(fault(
                    place,
                    format!("this price conflicts with {other}, which holds at the same time; keep one"),
                ));
            }
            if lasts > 0 && next - end > SLACK {
                return Err(fault(
                    place,
                    format!("there is no price from {} until this one; add it", calendar.show(end)),
                ));
            }
        }
        let times: Vec<i64> = lines.iter().map(|&((time, _), ..)| time).collect();
        let ((last, lasts), _, place) = lines[lines.len() - 1];
        let are_dated = self.departures.are_dated();
        if !are_dated && times.iter().copied().eq((1..=24).map(|hour| 3600 * hour)) {
            return Err(fault(
                place,
                "the hours run from 1 to 24; give the time at which each begins, from 0 to 23".into(),
            ));
        }
        let step =
            if lasts > 0 { i64::from(lasts) } else { times.iter().rev().nth(1).map_or(DAY, |before| last - before) };
        let departing = Departing { times, ends: BTreeSet::new(), are_dated };
        let is_daily = match lasts {
            0 if lines.len() > 1 => departing.timeline(calendar, &Overrides::default())?.period.is_some(),
            _ => !are_dated && (0..=SLACK).contains(&(departing.times[0] + DAY - last - step)),
        };
        let steps = departing.times.into_iter().zip(lines.iter().map(|&(_, price, _)| price)).collect();
        Ok(Prices { steps, end: (!is_daily).then_some(last + step) })
    }

    /// Adds to each job's begin cost what it pays for the power that it draws for its `lengths`.
    pub(super) fn charge(
        &self,
        instance: Instance,
        jobs: Jobs<'_>,
        lengths: &[Curve],
        times: Times,
        context: &mut Context,
    ) -> Result<Instance> {
        let calendar = times.calendar().map_err(|cause| flag_error(FLAG, cause))?;
        let (prices, second) = (self.on_clock(calendar)?, 10_i64.pow(instance.decimals));
        let first = instance.start_time.0.ticks().div_euclid(second);
        let limit = finish_limit(&instance).ticks().div_euclid(second);
        // Waiting for over a day before a job finds no new price.
        let waits = if instance.waiting == Waiting::Anywhere { instance.stop_count() as i64 * DAY } else { 0 };
        let last = limit.min(instance.horizon().ticks() / second + waits).max(first);
        let resumed = crate::draft::resumptions(context.overrides, instance.clock).filter_map(|time| time.ticks(0));
        let resumed = resumed.filter(|time| time.unsigned_abs() <= (MAX_TICKS / second) as u64);
        let (first, delay) = resumed.fold((first, 0), |(least, most), time| (least.min(time), most.max(time - first)));
        let finish_by = instance.rules.vehicles().map(|it| it.finish_by.map_or(i64::MAX, |it| it.ticks() / second));
        let last = (last + delay).min(finish_by.max().unwrap_or(i64::MAX)).max(first);
        let doubt = prices.doubt(first, if waits > 0 { limit.max(last) } else { last }, calendar);
        context.warnings.extend(doubt.map(|it| Error::new(it).in_file(&self.file).to_string()));
        let days = if prices.end.is_none() { (last - first) / DAY + 3 } else { 1 };
        let points = (days as usize).saturating_mul(2 * prices.steps.len());
        if points > MAX_BREAKPOINTS {
            return Err(flag_error(FLAG, "the plan could span too many changes of price; give --finish-by"));
        }
        context.budget.afford(100 * points + 16 * points * instance.stop_count())?;
        let steps = prices.within(first, last + 1, waits > 0 && last < limit);
        let meter = Meter::of(steps, second).ok_or_else(|| flag_error(FLAG, TOO_LARGE))?;

        let mut parts = instance.into_parts();
        let powers = jobs.rules().enumerate().filter_map(|(job, rules)| Some((job, rules.power?.ticks(MICRO_PLACES)?)));
        for (job, power) in powers.filter(|&(_, power)| power > 0) {
            context.budget.check()?;
            let fault = |cause| jobs.error(job, Role::Power, cause);
            let rules = parts.rules.of_mut(job);
            let fixed = rules.begin_cost.as_ref().map_or(Some(0), Curve::as_constant);
            let (length, fixed) = lengths[job].as_constant().zip(fixed).ok_or_else(|| {
                fault("a job that draws power cannot have a queue or a begin cost by the hour as well; drop one")
            })?;
            if length == 0 {
                return Err(fault("this job draws power, but takes no time; give its length in a service column"));
            }
            rules.begin_cost = Some(meter.cost(power, length, fixed).ok_or_else(|| fault(TOO_LARGE))?);
        }
        rebuilt(parts, FLAG)
    }
}

const TOO_LARGE: &str = "the cost of the power is too large to keep exact; check the units and the times";

/// The price from each second on.
struct Prices {
    steps: Vec<(i64, i64)>,
    /// When the last ends, unless they repeat every day.
    end: Option<i64>,
}

impl Prices {
    /// The steps that hold for the seconds from `first` to `last`. If a plan `may_wait_on` past those, it must not find
    /// a price there that is too low: it gets the true ones if they end, and else the highest.
    fn within(&self, first: i64, last: i64, may_wait_on: bool) -> Vec<(i64, i64)> {
        let day = |time: i64| (time - self.steps[0].0).div_euclid(DAY);
        let days = if self.end.is_none() { day(first)..=day(last) } else { 0..=0 };
        let mut steps: Vec<(i64, i64)> =
            days.flat_map(|day| self.steps.iter().map(move |&(time, price)| (time + day * DAY, price))).collect();
        if self.end.is_none() || !may_wait_on {
            steps.truncate(steps.partition_point(|&(time, _)| time <= last).max(1));
            let highest = self.steps.iter().map(|&(_, price)| price).max();
            steps.extend(highest.filter(|_| may_wait_on).map(|price| (last + 1, price)));
        }
        steps.dedup_by_key(|&mut (_, price)| price);
        steps.split_off(steps.partition_point(|&(time, _)| time <= first).saturating_sub(1))
    }

    /// Says that a plan between these seconds may run outside the prices.
    fn doubt(&self, first: i64, last: i64, calendar: Calendar) -> Option<String> {
        let (begin, end) = (self.steps[0].0, self.end?);
        if first < begin {
            let begin = calendar.show(begin);
            return Some(format!(
                "the prices begin at {begin}, after the start, so the first holds until then; add earlier ones"
            ));
        }
        let shown = calendar.show(end);
        (last > end + SLACK).then(|| {
            format!("the prices end at {shown}, so the last holds from then on; add later ones, or give --finish-by")
        })
    }
}

/// What one kW costs up to each time.
struct Meter {
    /// The tick of each change, the price from then on, and the sum of price × ticks until then.
    readings: Vec<(i64, i64, i128)>,
    ticks_per_hour: i128,
}

impl Meter {
    /// From the price at each second on, of which each has `second` ticks.
    fn of(steps: Vec<(i64, i64)>, second: i64) -> Option<Self> {
        let mut meter = Self { readings: Vec::new(), ticks_per_hour: 3600 * i128::from(second) };
        for (time, price) in steps {
            let tick = time.checked_mul(second).filter(|tick| tick.abs() <= MAX_TICKS / 2)?;
            meter.readings.push((tick, price, if meter.readings.is_empty() { 0 } else { meter.at(tick) }));
        }
        Some(meter)
    }

    fn at(&self, tick: i64) -> i128 {
        let (since, price, sum) = self.readings[self.readings.partition_point(|it| it.0 <= tick).saturating_sub(1)];
        sum + i128::from(price) * i128::from(tick - since)
    }

    /// The cost in millionths of drawing `power` millionths of a kW for `length` ticks, plus `fixed`, by the begin.
    /// It is straight, except where the job begins or ends at a change of price.
    fn cost(&self, power: i64, length: i64, fixed: i64) -> Option<Curve> {
        let corners = self.readings[1..].iter().flat_map(|&(change, ..)| [change - length, change]);
        let begins: BTreeSet<i64> = corners.chain((self.readings.len() == 1).then_some(self.readings[0].0)).collect();
        let divisor = self.ticks_per_hour * 10_i128.pow(PRICE_PLACES);
        let value = |&begin: &i64| {
            let exact = (self.at(begin + length) - self.at(begin)).checked_mul(power.into())?;
            let value = exact.checked_add(divisor / 2)?.div_euclid(divisor) + i128::from(fixed);
            (value.abs() <= MAX_TICKS.into() && begin.abs() <= MAX_TICKS).then_some(value as i64)
        };
        let values = begins.iter().map(value).collect::<Option<_>>()?;
        Some(Curve { times: begins.into_iter().map(Time).collect(), values, between: Between::Linear })
    }
}
