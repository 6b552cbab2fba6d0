//! The key `vehicles` of `tdtsp/1`.

use super::rules::{amount, number, rest, skills};
use super::{end, name, start_time, stop_or_anywhere};
use crate::Result;
use crate::draft::Vehicle;
use crate::json::Value;
use crate::unsupported::FleetRule;

const KEYS: &[&str] = &[
    "name",
    "count",
    "fixed_cost",
    "start",
    "end",
    "start_time",
    "capacity",
    "max_duration",
    "finish_by",
    "skills",
    "breaks",
];

pub(super) fn read(list: Value<'_>) -> Result<Vec<Vehicle>> {
    let vehicles = list.list(vehicle)?;
    if vehicles.is_empty() {
        return Err(list.error("the list has no vehicle; add one, or leave the key out"));
    }
    Ok(vehicles)
}

/// Refuses a key of the file or of a vehicle that asks for a rule which fleets do not have.
pub(super) fn refuse_unsupported(object: Value<'_>, known: &[&str]) -> Result<()> {
    for (key, value) in object.is_object().then(|| object.entries()).into_iter().flatten() {
        let key = key.text()?;
        if let Some(rule) = FleetRule::named(&key).filter(|_| !known.contains(&&*key)) {
            return Err(value.error(rule.refusal()));
        }
    }
    Ok(())
}

fn vehicle(object: Value<'_>) -> Result<Vehicle> {
    refuse_unsupported(object, KEYS)?;
    object.check_keys(KEYS)?;
    let start = |value: Value<'_>| {
        stop_or_anywhere(value)?.ok_or_else(|| value.error("a vehicle of a fleet cannot start anywhere; name a stop"))
    };
    Ok(Vehicle {
        name: name(object)?,
        count: object.given("count").map(Value::count).transpose()?,
        fixed_cost: number(object, "fixed_cost")?,
        start: object.get("start").map(start).transpose()?,
        end: end(object)?,
        start_time: object.get("start_time").map(start_time).transpose()?,
        capacity: object.given("capacity").map(|_| amount(object, "capacity")).transpose()?,
        max_duration: number(object, "max_duration")?,
        finish_by: number(object, "finish_by")?,
        skills: object.given("skills").map(|_| skills(object)).transpose()?,
        breaks: object.given("breaks").map(|breaks| breaks.list(rest)).transpose()?,
    })
}
