//! The reader of TSPTW text: n, an n × n matrix that includes the service times, and n windows.

use tdtsp_model::Decimal;

use crate::draft::{Draft, Stop, Table, Windows, check_stop_count};
use crate::error::Step;
use crate::words::{Word, Words};
use crate::{Budget, Error, Result};

pub(crate) fn recognises(text: &str) -> bool {
    let mut first_line = Words::new(text).line().into_iter().flatten();
    first_line.next().is_some_and(|word| word.number().is_ok()) && first_line.next().is_none()
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Draft> {
    let mut words = Words::new(text);
    let first = next(&mut words, || "the number of stops".into())?;
    let count = check_stop_count(first.count()?).map_err(|error| first.blame(error))?;
    check_lines(words.clone(), count, budget)?;

    let mut table = Table::default();
    for row in 1..=count {
        budget.afford(text.len() + 16 * table.cell_count())?;
        for _ in 0..count {
            let word = next(&mut words, || format!("row {row} of the matrix of {count} rows"))?;
            table.push(if table.is_at_diagonal() { None } else { Some(word.number()?) });
        }
        table.end_row();
    }
    let stops = (1..=count).map(|window| {
        let mut edge = || next(&mut words, || format!("window {window} of {count}"))?.number().map(Some);
        Ok(Stop { windows: Some(Windows::One([edge()?, edge()?])), ..Stop::default() })
    });
    let stops = Some(stops.collect::<Result<_>>()?);
    if words.peek().is_some() {
        let cause = format!("this follows the last of {count} windows; remove it, or correct the number of stops");
        return Err(words.error(cause));
    }
    Ok(Draft { stops, start_time: Some([Some(Decimal::from(0)); 2]), ..Draft::new(table.into()) })
}

fn next<'a>(words: &mut Words<'a>, place: impl Fn() -> String) -> Result<Word<'a>> {
    words.next().ok_or_else(|| {
        words.error(format!("the file is cut off in {}; copy it again, or correct the number of stops", place()))
    })
}

/// Rows may be wrapped. But where there is a line for each row and window, a wrong length shows which is at fault.
fn check_lines(mut words: Words<'_>, count: usize, budget: &Budget) -> Result<()> {
    let lines: Vec<Words<'_>> = std::iter::from_fn(|| words.line()).take(2 * count + 1).collect();
    if lines.len() != 2 * count {
        return Ok(());
    }
    for (index, line) in lines.iter().enumerate() {
        budget.check()?;
        let (wanted, what) = if index < count { (count, "a row of the matrix") } else { (2, "a window") };
        let found = line.clone().count();
        if found != wanted {
            line.clone().try_for_each(|word| word.number().map(drop))?;
            return Err(line.error(format!("{what} has {wanted} numbers, but this line has {found}; correct the line")));
        }
    }
    Ok(())
}

pub(crate) fn locate(text: &str, error: Error) -> Error {
    let mut words = Words::new(text);
    let count = words.next().and_then(|word| word.count().ok()).unwrap_or(0);
    let word = match *error.path() {
        [_, Step::Index(row), Step::Index(column)] => words.nth(row * count + column),
        [_, Step::Index(stop), Step::Key(_)] => words.nth(count * count + 2 * stop),
        _ => None,
    };
    word.into_iter().fold(error.without_path(), |error, word| word.blame(error))
}
