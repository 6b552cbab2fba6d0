//! `tdtsp replan` for a fleet, run as a user runs it.

use serde_json::{Value, json};

use crate::command::Day;

/// Ann serves the west of a road and Bob the east, from a depot in the middle. Cy is dear, and stays there.
fn day(change: impl FnOnce(&mut Value)) -> Day {
    let at = |name: &str| json!({"name": name, "service": 5});
    let stops = json!([at("W2"), at("W1"), {"name": "Depot"}, at("E1"), at("E2")]);
    let mut keys = json!({"start": 2, "end": 2, "stops": stops, "vehicles": [
        {"name": "Ann", "skills": ["west"], "fixed_cost": 7}, {"name": "Bob", "skills": ["east"], "fixed_cost": 7},
        {"name": "Cy", "skills": ["west", "east"], "fixed_cost": 500},
    ]});
    (keys["stops"][0]["skills"], keys["stops"][4]["skills"]) = (json!(["west"]), json!(["east"]));
    change(&mut keys);
    let (stops, mut day) = (keys["stops"].clone(), Day::of_tables(&[]));
    day.file = keys;
    day.set_stops(stops, &[0, 1, 2, 3, 4]);
    assert_eq!(day.run("evaluate day.json --tour Ann:~W1,W2;~Bob:~E1,E2 -o plan.json").code, 0);
    day
}

/// The value, and each route as its label and its stops.
fn replanned(day: &Day, flags: &str) -> (i64, Vec<String>, Value) {
    let ran = day.run(&format!("replan day.json --json --method heuristic --iteration-limit 300 {flags}"));
    assert_eq!(ran.code, 0, "{}", ran.err);
    let result: Value = serde_json::from_str(&ran.out).unwrap();
    let route = |route: &Value| {
        let names = route["schedule"].as_array().unwrap().iter().map(|row| row["name"].as_str().unwrap());
        format!("{}: {}", route["label"].as_str().unwrap(), names.collect::<Vec<_>>().join(", "))
    };
    let routes = result["routes"].as_array().unwrap().iter().map(route).collect();
    (result["value"].as_i64().unwrap(), routes, result["replan"].clone())
}

fn refusal(day: &Day, flags: &str) -> String {
    let ran = day.run(&format!("replan day.json --plan plan.json {flags}"));
    assert!(ran.code != 0 && ran.out.is_empty(), "{}", ran.out);
    ran.err
}

fn with_goods(keys: &mut Value) {
    (keys["stops"][0]["delivery"], keys["capacity"]) = (json!(2), json!(3));
}

#[test]
fn a_vehicle_that_is_out_has_paid_its_fixed_cost_and_must_get_home() {
    let (value, routes, _) =
        replanned(&day(|_| ()), "--plan plan.json --now 20 --done W1 --done-through E1 --cancel E2");
    assert_eq!(routes, ["Ann: W1, W1 (setting off), W2, Depot", "Bob: E1, E1 (setting off), Depot"]);
    assert_eq!(value, (10 + 5 + 20) + 10);
}

#[test]
fn the_jobs_of_a_vehicle_that_drops_out_go_to_others() {
    let (value, routes, replan) = replanned(&day(|_| ()), "--plan plan.json --now 20 --done W1,E1 --out Ann");
    assert_eq!((value, &routes[1]), (35 + 500 + 45, &"Cy: Depot, W2, Depot".to_owned()));
    let moved = replan["changes"].as_array().unwrap().iter().find(|change| change["name"] == "W2").unwrap();
    assert_eq!([&moved["change"], &moved["vehicle_was"], &moved["vehicle"]], ["reassigned", "Ann", "Cy"]);
    let text =
        day(|_| ()).run("replan day.json --plan plan.json --now 20 --done W1,E1 --out Ann --iteration-limit 300").out;
    assert!(text.contains("drives no more") && text.contains("Ann → Cy"), "{text}");
}

