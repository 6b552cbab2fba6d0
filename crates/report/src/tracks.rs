//! The tour for navigators and globes: GPX 1.1 and KML 2.2. The templates escape all text.

use maud::{Markup, PreEscaped, html};
use tdtsp_roads::Point;

use crate::call::Call;
use crate::{FleetItinerary, Itinerary, calendar, colour, links};

const DECLARATION: PreEscaped<&str> = PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");

/// The visits with their places. Every stop must be on the Earth.
fn placed(tour: &Itinerary) -> Vec<(Call<'_>, Point)> {
    Call::all(tour).filter_map(|call| Some((call, tour.point(call.position)?))).collect()
}

/// Each leg along its roads, or else straight.
fn lines(tour: &Itinerary) -> Vec<Vec<Point>> {
    let line = |leg: &[(Call<'_>, Point)]| tour.roads_to(leg[1].0.position).map_or(vec![leg[0].1, leg[1].1], Vec::from);
    placed(tour).windows(2).map(line).collect()
}

/// A waypoint per stop, a route through them, and a track along the roads if those are known.
pub fn gpx(tour: &Itinerary) -> String {
    gpx_file(&tour.title(), std::slice::from_ref(tour))
}

/// The same with a route and a track per vehicle.
pub fn fleet_gpx(plan: &FleetItinerary) -> String {
    gpx_file(&plan.title(), plan.routes())
}

fn gpx_file(title: &str, tours: &[Itinerary]) -> String {
    // GPX has no longitude of 180.
    let lon = |point: Point| if point.lon() == 180.0 { -180.0 } else { point.lon() };
    let about = |call: Call<'_>| -> Markup {
        html! {
            @if let Some(time) = calendar::in_utc(call.tour, call.times()[0]) { time { (time.format("%Y-%m-%dT%H:%M:%SZ")) } }
            name { (call.title_among(tours.len() > 1)) }
            desc { (call.description()) }
            @if let Some(url) = call.navigation() { link href=(url) { text { "Navigate" } } }
        }
    };
    let file = html! {
        (DECLARATION)
        gpx version="1.1" creator={ "tdtsp " (env!("CARGO_PKG_VERSION")) } xmlns="http://www.topografix.com/GPX/1/1" {
            metadata {
                name { (title) }
                @if has_roads(tours) { copyright author="OpenStreetMap contributors" { license { (links::LICENCE) } } }
            }
            @for (call, point) in tours.iter().flat_map(placed).filter(|(call, _)| !call.is_return()) {
                "\n" wpt lat=(point.lat()) lon=(lon(point)) { (about(call)) }
            }
            @for tour in tours {
                "\n" rte {
                    name { (tour.title()) }
                    @for (call, point) in placed(tour) { "\n" rtept lat=(point.lat()) lon=(lon(point)) { (about(call)) } }
                }
            }
            @for tour in tours.iter().filter(|tour| tour.drawing().is_some() || tour.vehicle().is_some()) {
                "\n" trk {
                    name { (tour.title()) }
                    @for line in lines(tour) {
                        "\n" trkseg { @for point in line { trkpt lat=(point.lat()) lon=(lon(point)) {} } }
                    }
                }
            }
        }
    };
    file.into_string() + "\n"
}

fn has_roads(tours: &[Itinerary]) -> bool {
    tours.iter().any(|tour| tour.drawing().is_some())
}

/// A placemark per stop, and one for the whole line.
pub fn kml(tour: &Itinerary) -> String {
    let content = html! { (line_style("route", "ffde6f2f")) (placemarks(tour, "route")) };
    kml_file(&tour.title(), tour.drawing().is_some(), content)
}

/// The same with a folder and a colour per vehicle.
pub fn fleet_kml(plan: &FleetItinerary) -> String {
    let style = |route: usize| format!("route-{}", route + 1);
    let content = html! {
        @for route in 0..plan.routes().len() {
            @let [red, green, blue] = colour::of_route(route);
            (line_style(&style(route), &format!("ff{blue:02x}{green:02x}{red:02x}")))
        }
        @for (route, tour) in plan.routes().iter().enumerate() {
            "\n" Folder { name { (tour.vehicle_line()) } (placemarks(tour, &style(route))) }
        }
    };
    kml_file(&plan.title(), has_roads(plan.routes()), content)
}

fn kml_file(title: &str, has_roads: bool, content: Markup) -> String {
    let file = html! {
        (DECLARATION)
        kml xmlns="http://www.opengis.net/kml/2.2" {
            Document {
                name { (title) }
                @if has_roads { description { "Roads " (links::CREDIT) ", " (links::LICENCE) } }
                (content)
            }
        }
    };
    file.into_string() + "\n"
}

fn line_style(id: &str, colour: &str) -> Markup {
    html! { Style id=(id) { LineStyle { color { (colour) } width { "4" } } } }
}

fn placemarks(tour: &Itinerary, style: &str) -> Markup {
    let place = |point: &Point| format!("{},{}", point.lon(), point.lat());
    // A description is shown as HTML, so its text is escaped for that, and all of it again for XML.
    let balloon = |call: Call<'_>| {
        let markup = html! {
            @for line in call.description().lines() { (line) br; }
            @if let Some(url) = call.navigation() { a href=(url) { "Navigate" } }
        };
        markup.into_string()
    };
    let mut line = lines(tour).concat();
    line.dedup();
    html! {
        @for (call, point) in placed(tour).into_iter().filter(|(call, _)| !call.is_return()) {
            "\n" Placemark {
                name { (call.title()) }
                description { (balloon(call)) }
                Point { coordinates { (place(&point)) } }
            }
        }
        @if line.len() > 1 {
            "\n" Placemark {
                name { @if tour.vehicle().is_some() { (tour.vehicle_line()) } @else { "Route" } }
                styleUrl { "#" (style) }
                LineString { tessellate { "1" } coordinates { (line.iter().map(place).collect::<Vec<_>>().join(" ")) } }
            }
        }
    }
}
