//! What stands in the way, as JSON: of an order, of any tour, or of a stop that is left out.

use serde::Serialize;
use tdtsp_report::json::Exact;

use super::value::rounded;
use crate::{ConflictingRule, LeftOut, Mend, Number, Reason, Violation};

#[derive(Serialize)]
pub(super) struct Broken {
    stop: usize,
    message: String,
    rule: &'static str,
    by: Option<Exact>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vehicle: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
}

impl Broken {
    pub(super) fn new(violation: &Violation) -> Self {
        let (rule, by) = (violation.rule(), violation.by().map(Number::exact));
        let (vehicle, label) = (violation.vehicle(), violation.label().map(String::from));
        Self { stop: violation.stop(), message: violation.to_string(), rule, by, vehicle, label }
    }
}

#[derive(Serialize)]
pub(super) struct Why {
    kind: &'static str,
    stops: Vec<usize>,
    message: String,
    rules: Vec<Rule>,
    mends: Vec<Change>,
}

#[derive(Serialize)]
struct Rule {
    rule: &'static str,
    stops: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    index: Option<usize>,
    message: String,
}

#[derive(Serialize)]
struct Change {
    #[serde(flatten)]
    rule: Rule,
    by: Option<Exact>,
    least: bool,
}

impl Why {
    pub(super) fn new(reason: &Reason) -> Self {
        let rule = |ConflictingRule { rule, stops, index, message }| Rule { rule, stops, index, message };
        let change = |Mend { rule, stops, index, by, is_least, message, .. }| Change {
            rule: Rule { rule, stops, index, message },
            by: by.map(Number::exact),
            least: is_least,
        };
        Self {
            kind: reason.kind(),
            stops: reason.stops().into(),
            message: reason.to_string(),
            rules: reason.rules().iter().cloned().map(rule).collect(),
            mends: reason.mends().iter().cloned().map(change).collect(),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Absent {
    stop: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    fits_alone: Option<bool>,
    displaces: Option<Vec<usize>>,
    admits: Option<Vec<usize>>,
    extra: Option<Exact>,
    extra_without_penalties: Option<Exact>,
    proved: bool,
    message: String,
}

impl Absent {
    pub(super) fn new(left_out: &LeftOut) -> Self {
        let value = |number| rounded(&left_out.instance, number);
        Self {
            stop: left_out.stop(),
            name: left_out.instance.stop_name(left_out.stop()).map(String::from),
            fits_alone: left_out.fits_alone(),
            displaces: left_out.displaces().map(Vec::from),
            admits: left_out.admits().map(Vec::from),
            extra: left_out.extra().map(value),
            extra_without_penalties: left_out.extra_without_penalties().map(value),
            proved: left_out.is_proved(),
            message: left_out.to_string(),
        }
    }
}
