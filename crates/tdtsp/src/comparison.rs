//! What it would cost to ignore the clock.

use std::collections::HashSet;
use std::fmt;

use serde::{Deserialize, Serialize};
use tdtsp_model::{
    self as model, BreakPlace, Breakdown, CLOSED, Cost, Curve, FleetSchedule, Legs, Time, Waiting, drive, drive_fleet,
};
use tdtsp_report::show;
use tdtsp_solver::{self as engine, Settings};

use crate::{Assignment, Error, Instance, Number, Plan, Result, Schedule, Violation};

/// A static planner's tour or plan, driven through the real times. It prints as a sentence.
///
/// That planner takes every travel time, cost, begin cost and service time to stay as it is at the earliest start
/// time. It keeps the windows and the other rules, and never waits by choice.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) instance: Instance,
    pub(crate) found: StaticPlan,
    plan: Option<Tried>,
    /// The terms of the best tour on the real times.
    best: Option<Breakdown>,
}

/// The position of each break, and whether it is taken on arriving.
type Breaks = Vec<(usize, bool)>;

/// What a static planner came up with.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct StaticPlan {
    is_proved: bool,
    /// The order, the start time and the value that it promises.
    best: Option<(Vec<usize>, Time, Cost)>,
    #[serde(default)]
    breaks: Breaks,
    /// For a fleet, the routes and the value that they promise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    routes: Option<(Vec<StaticRoute>, Cost)>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct StaticRoute {
    vehicle: usize,
    order: Vec<usize>,
    start_time: Time,
    breaks: Breaks,
}

#[derive(Clone, Debug)]
struct Tried {
    /// Without a fleet, the tour is the only one.
    routes: Vec<Assignment>,
    promised: Cost,
    driven: std::result::Result<Driven, Violation>,
}

#[derive(Clone, Debug)]
enum Driven {
    Tour(Box<Schedule>),
    Fleet(Plan),
}

impl Driven {
    fn value(&self) -> Cost {
        match self {
            Self::Tour(schedule) => schedule.model().value,
            Self::Fleet(plan) => plan.model().value,
        }
    }
}

impl Tried {
    fn tour(instance: &Instance, (order, start_time, promised): &(Vec<usize>, Time, Cost), breaks: &Breaks) -> Self {
        let plan = as_driven(instance.model(), order, *start_time, breaks);
        let driven = match drive(instance.model(), &plan) {
            Ok(schedule) => Ok(Driven::Tour(Schedule::new(instance, schedule).into())),
            Err(violation) => Err(Violation::new(instance, violation)),
        };
        Self { routes: vec![Assignment::new(0, plan.order)], promised: *promised, driven }
    }

    fn fleet(instance: &Instance, (routes, promised): &(Vec<StaticRoute>, Cost)) -> Self {
        let fleet = instance.model();
        let known = routes.iter().filter(|route| route.vehicle < fleet.rules.fleet.len());
        let plan = |it: &StaticRoute| as_driven(fleet.of_route(it.vehicle), &it.order, it.start_time, &it.breaks);
        let plans: Vec<_> = known.clone().map(|route| (route.vehicle, plan(route))).collect();
        let routes: Vec<_> = known.map(|route| Assignment::new(route.vehicle, route.order.clone())).collect();
        let driven = match drive_fleet(fleet, &plans) {
            Ok(driven) => Ok(Driven::Fleet(Plan::new(instance, driven, &routes))),
            Err(violation) => Err(Violation::first_of_routes(instance, &routes, vec![violation])),
        };
        Self { routes, promised: *promised, driven }
    }
}

/// A driver who runs late takes the breaks as they fall due.
fn as_driven(instance: &model::Instance, order: &[usize], start_time: Time, breaks: &Breaks) -> model::Plan {
    let breaks = breaks.iter().map(|&(position, on_arriving)| BreakPlace { position, on_arriving }).collect();
    let plan = model::Plan { order: order.into(), start_time, departures: Vec::new(), breaks };
    if drive(instance, &plan).is_ok() { plan } else { model::Plan::prompt_from(instance, plan.order, start_time) }
}

