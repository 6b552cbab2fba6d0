//! From the stops' coordinates to the units of the drawing.

use tdtsp_formats::{location, point};
use tdtsp_model::Location;
use tdtsp_roads::Point;

/// The width of the drawing, and the margin inside it.
pub(super) const WIDTH: f64 = 400.0;
const MARGIN: f64 = 22.0;
/// Its least and its greatest height.
const HEIGHTS: [f64; 2] = [240.0, 420.0];

/// To the right and down.
pub(super) type Spot = [f64; 2];

pub(in crate::page) struct Frame {
    /// On the Earth, the point at which the map is true.
    origin: Option<Point>,
    middle: [f64; 2],
    /// Units of the drawing to a metre, or to a unit of the plane.
    pub scale: f64,
    pub height: f64,
}

impl Frame {
    /// The frame that holds these places, unless they are all one. `least_area` is what the markers need.
    pub(super) fn around(places: &[Location], least_area: f64) -> Option<Self> {
        let mut on_earth = places.iter().filter_map(|&place| point(place)).peekable();
        let origin = on_earth.peek().is_some().then(|| Point::centre(on_earth));
        Self::flattened_at(origin, places, least_area)
    }

    /// The same for some of the places of this frame. The two differ only by a shift and a scale.
    pub(super) fn part(&self, places: &[Location], least_area: f64) -> Option<Self> {
        Self::flattened_at(self.origin, places, least_area)
    }

    /// The SVG transform from the drawing of the `whole` to that of this part, where both count in 1 / `fineness`.
    pub(super) fn transform_from(&self, whole: &Self, fineness: f64) -> String {
        let zoom = self.scale / whole.scale;
        let x = WIDTH / 2.0 * (1.0 - zoom) + (whole.middle[0] - self.middle[0]) * self.scale;
        let y = (self.height - whole.height * zoom) / 2.0 - (whole.middle[1] - self.middle[1]) * self.scale;
        format!("translate({:.1} {:.1}) scale({zoom:.5})", x * fineness, y * fineness)
    }

    fn flattened_at(origin: Option<Point>, places: &[Location], least_area: f64) -> Option<Self> {
        let mut frame = Self { origin, middle: [0.0; 2], scale: 1.0, height: 0.0 };
        let range = |axis: usize| {
            let values = || places.iter().filter_map(|&place| Some(frame.flat(place)?[axis]));
            Some([values().reduce(f64::min)?, values().reduce(f64::max)?])
        };
        let ([left, right], [bottom, top]) = (range(0)?, range(1)?);
        // Stops in one street are still seen among their neighbours.
        let across = (right - left).max(if origin.is_some() { 300.0 } else { 0.0 });
        let scale = ((WIDTH - 2.0 * MARGIN) / across).min((HEIGHTS[1] - 2.0 * MARGIN) / (top - bottom));
        frame.scale = Some(scale).filter(|scale| scale.is_normal())?;
        frame.middle = [left.midpoint(right), bottom.midpoint(top)];
        frame.height = ((top - bottom) * scale + 2.0 * MARGIN).max(HEIGHTS[0]).max(least_area / WIDTH).round();
        Some(frame)
    }

    pub(super) fn is_on_earth(&self) -> bool {
        self.origin.is_some()
    }

    /// Where there are places on the Earth, those in a plane have none.
    fn flat(&self, place: Location) -> Option<[f64; 2]> {
        match (self.origin, place) {
            (None, Location::Plane { x, y }) => Some([x, y]),
            (origin, place) => Some(point(place)?.offset_from(origin?)),
        }
    }

    pub(super) fn spot(&self, place: Location) -> Option<Spot> {
        let [x, y] = self.flat(place)?;
        Some([WIDTH / 2.0 + (x - self.middle[0]) * self.scale, self.height / 2.0 - (y - self.middle[1]) * self.scale])
    }

    pub(super) fn spots(&self, line: &[Point]) -> Vec<Spot> {
        line.iter().filter_map(|&point| self.spot(location(point))).collect()
    }
}

pub(super) fn apart(one: Spot, other: Spot) -> f64 {
    (one[0] - other[0]).hypot(one[1] - other[1])
}
