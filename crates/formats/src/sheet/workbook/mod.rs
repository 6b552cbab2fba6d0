//! The sheets of an xlsx workbook as they look on screen, each turned into CSV with a record per row.
//!
//! [`package`] measures the file before calamine opens it. The cells go through their number [`format`] into a
//! [`grid`], where [`durations`] are read under their headings, and [`merges`] are spread as the rows are written out.

mod durations;
mod format;
mod formulas;
mod grid;
mod kind;
mod merges;
mod package;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Reader, SheetType, SheetVisible, Xlsx};

use super::marks::{Evidence, LonePoint, end_of_lone_point};
use super::{Lines, Sheet};
use crate::budget::Watched;
use crate::error::{printable, unknown};
use crate::values::Mark;
use crate::{Budget, Error, ErrorKind, Result};
use grid::Grid;
use kind::Kind;
use package::{Outline, Package};

/// The size of a sheet in Excel.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Source<'a> = Watched<'a, Cursor<&'a [u8]>>;
type Book<'a> = Xlsx<Source<'a>>;

/// Whether the bytes begin as an xlsx file does.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn unreadable(error: impl Display) -> Error {
    let detail: String = printable(&error.to_string().chars().take(120).collect::<String>());
    Error::new(format!("this is not a readable xlsx workbook ({detail}); unpack it, or save it again as xlsx or CSV"))
}

