//! Instances from files and data frames.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::{Cancel, DateOrder, DecimalMark, Mode, Reader, Source, Unit};

use crate::columns::Table;
use crate::file::File;
use crate::instance::Instance;
use crate::options::{BETWEEN, Options, WAITING, named, pass_on};
use crate::watch::watched;
use crate::{InputError, raised};

const UNITS: &[(&str, Unit)] =
    &[("ms", Unit::Milliseconds), ("s", Unit::Seconds), ("min", Unit::Minutes), ("h", Unit::Hours), ("d", Unit::Days)];
const MARKS: &[(&str, DecimalMark)] = &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const DATE_ORDERS: &[(&str, DateOrder)] = &[("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];

/// A file, or a name for messages and a data frame.
#[derive(FromPyObject)]
pub enum Readable<'py> {
    File(File),
    Frame(String, Table<'py>),
}

impl Readable<'_> {
    fn source(self) -> PyResult<Source> {
        match self {
            Self::File(file) => Ok(file.into()),
            Self::Frame(name, table) => Ok(Source::columns(table.columns()?).named(name)),
        }
    }
}

/// Travel times, the departure that they are for, and their first row and column if they are a tile.
type Part<'py> = (Readable<'py>, Option<String>, Option<(usize, usize)>);

#[pyfunction]
pub fn read(py: Python<'_>, parts: Vec<Part<'_>>, options: &Bound<'_, PyDict>) -> PyResult<Instance> {
    let (options, cancel) = (Options::new(options)?, Cancel::new());
    let mut reader = Reader::new().cancel(&cancel);
    pass_on!(options => reader: speed: String, start: String, end: String, start_time: String, period: String,
        leg_time: String, sheet: String, decimals: u32, ignore_windows: bool, memory_limit: usize,
        timetable: bool, symmetric: bool, pass_through: bool);
    pass_on!(options => reader: rules: bool, drop_visits: bool, changeovers: bool, late_at_finish: bool, shift: String,
        finish_by: String, capacity: String, skills: String, per_hour: String, per_km: String, per_mile: String,
        cost_weight: String, late_rate: String, vehicle_count: usize, fixed_cost: String);
    reader = options.take::<Vec<String>>("breaks")?.into_iter().flatten().fold(reader, Reader::add_break);
    reader = options.take::<Vec<String>>("buffer")?.into_iter().flatten().fold(reader, Reader::buffer);
    reader = options.distance_unit()?.into_iter().fold(reader, Reader::distance_unit);
    let table = |key| options.take::<Readable<'_>>(key)?.map(Readable::source).transpose();
    reader = table("stops")?.into_iter().fold(reader, Reader::stops);
    reader = table("profile")?.into_iter().fold(reader, Reader::profile);
    reader = table("tariff")?.into_iter().fold(reader, Reader::tariff);
    reader = table("vehicles")?.into_iter().fold(reader, Reader::vehicles);
    reader = table("way_speeds")?.into_iter().fold(reader, Reader::way_speeds);
    reader = table("map")?.into_iter().fold(reader, Reader::map);
    pass_on!(options => reader: osrm: String, valhalla: String, departures: String);
    reader = options.choice("mode", &named(Mode::ALL, Mode::name))?.into_iter().fold(reader, Reader::mode);
    if let Some(seconds) = options.take::<f64>("server_timeout")? {
        let refusal = |_| InputError::new_err("server_timeout: give a number of seconds from 0 up");
        reader = reader.server_timeout(Duration::try_from_secs_f64(seconds).map_err(refusal)?);
    }
    reader = options.objective()?.into_iter().fold(reader, Reader::objective);
    reader = options.choice("waiting", WAITING)?.into_iter().fold(reader, Reader::waiting);
    reader = options.choice("between", BETWEEN)?.into_iter().fold(reader, Reader::between);
    reader = options.choice("cost_between", BETWEEN)?.into_iter().fold(reader, Reader::cost_between);
    reader = options.choice("unit", UNITS)?.into_iter().fold(reader, Reader::unit);
    reader = options.choice("service_unit", UNITS)?.into_iter().fold(reader, Reader::service_unit);
    reader = options.choice("departure_unit", UNITS)?.into_iter().fold(reader, Reader::departure_unit);
    reader = options.choice("decimal_mark", MARKS)?.into_iter().fold(reader, Reader::decimal_mark);
    reader = options.choice("date_order", DATE_ORDERS)?.into_iter().fold(reader, Reader::date_order);
    reader = reader.close_missing(options.choice("missing", &[("fill", false), ("closed", true)])?.unwrap_or(false));
    let columns: Vec<(String, String)> = options.take("columns")?.unwrap_or_default();
    reader = columns.into_iter().fold(reader, |reader, (role, heading)| reader.column(role, heading));
    options.finish()?;

    let source = |(file, time, corner): Part<'_>| {
        let source = time.into_iter().fold(file.source()?, Source::at);
        Ok(corner.into_iter().fold(source, |source, (row, column)| source.tile(row, column)))
    };
    let sources = parts.into_iter().map(source).collect::<PyResult<Vec<Source>>>()?;
    match watched(py, &cancel, |_| reader.read_all(sources), |_| Ok(false))? {
        (_, Some(interruption)) => Err(interruption),
        (instance, None) => instance.map(Instance).map_err(raised),
    }
}
