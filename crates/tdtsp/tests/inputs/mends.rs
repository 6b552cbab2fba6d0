//! Each message that suggests a flag or a change, followed.

use crate::*;

/// What a user does on reading a message.
enum Mend {
    /// Adds flags.
    Give(&'static str),
    /// Replaces some words of the command.
    Retype(&'static str, &'static str),
    /// Replaces some text in the files.
    Edit(&'static str, &'static str),
}
use Mend::*;

/// `tdtsp solve WORDS`, with the texts of `t.csv`, `s.csv` and `p.csv`, says `message`. After the mend it no longer
/// does, and proves `value`.
#[track_caller]
fn follow(files: &[&str], words: &str, message: &str, mend: Mend, value: impl Into<Value>) {
    let run = |texts: &[String], words: &str| {
        let named: Vec<(&str, &str)> =
            ["t.csv", "s.csv", "p.csv"].into_iter().zip(texts.iter().map(|it| &**it)).collect();
        folder(&named).solve(words)
    };
    let mut texts: Vec<String> = files.iter().map(|&text| text.into()).collect();
    run(&texts, words).says(message);
    let words = match mend {
        Give(flags) => format!("{words} {flags}"),
        Retype(old, new) => words.replace(old, new),
        Edit(old, new) => {
            texts.iter_mut().for_each(|text| *text = text.replace(old, new));
            words.into()
        }
    };
    let mended = run(&texts, &words).gives(value);
    assert!(!mended.err.contains(message), "{}", mended.err);
}

const PAIR: &str = "from,to,minutes\nA,B,4\nB,A,6\n";
const HOURLY: &str =
    "from,to,departure,minutes\nA,B,08:00,4\nB,A,08:00,6\nA,B,09:00,4\nB,A,09:00,6\nA,B,10:00,9\nB,A,10:00,9\n";
const AT_EIGHT: &str = "t.csv --start-time 08:00";
const WITH_STOPS: &str = "t.csv --stops s.csv --start-time 08:00";

#[test]
fn units_and_numbers() {
    let bare = &PAIR.replace("minutes", "duration");
    follow(&[bare], "t.csv", "or give --unit", Give("--unit min"), 600);
    follow(&[bare], "t.csv", "as in \"duration (min)\"", Edit("duration", "duration (min)"), 600);
    follow(&[PAIR], "t.csv --unit s", "drop one", Retype("--unit s", ""), 600);
    follow(&["0,4\n6,0"], "t.csv", "give --unit, such as min or km", Give("--unit km"), 10);
    follow(&[",A,B\nA,0,4\nB,6,0"], "t.csv", "write it in the matrix's corner", Edit(",A,B", "min,A,B"), 600);
    follow(&[&PAIR.replace("minutes", "agg_cost")], "t.csv", "--unit km or the like", Give("--unit km"), 10);
    follow(
        &["from,to,duration\nA,B,4:00\nB,A,6:00"],
        "t.csv",
        "put hh:mm or mm:ss in the heading",
        Edit("duration", "duration (mm:ss)"),
        600,
    );
    follow(&["s;A;B\nA;0;1.200\nB;5;0"], "t.csv", "--decimal-mark comma", Give("--decimal-mark comma"), 1205);
    follow(&["0,1.4\n1.4,0"], "t.csv --unit s", "give --decimals 3", Give("--decimals 3"), 2.8);
    follow(&["0,5,1e30\n5,0,5\n5,5,0"], "t.csv --unit s", "leave a closed leg empty", Edit("1e30", ""), 15);
    follow(&["s,A,B,C\nA,0,0,5\nB,5,0,5\nC,5,5,0"], "t.csv", "leave the cell empty", Edit("A,0,0", "A,0,"), 15);
    follow(&[",5,12\n5,0,7\n12,7,0"], "t.csv --unit s", "write 0 in the corner", Edit(",5,12", "0,5,12"), 24);
    follow(&[",5,12\n5,0,7\n12,7,0"], "t.csv --unit s", "and the unit if they are ids", Edit(",5,12", "s,5,12"), 14);
    follow(&[",5,3\n5,,2\n3,2,"], "t.csv --unit s", "and 0 if they are travel times", Edit(",5,3", "0,5,3"), 10);
}

#[test]
fn columns() {
    let german = "von,nach,Dauer (min)\nA,B,4\nB,A,6";
    follow(&[german], "t.csv", "--column from=HEADING", Edit("von,nach,Dauer", "from,to,duration"), 600);
    follow(
        &["von,nach,Dauer\nA,B,4min\nB,A,6min"],
        "t.csv",
        "--column from=HEADING",
        Give("--column from=von --column to=nach --column travel-time=Dauer"),
        600,
    );
    follow(
        &["from,to,drive_s,travel_s\nA,B,1,4\nB,A,1,6"],
        "t.csv",
        "--column travel-time=HEADING",
        Give("--column travel-time=travel_s"),
        10,
    );
    follow(&["from,to,fare\nA,B,4\nB,A,6"], "t.csv", "--leg-time 1d", Give("--leg-time 1d"), 10);
    follow(&[PAIR], "t.csv --leg-time 1d", "leave out --leg-time", Retype("--leg-time 1d", ""), 600);
    follow(&["from,to,minutes,toll\nA,B,4,\nB,A,6,2"], "t.csv", "write 0 or \"closed\"", Edit("4,\n", "4,0\n"), 2);
    follow(
        &["from,to,minutes,toll\nA,B,4,yes\nB,A,6,no"],
        "t.csv",
        "--column cost= to ignore",
        Give("--column cost="),
        600,
    );
    follow(
        &[PAIR, "name,Pause\nA,0\nB,1min"],
        WITH_STOPS,
        "--column ROLE=HEADING",
        Give("--column service=Pause"),
        660,
    );
    follow(
        &[PAIR, "name,window\nA,\nB,mornings"],
        WITH_STOPS,
        "--column windows= to ignore",
        Give("--column windows="),
        600,
    );
    follow(&[PAIR, "name,date\nA,\nB,Monday"], WITH_STOPS, "--column date= to ignore", Give("--column date="), 600);
    follow(&[PAIR], "t.csv --column date=Tag", "correct --column date", Retype("--column date=Tag", ""), 600);
    let places = "name,gps\nA,4.0 45.0\nB,4.0 45.1";
    follow(&[places], "t.csv --speed 10m/s", "--column lon-lat=HEADING", Give("--column lon-lat=gps"), 2224);
}

#[test]
fn stops_tables() {
    follow(&[PAIR, "name,service\nA,0\nB,1"], WITH_STOPS, "--service-unit", Give("--service-unit min"), 660);
    let digits = "name,open\nA,\nB,830";
    follow(&[PAIR, digits], WITH_STOPS, "put hhmm in the heading", Edit("open", "open (hhmm)"), 36 * 60);
    follow(&[PAIR, digits], WITH_STOPS, "write it with a colon", Edit("830", "8:30"), 36 * 60);
    follow(&[PAIR, "name,open\nA,\nB,510"], WITH_STOPS, "--departure-unit", Give("--departure-unit min"), 36 * 60);
    follow(
        &[PAIR, "name,open,close\nA,,\nB,9:00,5:00"],
        WITH_STOPS,
        "write 5:00 PM as 17:00",
        Edit("5:00", "17:00"),
        66 * 60,
    );
    let twice = "name,id,open,close\nA,A,,\nB,B,08:00,08:30\nB,B,09:00,09:30";
    follow(
        &[PAIR, twice],
        WITH_STOPS,
        "give the rows different names, and the same id",
        Edit("B,B,09", "B again,B,09"),
        66 * 60,
    );
    let due = "name,service (min),due\nA,,\nB,30,08:20";
    follow(&[PAIR, due], WITH_STOPS, "give --column close=HEADING", Give("--column close=due"), 40 * 60);
    follow(
        &["0,4,1\n6,0,1\n1,1,0", "name\nA\nB"],
        "t.csv --unit s --stops s.csv",
        "add an index column",
        Edit("name\nA\nB", "name,index\nA,0\nB,1"),
        10,
    );
    follow(&[PAIR, "name\nA\nZoo"], WITH_STOPS, "use their names", Edit("Zoo", "B"), 600);
    follow(
        &["name,x,y\nA,0,0\nB,3,4"],
        "t.csv --speed 10m/s",
        "head them \"x (km)\"",
        Edit("x,y", "x (km),y (km)"),
        1000,
    );
    follow(&["name,lat,lon\nA,45,4\nB,45.1,4"], "t.csv", "add --speed 30km/h", Give("--speed 10m/s"), 2224);
    let days = "name,open\nA,\nB,2026-03-03 08:00\nB,2026-03-04 08:00";
    follow(&[PAIR, days], WITH_STOPS, "give --start-time with a date", Retype("08:00", "2026-03-04T08:00"), 600);
}

#[test]
fn departures() {
    follow(&[HOURLY], "t.csv", "give --start-time", Give("--start-time 08:30"), 600);
    follow(&[HOURLY], "t.csv --start-time 07:00", "give --period if the data repeats", Give("--period 3h"), 540 + 513);
    follow(&[HOURLY], "t.csv --start-time 11:00", "give --period if the data repeats", Give("--period 3h"), 600);
    follow(&[HOURLY], "t.csv --start-time 08:00 --period 1h", "lengthen it", Retype("1h", "24h"), 600);
    follow(
        &[&HOURLY.replace(",0", ",02/03/2026 0").replace(",10", ",02/03/2026 10")],
        AT_EIGHT,
        "give --date-order",
        Give("--date-order dmy"),
        600,
    );
    let gap = &HOURLY.replace("B,A,09:00,6\n", "");
    follow(&[gap], AT_EIGHT, "give --missing closed", Give("--missing closed"), 600);
    follow(&[gap], AT_EIGHT, "or --timetable if legs run only", Give("--timetable"), 129 * 60);
    follow(
        &[gap],
        "t.csv --start-time 08:00 --missing closed",
        "or --no-timetable if this is right",
        Give("--no-timetable"),
        600,
    );
    follow(
        &["from,to,dep,arr\nA,B,08:00,08:04\nB,A,08:30,08:36"],
        AT_EIGHT,
        "or --no-timetable if it is not",
        Give("--no-timetable"),
        600,
    );
    follow(
        &[&format!("{HOURLY}A,B,08:00,2")],
        AT_EIGHT,
        "give --timetable if the tour may choose",
        Give("--timetable"),
        66 * 60,
    );
    follow(&[PAIR], "t.csv --timetable", "or leave it out", Retype("--timetable", ""), 600);
    follow(&[HOURLY], "t.csv --timetable --waiting windows", "leave it out", Retype("--waiting windows", ""), 66 * 60);
    let falling = &HOURLY.replace(",9", ",1");
    follow(
        &[falling],
        "t.csv --start-time 08:00 --between steps",
        "give --between linear",
        Retype("steps", "linear"),
        600,
    );
    follow(
        &[falling],
        "t.csv --start-time 08:00 --between steps",
        "or --waiting anywhere",
        Give("--waiting anywhere"),
        600,
    );
    let westward = "from,to,dep,arr\nA,B,10:00,09:50\nB,A,11:00,12:50";
    follow(
        &[westward],
        "t.csv --timetable",
        "give each its zone",
        Edit("10:00,09:50\nB,A,11:00,12:50", "10:00+02,09:50+01\nB,A,11:00+01,12:50+02"),
        170 * 60,
    );
    follow(
        &[&HOURLY.replace("departure", "departure_utc")],
        AT_EIGHT,
        "write their zone",
        Retype("08:00", "09:00+01:00"),
        600,
    );
    let rush = "hour,factor\n7,2\n8,2\n17,2";
    follow(
        &[PAIR, "", rush],
        "t.csv --profile p.csv --start-time 12:00",
        "as stretches such as 07:00-09:00",
        Edit("7,2\n8,2\n17,2", "07:00-09:00,2\n17:00-18:00,2"),
        600,
    );
    follow(&[HOURLY, "", rush], "t.csv --profile p.csv", "leave it out", Retype("--profile p.csv", ""), 600);
}

#[test]
fn distances_and_networks() {
    let km = &PAIR.replace("minutes", "km");
    follow(&[&PAIR.replace("minutes", "distance")], "t.csv", "give --distance-unit", Give("--distance-unit mi"), 10);
    follow(&[km], "t.csv --objective duration", "give --speed 30km/h", Give("--speed 30km/h"), 1200);
    follow(&[km], AT_EIGHT, "give --speed 30km/h", Give("--speed 30km/h"), 1200);
    follow(
        &[km, "", "time,factor\n0:00,1"],
        "t.csv --profile p.csv",
        "give --speed 30km/h",
        Give("--speed 30km/h"),
        1200,
    );
    follow(&[km, "name,open\nA,\nB,09:00"], "t.csv --stops s.csv", "or --ignore-windows", Give("--ignore-windows"), 10);
    follow(
        &["km,A,B\nA,0,4\nB,6,0"],
        "t.csv --unit min",
        "leave it out to read distances",
        Retype("--unit min", ""),
        10,
    );
    follow(&[PAIR], "t.csv --speed 30km/h", "leave it out", Retype("--speed 30km/h", ""), 600);
    follow(&[PAIR], "t.csv --objective distance", "or use travel", Retype("distance", "travel"), 600);
    let detours = "from,to,departure,minutes,km\nA,B,08:00,4,1\nB,A,08:00,6,2\nA,B,09:00,9,5\nB,A,09:00,9,5";
    follow(
        &[detours],
        "t.csv --objective distance",
        "--column cost=HEADING and --objective cost",
        Retype("distance", "cost --column cost=km"),
        3,
    );
    follow(&[PAIR], "t.csv --start anywhere", "give --end anywhere", Give("--end anywhere"), 240);
    let spokes = "from,to,minutes\nHub,A,1\nA,Hub,1\nHub,B,2\nB,Hub,2";
    follow(&[spokes], "t.csv", "give --pass-through", Give("--pass-through"), 360);
    follow(
        &["from,to,minutes\nHub,A,1\nHub,B,2"],
        "t.csv",
        "the same both ways, and --pass-through",
        Give("--symmetric --pass-through"),
        360,
    );
    let tolled = "from,to,minutes,toll\nA,B,4,9\nA,B,40,0\nB,A,6,0";
    follow(
        &[tolled, "name,close\nA,08:30\nB,"],
        "t.csv --stops s.csv --start-time 08:00 --pass-through",
        "--objective duration",
        Give("--objective duration"),
        600,
    );
    follow(
        &[r#"{"travel_time": [[0, 1], [2, 0]]}"#],
        "t.csv --symmetric",
        "leave it out",
        Retype("--symmetric", ""),
        3,
    );
}

#[test]
fn whole_instances() {
    let plain = r#"{"travel_time": [[0, 100], [200, 0]], "stops": [{"name": "Yard"}, {"name": "Mill"}]}"#;
    follow(&[plain], AT_EIGHT, "or --unit s", Give("--unit s"), 300);
    follow(&[plain], AT_EIGHT, "give a plain number", Retype("08:00", "480"), 300);
    follow(
        &[plain, "", "time,factor\n0:00,2\n23:00,2"],
        "t.csv --profile p.csv",
        "give --unit s",
        Give("--unit s"),
        600,
    );
    follow(&[plain], "t.csv --unit min", "leave it out", Retype("--unit min", ""), 300);
    follow(&[plain], "t.csv --period 10", "leave it out", Retype("--period 10", ""), 300);
    follow(&[plain], "t.csv --start Mil", "did you mean \"Mill\"", Retype("Mil", "Mill"), 300);
    follow(&[plain], "t.csv --start-time 9..3", "swap them", Retype("9..3", "3..9"), 300);
    follow(&[plain], "t.csv --objective cost", "or use travel", Retype("cost", "travel"), 300);
    follow(
        &[&plain.replace("100", "1e12")],
        "t.csv --decimals 9",
        "use fewer decimals",
        Retype("9", "0"),
        1_000_000_000_200_i64,
    );
    follow(&[&plain.replace("100", "\"100\"")], "t.csv", "remove the quotes", Edit("\"100\"", "100"), 300);
    follow(&[&plain.replace("[0, 100]", "[NaN, 100]")], "t.csv", "write null", Edit("NaN", "null"), 300);
    follow(&[&plain.replace("stops", "stop")], "t.csv", "did you mean \"stops\"", Edit("stop", "stops"), 300);
}

#[test]
fn a_profile_of_stretches_is_smoothed_by_a_list_of_times_and_not_by_a_flag() {
    let folder = folder(&[("p.csv", "time,factor\n07:00-09:00,1.6\n"), ("q.csv", "time,factor\n07:00,1.6\n10:00,1\n")]);
    let solve = |flags: &str| folder.solve(&format!("m.csv --start-time 08:50 --profile {flags}"));
    for flags in ["p.csv", "p.csv --between linear"] {
        solve(flags).says("write the profile as a list of times");
    }
    solve("q.csv").quietly();
    solve("p.csv --waiting anywhere").quietly();
    solve("q.csv --between steps").says("give --between linear");
}

#[test]
fn a_tour_is_read_back_from_its_csv_file_and_not_from_its_workbook() {
    let folder = folder(&[]);
    folder.solve("m.csv -o plan.xlsx -o plan.csv").gives(ROUND);
    folder.run("evaluate m.csv --tour plan.xlsx").refuses("save the plan as .csv");
    assert_eq!(folder.run("evaluate m.csv --tour plan.csv --json").json["value"], ROUND);
}
