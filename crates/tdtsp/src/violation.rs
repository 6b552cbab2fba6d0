//! The rules that an order breaks.

use std::fmt;
use std::sync::Arc;

use tdtsp_model::{self as model, Excess};
use tdtsp_solver::Settings;

use crate::{Instance, Number};

/// The first rule that an order breaks. It prints as a sentence in the instance's names.
#[derive(Clone, Debug)]
pub struct Violation {
    pub(crate) instance: Instance,
    model: model::Violation,
    all: Arc<[model::Violation]>,
}

impl Violation {
    pub(crate) fn new(instance: &Instance, model: model::Violation) -> Self {
        Self { instance: instance.clone(), model, all: [model].into() }
    }

    /// The first of `all` that a plan breaks, if there are any.
    pub(crate) fn first(instance: &Instance, all: Vec<model::Violation>) -> Option<Self> {
        Some(Self { instance: instance.clone(), model: *all.first()?, all: all.into() })
    }

    /// What is wrong with an `order`, as the solving methods take it, in which they have `found` a fault.
    pub(crate) fn of_order(
        instance: &Instance,
        order: &[usize],
        found: model::Violation,
        settings: Settings<'_>,
    ) -> Self {
        let all = tdtsp_reason::broken_rules(instance.engine(), order, settings);
        Self::first(instance, all).unwrap_or_else(|| Self::new(instance, found))
    }

    /// Every rule that the order breaks when it is driven to its end: first those on which stops come, in what order
    /// and with what load, and then those on times.
    pub fn all(&self) -> Vec<Self> {
        self.all.iter().map(|&model| Self { model, ..self.clone() }).collect()
    }

    /// The stop at fault. For a closed leg, the stop that it leads to.
    pub fn stop(&self) -> usize {
        self.model.stop(self.instance.model())
    }

    /// The name in JSON, such as `window`, `capacity` or `max_duration`.
    pub fn rule(&self) -> &'static str {
        use model::Violation::*;
        match self.model {
            UnknownStop { .. } | WrongStart | WrongEnd { .. } | Repeated { .. } | Terminal { .. } => "tour",
            Missing { .. } | MissingGroup { .. } => "required",
            StartTime { .. } => "start_time",
            Departure { .. } => "waiting",
            Closed { .. } => "closed-leg",
            Late { .. } => "window",
            Order { .. } => "after",
            Skill { .. } => "skills",
            SecondOfGroup { .. } => "groups",
            HalfShipment { .. } => "shipments",
            Overload { .. } => "capacity",
            LateBreak { .. } | MissingBreak { .. } | MisplacedBreak => "breaks",
            TooLong { .. } => "max_duration",
            LateFinish { .. } => "finish_by",
        }
    }

    /// By how much the rule is broken, where that is a length of time or an amount of load.
    pub fn by(&self) -> Option<Number> {
        self.excess().map(|excess| match excess {
            Excess::Time(time) => self.instance.number(time),
            Excess::Load(load) => load.into(),
        })
    }

    pub(crate) fn excess(&self) -> Option<Excess> {
        self.model.excess(self.instance.model())
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.model.describe(self.instance.model()))
    }
}

impl std::error::Error for Violation {}
