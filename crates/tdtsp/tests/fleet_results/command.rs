//! The command line.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::*;

/// The exit status, the output and the messages.
fn run(folder: &Path, words: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_tdtsp")).current_dir(folder).args(words).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn folder_with(day: &Value) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("day.json"), day.to_string()).unwrap();
    folder
}

#[test]
fn a_plan_is_solved_saved_evaluated_and_improved() {
    let folder = folder_with(&day());
    let run = |words: &str| run(folder.path(), &words.split(' ').collect::<Vec<_>>());
    let (status, text, _) = run("solve day.json --iteration-limit 200 -o plan.xlsx");
    assert!(
        status == 0 && text.starts_with("Van 1\n") && text.contains("vehicles     3 of 4\nvalue        15100\n"),
        "{text}"
    );
    assert_eq!(parsed(&run("evaluate day.json --tour plan.xlsx --json").1)["value"], 15_100);
    let improved = run("solve day.json --iteration-limit 200 --json --initial-tour ;;4,1");
    assert_eq!(parsed(&improved.1)["value"], 15_100);
    let (status, text, messages) = run("evaluate day.json --tour 1,2;3 -o late.csv");
    assert_eq!((status, text.lines().count()), (3, 2), "{text}");
    assert!(text.starts_with("infeasible: Van 1: stop 1 (\"Mill\") needs") && messages.contains("there is no plan"));
    let (status, line, _) = run("batch day.json --iteration-limit 200");
    assert_eq!((status, parsed(&line)["routes"].as_array().unwrap().len()), (0, 3));
}

#[test]
fn each_driver_gets_a_file_in_the_folder_that_was_named() {
    let mut day = day();
    day["vehicles"][1]["name"] = json!("../Lorry");
    let folder = folder_with(&day);
    fs::write(folder.path().join("Van 1.ics"), "").unwrap();
    let evaluate = |file: &str| run(folder.path(), &["evaluate", "day.json", "--tour", ";3,2;4;1", "-o", file]);
    let (status, _, messages) = evaluate("{vehicle}.ics");
    assert!(status == 0 && messages.contains("Van 1.ics is an older file"), "{messages}");
    let mut names: Vec<_> = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["Van 1.ics", "Van 2.ics", "Van 3.ics", "___Lorry (2.1).ics", "day.json"]);
    let own = fs::read_to_string(folder.path().join("Van 3.ics")).unwrap();
    assert!(own.contains("Inn") && !own.contains("Farm"));

    day["vehicles"][1]["name"] = json!("day");
    fs::write(folder.path().join("day.json"), day.to_string()).unwrap();
    assert!(evaluate("{vehicle}.json").2.contains("this is an input"));
}
