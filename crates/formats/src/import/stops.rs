//! The reader of a stops table.

use std::collections::HashMap;

use tdtsp_model::Location;
use tdtsp_model::limits::MAX_STOPS;

use super::Context;
use super::names::name_key;
use super::windows::Hours;
use crate::draft::as_count;
use crate::error::quoted;
use crate::sheet::{Column, Header, Kind, Role, Row};
use crate::values::{Micros, Moment, Notation, Parsed, is_no_route, plain_number, span, split_range};
use crate::{Error, Result};

const NO_UNIT: &str = "put it in the heading, as in \"service (min)\", or give --service-unit";

/// One stop, as the table has it.
#[derive(Clone, Debug, Default)]
pub(super) struct Listed {
    pub name: Option<String>,
    /// What the travel times call it.
    pub id: Option<String>,
    /// Its row in a matrix.
    pub index: Option<usize>,
    pub location: Option<Location>,
    pub service: Option<Micros>,
    pub hours: Vec<Hours>,
    /// Its line, as messages name it.
    pub place: String,
}

/// A stops table.
pub(super) struct Stops {
    pub file: String,
    pub list: Vec<Listed>,
    /// The metres in a unit of x and y, if their headings say.
    pub metres: Option<f64>,
}

impl Stops {
    pub(super) fn error(&self, stop: &Listed, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(stop.place.clone()).in_file(&self.file)
    }
}

pub(super) fn recognises(header: &Header<'_>) -> bool {
    [Role::Name, Role::Id, Role::Index, Role::Lat, Role::X, Role::Service].into_iter().any(|role| header.has(role))
}

pub(super) fn read(header: &Header<'_>, file: &str, context: &mut Context) -> Result<Stops> {
    header.check_given(Kind::Stops, &context.roles)?;
    if !recognises(header) {
        return Err(header.lacks(Role::Name));
    }
    let columns = Columns::of(header, context)?;
    let (mut list, mut seen) = (Vec::<Listed>::new(), HashMap::new());
    header.each_row(context.budget, |row| {
        let stop = columns.stop(row)?;
        let key = (stop.name.as_deref().map(name_key), stop.id.as_deref().map(name_key), stop.index);
        let is_known = key.0.is_some() || key.1.is_some() || key.2.is_some();
        if !is_known && [Role::Name, Role::Id, Role::Index].into_iter().any(|role| header.has(role)) {
            return Err(header.sheet.error(row.line, "the stop's name is missing; fill it in, or remove the row"));
        }
        let earlier = if is_known { *seen.entry(key).or_insert(list.len()) } else { list.len() };
        match list.get_mut(earlier) {
            Some(earlier) => merge(earlier, stop).map_err(|cause| header.sheet.error(row.line, cause))?,
            None if earlier == MAX_STOPS => {
                let cause = format!("there are more stops than the limit of {MAX_STOPS}; split the problem");
                return Err(header.sheet.error(row.line, cause));
            }
            None => list.push(stop),
        }
        Ok(())
    })?;
    context.warnings.extend(header.ignored(file));
    let metres = |column: &Column| match column.words().last()?.as_str() {
        "km" => Some(1000.0),
        "m" => Some(1.0),
        _ => None,
    };
    let metres = columns.plane.and_then(|[x, y]| metres(x).filter(|&unit| metres(y) == Some(unit)));
    Ok(Stops { file: file.into(), list, metres })
}

/// A stop that is listed again gains windows.
fn merge(earlier: &mut Listed, again: Listed) -> Parsed<()> {
    fn differ<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
        a.zip(b).is_some_and(|(a, b)| a != b)
    }
    if differ(earlier.service, again.service)
        || differ(earlier.location, again.location)
        || earlier.hours.is_empty() != again.hours.is_empty()
    {
        let place = &earlier.place;
        return Err(format!("this stop conflicts with {place}; list a stop again only to give it a further window"));
    }
    (earlier.service, earlier.location) = (earlier.service.or(again.service), earlier.location.or(again.location));
    earlier.hours.extend(again.hours);
    Ok(())
}

