//! The jobs and the shipments, with their loads, skills and priorities.

use std::collections::HashSet;

use tdtsp_model::Amount;
use tdtsp_model::limits::MAX_AMOUNT;

use super::keys;
use crate::draft::{Draft, Shipment, check_stop_count};
use crate::json::Value;
use crate::values::MICRO_PLACES;
use crate::{Error, Result};

const MAX_PRIORITY: usize = 100;
const WHOLE: i128 = 1_000_000;

/// The stops after the start are the jobs, and then the pickup and the delivery of each shipment.
pub(super) struct Requests<'a> {
    pub jobs: Vec<Value<'a>>,
    pub shipments: Vec<Value<'a>>,
    /// The object of each such stop, and the word that goes before its id in its name.
    pub tasks: Vec<(Value<'a>, &'static str)>,
}

impl<'a> Requests<'a> {
    pub(super) fn read(root: Value<'a>, doubts: &mut Vec<Error>) -> Result<Self> {
        let shipments = root.given("shipments").map_or(Ok(Vec::new()), |list| list.list(Ok))?;
        let jobs = if shipments.is_empty() { Some(root.require("jobs")?) } else { root.given("jobs") };
        let jobs = jobs.map_or(Ok(Vec::new()), |list| list.list(Ok))?;
        check_stop_count((jobs.len() + 2 * shipments.len()).max(2))?;
        keys::JOB.check(&jobs, doubts)?;
        keys::SHIPMENT.check(&shipments, doubts)?;
        let mut tasks: Vec<_> = jobs.iter().map(|&job| (job, "")).collect();
        for shipment in &shipments {
            tasks.extend([(shipment.require("pickup")?, "pickup "), (shipment.require("delivery")?, "delivery ")]);
        }
        let steps: Vec<Value<'_>> = tasks[jobs.len()..].iter().map(|&(step, _)| step).collect();
        keys::STEP.check(&steps, doubts)?;
        Ok(Self { jobs, shipments, tasks })
    }

