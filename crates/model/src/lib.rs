//! The problem itself: functions of time, legs, instances, and the plain evaluator that defines a tour's value.
//!
//! Everything here is in integer ticks. This crate is internal to `tdtsp` and makes no promise of stability.

mod clock;
mod cost_model;
mod curve;
mod decimal;
mod distance;
mod end;
mod fleet_schedule;
mod gcd;
mod instance;
mod legs;
pub mod limits;
mod metric;
mod pick;
mod prices;
mod rest;
mod rules;
mod schedule;
mod speeds;
pub mod stop_set;
mod sub_instance;
#[cfg(feature = "testing")]
pub mod testing;
mod ticks;
mod visit_rules;

pub use clock::Clock;
pub use cost_model::{CostModel, Objective, Quantity, Terms};
pub use curve::{Between, Curve, Curves, Span, Tangent, Timeline};
pub use decimal::{Decimal, NotANumber};
pub use distance::{DistanceUnit, Distances};
pub use end::End;
pub use fleet_schedule::{FleetSchedule, FleetViolation, Route, RouteSchedule, check_routes, drive_fleet};
pub use gcd::gcd;
pub use instance::{Instance, Invalid, Location, Parts, Stop, Waiting, Window, find_cycle};
pub use legs::{Legs, pairs};
pub use metric::Metric;
pub use prices::Prices;
pub use rest::{Bar, Carried, Fate, FleetRest, FleetSituation, Load, Member, Rest, Situation, Underway};
pub use rules::{
    Amount, Break, Due, Group, LatenessAt, Request, RequestKind, Requests, Rules, Shipment, StopRules, Vehicle,
    VehicleType, Weights, component,
};
pub use schedule::{
    BreakPlace, Breakdown, Excess, Plan, Schedule, TakenBreak, Violation, Visit, check_order, drive, loads, violations,
};
pub use speeds::Speeds;
pub use sub_instance::SubInstance;
pub use ticks::{Cost, Time};
pub use visit_rules::VisitRules;

/// Stands for `null` in tables of values: the leg is closed.
pub const CLOSED: i64 = i64::MAX;
