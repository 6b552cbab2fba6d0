//! The bounds under their best multipliers, against linear programs that are written out whole.

use microlp::{ComparisonOp, OptimizationDirection};
use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Cost, Instance};
use tdtsp_thesis::Problem;
use tdtsp_thesis::algorithm::best_bounds;
use tdtsp_thesis::bounds::{Cumulative, loopless_paths};
use tdtsp_thesis::mip::{Formulation, ModelOptions};
use tdtsp_thesis::structure::{MOST_LEGS, Positions};

use crate::mip::common::{bound, by_position, latency};

/// The least cost of a mix of the columns in which every row is 1.
fn least_mix(columns: &[(Cost, Vec<i64>)]) -> f64 {
    let Some((_, first)) = columns.first() else { return f64::INFINITY };
    let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
    let shares = Vec::from_iter(columns.iter().map(|column| program.add_var(column.0.to_f64(), (0.0, f64::INFINITY))));
    for row in 0..first.len() {
        let terms = shares.iter().zip(columns).map(|(&share, column)| (share, column.1[row] as f64));
        program.add_constraint(Vec::from_iter(terms), ComparisonOp::Eq, 1.0);
    }
    match program.solve() {
        Err(microlp::Error::Infeasible) => f64::INFINITY,
        outcome => outcome.unwrap().into_solution().unwrap().objective(),
    }
}

/// The same for all the paths that are `wanted`, with a row for the visits to each city.
fn least_mix_of_paths(instance: &Instance, wanted: impl Fn(&[usize]) -> bool) -> f64 {
    let problem = Problem::new(instance);
    let n = problem.cities();
    let column = |number: usize| {
        let path = Vec::from_iter((0..n as u32).map(|step| number / n.pow(step) % n));
        let visits = (0..n).map(|city| path.iter().filter(|&&other| other == city).count() as i64);
        let is_path = path.windows(2).all(|leg| leg[0] != leg[1]) && wanted(&path);
        Some((is_path.then(|| problem.value(problem.start(), &path))??, visits.collect()))
    };
    least_mix(&Vec::from_iter((0..n.pow(n as u32)).filter_map(column)))
}

/// Where a program is infeasible, its multipliers can raise the bound without end.
fn assert_same(found: f64, lp: f64, seed: u64) {
    assert!((found - lp).abs() < 1e-3 || (lp.is_infinite() && found > 1e9), "seed {seed}: {found} against {lp}");
}

#[test]
fn the_best_path_bound_is_the_lp_bound_of_hvpq() {
    for seed in 0..12 {
        let instance = by_position(5 + seed as usize % 4, seed);
        assert_same(best_bounds(&instance).unwrap().path, bound(&instance, ModelOptions::new(Formulation::Hvpq)), seed);
    }
}

#[test]
fn the_best_bounds_are_those_of_the_programs_over_all_paths() {
    let mut higher = 0;
    for seed in 0..150 {
        let instance = if seed % 3 == 0 { by_position(6, seed) } else { Mix::of(5..=6).instance(seed) };
        let (found, cities) = (best_bounds(&instance).unwrap(), Problem::new(&instance).cities());
        let through = (0..cities).map(|city| least_mix_of_paths(&instance, |path| path.contains(&city)));
        assert_same(found.path, least_mix_of_paths(&instance, |_| true), seed);
        assert_same(found.through, through.fold(f64::MIN, f64::max), seed);
        assert!(exhaustive(&instance).is_none_or(|optimum| found.through <= optimum.to_f64()), "seed {seed}");
        higher += usize::from(found.through > found.path + 0.01);
    }
    assert!(higher > 10, "{higher}");
}

#[test]
fn the_loopless_bound_is_that_of_the_program_over_all_such_paths() {
    let mut higher = 0;
    for seed in 0..60 {
        let instance = if seed % 3 == 0 { by_position(7, seed) } else { latency(6, seed) };
        let found = loopless_paths(&Positions::new(&instance, MOST_LEGS).unwrap()).unwrap();
        assert_same(found, least_mix_of_paths(&instance, |path| path.windows(3).all(|legs| legs[0] != legs[2])), seed);
        higher += usize::from(found > best_bounds(&instance).unwrap().path + 0.01);
    }
    assert!(higher > 10, "{higher}");
}

/// Each position has a leg, each stop is entered once, and the factor falls by 1 at each city.
fn flow_program(positions: &Positions<'_>) -> f64 {
    let (n, first) = (positions.problem.cities(), positions.first_weight().unwrap());
    let column = |(from, to, t): (usize, usize, usize)| {
        let (factor, mut rows) = (first - t as i64, vec![0; 3 * (n + 1)]);
        (rows[t], rows[n + 1 + to]) = (1, 1);
        (rows[2 * n + 2 + to], rows[2 * n + 2 + from]) = (factor, -factor);
        rows.pop();
        Some((positions.length(from, to).filter(|_| (to == n) == (t == n))? * factor, rows))
    };
    least_mix(&Vec::from_iter(
        tdtsp_model::pairs(n + 1).flat_map(|(i, j)| (0..=n).map(move |t| (i, j, t))).filter_map(column),
    ))
}

#[test]
fn the_cumulative_bounds_are_those_of_their_programs_and_stay_behind_the_n_path_bound() {
    let mut strict = [0; 3];
    for seed in 0..60 {
        let instance = latency(4 + seed as usize % 5, seed);
        let Some(optimum) = exhaustive(&instance) else { continue };
        let positions = Positions::new(&instance, MOST_LEGS).unwrap();
        let cumulative = Cumulative::new(&positions).unwrap();
        let (cap, strengthened) = (cumulative.assignment().unwrap(), cumulative.strengthened_matroid().unwrap());
        assert_same(cap, bound(&instance, ModelOptions::new(Formulation::Cap)), seed);
        assert_same(strengthened, flow_program(&positions), seed);
        let path = bound(&instance, ModelOptions::new(Formulation::Hvpq));
        assert!(path < optimum.to_f64() + 1e-6, "seed {seed}");
        for (count, (weak, strong)) in
            strict.iter_mut().zip([(cumulative.matroid(), strengthened), (strengthened, path), (cap, path)])
        {
            assert!(weak < strong + 1e-6, "seed {seed}");
            *count += usize::from(weak < strong - 0.01);
        }
    }
    assert!(strict.iter().all(|&count| count > 15), "{strict:?}");
    assert!(Cumulative::new(&Positions::new(&by_position(4, 0), MOST_LEGS).unwrap()).is_none());
}