    /// For each stop after the start, the job or the shipment that it serves.
    fn owners(&self) -> impl Iterator<Item = Value<'a>> {
        self.jobs.iter().copied().chain(self.shipments.iter().flat_map(|&shipment| [shipment; 2]))
    }

    /// Whether they ask for more than a visit to each stop in any order.
    pub(super) fn need_rules(&self, vehicle: Value<'_>) -> Result<bool> {
        let (limits, loads) = (amounts(vehicle.given("capacity"))?, self.greatest_loads(vehicle)?);
        let held: HashSet<String> = skills(vehicle)?.into_iter().collect();
        let mut lacks_skill = false;
        for owner in self.owners() {
            lacks_skill |= skills(owner)?.iter().any(|skill| !held.contains(skill));
        }
        Ok(!self.shipments.is_empty() || lacks_skill || loads.iter().zip(&limits).any(|(load, limit)| load > limit))
    }

    /// The load is greatest if every task that adds to it comes before every task that takes from it.
    fn greatest_loads(&self, vehicle: Value<'_>) -> Result<Vec<i128>> {
        let mut loads = vec![0; amounts(vehicle.given("capacity"))?.len()];
        let of_jobs = self.jobs.iter().map(|&job| (job, loads_of(job)));
        let of_shipments = self.shipments.iter().map(|&shipment| (shipment, [shipment.given("amount"), None]));
        for (request, [one, other]) in of_jobs.chain(of_shipments).take(if loads.is_empty() { 0 } else { usize::MAX }) {
            let (one, other) = (amounts(one)?, amounts(other)?);
            if one.len().max(other.len()) > loads.len() {
                return Err(request.error("this has more amounts than the vehicle's \"capacity\"; give both as many"));
            }
            for (kind, load) in loads.iter_mut().enumerate().take(one.len().max(other.len())) {
                *load += one.get(kind).max(other.get(kind)).unwrap_or(&0);
            }
        }
        Ok(loads)
    }

    pub(super) fn capacity(&self, vehicle: Value<'_>) -> Result<Amount> {
        let (limits, loads) = (amounts(vehicle.given("capacity"))?, self.greatest_loads(vehicle)?);
        // A huge limit is a common way to say that there is none.
        let limit = |(&limit, &load): (&i128, &i128)| match limit / WHOLE {
            whole if whole > MAX_AMOUNT.into() && load <= limit.min(i128::from(MAX_AMOUNT) * WHOLE) => MAX_AMOUNT,
            whole => whole.try_into().unwrap_or(i64::MAX),
        };
        Ok(limits.iter().zip(&loads).map(limit).collect())
    }

    /// Gives a draft, which has its stops, the shipments, the loads and the skills.
    pub(super) fn state(&self, vehicle: Value<'_>, draft: &mut Draft) -> Result<()> {
        (draft.rules.capacity, draft.rules.skills) = (self.capacity(vehicle)?, skills(vehicle)?);
        let kinds = draft.rules.capacity.len();
        let amount = |list: Option<Value<'_>>| list.map_or(Ok(Amount::new()), |list| whole_amounts(list, kinds));
        let stops = &mut draft.stops.get_or_insert_default()[1..];
        for (stop, owner) in stops.iter_mut().zip(self.owners()) {
            stop.rules.skills = skills(owner)?;
        }
        for (stop, &job) in stops.iter_mut().zip(&self.jobs) {
            let [pickup, delivery] = loads_of(job);
            (stop.rules.pickup, stop.rules.delivery) = (amount(pickup)?, amount(delivery)?);
        }
        for (pickup, shipment) in (1 + self.jobs.len()..).step_by(2).zip(&self.shipments) {
            let amount = amount(shipment.given("amount"))?;
            draft.rules.shipments.push(Shipment { pickup, delivery: pickup + 1, amount, penalty: None });
        }
        Ok(())
    }

    /// By stop, from the start on. VROOM counts a shipment's priority for both of its tasks, so here it is doubled.
    pub(super) fn priorities(&self) -> Result<Vec<i64>> {
        let priority = |(index, owner): (usize, Value<'_>)| {
            let Some(given) = owner.given("priority") else { return Ok(0) };
            let priority = given.as_count().filter(|&priority| priority <= MAX_PRIORITY);
            let tasks = if index < self.jobs.len() { 1 } else { 2 };
            priority.map(|it| tasks * it as i64).ok_or_else(|| given.expected("a whole number from 0 to 100"))
        };
        std::iter::once(Ok(0)).chain(self.owners().enumerate().map(priority)).collect()
    }
}

/// A job's pickup and its delivery, of which `amount` is the old name.
fn loads_of(job: Value<'_>) -> [Option<Value<'_>>; 2] {
    let pickup = job.given("pickup");
    [pickup, job.given("delivery").or(job.given("amount").filter(|_| pickup.is_none()))]
}

/// In millionths.
fn amounts(list: Option<Value<'_>>) -> Result<Vec<i128>> {
    let amount = |value: Value<'_>| {
        let number = value.as_number().filter(|number| number.signum() >= 0);
        let millionths = number.map(|number| match number.ticks(MICRO_PLACES) {
            Some(millionths) => millionths.into(),
            None => (number.to_f64().min(1e24) * 1e6) as i128,
        });
        millionths.ok_or_else(|| value.expected("an amount from 0 up"))
    };
    list.map_or(Ok(Vec::new()), |list| list.list(amount))
}

/// A number for each of the capacity's `kinds`. Without a capacity, loads do not count.
fn whole_amounts(list: Value<'_>, kinds: usize) -> Result<Amount> {
    let whole = |value: Value<'_>| {
        let number = value.as_count().and_then(|count| i64::try_from(count).ok()).filter(|&it| it <= MAX_AMOUNT);
        number.ok_or_else(|| value.expected(&format!("a whole number up to {MAX_AMOUNT}")))
    };
    let mut amount = if kinds == 0 { Amount::new() } else { list.list(whole)? };
    amount.resize(kinds, 0);
    Ok(amount)
}

pub(super) fn skills(holder: Value<'_>) -> Result<Vec<String>> {
    holder.given("skills").map_or(Ok(Vec::new()), |list| list.list(Value::identifier))
}
