//! The plan, its JSON, and what is saved of it.

use tdtsp::{Method, Output, Solution, Status};

use super::*;

#[test]
fn the_json_has_routes_in_the_place_of_a_tour() {
    let result = parsed(&solver().solve(&read(&day())).unwrap().to_json());
    assert!(["tour", "start_time", "schedule"].iter().all(|key| result.get(key) == Some(&Value::Null)));
    let routes = result["routes"].as_array().unwrap();
    let of_routes = |key: &str| Value::from_iter(routes.iter().map(|route| route[key].clone()));
    assert_eq!((of_routes("vehicle"), of_routes("label")), (json!([0, 0, 1]), json!(["Van 1", "Van 2", "Lorry"])));
    assert_eq!((&routes[2]["tour"], &routes[2]["start_time"]), (&json!([0, 1, 0]), &json!(28_800)));
    assert_eq!((&routes[2]["schedule"][1]["begin"], &routes[2]["value"]), (&json!(29_400), &json!(2000)));
    assert_eq!((&result["value"], &result["skipped"]), (&json!(7 * 600 + 4 * 300 + 700 + 9000), &json!([5])));
    assert_eq!((&result["breakdown"]["fixed_cost"], &result["breakdown"]["penalties"]), (&json!(700), &json!(9000)));
    assert!(result["left_out"][0]["message"].as_str().unwrap().contains("none can reach \"Far\" before"));
}

#[test]
fn a_fleet_that_falls_short_is_infeasible_and_is_told_what_to_add() {
    let mut day = day();
    day["vehicles"][0]["count"] = json!(1);
    let solution = solver().solve(&read(&day)).unwrap();
    let result = parsed(&solution.to_json());
    assert_eq!((solution.status(), result.get("routes")), (Status::Infeasible, Some(&Value::Null)));
    let reason = solution.reason().unwrap();
    assert_eq!(
        reason.to_string(),
        "the deliveries of the 4 required stops come to 8, and all the vehicles together hold 6"
    );
    let mend = &reason.mends()[0];
    assert_eq!((mend.rule, mend.index, &*mend.message), ("vehicles", Some(0), "add a vehicle like Van"));
    assert!(solution.render(Output::Html).unwrap().contains("There is no plan"));
}

#[test]
fn labels_differ_whatever_the_names_are() {
    let mut day = day();
    let names = [("Van", 2), ("van 2", 1), ("VAN", 1), ("", 1)];
    day["vehicles"] = names.map(|(name, count)| json!({"name": name, "count": count, "skills": ["crane"]})).into();
    day["stops"][5] = json!({});
    let routes = [(0, 1), (0, 2), (1, 3), (2, 4), (3, 5)].map(|(vehicle, stop)| Assignment::new(vehicle, [0, stop, 0]));
    assert_eq!(
        labels(&read(&day).evaluate_plan(&routes).unwrap()),
        ["Van #1", "Van #2", "van 2", "Van #3", "Vehicle 1"]
    );
}

#[test]
fn each_driver_keeps_the_stops_of_an_initial_plan() {
    let solution = solver().initial_plan(given()).solve(&read(&day())).unwrap();
    assert_eq!(solution.plan().unwrap().assignments(), given());
}

#[test]
fn every_broken_rule_is_listed_with_its_vehicle() {
    let routes = [
        Assignment::new(0, [0, 1, 0]).unit(1),
        Assignment::new(1, [0, 2, 5, 0]),
        Assignment::new(1, [0, 2, 0]),
        Assignment::new(7, [0, 0]),
    ];
    let all = read(&day()).evaluate_plan(&routes).unwrap_err().all();
    let found: Vec<_> = all.iter().map(|it| (it.rule(), it.label(), it.stop())).collect();
    let own = [("skills", Some("Van 2"), 1), ("capacity", Some("Lorry"), 0), ("window", Some("Lorry"), 5)];
    let between =
        [("tour", None, 2), ("vehicles", None, 0), ("vehicles", None, 0), ("required", None, 3), ("required", None, 4)];
    assert_eq!(found, [&own[..], &between].concat());
    assert!(all[1].to_string().starts_with("Lorry: the load is 4") && all[1].by() == Some(2.into()));
}

#[test]
fn what_is_for_one_vehicle_refuses_a_fleet_and_the_other_way_round() {
    let (fleet, single) = (read(&day()), read(&json!({"travel_time": [[0, 1], [1, 0]]})));
    assert_eq!(fleet.evaluate(&[0, 1, 2, 3, 4, 0]).unwrap_err().rule(), "vehicles");
    assert_eq!(single.evaluate_plan(&[Assignment::new(0, [0, 1, 0])]).unwrap_err().rule(), "vehicles");
    for solver in [solver().method(Method::Dp), solver().method(Method::Lagrangian), solver().initial_tour([0, 0])] {
        assert!(solver.solve(&fleet).unwrap_err().to_string().contains("has a fleet"));
    }
    assert!(solver().initial_plan(given()).solve(&single).is_err());
}

#[test]
fn a_saved_result_opens_as_it_was() {
    let mut with_routes = 0;
    for (seed, instance) in random_fleets(60).chain([(0, read(&day()))]) {
        let solution = solver().compare_static(true).solve(&instance).unwrap();
        let opened = Solution::unpack(&Instance::unpack(&instance.pack()).unwrap(), &solution.pack()).unwrap();
        let timeless = |solution: &Solution| {
            let mut result = solution.to_value();
            result["seconds"].take();
            result
        };
        assert_eq!(timeless(&opened), timeless(&solution), "seed {seed}");
        with_routes += usize::from(opened.plan().is_some_and(|plan| plan.routes().len() > 1));
    }
    assert!(with_routes > 3, "{with_routes}");
    let saved = solver().solve(&read(&day())).unwrap().pack();
    let mut dearer = day();
    dearer["vehicles"][1]["fixed_cost"] = json!(501);
    assert!(Solution::unpack(&read(&dearer), &saved).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn a_static_planner_is_driven_through_the_real_times() {
    // The way back from stop 2 to stop 1 is jammed by the time that anyone takes it.
    let jam = json!({"steps": [[0, 1], [5, 50]]});
    let legs = json!([[0, 10, 10], [10, 0, 15], [10, jam, 0]]);
    let solution =
        solver().compare_static(true).solve(&read(&json!({"travel_time": legs, "vehicles": [{"count": 2}]}))).unwrap();
    let found = &solution.to_value()["static"];
    assert_eq!(found["routes"], json!([{"vehicle": 0, "tour": [0, 2, 1, 0]}]));
    assert_eq!([&found["promised"], &found["value"], &found["extra"]], [21, 70, 35]);
}

#[test]
fn nothing_is_proved_where_the_legs_leave_ways_out() {
    let solved = |vans: usize, omission: Value| {
        let mut day = day();
        day["vehicles"][0]["count"] = json!(vans);
        let packed = format!("{}\n{day}", json!({"warnings": [], "omission": omission}));
        let solution = Solver::new().threads(1).solve(&Instance::unpack(packed.as_bytes()).unwrap()).unwrap();
        let has_bound =
            solution.history().iter().any(|step| step.lower_bound.is_some()) || solution.lower_bound().is_some();
        (solution.status(), has_bound, solution.left_out().iter().any(|stop| stop.is_proved()))
    };
    assert_eq!(solved(3, Value::Null), (Status::Optimal, true, true));
    assert_eq!(solved(3, json!("other-ways")), (Status::Feasible, false, false));
    assert_eq!((solved(1, Value::Null).0, solved(1, json!("other-ways")).0), (Status::Infeasible, Status::Unknown));
}
