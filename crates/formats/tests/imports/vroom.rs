use tdtsp_model::{Break, DistanceUnit, End, Objective, Plan, drive};

use crate::*;

#[test]
fn a_vroom_problem_keeps_its_meaning() {
    let problem = r#"{"vehicles": [{"id": 1, "start_index": 2, "end_index": 2, "time_window": [25200, 36000]}],
        "jobs": [{"id": 7, "location_index": 0, "service": 60, "time_windows": [[27000, 28000]], "skills": []},
                 {"id": 8, "location_index": 0, "description": "Mill"}],
        "matrices": {"car": {"durations": [[0, 1, 2], [10, 0, 12], [20, 21, 0]]}}}"#;
    let instance = job(problem).clean();
    assert_eq!(names(&instance), ["start", "7", "Mill"]);
    assert_eq!(matrix(&instance), [[-1, 20, 20], [2, -1, 0], [2, 0, -1]]);
    assert_eq!(
        (instance.objective, instance.end, instance.stops[0].deadline()),
        (Objective::Travel, End::At(0), Time(36_000))
    );
    assert_eq!((instance.stops[1].begin(Time(0)), instance.stops[1].service.at(Time(0))), (Some(Time(27_000)), 60));

    let open = job(problem.replace("\"end_index\": 2,", "").replace("36000", "27500")).clean();
    assert_eq!(
        (open.end, open.stops[1].deadline(), open.stops[2].deadline()),
        (End::Anywhere, Time(27_440), Time(27_500))
    );
    let doubled = job(problem).profile("time,factor\n07:00,2\n08:00,3").clean();
    assert_eq!(travel(&doubled, 0, 1, 7 * HOUR), Some(40));
    assert_eq!(job(problem.replace("[]", "[3]")).clean().rules.missing_skill(1), Some("3"));
    assert_eq!(job(problem.replace("\"vehicles\": [", "\"vehicles\": [{},")).clean().fleet_size(), 2);
}

/// A round trip from row 0 to jobs in rows 1 and 2, with more keys for the vehicle and for each job.
fn problem(vehicle: &str, first: &str, second: &str) -> String {
    let [vehicle, first, second] =
        [vehicle, first, second].map(|keys| if keys.is_empty() { String::new() } else { format!(", {keys}") });
    format!(
        r#"{{"vehicles": [{{"id": 1, "start_index": 0, "end_index": 0{vehicle}}}],
        "jobs": [{{"id": 7, "location_index": 1{first}}}, {{"id": 8, "location_index": 2{second}}}],
        "matrices": {{"car": {{"durations": [[0, 100, 200], [110, 0, 300], [210, 310, 0]]}}}}}}"#
    )
}

fn with_keys(vehicle: &str, first: &str, second: &str) -> Job {
    plain(problem(vehicle, first, second))
}

fn plain(problem: String) -> Job {
    job(problem).with(|flags| flags.start_time = None)
}

