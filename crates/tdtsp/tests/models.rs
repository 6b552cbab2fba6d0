//! `export`, `inspect` and `convert --to-positions`, as a user runs them.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

const JAM: &str = r#"{"format": "tdtsp/1", "name": "secret", "stops": [{"name": "Yard\nEnd"}, {"name": "Mill"}, {"name": "Farm"}, {}],
    "travel_time": [[null, 1, 2, 3], [1, null, {"steps": [[0, 9], [4, 2.5]]}, 1], [2, 1, null, 1], [3, 1, 1, null]]}"#;
const STEADY: &str =
    r#"{"format": "tdtsp/1", "objective": "latency", "travel_time": [[null, 1.5, 4], [1, null, 2], [3, 1, null]]}"#;

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("jam.json"), JAM).unwrap();
    fs::write(folder.path().join("steady.json"), STEADY).unwrap();
    folder
}

/// Standard output, or standard error after exit status 2.
fn tdtsp(folder: &TempDir, words: &str) -> Result<String, String> {
    let output = Command::new(env!("CARGO_BIN_EXE_tdtsp")).current_dir(folder).args(words.split(' ')).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        _ => panic!("{output:?}"),
    }
}

fn answer(folder: &TempDir, words: &str) -> Value {
    serde_json::from_str(&tdtsp(folder, &format!("{words} --json")).unwrap()).unwrap()
}

#[test]
fn models_are_in_the_files_units_and_hold_none_of_its_text() {
    let folder = folder();
    let model = tdtsp(&folder, "export steady.json --formulation hvpq").unwrap();
    assert!(model.contains("obj: + 3 x_0_1_0 + 8 x_0_2_0") && model.contains("Binaries"), "{model}");
    assert!(!tdtsp(&folder, "export steady.json --formulation hvpq --relax").unwrap().contains("Binaries"));
    tdtsp(&folder, "export jam.json --formulation md --cuts 2 -o jam.MPS").unwrap();
    let model = fs::read_to_string(folder.path().join("jam.MPS")).unwrap();
    assert!(model.contains(" x_1_2_1 obj 2.5\n") && model.contains(" L cut_5\n") && model.ends_with("ENDATA\n"));
    assert!(["secret", "Yard", "Mill"].iter().all(|text| !model.contains(text)));
}

#[test]
fn a_refused_export_leaves_the_old_file() {
    let folder = folder();
    fs::write(folder.path().join("old.lp"), "old").unwrap();
    for (words, cause) in [
        ("jam.json --formulation hvpq -o old.lp", "use time-expanded or md"),
        ("jam.json --formulation md --max-nonzeros 50 -o old.lp", "limit of 50 nonzeros"),
        ("jam.json --formulation md -o model.txt", ".lp or .mps"),
        ("jam.json --formulation md -o jam.json --format lp", "this is an input"),
    ] {
        assert!(tdtsp(&folder, &format!("export {words}")).unwrap_err().contains(cause), "{words}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("old.lp")).unwrap(), "old");
}

#[test]
fn evaluate_reads_a_solvers_solution() {
    let folder = folder();
    fs::write(folder.path().join("a.sol"), "# Objective value = 5\nx_0_1_0 1\nx_0_2_0 0\nx_1_2_1 1\nx_2_0_2 1\n")
        .unwrap();
    let result = answer(&folder, "evaluate steady.json --tour a.sol");
    assert_eq!((&result["tour"], &result["value"]), (&json!([0, 1, 2, 0]), &json!(5)));
    fs::write(folder.path().join("a.sol"), "x_0_1_0 0.5\n").unwrap();
    assert!(tdtsp(&folder, "evaluate steady.json --tour a.sol").unwrap_err().contains("a.sol: line 1: x_0_1_0 is 0.5"));
}

#[test]
fn inspect_gives_witnesses_in_words_and_in_json() {
    let folder = folder();
    let text = tdtsp(&folder, "inspect jam.json").unwrap();
    assert!(
        text.contains("no: Mill → Farm takes 9 at 3.9, and takes 2.5 at 4") && !text.contains("partitioned"),
        "{text}"
    );
    let facts = answer(&folder, "inspect jam.json --theory");
    let properties = &facts["properties"];
    assert_eq!(
        properties["fifo"]["witness"]["legs"][1],
        json!({"from": 1, "to": 2, "time": 4, "of": "travel_time", "value": 2.5})
    );
    assert_eq!((&properties["partitioned"]["holds"], &facts["travel_time"]["varying"]), (&json!(false), &json!(1)));
    assert_eq!(facts["graph"]["exact"], true);
    let steady = answer(&folder, "inspect steady.json");
    let holds = ["static", "symmetric", "position_dependent"].map(|name| steady["properties"][name]["holds"].as_bool());
    assert_eq!(holds, [true, false, true].map(Some));
}

#[test]
fn conversion_to_positions_keeps_the_optimum_or_says_why_not() {
    let folder = folder();
    tdtsp(&folder, "convert steady.json --to-positions -o positions.json").unwrap();
    let solved = answer(&folder, "solve positions.json");
    assert_eq!(
        (&solved["value"], &solved["objective"], &solved["schedule"][3]["arrival"]),
        (&json!(5), &json!("cost"), &json!(3))
    );
    assert!(tdtsp(&folder, "convert jam.json --to-positions").unwrap_err().contains("is done at"));
}
