//! From the files that a user has to one instance.
//!
//! A file holds either a whole instance, or travel times. Tables and matrices of travel times all become
//! [`Trips`](trips::Trips). A stops table selects among their stops, and [`assemble`] adds the profile and the flags.

mod assemble;
mod clock;
mod content;
mod day;
mod departures;
mod distances;
mod estimate;
mod given;
mod grid;
mod legs;
mod long_table;
mod names;
mod network;
mod profile;
mod roads;
mod rounding;
mod selection;
mod services;
mod square;
mod stops;
mod symmetry;
mod tiles;
mod timeline;
mod timetable;
mod trips;
mod vehicles;
mod vroom;
mod warnings;
mod ways;
mod windows;

use std::collections::HashSet;

use tdtsp_model::{DistanceUnit, Instance};

use crate::draft::Draft;
use crate::error::quoted;
use crate::options::flag_error;
use crate::sheet::{Header, Kind, Role, given_roles};
use crate::values::{Calendar, Currency, Moment, Unit, name_key, plain_number};
use crate::{Budget, Error, ErrorKind, Input, Notes, Overrides, Result};
use content::Content;
pub use day::derive_penalties_again;
use day::{Tariff, Times};
use departures::Departure;
pub use given::{GivenTimes, SettledTimes, SettledVehicle, StopTimes, VehicleTimes, When};
use profile::Profile;
use roads::Roads;
pub use rounding::Rounding;
use selection::Selection;
use stops::Stops;
use trips::{ANY_TIME, Trips};
use vehicles::Vehicles;

/// One file of travel times, or a whole instance.
#[derive(Debug)]
pub struct Part {
    /// The file.
    pub input: Input,
    /// The departure that its matrix is for, or a stretch such as `22:00-06:00`.
    pub time: Option<String>,
    /// If it is a tile, its first row and column in the whole matrix.
    pub corner: Option<[usize; 2]>,
}

impl From<Input> for Part {
    fn from(input: Input) -> Self {
        Self { input, time: None, corner: None }
    }
}

/// The files to read.
#[derive(Debug, Default)]
pub struct Files {
    /// The instance, or the travel times. With a speed there are none, or the one is the stops table.
    pub parts: Vec<Part>,
    /// The stops table.
    pub stops: Option<Input>,
    /// The table of times and factors.
    pub profile: Option<Input>,
    /// The table of times and prices of power.
    pub tariff: Option<Input>,
    /// The table of vehicles.
    pub vehicles: Option<Input>,
    /// An extract of OpenStreetMap.
    pub map: Option<Input>,
    /// The table of speeds by way and time.
    pub way_speeds: Option<Input>,
}

/// An instance, and what was noticed while reading it.
#[derive(Debug)]
pub struct Loaded {
    /// The instance.
    pub instance: Instance,
    /// What looked wrong, each with what to do about it.
    pub warnings: Vec<String>,
    /// What its results need to know besides.
    pub notes: Notes,
}

/// What every reader works with.
struct Context<'a> {
    overrides: &'a Overrides,
    roles: Vec<(Role, String)>,
    budget: &'a Budget,
    warnings: Vec<String>,
    /// What looks wrong in the file that is being read.
    doubts: Vec<Error>,
    /// Those of the roles that any table may have for which a table had the column that the user named.
    named_columns_found: Vec<Role>,
    /// Whether a table has arrivals that were not read, as it has travel times too.
    has_spare_arrivals: bool,
    /// That of the sums of money that were read so far.
    currency: Currency,
    has_tariff: bool,
    /// Whether there is a map or a routing server.
    has_roads: bool,
    /// Whether the legs have costs.
    has_costs: bool,
    /// Whether their heading says that they are in hundredths of the currency.
    costs_are_in_cents: bool,
    /// Whether the stops table has a column that is read as a rule.
    has_rule_columns: bool,
    /// The table of vehicles.
    vehicles: Option<Vehicles>,
}

