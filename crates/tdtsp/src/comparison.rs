//! What it would cost to ignore the clock.

use std::fmt;

use serde::{Deserialize, Serialize};
use tdtsp_model::{self as model, BreakPlace, Breakdown, CLOSED, Cost, Curve, Legs, Plan, Time, Waiting, drive};
use tdtsp_report::show;
use tdtsp_solver::{self as engine, Settings};

use crate::{Error, Instance, Number, Result, Schedule, Violation};

/// A static planner's tour, driven through the real times. It prints as a sentence.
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

/// What a static planner came up with.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StaticPlan {
    pub is_proved: bool,
    /// The order, the start time and the value that it promises.
    pub best: Option<(Vec<usize>, Time, Cost)>,
    /// The position of each break, and whether it is taken on arriving.
    #[serde(default)]
    pub breaks: Vec<(usize, bool)>,
}

#[derive(Clone, Debug)]
struct Tried {
    order: Vec<usize>,
    promised: Cost,
    penalties: Cost,
    driven: std::result::Result<Schedule, Violation>,
}

impl Comparison {
    /// Plans on the frozen instance, and drives the plan.
    pub(crate) fn new(instance: &Instance, method: engine::Method, settings: Settings<'_>) -> Result<Self> {
        let frozen = freeze(instance.engine())?;
        let outcome = engine::solve(&frozen, method, settings, None).map_err(Error::input)?;
        let breaks = outcome.best.iter().flat_map(|best| &best.breaks);
        let breaks = breaks.map(|taken| (taken.place.position, taken.place.on_arriving)).collect();
        let best = outcome.best.map(|best| (best.order(), best.start_time(), best.value));
        Ok(Self::of(instance, StaticPlan { is_proved: outcome.halt.is_none(), best, breaks }))
    }

    pub(crate) fn of(instance: &Instance, found: StaticPlan) -> Self {
        let plan = found.best.clone().map(|(order, start_time, promised)| {
            let model = instance.model();
            let breaks = found.breaks.iter().map(|&(position, on_arriving)| BreakPlace { position, on_arriving });
            let plan = Plan { order, start_time, departures: Vec::new(), breaks: breaks.collect() };
            // A driver who runs late takes the breaks as they fall due.
            let driven = drive(model, &plan)
                .or_else(|_| drive(model, &Plan::prompt_from(model, plan.order.clone(), start_time)))
                .map(|schedule| Schedule::new(instance, schedule))
                .map_err(|violation| Violation::new(instance, violation));
            Tried { penalties: penalties(model, &plan.order), order: plan.order, promised, driven }
        });
        Self { instance: instance.clone(), found, plan, best: None }
    }

    pub(crate) fn against(self, best: Option<&model::Schedule>) -> Self {
        Self { best: best.map(|best| Breakdown::of(self.instance.model(), &best.visits)), ..self }
    }

    /// The static planner's order, if it found one.
    pub fn tour(&self) -> Option<&[usize]> {
        self.plan.as_ref().map(|plan| self.instance.given_order(&plan.order))
    }

    /// Whether that order is proved the best on the frozen times, or it is proved that they allow none.
    pub fn is_proved(&self) -> bool {
        self.found.is_proved
    }

    /// The value that the static planner expects.
    pub fn promised(&self) -> Option<Number> {
        self.plan.as_ref().map(|plan| self.instance.value(plan.promised))
    }

    /// Its plan on the real times, if it keeps every rule there.
    pub fn driven(&self) -> Option<&Schedule> {
        self.plan.as_ref()?.driven.as_ref().ok()
    }

    /// The first rule that its plan breaks on the real times.
    pub fn violation(&self) -> Option<&Violation> {
        self.plan.as_ref()?.driven.as_ref().err()
    }

    /// The value of its plan on the real times, minus that of the best tour.
    pub fn extra(&self) -> Option<Number> {
        Some(self.instance.value(self.driven()?.model().value - self.best?.total()))
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instance = &self.instance;
        let time = instance.model().show_time(instance.model().start_time.0);
        let time = if instance.model().clock.is_some() { time } else { format!("time {time}") };
        let Some(plan) = &self.plan else {
            return match self.found.is_proved {
                true => write!(f, "if all stayed as it is at {time}, there would be no tour"),
                false => write!(f, "no plan on the matrix of {time} was found within the limits"),
            };
        };
        // Derived penalties are no money, and would dwarf it.
        let unshown = if instance.notes.derived_penalties { plan.penalties } else { Cost::ZERO };
        let amount = |value: Cost| show::amount(instance.model(), instance.value(value).0);
        let which = if self.found.is_proved { "the best plan" } else { "the best plan found" };
        write!(f, "{which} on the matrix of {time} promises {}", amount(plan.promised - unshown))?;
        let driven = match &plan.driven {
            Ok(driven) => driven.model().value,
            Err(violation) => return write!(f, ", but fails: {violation}"),
        };
        write!(f, " and comes to {}", amount(driven - unshown))?;
        let Some(best) = self.best else { return Ok(()) };
        if instance.notes.derived_penalties && best.penalties != plan.penalties {
            return write!(f, ", but ranks lower for the stops that it leaves out");
        }
        let (extra, best) = (driven - best.total(), best.total() - unshown);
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

/// What an order pays for all that it leaves out.
fn penalties(instance: &model::Instance, order: &[usize]) -> Cost {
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
