//! Routes from files and lists.

use tdtsp::{Output, Source};

use super::*;

const READ_BACK: [Output; 4] = [Output::Json, Output::Csv, Output::Xlsx, Output::Tour];

/// Each route as its label and its stops, and the warnings.
fn routes(instance: &Value, text: impl Into<Vec<u8>>) -> (Vec<String>, Vec<String>) {
    let instance = read(instance);
    let (routes, warnings) = instance.read_routes(Source::bytes(text)).unwrap();
    let plan = instance.evaluate_plan(&routes).unwrap();
    (plan.routes().iter().map(|route| format!("{} {:?}", route.label(), route.schedule().tour())).collect(), warnings)
}

fn error(text: &str) -> String {
    read(&day()).read_routes(Source::bytes(text)).unwrap_err().to_string()
}

#[test]
fn every_saved_plan_reads_back_as_it_was() {
    let mut several = 0;
    for (seed, instance) in random_fleets(80) {
        let solution = solver().explain(false).solve(&instance).unwrap();
        let Some(plan) = solution.plan() else { continue };
        for output in READ_BACK {
            let (routes, warnings) = instance.read_routes(Source::bytes(plan.to_bytes(output).unwrap())).unwrap();
            let again = instance.evaluate_plan(&routes).unwrap();
            assert_eq!((again.assignments(), warnings), (plan.assignments(), Vec::new()), "seed {seed}: {output:?}");
            assert!(again.value() <= plan.value(), "seed {seed}");
        }
        several += usize::from(plan.routes().len() > 1);
    }
    assert!(several > 3, "{several}");
}

#[test]
fn so_it_does_under_awkward_names() {
    let long = "Ä very long name for a van 🚐 of the north";
    for names in
        [["a/b", "a:b 2"], ["Summary", "overview"], [long, &format!("{long}!")], ["=1+1", "'x'\ny"], ["7", "7 2"]]
    {
        let mut day = day();
        (day["vehicles"][0]["name"], day["vehicles"][1]["name"]) = (json!(names[0]), json!(names[1]));
        day["stops"][2]["name"] = json!("Shop");
        day["stops"][4]["name"].take();
        let (instance, plan) = (read(&day), plan_of(&day));
        for output in READ_BACK {
            let (routes, _) = instance.read_routes(Source::bytes(plan.to_bytes(output).unwrap())).unwrap();
            assert_eq!(instance.evaluate_plan(&routes).unwrap().assignments(), given(), "{names:?}: {output:?}");
        }
    }
}

#[test]
fn names_decide_after_the_stops_and_the_vehicles_were_sorted() {
    let mut sorted = day();
    sorted["stops"].as_array_mut().unwrap().swap(1, 3);
    sorted["vehicles"].as_array_mut().unwrap().reverse();
    for output in READ_BACK {
        let (found, _) = routes(&sorted, plan_of(&day()).to_bytes(output).unwrap());
        assert_eq!(found, ["Lorry [0, 3, 0]", "Van 2 [0, 1, 2, 0]", "Van 3 [0, 4, 0]"], "{output:?}");
    }
}

#[test]
fn a_row_goes_to_the_vehicle_that_its_cell_names() {
    let csv = plan_of(&day()).render(Output::Csv).unwrap().replace("Van 2,2,2,Farm", "van 3,2,2,Farm");
    let (found, warnings) = routes(&day(), csv.replace(',', ";"));
    assert_eq!(found, ["Van 2 [0, 3, 0]", "Van 3 [0, 2, 4, 0]", "Lorry [0, 1, 0]"]);
    assert!(
        warnings.len() == 1
            && warnings[0].starts_with("line 7: the stops of Van 3 are taken in the order of their rows")
    );
}

#[test]
fn lists_name_their_vehicles_or_follow_the_fleet() {
    let lists = [
        "Van 2: Shop, Farm; van 3: Inn; Lorry: Yard, Mill, Yard",
        "Lorry: 1\nVan 2: 3 2\n\nVan 3: 0,4,0\n",
        " | 3,2 | 4 | 1",
        "Route #2: 3 2\nRoute #3: 4\nRoute #4: 1\nCost 15100\n",
        "Instance name : day\nSolution\nRoute 1 :\nRoute 2 : 3 2\nRoute 3 : 4\nRoute 4 : 1\n",
        r#"[[], ["Shop", 2], [4], [0, 1, 0]]"#,
        r#"{"Van 2": [3, 2], "Van 3": ["Inn"], "Lorry": [1]}"#,
        r#"{"routes": [{"vehicle": 0, "unit": 1, "tour": [3, 2]}, {"vehicle": "Van 3", "tour": [4]}, {"vehicle": 1, "tour": [1]}]}"#,
        "Monday\n\nStop,Vehicle\nShop,Van 2\n2,Van 2\nInn,Van 3\nMill,Lorry\n",
    ];
    for list in lists {
        assert_eq!(routes(&day(), list).0, ["Van 2 [0, 3, 2, 0]", "Van 3 [0, 4, 0]", "Lorry [0, 1, 0]"], "{list}");
    }
}

#[test]
fn an_error_names_the_place_and_the_cause() {
    let cases = [
        ("Van 1: Farm\nVan 4: Inn", "line 2", "no vehicle is called \"Van 4\"; use one of Van 1 to 3, Lorry"),
        ("Van 1: Farm; Lorry: Mil", "column 21", "did you mean \"Mill\""),
        ("Route #1: 2\nRoute #2: 6", "line 2", "there is no stop 6"),
        ("vehicle,stop\nVan 1,Farm\n,Inn", "line 3, column 1", "this row has no vehicle"),
        (r#"{"routes": [{"vehicle": 2, "tour": []}]}"#, "routes[0].vehicle", "there is no vehicle 2"),
        (r#"{"routes": null}"#, "routes", "this result has no routes"),
        (" ", "", "there are no routes"),
        (&"1;".repeat(10_001), "", "more than 10000 routes"),
        (&"1,".repeat(100_001), "", "more than 100000 stops"),
    ];
    for (text, place, cause) in cases {
        assert!(error(text).contains(place) && error(text).contains(cause), "{}", error(text));
    }
}