impl Context<'_> {
    fn kind_of_stops(&self) -> Kind {
        if self.overrides.day.reads_rules { Kind::RuledStops } else { Kind::Stops }
    }

    /// Whether the user asks for a fleet.
    fn wants_fleet(&self) -> bool {
        self.vehicles.is_some() || self.overrides.day.vehicle_count.is_some()
    }

    /// Builds a draft. What is wrong with a vehicle of the table is named by its row.
    fn build(&self, draft: Draft) -> Result<Instance> {
        draft.build(self.budget).map_err(|error| self.vehicles.iter().fold(error, |error, table| table.locate(error)))
    }

    /// Reads a file, and names it in what that fails with and in what it doubts.
    fn within<T>(&mut self, file: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let read = read(self).map_err(|error| error.in_file(file));
        self.warnings.extend(self.doubts.drain(..).map(|doubt| doubt.in_file(file).to_string()));
        read
    }

    fn check_named_columns(&self) -> Result<()> {
        let is_absent = |(role, name): &&(Role, String)| {
            role.is_shared() && !name.is_empty() && !self.named_columns_found.contains(role)
        };
        self.roles.iter().find(is_absent).map_or(Ok(()), |(role, name)| {
            Err(flag_error(
                "--column",
                format!("no column is headed {}; correct --column {}", quoted(name), role.name()),
            ))
        })
    }
}

/// Reads an instance from files in any of the formats.
pub fn read(mut files: Files, overrides: &Overrides, budget: &Budget) -> Result<Loaded> {
    let mut context = Context {
        overrides,
        roles: given_roles(overrides)?,
        budget,
        warnings: Vec::new(),
        doubts: Vec::new(),
        named_columns_found: Vec::new(),
        has_spare_arrivals: false,
        currency: None,
        has_tariff: files.tariff.is_some(),
        has_roads: files.map.is_some() || overrides.roads.osrm.is_some() || overrides.roads.valhalla.is_some(),
        has_costs: false,
        costs_are_in_cents: false,
        has_rule_columns: false,
        vehicles: None,
    };
    check_request(&mut files, &context)?;
    check_roles(&files, &context.roles)?;
    let mut roads = Roads::new(&mut files, &mut context)?;
    let mut stops = files
        .stops
        .map(|input| read_table(input, context.kind_of_stops(), stops::recognises, stops::read, &mut context))
        .transpose()?;
    let read_vehicles = |input| read_table(input, Kind::Vehicles, vehicles::recognises, vehicles::read, &mut context);
    let mut vehicles = files.vehicles.map(read_vehicles).transpose()?;
    vehicles.iter().zip(&stops).try_for_each(|(vehicles, stops)| vehicles.check_load_units(stops))?;
    let depots: Vec<String> = vehicles.iter_mut().flat_map(Vehicles::depots).map(|depot| depot.word.clone()).collect();
    context.vehicles = vehicles;
    let read_tariff = |input| read_table(input, Kind::Tariff, day::recognises_tariff, Tariff::read, &mut context);
    let tariff = files.tariff.map(read_tariff).transpose()?;
    roads.iter_mut().try_for_each(|roads| roads.read_map(stops.as_mut(), &mut context))?;
    let wanted =
        stops.as_ref().filter(|_| !overrides.pass_through).map(|stops| wanted_names(stops, &depots, overrides));
    let mut trips = Trips {
        names: names::Names::among(wanted),
        currency: context.currency,
        keeps_loops: stops.as_ref().is_some_and(|stops| stops.list.iter().any(|stop| stop.rules.family.is_some())),
        ..Trips::default()
    };
    let (mut tiles, is_alone) = (Vec::new(), files.parts.len() == 1);
    let first_file = files.parts.first().map(|part| part.input.name()).or(stops.as_ref().map(|stops| &*stops.file));
    let first_file = first_file.unwrap_or_default().to_owned();

    for Part { input, time, corner } in files.parts {
        let file = input.name().to_owned();
        let in_file = |error: Error| error.in_file(&file);
        let notation = overrides.moments("write it as 08:00=FILE");
        let departure = |text: String| {
            trips.departures.add(Departure::parse(&text, Moment::default(), notation, plain_number)?, &text)
        };
        let time = time.map_or(Ok(ANY_TIME), departure).map_err(Error::new).map_err(in_file)?;
        let content = context.within(&file, |context| {
            let mut doubts = Vec::new();
            let content = content::of_travel_times(input, context, &mut doubts);
            context.doubts = doubts;
            content
        });
        match content? {
            Content::Whole(draft, text, locate) if is_alone && time == ANY_TIME && stops.is_none() => {
                let located = |error: Error| if error.has_path() { locate(&text, error) } else { error };
                let loaded = whole(*draft, files.profile, context).map_err(located).map_err(in_file)?;
                return roads::add_backdrop(roads, loaded, &first_file);
            }
            content => {
                let tile = context.within(&file, |context| add(content, &file, time, &mut trips, context))?;
                tiles.extend(tile.map(|tile| tiles::Given { tile, file, time, corner }));
            }
        }
    }

    let (mut selection, names) = select(tiles, stops.as_mut(), &mut trips, &mut context)?;
    let mut include =
        |word: &Option<String>| word.as_deref().map(|word| selection::include(word, &mut selection, &trips.names));
    let rules = Overrides { start: include(&overrides.start), end: include(&overrides.end), ..overrides.clone() };
    for depot in context.vehicles.iter_mut().flat_map(Vehicles::depots) {
        budget.check()?;
        depot.stop = selection::include_depot(&depot.word, &mut selection, &trips.names);
    }
    let mut router = roads.take_if(|roads| roads.gives_legs);
    let profile = files.profile.map(|input| read_profile(input, &mut context)).transpose()?;
    let profile = profile.or_else(|| router.as_mut()?.take_plain_profile());
    context.check_named_columns()?;
    let is_content = |error: &Error| error.kind() == ErrorKind::Content;
    context.currency = trips.currency;
    let pieces = assemble::Pieces { trips, selection, stops, profile, tariff, names, roads: router };
    let loaded = pieces
        .assemble(&rules, context)
        .map_err(|error| if is_content(&error) { error.in_file(&first_file) } else { error })?;
    roads::add_backdrop(roads, loaded, &first_file)
}