#[test]
fn goods_stay_with_their_vehicle_until_they_are_moved() {
    let (day, flags) = (day(with_goods), "--now 20 --done W1,E1");
    let (_, routes, replan) = replanned(&day, &format!("--plan plan.json {flags} --free Ann=150"));
    assert_eq!((&routes[0], &replan["vehicles"][0]["on_board"]), (&"Ann: W1, W2, Depot".to_owned(), &json!([2])));
    assert!(refusal(&day, &format!("{flags} --out Ann")).contains("on \"Ann\", which drives no more"));
    let (_, routes, _) = replanned(&day, &format!("--plan plan.json {flags} --out Ann --unloaded W2"));
    assert_eq!(routes[1], "Cy: Depot, W2, Depot");
    let (_, routes, _) = replanned(&day, &format!("--plan plan.json {flags} --out Ann --at Cy=W1 --loaded Cy=W2"));
    assert_eq!(routes[1], "Cy: W1, W2, Depot");
}

#[test]
fn a_vehicle_on_schedule_finishes_what_it_has_begun() {
    let day = day(|keys| keys["vehicles"][1]["start_time"] = json!(6));
    let (value, _, replan) = replanned(&day, "--plan plan.json --now 18 --on-schedule");
    let standing = |vehicle: usize| ["free", "at", "done"].map(|key| replan["vehicles"][vehicle][key].clone());
    let [w1, w2, e1] = [(1, "W1"), (0, "W2"), (3, "E1")].map(|(stop, name)| json!({"stop": stop, "name": name}));
    assert_eq!([standing(0), standing(1)], [[json!(25), w2, json!([w1])], [json!(21), e1.clone(), json!([e1])]]);
    assert_eq!(value, (5 + 20) + (10 + 5 + 20));
    let (value, routes, _) = replanned(&day, "--plan plan.json --now 0 --on-schedule");
    assert_eq!((value, routes.len()), (2 * (50 + 7), 2));
}

#[test]
fn a_later_run_remembers_what_an_earlier_one_was_told() {
    let day = day(|_| ());
    replanned(&day, "--plan plan.json --now 20 --done W1,E1 --out Ann --free Bob=60 -o noon.json");
    let (_, routes, replan) = replanned(&day, "--plan noon.json --now 45 --done W2");
    assert_eq!(routes, ["Bob: E1, E1 (setting off), E2, Depot", "Cy: W2, W2 (setting off), Depot"]);
    assert_eq!([&replan["vehicles"][0]["out"], &replan["vehicles"][1]["free"]], [&json!(true), &json!(60)]);
}

#[test]
fn a_vehicle_that_was_due_back_has_finished_its_day() {
    let day = day(|keys| keys["vehicles"][0]["finish_by"] = json!(55));
    let (_, routes, _) = replanned(&day, "--plan plan.json --now 90 --done-through W2 --done E1");
    assert_eq!(routes, ["Bob: E1, E1 (setting off), E2, Depot"]);
    let late = day.run("replan day.json --plan plan.json --now 90 --done-through W2 --done E1 --at W2 --time-limit 2");
    assert_ne!(late.code, 0, "{}", late.out);
}

#[test]
fn equal_vehicles_keep_their_labels() {
    let mut day = day(|_| ());
    day.file["vehicles"] = json!([{"name": "Van", "count": 3, "skills": ["west", "east"]}]);
    day.set_stops(day.file["stops"].clone(), &[0, 1, 2, 3, 4]);
    assert_eq!(day.run("evaluate day.json --tour Van~1:~W1,W2;~Van~3:~E1,E2 -o plan.json").code, 0);
    let (_, routes, _) = replanned(&day, "--plan plan.json --now 20 --done W1,E1");
    assert_eq!(routes, ["Van 1: W1, W1 (setting off), W2, Depot", "Van 3: E1, E1 (setting off), E2, Depot"]);
    assert!(refusal(&day, "--now 20 --out Van").contains("say which of Van 1 to 3"));
}

