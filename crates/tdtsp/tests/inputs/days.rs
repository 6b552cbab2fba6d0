//! The worked examples of a planner's day, and that each flag reaches the instance.

use serde_json::json;

use crate::*;

/// A folder with a copy of one of the examples.
fn example(name: &str) -> Folder {
    let folder = folder(&[]);
    for file in std::fs::read_dir(format!("{}/../../examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap().flatten() {
        std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
    }
    folder
}

#[test]
fn a_service_round() {
    let words = "day.xlsx --stops day.xlsx --profile day.xlsx --rules --start-time 08:00 --break 30min@11:30-13:30 \
                 --shift 8h --per-hour 28 --per-km 0.30 --late-rate 20 --drop-visits";
    let written = example("service").run(&format!("convert {words}")).quietly().json;
    assert_eq!(written["objective"], json!({"duration": 28, "cost": 1, "distance": 0.3, "per": 3600}));
    assert_eq!(written["breaks"], json!([{"length": 1800, "window": [41400, 48600]}]));
    let clinic = &written["stops"][2];
    assert_eq!(
        [&clinic["service"], &clinic["due"], &clinic["late_rate"], &written["max_duration"]],
        [2400, 46800, 20, 28800]
    );
    assert!(clinic["penalty"].as_i64() > written["stops"][1]["penalty"].as_i64().map(|lowest| 2 * lowest));
}

#[test]
fn a_machine() {
    let words = "changeovers.csv --stops jobs.csv --tariff prices.csv --rules --column late-rate=weight \
                 --late-at-finish --start-time 06:00 --per-hour 15";
    let folder = example("machine");
    folder.solve(words).gives(246.751835).quietly();
    folder.run(&format!("convert {words} -o machine.json"));
    folder.solve("machine.json").gives(246.751835);
    folder.run(&format!("convert {words} -o prices.csv")).refuses("prices.csv");
}

#[test]
fn a_day_in_a_city() {
    let words = "--stops sights.csv --speed 4km/h --rules --start-time 09:00 --finish-by 18:00 --drop-visits";
    let ran = example("city").solve(words);
    assert_eq!((&ran.json["status"], &ran.json["skipped"]), (&json!("optimal"), &json!([1, 4, 6, 12, 13, 15, 16])));
}

#[test]
fn the_other_flags_reach_the_instance() {
    let legs = "from,to,minutes,miles,toll\nA,B,10,1,1\nB,A,10,1,1\n";
    let folder = folder(&[("t.csv", legs), ("s.csv", "name,pickup,skills\nA\nB,3,gas")]);
    let words = "t.csv --stops s.csv --rules --capacity 3 --skills gas --per-mile 2 --cost-weight 0.5 --per-hour 60";
    folder.solve(words).gives(25).quietly();
    folder.solve(&format!("{words} --buffer 10% --buffer 3min")).gives(30);
    assert_eq!(folder.solve(&words.replace("capacity 3", "capacity 2")).code, 3);
    assert!(folder.run(&format!("solve {words} --changeovers")).out.contains("changeover"));
}

/// Solves a round from A to B and back, of 20 minutes from 08:00. B's row has these further columns.
fn round_with(headings: &str, cells: &str, flags: &str) -> Ran {
    let stops = format!("name,{headings}\nA\nB,{cells}\n");
    let folder = folder(&[("t.csv", "from,to,minutes\nA,B,10\nB,A,10\n"), ("s.csv", &stops)]);
    folder.solve(format!("t.csv --stops s.csv --rules --start-time 08:00 {flags}").trim())
}

#[test]
fn sums_in_cents_are_hundredths_and_currencies_must_agree() {
    round_with("due,late fee (ct/min)", "08:08,12", "--per-hour 30").gives(10.24).quietly();
    round_with("due,late fee (EUR p/h)", "08:08,12", "--per-hour 30").gives(10.4).quietly();
    round_with("penalty (ct),entry fee (EUR)", "500,20", "--per-hour 30").gives(5);
    round_with("entry fee (p)", "250", "--per-hour 30").gives(12.5);
    round_with("entry fee (pence)", "£2.50", "--per-hour 30").gives(12.5);
    round_with("due,late fee (p/min)", "08:08,12", "--per-hour 30").refuses("hundredths");
    round_with("penalty (USD),entry fee (€)", "5,20", "--per-hour 30").refuses("one currency");
    round_with("penalty (USD)", "5 EUR", "--per-hour 30").refuses("one currency");
    let tolls = folder(&[("t.csv", "from,to,minutes,toll_ct\nA,B,10,150\nB,A,10,0\n")]);
    tolls.solve("t.csv --column cost=toll_ct --per-hour 30").gives(11.5);
    tolls.solve("t.csv --column cost=toll_ct --objective cost").gives(150);
}

#[test]
fn deliveries_and_pickups_share_their_unit() {
    round_with("delivery (kg),pickup (t)", "500,2", "--capacity 1000").refuses("not their unit");
    round_with("delivery kg,pickup (pallets)", "500,2", "--capacity 1000").refuses("not their unit");
    round_with("delivery (pallet),pickup (Pallets)", "5,2", "--capacity 5").gives(1200).quietly();
    round_with("delivery (kg),pickup", "5,2", "--capacity 5").gives(1200).quietly();
}

#[test]
fn a_rule_that_cannot_be_what_was_meant_draws_a_warning() {
    round_with("due", "1:30", "").says("line 3, column \"due\": this is before the start");
    round_with("due", "13:30", "--break 30min@1:00-2:00").says("must begin before the start");
    round_with("due", "13:30", "--break 30min@13:00-14:00").quietly();
    round_with("deadline,late fee", "13:30,12", "").says("no stop has a due time");
    round_with("deadline,late fee", "08:05,12", "--column due=deadline --per-hour 30").gives(11).quietly();
}

#[test]
fn a_no_makes_no_group() {
    let stops = "name,x (km),y (km),group\nA,0,0,no\nB,1,0,no\nC,2,0,No\n";
    let ran = folder(&[("s.csv", stops)]).solve("--stops s.csv --speed 60km/h --rules");
    assert_eq!(ran.gives(240).json["skipped"], json!(null));
}

#[test]
fn a_due_column_that_is_switched_off_is_no_close_either() {
    let due = "name,due\nYard,\nMill,08:01\nFarm,\n";
    assert_eq!(stops(due, "").code, 3);
    for flags in ["--column due=", "--column due= --rules", "--column close="] {
        stops(due, flags).gives(ROUND).quietly();
    }
    assert_eq!(stops(&due.replace("due", "close"), "--column due=").code, 3);
}
