//! Sharing the flags for the day so far out among the vehicles.

use std::collections::BTreeMap;

use tdtsp_formats::{SavedFleetPlan, SavedRoute, read_vehicle};
use tdtsp_model::{self as model, Time};

use crate::cli::replan::progress::Told;
use crate::cli::replan::so_far::{SoFar, Words};
use crate::{Error, Result};

/// The index of a vehicle's type, and which of that type it is.
pub(super) type Unit = (usize, usize);

/// All that is known of one vehicle.
#[derive(Default)]
pub(super) struct Known {
    pub saved: SavedRoute,
    pub told: Told,
    pub free: Option<Time>,
    pub drops_out: bool,
}

/// The vehicles that the plan or the flags speak of.
pub(super) fn share_out(flags: &SoFar, day: &model::Instance, plan: &SavedFleetPlan) -> Result<BTreeMap<Unit, Known>> {
    let saved = |route: &SavedRoute| (route.vehicle, Known { saved: route.clone(), ..Known::default() });
    let mut fleet = Fleet { day, words: Words(day), all: plan.routes.iter().map(saved).collect() };
    fleet.by_stop(&flags.done_through, "--done-through", |told, stop| told.done_through.replace(stop).is_none())?;
    fleet.by_stop(&flags.at, "--at", |told, stop| told.at.replace(stop).is_none())?;
    fleet.by_stop(&flags.done, "--done", |told, stop| add(&mut told.done, stop))?;
    fleet.by_stop(&flags.not_done, "--not-done", |told, stop| add(&mut told.not_done, stop))?;
    fleet.by_stop(&flags.loaded, "--loaded", |told, stop| add(&mut told.loaded, stop))?;
    let words = fleet.words;
    for text in &flags.started {
        let (known, time) = fleet.named(text, "--started", "08:10")?;
        known.told.started = Some(words.time(time, "--started")?);
    }
    for text in &flags.free {
        let (known, time) = fleet.named(text, "--free", "12:55")?;
        known.free = Some(words.time(time, "--free")?);
    }
    for text in &flags.breaks_taken {
        let (known, count) = fleet.named(text, "--breaks-taken", "1")?;
        known.told.breaks_taken = Some(Words::breaks(count)?);
    }
    for label in &flags.out {
        fleet.all.entry(unit(label, day, "--out")?).or_default().drops_out = true;
    }
    Ok(fleet.all)
}

fn add(stops: &mut Vec<usize>, stop: usize) -> bool {
    stops.push(stop);
    true
}

fn unit(label: &str, day: &model::Instance, flag: &str) -> Result<Unit> {
    Ok(read_vehicle(label, day).map_err(|error| error.in_file(flag))?)
}

struct Fleet<'a> {
    day: &'a model::Instance,
    words: Words<'a>,
    all: BTreeMap<Unit, Known>,
}

impl Fleet<'_> {
    /// Takes `VEHICLE=VALUE` apart.
    fn named<'t>(&mut self, text: &'t str, flag: &str, example: &str) -> Result<(&mut Known, &'t str)> {
        let unnamed =
            || Error::input(format!("{flag}: with a fleet, say which vehicle is meant, as in \"Van 2={example}\""));
        let (label, value) = text.rsplit_once('=').ok_or_else(unnamed)?;
        Ok((self.all.entry(unit(label, self.day, flag)?).or_default(), value))
    }

    /// Gives each stop of a flag to the vehicle that is named before it, or else to the one that the plan has for it.
    /// `tell` says whether the vehicle could take it.
    fn by_stop(&mut self, texts: &[String], flag: &str, tell: impl Fn(&mut Told, usize) -> bool) -> Result<()> {
        for text in texts.iter().flat_map(|text| self.pieces(text, flag)).collect::<Vec<_>>() {
            let (named, list) = match text.split_once('=').filter(|_| self.words.stops([text], flag).is_err()) {
                Some((label, list)) => (Some(unit(label, self.day, flag)?), list),
                None => (None, text),
            };
            for stop in self.words.stops([list], flag)? {
                let name = self.day.describe(stop);
                let unit = named.or_else(|| self.owner(stop)).ok_or_else(|| {
                    Error::input(format!("{flag}: no vehicle has {name} in the plan; name one, as in \"Van 2=STOP\""))
                })?;
                if !tell(&mut self.all.entry(unit).or_default().told, stop) {
                    return Err(Error::input(format!(
                        "{flag}: {name} is a second stop for its vehicle; give one each"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Cuts `Van 1=A,B,Van 2=C` before each vehicle.
    fn pieces<'t>(&self, text: &'t str, flag: &str) -> Vec<&'t str> {
        let names_vehicle =
            |rest: &str| rest.split_once('=').is_some_and(|(label, _)| unit(label, self.day, flag).is_ok());
        if self.words.stops([text], flag).is_ok() {
            return vec![text];
        }
        let (mut pieces, mut from) = (Vec::new(), 0);
        for (comma, _) in text.match_indices(',') {
            let is_in_label = !text[from..comma].contains('=') && names_vehicle(&text[from..]);
            if !is_in_label && names_vehicle(text[comma + 1..].trim_start()) {
                pieces.push(text[from..comma].trim_start());
                from = comma + 1;
            }
        }
        pieces.push(text[from..].trim_start());
        pieces
    }

    fn owner(&self, stop: usize) -> Option<Unit> {
        let has = |plan: &tdtsp_formats::SavedPlan| {
            plan.visits.iter().any(|&(own, _)| own == stop)
                || plan.underway.as_ref().is_some_and(|it| it.done.contains(&stop))
        };
        self.all.iter().find(|(_, known)| has(&known.saved.plan)).map(|(&unit, _)| unit)
    }
}