/// The breaks of a schedule, as they are saved.
pub(crate) fn break_places(schedule: &model::Schedule) -> Breaks {
    schedule.breaks.iter().map(|taken| (taken.place.position, taken.place.on_arriving)).collect()
}

impl StaticPlan {
    fn for_tour(frozen: &model::Instance, method: engine::Method, settings: Settings<'_>) -> Result<Self> {
        let outcome = engine::solve(frozen, method, settings, None).map_err(Error::input)?;
        let breaks = outcome.best.as_ref().map(break_places).unwrap_or_default();
        let best = outcome.best.map(|best| (best.order(), best.start_time(), best.value));
        Ok(Self { is_proved: outcome.halt.is_none(), best, breaks, routes: None })
    }

    fn for_fleet(frozen: &model::Instance, method: engine::Method, settings: Settings<'_>) -> Result<Self> {
        let outcome = engine::fleet::solve(frozen, method, settings, &[], None).map_err(Error::input)?;
        let route = |model::RouteSchedule { vehicle, schedule }| StaticRoute {
            vehicle,
            order: schedule.order(),
            start_time: schedule.start_time(),
            breaks: break_places(&schedule),
        };
        let routes =
            outcome.best.map(|FleetSchedule { value, routes }| (routes.into_iter().map(route).collect(), value));
        Ok(Self { is_proved: outcome.halt.is_none(), routes, ..Self::default() })
    }
}

impl Comparison {
    /// Plans on the frozen instance, and drives the plan.
    pub(crate) fn new(instance: &Instance, method: engine::Method, settings: Settings<'_>) -> Result<Self> {
        let frozen = freeze(instance.engine())?;
        let plan = if frozen.is_fleet() { StaticPlan::for_fleet } else { StaticPlan::for_tour };
        Ok(Self::of(instance, plan(&frozen, method, settings)?))
    }

    pub(crate) fn of(instance: &Instance, found: StaticPlan) -> Self {
        let plan = match instance.model().is_fleet() {
            true => found.routes.as_ref().map(|routes| Tried::fleet(instance, routes)),
            false => found.best.as_ref().map(|best| Tried::tour(instance, best, &found.breaks)),
        };
        Self { instance: instance.clone(), found, plan, best: None }
    }

    /// Sets it against the best tour or plan, whichever there is.
    pub(crate) fn against(self, tour: Option<&Schedule>, plan: Option<&Plan>) -> Self {
        let best = tour.map(|tour| tour.itinerary.breakdown()).or(plan.map(|plan| plan.itinerary.breakdown()));
        Self { best, ..self }
    }

    /// The static planner's order, if it found one and there is no fleet.
    pub fn tour(&self) -> Option<&[usize]> {
        let plan = self.plan.as_ref().filter(|_| !self.instance.model().is_fleet())?;
        Some(self.instance.given_order(&plan.routes[0].tour))
    }

    /// The static planner's routes for a fleet, if it found any.
    pub fn routes(&self) -> Option<&[Assignment]> {
        Some(&self.plan.as_ref().filter(|_| self.instance.model().is_fleet())?.routes)
    }

    /// Whether that order is proved the best on the frozen times, or it is proved that they allow none.
    pub fn is_proved(&self) -> bool {
        self.found.is_proved
    }

    /// The value that the static planner expects.
    pub fn promised(&self) -> Option<Number> {
        self.plan.as_ref().map(|plan| self.instance.value(plan.promised))
    }

    /// Its tour on the real times, if it keeps every rule there.
    pub fn driven(&self) -> Option<&Schedule> {
        if let Ok(Driven::Tour(schedule)) = &self.plan.as_ref()?.driven { Some(schedule) } else { None }
    }

    /// The same for a fleet.
    pub fn driven_plan(&self) -> Option<&Plan> {
        if let Ok(Driven::Fleet(plan)) = &self.plan.as_ref()?.driven { Some(plan) } else { None }
    }

    pub(crate) fn driven_value(&self) -> Option<Cost> {
        self.plan.as_ref()?.driven.as_ref().ok().map(Driven::value)
    }

