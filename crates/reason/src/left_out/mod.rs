//! Why a tour leaves a stop out: whether the stop fits even alone, and the best tour that has to visit it.

mod insertion;
mod words;

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use tdtsp_model::{
    Breakdown, Cost, FleetSchedule, Instance, Plan, Request, RequestKind, Route, Violation, drive, drive_fleet,
};
use tdtsp_solver::{Evaluation, Method, Run, Settings, evaluate_within};

use crate::broken::{broken_rules, has_schedule};
use crate::copy::{set_penalty, without_prices};
use crate::shortage::Bars;
use crate::stops::{companions, fixed_end};
use crate::trial::{as_plan, attempt, beside};
use crate::words::describe_bars;

/// What is known of a stop that the best tour leaves out. Pickles hold it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LeftOut {
    /// The stop.
    pub stop: usize,
    /// Whether a tour of no other job keeps the rules, unless a limit came first. A shipment is taken as a whole.
    pub fits_alone: Option<bool>,
    /// If not, a rule that such a tour breaks, in words.
    pub obstacle: Option<String>,
    /// The best tour that was found with it.
    pub alternative: Option<Alternative>,
    /// Whether it is proved that no tour with it is better than that, or that there is none.
    pub is_proved: bool,
}

/// A tour, as it differs from the best one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alternative {
    /// The stops that it leaves out instead.
    pub displaces: Vec<usize>,
    /// The other stops that only it visits.
    pub admits: Vec<usize>,
    /// Its value minus that of the best tour.
    pub extra: Cost,
    /// The part of that which is penalties.
    pub extra_penalties: Cost,
}

/// If a better tour turns up on the way, it takes the place of `best`.
pub(super) fn find(
    instance: &Instance,
    best: &mut FleetSchedule,
    method: Method,
    settings: Settings<'_>,
) -> Vec<LeftOut> {
    let skipped = best.skipped(instance);
    if skipped.is_empty() {
        return Vec::new();
    }
    let mut tours = Tours { instance, best: Rc::new(best.clone()), with: vec![None; instance.stop_count()] };
    tours.offer(best.clone());
    let mut entries: Vec<LeftOut> = (0..instance.stop_count()).map(LeftOut::unknown).collect();
    // A shipment's delivery goes with its pickup.
    let mut open: Vec<usize> = skipped.into_iter().filter(|&stop| companions(instance, stop)[0] == stop).collect();
    match instance.is_fleet() {
        true => try_each_vehicle(instance, &open, &mut entries, settings),
        false => _ = try_alone(instance, &open, &mut entries, settings),
    }
    open.retain(|&stop| !entries[stop].is_proved);
    for &stop in &open {
        let inserted = match instance.is_fleet() {
            true => insertion::cheapest_in_fleet(instance, best, stop, settings),
            false => insertion::cheapest(instance, &best.routes[0].schedule, stop, settings).map(as_plan),
        };
        inserted.into_iter().for_each(|tour| tours.offer(tour));
    }
    // Most proofs are quick, and the second round gives what they have saved to the others.
    for _ in 0..2 {
        for (done, &stop) in open.iter().enumerate() {
            let Some(settings) = beside(instance, settings.share(open.len() - done)) else { break };
            entries[stop].is_proved = tours.solve_with(stop, method, settings).unwrap_or(false);
        }
        open.retain(|&stop| method != Method::Heuristic && !entries[stop].is_proved);
    }
    *best = FleetSchedule::clone(&tours.best);
    let entry =
        |stop| LeftOut { stop, alternative: tours.alternative(stop), ..entries[companions(instance, stop)[0]].clone() };
    best.skipped(instance).into_iter().map(entry).collect()
}

impl LeftOut {
    fn unknown(stop: usize) -> Self {
        Self { stop, fits_alone: None, obstacle: None, alternative: None, is_proved: false }
    }

    /// What still holds if the user's data has more tours than the instance.
    #[must_use]
    pub fn without_proofs(self) -> Self {
        Self { fits_alone: self.fits_alone.filter(|&fits| fits), obstacle: None, is_proved: false, ..self }
    }
}

fn order_of(instance: &Instance, jobs: impl IntoIterator<Item = usize>) -> Vec<usize> {
    [instance.start].into_iter().chain(jobs).chain(fixed_end(instance)).collect()
}

/// Fills in whether each of `stops` fits alone.
fn try_alone(instance: &Instance, stops: &[usize], entries: &mut [LeftOut], settings: Settings<'_>) -> Option<()> {
    beside(instance, settings)?;
    let mut parts = without_prices(instance);
    instance.free_stops().for_each(|stop| set_penalty(&mut parts, instance, stop, Some(Cost::ZERO)));
    let optional = Instance::new(parts).ok()?;
    for &stop in stops {
        let (order, entry) = (order_of(instance, companions(instance, stop)), &mut entries[stop]);
        if drive(&optional, &Plan::prompt(&optional, order.clone())).is_ok() {
            entry.fits_alone = Some(true);
            continue;
        }
        let Evaluation { driven, halt } = evaluate_within(&optional, &order, settings.share(2));
        entry.fits_alone = (driven.is_ok() || halt.is_none()).then_some(driven.is_ok());
        if entry.fits_alone == Some(false) {
            let obstacle = broken_rules(&optional, &order, settings).first().copied();
            // No other job makes up for these, as it may for a leg that is slow or closed.
            entry.is_proved = matches!(obstacle, Some(Violation::Skill { .. } | Violation::Overload { .. }));
            entry.obstacle = obstacle.map(|violation| violation.describe(instance));
        }
    }
    Some(())
}

