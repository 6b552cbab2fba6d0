//! The reader of a stops table.

mod address;
mod hourly;
mod hours;
mod notes;
mod places;
mod rules;
mod units;

use std::collections::HashMap;

use tdtsp_model::Location;
use tdtsp_model::limits::MAX_STOPS;

use super::Context;
use super::windows::Hours;
use crate::draft::as_count;
use crate::error::quoted;
use crate::sheet::{Column, Header, Kind, Role, Row, ignoring};
use crate::values::{Micros, Notation, Parsed, Zone, is_no_route, name_key, plain_number, span};
use crate::{Error, Result};
use address::AddressColumns;
pub(super) use hourly::Hourly;
use hours::HourColumns;
use notes::NoteColumns;
use places::PlaceColumns;
use rules::RuleColumns;
pub(super) use rules::{ListedRules, Priority, sum_of_money};
pub(super) use units::load_unit;

const NO_UNIT: &str = "put it in the heading, as in \"service (min)\", or give --service-unit";

/// The most rows, of which several may be for one stop.
const MAX_ROWS: usize = 10 * MAX_STOPS;

/// One stop, as the table has it.
#[derive(Clone, Debug, Default)]
pub(super) struct Listed {
    pub name: Option<String>,
    /// What the travel times call it.
    pub id: Option<String>,
    /// Its row in a matrix.
    pub index: Option<usize>,
    pub location: Option<Location>,
    /// In one line.
    pub address: Option<String>,
    /// What the other columns say, by their headings.
    pub notes: Vec<(String, String)>,
    pub service: Option<Micros>,
    pub hours: Vec<Hours>,
    pub zone: Option<Zone>,
    pub rules: ListedRules,
    /// Its line, as messages name it.
    pub place: String,
}

/// A column that has no role, and might hold what the travel times call the stops.
pub(super) struct Spare {
    pub heading: String,
    /// Whether leaving it unread is worth a warning.
    pub is_doubtful: bool,
    /// One per row.
    pub cells: Vec<String>,
}

/// A stops table.
pub(super) struct Stops {
    pub file: String,
    /// The line of the headings, as messages name it.
    header: String,
    /// A stop per row, until they are [merged](Self::merge).
    pub list: Vec<Listed>,
    pub spare: Vec<Spare>,
    /// The metres in a unit of x and y, if their headings say.
    pub metres: Option<f64>,
    /// The heading of a closing time that may have been meant for the end of the service.
    pub due: Option<String>,
    /// For each column of deliveries, or else of pickups, its heading and its unit.
    pub load_units: Vec<(String, Option<String>)>,
    /// The heading of each role that has just one column.
    headings: Vec<(Role, String)>,
    /// Whether the travel times are between the stops' product families.
    pub has_families: bool,
    /// Whether `--rules` was given.
    knows_rules: bool,
}

impl Stops {
    pub(super) fn heading(&self, role: Role) -> Option<&str> {
        self.headings.iter().find(|(own, _)| *own == role).map(|(_, heading)| &**heading)
    }

    pub(super) fn error(&self, stop: &Listed, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(stop.place.clone()).in_file(&self.file)
    }

    /// The warning about the columns that are not read.
    pub(super) fn ignored(&self) -> Option<String> {
        let cause = ignoring(self.spare.iter().filter(|spare| spare.is_doubtful).map(|spare| &*spare.heading))?;
        let or_rules =
            if self.knows_rules { "" } else { ", or --rules for all that state rules, such as priority and after" };
        Some(
            Error::new(cause + or_rules + "; otherwise it is only carried into the results as a note")
                .at_place(self.header.clone())
                .in_file(&self.file)
                .to_string(),
        )
    }

