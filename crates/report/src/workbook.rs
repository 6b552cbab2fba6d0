//! The tour as an xlsx workbook: a sheet of the visits of each vehicle, and one of the day as a whole. Texts are written as strings,
//! which no spreadsheet takes for formulas.

use chrono::NaiveDate;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Url, Workbook, Worksheet, XlsxError};
use tdtsp_model::{Clock, Decimal, Instance, Time};

use crate::call::{self, Call};
use crate::table::note_columns;
use crate::{Cell, Entry, FleetItinerary, Itinerary, account, fleet_account, links, show};

/// The most characters that a cell holds, and that a column is made wide for.
const LONGEST_TEXT: usize = 32_767;
const WIDEST: usize = 45;
/// The day that spreadsheets count from.
const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).unwrap();

enum Value {
    Text(String),
    /// With its format.
    Number(f64, &'static str),
    /// With its label.
    Link(String, &'static str),
}

type Row = Vec<Option<Value>>;

/// The content of the file. `remarks` are further lines for the summary, each with a label.
pub fn workbook(tour: &Itinerary, remarks: &[(&str, String)]) -> Result<Vec<u8>, String> {
    write(|workbook| {
        add_plan(workbook, tour)?;
        add_summary(workbook, summary(tour, remarks))
    })
}

/// The same with an overview of the routes first, and a sheet for each.
pub fn fleet_workbook(plan: &FleetItinerary, remarks: &[(&str, String)]) -> Result<Vec<u8>, String> {
    write(|workbook| {
        let overview = fill(workbook.add_worksheet().set_name("Overview")?, overview(plan))?;
        overview.set_freeze_panes(1, 1)?.set_landscape().set_print_fit_to_pages(1, 0);
        plan.routes().iter().try_for_each(|tour| add_plan(workbook, tour))?;
        add_summary(workbook, fleet_summary(plan, remarks))
    })
}

fn write(add_sheets: impl FnOnce(&mut Workbook) -> Result<(), XlsxError>) -> Result<Vec<u8>, String> {
    let mut workbook = Workbook::new();
    add_sheets(&mut workbook).and_then(|()| workbook.save_to_buffer()).map_err(|error| error.to_string())
}

fn add_plan(workbook: &mut Workbook, tour: &Itinerary) -> Result<(), XlsxError> {
    let (rows, printed) = plan(tour);
    let last_row = rows.len() as u32 - 1;
    let plan = fill(workbook.add_worksheet().set_name(tour.plain_name().unwrap_or("Plan"))?, rows)?;
    plan.set_print_area(0, 0, last_row, (printed - 1).try_into().unwrap_or(u16::MAX))?;
    plan.set_freeze_panes(1, 2)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
    if tour.vehicle().is_some() {
        // On paper, the sheet's name says whose it is.
        plan.set_header("&L&A");
    }
    Ok(())
}

fn add_summary(workbook: &mut Workbook, rows: Vec<Row>) -> Result<(), XlsxError> {
    fill(workbook.add_worksheet().set_name("Summary")?, rows)?.set_column_width(1, 90).map(drop)
}

/// The headings and a row per route.
fn overview(plan: &FleetItinerary) -> Vec<Row> {
    let distance = distance_heading(plan.instance());
    let headings = ["vehicle", "stops", "start", "finish", "duration", &distance, "most on board", "value"];
    let row = |tour: &Itinerary| {
        let (start, finish) = (tour.schedule().start_time(), tour.schedule().finish());
        let at = |time: Time| (!tour.is_untimed()).then(|| moment(tour, time));
        let own = [
            text(tour.vehicle_line()),
            Some(number(tour.job_count() as f64)),
            at(start),
            at(finish),
            lasting(tour.instance(), finish - start),
            tour.distance().map(|length| number(length.to_f64())),
            text(tour.fullest()),
            Some(number(tour.value().to_f64())),
        ];
        let links = links::urls(tour).into_iter().map(|url| Some(Value::Link(url, "Google Maps")));
        own.into_iter().chain(links).collect()
    };
    [headings.map(text).into()].into_iter().chain(plan.routes().iter().map(row)).collect()
}

/// The headings and a row per visit, and how many columns are worth printing. One that is empty throughout is left out.
fn plan(tour: &Itinerary) -> (Vec<Row>, usize) {
    let cells: Vec<_> = Call::all(tour).map(cells).collect();
    let own: Vec<&str> = cells[0].iter().map(|(heading, _)| heading.as_str()).collect();
    let notes = note_columns(std::slice::from_ref(tour), &own);
    let used: Vec<bool> = (0..own.len()).map(|column| cells.iter().any(|row| row[column].1.is_some())).collect();
    // The notes stand after the times, where a driver looks next.
    let place = used[..6].iter().filter(|&&is_used| is_used).count();
    let with_notes = |own: Row, notes: Row| {
        let mut row: Row = own.into_iter().zip(&used).filter(|(_, is_used)| **is_used).map(|(cell, _)| cell).collect();
        row.splice(place..place, notes);
        row
    };
    let mut rows =
        vec![with_notes(own.iter().map(text).collect(), notes.iter().map(|(heading, _)| text(heading)).collect())];
    for (position, row) in cells.into_iter().enumerate() {
        let note = |cell: &Option<Cell>| if let Some(Cell::Text(note)) = cell { text(note) } else { None };
        let notes = notes.iter().map(|(_, cells)| note(&cells[position])).collect();
        rows.push(with_notes(row.into_iter().map(|(_, cell)| cell).collect(), notes));
    }
    (rows, place + notes.len())
}

fn cells(call: Call<'_>) -> Vec<(String, Option<Value>)> {
    let (tour, position, visit) = (call.tour, call.position, call.visit());
    let (instance, words, is_timed) = (tour.instance(), tour.words(), !tour.is_untimed());
    let at = |time: Time, is_shown: bool| (is_timed && is_shown).then(|| moment(tour, time));
    let lasting = |ticks: Time| lasting(instance, ticks);
    let before = position.checked_sub(1).map(|before| tour.schedule().visits[before]);
    let breaks: Vec<String> =
        tour.breaks_at(position).map(|taken| call::stretch(tour, [taken.begin, taken.end])).collect();
    let money = |cost| number(instance.cost_in_units(cost).to_f64());
    let has_left = position + 1 < tour.schedule().visits.len() || visit.departure > visit.begin;
    let cells = [
        ("#", Some(number(tour.number(position) as f64))),
        (words.stop, text(instance.stops[visit.stop].name.as_deref().unwrap_or(&call.name()))),
        (words.arrive, at(visit.arrival, tour.is_served(position))),
        ("begin", at(visit.begin, tour.is_served(position))),
        (words.leave, at(visit.departure, has_left)),
        ("window", call.window().and_then(text)),
        ("navigation", call.navigation().map(|url| Value::Link(url, "Navigate"))),
        ("via", text(tour.via(position))),
        (words.driving, before.and_then(|before| lasting(visit.arrival - before.departure))),
        (&distance_heading(instance), before.and(tour.distance_to(position)).map(|it| number(it.to_f64()))),
        ("wait", lasting(tour.waits(position).0 + tour.waits(position).1)),
        (words.service, lasting(visit.ready - visit.begin)),
        ("break", text(breaks.join(", "))),
        ("late", tour.lateness(position).and_then(lasting)),
        (
            "load",
            if let &[load] = tour.load(position) {
                Some(number(load as f64))
            } else {
                text(show::load(tour.load(position)))
            },
        ),
        ("cost", before.and(instance.cost.as_deref()).map(|_| money(visit.cost))),
        ("charge", tour.begin_cost(position).map(money)),
        ("lat", tour.point(position).map(|point| number(point.lat()))),
        ("lon", tour.point(position).map(|point| number(point.lon()))),
    ];
    // With the index, the row can be moved to another sheet and read back even if stops share a name.
    let index = tour.vehicle().map(|_| ("index", Some(number(visit.stop as f64))));
    cells.into_iter().chain(index).map(|(heading, cell)| (heading.into(), cell)).collect()
}

fn summary(tour: &Itinerary, remarks: &[(&str, String)]) -> Vec<Row> {
    let schedule = tour.schedule();
    let at = |time: Time| (!tour.is_untimed()).then(|| moment(tour, time));
    let mut rows = vec![vec![text("plan"), text(tour.title())]];
    rows.extend(
        [line("start", at(schedule.start_time())), line("finish", at(schedule.finish()))].into_iter().flatten(),
    );
    rows.extend(totals(tour.instance(), tour.distance(), account(tour), tour.skipped()));
    for part in links::parts(tour, links::WAYPOINTS) {
        rows.extend(line(&part.label(tour), Some(Value::Link(part.url, "Open in Google Maps"))));
    }
    rows.extend(remarks.iter().filter_map(|(label, remark)| line(label, text(remark))));
    rows
}

fn fleet_summary(plan: &FleetItinerary, remarks: &[(&str, String)]) -> Vec<Row> {
    let mut rows = vec![vec![text("plan"), text(plan.title())], vec![text("vehicles"), text(plan.vehicles_used())]];
    rows.extend(totals(plan.instance(), plan.distance(), fleet_account(plan), plan.skipped()));
    rows.extend(remarks.iter().filter_map(|(label, remark)| line(label, text(remark))));
    rows
}

/// The lines on the length, the value and what is left out.
fn totals(instance: &Instance, length: Option<Decimal>, account: Vec<Entry>, skipped: Vec<usize>) -> Vec<Row> {
    let mut rows = Vec::from_iter(line("length", length.and_then(|it| text(show::round_distance(instance, it)))));
    for entry in account {
        rows.extend(line(entry.label, text(format!("{} {}", entry.amount, entry.note).trim_end())));
    }
    for stop in skipped {
        let notes = instance.stops[stop].notes.iter().map(|(heading, text)| format!("; {heading}: {text}"));
        rows.extend(line("left out", text(show::stop(instance, stop) + &notes.collect::<String>())));
    }
    rows
}

fn line(label: &str, value: Option<Value>) -> Option<Row> {
    value.map(|value| vec![text(label), Some(value)])
}

fn distance_heading(instance: &Instance) -> String {
    let unit = instance.distance.as_ref().and_then(|it| it.unit);
    unit.map_or("distance".into(), |unit| format!("distance ({})", unit.name()))
}

fn number(number: f64) -> Value {
    Value::Number(number, "General")
}

/// A length of time, unless it is 0.
fn lasting(instance: &Instance, ticks: Time) -> Option<Value> {
    let amount = instance.in_units(ticks).to_f64();
    let on_a_clock = Value::Number(amount / Clock::DAY as f64, "[h]:mm:ss");
    (ticks != Time::ZERO).then(|| if instance.clock.is_some() { on_a_clock } else { number(amount) })
}

fn text(text: impl AsRef<str>) -> Option<Value> {
    let safe: String = show::lines(text.as_ref()).chars().take(LONGEST_TEXT).collect();
    (!safe.is_empty()).then_some(Value::Text(safe))
}

/// A time as a spreadsheet counts it, where it can.
fn moment(tour: &Itinerary, time: Time) -> Value {
    let (instance, units) = (tour.instance(), tour.instance().in_units(time).to_f64());
    let days = units.floor() / Clock::DAY as f64;
    match instance.clock.map(|clock| clock.date.map(|date| (date - DAY_ZERO).num_days() as f64 + days)) {
        None => Value::Number(units, "General"),
        Some(None) if days >= 0.0 => Value::Number(days, if days < 1.0 { "hh:mm" } else { "[h]:mm" }),
        Some(Some(day)) if (61.0..2e6).contains(&day) => Value::Number(day, "yyyy-mm-dd hh:mm"),
        Some(_) => Value::Text(instance.show_time(time)),
    }
}

/// Writes rows of which the first is the heading, and makes the columns as wide as they need.
fn fill(sheet: &mut Worksheet, rows: Vec<Row>) -> Result<&mut Worksheet, XlsxError> {
    let plain = Format::new().set_align(FormatAlign::Top).set_align(FormatAlign::Left);
    let (heading, mut widths) = (
        plain.clone().set_bold().set_border_bottom(FormatBorder::Thin),
        vec![3; rows.iter().map(Vec::len).max().unwrap_or(0)],
    );
    for (row, cells) in (0..).zip(rows) {
        for (index, value) in cells.into_iter().enumerate().filter_map(|(index, cell)| Some((index, cell?))) {
            let column = index.try_into().unwrap_or(u16::MAX);
            let width = match value {
                Value::Text(text) => {
                    let format = if row == 0 { heading.clone() } else { plain.clone().set_text_wrap() };
                    sheet.write_string_with_format(row, column, &text, &format)?;
                    text.lines().map(|line| line.chars().count()).max().unwrap_or(0)
                }
                Value::Number(number, format) => {
                    sheet.write_number_with_format(row, column, number, &plain.clone().set_num_format(format))?;
                    if format == "General" { number.to_string().len() } else { format.len() }
                }
                Value::Link(url, label) => {
                    // The library would escape the escapes.
                    let url = url.replace("%2C", ",").replace("%7C", "|");
                    sheet.write_url_with_format(
                        row,
                        column,
                        Url::new(url).set_text(label),
                        &plain.clone().set_hyperlink(),
                    )?;
                    label.len()
                }
            };
            widths[index] = widths[index].max(width.min(WIDEST));
        }
    }
    for (column, width) in (0..).zip(widths) {
        sheet.set_column_width(column, width as f64 + 2.0)?;
    }
    Ok(sheet)
}
