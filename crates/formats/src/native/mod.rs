//! The reader of `tdtsp/1`.

mod fleet;
mod rules;

use tdtsp_model::{Between, Clock, DistanceUnit, End, Location, Objective, Waiting};

use crate::draft::{Cell, Cells, Draft, Entry, Function, Legs, Rules, Stop, Table, Timing, Windows};
use crate::error::quoted;
use crate::json::Value;
use crate::{Budget, Result};

pub(crate) const FORMAT: &str = "tdtsp/1";

const KEYS: &[&str] = &[
    "format",
    "name",
    "travel_time",
    "cost",
    "distance",
    "distance_unit",
    "objective",
    "stops",
    "start",
    "end",
    "start_time",
    "waiting",
    "decimals",
    "cost_decimals",
    "clock",
    "$schema",
];
const STOP_KEYS: &[&str] = &["name", "x", "y", "lat", "lon", "service", "window", "windows", "notes"];
const MATRICES_KEYS: &[&str] = &["times", "matrices", "between", "period"];
const PROFILE_KEYS: &[&str] = &["matrix", "times", "factors", "between", "period"];
const SPEEDS_KEYS: &[&str] = &["distance", "times", "speeds", "class"];
const BETWEEN: &[(&str, Between)] = &[("linear", Between::Linear), ("steps", Between::Steps)];
const WAITING: &[(&str, Waiting)] = &[("windows", Waiting::Windows), ("anywhere", Waiting::Anywhere)];

pub(crate) fn read(root: Value<'_>, budget: &Budget) -> Result<Draft> {
    if !root.is_object() {
        return Err(root.expected("an object such as {\"format\": \"tdtsp/1\", \"travel_time\": [[…], …]}"));
    }
    if let Some(format) = root.get("format")
        && format.text()? != FORMAT
    {
        let found = quoted(&format.text()?);
        return Err(format.error(format!("this release reads \"{FORMAT}\", not {found}; correct it, or update tdtsp")));
    }
    let keys = [KEYS, rules::KEYS].concat();
    if root.given("vehicles").is_some() {
        fleet::refuse_unsupported(root, &keys)?;
    }
    root.check_keys(&keys)?;
    let objectives: Vec<_> = Objective::ALL.iter().map(|&objective| (objective.name(), objective)).collect();
    let units: Vec<_> = DistanceUnit::ALL.iter().map(|&unit| (unit.name(), unit)).collect();
    let start = root.get("start").map_or(Ok(Some(0)), stop_or_anywhere)?;
    let stops = |list: Value<'_>| list.list(|value| budget.check().and_then(|()| stop(value)));
    let objective = |value: Value<'_>| {
        if value.is_object() { Ok(Objective::Weighted) } else { value.choice("objective", &objectives) }
    };
    let places = |value: Value<'_>| value.count().map(|count| count.try_into().unwrap_or(u32::MAX));
    Ok(Draft {
        name: name(root)?,
        travel_time: legs(root.require("travel_time")?, budget)?,
        cost: root.get("cost").map(|value| legs(value, budget)).transpose()?,
        distance: root.given("distance").map(|matrix| table(matrix, budget)).transpose()?,
        distance_unit: root.given("distance_unit").map(|value| value.choice("unit", &units)).transpose()?,
        objective: root.get("objective").map(objective).transpose()?,
        stops: root.get("stops").map(stops).transpose()?,
        start: start.unwrap_or(0),
        starts_anywhere: start.is_none(),
        end: end(root)?,
        start_time: root.get("start_time").map(start_time).transpose()?,
        waiting: root.get("waiting").map_or(Ok(Waiting::Windows), |value| value.choice("way of waiting", WAITING))?,
        decimals: root.get("decimals").map(places).transpose()?,
        cost_decimals: root.get("cost_decimals").map(places).transpose()?,
        rules: Rules { vehicles: root.given("vehicles").map_or(Ok(Vec::new()), fleet::read)?, ..rules::read(root)? },
        clock: root.given("clock").map(clock).transpose()?.flatten(),
    })
}

fn name(object: Value<'_>) -> Result<Option<String>> {
    object.given("name").map(|value| value.text().map(String::from)).transpose()
}

fn clock(value: Value<'_>) -> Result<Option<Clock>> {
    if let Some(has_clock) = value.boolean() {
        return Ok(has_clock.then(Clock::default));
    }
    let date = value.text().ok().and_then(|text| text.parse().ok());
    date.map(|date| Some(Clock { date: Some(date) }))
        .ok_or_else(|| value.expected("true, or the date of time 0 such as \"2026-03-02\""))
}

/// The index of a stop, or `None` for anywhere.
fn stop_or_anywhere(value: Value<'_>) -> Result<Option<usize>> {
    if value.text().is_ok_and(|text| text == "anywhere") {
        return Ok(None);
    }
    value.count().map(Some).map_err(|_| value.expected("the index of a stop, or \"anywhere\""))
}

fn end(object: Value<'_>) -> Result<Option<End>> {
    Ok(object.get("end").map(stop_or_anywhere).transpose()?.map(|end| end.map_or(End::Anywhere, End::At)))
}

fn start_time(value: Value<'_>) -> Result<[Cell; 2]> {
    if value.is_array() { value.pair("a time, or [earliest, latest]") } else { Ok([value.cell()?; 2]) }
}