    /// Makes one stop of the rows that list the same one, and warns of that and of places that look wrong.
    pub(super) fn merge(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        const MEND: &str =
            "for two visits, give the rows different names, and the same id if the travel times name the stop";
        let (mut merged, mut seen, mut repeats) = (Vec::<Listed>::new(), HashMap::new(), Vec::new());
        for stop in std::mem::take(&mut self.list) {
            let key = (stop.name.as_deref().map(name_key), stop.id.as_deref().map(name_key), stop.index);
            let is_known = key != (None, None, None);
            let earlier = if is_known { *seen.entry(key).or_insert(merged.len()) } else { merged.len() };
            match merged.get_mut(earlier) {
                Some(earlier) if conflict(earlier, &stop) => {
                    let cause = format!(
                        "this stop conflicts with {}; list a stop again only to give it a further window, and {MEND}",
                        earlier.place
                    );
                    return Err(self.error(&stop, cause));
                }
                Some(earlier) => {
                    (earlier.service, earlier.location) =
                        (earlier.service.or(stop.service), earlier.location.or(stop.location));
                    earlier.hours.extend(&stop.hours);
                    notes::merge(&mut earlier.notes, &stop.notes);
                    if earlier.rules == ListedRules::default() {
                        earlier.rules = stop.rules.clone();
                    }
                    repeats.push((stop, earlier.place.clone()));
                }
                None if earlier == MAX_STOPS => {
                    return Err(self.error(
                        &stop,
                        format!("there are more stops than the limit of {MAX_STOPS}; split the problem"),
                    ));
                }
                None => merged.push(stop),
            }
        }
        if let Some((stop, earlier)) = repeats.first() {
            let windows = if stop.hours.is_empty() { "" } else { " in either window" };
            let cause = format!(
                "this stop is in {earlier} too, so the two rows are one visit{windows} ({} such rows in all); {MEND}",
                repeats.len()
            );
            warnings.push(self.error(stop, cause).to_string());
        }
        self.list = merged;
        warnings.extend(places::odd(&self.list).into_iter().map(|(stop, cause)| self.error(stop, cause).to_string()));
        Ok(())
    }
}

fn conflict(earlier: &Listed, again: &Listed) -> bool {
    fn differ<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
        a.zip(b).is_some_and(|(a, b)| a != b)
    }
    fn stated(stop: &Listed) -> Option<&ListedRules> {
        Some(&stop.rules).filter(|&rules| *rules != ListedRules::default())
    }
    differ(earlier.service, again.service)
        || differ(earlier.location, again.location)
        || differ(stated(earlier), stated(again))
        || earlier.hours.is_empty() != again.hours.is_empty()
}

pub(super) fn recognises(header: &Header<'_>) -> bool {
    has_places(header)
        || has_addresses(header)
        || [Role::Name, Role::Id, Role::Index, Role::Service].into_iter().any(|role| header.has(role))
}

pub(super) fn has_addresses(header: &Header<'_>) -> bool {
    AddressColumns::of(header).is_some()
}

/// Whether there is a column of coordinates.
pub(super) fn has_places(header: &Header<'_>) -> bool {
    [Role::Lat, Role::X, Role::LatLon, Role::LonLat].into_iter().any(|role| header.has(role))
}

pub(super) fn read(header: &Header<'_>, file: &str, context: &mut Context) -> Result<Stops> {
    header.check_given(Kind::Stops, &context.roles)?;
    if !recognises(header) {
        return Err(header.lacks(Role::Name));
    }
    let (columns, unused) = (Columns::of(header, context)?, header.unused());
    let mut spare: Vec<Spare> = unused
        .iter()
        .map(|column| Spare {
            heading: column.heading.clone(),
            is_doubtful: header.is_doubtful(column) && !columns.notes.is_expected(column),
            cells: Vec::new(),
        })
        .collect();
    let (mut list, mut held) = (Vec::new(), header.sheet.text().len());
    header.each_row(context.budget, |row| {
        let stop = columns.stop(row)?;
        let is_known = stop.name.is_some() || stop.id.is_some() || stop.index.is_some();
        if !is_known && (columns.name.is_some() || [Role::Id, Role::Index].into_iter().any(|role| header.has(role))) {
            return Err(header.sheet.error(row.line, "the stop's name is missing; fill it in, or remove the row"));
        }
        if list.len() == MAX_ROWS {
            return Err(header
                .sheet
                .error(row.line, format!("there are more rows than the limit of {MAX_ROWS}; split the problem")));
        }
        list.push(stop);
        spare.iter_mut().zip(&unused).for_each(|(spare, column)| spare.cells.push(row.peek(column.index).into()));
        held += size_of::<Listed>() + row.cells().map(|cell| 4 * cell.len() + 200).sum::<usize>();
        context.budget.afford(held)
    })?;
    context.currency = columns.rules.currency.get();
    context.has_rule_columns = Role::RULES.iter().any(|&role| header.has(role));

    let loads = header.all(if header.has(Role::Delivery) { Role::Delivery } else { Role::Pickup });
    Ok(Stops {
        load_units: loads.into_iter().map(|column| (column.heading.clone(), load_unit(column))).collect(),
        headings: header.headings(Kind::Stops),
        has_families: false,
        knows_rules: context.overrides.day.reads_rules,
        file: file.into(),
        header: header.place(),
        list,
        spare,
        metres: columns.places.metres(),
        due: columns.hours.due(),
    })
}

