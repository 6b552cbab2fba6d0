//! The columns of a table of vehicles that give a driver's shift and breaks.

use tdtsp_model::Decimal;
use tdtsp_model::limits::MAX_BREAKS;

use super::is_none;
use crate::Result;
use crate::error::quoted;
use crate::import::Context;
use crate::import::stops::given;
use crate::sheet::{Column, Header, Role, Row};
use crate::values::{Micros, Moment, Notation, Parsed, Unit, is_padded_hhmm, items, span, split_range};

/// What may stand between a break's length and its window. The second is where the length ends within it.
const PARTINGS: [(&str, usize); 9] = [
    ("@", 0),
    (" between ", 0),
    (" from ", 0),
    (" at ", 0),
    ("(", 0),
    ("minutes ", 3),
    ("mins ", 3),
    ("min ", 3),
    ("h ", 1),
];

/// How to write the times of a shift, and those of a break.
const SHIFT_MEND: &str = "write clock times with a colon, as in 07:30-16:00";
const BREAK_MEND: &str = "write clock times with a colon, as in 12:00-12:30";

/// A time, or a length of time, as a cell has it.
#[derive(Clone, Debug)]
pub(in crate::import) enum Stated<T> {
    Read(T),
    /// A number without a unit. A whole instance has it in its own unit, and for tables it is read as well as it can be.
    Bare(Decimal, Parsed<T>),
    /// A number without a unit that looks like a clock time. Only an instance without a clock can take it.
    Unclear(Decimal, String),
}

impl<T: Copy> Stated<T> {
    pub(super) fn value(&self) -> Option<T> {
        match self {
            Self::Read(value) | Self::Bare(_, Ok(value)) => Some(*value),
            Self::Bare(..) | Self::Unclear(..) => None,
        }
    }
}

/// A break.
#[derive(Debug)]
pub(in crate::import) struct ListedBreak {
    /// Without one, it fills its window.
    pub length: Option<Stated<Micros>>,
    pub window: [Stated<Moment>; 2],
    /// Whether it must be over when the window closes, and not only have begun.
    pub must_end: bool,
}

/// A driver's hours.
#[derive(Debug, Default)]
pub(in crate::import) struct Shift {
    /// The earliest and the latest.
    pub start: Option<[Stated<Moment>; 2]>,
    pub end: Option<Stated<Moment>>,
    pub length: Option<Stated<Micros>>,
    pub breaks: Option<Vec<ListedBreak>>,
}

type Timed<'a> = (&'a Column, Notation);

pub(super) struct HourColumns<'a> {
    header: &'a Header<'a>,
    columns: Vec<(Role, Timed<'a>)>,
}

impl<'a> HourColumns<'a> {
    pub(super) fn of(header: &'a Header<'a>, context: &Context) -> Result<Self> {
        use Role::*;
        let mut columns = Vec::new();
        for role in [
            ShiftStart,
            LatestStart,
            ShiftEnd,
            Shift,
            MaxDuration,
            Break,
            BreakWindow,
            BreakStart,
            LatestBreak,
            BreakEnd,
        ] {
            header.column(role)?;
            for column in header.all(role) {
                let notation = match role {
                    Shift | MaxDuration | Break => Notation {
                        before_colon: column.notation.before_colon.or((role != Shift).then_some(Unit::Hours)),
                        date_order: context.overrides.date_order,
                        mend: match role {
                            Shift => "write the shift as 07:30-16:00, or its length as 8h",
                            _ => "write it as 30min or 8h, or put the unit in the heading",
                        },
                        ..column.notation
                    },
                    _ => header.moments(column, context.overrides, context.budget)?,
                };
                columns.push((role, (column, notation)));
            }
        }
        Ok(Self { header, columns })
    }

