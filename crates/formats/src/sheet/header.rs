//! Finding a table's header, and what each of its columns stands for.

use super::{Kind, Role, Row, Sheet};
use crate::error::quoted;
use crate::values::{Notation, Parsed, Unit};
use crate::{Budget, Error, Overrides, Result};

/// Words that may follow a heading's name without changing what it stands for.
const TRAILERS: [&str; 14] =
    ["in", "hh", "mm", "ss", "eur", "usd", "gbp", "chf", "cents", "km", "m", "deg", "utc", "local"];

/// Columns that are so plainly beside the point that ignoring them needs no warning.
const BYSTANDERS: [&str; 9] =
    ["dist", "deviation", "geometric", "note", "comment", "remark", "phone", "unnamed", "meters"];

/// One column of a table.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub index: usize,
    pub heading: String,
    pub notation: Notation,
}

impl Column {
    /// The words of the heading, in lower case.
    pub(crate) fn words(&self) -> Vec<String> {
        words(&self.heading)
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

    /// The notation of a column of points in time.
    pub(crate) fn moments(&self, overrides: &Overrides) -> Result<Notation> {
        let mend = "write a clock time such as 07:30, put the unit in the heading, or give --departure-unit";
        let notation = self.with_unit(overrides.departure_unit, "--departure-unit", mend)?;
        Ok(Notation { date_order: overrides.date_order, ..notation })
    }
}

/// The row of headings.
pub(crate) struct Header<'a> {
    pub sheet: &'a Sheet,
    row: Row,
    /// Every column that could stand for a role, and how good a match it is.
    candidates: Vec<(Role, usize, Column)>,
}

impl<'a> Header<'a> {
    /// The first of the rows near the top that has the most known headings. `given` names columns for roles.
    pub(crate) fn find(sheet: &'a Sheet, kind: Kind, given: &[(Role, String)]) -> Self {
        let headers = sheet.head().into_iter().map(|row| Self::of(sheet, row, kind, given));
        headers.rev().max_by_key(Self::known).unwrap_or_else(|| Self::of(sheet, Row::default(), kind, given))
    }

    fn of(sheet: &'a Sheet, row: Row, kind: Kind, given: &[(Role, String)]) -> Self {
        let given: Vec<_> = given.iter().filter(|(role, _)| kind.roles().contains(role)).collect();
        let mut candidates = Vec::new();
        for (index, heading) in row.cells().enumerate().take(200).filter(|(_, heading)| !heading.is_empty()) {
            let (stem, notation) = notation_of(heading);
            let named = given.iter().find(|(_, name)| name.trim().to_lowercase() == heading.to_lowercase());
            let is_free = |role: &Role| given.iter().all(|(taken, _)| taken != role);
            let known = || recognise(kind, &stem, heading, notation).filter(|(role, _)| is_free(role));
            if let Some((role, rank)) = named.map(|&&(role, _)| (role, 0)).or_else(known) {
                candidates.push((role, rank, Column { index, heading: heading.into(), notation }));
            }
        }
        // A column called "time" is the departure if another holds the travel time, and else the travel time.
        let is_time = |role: Role| role == Role::Time && kind == Kind::Trips;
        let has_travel_time = candidates.iter().any(|(role, ..)| *role == Role::TravelTime);
        for (role, ..) in candidates.iter_mut().filter(|(role, ..)| is_time(*role)) {
            *role = if has_travel_time { Role::Departure } else { Role::TravelTime };
        }
        Self { sheet, row, candidates }
    }

    /// How many roles have a column.
    pub(crate) fn known(&self) -> usize {
        Role::all().filter(|&role| self.has(role)).count()
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.candidates.iter().any(|(found, ..)| *found == role)
    }

    /// The best matches for a role, from left to right.
    pub(crate) fn all(&self, role: Role) -> Vec<&Column> {
        let matches = || self.candidates.iter().filter(move |(found, ..)| *found == role);
        let best = matches().map(|(_, rank, _)| rank).min();
        matches().filter(|(_, rank, _)| Some(rank) == best).map(|(.., column)| column).collect()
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
        let is_absent = |(role, _): &&(Role, String)| kind.roles().contains(role) && !self.has(*role);
        given.iter().find(is_absent).map_or(Ok(()), |(role, name)| {
            Err(self.error(format!("no column is headed {}; correct --column {}", quoted(name), role.name())))
        })
    }

