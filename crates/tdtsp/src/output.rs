//! Results as files.

use std::path::Path;
use std::slice;

use tdtsp_formats::printable;
use tdtsp_report::{self as report, Itinerary, Page};

use crate::{Error, Instance, Location, Plan, Progress, Result, Schedule, Solution, Status};

const NO_TEXT: &str = "a workbook is no text; save it, or ask for its bytes";

/// A kind of file that holds a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A row per visit.
    Csv,
    /// The object that `--json` prints.
    Json,
    /// A point per visit and a line per leg. The stops need latitudes and longitudes.
    GeoJson,
    /// A TSPLIB tour, or one for each vehicle.
    Tour,
    /// The report: one page that needs no network.
    Html,
    /// A workbook for the driver. It is no text, so it comes from `to_bytes` or `save`, and not from `render`.
    Xlsx,
    /// Waypoints, a route and a track. The stops need latitudes and longitudes.
    Gpx,
    /// The same for Google Earth and its like.
    Kml,
    /// A calendar with an event per visit. The times must be on a clock. If they have no date, they are today's.
    Ics,
}

impl Output {
    /// Every kind but those of [`FOR_DRIVERS`](Self::FOR_DRIVERS). Each of these can be rendered as text.
    pub const ALL: &[Self] = &[Self::Csv, Self::Json, Self::GeoJson, Self::Tour, Self::Html];

    /// The kinds for a driver's spreadsheet, navigator and calendar.
    pub const FOR_DRIVERS: &[Self] = &[Self::Xlsx, Self::Gpx, Self::Kml, Self::Ics];

    /// The extension of such a file, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Json => "json",
            Self::GeoJson => "geojson",
            Self::Tour => "tour",
            Self::Html => "html",
            Self::Xlsx => "xlsx",
            Self::Gpx => "gpx",
            Self::Kml => "kml",
            Self::Ics => "ics",
        }
    }

    /// The kind that a file's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Result<Self> {
        let (path, all) = (path.as_ref(), Self::ALL.iter().chain(Self::FOR_DRIVERS).copied());
        let extension = path.extension().unwrap_or_default();
        all.clone().find(|output| extension.eq_ignore_ascii_case(output.extension())).ok_or_else(|| {
            let (name, known) = (printable(&path.to_string_lossy()), all.map(Self::extension).collect::<Vec<_>>());
            Error::input(format!("{name}: the extension says what to write; use one of .{}", known.join(", .")))
        })
    }

    /// Fails if no tour of `instance` can be written in this way.
    pub fn check(self, instance: &Instance) -> Result<()> {
        let is_unplaced = |&stop: &usize| !matches!(instance.location(stop), Some(Location::Earth { .. }));
        match (self, (0..instance.stop_count()).find(is_unplaced)) {
            (Self::GeoJson | Self::Gpx | Self::Kml, Some(stop)) => Err(Error::input(format!(
                "{} needs a latitude and a longitude for every stop, and {} has none; add them, or write .csv",
                self.extension().to_uppercase().replace("GEO", "Geo"),
                instance.model().describe(stop)
            ))),
            (Self::Ics, _) if instance.model().clock.is_none() => Err(Error::input(
                "a calendar needs times on a clock, and these have no unit; give --unit s if they are seconds since \
                 midnight, or write .xlsx",
            )),
            _ => Ok(()),
        }
    }

    /// What has to be assumed to write a tour of `instance` in this way.
    pub(crate) fn warning(self, instance: &Instance) -> Option<String> {
        (self == Self::Ics && instance.model().clock?.date.is_none()).then(|| {
            let today = report::today();
            format!("the times have no date, so the calendar has them today; give --start-time with one, as in {today}T07:30")
        })
    }

    /// Whether a result without a tour can be written in this way.
    #[cfg(feature = "cli")]
    pub(crate) fn needs_tour(self) -> bool {
        !matches!(self, Self::Json | Self::Html)
    }
}

impl Schedule {
    /// The columns of the CSV file. It makes no promise of stability.
    #[doc(hidden)]
    pub fn columns(&self) -> Vec<report::Column> {
        report::columns(slice::from_ref(&self.itinerary))
    }

