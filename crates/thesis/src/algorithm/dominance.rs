//! The dominance test of 5.3.1, made sound, and Picard and Queyranne's swap test (3.2.2).

use rustc_hash::FxHashMap;
use tdtsp_solver::{Halt, Run};

use super::graph::Fine;
use super::paths::Subproblem;
use crate::comparison::Comparison;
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
    comparison: Comparison,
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
        Ok(Self { comparison: Comparison::new(run)?, examined: FxHashMap::default(), room, bytes: room * per_path })
    }

    /// Whether a node that has been examined is as good.
    pub fn closes(&self, subproblem: &Subproblem) -> bool {
        let beaten = |&other: &Reached| self.comparison.is_as_good(other, subproblem.reached);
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
        swapped.is_some_and(|swapped| {
            swapped != subproblem.reached && self.comparison.is_as_good(swapped, subproblem.reached)
        })
    }
}

fn key(subproblem: &Subproblem) -> Key {
    (subproblem.is_left.clone(), subproblem.reached.city)
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Between, Cost, Curves, Instance, Legs, Objective, Parts, Time};
    use tdtsp_solver::Settings;

    use super::super::graph::SOURCE;
    use super::*;

    /// Whether a path through cities 0, 1 and 2, with time 5 and cost 5, closes each of some others. From time 8 on, every
    /// leg costs `later` instead of 70.
    fn closed(later: i64, others: &[([usize; 3], i64, i64)]) -> Vec<bool> {
        let mut curves = Curves::default();
        (0..36).for_each(|_| curves.push(Between::Steps, [(Time(0), 70), (Time(8), later)]));
        let (cost, parts) = (Some(Legs::Curves(curves).into()), Parts::new(6, Legs::Static(vec![3; 36])));
        let instance = Instance::new(Parts { cost, objective: Objective::Cost, ..parts }).unwrap();
        let node = |&(path, time, cost): &([usize; 3], i64, i64)| {
            Subproblem::new(5, path.to_vec(), Reached { city: path[2], time: Time(time), cost: Cost(cost) }, SOURCE)
        };
        let mut dominance = Dominance::new(&Run::new(&instance, Settings::default(), None), 1 << 20).unwrap();
        dominance.remember(&node(&([0, 1, 2], 5, 5)), &[]);
        others.iter().map(|other| dominance.closes(&node(other))).collect()
    }

    #[test]
    fn two_paths_that_tie_do_not_close_each_other_by_a_swap() {
        let mut legs = vec![3; 25];
        legs[2] = 4;
        let instance = Instance::new(Parts::new(5, Legs::Static(legs))).unwrap();
        let problem = Problem::new(&instance);
        let dominance = Dominance::new(&Run::new(&instance, Settings::default(), None), 0).unwrap();
        let improves = |path: [usize; 3]| {
            let reached = problem.follow(problem.start(), &path).unwrap();
            dominance.swap_improves(&problem, &Subproblem::new(4, path.to_vec(), reached, SOURCE))
        };
        assert_eq!([[0, 2, 3], [2, 0, 3], [0, 1, 3], [1, 0, 3]].map(improves), [false, false, false, true]);
    }

    #[test]
    fn a_cheaper_path_through_the_same_stops_closes_a_later_one_only_if_no_cost_falls() {
        let others = [([1, 0, 2], 5, 5), ([1, 0, 2], 9, 9), ([1, 0, 2], 4, 9), ([1, 0, 2], 5, 4), ([0, 2, 1], 5, 9)];
        assert_eq!(closed(1, &others), [true, false, false, false, false]);
        assert_eq!(closed(99, &others), [true, true, false, false, false]);
    }
}