    /// The first rule that its plan breaks on the real times.
    pub fn violation(&self) -> Option<&Violation> {
        self.plan.as_ref()?.driven.as_ref().err()
    }

    /// The value of its plan on the real times, minus that of the best tour.
    pub fn extra(&self) -> Option<Number> {
        Some(self.instance.value(self.driven_value()? - self.best?.total()))
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instance = &self.instance;
        let time = instance.model().show_time(instance.model().start_time.0);
        let time = if instance.model().clock.is_some() { time } else { format!("time {time}") };
        let Some(plan) = &self.plan else {
            let whole = instance.whole();
            return match self.found.is_proved {
                true => write!(f, "if all stayed as it is at {time}, there would be no {whole}"),
                false => write!(f, "no plan on the matrix of {time} was found within the limits"),
            };
        };
        let penalties = penalties(instance.model(), &plan.routes);
        // Derived penalties are no money, and would dwarf it.
        let unshown = if instance.notes.derived_penalties { penalties } else { Cost::ZERO };
        let amount = |value: Cost| show::amount(instance.model(), instance.value(value).0);
        let which = if self.found.is_proved { "the best plan" } else { "the best plan found" };
        write!(f, "{which} on the matrix of {time} promises {}", amount(plan.promised - unshown))?;
        let driven = match &plan.driven {
            Ok(driven) => driven.value(),
            Err(violation) => return write!(f, ", but fails: {violation}"),
        };
        write!(f, " and comes to {}", amount(driven - unshown))?;
        let Some(best) = self.best else { return Ok(()) };
        if instance.notes.derived_penalties && best.penalties != penalties {
            return write!(f, ", but ranks lower for the stops that it leaves out");
        }
        let (extra, best) = (driven - best.total(), best.total() - unshown);
        // The search of a fleet seldom ends in a proof, and then falls back on this plan if it has found no better.
        if extra == Cost::ZERO && instance.model().is_fleet() {
            return write!(f, ", and no better plan was found");
        }
        if extra == Cost::ZERO {
            return write!(f, ": ignoring the clock costs nothing here");
        }
        write!(f, ": ignoring the clock costs {}", amount(extra))?;
        if best > Cost::ZERO {
            write!(f, ", or {} more", show::percent(extra.to_f64() / best.to_f64()))
        } else {
            Ok(())
        }
    }
}

/// What the routes pay for all that they leave out.
fn penalties(instance: &model::Instance, routes: &[Assignment]) -> Cost {
    let order: HashSet<usize> = routes.iter().flat_map(|route| &route.tour).copied().collect();
    let optional = instance.requests().all().iter().filter_map(|request| Some((request.penalty?, &request.stops)));
    let unserved = optional.filter(|(_, stops)| !stops.iter().any(|stop| order.contains(stop)));
    unserved.map(|(penalty, _)| instance.prices().money * penalty).sum()
}

fn freeze(instance: &model::Instance) -> Result<model::Instance> {
    let (count, time) = (instance.stop_count(), instance.start_time.0);
    let stop = |stop: &model::Stop| model::Stop { service: Curve::constant(stop.service.at(time)), ..stop.clone() };
    let mut rules = instance.rules.clone();
    for curve in rules.stops.iter_mut().filter_map(|stop| stop.begin_cost.as_mut()) {
        *curve = Curve::constant(curve.at(time));
    }
    let parts = model::Parts {
        name: None,
        stops: instance.stops.iter().map(stop).collect(),
        travel_time: legs_at(&instance.travel_time, count, time).into(),
        cost: instance.cost.as_deref().map(|cost| legs_at(cost, count, time)).map(Into::into),
        distance: instance.distance.clone().filter(|_| instance.has_rules()),
        rules,
        waiting: Waiting::Windows,
        ..**instance
    };
    model::Instance::new(parts).map_err(Error::input)
}

fn legs_at(legs: &Legs, count: usize, time: Time) -> Legs {
    if legs.is_static_form() {
        return legs.clone();
    }
    let value = |from, to| if from == to { None } else { legs.at(count, from, to, time) };
    Legs::Static((0..count * count).map(|leg| value(leg / count, leg % count).unwrap_or(CLOSED)).collect())
}
