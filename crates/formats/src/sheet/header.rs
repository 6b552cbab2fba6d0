//! Finding a table's header, and what each of its columns stands for.

use tdtsp_model::DistanceUnit;

use super::heading::{LAST_RESORT, notation_of, recognise, words};
use super::rule_headings::{self, split_hour};
use super::{Kind, Role, Row, Sheet, vehicle_headings};
use crate::error::quoted;
use crate::values::{Notation, Parsed, Unit, is_padded_hhmm};
use crate::{Budget, Error, Overrides, Result};

/// Parts of the headings of columns that are beside the point.
const BYSTANDERS: [&str; 11] = [
    "dist",
    "deviation",
    "geometric",
    "note",
    "comment",
    "remark",
    "phone",
    "unnamed",
    "meters",
    "objectid",
    "destinationrank",
];

/// One column of a table.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub index: usize,
    pub heading: String,
    pub notation: Notation,
    /// The role, if it was guessed from the heading and not named by the user.
    pub guess: Option<Role>,
    /// Whether the heading is so vague that any other column for its role is better.
    pub is_last_resort: bool,
}

impl Column {
    /// A column that has no role.
    pub(crate) fn new(index: usize, heading: &str) -> Self {
        Self { index, heading: heading.into(), notation: notation_of(heading).1, guess: None, is_last_resort: false }
    }

    /// Whether it is so plainly beside the point that ignoring it needs no warning.
    pub(crate) fn is_bystander(&self) -> bool {
        BYSTANDERS.iter().any(|word| self.heading.to_lowercase().contains(word))
    }

    /// The words of the heading, in lower case.
    pub(crate) fn words(&self) -> Vec<String> {
        words(&self.heading)
    }

    /// Whether the heading says that its sums are in hundredths of the currency. In `p/h`, the `p` may mean "per".
    pub(crate) fn is_in_cents(&self) -> bool {
        let heading = self.heading.to_lowercase();
        ["¢", "(p)", "(c)", "[p]", "[c]"].iter().any(|sign| heading.contains(sign))
            || self.words().iter().any(|word| ["ct", "cts", "cent", "cents", "pence"].contains(&&**word))
    }

    /// The unit of a column of distances, from its heading or else from the flag.
    pub(crate) fn distance_unit(&self, given: Option<DistanceUnit>) -> Result<Option<DistanceUnit>> {
        if let Some((own, given)) = self.notation.distance.zip(given).filter(|(own, given)| own != given) {
            let (heading, own, given) = (quoted(&self.heading), own.name(), given.name());
            return Err(Error::new(format!("the heading {heading} says {own}, but the flag says {given}; drop one")));
        }
        Ok(self.notation.distance.or(given))
    }

    /// The notation, with the unit of `flag` where the heading has none.
    pub(crate) fn with_unit(&self, unit: Option<Unit>, flag: &str, mend: &'static str) -> Result<Notation> {
        if let Some((own, given)) = self.notation.unit.zip(unit).filter(|(own, given)| own != given) {
            let [own, given] = [own, given].map(|unit| format!("{unit:?}").to_lowercase());
            let heading = quoted(&self.heading);
            return Err(Error::new(format!("the heading {heading} says {own}, but {flag} says {given}; drop one")));
        }
        Ok(Notation { unit: self.notation.unit.or(unit), mend, ..self.notation })
    }
}

/// The row of headings.
pub(crate) struct Header<'a> {
    pub sheet: &'a Sheet,
    row: Row,
    /// Every column that could stand for a role, and how good a match it is.
    candidates: Vec<(Role, usize, Column)>,
    /// The columns whose role the user has switched off.
    switched_off: Vec<usize>,
    /// Those roles.
    unwanted: Vec<Role>,
}

impl<'a> Header<'a> {
    /// The first of the rows near the top that has the most known headings. `given` names columns for roles.
    pub(crate) fn find(sheet: &'a Sheet, kind: Kind, given: &[(Role, String)]) -> Self {
        let headers = sheet.head().into_iter().map(|row| Self::of(sheet, row, kind, given));
        headers.rev().max_by_key(Self::known).unwrap_or_else(|| Self::of(sheet, Row::default(), kind, given))
    }

