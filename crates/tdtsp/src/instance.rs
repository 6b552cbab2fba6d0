//! A checked problem.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use tdtsp_model as model;

use crate::{End, Location, Number, Objective, Reader, Result, Schedule, Source, Violation, Waiting};

/// A problem that has been checked, and cannot change. Clones share its data.
#[derive(Clone, Debug)]
pub struct Instance {
    model: Arc<model::Instance>,
    pub(crate) warnings: Arc<[String]>,
    /// Whether the travel times were made up from coordinates.
    pub(crate) is_estimate: bool,
    /// The last time of a table that does not repeat.
    pub(crate) data_end: Option<model::Time>,
}

impl Instance {
    pub(crate) fn new(model: model::Instance, mut warnings: Vec<String>) -> Self {
        let mut ends = vec![model.start];
        ends.extend((0..model.stop_count()).filter(|&stop| stop != model.start && model.end == End::At(stop)));
        for stop in ends.into_iter().filter(|&stop| model.stops[stop].service.as_constant() != Some(0)) {
            let (role, mend) = if stop == model.start {
                ("starts", "add it to the start time")
            } else {
                ("ends", "add it to the finish")
            };
            let name = model.describe(stop);
            warnings.push(format!("the service time of {name} is not counted, as the tour {role} there; {mend}"));
        }
        Self { model: Arc::new(model), warnings: warnings.into(), is_estimate: false, data_end: None }
    }

    /// The instance in ticks, for the project's other crates. It makes no promise of stability.
    #[doc(hidden)]
    pub fn model(&self) -> &model::Instance {
        &self.model
    }

    /// Reads a file in any known format. A [`Reader`] has more options.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Reader::new().read(Source::file(path))
    }

    /// Reads text in any known format.
    pub fn parse(text: &str) -> Result<Self> {
        Reader::new().read(Source::bytes(text))
    }

    /// Writes the instance as `tdtsp/1`. `out` should be buffered.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        tdtsp_formats::write_instance(&self.model, &mut out)
    }

    /// Saves the instance as `tdtsp/1`, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(tdtsp_formats::save(path.as_ref(), |out| self.write(out))?)
    }

    /// What looked wrong in the input without being an error, each with what to do about it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The instance's label.
    pub fn name(&self) -> Option<&str> {
        self.model.name.as_deref()
    }

    /// The number of stops, the start included.
    pub fn stop_count(&self) -> usize {
        self.model.stop_count()
    }

    /// The name of a stop, if it exists and has one.
    pub fn stop_name(&self, stop: usize) -> Option<&str> {
        self.model.stops.get(stop)?.name.as_deref()
    }

    /// Where a stop is, if it exists and that is known.
    pub fn location(&self, stop: usize) -> Option<Location> {
        self.model.stops.get(stop)?.location
    }

    /// What a tour minimises.
    pub fn objective(&self) -> Objective {
        self.model.objective
    }

    /// The first stop.
    pub fn start(&self) -> usize {
        self.model.start
    }

    /// Where a tour ends.
    pub fn end(&self) -> End {
        self.model.end
    }

    /// When a tour may wait.
    pub fn waiting(&self) -> Waiting {
        self.model.waiting
    }

    /// The decimal places that times and costs are worked to.
    pub fn decimals(&self) -> u32 {
        self.model.decimals
    }

    /// A time as `07:30:00`, `01:15:00+1d` or `2026-03-02T07:30:00`, if times are seconds since midnight.
    pub fn clock_time(&self, time: Number) -> Option<String> {
        Some(self.model.clock?.show(time.0.ticks(self.decimals())?, self.decimals()))
    }

    /// Reads an order of stops: a TSPLIB tour, JSON, a list of indices or names, or an exported model's solution.
    pub fn read_tour(&self, source: Source) -> Result<Vec<usize>> {
        let input = source.into_input();
        let name = input.name().to_owned();
        let text = input.load(&Default::default()).and_then(tdtsp_formats::decode);
        let read = |text: String| match tdtsp_export::is_solution(&text, &self.model) {
            true => tdtsp_export::read_solution(&text, &self.model).map_err(tdtsp_formats::Error::new),
            false => tdtsp_formats::read_tour(&text, &self.model),
        };
        Ok(text.and_then(read).map_err(|error| error.in_file(&name))?)
    }

    /// The best schedule for an order, with the start time and the waits chosen where they are free.
    ///
    /// The order runs from the start to the end, so a round trip names the start twice.
    pub fn evaluate(&self, order: &[usize]) -> std::result::Result<Schedule, Violation> {
        match tdtsp_solver::evaluate(&self.model, order) {
            Ok(schedule) => Ok(Schedule::new(self, schedule)),
            Err(violation) => Err(Violation::new(self, violation)),
        }
    }

    /// Undoes [`number`](Self::number).
    pub(crate) fn ticks(&self, number: Number) -> i64 {
        let (mantissa, exponent) = number.0.parts();
        mantissa * 10_i64.pow(self.decimals().saturating_add_signed(exponent))
    }

    pub(crate) fn number(&self, ticks: i64) -> Number {
        Number(self.model.in_units(ticks))
    }
}
