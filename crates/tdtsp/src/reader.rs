//! Instances from files.

mod day;
mod roads;

use std::path::Path;
use std::time::{Duration, Instant};

use tdtsp_formats::{Budget, Files, Overrides};
use tdtsp_thesis::mip;

use crate::{
    Between, Cancel, DateOrder, DecimalMark, DistanceUnit, Instance, Objective, Result, Source, Unit, Waiting, machine,
};

/// Reads an instance, and changes it as asked. The result is as if the file had said so.
///
/// Each method is the command line's flag of the same name.
#[derive(Debug, Default)]
#[must_use]
pub struct Reader {
    files: Files,
    overrides: Overrides,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    cancel: Option<Cancel>,
}

impl Reader {
    /// Changes nothing, and has no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// What to minimise.
    pub fn objective(mut self, objective: Objective) -> Self {
        self.overrides.objective = Some(objective);
        self
    }

    /// The decimal places to work to.
    pub fn decimals(mut self, decimals: u32) -> Self {
        self.overrides.decimals = Some(decimals);
        self
    }

    /// Whether to drop every window.
    pub fn ignore_windows(mut self, ignore: bool) -> Self {
        self.overrides.ignore_windows = ignore;
        self
    }

    /// The table of stops, which may pick some of those that the travel times have.
    pub fn stops(mut self, table: Source) -> Self {
        self.files.stops = Some(table.into_input());
        self
    }

    /// The table of times and factors that one matrix is multiplied by.
    pub fn profile(mut self, table: Source) -> Self {
        self.files.profile = Some(table.into_input());
        self
    }

    /// Makes travel times from distances, or else from the stops' coordinates, at a speed such as `30km/h`.
    pub fn speed(mut self, speed: impl Into<String>) -> Self {
        self.overrides.speed = Some(speed.into());
        self
    }

    /// The first stop: its name, its index, or `anywhere`.
    pub fn start(mut self, stop: impl Into<String>) -> Self {
        self.overrides.start = Some(stop.into());
        self
    }

    /// The last stop: its name, its index, `start` or `anywhere`.
    pub fn end(mut self, stop: impl Into<String>) -> Self {
        self.overrides.end = Some(stop.into());
        self
    }

    /// When the tour starts, such as `07:30`, or a range to choose in, such as `06:00..10:00`.
    pub fn start_time(mut self, time: impl Into<String>) -> Self {
        self.overrides.start_time = Some(time.into());
        self
    }

    /// Says that the rest of the day will be planned from this time.
    #[cfg(feature = "cli")]
    pub(crate) fn resumes_at(mut self, time: &str) -> Self {
        self.overrides.resumes_at.push(time.into());
        self
    }

    /// When the tour may wait.
    pub fn waiting(mut self, waiting: Waiting) -> Self {
        self.overrides.waiting = Some(waiting);
        self
    }

    /// After how long the data repeats, such as `24h`, or `none`.
    pub fn period(mut self, period: impl Into<String>) -> Self {
        self.overrides.period = Some(period.into());
        self
    }

    /// What travel times do between their departures.
    pub fn between(mut self, between: Between) -> Self {
        self.overrides.between = Some(between.model());
        self
    }

    /// What costs do between their departures.
    pub fn cost_between(mut self, between: Between) -> Self {
        self.overrides.cost_between = Some(between.model());
        self
    }

    /// The time of every leg, such as `1d`, for a table that has only costs.
    pub fn leg_time(mut self, time: impl Into<String>) -> Self {
        self.overrides.leg_time = Some(time.into());
        self
    }

    /// Whether a leg is closed at a departure for which it has no row. By default its other rows fill the gap.
    pub fn close_missing(mut self, close: bool) -> Self {
        self.overrides.close_missing = close;
        self
    }

    /// Whether legs run only at their departures. By default the table decides, and a warning says how.
    pub fn timetable(mut self, is_timetable: bool) -> Self {
        self.overrides.timetable = Some(is_timetable);
        self
    }

    /// Whether a leg that is given one way only is the same the other way.
    pub fn symmetric(mut self, is_symmetric: bool) -> Self {
        self.overrides.symmetric = is_symmetric;
        self
    }