/// With a speed, a map or a server, a lone file that has coordinates or addresses is the stops table.
fn check_request(files: &mut Files, context: &Context) -> Result<()> {
    let makes_legs = context.overrides.speed.is_some() || context.has_roads;
    if files.parts.is_empty() && files.stops.is_none() && context.has_roads {
        return Err(Error::new("there are no stops; give a table of their coordinates or addresses with --stops"));
    }
    if files.parts.is_empty() && !(makes_legs && files.stops.is_some()) {
        let cause = "there are no travel times; give a file of them or of distances, or a stops table with --map FILE.osm.pbf, \
                     or with --speed 30km/h for an estimate from coordinates";
        return Err(Error::new(cause));
    }
    let is_alone = makes_legs && files.stops.is_none() && files.parts.len() == 1;
    let Some(Part { input, time, corner }) = files.parts.pop_if(|_| is_alone) else { return Ok(()) };
    let name = input.name().to_owned();
    let [input, copy] = input.twice(context.budget).map_err(|error| error.in_file(&name))?;
    let table = content::table(copy, context.kind_of_stops(), stops::recognises, context);
    let is_stops = table.is_ok_and(|sheet| {
        let header = Header::find(&sheet, context.kind_of_stops(), &context.roles);
        (stops::has_places(&header) || (context.has_roads && stops::has_addresses(&header)))
            && !square::is_mirrored(&sheet)
    });
    if is_stops {
        files.stops = Some(input)
    } else {
        files.parts.push(Part { input, time, corner })
    }
    Ok(())
}

