//! The rules of a planner's day, in numbers and indices, on their way to the builder.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::rules::{Break, Group, LatenessAt, Shipment, Weights};
use tdtsp::{Builder, End, Function, Stop, Vehicle};

use crate::options::{BETWEEN, Options, choose, pass_on};

const LATENESS_AT: &[(&str, LatenessAt)] = &[("begin", LatenessAt::Begin), ("finish", LatenessAt::Finish)];

type GivenGroup = (Vec<usize>, Option<f64>);
type GivenShipment = (usize, usize, Vec<i64>, Option<f64>);

pub fn of_instance(mut builder: Builder, options: &Options<'_>) -> PyResult<Builder> {
    pass_on!(options => builder: capacity: Vec<i64>, max_duration: f64, finish_by: f64, skills: Vec<String>,
        cost_decimals: u32);
    if let Some(given) = options.take::<Bound<'_, PyDict>>("weights")? {
        let (given, mut weights) = (Options::new(&given)?, Weights::new());
        pass_on!(given => weights: duration: f64, travel: f64, latency: f64, latency_with_return: f64, cost: f64,
            distance: f64, per: f64);
        given.finish()?;
        builder = builder.weights(weights);
    }
    builder = options.choice("lateness_at", LATENESS_AT)?.into_iter().fold(builder, Builder::lateness_at);
    let group = |(stops, penalty): GivenGroup| penalty.into_iter().fold(Group::new(stops), Group::penalty);
    let shipment = |(pickup, delivery, amount, penalty): GivenShipment| {
        penalty.into_iter().fold(Shipment::new(pickup, delivery).amount(amount), Shipment::penalty)
    };
    if let Some(vehicles) = options.take::<Vec<Bound<'_, PyDict>>>("vehicles")? {
        builder = builder.vehicles(vehicles.iter().map(vehicle).collect::<PyResult<Vec<_>>>()?);
    }
    Ok(builder
        .groups(options.take::<Vec<_>>("groups")?.into_iter().flatten().map(group))
        .shipments(options.take::<Vec<_>>("shipments")?.into_iter().flatten().map(shipment))
        .breaks(options.take::<Vec<_>>("breaks")?.into_iter().flatten().map(rest)))
}

fn rest((length, open, close): (f64, f64, f64)) -> Break {
    Break::new(length, open, close)
}

fn vehicle(fields: &Bound<'_, PyDict>) -> PyResult<Vehicle> {
    let fields = Options::new(fields)?;
    let mut vehicle = fields.take::<String>("name")?.map_or_else(Vehicle::new, Vehicle::named);
    pass_on!(fields => vehicle: count: usize, fixed_cost: f64, start: usize, capacity: Vec<i64>, max_duration: f64,
        finish_by: f64, skills: Vec<String>);
    vehicle = end(&fields)?.into_iter().fold(vehicle, Vehicle::end);
    if let Some((earliest, latest)) = fields.take("start_time")? {
        vehicle = vehicle.start_time_range(earliest, latest);
    }
    if let Some(breaks) = fields.take::<Vec<_>>("breaks")? {
        vehicle = vehicle.breaks(breaks.into_iter().map(rest));
    }
    fields.finish().map(|()| vehicle)
}

/// Where an instance or a vehicle ends, if that is given.
pub fn end(options: &Options<'_>) -> PyResult<Option<End>> {
    let anywhere = options.take("ends_anywhere")?.unwrap_or(false).then_some(End::Anywhere);
    Ok(options.take("end")?.map(End::At).or(anywhere))
}

pub fn of_stop(mut stop: Stop, fields: &Options<'_>) -> PyResult<Stop> {
    pass_on!(fields => stop: due: f64, late_rate: f64, begin_cost: f64, penalty: f64, after: Vec<usize>,
        delivery: Vec<i64>, pickup: Vec<i64>, skills: Vec<String>);
    if let Some((between, points)) = fields.take::<(String, Vec<(f64, f64)>)>("begin_cost_by_time")? {
        stop = stop.begin_cost(Function::new(choose("begin_cost_between", &between, BETWEEN)?, points));
    }
    Ok(stop)
}
