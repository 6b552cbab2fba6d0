//! When one path is as good as another through the same cities, to the same last city.
//!
//! It must cost no more and be ready at the same time; or earlier, where the instance was checked never to reward lateness.

use tdtsp_model::{Instance, Legs};
use tdtsp_solver::{Halt, Run};

use crate::problem::Reached;

pub(crate) struct Comparison {
    earlier_is_no_worse: bool,
}

impl Comparison {
    pub fn new(run: &Run<'_>) -> Result<Self, Halt> {
        Ok(Self { earlier_is_no_worse: earlier_is_no_worse(run.instance, run)? })
    }

    pub fn is_as_good(&self, path: Reached, other: Reached) -> bool {
        path.cost <= other.cost && (path.time == other.time || (self.earlier_is_no_worse && path.time < other.time))
    }
}

/// Whether legs and services are FIFO, no leg opens later, and what the objective sums never falls with time.
fn earlier_is_no_worse(instance: &Instance, run: &Run<'_>) -> Result<bool, Halt> {
    // Under weights, the wait that an earlier path has ahead of it can cost more than it has saved.
    if instance.has_rules() {
        return Ok(false);
    }
    let (stops, first, last) = (instance.stop_count(), instance.start_time.0, instance.horizon());
    let costs = instance.cost_model();
    for from in 0..stops {
        run.check()?;
        let holds = |to| {
            let never_falls = |legs: &Legs| legs.never_falls(stops, from, to, first, last);
            // Costs can close a leg, so they matter even where they are not summed.
            instance.travel_time.is_fifo(stops, from, to, first, last)
                && instance.cost.as_deref().is_none_or(never_falls)
                && costs.is_monotone(never_falls)
        };
        if !(instance.stops[from].service.is_fifo(first, last) && (0..stops).filter(|&to| to != from).all(holds)) {
            return Ok(false);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::testing::{Mix, rng};
    use tdtsp_model::{Cost, Time};
    use tdtsp_solver::Settings;

    use super::*;
    use crate::problem::Problem;

    #[test]
    fn a_path_that_is_as_good_ends_no_worse() {
        let mut earlier = 0;
        for seed in 0..6000 {
            let (instance, mut rng) = (Mix { rules: seed % 3 == 0, ..Mix::of(4..=4) }.instance(seed), rng(seed));
            let (problem, run) = (Problem::new(&instance), Run::new(&instance, Settings::default(), None));
            let (comparison, start) = (Comparison::new(&run).unwrap(), problem.start());
            let value = |path| problem.value(path, &[1]).unwrap_or(Cost::MAX);
            let mut draw = || Reached {
                city: 0,
                time: start.time + Time(rng.random_range(0..20)),
                cost: Cost(rng.random_range(0..2)),
            };
            for (path, other) in
                (0..12).map(|_| (draw(), draw())).filter(|&(path, other)| comparison.is_as_good(path, other))
            {
                // A wait for a window is a cost of the leg before it, so a path has paid for the time until now.
                let paid = |path: Reached| Reached {
                    cost: path.cost + problem.costs.for_finish(path.time - start.time),
                    ..path
                };
                assert!(value(paid(path)) <= value(paid(other)), "seed {seed}");
                earlier += usize::from(path.time < other.time);
            }
        }
        assert!(earlier > 1000, "{earlier}");
    }
}
