//! The memory limit, against what the system says that the process took.
#![cfg(target_os = "linux")]

use std::process::{Command, Stdio};

use serde_json::Value;

const LIMIT: i64 = 100_000_000;

/// The limit allows for the code of a release build. Unoptimised code takes up to this much more.
const LARGER_CODE: i64 = if cfg!(debug_assertions) { 16_000_000 } else { 0 };

/// A limit that is kept only if the program's own code counts towards it.
const SMALL_LIMIT: i64 = 60_000_000;

/// It has no slack to take up any of the unoptimised code, of which about 31 MB are resident to a release build's 12.
const ALL_LARGER_CODE: i64 = if cfg!(debug_assertions) { 22_000_000 } else { 0 };

/// The highest peak among the children that have ended. That is why this file has only one test.
fn peak_bytes() -> i64 {
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: the pointer is to a live value.
    assert_eq!(unsafe { libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage) }, 0);
    usage.ru_maxrss as i64 * 1024
}

#[test]
fn a_run_that_fills_its_memory_stays_within_the_limit() {
    let tdtsp = |words: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdtsp"));
        command.args(words.split(' ')).stdout(Stdio::piped());
        command
    };
    let (small, usual) = ((SMALL_LIMIT, ALL_LARGER_CODE), (LIMIT, LARGER_CODE));
    for (family, (limit, code)) in [("d1 -n 50", small), ("d1 -n 50", usual), ("q2 -n 70", usual)] {
        let mut generator = tdtsp(&format!("generate {family} --seed 1")).spawn().unwrap();
        let mut solver = tdtsp(&format!("solve - --json --threads 2 --time-limit inf --memory-limit {limit}"));
        let output = solver.stdin(generator.stdout.take().unwrap()).output().unwrap();
        assert!(generator.wait().unwrap().success());
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(answer["stopped"], "memory-limit", "{family}");
        assert!((limit / 10 * 7..=limit + code).contains(&peak_bytes()), "{family}: {} bytes", peak_bytes());
    }
}
