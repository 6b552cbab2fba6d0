//! One thread's simulated annealing, over a plan or a part of one.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;
use tdtsp_model::RequestKind;

use super::archive::Archive;
use super::context::Context;
use super::driver::Priced;
use super::insertion::Insertion;
use super::plan::{Plan, SavedPlan, Score};
use super::route::{Route, STEPS};
use crate::Halt;
use crate::fleet::run::FleetRun;

/// About how many nanoseconds go with each leg that is driven.
const WORK_PER_STEP: u64 = 40;

/// The jobs of a route that serves one request, and its price.
type Alone<'a> = Option<(&'a [usize], Priced)>;

/// How long to search, and how.
#[derive(Clone, Copy, Debug)]
pub struct Epoch {
    /// In steps of about a nanosecond.
    pub work: u64,
    pub iterations: u64,
    pub temperature: f64,
    /// About what a short leg adds.
    pub scale: f64,
    /// Whether routes are archived.
    pub archives: bool,
}

pub struct Searcher<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) plan: Plan<'a>,
    pub(super) rng: Pcg64Mcg,
    /// The jobs in its part of the plan, visited or not.
    pub(super) jobs: Vec<usize>,
    /// The requests that are still to be inserted.
    pub(super) pending: Vec<usize>,
    /// Whether a required request is not served.
    pub(super) is_short: bool,
    /// By request: for how many iterations it was required and not served.
    pub(super) absences: Vec<u64>,
    /// How far the least values of the legs may misjudge an exchange that is still priced.
    pub(super) hope: f64,
    pub(super) places: Vec<Insertion>,
    /// These mark what one search for places has seen: the stops, and the routes with whether they have room.
    pub(super) stamp: u64,
    pub(super) stop_stamps: Vec<u64>,
    pub(super) route_stamps: Vec<(u64, bool)>,
    /// By type of vehicle and request.
    lone_routes: FxHashMap<(usize, usize), Alone<'a>>,
    /// The steps that went into looking at all start times, less all other steps.
    repricing_debt: i64,
    pub iterations: u64,
    pub best: SavedPlan,
    pub archive: Archive,
}

impl<'a> Searcher<'a> {
    pub fn new(context: &'a Context<'a>, seed: u64) -> Self {
        Self {
            context,
            plan: Plan::load(context, &SavedPlan::default(), Vec::new()),
            rng: Pcg64Mcg::seed_from_u64(seed),
            jobs: Vec::new(),
            pending: Vec::new(),
            is_short: false,
            absences: vec![0; context.penalties.len()],
            hope: 0.0,
            places: Vec::new(),
            stamp: 0,
            stop_stamps: vec![0; context.instance.stop_count() + 1],
            route_stamps: Vec::new(),
            lone_routes: FxHashMap::default(),
            repricing_debt: 0,
            iterations: 0,
            best: SavedPlan::default(),
            archive: Archive::default(),
        }
    }

    /// Takes up a plan, beside which so many vehicles of each type may drive.
    pub fn load(&mut self, saved: &SavedPlan, spare: Vec<usize>) {
        let requests = self.context.instance.requests();
        self.plan = Plan::load(self.context, saved, spare);
        self.jobs = saved.routes.iter().flat_map(|route| &route.jobs).copied().collect();
        self.jobs.extend(saved.absent.iter().map(|&request| requests.all()[request].stops[0]));
        self.best.clone_from(saved);
    }

    pub fn current(&self) -> SavedPlan {
        let mut saved = SavedPlan::default();
        self.plan.save(&mut saved);
        saved
    }

    /// Inserts every absent request that fits and pays.
    pub fn construct(&mut self, run: &FleetRun) -> Result<(), Halt> {
        self.pending.clone_from(&self.plan.absent);
        self.sort_pending();
        let mut ending = Ok(());
        while let Some(request) = self.pending.pop().filter(|_| ending.is_ok()) {
            if self.insert(request) {
                self.plan.absent.retain(|&other| other != request);
                self.plan.commit();
            }
            ending = run.check();
        }
        self.plan.save(&mut self.best);
        ending
    }

