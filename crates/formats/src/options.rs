//! What the user wants otherwise than the files say, and how their tables are to be read.

use tdtsp_model::{Between, DistanceUnit, LatenessAt, Objective, Waiting};

use crate::Error;
use crate::values::{DateOrder, Mark, Notation, Unit};

/// The command line's flags for reading. Texts are as the user typed them.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// What to minimise.
    pub objective: Option<Objective>,
    /// The decimal places to work to.
    pub decimals: Option<u32>,
    /// Whether to drop every window.
    pub ignore_windows: bool,
    /// The first stop: a name or an index.
    pub start: Option<String>,
    /// The last stop: a name, an index, `start` or `anywhere`.
    pub end: Option<String>,
    /// A time, or `earliest..latest`.
    pub start_time: Option<String>,
    /// Times from which the rest of the day will be planned. What is worked out only for as long as a tour can last
    /// must cover a tour from each of them too.
    pub resumes_at: Vec<String>,
    /// When the tour may wait.
    pub waiting: Option<Waiting>,
    /// After how long the data repeats, or `none`.
    pub period: Option<String>,
    /// What travel times do between their times.
    pub between: Option<Between>,
    /// What costs do between their times.
    pub cost_between: Option<Between>,
    /// The speed along straight lines, with its unit.
    pub speed: Option<String>,
    /// The time of every leg, for a table that has only costs.
    pub leg_time: Option<String>,
    /// Whether a leg is closed at a time for which it has no row.
    pub close_missing: bool,
    /// Whether legs run only at their departures, if the table is not to decide.
    pub timetable: Option<bool>,
    /// Whether a leg that is given one way only is the same the other way.
    pub symmetric: bool,
    /// Whether a leg may lead through other places.
    pub pass_through: bool,
    /// The unit of distances.
    pub distance_unit: Option<DistanceUnit>,
    /// The unit of travel times.
    pub unit: Option<Unit>,
    /// The unit of service times.
    pub service_unit: Option<Unit>,
    /// The unit of departures, windows and a profile's times, where they are bare numbers.
    pub departure_unit: Option<Unit>,
    /// What comes first in dates that do not begin with the year.
    pub date_order: Option<DateOrder>,
    /// The decimal mark of tables.
    pub decimal_mark: Option<Mark>,
    /// The workbook's sheet that holds the travel times.
    pub sheet: Option<String>,
    /// Roles, and the headings of the columns that have them. An empty heading says that none has.
    pub columns: Vec<(String, String)>,
    /// The rules of a planner's day.
    pub day: Day,
    /// The flags for maps and routing servers.
    pub roads: RoadOptions,
}

/// The flags for maps and routing servers. Texts are as the user typed them.
#[derive(Clone, Debug, Default)]
pub struct RoadOptions {
    /// How the roads are travelled.
    pub mode: Option<tdtsp_roads::Mode>,
    /// The URL of an OSRM.
    pub osrm: Option<String>,
    /// The URL of a Valhalla.
    pub valhalla: Option<String>,
    /// The times to ask Valhalla for.
    pub departures: Option<String>,
    /// How long a server may take over one request.
    pub server_timeout: Option<std::time::Duration>,
    /// How many threads to read and search a map on, or 0 for all cores.
    pub threads: usize,
}

/// The flags for the rules of a planner's day. Texts are as the user typed them.
#[derive(Clone, Debug, Default)]
pub struct Day {
    /// Whether the rules' columns of the stops table are known by their headings.
    pub reads_rules: bool,
    /// Each as `30min@11:30-13:30`.
    pub breaks: Vec<String>,
    /// The longest that the tour may last.
    pub shift: Option<String>,
    /// The latest finish.
    pub finish_by: Option<String>,
    /// A number per kind of load.
    pub capacity: Option<String>,
    /// The vehicle's skills.
    pub skills: Option<String>,
    /// How many equal vehicles there are, if there is a fleet of them.
    pub vehicle_count: Option<usize>,
    /// The price of using a vehicle of a fleet.
    pub fixed_cost: Option<String>,
    /// The price of an hour from the start to the finish.
    pub per_hour: Option<String>,
    /// The price of a kilometre.
    pub per_km: Option<String>,
    /// The price of a mile.
    pub per_mile: Option<String>,
    /// What the legs' costs are multiplied by.
    pub cost_weight: Option<String>,
    /// The price of being an hour late, for stops without their own.
    pub late_rate: Option<String>,
    /// Which moment of a visit can be late.
    pub lateness_at: Option<LatenessAt>,
    /// Whether visits may be left out, by their priorities.
    pub drops_visits: bool,
    /// A share of each leg, a length per job, or one of each.
    pub buffers: Vec<String>,
    /// Whether the legs are a machine's changeovers.
    pub changeovers: bool,
}

impl Overrides {
    /// Whether an objective or a price was asked for that needs the distances.
    pub(crate) fn sums_distances(&self) -> bool {
        self.objective.is_some_and(|objective| tdtsp_model::Terms::of(objective).sums_distances())
            || self.day.per_km.is_some()
            || self.day.per_mile.is_some()
    }

    /// How points in time are written, where no heading says more.
    pub(crate) fn moments(&self, mend: &'static str) -> Notation {
        Notation { unit: self.departure_unit, date_order: self.date_order, mend, ..Notation::default() }
    }
}

/// A fault in the value of a flag.
pub(crate) fn flag_error(flag: &str, cause: impl Into<String>) -> Error {
    Error::new(cause).in_file(flag)
}
