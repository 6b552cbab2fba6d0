//! The reader of TSPLIB's files (G. Reinelt, *TSPLIB 95*), with what K. Helsgaun's LKH-3 adds, and of VRPLIB.

mod file;
mod fleet;
mod keywords;
mod layout;
mod scale;
mod sections;
mod sop;

use tdtsp_model::{Location, Metric};

use crate::draft::{Draft, Entry, Legs, Stop, Windows};
use crate::error::Step;
use crate::words::{Word, Words};
use crate::{Budget, Error, Result};
use file::File;
use keywords::{Problem, Weights};
pub(crate) use keywords::{is_keyword, recognises};

/// `decimals` are those that the user asks for.
pub(crate) fn read(text: &str, decimals: Option<u32>, budget: &Budget, doubts: &mut Vec<Error>) -> Result<Draft> {
    if fleet::recognises(text) {
        return fleet::read(text, decimals, budget, doubts);
    }
    let file = File::parse(text, budget)?;
    let count = file.dimension.ok_or_else(|| missing(text, "a DIMENSION"))?;
    let travel_time = legs(&file, text, count, budget, doubts)?;
    if file.problem == Some(Problem::WithWindows) && file.windows.is_none() {
        return Err(missing(text, "a TIME_WINDOW_SECTION"));
    }
    let start = file.depot.map_or(Ok(0), |depot| node(depot, file.first_node().unwrap_or(1), count))?;
    let stops = (0..count).map(|node| stop(&file, node, node == start)).collect::<Result<_>>()?;
    let objective = if let Some(Problem::Latency(objective)) = file.problem { Some(objective) } else { None };
    let mut draft = Draft { name: file.name.clone(), stops: Some(stops), start, objective, ..Draft::new(travel_time) };
    if file.problem == Some(Problem::SequentialOrdering) {
        sop::add_order(&file, count, &mut draft)?;
    }
    Ok(draft)
}

fn missing(text: &str, what: &str) -> Error {
    let error = Error::new(format!("the file ends without {what}; add it, or check whether the file is cut off"));
    Words::new(text).last().into_iter().fold(error, |error, word| word.blame(error))
}

fn legs(file: &File<'_>, text: &str, count: usize, budget: &Budget, doubts: &mut Vec<Error>) -> Result<Legs> {
    let weights = file.weights.ok_or_else(|| missing(text, "an EDGE_WEIGHT_TYPE"))?;
    let is_ordered = file.problem == Some(Problem::SequentialOrdering);
    Ok(match (weights, file.listed.as_ref().zip(file.layout)) {
        (Weights::Explicit, Some(((cells, _), layout))) => {
            let open = is_ordered.then(|| sop::open_legs(cells, budget)).transpose()?;
            let cells = open.as_ref().unwrap_or(cells);
            let scaled = file.scale.map(|scale| scale::weights(cells, scale, budget, doubts)).transpose()?;
            sections::square(scaled.as_ref().unwrap_or(cells), layout, count, budget)?.into()
        }
        (Weights::Explicit, None) => return Err(missing(text, "an EDGE_WEIGHT_SECTION")),
        (Weights::Between(..), Some(((_, section), _))) => {
            return Err(
                section.error("these weights would not be used; set EDGE_WEIGHT_TYPE to EXPLICIT, or remove them")
            );
        }
        (Weights::Between(metric, _), None) => {
            let points = file.points.as_ref().ok_or_else(|| missing(text, "a NODE_COORD_SECTION"))?;
            Legs::Points { points: scale::points(&points.values, metric, file.scale.unwrap_or(1), doubts)?, metric }
        }
    })
}

/// The stop of a node, where the nodes' numbers begin with `first`.
fn node(word: Word<'_>, first: usize, count: usize) -> Result<usize> {
    match word.count()? {
        node if node.saturating_sub(first) < count => Ok(node.saturating_sub(first)),
        node => Err(word.error(format!("there is no node {node}; name one from {first} to {}", first + count - 1))),
    }
}

fn stop(file: &File<'_>, node: usize, is_depot: bool) -> Result<Stop> {
    let time = |time| file.scaled(time).map(Some);
    let on_earth = file.display.is_none() && matches!(file.weights, Some(Weights::Between(Metric::Geographic, _)));
    let points = file.display.as_ref().or(file.points.as_ref());
    // As in LKH, a common service time other than 0 replaces the section's.
    let service = match file.service.filter(|service| service.signum() != 0) {
        Some(common) => Some(common).filter(|_| !is_depot),
        None => file.services.as_ref().map(|section| section.values[node]),
    };
    let windows = match file.windows.as_ref().map(|section| section.values[node]) {
        Some([open, close]) => Some(Windows::One([time(open)?, time(close)?])),
        None => None,
    };
    Ok(Stop {
        name: None,
        location: points.map(|section| location(section.values[node], on_earth)),
        service: service.map(time).transpose()?.map(Entry::Fixed),
        windows,
        ..Stop::default()
    })
}

/// `GEO` writes degrees.minutes. Points that are not on the Earth are shown in a plane.
fn location([x, y, _]: [f64; 3], on_earth: bool) -> Location {
    let [lat, lon] = [x, y].map(|angle| ((angle.trunc() + angle.fract() * 5.0 / 3.0) * 1e6).round() / 1e6);
    if on_earth && lat.abs() <= 90.0 && lon.abs() <= 360.0 {
        Location::Earth { lat, lon }
    } else {
        Location::Plane { x, y }
    }
}

pub(crate) fn locate(text: &str, error: Error) -> Error {
    let weight = |from, to| {
        let file = File::parse(text, &Budget::default()).ok()?;
        file.listed?.1.nth(file.layout?.position(from, to, file.dimension?))
    };
    let word = match *error.path() {
        [_, Step::Index(from), Step::Index(to)] => weight(from, to),
        _ => None,
    };
    word.into_iter().fold(error.without_path(), |error, word| word.blame(error))
}
