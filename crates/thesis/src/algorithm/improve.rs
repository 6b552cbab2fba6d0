//! The improvement heuristics that 5.6 proposes: exchanges, 2-opt and Or-opt, to a local optimum. Lucena's (3.2.4) exchange
//! two cities, or move one.
//!
//! A move shifts every later leg in time, so the tour is driven again from the first stop that changes.

use tdtsp_model::Cost;
use tdtsp_solver::{Halt, Run};

use super::options::Preset;
use crate::problem::Problem;

/// The most cities that Or-opt moves at once.
const LONGEST_MOVED: usize = 3;

/// A change to a stretch of the tour.
#[derive(Clone, Copy)]
enum Move {
    ExchangeEnds,
    Reverse,
    FirstToBack(usize),
    LastToFront(usize),
}

impl Move {
    /// The different moves on a stretch of `length` cities.
    fn all(preset: Preset, length: usize) -> impl Iterator<Item = Self> {
        let (longest, reverses) = if preset == Preset::Lucena { (1, false) } else { (LONGEST_MOVED, length > 3) };
        let shifts = (1..=longest.min(length - 2)).flat_map(|by| [Self::FirstToBack(by), Self::LastToFront(by)]);
        shifts.chain(reverses.then_some(Self::Reverse)).chain([Self::ExchangeEnds])
    }

    fn apply(self, stretch: &mut [usize]) {
        match self {
            Self::ExchangeEnds => stretch.swap(0, stretch.len() - 1),
            Self::Reverse => stretch.reverse(),
            Self::FirstToBack(count) => stretch.rotate_left(count),
            Self::LastToFront(count) => stretch.rotate_right(count),
        }
    }
}

/// Improves `tour`, a valid one of value `value`. At a limit both hold the best so far.
pub(crate) fn improve(
    problem: &Problem<'_>,
    run: &Run<'_>,
    preset: Preset,
    tour: &mut [usize],
    value: &mut Cost,
) -> Result<(), Halt> {
    let mut trial = tour.to_vec();
    loop {
        let before = *value;
        for first in 0..tour.len() {
            let Some(reached) = problem.follow(problem.start(), &tour[..first]) else { break };
            for last in first + 1..tour.len() {
                run.check()?;
                for change in Move::all(preset, last + 1 - first) {
                    change.apply(&mut trial[first..=last]);
                    match problem.value(reached, &trial[first..]).filter(|changed| changed < value) {
                        Some(better) => {
                            *value = better;
                            tour.copy_from_slice(&trial);
                        }
                        None => trial[first..=last].copy_from_slice(&tour[first..=last]),
                    }
                }
            }
        }
        if *value == before {
            return Ok(());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lucenas_moves_exchange_two_cities_or_move_one() {
        let changed = |change: Move| {
            let mut stretch = [0, 1, 2, 3, 4];
            change.apply(&mut stretch);
            stretch
        };
        let orders = Vec::from_iter(Move::all(Preset::Lucena, 5).map(changed));
        assert_eq!(orders, [[1, 2, 3, 4, 0], [4, 0, 1, 2, 3], [4, 1, 2, 3, 0]]);
    }
}
