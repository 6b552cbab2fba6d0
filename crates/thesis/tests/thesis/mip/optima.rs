//! Every formulation against exhaustive search.

use super::common::{Program, by_position, latency, permutations};
use rand::Rng;
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{CLOSED, Cost, Curve, Instance, Legs, Objective, Parts, Stop, Time, drive};
use tdtsp_thesis::Problem;
use tdtsp_thesis::mip::Formulation::{self, *};
use tdtsp_thesis::mip::{Domain, Model, ModelOptions, is_solution, read_solution};
use tdtsp_thesis::structure::{MOST_LEGS, Positions};

/// Checks the optimum, and the tour that is read back. Says whether there was one.
fn check(instance: &Instance, program: &Program, label: &str) -> bool {
    let (optimum, found) = (exhaustive(instance), program.solve());
    assert_eq!(
        found.as_ref().map(|found| Cost((found.0 * 100.0).round() as i64)),
        optimum.map(|value| 100 * value),
        "{label}"
    );
    found.is_some_and(|(_, file)| {
        assert!(is_solution(&file, instance));
        let order = read_solution(&file, instance).unwrap();
        assert_eq!(Some(tdtsp_solver::evaluate(instance, &order).unwrap().value), optimum, "{label}");
        true
    })
}

/// Any ends, objective and waiting, with legs and services that never change.
fn timeless(seed: u64) -> Instance {
    let mut parts = Mix { free_waiting: true, start_ranges: true, ..Mix::of(3..=5) }.instance(seed).into_parts();
    let (stops, mut rng) = (parts.stops.len(), rng(seed));
    let mut legs = |least| {
        Legs::Static(
            (0..stops * stops)
                .map(|_| if rng.random_bool(0.15) { CLOSED } else { rng.random_range(least..20) })
                .collect(),
        )
    };
    (parts.travel_time, parts.cost) = (legs(0).into(), parts.cost.as_deref().map(|_| legs(-9).into()));
    parts.stops.fill_with(|| Stop { service: Curve::constant(rng.random_range(0..4)), ..Stop::default() });
    Instance::new(parts).unwrap()
}

fn by_positions() -> impl Iterator<Item = (u64, Instance)> {
    (0..360).map(|seed| match seed % 12 {
        0 => (seed, by_position(3 + seed as usize / 12 % 3, seed)),
        1..=4 => (seed, timeless(seed)),
        _ => (seed, Mix::of(3..=5).instance(seed)),
    })
}

#[test]
fn the_linear_formulations_by_position_have_the_instances_optimum() {
    for formulation in [Had, Hvpq, Fox, Fgg, Qapl1, Qapl2, Qapl2Continuous, Hmdl, Flm] {
        let mut outcomes = [0; 2];
        for (seed, instance) in by_positions() {
            if let Ok(program) = Program::new(&instance, ModelOptions::new(formulation)) {
                outcomes[usize::from(check(&instance, &program, &format!("{formulation:?}, seed {seed}")))] += 1;
            }
        }
        assert!(outcomes[0] > 0 && outcomes[1] > 25, "{formulation:?}: {outcomes:?}");
    }
}

