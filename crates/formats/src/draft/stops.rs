//! Stops, checked and rounded to ticks.

use tdtsp_model::{Curve, Decimal, Location, Stop, Time, Window};

use super::scale::{Amount, Scale};
use super::{Cell, Entry, Windows};
use crate::error::Within;
use crate::{Error, Result};

pub(super) fn convert(stops: Option<Vec<super::Stop>>, count: usize, scale: Scale) -> Result<Vec<Stop>> {
    let Some(stops) = stops else { return Ok(vec![Stop::default(); count]) };
    if stops.len() != count {
        let cause = format!("the travel times are for {count} stops, but this lists {}; give one per row", stops.len());
        return Err(Error::new(cause));
    }
    stops.into_iter().enumerate().map(|(index, given)| stop(given, scale).within(index)).collect()
}

fn stop(given: super::Stop, scale: Scale) -> Result<Stop> {
    let service = match &given.service {
        None => Ok(Curve::constant(0)),
        Some(Entry::Fixed(cell)) => scale.amount(*cell, Amount::Service).map(Curve::constant),
        Some(Entry::Varying(function)) => scale.curve(function, Amount::Service),
    };
    let windows = match &given.windows {
        None => vec![Window::ALWAYS],
        Some(Windows::One(edges)) => vec![window(*edges, scale).within("window")?],
        Some(Windows::Several(list)) => windows(list, scale).within("windows")?,
    };
    given.location.map(check_location).transpose()?;
    Ok(Stop {
        name: given.name,
        location: given.location,
        service: service.within("service")?,
        windows,
        notes: given.notes,
    })
}

fn check_location(location: Location) -> Result<()> {
    let (key, cause) = match location {
        Location::Plane { x, y } if !(x.is_finite() && y.is_finite()) => {
            (if x.is_finite() { "y" } else { "x" }, "this coordinate is out of range; give a finite number")
        }
        Location::Earth { lat, .. } if !(-90.0..=90.0).contains(&lat) => {
            ("lat", "a latitude lies between -90 and 90; check whether lat and lon are swapped, or use x and y")
        }
        Location::Earth { lon, .. } if !(-360.0..=360.0).contains(&lon) => {
            ("lon", "a longitude lies between -360 and 360; give degrees, or use x and y")
        }
        _ => return Ok(()),
    };
    Err(Error::new(cause).within(key))
}

fn window([open, close]: [Cell; 2], scale: Scale) -> Result<Window> {
    if let Some((open, close)) = open.zip(close).filter(|(open, close)| close < open) {
        return Err(Error::new(format!(
            "the window closes at {close}, before it opens at {open}; swap the two, or count on past midnight"
        )));
    }
    let edge = |cell: Option<Decimal>, unlimited: Time| cell.map_or(Ok(unlimited), |number| scale.time(number));
    Ok(Window { open: edge(open, Time::MIN)?, close: edge(close, Time::MAX)? })
}

/// Windows that overlap are joined.
fn windows(list: &[[Cell; 2]], scale: Scale) -> Result<Vec<Window>> {
    let mut joined: Vec<Window> = Vec::with_capacity(list.len());
    for (index, &edges) in list.iter().enumerate() {
        let next = window(edges, scale).within(index)?;
        match joined.last_mut() {
            Some(last) if next.open < last.open => {
                return Err(Error::new("this window opens before the one before it; put them in order").within(index));
            }
            Some(last) if next.open <= last.close => last.close = last.close.max(next.close),
            _ => joined.push(next),
        }
    }
    if joined.is_empty() {
        return Err(Error::new("there are no windows; give at least one, or leave the key out for no limit"));
    }
    Ok(joined)
}

/// The open of the first window at the start, or else 0, as the earliest and the latest start time.
pub(super) fn default_start_time(start: Option<&tdtsp_model::Stop>) -> (Time, Time) {
    let time = start.map(|stop| stop.windows[0].open).filter(|&open| open != Time::MIN).unwrap_or(Time::ZERO);
    (time, time)
}
