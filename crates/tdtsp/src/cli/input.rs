//! The arguments that say what the instance is. Every subcommand that reads one shares them.

use std::path::{Path, PathBuf};

use super::day::Day;
use super::one_of;
use super::roads::Roads;
use crate::{
    Between, DateOrder, DecimalMark, DistanceUnit, Error, Instance, Objective, Reader, Result, Source, Unit, Waiting,
};

const PROBLEM: &str = "The problem";
const TABLES: &str = "Reading tables";

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Input {
    /// An instance (tdtsp/1, TSPLIB, TSPTW, VROOM, VRPLIB, Solomon, MAMUT-routing), a table of travel times or distances (CSV, xlsx), or a matrix per departure as
    /// 08:00=FILE (CSV, or a routing service's JSON); - is standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["stops", "speed", "map", "osrm", "valhalla"])]
    pub files: Vec<PathBuf>,
    /// A table of the stops to visit: name, lat and lon or address, service, open, close; other columns become notes
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    stops: Option<PathBuf>,
    /// A table of time and factor, to multiply one matrix by; with --map it may name classes of road
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    profile: Option<PathBuf>,
    /// Make travel times from distances, or else from the stops' coordinates, at a speed such as 30km/h
    #[arg(long, help_heading = PROBLEM)]
    speed: Option<String>,
    /// The first stop, by name or index, or "anywhere" [default: the first that is listed]
    #[arg(long, value_name = "STOP", help_heading = PROBLEM)]
    start: Option<String>,
    /// The last stop, or "anywhere" [default: back at the start]
    #[arg(long, value_name = "STOP", help_heading = PROBLEM)]
    end: Option<String>,
    /// When to leave, such as 07:30; a range such as 06:00..10:00 finds the best time
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, help_heading = PROBLEM)]
    start_time: Option<String>,
    /// Wait only for windows to open, or also anywhere that it pays [default: windows]
    #[arg(long, value_name = "WHERE", value_parser = one_of(WAITING, waiting), help_heading = PROBLEM)]
    waiting: Option<Waiting>,
    /// What to minimise [default: as the file says; else cost if there are costs, distance if there are no times, or duration]
    #[arg(long, value_name = "NAME", value_parser = one_of(Objective::ALL, Objective::name), help_heading = PROBLEM)]
    objective: Option<Objective>,
    /// After how long the data repeats, such as 24h or 7d, or "none" [default: 24h if a table goes round the clock]
    #[arg(long, value_name = "LENGTH", help_heading = PROBLEM)]
    period: Option<String>,
    /// What travel times do between two departures [default: linear]
    #[arg(long, value_name = "HOW", value_parser = one_of(BETWEEN, between), help_heading = PROBLEM)]
    between: Option<Between>,
    /// What costs do between two departures [default: steps]
    #[arg(long, value_name = "HOW", value_parser = one_of(BETWEEN, between), help_heading = PROBLEM)]
    cost_between: Option<Between>,
    /// The decimal places that times and costs are worked to
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(0..=9), help_heading = PROBLEM)]
    decimals: Option<u32>,
    /// Legs run only at their departures, and the tour may wait for them [default: as the table suggests]
    #[arg(long, conflicts_with = "no_timetable", help_heading = PROBLEM)]
    timetable: bool,
    /// Legs may be begun between their departures too
    #[arg(long, help_heading = PROBLEM)]
    no_timetable: bool,
    /// A leg that is given one way only is the same the other way, as in a triangle
    #[arg(long, help_heading = PROBLEM)]
    symmetric: bool,
    /// A leg may lead through other places of the table, without visiting them
    #[arg(long, help_heading = PROBLEM)]
    pass_through: bool,
    /// Drop every time window
    #[arg(long, help_heading = PROBLEM)]
    ignore_windows: bool,
    /// Name a column, as in travel-time=Fahrzeit, or switch one off, as in cost=. The roles are from, to, departure,
    /// arrival, arrival-date, travel-time, distance and cost; for stops name, id, index, lat, lon, lat-lon, x, y, service,
    /// open, close, windows and those under --rules, such as late-rate; for addresses address, street, house-number,
    /// postcode and city; for a profile time, until, factor and class; for a tariff time, until and price; for the speeds
    /// of ways way, direction, time, until and speed; for vehicles vehicle, vehicle-count, vehicle-start,
    /// vehicle-end, shift-start, shift-end, max-duration, break, vehicle-skills, capacity and fixed-cost; for the others date and time-zone
    #[arg(long, value_name = "ROLE=HEADING", value_parser = column, help_heading = TABLES)]
    column: Vec<(String, String)>,
    /// The unit of travel times, if no heading says: ms, s, min, h or d; m, km or mi stand for --distance-unit
    #[arg(long, value_parser = leg_unit, help_heading = TABLES)]
    unit: Option<LegUnit>,
    /// The unit of distances, if no heading says
    #[arg(long, value_name = "UNIT", value_parser = one_of(DistanceUnit::ALL, DistanceUnit::name), help_heading = TABLES)]
    distance_unit: Option<DistanceUnit>,
    /// The unit of service times, if their heading does not say
    #[arg(long, value_name = "UNIT", help_heading = TABLES)]
    service_unit: Option<Unit>,
    /// The unit of departures and windows that are bare numbers, if their heading does not say
    #[arg(long, value_name = "UNIT", help_heading = TABLES)]
    departure_unit: Option<Unit>,
    /// The time of every leg, such as 1d, for a table that has only costs
    #[arg(long, value_name = "LENGTH", help_heading = TABLES)]
    leg_time: Option<String>,
    /// Whether a departure that a leg has no row for is filled in from its other rows, or closed
    #[arg(long, value_name = "HOW", value_parser = ["fill", "closed"], default_value = "fill", help_heading = TABLES)]
    missing: String,
    /// The decimal mark, if the numbers do not give it away
    #[arg(long, value_name = "MARK", value_parser = one_of(MARKS, mark), help_heading = TABLES)]
    decimal_mark: Option<DecimalMark>,
    /// What comes first in dates such as 02/03/2026
    #[arg(long, value_name = "ORDER", value_parser = one_of(DATE_ORDERS, date_order), help_heading = TABLES)]
    date_order: Option<DateOrder>,
    /// The workbook's sheet with the travel times, if several could be meant
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Option<String>,
    #[command(flatten)]
    roads: Roads,

    #[command(flatten)]
    day: Day,
}

