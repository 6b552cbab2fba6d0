//! What chapters 2 and 3 of the thesis claim of the formulations.

use super::common::{Program, bound, by_position, permutations};
use tdtsp_model::{Instance, Legs, Objective, Parts};
use tdtsp_thesis::mip::Formulation::{self, *};
use tdtsp_thesis::mip::ModelOptions;

#[test]
fn the_lp_bounds_are_ordered_as_the_thesis_says() {
    let mut strict = [0; 3];
    for seed in 0..30 {
        let instance = by_position(4 + seed as usize % 4, seed);
        let of = |formulation: Formulation| bound(&instance, ModelOptions::new(formulation));
        let hvpq = of(Hvpq);
        for equal in [Qapl2, Qapl2Continuous, Had, TimeExpanded] {
            assert!((of(equal) - hvpq).abs() < 1e-6, "{equal:?}, seed {seed}");
        }
        for (count, (weak, strong)) in strict.iter_mut().zip([(of(Fgg), of(Fox)), (of(Fox), hvpq), (of(Qapl1), hvpq)]) {
            assert!(weak < strong + 1e-6, "seed {seed}");
            *count += usize::from(weak < strong - 1e-6);
        }
    }
    assert!(strict.iter().all(|&count| count > 10), "{strict:?}");
}

#[test]
fn cuts_raise_the_bound_of_md() {
    // Two clusters, of three and four stops.
    let legs = (0..49).map(|leg| if (leg / 7 < 3) == (leg % 7 < 3) { 1 } else { 10 }).collect();
    let instance = Instance::new(Parts { objective: Objective::Travel, ..Parts::new(7, Legs::Static(legs)) }).unwrap();
    let bounds = [0, 2, 3].map(|cuts| bound(&instance, ModelOptions::new(Md).cuts(cuts)).round());
    assert_eq!(bounds, [7.0, 7.0, 25.0]);
}

#[test]
fn fgg_refuses_the_non_tour_that_its_printed_weights_admit() {
    let program = Program::new(&by_position(4, 0), ModelOptions::new(Fgg)).unwrap();
    assert_eq!(program.value(&["x_0_1_0", "x_1_3_1", "x_2_3_1", "x_3_0_3"].map(String::from)), None);
    assert!(program.value(&["x_0_1_0", "x_1_2_1", "x_2_3_2", "x_3_0_3"].map(String::from)).is_some());
}

fn rank(mut rows: Vec<Vec<f64>>) -> usize {
    let mut rank = 0;
    while let Some(pivot) = rows.pop() {
        let column = (0..pivot.len()).max_by(|&a, &b| pivot[a].abs().total_cmp(&pivot[b].abs())).unwrap();
        if pivot[column].abs() > 1e-7 {
            rank += 1;
            for row in &mut rows {
                let factor = row[column] / pivot[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, by)| *entry -= factor * by);
            }
        }
    }
    rank
}

#[test]
fn hvpq_has_its_printed_size_and_the_tours_span_the_dimensions_of_satz_2_3() {
    for (n, dimension) in [(3, 5), (4, 22), (5, 60), (6, 120)] {
        let program = Program::new(&by_position(n + 1, 0), ModelOptions::new(Hvpq)).unwrap();
        assert_eq!((program.columns.len(), program.rows.len()), (n * n * n + 3 * n - 2 * n * n, n * n + n + 1));
        let incidence = |cities: Vec<usize>| {
            let tour = [&[0], &cities[..], &[0]].concat();
            let ones: Vec<_> = (0..=n).map(|t| format!("x_{}_{}_{t}", tour[t], tour[t + 1])).collect();
            program.columns.iter().map(|column| f64::from(ones.contains(&column.0))).collect()
        };
        // The tours lie in a plane that misses the origin, so their affine hull has one dimension less.
        assert_eq!(rank(permutations(&Vec::from_iter(1..=n)).into_iter().map(incidence).collect()) - 1, dimension);
    }
}