    /// What was assumed, or went without, in writing a file of this kind. It makes no promise of stability.
    #[doc(hidden)]
    pub fn warnings_of(&self, output: Output) -> Vec<String> {
        output.warning(&self.instance).into_iter().chain(self.drawing_warning()).collect()
    }

    /// What to say if a server gave no lines for a file that was written.
    pub(crate) fn drawing_warning(&self) -> Option<String> {
        Some(format!(
            "some legs are drawn as straight lines, for want of an answer from {}",
            printable(self.itinerary.drawing_failure()?)
        ))
    }

    /// The content of a file that holds the schedule.
    pub fn render(&self, output: Output) -> Result<String> {
        output.check(&self.instance)?;
        Ok(match output {
            Output::Csv => report::csv(slice::from_ref(&self.itinerary)),
            Output::Json => self.to_json() + "\n",
            Output::GeoJson => report::geojson(slice::from_ref(&self.itinerary)),
            Output::Tour => report::tsplib_tour(&self.itinerary),
            Output::Html => self.page().html(),
            Output::Gpx => report::gpx(&self.itinerary),
            Output::Kml => report::kml(&self.itinerary),
            Output::Ics => calendar(slice::from_ref(&self.itinerary))?,
            Output::Xlsx => return Err(Error::input(NO_TEXT)),
        })
    }

    /// As [`render`](Self::render), for any kind of file.
    pub fn to_bytes(&self, output: Output) -> Result<Vec<u8>> {
        let status = self.itinerary.vehicle().map_or("the order was given", |_| "one route of a plan");
        if output == Output::Xlsx { self.workbook(status) } else { self.render(output).map(Into::into) }
    }

    /// Saves what [`to_bytes`](Self::to_bytes) gives, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, output: Output) -> Result<()> {
        save(path.as_ref(), &self.to_bytes(output)?)
    }

    fn workbook(&self, status: &str) -> Result<Vec<u8>> {
        report::workbook(&self.itinerary, &remarks(status, self.warnings())).map_err(no_workbook)
    }

    fn page(&self) -> Page<'_> {
        let (instance, tour) = (self.itinerary.instance(), Some(&self.itinerary));
        Page { instance, tour, warnings: self.warnings(), ..empty_page(&self.instance) }
    }
}

impl Plan {
    /// The columns of the CSV file. It makes no promise of stability.
    #[doc(hidden)]
    pub fn columns(&self) -> Vec<report::Column> {
        report::columns(self.itinerary.routes())
    }

    /// What was assumed, or went without, in writing a file of this kind. It makes no promise of stability.
    #[doc(hidden)]
    pub fn warnings_of(&self, output: Output) -> Vec<String> {
        output.warning(&self.instance).into_iter().chain(self.drawing_warning()).collect()
    }

    /// What to say if a server gave no lines for a file that was written.
    pub(crate) fn drawing_warning(&self) -> Option<String> {
        self.routes().iter().find_map(|route| route.schedule().drawing_warning())
    }

    /// The content of a file that holds all the routes. A driver's own comes from the [`Route`](crate::Route).
    pub fn render(&self, output: Output) -> Result<String> {
        output.check(&self.instance)?;
        Ok(match output {
            Output::Csv => report::csv(self.itinerary.routes()),
            Output::Json => self.to_json() + "\n",
            Output::GeoJson => report::geojson(self.itinerary.routes()),
            Output::Tour => report::tsplib_tours(&self.itinerary),
            Output::Html => self.page().html(),
            Output::Gpx => report::fleet_gpx(&self.itinerary),
            Output::Kml => report::fleet_kml(&self.itinerary),
            Output::Ics => calendar(self.itinerary.routes())?,
            Output::Xlsx => return Err(Error::input(NO_TEXT)),
        })
    }

    /// As [`render`](Self::render), for any kind of file.
    pub fn to_bytes(&self, output: Output) -> Result<Vec<u8>> {
        if output == Output::Xlsx {
            self.workbook("the routes were given")
        } else {
            self.render(output).map(Into::into)
        }
    }

