//! The map: the streets, the routes and a marker per stop.

mod frame;
mod markers;

use std::borrow::Cow;
use std::fmt::Write;

use maud::{Markup, PreEscaped, html};
use tdtsp_formats::location;
use tdtsp_model::{Instance, Location};
use tdtsp_roads::{Class, Drawing, Street};

use super::{Page, anchor, tone};
use crate::call::Call;
use crate::itinerary::points;
use crate::{Itinerary, links, show};
use frame::{Frame, Spot, WIDTH, apart};

/// Lines are drawn in whole numbers of this part of a unit.
const FINENESS: f64 = 5.0;
/// A leg that is at least this long has an arrowhead.
const ROOM_FOR_AN_ARROW: f64 = 36.0;

/// A stop as the map marks it.
struct Marker {
    stop: usize,
    label: String,
    title: String,
    class: &'static str,
    /// The id of its visit.
    anchor: Option<String>,
    /// The route whose colour it has, if several are shown.
    route: Option<usize>,
}

impl Marker {
    fn plain(instance: &Instance, stop: usize, label: String, class: &'static str) -> Self {
        Self { stop, label, title: show::stop(instance, stop), class, anchor: None, route: None }
    }
}

/// The map of a page, which may have no tour, one, or the routes of a fleet.
pub(super) struct Map<'a> {
    page: &'a Page<'a>,
    tours: &'a [Itinerary],
    markers: Vec<Marker>,
    /// How many stops have no place.
    unplaced: usize,
    frame: Frame,
    drawing: Option<Cow<'a, Drawing>>,
}

/// Nothing, unless the stops have places.
pub(super) fn section(page: &Page<'_>) -> Markup {
    html! { @if let Some(map) = Map::of(page) { (map.section(None)) } }
}

impl<'a> Map<'a> {
    pub(super) fn of(page: &'a Page<'a>) -> Option<Self> {
        Self::new(page, page.tours(), markers(page), Frame::around)
    }

    /// The map of the route at this place in the plan. It shows the streets of this one again.
    pub(super) fn of_route(&self, route: usize) -> Markup {
        let tour = &self.tours[route];
        let frame = |places: &[Location], area: f64| self.frame.part(places, area);
        let own = Self::new(self.page, std::slice::from_ref(tour), visited(tour, Some(route)).collect(), frame);
        html! { @if let Some(own) = own { (own.section(Some(&self.frame))) } }
    }

    fn new(
        page: &'a Page<'a>,
        tours: &'a [Itinerary],
        markers: Vec<Marker>,
        frame: impl Fn(&[Location], f64) -> Option<Frame>,
    ) -> Option<Self> {
        let instance = page.instance;
        let drawing = match tours.first() {
            Some(tour) => tour.drawing().map(Cow::Borrowed),
            None => page.notes.atlas.as_ref().map(|atlas| Cow::Owned(atlas.draw(&[], &points(instance)))),
        };
        let place = |marker: &Marker| instance.stops[marker.stop].location;
        let (markers, unplaced): (Vec<Marker>, Vec<Marker>) = markers.into_iter().partition(|it| place(it).is_some());
        let roads = tours.iter().filter_map(Itinerary::drawing).flat_map(|drawing| drawing.lines.iter().flatten());
        let places: Vec<Location> = markers.iter().filter_map(place).chain(roads.map(|&at| location(at))).collect();
        let frame = frame(&places, markers::area(markers.len())).filter(|_| markers.len() > 1)?;
        Some(Self { page, tours, markers, unplaced: unplaced.len(), frame, drawing })
    }

