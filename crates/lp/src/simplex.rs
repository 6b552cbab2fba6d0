//! The pivots of the dual simplex method, with the steepest-edge pricing of Forrest and Goldfarb (1992).

use crate::elimination::Elimination;
use crate::factor::Factor;
use crate::matrix::{Matrix, scatter};
use crate::ratio_test::RatioTest;
use crate::variable::{Place, Variable};

/// A value may be this far outside its bounds.
const PRIMAL_TOLERANCE: f64 = 1e-7;

/// The factors are made anew after this many pivots, when solving with them has become about twice as slow.
const MOST_UPDATES: usize = 64;

/// They are also made anew if the pivot's row and column differ by this share on its value.
const MOST_DRIFT: f64 = 1e-7;

/// Rounding can make an updated weight too small, and its row would then be chosen again and again.
const LEAST_WEIGHT: f64 = 1e-4;

/// When to stop short of the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Once the objective, which only rises, is above this.
    pub objective: f64,
    /// After this many pivots.
    pub pivots: usize,
}

/// Why the method stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The solution is feasible, and so optimal.
    Optimal,
    /// The duals can rise along a ray for ever.
    Infeasible,
    /// The objective is above its limit.
    CutOff,
    /// The pivots are used up.
    Unfinished,
}

/// A dual feasible basic solution.
#[derive(Clone, Default)]
pub struct Basis {
    /// The columns, and then the rows.
    pub variables: Vec<Variable>,
    pub objective: f64,
    /// By variable.
    pub reduced_costs: Vec<f64>,
    directions: Vec<f64>,
    /// By row: its basic variable, and the value of that.
    pub basic: Vec<usize>,
    pub values: Vec<f64>,
    factor: Factor,
}

/// The room in which pivots are worked out.
#[derive(Default)]
pub struct Simplex {
    /// A reduced cost may have the wrong sign by this much.
    pub dual_tolerance: f64,
    /// In steps of about a nanosecond.
    pub work: u64,
    /// The last row of the inverse that was chosen. Times `sign`, it is the ray of an infeasible program.
    pub inverse_row: Vec<f64>,
    pub sign: f64,
    half_row: Vec<f64>,
    pivot_row: Vec<f64>,
    spike: Vec<f64>,
    pivot_column: Vec<f64>,
    scratch: Vec<f64>,
    elimination: Elimination,
    ratio_test: RatioTest,
}

impl Simplex {
    /// Works out all of `basis` from the standings of its variables.
    pub fn refresh(&mut self, matrix: &Matrix, basis: &mut Basis) {
        let Basis { variables, factor, .. } = basis;
        let wanted: Vec<usize> =
            (0..variables.len()).filter(|&v| variables[v].standing.place == Place::Basic).collect();
        basis.basic = self.elimination.factorise(matrix, &wanted, factor);
        wanted.iter().for_each(|&variable| variables[variable].standing.place = Place::Lower);
        basis.basic.iter().for_each(|&variable| variables[variable].standing.place = Place::Basic);

        let mut duals: Vec<f64> = basis.basic.iter().map(|&variable| variables[variable].cost).collect();
        factor.solve_row(&mut duals);
        let read = matrix.combine_rows(&duals, &mut basis.reduced_costs);
        basis.values = vec![0.0; duals.len()];
        basis.directions.clear();
        basis.objective = 0.0;
        for (index, (variable, reduced_cost)) in variables.iter_mut().zip(&mut basis.reduced_costs).enumerate() {
            *reduced_cost = variable.cost - *reduced_cost;
            if variable.direction() * *reduced_cost < -2.0 * self.dual_tolerance {
                variable.flip();
            }
            basis.directions.push(variable.direction());
            if variable.resting_value() != 0.0 {
                scatter(matrix.column(index), -variable.resting_value(), &mut basis.values);
                basis.objective += *reduced_cost * variable.resting_value();
            }
        }
        factor.solve(&mut basis.values);
        for vector in [&mut self.half_row, &mut self.pivot_column, &mut self.scratch] {
            vector.resize(duals.len(), 0.0);
        }
        self.work += (std::mem::take(&mut self.elimination.work) + read + 10 * variables.len()) as u64;
    }

    pub fn run(&mut self, matrix: &Matrix, basis: &mut Basis, limits: Limits) -> Status {
        for _ in 0..limits.pivots {
            if basis.factor.age >= MOST_UPDATES {
                self.refresh(matrix, basis);
            }
            if basis.objective > limits.objective {
                return Status::CutOff;
            }
            let Some((row, excess)) = basis.leaving_row() else { return Status::Optimal };
            let entering = self.entering_variable(matrix, basis, row, excess);
            let is_sound = entering.is_some_and(|entering| self.solve_column(matrix, basis, row, entering));
            match entering {
                _ if !is_sound && basis.factor.age > 0 => self.refresh(matrix, basis),
                Some(entering) => self.pivot(matrix, basis, row, entering),
                None => return Status::Infeasible,
            }
        }
        Status::Unfinished
    }