const BETWEEN: &[Between] = &[Between::Linear, Between::Steps];
const DATE_ORDERS: &[DateOrder] = &[DateOrder::DayFirst, DateOrder::MonthFirst];
const MARKS: &[DecimalMark] = &[DecimalMark::Point, DecimalMark::Comma];
const WAITING: &[Waiting] = &[Waiting::Windows, Waiting::Anywhere];

fn date_order(order: DateOrder) -> &'static str {
    if order == DateOrder::DayFirst { "dmy" } else { "mdy" }
}

fn between(between: Between) -> &'static str {
    if between == Between::Linear { "linear" } else { "steps" }
}

fn waiting(waiting: Waiting) -> &'static str {
    if waiting == Waiting::Windows { "windows" } else { "anywhere" }
}

fn mark(mark: DecimalMark) -> &'static str {
    if mark == DecimalMark::Point { "point" } else { "comma" }
}

/// What the legs are given in.
#[derive(Clone, Copy)]
enum LegUnit {
    Time(Unit),
    Distance(DistanceUnit),
}

fn leg_unit(word: &str) -> std::result::Result<LegUnit, &'static str> {
    let distance = || tdtsp_formats::distance_unit(&word.trim().to_lowercase()).map(LegUnit::Distance);
    word.parse().ok().map(LegUnit::Time).or_else(distance).ok_or("use ms, s, min, h or d, or for distances m, km or mi")
}

fn column(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (role, heading) = text.split_once('=').ok_or("write the role and the heading, as in travel-time=Fahrzeit")?;
    Ok((role.into(), heading.into()))
}

