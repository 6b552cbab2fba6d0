//! Links that open a stop, or a whole tour, in Google Maps. They hold coordinates, and none of the user's text.

use std::ops::RangeInclusive;

use tdtsp_roads::{Mode, Point};

use crate::Itinerary;

/// The most waypoints between a link's ends, as Google documents them: in its app, and in a phone's browser.
pub const WAYPOINTS: usize = 9;
pub(crate) const WAYPOINTS_IN_A_BROWSER: usize = 3;

/// What OpenStreetMap's licence asks to be said of lines that come from it, and where that licence is.
pub(crate) const CREDIT: &str = "© OpenStreetMap contributors";
pub(crate) const LICENCE: &str = "https://www.openstreetmap.org/copyright";

const DIRECTIONS: &str = "https://www.google.com/maps/dir/?api=1";

/// One link of a tour.
#[derive(Clone, Debug)]
pub struct Part {
    /// The positions that it covers. It begins where the one before it ends.
    pub positions: RangeInclusive<usize>,
    /// The link.
    pub url: String,
}

/// Navigation to the stop at a position from wherever the phone is, if the stop is on the Earth.
pub fn navigation(tour: &Itinerary, position: usize) -> Option<String> {
    Some(format!("{DIRECTIONS}&destination={}{}&dir_action=navigate", place(tour.point(position)?), mode(tour)))
}

/// The whole tour, in as few parts as `waypoints` allows. There are none unless all its stops are on the Earth.
pub fn parts(tour: &Itinerary, waypoints: usize) -> Vec<Part> {
    let places = (0..tour.schedule().visits.len()).map(|position| tour.point(position).map(place));
    let Some(places) = places.collect::<Option<Vec<String>>>().filter(|_| tour.legs().next().is_some()) else {
        return Vec::new();
    };
    let part = |first: usize| {
        let last = (first + waypoints + 1).min(places.len() - 1);
        let between = places[first + 1..last].join("%7C");
        let between = if between.is_empty() { between } else { format!("&waypoints={between}") };
        let url = format!("{DIRECTIONS}&origin={}&destination={}{between}{}", places[first], places[last], mode(tour));
        Part { positions: first..=last, url }
    };
    (0..places.len() - 1).step_by(waypoints + 1).map(part).collect()
}

/// The links of the whole tour, for Google's app.
pub fn urls(tour: &Itinerary) -> Vec<String> {
    parts(tour, WAYPOINTS).into_iter().map(|part| part.url).collect()
}

impl Part {
    /// Such as `10 to 20`.
    pub(crate) fn label(&self, tour: &Itinerary) -> String {
        if self.positions == (0..=tour.schedule().visits.len() - 1) {
            return "all stops".into();
        }
        format!("{} to {}", tour.number(*self.positions.start()), tour.number(*self.positions.end()))
    }
}

fn place(point: Point) -> String {
    format!("{:.6}%2C{:.6}", point.lat(), point.lon())
}

fn mode(tour: &Itinerary) -> &'static str {
    match tour.notes().routing.as_ref().map(|routing| routing.mode) {
        Some(Mode::Car) => "&travelmode=driving",
        Some(Mode::Bicycle) => "&travelmode=bicycling",
        Some(Mode::Foot) => "&travelmode=walking",
        _ => "",
    }
}
