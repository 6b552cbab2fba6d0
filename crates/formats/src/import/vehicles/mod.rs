//! The reader of a table of vehicles.

mod hours;

use tdtsp_model::limits::{MAX_VEHICLE_COUNT, MAX_VEHICLE_TYPES};
use tdtsp_model::{Amount, Decimal};

use super::Context;
use super::stops::{Stops, given, load_unit, sum_of_money};
use crate::draft::as_count;
use crate::error::{Step, quoted};
use crate::sheet::{Column, Header, Kind, Role, Row, Sheet};
use crate::unsupported::FleetRule;
use crate::values::{Currency, Moment, Parsed, amount, currency_among, word_list};
use crate::{Error, Result};
use hours::HourColumns;
pub(super) use hours::{ListedBreak, Shift, Stated};

/// What people write for a vehicle that has no skill or no break, whatever the flags give the others.
const NONE: [&str; 3] = ["none", "no", "0"];

/// How many odd rows are warned of.
const MOST_DOUBTS: usize = 5;

/// Where a vehicle starts or ends.
#[derive(Clone, Debug)]
pub(super) struct Depot {
    pub word: String,
    /// The stop that a table of stops or of travel times has under this name.
    pub stop: Option<usize>,
}

/// One row. What is `None` is left to the flags.
#[derive(Debug)]
pub(super) struct ListedVehicle {
    pub name: Option<String>,
    /// With 0, the row is switched off.
    pub count: usize,
    pub start: Option<Depot>,
    pub end: Option<Depot>,
    pub shift: Shift,
    pub capacity: Option<Amount>,
    pub skills: Option<Vec<String>>,
    pub fixed_cost: Option<Decimal>,
    /// Its line, as messages name it.
    place: String,
}

/// A table of vehicles.
#[derive(Debug)]
pub(super) struct Vehicles {
    file: String,
    /// The name of its sheet, if it is in a workbook.
    tab: Option<String>,
    pub list: Vec<ListedVehicle>,
    /// The heading of each role that has just one column.
    headings: Vec<(Role, String)>,
    /// For each column of capacity, its heading and its unit.
    load_units: Vec<(String, Option<String>)>,
}

impl Vehicles {
    /// An error in the cell of a row that has this role.
    pub(super) fn error(&self, row: &ListedVehicle, role: Role, cause: impl Into<String>) -> Error {
        self.blame(row, Some(role), Error::new(cause))
    }

    fn blame(&self, row: &ListedVehicle, role: Option<Role>, error: Error) -> Error {
        let heading = self.headings.iter().find(|(own, _)| Some(*own) == role);
        let column = heading.map(|(_, heading)| format!(", column {}", quoted(heading))).unwrap_or_default();
        error.at_place(format!("{}{column}", row.place)).in_file(&self.file)
    }

    /// Whether it was read from a workbook's sheet of the same name as this one.
    pub(super) fn is_from(&self, sheet: &Sheet) -> bool {
        self.tab.is_some() && self.tab == sheet.tab
    }

    /// The rows that are not switched off. They are the instance's vehicles.
    pub(super) fn in_use(&self) -> impl Iterator<Item = &ListedVehicle> {
        self.list.iter().filter(|row| row.count > 0)
    }

    /// Names the cell that an error of the draft comes from, if that is a vehicle's.
    pub(super) fn locate(&self, error: Error) -> Error {
        let (row, key) = match error.path() {
            [Step::Key(list), Step::Index(index), Step::Key(key), ..] if list == "vehicles" => (*index, key.as_str()),
            [Step::Key(list)] if list == "vehicles" => return error.without_path().in_file(&self.file),
            _ => return error,
        };
        let roles = [("capacity", Role::Capacity), ("breaks", Role::Break), ("fixed_cost", Role::FixedCost)];
        let role = roles.into_iter().find_map(|(own, role)| (own == key).then_some(role));
        self.in_use().nth(row).into_iter().fold(error.without_path(), |error, row| self.blame(row, role, error))
    }

    pub(super) fn depots(&mut self) -> impl Iterator<Item = &mut Depot> {
        let rows = self.list.iter_mut();
        rows.flat_map(|row| [&mut row.start, &mut row.end]).flatten()
    }

