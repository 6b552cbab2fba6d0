//! The coefficients of a program, by row and by column.

/// A coefficient of a sparse vector.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// Its column in a row, or its row in a column.
    pub index: u32,
    /// Its value.
    pub value: f64,
}

impl Entry {
    /// The coefficient `value` at `index`.
    #[inline]
    pub fn new(index: usize, value: f64) -> Self {
        Self { index: index as u32, value }
    }
}

/// Adds `factor` times a sparse vector to a dense one.
#[inline]
pub fn scatter(entries: &[Entry], factor: f64, dense: &mut [f64]) {
    for entry in entries {
        dense[entry.index as usize] += factor * entry.value;
    }
}

/// The product of a sparse vector and a dense one.
#[inline]
pub fn gather(entries: &[Entry], dense: &[f64]) -> f64 {
    entries.iter().fold(0.0, |sum, entry| sum + entry.value * dense[entry.index as usize])
}

/// The rows are the master copy. The columns are followed by a unit column for each row.
#[derive(Default)]
pub struct Matrix {
    pub rows: Vec<Vec<Entry>>,
    pub column_count: usize,
    starts: Vec<usize>,
    by_column: Vec<Entry>,
}

impl Matrix {
    /// Makes the columns agree with the rows.
    pub fn transpose(&mut self) {
        self.starts.clear();
        self.starts.resize(self.column_count + 1, 0);
        self.starts.resize(self.column_count + 1 + self.rows.len(), 1);
        self.rows.iter().flatten().for_each(|entry| self.starts[entry.index as usize + 1] += 1);
        let mut total = 0;
        for start in &mut self.starts {
            total += std::mem::replace(start, total);
        }
        self.by_column.resize(total, Entry::default());
        for (row, entries) in self.rows.iter().enumerate() {
            for entry in entries.iter().chain([&Entry::new(self.column_count + row, 1.0)]) {
                let next = &mut self.starts[entry.index as usize + 1];
                self.by_column[*next] = Entry::new(row, entry.value);
                *next += 1;
            }
        }
    }

    #[inline]
    pub fn column(&self, variable: usize) -> &[Entry] {
        &self.by_column[self.starts[variable]..self.starts[variable + 1]]
    }

    /// The number of coefficients at the last [`transpose`](Self::transpose).
    pub fn size(&self) -> usize {
        self.by_column.len()
    }

    /// Sets `product` to the sum of the rows times their `weights`, and returns the number of coefficients read.
    pub fn combine_rows(&self, weights: &[f64], product: &mut Vec<f64>) -> usize {
        product.clear();
        product.resize(self.column_count, 0.0);
        product.extend_from_slice(weights);
        let mut work = 0;
        for (row, &weight) in self.rows.iter().zip(weights) {
            if weight.abs() > NEGLIGIBLE {
                scatter(row, weight, product);
                work += row.len();
            }
        }
        work
    }
}

/// Anything smaller is what rounding left of a zero.
pub const NEGLIGIBLE: f64 = 1e-13;
