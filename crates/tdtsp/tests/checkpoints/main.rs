//! Checkpoints, as a user meets them.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tdtsp::{ErrorKind, Family, Generator, Instance, Method, Solver, Status};
use tempfile::TempDir;

/// A folder with the instance `i.json`, whose proof takes many rounds.
fn desk() -> TempDir {
    let desk = tempfile::tempdir().unwrap();
    assert!(command(&desk, "generate d1 -n 24 --seed 1 -o i.json").status().unwrap().success());
    desk
}

fn command(desk: &TempDir, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tdtsp"));
    command.args(words.split(' ')).current_dir(desk.path()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn answer(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

fn solve(desk: &TempDir, flags: &str) -> Value {
    answer(&command(desk, &format!("solve i.json --json {flags}")).output().unwrap())
}

fn index(path: &Path) -> Value {
    serde_json::from_slice(fs::read(path).unwrap().split(|&byte| byte == b'\n').nth(1).unwrap()).unwrap()
}

fn files(desk: &TempDir) -> Vec<String> {
    let mut names: Vec<String> =
        desk.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn short_runs_with_any_threads_and_seeds_end_in_the_proof_of_a_long_one() {
    let desk = desk();
    let whole = solve(&desk, "--threads 1");
    let mut last = solve(&desk, "--checkpoint proof --time-limit 0");
    assert_eq!(last["stopped"], "time-limit");
    for run in 1.. {
        let (seconds, threads) = (0.02 * 1.2_f64.powi(run), 1 + run % 2);
        let now = solve(&desk, &format!("--checkpoint proof --time-limit {seconds} --threads {threads} --seed {run}"));
        assert!(last["value"].is_null() || now["value"].as_f64() <= last["value"].as_f64());
        assert!((last["lower_bound"].as_f64()..=whole["value"].as_f64()).contains(&now["lower_bound"].as_f64()));
        last = now;
        if last["stopped"] == "proof" {
            break;
        }
    }
    let again = solve(&desk, "--checkpoint proof --time-limit 0");
    assert_eq!(
        (&last["value"], &again["value"], &again["status"]),
        (&whole["value"], &whole["value"], &whole["status"])
    );
    assert_eq!(files(&desk), ["i.json", "proof"]);
}

#[test]
fn branching_that_gains_nothing_ends_at_the_memory_limit_and_more_memory_takes_it_back() {
    let desk = desk();
    assert!(command(&desk, "generate d1 -n 30 --seed 1 -o i.json").status().unwrap().success());
    let run = |flags| command(&desk, &format!("solve i.json --json --threads 1 --checkpoint proof {flags}")).output();
    let cramped = run("--memory-limit 8MB").unwrap();
    assert_eq!(answer(&cramped)["stopped"], "memory-limit");
    assert!(String::from_utf8(cramped.stderr).unwrap().contains("with a higher --memory-limit"));
    assert!(index(&desk.path().join("proof"))["open"].as_array().unwrap().len() > 6);

    let ample = answer(&run("--memory-limit 1GB").unwrap());
    assert_eq!((&ample["status"], &ample["value"]), (&"optimal".into(), &6112.into()));
    let leaves = index(&desk.path().join("proof"))["closed"][0][1].clone();
    assert_eq!(leaves.as_object().unwrap().values().flat_map(Value::as_u64).sum::<u64>(), 1);
}

#[test]
fn a_file_that_cannot_be_gone_on_from_is_refused_by_its_cause_and_left_as_it_is() {
    let desk = desk();
    solve(&desk, "--checkpoint proof --time-limit 0.05");
    let (path, good) = (desk.path().join("proof"), fs::read(desk.path().join("proof")).unwrap());
    let mut flipped = good.clone();
    flipped[40] ^= 1;
    let later = [b"tdtsp-checkpoint/2", &good[18..]].concat();
    let as_text = [&good[..18], b"\r", &good[18..]].concat();
    for (bytes, flags, cause) in [
        (&b""[..], "", "it is empty; delete it"),
        (b"name,x,y\n", "", "it is not a checkpoint"),
        (&good[..good.len() - 1], "", "cut off; delete it"),
        (&flipped, "", "fails its checksum"),
        (&as_text, "", "copied as text"),
        (&later, "", "later release of tdtsp, in version 2"),
        (&good, " --objective travel", "for another instance"),
        (&good, " --end anywhere", "for another instance"),
        (&good, " --method dp", "takes no checkpoint"),
    ] {
        fs::write(&path, bytes).unwrap();
        let output = command(&desk, &format!("solve i.json --checkpoint proof{flags}")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{cause}: {message}");
        assert!(fs::read(&path).unwrap() == bytes, "{cause}");
    }
    for (flags, cause) in [
        ("--checkpoint i.json", "it is not a checkpoint"),
        ("--checkpoint .", "must be a plain file"),
        ("--checkpoint no/proof", "its folder does not exist"),
        ("--checkpoint plan.json -o plan.json", "the result would replace"),
    ] {
        let output = command(&desk, &format!("solve i.json {flags}")).output().unwrap();
        assert!(String::from_utf8(output.stderr).unwrap().contains(cause), "{flags}");
    }
    assert_eq!(files(&desk), ["i.json", "proof"]);
}

#[test]
fn a_search_for_tours_keeps_the_branches_and_the_library_names_what_it_refuses() {
    let (desk, instance) = (tempfile::tempdir().unwrap(), Generator::new(Family::Q2, 9).generate().unwrap());
    let solver = Solver::new().threads(1).checkpoint(desk.path().join("proof"));
    let found = solver.clone().method(Method::Heuristic).iteration_limit(50).solve(&instance).unwrap();
    let proved = solver.solve(&instance).unwrap();
    assert_eq!(proved.history()[0].value, found.value());
    assert_eq!((proved.status(), proved.checkpoint_error()), (Status::Optimal, None));
    let other = Generator::new(Family::Q2, 8).generate().unwrap();
    assert_eq!(solver.solve(&other).unwrap_err().kind(), ErrorKind::Input);
}

/// The files in `saved/` were written by the first release that had checkpoints. They must never be written again.
#[test]
fn the_checkpoints_of_the_first_release_open_with_their_tours_bounds_and_branches() {
    let (saved, desk) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoints/saved"), desk());
    let leaves = |index: &Value| {
        let leaf = |open: &Value| format!("{} {}", open["decisions"], open["bound"]);
        let mut leaves: Vec<String> = index["open"].as_array().unwrap().iter().map(leaf).collect();
        leaves.sort();
        (leaves, index["closed"].clone())
    };
    for name in ["tour", "day", "fleet"] {
        let (old, path) = (saved.join(format!("{name}.checkpoint")), desk.path().join(name));
        fs::copy(&old, &path).unwrap();
        let (instance, before) = (Instance::read(saved.join(format!("{name}.json"))).unwrap(), index(&old));

        let solver = Solver::new().threads(1).checkpoint(&path);
        let idle = solver.clone().time_limit(std::time::Duration::ZERO).solve(&instance).unwrap();
        assert!(idle.value().is_some() && idle.lower_bound().is_some() && idle.status() == Status::Feasible, "{name}");
        assert_eq!(leaves(&index(&path)), leaves(&before), "{name}");

        let (resumed, whole) = (solver.solve(&instance).unwrap(), Solver::new().threads(1).solve(&instance).unwrap());
        assert_eq!((resumed.status(), resumed.value()), (Status::Optimal, whole.value()), "{name}");
    }
}

#[cfg(unix)]
mod mishaps {
    use std::os::unix::process::CommandExt;
    use std::process::Child;
    use std::thread::sleep;
    use std::time::Duration;

    use super::*;

    /// A run without a proof in sight, once its checkpoint has a tour.
    fn under_way(desk: &TempDir) -> Child {
        assert!(command(desk, "generate d1 -n 80 -o i.json").status().unwrap().success());
        let run = command(desk, "solve i.json --json --threads 1 --checkpoint proof").spawn().unwrap();
        let has_tour = |bytes: Vec<u8>| bytes.windows(8).take(999).any(|word| word == b"\"routes\"");
        while !fs::read(desk.path().join("proof")).is_ok_and(has_tour) {
            sleep(Duration::from_millis(50));
        }
        run
    }

    #[test]
    fn a_signal_saves_the_tour_and_the_bound_that_are_reported() {
        let desk = desk();
        let run = under_way(&desk);
        // SAFETY: the process is this test's own child.
        assert_eq!(unsafe { libc::kill(run.id() as libc::pid_t, libc::SIGTERM) }, 0);
        let (ended, again) =
            (answer(&run.wait_with_output().unwrap()), solve(&desk, "--checkpoint proof --time-limit 0"));
        assert_eq!(ended["stopped"], "cancelled");
        assert_eq!((&again["value"], &again["lower_bound"]), (&ended["value"], &ended["lower_bound"]));
    }

    #[test]
    fn a_run_has_its_checkpoint_to_itself_until_it_is_killed_and_the_next_removes_its_draft() {
        let desk = desk();
        let mut run = under_way(&desk);
        let second = command(&desk, "solve i.json --checkpoint proof").output().unwrap();
        assert!(String::from_utf8(second.stderr).unwrap().contains("proof: another run is using it"));
        run.kill().unwrap();
        run.wait().unwrap();
        let draft = format!(".tdtsp-{:08x}-abcdef", crc32fast::hash(b"proof"));
        for name in [&draft, ".tdtsp-00000000-others"] {
            fs::write(desk.path().join(name), "half").unwrap();
        }
        let again = solve(&desk, "--checkpoint proof --time-limit 0");
        assert!(again["lower_bound"].is_number() && again["status"] == "feasible");
        assert_eq!(files(&desk), [".tdtsp-00000000-others", "i.json", "proof"]);
    }

    #[test]
    fn on_a_full_disk_the_result_is_printed_and_the_last_checkpoint_stays() {
        let desk = desk();
        solve(&desk, "--checkpoint proof --time-limit 0");
        let before = fs::read(desk.path().join("proof")).unwrap();
        let mut run = command(&desk, "solve i.json --json --checkpoint proof");
        let limit_files = || {
            let limit = libc::rlimit { rlim_cur: 100, rlim_max: 100 };
            // SAFETY: both calls may be made after a fork, and the pointer is to a live value.
            unsafe { (libc::signal(libc::SIGXFSZ, libc::SIG_IGN), libc::setrlimit(libc::RLIMIT_FSIZE, &limit)) };
            Ok(())
        };
        // SAFETY: as above.
        let output = unsafe { run.pre_exec(limit_files) }.output().unwrap();
        assert_eq!((output.status.code(), &answer(&output)["status"]), (Some(2), &"optimal".into()));
        assert!(String::from_utf8(output.stderr).unwrap().contains("proof: cannot write it"));
        assert_eq!((fs::read(desk.path().join("proof")).unwrap(), files(&desk).len()), (before, 2));
    }
}