#[test]
fn ids_keep_all_their_digits() {
    let text = problem("", "", r#""description": """#).replace(": 7", ": 18446744073709551614");
    assert_eq!(names(&plain(text).clean()), ["start", "18446744073709551614", "8"]);
}

#[test]
fn unknown_keys_draw_one_warning_and_misspelt_ones_are_refused() {
    with_keys(r#""endDescription": "Yard""#, "", "").warns("are ignored: \"endDescription\";");
    with_keys("", r#""phone": 5"#, r#""phone": 6, "note": """#).warns("are ignored: \"phone\", \"note\";");
    with_keys("", r#""service": 5, "service_time": "5 s""#, "").warns("\"service_time\"");
    for (wrong, right) in [("servce", "service"), ("serviceTime", "service"), ("Setup", "setup")] {
        with_keys("", &format!("\"{wrong}\": 5"), "").fails(&format!("write \"{right}\""));
        assert_eq!(with_keys("", &format!("\"{right}\": 5"), "").clean().stops[1].service.at(Time(0)), 5);
    }
    with_keys("", r#""time_window": [0, 5]"#, "").fails("write \"time_windows\"");
    with_keys(r#""timeWindow": [0, 5]"#, "", "").fails("write \"time_window\"");
    with_keys("", r#""service": 5, "service": 6"#, "").fails("given twice");
}

#[test]
fn keys_that_ask_for_nothing_are_accepted() {
    let bare = with_keys("", "", "").clean();
    for (vehicle, first, second) in [
        (r#""capacity": [4], "skills": [1, 2]"#, "", ""),
        (r#""skills": [1, 2]"#, r#""skills": [2]"#, r#""priority": 80"#),
        (r#""capacity": [5, 1]"#, r#""delivery": [2, 0], "pickup": [3, 1]"#, r#""amount": [2, 0]"#),
        ("", r#""delivery": [9]"#, r#""time_windows": null, "description": null"#),
        (r#""costs": {"fixed": 0, "per_hour": 3600}, "max_tasks": 2, "speed_factor": 1.0, "breaks": []"#, "", ""),
    ] {
        assert_eq!(with_keys(vehicle, first, second).clean(), bare, "{vehicle}");
    }
    assert_eq!(with_keys(r#""costs": {"fixed": 500}"#, "", "").warns("left out of the value"), bare);
    assert_eq!(with_keys(r#""max_travel_time": 810"#, "", "").warns("not enforced"), bare);
    assert_eq!(with_keys(r#""steps": [{"type": "job", "id": 8}]"#, "", "").warns("steps are ignored"), bare);
}

#[test]
fn keys_that_could_change_the_tour_are_refused_until_removed() {
    let (first, second) = (r#""pickup": [3]"#, r#""delivery": [3]"#);
    with_keys("", first, second).clean();
    for (vehicle, words) in [
        (r#""max_tasks": 1"#, "\"max_tasks\" is not supported; remove it"),
        (r#""max_travel_time": 600"#, "\"max_travel_time\" is not supported; remove it"),
        (r#""max_distance": 900000"#, "\"max_distance\" is not supported; remove it"),
        (r#""costs": {"per_km": 5}"#, "per_km: \"per_km\" needs the legs' lengths"),
        (r#""speed_factor": 6"#, "a number above 0 and up to 5"),
        (r#""speed_factor": 1e-30"#, "would take too long"),
        (r#""breaks": [{"id": 1}]"#, "breaks[0]: a break needs \"time_windows\" with exactly one"),
        (r#""breaks": [{"time_windows": [[0, 5], [8, 9]]}]"#, "with exactly one"),
        (r#""breaks": [{"time_windows": [[0, 5]], "max_load": [1]}]"#, "\"max_load\" is not supported"),
        (r#""breaks": [{"time_windows": [[0, 5]], "servce": 1}]"#, "write \"service\""),
        (
            r#""breaks": [{"time_windows": [[5, 9]], "service": 1}, {"time_windows": [[0, 5]], "service": 1}]"#,
            "breaks[0]: breaks whose",
        ),
    ] {
        with_keys(vehicle, first, second).fails(words);
    }
}

#[test]
fn setups_and_types_count_as_service() {
    let times = r#""service": 5, "setup": 20, "service_per_type": {"van": 7, "bike": 9}"#;
    let service = |vehicle: &str| with_keys(vehicle, times, "").clean().stops[1].service.at(Time(0));
    assert_eq!([service(""), service(r#""type": "van""#), service(r#""type": "car""#)], [25, 27, 25]);
    for row in [0, 2] {
        let shared = problem("", times, "").replace("\"location_index\": 1", &format!("\"location_index\": {row}"));
        plain(shared.clone()).fails("jobs[0].setup: a setup is not supported at a place");
        plain(shared.replace("5, \"setup\": 20", "25")).clean();
    }
}

/// 2027-01-05, in UTC.
const MIDNIGHT: i64 = 1_799_107_200;

#[test]
fn timestamps_in_jobs_set_the_date() {
    let opening = |open: i64| format!(r#""time_windows": [[{}, {}]]"#, MIDNIGHT + open, MIDNIGHT + open + 10);
    for vehicle in [String::new(), format!(r#""time_window": [0, {}]"#, MIDNIGHT + 20 * HOUR)] {
        let instance = with_keys(&vehicle, &opening(8 * HOUR), "").clean();
        assert_eq!(instance.show_time(instance.stops[1].begin(Time(0)).unwrap()), "2027-01-05T08:00:00");
        assert_eq!(instance.start_time, (Time(0), Time(0)));
    }
    // The tour may still do the other job first: 200 s to it, 40 s there, and 310 s on.
    assert_eq!(with_keys("", &opening(50), r#""service": 40"#).clean().start_time, (Time(-500), Time(-500)));
    with_keys(r#""time_window": [28800, 36000]"#, &opening(8 * HOUR), "")
        .warns("28800 in another is taken to be in 1970");
    let endless = with_keys(r#""time_window": [0, 4294967295]"#, r#""time_windows": [[0, 500]]"#, "").clean();
    assert_eq!(endless.show_time(endless.stops[1].deadline()), "00:08:20");
}

#[test]
fn milliseconds_are_reported() {
    let shift = |factor: i64| format!(r#""time_window": [{}, {}]"#, factor * MIDNIGHT, factor * (MIDNIGHT + HOUR));
    with_keys(&shift(1000), "", "").warns("in milliseconds");
    assert_eq!(with_keys(&shift(1), "", "").clean().show_time(Time(0)), "2027-01-05T00:00:00");
}

#[test]
fn fractions_that_matter_are_kept() {
    let with = |matrix: &str| plain(problem("", "", "").replace("\"durations\"", &format!("{matrix}, \"durations\"")));
    let priced = with(r#""costs": [[0, 0.4, 1], [1, 0, 1], [1, 1, 0]]"#).clean();
    assert_eq!((priced.decimals, priced.leg(0, 1, Time(0))), (1, Some((Time(1000), Cost(4)))));
    assert_eq!(plain(problem("", "", "").replace("100", "100.4")).clean().decimals, 0);
    let tiny = problem("", "", "").replace("00", ".4").replace("10", ".6");
    assert_eq!(plain(tiny).clean().decimals, 1);
    with(r#""distances": [[0, 1], [1, 0]]"#).warns("the distances are left out");
    with(r#""distances": [[0, null, 1], [1, 0, 1], [1, 1, 0]]"#).warns("the distances are left out");
}

#[test]
fn jobs_at_one_place_are_no_way_apart() {
    let text =
        problem("", "", "").replace("\"location_index\": 2", "\"location_index\": 1").replace(" 0, 300", " null, 300");
    assert_eq!(matrix(&plain(text).clean()), [[-1, 100, 100], [110, -1, 0], [110, 0, -1]]);
}

#[test]
fn distances_are_kept() {
    let distances = r#""distances": [[0, 1500, 2], [3, 0, 4], [5, 6, 0]], "durations""#;
    let text =
        problem("", "", "").replace("\"durations\"", distances).replace("\"start_index\": 0", "\"start_index\": 2");
    let instance = plain(text.clone()).clean();
    assert_eq!(
        [instance.distance(0, 1), instance.distance(0, 2), instance.distance(1, 3)],
        [Some(6), Some(0), Some(3)]
    );
    assert_eq!(instance.distance.as_ref().unwrap().unit, Some(DistanceUnit::Metres));
    plain(text.replace("\"id\": 1,", "\"id\": 1, \"max_distance\": 2000,")).clean();
}

/// Two jobs and a shipment, a break and prices.
const DAY: &str = include_str!("../../../../fuzz/seeds/instance/vroom/rules.json");

/// The value of an order as VROOM counts it, which is without penalties.
fn money(instance: &Instance, order: &[usize]) -> String {
    let visits = drive(instance, &Plan::prompt(instance, order.to_vec())).unwrap().visits;
    let terms = tdtsp_model::Breakdown::of(instance, &visits);
    instance.value_in_units(terms.total() - terms.penalties).to_string()
}

#[test]
fn shipments_loads_skills_and_breaks_become_rules() {
    let Loaded { instance, notes, warnings } = plain(DAY.into()).load();
    assert_eq!((warnings.len(), notes.derived_penalties), (0, true));
    assert_eq!(names(&instance), ["start", "1", "2", "pickup 1", "Mill"]);
    let (rules, shipment) = (&instance.rules, &instance.rules.shipments[0]);
    assert_eq!((shipment.pickup, shipment.delivery, &shipment.amount[..]), (3, 4, &[3, 0][..]));
    assert_eq!([&rules.vehicle.capacity, &rules.of(1).delivery, &rules.of(2).pickup], [&[4, 1], &[2, 0], &[2, 1]]);
    assert_eq!([&rules.vehicle.skills, &rules.of(3).skills, &rules.of(4).skills], [&["7"]; 3]);
    assert_eq!(rules.vehicle.breaks, [Break { length: Time(600), open: Time(29_000), close: Time(30_000) }]);
    assert_eq!(instance.stops[4].begin(Time(0)), Some(Time(28_900)));

    let dated = DAY.replace("[28800, 36000]", &format!("[{}, {}]", MIDNIGHT + 28_800, MIDNIGHT + 36_000));
    let dated = dated.replace("[29000, 30000]", &format!("[{}, {}]", MIDNIGHT + 29_000, MIDNIGHT + 30_000));
    let dated = dated.replace("[28900, 35000]", &format!("[{}, {}]", MIDNIGHT + 28_900, MIDNIGHT + 35_000));
    assert_eq!(plain(dated).clean().rules, instance.rules);
    plain(DAY.replace("30000", "36000")).warns("this break is never taken");
    plain(DAY.replace("[2, 1]", "[2.5, 1]")).fails("jobs[1].pickup[0]: 2.5 does not belong here");
    plain(DAY.replace("\"priority\": 5", "\"priority\": 101")).fails("from 0 to 100");
    let (before, after) = (DAY.find("\"jobs\"").unwrap(), DAY.find("\"shipments\"").unwrap());
    assert_eq!(names(&plain([&DAY[..before], &DAY[after..]].concat()).clean()), ["start", "pickup 1", "Mill"]);
}

#[test]
fn prices_give_vrooms_cost() {
    // 210 s at 1800 an hour, 4 km at 20, and 300 s of service at 600 an hour.
    assert_eq!(money(&plain(DAY.into()).clean(), &[0, 1, 0]), "235");
    let with_fixed = plain(DAY.replace("\"per_km\"", "\"fixed\": 9, \"per_km\"")).warns("left out of the value");
    assert_eq!(money(&with_fixed, &[0, 1, 0]), "235");
    let matrix = DAY.replace("\"distances\"", "\"costs\"");
    plain(matrix.clone()).fails("per_hour: the matrix of \"costs\" already prices the legs");
    assert_eq!(money(&plain(matrix.replace(r#""per_hour": 1800, "per_km": 20, "#, "")).clean(), &[0, 1, 0]), "4050");
}

#[test]
fn priorities_come_first_and_a_shipments_counts_twice() {
    let penalties = |text: &str| {
        let instance = plain(text.into()).clean();
        [1, 2, 3].map(|stop| instance.requests().of(stop).unwrap().penalty.unwrap())
    };
    let [five, none, twice_three] = penalties(DAY);
    assert!(Cost::ZERO < none && five + none < twice_three);
    let [seven, none, twice_three] = penalties(&DAY.replace("\"priority\": 5", "\"priority\": 7"));
    assert!(twice_three + none < seven);
}

#[test]
fn a_plain_tour_drops_jobs_only_when_told() {
    let job = || with_keys(r#""costs": {"per_hour": 7200}"#, r#""priority": 3"#, "");
    assert!(!job().warns("left out of the value").has_rules());
    let instance = job().with(|flags| flags.day.drops_visits = true).clean();
    assert!(instance.rules.of(1).penalty > instance.rules.of(2).penalty && instance.rules.of(2).penalty.is_some());
    assert_eq!(money(&instance, &[0, 1, 0]), "420");
    let binding = with_keys(r#""capacity": [5, 1e18]"#, r#""pickup": [3]"#, r#""delivery": [3]"#).clean();
    assert_eq!(binding.rules.keys(), ["penalty", "capacity"]);
}

#[test]
fn a_speed_factor_divides_the_durations() {
    let instance = with_keys(r#""speed_factor": 0.7"#, "", "").clean();
    let time = |from, to| instance.in_units(instance.leg(from, to, Time(0)).unwrap().0).to_string();
    assert_eq!([time(0, 1), time(1, 0)], ["143", "157.3"]);
}
