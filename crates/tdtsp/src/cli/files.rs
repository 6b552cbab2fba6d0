//! The arguments that save a result.

use std::fs;
use std::path::{Path, PathBuf};

use tdtsp_formats::{Labels, printable};

use super::{both, tell};
use crate::{Error, Instance, Output, Plan, Result, Route, Schedule};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Files {
    /// Save the schedule as .xlsx, .csv, .json, .geojson, .gpx, .kml, .ics or .tour (TSPLIB); may be given several
    /// times. With a fleet, {vehicle} in the name gives each driver a file
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Save a page with the day, the map and the stops, for a phone or for paper
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

/// In the name of a file, this stands for each vehicle that drives.
const EACH_VEHICLE: &str = "{vehicle}";

/// Files that nothing is known to stand in the way of.
pub(super) struct Checked {
    files: Vec<(PathBuf, Output)>,
    instance: Instance,
    inputs: Vec<PathBuf>,
}

impl Files {
    /// Finds what would go wrong before the time is spent on solving.
    pub(super) fn check(self, instance: &Instance, inputs: &[impl AsRef<Path>]) -> Result<Checked> {
        let outputs = self.output.into_iter().map(|path| Output::of_path(&path).map(|output| (path, output)));
        let files: Vec<_> = outputs.chain(self.report.map(|path| Ok((path, Output::Html)))).collect::<Result<_>>()?;
        let mut targets: Vec<(PathBuf, Output, bool)> = Vec::new();
        for (path, output) in &files {
            output.check(instance)?;
            output.warning(instance).iter().for_each(|warning| tell("warning", &format!("{}: {warning}", shown(path))));
            let (earlier, each) = (targets.len(), for_each_vehicle(instance, path));
            let is_of_route = each.is_some();
            for path in each.unwrap_or_else(|| vec![path.clone()]) {
                check_target(&path, inputs)?;
                let mut others = targets[..earlier].iter().filter(|it| (it.1, it.2) != (*output, is_of_route));
                if others.any(|(other, ..)| *other == path || is_same(other, &path)) {
                    let cause = "two results would be saved there; name two files";
                    return Err(Error::input(format!("{}: {cause}", shown(&path))));
                }
                targets.push((path, *output, is_of_route));
            }
        }
        Ok(Checked { files, instance: instance.clone(), inputs: inputs.iter().map(|it| it.as_ref().into()).collect() })
    }
}

/// The text of a path that stands for a file per vehicle.
fn pattern<'a>(instance: &Instance, path: &'a Path) -> Option<&'a str> {
    path.to_str().filter(|path| instance.model().is_fleet() && path.contains(EACH_VEHICLE))
}

/// The files that such a path stands for. No more vehicles of a type can drive than there are stops.
fn for_each_vehicle(instance: &Instance, path: &Path) -> Option<Vec<PathBuf>> {
    let (pattern, labels) = (pattern(instance, path)?, Labels::of(instance.model()));
    let types = instance.model().rules.fleet.iter().enumerate();
    let all = types.flat_map(|(vehicle, it)| (0..it.count.min(instance.stop_count())).map(move |unit| (vehicle, unit)));
    Some(all.map(|(vehicle, unit)| pattern.replace(EACH_VEHICLE, &labels.plain_name(vehicle, unit)).into()).collect())
}

/// Fails if a file cannot be saved at `path`, or would replace one of `inputs`.
pub(super) fn check_target(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    let cause = if inputs.iter().any(|input| input.as_ref() == path || is_same(input.as_ref(), path)) {
        "this is an input, which the result would replace; name another file"
    } else if path.is_dir() {
        "this is a folder; name a file in it"
    } else if path.parent().is_some_and(|folder| folder != Path::new("") && !folder.is_dir()) {
        "cannot write it, as its folder does not exist; create the folder"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("{}: {cause}", shown(path))))
}

impl Checked {
    /// Saves all that can be saved, and reports each failure.
    pub(super) fn save(&self, tour: Option<&Schedule>, save: impl Fn(&Path, Output) -> Result<()>) -> Result<()> {
        let ending = self.save_each(tour.is_some(), &[], save);
        tour.and_then(Schedule::drawing_warning).iter().for_each(|warning| tell("warning", warning));
        ending
    }

    /// The same for a fleet, with the files of each vehicle.
    pub(super) fn save_plan(&self, plan: Option<&Plan>, save: impl Fn(&Path, Output) -> Result<()>) -> Result<()> {
        let ending = self.save_each(plan.is_some(), plan.map_or(&[], Plan::routes), save);
        plan.and_then(Plan::drawing_warning).iter().for_each(|warning| tell("warning", warning));
        ending
    }

    fn save_each(&self, is_found: bool, routes: &[Route], save: impl Fn(&Path, Output) -> Result<()>) -> Result<()> {
        let mut ending = Ok(());
        for (path, output) in &self.files {
            match pattern(&self.instance, path) {
                Some(pattern) if is_found => ending = both(ending, self.save_routes(pattern, *output, routes)),
                None if is_found || !output.needs_tour() => ending = both(ending, save(path, *output)),
                _ => self.not_written(path),
            }
        }
        ending
    }

    fn save_routes(&self, pattern: &str, output: Output, routes: &[Route]) -> Result<()> {
        let (mut ending, mut idle) = (Ok(()), for_each_vehicle(&self.instance, Path::new(pattern)).unwrap_or_default());
        for schedule in routes.iter().map(Route::schedule) {
            let path =
                PathBuf::from(pattern.replace(EACH_VEHICLE, schedule.itinerary.plain_name().unwrap_or_default()));
            ending = both(ending, check_target(&path, &self.inputs).and_then(|()| schedule.save(&path, output)));
            idle.retain(|other| *other != path);
        }
        for path in idle.iter().filter(|path| path.exists()) {
            tell("warning", &format!("{} is an older file, as that vehicle does not drive in this plan", shown(path)));
        }
        ending
    }

    /// Says that nothing is saved.
    pub(super) fn skip(&self) {
        self.files.iter().for_each(|(path, _)| self.not_written(path));
    }

    fn not_written(&self, path: &Path) {
        let paths = for_each_vehicle(&self.instance, path).unwrap_or_else(|| vec![path.into()]);
        let stale = if paths.iter().any(|it| it.exists()) { "; the file that is there is an older one" } else { "" };
        tell("warning", &format!("{} was not written, as there is no {}{stale}", shown(path), self.instance.whole()));
    }
}

pub(super) fn is_same(one: &Path, other: &Path) -> bool {
    one.is_file() && fs::canonicalize(one).is_ok_and(|one| fs::canonicalize(other).is_ok_and(|other| one == other))
}

pub(super) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
