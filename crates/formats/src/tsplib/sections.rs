//! The data sections of a TSPLIB file. Each grows with the numbers that are there, never with what the header claims.

use std::ops::Range;

use crate::draft::{Cells, Table};
use crate::words::{Word, Words};
use crate::{Budget, Result};

/// Which entries of the matrix a file lists, row by row. A triangle by columns is the other triangle by rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Full,
    Upper { diagonal: bool },
    Lower { diagonal: bool },
}

impl Layout {
    fn columns(self, row: usize, count: usize) -> Range<usize> {
        match self {
            Self::Full => 0..count,
            Self::Upper { diagonal } => row + usize::from(!diagonal)..count,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
        }
    }

    /// How many entries are listed before `row`.
    fn before(self, row: usize, count: usize) -> usize {
        let triangle = (row * row - row) / 2;
        match self {
            Self::Full => row * count,
            Self::Upper { diagonal } => row * (count - usize::from(!diagonal)) - triangle,
            Self::Lower { diagonal } => triangle + row * usize::from(diagonal),
        }
    }

    /// Where in the list the weight between two different nodes is.
    pub(super) fn position(self, from: usize, to: usize, count: usize) -> usize {
        let (row, column) = if self.columns(from, count).contains(&to) { (from, to) } else { (to, from) };
        self.before(row, count) + column - self.columns(row, count).start
    }
}

fn ends_section(word: Word<'_>) -> bool {
    word.text.starts_with(|letter: char| letter.is_alphabetic()) && super::is_keyword(word.text)
}

/// The weights of an `EDGE_WEIGHT_SECTION`, in their order.
pub(super) fn weights(words: &mut Words<'_>, layout: Layout, count: usize, budget: &Budget) -> Result<Cells> {
    let (mut cells, total) = (Cells::default(), layout.before(count, count));
    let mend = "check DIMENSION and EDGE_WEIGHT_FORMAT";
    for row in 0..count {
        budget.afford(8 * cells.len())?;
        for column in layout.columns(row, count) {
            let before = words.clone();
            let Some(word) = words.next().filter(|&word| !ends_section(word)) else {
                let cause = format!(
                    "the weights end after {} of {total}; {mend}, and whether the file is cut off",
                    cells.len()
                );
                return Err(before.error(cause));
            };
            cells.push(if row == column { None } else { Some(word.number()?) });
        }
    }
    if words.peek().is_some_and(|word| word.number().is_ok()) {
        return Err(words.error(format!("there are more than the {total} weights that the header calls for; {mend}")));
    }
    Ok(cells)
}

/// The whole matrix that the listed weights stand for.
pub(super) fn square(weights: &Cells, layout: Layout, count: usize, budget: &Budget) -> Result<Table> {
    budget.afford(8 * weights.len() + 16 * count * count)?;
    let mut table = Table::default();
    for from in 0..count {
        budget.check()?;
        for to in 0..count {
            table.push(if from == to { None } else { weights.get(layout.position(from, to, count)) });
        }
        table.end_row();
    }
    Ok(table)
}

/// The points of a section with a line per node, in the order of their numbers. Those may begin at 0 or 1.
pub(super) fn points(words: &mut Words<'_>, count: usize, axes: usize) -> Result<Vec<[f64; 3]>> {
    let mut nodes = Vec::new();
    while words.peek().is_some_and(|word| !ends_section(word))
        && let Some(line) = words.line()
    {
        if nodes.len() == count {
            return Err(line.error(format!("there are more nodes than the DIMENSION of {count}; correct DIMENSION")));
        }
        nodes.push(node(&line, axes)?);
    }
    if nodes.len() < count {
        let cause =
            format!("the nodes end after {} of {count}; check DIMENSION, and whether the file is cut off", nodes.len());
        return Err(words.error(cause));
    }
    let first = usize::from(nodes.iter().all(|&(_, number, _)| number != 0));
    let mut points = vec![None; count];
    for (word, number, point) in nodes {
        match points.get_mut(number - first) {
            Some(place @ None) => *place = Some(point),
            Some(_) => {
                return Err(word.error(format!("node {number} is listed twice; number the nodes from 1 to {count}")));
            }
            None => return Err(word.error(format!("there is no node {number}; number the nodes from 1 to {count}"))),
        }
    }
    Ok(points.into_iter().flatten().collect())
}

fn node<'a>(line: &Words<'a>, axes: usize) -> Result<(Word<'a>, usize, [f64; 3])> {
    let fields: Vec<Word<'a>> = line.clone().take(axes + 2).collect();
    let numbers = fields.iter().map(|field| field.number()).collect::<Result<Vec<_>>>()?;
    if fields.len() != axes + 1 {
        return Err(line.error(format!("a node's line has its number and {axes} coordinates; correct this line")));
    }
    let mut point = [0.0; 3];
    for axis in 0..axes {
        point[axis] = numbers[axis + 1].to_f64();
        if point[axis].abs() > 1e15 {
            return Err(fields[axis + 1].error("this coordinate is past the limit of 1e15; use a larger unit"));
        }
    }
    Ok((fields[0], fields[0].count()?, point))
}