    /// Whether a leg may lead through other places of the table, without visiting them.
    pub fn pass_through(mut self, may_pass: bool) -> Self {
        self.overrides.pass_through = may_pass;
        self
    }

    /// The unit of distances, where the file does not say. A matrix that does not say what it holds then holds distances.
    pub fn distance_unit(mut self, unit: DistanceUnit) -> Self {
        self.overrides.distance_unit = Some(unit);
        self
    }

    /// The unit of travel times, where the file does not say.
    pub fn unit(mut self, unit: Unit) -> Self {
        self.overrides.unit = Some(unit);
        self
    }

    /// The unit of service times, where their heading does not say.
    pub fn service_unit(mut self, unit: Unit) -> Self {
        self.overrides.service_unit = Some(unit);
        self
    }

    /// The unit of departures and windows that are bare numbers, where their heading does not say.
    pub fn departure_unit(mut self, unit: Unit) -> Self {
        self.overrides.departure_unit = Some(unit);
        self
    }

    /// What comes first in dates such as `02/03/2026`.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.overrides.date_order = Some(order);
        self
    }

    /// The decimal mark of tables, where their numbers do not give it away.
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.overrides.decimal_mark = Some(mark);
        self
    }

    /// The sheet of a workbook that holds the travel times.
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.overrides.sheet = Some(name.into());
        self
    }

    /// Says which column has a role, such as `travel-time`.
    pub fn column(mut self, role: impl Into<String>, heading: impl Into<String>) -> Self {
        self.overrides.columns.push((role.into(), heading.into()));
        self
    }

    /// Gives up reading after this long.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Gives up rather than take more bytes than this. The default is half of what the machine allows.
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.memory_limit = Some(bytes);
        self
    }

    /// Gives up once `cancel` is triggered.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Reads an instance. Its format is recognised by its content.
    pub fn read(self, source: Source) -> Result<Instance> {
        self.read_all([source])
    }

    /// Reads an instance from several tables or matrices, or from none with a [`map`](Self::map), a server or a
    /// [`speed`](Self::speed).
    pub fn read_all(self, sources: impl IntoIterator<Item = Source>) -> Result<Instance> {
        let budget = Budget {
            deadline: self.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            memory: Some(self.memory_limit.unwrap_or_else(machine::default_memory)),
            cancel: self.cancel.map(|cancel| cancel.0),
        };
        let files = Files { parts: sources.into_iter().map(|source| source.0).collect(), ..self.files };
        let loaded = tdtsp_formats::read(files, &self.overrides, &budget)?;
        Ok(Instance::new(loaded.instance, loaded.warnings).with_notes(loaded.notes))
    }
}

impl Instance {
    /// Reads a file in any known format. A [`Reader`] has more options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().read(Source::file(path))
    }

    /// Reads text in any known format.
    pub fn parse(text: &str) -> Result<Self> {
        Reader::new().read(Source::bytes(text))
    }

    /// Reads an order of stops: a TSPLIB tour, JSON, a list of indices or names, or an exported model's solution.
    pub fn read_tour(&self, source: Source) -> Result<Vec<usize>> {
        self.read_tour_within(source, &Budget { memory: Some(machine::default_memory()), ..Budget::default() })
    }

    pub(crate) fn read_tour_within(&self, source: Source, budget: &Budget) -> Result<Vec<usize>> {
        let input = source.into_input();
        let name = input.name().to_owned();
        let text = input.load(budget).and_then(|bytes| match tdtsp_formats::is_workbook(&bytes) {
            true => Err(tdtsp_formats::Error::new(
                "one vehicle's tour is not read from a workbook; save the plan as .csv or .json, and give that",
            )),
            false => tdtsp_formats::decode(bytes),
        });
        let read = |text: String| match mip::is_solution(&text, self.model()) {
            true => mip::read_solution(&text, self.model()).map_err(tdtsp_formats::Error::new),
            false => tdtsp_formats::read_tour(&text, self.model()),
        };
        let order = text.and_then(read).map_err(|error| error.in_file(&name))?;
        Ok(self.given_order(&order).to_vec())
    }
}
