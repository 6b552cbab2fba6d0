//! Gaussian elimination on a sparse basis, with the pivots of Markowitz (1957).

use crate::factor::Factor;
use crate::matrix::{Entry, Matrix};

/// A pivot is at least this share of the greatest entry of its column, which keeps rounding errors from growing.
const LEAST_PIVOT_SHARE: f64 = 0.1;

/// A smaller entry is taken to have cancelled.
const CANCELLED: f64 = 1e-10;

/// The part of the basis that has no pivots yet. Its room is used again.
#[derive(Default)]
pub struct Elimination {
    columns: Vec<Vec<Entry>>,
    /// Per column, its entries in the rows that have pivots.
    settled: Vec<Vec<Entry>>,
    /// Per row, the columns that have entries in it.
    rows: Vec<Vec<u32>>,
    /// The columns that may still need a pivot.
    open_columns: Vec<usize>,
    /// Those that had a single entry when they were last changed.
    single_columns: Vec<usize>,
    single_rows: Vec<usize>,
    /// Per row, its multiple of the pivot row while a column is updated, and else 0.
    multiples: Vec<f64>,
    pub work: usize,
}

impl Elimination {
    /// Factorises as many of the `wanted` variables as are independent, with logical ones for the rest. Returns the
    /// variable of each row.
    pub fn factorise(&mut self, matrix: &Matrix, wanted: &[usize], factor: &mut Factor) -> Vec<usize> {
        let (structural, logical) = wanted.split_at(wanted.partition_point(|&variable| variable < matrix.column_count));
        self.load(matrix, structural, logical);
        factor.clear();
        let mut basic: Vec<usize> = (matrix.column_count..).take(matrix.rows.len()).collect();
        while let Some((row, column)) = self.choose_pivot() {
            self.eliminate(row, column, factor);
            basic[row] = structural[column];
        }
        basic
    }

    fn load(&mut self, matrix: &Matrix, structural: &[usize], logical: &[usize]) {
        let row_count = matrix.rows.len();
        let mut has_pivot = vec![false; row_count];
        logical.iter().for_each(|variable| has_pivot[variable - matrix.column_count] = true);
        empty_lists(&mut self.columns, structural.len());
        empty_lists(&mut self.settled, structural.len());
        empty_lists(&mut self.rows, row_count);
        self.multiples.resize(row_count, 0.0);
        for (column, &variable) in structural.iter().enumerate() {
            for &entry in matrix.column(variable) {
                if has_pivot[entry.index as usize] {
                    self.settled[column].push(entry);
                } else {
                    self.columns[column].push(entry);
                    self.rows[entry.index as usize].push(column as u32);
                }
            }
            self.work += 8 * matrix.column(variable).len();
        }
        self.open_columns = (0..structural.len()).collect();
        self.single_columns = (0..structural.len()).filter(|&column| self.columns[column].len() == 1).collect();
        self.single_rows = (0..row_count).filter(|&row| self.rows[row].len() == 1).collect();
    }

    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        while let Some(column) = self.single_columns.pop() {
            if let [entry] = self.columns[column][..] {
                return Some((entry.index as usize, column));
            }
        }
        while let Some(row) = self.single_rows.pop() {
            if let [column] = self.rows[row][..]
                && self.stable_rows(column as usize).any(|stable| stable == row)
            {
                return Some((row, column as usize));
            }
        }
        let column = self.shortest_column()?;
        Some((self.stable_rows(column).min_by_key(|&row| self.rows[row].len())?, column))
    }

    fn shortest_column(&mut self) -> Option<usize> {
        let (mut shortest, mut index) = (None, 0);
        while let Some(&column) = self.open_columns.get(index) {
            let length = self.columns[column].len();
            if length == 0 {
                self.open_columns.swap_remove(index);
                continue;
            } else if length == 2 {
                return Some(column);
            } else if shortest.is_none_or(|(least, _)| length < least) {
                shortest = Some((length, column));
            }
            index += 1;
            self.work += 1;
        }
        shortest.map(|(_, column)| column)
    }

    fn stable_rows(&self, column: usize) -> impl Iterator<Item = usize> {
        let entries = &self.columns[column];
        let least = LEAST_PIVOT_SHARE * entries.iter().fold(0.0, |most, entry| entry.value.abs().max(most));
        entries.iter().filter(move |entry| entry.value.abs() >= least).map(|entry| entry.index as usize)
    }

    fn eliminate(&mut self, row: usize, column: usize, factor: &mut Factor) {
        let mut below = std::mem::take(&mut self.columns[column]);
        below.iter().for_each(|entry| self.unlist(entry.index as usize, column));
        let pivot = take_entry(&mut below, row);
        below.iter_mut().for_each(|entry| entry.value /= pivot);
        factor.lower.push(row, 1.0, below.iter().copied());
        factor.upper.push(row, pivot, self.settled[column].iter().copied());
        while let Some(other) = self.rows[row].pop() {
            let other = other as usize;
            let value = take_entry(&mut self.columns[other], row);
            self.settled[other].push(Entry::new(row, value));
            if !below.is_empty() {
                self.subtract(other, value, &below);
            }
            if self.columns[other].len() == 1 {
                self.single_columns.push(other);
            }
            self.work += 20 + 4 * (below.len() + self.columns[other].len());
        }
        below.clear();
        self.columns[column] = below;
    }

    /// Takes `factor` times `below` from a column.
    fn subtract(&mut self, column: usize, factor: f64, below: &[Entry]) {
        below.iter().for_each(|entry| self.multiples[entry.index as usize] = entry.value);
        let mut entries = std::mem::take(&mut self.columns[column]);
        entries.retain_mut(|entry| {
            entry.value -= factor * std::mem::take(&mut self.multiples[entry.index as usize]);
            let stays = entry.value.abs() > CANCELLED;
            if !stays {
                self.unlist(entry.index as usize, column);
            }
            stays
        });
        for row in below.iter().map(|entry| entry.index as usize) {
            let fill = -factor * std::mem::take(&mut self.multiples[row]);
            if fill.abs() > CANCELLED {
                entries.push(Entry::new(row, fill));
                self.rows[row].push(column as u32);
            }
        }
        self.columns[column] = entries;
    }

    fn unlist(&mut self, row: usize, column: usize) {
        let columns = &mut self.rows[row];
        let place = columns.iter().position(|&listed| listed as usize == column).expect("rows and columns agree");
        columns.swap_remove(place);
        if columns.len() == 1 {
            self.single_rows.push(row);
        }
    }
}

fn take_entry(column: &mut Vec<Entry>, row: usize) -> f64 {
    let place = column.iter().position(|entry| entry.index as usize == row).expect("rows and columns agree");
    column.swap_remove(place).value
}

fn empty_lists<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    lists.iter_mut().for_each(Vec::clear);
    lists.resize_with(count.max(lists.len()), Vec::new);
}
