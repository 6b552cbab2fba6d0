//! The best multipliers of a Lagrangian relaxation: the linear program (D') of 3.1, by column generation.
//!
//! The program only proposes multipliers. They are rounded, and the relaxation gives their bound in integers.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Solution, SolveOutcome, Variable};
use tdtsp_solver::Refusal;

/// The program is solved once no column cuts off its optimum by more than this share.
const TOLERANCE: f64 = 1e-8;

/// A column is first sought this near to the best multipliers, as the program's own swing widely.
const SMOOTHING: f64 = 0.8;

/// Only rounding errors could call for more.
const MOST_COLUMNS: usize = 50_000;

/// An optimal solution of the relaxation.
pub(crate) struct Column {
    /// With the multipliers, in units.
    pub value: i128,
    /// By how much it passes each dualised row.
    pub excess: Vec<i64>,
}

/// The rows that are dualised. Multipliers and values count in whole units.
#[derive(Clone, Copy)]
pub(crate) struct Dual {
    pub rows: usize,
    pub units_per_tick: i64,
    /// The largest magnitude of a multiplier.
    pub most: i64,
}

/// A column as a bound on the program's objective, in ticks.
struct Plane {
    cost: f64,
    slopes: Vec<f64>,
}

struct Search<F> {
    dual: Dual,
    relax: F,
    planes: Vec<Plane>,
    /// The best bound in units, and its multipliers in ticks.
    best: (i128, Vec<f64>),
}

impl Dual {
    /// The highest bound, in ticks, that `relax` gives under any multipliers. It is infinite if `relax` has no solution.
    pub fn maximise(self, relax: impl FnMut(&[i64]) -> Option<Column>) -> Result<f64, Refusal> {
        let mut search = Search { dual: self, relax, planes: Vec::new(), best: (i128::MIN, vec![0.0; self.rows]) };
        let Some(first) = search.price(&vec![0.0; self.rows]) else { return Ok(f64::INFINITY) };
        let (widest, mut radius) = (self.ticks(self.most.into()), first.cost.abs() + 1.0);
        search.planes.push(first);
        // The bound is concave, so multipliers that a wider box does not improve on are the best of all.
        let mut within_narrower = f64::NEG_INFINITY;
        loop {
            let highest = search.within(radius.min(widest))?;
            if radius >= widest || !is_above(highest, within_narrower) {
                return Ok(self.ticks(search.best.0));
            }
            (within_narrower, radius) = (highest, 4.0 * radius);
        }
    }

    fn ticks(self, units: i128) -> f64 {
        units as f64 / self.units_per_tick as f64
    }
}

impl<F: FnMut(&[i64]) -> Option<Column>> Search<F> {
    /// Solves the program for multipliers of at most this magnitude.
    fn within(&mut self, radius: f64) -> Result<f64, Refusal> {
        let mut program = microlp::Problem::new(OptimizationDirection::Maximize);
        let bound = program.add_var(1.0, (f64::NEG_INFINITY, f64::INFINITY));
        let variables: Vec<_> = (0..self.dual.rows).map(|_| program.add_var(0.0, (-radius, radius))).collect();
        for plane in &self.planes {
            _ = program.add_constraint(plane.row(bound, &variables), ComparisonOp::Le, plane.cost);
        }
        let mut solution = optimum(program.solve())?;
        while self.planes.len() < MOST_COLUMNS {
            let (highest, proposed) = (solution.objective(), Vec::from_iter(variables.iter().map(|&it| solution[it])));
            let blend = |(best, proposed): (&f64, &f64)| SMOOTHING * best + (1.0 - SMOOTHING) * proposed;
            let near: Vec<f64> = self.best.1.iter().zip(&proposed).map(blend).collect();
            let cuts = |plane: &Plane| is_above(highest, plane.at(&proposed));
            let Some(plane) = self.price(&near).filter(cuts).or_else(|| self.price(&proposed).filter(cuts)) else {
                return Ok(highest);
            };
            let added = solution.add_constraint(plane.row(bound, &variables), ComparisonOp::Le, plane.cost);
            solution = optimum(added.map(|(outcome, _)| outcome))?;
            self.planes.push(plane);
        }
        Err(inexact())
    }

    fn price(&mut self, multipliers: &[f64]) -> Option<Plane> {
        let Dual { units_per_tick, most, .. } = self.dual;
        let round = |multiplier: &f64| ((multiplier * units_per_tick as f64).round() as i64).clamp(-most, most);
        let rounded: Vec<i64> = multipliers.iter().map(round).collect();
        let Column { value, excess } = (self.relax)(&rounded)?;
        if value > self.best.0 {
            self.best = (value, multipliers.to_vec());
        }
        let priced: i128 = rounded.iter().zip(&excess).map(|(&each, &by)| i128::from(each) * i128::from(by)).sum();
        Some(Plane { cost: self.dual.ticks(value - priced), slopes: excess.iter().map(|&by| by as f64).collect() })
    }
}

impl Plane {
    fn at(&self, multipliers: &[f64]) -> f64 {
        self.cost + self.slopes.iter().zip(multipliers).map(|(slope, multiplier)| slope * multiplier).sum::<f64>()
    }

    fn row(&self, bound: Variable, multipliers: &[Variable]) -> LinearExpr {
        let terms = multipliers.iter().zip(&self.slopes).filter(|term| *term.1 != 0.0);
        terms.map(|(&multiplier, slope)| (multiplier, -slope)).chain([(bound, 1.0)]).collect()
    }
}

fn is_above(one: f64, other: f64) -> bool {
    one - other > TOLERANCE * (one.abs() + 100.0)
}

fn optimum(outcome: Result<SolveOutcome, microlp::Error>) -> Result<Solution, Refusal> {
    outcome.ok().and_then(|outcome| outcome.into_solution().ok()).ok_or_else(inexact)
}

fn inexact() -> Refusal {
    Refusal("floating point is too coarse for the linear program of the multipliers; use fewer decimals".into())
}
