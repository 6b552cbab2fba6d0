//! The LU factors of a basis, kept up to date by the method of Forrest and Tomlin (1972).
//!
//! A basic variable is known by its pivot row, so no solve needs a permutation.

use crate::matrix::{Entry, NEGLIGIBLE, gather, scatter};

/// A row or a column in which a matrix differs from the identity.
#[derive(Clone, Copy)]
struct Eta {
    pivot: u32,
    start: u32,
    end: u32,
    /// One over the entry on the diagonal.
    inverse: f64,
}

/// A product of such matrices.
#[derive(Clone, Default)]
pub struct Etas {
    etas: Vec<Eta>,
    entries: Vec<Entry>,
}

impl Etas {
    pub fn push(&mut self, pivot: usize, diagonal: f64, entries: impl Iterator<Item = Entry>) {
        let start = self.entries.len() as u32;
        self.entries.extend(entries);
        let end = self.entries.len() as u32;
        if start < end || diagonal != 1.0 {
            self.etas.push(Eta { pivot: pivot as u32, start, end, inverse: 1.0 / diagonal });
        }
    }

    fn clear(&mut self) {
        self.etas.clear();
        self.entries.clear();
    }

    #[inline]
    fn solve_as_column(&self, eta: &Eta, vector: &mut [f64]) {
        let value = vector[eta.pivot as usize] * eta.inverse;
        vector[eta.pivot as usize] = value;
        if value.abs() > NEGLIGIBLE {
            scatter(&self.entries[eta.start as usize..eta.end as usize], -value, vector);
        }
    }

    #[inline]
    fn solve_as_row(&self, eta: &Eta, vector: &mut [f64]) {
        let known = gather(&self.entries[eta.start as usize..eta.end as usize], vector);
        vector[eta.pivot as usize] = (vector[eta.pivot as usize] - known) * eta.inverse;
    }
}

/// The basis is `lower`, times the `updates`, times `upper`.
#[derive(Clone, Default)]
pub struct Factor {
    pub lower: Etas,
    pub upper: Etas,
    updates: Etas,
    /// The number of columns that were replaced since the factors were new.
    pub age: usize,
}

impl Factor {
    /// Makes them the factors of the identity.
    pub fn clear(&mut self) {
        [&mut self.lower, &mut self.upper, &mut self.updates].into_iter().for_each(Etas::clear);
        self.age = 0;
    }

    /// About the work of one solve.
    pub fn size(&self) -> usize {
        [&self.lower, &self.upper, &self.updates].iter().map(|part| part.entries.len() + 2 * part.etas.len()).sum()
    }

    /// Multiplies a column by the inverse of the basis.
    pub fn solve(&self, column: &mut [f64]) {
        self.solve_lower(column);
        self.solve_upper(column);
    }

    /// The first half of [`solve`](Self::solve), which gives the *spike*.
    pub fn solve_lower(&self, column: &mut [f64]) {
        self.lower.etas.iter().for_each(|eta| self.lower.solve_as_column(eta, column));
        self.updates.etas.iter().for_each(|eta| self.updates.solve_as_row(eta, column));
    }

    pub fn solve_upper(&self, spike: &mut [f64]) {
        self.upper.etas.iter().rev().for_each(|eta| self.upper.solve_as_column(eta, spike));
    }

    /// Multiplies a row by the inverse of the basis.
    pub fn solve_row(&self, row: &mut [f64]) {
        self.upper.etas.iter().for_each(|eta| self.upper.solve_as_row(eta, row));
        self.solve_row_lower(row);
    }

    /// Sets `row` to the unit row of `pivot` after the first half of [`solve_row`](Self::solve_row).
    pub fn solve_unit_row_upper(&self, pivot: usize, row: &mut [f64]) {
        row.fill(0.0);
        row[pivot] = 1.0;
        let first = self.upper.etas.iter().position(|eta| eta.pivot as usize == pivot).unwrap_or(0);
        self.upper.etas[first..].iter().for_each(|eta| self.upper.solve_as_row(eta, row));
    }

    /// The second half.
    pub fn solve_row_lower(&self, row: &mut [f64]) {
        self.updates.etas.iter().rev().for_each(|eta| self.updates.solve_as_column(eta, row));
        self.lower.etas.iter().rev().for_each(|eta| self.lower.solve_as_row(eta, row));
    }

    /// Replaces the column of `pivot` by one with this `spike`, whose full solve has `alpha` there. `half_row` is
    /// from [`solve_unit_row_upper`](Self::solve_unit_row_upper).
    pub fn replace(&mut self, pivot: usize, spike: &[f64], half_row: &[f64], alpha: f64) {
        let diagonal = 1.0 / half_row[pivot];
        self.upper.etas.retain(|eta| eta.pivot as usize != pivot);
        for entry in self.upper.entries.iter_mut().filter(|entry| entry.index as usize == pivot) {
            entry.value = 0.0;
        }
        self.updates.push(pivot, 1.0, off_diagonal(half_row, pivot, -diagonal));
        self.upper.push(pivot, diagonal * alpha, off_diagonal(spike, pivot, 1.0));
        self.age += 1;
    }
}

fn off_diagonal(dense: &[f64], pivot: usize, factor: f64) -> impl Iterator<Item = Entry> {
    let kept = dense.iter().enumerate().filter(move |&(index, value)| value.abs() > NEGLIGIBLE && index != pivot);
    kept.map(move |(index, value)| Entry::new(index, factor * value))
}
