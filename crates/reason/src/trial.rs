//! Solving changed copies of an instance, each in a share of the time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use tdtsp_model::{FleetSchedule, Instance, RouteSchedule, Schedule};
use tdtsp_solver::{Method, Observer, Progress, Run, Settings, fleet, solve};

use crate::Shortage;

/// One of an unknown number of trials may take this share of the time that is left.
const SHARE: usize = 6;
/// How often a trial looks whether its caller has cancelled.
const GLANCE: Duration = Duration::from_millis(20);

/// The settings with a deadline that is at most `patience` away.
pub(crate) fn within(settings: Settings<'_>, patience: Duration) -> Settings<'_> {
    let deadline = [settings.deadline, Instant::now().checked_add(patience)].into_iter().flatten().min();
    Settings { deadline, ..settings }
}

/// The settings for work on a copy of `instance`, if there is time left and the copy fits beside it.
pub(crate) fn beside<'a>(instance: &Instance, settings: Settings<'a>) -> Option<Settings<'a>> {
    let limits = Run::new(instance, settings, None);
    let (memory, copy) = (limits.memory(), settings.memory - limits.memory());
    (copy < memory && limits.check().is_ok()).then_some(Settings { memory, ..settings })
}

/// How solving a copy ended.
pub(crate) struct Trial {
    /// Without a fleet, the tour is its only route.
    pub best: Option<FleetSchedule>,
    /// Whether none is better, or there is none.
    pub is_proved: bool,
}

/// A tour as a plan of one route.
pub(crate) fn as_plan(schedule: Schedule) -> FleetSchedule {
    FleetSchedule { value: schedule.value, routes: vec![RouteSchedule { vehicle: 0, schedule }] }
}

/// The instance of which a route of such a plan is a tour.
pub(crate) fn driven_in(instance: &Instance, vehicle: usize) -> &Instance {
    if instance.is_fleet() { instance.of_route(vehicle) } else { instance }
}

/// Solves an instance with or without a fleet, from a `known` plan if there is one.
pub(crate) fn attempt(
    instance: &Instance,
    method: Method,
    settings: Settings<'_>,
    known: Option<&FleetSchedule>,
    observer: Option<Observer<'_>>,
) -> Option<Trial> {
    let known = known.map(FleetSchedule::orders).unwrap_or_default();
    if instance.is_fleet() {
        if Shortage::find(instance, settings.share(2)).is_some() {
            return Some(Trial { best: None, is_proved: true });
        }
        let outcome = fleet::solve(instance, method, settings, &known, observer).ok()?;
        return Some(Trial { best: outcome.best, is_proved: outcome.halt.is_none() });
    }
    let settings = Settings { initial_tour: known.first().map(|tour| &tour.order[..]), ..settings };
    let outcome = solve(instance, method, settings, observer).ok()?;
    Some(Trial { best: outcome.best.map(as_plan), is_proved: outcome.halt.is_none() })
}

/// Solves until the first tour.
pub(crate) fn any_tour(instance: &Instance, settings: Settings<'_>) -> Option<Trial> {
    let is_over = &AtomicBool::new(false);
    let stop_at_a_tour = |progress: Progress| _ = is_over.fetch_or(progress.value.is_some(), Relaxed);
    thread::scope(|scope| {
        // A run heeds one flag only, so the caller's is passed on until the sender is dropped.
        let (_running, ended) = mpsc::channel::<()>();
        if let Some(cancel) = settings.cancel {
            _ = thread::Builder::new().spawn_scoped(scope, move || {
                while ended.recv_timeout(GLANCE) == Err(RecvTimeoutError::Timeout) {
                    is_over.fetch_or(cancel.load(Relaxed), Relaxed);
                }
            });
        }
        attempt(instance, Method::Auto, Settings { cancel: Some(is_over), ..settings }, None, Some(&stop_at_a_tour))
    })
}

/// Drops entries of `kept`, many at once and then fewer, wherever the instance `keeping` the rest is proved to have no tour.
pub(crate) fn shrink<T: Copy + PartialEq>(
    instance: &Instance,
    mut kept: Vec<T>,
    settings: Settings<'_>,
    keeping: impl Fn(&[T]) -> Option<Instance>,
) -> Vec<T> {
    let mut at_once = kept.len();
    while at_once > 0 {
        for dropped in kept.clone().chunks(at_once) {
            let Some(settings) = beside(instance, settings) else { return kept };
            let rest: Vec<T> = kept.iter().copied().filter(|one| !dropped.contains(one)).collect();
            let outcome = keeping(&rest).and_then(|relaxed| any_tour(&relaxed, settings.share(SHARE)));
            if outcome.is_some_and(|outcome| outcome.best.is_none() && outcome.is_proved) {
                kept = rest;
            }
        }
        at_once = if at_once == 1 { 0 } else { at_once.div_ceil(2).min(kept.len()) };
    }
    kept
}
