//! Time in reserve: a share of each leg, and a length at each job. Both become plain travel and service times.

use tdtsp_model::limits::MAX_TICKS;
use tdtsp_model::{CLOSED, Curves, Decimal, Instance, Legs, Time};

use super::rebuilt;
use super::times::Times;
use crate::Result;
use crate::error::quoted;
use crate::import::Context;
use crate::options::flag_error;
use crate::values::{Parsed, plain_number};

const FLAG: &str = "--buffer";

/// A share has at most these decimal places, of which a percentage shows two fewer.
const SHARE_PLACES: u32 = 4;
const WHOLE: i64 = 10_i64.pow(SHARE_PLACES);

pub(super) fn add(instance: Instance, times: Times, context: &Context) -> Result<Instance> {
    let buffers = &context.overrides.day.buffers;
    if buffers.is_empty() {
        return Ok(instance);
    }
    let (shares, lengths): (Vec<&str>, Vec<&str>) =
        buffers.iter().map(|it| it.trim()).partition(|it| it.ends_with('%'));
    if shares.len().max(lengths.len()) > 1 {
        return Err(flag_error(FLAG, "it is given twice; give one share for the legs, and one length for the stops"));
    }
    let (mut parts, fault) = (instance.into_parts(), |cause| flag_error(FLAG, cause));
    let too_long = || fault("it makes a time too long; shorten it".into());
    if let Some(text) = shares.first() {
        let (factor, stops) = (factor(text).map_err(fault)?, parts.stops.len());
        if parts.travel_time.magnitude(stops) as f64 * factor as f64 / WHOLE as f64 >= MAX_TICKS as f64 {
            return Err(too_long());
        }
        context.budget.afford(2 * parts.travel_time.bytes().max(4 * stops * stops))?;
        parts.travel_time =
            lengthened(std::sync::Arc::unwrap_or_clone(parts.travel_time), stops, factor).ok_or_else(too_long)?.into();
    }
    if let Some(text) = lengths.first() {
        let length = times.length(text).map_err(fault)?;
        if length.places() > parts.decimals {
            return Err(fault(format!("{} is finer than the times are; round it, or give --decimals", quoted(text))));
        }
        let length = length.ticks(parts.decimals).ok_or_else(too_long)?;
        for job in parts.free_stops().collect::<Vec<_>>() {
            for service in &mut parts.stops[job].service.values {
                *service = Some(*service + length).filter(|&sum| sum <= MAX_TICKS).ok_or_else(too_long)?;
            }
        }
    }
    rebuilt(parts, FLAG)
}

/// What `15%` multiplies by, in parts of [`WHOLE`].
fn factor(text: &str) -> Parsed<i64> {
    let percent = plain_number(text.trim_end_matches('%').trim_end())?;
    let share = percent.ticks(SHARE_PLACES - 2).filter(|_| percent.places() <= SHARE_PLACES - 2);
    let share = share.filter(|share| (0..=10 * WHOLE).contains(share));
    Ok(WHOLE
        + share.ok_or_else(|| format!("{} is not a share from 0% to 1000% with at most two places", quoted(text)))?)
}

/// Every time that is given is multiplied, and rounded to the nearest tick.
fn lengthened(legs: Legs, stops: usize, factor: i64) -> Option<Legs> {
    let longer = |ticks: i64| match ticks {
        CLOSED => CLOSED,
        _ => ((i128::from(ticks) * i128::from(factor) + i128::from(WHOLE / 2)) / i128::from(WHOLE)) as i64,
    };
    Some(match legs {
        Legs::Static(_) | Legs::Points { .. } => {
            let at = |leg: usize| legs.at(stops, leg / stops, leg % stops, Time::ZERO).map_or(CLOSED, longer);
            Legs::Static((0..stops * stops).map(at).collect())
        }
        Legs::Matrices { timeline, values } => {
            Legs::Matrices { timeline, values: values.into_iter().map(longer).collect() }
        }
        Legs::Curves(given) => {
            let mut curves = Curves::default();
            for (between, times, values) in (0..given.len()).map(|leg| given.get(leg)) {
                curves.push(between, times.iter().copied().zip(values.iter().copied().map(longer)));
            }
            Legs::Curves(curves)
        }
        Legs::Profile { timeline, matrix, factors, decimals } => {
            let factor = Decimal::from_ticks(factor, SHARE_PLACES);
            let product = |own: Decimal| {
                let places = own.product_places(factor).min(12);
                Some(Decimal::from_ticks(own.product_ticks(factor, places)?, places))
            };
            Legs::Profile {
                timeline,
                matrix,
                factors: factors.into_iter().map(product).collect::<Option<_>>()?,
                decimals,
            }
        }
        Legs::Speeds(mut speeds) => {
            speeds.distance.iter_mut().for_each(|distance| *distance = *distance * factor as f64 / WHOLE as f64);
            Legs::Speeds(speeds)
        }
    })
}
