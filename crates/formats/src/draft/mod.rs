//! An instance as it was given: exact decimals, in the shape of `tdtsp/1`, and not yet checked.

mod apply;
mod decimals;
mod fleet;
mod floats;
mod legs;
mod reuse;
mod rules;
mod scale;
mod stops;
mod table;

use tdtsp_model::limits::MAX_DECIMALS;
use tdtsp_model::{Between, Clock, Decimal, DistanceUnit, End, Instance, Invalid, Metric, Objective, Parts, Waiting};

use crate::error::Within;
use crate::{Budget, Error, Result};
pub(crate) use apply::{period, resumptions, start_moments, start_range, start_time};
pub(crate) use legs::check_stop_count;
pub use rules::{Break, Group, Rules, Shipment, StopRules, Vehicle};
use scale::{Amount, Scale};
pub use table::{Cell, Cells, Table};

/// An instance. What is `None` takes its default.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Draft {
    pub name: Option<String>,
    pub travel_time: Legs,
    pub cost: Option<Legs>,
    pub distance: Option<Table>,
    pub distance_unit: Option<DistanceUnit>,
    pub objective: Option<Objective>,
    pub stops: Option<Vec<Stop>>,
    pub start: usize,
    /// Whether `start` is `"anywhere"`.
    pub starts_anywhere: bool,
    pub end: Option<End>,
    /// The earliest and the latest.
    pub start_time: Option<[Cell; 2]>,
    pub waiting: Waiting,
    pub decimals: Option<u32>,
    pub cost_decimals: Option<u32>,
    pub clock: Option<Clock>,
    pub rules: Rules,
}

/// Travel times or costs.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub enum Legs {
    /// An entry per leg. A function stands in for the null cell of its index; these indices rise.
    Array { table: Table, functions: Vec<(usize, Function)> },
    /// TSPLIB's distances between finite points.
    Points { points: Vec<[f64; 3]>, metric: Metric },
    /// A matrix per time.
    Matrices { timing: Timing, matrices: Vec<Table> },
    /// A program's own numbers among `stops` stops, leg by leg and then time by time. NaN and +∞ are null.
    Floats { timing: Timing, stops: usize, values: Vec<f64> },
    /// One matrix, and a factor per time.
    Profile { timing: Timing, matrix: Table, factors: Cells },
    /// Distances, and a speed per class and time.
    Speeds { distance: Table, class: Option<Table>, times: Cells, speeds: Vec<Cells> },
}

impl From<Table> for Legs {
    fn from(table: Table) -> Self {
        Self::Array { table, functions: Vec::new() }
    }
}

/// The times that the matrices or factors hold at.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Timing {
    pub times: Cells,
    pub between: Between,
    pub period: Option<Cell>,
}

/// A function of time.
#[derive(Clone, Debug)]
pub struct Function {
    /// What holds between the points.
    pub between: Between,
    /// A time and a value in turn, for each point.
    pub points: Cells,
}

/// A number, or a function of time.
#[derive(Clone, Debug)]
pub enum Entry {
    /// The same at all times.
    Fixed(Cell),
    /// By the time.
    Varying(Function),
}

/// A place to visit.
#[derive(Clone, Debug, Default)]
#[expect(missing_docs, reason = "the fields are the keys of `tdtsp/1`")]
pub struct Stop {
    pub name: Option<String>,
    pub location: Option<tdtsp_model::Location>,
    pub service: Option<Entry>,
    pub windows: Option<Windows>,
    pub notes: Vec<(String, String)>,
    pub rules: StopRules,
}

/// When service may begin: each window is an open and a close, and null is no limit.
#[derive(Clone, Debug)]
pub enum Windows {
    /// The key `window`.
    One([Cell; 2]),
    /// The key `windows`.
    Several(Vec<[Cell; 2]>),
}

impl Windows {
    pub(crate) fn as_slice(&self) -> &[[Cell; 2]] {
        match self {
            Self::One(window) => std::slice::from_ref(window),
            Self::Several(windows) => windows,
        }
    }
}

impl Draft {
    /// These travel times, and the defaults for all else.
    pub fn new(travel_time: Legs) -> Self {
        Self {
            name: None,
            travel_time,
            cost: None,
            distance: None,
            distance_unit: None,
            objective: None,
            stops: None,
            start: 0,
            starts_anywhere: false,
            end: None,
            start_time: None,
            waiting: Waiting::Windows,
            decimals: None,
            cost_decimals: None,
            clock: None,
            rules: Rules::default(),
        }
    }

