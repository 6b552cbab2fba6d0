//! The bounds from the matrix Ψ of through-circuits: L(0,λ) (3.14), and the limit L(∞,λ) of the assignments (3.19).
//!
//! Each link of that chain raises Ψ to the last bound and takes the mean of a cheapest assignment. It tends to the
//! least value that the dearest entry of an assignment can have, and need not reach it. So that bottleneck assignment
//! is solved directly, by augmenting paths.

use tdtsp_solver::{Halt, Run};

use super::graph::Fine;
use super::labels::NO_PATH;
use super::paths::{Paths, Subproblem};

/// A row per city that is left, and a column per position.
#[derive(Default)]
pub(crate) struct Psi {
    size: usize,
    entries: Vec<Fine>,
}

/// A cheapest assignment of the last link of the chain.
pub(crate) struct Assignment {
    /// L(0,λ)
    pub through_bound: Fine,
    /// L(∞,λ)
    pub bound: Fine,
    /// The row of each column.
    pub rows: Vec<usize>,
}

const FREE: usize = usize::MAX;

impl Psi {
    /// Takes the through-circuits of `paths`. With `carry`, an entry that was higher stays (3.2.4).
    pub fn update(&mut self, paths: &Paths, subproblem: &Subproblem, carry: bool) {
        self.size = subproblem.cities.len();
        if !carry {
            self.entries.clear();
        }
        self.entries.resize(self.size * self.size, Fine::MIN);
        for (row, &city) in self.entries.chunks_mut(self.size).zip(&subproblem.cities) {
            (1..).zip(row).for_each(|(steps, entry)| *entry = paths.psi(city, steps).max(*entry));
        }
    }

    pub fn row(&self, row: usize) -> &[Fine] {
        &self.entries[row * self.size..][..self.size]
    }

    /// The cheapest entry of a row.
    pub fn least(&self, row: usize) -> Fine {
        self.row(row).iter().copied().fold(NO_PATH, Fine::min)
    }

    /// L(0,λ), unless some city has no through-circuit.
    pub fn through_bound(&self) -> Option<Fine> {
        (0..self.size).map(|row| self.least(row)).max().filter(|&bound| bound < NO_PATH)
    }

    /// The row of each column's cheapest entry, unless some position has no through-circuit.
    pub fn cheapest_rows(&self) -> Option<Vec<usize>> {
        let cheapest = |column: usize| {
            (0..self.size).filter(|&row| self.row(row)[column] < NO_PATH).min_by_key(|&row| self.row(row)[column])
        };
        (0..self.size).map(cheapest).collect()
    }

    /// `None` if every assignment has an entry without a path.
    pub fn assign(&self, run: &Run<'_>) -> Result<Option<Assignment>, Halt> {
        let mut order: Vec<(Fine, usize)> = (0..self.size).map(|row| (self.least(row), row)).collect();
        order.sort_unstable_by(|a, b| b.cmp(a));
        let through_bound = order[0].0;
        let mut assignment = Assignment { through_bound, bound: through_bound, rows: vec![FREE; self.size] };
        let mut search = Augmentation::default();
        for (count, (_, row)) in order.into_iter().enumerate() {
            if count >= 64 {
                run.check()?;
            }
            if !self.augment(row, &mut assignment, &mut search) {
                return Ok(None);
            }
        }
        Ok(Some(assignment))
    }

    /// Gives `new_row` a column, moving other rows, and raises the bound no more than it must.
    fn augment(&self, new_row: usize, assignment: &mut Assignment, search: &mut Augmentation) -> bool {
        let Augmentation { reach, unseen } = search;
        reach.clear();
        reach.resize(self.size, (NO_PATH, FREE));
        unseen.clear();
        unseen.extend(0..self.size);
        let (mut row, mut via) = (new_row, FREE);
        loop {
            let entries = self.row(row);
            // A free column within the bound ends the search; otherwise the cheapest column comes next.
            let (mut best, mut best_free) = ((NO_PATH, 0), (NO_PATH, 0));
            for (index, &column) in unseen.iter().enumerate() {
                if entries[column] < reach[column].0 {
                    reach[column] = (entries[column], via);
                }
                let cost = reach[column].0;
                let cost_if_free = if assignment.rows[column] == FREE { cost } else { NO_PATH };
                best = if cost < best.0 { (cost, index) } else { best };
                best_free = if cost_if_free < best_free.0 { (cost_if_free, index) } else { best_free };
            }
            if best.0 == NO_PATH {
                return false;
            }
            assignment.bound = assignment.bound.max(best.0);
            via = unseen.swap_remove(if best_free.0 <= assignment.bound { best_free.1 } else { best.1 });
            row = assignment.rows[via];
            if row == FREE {
                break;
            }
        }
        while via != FREE {
            let before = reach[via].1;
            assignment.rows[via] = if before == FREE { new_row } else { assignment.rows[before] };
            via = before;
        }
        true
    }
}

#[derive(Default)]
struct Augmentation {
    /// Per column, its cheapest entry in the rows met so far, and the column which that row holds.
    reach: Vec<(Fine, usize)>,
    unseen: Vec<usize>,
}

#[cfg(test)]
mod tests;
