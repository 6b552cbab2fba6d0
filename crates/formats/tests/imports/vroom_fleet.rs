//! VROOM problems with several vehicles.

use tdtsp_model::testing::exhaustive;
use tdtsp_model::{Break, End};

use crate::*;

const FLEET: &str = include_str!("../../../../fuzz/seeds/instance/vroom/fleet.json");

fn problem(text: impl AsRef<[u8]>) -> Job {
    job(text).with(|flags| flags.start_time = None)
}

#[test]
fn each_vehicle_keeps_its_own_rules() {
    let instance = problem(FLEET).clean();
    assert_eq!(names(&instance), ["depot 0", "11", "12", "depot 3"]);
    let [van, other] = &instance.rules.fleet[..] else { panic!("there are two") };
    assert_eq!((van.name.as_deref(), van.start, van.end, van.start_time.0), (Some("Van"), 0, End::At(0), Time(100)));
    assert_eq!(van.vehicle.breaks, [Break { length: Time(20), open: Time(300), close: Time(400) }]);
    assert_eq!((other.name.as_deref(), other.start, other.end), (Some("2"), 3, End::Anywhere));
    assert_eq!((other.start_time, other.vehicle.finish_by), ((Time(200), Time(200)), Some(Time(800))));
    assert_eq!(exhaustive(&instance), Some(Cost((50 + 10 + 11) + 33)));
}

#[test]
fn a_task_is_left_out_only_if_no_vehicle_can_serve_it() {
    assert_eq!(exhaustive(&problem(FLEET.replace("50}", "900000}")).clean()), Some(Cost(900_000 + 21 + 33)));
    let late = problem(FLEET.replace("[200, 800]", "[200, 232]")).clean();
    assert_eq!(exhaustive(&late), late.rules.of(2).penalty.map(|penalty| penalty + Cost(71)));
    let startless = problem(FLEET.replace("\"start_index\": 3", "\"end_index\": 0")).clean();
    assert_eq!(exhaustive(&startless), Some(Cost(71 + 12)));
}

#[test]
fn timestamps_count_from_the_day_of_the_first_shift() {
    let mut dated = FLEET.to_owned();
    for [open, close] in [[100, 900], [300, 400], [200, 800]] {
        let midnight = 1_772_409_600 + if open == 200 { 86_400 } else { 0 };
        dated = dated.replace(&format!("[{open}, {close}]"), &format!("[{}, {}]", midnight + open, midnight + close));
    }
    let fleet = problem(dated).clean().rules.fleet.clone();
    assert_eq!([fleet[0].start_time.0, fleet[1].start_time.0], [Time(100), Time(86_600)]);
}

#[test]
fn one_vehicle_that_is_multiplied_has_its_fixed_cost() {
    let second = FLEET.lines().nth(3).unwrap();
    let one = FLEET.replace(&format!(",\n{second}"), "],").replace(", \"skills\": [7]", "");
    assert!(!problem(&one).warns("left out of the value").is_fleet());
    let two = problem(one).with(|flags| flags.day.vehicle_count = Some(2)).clean();
    assert_eq!(exhaustive(&two), Some(Cost((50 + 21) + (50 + 32))));
}

#[test]
fn what_differs_between_vehicles_and_cannot_is_refused() {
    for (keys, words) in [
        (r#""profile": "bike""#, "vehicles[1].profile: the first vehicle has another \"profile\": speeds per vehicle"),
        (r#""speed_factor": 0.5"#, "another \"speed_factor\""),
        (r#""costs": {"per_hour": 7200}"#, "another \"per_hour\": rates per vehicle"),
        (r#""max_tasks": 1"#, "\"max_tasks\" is not supported"),
    ] {
        problem(FLEET.replace("\"id\": 2,", &format!("\"id\": 2, {keys},"))).fails(words);
    }
    problem(FLEET.replace("\"capacity\": [3], ", "")).fails("\"capacity\" has another length");
    let typed = FLEET.replace("\"id\": 2,", r#""id": 2, "type": "slow","#);
    problem(typed.replace("\"service\": 10", r#""service": 10, "service_per_type": {"slow": 10}"#)).clean();
    problem(typed.replace("\"service\": 10", r#""service_per_type": {"slow": 10}"#))
        .fails("\"service_per_type\" is not");
}
