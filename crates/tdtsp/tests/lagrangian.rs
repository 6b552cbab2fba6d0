//! `--method lagrangian`, as a user runs it.
#![cfg(feature = "cli")]

use std::process::{Command, Output};

use serde_json::Value;
use tdtsp::{Family, Generator, Method, Solver, Status};

fn solve(flags: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("d2.json");
    Generator::new(Family::D2, 12).seed(6).generate().unwrap().save(&file).unwrap();
    Command::new(env!("CARGO_BIN_EXE_tdtsp")).arg("solve").arg(file).args(flags.split(' ')).output().unwrap()
}

fn answer(flags: &str) -> Value {
    serde_json::from_slice(&solve(&format!("--json --method lagrangian --ascent{flags}")).stdout).unwrap()
}

#[test]
fn it_agrees_with_auto_on_every_family() {
    for (seed, &family) in (0..).zip(Family::ALL) {
        let instance = Generator::new(family, 6).seed(seed).generate().unwrap();
        let [auto, thesis] =
            [Method::Auto, Method::Lagrangian].map(|method| Solver::new().method(method).solve(&instance).unwrap());
        assert_eq!((thesis.status(), thesis.value()), (Status::Optimal, auto.value()), "{family:?}");
    }
}

#[test]
fn every_option_reaches_the_method_and_keeps_the_optimum() {
    let plain = answer(" --rule subgradient");
    let figures = &plain["lagrangian"];
    assert!(figures["root_bound"].as_f64() < plain["value"].as_f64());
    assert!(figures["root_tour"].as_f64() >= plain["value"].as_f64());
    assert_eq!(figures["graph_arcs"], 2 * 12 + 12 * 11 * 11);
    assert_eq!(figures["ascent"][0]["rule"], "subgradient");
    for flag in ["--node-order breadth-first", "--no-dominance", "--swap-test", "--carry-psi", "--improve-tours"] {
        let changed = answer(&format!(" --rule subgradient {flag}"));
        assert_eq!(changed["value"], plain["value"], "{flag}");
        assert_ne!(&changed["lagrangian"], figures, "{flag}");
    }
    assert_eq!(answer(" --graph full --dearest-paths --random-tours 9")["value"], plain["value"]);
}

#[test]
fn its_options_are_refused_for_other_methods() {
    let output = solve("--swap-test");
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("add --method lagrangian"));
}