    /// Checks all that the model takes on trust, and rounds every time and cost to ticks.
    pub fn build(mut self, budget: &Budget) -> Result<Instance> {
        let count = legs::stop_count(&self.travel_time).within("travel_time")?;
        let decimals = self.decimals.map_or_else(|| decimals::needed(&self, budget), Ok)?;
        let scale = Scale { decimals, cost_decimals: self.cost_decimals.unwrap_or(decimals) };
        check_places(decimals).within("decimals")?;
        check_places(scale.cost_decimals).within("cost_decimals")?;
        let convert = |given, amount| legs::Converter { count, scale, amount, budget }.legs(given);
        let travel_time = convert(self.travel_time, Amount::TravelTime).within("travel_time")?;
        let cost = self.cost.map(|cost| convert(cost, Amount::Cost)).transpose().within("cost")?;
        let distance = self.distance.map(|table| {
            legs::Converter { count, scale, amount: Amount::Cost, budget }.distances(&table, self.distance_unit)
        });
        let distance = distance.transpose().within("distance")?;
        let vehicles = std::mem::take(&mut self.rules.vehicles);
        let rules = self.rules.convert(self.stops.as_deref().unwrap_or_default(), scale)?;
        let stops = stops::convert(self.stops, count, scale).within("stops")?;
        let start_time = match self.start_time {
            Some(range) => scale.start_time(range).within("start_time")?,
            None => stops::default_start_time(stops.get(self.start).filter(|_| !self.starts_anywhere)),
        };
        let objective = rules.weights.map(|_| Objective::Weighted).or(self.objective);
        let objective = objective.unwrap_or(if cost.is_some() { Objective::Cost } else { Objective::Duration });
        let (name, start, waiting, clock) = (self.name, self.start, self.waiting, self.clock);
        let end = self.end.unwrap_or(End::At(start));
        let mut parts = Parts {
            name,
            decimals,
            stops,
            travel_time: travel_time.into(),
            cost: cost.map(Into::into),
            cost_decimals: self.cost_decimals,
            distance,
            objective,
            start,
            starts_anywhere: false,
            end,
            start_time,
            waiting,
            clock,
            rules,
        };
        if !vehicles.is_empty() {
            let keys = fleet::FileKeys { end: self.end, has_start_time: self.start_time.is_some() };
            parts.starts_anywhere = self.starts_anywhere && vehicles.iter().any(|vehicle| vehicle.start.is_none());
            budget.afford(vehicles.len().saturating_mul(count * tdtsp_model::limits::BYTES_PER_TYPE_AND_STOP))?;
            let types = rules::each(vehicles, |vehicle| vehicle.convert(&parts, keys, scale)).within("vehicles")?;
            parts.set_fleet(types);
        } else if self.starts_anywhere {
            check_free_start(self.end, count)?;
            let tables =
                parts.travel_time.bytes().max(8 * count * count) + parts.cost.as_ref().map_or(0, |cost| cost.bytes());
            budget.afford(3 * tables)?;
            parts.start_anywhere();
        }
        Instance::new(parts).map_err(|Invalid { field, entry, cause }| match entry {
            Some((index, key)) => Error::new(cause).within(key).within(index).within(field),
            None => Error::new(cause).within(field),
        })
    }
}

fn check_places(places: u32) -> Result<()> {
    if places <= MAX_DECIMALS {
        return Ok(());
    }
    Err(Error::new(format!("{places} decimal places are past the limit; use 0 to {MAX_DECIMALS}")))
}

/// A tour without a start has none to return to.
fn check_free_start(end: Option<End>, count: usize) -> Result<()> {
    let cause = match end {
        Some(End::At(end)) if end >= count => format!("there is no stop {end}; use an index from 0 to {}", count - 1),
        Some(_) => return Ok(()),
        None => {
            "a tour that starts anywhere has no start to return to; give --end anywhere, or --end with a stop".into()
        }
    };
    Err(Error::new(cause).within("end"))
}

/// The number as an index or a count, if it is one.
pub(crate) fn as_count(number: Decimal) -> Option<usize> {
    number.ticks(0).filter(|_| number.places() == 0).and_then(|whole| usize::try_from(whole).ok())
}

/// The key of a function in `tdtsp/1`.
pub(crate) fn between_name(between: Between) -> &'static str {
    match between {
        Between::Linear => "linear",
        Between::Steps => "steps",
    }
}
