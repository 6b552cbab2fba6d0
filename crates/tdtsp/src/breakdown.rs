//! The value of a tour or a plan, part by part.

use crate::{Instance, Number, Plan, Schedule};

/// What each measure and rule adds to a tour's value. Parts that are no decimals are rounded one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakdown {
    /// For the time from the start to the finish.
    pub duration: Number,
    /// For the travel times.
    pub travel: Number,
    /// For latency, with or without the return.
    pub latency: Number,
    /// For the legs' costs.
    pub cost: Number,
    /// For the distance.
    pub distance: Number,
    /// For being late.
    pub lateness: Number,
    /// The begin costs.
    pub begin_cost: Number,
    /// For what is left out.
    pub penalties: Number,
    /// For the vehicles of a fleet that drive.
    pub fixed_cost: Number,
    /// The sum of all but the penalties: what the tour itself costs.
    pub without_penalties: Number,
    /// Whether the penalties were derived from priorities or scores, and so are no money.
    pub derived_penalties: bool,
}

impl Schedule {
    /// The parts of the value.
    pub fn breakdown(&self) -> Breakdown {
        Breakdown::new(&self.instance, self.itinerary.breakdown())
    }
}

impl Plan {
    /// The parts of the value, each summed over the routes.
    pub fn breakdown(&self) -> Breakdown {
        Breakdown::new(&self.instance, self.itinerary.breakdown())
    }
}

impl Breakdown {
    fn new(instance: &Instance, terms: tdtsp_model::Breakdown) -> Self {
        let value = |ticks| instance.value(ticks);
        Self {
            duration: value(terms.duration),
            travel: value(terms.travel),
            latency: value(terms.latency),
            cost: value(terms.cost),
            distance: value(terms.distance),
            lateness: value(terms.lateness),
            begin_cost: value(terms.begin_costs),
            penalties: value(terms.penalties),
            fixed_cost: value(terms.fixed_costs),
            without_penalties: value(terms.total() - terms.penalties),
            derived_penalties: instance.notes.derived_penalties,
        }
    }
}
