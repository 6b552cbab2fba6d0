//! The columns of a stops table that state the rules of a planner's day.

use std::cell::Cell;

use tdtsp_model::{Amount, Between, Decimal};

use super::given;
use super::hourly::{Hourly, HourlyColumns};
use super::hours::due_time;
use super::units::{check_kinds, check_load_units, currency_of_headings};
use crate::Result;
use crate::error::quoted;
use crate::import::Context;
use crate::import::departures::on_day;
use crate::sheet::{Column, Header, Role, Row};
use crate::values::{Currency, MICRO_PLACES, Moment, Notation, Parsed, Unit, amount, money, span, word_list};

/// What people write in place of a priority for a visit that may not be dropped.
const MUST: [&str; 5] = ["must", "must see", "required", "mandatory", "compulsory"];

/// How much a visit matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::import) enum Priority {
    /// In millionths. More is better.
    Score(i64),
    Must,
}

/// The rules in one row. Other stops are still named by their text.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::import) struct ListedRules {
    pub due: Option<Moment>,
    /// The rate, and the unit of time that its heading quotes it for.
    pub late_rate: Option<(Decimal, Option<Unit>)>,
    pub begin_cost: Option<Hourly>,
    pub queue: Option<Hourly>,
    pub penalty: Option<Decimal>,
    pub priority: Option<Priority>,
    pub after: Option<String>,
    pub before: Option<String>,
    pub group: Option<String>,
    pub shipment: Option<String>,
    pub delivery: Option<Amount>,
    pub pickup: Option<Amount>,
    pub skills: Vec<String>,
    /// In kW.
    pub power: Option<Decimal>,
    pub family: Option<String>,
    /// The row's own id, once its family has taken the place of that.
    pub job_id: Option<String>,
}

pub(super) struct RuleColumns<'a> {
    header: &'a Header<'a>,
    /// Those of the roles that have at most one.
    single: Vec<(Role, &'a Column)>,
    due_notation: Notation,
    begin_costs: HourlyColumns<'a>,
    queues: HourlyColumns<'a>,
    queue_notations: Vec<Notation>,
    /// A column per kind of load.
    deliveries: Vec<&'a Column>,
    pickups: Vec<&'a Column>,
    pub currency: Cell<Currency>,
}

impl<'a> RuleColumns<'a> {
    pub(super) fn of(header: &'a Header<'a>, context: &Context) -> Result<Self> {
        use Role::*;
        let (overrides, mut single) = (context.overrides, Vec::new());
        for role in [Due, LateRate, Penalty, Priority, After, Before, Group, Shipment, Skills, Family, Power] {
            single.extend(header.column(role)?.map(|column| (role, column)));
        }
        if header.has(Family) && !header.has(Name) && !header.has(Id) {
            return Err(header.lacks(Name));
        }
        let due_notation = header.column(Due)?.map(|due| header.moments(due, overrides, context.budget)).transpose()?;
        let queues = HourlyColumns::of(header, Queue, overrides.between.unwrap_or(Between::Linear), context)?;
        let no_unit = "put it in the heading, as in \"queue 09:00 (min)\", or give --service-unit";
        let notation = |column: &Column| column.with_unit(overrides.service_unit, "--service-unit", no_unit);
        let (deliveries, pickups) = (header.all(Delivery), header.all(Pickup));
        check_kinds(header, &deliveries, &pickups)?;
        check_load_units(header, &deliveries, &pickups)?;
        Ok(Self {
            header,
            single,
            due_notation: due_notation.unwrap_or_default(),
            begin_costs: HourlyColumns::of(
                header,
                BeginCost,
                overrides.cost_between.unwrap_or(Between::Steps),
                context,
            )?,
            queue_notations: queues.plain().map(notation).collect::<Result<_>>()?,
            queues,
            deliveries,
            pickups,
            currency: Cell::new(currency_of_headings(header)?),
        })
    }

