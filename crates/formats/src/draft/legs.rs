//! Legs, checked and put into the most compact form that holds them.

use tdtsp_model::limits::{MAX_STOPS, MAX_TICKS, MAX_TOTAL};
use tdtsp_model::{CLOSED, Curves, Decimal, DistanceUnit, Distances, Legs, Metric, Speeds, Timeline};

use super::scale::{Amount, Scale, check_one_per_time, required};
use super::{Cell, Cells, Function, Legs as Given, Table, Timing, as_count, floats};
use crate::error::Within;
use crate::{Budget, Error, Result};

/// Refuses a number of stops that no instance may have.
pub(crate) fn check_stop_count(count: usize) -> Result<usize> {
    match count {
        0 | 1 => Err(Error::new(format!("a tour needs at least 2 stops, and this has {count}; add stops"))),
        2..=MAX_STOPS => Ok(count),
        _ => Err(Error::new(format!("{count} stops are past the limit of {MAX_STOPS}; split the problem"))),
    }
}

pub(super) fn stop_count(legs: &Given) -> Result<usize> {
    match legs {
        Given::Array { table, .. } => check_stop_count(table.rows()),
        Given::Points { points, .. } => check_stop_count(points.len()),
        Given::Matrices { matrices, .. } => match matrices.first() {
            Some(first) => check_stop_count(first.rows()).within(0).within("matrices"),
            None => Err(Error::new("there are no matrices; give one per time").within("matrices")),
        },
        Given::Floats { stops, .. } => check_stop_count(*stops),
        Given::Profile { matrix, .. } => check_stop_count(matrix.rows()).within("matrix"),
        Given::Speeds { distance, .. } => check_stop_count(distance.rows()).within("distance"),
    }
}

/// Converts the travel times or the costs among `count` stops.
pub(super) struct Converter<'a> {
    pub count: usize,
    pub scale: Scale,
    pub amount: Amount,
    pub budget: &'a Budget,
}