struct Columns<'a> {
    header: &'a Header<'a>,
    name: Option<&'a Column>,
    id: Option<&'a Column>,
    index: Option<&'a Column>,
    earth: Option<[&'a Column; 2]>,
    plane: Option<[&'a Column; 2]>,
    service: Option<(&'a Column, Notation)>,
    /// The open and the close of each further window.
    edges: Vec<[Option<(&'a Column, Notation)>; 2]>,
    ranges: Vec<&'a Column>,
    range_notation: Notation,
}

impl<'a> Columns<'a> {
    fn of(header: &'a Header<'a>, context: &Context) -> Result<Self> {
        let pair = |first, second| match header.has(first) || header.has(second) {
            true => Ok::<_, Error>(Some([header.require(first)?, header.require(second)?])),
            false => Ok(None),
        };
        let timed = |column: &'a Column| Ok::<_, Error>((column, column.moments(context.overrides)?));
        let (opens, closes) = (header.all(Role::Open), header.all(Role::Close));
        if opens.len() != closes.len() && opens.len().max(closes.len()) > 1 {
            return Err(header.error("the open and close columns do not pair up; give each window one of both"));
        }
        let edges = (0..opens.len().max(closes.len())).map(|window| {
            Ok([
                opens.get(window).copied().map(timed).transpose()?,
                closes.get(window).copied().map(timed).transpose()?,
            ])
        });
        let unit = context.overrides.service_unit;
        let service = |column: &'a Column| Ok::<_, Error>((column, column.with_unit(unit, "--service-unit", NO_UNIT)?));
        Ok(Self {
            header,
            name: header.column(Role::Name)?,
            id: header.column(Role::Id)?,
            index: header.column(Role::Index)?,
            earth: pair(Role::Lat, Role::Lon)?,
            plane: pair(Role::X, Role::Y)?,
            service: header.column(Role::Service)?.map(service).transpose()?,
            edges: edges.collect::<Result<_>>()?,
            ranges: header.all(Role::Windows),
            range_notation: context.overrides.moments("write a window as 08:00-12:00"),
        })
    }

    /// Reads a cell, unless it or its column is absent.
    fn given<T>(&self, row: &Row, column: Option<&Column>, read: impl FnOnce(&str) -> Parsed<T>) -> Result<Option<T>> {
        let is_absent = |text: &str| is_no_route(text) && !["closed", "x"].contains(&text.to_lowercase().as_str());
        column
            .filter(|column| !is_absent(row.cell(column.index)))
            .map(|column| self.header.read(row, column, read))
            .transpose()
    }

    fn stop(&self, row: &Row) -> Result<Listed> {
        let number = |digits: &str| self.header.sheet.number(digits);
        let text = |column: &Column| Some(row.cell(column.index).to_owned()).filter(|text| !text.is_empty());
        let index = |text: &str| {
            as_count(plain_number(text)?).ok_or_else(|| format!("{} is not an index; count from 0", quoted(text)))
        };
        let notation = self.service.map(|(_, notation)| notation).unwrap_or_default();
        Ok(Listed {
            name: self.name.and_then(text),
            id: self.id.and_then(text),
            index: self.given(row, self.index, index)?,
            location: self.location(row)?,
            service: self.given(row, self.service.map(|(column, _)| column), |text| span(text, notation, number))?,
            hours: self.hours(row)?,
            place: self.header.sheet.place(row.line),
        })
    }

    fn location(&self, row: &Row) -> Result<Option<Location>> {
        let point = |columns: Option<[&Column; 2]>, limits: [f64; 2]| {
            let [first, second] = [0, 1].map(|axis| {
                self.given(row, columns.map(|columns| columns[axis]), |text| {
                    let (value, limit) = (plain_number(text.trim_end_matches('°'))?.to_f64(), limits[axis]);
                    let cause = || {
                        format!("{} is outside -{limit} to {limit}; check the columns' order and unit", quoted(text))
                    };
                    Some(value).filter(|value| value.abs() <= limit).ok_or_else(cause)
                })
            });
            match (first?, second?) {
                (Some(first), Some(second)) => Ok(Some((first, second))),
                (None, None) => Ok(None),
                _ => Err(self.header.sheet.error(row.line, "this stop has only one coordinate; give both")),
            }
        };
        let earth = point(self.earth, [90.0, 360.0])?.map(|(lat, lon)| Location::Earth { lat, lon });
        Ok(earth.or(point(self.plane, [1e15; 2])?.map(|(x, y)| Location::Plane { x, y })))
    }

    fn hours(&self, row: &Row) -> Result<Vec<Hours>> {
        let moment = |text: &str, notation| Moment::parse(text, notation, |digits| self.header.sheet.number(digits));
        let mut hours = Vec::new();
        for edges in &self.edges {
            let [open, close] = edges.map(|edge| {
                let notation = edge.map(|(_, notation)| notation).unwrap_or_default();
                self.given(row, edge.map(|(column, _)| column), |text| moment(text, notation))
            });
            hours.extend(Some([open?, close?]).filter(|window| *window != [None; 2]));
        }
        let notation = self.range_notation;
        let window = |text: &str| {
            let invalid = || format!("{} is not a window; write one as 08:00-12:00", quoted(text.trim()));
            let (open, close) = split_range(text).ok_or_else(invalid)?;
            let edge = |text: &str| (!text.is_empty()).then(|| moment(text, notation)).transpose();
            Ok([edge(open)?, edge(close)?])
        };
        for &column in &self.ranges {
            let all = |text: &str| text.split([';', ',', '|', '\n']).map(window).collect::<Parsed<Vec<Hours>>>();
            hours.extend(self.given(row, Some(column), all)?.into_iter().flatten());
        }
        Ok(hours)
    }
}