    /// A warning about the columns that stand for nothing, as one may be misspelt.
    pub(crate) fn ignored(&self, file: &str) -> Option<String> {
        let is_used = |index: usize| {
            self.candidates.iter().any(|(role, _, column)| {
                let is_spare_name = matches!(role, Role::From | Role::To | Role::Name);
                column.index == index && (is_spare_name || self.all(*role).iter().any(|used| used.index == index))
            })
        };
        let is_bystander = |heading: &str| BYSTANDERS.iter().any(|word| heading.to_lowercase().contains(word));
        let unused = self.row.cells().enumerate().filter(|&(index, cell)| !cell.is_empty() && !is_used(index));
        let headings: Vec<String> =
            unused.map(|(_, cell)| cell).filter(|cell| !is_bystander(cell)).take(12).map(quoted).collect();
        let cause = format!("ignoring the column {}; to use one, give --column ROLE=HEADING", headings.join(", "));
        (!headings.is_empty()).then(|| self.error(cause).in_file(file).to_string())
    }

    pub(crate) fn error(&self, cause: impl Into<String>) -> Error {
        self.sheet.error(self.row.line.max(1), cause)
    }

    /// Reads one cell, and names its place if that fails.
    #[inline]
    pub(crate) fn read<T>(&self, row: &Row, column: &Column, read: impl FnOnce(&str) -> Parsed<T>) -> Result<T> {
        read(row.cell(column.index)).map_err(|cause| {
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
            if !(0..width).all(|index| row.cell(index) == self.row.cell(index)) {
                rows += 1;
                each(row)?;
            }
            Ok(true)
        })?;
        if rows == 0 { Err(self.error("there are no rows below this header; add them")) } else { Ok(()) }
    }
}

/// The role of a heading, and how good a match it is.
fn recognise(kind: Kind, stem: &str, heading: &str, notation: Notation) -> Option<(Role, usize)> {
    let is_plural = heading.to_lowercase().trim_end_matches(|letter: char| !letter.is_alphabetic()).ends_with('s');
    let is_short = matches!(words(heading).concat().as_str(), "sec" | "min");
    match (kind, stem) {
        (Kind::Trips, "time") => Some((Role::Time, 5)),
        // A unit alone is a length if it is "minutes", and a point in time if it is "hour".
        (Kind::Trips, "") if notation.unit.is_some() => {
            Some((if is_plural || is_short { Role::TravelTime } else { Role::Departure }, 4))
        }
        (Kind::Profile, "") if notation.unit.is_some() => Some((Role::Time, 4)),
        (Kind::Stops, "opening") if notation.unit == Some(Unit::Hours) => Some((Role::Windows, 0)),
        _ => kind.roles().iter().find_map(|&role| {
            let stem =
                if role.repeats() { stem.replace(|letter: char| letter.is_ascii_digit(), "") } else { stem.into() };
            Some((role, role.rank(&stem)?))
        }),
    }
}

/// Splits `travelTime (min)` into `travel`, `time` and `min`.
fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in heading.chars().take(100) {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        previous = letter;
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

/// A heading's name without its unit and spaces, and what it says about the values below it.
pub(crate) fn notation_of(heading: &str) -> (String, Notation) {
    let mut words = words(heading);
    if matches!(words.concat().as_str(), "hod" | "hourofday") {
        return (String::new(), Notation { unit: Some(Unit::Hours), ..Notation::default() });
    }
    let mut notation = Notation::default();
    while let Some(word) = words.last() {
        match (word.as_str(), Unit::named(word)) {
            ("hh" | "h", _) if notation.before_colon.is_some() => notation.before_colon = Some(Unit::Hours),
            ("mm", _) => notation.before_colon = Some(Unit::Minutes),
            (_, Some(unit)) if notation.unit.is_none() => notation.unit = Some(unit),
            (word, _) if TRAILERS.contains(&word) => {}
            _ => break,
        }
        words.pop();
    }
    (words.concat(), notation)
}