#[test]
fn qap_gives_every_permutation_its_value() {
    let mut outcomes = [0; 2];
    for (seed, instance) in by_positions() {
        let (Ok(program), problem) = (Program::new(&instance, ModelOptions::new(Qap)), Problem::new(&instance)) else {
            continue;
        };
        for cities in permutations(&Vec::from_iter(0..problem.cities())) {
            let ones: Vec<_> = (1..).zip(&cities).map(|(t, &city)| format!("y_{}_{t}", problem.stop(city))).collect();
            let (plan, file) = (problem.plan(&cities), ones.join(" 1\n") + " 1");
            let value = drive(&instance, &plan).ok().map(|tour| tour.value);
            assert_eq!((program.value(&ones), read_solution(&file, &instance)), (value, Ok(plan.order)), "seed {seed}");
            outcomes[usize::from(value.is_some())] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn the_continuous_qapl2_has_only_n_squared_binary_variables() {
    let program = Program::new(&by_position(6, 0), ModelOptions::new(Qapl2Continuous)).unwrap();
    assert_eq!(program.columns.iter().filter(|column| matches!(column.2, Domain::Integer(..))).count(), 25);
}

#[test]
fn hmd_takes_a_permutation_of_successors_only_with_the_positions_of_its_tour() {
    let mut tours = 0;
    for seed in 0..40 {
        let instance = latency(3 + seed as usize % 3, seed);
        let (program, problem) = (Program::new(&instance, ModelOptions::new(Hmd)).unwrap(), Problem::new(&instance));
        let n = problem.cities();
        for cities in permutations(&Vec::from_iter(0..n)) {
            let (plan, walk) = (problem.plan(&cities), [&[n], &cities[..], &[n]].concat());
            let head =
                |city| if city < n { problem.stop(city) } else { *plan.order.get(n + 1).unwrap_or(&instance.start) };
            for next in permutations(&Vec::from_iter(0..=n)) {
                let legs = (0..=n).map(|city| format!("x_{}_{}", problem.stop(city), head(next[city])));
                let ones = Vec::from_iter(
                    (1..).zip(&cities).map(|(t, &city)| format!("y_{}_{t}", problem.stop(city))).chain(legs),
                );
                let is_tour = walk.windows(2).all(|leg| next[leg[0]] == leg[1]);
                let value = drive(&instance, &plan).ok().filter(|_| is_tour).map(|tour| tour.value);
                assert_eq!(program.value(&ones), value, "seed {seed}: {ones:?}");
                if value.is_some() {
                    assert_eq!(read_solution(&(ones.join(" 1\n") + " 1"), &instance).as_ref(), Ok(&plan.order));
                    tours += 1;
                }
            }
        }
    }
    assert!(tours > 100, "{tours}");
}

#[test]
fn cap_has_the_optimum_of_its_definition_which_no_tour_is_below() {
    let mut below = 0;
    for seed in 0..60 {
        let instance = latency(3 + seed as usize % 4, seed);
        let positions = Positions::new(&instance, MOST_LEGS).unwrap();
        let (nodes, first) = (Vec::from_iter(0..=positions.problem.cities()), positions.first_weight().unwrap());
        let value = |next: Vec<usize>| {
            let length = |&city: &usize| positions.length(city, next[city]).filter(|_| next[city] != city);
            let mut lengths: Vec<Cost> = nodes.iter().map(length).collect::<Option<_>>()?;
            lengths.sort();
            Some((0..).zip(lengths).map(|(t, length)| length * (first - t)).sum::<Cost>())
        };
        let (least, optimum) = (permutations(&nodes).into_iter().filter_map(value).min(), exhaustive(&instance));
        let found = Program::new(&instance, ModelOptions::new(Cap)).unwrap().solve();
        assert_eq!(found.map(|found| Cost(found.0.round() as i64)), least, "seed {seed}");
        assert!(optimum.is_none() || (least.is_some() && least <= optimum), "seed {seed}");
        below += usize::from(least < optimum);
    }
    assert!(below > 20, "{below}");
}

#[test]
fn md_and_time_expanded_have_the_optimum_of_any_instance() {
    for formulation in [Md, TimeExpanded] {
        let (mut outcomes, mut free) = ([0; 2], 0);
        for seed in 0..350 {
            let instance = Mix { free_waiting: true, start_ranges: true, ..Mix::of(3..=4) }.instance(seed);
            let cuts = if formulation == Md { seed as usize % 4 } else { 0 };
            // The embedded solver is slow on the largest.
            let Ok(program) = Program::new(&instance, ModelOptions::new(formulation).cuts(cuts).max_nonzeros(1500))
            else {
                continue;
            };
            outcomes[usize::from(check(&instance, &program, &format!("{formulation:?}, seed {seed}")))] += 1;
            free += usize::from(instance.waiting == tdtsp_model::Waiting::Anywhere);
        }
        assert!(outcomes[0] > 5 && outcomes[1] > 70 && free > 10, "{formulation:?}: {outcomes:?}, {free}");
    }
}

#[test]
fn legs_that_take_no_time_allow_no_subtours() {
    let mut parts = Parts::new(5, Legs::Static(vec![0; 25]));
    let cost = (0..25).map(|leg| if (leg / 5 < 2) == (leg % 5 < 2) { 1 } else { 10 }).collect();
    (parts.cost, parts.objective) = (Some(Legs::Static(cost).into()), Objective::Cost);
    let instance = Instance::new(parts).unwrap();
    for formulation in [Md, TimeExpanded] {
        assert_eq!(Program::new(&instance, ModelOptions::new(formulation)).unwrap().solve().unwrap().0.round(), 23.0);
    }
}

#[test]
fn a_refusal_says_why_and_what_would_do() {
    let refusal = |instance: &Instance, options| Model::new(instance, options).err().unwrap();
    let mut parts = Parts::new(4, Legs::Static((0..16).collect()));
    let plain = Instance::new(parts.clone()).unwrap();
    parts.stops[1].windows[0].close = Time(20);
    assert!(refusal(&Instance::new(parts).unwrap(), ModelOptions::new(Hvpq)).ends_with("use time-expanded or md"));
    assert!(refusal(&plain, ModelOptions::new(Flm)).ends_with("use hvpq"));
    assert!(refusal(&plain, ModelOptions::new(Hvpq).cuts(2)).contains("use md"));
    let latency = Instance::new(Parts { objective: Objective::Latency, ..plain.into_parts() }).unwrap();
    for &formulation in Formulation::ALL {
        let nonzeros = Model::new(&latency, ModelOptions::new(formulation)).unwrap().size().nonzeros;
        assert!(
            refusal(&latency, ModelOptions::new(formulation).max_nonzeros(nonzeros - 1)).contains("--max-nonzeros")
        );
    }
}

#[test]
fn solution_files_are_read_in_each_layout_or_refused_with_the_cause() {
    let instance = by_position(3, 0);
    for file in [
        "# Columns 3\nx_0_2_0 1\nx_2_1_1 0.9999999\nx_0_1_0 -0\n# Dual solution values\nx_1_2_1 7\n",
        "Optimal - objective value 3\n  0 x_0_2_0  1  55\r\n  4 x_2_1_1  1  0\r\n",
        "x_0_2_0 1 (obj:3)\nx_2_1_1 1e0 (obj:4)",
        " 1 x_0_2_0   *   1  0  1\n 2 x_2_1_100000000\n  *  1  0  1",
        "<variable name=\"x_0_2_0\" index=\"0\" value=\"1\"/><variable name=\"x_2_1_1\" index=\"7\" value=\"1\"/>",
        "y_0_2 1\nz_0_2 3\ny_2_1 1\ny_1_0 1",
    ] {
        assert_eq!(read_solution(file, &instance), Ok(vec![0, 2, 1, 0]), "{file}");
    }
    for (file, cause) in [
        ("x_0_1_0 0\nx_0_2_0 0.5", "line 2: x_0_2_0 is 0.5"),
        ("x_0_9_0 1", "lacks"),
        ("x_0_1_0 1 x_0_2_0 1", "both"),
        ("x_0_1_0 1 x_1_0_1 1", "subtours"),
        ("x_0_1_0 1", "breaks off after stop 1"),
        ("Model status\nInfeasible", "chooses no leg"),
        ("obj: + 3 x_0_1_0 + 4 x_0_2_0", "not the model"),
        ("Columns\n Index Status Lower Upper Primal Dual Type Name\n 0 0 1 0 Integer x_0_1_0\n 1", "pretty"),
    ] {
        assert!(is_solution(file, &instance) && read_solution(file, &instance).unwrap_err().contains(cause), "{file}");
    }
    let mut parts = instance.into_parts();
    parts.stops[1].name = Some("y_1_2".into());
    assert!(!is_solution("0,y_1_2,2", &Instance::new(parts).unwrap()));
}