/// A column may be named only for a table that is given.
fn check_roles(files: &Files, roles: &[(Role, String)]) -> Result<()> {
    if files.tariff.is_some() && files.stops.is_none() {
        return Err(flag_error("--tariff", "it prices the power in a stops table; give one with --stops"));
    }
    let tables = [
        (Kind::Stops, "--stops", &files.stops),
        (Kind::RoadProfile, "--profile", &files.profile),
        (Kind::WaySpeeds, "--way-speeds", &files.way_speeds),
        (Kind::Tariff, "--tariff", &files.tariff),
        (Kind::Vehicles, "--vehicles", &files.vehicles),
    ];
    let has_table = |role: &Role| tables.iter().any(|(kind, _, file)| file.is_some() && kind.roles().contains(role));
    for (kind, flag, _) in tables {
        let is_astray = |role: &Role| kind.roles().contains(role) && !role.is_shared() && !has_table(role);
        if let Some((role, _)) = roles.iter().find(|(role, _)| is_astray(role)) {
            let of_trips: Vec<&str> = Kind::Trips.roles().iter().map(|role| role.name()).collect();
            let cause = format!(
                "{} is a column of {flag}, which is not given; travel times have {}",
                role.name(),
                of_trips.join(", ")
            );
            return Err(flag_error("--column", cause));
        }
    }
    Ok(())
}

/// The keys of all that the travel times might call a stop of the tour. Rows between other stops are dropped.
fn wanted_names(stops: &Stops, depots: &[String], overrides: &Overrides) -> HashSet<String> {
    let listed = stops
        .list
        .iter()
        .flat_map(|stop| [&stop.name, &stop.id, &stop.rules.family])
        .chain([&overrides.start, &overrides.end])
        .flatten();
    listed.chain(depots).chain(stops.spare.iter().flat_map(|spare| &spare.cells)).map(|name| name_key(name)).collect()
}

