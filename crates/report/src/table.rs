//! The schedule as a table: a row per visit.

use serde::{Serialize, Serializer};
use tdtsp_formats::printable;
use tdtsp_model::{Cost, Decimal, Location, Time};

use crate::call::Call;
use crate::json::Exact;
use crate::{Itinerary, links, show};

/// A value in a table.
#[derive(Clone, Debug)]
pub enum Cell {
    /// A name, or a time on the clock.
    Text(String),
    /// An index, a time, a cost or a distance.
    Exact(Decimal),
    /// A coordinate.
    Float(f64),
}

/// A heading, and a cell per visit.
pub type Column = (String, Vec<Option<Cell>>);

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Exact(number) => Exact(*number).serialize(serializer),
            Self::Float(number) => number.serialize(serializer),
        }
    }
}

/// The columns, each with a cell per visit of each tour. A column that would be empty throughout is left out.
pub fn columns(tours: &[Itinerary]) -> Vec<Column> {
    let Some(first) = tours.first() else {
        return ["vehicle", "position", "stop"].map(|heading| (heading.into(), Vec::new())).into();
    };
    let has_breaks = tours.iter().any(|tour| !tour.schedule().breaks.is_empty());
    let row = |call: Call<'_>| {
        let vehicle = call.tour.vehicle().map(|label| ("vehicle", Some(Cell::Text(label.into()))));
        vehicle.into_iter().chain(cells(call, has_breaks))
    };
    let mut columns: Vec<_> =
        row(Call { tour: first, position: 0 }).map(|(heading, _)| (heading, Vec::new())).collect();
    for call in tours.iter().flat_map(Call::all) {
        columns.iter_mut().zip(row(call)).for_each(|((_, cells), (_, cell))| cells.push(cell));
    }
    let own: Vec<&str> = columns.iter().map(|&(heading, _)| heading).collect();
    let used = columns.into_iter().filter(|(_, cells)| cells.iter().any(Option::is_some));
    used.map(|(heading, cells)| (heading.into(), cells)).chain(note_columns(tours, &own)).collect()
}

fn cells(Call { tour, position }: Call<'_>, has_breaks: bool) -> [(&'static str, Option<Cell>); 28] {
    let (instance, visits) = (tour.instance(), &tour.schedule().visits);
    let exact = |ticks: Time| Some(Cell::Exact(instance.in_units(ticks)));
    let index = |index: usize| Some(Cell::Exact((index as i64).into()));
    let clock = |ticks: Time| instance.clock.map(|_| Cell::Text(instance.show_time(ticks)));
    let money = |cost: Cost| Cell::Exact(instance.cost_in_units(cost));
    let (visit, before) = (visits[position], position.checked_sub(1).map(|before| visits[before]));
    let (earth, plane) = match instance.stops[visit.stop].location {
        Some(Location::Earth { lat, lon }) => (Some((lat, lon)), None),
        Some(Location::Plane { x, y }) => (None, Some((x, y))),
        _ => (None, None),
    };
    let (wait, stay) = tour.waits(position);
    let first_break = tour.breaks_at(position).next().map(|taken| taken.begin);
    let rested = tour.breaks_at(position).map(|taken| taken.end - taken.begin).sum();
    let load = match tour.load(position) {
        [] => None,
        &[load] => Some(Cell::Exact(load.into())),
        kinds => Some(Cell::Text(show::load(kinds))),
    };
    [
        ("position", index(position)),
        ("stop", index(visit.stop)),
        ("name", instance.stops[visit.stop].name.clone().map(Cell::Text)),
        ("arrival_clock", clock(visit.arrival)),
        ("begin_clock", clock(visit.begin)),
        ("departure_clock", clock(visit.departure)),
        ("arrival", exact(visit.arrival)),
        ("begin", exact(visit.begin)),
        ("departure", exact(visit.departure)),
        ("travel_time", exact(before.map_or(Time::ZERO, |before| visit.arrival - before.departure))),
        ("wait", exact(wait)),
        ("service", exact(visit.ready - visit.begin)),
        ("stay", exact(stay)),
        ("cost", instance.cost.as_deref().map(|_| money(visit.cost))),
        ("distance", tour.distance_to(position).map(Cell::Exact)),
        ("via", Some(tour.via(position)).filter(|via| !via.is_empty()).map(Cell::Text)),
        ("lat", earth.map(|(lat, _)| Cell::Float(lat))),
        ("lon", earth.map(|(_, lon)| Cell::Float(lon))),
        ("x", plane.map(|(x, _)| Cell::Float(x))),
        ("y", plane.map(|(_, y)| Cell::Float(y))),
        ("break", exact(rested).filter(|_| has_breaks)),
        ("break_begin_clock", first_break.and_then(clock)),
        ("break_begin", first_break.and_then(exact)),
        ("begin_cost", tour.begin_cost(position).map(money)),
        ("load", load),
        ("lateness", tour.lateness(position).and_then(exact)),
        ("slack", tour.slack(position).and_then(exact)),
        ("navigation", tour.notes().routing.as_ref().and_then(|_| links::navigation(tour, position)).map(Cell::Text)),
    ]
}

