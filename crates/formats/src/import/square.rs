//! The reader of a matrix in CSV or xlsx, with or without names along its edges.

use std::collections::HashSet;

use super::Context;
use super::long_table::travel_time;
use super::names::{Names, name_key};
use super::tiles::Tile;
use super::trips::{Origin, Trip, Trips};
use crate::error::quoted;
use crate::sheet::{Column, Row, Sheet, notation_of};
use crate::values::{Notation, Parsed, Unit, is_no_route, plain_number, span};
use crate::{Budget, Error, Result};

const NO_UNIT: &str = "give --unit, or write it in the matrix's corner";

/// A matrix, and the names of its rows and columns if it has any.
pub(super) struct Square {
    tile: Tile,
    names: Option<(Vec<String>, Vec<String>)>,
    /// The line of each row.
    lines: Vec<usize>,
}

fn is_value(text: &str) -> bool {
    let notation = Notation { unit: Some(Unit::Seconds), before_colon: Some(Unit::Hours), ..Notation::default() };
    is_no_route(text) || plain_number(text).is_ok() || span(text, notation, plain_number).is_ok()
}

/// The first rows from the first with several cells on, which leaves out a title.
fn body(sheet: &Sheet) -> Vec<Row> {
    let head = sheet.head();
    let filled = |row: &Row| row.cells().filter(|cell| !cell.is_empty()).count();
    let widest = head.iter().map(Row::width).max().unwrap_or(0);
    let is_title = |row: &Row| {
        let is_words = row.cells().any(|cell| !is_value(cell));
        is_words && (row.width() + 1 < widest || (filled(row) == 1 && !row.cell(0).is_empty()))
    };
    head.into_iter().skip_while(is_title).collect()
}

/// Whether, past the first row and the first column, most cells are travel times.
pub(super) fn recognises(sheet: &Sheet) -> bool {
    let rows = body(sheet);
    let left = margin(&rows);
    let inner = || rows.iter().skip(usize::from(rows.len() > 1)).flat_map(|row| row.cells().skip(left + 1).take(50));
    let is_mostly_values = 10 * inner().filter(|cell| is_value(cell)).count() > 8 * inner().count();
    is_mostly_values && inner().any(|cell| !cell.is_empty())
}

/// The number of empty columns on the left.
fn margin(rows: &[Row]) -> usize {
    rows.iter().filter_map(|row| row.cells().position(|cell| !cell.is_empty())).min().unwrap_or(0)
}

/// Where the names are.
struct Edges {
    /// The column of the first name in the first row, if that row has names.
    top: Option<usize>,
    /// Whether the first column has names.
    side: bool,
}

fn edges(rows: &[Row], left: usize, height: usize) -> Result<Edges> {
    let (first, corner) = (&rows[0], rows[0].cell(left));
    let width = rows.iter().map(Row::width).max().unwrap_or(0) - left;
    let top: Vec<&str> = first.cells().take(first.width()).skip(left + 1).collect();
    let side: Vec<&str> = rows[1..].iter().map(|row| row.cell(left)).collect();
    let has_words = |cells: &[&str]| !cells.iter().all(|cell| is_value(cell));
    let counts_up = |cells: &[&str]| {
        (0..2).any(|from| cells.iter().zip(from..).all(|(cell, number): (_, usize)| *cell == number.to_string()))
    };
    if has_words(&side) {
        // R leaves the corner out.
        let lacks_corner = top.len() + 2 == width && name_key(corner) == name_key(side[0]);
        let has_top = lacks_corner || has_words(&top) || corner.is_empty();
        return Ok(Edges { top: has_top.then_some(left + usize::from(!lacks_corner)), side: true });
    }
    let whole_top: Vec<&str> = std::iter::once(corner).chain(top.iter().copied()).collect();
    if !corner.is_empty() && (has_words(&top) || (height == width + 1 && counts_up(&whole_top))) {
        return Ok(Edges { top: Some(left), side: false });
    }
    // Numbers along the edges are names after a corner that is no value. An empty one may be an empty diagonal.
    let is_diagonal_empty = rows.iter().enumerate().all(|(index, row)| row.cell(left + index).is_empty());
    let is_mirrored = top.iter().zip(&side).all(|(a, b)| a == b);
    let are_names = match corner {
        "" if !is_diagonal_empty => true,
        "" if is_mirrored && height > 2 && counts_up(&top) => true,
        "" if is_mirrored && height > 2 => {
            return Err(Error::new(
                "the first row and column may be ids or travel times; write the unit in the corner if they are ids, \
                 and 0 if they are travel times",
            ));
        }
        _ => !is_value(corner),
    };
    Ok(Edges { top: are_names.then_some(left + 1), side: are_names })
}