/// The name of a column that is counted from 0: `A` to `Z`, then `AA`.
pub(super) fn column_letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { column_letters(index / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// The sheets that are not empty, or only the one that is `wanted`.
pub(crate) fn sheets(bytes: &[u8], wanted: Option<&str>, mark: Option<Mark>, budget: &Budget) -> Result<Vec<Sheet>> {
    // To the libraries, a limit that stops them is a file that cannot be read.
    let blame = |error: Error| budget.check().err().filter(|_| error.kind() == ErrorKind::Content).unwrap_or(error);
    let mut sheets = read(bytes, wanted, mark, &budget.less(bytes.len())).map_err(blame)?;
    if sheets.is_empty() {
        return Err(Error::new("the workbook is empty; check that it was saved"));
    }
    let held: usize = sheets.iter().map(|sheet| sheet.text.len()).sum();
    for sheet in &mut sheets {
        sheet.budget = budget.less(bytes.len() + held - sheet.text.len());
    }
    Ok(sheets)
}

fn read(bytes: &[u8], wanted: Option<&str>, mark: Option<Mark>, budget: &Budget) -> Result<Vec<Sheet>> {
    let mut package = Package::open(bytes, budget)?;
    let mut book = Xlsx::new(budget.watch(Cursor::new(bytes))).map_err(unreadable)?;
    let (mut sheets, mut left) = (Vec::new(), budget.less(package.memory));
    for tab in tabs(&book, wanted)? {
        let outline = package.outline(&tab.name, &left)?;
        let mut sheet = sheet(&mut book, tab.name, &outline, mark, &left.less(outline.memory))?;
        sheet.is_hidden = tab.visible != SheetVisible::Visible && wanted.is_none();
        left = left.less(sheet.text.len());
        sheets.extend(Some(sheet).filter(|sheet| !sheet.text.is_empty()));
    }
    Ok(sheets)
}

fn tabs(book: &Book<'_>, wanted: Option<&str>) -> Result<Vec<calamine::Sheet>> {
    let tables = || book.sheets_metadata().iter().filter(|tab| tab.typ == SheetType::WorkSheet);
    let Some(wanted) = wanted else { return Ok(tables().cloned().collect()) };
    let known: Vec<&str> = tables().map(|tab| tab.name.as_str()).collect();
    let found = tables().find(|tab| tab.name.to_lowercase() == wanted.to_lowercase());
    Ok(vec![found.ok_or_else(|| Error::new(printable(&unknown("sheet", wanted, &known))))?.clone()])
}

fn sheet(book: &mut Book<'_>, tab: String, outline: &Outline, mark: Option<Mark>, budget: &Budget) -> Result<Sheet> {
    let mut grid = Grid::read(book, &tab, budget)?;
    if outline.has_formulas {
        formulas::mark_unstored(&mut grid, book, &tab, outline.awaits_calculation, budget)?;
    }
    let mut ranges = Vec::new();
    if outline.has_merges {
        ranges = book.merge_cells_by_sheet_name(&tab).map_err(unreadable)?;
    }
    let merges = merges::Merges::of(ranges, &mut grid, budget)?;

    let mut doubts = durations::read_under_headings(&mut grid, budget)?;
    doubts.extend(hidden(&grid, outline));
    doubts.extend(not_available(&grid));
    let (evident_mark, lone_point) = marks(&grid, budget)?;
    let mut csv = grid::Csv::new(&grid, lone_point, budget);
    merges.each_row(&grid, &mut doubts, budget, |row, cells| csv.write_row(row, cells))?;

    let doubts = doubts.into_iter().map(|doubt| doubt.into_error(&tab)).collect();
    let mark = mark.or(evident_mark).into();
    let (text, budget) = (csv.finish(), budget.clone());
    Ok(Sheet {
        text,
        delimiter: b',',
        columns: None,
        tab: Some(tab),
        is_hidden: false,
        doubts,
        mark,
        lone_point,
        budget,
    })
}

/// Something that looks wrong at a cell or a row, both counted from 0.
struct Doubt {
    row: u32,
    column: Option<u32>,
    cause: String,
}

impl Doubt {
    fn at(cell: &grid::Cell, cause: impl Into<String>) -> Self {
        Self { row: cell.row, column: Some(cell.column), cause: cause.into() }
    }

    fn into_error(self, tab: &str) -> Error {
        let column = self.column.map(|column| format!(", column {}", column_letters(column as usize)));
        let row = Lines::Tab(tab.into()).place(self.row as usize + 1);
        Error::new(self.cause).at_place(row + &column.unwrap_or_default())
    }
}

/// The hidden rows and columns that have something in them.
fn hidden(grid: &Grid, outline: &Outline) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let mut rows = grid.rows().map(|cells| cells[0].row).filter(|row| outline.hidden_rows.binary_search(row).is_ok());
    if let Some(row) = rows.next() {
        let cause = format!(
            "hidden or filtered rows are read like the others ({} in all); unhide them, or delete those that are not meant",
            1 + rows.count()
        );
        doubts.push(Doubt { row, column: None, cause });
    }
    if let Some(cell) = grid.cells.iter().find(|cell| outline.hidden_columns[cell.column as usize]) {
        let cause = "hidden columns are read like the others; unhide them, or delete those that are not meant";
        doubts.push(Doubt::at(cell, cause));
    }
    doubts
}

fn not_available(grid: &Grid) -> Option<Doubt> {
    let mut cells = grid.cells.iter().filter(|cell| cell.kind == Kind::NotAvailable);
    let first = cells.next()?;
    let cause = format!(
        "#N/A counts as no value, so it closes a leg and sets no service or window ({} in all); mend the formula, \
         or write what is meant",
        1 + cells.count()
    );
    Some(Doubt::at(first, cause))
}

/// The decimal mark that the text cells give away, and whether any of them has a number such as `1.250`.
fn marks(grid: &Grid, budget: &Budget) -> Result<(Option<Mark>, LonePoint)> {
    let (mut evidence, mut lone_point) = (Evidence::default(), LonePoint::Decimal);
    for cells in grid.rows() {
        budget.check()?;
        for text in cells.iter().filter(|cell| cell.kind == Kind::Text).map(|cell| grid.text(cell)) {
            evidence.add(text);
            if end_of_lone_point(text).is_some() {
                lone_point = LonePoint::Unclear;
            }
        }
    }
    Ok((evidence.mark(), lone_point))
}
