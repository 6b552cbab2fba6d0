//! The flags that say what the vehicle and its driver can do.

use tdtsp_model::Instance;
use tdtsp_model::limits::MAX_BREAKS;

use super::times::Times;
use crate::draft::{Break, Draft};
use crate::error::quoted;
use crate::import::Context;
use crate::options::flag_error;
use crate::values::{Parsed, amount, word_list};
use crate::{Overrides, Result};

pub(super) fn state(draft: &mut Draft, times: Times, overrides: &Overrides) -> Result<()> {
    let (day, rules) = (&overrides.day, &mut draft.rules);
    let of = |flag: &'static str| move |cause: String| flag_error(flag, cause);
    if !day.breaks.is_empty() {
        rules.breaks = breaks(&day.breaks, times, overrides).map_err(of("--break"))?;
    }
    if let Some(text) = &day.shift {
        rules.max_duration = Some(times.length(text).map_err(of("--shift"))?);
    }
    if let Some(text) = &day.finish_by {
        rules.finish_by = Some(times.limit(text, overrides).map_err(of("--finish-by"))?);
    }
    if let Some(text) = &day.capacity {
        rules.capacity = capacity(text).map_err(of("--capacity"))?;
    }
    if let Some(text) = &day.skills {
        rules.skills = word_list(text);
    }
    rules.lateness_at = day.lateness_at.unwrap_or(rules.lateness_at);
    Ok(())
}

/// Reads each `30min@11:30-13:30`, and puts them in order.
fn breaks(texts: &[String], times: Times, overrides: &Overrides) -> Parsed<Vec<Break>> {
    if texts.len() > MAX_BREAKS {
        return Err(format!("there are {} breaks, past the limit of {MAX_BREAKS}", texts.len()));
    }
    let read = |text: &String| {
        let invalid =
            || format!("{} is not a break; write its length and when it may begin, as 30min@11:30-13:30", quoted(text));
        let (length, window) = text.split_once('@').ok_or_else(invalid)?;
        let rest = Break { length: times.length(length)?, window: times.window(window, overrides)? };
        match rest.length.signum() > 0 && rest.window[0] <= rest.window[1] {
            true => Ok((rest, quoted(text))),
            false => Err(invalid()),
        }
    };
    let mut breaks: Vec<(Break, String)> = texts.iter().map(read).collect::<Parsed<_>>()?;
    breaks.sort_by_key(|(rest, _)| rest.window);
    if let Some([(_, first), (_, second)]) = breaks.windows(2).find(|pair| pair[1].0.window[0] <= pair[0].0.window[1]) {
        return Err(format!("{second} must open after {first} has closed; narrow one of them"));
    }
    Ok(breaks.into_iter().map(|(rest, _)| rest).collect())
}

/// Reads `40`, or `40,12` for two kinds of load.
fn capacity(text: &str) -> Parsed<Vec<i64>> {
    if text.split(',').skip(1).any(|digits| digits.len() > 1 && digits.starts_with('0')) {
        return Err(format!(
            "{} looks like one number; write it without commas, which part kinds of load",
            quoted(text)
        ));
    }
    let number = |digits: &str| match digits.parse() {
        Ok(number) if !digits.contains('.') => Ok(number),
        _ => Err(format!("{} is not a whole number; write 40, or 40,12 for two kinds of load", quoted(digits))),
    };
    amount(&text.replace(',', ";"), number)
}

/// Says that a break of the flags is ignored.
pub(super) fn missed_break(instance: &Instance, overrides: &Overrides) -> Option<String> {
    // A break for the early shift is not meant for the late one.
    let is_missed = !overrides.day.breaks.is_empty() && instance.routes().all(|(route, _)| route.first_break() > 0);
    is_missed.then(|| "--break: a break that must begin before the start is ignored; write 1:30 PM as 13:30".into())
}

/// Says that a rule has no effect, as its other half is missing.
pub(super) fn doubt(draft: &Draft, is_from_table: bool, context: &Context) -> Option<&'static str> {
    let (overrides, are_listed) = (context.overrides, context.vehicles.is_some());
    let stops = || draft.stops.iter().flatten().map(|stop| &stop.rules);
    let has_loads = stops().any(|stop| !stop.delivery.is_empty() || !stop.pickup.is_empty())
        || draft.rules.shipments.iter().any(|shipment| !shipment.amount.is_empty());
    let vehicles = &draft.rules.vehicles;
    let lacks_limit = vehicles.is_empty() || vehicles.iter().any(|vehicle| vehicle.capacity.is_none());
    if overrides.day.capacity.is_some() && !has_loads {
        Some(
            "--capacity limits nothing, as no stop has a load; give the stops table a delivery or pickup column, and --rules",
        )
    } else if overrides.day.skills.is_some() && stops().all(|stop| stop.skills.is_empty()) {
        Some("--skills changes nothing, as no stop asks for one; give the stops table a skills column, and --rules")
    } else if is_from_table && has_loads && draft.rules.capacity.is_empty() && lacks_limit {
        Some(match vehicles.is_empty() {
            true => "the stops have loads, but the vehicle has no limit; give --capacity",
            false => "the stops have loads, but a vehicle has no limit; give it a capacity, or give --capacity",
        })
    } else if are_listed && !has_loads && vehicles.iter().any(|vehicle| vehicle.capacity.is_some()) {
        Some(
            "the vehicles' capacities limit nothing, as no stop has a load; give the stops table a delivery or pickup column, and --rules",
        )
    } else if are_listed
        && !overrides.day.reads_rules
        && stops().all(|stop| stop.skills.is_empty())
        && vehicles.iter().any(|vehicle| vehicle.skills.is_some())
    {
        Some(
            "the vehicles' skills change nothing, as no stop asks for one; give the stops table a skills column, and --rules",
        )
    } else {
        None
    }
}