    fn column(&self, role: Role) -> Option<&'a Column> {
        self.single.iter().find(|(own, _)| *own == role).map(|&(_, column)| column)
    }

    fn cell<T>(&self, row: &Row, role: Role, read: impl FnOnce(&str) -> Parsed<T>) -> Result<Option<T>> {
        given(self.header, row, self.column(role), read)
    }

    /// A cell that holds a name, which may be any word but a dash.
    fn text(&self, row: &Row, role: Role) -> Option<String> {
        let text = row.cell(self.column(role)?.index);
        (!["", "-", "–", "—", "n/a", "#n/a", "nan", "null", "[]"].contains(&&*text.to_lowercase())).then(|| text.into())
    }

    /// A word that some rows share. A "no" is none.
    fn word(&self, row: &Row, role: Role) -> Option<String> {
        self.text(row, role).filter(|word| !["no", "none", "false"].contains(&&*word.to_lowercase()))
    }

    fn money(&self, column: Option<&Column>, text: &str) -> Parsed<Decimal> {
        let mut currency = self.currency.get();
        let sum = sum_of_money(self.header, column, text, &mut currency)?;
        self.currency.set(currency);
        Ok(sum)
    }

    /// `day` has the date and the zone from the row's columns for them.
    pub(super) fn read(&self, row: &Row, day: Moment) -> Result<ListedRules> {
        let header = self.header;
        let number = |digits: &str| header.sheet.number(digits);
        let price = |role| self.cell(row, role, |text| not_negative(self.money(self.column(role), text)?, text));
        let due = self.cell(row, Role::Due, |text| due_time(text, self.due_notation, number))?.flatten();
        let rate_unit = self.column(Role::LateRate).and_then(|column| column.notation.unit);
        let begin_cost = |column, text: &str| {
            self.money(self.begin_costs.plain().nth(column), text)?.ticks(MICRO_PLACES).ok_or_else(|| too_large(text))
        };
        let power_words = self.column(Role::Power).map(Column::words).unwrap_or_default();
        Ok(ListedRules {
            due: due.map(|due| on_day(due, day)),
            late_rate: price(Role::LateRate)?.map(|rate| (rate, rate_unit)),
            begin_cost: self.begin_costs.read(header, row, begin_cost)?,
            queue: self.queues.read(header, row, |column, text| span(text, self.queue_notations[column], number))?,
            penalty: price(Role::Penalty)?,
            priority: self.cell(row, Role::Priority, |text| priority(text, number))?,
            after: self.text(row, Role::After),
            before: self.text(row, Role::Before),
            group: self.word(row, Role::Group),
            shipment: self.word(row, Role::Shipment),
            delivery: self.amount(row, &self.deliveries)?,
            pickup: self.amount(row, &self.pickups)?,
            skills: self.cell(row, Role::Skills, |text| Ok(word_list(text)))?.unwrap_or_default(),
            power: self.cell(row, Role::Power, |text| kilowatts(text, &power_words, number))?,
            family: self.text(row, Role::Family),
            job_id: None,
        })
    }

    /// The numbers in all of `columns`, where an empty cell is 0, unless all are empty.
    fn amount(&self, row: &Row, columns: &[&Column]) -> Result<Option<Amount>> {
        let read = |&column: &&Column| {
            given(self.header, row, Some(column), |text| amount(text, |digits| self.header.sheet.number(digits)))
        };
        let cells: Vec<Option<Amount>> = columns.iter().map(read).collect::<Result<_>>()?;
        let is_given = cells.iter().any(Option::is_some);
        Ok(is_given.then(|| cells.into_iter().flat_map(|cell| cell.unwrap_or(vec![0])).collect()))
    }
}

/// A sum in whole units of the currency. A cell that names one is in those, whatever its heading says.
pub(in crate::import) fn sum_of_money(
    header: &Header<'_>,
    column: Option<&Column>,
    text: &str,
    currency: &mut Currency,
) -> Parsed<Decimal> {
    let number = |digits: &str| header.sheet.number(digits);
    let (digits, exponent) = money(text, currency, number)?.parts();
    let is_in_cents = column.is_some_and(Column::is_in_cents) && number(text).is_ok();
    let sum = Decimal::new(digits, exponent - 2 * i32::from(is_in_cents));
    sum.ticks(MICRO_PLACES).map(|_| sum).ok_or_else(|| too_large(text))
}

fn too_large(text: &str) -> String {
    format!("{} is past the limit of 1e10; use a larger unit", quoted(text))
}

fn not_negative(number: Decimal, text: &str) -> Parsed<Decimal> {
    if number.signum() < 0 { Err(format!("{} is negative; use 0 or more", quoted(text))) } else { Ok(number) }
}

fn priority(text: &str, number: impl Fn(&str) -> Parsed<Decimal>) -> Parsed<Priority> {
    if MUST.iter().any(|word| word.eq_ignore_ascii_case(text)) {
        return Ok(Priority::Must);
    }
    let score = number(text).map_err(|cause| match text.contains(|letter: char| letter.is_ascii_digit()) {
        true => cause,
        false => format!("{} is not a priority; write a number, of which more is better, or \"must\"", quoted(text)),
    })?;
    not_negative(score, text)?.ticks(MICRO_PLACES).map(Priority::Score).ok_or_else(|| too_large(text))
}

/// Reads `40` in the unit among the heading's `words`, which is kW by default, or `40 kW`.
fn kilowatts(text: &str, words: &[String], number: impl Fn(&str) -> Parsed<Decimal>) -> Parsed<Decimal> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    // A heading's "kW" is split into two words.
    let of_heading = words.join(" ").replace("k w", "kw");
    let own = text[digits.len()..].to_lowercase();
    let exponent = match if own.is_empty() { of_heading.rsplit(' ').next().unwrap_or_default() } else { &own } {
        "w" | "watt" | "watts" => -3,
        "mw" => 3,
        "kw" => 0,
        unit if own.is_empty() && !unit.ends_with("wh") && unit != "hp" => 0,
        _ => return Err(format!("{} is not a power in W, kW or MW; give what the job draws in kW", quoted(text))),
    };
    let (mantissa, own_exponent) = not_negative(number(digits.trim_end())?, text)?.parts();
    let power = Decimal::new(mantissa, own_exponent + exponent);
    power.ticks(MICRO_PLACES).map(|_| power).ok_or_else(|| too_large(text))
}
