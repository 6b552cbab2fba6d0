//! The dominance test of 5.3.1, made sound, and Picard and Queyranne's swap test (3.2.2).
//!
//! Two paths through the same cities compare only if they end at the same city. One is as good as the other if it
//! costs no more and is ready at the same time; or earlier, where the instance was checked never to reward lateness.

use rustc_hash::FxHashMap;
use tdtsp_model::{Instance, Legs};
use tdtsp_solver::{Halt, Run};

use super::graph::Fine;
use super::paths::Subproblem;
use crate::problem::{Problem, Reached};

/// More paths than this would take too long to free at a limit.
const MOST_PATHS: usize = 1 << 19;

/// The cities that are left, and the last city.
type Key = (Vec<bool>, usize);

#[derive(Default)]
struct Examined {
    paths: Vec<Reached>,
    /// The best multipliers of the last of them.
    multipliers: Vec<Fine>,
}

pub(crate) struct Dominance {
    earlier_is_no_worse: bool,
    examined: FxHashMap<Key, Examined>,
    /// How many more paths may be remembered.
    room: usize,
    /// What the remembered paths take, at most.
    pub bytes: usize,
}

impl Dominance {
    /// Remembers paths in at most `memory` bytes. Past that it only closes fewer nodes.
    pub fn new(run: &Run<'_>, memory: usize) -> Result<Self, Halt> {
        let per_path = 9 * run.instance.stop_count() + 4 * size_of::<(Key, Examined)>();
        let room = (memory / per_path).min(MOST_PATHS);
        let earlier_is_no_worse = earlier_is_no_worse(run.instance, run)?;
        Ok(Self { earlier_is_no_worse, examined: FxHashMap::default(), room, bytes: room * per_path })
    }

    /// Whether a node that has been examined is as good.
    pub fn closes(&self, subproblem: &Subproblem) -> bool {
        let beaten = |&other: &Reached| self.is_as_good(other, subproblem.reached);
        self.examined.get(&key(subproblem)).is_some_and(|examined| examined.paths.iter().any(beaten))
    }

    /// The multipliers of an earlier node with the same cities. Its removed arcs would not carry over.
    pub fn multipliers(&self, subproblem: &Subproblem) -> Option<&[Fine]> {
        self.examined.get(&key(subproblem)).map(|examined| examined.multipliers.as_slice())
    }

    pub fn remember(&mut self, subproblem: &Subproblem, multipliers: &[Fine]) {
        if self.room > 0 {
            self.room -= 1;
            let examined = self.examined.entry(key(subproblem)).or_default();
            examined.paths.push(subproblem.reached);
            examined.multipliers = multipliers.to_vec();
        }
    }

    /// Whether swapping the two cities before the last gives a path that is as good, and differs in cost or time.
    /// The nodes above have tried the earlier pairs. Were a tie enough, two paths could close each other.
    pub fn swap_improves(&self, problem: &Problem<'_>, subproblem: &Subproblem) -> bool {
        let [before @ .., first, second, last] = subproblem.path.as_slice() else { return false };
        let swapped =
            problem.follow(problem.start(), before).and_then(|from| problem.follow(from, &[*second, *first, *last]));
        swapped.is_some_and(|swapped| swapped != subproblem.reached && self.is_as_good(swapped, subproblem.reached))
    }

    fn is_as_good(&self, path: Reached, other: Reached) -> bool {
        path.cost <= other.cost && (path.time == other.time || (self.earlier_is_no_worse && path.time < other.time))
    }
}

fn key(subproblem: &Subproblem) -> Key {
    (subproblem.is_left.clone(), subproblem.reached.city)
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
