//! A linear program that is changed and solved again.

use std::ops::RangeInclusive;

use crate::matrix::{Entry, Matrix};
use crate::simplex::{Basis, Limits, Simplex, Status};
use crate::variable::{Standing, Variable};

/// Minimises a sum of costs over columns between 0 and 1, with the sum of each row in a range.
///
/// The solution may be read only after a [`solve`](Self::solve) that follows the last change.
#[derive(Default)]
pub struct Program {
    matrix: Matrix,
    basis: Basis,
    simplex: Simplex,
    is_fresh: bool,
}

impl Program {
    /// An empty program, in which reduced costs within `dual_tolerance` of 0 count as 0.
    pub fn new(dual_tolerance: f64) -> Self {
        let mut program = Self::default();
        program.simplex.dual_tolerance = dual_tolerance;
        program
    }

    /// Appends columns, each with its cost, its standing and its entries by row.
    pub fn add_columns(&mut self, columns: impl IntoIterator<Item = (f64, Standing, Vec<Entry>)>) {
        let logical = self.basis.variables.split_off(self.matrix.column_count);
        for (cost, standing, entries) in columns {
            for Entry { index, value } in entries {
                self.matrix.rows[index as usize].push(Entry::new(self.matrix.column_count, value));
            }
            self.basis.variables.push(Variable { cost, lower: 0.0, upper: 1.0, standing });
            self.matrix.column_count += 1;
        }
        self.basis.variables.extend(logical);
        self.is_fresh = false;
    }

    /// Appends a row with these entries by column.
    pub fn add_row(&mut self, range: RangeInclusive<f64>, standing: Standing, entries: Vec<Entry>) {
        self.basis.variables.push(Variable { cost: 0.0, lower: -range.end(), upper: -range.start(), standing });
        self.matrix.rows.push(entries);
        self.is_fresh = false;
    }

    /// Changes the cost of a column.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.basis.variables[column].cost = cost;
        self.is_fresh = false;
    }

    /// Keeps the rows that are marked, in their order.
    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        retain(&mut self.matrix.rows, 0, is_kept);
        retain(&mut self.basis.variables, self.matrix.column_count, is_kept);
        self.is_fresh = false;
    }

    /// Keeps the columns that are marked, in their order.
    pub fn retain_columns(&mut self, is_kept: &[bool]) {
        let mut count = 0;
        let mut next_index = |&is_kept: &bool| {
            count += u32::from(is_kept);
            is_kept.then(|| count - 1)
        };
        let new_index: Vec<Option<u32>> = is_kept.iter().map(&mut next_index).collect();
        for row in &mut self.matrix.rows {
            row.retain_mut(|entry| new_index[entry.index as usize].map(|index| entry.index = index).is_some());
        }
        retain(&mut self.basis.variables, 0, is_kept);
        self.matrix.column_count = count as usize;
        self.is_fresh = false;
    }

    /// Pivots on from the last basis.
    pub fn solve(&mut self, limits: Limits) -> Status {
        self.refresh();
        self.simplex.run(&self.matrix, &mut self.basis, limits)
    }

    /// The objective that the method reaches if a basic `row` is narrowed to `range`, which is infinite if that is
    /// infeasible. The program stays as it is.
    pub fn probe(&mut self, row: usize, range: RangeInclusive<f64>, limits: Limits) -> f64 {
        self.probe_without([], Some((row, range)), limits)
    }

    /// As [`probe`](Self::probe), with some columns held at 0 too.
    pub fn probe_without(
        &mut self,
        columns: impl IntoIterator<Item = usize>,
        row: Option<(usize, RangeInclusive<f64>)>,
        limits: Limits,
    ) -> f64 {
        self.refresh();
        let mut trial = self.basis.clone();
        if let Some((row, range)) = row {
            let variable = &mut trial.variables[self.matrix.column_count + row];
            (variable.lower, variable.upper) = (variable.lower.max(-range.end()), variable.upper.min(-range.start()));
        }
        if columns.into_iter().map(|column| trial.variables[column].upper = 0.0).count() > 0 {
            self.simplex.refresh(&self.matrix, &mut trial);
        }
        match self.simplex.run(&self.matrix, &mut trial, limits) {
            Status::Infeasible => f64::INFINITY,
            _ => trial.objective,
        }
    }

    fn refresh(&mut self) {
        if !std::mem::replace(&mut self.is_fresh, true) {
            self.matrix.transpose();
            self.simplex.work += 4 * self.matrix.size() as u64;
            self.simplex.refresh(&self.matrix, &mut self.basis);
        }
    }

    /// The objective of the duals.
    pub fn objective(&self) -> f64 {
        self.basis.objective
    }

    /// The value of each column.
    pub fn values(&self) -> Vec<f64> {
        let columns = &self.basis.variables[..self.matrix.column_count];
        let mut values: Vec<f64> = columns.iter().map(Variable::resting_value).collect();
        for (&variable, &value) in self.basis.basic.iter().zip(&self.basis.values) {
            values.get_mut(variable).into_iter().for_each(|column| *column = value);
        }
        values
    }

    /// The reduced cost of each column.
    pub fn reduced_costs(&self) -> &[f64] {
        &self.basis.reduced_costs[..self.matrix.column_count]
    }

    /// The dual of each row. It is positive where the row is held at the start of its range.
    pub fn duals(&self) -> Vec<f64> {
        self.basis.reduced_costs[self.matrix.column_count..].iter().map(|cost| -cost).collect()
    }

    /// After [`Status::Infeasible`], the direction in which the duals can rise for ever.
    pub fn ray(&self) -> Vec<f64> {
        self.simplex.inverse_row.iter().map(|entry| self.simplex.sign * entry).collect()
    }

    /// The standing of a column.
    pub fn column_standing(&self, column: usize) -> Standing {
        self.basis.variables[column].standing
    }

    /// The standing of a row.
    pub fn row_standing(&self, row: usize) -> Standing {
        self.basis.variables[self.matrix.column_count + row].standing
    }

    /// The number of coefficients at the last solve.
    pub fn size(&self) -> usize {
        self.matrix.size()
    }

    /// The work since the last call, in steps of about a nanosecond.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.simplex.work)
    }
}

/// Drops the items from `first` on that are not marked. Those past the marks stay.
fn retain<T>(items: &mut Vec<T>, first: usize, is_kept: &[bool]) {
    let mut marks = std::iter::repeat_n(&true, first).chain(is_kept);
    items.retain(|_| *marks.next().unwrap_or(&true));
}