#[test]
fn flags_that_do_not_say_whose_they_are_are_refused() {
    let day = day(|_| ());
    for (flags, words) in [
        ("--started 5", "say which vehicle is meant"),
        ("--at Depot", "no vehicle has stop 2"),
        ("--at Dan=W1", "no vehicle is called \"Dan\""),
        ("--done-through W1,W2", "a second stop for its vehicle"),
        ("--done-through Bob=W1", "Bob: --done-through"),
        ("--done Ann=W1 --done Bob=W1", "named for two vehicles"),
        ("--out Ann --out Bob --out Cy", "no vehicle is left"),
    ] {
        let message = refusal(&day, &format!("--now 20 {flags}"));
        assert!(message.contains(words), "{message}");
    }
}

fn with_shipment(keys: &mut Value) {
    keys["shipments"] = json!([{"pickup": 1, "delivery": 0, "amount": 1}]);
    keys["vehicles"][1]["skills"] = json!(["west", "east"]);
}

fn warnings(day: &Day, flags: &str) -> String {
    day.run(&format!("replan day.json --plan plan.json --method heuristic --iteration-limit 300 {flags}")).err
}

#[test]
fn on_schedule_the_morning_stays_done_whatever_else_is_said() {
    let day = day(|_| ());
    let done = |flags: &str| {
        let (.., replan) = replanned(&day, &format!("--plan plan.json --now 18 --on-schedule {flags}"));
        let names = replan["vehicles"][0]["done"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
        format!("{} at {}", names.collect::<Vec<_>>().join(","), replan["vehicles"][0]["at"]["name"].as_str().unwrap())
    };
    assert_eq!(done("--at Ann=Depot"), "W1 at Depot");
    assert_eq!(done("--done Ann=E1"), "W1,E1 at E1");
    assert_eq!(done("--done W1"), "W1 at W2");
    assert_eq!(done("--at Ann=W1 --not-done W1"), " at W1");
    for flags in ["--now 18 --at Ann=Depot", "--now 28 --done W1"] {
        assert!(warnings(&day, &format!("--on-schedule {flags}")).contains("count as done, up to"), "{flags}");
    }
}

#[test]
fn a_shipment_is_handed_over_as_the_error_advises() {
    let (day, flags) = (day(with_shipment), "--now 60 --done W1 --out Ann --on-schedule --not-done W2");
    let message = refusal(&day, flags);
    assert!(message.contains("\"Ann\"") && message.contains("--done \"VEHICLE=W1\""), "{message}");
    let flags = "--now 60 --out Ann --on-schedule --not-done W2";
    let (_, routes, _) = replanned(&day, &format!("--plan plan.json {flags} --done Bob=W1"));
    assert_eq!(routes, ["Bob: W1, W2, Depot"]);
    assert!(warnings(&day, &format!("{flags} --done Cy=W1")).contains("its fixed cost"));
}

#[test]
fn a_vehicle_that_is_back_drives_again_with_goods_that_it_is_given() {
    let day = day(|keys| {
        (keys["stops"][0]["delivery"], keys["stops"][1]["delivery"]) = (json!(1), json!(1));
        (keys["capacity"], keys["vehicles"][1]["skills"]) = (json!(3), json!(["west", "east"]));
    });
    let flags = "--now 60 --out Ann --out Cy --at Ann=W1 --done-through E2 --at Bob=Depot";
    for loaded in ["Bob=W1,W2", "Bob=W1,Bob=W2", "Bob=W1,~Bob=W2"] {
        let (_, routes, _) = replanned(&day, &format!("--plan plan.json {flags} --loaded {loaded}"));
        assert!(routes.len() == 1 && routes[0].starts_with("Bob: Depot, W"), "{routes:?}");
    }
    let message = refusal(&day, &format!("{flags} --unloaded W1,W2"));
    assert!(message.contains("is on no vehicle") && !message.contains("not in the plan"), "{message}");
}

#[test]
fn the_ends_of_a_split_shipment_are_told_with_their_vehicles() {
    let ran = day(with_shipment).run("evaluate day.json --tour Ann:~W1;~Bob:~E1,E2,W2");
    let told = ran.out + &ran.err;
    assert!(told.contains("Ann: it has the pickup stop 1 (\"W1\"), but Bob has the delivery"), "{told}");
    assert!(!told.contains("never visited"), "{told}");
}
