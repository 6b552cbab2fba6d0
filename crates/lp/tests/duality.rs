//! Random programs, changed at random. Each answer must carry its own certificate.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tdtsp_lp::{Entry, Limits, Program, Standing, Status};

const UNLIMITED: Limits = Limits { objective: f64::INFINITY, pivots: 10_000 };

/// A program, and a dense copy of it.
struct Twin {
    program: Program,
    costs: Vec<f64>,
    rows: Vec<(f64, f64, Vec<f64>)>,
    rng: Pcg64Mcg,
}

impl Twin {
    fn coefficients(&mut self, count: usize) -> (Vec<f64>, Vec<Entry>) {
        let dense: Vec<f64> =
            (0..count).map(|_| [0., 0., 0., 0., 0., 1., 1., -1., 2.][self.rng.random_range(0..9)]).collect();
        let sparse = (0..count).filter(|&index| dense[index] != 0.0).map(|index| Entry::new(index, dense[index]));
        (dense.clone(), sparse.collect())
    }

    fn change(&mut self) {
        let standing = if self.rng.random_bool(0.3) { Standing::BASIC } else { Standing::LOWER };
        match self.rng.random_range(0..40) {
            0 => {
                let is_kept: Vec<bool> = self.rows.iter().map(|_| self.rng.random_bool(0.9)).collect();
                self.program.retain_rows(&is_kept);
                keep(&mut self.rows, &is_kept);
            }
            1 => {
                let is_kept: Vec<bool> = self.costs.iter().map(|_| self.rng.random_bool(0.9)).collect();
                self.program.retain_columns(&is_kept);
                keep(&mut self.costs, &is_kept);
                self.rows.iter_mut().for_each(|row| keep(&mut row.2, &is_kept));
            }
            2..16 => {
                let (dense, sparse) = self.coefficients(self.costs.len());
                let least = (dense.iter().sum::<f64>() / 2.0).round();
                let most = least + f64::from(self.rng.random_range(0..3));
                self.program.add_row(least..=most, standing, sparse);
                self.rows.push((least, most, dense));
            }
            _ => {
                let ((dense, sparse), cost) = (self.coefficients(self.rows.len()), self.rng.random_range(-9.0..30.0));
                self.program.add_columns([(cost, standing, sparse)]);
                self.costs.push(cost);
                self.rows.iter_mut().zip(dense).for_each(|(row, value)| row.2.push(value));
            }
        }
    }

    /// The Lagrangian bound of `duals`, with the costs times `weight`.
    fn bound(&self, duals: &[f64], weight: f64) -> f64 {
        let rows = || self.rows.iter().zip(duals);
        let reduced =
            |column: usize| weight * self.costs[column] - rows().map(|(row, y)| y * row.2[column]).sum::<f64>();
        let of_rows: f64 = rows().map(|(row, dual)| (dual * row.0).min(dual * row.1)).sum();
        of_rows + (0..self.costs.len()).map(|column| reduced(column).min(0.0)).sum::<f64>()
    }

    fn assert_optimal(&self) {
        let values = self.program.values();
        let times_values = |row: &[f64]| row.iter().zip(&values).map(|(entry, value)| entry * value).sum::<f64>();
        assert!(values.iter().all(|value| (-1e-6..=1.0 + 1e-6).contains(value)));
        assert!(self.rows.iter().all(|row| (row.0 - 1e-6..=row.1 + 1e-6).contains(&times_values(&row.2))));
        assert!((times_values(&self.costs) - self.program.objective()).abs() < 1e-5);
        assert!((self.bound(&self.program.duals(), 1.0) - self.program.objective()).abs() < 1e-5);
    }
}

fn keep<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut marks = is_kept.iter();
    items.retain(|_| *marks.next().unwrap());
}

#[test]
fn each_solution_meets_its_duals_and_each_ray_proves_that_there_is_none() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..150 {
        let rng = Pcg64Mcg::seed_from_u64(seed);
        let mut twin = Twin { program: Program::new(1e-9), costs: Vec::new(), rows: Vec::new(), rng };
        for _ in 0..12 {
            (0..=seed % 20).for_each(|_| twin.change());
            if twin.program.solve(UNLIMITED) == Status::Optimal {
                twin.assert_optimal();
                optimal += 1;
            } else {
                assert!(twin.bound(&twin.program.ray(), 0.0) > 1e-8, "seed {seed}");
                infeasible += 1;
            }
        }
    }
    assert!(optimal > 300 && infeasible > 100, "{optimal} optimal and {infeasible} infeasible");
}

#[test]
fn a_probe_leaves_the_program_as_it_is() {
    let mut program = Program::new(1e-9);
    program.add_columns([1.0, 3.0].map(|cost| (cost, Standing::LOWER, Vec::new())));
    program.add_row(0.0..=9.0, Standing::BASIC, vec![Entry::new(0, 1.0), Entry::new(1, 1.0)]);
    assert_eq!(program.solve(UNLIMITED), Status::Optimal);
    assert_eq!([1.5, 3.0].map(|least| program.probe(0, least..=9.0, UNLIMITED)), [2.5, f64::INFINITY]);
    assert_eq!((program.solve(UNLIMITED), program.objective()), (Status::Optimal, 0.0));
}