pub(super) fn read(sheet: &Sheet, context: &Context) -> Result<Square> {
    let (rows, budget) = (body(sheet), context.budget);
    let (first, left) = (&rows[0], margin(&rows));
    let (mut height, mut widest) = (0, 0);
    sheet.walk(first.line - 1, budget, |row| {
        (height, widest) = (height + 1, widest.max(row.width()));
        Ok(true)
    })?;
    let edges = edges(&rows, left, height).map_err(|error| error.at_place(sheet.place(first.line)))?;
    let corner = if edges.side && edges.top == Some(left + 1) { first.cell(left) } else { "" };
    let corner = Column { index: left, heading: corner.into(), notation: notation_of(corner).1 };
    let notation = corner.with_unit(context.overrides.unit, "--unit", NO_UNIT)?;

    let mut columns: Option<Vec<String>> =
        edges.top.map(|from| first.cells().take(first.width()).skip(from).map(String::from).collect());
    let left = left + usize::from(edges.side);
    let width = columns.as_ref().map_or(widest.saturating_sub(left), Vec::len);
    let (mut names, mut lines, mut values) = (Vec::new(), Vec::new(), Vec::new());
    sheet.walk(first.line - usize::from(columns.is_none()), budget, |row| {
        budget.afford(sheet.text().len() + 8 * (values.len() + width))?;
        if row.width() > left + width || (row.len() < left + width && sheet.tab.is_none()) {
            let found = if row.width() > left + width { row.width() } else { row.len() }.saturating_sub(left);
            let cause = format!("the matrix has {width} columns, but this row has {found}; give one entry per stop");
            return Err(sheet.error(row.line, cause));
        }
        for index in left..left + width {
            values.push(travel_time(row.cell(index), notation, sheet).map_err(|cause| {
                Error::new(cause).at_place(format!("{}, column {}", sheet.place(row.line), index + 1))
            })?);
        }
        names.extend(edges.side.then(|| row.cell(left - 1).to_owned()));
        lines.push(row.line);
        Ok(true)
    })?;

    // Names along one edge serve for both.
    let names = match (edges.side, columns.take()) {
        (true, Some(columns)) => Some((names, columns)),
        (false, None) => None,
        (_, columns) if lines.len() == width => Some(columns.unwrap_or(names)).map(|names| (names.clone(), names)),
        _ => {
            let cause = format!(
                "this matrix has {} rows and {width} columns, and names along one edge only; make it square, or name \
                 both edges. If it is a long table, name its columns with --column from=HEADING and --column to=HEADING",
                lines.len()
            );
            return Err(sheet.error(first.line, cause));
        }
    };
    Ok(Square { tile: Tile::new(lines.len(), width, values)?, names, lines })
}

impl Square {
    /// Adds the matrix to `trips`, or returns it if it has no names.
    pub(super) fn add(
        self,
        sheet: &Sheet,
        file: &str,
        time: i64,
        trips: &mut Trips,
        budget: &Budget,
    ) -> Result<Option<Tile>> {
        let Some((rows, columns)) = &self.names else { return Ok(Some(self.tile)) };
        let origin = trips.open(Origin { file: file.into(), tab: sheet.tab.clone(), has_cost: false });
        let [rows, columns] = [rows, columns].map(|edge| numbers(edge, &mut trips.names).map_err(Error::new));
        let (rows, columns) = (rows?, columns?);
        for (axis, edge) in [&rows, &columns].into_iter().enumerate() {
            edge.iter()
                .flatten()
                .for_each(|&stop| trips.edges.entry(stop).or_insert((origin, [false; 2])).1[axis] = true);
        }
        for ((from, values), &line) in rows.iter().zip(self.tile.values.chunks(columns.len())).zip(&self.lines) {
            for (leg, &travel) in columns.iter().map(|to| from.zip(*to)).zip(values) {
                let Some((from, to)) = leg else { continue };
                trips.push(Trip { from, to, time, travel, cost: 0, origin, line: line as u32 }, 0, budget)?;
            }
        }
        Ok(None)
    }
}

/// Checks that every stop of the matrices has both a row and a column.
pub(super) fn check_edges(trips: &Trips) -> Result<()> {
    let Some((&stop, &(origin, [has_row, _]))) = trips.edges.iter().find(|(_, (_, has))| *has != [true; 2]) else {
        return Ok(());
    };
    let (name, has) =
        (quoted(&trips.names.list[stop as usize]), if has_row { "a row but no column" } else { "a column but no row" });
    let cause = format!("{name} has {has}; spell it the same along both edges, remove it, or give the other tiles");
    Err(Error::new(cause).in_file(&trips.origins[origin as usize].file))
}

/// The number of each name along one edge, unless the stops table leaves it out.
fn numbers(edge: &[String], names: &mut Names) -> Parsed<Vec<Option<u32>>> {
    let mut seen = HashSet::new();
    if let Some(name) = edge.iter().find(|name| !name.is_empty() && !seen.insert(name_key(name))) {
        return Err(format!(
            "{} is twice along an edge of the matrix; name each stop once. \
             If this is a long table, name its columns with --column from=HEADING and --column to=HEADING",
            quoted(name)
        ));
    }
    edge.iter().map(|name| names.number(name)).collect()
}