/// The same for a fleet, where it is enough that one vehicle can.
fn try_each_vehicle(fleet: &Instance, stops: &[usize], entries: &mut [LeftOut], settings: Settings<'_>) {
    let (bars, limits) = (Bars::of(fleet, settings), Run::new(fleet, settings, None));
    for &stop in stops.iter().take_while(|_| limits.check().is_ok()) {
        let entry = &mut entries[stop];
        if let Some(bars) = bars.against(stop) {
            (entry.fits_alone, entry.obstacle, entry.is_proved) =
                (Some(false), Some(describe_bars(fleet, &bars)), true);
            continue;
        }
        entry.fits_alone = Some(false);
        for vehicle in 0..fleet.rules.fleet.len() {
            let route = Route { vehicle, order: order_of(fleet.of_route(vehicle), companions(fleet, stop)) };
            match has_schedule(fleet, &route, settings.share(2)) {
                Some(false) => {}
                Some(true) => {
                    entry.fits_alone = Some(true);
                    break;
                }
                None => entry.fits_alone = None,
            }
        }
    }
}

/// The best tours that are known, each as a plan.
struct Tours<'a> {
    instance: &'a Instance,
    best: Rc<FleetSchedule>,
    /// By stop, the best that visits it.
    with: Vec<Option<Rc<FleetSchedule>>>,
}

impl Tours<'_> {
    fn offer(&mut self, tour: FleetSchedule) {
        let tour = Rc::new(tour);
        for visit in tour.routes.iter().flat_map(|route| &route.schedule.visits) {
            if self.with[visit.stop].as_ref().is_none_or(|known| tour.value < known.value) {
                self.with[visit.stop] = Some(tour.clone());
            }
        }
        if tour.value < self.best.value {
            self.best = tour;
        }
    }

    /// Looks for the best tour that visits `stop`, and returns whether the search ended in a proof.
    fn solve_with(&mut self, stop: usize, method: Method, settings: Settings<'_>) -> Option<bool> {
        let instance = self.instance;
        tracing::info!("looking for the best tour that visits {}", instance.describe(stop));
        // The search of a fleet repairs a plan that lacks the stop.
        let known = self.with[stop].as_deref().or(instance.is_fleet().then_some(&self.best));
        let outcome = attempt(&requiring(instance, stop)?, method, settings, known, None)?;
        if let Some(found) = outcome.best {
            let plans: Vec<_> = found.routes.iter().map(|route| (route.vehicle, route.schedule.plan())).collect();
            self.offer(match instance.is_fleet() {
                true => drive_fleet(instance, &plans).ok()?,
                false => as_plan(drive(instance, &plans[0].1).ok()?),
            });
        }
        Some(outcome.is_proved)
    }

    fn alternative(&self, stop: usize) -> Option<Alternative> {
        let (instance, tour) = (self.instance, self.with[stop].as_ref()?);
        let (before, after, own) = (self.best.skipped(instance), tour.skipped(instance), companions(instance, stop));
        let only_in = |one: &[usize], other: &[usize]| {
            one.iter().copied().filter(|stop| other.binary_search(stop).is_err() && !own.contains(stop)).collect()
        };
        let penalties = |tour: &FleetSchedule| match instance.is_fleet() {
            true => tour.breakdown(instance).penalties,
            false => Breakdown::of(instance, &tour.routes[0].schedule.visits).penalties,
        };
        Some(Alternative {
            displaces: only_in(&after, &before),
            admits: only_in(&before, &after),
            extra: tour.value - self.best.value,
            extra_penalties: penalties(tour) - penalties(&self.best),
        })
    }
}

/// The instance whose tours are those that visit `stop`.
pub(crate) fn requiring(instance: &Instance, stop: usize) -> Option<Instance> {
    let mut parts = instance.clone().into_parts();
    set_penalty(&mut parts, instance, stop, None);
    if let Some(Request { kind: RequestKind::Group(_), stops, .. }) = instance.requests().of(stop) {
        // The rest of its group ask for a skill that is longer than any that a vehicle has.
        let unknown = instance.rules.vehicles().map(|vehicle| vehicle.skills.concat()).collect::<String>() + "?";
        let others = stops.iter().filter(|&&other| other != stop);
        others.for_each(|&other| parts.rules.of_mut(other).skills.push(unknown.clone()));
    }
    Instance::new(parts).ok()
}
