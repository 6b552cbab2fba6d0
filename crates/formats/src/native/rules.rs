//! The keys of `tdtsp/1` that state the rules of a planner's day.

use tdtsp_model::{Amount, Decimal, LatenessAt, Objective, Weights};

use super::entry;
use crate::Result;
use crate::draft::{Break, Group, Rules, Shipment, StopRules};
use crate::json::Value;

pub(super) const KEYS: &[&str] =
    &["lateness_at", "groups", "shipments", "capacity", "max_duration", "finish_by", "skills", "breaks", "vehicles"];
pub(super) const STOP_KEYS: &[&str] =
    &["due", "late_rate", "begin_cost", "penalty", "after", "delivery", "pickup", "skills"];
const LATENESS_AT: &[(&str, LatenessAt)] = &[("begin", LatenessAt::Begin), ("finish", LatenessAt::Finish)];

pub(super) fn read(root: Value<'_>) -> Result<Rules> {
    let lateness_at = root.given("lateness_at").map(|value| value.choice("moment", LATENESS_AT));
    Ok(Rules {
        weights: root.get("objective").filter(|value| value.is_object()).map(weights).transpose()?,
        lateness_at: lateness_at.transpose()?.unwrap_or_default(),
        groups: list(root, "groups", group)?,
        shipments: list(root, "shipments", shipment)?,
        capacity: amount(root, "capacity")?,
        max_duration: number(root, "max_duration")?,
        finish_by: number(root, "finish_by")?,
        skills: skills(root)?,
        breaks: list(root, "breaks", rest)?,
        vehicles: Vec::new(),
        priorities: None,
    })
}

pub(super) fn of_stop(stop: Value<'_>) -> Result<StopRules> {
    Ok(StopRules {
        due: number(stop, "due")?,
        late_rate: number(stop, "late_rate")?,
        begin_cost: stop.given("begin_cost").map(entry).transpose()?,
        penalty: number(stop, "penalty")?,
        after: list(stop, "after", Value::count)?,
        delivery: amount(stop, "delivery")?,
        pickup: amount(stop, "pickup")?,
        skills: skills(stop)?,
    })
}

fn weights(object: Value<'_>) -> Result<Weights> {
    let keys: Vec<&str> = Objective::ALL.iter().map(|measure| measure.name()).chain(["per"]).collect();
    object.check_keys(&keys)?;
    let mut weights = Weights { per: number(object, "per")?.unwrap_or(1.into()), ..Weights::default() };
    for &measure in Objective::ALL {
        if let (Some(weight), Some(given)) = (weights.of_mut(measure), number(object, measure.name())?) {
            *weight = given;
        }
    }
    Ok(weights)
}

fn group(group: Value<'_>) -> Result<Group> {
    group.check_keys(&["stops", "penalty"])?;
    Ok(Group { stops: group.require("stops")?.list(Value::count)?, penalty: number(group, "penalty")? })
}

fn shipment(shipment: Value<'_>) -> Result<Shipment> {
    shipment.check_keys(&["pickup", "delivery", "amount", "penalty"])?;
    let (pickup, delivery) = (shipment.require("pickup")?.count()?, shipment.require("delivery")?.count()?);
    Ok(Shipment { pickup, delivery, amount: amount(shipment, "amount")?, penalty: number(shipment, "penalty")? })
}

pub(super) fn rest(rest: Value<'_>) -> Result<Break> {
    rest.check_keys(&["length", "window"])?;
    let window = rest.require("window")?;
    let [Some(open), Some(close)] = window.pair("[open, close]")? else {
        return Err(window.error("a break's window needs both an open and a close; give two times"));
    };
    Ok(Break { length: rest.require("length")?.number()?, window: [open, close] })
}

pub(super) fn amount(object: Value<'_>, key: &str) -> Result<Amount> {
    let whole = |value: Value<'_>| value.count().map(|count| count.try_into().unwrap_or(i64::MAX));
    match object.given(key) {
        None => Ok(Amount::new()),
        Some(value) if !value.is_array() => Ok(vec![whole(value)?]),
        Some(value) if value.items()?.next().is_none() => Err(value.expected("a whole number, or a list of them")),
        Some(value) => value.list(whole),
    }
}

pub(super) fn skills(object: Value<'_>) -> Result<Vec<String>> {
    list(object, "skills", |word| word.text().map(String::from))
}

pub(super) fn number(object: Value<'_>, key: &str) -> Result<Option<Decimal>> {
    object.given(key).map(Value::number).transpose()
}

fn list<'a, T>(object: Value<'a>, key: &str, read: impl FnMut(Value<'a>) -> Result<T>) -> Result<Vec<T>> {
    object.given(key).map_or(Ok(Vec::new()), |list| list.list(read))
}
