//! The data sections of a TSPLIB file. Each grows with the numbers that are there, never with what the header claims.

use tdtsp_model::Decimal;
use tdtsp_model::limits::MAX_STOPS;

use super::layout::Layout;
use crate::draft::{Cells, Table};
use crate::words::{Word, Words};
use crate::{Budget, Result};

fn ends_section(word: Word<'_>) -> bool {
    word.text.starts_with(|letter: char| letter.is_alphabetic())
        && (super::is_keyword(word.text) || word.text.contains("_SECTION"))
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

/// A section with a line per node.
pub(super) struct PerNode<T> {
    /// In the order of the nodes' numbers.
    pub values: Vec<T>,
    /// The least number: 0 or 1.
    pub first: usize,
}

/// Reads lines that have a node's number and `width` more, which `holds` describes.
pub(super) fn per_node<'a, T: Clone>(
    words: &mut Words<'a>,
    count: usize,
    (width, holds): (usize, &str),
    read: impl Fn(&[Word<'a>]) -> Result<T>,
) -> Result<PerNode<T>> {
    let mut nodes = Vec::new();
    while nodes.len() < count
        && words.peek().is_some_and(|word| !ends_section(word))
        && let Some(line) = words.line()
    {
        let fields: Vec<Word<'a>> = line.clone().take(width + 2).collect();
        fields.iter().try_for_each(|field| field.number().map(drop))?;
        if fields.len() != width + 1 {
            return Err(line.error(format!("a node's line has its number and {holds}; correct this line")));
        }
        nodes.push((fields[0], fields[0].count()?, read(&fields[1..])?));
    }
    if nodes.len() < count {
        let cause =
            format!("the nodes end after {} of {count}; check DIMENSION, and whether the file is cut off", nodes.len());
        return Err(words.error(cause));
    }
    match words.peek() {
        // Some programs close every section as TSPLIB closes its lists.
        Some(word) if word.text == "-1" => _ = words.next(),
        Some(word) if word.number().is_ok() => {
            return Err(word.error(format!("there are more nodes than the DIMENSION of {count}; correct DIMENSION")));
        }
        _ => {}
    }
    let first = usize::from(nodes.iter().all(|&(_, number, _)| number != 0));
    let mut values = vec![None; count];
    for (word, number, value) in nodes {
        match values.get_mut(number - first) {
            Some(place @ None) => *place = Some(value),
            Some(_) => {
                return Err(word.error(format!("node {number} is listed twice; number the nodes from 1 to {count}")));
            }
            None => return Err(word.error(format!("there is no node {number}; number the nodes from 1 to {count}"))),
        }
    }
    Ok(PerNode { values: values.into_iter().flatten().collect(), first })
}

pub(super) fn points(words: &mut Words<'_>, count: usize, axes: usize) -> Result<PerNode<[f64; 3]>> {
    per_node(words, count, (axes, &format!("{axes} coordinates")), |fields| {
        let mut point = [0.0; 3];
        for (coordinate, field) in point.iter_mut().zip(fields) {
            *coordinate = field.coordinate()?;
        }
        Ok(point)
    })
}

pub(super) fn windows(words: &mut Words<'_>, count: usize) -> Result<PerNode<[Decimal; 2]>> {
    per_node(words, count, (2, "its earliest and latest time"), |fields| fields[0].window_until(fields[1]))
}

pub(super) fn service_times(words: &mut Words<'_>, count: usize) -> Result<PerNode<Decimal>> {
    per_node(words, count, (1, "its service time"), |fields| fields[0].service_time())
}

/// The nodes of a list, whose closing −1 some programs leave out.
pub(super) fn list<'a>(words: &mut Words<'a>) -> Vec<Word<'a>> {
    let numbers = std::iter::from_fn(|| words.peek()?.number().ok().and_then(|_| words.next()));
    numbers.take_while(|word| word.text != "-1").take(MAX_STOPS).collect()
}

/// The one node of a `DEPOT_SECTION`.
pub(super) fn depot<'a>(words: &mut Words<'a>) -> Result<Option<Word<'a>>> {
    match list(words)[..] {
        [_, second, ..] => Err(second.error("a tour has one depot; keep one")),
        ref depots => Ok(depots.first().copied()),
    }
}
