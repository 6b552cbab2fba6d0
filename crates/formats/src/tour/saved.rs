//! Plans that were saved with both the index and the name of each stop.
//!
//! The rows of a stops table may have been sorted since, so the names decide. The indices serve where every name
//! agrees with its index, or where the plan or the instance has no names.

use std::collections::HashMap;

use super::stops::Stops;
use crate::error::{nearest, printable, quoted};
use crate::json::Value;
use crate::values::{Parsed, name_key};
use crate::{Error, Result};

pub(super) struct Visit {
    index: Option<usize>,
    name: Option<String>,
}

impl Visit {
    pub(super) fn new(index: Option<usize>, name: Option<&str>) -> Self {
        Self { index, name: name.map(str::trim).filter(|name| !name.is_empty()).map(String::from) }
    }
}

/// The `tour` of a JSON result gives the order, even if it was edited, and the `schedule` says what its indices meant.
pub(super) fn from_result(result: Value<'_>, tour: Value<'_>, stops: &Stops<'_>) -> Result<Vec<usize>> {
    let named = result.items_of("schedule").filter_map(|row| row.get("stop")?.as_count().zip(row.text_of("name")));
    let names: HashMap<_, _> = named.collect();
    let items = tour.list(Ok)?;
    let visit = |item: &Value<'_>| {
        if item.is_string() {
            return Ok(Visit::new(None, Some(&item.text()?)));
        }
        let index = item.count()?;
        Ok(Visit::new(Some(index), names.get(&index).map(|name| &**name)))
    };
    let visits = items.iter().map(visit).collect::<Result<Vec<_>>>()?;
    let order = order(&visits, stops, "give the \"tour\" list alone to go by its indices");
    order.into_iter().zip(items).map(|(stop, item)| stop.map_err(|cause| item.error(cause))).collect()
}

/// A TSPLIB tour that tdtsp saved names its stops in lines such as `COMMENT : node 3 is Mill`.
pub(super) fn from_comments(text: &str, indices: &[usize], stops: &Stops<'_>) -> Result<Vec<usize>> {
    let named = text.lines().filter_map(|line| {
        let (node, name) = line.strip_prefix("COMMENT : node ")?.split_once(" is ")?;
        Some((node.parse::<usize>().ok()?.checked_sub(1)?, name))
    });
    let names: HashMap<usize, &str> = named.collect();
    let visits: Vec<Visit> = indices.iter().map(|&index| Visit::new(Some(index), names.get(&index).copied())).collect();
    let order = order(&visits, stops, "remove the comments to go by the nodes' numbers");
    order.into_iter().map(|stop| stop.map_err(Error::new)).collect()
}

/// That of a schedule in CSV, which a spreadsheet may have saved again.
pub(super) fn delimiter(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches(['\u{feff}', '"']).strip_prefix("position")?;
    rest.trim_start_matches('"').bytes().next().filter(|byte| b",;\t".contains(byte))
}

pub(super) fn from_csv(text: &str, delimiter: u8, stops: &Stops<'_>) -> Result<Vec<usize>> {
    let unreadable = |_| Error::new("this schedule is damaged; save it again");
    let mut reader = csv::ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(text.as_bytes());
    let headings = reader.headers().map_err(unreadable)?;
    let [index_column, name_column] = ["stop", "name"].map(|name| headings.iter().position(|it| it.trim() == name));
    let at_line = |line: u64, cause: &str| Error::new(cause).at_place(format!("line {line}"));
    let (mut visits, mut lines, mut reached) = (Vec::new(), Vec::new(), None);
    for row in reader.records() {
        let row = row.map_err(unreadable)?;
        if row.iter().all(|cell| cell.trim().is_empty()) {
            continue;
        }
        let line = row.position().map_or(0, csv::Position::line);
        let number = |column: usize| row.get(column)?.trim().parse::<usize>().ok();
        if number(0) <= reached {
            return Err(at_line(
                line,
                "the position does not rise here, so the order is not clear; \
                 sort the rows by position, or number them from 0 as they stand",
            ));
        }
        reached = number(0);
        visits.push(Visit::new(index_column.and_then(number), name_column.and_then(|column| row.get(column))));
        lines.push(line);
    }
    let order = order(&visits, stops, "remove the column of names to go by the indices");
    order.into_iter().zip(lines).map(|(stop, line)| stop.map_err(|cause| at_line(line, &cause))).collect()
}

/// The stop of each visit. `by_index` is the mend that makes the indices count.
pub(super) fn order(visits: &[Visit], stops: &Stops<'_>, by_index: &str) -> Vec<Parsed<usize>> {
    let bearers = Bearers::of(stops);
    let agrees = |visit: &Visit| match (visit.index, &visit.name) {
        (Some(index), Some(name)) => bearers.named(name).binary_search(&index).is_ok(),
        _ => true,
    };
    let indices_hold = bearers.exact.is_empty() || visits.iter().all(agrees);
    let stop = |visit: &Visit| match (visit.index, &visit.name) {
        (Some(index), _) if indices_hold => stops.index(index),
        (None, None) => Err("this visit has neither a stop's index nor a name; fill one in".into()),
        (Some(index), None) => Err(format!(
            "stop {index} has no name in the plan, and the stops are no longer in the order that they had; \
             restore that order, or {by_index}"
        )),
        (_, Some(name)) => match *bearers.named(name) {
            [stop] => Ok(stop),
            [] => {
                let near = nearest(name, stops.names.iter().flatten().copied());
                let now = near.map_or(String::new(), |near| format!(" (is it {} now?)", quoted(near)));
                Err(format!(
                    "the plan visits {}, but no stop has that name{now}; correct the name in the plan, or {by_index}",
                    quoted(name)
                ))
            }
            _ => Err(format!(
                "several stops are named {}, and the plan's indices do not tell which this is; \
                 restore the order that the stops had, or {by_index}",
                quoted(name)
            )),
        },
    };
    visits.iter().map(stop).collect()
}

/// The stops that bear each name, in rising order.
pub(super) struct Bearers<'a> {
    exact: HashMap<&'a str, Vec<usize>>,
    alike: HashMap<String, Vec<usize>>,
}

impl<'a> Bearers<'a> {
    pub(super) fn of(stops: &Stops<'a>) -> Self {
        let mut bearers = Self { exact: HashMap::new(), alike: HashMap::new() };
        for (index, name) in stops.names.iter().enumerate() {
            let Some(name) = name.map(str::trim).filter(|name| !name.is_empty()) else { continue };
            bearers.exact.entry(name).or_default().push(index);
            let mut keys = vec![saved_key(name), saved_key(&printable(name))];
            keys.dedup();
            keys.into_iter().for_each(|key| bearers.alike.entry(key).or_default().push(index));
        }
        bearers
    }

    pub(super) fn named(&self, name: &str) -> &[usize] {
        self.exact.get(name).or_else(|| self.alike.get(&saved_key(name))).map_or(&[], Vec::as_slice)
    }
}

/// A saved name may have lost its control characters, or have gained apostrophes so that it is no formula.
pub(super) fn saved_key(name: &str) -> String {
    name_key(
        &name.replace(
            |letter: char| matches!(letter, '\'' | '’') || (letter.is_control() && !letter.is_whitespace()),
            "",
        ),
    )
}