    fn of(sheet: &'a Sheet, row: Row, kind: Kind, given: &[(Role, String)]) -> Self {
        // A date that is named may be another table's.
        let is_here =
            |name: &str| name.is_empty() || row.cells().any(|cell| cell.to_lowercase() == name.to_lowercase());
        let applies =
            |(role, name): &&(Role, String)| kind.roles().contains(role) && (!role.is_shared() || is_here(name));
        let given: Vec<_> = given.iter().filter(applies).collect();
        let (mut candidates, mut switched_off) = (Vec::new(), Vec::new());
        for (index, heading) in row.cells().enumerate().take(200).filter(|(_, heading)| !heading.is_empty()) {
            let (stem, notation) = notation_of(heading);
            let is_by_hour =
                |name: &str| split_hour(heading).is_some_and(|(own, _)| notation_of(&own).0 == notation_of(name).0);
            let named = given.iter().find(|(role, name)| {
                name.to_lowercase() == heading.to_lowercase()
                    || (role.is_hourly() && !name.is_empty() && is_by_hour(name))
            });
            let known = || recognise(kind, &stem, heading, notation);
            if let Some((role, rank)) = named.map(|&&(role, _)| (role, 0)).or_else(known) {
                let (guess, is_last_resort) = (named.is_none().then_some(role), rank >= LAST_RESORT);
                candidates.push((
                    role,
                    rank,
                    Column { index, heading: heading.into(), notation, guess, is_last_resort },
                ));
            }
        }
        // A column called "time" is the departure if another holds the travel time, and else the travel time.
        let is_time = |role: Role| role == Role::Time && kind == Kind::Trips;
        let has = |wanted: Role| candidates.iter().any(|(role, _, column)| *role == wanted && !column.is_last_resort);
        let has_colons = |wanted: Role| {
            let columns = || candidates.iter().filter(|(role, ..)| *role == wanted);
            sheet.head().iter().any(|row| columns().any(|(.., column)| row.peek(column.index).contains(':')))
        };
        let is_like_the_arrival = || has(Role::Time) && (has_colons(Role::Time) || !has_colons(Role::Arrival));
        let is_departure =
            has(Role::TravelTime) || (has(Role::Arrival) && !has(Role::Departure) && is_like_the_arrival());
        for (role, ..) in candidates.iter_mut().filter(|(role, ..)| is_time(*role)) {
            *role = if is_departure { Role::Departure } else { Role::TravelTime };
        }
        if kind == Kind::Vehicles && !candidates.is_empty() {
            let below: Vec<Row> = sheet.head().into_iter().filter(|other| other.line > row.line).collect();
            for (role, _, column) in candidates.iter_mut().filter(|(.., column)| column.guess.is_some()) {
                *role = vehicle_headings::by_content(*role, below.iter().map(|row| row.peek(column.index)));
                column.guess = Some(*role);
            }
        }
        candidates.retain(|(role, _, column)| {
            // Without the rules, a due time would be read as a close.
            let is_due = || {
                *role == Role::Close && matches!(rule_headings::recognise(column.words(), false), Some((Role::Due, _)))
            };
            let takes = |(taken, name): &&&(Role, String)| {
                taken == role || (*taken == Role::Due && name.is_empty() && is_due())
            };
            let named = given.iter().find(takes).filter(|_| column.guess.is_some());
            switched_off.extend(named.filter(|(_, name)| name.is_empty()).map(|_| column.index));
            named.is_none()
        });
        let unwanted = given.iter().filter(|(_, name)| name.is_empty()).map(|&&(role, _)| role).collect();
        Self { sheet, row, candidates, switched_off, unwanted }
    }

    /// Whether the user has said that no column has the role.
    pub(crate) fn is_switched_off(&self, role: Role) -> bool {
        self.unwanted.contains(&role)
    }

