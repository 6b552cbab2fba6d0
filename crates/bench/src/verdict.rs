//! Whether an answer agrees with what is known.

use serde::Deserialize;

use crate::suite::Known;

/// The part of `tdtsp solve --json` that is checked.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Answer {
    pub status: String,
    pub value: Option<f64>,
    pub lower_bound: Option<f64>,
    pub gap: Option<f64>,
    pub tour: Option<Vec<usize>>,
}

impl Answer {
    pub fn is_proved(&self) -> bool {
        matches!(self.status.as_str(), "optimal" | "infeasible")
    }

    /// What this answer tells of the instance, to check another answer against.
    pub fn as_known(&self) -> Known {
        match self.value {
            Some(value) => Known::Value { value, tolerance: 0.0, is_optimal: self.is_proved() },
            None if self.is_proved() => Known::Infeasible,
            None => Known::Nothing,
        }
    }

    /// How two answers to one instance contradict themselves or each other, if they do.
    pub fn disagreement(&self, other: &Self) -> Option<&'static str> {
        self.contradiction(other.as_known()).or_else(|| other.contradiction(self.as_known()))
    }

    /// How the answer contradicts itself or the table, if it does.
    pub fn contradiction(&self, known: Known) -> Option<&'static str> {
        match (self.value, self.lower_bound) {
            (Some(value), Some(bound)) if bound > value => return Some("the bound is above the tour"),
            (value, bound) if self.status == "optimal" && (value.is_none() || value != bound) => {
                return Some("optimal, but the bound is not the value");
            }
            _ => {}
        }
        let Known::Value { value, tolerance, is_optimal } = known else {
            return (known == Known::Infeasible && self.value.is_some()).then_some("a tour where there is none");
        };
        let slack = tolerance + 4.0 * f64::EPSILON * value.abs();
        if self.status == "infeasible" {
            Some("infeasible, but a tour is known")
        } else if self.lower_bound.is_some_and(|bound| bound > value + slack) {
            Some("the bound is above a known tour")
        } else if is_optimal && self.value.is_some_and(|found| found < value - slack) {
            Some("the tour is below the optimum")
        } else {
            None
        }
    }

    /// How far the tour is above the known value. Within the tolerance it is 0.
    pub fn percent_above(&self, known: Known) -> Option<f64> {
        let (Some(found), Known::Value { value, tolerance, .. }) = (self.value, known) else { return None };
        Some(if (found - value).abs() > tolerance { 100.0 * (found - value) / value.abs() } else { 0.0 })
    }

    /// What the answer adds to the table, or lacks.
    pub fn remark(&self, known: Known) -> String {
        match (self.percent_above(known), known) {
            (Some(above), Known::Value { value, .. }) if above != 0.0 => format!("{above:+.2}% on the known {value}"),
            _ => String::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_wrong(status: &str, value: Option<f64>, lower_bound: Option<f64>, known: Known) -> bool {
        Answer { status: status.into(), value, lower_bound, ..Answer::default() }.contradiction(known).is_some()
    }

    #[test]
    fn two_answers_disagree_if_either_rules_the_other_out() {
        let answer = |status: &str, value, lower_bound| Answer {
            status: status.into(),
            value,
            lower_bound,
            ..Answer::default()
        };
        let ten = answer("optimal", Some(10.0), Some(10.0));
        for (other, agrees) in [
            (ten.clone(), true),
            (answer("feasible", Some(11.0), Some(10.0)), true),
            (answer("unknown", None, None), true),
            (answer("optimal", Some(11.0), Some(11.0)), false),
            (answer("feasible", Some(9.0), None), false),
            (answer("unknown", None, Some(11.0)), false),
            (answer("infeasible", None, None), false),
        ] {
            assert_eq!(ten.disagreement(&other).is_none(), agrees, "{other:?}");
            assert_eq!(other.disagreement(&ten).is_none(), agrees, "{other:?}");
        }
    }

    #[test]
    fn every_kind_of_wrong_answer_is_caught() {
        let ten = |is_optimal| Known::Value { value: 10.0, tolerance: 0.5, is_optimal };
        assert!(!is_wrong("optimal", Some(10.4), Some(10.4), ten(true)));
        assert!(!is_wrong("optimal", Some(9.0), Some(9.0), ten(false)));
        assert!(!is_wrong("feasible", Some(12.0), Some(8.0), ten(true)));
        assert!(is_wrong("optimal", Some(11.0), Some(11.0), ten(false)));
        assert!(is_wrong("feasible", Some(9.0), None, ten(true)));
        assert!(is_wrong("optimal", Some(10.0), Some(9.0), ten(true)));
        assert!(is_wrong("infeasible", None, None, ten(false)));
        assert!(is_wrong("feasible", Some(1.0), None, Known::Infeasible));
        assert!(is_wrong("feasible", Some(1.0), Some(2.0), Known::Nothing));
    }
}
