//! The model `igp-profile`: Euclidean distances, driven at a speed per category and period.

use tdtsp_model::Decimal;

use super::sidecar::{MISMATCH, Sidecar};
use crate::draft::{Legs, Table};
use crate::json::Value;
use crate::native::cells;
use crate::speed_model::zone_starts;
use crate::{Budget, Result, plane};

const FORMAT: &str = "mamut-td-igp-categories";

pub(super) fn read(
    td: Value<'_>,
    sidecar: &Sidecar,
    points: &[[f64; 2]],
    horizon: [Decimal; 2],
    budget: &Budget,
) -> Result<Legs> {
    let (periods, speeds) = (td.require("time_periods")?, td.require("speeds")?.list(cells)?);
    let ends = periods.list(super::interval)?;
    if ends.first().zip(ends.last()).map(|(first, last)| [first[0], last[1]]) != Some(horizon) {
        let cause = format!("these must span the horizon, from {} to {}; correct them", horizon[0], horizon[1]);
        return Err(periods.error(cause));
    }
    let count = points.len();
    let class = sidecar.read(FORMAT, count, budget, |file| categories(file, count, speeds.len(), budget))?;
    let distance = plane::distances(points, plane::Precision::Full, &budget.less(12 * count * count))?;
    Ok(Legs::Speeds { distance, class: Some(class), times: zone_starts(periods)?, speeds })
}

/// A text of digits per row.
fn categories(file: Value<'_>, count: usize, kinds: usize, budget: &Budget) -> Result<Table> {
    let stated = file.require("num_categories")?;
    if stated.count()? != kinds {
        return Err(stated.error(format!("the instance has speeds for {kinds} categories; {MISMATCH}")));
    }
    let mut table = Table::default();
    super::per_node(file.require("categories")?, count, |row| {
        budget.afford(9 * table.cell_count())?;
        let digits = row.text()?;
        let is_category = |digit: u8| digit.is_ascii_digit() && usize::from(digit - b'0') < kinds;
        if digits.len() != count || !digits.bytes().all(is_category) {
            return Err(row.error(format!("a row has {count} digits, each below {kinds}; correct this one")));
        }
        digits.bytes().for_each(|digit| table.push(Some(i64::from(digit - b'0').into())));
        table.end_row();
        Ok(())
    })?;
    Ok(table)
}
