//! The schedule as GeoJSON (RFC 7946): a point per visit, and a line per leg, along the roads where they are known.

use serde::{Serialize, Serializer};
use tdtsp_model::Location;

use crate::{Cell, Column, Itinerary, columns, json, links};

/// Longitude, then latitude.
type Position = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type")]
struct FeatureCollection<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<&'static str>,
    features: Vec<Feature<'a>>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Geometry,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Position),
    LineString(Vec<Position>),
    MultiLineString(Vec<Vec<Position>>),
}

struct Properties<'a>(Vec<(&'a str, &'a Cell)>);

impl Serialize for Properties<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}

/// A leg's properties: each key, the column that it comes from, and whether from the leg's head (1) or tail (0).
const LEG: [(&str, &str, usize); 11] = [
    ("from", "stop", 0),
    ("to", "stop", 1),
    ("from_name", "name", 0),
    ("to_name", "name", 1),
    ("departure", "departure", 0),
    ("departure_clock", "departure_clock", 0),
    ("arrival", "arrival", 1),
    ("travel_time", "travel_time", 1),
    ("cost", "cost", 1),
    ("distance", "distance", 1),
    ("via", "via", 1),
];

/// The text of the file. Every stop must be on the Earth.
pub fn geojson(tours: &[Itinerary]) -> String {
    let columns = columns(tours);
    let (mut all, mut first_row) = (Vec::new(), 0);
    for tour in tours {
        all.extend(features(tour, &columns, first_row));
        first_row += tour.schedule().visits.len();
    }
    let attribution = tours.iter().find_map(Itinerary::drawing).map(|_| links::CREDIT);
    json::text(&FeatureCollection { attribution, features: all }) + "\n"
}

/// Those of a tour whose cells begin at `first_row` of the `columns`.
fn features<'a>(tour: &Itinerary, columns: &'a [Column], first_row: usize) -> Vec<Feature<'a>> {
    let place = |stop: usize| match tour.instance().stops[stop].location {
        Some(Location::Earth { lat, lon }) => {
            Some([if lon.abs() > 180.0 { lon - 360_f64.copysign(lon) } else { lon }, lat])
        }
        _ => None,
    };
    let places: Vec<Position> = tour.schedule().order().into_iter().filter_map(place).collect();
    let cell = |name: &str, position: usize| {
        columns.iter().find(|(heading, _)| *heading == name)?.1[first_row + position].as_ref()
    };
    let visit = |position: usize| {
        let keys =
            columns.iter().map(|(heading, _)| heading.as_str()).filter(|heading| !["lat", "lon"].contains(heading));
        let properties = keys.filter_map(|key| Some((key, cell(key, position)?))).collect();
        Feature { geometry: Geometry::Point(places[position]), properties: Properties(properties) }
    };
    let leg = |tail: usize| {
        let keys = tour.vehicle().map(|_| &("vehicle", "vehicle", 0)).into_iter().chain(&LEG);
        let properties = keys.filter_map(|&(key, column, end)| Some((key, cell(column, tail + end)?))).collect();
        let roads = tour.roads_to(tail + 1).map(|roads| roads.iter().map(|point| [point.lon(), point.lat()]).collect());
        Feature {
            geometry: line(&roads.unwrap_or_else(|| places[tail..tail + 2].to_vec())),
            properties: Properties(properties),
        }
    };
    (0..places.len()).map(visit).chain((0..places.len() - 1).map(leg)).collect()
}

/// A line that crosses the antimeridian is cut there.
fn line(places: &[Position]) -> Geometry {
    let (mut parts, mut part) = (Vec::new(), places[..1].to_vec());
    for (&from, &to) in places.iter().zip(&places[1..]) {
        if (to[0] - from[0]).abs() > 180.0 {
            let edge = 180_f64.copysign(from[0]);
            let (before, after) = ((edge - from[0]).abs(), (edge + to[0]).abs());
            let lat = from[1] + (to[1] - from[1]) * before / (before + after).max(f64::MIN_POSITIVE);
            part.push([edge, lat]);
            parts.push(std::mem::replace(&mut part, vec![[-edge, lat]]));
        }
        part.push(to);
    }
    if parts.is_empty() { Geometry::LineString(part) } else { Geometry::MultiLineString([parts, vec![part]].concat()) }
}