    /// With the frame of the `whole` plan, if this is the map of one of its routes.
    pub(super) fn section(&self, whole: Option<&Frame>) -> Markup {
        let (frame, drawing, is_fleet) = (&self.frame, self.drawing.as_deref(), self.page.plan.is_some());
        let spot = |marker: &Marker| frame.spot(self.page.instance.stops[marker.stop].location?);
        let (markers, spots): (Vec<&Marker>, Vec<Spot>) =
            self.markers.iter().filter_map(|marker| Some((marker, spot(marker)?))).unzip();
        let legs: Vec<_> = self.tours.iter().map(|tour| legs(tour, frame)).collect();
        let (radius, is_overview) = (markers::radius(markers.len()), is_fleet && whole.is_none());
        let line = |legs: &[Vec<Spot>]| {
            let route = path(legs.iter());
            html! { @if drawing.is_some() { path.casing d=(route) {} } path.route d=(route) {} }
        };
        let arrows =
            |legs: &[Vec<Spot>]| html! { @for leg in legs.iter().filter(|_| radius.is_some()) { (arrow(leg)) } };
        let each = |draw: &dyn Fn(&[Vec<Spot>]) -> Markup| match is_overview {
            true => html! {
                @for (route, legs) in legs.iter().enumerate() {
                    g.toned style=(tone(route)) { title { (self.tours[route].vehicle_line()) } (draw(legs)) }
                }
            },
            false => draw(legs.first().map_or(&[], Vec::as_slice)),
        };
        html! {
            section id=[(!is_fleet).then_some("route")] class=[is_fleet.then_some("of-route")] {
                svg.map.crowded[markers.len() > 50].dense[radius.is_none()] viewBox={ "0 0 " (WIDTH) " " (frame.height) } role="img"
                    aria-label={ "The stops and the route" @if is_overview { "s" } } {
                    g.lines transform={ "scale(" (1.0 / FINENESS) ")" } {
                        @match (drawing, whole) {
                            (None, _) => {}
                            (Some(_), Some(whole)) => (streets_again(frame, whole)),
                            (Some(drawing), None) if is_fleet => { g #streets { (streets(&drawing.streets, frame)) } }
                            (Some(drawing), None) => (streets(&drawing.streets, frame)),
                        }
                        (each(&line))
                    }
                    (each(&arrows))
                    @if frame.is_on_earth() { (scale_bar(frame)) }
                    (pins(&markers, &spots, radius, frame.height))
                }
                (self.note(&markers))
            }
        }
    }

    fn note(&self, markers: &[&Marker]) -> Markup {
        let has_failed = self.tours.iter().filter_map(Itinerary::drawing).any(|drawing| drawing.failure.is_some());
        let notes = [
            (!self.page.has_answer(), "The stops, by their index.".into()),
            (!self.tours.is_empty() && self.drawing.is_none(), "The stops are joined by straight lines.".into()),
            (has_failed, "Where the server gave no roads, the lines are straight.".into()),
            (markers.iter().any(|it| it.class == "fault"), "Those at fault are red.".into()),
            (markers.iter().any(|it| it.class == "skipped"), "The grey stops are left out.".into()),
            (self.unplaced > 0, format!("Stops without coordinates, which are not shown: {}.", self.unplaced)),
        ];
        html! {
            p.note {
                @for (_, note) in notes.iter().filter(|(applies, _): &&(bool, String)| *applies) { (note) " " }
                @if self.drawing.is_some() { "Map data " a href=(links::LICENCE) target="_blank" { (links::CREDIT) } }
            }
        }
    }
}

/// Without a tour, the stops go by their indices, and those that the reason names stand out.
fn markers(page: &Page<'_>) -> Vec<Marker> {
    let instance = page.instance;
    let skipped = page.skipped().into_iter().map(|stop| Marker::plain(instance, stop, "×".into(), "skipped"));
    if let Some(tour) = page.tour {
        return visited(tour, None).chain(skipped).collect();
    }
    if let Some(plan) = page.plan {
        let depots = (0..instance.stop_count()).filter(|&stop| instance.is_terminal(stop));
        let jobs = plan.routes().iter().enumerate().flat_map(|(route, tour)| {
            let toned = move |marker: Marker| Marker {
                route: Some(route),
                title: format!("{}: {}", tour.vehicle_line(), marker.title),
                ..marker
            };
            visited(tour, Some(route)).filter(|marker| !instance.is_terminal(marker.stop)).map(toned)
        });
        return depots
            .map(|stop| Marker::plain(instance, stop, "⌂".into(), "first"))
            .chain(jobs)
            .chain(skipped)
            .collect();
    }
    let is_start = |stop: usize| stop == instance.start || instance.rules.fleet.iter().any(|it| it.start == stop);
    let class = |stop: usize| match page.run.as_ref().is_some_and(|run| run.at_fault.contains(&stop)) {
        true => "fault",
        false if is_start(stop) => "first",
        false => "",
    };
    (0..instance.given_stops()).map(|stop| Marker::plain(instance, stop, stop.to_string(), class(stop))).collect()
}

/// The markers of the one tour, or of the `route` at this place in a plan.
fn visited(tour: &Itinerary, route: Option<usize>) -> impl Iterator<Item = Marker> {
    Call::all(tour).filter(|call| !call.is_return()).map(move |call| {
        let class = match tour.lateness(call.position) {
            _ if call.position == 0 => "first",
            Some(late) if late.ticks() > 0 => "late",
            _ => "",
        };
        let marker = Marker::plain(tour.instance(), call.visit().stop, tour.number(call.position).to_string(), class);
        Marker { anchor: Some(anchor(route, call.position)), ..marker }
    })
}

/// Each leg along its roads, or else straight from the last stop that has a place.
fn legs(tour: &Itinerary, frame: &Frame) -> Vec<Vec<Spot>> {
    let spot = |call: Call<'_>| Some((call.position, frame.spot(tour.instance().stops[call.visit().stop].location?)?));
    let placed: Vec<(usize, Spot)> = Call::all(tour).filter_map(spot).collect();
    let leg = |ends: &[(usize, Spot)]| {
        tour.roads_to(ends[1].0).map_or(vec![ends[0].1, ends[1].1], |roads| frame.spots(roads))
    };
    placed.windows(2).map(leg).collect()
}

/// The least streets are drawn first, so that the greater lie on them.
fn streets(streets: &[Street], frame: &Frame) -> Markup {
    let style = |street: &Street| match street.class {
        Class::Motorway | Class::Trunk | Class::Primary => "major",
        Class::Secondary | Class::Tertiary => "middle",
        Class::Unclassified | Class::Residential | Class::LivingStreet => "minor",
        _ => "least",
    };
    html! {
        @for alike in streets.chunk_by(|one, other| style(one) == style(other)).rev() {
            path class={ "street " (style(&alike[0])) } d=(path(alike.iter().map(|street| frame.spots(&street.line)))) {}
        }
    }
}

/// Those that the map of the `whole` plan has drawn.
fn streets_again(frame: &Frame, whole: &Frame) -> Markup {
    PreEscaped(format!(r##"<use href="#streets" transform="{}"></use>"##, frame.transform_from(whole, FINENESS)))
}

/// The `d` of lines, in whole steps from each point to the next, which is its shortest form.
fn path(lines: impl Iterator<Item: AsRef<[Spot]>>) -> String {
    let mut path = String::new();
    for line in lines {
        let mut points: Vec<[i64; 2]> =
            line.as_ref().iter().map(|spot| spot.map(|it| (it * FINENESS).round() as i64)).collect();
        points.dedup();
        for (index, pair) in points.windows(2).enumerate() {
            if index == 0 {
                _ = write!(path, "M{} {}l", pair[0][0], pair[0][1]);
            }
            _ = write!(path, "{} {} ", pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
        }
    }
    path
}

/// An arrowhead on a leg that has room for one. It is short of halfway, where that of the way back would meet it.
fn arrow(leg: &[Spot]) -> Markup {
    let length: f64 = leg.windows(2).map(|piece| apart(piece[0], piece[1])).sum();
    let mut left = 0.4 * length;
    let piece = leg.windows(2).find(|piece| {
        left -= apart(piece[0], piece[1]);
        left < 0.0
    });
    let Some(&[from, to]) = piece.filter(|_| length > ROOM_FOR_AN_ARROW) else { return html! {} };
    let [x, y] = [0, 1].map(|axis| to[axis] + (to[axis] - from[axis]) * left / apart(from, to));
    let angle = (to[1] - from[1]).atan2(to[0] - from[0]).to_degrees();
    html! { g transform=(format!("translate({x:.1} {y:.1}) rotate({angle:.0})")) { path.arrow d="M-4,-4L5,0L-4,4L-2,0Z" {} } }
}

/// A round length in the bottom corner.
fn scale_bar(frame: &Frame) -> Markup {
    let lengths = (1..8).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power)));
    let metres = lengths.take_while(|&metres| f64::from(metres) * frame.scale <= WIDTH / 5.0).last().unwrap_or(10);
    let label = if metres < 1000 { format!("{metres} m") } else { format!("{} km", metres / 1000) };
    let length = f64::from(metres) * frame.scale;
    html! {
        g.ruler transform={ "translate(8 " (frame.height - 7.0) ")" } {
            path d=(format!("M0,-3V0H{length:.1}V-3")) {}
            text x="3" y="-3" { (label) }
        }
    }
}

/// The markers. One that had to move has a line to where its stop is.
fn pins(markers: &[&Marker], spots: &[Spot], radius: Option<f64>, height: f64) -> Markup {
    let placed = radius.map_or_else(|| spots.to_vec(), |radius| markers::spread(spots, radius, height));
    let short = |value: f64| format!("{value:.1}");
    html! {
        @for (&[x, y], &[at_x, at_y]) in spots.iter().zip(&placed).filter(|(spot, at)| spot != at) {
            path.leader d=(format!("M{at_x:.1},{at_y:.1}L{x:.1},{y:.1}")) {}
            path.leader.end d=(format!("M{x:.1},{y:.1}h0")) {}
        }
        @for (marker, &[x, y]) in markers.iter().zip(&placed) {
            a class={ "stop " (marker.class) @if marker.route.is_some() { " toned" } } style=[marker.route.map(tone)]
                href=[marker.anchor.as_ref().map(|anchor| format!("#{anchor}"))] {
                title { (marker.title) }
                circle cx=(short(x)) cy=(short(y)) r=(radius.unwrap_or(if marker.class == "first" { 4.0 } else { 1.5 })) {}
                @if let Some(radius) = radius {
                    text x=(short(x)) y=(short(y)) dy="0.35em" font-size=(short(radius * if marker.label.len() > 2 { 0.98 } else { 1.15 })) {
                        (marker.label)
                    }
                }
            }
        }
    }
}
