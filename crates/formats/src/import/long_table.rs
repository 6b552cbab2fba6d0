//! The reader of long tables: a row per leg and departure.

use std::collections::HashMap;

use tdtsp_model::CLOSED;

use super::Context;
use super::trips::{ANY_TIME, Origin, Trip, Trips};
use crate::error::quoted;
use crate::options::flag_error;
use crate::sheet::{Column, Header, Kind, Role, Row, Sheet};
use crate::values::{MICRO_PLACES, Micros, Moment, Notation, Parsed, Unit, is_no_route, plain_number, span};
use crate::{Error, Overrides, Result};

const NO_UNIT: &str = "put it in the heading, as in \"duration (min)\", or give --unit";

pub(super) fn recognises(header: &Header<'_>) -> bool {
    header.has(Role::From) && header.has(Role::To)
}

/// Reads the rows into `trips`. `time` is the departure of a file that was given as `08:00=FILE`.
pub(super) fn read(header: &Header<'_>, file: &str, time: i64, trips: &mut Trips, context: &mut Context) -> Result<()> {
    header.check_given(Kind::Trips, &context.roles)?;
    let (sheet, overrides, budget) = (header.sheet, context.overrides, context.budget);
    let (from, to, cost) = (header.require(Role::From)?, header.require(Role::To)?, header.column(Role::Cost)?);
    let travel = Travel::of(header, from, context)?;
    let mut departures = DepartureCells::of(header, time, overrides)?;
    let origin = trips.open(Origin { file: file.into(), tab: sheet.tab.clone(), has_cost: cost.is_some() });
    let columns = [Some(from), Some(to), cost, travel.column(), departures.time, departures.date];
    let needed = columns.into_iter().flatten().map(|column| column.index + 1).max().unwrap_or(0);
    let mut blanks = (0, 0);

    header.each_row(budget, |row| {
        if row.len() < needed && sheet.tab.is_none() {
            let cause = format!("this row ends after {} of {needed} cells; complete it, or remove it", row.len());
            return Err(sheet.error(row.line, cause));
        }
        let from = header.read(row, from, |name| trips.names.number(name))?;
        let to = header.read(row, to, |name| trips.names.number(name))?;
        let Some((from, to)) = from.zip(to).filter(|(from, to)| from != to) else { return Ok(()) };
        let time = departures.read(header, row, trips)?.unwrap_or(time);
        let mut travel_time = travel.read(header, row)?;
        if travel.column().is_some_and(|column| is_unknown(row.cell(column.index))) {
            blanks = (blanks.0 + 1, if blanks.0 == 0 { row.line } else { blanks.1 });
        }
        let priced = cost.filter(|_| travel_time != CLOSED);
        let cost = priced.map_or(Ok(0), |column| header.read(row, column, |text| price(text, sheet)))?;
        if cost == CLOSED {
            travel_time = CLOSED;
        }
        let trip = Trip { from, to, time, travel: travel_time, cost, origin, line: row.line as u32 };
        trips.push(trip, sheet.text().len(), budget)
    })?;

    context.warnings.extend(header.ignored(file));
    if blanks.0 > 0 {
        let cause = format!(
            "an empty or unknown travel time closes its leg at that time ({} in all); fill it in, or write \"closed\" if that is meant",
            blanks.0
        );
        context.warnings.push(sheet.error(blanks.1, cause).in_file(file).to_string());
    }
    Ok(())
}

/// Whether a cell that closes its leg may rather mean that nobody knows.
fn is_unknown(text: &str) -> bool {
    ["", "na", "n/a", "#n/a", "nan"].iter().any(|word| word.eq_ignore_ascii_case(text))
}

/// Where a row's travel time comes from.
enum Travel<'a> {
    Column(&'a Column, Notation),
    Fixed(Micros),
}