    fn nth(&self, role: Role, index: usize) -> Option<Timed<'a>> {
        self.columns.iter().filter(|(own, _)| *own == role).map(|&(_, timed)| timed).nth(index)
    }

    fn cell<T>(
        &self,
        row: &Row,
        timed: Option<Timed<'_>>,
        read: impl FnOnce(&str, Notation) -> Parsed<T>,
    ) -> Result<Option<T>> {
        let notation = timed.map(|(_, notation)| notation).unwrap_or_default();
        given(self.header, row, timed.map(|(column, _)| column), |text| read(text, notation))
    }

    fn stated<T>(&self, text: &str, notation: Notation, read: Parsed<T>) -> Parsed<Stated<T>> {
        let is_bare = notation.unit.is_none() && !notation.is_hhmm && !is_padded_hhmm(text);
        match self.header.sheet.number(text) {
            Ok(number) if is_bare => Ok(Stated::Bare(number, read)),
            _ => read.map(Stated::Read),
        }
    }

    fn moment(&self, text: &str, notation: Notation) -> Parsed<Stated<Moment>> {
        let notation = Notation { is_hhmm: notation.is_hhmm || is_padded_hhmm(text), ..notation };
        self.stated_moment(text, notation, Moment::parse(text, notation, |digits| self.header.sheet.number(digits)))
    }

    fn stated_moment(&self, text: &str, notation: Notation, read: Parsed<Moment>) -> Parsed<Stated<Moment>> {
        if !may_be_on_the_clock(text, notation) {
            return self.stated(text, notation, read);
        }
        let mend = if notation.mend == BREAK_MEND { BREAK_MEND } else { SHIFT_MEND };
        let cause = format!("{} may be a clock time or a count; {mend}", quoted(text));
        match self.header.sheet.number(text) {
            Ok(number) if notation.unit.is_none() => Ok(Stated::Unclear(number, cause)),
            _ => Err(cause),
        }
    }

    fn length(&self, text: &str, notation: Notation) -> Parsed<Stated<Micros>> {
        self.stated(text, notation, span(text, notation, |digits| self.header.sheet.number(digits)))
    }

    /// Two moments, which are the same if the text is no range.
    fn range(&self, text: &str, notation: Notation) -> Parsed<[Stated<Moment>; 2]> {
        let ends = split_range(text).unwrap_or((text, text));
        let notation =
            Notation { is_hhmm: notation.is_hhmm || is_padded_hhmm(ends.0) || is_padded_hhmm(ends.1), ..notation };
        let both = Moment::parse_range(ends, notation, |digits| self.header.sheet.number(digits));
        Ok([
            self.stated_moment(ends.0, notation, both.clone().map(|it| it[0]))?,
            self.stated_moment(ends.1, notation, both.map(|it| it[1]))?,
        ])
    }

    pub(super) fn read(&self, row: &Row) -> Result<Shift> {
        let column = |role| self.nth(role, 0);
        let mut shift = Shift {
            start: self.cell(row, column(Role::ShiftStart), |text, notation| self.range(text, notation))?,
            end: self.cell(row, column(Role::ShiftEnd), |text, notation| self.moment(text, notation))?,
            length: self.cell(row, column(Role::MaxDuration), |text, notation| self.length(text, notation))?,
            breaks: self.breaks(row)?,
        };
        self.cell(row, column(Role::Shift), |text, notation| {
            let is_repeated = if split_range(text).is_some() {
                let [start, end] = self.range(text, Notation { mend: SHIFT_MEND, ..notation })?;
                shift.start.replace([start.clone(), start]).is_some() | shift.end.replace(end).is_some()
            } else {
                shift.length.replace(self.length(text, notation)?).is_some()
            };
            if is_repeated { Err("another column of this row gives the shift too; keep one".into()) } else { Ok(()) }
        })?;
        let latest = self.cell(row, column(Role::LatestStart), |text, notation| match shift.start {
            Some(_) => self.moment(text, notation),
            None => Err("a latest start needs an earliest one; give it in a column \"earliest start\"".into()),
        })?;
        // An earliest start is no fixed one.
        let earliest = column(Role::ShiftStart).filter(|(column, _)| column.words().contains(&"earliest".into()));
        let latest = match latest {
            None => self.cell(row, earliest, |_, _| {
                shift.end.clone().ok_or("an earliest start needs a \"latest start\" or a \"shift end\"; add one".into())
            })?,
            latest => latest,
        };
        shift.start.iter_mut().zip(latest).for_each(|(start, latest)| start[1] = latest);
        Ok(shift)
    }

    /// The columns of several breaks go together by their order.
    fn breaks(&self, row: &Row) -> Result<Option<Vec<ListedBreak>>> {
        let mut all = None::<Vec<ListedBreak>>;
        for index in 0..self.columns.len() {
            let (own, mut window) = (self.nth(Role::Break, index), self.break_window(row, index)?);
            if own.is_some_and(|(column, _)| is_none(row.cell(column.index))) {
                all.get_or_insert_default();
                continue;
            }
            let listed = self.cell(row, own, |text, notation| {
                let parted = text.replace(", ", ";");
                let each = items(&parted, &[';', '|', '\n']).take(MAX_BREAKS + 1);
                each.map(|text| self.one_break(text, notation, &mut window)).collect::<Parsed<Vec<_>>>()
            })?;
            // A window without a length is the break itself.
            let filling = window.map(|(window, _)| ListedBreak { length: None, window, must_end: true });
            for rest in listed.into_iter().flatten().chain(filling) {
                all.get_or_insert_default().push(rest);
            }
        }
        Ok(all)
    }

    /// The window that other columns give a break, and whether it must end within that.
    fn break_window(&self, row: &Row, index: usize) -> Result<Option<([Stated<Moment>; 2], bool)>> {
        let moment = |role| self.cell(row, self.nth(role, index), |text, notation| self.moment(text, notation));
        let range = self.cell(row, self.nth(Role::BreakWindow, index), |text, notation| self.range(text, notation))?;
        Ok(match (range, moment(Role::BreakStart)?, moment(Role::LatestBreak)?, moment(Role::BreakEnd)?) {
            (None, None, None, None) => None,
            (Some(window), None, None, None) => Some((window, false)),
            (None, Some(open), latest, None) => Some(([open.clone(), latest.unwrap_or(open)], false)),
            (None, Some(open), None, Some(end)) => Some(([open, end], true)),
            _ => {
                let cause = "a break has a window, or a start with either a latest start or an end; give just that";
                return Err(self.header.sheet.error(row.line, cause));
            }
        })
    }

    /// Reads `30min@11:30-13:30` or `12:00-12:30`. A length alone takes the `window` of the other columns.
    fn one_break(
        &self,
        text: &str,
        notation: Notation,
        window: &mut Option<([Stated<Moment>; 2], bool)>,
    ) -> Parsed<ListedBreak> {
        let (lower, on_the_clock) = (text.to_lowercase(), Notation { unit: None, mend: BREAK_MEND, ..notation });
        let parted = PARTINGS.iter().find_map(|&(sign, kept)| {
            let (length, rest) = lower.find(sign).map(|at| (&lower[..at + kept], &lower[at + sign.len()..]))?;
            (kept == 0 || (rest.contains(':') && !length.contains(':'))).then_some((length, rest))
        });
        if let Some((length, rest)) = parted {
            let window = self.range(rest.trim_end_matches(')').replace(" and ", " to ").trim(), on_the_clock)?;
            return Ok(ListedBreak { length: Some(self.length(length.trim(), notation)?), window, must_end: false });
        }
        if split_range(text).is_some() {
            return Ok(ListedBreak { length: None, window: self.range(text, on_the_clock)?, must_end: true });
        }
        let (window, must_end) = window.take().ok_or_else(|| {
            format!("{} does not say both how long the break is and when; write it as 30min@11:30-13:30", quoted(text))
        })?;
        Ok(ListedBreak { length: Some(self.length(text, notation)?), window, must_end })
    }
}

/// Whether a time would be read as a count, although people write clock times so: `7.30`, `7,30h`, or `1600` for hours.
fn may_be_on_the_clock(text: &str, notation: Notation) -> bool {
    let (digits, word) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = if word.is_empty() { notation.unit } else { Unit::named(word.to_lowercase().trim_end_matches('.')) };
    let is_hours = unit == Some(Unit::Hours);
    if !word.is_empty() && !is_hours {
        return false;
    }
    let number = |digits: &str| digits.parse::<u16>().ok();
    match digits.trim().split_once(['.', ',']) {
        Some((hours, minutes)) if number(hours).is_some_and(|hours| hours <= 24) => {
            match (minutes.len(), number(minutes)) {
                (2, Some(0)) => !is_hours,
                (2, Some(1..60)) => true,
                // A spreadsheet keeps 7.30 as 7.3.
                (1, Some(1..5)) => is_hours,
                _ => false,
            }
        }
        Some(_) => false,
        None => {
            let is_read_so = notation.is_hhmm && word.is_empty();
            is_hours
                && !is_read_so
                && number(digits.trim()).is_some_and(|it| (100..=2400).contains(&it) && it % 100 < 60)
        }
    }
}
