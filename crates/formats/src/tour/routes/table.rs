//! Routes in tables: a row per visit, with a column that names its vehicle or on a sheet that is named for it.
//!
//! A dispatcher moves rows without mending the other cells. So the rows count in the order in which they stand, the
//! times are ignored, and so are the rows of the depots.

use std::collections::HashMap;

use super::{Reading, Vehicle};
use crate::error::{printable, quoted};
use crate::sheet::{Row, Sheet};
use crate::tour::saved::{self, Visit};
use crate::{Error, Result};

/// The columns that are read.
#[derive(Clone, Copy)]
struct Layout {
    /// The line of the headings.
    line: usize,
    vehicle: Option<usize>,
    position: Option<usize>,
    index: Option<usize>,
    name: Option<usize>,
    /// Whether that name may be an index too.
    is_typed: bool,
}

impl Layout {
    /// A title may stand above the headings.
    fn of(sheet: &Sheet) -> Option<Self> {
        sheet.head().iter().find_map(Self::under)
    }

    fn under(headings: &Row) -> Option<Self> {
        let column = |name: &str| headings.cells().position(|heading| heading.trim().eq_ignore_ascii_case(name));
        let (line, stop) = (headings.line, column("stop").or(column("job")));
        // A driver's sheet has the names under "stop", and its other headings may be those of notes.
        if column("#") == Some(0) {
            let index = column("index");
            let position = Some(0).filter(|_| index.is_some());
            return stop.map(|_| Self { line, vehicle: None, position, index, name: stop, is_typed: false });
        }
        let (index, name) = if column("name").is_some() { (stop, column("name")) } else { (None, Some(stop?)) };
        let (vehicle, position) = (column("vehicle"), column("position"));
        Some(Self { line, vehicle, position, index, name, is_typed: name == stop })
    }
}

pub(super) fn is_table(sheet: &Sheet) -> bool {
    Layout::of(sheet).is_some_and(|layout| layout.vehicle.or(layout.position).is_some())
}

/// What a row says besides its stop.
struct Entry<'a> {
    sheet: &'a Sheet,
    line: usize,
    vehicle: Vehicle,
    position: Option<usize>,
}

impl Reading<'_> {
    pub(super) fn tables(&mut self, sheets: &[Sheet]) -> Result<()> {
        let is_own = |sheet: &&Sheet| matches!(sheet.tab.as_deref(), Some("Overview" | "Summary"));
        let mut tables = Vec::new();
        for sheet in sheets.iter().filter(|sheet| !is_own(sheet)) {
            match (Layout::of(sheet), &sheet.tab) {
                (Some(layout), _) => tables.push((sheet, layout)),
                (None, Some(tab)) if self.labels.find(tab).is_ok() => {
                    return Err(sheet.error(1, "the headings are missing; head the column of the stops \"stop\""));
                }
                (None, _) => {}
            }
        }
        // The workbook of a plan in which no vehicle drives has only its overview and its summary.
        if tables.is_empty() && sheets.iter().filter(is_own).count() < 2 {
            return Err(Error::new("no sheet has routes; head two columns \"vehicle\" and \"stop\""));
        }
        let (mut entries, mut visits) = (Vec::new(), Vec::new());
        for (sheet, layout) in tables {
            sheet.walk(layout.line, self.budget, |row| {
                self.count_visits(1)?;
                let position = layout.position.and_then(|column| row.cell(column).trim().parse().ok());
                entries.push(Entry { sheet, line: row.line, vehicle: self.row_vehicle(sheet, row, layout)?, position });
                visits.push(self.row_visit(sheet, row, layout)?);
                Ok(true)
            })?;
        }
        self.visits = 0;
        let stops = saved::order(&visits, &self.stops, "remove the column of names to go by the indices");
        let (mut routes, mut place_of) = (Vec::<Vec<(&Entry<'_>, usize)>>::new(), HashMap::new());
        for (entry, stop) in entries.iter().zip(stops) {
            let stop = stop.map_err(|cause| entry.sheet.error(entry.line, cause))?;
            let place = *place_of.entry(entry.vehicle).or_insert(routes.len());
            routes.resize_with(routes.len().max(place + 1), Vec::new);
            routes[place].extend((!self.instance.is_terminal(stop)).then_some((entry, stop)));
        }
        for route in routes.iter().filter(|route| !route.is_empty()) {
            self.found.warnings.extend(self.doubt(route));
            self.add(route[0].0.vehicle, route.iter().map(|&(_, stop)| stop).collect())?;
        }
        Ok(())
    }

    fn row_vehicle(&self, sheet: &Sheet, row: &Row, layout: Layout) -> Result<Vehicle> {
        match (layout.vehicle, &sheet.tab) {
            (Some(column), _) if row.cell(column).trim().is_empty() => {
                Err(sheet.cell_error(row, column, "this row has no vehicle; fill one in, or delete the row"))
            }
            (Some(column), _) => self.labels.find(row.cell(column)).map_err(|it| sheet.cell_error(row, column, it)),
            (None, Some(tab)) => {
                self.labels.find(tab).map_err(|cause| Error::new(cause).at_place(format!("sheet {}", quoted(tab))))
            }
            (None, None) => Ok(self.labels.at(0)),
        }
    }

    fn row_visit(&self, sheet: &Sheet, row: &Row, layout: Layout) -> Result<Visit> {
        let index = layout.index.and_then(|column| row.cell(column).trim().parse().ok());
        let name = layout.name.map(|column| row.cell(column).trim()).filter(|name| !name.is_empty());
        match name {
            Some(word) if layout.is_typed => {
                Ok(Visit::new(Some(self.stops.word(word).map_err(|cause| sheet.error(row.line, cause))?), None))
            }
            // A driver's sheet calls a stop without a name so.
            _ => Ok(Visit::new(index, name.filter(|name| index.is_none_or(|index| *name != format!("stop {index}"))))),
        }
    }

    /// Says how a route is taken whose rows and numbers disagree, or whose rows lie apart.
    fn doubt(&self, route: &[(&Entry<'_>, usize)]) -> Option<String> {
        // Where no stop has a name, a driver's sheet numbers them by their indices.
        let are_numbered = route.iter().any(|&(entry, stop)| entry.position != Some(stop));
        let is_astray = |pair: &&[(&Entry<'_>, usize)]| {
            let (before, entry) = (pair[0].0, pair[1].0);
            let falls = are_numbered && before.position.zip(entry.position).is_some_and(|(one, next)| next <= one);
            falls || entry.line != before.line + 1
        };
        let entry = route.windows(2).find(is_astray)?[1].0;
        let label = printable(&self.labels.label(entry.vehicle.0, entry.vehicle.1.unwrap_or(0)));
        Some(format!(
            "{}: the stops of {label} are taken in the order of their rows, whatever their numbers say; move the rows to \
             change that",
            entry.sheet.place(entry.line)
        ))
    }
}
