//! The matrices of the vehicle's profile.

use tdtsp_model::limits::MAX_TICKS;
use tdtsp_model::{CLOSED, Decimal};

use super::keys;
use crate::draft::Table;
use crate::error::quoted;
use crate::import::services::{Rows, seconds};
use crate::json::Value;
use crate::values::{MICRO_PLACES, Micros, SECOND};
use crate::{Budget, Error, ErrorKind, Result};

/// Square, and of one size.
pub(super) struct Matrices {
    pub durations: Rows,
    pub costs: Option<Rows>,
    pub distances: Option<Rows>,
}

impl Matrices {
    pub(super) fn read(root: Value<'_>, vehicle: Value<'_>, budget: &Budget, doubts: &mut Vec<Error>) -> Result<Self> {
        let Some(profiles) = root.given("matrices") else {
            let missing =
                || root.error("the problem has no travel times, and tdtsp asks no routing service; add \"matrices\"");
            let durations = square(root.given("matrix").ok_or_else(missing)?, None, budget)?;
            return Ok(Self { durations, costs: None, distances: None });
        };
        let profile = profile(vehicle)?;
        let missing =
            || profiles.error(format!("there is no matrix for the vehicle's profile {}; add it", quoted(&profile)));
        let chosen = profiles.get(&profile).ok_or_else(missing)?;
        keys::MATRICES.check(&[chosen], doubts)?;
        let durations = square(chosen.require("durations")?, None, budget)?;
        let alike = |key: &str| chosen.given(key).map(|rows| square(rows, Some(durations.size[0]), budget)).transpose();
        let distances = match alike("distances") {
            Err(fault) if fault.kind() == ErrorKind::Content => {
                doubts.push(Error::new(LEFT_OUT));
                None
            }
            distances => distances?,
        };
        Ok(Self { costs: alike("costs")?, distances, durations })
    }

    pub(super) fn row(&self, index: Value<'_>) -> Result<usize> {
        let (row, rows) = (index.count()?, self.durations.size[0]);
        if row < rows {
            Ok(row)
        } else {
            Err(index.error(format!("the matrix has {rows} rows; use 0 to {}", rows - 1)))
        }
    }

    /// The matrices among the stops in these rows. A stop without a row is no way from any other.
    pub(super) fn among(&self, rows: &[Option<usize>], budget: &Budget, doubts: &mut Vec<Error>) -> Result<Self> {
        let select = |matrix: &Rows| {
            let entry = |from: usize, to: usize| match matrix.entries[from * matrix.size[1] + to] {
                CLOSED if from == to => 0,
                entry => entry,
            };
            let mut entries = Vec::with_capacity(rows.len().pow(2));
            for from in rows {
                budget.check()?;
                entries.extend(rows.iter().map(|to| from.zip(*to).map_or(0, |(from, to)| entry(from, to))));
            }
            Ok(Rows { size: [rows.len(); 2], entries })
        };
        let durations = select(&self.durations)?;
        let mut distances = self.distances.as_ref().map(select).transpose()?;
        let has_gap = |distances: &mut Rows| {
            distances.entries.iter().zip(&durations.entries).any(|(&metres, &time)| metres == CLOSED && time != CLOSED)
        };
        doubts.extend(distances.take_if(has_gap).map(|_| Error::new(LEFT_OUT)));
        Ok(Self { durations, costs: self.costs.as_ref().map(select).transpose()?, distances })
    }

    /// Divides the durations by the vehicle's `speed_factor`, and says whether that changed them. As in VROOM, the
    /// multiplier is rounded to hundredths.
    pub(super) fn drive_at(&mut self, factor: Option<Value<'_>>) -> Result<bool> {
        let Some(given) = factor.filter(|factor| factor.as_count() != Some(1)) else { return Ok(false) };
        let factor = given.as_number().map(Decimal::to_f64).filter(|&factor| factor > 0.0 && factor <= 5.0);
        let factor = factor.ok_or_else(|| given.expected("a number above 0 and up to 5"))?;
        let hundredths = (1.0 / factor * 100.0).round() as i128;
        for entry in self.durations.entries.iter_mut().filter(|entry| **entry != CLOSED) {
            let slowed = hundredths.checked_mul((*entry).into()).filter(|&slowed| slowed / 100 <= MAX_TICKS.into());
            *entry = (slowed.ok_or_else(|| given.error("a leg would take too long at this speed; raise it"))? / 100)
                as Micros;
        }
        Ok(true)
    }

    pub(super) fn longest_times(&self) -> Vec<i64> {
        longest_legs(&self.durations)
    }

    /// Whether whole numbers change no cost, and the durations by at most a hundredth in all.
    pub(super) fn may_be_rounded(&self) -> bool {
        let change = |entry: Micros| i128::from((entry % SECOND).min(SECOND - entry % SECOND));
        let total: i128 = open(&self.durations.entries).map(i128::from).sum();
        let changed: i128 = open(&self.durations.entries).map(change).sum();
        100 * changed <= total && self.costs.iter().flat_map(|it| open(&it.entries)).all(|cost| change(cost) == 0)
    }
}

/// The name of the matrices that a vehicle drives by.
pub(super) fn profile(vehicle: Value<'_>) -> Result<String> {
    let profile = vehicle.given("profile").map(Value::text).transpose()?;
    Ok(profile.filter(|name| !name.is_empty()).map_or("car".into(), String::from))
}

const LEFT_OUT: &str = "the distances are left out, as some are missing or at fault; \
                        give a number of metres from 0 up for each leg that has a duration";

fn open(entries: &[Micros]) -> impl Iterator<Item = Micros> {
    entries.iter().copied().filter(|&entry| entry != CLOSED)
}

/// The greatest entry of each row, rounded up to a whole number.
pub(super) fn longest_legs(matrix: &Rows) -> Vec<i64> {
    let rows = matrix.entries.chunks(matrix.size[1]);
    rows.map(|row| (open(row).max().unwrap_or(0) + SECOND - 1) / SECOND).collect()
}

fn square(rows: Value<'_>, size: Option<usize>, budget: &Budget) -> Result<Rows> {
    let matrix = Rows::read(rows, budget, seconds)?;
    let size = size.unwrap_or(matrix.size[0]);
    if size == 0 {
        Err(rows.error("the matrix is empty; give a row for each place"))
    } else if matrix.size == [size; 2] {
        Ok(matrix)
    } else {
        Err(rows.error(format!("this is not {size} by {size}; make it so")))
    }
}

pub(super) fn table(matrix: &Rows) -> Table {
    let mut table = Table::default();
    for row in matrix.entries.chunks(matrix.size[1]) {
        for &entry in row {
            table.push((entry != CLOSED).then(|| Decimal::from_ticks(entry, MICRO_PLACES)));
        }
        table.end_row();
    }
    table
}