    /// Saves what [`to_bytes`](Self::to_bytes) gives, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, output: Output) -> Result<()> {
        save(path.as_ref(), &self.to_bytes(output)?)
    }

    fn workbook(&self, status: &str) -> Result<Vec<u8>> {
        report::fleet_workbook(&self.itinerary, &remarks(status, self.warnings())).map_err(no_workbook)
    }

    fn page(&self) -> Page<'_> {
        Page { plan: Some(&self.itinerary), warnings: self.warnings(), ..empty_page(&self.instance) }
    }
}

impl Solution {
    /// The content of a file that holds the result. Without a tour or a plan, there are only JSON and the report.
    pub fn render(&self, output: Output) -> Result<String> {
        match (output, self.schedule(), self.plan()) {
            (Output::Json, ..) => Ok(self.to_json() + "\n"),
            (Output::Html, schedule, plan) => {
                let page = schedule.map(Schedule::page).or_else(|| plan.map(Plan::page));
                Ok(Page { run: Some(run(self)), ..page.unwrap_or_else(|| empty_page(self.instance())) }.html())
            }
            (_, Some(schedule), _) => schedule.render(output),
            (_, _, Some(plan)) => plan.render(output),
            _ => {
                Err(Error::input(format!("there is no {} to write as .{}", self.instance.whole(), output.extension())))
            }
        }
    }

    /// As [`render`](Self::render), for any kind of file.
    pub fn to_bytes(&self, output: Output) -> Result<Vec<u8>> {
        let status = if self.status() == Status::Optimal { "proved optimal" } else { "not proved optimal" };
        match (output, self.schedule(), self.plan()) {
            (Output::Xlsx, Some(schedule), _) => schedule.workbook(status),
            (Output::Xlsx, _, Some(plan)) => plan.workbook(status),
            _ => self.render(output).map(Into::into),
        }
    }

    /// Saves what [`to_bytes`](Self::to_bytes) gives, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, output: Output) -> Result<()> {
        save(path.as_ref(), &self.to_bytes(output)?)
    }
}

impl Instance {
    /// What an answer to it is called.
    pub(crate) fn whole(&self) -> &'static str {
        if self.model().is_fleet() { "plan" } else { "tour" }
    }
}

fn save(path: &Path, content: &[u8]) -> Result<()> {
    Ok(tdtsp_formats::save(path, |out| out.write_all(content))?)
}

fn calendar(tours: &[Itinerary]) -> Result<String> {
    report::calendar(tours).ok_or_else(|| Error::input("a calendar ends with the year 9999; write .xlsx"))
}

/// The last lines of a workbook's summary.
fn remarks(status: &str, warnings: Vec<String>) -> Vec<(&'static str, String)> {
    [("status", status.into())].into_iter().chain(warnings.into_iter().map(|warning| ("warning", warning))).collect()
}

fn no_workbook(cause: String) -> Error {
    Error::input(format!("cannot make the workbook: {cause}; write .csv"))
}

fn empty_page(instance: &Instance) -> Page<'_> {
    let warnings = instance.warnings().to_vec();
    Page { instance: instance.model(), notes: &instance.notes, tour: None, plan: None, warnings, run: None }
}

fn run(solution: &Solution) -> report::Run {
    let ticks = |number| solution.instance.value_ticks(number);
    let step = |progress: &Progress| report::Step {
        elapsed: progress.elapsed,
        value: progress.value.map(ticks),
        lower_bound: progress.lower_bound.map(ticks),
    };
    report::Run {
        is_proved: solution.stopped == crate::Stopped::Proof,
        history: solution.history.iter().map(step).collect(),
        last: step(&solution.last),
        gap: solution.gap(),
        reason: solution.reason().map(ToString::to_string),
        mends: solution.reason().iter().flat_map(|reason| reason.mends()).map(|mend| mend.message.clone()).collect(),
        left_out: solution.left_out().iter().map(|stop| (stop.stop(), stop.to_string())).collect(),
        at_fault: solution.reason().map_or_else(Vec::new, |reason| reason.stops().to_vec()),
        comparison: solution.comparison().map(ToString::to_string),
    }
}
