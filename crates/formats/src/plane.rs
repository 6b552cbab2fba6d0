//! Euclidean distances as decimals, at the precisions that the benchmarks for fleets use.

use tdtsp_model::Decimal;

use crate::draft::Table;
use crate::{Budget, Error, Result};

/// The greatest distance. Its digits fit a decimal.
const MAX_DISTANCE: f64 = 1e15;

/// How much of a distance is kept.
#[derive(Clone, Copy)]
pub(crate) enum Precision {
    /// 15 significant digits.
    Full,
    /// Rounded to so many decimal places.
    Places(u32),
    /// Cut off after one decimal place.
    Tenths,
}

/// The distance between every two points.
pub(crate) fn distances(points: &[[f64; 2]], precision: Precision, budget: &Budget) -> Result<Table> {
    budget.afford(32 * points.len() * points.len())?;
    let mut table = Table::default();
    for from in points {
        budget.check()?;
        for to in points {
            let squared = (from[0] - to[0]).powi(2) + (from[1] - to[1]).powi(2);
            if squared.is_nan() || squared > MAX_DISTANCE * MAX_DISTANCE {
                return Err(Error::new(format!("two nodes are more than {MAX_DISTANCE:e} apart; use a larger unit")));
            }
            table.push(Some(match precision {
                Precision::Full => significant(squared.sqrt()),
                Precision::Places(places) => rounded(significant(squared.sqrt()), places),
                // The margin keeps a distance of just 0.3 from becoming 0.2.
                Precision::Tenths => Decimal::from_ticks((10.0 * squared.sqrt() + 1e-9) as i64, 1),
            }));
        }
        table.end_row();
    }
    Ok(table)
}

fn significant(length: f64) -> Decimal {
    let places = 15_u32.saturating_sub((length as u64).checked_ilog10().map_or(0, |log| log + 1));
    Decimal::from_ticks((length * 10_i64.pow(places) as f64).round() as i64, places)
}

fn rounded(length: Decimal, places: u32) -> Decimal {
    let ticks = (length.places() > places).then(|| length.ticks(places)).flatten();
    ticks.map_or(length, |ticks| Decimal::from_ticks(ticks, places))
}
