//! The hours in a table of vehicles, put on the instance's clock.

use tdtsp_model::Decimal;

use super::times::Times;
use crate::Result;
use crate::draft::{Break, Draft};
use crate::import::Context;
use crate::import::vehicles::{ListedBreak, Shift, Stated};
use crate::sheet::Role;
use crate::values::{DAY, MICRO_PLACES, Micros, Moment, Parsed};

/// Gives the vehicles the start times of their rows. The day of every other time depends on those.
pub(in crate::import) fn set_start_times(draft: &mut Draft, times: Times, context: &Context) -> Result<()> {
    let Some(table) = &context.vehicles else { return Ok(()) };
    for (row, vehicle) in table.in_use().zip(&mut draft.rules.vehicles) {
        let Some(range) = &row.shift.start else { continue };
        let range =
            window(range, times.starting(None, None)).map_err(|cause| table.error(row, Role::ShiftStart, cause))?;
        vehicle.start_time = Some(range.map(Some));
    }
    Ok(())
}

/// Gives the vehicles, which have their start times, the rest of their hours.
pub(super) fn state(draft: &mut Draft, times: Times, context: &mut Context) -> Result<()> {
    let Some(table) = &context.vehicles else { return Ok(()) };
    for (row, vehicle) in table.in_use().zip(&mut draft.rules.vehicles) {
        let (Shift { start, end, length: most, breaks }, at) =
            (&row.shift, |role| move |cause| table.error(row, role, cause));
        let start_time = vehicle.start_time.or(draft.start_time);
        let written = if let Some([Stated::Read(first), _]) = start { Some(*first) } else { None };
        let (times, earliest) = (times.starting(start_time, written), start_time.and_then(|[earliest, _]| earliest));
        if let Some(end) = end {
            let (finish, is_doubtful) = finish(end, earliest, times).map_err(at(Role::ShiftEnd))?;
            let cause = "the shift ends before it starts, so it is taken to run past midnight; write 5:00 PM as 17:00";
            context.warnings.extend(is_doubtful.then(|| table.error(row, Role::ShiftEnd, cause).to_string()));
            vehicle.finish_by = Some(finish);
        }
        if let Some(most) = most {
            vehicle.max_duration = Some(length(most, times).map_err(at(Role::MaxDuration))?);
        }
        if let Some(breaks) = breaks {
            let breaks = breaks.iter().map(|listed| rest(listed, times)).collect::<Parsed<Vec<Break>>>();
            let breaks = vehicle.breaks.insert(breaks.map_err(at(Role::Break))?);
            breaks.sort_by_key(|rest| rest.window);
            if breaks.first().is_some_and(|rest| Some(rest.window[1]) < earliest) {
                let cause = "a break that must begin before the start is ignored; write 1:30 PM as 13:30";
                context.warnings.push(table.error(row, Role::Break, cause).to_string());
            }
        }
    }
    Ok(())
}

/// A number in the file's own unit, or else what was read.
fn settle<T: Copy>(stated: &Stated<T>, times: Times) -> Parsed<std::result::Result<Decimal, T>> {
    match stated {
        Stated::Bare(number, _) if times.is_whole() => Ok(Ok(*number)),
        Stated::Unclear(number, _) if times.is_whole() && times.calendar().is_err() => Ok(Ok(*number)),
        Stated::Unclear(_, cause) => Err(cause.clone()),
        Stated::Bare(_, read) => read.clone().map(Err),
        Stated::Read(value) => Ok(Err(*value)),
    }
}

fn length(stated: &Stated<Micros>, times: Times) -> Parsed<Decimal> {
    settle(stated, times)?.or_else(|micros| times.calendar().map(|_| Decimal::from_ticks(micros, MICRO_PLACES)))
}

fn window([open, close]: &[Stated<Moment>; 2], times: Times) -> Parsed<[Decimal; 2]> {
    match (settle(open, times)?, settle(close, times)?) {
        (Ok(open), Ok(close)) if open <= close => Ok([open, close]),
        (Err(open), Err(close)) => times.between([Some(open), Some(close)], "this range"),
        _ => Err("this range is backwards, or mixes a number with a time; write both ends in one way, in order".into()),
    }
}

/// The latest finish, and whether it had to be moved to the next day although that makes the shift very long.
fn finish(end: &Stated<Moment>, start: Option<Decimal>, times: Times) -> Parsed<(Decimal, bool)> {
    let (finish, is_doubtful) = match settle(end, times)? {
        Ok(number) => (number, false),
        Err(moment) => match times.moment(moment.last())? {
            seconds if moment.date.is_none() && Some(seconds.into()) <= start.or(Some(0.into())) => {
                ((seconds + DAY).into(), moment.seconds != 0)
            }
            seconds => (seconds.into(), false),
        },
    };
    if Some(finish) < start {
        return Err("the shift ends before it starts; correct one of the two".into());
    }
    Ok((finish, is_doubtful))
}

fn rest(listed: &ListedBreak, times: Times) -> Parsed<Break> {
    let [open, close] = window(&listed.window, times)?;
    let too_large = || "this break's times are too large; check their unit".to_owned();
    let length =
        listed.length.as_ref().map_or_else(|| close.less(open).ok_or_else(too_large), |it| length(it, times))?;
    let latest = if listed.must_end { close.less(length).ok_or_else(too_large)? } else { close };
    if length.signum() <= 0 || latest < open {
        return Err("this break has no length, or does not fit between its times; write it as 30min@11:30-13:30".into());
    }
    Ok(Break { length, window: [open, latest] })
}
