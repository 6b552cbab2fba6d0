//! Tables as people save them: CSV in any dialect, the sheets of a workbook, and a program's columns.

mod columns;
mod header;
mod heading;
mod marks;
mod records;
mod roles;
mod row;
mod rule_headings;
mod vehicle_headings;
mod workbook;

use std::cell::OnceCell;
use std::sync::Arc;

use tdtsp_model::Decimal;

use crate::error::quoted;
use crate::values::{Mark, Parsed, Reading};
use crate::{Budget, Error, Result};
use columns::RowLabels;
pub use columns::{Columns, Series};
pub(crate) use header::{Column, Header, ignoring};
use marks::{Evidence, LonePoint};
use records::Records;
pub(crate) use roles::{Kind, Role, given_roles};
pub(crate) use row::Row;
pub(crate) use rule_headings::split_hour;
pub use workbook::is_workbook;
pub(crate) use workbook::sheets;

/// How many rows are searched for the header and the delimiter.
const HEAD_ROWS: usize = 50;

/// Fewer rows are searched once they take this many bytes.
const HEAD_BYTES: usize = 1 << 22;

/// Rows of text.
pub(crate) struct Sheet {
    text: String,
    delimiter: u8,
    /// The cells, if they were given as columns. Then there is no text.
    columns: Option<Arc<Columns>>,
    /// The name of a workbook's sheet.
    pub tab: Option<String>,
    /// Whether the workbook hides it, and the user did not ask for it.
    pub is_hidden: bool,
    /// What looked wrong in it, to be said if it is used.
    pub doubts: Vec<Error>,
    /// The decimal mark, as the user gave it or as the cells give it away.
    mark: OnceCell<Option<Mark>>,
    lone_point: LonePoint,
    /// The limits on looking ahead, for the header or the decimal mark.
    budget: Budget,
}

impl Sheet {
    /// Whether it is a workbook's sheet that has the name of this kind of table.
    pub(crate) fn is_named_for(&self, kind: Kind) -> bool {
        self.tab.as_ref().is_some_and(|tab| tab.trim().eq_ignore_ascii_case(kind.name()))
    }

    pub(crate) fn from_text(text: String, mark: Option<Mark>, budget: &Budget) -> Self {
        let delimiter = records::delimiter(&text);
        Self {
            text,
            delimiter,
            columns: None,
            tab: None,
            is_hidden: false,
            doubts: Vec::new(),
            mark: mark.map_or_else(OnceCell::new, |mark| Some(mark).into()),
            lone_point: if delimiter == b';' { LonePoint::Unclear } else { LonePoint::LikelyDecimal },
            budget: budget.clone(),
        }
    }

    pub(crate) fn from_columns(columns: Arc<Columns>, mark: Option<Mark>, budget: &Budget) -> Result<Self> {
        budget.afford(columns.bytes)?;
        let sheet = Self { columns: Some(columns), ..Self::from_text(String::new(), mark, budget) };
        if sheet.checked_head()?.is_empty() {
            return Err(Error::new("the table is empty; give it columns and rows"));
        }
        Ok(sheet)
    }

