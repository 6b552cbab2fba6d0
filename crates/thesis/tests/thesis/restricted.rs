//! Restricted dynamic programming.

use std::num::NonZeroUsize;
use std::time::Instant;

use tdtsp_generate::{Family, Thesis};
use tdtsp_model::Instance;
use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_solver::{Halt, Outcome, Settings};
use tdtsp_thesis::{Problem, restricted};

fn solve(instance: &Instance, width: usize, settings: Settings<'_>) -> Option<Outcome> {
    restricted::solve(instance, NonZeroUsize::new(width).unwrap(), settings, None).ok()
}

#[test]
fn it_claims_a_proof_only_where_the_width_never_binds() {
    let (mut narrow_proofs, mut misses) = (0, 0);
    for seed in 0..2000 {
        let instance = Mix { rules: seed % 4 == 0, ..Mix::of(2..=8) }.instance(seed);
        let Some(wide) = solve(&instance, usize::MAX, Settings::default()) else { continue };
        let optimum = exhaustive(&instance);
        assert_eq!((wide.best.map(|best| best.value), wide.halt), (optimum, None), "seed {seed}");

        let narrow = solve(&instance, 1 + seed as usize % 13, Settings::default()).unwrap();
        let is_right = narrow.best.map(|best| best.value) == optimum;
        assert!(narrow.halt == Some(Halt::Stalled) || (narrow.halt.is_none() && is_right), "seed {seed}");
        narrow_proofs += usize::from(narrow.halt.is_none());
        misses += usize::from(!is_right);
    }
    assert!(narrow_proofs > 200 && misses > 100, "{narrow_proofs}, {misses}");
}

#[test]
fn a_width_of_1_goes_to_the_nearest_neighbour_and_more_width_finds_better_tours() {
    let mut sums = [0; 3];
    for seed in 0..10 {
        let instance = Thesis::new(Family::Q2Rush, 64, seed).instance().unwrap();
        let tours = [1, 10, 100].map(|width| solve(&instance, width, Settings::default()).unwrap().best.unwrap());
        let (problem, mut left, mut nearest) = (Problem::new(&instance), Vec::from_iter(0..64), Vec::new());
        while let Some(at) = problem.follow(problem.start(), &nearest).filter(|_| !left.is_empty()) {
            let next = (0..left.len()).min_by_key(|&index| problem.extend(at, left[index]).unwrap().cost);
            nearest.push(left.remove(next.unwrap()));
        }
        assert_eq!(tours[0].order(), problem.plan(&nearest).order);
        sums.iter_mut().zip(tours).for_each(|(sum, tour)| *sum += tour.value.ticks());
    }
    assert!(sums[0] > sums[1] && sums[1] > sums[2], "{sums:?}");
}

#[test]
fn dominance_leaves_one_path_for_each_state_where_earlier_is_no_worse() {
    // There are 10 × C(9, 4) states at the widest, and 10!/5! paths.
    let instance = Thesis::new(Family::Q1, 10, 0).instance().unwrap();
    let halts = [1259, 1260].map(|width| solve(&instance, width, Settings::default()).unwrap().halt);
    assert_eq!(halts, [Some(Halt::Stalled), None]);
}

#[test]
fn it_keeps_its_limits() {
    let instance = Thesis::new(Family::D2, 40, 0).instance().unwrap();
    let small = solve(&instance, usize::MAX, Settings { memory: 2_000_000, ..Settings::default() }).unwrap();
    assert_eq!((small.halt, small.best.is_some(), small.lower_bound), (Some(Halt::Memory), true, None));
    let late = solve(&instance, 10, Settings { deadline: Some(Instant::now()), ..Settings::default() }).unwrap();
    assert_eq!(late.halt, Some(Halt::Time));
}