impl Input {
    /// The files that are read.
    pub(super) fn files(&self) -> Vec<&Path> {
        let tables = [&self.stops, &self.profile, &self.day.tariff, &self.roads.map, &self.roads.way_speeds]
            .into_iter()
            .filter_map(Option::as_deref);
        self.parts().map(|part| part.file).chain(tables).chain(self.day.vehicle_table()).collect()
    }

    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.files.iter().flat_map(|argument| Part::all_in(argument))
    }

    /// Reads the instance under the limits of `reader`.
    pub(super) fn read(&self, reader: Reader) -> Result<Instance> {
        if self.files().into_iter().filter(|&file| file == Path::new("-")).count() > 1 {
            return Err(Error::input("standard input can stand for one file only; save the others"));
        }
        self.configure(reader).read_all(self.parts().map(Part::source))
    }

    /// Adds all but the files to `reader`.
    pub(super) fn configure(&self, mut reader: Reader) -> Reader {
        macro_rules! pass_on {
            ($($flag:ident)*) => { $(reader = self.$flag.clone().into_iter().fold(reader, Reader::$flag);)* };
        }
        pass_on!(speed start end start_time waiting objective period between cost_between decimals);
        reader = match self.unit {
            Some(LegUnit::Time(unit)) => reader.unit(unit),
            Some(LegUnit::Distance(unit)) => reader.distance_unit(unit),
            None => reader,
        };
        if self.timetable || self.no_timetable {
            reader = reader.timetable(self.timetable);
        }
        reader = reader.symmetric(self.symmetric).pass_through(self.pass_through);
        pass_on!(distance_unit service_unit departure_unit leg_time decimal_mark date_order sheet);
        reader = self.stops.as_deref().map(source).into_iter().fold(reader, Reader::stops);
        reader = self.profile.as_deref().map(source).into_iter().fold(reader, Reader::profile);
        reader = self.day.tariff.as_deref().map(source).into_iter().fold(self.day.configure(reader), Reader::tariff);
        reader = self.day.vehicle_table().map(source).into_iter().fold(reader, Reader::vehicles);
        reader = self.roads.map.as_deref().map(source).into_iter().fold(self.roads.configure(reader), Reader::map);
        reader = self.roads.way_speeds.as_deref().map(source).into_iter().fold(reader, Reader::way_speeds);
        reader = self.column.iter().fold(reader, |reader, (role, heading)| reader.column(role, heading));
        reader.ignore_windows(self.ignore_windows).close_missing(self.missing == "closed")
    }
}

/// One file of travel times, and what its argument says about it.
struct Part<'a> {
    file: &'a Path,
    time: Option<&'a str>,
    corner: Option<(usize, usize)>,
}

impl<'a> Part<'a> {
    /// Takes `TIME=FILE@ROW,COLUMN` or `TIME=FILE,FILE` apart, unless a file has that very name.
    fn all_in(argument: &'a Path) -> Vec<Self> {
        let plain = Self { file: argument, time: None, corner: None };
        let Some(text) = argument.to_str().filter(|_| !argument.exists()) else { return vec![plain] };
        let timed = text.split_once('=').filter(|(time, _)| time.starts_with(|letter: char| letter.is_ascii_digit()));
        let (time, files) = timed.map_or((None, text), |(time, files)| (Some(time), files));
        let part = |file: &'a str| Self { file: Path::new(file), time, corner: None };
        let tile = || {
            let (file, corner) = files.rsplit_once('@')?;
            let (row, column) = corner.split_once(',')?;
            Some(vec![Self { corner: Some((row.parse().ok()?, column.parse().ok()?)), ..part(file) }])
        };
        if Path::new(files).exists() {
            return vec![part(files)];
        }
        tile().unwrap_or_else(|| files.split(',').map(part).collect())
    }

    fn source(self) -> Source {
        let timed = self.time.into_iter().fold(source(self.file), Source::at);
        self.corner.into_iter().fold(timed, |source, (row, column)| source.tile(row, column))
    }
}

/// The value of `flag`, which is a list of stops or names a file.
pub(super) fn list_or_file(value: &Path, flag: &str) -> Source {
    match value.to_str() {
        Some(list) if list.contains([',', ';', ' ', '\n']) && !value.exists() => Source::bytes(list).named(flag),
        _ => source(value),
    }
}

/// A file, or standard input for `-`.
pub(super) fn source(path: &Path) -> Source {
    if path == Path::new("-") { Source::stream(std::io::stdin()).named("standard input") } else { Source::file(path) }
}