/// Reads a cell, unless it or its column is absent.
pub(super) fn given<T>(
    header: &Header<'_>,
    row: &Row,
    column: Option<&Column>,
    read: impl FnOnce(&str) -> Parsed<T>,
) -> Result<Option<T>> {
    let is_absent = |text: &str| is_no_route(text) && !["closed", "x"].contains(&text.to_lowercase().as_str());
    column.filter(|column| !is_absent(row.cell(column.index))).map(|column| header.read(row, column, read)).transpose()
}

struct Columns<'a> {
    header: &'a Header<'a>,
    name: Option<&'a Column>,
    id: Option<&'a Column>,
    index: Option<&'a Column>,
    service: Option<(&'a Column, Notation)>,
    places: PlaceColumns<'a>,
    /// They are read only beside a map or a server.
    address: Option<AddressColumns>,
    notes: NoteColumns,
    hours: HourColumns<'a>,
    rules: RuleColumns<'a>,
}

impl<'a> Columns<'a> {
    fn of(header: &'a Header<'a>, context: &mut Context) -> Result<Self> {
        let unit = context.overrides.service_unit;
        let service = |column: &'a Column| Ok::<_, Error>((column, column.with_unit(unit, "--service-unit", NO_UNIT)?));
        let address = AddressColumns::of(header);
        // Beside a street, a town is no name for a stop.
        let is_town = |column: &&Column| {
            context.has_roads && column.guess.is_some() && address.as_ref().is_some_and(|it| it.has(column.index))
        };
        let name = header.column(Role::Name)?.filter(|column| !is_town(column));
        let id = header.column(Role::Id)?.filter(|_| context.has_roads && name.is_some());
        Ok(Self {
            header,
            name,
            notes: NoteColumns::of(header, name, address.as_ref(), id),
            address: address.filter(|_| context.has_roads),
            id: header.column(Role::Id)?,
            index: header.column(Role::Index)?,
            service: header.column(Role::Service)?.map(service).transpose()?,
            places: PlaceColumns::of(header, context)?,
            hours: HourColumns::of(header, context)?,
            rules: RuleColumns::of(header, context)?,
        })
    }

    fn stop(&self, row: &Row) -> Result<Listed> {
        let header = self.header;
        let number = |digits: &str| header.sheet.number(digits);
        let text = |column: &Column| Some(row.cell(column.index).to_owned()).filter(|text| !text.is_empty());
        let index = |text: &str| {
            as_count(plain_number(text)?).ok_or_else(|| format!("{} is not an index; count from 0", quoted(text)))
        };
        let notation = self.service.map(|(_, notation)| notation).unwrap_or_default();
        let day = self.hours.day(header, row)?;
        let (id, address) = (self.id.and_then(text), self.address.as_ref().and_then(|columns| columns.read(row)));
        Ok(Listed {
            name: self.name.and_then(text).or_else(|| address.clone().filter(|_| id.is_none())),
            id,
            address,
            notes: self.notes.read(row),
            index: given(header, row, self.index, index)?,
            location: self.places.read(header, row)?,
            service: given(header, row, self.service.map(|(column, _)| column), |text| span(text, notation, number))?,
            hours: self.hours.read(header, row)?,
            place: header.sheet.place(row.line),
            zone: day.zone,
            rules: self.rules.read(row, day)?,
        })
    }
}