    /// When vehicles start, and the other moments that the table names.
    pub(super) fn moments(&self) -> [Vec<Moment>; 2] {
        let starts = self.in_use().filter_map(|row| row.shift.start.as_ref()?[0].value());
        let others = self.in_use().flat_map(|row| [row.shift.start.as_ref().map(|it| &it[1]), row.shift.end.as_ref()]);
        [starts.collect(), others.filter_map(|moment| moment?.value()).collect()]
    }

    /// The kinds of load go by the order of their columns, in both tables.
    pub(super) fn check_load_units(&self, stops: &Stops) -> Result<()> {
        let differs = |kind: &usize| {
            let [own, other] = [&self.load_units, &stops.load_units].map(|units| units.get(*kind)?.1.as_ref());
            own.zip(other).is_some_and(|(own, other)| own != other)
        };
        (0..self.load_units.len()).find(differs).map_or(Ok(()), |kind| {
            let (own, other) = (quoted(&self.load_units[kind].0), quoted(&stops.load_units[kind].0));
            let cause = format!("{own} limits the stops' {other}; give both tables the same units, in the same order");
            Err(Error::new(cause).in_file(&self.file))
        })
    }
}

pub(super) fn recognises(header: &Header<'_>) -> bool {
    let is_of_vehicles = |column: &&Column| !["name", "id"].contains(&&*column.heading.to_lowercase());
    let own = [Role::VehicleCount, Role::Capacity, Role::FixedCost, Role::Shift, Role::Break];
    own.into_iter().any(|role| header.has(role)) || header.all(Role::Vehicle).iter().any(is_of_vehicles)
}

pub(super) fn read(header: &Header<'_>, file: &str, context: &mut Context) -> Result<Vehicles> {
    header.check_given(Kind::Vehicles, &context.roles)?;
    if header.known() == 0 {
        return Err(header.lacks(Role::Vehicle));
    }
    let (columns, unused) = (Columns::of(header, context)?, header.unused());
    let (mut list, mut currency, mut doubts) = (Vec::new(), context.currency, Vec::new());
    header.each_row(context.budget, |row| {
        unused.iter().try_for_each(|column| refuse_unsupported(header, row, column))?;
        if row.cells().any(|cell| ["total", "totals", "total:", "sum"].contains(&&*cell.to_lowercase())) {
            doubts.push(header.sheet.error(row.line, "this row is taken for a total, and for no vehicle; remove it"));
            return Ok(());
        }
        if let [only] = row.cells().filter(|cell| !cell.is_empty()).collect::<Vec<_>>()[..]
            && header.headed().count() > 2
        {
            if !only.contains(char::is_alphanumeric) {
                return Ok(());
            }
            let cause = "this row has just one cell, and is taken for a vehicle; remove it if it is a note";
            doubts.push(header.sheet.error(row.line, cause));
        }
        if list.len() == MAX_VEHICLE_TYPES {
            let cause =
                format!("there are more rows than the limit of {MAX_VEHICLE_TYPES}; give equal vehicles a count");
            return Err(header.sheet.error(row.line, cause));
        }
        list.push(columns.vehicle(row, &mut currency)?);
        Ok(())
    })?;
    if list.iter().all(|row| row.count == 0) {
        return Err(header.error("the table has no vehicle; add a row whose count is not 0"));
    }
    context.currency = currency;
    context.doubts.extend(doubts.into_iter().take(MOST_DOUBTS).chain(header.ignored(&unused)));
    context.doubts.extend(columns.doubt_of_names());

    Ok(Vehicles {
        file: file.into(),
        tab: header.sheet.tab.clone(),
        list,
        headings: header.headings(Kind::Vehicles),
        load_units: columns.capacities.iter().map(|column| (column.heading.clone(), load_unit(column))).collect(),
    })
}

/// A column that is not read may ask for what a plan would then break.
fn refuse_unsupported(header: &Header<'_>, row: &Row, column: &Column) -> Result<()> {
    if row.filled(column.index).is_none()
        || !header.is_doubtful(column) && !column.heading.to_lowercase().contains("dist")
    {
        return Ok(());
    }
    let words = column.words();
    let is_coordinate =
        |word: &String| ["lat", "latitude", "lon", "lng", "longitude", "coordinates"].contains(&&**word);
    let refusal = match FleetRule::named(&words.join(" ")) {
        Some(rule) => rule.refusal(),
        None if words.iter().any(is_coordinate) => {
            "a vehicle's start and end are stops; give each depot a row in the stops table, and name it here"
        }
        None => return Ok(()),
    };
    header.read(row, column, |_| Err(refusal.into()))
}

