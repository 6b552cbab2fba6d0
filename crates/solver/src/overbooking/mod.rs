//! Stops whose services and travel do not fit between an opening and a close. Then there is no tour.
//!
//! Which stretches of time are looked at is a guess. That one of them is overbooked is proved.

mod need;
mod params;
mod stretches;
#[cfg(test)]
mod tests;

use tdtsp_model::{Instance, Time};

use crate::{Halt, Run, Settings};
use need::{LegTimes, TimeNeeded};
use params::OverbookingParams;
use stretches::Stretch;

/// More to do between two times than there is room for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overbooking {
    /// The stops whose services must all begin from `open` to `close`, in order of their indices.
    pub stops: Vec<usize>,
    /// A stop's opening, or the earliest start time.
    pub open: Time,
    /// A stop's close, or the end's.
    pub close: Time,
    /// The least service and travel that falls between the two. It is more than `close - open`.
    pub needed: Time,
}

/// Looks for an overbooked stretch of time.
pub fn find_overbooking(instance: &Instance, settings: Settings<'_>) -> Option<Overbooking> {
    let params = OverbookingParams::default();
    search(&Run::new(instance, settings.share(params.share), None), params).ok().flatten()
}

fn search(run: &Run, params: OverbookingParams) -> Result<Option<Overbooking>, Halt> {
    let mut looked_at = 0;
    for (rank, stretch) in stretches::fullest(run.instance, params).enumerate() {
        let legs = stretch.stops.len() * run.instance.stop_count();
        let [least, sampled] = [LegTimes::Least, LegTimes::Sampled].map(|legs| TimeNeeded::new(run, &stretch, legs));
        let is_too_much = |needed: &Time| *needed > stretch.room();
        let may_be_too_much = sampled.without_travel().as_ref().is_none_or(is_too_much);
        let mut needed = may_be_too_much.then(|| least.without_travel()).flatten().filter(is_too_much);
        if needed.is_some() && legs <= params.few_legs {
            needed = needed.max(least.with_travel().unwrap_or(None));
        }
        if needed.is_none() && (rank < 2 || looked_at <= params.most_legs) && !sampled.fits_in_order() {
            looked_at += legs;
            if run.instance.travel_time.is_static_form() || sampled.with_travel()?.as_ref().is_none_or(is_too_much) {
                needed = least.with_travel()?.filter(is_too_much);
            }
        }
        if let Some(needed) = needed {
            let Stretch { mut stops, open, close } = stretch;
            stops.sort_unstable();
            return Ok(Some(Overbooking { stops, open, close, needed }));
        }
    }
    Ok(None)
}