/// A column for each heading among the notes. One that is among the `taken` gets `note` before it.
pub(crate) fn note_columns(tours: &[Itinerary], taken: &[&str]) -> Vec<Column> {
    let notes: Vec<_> = tours.iter().flat_map(Call::all).map(|call| call.tour.notes_at(call.position)).collect();
    let count = notes.len();
    let mut columns: Vec<Column> = Vec::new();
    // The stop with the most notes knows best in which order they stood.
    let mut positions: Vec<usize> = (0..count).collect();
    positions.sort_by_key(|&position| std::cmp::Reverse(notes[position].len()));
    for position in positions {
        for (heading, text) in notes[position] {
            let index = columns.iter().position(|(known, _)| known == heading).unwrap_or_else(|| {
                columns.push((heading.clone(), vec![None; count]));
                columns.len() - 1
            });
            columns[index].1[position] = Some(Cell::Text(text.clone()));
        }
    }
    for index in 0..columns.len() {
        let mut heading = columns[index].0.clone();
        let is_taken = |heading: &str| {
            let mut others = columns.iter().enumerate().filter(|&(other, _)| other != index);
            taken.iter().any(|own| own.eq_ignore_ascii_case(heading)) || others.any(|(_, (other, _))| other == heading)
        };
        while is_taken(&heading) {
            heading.insert_str(0, "note ");
        }
        columns[index].0 = heading;
    }
    columns
}

/// The columns as a CSV file that is safe to open in a spreadsheet.
pub fn csv(tours: &[Itinerary]) -> String {
    const IN_MEMORY: &str = "rows of one length can be written to memory";
    let (mut columns, mut writer) = (columns(tours), csv::Writer::from_writer(Vec::new()));
    // The file of a plain instance stays as it was released, since sheets and scripts go by its shape.
    columns.retain(|(heading, _)| heading != "slack" || tours.iter().any(|tour| tour.instance().has_rules()));
    writer.write_record(columns.iter().map(|(heading, _)| inert(&show::line(heading)))).expect(IN_MEMORY);
    for position in 0..columns[0].1.len() {
        let fields = columns.iter().map(|(heading, cells)| match &cells[position] {
            Some(Cell::Text(text)) if heading == "name" || (heading == "vehicle" && tours[0].vehicle().is_some()) => {
                inert(&printable(text))
            }
            Some(Cell::Text(text)) => inert(&show::line(text)),
            Some(Cell::Exact(number)) => number.to_string(),
            Some(Cell::Float(number)) => number.to_string(),
            None => String::new(),
        });
        writer.write_record(fields).expect(IN_MEMORY);
    }
    let text = String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect("the fields are text");
    // Excel takes a file without a byte-order mark to be in the local code page.
    if text.is_ascii() { text } else { format!("\u{feff}{text}") }
}

/// Puts an apostrophe wherever a spreadsheet could see a formula begin: at the start of the text, and after a
/// semicolon, at which it splits cells in some languages.
fn inert(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for part in text.split_inclusive(';') {
        let first = part.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        if first.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
            safe.push('\'');
        }
        safe.push_str(part);
    }
    safe
}