    pub fn anneal(&mut self, run: &FleetRun, epoch: Epoch) -> Result<(), Halt> {
        let (until, last) =
            (STEPS.get() + epoch.work / WORK_PER_STEP, self.iterations.saturating_add(epoch.iterations));
        let (mut score, mut least) = (self.plan.score(), self.best.score(self.context));
        self.hope = self.context.params.hope * epoch.scale;
        while STEPS.get() < until && self.iterations < last && !self.jobs.is_empty() {
            run.check()?;
            self.iterations += 1;
            self.is_short = score.missing > 0;
            for attempt in 0..=self.context.params.exchanges {
                let allowed = -epoch.temperature * f64::from(self.rng.random::<f32>().max(f32::MIN_POSITIVE).ln());
                let is_changed = match attempt {
                    0 => self.ruin_and_recreate(score, allowed),
                    1 if self.context.drivers.len() > 1 => self.exchange_vehicles(allowed),
                    2 => self.split_route(allowed),
                    _ => self.exchange(allowed),
                };
                if is_changed {
                    score = self.plan.score();
                    let is_best = score < least;
                    if is_best {
                        self.plan.save(&mut self.best);
                        least = score;
                    }
                    if epoch.archives
                        && score.missing == 0
                        && score.value < least.value + self.context.params.archived_within * epoch.scale
                    {
                        let routes = self.plan.routes.iter().enumerate().filter(|(index, route)| {
                            route.job_count() > 0 && (is_best || self.plan.committed.contains(index))
                        });
                        routes.for_each(|(_, route)| self.archive.note(route, score.value));
                    }
                }
            }
        }
        Ok(())
    }

    /// While required requests are missing, it goes for those that have been missing longest.
    fn ruin_and_recreate(&mut self, before: Score, allowed: f64) -> bool {
        let (context, began) = (self.context, STEPS.get());
        STEPS.set(began + 20);
        let absences = |this: &Self| this.plan.absent.iter().map(|&request| this.absences[request]).sum::<u64>();
        let penalties = |plan: &Plan| Score::of(context, std::iter::empty(), &plan.absent);
        let (absences_before, penalties_before) = (absences(self), penalties(&self.plan).value);
        self.ruin();
        let is_narrowed = |route: &Route| route.starts != context.drivers[route.vehicle].shift.starts;
        let may_reprice =
            self.repricing_debt <= 0 && self.plan.changed.iter().any(|&route| is_narrowed(&self.plan.routes[route]));
        let margin = if may_reprice { self.hope * context.params.repricing_margin } else { 0.0 };
        let room = allowed + margin + penalties_before - penalties(&self.plan).value;
        let is_whole = self.recreate(if self.is_short || !context.is_monotone { f64::INFINITY } else { room });
        let excess = |plan: &Plan| plan.rise() + penalties(plan).value - penalties_before - allowed;
        let (missing, searched) = (penalties(&self.plan).missing, STEPS.get());
        if is_whole && may_reprice && missing <= before.missing && excess(&self.plan) < margin {
            for &route in &self.plan.changed {
                if is_narrowed(&self.plan.routes[route]) {
                    self.plan.routes[route].reprice(context);
                }
            }
        }
        self.repricing_debt =
            (self.repricing_debt + (STEPS.get() - searched) as i64 - (searched - began) as i64).max(0);
        let is_accepted = match absences(self).cmp(&absences_before) {
            _ if !is_whole => false,
            _ if missing < before.missing => true,
            std::cmp::Ordering::Less if self.is_short => true,
            std::cmp::Ordering::Greater => false,
            _ => missing == before.missing && excess(&self.plan) < 0.0,
        };
        if !is_accepted {
            self.plan.undo();
        }
        let is_changed = is_accepted && self.plan.commit();
        for &request in &self.plan.absent {
            self.absences[request] += u64::from(context.penalties[request].is_infinite());
        }
        is_changed
    }

    /// The best route that serves only this request, if a vehicle of this type is free.
    pub(super) fn alone(&mut self, vehicle: usize, request: usize) -> Alone<'a> {
        let context = self.context;
        let best = || {
            let request = &context.instance.requests().all()[request];
            let mut route = Route::new(context, vehicle);
            let ways = request.stops.chunks(if matches!(request.kind, RequestKind::Shipment(_)) { 2 } else { 1 });
            let allowed = ways.filter(|stops| {
                stops.iter().all(|&stop| context.may_visit(vehicle, stop))
                    && context.keeps_loads(vehicle, stops.iter().copied())
            });
            allowed
                .filter_map(|stops| Some((stops, route.price_with(context, 1..1, stops)?)))
                .min_by(|a, b| a.1.value.total_cmp(&b.1.value))
        };
        (self.plan.spare[vehicle] > 0).then(|| *self.lone_routes.entry((vehicle, request)).or_insert_with(best))?
    }
}
