//! How high the ascent gets, and what the assignments add.

use tdtsp_generate::{Family, Thesis};
use tdtsp_model::Instance;
use tdtsp_solver::Settings;
use tdtsp_thesis::algorithm::{Options, Preset, Report, Rule, best_bounds, solve};

fn instances() -> impl Iterator<Item = Instance> {
    (0..10).map(|seed| Thesis::new(Family::D2, 13, seed).instance().unwrap())
}

fn root(instance: &Instance, options: Options) -> Report {
    let settings = Settings { iterations: Some(1), ..Settings::default() };
    solve(instance, &options.record_ascent(true), settings, None).unwrap().1
}

#[test]
fn each_ascent_keeps_the_root_bound_above_a_share_of_the_lp_bound() {
    let (mueller, lucena) = (Options::default(), Options::of(Preset::Lucena));
    let floors = [
        (mueller, 1.05),
        (mueller.rule(Rule::Lucena), 1.0),
        (mueller.rule(Rule::Binding), 1.0),
        (mueller.rule(Rule::Subgradient), 0.9),
        (lucena, 1.05),
        (lucena.rule(Rule::Subgradient), 0.99),
    ];
    let lp: f64 = instances().map(|instance| best_bounds(&instance).unwrap().path).sum();
    for (options, floor) in floors {
        let bound: f64 = instances().map(|instance| root(&instance, options).root_bound.unwrap().to_f64()).sum();
        assert!(bound > floor * lp, "{options:?}: {}", bound / lp);
    }
}

#[test]
fn without_assignments_the_bound_is_that_of_the_through_circuits_and_closes_later() {
    let (mut steps, mut closed) = ([0; 2], [0; 2]);
    for instance in instances() {
        for assignments in [false, true] {
            let options = Options::default().assignments(assignments).record_ascent(true);
            let (_, report) = solve(&instance, &options, Settings::default(), None).unwrap();
            assert!(assignments || report.ascent.iter().all(|step| step.assignment_bound == step.through_bound));
            steps[usize::from(assignments)] += report.work.steps;
            closed[usize::from(assignments)] += report.work.closed_by_assignments;
        }
    }
    assert!(steps[1] < steps[0] && closed[0] == 0 && closed[1] > 10, "{steps:?}, {closed:?}");
}

#[test]
fn lucena_improves_the_tours_of_the_assignments_and_has_no_others_but_the_first() {
    let mut improved = 0;
    for instance in instances() {
        let tours = root(&instance, Options::of(Preset::Lucena)).tours;
        assert_eq!((tours.forward_greedy, tours.backward_greedy, tours.through_tour), (1, 0, 0));
        improved += tours.improvement;
    }
    assert!(improved > 5, "{improved}");
}