    fn entering_variable(&mut self, matrix: &Matrix, basis: &Basis, row: usize, excess: f64) -> Option<usize> {
        basis.factor.solve_unit_row_upper(row, &mut self.half_row);
        self.inverse_row.clone_from(&self.half_row);
        basis.factor.solve_row_lower(&mut self.inverse_row);
        let read = matrix.combine_rows(&self.inverse_row, &mut self.pivot_row);
        self.work += (read + 2 * basis.factor.size() + 3 * basis.variables.len() + 12 * basis.basic.len()) as u64;
        self.sign = excess.signum();
        self.ratio_test.collect(&self.pivot_row, self.sign, &basis.directions, &basis.reduced_costs);
        self.ratio_test.choose(excess.abs(), &basis.variables, self.dual_tolerance)
    }

    /// Works out the pivot column, and returns whether it agrees with the pivot row.
    fn solve_column(&mut self, matrix: &Matrix, basis: &Basis, row: usize, entering: usize) -> bool {
        self.pivot_column.fill(0.0);
        scatter(matrix.column(entering), 1.0, &mut self.pivot_column);
        basis.factor.solve_lower(&mut self.pivot_column);
        self.spike.clone_from(&self.pivot_column);
        basis.factor.solve_upper(&mut self.pivot_column);
        (self.pivot_column[row] - self.pivot_row[entering]).abs() <= MOST_DRIFT * self.pivot_row[entering].abs()
    }

    fn pivot(&mut self, matrix: &Matrix, basis: &mut Basis, row: usize, entering: usize) {
        self.flip_bounds(matrix, basis);
        self.update_weights(basis, row, entering);
        let (leaving, alpha) = (basis.basic[row], self.pivot_row[entering]);
        let has_wrong_sign = basis.reduced_costs[entering] * basis.directions[entering] < 0.0;
        let dual_step = if has_wrong_sign { 0.0 } else { basis.reduced_costs[entering] / alpha };
        subtract(&mut basis.reduced_costs, dual_step, &self.pivot_row);
        (basis.reduced_costs[entering], basis.reduced_costs[leaving]) = (0.0, -dual_step);

        basis.variables[leaving].standing.place = if self.sign > 0.0 { Place::Upper } else { Place::Lower };
        let excess = basis.values[row] - basis.variables[leaving].resting_value();
        subtract(&mut basis.values, excess / alpha, &self.pivot_column);
        basis.values[row] = basis.variables[entering].resting_value() + excess / alpha;
        basis.objective += dual_step * excess;

        basis.variables[entering].standing.place = Place::Basic;
        (basis.directions[entering], basis.directions[leaving]) = (0.0, basis.variables[leaving].direction());
        basis.basic[row] = entering;
        basis.factor.replace(row, &self.spike, &self.half_row, alpha);
    }

    fn flip_bounds(&mut self, matrix: &Matrix, basis: &mut Basis) {
        if self.ratio_test.flips.is_empty() {
            return;
        }
        self.scratch.fill(0.0);
        for &variable in &self.ratio_test.flips {
            let change = basis.variables[variable].flip();
            basis.directions[variable] = -basis.directions[variable];
            basis.objective += change * basis.reduced_costs[variable];
            scatter(matrix.column(variable), change, &mut self.scratch);
        }
        basis.factor.solve(&mut self.scratch);
        subtract(&mut basis.values, 1.0, &self.scratch);
    }

    fn update_weights(&mut self, basis: &mut Basis, row: usize, entering: usize) {
        let weight: f64 = self.inverse_row.iter().map(|entry| entry * entry).sum();
        self.scratch.copy_from_slice(&self.inverse_row);
        basis.factor.solve(&mut self.scratch);
        let inverse = 1.0 / self.pivot_column[row];
        for ((&variable, &entry), &product) in basis.basic.iter().zip(&self.pivot_column).zip(&self.scratch) {
            let (ratio, kept) = (entry * inverse, &mut basis.variables[variable].standing.weight);
            *kept = (f64::from(*kept) + ratio * (ratio * weight - 2.0 * product)).max(LEAST_WEIGHT) as f32;
        }
        basis.variables[entering].standing.weight = (weight * inverse * inverse).max(LEAST_WEIGHT) as f32;
    }
}

impl Basis {
    /// The row whose value is furthest outside its bounds for its weight, and how far above them it is.
    fn leaving_row(&self) -> Option<(usize, f64)> {
        let (mut best, mut best_score) = (None, 0.0);
        for (row, (&variable, &value)) in self.basic.iter().zip(&self.values).enumerate() {
            let Variable { lower, upper, standing, .. } = self.variables[variable];
            let (distance, weight) = ((value - upper).max(lower - value), f64::from(standing.weight));
            if distance > PRIMAL_TOLERANCE && distance * distance > best_score * weight {
                best = Some((row, if value > upper { distance } else { -distance }));
                best_score = distance * distance / weight;
            }
        }
        best
    }
}

fn subtract(target: &mut [f64], factor: f64, other: &[f64]) {
    target.iter_mut().zip(other).for_each(|(target, other)| *target -= factor * other);
}