    /// How many roles have a column. A distance does not count, as a matrix has one in its corner.
    pub(crate) fn known(&self) -> usize {
        Role::all().filter(|&role| self.has(role) && role != Role::Distance).count()
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.candidates.iter().any(|(found, ..)| *found == role)
    }

    /// Whether the user has named a column of this table for the role.
    pub(crate) fn is_named(&self, role: Role) -> bool {
        self.all(role).iter().any(|column| column.guess.is_none())
    }

    /// The best matches for a role, from left to right.
    pub(crate) fn all(&self, role: Role) -> Vec<&Column> {
        let matches = || self.candidates.iter().filter(move |(found, ..)| *found == role);
        let best = matches().map(|(_, rank, _)| rank).min();
        matches().filter(|(_, rank, _)| Some(rank) == best).map(|(.., column)| column).collect()
    }

    /// The heading of each role of this kind of table that has just one column.
    pub(crate) fn headings(&self, kind: Kind) -> Vec<(Role, String)> {
        let heading =
            |&role: &Role| if let [column] = self.all(role)[..] { Some((role, column.heading.clone())) } else { None };
        kind.roles().iter().filter_map(heading).collect()
    }

    /// The columns that could stand for a role, but for the first of the best.
    pub(crate) fn spare(&self, role: Role) -> impl Iterator<Item = &Column> {
        let best = self.all(role).first().map(|column| column.index);
        let matches = self.candidates.iter().filter(move |(found, ..)| *found == role);
        matches.map(|(.., column)| column).filter(move |column| Some(column.index) != best)
    }

    pub(crate) fn column(&self, role: Role) -> Result<Option<&Column>> {
        match self.all(role)[..] {
            [first, second, ..] if !role.repeats() => {
                let (first, second, role) = (quoted(&first.heading), quoted(&second.heading), role.name());
                Err(self.error(format!(
                    "both {first} and {second} could be the {role} column; remove one, or choose with --column {role}=HEADING"
                )))
            }
            ref columns => Ok(columns.first().copied()),
        }
    }

    pub(crate) fn require(&self, role: Role) -> Result<&Column> {
        self.column(role)?.ok_or_else(|| self.lacks(role))
    }

    pub(crate) fn lacks(&self, role: Role) -> Error {
        let headings: Vec<String> = self.row.cells().filter(|cell| !cell.is_empty()).take(12).map(quoted).collect();
        let (headings, role) = (headings.join(", "), role.name());
        self.error(format!(
            "there is no {role} column among {headings}; add it, or name it with --column {role}=HEADING"
        ))
    }

    /// Checks that the columns which the user named are there.
    pub(crate) fn check_given(&self, kind: Kind, given: &[(Role, String)]) -> Result<()> {
        let is_absent = |(role, name): &&(Role, String)| {
            kind.roles().contains(role) && !role.is_shared() && !name.is_empty() && !self.has(*role)
        };
        given.iter().find(is_absent).map_or(Ok(()), |(role, name)| {
            Err(self.error(format!("no column is headed {}; correct --column {}", quoted(name), role.name())))
        })
    }

    /// Every column that has a heading, without its role.
    pub(crate) fn headed(&self) -> impl Iterator<Item = Column> {
        let headings = self.row.cells().enumerate().take(200).filter(|(_, heading)| !heading.is_empty());
        headings.map(|(index, heading)| Column::new(index, heading))
    }

    /// The indices of the columns without a heading that stand before the last with one.
    pub(crate) fn unheaded(&self) -> impl Iterator<Item = usize> {
        (0..self.row.width().min(200)).filter(|&index| self.row.peek(index).is_empty())
    }

    /// The columns that stand for nothing.
    pub(crate) fn unused(&self) -> Vec<Column> {
        let is_used = |index: usize| {
            self.candidates.iter().any(|(role, _, column)| {
                column.index == index && self.all(*role).iter().any(|used| used.index == index)
            })
        };
        self.headed().filter(|column| !is_used(column.index)).collect()
    }

