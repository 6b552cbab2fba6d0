//! The default for `decimals`: the most places that any time or cost needs, at least 3 where anything is
//! interpolated or driven at speeds, and at most 6. Where `cost_decimals` is given, costs have no say.

use tdtsp_model::Between;

use super::{Cell, Cells, Draft, Entry, Function, Legs, Table, Timing};
use crate::{Budget, Result};

const INTERPOLATED: u32 = 3;
const MOST: u32 = 6;

pub(super) fn needed(draft: &Draft, budget: &Budget) -> Result<u32> {
    let mut places = Places(0);
    let counts_costs = draft.cost_decimals.is_none();
    for legs in [Some(&draft.travel_time), draft.cost.as_ref().filter(|_| counts_costs)].into_iter().flatten() {
        places.legs(legs, budget)?;
    }
    places.cells(draft.start_time.into_iter().flatten());
    for stop in draft.stops.iter().flatten() {
        places.cells(stop.windows.iter().flat_map(|windows| windows.as_slice()).flatten().copied());
        places.entry(stop.service.as_ref());
        places.cells([stop.rules.due, stop.rules.penalty.filter(|_| counts_costs)]);
        places.entry(stop.rules.begin_cost.as_ref().filter(|_| counts_costs));
    }
    places.cells(draft.rules.times().chain(draft.rules.penalties().filter(|_| counts_costs)).map(Some));
    places.cells(draft.rules.vehicles.iter().map(|vehicle| vehicle.fixed_cost).filter(|_| counts_costs));
    Ok(places.0.min(MOST))
}

/// The most places needed so far.
struct Places(u32);

impl Places {
    fn cells(&mut self, cells: impl IntoIterator<Item = Cell>) {
        self.0 = cells.into_iter().flatten().map(|number| number.places()).fold(self.0, u32::max);
    }

    fn between(&mut self, between: Between) {
        if between == Between::Linear {
            self.0 = self.0.max(INTERPOLATED);
        }
    }

    fn entry(&mut self, entry: Option<&Entry>) {
        match entry {
            Some(Entry::Fixed(cell)) => self.cells([*cell]),
            Some(Entry::Varying(function)) => self.function(function),
            None => {}
        }
    }

    fn function(&mut self, function: &Function) {
        self.between(function.between);
        self.cells(function.points.iter());
    }

    fn timing(&mut self, timing: &Timing) {
        self.between(timing.between);
        self.cells(timing.times.iter().chain(timing.period));
    }

    fn legs(&mut self, legs: &Legs, budget: &Budget) -> Result<()> {
        match legs {
            Legs::Array { table, functions } => {
                self.cells(table.cells.iter());
                functions.iter().for_each(|(_, function)| self.function(function));
            }
            Legs::Points { .. } => {}
            Legs::Matrices { timing, matrices } => {
                self.timing(timing);
                for matrix in matrices {
                    budget.check()?;
                    self.cells(matrix.cells.iter());
                }
            }
            Legs::Floats { timing, values, .. } => {
                self.timing(timing);
                self.0 = super::floats::places(values, self.0, MOST);
            }
            Legs::Profile { timing, matrix, factors } => {
                self.timing(timing);
                self.products(matrix, factors, budget)?;
            }
            Legs::Speeds { times, .. } => {
                self.between(Between::Linear);
                self.cells(times.iter());
            }
        }
        Ok(())
    }

    /// Multiplies out only the entries whose products could need more places than are needed already.
    fn products(&mut self, matrix: &Table, factors: &Cells, budget: &Budget) -> Result<()> {
        let Some(finest) = factors.iter().flatten().map(|factor| factor.parts().1).min() else { return Ok(()) };
        for base in matrix.cells.iter().flatten() {
            if self.0 < MOST && -(base.parts().1 + finest) > self.0 as i32 {
                budget.check()?;
                self.0 = factors.iter().flatten().map(|factor| base.product_places(factor)).fold(self.0, u32::max);
            }
        }
        Ok(())
    }
}