impl Converter<'_> {
    pub(super) fn legs(&self, given: Given) -> Result<Legs> {
        match given {
            Given::Array { table, functions } => self.array(&table, &functions),
            Given::Points { points, metric } => self.points(points, metric),
            Given::Matrices { timing, matrices } => self.matrices(&timing, &matrices),
            Given::Floats { timing, stops, values } => self.floats(&timing, stops, values),
            Given::Profile { timing, matrix, factors } => self.profile(&timing, &matrix, &factors),
            Given::Speeds { .. } if self.amount == Amount::Cost => {
                Err(Error::new("speeds give travel times only; give costs as an array, as matrices or as a profile"))
            }
            Given::Speeds { distance, class, times, speeds } => self.speeds(&distance, class.as_ref(), &times, &speeds),
        }
    }

    /// Distances keep their places, but for those that would make a tour's length overflow.
    pub(super) fn distances(&self, table: &Table, unit: Option<DistanceUnit>) -> Result<Distances> {
        let (mut needed, mut longest) = (0, Decimal::default());
        self.each(table, |_, cell| {
            let number = cell.unwrap_or_default();
            if number.signum() < 0 {
                return Err(Error::new(format!("the distance {number} is negative; use 0 or more")));
            }
            (needed, longest) = (needed.max(number.places()), longest.max(number));
            Ok(())
        })?;
        let room = MAX_TOTAL / (self.count as i64 + 1);
        let fits = |&places: &u32| longest.ticks(places).is_some_and(|ticks| ticks <= room);
        let too_long = || Error::new(format!("the distance {longest} is too large to add up; use a larger unit"));
        let decimals = (0..=needed.min(18)).rfind(fits).ok_or_else(too_long)?;
        let values = self.map(table, |_, cell| Ok(cell.and_then(|number| number.ticks(decimals)).unwrap_or(CLOSED)))?;
        Ok(Distances { values: values.into(), decimals, unit })
    }

    fn check_shape(&self, table: &Table) -> Result<()> {
        let (count, rows) = (self.count, table.rows());
        if rows != count {
            return Err(Error::new(format!(
                "there are {count} stops, but this matrix has rows for {rows}; give one row per stop"
            )));
        }
        let Some(row) = table.widths.iter().position(|&width| width != count) else { return Ok(()) };
        let width = table.widths[row];
        let cause = format!("the matrix has {count} rows, but this row's length is {width}; give one entry per stop");
        Err(Error::new(cause).within(row))
    }

    /// Calls `each(leg, cell)` for every cell of a square table, row by row.
    #[inline]
    fn each(&self, table: &Table, mut each: impl FnMut(usize, Cell) -> Result<()>) -> Result<()> {
        self.check_shape(table)?;
        for row in 0..self.count {
            self.budget.check()?;
            for column in 0..self.count {
                let leg = row * self.count + column;
                each(leg, table.cells.get(leg)).within(column).within(row)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn map<T>(&self, table: &Table, mut convert: impl FnMut(usize, Cell) -> Result<T>) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(table.cell_count());
        self.each(table, |leg, cell| convert(leg, cell).map(|value| values.push(value)))?;
        Ok(values)
    }

    fn array(&self, table: &Table, functions: &[(usize, Function)]) -> Result<Legs> {
        if functions.is_empty() {
            return self.map(table, |_, cell| self.scale.amount(cell, self.amount)).map(Legs::Static);
        }
        let (mut curves, mut varies, mut functions) = (Curves::default(), false, functions.iter().peekable());
        self.each(table, |leg, cell| {
            match functions.next_if(|(index, _)| *index == leg) {
                Some((_, function)) => {
                    let curve = self.scale.curve(function, self.amount)?;
                    varies |= curve.as_constant().is_none();
                    curves.push(curve.between, curve.times.into_iter().zip(curve.values));
                }
                None => curves.push_constant(self.scale.amount(cell, self.amount)?),
            }
            Ok(())
        })?;
        Ok(if varies {
            Legs::Curves(curves)
        } else {
            Legs::Static((0..curves.len()).map(|leg| curves.get(leg).2[0]).collect())
        })
    }

    fn points(&self, points: Vec<[f64; 3]>, metric: Metric) -> Result<Legs> {
        let legs = Legs::Points { points, metric, ticks_per_unit: self.scale.of(self.amount).ticks_per_unit() };
        if legs.magnitude(self.count) > MAX_TICKS {
            return Err(self.scale.too_large("the distance across the points"));
        }
        Ok(legs)
    }

    fn matrices(&self, timing: &Timing, matrices: &[Table]) -> Result<Legs> {
        let timeline = self.scale.timeline(timing)?;
        check_one_per_time(matrices.len(), "matrices", &timing.times).within("matrices")?;
        for (time, matrix) in matrices.iter().enumerate() {
            self.check_shape(matrix).within(time).within("matrices")?;
        }
        let mut values = Vec::with_capacity(self.count * self.count * matrices.len());
        for leg in 0..self.count * self.count {
            let (row, column) = (leg / self.count, leg % self.count);
            if column == 0 {
                self.budget.check()?;
            }
            for (time, matrix) in matrices.iter().enumerate() {
                let value = self.scale.amount(matrix.cells.get(leg), self.amount);
                values.push(value.map_err(|error| error.within(column).within(row).within(time).within("matrices"))?);
            }
        }
        Ok(compact(timeline, values))
    }

    /// The ticks take the place of the numbers in memory.
    fn floats(&self, timing: &Timing, stops: usize, values: Vec<f64>) -> Result<Legs> {
        let (timeline, count) = (self.scale.timeline(timing)?, self.count);
        if stops != count {
            return Err(Error::new(format!("there are {count} stops, but this has {stops}; give one row per stop")));
        }
        let (times, ticks_per_unit) = (timeline.times.len(), self.scale.of(self.amount).ticks_per_unit() as f64);
        let with_care = |value: f64| match Decimal::from_f64(value) {
            None if value < 0.0 => Err(Error::new("minus infinity is not a time or a cost; use NaN for a closed leg")),
            cell => self.scale.amount(cell, self.amount),
        };
        let convert = |(index, value): (usize, f64)| match floats::ticks(value, ticks_per_unit) {
            Some(ticks) if value >= 0.0 || self.amount == Amount::Cost => Ok(ticks),
            _ if value.is_nan() || value == f64::INFINITY => Ok(CLOSED),
            _ => with_care(value).map_err(|error| {
                let error = if times > 1 { error.within(index % times) } else { error };
                error.within(index / times % count).within(index / times / count)
            }),
        };
        let values: Vec<i64> = values.into_iter().enumerate().map(convert).collect::<Result<_>>()?;
        if times == 1 {
            return Ok(Legs::Static(values));
        }
        Ok(compact(timeline, values))
    }

    fn profile(&self, timing: &Timing, matrix: &Table, factors: &Cells) -> Result<Legs> {
        let timeline = self.scale.timeline(timing)?;
        check_one_per_time(factors.len(), "factors", &timing.times).within("factors")?;
        let factors = factors.iter().enumerate().map(|(time, cell)| self.factor(cell).within(time));
        let factors: Vec<Decimal> = factors.collect::<Result<_>>().within("factors")?;
        // Every product lies between those with the least factor and the greatest.
        let extremes = [factors.iter().min(), factors.iter().max()];
        let decimals = self.scale.of(self.amount).decimals;
        let matrix = self.map(matrix, |_, cell| {
            let Some(base) = cell else { return Ok(None) };
            if base.signum() < 0 && self.amount == Amount::TravelTime {
                self.scale.amount(cell, self.amount)?;
            }
            match extremes.iter().flatten().find(|&&&factor| base.product_ticks(factor, decimals).is_none()) {
                Some(factor) => Err(self.scale.too_large(format!("{base} times the factor {factor}"))),
                None => Ok(cell),
            }
        });
        Ok(Legs::Profile { timeline, matrix: matrix.within("matrix")?, factors, decimals })
    }

    fn factor(&self, cell: Cell) -> Result<Decimal> {
        let factor = required(cell, "a factor")?;
        if factor.signum() < 0 && self.amount == Amount::TravelTime {
            return Err(Error::new(format!("the factor {factor} would make travel times negative; use 0 or more")));
        }
        Ok(factor)
    }

    fn speeds(&self, distance: &Table, class: Option<&Table>, times: &Cells, speeds: &[Cells]) -> Result<Legs> {
        let ticks = self.scale.times(times.iter()).within("times")?;
        if speeds.is_empty() {
            return Err(Error::new("there are no speeds; give a list of them for each class").within("speeds"));
        }
        let speeds = speeds.iter().enumerate().map(|(class, row)| class_speeds(row, times).within(class));
        let speeds: Vec<Vec<f64>> = speeds.collect::<Result<_>>().within("speeds")?;
        let slowest: Vec<f64> = speeds.iter().map(|row| row.iter().copied().fold(f64::INFINITY, f64::min)).collect();

        self.check_shape(distance).within("distance")?;
        let class_of = |leg, cell: Cell| match (distance.cells.get(leg), cell.and_then(as_count)) {
            (None, _) => Ok(0),
            (_, Some(class)) if class < speeds.len() => Ok(class as u32),
            _ => {
                let (shown, last) = (cell.map_or("null".into(), |number| number.to_string()), speeds.len() - 1);
                Err(Error::new(format!("there are no speeds for the class {shown}; use a class from 0 to {last}")))
            }
        };
        let class = class.map_or(Ok(Vec::new()), |class| self.map(class, class_of)).within("class")?;

        let ticks_per_unit = self.scale.ticks_per_unit() as f64;
        let distance = self.map(distance, |leg, cell| {
            let Some(number) = cell else { return Ok(f64::INFINITY) };
            let (length, speed) = (number.to_f64(), slowest[class.get(leg).map_or(0, |&class| class as usize)]);
            if number.signum() < 0 {
                Err(Error::new(format!("the distance {number} is negative; use 0 or more, or null for a closed leg")))
            } else if length * ticks_per_unit / speed > MAX_TICKS as f64 {
                Err(self.scale.too_large(format!("the time for the distance {number} at its lowest speed")))
            } else {
                Ok(length)
            }
        });
        Ok(Legs::Speeds(Speeds { distance: distance.within("distance")?, class, times: ticks, speeds, ticks_per_unit }))
    }
}

/// Matrices that are all the same are one.
fn compact(timeline: Timeline, values: Vec<i64>) -> Legs {
    let by_leg = || values.chunks(timeline.times.len());
    if by_leg().all(|leg| leg.iter().all(|&value| value == leg[0])) {
        return Legs::Static(by_leg().map(|leg| leg[0]).collect());
    }
    Legs::Matrices { timeline, values }
}

fn class_speeds(row: &Cells, times: &Cells) -> Result<Vec<f64>> {
    check_one_per_time(row.len(), "speeds", times)?;
    let speed = |cell| {
        let number = required(cell, "a speed")?;
        if number.signum() <= 0 {
            Err(Error::new(format!("at a speed of {number} nothing arrives; give a speed above 0")))
        } else if !(1e-30..=1e30).contains(&number.to_f64()) {
            Err(Error::new(format!("the speed {number} is outside the limits of 1e-30 to 1e30; use other units")))
        } else {
            Ok(number.to_f64())
        }
    };
    row.iter().enumerate().map(|(time, cell)| speed(cell).within(time)).collect()
}
