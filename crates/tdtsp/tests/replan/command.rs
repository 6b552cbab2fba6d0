//! `tdtsp replan`, run as a user runs it.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Stops along a road, 10 apart, in a folder that also has the plan for them.
pub struct Day {
    folder: TempDir,
    pub file: Value,
}

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Day {
    /// The tour runs from the first stop to the last, unless `keys` say otherwise.
    pub fn planned(stops: Value, keys: Value) -> Self {
        let count = stops.as_array().unwrap().len();
        let mut day = Self { folder: TempDir::new().unwrap(), file: json!({"format": "tdtsp/1", "end": count - 1}) };
        keys.as_object().unwrap().iter().for_each(|(key, value)| day.file[key] = value.clone());
        day.set_stops(stops, &Vec::from_iter(0..count));
        assert_eq!(day.run("solve day.json -o plan.json").code, 0);
        day
    }

    pub fn of_tables(tables: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        tables.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self { folder, file: Value::Null }
    }

    pub fn set_stops(&mut self, stops: Value, places: &[usize]) {
        let row = |from: &usize| places.iter().map(|to| 10 * from.abs_diff(*to)).collect::<Vec<_>>();
        (self.file["stops"], self.file["travel_time"]) = (stops, json!(places.iter().map(row).collect::<Vec<_>>()));
        fs::write(self.folder.path().join("day.json"), self.file.to_string()).unwrap();
    }

    /// A `~` stands for a space within a word.
    pub fn run(&self, words: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdtsp"));
        let output = command
            .args(words.split(' ').map(|word| word.replace('~', " ")))
            .current_dir(self.folder.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    fn json(&self, words: &str) -> Value {
        let ran = self.run(words);
        serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{}{}", ran.out, ran.err))
    }

    fn replan(&self, flags: &str) -> Value {
        self.json(&format!("replan day.json --plan plan.json --json {flags}"))
    }

    fn rest(&self, flags: &str) -> Value {
        self.json(&format!("convert day.json --plan plan.json {flags}"))
    }
}

fn names(list: &Value) -> String {
    list.as_array().unwrap().iter().map(|item| item["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

fn changes(answer: &Value) -> String {
    let word = |it: &Value| format!("{} {}", it["name"].as_str().unwrap(), it["change"].as_str().unwrap());
    answer["replan"]["changes"].as_array().unwrap().iter().map(word).collect::<Vec<_>>().join(", ")
}

fn warns(answer: &Value, words: &str) -> bool {
    answer["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

fn plain(names: &str) -> Value {
    names.split(' ').map(|name| json!({"name": name})).collect()
}

/// The plan is S A B C D E, with the break after A.
fn van() -> Day {
    let stops = json!([
        {"name": "S"}, {"name": "A", "pickup": 2, "window": [0, 10]}, {"name": "B"}, {"name": "C", "delivery": 3},
        {"name": "D", "delivery": 1}, {"name": "E"}
    ]);
    let keys = json!({
        "capacity": 10, "max_duration": 200, "breaks": [{"length": 5, "window": [10, 15]}],
        "shipments": [{"pickup": 2, "delivery": 4, "amount": 4, "penalty": 500}]
    });
    Day::planned(stops, keys)
}

#[test]
fn the_load_the_break_and_the_hours_carry_over() {
    let (day, flags) = (van(), "--now 40 --done-through B --cancel C --started 3");
    let rest = day.rest(flags);
    assert_eq!(rest["stops"], json!([{"name": "B"}, {"name": "D", "delivery": 5}, {"name": "E"}]));
    assert_eq!([&rest["capacity"], &rest["finish_by"], &rest["start_time"]], [5, 203, 40]);
    assert!(["breaks", "shipments", "max_duration"].iter().all(|key| rest.get(key).is_none()), "{rest}");

    let answer = day.replan(flags);
    assert_eq!((&answer["status"], &answer["value"]), (&json!("optimal"), &json!(30)));
    assert_eq!(changes(&answer), "D kept, C cancelled");
    assert_eq!(
        answer["replan"]["changes"][0],
        json!({"stop": 4, "name": "D", "change": "kept", "was": 45, "begin": 60})
    );
    assert_eq!([&answer["replan"]["on_board"], &answer["replan"]["staying_on_board"]], [&json!([10]), &json!([5])]);

    let text = day.run(&format!("replan day.json --plan plan.json {flags}")).out;
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains("load") && text.contains(" B 40 10 "), "{text}");
    let facts =
        "now 40, at B done A, B worked 37 since 3; the day must end by 203 breaks 1 of 1 taken on board 10, with 5";
    assert!(
        text.starts_with(facts) && text.ends_with("D 45 60 15 later C 35 cancelled (finish) 55 70 15 later"),
        "{text}"
    );
}

#[test]
fn a_day_that_goes_to_plan_does_not_move() {
    let ran = van().run("replan day.json --plan plan.json --now 25 --done A,B");
    assert!(ran.out.ends_with("Nothing moved.\n") && ran.err.is_empty(), "{}{}", ran.out, ran.err);
}

#[test]
fn a_break_is_owed_until_it_is_known_to_be_taken_and_one_that_is_overdue_is_taken_at_once() {
    let day = van();
    assert_eq!(day.rest("--now 12 --done A")["breaks"], json!([{"length": 5, "window": [10, 15]}]));
    let late = day.replan("--now 20 --done A");
    assert_eq!(late["schedule"][0]["breaks"][0]["begin"], 20);
    assert!(warns(&late, "overdue") && warns(&late, "--breaks-taken 1"), "{late}");
    assert_eq!([&late["value"], &day.replan("--now 20 --done A --breaks-taken 1")["value"]], [45, 40]);
}

#[test]
fn a_second_run_knows_all_that_the_first_was_told() {
    let day = van();
    day.replan("--now 20 --done A --cancel C --breaks-taken 1 --started 3 -o noon.json");
    let again = day.json("convert day.json --plan noon.json --now 40 --done B");
    assert_eq!(again, day.rest("--now 40 --done-through B --cancel C --started 3"));
    let restored = day.json("replan day.json --plan noon.json --now 40 --done B --add C --json");
    assert_eq!(changes(&restored), "C added, D kept");
}

#[test]
fn rows_may_be_added_sorted_and_removed() {
    let mut day = Day::planned(plain("S A B C D E"), json!({}));
    let stops = json!([{"name": "S"}, {"name": "D", "window": [0, 45]}, {"name": "New"}, {"name": "B", "window": [60, 99]},
        {"name": "A"}, {"name": "E"}]);
    day.set_stops(stops, &[0, 4, 5, 2, 1, 5]);
    let answer = day.replan("--now 15 --done-through A");
    assert_eq!(changes(&answer), "D moved, B kept, New added");
    assert_eq!(answer["replan"]["removed"], json!(["C"]));
    assert!(warns(&answer, "\"C\", which the stops no longer have"), "{answer}");
}

#[test]
fn a_visit_that_no_longer_fits_is_dropped_and_one_that_is_added_is_not() {
    let stops = json!([{"name": "S"}, {"name": "A"}, {"name": "B", "service": 20, "penalty": 50},
        {"name": "C", "service": 20, "penalty": 60}, {"name": "E"}]);
    let day = Day::planned(stops, json!({"max_duration": 80}));
    let late = day.replan("--now 20 --done A");
    assert_eq!(changes(&late), "C kept, B dropped");
    assert!(late["replan"]["old_order"]["violation"].as_str().unwrap().contains("80"), "{late}");
    assert_eq!(changes(&day.replan("--now 20 --done A --add B")), "B kept, C dropped");
    assert_eq!(day.run("replan day.json --plan plan.json --now 20 --done A --add B,C").code, 3);
}

#[test]
fn goods_that_were_left_behind_cannot_be_delivered() {
    let mut day = Day::planned(plain("S A B E"), json!({"end": "anywhere"}));
    let stops = |penalty: Value| {
        let mut stops = plain("S A B E New");
        stops[4]["delivery"] = json!(1);
        penalty.as_u64().into_iter().for_each(|penalty| stops[4]["penalty"] = json!(penalty));
        stops
    };
    day.set_stops(stops(json!(100)), &[0, 1, 2, 3, 4]);
    let answer = day.replan("--now 10 --done A");
    assert_eq!((changes(&answer).as_str(), &answer["value"]), ("B kept, E kept", &json!(120)));
    assert!(warns(&answer, "--loaded"), "{answer}");
    assert_eq!(day.replan("--now 10 --done A --loaded New")["value"], 30);
    assert_eq!(day.replan("--now 5")["value"], 40, "before the start, anything can be loaded");
    day.set_stops(stops(Value::Null), &[0, 1, 2, 3, 4]);
    assert!(day.run("replan day.json --plan plan.json --now 10 --done A").err.contains("it is not on board"));
}

#[test]
fn stops_without_names_keep_their_indices_from_run_to_run() {
    let day = Day::planned(json!([{}, {}, {}, {}, {}]), json!({"end": "anywhere"}));
    let first = day.replan("--now 12 --done 1 -o noon.json");
    assert_eq!(names(&first["schedule"]), "stop 1 stop 2 stop 3 stop 4");
    let second = day.json("replan day.json --plan noon.json --now 35 --done-through 3 --not-done 2 --json");
    assert_eq!(second["replan"]["stops"], json!([3, 2, 4]));
    let last = day.json("replan day.json --plan noon.json --now 50 --done-through 4 --json");
    assert_eq!((&last["status"], &last["value"]), (&json!("optimal"), &json!(0)));
}

#[test]
fn contradictions_are_refused_by_name() {
    let day = van();
    let cases = [
        ("--now 40 --done A --cancel A", "--cancel: stop 1 (\"A\") cannot be both done and cancelled"),
        ("--now 40 --done D", "its shipment was not picked up at stop 2 (\"B\")"),
        ("--now 40 --done S", "--done: the day starts or ends at stop 0"),
        ("--now 40 --done Z", "--done: no stop is named \"Z\""),
        ("--now 40 --done A --at 6", "--at: there is no stop 6"),
        ("--now 40 --done A --breaks-taken 2", "give at most 1"),
        ("--now -1 --done A", "--now: -1 is before the day started"),
        ("--now 1..2", "--now: this is a range"),
        ("--now 40 --done-through E", "is not among the plan's visits"),
        ("--now 40 --cancel B --add D", "both added and cancelled"),
        ("--now 40 --start 5", "the plan does not start at stop 5"),
        ("--now 40 -o plan.json", "this is an input"),
    ];
    for (flags, message) in cases {
        let ran = day.run(&format!("replan day.json --plan plan.json {flags}"));
        assert!(ran.code == 2 && ran.err.contains(message), "{flags}: {}", ran.err);
    }
    assert!(day.run("replan day.json --plan day.json --now 1").err.contains("day.json: this is no saved plan"));
    assert!(["replan day.json", "convert day.json --now 3"].iter().all(|words| day.run(words).err.contains("--plan")));
}

#[test]
fn priorities_still_come_first_when_the_rest_runs_far_later_than_the_day_could() {
    let day = Day::of_tables(&[
        ("stops.csv", "name,due,late rate (per h),priority\nDepot,,,\nA,,,1\nB,09:00,100,1\n"),
        ("legs.csv", "from,to,minutes\nDepot,A,10\nDepot,B,30\nA,B,20\n"),
    ]);
    let flags = "legs.csv --stops stops.csv --symmetric --rules --drop-visits --per-hour 10 --start-time 08:00";
    assert_eq!(day.run(&format!("solve {flags} -o plan.json")).code, 0);
    let answer = day.json(&format!("replan {flags} --plan plan.json --now 23:00 --done A --json"));
    assert_eq!(names(&answer["schedule"]), "A B Depot");
}

#[test]
fn paths_and_prices_are_known_for_a_rest_that_runs_far_later_than_the_day_could() {
    let leg = |ends: &str| format!("{ends},06:00,10\n{ends},20:00,30\n");
    let day = Day::of_tables(&[
        ("stops.csv", "name,length (min),power (kW)\nDepot,,\nA,60,1\nB,60,1\n"),
        ("legs.csv", &format!("from,to,departure,minutes\n{}", ["Depot,A", "A,Bridge", "Bridge,B"].map(leg).concat())),
        ("prices.csv", "time,price (per kWh)\n00:00-20:00,1\n20:00-24:00,3\n"),
    ]);
    let flags = "legs.csv --stops stops.csv --symmetric --pass-through --between steps --no-timetable --period none \
                 --end anywhere --rules --tariff prices.csv --start-time 08:00";
    assert_eq!(day.json(&format!("solve {flags} -o plan.json --json"))["value"], 2);
    let answer = day.json(&format!("replan {flags} --plan plan.json --now 21:00 --done A --json"));
    let visit = &answer["schedule"][1];
    assert_eq!((&visit["arrival_clock"], &visit["via_names"]), (&json!("22:00:00"), &json!(["Bridge"])), "{answer}");
    assert_eq!(answer["value"], 3);
}

#[test]
fn an_optional_delivery_on_board_is_required_only_where_its_room_is_needed() {
    let stops = json!([{"name": "S"}, {"name": "A"}, {"name": "B", "delivery": 3, "penalty": 5},
        {"name": "C", "pickup": 2}, {"name": "E"}]);
    let [tight, roomy] = [4, 5].map(|capacity| Day::planned(stops.clone(), json!({"capacity": capacity})));
    let penalty = |day: &Day| day.rest("--now 10 --done A")["stops"][1]["penalty"].clone();
    assert_eq!([penalty(&tight), penalty(&roomy)], [Value::Null, json!(5)]);
    assert!(warns(&tight.replan("--now 10 --done A"), "no longer optional: \"B\""));
    assert_eq!(tight.replan("--now 10 --done A --cancel B")["status"], "infeasible");
}

#[test]
fn a_group_is_served_once_and_an_order_cannot_be_made_up_for() {
    let stops = json!([{"name": "S"}, {"name": "A"}, {"name": "B", "service": 9}, {"name": "C"},
        {"name": "D", "after": [3]}, {"name": "E"}]);
    let day = Day::planned(stops, json!({"groups": [{"stops": [1, 2]}]}));
    assert_eq!(changes(&day.replan("--now 29 --done B")), "C kept, D kept, A dropped");
    assert_eq!(changes(&day.replan("--now 0 --cancel A")), "B added, C kept, D kept, A cancelled");
    let overtaken = day.run("replan day.json --plan plan.json --now 40 --done A,D");
    assert!(overtaken.code == 2 && overtaken.err.contains("had to come before stop 4"), "{}", overtaken.err);
}

#[test]
fn a_name_with_a_comma_may_stand_in_quotes() {
    let stops = json!([{"name": "S"}, {"name": "A"}, {"name": "B,Ltd"}, {"name": "C"}, {"name": "E"}]);
    let answer = Day::planned(stops, json!({})).replan("--now 20 --done A,\"B,Ltd\"");
    assert_eq!(names(&answer["replan"]["done"]), "A B,Ltd");
}

#[test]
fn a_rule_that_the_plan_had_and_the_day_lacks_draws_a_warning() {
    let stops = json!([{"name": "S"}, {"name": "A"}, {"name": "B"}, {"name": "E"}]);
    let keys = json!({"max_duration": 100, "breaks": [{"length": 5, "window": [22, 25]}]});
    let mut day = Day::planned(stops.clone(), keys);
    assert!(!warns(&day.replan("--now 10 --done A -o later.json"), "lacks"));
    day.file.as_object_mut().unwrap().retain(|key, _| key != "max_duration" && key != "breaks");
    day.set_stops(stops, &[0, 1, 2, 3]);
    let lost = "made with a --shift and a --break, which this day lacks";
    assert!(warns(&day.replan("--now 10 --done A"), lost));
    assert!(warns(&day.json("replan day.json --plan later.json --now 20 --done B --json"), lost));
}
