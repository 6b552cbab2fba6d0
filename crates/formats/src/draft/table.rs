//! Many exact decimals, in eight bytes each.

use tdtsp_model::Decimal;

/// A number, or `None` where a file has `null`.
pub type Cell = Option<Decimal>;

/// A list of cells.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    /// The low byte is the exponent and the rest the mantissa, unless the low byte is `NULL` or `LONG`.
    words: Vec<i64>,
    long: Vec<Decimal>,
}

const NULL: i8 = i8::MIN;
/// The rest of the word is an index into `long`.
const LONG: i8 = i8::MAX;

impl Cells {
    /// Appends a cell.
    #[inline]
    pub fn push(&mut self, cell: Cell) {
        let (high, low) = match cell.map(|number| (number, number.parts())) {
            None => (0, NULL),
            Some((_, (mantissa, exponent))) if mantissa.unsigned_abs() < 1 << 55 && exponent.abs() < 100 => {
                (mantissa, exponent as i8)
            }
            Some((number, _)) => {
                self.long.push(number);
                (self.long.len() as i64 - 1, LONG)
            }
        };
        self.words.push(high << 8 | i64::from(low as u8));
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Cell {
        let word = self.words[index];
        match word as i8 {
            NULL => None,
            LONG => Some(self.long[(word >> 8) as usize]),
            exponent => Some(Decimal::new(word >> 8, exponent.into())),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Cell> {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl FromIterator<Cell> for Cells {
    fn from_iter<I: IntoIterator<Item = Cell>>(cells: I) -> Self {
        let mut list = Self::default();
        cells.into_iter().for_each(|cell| list.push(cell));
        list
    }
}

/// A matrix as it was given, so perhaps ragged. Whatever stood on its diagonal is null.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(crate) cells: Cells,
    pub(crate) widths: Vec<usize>,
    column: usize,
}

impl Table {
    /// Whether the next cell is on the diagonal, so that a reader need not make sense of it.
    #[inline]
    pub fn is_at_diagonal(&self) -> bool {
        self.column == self.widths.len()
    }

    /// Appends a cell to the last row.
    #[inline]
    pub fn push(&mut self, cell: Cell) {
        self.cells.push(cell.filter(|_| !self.is_at_diagonal()));
        self.column += 1;
    }

    /// Ends the last row.
    pub fn end_row(&mut self) {
        self.widths.push(std::mem::take(&mut self.column));
    }

    /// How many cells have been pushed.
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn rows(&self) -> usize {
        self.widths.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_come_back_as_they_went_in() {
        let texts = ["0", "-1", "0.7400000000000001", "-0.123456789012345678", "1e127", "1e-128", "1e99", "null"];
        let cells: Vec<Cell> = texts.iter().map(|text| text.parse().ok()).collect();
        assert_eq!(cells.iter().copied().collect::<Cells>().iter().collect::<Vec<_>>(), cells);
    }
}