impl<'a> Travel<'a> {
    fn of(header: &'a Header<'_>, from: &Column, context: &Context) -> Result<Self> {
        let column = match (header.column(Role::TravelTime)?, &context.overrides.leg_time) {
            (Some(column), None) => column,
            (None, None) if header.has(Role::Cost) => {
                return Err(header.error(
                    "there are costs, but no travel times; name their column with --column travel-time=HEADING, \
                     or give all legs one with --leg-time 1d",
                ));
            }
            (None, None) => return Err(header.lacks(Role::TravelTime)),
            (Some(_), Some(_)) => return Err(header.error("this table has travel times; leave out --leg-time")),
            (None, Some(text)) => {
                let notation = Notation { mend: "write it as 1d or 30min", ..Notation::default() };
                let fixed = span(text.trim(), notation, plain_number);
                return fixed.map(Self::Fixed).map_err(|cause| flag_error("--leg-time", cause));
            }
        };
        let mut notation = column.with_unit(context.overrides.unit, "--unit", NO_UNIT)?;
        // Uber Movement's files are in seconds.
        if from.words() == ["sourceid"] && column.words().ends_with(&["mean", "travel", "time"].map(String::from)) {
            notation.unit = notation.unit.or(Some(Unit::Seconds));
        }
        Ok(Self::Column(column, notation))
    }

    fn column(&self) -> Option<&'a Column> {
        if let Self::Column(column, _) = self { Some(column) } else { None }
    }

    #[inline]
    fn read(&self, header: &Header<'_>, row: &Row) -> Result<Micros> {
        match *self {
            Self::Column(column, notation) => {
                header.read(row, column, |text| travel_time(text, notation, header.sheet))
            }
            Self::Fixed(time) => Ok(time),
        }
    }
}

/// A cell's travel time, or [`CLOSED`].
#[inline]
pub(super) fn travel_time(text: &str, notation: Notation, sheet: &Sheet) -> Parsed<Micros> {
    if is_no_route(text) { Ok(CLOSED) } else { span(text, notation, |digits| sheet.number(digits)) }
}

fn price(text: &str, sheet: &Sheet) -> Parsed<Micros> {
    if matches!(text, "" | "-" | "–" | "—") {
        return Err("an empty cost may mean a free leg or a closed one; write 0 or \"closed\"".into());
    }
    if is_no_route(text) {
        return Ok(CLOSED);
    }
    let digits = text.replace(['$', '€', '£', '¥'], "");
    let digits = ["EUR", "USD", "GBP", "CHF"].iter().fold(digits.trim(), |digits, code| {
        digits.strip_prefix(code).or(digits.strip_suffix(code)).unwrap_or(digits).trim()
    });
    let too_large = || format!("the cost {} is past the limit of 1e10; use a larger unit", quoted(text));
    sheet.number(digits)?.ticks(MICRO_PLACES).ok_or_else(too_large)
}

/// The columns that hold a row's departure. Few texts recur in them, so each is parsed once.
struct DepartureCells<'a> {
    time: Option<&'a Column>,
    date: Option<&'a Column>,
    notation: Notation,
    known: HashMap<String, i64>,
    key: String,
}

impl<'a> DepartureCells<'a> {
    fn of(header: &'a Header<'_>, given: i64, overrides: &Overrides) -> Result<Self> {
        let (time, date) = match (header.column(Role::Departure)?, header.column(Role::Date)?) {
            (None, date) => (date, None),
            both => both,
        };
        if let Some(column) = time.filter(|_| given != ANY_TIME) {
            let heading = quoted(&column.heading);
            return Err(Error::new(format!("this table has its departures in {heading}; give it without a time")));
        }
        let notation = time.map(|column| column.moments(overrides)).transpose()?;
        Ok(Self { time, date, notation: notation.unwrap_or_default(), known: HashMap::new(), key: String::new() })
    }

    #[inline]
    fn read(&mut self, header: &Header<'_>, row: &Row, trips: &mut Trips) -> Result<Option<i64>> {
        let Some(column) = self.time else { return Ok(None) };
        self.key.clear();
        self.key.extend([row.cell(column.index), "\0", self.date.map_or("", |date| row.cell(date.index))]);
        if let Some(&time) = self.known.get(&self.key) {
            return Ok(Some(time));
        }
        let number = |digits: &str| header.sheet.number(digits);
        let day = |text: &str| {
            Moment::parse(text, Notation { unit: None, mend: "write a date as 2026-03-02", ..self.notation }, number)
        };
        let date = self.date.map(|date| header.read(row, date, day)).transpose()?;
        let time = header.read(row, column, |text| trips.departures.read(text, date, self.notation, number))?;
        self.known.insert(self.key.clone(), time);
        Ok(Some(time))
    }
}