fn read_table<T>(
    input: Input,
    kind: Kind,
    fits: fn(&Header<'_>) -> bool,
    read: fn(&Header<'_>, &str, &mut Context) -> Result<T>,
    context: &mut Context,
) -> Result<T> {
    let file = input.name().to_owned();
    context.within(&file, |context| {
        let sheet = content::table(input, kind, fits, context)?;
        context.doubts.extend(sheet.doubts.clone());
        read(&Header::find(&sheet, kind, &context.roles), &file, context)
    })
}

fn read_profile(input: Input, context: &mut Context) -> Result<Profile> {
    read_table(input, Kind::Profile, profile::recognises, Profile::read, context)
}

/// Adds a file's travel times to `trips`. A matrix without names is returned instead, to be placed among the others.
fn add(
    content: Content,
    file: &str,
    time: i64,
    trips: &mut Trips,
    context: &mut Context,
) -> Result<Option<tiles::Tile>> {
    match content {
        Content::Whole(..) => Err(Error::new(
            "this holds a whole instance, with its own stops and times; give it alone, without a time and without --stops",
        )),
        Content::Answer(..) if context.overrides.unit.is_some_and(|unit| unit != Unit::Seconds) => {
            Err(Error::new("a routing service answers in seconds; leave out --unit"))
        }
        Content::Answer(tile) => {
            trips.note_unit(tile.distances.as_ref().map(|_| DistanceUnit::Metres));
            Ok(Some(tile))
        }
        Content::LongTable(sheet) => {
            context.doubts.extend(sheet.doubts.clone());
            long_table::read(&Header::find(&sheet, Kind::Trips, &context.roles), file, time, trips, context)
                .map(|()| None)
        }
        Content::Square(sheet) => {
            context.doubts.extend(sheet.doubts.clone());
            square::read(&sheet, trips, context)?.add(&sheet, file, time, trips, context.budget)
        }
    }
}

/// The stops of the tour, and the name of each place of the trips.
fn select(
    tiles: Vec<tiles::Given>,
    stops: Option<&mut Stops>,
    trips: &mut Trips,
    context: &mut Context,
) -> Result<(Selection, Vec<Option<String>>)> {
    if let Some((given, named)) = tiles.first().zip(trips.origins.first()) {
        let cause =
            format!("this has no names for its stops, but {} has; use one kind of file", crate::printable(&named.file));
        return Err(Error::new(cause).in_file(&given.file));
    }
    // A triangle may lack its first row and its last column.
    if !context.overrides.symmetric || trips.edges.values().filter(|(_, has)| *has != [true; 2]).count() > 2 {
        square::check_edges(trips)?;
    }
    let places = (!tiles.is_empty()).then(|| tiles::join(tiles, trips, context)).transpose()?;
    let is_named = places.is_none() && !trips.origins.is_empty();
    let selection = match (stops, &places) {
        (None, None) => selection::all_named(&trips.names),
        (None, Some(places)) => selection::all_placed(places),
        (Some(stops), places) => {
            selection::find_families(stops, &trips.names, &mut context.warnings)?;
            if trips.keeps_loops && !stops.has_families {
                trips.drop_loops();
            }
            if is_named && !stops.has_families {
                selection::find_ids(stops, &trips.names, &mut context.warnings);
            }
            context.warnings.extend(stops.ignored());
            stops.merge(&mut context.warnings)?;
            match places {
                Some(places) => selection::by_position(stops, places, &mut context.warnings)?,
                None if is_named => selection::by_name(stops, &trips.names)?,
                None => (0..).zip(stops.list.clone()).collect(),
            }
        }
    };
    let mut names: Vec<Option<String>> = match &places {
        Some(places) => selection::all_placed(places).into_iter().map(|(_, stop)| stop.name).collect(),
        None => trips.names.list.iter().cloned().map(Some).collect(),
    };
    for (number, stop) in selection.iter().rev().filter(|(_, stop)| stop.name.is_some()) {
        names.get_mut(*number as usize).into_iter().for_each(|name| name.clone_from(&stop.name));
    }
    Ok((selection, names))
}

/// A file that holds a whole instance, perhaps with a profile to multiply its matrix.
fn whole(mut draft: Draft, profile: Option<Input>, mut context: Context) -> Result<Loaded> {
    let (overrides, mut factors) = (context.overrides, None);
    let for_tables = [
        ("--speed", overrides.speed.is_some()),
        ("--timetable", overrides.timetable == Some(true)),
        ("--symmetric", overrides.symmetric),
        ("--pass-through", overrides.pass_through),
        ("--distance-unit", overrides.distance_unit.is_some()),
    ];
    if let Some((flag, _)) = for_tables.into_iter().find(|(_, is_given)| *is_given) {
        return Err(flag_error(
            flag,
            "it is for tables and matrices, and this file holds a whole instance; leave it out",
        ));
    }
    if let Some(input) = profile {
        if draft.clock.is_none() && overrides.unit.is_none() {
            return Err(flag_error(
                "--profile",
                "the file does not say what unit its times are in; give --unit s if they are seconds",
            ));
        }
        let profile = read_profile(input, &mut context)?;
        let moments: Vec<Moment> = profile.departures.0.iter().map(|departure| departure.first).collect();
        let midnight = Moment { date: draft.clock.and_then(|clock| clock.date), ..Moment::default() };
        let calendar = Calendar::choose(&[&moments], &[&[midnight], &moments]);
        draft.clock = draft.clock.map(|_| calendar.clock());
        draft.travel_time = factors.insert(profile.factors(calendar, &mut context)?).spread(draft.travel_time)?;
        draft.decimals = draft.decimals.or(draft.cost.is_none().then_some(0));
    }
    let former_depots = draft.terminals().into_iter().flatten().flatten().collect();
    day::fleet::make_way(&mut draft, &context);
    draft.apply(overrides)?;
    day::fleet::state(&mut draft, former_depots, &mut context)?;
    day::fleet::keep_cost_places(&mut draft, &context);
    let times = Times::of_whole(&draft);
    day::set_start_times(&mut draft, times, &context)?;
    let timeline = factors.as_ref().map(|factors| &factors.timeline);
    let (times, mut notes) = (Times::of_whole(&draft), Notes::default());
    context.has_costs = draft.cost.is_some();
    day::state(&mut draft, None, times, &mut context)?;
    let priorities = draft.rules.priorities.take();
    let instance = day::complete(context.build(draft)?, None, None, priorities, times, &mut notes, &mut context)?;
    assemble::finish(instance, timeline, notes, context)
}
