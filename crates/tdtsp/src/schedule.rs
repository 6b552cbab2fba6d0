//! A tour with its times, or the rule that it breaks.

use std::fmt;

use tdtsp_model as model;

use crate::{Instance, Number, json};

/// A tour that keeps every rule, with its times and its value.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub(crate) instance: Instance,
    model: model::Schedule,
}

/// One line of a schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Visit {
    /// The index of the stop.
    pub stop: usize,
    /// When the tour gets there. At the first stop, the start time.
    pub arrival: Number,
    /// When service begins.
    pub begin: Number,
    /// When service ends.
    pub ready: Number,
    /// When the tour leaves. At the last stop, the finish.
    pub departure: Number,
    /// What the leg that led here cost, if the instance has costs. At the first stop, 0.
    pub cost: Option<Number>,
}

impl Schedule {
    pub(crate) fn new(instance: &Instance, model: model::Schedule) -> Self {
        Self { instance: instance.clone(), model }
    }

    /// The schedule in ticks, for the project's other crates. It makes no promise of stability.
    #[doc(hidden)]
    pub fn model(&self) -> &model::Schedule {
        &self.model
    }

    /// The value of the objective.
    pub fn value(&self) -> Number {
        self.instance.number(self.model.value)
    }

    /// The stops from the start to the end. A round trip names the start twice.
    pub fn tour(&self) -> Vec<usize> {
        self.model.order()
    }

    /// The start time, given or chosen.
    pub fn start_time(&self) -> Number {
        self.instance.number(self.model.start_time())
    }

    /// When the tour is over.
    pub fn finish(&self) -> Number {
        self.instance.number(self.model.finish())
    }

    /// A visit per entry of the tour.
    pub fn visits(&self) -> Vec<Visit> {
        let number = |ticks| self.instance.number(ticks);
        let visit = |visit: &model::Visit| Visit {
            stop: visit.stop,
            arrival: number(visit.arrival),
            begin: number(visit.begin),
            ready: number(visit.ready),
            departure: number(visit.departure),
            cost: self.instance.model().cost.is_some().then(|| number(visit.cost)),
        };
        self.model.visits.iter().map(visit).collect()
    }

    /// The instance's warnings, and those about this tour.
    pub fn warnings(&self) -> Vec<String> {
        let (mut warnings, instance) = (self.instance.warnings().to_vec(), self.instance.model());
        let last_leg = self.model.visits[self.model.visits.len() - 2].departure;
        if let Some(end) = self.instance.data_end.filter(|&end| last_leg > end) {
            warnings.push(format!(
                "the tour runs past the end of the data: its last leg begins at {}, and the last travel times are \
                 used from {} on; add later departures, or give --period if the data repeats",
                instance.show_time(last_leg),
                instance.show_time(end)
            ));
        }
        warnings
    }

    /// The object that `tdtsp evaluate --json` prints.
    pub fn to_json(&self) -> String {
        json::text(&json::Answer::of_schedule(self))
    }
}

/// The first rule that an order breaks. It prints as a sentence in the instance's names.
#[derive(Clone, Debug)]
pub struct Violation {
    pub(crate) instance: Instance,
    model: model::Violation,
}

impl Violation {
    pub(crate) fn new(instance: &Instance, model: model::Violation) -> Self {
        Self { instance: instance.clone(), model }
    }

    /// The stop at fault. For a closed leg, the stop that it leads to.
    pub fn stop(&self) -> usize {
        use model::Violation::*;
        match self.model {
            UnknownStop { stop } | Repeated { stop } | Missing { stop } | Departure { stop, .. } => stop,
            Late { stop, .. } | WrongEnd { end: stop } | Closed { to: stop, .. } => stop,
            WrongStart | StartTime { .. } => self.instance.start(),
        }
    }

    /// The object that `tdtsp evaluate --json` prints.
    pub fn to_json(&self) -> String {
        json::text(&json::Answer::of_violation(self))
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model.describe(self.instance.model()))
    }
}

impl std::error::Error for Violation {}
