//! `--method lagrangian` and `--method restricted-dp`, as a user runs them.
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
    for &family in Family::ALL {
        // It has to find a better tour in its tree, and not only to prove the root's.
        let needs_its_tree = |seed: u64| {
            let instance = Generator::new(family, 11).seed(seed).generate().unwrap();
            let [auto, thesis] =
                [Method::Auto, Method::Lagrangian].map(|method| Solver::new().method(method).solve(&instance).unwrap());
            assert_eq!((thesis.status(), thesis.value()), (Status::Optimal, auto.value()), "{family:?}, seed {seed}");
            thesis.lagrangian().unwrap().root_tour != auto.value()
        };
        assert!((0..20).any(needs_its_tree), "{family:?}");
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
    for flag in [
        "--node-order breadth-first",
        "--node-order weakest-bound-first",
        "--no-dominance",
        "--swap-test",
        "--carry-psi",
        "--improve-tours",
        "--preset lucena",
        "--no-assignments",
        "--graph full",
        "--dearest-paths",
        "--random-tours 300000",
    ] {
        let changed = answer(&format!(" --rule subgradient {flag}"));
        assert_eq!(changed["value"], plain["value"], "{flag}");
        assert_ne!(&changed["lagrangian"], figures, "{flag}");
    }
    let lucena =
        " --preset lucena --rule lucena --node-order weakest-bound-first --no-dominance --carry-psi --improve-tours";
    assert_eq!(answer(" --preset lucena")["lagrangian"], answer(lucena)["lagrangian"]);
}

#[test]
fn its_options_are_refused_for_other_methods() {
    for (flags, mend) in [
        ("--swap-test", "add --method lagrangian"),
        ("--width 5", "add --method restricted-dp"),
        ("--method restricted-dp --width 0", "at least 1"),
    ] {
        let output = solve(flags);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(mend), "{flags}");
    }
}

#[test]
fn restricted_dp_gives_a_tour_when_narrow_and_a_proof_when_wide() {
    let [narrow, wide]: [Value; 2] = ["1", "6000"].map(|width| {
        serde_json::from_slice(&solve(&format!("--json --method restricted-dp --width {width}")).stdout).unwrap()
    });
    assert_eq!([&narrow["status"], &narrow["stopped"], &wide["status"]], ["feasible", "stalled", "optimal"]);
    assert!(narrow["value"].as_f64() > wide["value"].as_f64() && wide["value"] == answer("")["value"]);
}