    /// Whether a column that is not read is worth a warning, as it may be misspelt.
    pub(crate) fn is_doubtful(&self, column: &Column) -> bool {
        let is_name = |role: &Role| matches!(role, Role::From | Role::To | Role::Name | Role::Vehicle);
        let is_spare_name = self.candidates.iter().any(|(role, _, other)| is_name(role) && other.index == column.index);
        !column.is_bystander() && !is_spare_name && !self.switched_off.contains(&column.index)
    }

    /// The doubt about `columns` that are not read.
    pub(crate) fn ignored<'c>(&self, columns: impl IntoIterator<Item = &'c Column>) -> Option<Error> {
        let doubtful = columns.into_iter().filter(|column| self.is_doubtful(column));
        ignoring(doubtful.map(|column| &*column.heading)).map(|cause| self.error(cause))
    }

    /// Its line, as messages name it.
    pub(crate) fn place(&self) -> String {
        self.sheet.place(self.row.line.max(1))
    }

    /// The notation of a column of points in time. A time such as `0800` in any such column shows how all are written.
    pub(crate) fn moments(&self, column: &Column, overrides: &Overrides, budget: &Budget) -> Result<Notation> {
        let mend = "write a clock time such as 07:30, put the unit in the heading, or give --departure-unit";
        let mut notation = column.with_unit(overrides.departure_unit, "--departure-unit", mend)?;
        notation.date_order = overrides.date_order;
        let timed = [Role::Departure, Role::Arrival, Role::Open, Role::Close, Role::Due, Role::Time, Role::Until];
        let timed: Vec<&Column> =
            timed.into_iter().chain([Role::ShiftStart, Role::ShiftEnd]).flat_map(|role| self.all(role)).collect();
        let mut is_clock = notation.unit.is_some();
        self.sheet.walk(self.row.line, budget, |row| {
            is_clock |= row.cell(column.index).contains(':');
            notation.is_hhmm |= !is_clock && timed.iter().any(|column| is_padded_hhmm(row.cell(column.index)));
            Ok(!is_clock && !notation.is_hhmm)
        })?;
        Ok(notation)
    }

    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        Error::new(cause).at_place(self.place())
    }

    /// Reads one cell, and names its place if that fails.
    #[inline]
    pub(crate) fn read<T>(&self, row: &Row, column: &Column, read: impl FnOnce(&str) -> Parsed<T>) -> Result<T> {
        read(row.cell(column.index)).map_err(|mut cause| {
            if let Some(role) = column.guess.filter(|role| role.is_optional()) {
                cause += &format!("; or give --column {}= to ignore this column", role.name());
            }
            Error::new(cause).at_place(format!("{}, column {}", self.sheet.place(row.line), quoted(&column.heading)))
        })
    }

    /// Calls `each` for every row below the header, except for repeats of the header.
    pub(crate) fn each_row(&self, budget: &Budget, mut each: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        let (width, mut rows) = (self.row.width(), 0);
        self.sheet.walk(self.row.line, budget, |row| {
            if row.width() > width {
                let cause = format!(
                    "this row has {} cells, but the header has {width}; put a cell that holds the delimiter in double quotes",
                    row.width()
                );
                return Err(self.sheet.error(row.line, cause));
            }
            if !(0..width).all(|index| row.peek(index) == self.row.peek(index)) {
                rows += 1;
                each(row)?;
            }
            Ok(true)
        })?;
        if rows == 0 { Err(self.error("there are no rows below this header; add them")) } else { Ok(()) }
    }
}

/// Says that the columns with these headings are not read, if there are any.
pub(crate) fn ignoring<'a>(headings: impl Iterator<Item = &'a str>) -> Option<String> {
    let headings: Vec<String> = headings.take(12).map(quoted).collect();
    let listed = (!headings.is_empty()).then(|| headings.join(", "))?;
    Some(format!("ignoring the column {listed}; to use one, give --column ROLE=HEADING"))
}