    /// The same table with spaces as its delimiter, if it has no other.
    pub(crate) fn split_at_spaces(&self) -> Result<Option<Self>> {
        if self.checked_head()?.iter().any(|row| row.len() > 1) {
            return Ok(None);
        }
        let budget = self.budget.less(self.text.len());
        budget.afford(self.text.len())?;
        let (mut text, mut checked) = (String::with_capacity(self.text.len() + 1), 0);
        for line in self.text.lines() {
            for (index, word) in line.split_whitespace().enumerate() {
                text.extend([if index == 0 { "" } else { "\t" }, word]);
            }
            text.push('\n');
            if text.len() - checked > 1 << 16 {
                checked = text.len();
                budget.check()?;
            }
        }
        let (mark, lone_point) = (self.mark.clone(), LonePoint::LikelyDecimal);
        Ok(Some(Self {
            text,
            delimiter: b'\t',
            columns: None,
            tab: None,
            is_hidden: false,
            doubts: Vec::new(),
            mark,
            lone_point,
            budget,
        }))
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The memory that its cells take.
    pub(crate) fn bytes(&self) -> usize {
        self.columns.as_ref().map_or(self.text.len(), |columns| columns.bytes)
    }

    /// How it begins, for a message.
    pub(crate) fn first_line(&self) -> String {
        let of_cells = || self.head().first().map(|row| row.cells().collect::<Vec<_>>().join(","));
        self.text.trim_start().lines().next().map(String::from).or_else(of_cells).unwrap_or_default()
    }

    pub(crate) fn into_text(self) -> String {
        self.text
    }

    /// Calls `each` for every row below line `after`, for as long as it returns true. Comments and empty rows are skipped.
    ///
    /// It fails if `each` asks [`Row::cell`] for a cell whose formula gave no value.
    pub(crate) fn walk(&self, after: usize, budget: &Budget, mut each: impl FnMut(&Row) -> Result<bool>) -> Result<()> {
        let (mut records, mut row) = (Records::of(self, budget), Row::default());
        while records.read(&mut row)? {
            if row.line <= after || row.is_remark() {
                continue;
            }
            let outcome = each(&row);
            if let Some(index) = row.used_fault() {
                return Err(self.fault(&row, index));
            }
            // A look ahead that a limit cut short is not the file's fault.
            if !outcome.or_else(|error| budget.check().and(Err(error)))? {
                break;
            }
        }
        Ok(())
    }

    /// The first rows. A fault among them is met again by whoever reads on.
    pub(crate) fn head(&self) -> Vec<Row> {
        self.read_head().0
    }

    /// The first rows, unless they cannot be read within the limits.
    pub(crate) fn checked_head(&self) -> Result<Vec<Row>> {
        let (rows, outcome) = self.read_head();
        outcome.map(|()| rows)
    }

    fn read_head(&self) -> (Vec<Row>, Result<()>) {
        let (mut rows, mut bytes) = (Vec::new(), 0);
        let outcome = self.walk(0, &self.budget, |row| {
            rows.push(row.compact());
            bytes += row.bytes();
            Ok(rows.len() < HEAD_ROWS && (bytes < HEAD_BYTES || rows.len() < 3))
        });
        (rows, outcome)
    }

    /// A line as messages name it.
    pub(crate) fn place(&self, line: usize) -> String {
        self.lines().place(line)
    }

    pub(crate) fn lines(&self) -> Lines {
        match (&self.columns, &self.tab) {
            (Some(columns), _) => Lines::Columns(columns.labels.clone()),
            (None, Some(tab)) => Lines::Tab(tab.clone()),
            (None, None) => Lines::File,
        }
    }

    pub(crate) fn error(&self, line: usize, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(self.place(line))
    }

    /// The error for the first cell of a row whose formula gave no value.
    pub(crate) fn first_fault(&self, row: &Row) -> Option<Error> {
        row.cells().position(row::is_fault).map(|index| self.fault(row, index))
    }

    fn fault(&self, row: &Row, index: usize) -> Error {
        self.cell_error(row, index, row.why_faulty(index))
    }

    /// An error at a cell, whose column goes by its letters in a workbook and by its heading in a data frame.
    pub(crate) fn cell_error(&self, row: &Row, index: usize, cause: impl Into<String>) -> Error {
        let column = match (&self.columns, &self.tab) {
            (Some(columns), _) => columns.column_name(index),
            (None, Some(_)) => workbook::column_letters(index),
            (None, None) => (index + 1).to_string(),
        };
        Error::new(cause).at_place(format!("{}, column {column}", self.place(row.line)))
    }

    /// A number that may have thousands. Where that makes it ambiguous, the other cells decide.
    #[inline]
    pub(crate) fn number(&self, text: &str) -> Parsed<Decimal> {
        let (mark, fraction, thousands) = match Reading::of(text)? {
            Reading::Sure(number, _) => return Ok(number),
            Reading::Either { mark: Mark::Point, fraction, .. } if self.lone_point == LonePoint::Decimal => {
                return Ok(fraction);
            }
            Reading::Either { mark, fraction, thousands } => (mark, fraction, thousands),
        };
        match *self.mark.get_or_init(|| self.evident_mark()) {
            Some(decimal_mark) => Ok(if decimal_mark == mark { fraction } else { thousands }),
            None if mark == Mark::Point && self.lone_point == LonePoint::LikelyDecimal => Ok(fraction),
            None => Err(format!(
                "{} may be {fraction} or {thousands}; give --decimal-mark point or --decimal-mark comma",
                quoted(text)
            )),
        }
    }

    /// The decimal mark of the clear numbers, if they agree.
    fn evident_mark(&self) -> Option<Mark> {
        let mut evidence = Evidence::default();
        _ = self.walk(0, &self.budget, |row| {
            row.cells().for_each(|cell| evidence.add(cell));
            Ok(!evidence.is_split())
        });
        evidence.mark()
    }
}

/// What a table's lines are called. It outlives the table, for faults that only show later.
#[derive(Clone, Debug)]
pub(crate) enum Lines {
    File,
    /// The rows of a workbook's sheet.
    Tab(String),
    Columns(RowLabels),
}

impl Lines {
    pub(crate) fn place(&self, line: usize) -> String {
        match self {
            Self::File => format!("line {line}"),
            Self::Tab(tab) => format!("sheet {}, row {line}", quoted(tab)),
            Self::Columns(labels) => labels.place(line),
        }
    }
}