struct Columns<'a> {
    header: &'a Header<'a>,
    name: Option<&'a Column>,
    count: Option<&'a Column>,
    start: Option<&'a Column>,
    end: Option<&'a Column>,
    hours: HourColumns<'a>,
    /// One per kind of load.
    capacities: Vec<&'a Column>,
    skills: Option<&'a Column>,
    fixed_cost: Option<&'a Column>,
}

impl<'a> Columns<'a> {
    fn of(header: &'a Header<'a>, context: &mut Context) -> Result<Self> {
        let fixed_cost = header.column(Role::FixedCost)?;
        if let Some(own) = fixed_cost.and_then(|column| currency_among(&column.heading, &column.words())) {
            let other = *context.currency.get_or_insert(own);
            if own != other {
                let cause =
                    format!("the fixed costs are in {own}, but other sums are in {other}; give all in one currency");
                return Err(header.error(cause));
            }
        }
        Ok(Self {
            header,
            name: header.all(Role::Vehicle).first().copied(),
            count: header.column(Role::VehicleCount)?,
            start: header.column(Role::VehicleStart)?,
            end: header.column(Role::VehicleEnd)?,
            hours: HourColumns::of(header, context)?,
            capacities: header.all(Role::Capacity),
            skills: header.column(Role::VehicleSkills)?,
            fixed_cost,
        })
    }

    fn doubt_of_names(&self) -> Option<Error> {
        let spare: Vec<String> = self.header.spare(Role::Vehicle).map(|column| quoted(&column.heading)).collect();
        let (used, spare) = (quoted(&self.name.filter(|_| !spare.is_empty())?.heading), spare.join(", "));
        Some(self.header.error(format!(
            "the vehicles are named by {used}; ignoring the column {spare}; to name them by one, give --column vehicle=HEADING"
        )))
    }

    fn vehicle(&self, row: &Row, currency: &mut Currency) -> Result<ListedVehicle> {
        let header = self.header;
        let count = |text: &str| {
            let count = as_count(header.sheet.number(text)?).filter(|&count| count <= MAX_VEHICLE_COUNT);
            count.ok_or_else(|| format!("{} is not a count; use 0 to {MAX_VEHICLE_COUNT}", quoted(text)))
        };
        let depot = |column: Option<&Column>| {
            let word = column.map(|column| row.cell(column.index)).filter(|word| !["", "-", "–", "—"].contains(word));
            word.map(|word| Depot { word: word.into(), stop: None })
        };
        let fixed_cost = |text: &str| match sum_of_money(header, self.fixed_cost, text, currency)? {
            cost if cost.signum() < 0 => Err(format!("{} is negative; use 0 or more", quoted(text))),
            cost => Ok(cost),
        };
        let skills = match self.skills.filter(|column| is_none(row.cell(column.index))) {
            Some(_) => Some(Vec::new()),
            None => given(header, row, self.skills, |text| Ok(word_list(text)))?,
        };
        Ok(ListedVehicle {
            name: self.name.and_then(|column| row.filled(column.index)).map(String::from),
            count: given(header, row, self.count, count)?.unwrap_or(1),
            start: depot(self.start),
            end: depot(self.end),
            shift: self.hours.read(row)?,
            capacity: self.capacity(row)?,
            skills,
            fixed_cost: given(header, row, self.fixed_cost, fixed_cost)?,
            place: header.sheet.place(row.line),
        })
    }

    /// An empty cell beside filled ones could mean no room, or no limit.
    fn capacity(&self, row: &Row) -> Result<Option<Amount>> {
        let header = self.header;
        let read = |text: &str| amount(text, |digits| header.sheet.number(digits));
        let cells = self.capacities.iter().map(|&column| given(header, row, Some(column), read));
        let cells: Vec<Option<Amount>> = cells.collect::<Result<_>>()?;
        if let Some(empty) = cells.iter().position(Option::is_none).filter(|_| cells.iter().any(Option::is_some)) {
            let fault = |_: &str| Parsed::Err("the vehicle has a capacity for other loads; give one here too".into());
            return header.read(row, self.capacities[empty], fault);
        }
        Ok(cells.into_iter().flatten().reduce(|all, more| [all, more].concat()))
    }
}

fn is_none(text: &str) -> bool {
    NONE.iter().any(|word| word.eq_ignore_ascii_case(text))
}