fn stop(value: Value<'_>) -> Result<Stop> {
    value.check_keys(&[STOP_KEYS, rules::STOP_KEYS].concat())?;
    let windows = match (value.given("window"), value.given("windows")) {
        (None, None) => None,
        (Some(one), None) => Some(Windows::One(one.pair("[open, close], or use \"windows\" for several")?)),
        (None, Some(several)) => Some(Windows::Several(several.list(|window| window.pair("[open, close]"))?)),
        (Some(_), Some(second)) => return Err(second.error("this stop has both \"window\" and \"windows\"; keep one")),
    };
    let service = value.get("service").map(entry).transpose()?;
    let notes = value.given("notes").map_or(Ok(Vec::new()), notes)?;
    Ok(Stop { name: name(value)?, location: location(value)?, service, windows, notes, rules: rules::of_stop(value)? })
}

fn notes(object: Value<'_>) -> Result<Vec<(String, String)>> {
    if !object.is_object() {
        return Err(object.expected("an object of strings, such as {\"phone\": \"555 0100\"}"));
    }
    let (mut notes, mut headings) = (Vec::new(), std::collections::HashSet::new());
    for (heading, text) in object.entries() {
        if !headings.insert(heading.text()?) {
            return Err(text.error("this note is given twice; keep one"));
        }
        notes.push((heading.text()?.into(), text.text()?.into()));
    }
    Ok(notes)
}

fn entry(value: Value<'_>) -> Result<Entry> {
    if value.is_object() { function(value).map(Entry::Varying) } else { value.cell().map(Entry::Fixed) }
}

fn location(stop: Value<'_>) -> Result<Option<Location>> {
    let point = |first: &str, second: &str| match (stop.given(first), stop.given(second)) {
        (Some(a), Some(b)) => Ok(Some((a.number()?.to_f64(), b.number()?.to_f64()))),
        (None, None) => Ok(None),
        _ => Err(stop.error(format!("this stop has only one of \"{first}\" and \"{second}\"; give both"))),
    };
    match (point("x", "y")?, point("lat", "lon")?) {
        (Some(_), Some(_)) => Err(stop.error("this stop has both x and y, and lat and lon; keep one pair")),
        (Some((x, y)), None) => Ok(Some(Location::Plane { x, y })),
        (None, earth) => Ok(earth.map(|(lat, lon)| Location::Earth { lat, lon })),
    }
}

fn function(value: Value<'_>) -> Result<Function> {
    value.check_keys(&["linear", "steps"])?;
    let (between, list) = match (value.get("linear"), value.get("steps")) {
        (Some(list), None) => (Between::Linear, list),
        (None, Some(list)) => (Between::Steps, list),
        _ => return Err(value.error("a function has either \"linear\" or \"steps\"; give exactly one")),
    };
    let mut points = Cells::default();
    for point in list.items()? {
        point.pair("[time, value]")?.into_iter().for_each(|cell| points.push(cell));
    }
    Ok(Function { between, points })
}

fn legs(value: Value<'_>, budget: &Budget) -> Result<Legs> {
    if value.is_array() {
        let mut functions = Vec::new();
        let table = table_with(value, budget, |index, entry| {
            if entry.is_object() {
                functions.push((index, function(entry)?));
                Ok(None)
            } else if entry.is_array() {
                Err(entry.expected("a number, null, {\"linear\": [[time, value], …]} or {\"steps\": …}"))
            } else {
                entry.cell()
            }
        })?;
        return Ok(Legs::Array { table, functions });
    }
    if !value.is_object() {
        return Err(value.expected("a matrix, or an object with \"matrices\", \"matrix\" or \"distance\""));
    }
    let has = |key| value.get(key).is_some();
    let matrix = |key| table(value.require(key)?, budget);
    if has("matrices") {
        value.check_keys(MATRICES_KEYS)?;
        let matrices = value.require("matrices")?.list(|matrix| table(matrix, budget))?;
        Ok(Legs::Matrices { timing: timing(value)?, matrices })
    } else if has("speeds") || has("distance") {
        value.check_keys(SPEEDS_KEYS)?;
        let (times, speeds) = (cells(value.require("times")?)?, value.require("speeds")?.list(cells)?);
        let class = value.given("class").map(|class| table(class, budget)).transpose()?;
        Ok(Legs::Speeds { distance: matrix("distance")?, class, times, speeds })
    } else if has("matrix") || has("factors") {
        value.check_keys(PROFILE_KEYS)?;
        let factors = cells(value.require("factors")?)?;
        Ok(Legs::Profile { timing: timing(value)?, matrix: matrix("matrix")?, factors })
    } else {
        value.check_keys(&[
            "times", "matrices", "matrix", "factors", "distance", "speeds", "class", "between", "period",
        ])?;
        Err(value.error(
            "the legs are missing; add \"matrices\", or \"matrix\" and \"factors\", or \"distance\" and \"speeds\"",
        ))
    }
}

fn timing(legs: Value<'_>) -> Result<Timing> {
    Ok(Timing {
        times: cells(legs.require("times")?)?,
        between: legs.get("between").map_or(Ok(Between::Linear), |value| value.choice("interpolation", BETWEEN))?,
        period: legs.given("period").map(Value::cell).transpose()?,
    })
}

pub(crate) fn cells(list: Value<'_>) -> Result<Cells> {
    list.items()?.map(Value::cell).collect()
}

pub(crate) fn table(matrix: Value<'_>, budget: &Budget) -> Result<Table> {
    table_with(matrix, budget, |_, entry| entry.cell())
}

/// Reads a matrix with `read(index, entry)`, which never sees the diagonal.
pub(crate) fn table_with<'a>(
    matrix: Value<'a>,
    budget: &Budget,
    mut read: impl FnMut(usize, Value<'a>) -> Result<Cell>,
) -> Result<Table> {
    let mut table = Table::default();
    for row in matrix.items()? {
        budget.check()?;
        for entry in row.items()? {
            table.push(if table.is_at_diagonal() { None } else { read(table.cell_count(), entry)? });
        }
        table.end_row();
    }
    Ok(table)
}
